"""Analyses simulated trials as their protocols would. Every variance here is estimated from the trial's own data."""

from dataclasses import dataclass, field

import numpy as np

from trialspec.dsl.display import listed
from trialspec.dsl.model import Plan
from trialspec.dsl.relevance import has_baseline

from ..arrays import Array
from ..precision import cac_of, change_contrast
from ..proportions import under_null
from . import reml
from .layout import Layout
from .summaries import Summaries
from .world import People


@dataclass(frozen=True)
class Analysed:
    """A value for each trial. `differences` are the pairs' own, 0 for a lost pair; `shares` the arms' proportions."""

    estimate: Array
    error: Array
    df: Array
    fitted: Array
    components: dict[str, Array] = field(default_factory=dict)
    differences: tuple[Array, Array] | None = None
    shares: tuple[Array, Array] | None = None

    def null_error(self, null: float) -> Array:
        """The standard error with both proportions estimated under the null hypothesis."""
        assert self.shares is not None
        (control, treated), sizes = self.shares
        share = under_null(control, treated, sizes[0] / sizes[1], null)
        variance = share * (1 - share) / sizes[0] + (share + null) * (1 - share - null) / sizes[1]
        return np.asarray(np.sqrt(np.maximum(variance, 1e-300)))


def _uses_change(layout: Layout) -> bool:
    plan = layout.plan
    by_change = plan.analysis.baseline == "change" or plan.clustering.variation_key == "pair_variance"
    return by_change and has_baseline(plan)


def model_of(layout: Layout) -> reml.Model:
    plan = layout.plan
    contrast = np.array(change_contrast(plan))[layout.periods] if _uses_change(layout) else None
    effects = ["cluster" if contrast is None else "cluster_period"]
    if contrast is None and len(layout.periods) > 1 and cac_of(plan) < 1:
        effects.append(
            "decay" if plan.clustering.decay == "exponential" and len(layout.periods) > 2 else "cluster_period"
        )
    effects += ["person"] * layout.is_cohort + ["effect"] * (plan.outcome.effect_sd > 0)
    return reml.Model(tuple(effects), layout.exposure[:, 0], layout.periods, contrast)


def describe(layout: Layout) -> str:
    plan, change = layout.plan, _uses_change(layout)
    baseline = "" if not has_baseline(plan) else " of change from baseline" if change else ", adjusted for baseline"
    if plan.design.type == "matched_pairs":
        return f"paired comparison of cluster summaries{baseline}"
    if layout.alone:
        return f"comparison of the two arms{baseline}" + ", with a fixed effect for each site" * (
            plan.analysis.sites == "block"
        )
    words = {
        "cluster_period": "cluster-period",
        "decay": "decay",
        "person": "participant",
        "effect": "treatment-by-cluster",
    }
    named = listed(words.get(name, name) for name in model_of(layout).effects)
    return f"linear mixed model{' of change from baseline' * change} with {named} variances estimated by REML".replace(
        "decay variances", "decay parameters"
    )


def clusters(summaries: Summaries, layout: Layout) -> Analysed:
    if layout.plan.design.type == "matched_pairs":
        return _pairs(summaries, layout)
    model = model_of(layout)
    fits = reml.fit(summaries, model)
    seen = summaries.count > 0
    analysed = (seen.any(axis=2) if model.contrast is None else seen.all(axis=2)).sum(axis=1)
    df = np.broadcast_to(analysed - 2 - (layout.plan.analysis.r2_cluster > 0), fits.estimate.shape)
    return Analysed(fits.estimate, fits.error, df, fits.converged, fits.components)


def _after_and_before(values: Array, layout: Layout) -> tuple[Array, Array | None]:
    """Means over the periods after baseline and at it; or the change, with nothing left to adjust for."""
    after = np.array(layout.plan.compared[1], dtype=float)[layout.periods] > 0
    if after.all():
        return values.mean(axis=-1), None
    later, earlier = values[..., after].mean(axis=-1), values[..., ~after].mean(axis=-1)
    return (later - earlier, None) if _uses_change(layout) else (later, earlier)


def _regress(products: Array, df: Array) -> tuple[Array, Array, Array]:
    """Least squares from each trial's sums of products of (exposure, covariates..., outcome)."""
    for _ in range(products.shape[1] - 2):
        pivot = products[:, 1]
        products = products - pivot[:, :, None] * pivot[:, None] / np.maximum(pivot[:, 1], 1e-300)[:, None, None]
        products, df = np.delete(np.delete(products, 1, axis=1), 1, axis=2), df - 1
    spread = np.where(products[:, 0, 0] > 1e-9, products[:, 0, 0], np.inf)
    estimate = products[:, 0, 1] / spread
    squares = products[:, 1, 1] - estimate * products[:, 0, 1]
    squares = np.where(squares > 1e-12 * products[:, 1, 1], squares, 0)
    return estimate, np.sqrt(squares / np.maximum(df, 1) / spread), df


def _pairs(summaries: Summaries, layout: Layout) -> Analysed:
    control, treated = np.split(summaries.mean, 2, axis=1)
    whole = np.logical_and(*np.split((summaries.count > 0).all(axis=2), 2, axis=1))
    whole = np.broadcast_to(whole, control.shape[:2])
    after, before = _after_and_before((treated - control) * whole[..., None], layout)
    columns = np.stack([whole, *([] if before is None else [before]), after], axis=2)
    spent = 1 + (layout.plan.analysis.r2_cluster > 0)
    estimate, error, df = _regress(columns.swapaxes(1, 2) @ columns, whole.sum(axis=1) - 1)
    if before is not None:
        # This slope is the same under every change of signs, which keeps the permutation test exact.
        after = after - before * ((before * after).sum(axis=1) / np.maximum((before**2).sum(axis=1), 1e-300))[:, None]
    return Analysed(estimate, error, df + 1 - spent, error > 0, differences=(after, whole))


def individuals(people: People, layout: Layout) -> Analysed:
    plan, (trials, sites, _, periods) = layout.plan, people.true_means.shape
    values = (people.outcome - people.offset).reshape(-1, periods)
    unit = people.cell[::periods] // periods
    trial, arm = unit // (2 * sites), unit % 2
    outcome, before = _after_and_before(values, layout)
    blocked = plan.analysis.sites == "block"
    if before is None and not blocked and _has_unequal_variances(plan):
        return _two_samples(outcome, 2 * trial + arm, trials, plan)
    block = unit // 2 if blocked else trial
    sizes = np.bincount(block, minlength=trials * (sites if blocked else 1))
    columns = [arm, *([] if before is None else [before]), outcome]
    centred = [c - (np.bincount(block, c, len(sizes)) / np.maximum(sizes, 1))[block] for c in columns]
    products = np.array([[np.bincount(trial, a * b, trials) for a in centred] for b in centred]).transpose(2, 0, 1)
    estimate, error, df = _regress(products, np.maximum(sizes - 1, 0).reshape(trials, -1).sum(axis=1) - 1)
    return Analysed(estimate, error, df, error > 0)


def _has_unequal_variances(plan: Plan) -> bool:
    return plan.outcome.type != "continuous" or plan.outcome.sd_intervention not in (0, plan.outcome.sd)


def _two_samples(outcome: Array, group: Array, trials: int, plan: Plan) -> Analysed:
    counts: Array = np.bincount(group, minlength=2 * trials)
    sizes: Array = np.maximum(counts, 1)
    means: Array = np.bincount(group, outcome, 2 * trials) / sizes
    is_proportion = plan.outcome.type == "binary" and not plan.analysis.r2_individual and plan.compared[1] == (1.0,)
    squares = np.bincount(group, (outcome - means[group]) ** 2, 2 * trials)
    variances = squares / (sizes if is_proportion else np.maximum(sizes - 1, 1)) / sizes
    counts, sizes, means, variances = (a.reshape(trials, 2).T for a in (counts, sizes, means, variances))
    error, estimate = np.sqrt(variances.sum(axis=0)), means[1] - means[0]
    # A pooled test stands even when each arm is all of one kind.
    usable = (error > 0) | (is_proportion and plan.analysis.variance == "pooled")
    fitted = (counts > 1).all(axis=0) & usable
    return Analysed(estimate, error, counts.sum(axis=0) - 2, fitted, shares=(means, sizes) if is_proportion else None)

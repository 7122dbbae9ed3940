"""Who is where in a simulated trial, and how many of them give an outcome.

Arrays run over trials, clusters, units within a cluster, and periods. The units are subclusters; where
individuals are randomised, the clusters are sites and the two units are the arms.
"""

import math
from dataclasses import dataclass

import numpy as np

from trialspec.dsl.model import Plan
from trialspec.dsl.patterns import observed_periods, whole_counts

from ..arrays import Array, stream


@dataclass(frozen=True)
class Attendance:
    """`core` people are measured in every observed period and `fresh` ones in one. Trials alike share one row."""

    core: Array
    fresh: Array
    count: Array


class Layout:
    def __init__(self, plan: Plan, scored: float, seed: int) -> None:
        clustering, counts = plan.clustering, whole_counts(plan.design)
        self.plan = plan
        self.alone = plan.design.type == "individual"
        self.periods = np.array(observed_periods(plan.compared))
        rows = np.array(plan.compared, dtype=float)[:, self.periods]
        if self.alone:
            self._sizes = _sites(counts, clustering.size, clustering.size_cv, seed)
            exposure = np.broadcast_to(rows, (len(self._sizes), *rows.shape))
        else:
            parts = int(clustering.subclusters or 1)
            sizes = np.array(clustering.sizes) if clustering.sizes else np.full(sum(counts), clustering.size)
            self._sizes = np.repeat(sizes[:, None], parts, axis=1)
            exposure = np.repeat(np.repeat(rows, counts, axis=0)[:, None], parts, axis=1)
        self.observed: Array = ~np.isnan(exposure)
        self.exposure: Array = np.nan_to_num(exposure)
        self.is_cohort = clustering.iac is not None and len(self.periods) > 1
        self._retained = (1 - plan.analysis.attrition) * scored
        self.visits = float((self._sizes[..., None] * self.observed).sum())

    def attendance(self, rng: np.random.Generator, trials: int) -> Attendance:
        clustering, lost = self.plan.clustering, self.plan.analysis.cluster_attrition
        sizes = self._sizes[None]
        if clustering.size_cv > 1e-3 and not self.alone:
            shape = clustering.size_cv**-2
            sizes = sizes * rng.gamma(shape, 1 / shape, (trials, sizes.shape[1], 1))
        sizes = _whole(rng, sizes, trials)
        if lost:
            sizes = sizes * (rng.random((trials, sizes.shape[1], 1)) >= lost)
        core = _whole(rng, sizes * (1 - clustering.churn) * self.is_cohort, trials)
        fresh = (sizes - core)[..., None] * self.observed
        if self._retained < 1:
            core, fresh = (
                rng.binomial(np.broadcast_to(n, (trials, *n.shape[1:])), self._retained) for n in (core, fresh)
            )
        return Attendance(core, fresh, fresh + core[..., None] * self.observed)


def _whole(rng: np.random.Generator, sizes: Array, trials: int) -> Array:
    """Rounds up or down at random, keeping the mean."""
    if np.allclose(sizes, np.round(sizes), rtol=0, atol=1e-9):
        return np.asarray(np.round(sizes), dtype=np.intp)
    return np.asarray(sizes + rng.random((trials, *sizes.shape[1:])), dtype=np.intp)


def _sites(counts: tuple[int, ...], size: float, cv: float, seed: int) -> Array:
    """Participants by site and arm, with the allocation ratio held as nearly as it can be within each site."""
    total = sum(counts)
    sites = math.ceil(total / size - 1e-9) if size else 1
    shares = stream(seed, "sites").gamma(cv**-2, size=sites) if cv > 1e-3 else np.ones(sites)
    edges = np.round(np.concatenate([[0], shares.cumsum()]) / shares.sum() * total)
    controls = np.diff(np.floor(edges * counts[0] / total + 0.5))
    return np.stack([controls, np.diff(edges) - controls], axis=1)

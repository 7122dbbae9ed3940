"""From any design to the variance of the estimated effect."""

import math
from collections import Counter
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np
from scipy.special import gammainccinv, gammaincinv

from trialspec.dsl.diagnostics import fault
from trialspec.dsl.display import number
from trialspec.dsl.model import Plan
from trialspec.dsl.patterns import TWO_ARMS, observed_periods
from trialspec.dsl.relevance import has_baseline

from .arms import Arm, Arms
from .gls import Covariance, Sizes, effect_variance
from .proportions import natural_icc

_GAMMA_NODES = 96


def icc_of(plan: Plan) -> float:
    """On the natural scale; 0 when the clustering is stated in another way."""
    clustering = plan.clustering
    if clustering.variation_key == "latent_icc":
        return natural_icc(clustering.variation, plan.outcome.control or 0.0)
    return clustering.variation if clustering.variation_key == "icc" else 0.0


def cac_of(plan: Plan) -> float:
    clustering = plan.clustering
    if clustering.persistence_key == "ipc":
        return clustering.persistence / clustering.variation if clustering.variation else 0.0
    return clustering.persistence


def clusters_kept(plan: Plan) -> float:
    """A pair is lost with either of its clusters."""
    return (1 - plan.analysis.cluster_attrition) ** (2 if plan.design.type == "matched_pairs" else 1)


def change_contrast(plan: Plan) -> list[float]:
    """Weights by period that give a unit's mean after baseline minus its mean at baseline."""
    cells = plan.compared[1]
    return [0.0 if cell is None else (1 if cell else -1) / cells.count(cell) for cell in cells]


class Precision:
    """One plan at one size. `counts` are the units randomised to each sequence, and need not be whole."""

    def __init__(self, plan: Plan, counts: tuple[float, ...], scored: float) -> None:
        clustering, analysis = plan.clustering, plan.analysis
        self.plan, self.counts = plan, counts
        self.alone = plan.design.type == "individual"
        self.retained = (1 - analysis.attrition) * scored
        self.shrinkage = self.retained if analysis.losses == "within_clusters" else 1.0
        self.kept = self.retained if self.alone else clusters_kept(plan)
        self.icc = icc_of(plan)
        self.periods = observed_periods(plan.compared)
        self.size = clustering.size * self.shrinkage
        self.unequal = 1 + clustering.size_cv**2 * (self.alone or analysis.unequal_sizes == "eldridge")
        if clustering.outer_icc > self.icc:
            raise fault(f"outer_icc cannot exceed the icc, which is {number(self.icc, 3)}", plan.place("outer_icc"))

    def components(self, arm: Arm) -> tuple[float, float]:
        """The variance between units, and that within a unit of size 1."""
        clustering, analysis, icc = self.plan.clustering, self.plan.analysis, self.icc
        if self.alone:
            sites = 1 - icc if analysis.sites == "block" else 1 + max(0, self.size * self.unequal - 1) * icc
            between, within = 0.0, arm.variance * sites
        elif clustering.variation_key == "between_cv":
            between = (clustering.variation * arm.mean) ** 2
            within = arm.variance - (between if self.plan.outcome.type in ("continuous", "composite") else 0)
            if within < 0:
                message = f"`between_cv` makes the clusters vary more than the SD of `{self.plan.outcome.name}` allows"
                hint = "`sd` includes the variation between clusters; an outcome can have its own `icc` or `between_cv`"
                raise fault(message, self.plan.place("between_cv"), hint=hint)
        else:
            parts = clustering.subclusters or 1
            shared = clustering.outer_icc + (icc - clustering.outer_icc) / parts
            between, within = arm.variance * shared * (1 - clustering.matching), arm.variance * (1 - icc) / parts
        reliability = self.plan.outcome.reliability
        return between * (1 - analysis.r2_cluster) / reliability, within * (1 - analysis.r2_individual) / reliability

    def covariance(self, arms: Arms) -> Covariance:
        """With several periods, the two arms' variances are averaged."""
        clustering = self.plan.clustering
        control, treated = map(self.components, arms)
        return Covariance(
            (control[0] + treated[0]) / 2,
            (control[1] + treated[1]) / 2,
            cac_of(self.plan),
            clustering.decay == "exponential",
            (clustering.iac or 0.0) * (1 - clustering.churn),
            self.plan.outcome.effect_sd**2,
        )

    def variance(self, arms: Arms) -> float:
        plan = self.plan
        scale = 1 / self.kept if self.alone else self.shrinkage / self.retained / self.kept
        if plan.clustering.variation_key == "pair_variance":
            return scale * plan.clustering.variation / plan.outcome.reliability / self.counts[0]
        scale *= 1 if self.alone else self.unequal
        if len(self.periods) == 1:
            control, treated = map(self.components, arms)
            exposures = [row[self.periods[0]] or 0.0 for row in plan.compared]
            parts = [tuple(c + x * (t - c) for c, t in zip(control, treated, strict=True)) for x in exposures]
            return scale * self._one_summary(exposures, parts)
        covariance = self.covariance(arms)
        if plan.analysis.baseline == "change" and has_baseline(plan):
            between, within = self.of_change(covariance)
            return scale * self._one_summary(
                [0, 1], [(between, within), (between + covariance.effect_variance, within)]
            )
        first = self.counts[0]
        shares = tuple(count / first for count in self.counts)
        return scale / first * effect_variance(plan.compared, shares, self._sizes(), covariance)

    def of_change(self, covariance: Covariance) -> tuple[float, float]:
        """The between and within variances of a unit's change from baseline."""
        contrast = np.array(change_contrast(self.plan))
        periods = np.arange(len(contrast))
        correlation = covariance.cluster_correlation(np.abs(periods[:, None] - periods))
        return (
            covariance.between * max(0.0, float(contrast @ correlation @ contrast)),
            covariance.within * (1 - covariance.individual_autocorrelation) * float(contrast @ contrast),
        )

    def _one_summary(self, exposures: list[float], parts: list[tuple[float, ...]]) -> float:
        """Weighted regression of one value per unit on its exposure."""
        weights = [
            count * sum(share / max(between + within / size, 1e-100) for size, share in sizes)
            for count, sizes, (between, within) in zip(self.counts, self._sizes(), parts, strict=True)
        ]
        # Summed over pairs, the information stays exact when one arm has no variance at all.
        cells = list(zip(weights, exposures, strict=True))
        return sum(weights) / sum(w * v * (x - y) ** 2 for i, (w, x) in enumerate(cells) for v, y in cells[:i])

    def _sizes(self) -> tuple[Sizes, ...]:
        clustering = self.plan.clustering
        if clustering.sizes:
            edges = pairwise([0, *accumulate(map(round, self.counts))])
            tallies = (Counter(clustering.sizes[first:last]) for first, last in edges)
            return tuple(tuple((m * self.shrinkage, n / tally.total()) for m, n in tally.items()) for tally in tallies)
        sizes: Sizes = ((1.0 if self.alone else self.size * self.unequal, 1.0),)
        if clustering.size_cv > 1e-3 and self.plan.analysis.unequal_sizes == "gamma":
            sizes = tuple((self.size * size, share) for size, share in _gamma(clustering.size_cv))
        return (sizes,) * len(self.counts)

    def measurements(self) -> tuple[float, float]:
        """Outcomes analysed, divided between the arms of an individually randomised trial to compare with."""
        plan = self.plan
        each = self.kept * (
            1 if self.alone else plan.clustering.size * (plan.clustering.subclusters or 1) * self.retained
        )
        totals = [
            count * each * (len(row) - row.count(None)) for count, row in zip(self.counts, plan.compared, strict=True)
        ]
        return (totals[0], totals[1]) if plan.design.type in TWO_ARMS else (sum(totals) / 2, sum(totals) / 2)

    def degrees_of_freedom(self) -> float:
        analysis, units = self.plan.analysis, sum(self.counts) * self.kept
        if analysis.df:
            return analysis.df
        if analysis.sites == "block":
            return units - sum(self.counts) / self.plan.clustering.size - 1
        return (units / 2 - 1 if self.plan.design.type == "matched_pairs" else units - 2) - (analysis.r2_cluster > 0)


@lru_cache(maxsize=64)
def _gamma(cv: float) -> Sizes:
    """Sizes of mean 1 with their probabilities, by the trapezoid rule on the log scale. Tiny sizes tell nothing."""
    shape = cv**-2
    low, high = max(gammaincinv(shape, 1e-13) / shape, 1e-10), gammainccinv(shape, 1e-13) / shape
    logs, step = np.linspace(math.log(low), math.log(high), _GAMMA_NODES, retstep=True)
    shares = step * np.exp(shape * (math.log(shape) + logs - np.exp(logs)) - math.lgamma(shape))
    return tuple(zip(np.exp(logs).tolist(), shares.tolist(), strict=True))

"""The steps between the assumptions and the answer, so that a report can show them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from trialspec.dsl.diagnostics import SpecError
from trialspec.dsl.model import Plan
from trialspec.dsl.patterns import TWO_ARMS, exact_counts
from trialspec.dsl.relevance import has_baseline

from . import arms as effects
from .power import Assessment, extra_units, null_differences
from .precision import cac_of
from .score import Score
from .significance import critical_value
from .solver import Solution, solve


@dataclass(frozen=True)
class ServiceSummary:
    name: str
    due_per_100: float
    control: float | None
    intervention: float | None


@dataclass(frozen=True)
class PopulationSummary:
    """`sampling_error` is the jackknife standard error of the unrounded answer, and None when nothing is drawn."""

    services: tuple[ServiceSummary, ...]
    due_by_type: tuple[tuple[float, ...], ...]
    households: int
    household_size: float
    mismatch: float
    unscored_share: float
    gap_closed: float
    sampling_error: float | None
    relative_sampling_error: float | None


@dataclass(frozen=True)
class Working:
    """Pairs are control, then intervention. Variances of a participant are after any division by the reliability."""

    counts: tuple[int, ...]
    relative_change: float | None
    odds_ratio: float | None
    standardised_difference: float
    raw_variances: tuple[float, float]
    variances: tuple[float, float]
    mean_variance: float
    icc: float
    cac: float
    ipc: float
    wcc: float | None
    retained: float
    kept: float
    size_used: float
    size_range: tuple[float, float] | None
    unit_variances: tuple[float, float]
    between: float
    within: float
    size_inflation: float
    cell_size: float
    cell_variance: float
    cell_covariance: float
    distant_covariance: float
    change_variance: float
    measurements: tuple[float, float]
    participants_analysed: float
    null_proportions: tuple[tuple[float, float], ...]
    null_errors: tuple[float, ...]
    continuity: float
    critical_value: float
    distance: float
    other_distance: float
    discounted_units: float
    discounted_error: float
    extra_units: int
    individual_size: float | None
    normal_size: float | None
    population: PopulationSummary | None


def recruited(plan: Plan, counts: tuple[float, ...], compared_only: bool = False) -> float:
    """Over all arms and periods. A cohort's core counts once, and those who replace the rest once a period."""
    if plan.design.type == "individual":
        return sum(counts)
    clustering = plan.clustering
    fresh = 1.0 if clustering.iac is None else clustering.churn
    total, first = 0.0, 0
    rows = plan.compared if compared_only else [sequence.cells for sequence in plan.design.sequences]
    for count, row in zip(map(round, counts), rows, strict=True):
        people = sum(clustering.sizes[first : first + count]) if clustering.sizes else count * clustering.size
        total += people * (1 - fresh + fresh * (len(row) - row.count(None)))
        first += count
    return total * (clustering.subclusters or 1)


def working(asked: Plan, solution: Solution, score: Score | None) -> Working:
    found = solution.assessment
    plan, precision, (control, treated) = found.plan, found.precision, found.arms
    outcome, clustering = plan.outcome, plan.clustering
    variances = control.variance / outcome.reliability, treated.variance / outcome.reliability
    covariance = precision.covariance(found.arms)
    size = 1.0 if precision.alone else precision.size * precision.unequal
    parts = [precision.components(arm) for arm in found.arms]
    pooled = null_differences(plan) if plan.analysis.variance == "pooled" else ()
    change = precision.of_change(covariance) if plan.analysis.baseline == "change" else (0.0, 0.0)
    same_people = covariance.within * covariance.individual_autocorrelation / size
    by_lag = (covariance.between * covariance.cluster_correlation(np.array([1, 2])) + same_people).tolist()
    has_odds = outcome.type == "binary" and 0 < treated.mean < 1
    error = math.sqrt(found.variance)
    individual_size, normal_size = _normal_sizes(asked, score)
    return Working(
        counts=tuple(map(round, precision.counts)),
        relative_change=found.difference / control.mean if control.mean else None,
        odds_ratio=effects.effect_as("odds_ratio", found.difference, outcome, None) if has_odds else None,
        standardised_difference=abs(found.difference) / math.sqrt((control.variance + treated.variance) / 2),
        raw_variances=(control.variance, treated.variance),
        variances=variances,
        mean_variance=sum(variances) / 2,
        icc=precision.icc,
        cac=cac_of(plan),
        ipc=precision.icc * cac_of(plan),
        wcc=_within_cluster_correlation(found),
        retained=precision.retained,
        kept=precision.kept,
        size_used=precision.size,
        size_range=(min(clustering.sizes), max(clustering.sizes)) if clustering.sizes else None,
        unit_variances=(parts[0][0] + parts[0][1] / size, parts[1][0] + parts[1][1] / size),
        between=covariance.between,
        within=covariance.within,
        size_inflation=precision.unequal,
        cell_size=size,
        cell_variance=covariance.between + covariance.within / size,
        cell_covariance=by_lag[0],
        distant_covariance=by_lag[1],
        change_variance=change[0] + change[1] / size,
        measurements=precision.measurements(),
        participants_analysed=recruited(plan, precision.counts, compared_only=True)
        * precision.kept
        * (precision.alone or precision.retained),
        null_proportions=tuple((pair[0].mean, pair[1].mean) for pair in map(found.null_arms, pooled)),
        null_errors=tuple(math.sqrt(found.null_variance(null)) for null in pooled),
        continuity=found.continuity(),
        critical_value=critical_value(plan.analysis.alpha / plan.analysis.sides, found.df),
        distance=abs(found.difference - null_differences(plan)[0]) / error * math.sqrt(found.discount()),
        other_distance=abs(found.difference - null_differences(plan)[-1]) / error * math.sqrt(found.discount()),
        discounted_units=precision.counts[0] * precision.kept * found.discount(),
        discounted_error=error / math.sqrt(found.discount()),
        extra_units=extra_units(plan),
        individual_size=individual_size,
        normal_size=normal_size,
        population=_population(asked, solution, score) if score else None,
    )


def _within_cluster_correlation(found: Assessment) -> float | None:
    """Martin et al. 2016, equation 3: the one ICC that describes a parallel trial's periods pooled."""
    plan, precision = found.plan, found.precision
    plain = plan.clustering.iac is None and plan.clustering.decay == "none" and not has_baseline(plan)
    if plan.design.type != "parallel" or len(precision.periods) == 1 or not plain or not precision.icc:
        return None
    return precision.icc * (cac_of(plan) + (1 - cac_of(plan)) / len(precision.periods))


def _normal_sizes(plan: Plan, score: Score | None) -> tuple[float | None, float | None]:
    """By the normal formula: the control arm of an individually randomised trial, and the design's own count."""
    if plan.unknown is None or plan.unknown.key.group != "count":
        return None, None
    normal = replace(plan, analysis=replace(plan.analysis, method="normal"))
    try:
        own = solve(normal, score)
    except SpecError:
        return None, None
    if plan.design.type not in TWO_ARMS:
        return None, own.unrounded
    # The individually randomised trial matches the design's variance, so the design effect converts between them.
    exact = Assessment(normal, exact_counts(replace(plan.design, count=own.unrounded)), score)
    return exact.precision.measurements()[0] * exact.individual_variance() / exact.variance, own.unrounded


def _population(asked: Plan, solution: Solution, score: Score) -> PopulationSummary:
    outcome, sums = solution.assessment.plan.outcome, score.sums
    assert outcome.composite is not None
    gap = effects.gap_closed(outcome, score)
    uptakes = score.uptakes(None).mean(axis=0), score.uptakes(gap).mean(axis=0)
    services = []
    for index, service in enumerate(outcome.composite.services):
        due = sums.per_household * (sums.service == index)
        control, treated = (float(uptake @ due / due.sum()) if due.any() else None for uptake in uptakes)
        services.append(ServiceSummary(service.name, 100 * float(due.sum()), control, treated))
    error, batches = None, len(sums.first)
    if batches > 1:
        left_out = [
            Score(outcome.composite, outcome.window, outcome.adherence_split, batch) for batch in range(batches)
        ]
        try:
            error = float(np.std([solve(asked, one).unrounded for one in left_out])) * math.sqrt(batches - 1)
        except SpecError:
            error = math.inf
        error = error if error > 1e-9 * abs(solution.unrounded) else None
    by_type = sums.by_kind / np.maximum(sums.by_kind.sum(axis=1, keepdims=True), 1e-300)
    return PopulationSummary(
        tuple(services),
        tuple(map(tuple, by_type.tolist())),
        sums.households,
        sums.household_size,
        sums.mismatch,
        1 - score.scored,
        gap,
        error,
        error and error / abs(solution.unrounded),
    )

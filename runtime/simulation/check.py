"""Runs many trials with the effect and without it, in chunks over all cores, and sets them beside the formula."""

import math
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from trialspec.dsl import display, limits
from trialspec.dsl.diagnostics import fault
from trialspec.dsl.model import Plan
from trialspec.dsl.patterns import exact_counts

from ..arms import difference
from ..arrays import stream
from ..power import null_differences
from ..results import Row
from ..score import Score, Scores
from . import analyses, verdicts
from .families import Binary, Family, Households, Normal, Poisson
from .layout import Layout
from .summaries import draw_summaries, is_direct
from .world import World

# A chunk holds about this many values in each of a dozen or so arrays.
_CHUNK_VALUES = 400_000
_VALUES_IN_FLIGHT = 5_000_000
_MOST_TRIALS_IN_A_CHUNK = 1000
_STANDARD_ERRORS = 3


@dataclass(frozen=True)
class Rates:
    power: float
    power_se: float
    type_1_error: float
    type_1_error_se: float


@dataclass(frozen=True)
class Simulation:
    """Rates are among the trials that could be fitted. `trials` were drawn with the effect, and as many without."""

    power: float
    power_se: float
    type_1_error: float
    type_1_error_se: float
    formula_power: float
    alpha: float
    trials: int
    failed_fits: int
    bias: float
    bias_se: float
    coverage: float
    coverage_se: float
    confidence: float
    seed: int
    analysis: str
    test: str
    t_test: Rates | None
    permutation: Rates | None
    permutation_is_exact: bool | None
    warnings: tuple[str, ...]


def world_of(plan: Plan, seed: int, null: bool = False) -> World:
    outcome, score = plan.outcome, Scores().of(plan.outcome)
    layout = _layout(plan, score, seed)
    change = null_differences(plan)[0] if null else difference(outcome, score)
    family: Family
    if score:
        family = Households(outcome, score, change if null else None)
    elif outcome.type == "binary":
        family = Binary(outcome.control or 0.0, change)
    else:
        family = (Normal if outcome.type == "continuous" else Poisson)(outcome, change)
    at_margin = float(family.level(1.0))
    if outcome.type != "continuous" and (at_margin < -1e-12 or (outcome.type != "rate" and at_margin > 1 + 1e-12)):
        raise fault(
            "the outcome cannot lie at the margin, so its type I error cannot be simulated", plan.place("margin")
        )
    return World(layout, family, seed)


def _layout(plan: Plan, score: Score | None, seed: int) -> Layout:
    units = sum(exact_counts(plan.design))
    refuse_if_large(units * (plan.clustering.subclusters or 1) * len(plan.compared[0]), plan)
    return Layout(plan, score.scored if score else 1.0, seed)


def refuse_if_large(values: float, plan: Plan) -> None:
    if values > limits.SIMULATED_VALUES:
        message = f"one such trial holds about {values:,.0f} values, and the limit is {limits.SIMULATED_VALUES:,}"
        raise fault(message, plan.place(plan.design.count_key), hint="the formula is reliable in a trial this large")


def _values_per_trial(world: World) -> float:
    layout = world.layout
    clusters, _, periods = layout.exposure.shape
    drawing: float = layout.exposure.size * (2 * world.family.slots + 1)
    drawing += 0 if is_direct(world) else layout.visits * world.family.values_per_visit
    if layout.plan.design.type == "matched_pairs":
        return max(drawing, 2 ** (clusters // 4 + 1) if clusters <= 2 * verdicts.MOST_EXACT_PAIRS else 2000)
    counts = layout.attendance(stream(0), 2).count
    groups = clusters if len(counts) > 1 or layout.plan.outcome.effect_sd else len(np.unique(counts[0], axis=0))
    return max(drawing, 0 if layout.alone else 3 * groups * periods**2)


def _chunk(world: World, rng: np.random.Generator, trials: int) -> Counter[str]:
    layout, plan = world.layout, world.layout.plan
    if layout.alone:
        found = analyses.individuals(world.people(rng, layout.attendance(rng, trials), trials), layout)
    else:
        found = analyses.clusters(draw_summaries(world, rng, trials), layout)
    by_t = plan.analysis.method != "normal"
    fitted = found.fitted & (found.df >= 1)
    critical = verdicts.critical_values(plan, found.df, by_t)
    error = found.estimate / world.attenuation - world.family.difference
    sums: dict[str, Any] = {
        "fitted": fitted,
        "stated": verdicts.rejects(plan, found, critical, world.attenuation),
        "covered": np.abs(error) <= critical * found.error / world.attenuation,
        "error": error,
        "squared": error**2,
    }
    if not by_t:
        sums["t"] = verdicts.rejects(plan, found, verdicts.critical_values(plan, found.df, True), world.attenuation)
    if found.differences is not None:
        sums["permutation"] = verdicts.permutation_rejects(plan, found, world.attenuation, rng)
    return Counter({name: values[fitted].sum().item() for name, values in sums.items()})


def _in_order(jobs: Iterator[Callable[[], Counter[str]]], workers: int) -> Iterator[Counter[str]]:
    """Keeps only a few chunks in flight, so that memory is bounded and Ctrl-C waits for no queue."""
    pool = ThreadPoolExecutor(workers)
    pending: deque[Future[Counter[str]]] = deque()
    try:
        for job in jobs:
            pending.append(pool.submit(job))
            if len(pending) >= 2 * workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def simulate(
    row: Row, trials: int, seed: int, progress: Callable[[int, int], None] | None = None, workers: int | None = None
) -> Simulation:
    """Chunks and their seeds depend on the trial alone, so the number of workers cannot change the answer."""
    plan, done, tallies = row.plan, 0, []
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for null in (False, True):
        world = world_of(plan, seed, null)
        refuse_if_large(values := _values_per_trial(world), plan)
        size = max(1, min(_MOST_TRIALS_IN_A_CHUNK, int(_CHUNK_VALUES / values)))
        threads = max(1, min(workers or cores, int(_VALUES_IN_FLIGHT / (size * values))))
        tally: Counter[str] = Counter()
        for sums in _in_order(_jobs(world, trials, size, seed, null), threads):
            tally.update(sums)
            done = min(done + size, trials * (1 + null))
            if progress:
                progress(done, 2 * trials)
        if not tally["fitted"]:
            hint = "it has too few clusters, participants or events to estimate its variances"
            raise fault("none of the simulated trials could be analysed", plan.place(plan.design.count_key), hint=hint)
        tallies.append(tally)
    return _summary(row, tallies[0], tallies[1], trials, seed, world.layout)


def _jobs(world: World, trials: int, size: int, seed: int, null: bool) -> Iterator[Callable[[], Counter[str]]]:
    for first in range(0, trials, size):
        yield partial(_chunk, world, stream(seed, "trials", null, first), min(size, trials - first))


def _share(tally: Counter[str], name: str) -> tuple[float, float]:
    share = tally[name] / tally["fitted"]
    return share, math.sqrt(share * (1 - share) / tally["fitted"])


def _summary(row: Row, effect: Counter[str], null: Counter[str], trials: int, seed: int, layout: Layout) -> Simulation:
    analysis, formula = row.plan.analysis, row.power or 0.0
    stated, by_t, permuted = (
        Rates(*_share(effect, name), *_share(null, name)) for name in ("stated", "t", "permutation")
    )
    bias, failed = effect["error"] / effect["fitted"], 2 * trials - effect["fitted"] - null["fitted"]
    alpha = analysis.alpha if analysis.hypothesis == "superiority" else analysis.alpha / analysis.sides
    paired = row.plan.design.type == "matched_pairs"

    def beyond_chance(found: float, expected: float, tally: Counter[str]) -> bool:
        spread = math.sqrt(max(expected * (1 - expected), 1 / tally["fitted"]) / tally["fitted"])
        return abs(found - expected) > _STANDARD_ERRORS * spread

    warnings = []
    if beyond_chance(stated.power, formula, effect):
        found, claimed = display.power(stated.power), display.power(formula)
        warnings.append(f"simulated power is {found} and the formula's is {claimed}, which is beyond Monte Carlo error")
    if stated.type_1_error > alpha and beyond_chance(stated.type_1_error, alpha, null):
        warnings.append(f"the type I error is {display.power(stated.type_1_error)}, above {display.percent(alpha)}")
    if failed:
        lost = trials - effect["fitted"]
        low, high = (display.power(count / trials) for count in (effect["stated"], effect["stated"] + lost))
        warnings.append(f"{failed:,} of {2 * trials:,} fits failed; whatever they would show, power is {low} to {high}")
    return Simulation(
        stated.power,
        stated.power_se,
        stated.type_1_error,
        stated.type_1_error_se,
        formula,
        alpha,
        trials,
        failed,
        bias,
        math.sqrt(max(0.0, effect["squared"] / effect["fitted"] - bias**2) / effect["fitted"]),
        *_share(effect, "covered"),
        1 - 2 * analysis.alpha / analysis.sides,
        seed,
        analyses.describe(layout),
        "normal" if analysis.method == "normal" else "t",
        by_t if analysis.method == "normal" and not layout.alone else None,
        permuted if paired else None,
        row.plan.design.count <= verdicts.MOST_EXACT_PAIRS if paired else None,
        tuple(warnings),
    )

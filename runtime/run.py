"""The driver: a `Trial` to its `Results`."""

import math
from collections.abc import Callable
from dataclasses import replace

from trialspec.dsl.diagnostics import SpecError
from trialspec.dsl.model import Range, Trial

from . import advice, expectations
from .results import Results, Row, Swing
from .rows import rows_of
from .score import Scores
from .solver import Unreachable, solve, with_value

Progress = Callable[[int, int], None]
_CURVE_POINTS = 40


def run(trial: Trial, progress: Progress | None = None, simulate: bool = True) -> Results:
    scores, rows = Scores(), []
    for scenario in trial.scenarios:
        stated = rows_of(scenario.study, scores, scenario.name, strict=scenario is trial.scenarios[0], worked=True)
        rows += stated
        for cell, study in scenario.grid:
            vary = {axis.path: axis.values[index] for axis, index in zip(scenario.axes, cell, strict=True)}
            rows += rows_of(study, scores, scenario.name, vary, cell)
    expectations.check(trial, rows)
    swings = [swing for found in trial.ranges if (swing := _swing(found, rows[0], scores))]
    simulation = None
    if simulate and (analysis := rows[0].plan.analysis).simulations:
        from .simulation.check import simulate as run_trials

        simulation = run_trials(rows[0], analysis.simulations, analysis.seed, progress)
    swings.sort(key=_width, reverse=True)
    warnings = (*trial.warnings, *advice.warnings(trial, rows, swings, scores, simulation))
    return Results(trial, tuple(rows), tuple(swings), warnings, *_curve(rows[0], scores), simulation)


def _swing(found: Range, base: Row, scores: Scores) -> Swing | None:
    """None when the value that moves is the one solved for."""

    def failed(reason: str) -> Row:
        return Row("base", {}, base.outcome, base.solved_for, base.plan, unreachable=reason)

    rows = []
    for end in found.ends:
        try:
            rows.append(failed(end) if isinstance(end, str) else rows_of(end, scores)[0])
        except SpecError as error:
            rows.append(failed(error.diagnostics[0].message))
    same_question = all(row.solved_for == base.solved_for for row in rows)
    return Swing(found.path, found.words, found.texts, (rows[0], rows[1])) if same_question else None


def _width(swing: Swing) -> float:
    low, high = (row.unrounded for row in swing.results)
    return math.inf if low is None or high is None else abs(high - low)


def _curve(row: Row, scores: Scores) -> tuple[tuple[tuple[float, float], ...], str]:
    """Power against the design's size, or against cluster size where that is the question or the count is fixed."""
    plan = replace(row.plan, unknown=None)
    by_size = row.solved_for == "clustering.size" or not plan.design.count
    key, chosen = ("size", plan.clustering.size) if by_size else (plan.design.count_key, plan.design.count)
    if plan.clustering.sizes or (by_size and plan.clustering.variation_key == "pair_variance"):
        return (), key
    top, points = max(2 * chosen, chosen + 4), []
    for size in sorted({chosen, *(math.ceil(top * step / _CURVE_POINTS) for step in range(1, _CURVE_POINTS + 1))}):
        try:
            points.append((size, solve(with_value(plan, key, size), scores.of(plan.outcome)).power))
        except Unreachable:
            continue
    return tuple(points), key

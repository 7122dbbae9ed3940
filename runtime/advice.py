"""Warnings for the author about a result. They never enter the protocol's text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from trialspec.dsl import display
from trialspec.dsl.diagnostics import Diagnostic, Span
from trialspec.dsl.model import Trial
from trialspec.dsl.relevance import has_periods

from .results import Row, Swing
from .score import Scores
from .solver import solve
from .working import Working

if TYPE_CHECKING:
    from .simulation.check import Simulation

_FEW_CLUSTERS = 10
_POWER_SHORTFALL = 0.01
_VARIANCE_SHORTFALL = 1.03
_RATE_ICC = 0.03
_AGE_MISMATCH = 0.03
_SAMPLING_ERROR = 0.01


def _warning(message: str, span: Span | None, hint: str = "") -> Diagnostic:
    return Diagnostic(message, span, hint=hint, severity="warning")


def warnings(
    trial: Trial, rows: list[Row], swings: list[Swing], scores: Scores, simulation: Simulation | None
) -> Iterator[Diagnostic]:
    for scenario in trial.scenarios:
        lead = "" if scenario is trial.scenarios[0] else f"in the scenario `{scenario.name}`, "
        row = next(row for row in rows if row.scenario == scenario.name)
        for message, keys, hint in _about(row, scores):
            yield _warning(lead + message, row.plan.place(*keys.split()) if keys else None, hint)
    grid = [row for row in rows if row.vary and row.outcome == rows[0].outcome]
    if lost := [row for row in grid if row.unreachable]:
        yield _warning(
            f"{len(lost):,} of the grid's {len(grid):,} settings have no answer; first, {lost[0].unreachable}", None
        )
    if short := sum(map(_t_falls_short, grid)):
        message = f"in {short:,} of the grid's {len(grid):,} settings a t test would have over a point less power"
        yield _warning(message, None, "`method: t` allows for few clusters")
    for axis in trial.scenarios[0].axes if len(trial.study.plans) == 1 else ():
        ends = [row for swing in swings if swing.path == axis.path for row in swing.results]
        if len({(row.standard_error, row.power, row.solution) for row in ends}) == 1 and not ends[0].unreachable:
            yield _warning(f"varying `{axis.path}` does not move the answer", axis.span, "is the value used?")
    if simulation:
        yield from (_warning(message, rows[0].plan.place("simulations")) for message in simulation.warnings)


def _t_falls_short(row: Row) -> bool:
    return row.power is not None and row.t_power is not None and row.power - row.t_power > _POWER_SHORTFALL


def _unequal_variances(row: Row, working: Working, scores: Scores) -> Iterator[tuple[str, str, str]]:
    """Where the arm with fewer units varies more, the usual formulas are too hopeful."""
    plan = row.plan
    if plan.design.type not in ("individual", "parallel") or min(working.counts) * working.kept <= 1:
        return
    counts = [count * working.kept for count in working.counts]
    parts = [variance / count for variance, count in zip(working.unit_variances, counts, strict=True)]
    averaged = sum(working.unit_variances) / 2 * sum(1 / count for count in counts)
    if has_periods(plan) and sum(parts) > _VARIANCE_SHORTFALL * averaged:
        message = "with several periods the arms' variances are averaged, which overstates power at this allocation"
        yield message, "ratio", "check with `trialspec simulate`"
    elif row.df and not plan.analysis.df and working.unit_variances[0] != working.unit_variances[1]:
        df = max(1, sum(parts) ** 2 / sum(part**2 / (count - 1) for part, count in zip(parts, counts, strict=True)))
        welch = solve(replace(plan, unknown=None, analysis=replace(plan.analysis, df=df)), scores.of(plan.outcome))
        if (row.power or 0) - welch.power > _POWER_SHORTFALL:
            message = f"the arms' variances differ, and Welch's t test would have {display.power(welch.power)} power"
            yield message, "ratio sd_intervention", f"add `df: {df:.1f}` to `analysis`"


def _about(row: Row, scores: Scores) -> Iterator[tuple[str, str, str]]:
    plan = row.plan
    if row.power is None or row.working is None:
        yield f"there is no answer: {row.unreachable}", "", ""
        return
    if plan.design.type != "individual" and (row.clusters_total or 0) < _FEW_CLUSTERS:
        message = f"with only {row.clusters_total} clusters, chance imbalance is likely and the formula is unreliable"
        yield message, plan.design.count_key, "randomise more clusters, or check with `trialspec simulate`"
    if _t_falls_short(row):
        test = "a paired t test" if plan.design.type == "matched_pairs" else "a t test"
        message = (
            f"{test} would have {display.power(row.t_power or 0)} power at this size, not {display.power(row.power)}"
        )
        yield message, "method", "`method: t` allows for the variance being estimated"
    if plan.outcome.type == "rate" and plan.design.type != "individual" and row.working.icc >= _RATE_ICC:
        excess = display.percent(1 / (1 - row.working.icc) - 1, 2)
        message = f"the formula takes the Poisson variance as the total; counts with this ICC vary {excess} more"
        yield message, "icc", "state `between_cv` instead, or check with `trialspec simulate`"
    yield from _unequal_variances(row, row.working, scores)
    if plan.unknown is None and row.power < plan.analysis.power:
        message = f"power is {display.power(row.power)}, below the target of {display.percent(plan.analysis.power)}"
        yield message, "power", "put `?` on the size to solve for it"
    if population := row.working.population:
        if population.mismatch > _AGE_MISMATCH:
            message = (
                f"the household types cannot match `ages`: {display.percent(population.mismatch, 2)} of people differ"
            )
            yield message, "", "check that the types hold as many children and old people as the table does"
        if (population.relative_sampling_error or 0) > _SAMPLING_ERROR:
            yield "sampling the population moves the answer by more than 1%", "", "raise `households` in `population`"

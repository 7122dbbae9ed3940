"""One study to its rows: the primary outcome solved, and the others at the primary's size."""

import math
from collections.abc import Mapping
from typing import Any

from trialspec.dsl.model import Plan, Study

from .results import CompositeShares, Moments, Row
from .score import Score, Scores
from .solver import Solution, Unreachable, solve, with_value
from .working import recruited, working


def rows_of(
    study: Study,
    scores: Scores,
    scenario: str = "base",
    vary: Mapping[str, Any] | None = None,
    cell: tuple[int, ...] = (),
    *,
    strict: bool = False,
    worked: bool = False,
) -> list[Row]:
    """With `strict`, an unreachable target is raised; otherwise its row says why. `worked` adds the steps."""
    rows: list[Row] = []
    for plan in study.plans:
        head = scenario, vary or {}, plan.outcome.name, plan.unknown.path if plan.unknown else "analysis.power"
        if rows and rows[0].unreachable:
            rows.append(Row(*head, plan, cell, unreachable="the primary outcome has no solution"))
            continue
        plan, score = _at_primary_size(plan, rows[0], len(study.plans) - 1) if rows else plan, scores.of(plan.outcome)
        try:
            rows.append(_row(head, cell, plan, solve(plan, score), score, worked))
        except Unreachable as error:
            if strict:
                raise
            rows.append(Row(*head, plan, cell, unreachable=error.diagnostics[0].message))
    return rows


def _at_primary_size(plan: Plan, primary: Row, secondaries: int) -> Plan:
    unknown = primary.plan.unknown
    if unknown is None or primary.solution is None or plan.stated.get(unknown.name) is not unknown:
        return plan
    divided = unknown.name == "alpha" and plan.analysis.multiplicity == "bonferroni"
    return with_value(plan, unknown.name, primary.solution / secondaries if divided else primary.solution)


def _row(
    head: tuple[str, Mapping[str, Any], str, str],
    cell: tuple[int, ...],
    asked: Plan,
    solution: Solution,
    score: Score | None,
    worked: bool,
) -> Row:
    found = solution.assessment
    plan, counts = found.plan, found.precision.counts
    has_mean = score is not None or plan.outcome.control is not None
    control, treated = (Moments(arm.mean if has_mean else None, math.sqrt(arm.variance)) for arm in found.arms)
    clusters: int | None = round(sum(counts))
    if found.precision.alone:
        clusters = math.ceil(sum(counts) / plan.clustering.size - 1e-9) if plan.clustering.size else None
    tests_proportions = found.precision.alone and plan.outcome.type in ("binary", "rate")
    return Row(
        *head,
        plan,
        cell,
        solution=solution.value,
        unrounded=solution.unrounded,
        power=solution.power,
        standard_error=math.sqrt(found.variance),
        design_effect=found.variance / found.individual_variance(),
        clusters_total=clusters,
        participants_total=math.ceil(recruited(plan, counts) - 1e-6),
        control=control,
        intervention=treated,
        difference=found.difference,
        df=found.df if found.df < math.inf else None,
        t_power=None if plan.analysis.method == "t" or tests_proportions else found.t_power(),
        composite=CompositeShares(score.scored, tuple(score.sums.by_kind.sum(axis=0).tolist())) if score else None,
        working=working(asked, solution, score) if worked else None,
    )

"""One simulated trial with every participant, and our fit of it, for rehearsing an analysis plan."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from trialspec.dsl.model import Plan

from ..arrays import stream
from . import analyses
from .check import refuse_if_large, world_of
from .summaries import summarise


@dataclass(frozen=True)
class Fit:
    """`formula` is the model in the notation of R's lme4, where that can express it."""

    estimate: float | None
    standard_error: float | None
    df: float
    variances: dict[str, float]
    formula: str | None


def rehearse(plan: Plan, seed: int) -> tuple[dict[str, list[Any]], Fit]:
    """The trial's columns, with one row for each measurement, and the fit."""
    world, rng = world_of(plan, seed), stream(seed, "rehearsal")
    layout = world.layout
    refuse_if_large(layout.visits, plan)
    attendance = layout.attendance(rng, 1)
    people = world.people(rng, attendance, 1)
    if layout.alone:
        found = analyses.individuals(people, layout)
    else:
        found = analyses.clusters(summarise(people, attendance, layout), layout)
    cluster, unit, period = np.unravel_index(people.cell, layout.exposure.shape)
    fresh = people.person < 0
    participant = np.where(fresh, people.person.max(initial=-1) + fresh.cumsum(), people.person)
    columns = {"site" if layout.alone else "cluster": cluster + 1} if plan.clustering.variation_key else {}
    if plan.design.type == "matched_pairs":
        columns["pair"] = cluster % (len(layout.exposure) // 2) + 1
    if plan.clustering.subclusters:
        columns["subcluster"] = cluster * layout.exposure.shape[1] + unit + 1
    columns |= {
        "period": layout.periods[period] + 1,
        "participant": participant + 1,
        "treatment": layout.exposure[cluster, unit, period],
        "outcome": people.outcome,
    }
    if plan.outcome.type == "rate":
        columns["events"] = np.round(people.outcome * plan.outcome.follow_up)
    if plan.analysis.r2_individual:
        columns["covariate"] = people.offset
    order = np.lexsort((participant, period, unit, cluster))
    fitted = bool(found.fitted[0])
    fit = Fit(
        float(found.estimate[0]) if fitted else None,
        float(found.error[0]) if fitted else None,
        float(found.df[0]),
        {name: float(values[0]) for name, values in found.components.items()},
        _formula(plan, tuple(found.components), len(layout.periods)),
    )
    return {name: values[order].tolist() for name, values in columns.items()}, fit


def _formula(plan: Plan, components: tuple[str, ...], periods: int) -> str | None:
    if "cluster" not in components or "decay" in components or plan.clustering.subclusters or plan.clustering.churn:
        return None
    terms = {
        "cluster": "(1 | cluster)",
        "cluster_period": "(1 | cluster:period)",
        "person": "(1 | participant)",
        "effect": "(0 + treatment | cluster)",
    }
    fixed = [
        "treatment",
        *["factor(period)"] * (periods > 1),
        *["offset(covariate)"] * bool(plan.analysis.r2_individual),
    ]
    return "outcome ~ " + " + ".join([*fixed, *(terms[name] for name in components if name in terms)])

"""The variables of the sample-size report."""

from collections.abc import Iterator
from itertools import groupby

from trialspec.dsl.conditions import describe
from trialspec.dsl.model import Scenario, Study
from trialspec.dsl.naming import assumptions, is_figure
from trialspec.dsl.patterns import cells_text
from trialspec.dsl.text import fold
from trialspec.runtime.results import Results, Row
from trialspec.version import VERSION

from .markup import escape
from .views import View, assumption_view, changes, citations, fingerprint, nouns, row_view, view

_MOST_COLUMNS = 8


def variables(results: Results) -> View:
    trial, study = results.trial, results.trial.study
    by_scenario = {name: list(rows) for name, rows in groupby(results.rows, lambda row: row.scenario)}
    stated = [row for row in by_scenario["base"] if not row.vary]
    tabled = {name for name, section in study.sections.items() if section.kind in ("household", "service")}
    listed = [a for a in assumptions(study) if is_figure(a) and fold(a.owner) not in tabled]
    return {
        "nouns": nouns(study),
        "primary": row_view(stated[0], study),
        "secondary": [row_view(row, study) for row in stated[1:]],
        "swings": [view(s, "results") | {"results": [_brief(row) for row in s.results]} for s in results.swings],
        "scenarios": [
            {
                "label": escape(scenario.label),
                "result": row_view(by_scenario[scenario.name][0], scenario.study),
                "changes": changes(study, scenario.study),
                "pattern": _pattern(scenario.study) if _pattern(scenario.study) != _pattern(study) else "",
            }
            for scenario in trial.scenarios[1:]
        ],
        "grids": [_grid(scenario, by_scenario[scenario.name]) for scenario in trial.scenarios if scenario.grid],
        "assumptions": [assumption_view(a, study) for a in listed],
        "composites": [_composite(row, study) for row in stated if row.plan.outcome.composite and row.working],
        "simulation": view(results.simulation, "warnings"),
        "curve": results.curve_key if len(results.curve) > 1 else None,
        "version": VERSION,
        "fingerprint": fingerprint(study),
    }


def _pattern(study: Study) -> str:
    return "; ".join(cells_text(sequence.cells) for sequence in study.plans[0].design.sequences)


def _brief(row: Row) -> View:
    names = ("solution", "unrounded", "power", "participants_total", "difference", "control", "intervention")
    return {name: view(getattr(row, name)) for name in (*names, "unreachable")}


def _grid(scenario: Scenario, rows: list[Row]) -> View:
    """The last axis that fits runs across the page, and the others down it."""
    axes = scenario.axes
    cells = [row for row in rows if row.vary and row.outcome == rows[0].outcome]
    fitting = [index for index, axis in enumerate(axes) if len(axis.values) <= _MOST_COLUMNS]
    across = fitting[-1] if fitting and len(axes) > 1 else None
    down = [index for index in range(len(axes)) if index != across]
    lines: dict[tuple[int, ...], list[Row]] = {}
    for row in cells:
        lines.setdefault(tuple(row.cell[index] for index in down), []).append(row)
    same_arms = all(len({(row.control, row.intervention) for row in line}) == 1 for line in lines.values())
    return {
        "scenario": escape(scenario.label),
        "example": row_view(cells[0], scenario.study),
        "down": [escape(axes[index].words) for index in down],
        "across": None if across is None else view({"words": axes[across].words, "texts": axes[across].texts}),
        "shows_arms": same_arms and all(row.composite for row in cells),
        "lines": [
            {
                "texts": [escape(axes[axis].texts[index]) for axis, index in zip(down, place, strict=True)],
                "cells": [_brief(row) for row in line],
            }
            for place, line in lines.items()
        ],
    }


def _composite(row: Row, study: Study) -> View:
    composite, summary = row.plan.outcome.composite, row.working.population if row.working else None
    assert composite is not None and summary is not None

    def services() -> Iterator[View]:
        for service, found in zip(composite.services, summary.services, strict=True):
            stated = study.sections[fold(service.name)].stated
            yield view(found) | {
                "label": escape(service.label),
                "eligible": escape(describe(service.eligible)),
                "every": service.every,
                "catch_up": service.catch_up,
                "gap_closed": service.gap_closed,
                "uptake": assumption_view(stated["uptake"], study) | {"sources": citations(stated.values())},
                "has_cases": len(service.uptake) > 1,
            }

    def households() -> Iterator[View]:
        for kind, due in zip(composite.population.types, summary.due_by_type, strict=False):
            stated = study.sections[fold(kind.name)].stated
            members = [a for a in stated.values() if a.key.name == "member"]
            yield {
                "label": escape(kind.label),
                "share": assumption_view(stated["share"], study),
                "members": [assumption_view(a, study) | {"name": escape(a.name)} for a in members],
                "due": list(due),
            }

    roster = composite.population.roster
    return {
        "result": row_view(row, study),
        "services": list(services()),
        "households": list(households()),
        "roster": roster and {"people": len(roster.male), "households": len(roster.weights)},
        "has_drawn_traits": any(trait.prevalence for trait in composite.traits),
        "has_shared_traits": any(trait.shared for trait in composite.traits),
        "is_calibrated": composite.population.ages is not None,
        "seed": composite.population.seed,
        "sources": citations(
            a for s in study.sections.values() if s.kind in ("population", "roster") for a in s.stated.values()
        ),
    }

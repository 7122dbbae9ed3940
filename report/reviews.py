"""Documents that set specs beside each other: an amendment, and a comparison."""

from collections.abc import Iterator, Sequence

from trialspec.dsl.differences import by_slot, differences, same_value
from trialspec.dsl.model import Assumption, Study, Trial
from trialspec.dsl.naming import is_figure
from trialspec.dsl.text import fold
from trialspec.runtime.attribution import Amendment
from trialspec.runtime.plain import plain
from trialspec.runtime.results import Row

from .documents import json_text
from .markup import escape
from .rendering import render
from .views import View, assumption_view, difference_view, row_view, view


def amendment_text(found: Amendment, old: Trial, new: Trial) -> str:
    variables = {
        "old": row_view(found.old, old.study),
        "new": row_view(found.new, new.study),
        "differences": [difference_view(d, old.study, new.study) for d in found.differences],
        "analyses": view(list(_sensitivity_changes(old, new))),
        **view(found, "old", "new", "differences"),
    }
    return render("amendment.md.j2", variables)


def amendment_json(found: Amendment) -> str:
    def side(a: Assumption | None) -> View | None:
        return {"path": a.path, "value": a.text, "sources": a.citations} if a else None

    changes = [{"old": side(d.old), "new": side(d.new), "material": d.material} for d in found.differences]
    rest = {name: plain(getattr(found, name)) for name in ("old", "new", "change", "shares", "method")}
    return json_text({"changes": changes, **rest})


def _sensitivity_changes(old: Trial, new: Trial) -> Iterator[tuple[str, str]]:
    """Scenarios and `vary` lines that were added, removed or changed."""

    def analyses(trial: Trial) -> dict[str, tuple[str, object]]:
        varied: dict[str, tuple[str, object]] = {a.path: (a.words, a.values) for a in trial.scenarios[0].axes}
        for scenario in trial.scenarios[1:]:
            own = [d for d in differences(trial.study, scenario.study) if d.material]
            varied[scenario.name] = scenario.label, {d.words: d.new and d.new.value for d in own}
        return varied

    before, after = analyses(old), analyses(new)
    for name, (words, _) in (before | after).items():
        if name not in before or name not in after or before[name][1] != after[name][1]:
            yield words, "added" if name not in before else "removed" if name not in after else "changed"


def _by_role(study: Study) -> dict[tuple[str, str], Assumption]:
    """Primary outcomes stand in the same rows, whatever they are named."""
    primary = fold(study.plans[0].outcome.name)
    return {("" if owner == primary else owner, key): found for (owner, key), found in by_slot(study).items()}


def comparison_text(specs: Sequence[tuple[str, Trial, Row]]) -> str:
    studies = [trial.study for _, trial, _ in specs]
    slots = [_by_role(study) for study in studies]
    lines = []
    for slot in dict.fromkeys(slot for found in slots for slot in found):
        stated = [found.get(slot) for found in slots]
        first = next(filter(None, stated))
        only_defaults = None in stated and all(a.is_default for a in stated if a)
        unmatched_member = None in stated and first.key.name == "member"
        if (
            is_figure(first)
            and not (only_defaults or unmatched_member)
            and not all(same_value(first, other) for other in stated)
        ):
            cells = [a and assumption_view(a, study) for a, study in zip(stated, studies, strict=True)]
            lines.append({"first": next(filter(None, cells)), "cells": cells})
    columns = [{"name": escape(name), "result": row_view(row, trial.study)} for name, trial, row in specs]
    return render("comparison.md.j2", {"specs": columns, "assumptions": lines})

"""Results as the plain, escaped data that templates see."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from trialspec.dsl import display, relevance
from trialspec.dsl.differences import Difference, by_slot, differences
from trialspec.dsl.model import Assumption, Plan, Study
from trialspec.dsl.naming import assumption_words, is_figure
from trialspec.dsl.patterns import TWO_ARMS, observed_periods
from trialspec.dsl.text import fold
from trialspec.runtime.results import Row

from .markup import escape

View = dict[str, Any]
_CHOSEN_BLOCKS = ("design", "roster")
_CHOSEN = ("alpha", "sides", "power", "df", "households", "seed", "simulations", "compare", "window", "grace")


def view(value: Any, *skipped: str) -> Any:
    if isinstance(value, str):
        return escape(value)
    if is_dataclass(value):
        return {f.name: view(getattr(value, f.name)) for f in fields(value) if f.name not in skipped}
    if isinstance(value, Mapping):
        return {key: view(item) for key, item in value.items()}
    return [view(item) for item in value] if isinstance(value, tuple | list) else value


def citations(stated: Iterable[Assumption]) -> list[str]:
    return list(dict.fromkeys(escape(citation) for a in stated for citation in a.citations))


def nouns(study: Study) -> View:
    """The spec's own words for things."""

    def text(block: str, key: str, default: str = "") -> str:
        stated = study.sections[block].stated if block in study.sections else {}
        return str(stated[key].value) if key in stated else default

    unit = "household" if study.plans[0].outcome.composite else "participant"
    participant, cluster = text("trial", "participant", unit), text("clustering", "cluster")
    cluster = cluster or ("site" if study.plans[0].design.type == "individual" else "cluster")
    subcluster = text("clustering", "subcluster", "subcluster")
    words = {
        "title": text("trial", "label"),
        "participant": participant,
        "participants": text("trial", "participants", display.plural(participant)),
        "cluster": cluster,
        "clusters": text("clustering", "clusters", display.plural(cluster)),
        "subcluster": subcluster,
        "subclusters": display.plural(subcluster),
        "control": text("trial", "control"),
        "intervention": text("trial", "intervention"),
        "population": text("population", "label"),
    }
    return dict(view(words))


def row_view(row: Row, study: Study) -> View:
    plan, unknown = row.plan, row.plan.unknown
    found: View = view(row, "plan", "cell", "vary", "outcome")
    stated = plan.stated.items()
    return found | {
        "nouns": nouns(study),
        "outcome": view(plan.outcome, "composite"),
        "design": view(plan.design) | _shape(plan),
        "clustering": view(plan.clustering),
        "analysis": view(plan.analysis),
        "unknown": (unknown.key.group if unknown.key.group in ("count", "effect") else unknown.name)
        if unknown
        else "power",
        "unknown_words": unknown.key.words if unknown else "power",
        "sources": {key: citations([assumption]) for key, assumption in stated},
        "own_keys": [key for key, assumption in stated if assumption.owner == plan.outcome.name],
        "ranges": {key: view(assumption.ends) for key, assumption in stated if assumption.ends},
    }


def _shape(plan: Plan) -> View:
    rows = tuple(sequence.cells for sequence in plan.design.sequences)
    cells = {cell for row in rows for cell in row}
    return {
        "periods": len(rows[0]),
        "period_numbers": list(range(1, len(rows[0]) + 1)),
        "periods_observed": len(observed_periods(rows)),
        "two_arms": plan.design.type in TWO_ARMS,
        "compares_periods": relevance.has_periods(plan),
        "has_baseline": relevance.has_baseline(plan),
        "has_gaps": None in cells,
        "has_partial_effects": bool(cells - {None, 0.0, 1.0}),
    }


def assumption_view(assumption: Assumption, study: Study) -> View:
    """`status` is default, calculated, cited, partly cited, chosen or assumed."""
    key, cited = assumption.key, citations([assumption])
    is_choice = key.kind in ("choice", "flag", "services") or key.name in _CHOSEN or assumption.owner in _CHOSEN_BLOCKS
    status = (
        ("partly cited" if None in assumption.sources else "cited") if cited else "chosen" if is_choice else "assumed"
    )
    section = study.sections.get(fold(assumption.owner))
    label = escape(section.title) if section else ""
    is_secondary = any(plan.outcome.name == assumption.owner for plan in study.plans[1:])
    return {
        "path": escape(assumption.path),
        "key": key.name,
        "words": escape(assumption_words(assumption, study.sections)),
        "key_words": key.words,
        "label": label,
        "secondary": label if is_secondary else "",
        "text": escape(assumption.text + _units(assumption, study)),
        "ends": view(assumption.ends),
        "sources": cited,
        "status": "default" if assumption.is_default else "calculated" if assumption.value is None else status,
    }


def _units(assumption: Assumption, study: Study) -> str:
    """What follows a value on a continuous outcome's scale."""
    plan = next((plan for plan in study.plans if plan.outcome.name == assumption.owner), study.plans[0])
    if assumption.key.kind != "level" or not (assumption.value and plan.outcome.units) or assumption.percent:
        return ""
    if plan.outcome.units != "%":
        return " " + plan.outcome.units
    return (
        "%"
        if assumption.name in ("control", "intervention")
        else " percentage point" + "s" * (assumption.value**2 != 1)
    )


def difference_view(difference: Difference, old: Study, new: Study) -> View:
    def side(assumption: Assumption | None, study: Study) -> View | None:
        if assumption is None:
            return None
        found = assumption_view(assumption, study)
        renamed = difference.old and difference.new and difference.old.name != difference.new.name
        return found | {"renamed": bool(renamed)}

    sides = {"old": side(difference.old, old), "new": side(difference.new, new)}
    if difference.material and sides["old"] and sides["new"] and sides["old"]["text"] == sides["new"]["text"]:
        sides["new"]["text"] += " (changed in detail)"
    return {"words": escape(difference.words), "material": difference.material, **sides}


def changes(old: Study, new: Study) -> list[View]:
    """What a scenario states differently. A default that follows from another change is left out."""
    found = (
        d
        for d in differences(old, new)
        if d.material and d.new and not (d.new.is_default and d.old and d.old.is_default)
    )
    gone = [
        name
        for name, section in old.sections.items()
        if name not in new.sections and section.kind in ("service", "household", "outcome")
    ]
    removed = [{"words": escape(old.sections[name].title), "new": None} for name in gone]
    return [*(difference_view(difference, old, new) for difference in found), *removed]


def fingerprint(study: Study) -> str:
    """Of the resolved values: comments, layout, wording, sources and the way files are divided do not enter."""
    values = sorted(f"{a.path}={a.value!r}" for a in by_slot(study).values() if is_figure(a))
    return hashlib.sha256("\n".join(values).encode()).hexdigest()[:12]

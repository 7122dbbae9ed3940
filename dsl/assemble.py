"""Resolved sections to a study: one plan for each outcome, with defaults filled in and combinations checked."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from . import combinations, relevance
from .composites import composite_of
from .designs import compared, design_of
from .diagnostics import Diagnostic, Problems, SpecError
from .display import listed
from .keys import KINDS
from .model import Analysis, Assumption, Clustering, Design, Outcome, Plan, Section, Study

_EMPTY: dict[str, Any] = {
    "float": 0.0,
    "int": 0,
    "str": "",
    "bool": False,
    "tuple[str, ...]": (),
    "tuple[float, ...]": (),
}


def _blank(model: type, kind: str) -> dict[str, Any]:
    """The fields of a model class at their keys' defaults."""
    keys = KINDS[kind].keys
    defaults = {f.name: keys[f.name].default if f.name in keys else None for f in fields(model)}
    return {f.name: _EMPTY.get(str(f.type)) if defaults[f.name] is None else defaults[f.name] for f in fields(model)}


_BLANK = {
    "outcome": _blank(Outcome, "outcome"),
    "clustering": _blank(Clustering, "clustering"),
    "analysis": _blank(Analysis, "analysis"),
}


def assemble(sections: Mapping[str, Section], problems: Problems) -> Study:
    """The sections must have passed `required.check`."""
    outcomes = [section for section in sections.values() if section.kind == "outcome"]
    plans: list[Plan] = []
    with problems:
        design = design_of(sections["design"])
        for outcome in outcomes:
            with problems:
                plans.append(_plan(outcome, design, sections, outcomes, problems))
    problems.stop_on_errors()
    relevance.refuse_idle_keys(tuple(plans), problems)
    problems.stop_on_errors()
    for plan in plans:
        problems.add(*combinations.faults(plan))
    problems.stop_on_errors()
    return Study(tuple(plans), sections)


def _fill(kind: str, stated: Mapping[str, Assumption]) -> dict[str, Any]:
    values = dict(_BLANK[kind])
    for assumption in stated.values():
        key, value = assumption.key, 0.0 if assumption.value is None else assumption.value
        if key.group in values:
            values[key.group], values[key.group + "_key"] = value, key.name
        elif key.name in values:
            values[key.name] = value
    return values


def _role(assumption: Assumption) -> str:
    """Keys of one group stand in for each other."""
    return assumption.key.group or assumption.key.name


def _gather(outcome: Section, sections: Mapping[str, Section], primary: bool) -> dict[str, Assumption]:
    """The shared blocks' keys, with the outcome's own in their place."""
    replacements = {_role(assumption): assumption for assumption in outcome.stated.values()}
    stated: dict[str, Assumption] = {}
    for kind in ("design", "clustering", "analysis"):
        for name, assumption in sections[kind].stated.items() if kind in sections else ():
            own = replacements.get(_role(assumption)) if assumption.key.per_outcome else None
            if own and primary and assumption.value is None:
                message = f"`{name}` cannot be solved for here: the primary outcome has its own `{own.name}`"
                related = ((own.span, "this is used instead"),) if own.span else ()
                raise SpecError(Diagnostic(message, assumption.span, hint="remove one of the two", related=related))
            if not own and (primary or name not in ("hypothesis", "margin")):
                stated[name if assumption.key.name != "sequence" else f"sequence {name}"] = assumption
    stated.pop("label", None)
    return stated | dict(outcome.stated)


def _plan(
    section: Section, design: Design, sections: Mapping[str, Section], outcomes: list[Section], problems: Problems
) -> Plan:
    primary = section is outcomes[0]
    stated = _gather(section, sections, primary)
    outcome, clustering, analysis = (_fill(kind, stated) for kind in _BLANK)
    outcome.update(name=section.name, label=section.title)
    if outcome["type"] == "composite":
        outcome["composite"] = composite_of(section, sections, problems)
        outcome["effect_key"] = outcome["effect_key"] or "gap_closed"
        if "control" in stated:
            problems.error(
                "a composite's control mean comes from its services", stated["control"].span, hint="remove it"
            )
    if clustering["sizes"]:
        clustering["size"] = sum(clustering["sizes"]) / len(clustering["sizes"])
    randomised_alone = design.type == "individual"
    analysis["sides"] = analysis["sides"] or (2 if analysis["hypothesis"] == "superiority" else 1)
    counts_events = outcome["type"] in ("binary", "rate")
    analysis["method"] = analysis["method"] or ("normal" if randomised_alone and counts_events else "t")
    analysis["variance"] = analysis["variance"] or ("unpooled" if clustering["variation_key"] else "pooled")
    if outcome["type"] != "binary":
        analysis.update(variance="unpooled", continuity=False)
    if not primary and analysis["multiplicity"] == "bonferroni" and "alpha" not in section.stated:
        analysis["alpha"] /= len(outcomes) - 1
    as_change = clustering["variation_key"] == "pair_variance"
    if as_change and "pair_variance" not in section.stated and outcome["type"] != outcomes[0].stated["type"].value:
        message = "`pair_variance` is on the primary outcome's scale, and this outcome is of another type"
        problems.error(message, section.span, hint="give it its own `pair_variance` or `icc`")
    return Plan(
        Outcome(**outcome),
        design,
        Clustering(**clustering),
        Analysis(**analysis),
        compared(design, stated.get("compare"), as_change),
        _unknown(stated, section, primary, problems),
        stated,
        section.span,
    )


def _unknown(
    stated: Mapping[str, Assumption], section: Section, primary: bool, problems: Problems
) -> Assumption | None:
    """A secondary outcome inherits whatever the primary solves for, and can ask only for its own effect."""
    asked = [a for a in stated.values() if a.value is None and (primary or a.owner == section.name)]
    if len(asked) > 1:
        problems.add(
            Diagnostic(
                f"only one thing can be solved for, but {listed(f'`{a.name}`' for a in asked)} hold `?`",
                asked[-1].span,
                hint="give a number for all but one; `vary` can try several",
                related=tuple((a.span, "also here") for a in asked[:-1] if a.span),
            )
        )
    if asked and not primary and asked[0].key.group != "effect":
        problems.error("a secondary outcome can solve only for its effect", asked[0].span, hint="give a number here")
    return asked[0] if asked and asked[0].key.name != "power" else None

"""The population, traits and services behind a composite outcome, as a model."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

from . import coverage, limits
from .conditions import members_in, traits_in
from .diagnostics import Diagnostic, Problems, Span, fault
from .display import percent
from .keys import KINDS
from .model import Composite, Household, Member, Population, Section, Service, Trait
from .tables.roster import read_roster

KINDS_USED = ("population", "household", "roster", "trait", "service")


def composite_of(outcome: Section, sections: Mapping[str, Section], problems: Problems) -> Composite:
    if "population" not in sections:
        hint = 'add `population { ... }`, or `use library "populations/england_wales_2011"`'
        raise fault("a composite outcome needs a population", outcome.span, hint=hint)
    excluding, names = outcome.stated["services"].value if "services" in outcome.stated else (True, ())
    parts = tuple(
        section
        for section in sections.values()
        if section.kind in KINDS_USED and (section.kind != "service" or (section.name in names) != excluding)
    )
    if not any(section.kind == "service" for section in parts):
        hint = "add `service name { eligible: ...; uptake: ... }`"
        raise fault("a composite outcome needs at least one service", outcome.span, hint=hint)
    composite, warnings = _composite(parts, _value(outcome, "window"), outcome.span)
    problems.add(*warnings)
    return composite


def _value(section: Section, key: str) -> Any:
    return section.stated[key].value if key in section.stated else KINDS[section.kind].keys[key].default


@lru_cache(maxsize=64)
def _composite(parts: tuple[Section, ...], window: float, span: Span) -> tuple[Composite, tuple[Diagnostic, ...]]:
    traits = [section for section in parts if section.kind == "trait"]
    columns = tuple(section for section in traits if "column" in section.stated)
    population = _population(tuple(section for section in parts if section.kind in KINDS_USED[:3]), columns)
    services = tuple(_service(section) for section in parts if section.kind == "service")
    composite = Composite(population, _traits(traits), services)
    return composite, coverage.check(composite, window, span)


def _in_order(needs: Mapping[str, Iterable[str]], spans: Mapping[str, Span | None], what: str) -> list[str]:
    try:
        return list(TopologicalSorter({name: sorted(needs[name]) for name in sorted(needs)}).static_order())
    except CycleError as error:
        loop = error.args[1][::-1]
        message = f"these {what} refer to each other in a cycle: " + " needs ".join(f"`{name}`" for name in loop)
        raise fault(message, spans[loop[0]], hint="describe one of them without the others") from None


def _traits(sections: list[Section]) -> tuple[Trait, ...]:
    for section in sections:
        for key, other in (("value", "column"), ("shared", "prevalence")):
            if key in section.stated and other not in section.stated:
                message = f"`{key}` applies only to a trait with `{other}`"
                raise fault(message, section.stated[key].span, hint="remove it")
    traits = {s.name: Trait(s.name, _value(s, "prevalence"), _value(s, "shared")) for s in sections}
    needs = {name: traits_in(*(who for _, who in trait.prevalence or ())) for name, trait in traits.items()}
    return tuple(traits[name] for name in _in_order(needs, {s.name: s.span for s in sections}, "traits"))


def _service(section: Section) -> Service:
    if "catch_up" in section.stated and "every" not in section.stated:
        raise fault("`catch_up` applies only to a service with `every`", section.stated["catch_up"].span)
    values = (_value(section, key) for key in ("eligible", "uptake", "every", "catch_up", "gap_closed"))
    eligible, uptake, every, catch_up, gap_closed = values
    where = section.stated["uptake"].span
    return Service(section.name, section.heading, eligible, uptake, every, catch_up, gap_closed, section.span, where)


@lru_cache(maxsize=16)
def _population(parts: tuple[Section, ...], columns: tuple[Section, ...]) -> Population:
    section = next(part for part in parts if part.kind == "population")
    roster = next((part for part in parts if part.kind == "roster"), None)
    types = [part for part in parts if part.kind == "household"]
    if roster and (types or "ages" in section.stated):
        raise fault("a roster takes the place of household types and `ages`", roster.span, hint="keep one or the other")
    if not roster and not types:
        raise fault("the population has no households", section.span, hint="add `household` blocks, or a `roster`")
    if columns and not roster:
        raise fault("`column` needs a roster", columns[0].stated["column"].span, hint="state a `prevalence` instead")
    total = sum(_value(part, "share") for part in types)
    if types and abs(total - 1) > _rounding([_value(part, "share") for part in types]):
        hint = "correct a `share`, or add a type for the remaining households"
        raise fault(f"the households' shares total {percent(total, 5)}, not 100%", section.span, hint=hint)
    households = tuple(Household(p.name, p.heading, _value(p, "share") / total, _members(p)) for p in types)
    sample = _value(section, "households")
    if sample * sum(kind.share * len(kind.members) for kind in households) > limits.SAMPLED_PEOPLE:
        message = f"the sample would hold more than {limits.SAMPLED_PEOPLE:,} people, which is the limit"
        raise fault(message, section.span, hint="lower `households`")
    people = read_roster(roster, columns) if roster else None
    return Population(_value(section, "ages"), households, people, sample, _value(section, "seed"), section.span)


def _rounding(shares: list[float]) -> float:
    """Half a unit of the last digit for each share, up to one point in all."""
    places = next((n for n in range(2, 6) if all(abs(round(share, n) - share) < 1e-12 for share in shares)), 6)
    if places == 2 and len(shares) < 3:
        return 1e-9
    return min(0.01, len(shares) * 0.5 * 10.0**-places) + 1e-9


def _members(section: Section) -> tuple[Member, ...]:
    members: dict[str, Member] = {a.name: a.value for a in section.stated.values() if a.key.name == "member"}
    if len(members) > limits.MEMBERS:
        raise fault(f"this household has more than {limits.MEMBERS} members, which is the limit", section.span)
    if all(member.presence < 1 for member in members.values()):
        raise fault("this household could be empty", section.span, hint="give one member no percentage")
    needs = {name: [other for other, _ in members_in(member.condition)] for name, member in members.items()}
    return tuple(members[name] for name in _in_order(needs, {n: m.span for n, m in members.items()}, "members"))

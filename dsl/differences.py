"""What differs between two studies, in groups that can be applied one at a time. Layout is no difference."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from . import required
from .assemble import assemble
from .diagnostics import Problems
from .display import capital, spaced
from .model import Assumption, Section, Study
from .naming import assumption_words, assumptions, is_figure
from .text import fold

_STRUCTURE = ("design", "clustering", "analysis", "outcome")
_ALTERNATIVES = {
    "effect": "effect to detect",
    "count": "size of the design",
    "extent": "size of the clusters",
    "variation": "variation between clusters",
    "persistence": "correlation between periods",
    "origin": "origin",
}


@dataclass(frozen=True)
class Difference:
    """One assumption before and after; None where it does not exist. A change of source alone is not `material`."""

    words: str
    old: Assumption | None
    new: Assumption | None
    material: bool

    @property
    def latest(self) -> Assumption:
        found = self.new or self.old
        assert found is not None
        return found


@dataclass(frozen=True)
class Group:
    """Differences that only make sense together. `blocks` are swapped whole."""

    words: str
    differences: tuple[Difference, ...]
    blocks: frozenset[str] = frozenset()
    structural: bool = False


def _slot(assumption: Assumption) -> tuple[str, str]:
    """Alternative keys fill one slot."""
    alternatives = assumption.key.group if assumption.key.group != "layout" else ""
    return fold(assumption.owner), alternatives or fold(assumption.name)


def by_slot(study: Study) -> dict[tuple[str, str], Assumption]:
    """A roster's `file` takes the digest of its contents as its value, so that a changed file is a change."""
    found = {_slot(assumption): assumption for assumption in assumptions(study)}
    rosters = [p.outcome.composite.population.roster for p in study.plans if p.outcome.composite]
    if (file := found.get(("roster", "file"))) and rosters and (roster := rosters[0]):
        text = f"{file.text}, {len(roster.male):,} people, contents {roster.digest[:8]}"
        found["roster", "file"] = replace(file, text=text, value=roster.digest)
    return found


def same_value(old: Assumption | None, new: Assumption | None) -> bool:
    return bool(old and new and (old.name, old.value) == (new.name, new.value))


def differences(old: Study, new: Study) -> Iterator[Difference]:
    before, after = by_slot(old), by_slot(new)
    for slot in dict.fromkeys([*after, *before]):
        a, b = before.get(slot), after.get(slot)
        shown = b or a
        assert shown is not None
        if all(one is None or one.is_default for one in (a, b)) and not (a and b):
            continue
        words = assumption_words(shown, (new if b else old).sections)
        if a and b and a.key.name != b.key.name:
            words = words.replace(b.key.words, _ALTERNATIVES[b.key.group], 1)
        if not same_value(a, b):
            yield Difference(words, a, b, is_figure(shown))
        elif a and b and (set(filter(None, a.sources)), a.ends) != (set(filter(None, b.sources)), b.ends):
            yield Difference(words, a, b, False)


def groups(old: Study, new: Study) -> list[Group]:
    """A block that comes or goes is one group; so are the population's make-up and the uses of one named value."""
    found: dict[str, list[Difference]] = {}
    heads: dict[str, Group] = {}
    changed = [difference for difference in differences(old, new) if difference.material]
    for difference in changed:
        shown = difference.latest
        name = fold(shown.owner)
        section = new.sections.get(name) or old.sections.get(name)
        kind = section.kind if section else name
        origin = next(iter(shown.origins[-1:]), "")
        twins = [
            d for d in changed if origin and d.new and d.old and origin in d.new.origins and origin in d.old.origins
        ]
        if kind in ("household", "roster") or shown.key.name == "ages":
            key, head = "population", Group("The population", (), _population(old) | _population(new))
        elif section and kind not in _STRUCTURE[:3] and not (name in old.sections and name in new.sections):
            verb = "Adding" if name in new.sections else "Removing"
            key, head = name, Group(f"{verb} the {kind} “{section.title}”", (), frozenset([name]), True)
        elif len(twins) > 1 and difference in twins:
            key, head = origin, Group(capital(spaced(origin.replace(".", " "))), ())
        else:
            comes_or_goes = not (difference.old and difference.new) or None in (
                difference.old.value,
                difference.new.value,
            )
            reshapes = shown.key.kind in ("choice", "periods", "sequence", "pattern", "services", "condition")
            key, head = shown.path, Group(capital(difference.words), (), structural=comes_or_goes or reshapes)
        heads.setdefault(key, head)
        found.setdefault(key, []).append(difference)
    return [replace(heads[key], differences=tuple(found[key])) for key in sorted(found)]


def _population(study: Study) -> frozenset[str]:
    return frozenset(name for name, section in study.sections.items() if section.kind in ("household", "roster"))


def merged(words: str, parts: Iterable[Group]) -> Group:
    parts = list(parts)
    blocks = frozenset(name for part in parts for name in part.blocks)
    return Group(words, tuple(difference for part in parts for difference in part.differences), blocks)


def hybrid(old: Study, new: Study, applied: Iterable[Group]) -> Study:
    """The old study with some of the groups applied. Raises `SpecError` if they do not make a study."""
    sections: dict[str, Section] = dict(old.sections)
    for group in applied:
        for name in group.blocks:
            if name in new.sections:
                sections[name] = new.sections[name]
            else:
                sections.pop(name, None)
        for difference in group.differences:
            name = fold(difference.latest.owner)
            base = sections.get(name) or new.sections.get(name)
            if base and name not in group.blocks:
                stated = dict(base.stated if name in sections else {})
                stated.pop(difference.old.name if difference.old else "", None)
                if difference.new and not difference.new.is_default:
                    stated[difference.new.name] = difference.new
                sections[name] = replace(base, stated=stated)
    order = {name: place for place, name in enumerate([*old.sections, *sorted(set(sections) - set(old.sections))])}
    sections = dict(sorted(sections.items(), key=lambda item: order[item[0]]))
    required.check(sections, old.plans[0].span, Problems())
    return assemble(sections, Problems())

"""What an assumption is called in prose, and the list of all that a study assumes."""

from collections.abc import Mapping

from . import relevance
from .composites import KINDS_USED
from .display import midsentence, spaced
from .keys import FREE, KINDS
from .model import Assumption, Section, Study
from .text import fold


def assumption_words(assumption: Assumption, sections: Mapping[str, Section]) -> str:
    if assumption.key is FREE:
        return spaced(assumption.path.replace(".", " "))
    key, section = assumption.key, sections.get(fold(assumption.owner))
    words = f"{key.words} “{spaced(assumption.name)}”" if key.name in ("member", "sequence") else key.words
    primary = next((other for other in sections.values() if other.kind == "outcome"), None)
    if section is None or not KINDS[section.kind].named or section is primary:
        return words
    label = midsentence(section.heading)
    if key.name in ("uptake", "prevalence"):
        return f"{words} of {label}"
    return f"{words} for {label}" if "(" in label or key.name == "eligible" else f"{words} ({label})"


def is_figure(assumption: Assumption) -> bool:
    """Whether it bears on the calculation, and is not only wording."""
    is_wording = assumption.key.kind in ("text", "names", "code")
    return not is_wording or assumption.name in ("compare", "column", "value") or assumption.owner == "roster"


def assumptions(study: Study) -> list[Assumption]:
    """What is stated and what is left at its default, block by block, without blocks that nothing uses."""
    composites = [plan.outcome.composite for plan in study.plans if plan.outcome.composite]
    counted = {service.name for composite in composites for service in composite.services}
    idle = {
        section.name
        for section in study.sections.values()
        if section.kind in KINDS_USED and (section.name not in counted if section.kind == "service" else not composites)
    }
    found = [a for section in study.sections.values() for a in section.stated.values()]
    found += relevance.defaults(study)
    kinds = {section.name: section.kind for section in study.sections.values()}
    order = {name: index for index, name in enumerate(kinds)}

    def place(assumption: Assumption) -> tuple[int, int]:
        return list(KINDS).index(kinds.get(assumption.owner, assumption.owner)), order.get(assumption.owner, 0)

    return sorted((assumption for assumption in found if assumption.owner not in idle), key=place)

"""The `design` block as a model, and the pattern that one outcome's comparison uses."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from . import limits
from .diagnostics import Span, fault, suggest
from .display import counted
from .model import Assumption, Design, Section, Sequence
from .patterns import PATTERNS, TWO_ARMS, Cells, Shape, count_key, separates_effect_from_time
from .text import fold


@lru_cache(maxsize=256)
def design_of(section: Section) -> Design:
    stated = section.stated
    value: dict[str, Any] = {name: assumption.value for name, assumption in stated.items()}
    kind, periods = value["type"], value.get("periods", 0)
    names = periods if isinstance(periods, tuple) else ()
    shape = Shape(
        periods=len(names) if names else periods,
        baseline=value.get("baseline_periods", int(kind == "stepped_wedge")),
        transition=value.get("transition_periods", 0),
        steps=value.get("steps", 0),
        ratio=value.get("ratio", 1.0),
    )
    if max(shape.periods, 2 * (kind == "crossover")) * (1 + shape.transition * (kind == "crossover")) > limits.PERIODS:
        raise _too_many("periods", limits.PERIODS, section.span)
    sequences = _custom(stated, section.span) if kind == "custom" else _named(kind, shape)
    total = len(sequences[0].cells)
    if total > limits.PERIODS:
        raise _too_many("periods", limits.PERIODS, section.span)
    washouts = sequences[0].cells.count(None) if kind == "crossover" else 0
    if shape.periods and shape.periods != total - washouts:
        needs = "has" if kind in ("custom", "dog_leg") else "needs at least"
        raise fault(
            f"this design {needs} {counted(total - washouts, 'period')}",
            stated["periods"].span,
            f"{shape.periods} given",
            "count the baseline and transition periods too, or remove `periods`",
        )
    if not separates_effect_from_time(tuple(sequence.cells for sequence in sequences)):
        raise _confounded(section.span)
    if names and washouts:
        remaining = iter(names)
        names = tuple("washout" if cell is None else next(remaining) for cell in sequences[0].cells)
    return Design(
        type=kind,
        count=value.get(count_key(kind)) or 0,
        count_key=count_key(kind),
        ratio=shape.ratio,
        period_names=names,
        period_length=value.get("period_length", 0.0),
        baseline_periods=shape.baseline,
        transition_periods=shape.transition,
        strata=value.get("strata", ()),
        sequences=sequences,
    )


@lru_cache(maxsize=256)
def _named(kind: str, shape: Shape) -> tuple[Sequence, ...]:
    return PATTERNS[kind](shape)


def _custom(stated: Mapping[str, Assumption], span: Span) -> tuple[Sequence, ...]:
    rows: list[tuple[Sequence, Span | None]] = [(a.value, a.span) for a in stated.values() if a.key.name == "sequence"]
    if "pattern" in stated:
        rows = [(row, stated["pattern"].span) for row in stated["pattern"].value]
    if len(rows) > limits.SEQUENCES:
        raise _too_many("sequences", limits.SEQUENCES, span)
    first = rows[0][0]
    for row, place in rows:
        if len(row.cells) != len(first.cells):
            message = f"`{row.name}` has {counted(len(row.cells), 'period')}, but `{first.name}` has {len(first.cells)}"
            raise fault(message, place, hint="write `.` for a period that is not observed")
        if set(row.cells) == {None}:
            raise fault(f"`{row.name}` is never observed", place, hint="remove the sequence")
    return tuple(row for row, _ in rows)


def compared(design: Design, compare: Assumption | None, as_change: bool) -> tuple[Cells, ...]:
    """With `as_change`, the first of the two periods is the reference for the second, whatever is given in it."""
    rows = tuple(sequence.cells for sequence in design.sequences)
    if compare is None:
        return rows
    names = [fold(name) for name in design.period_names]
    if len(compare.value) != 2:
        raise fault("compare takes two periods", compare.span, hint="write `compare: before, after`")
    for name in compare.value:
        if fold(name) not in names:
            hint = suggest(name, design.period_names) or "name the design's periods: `periods: before, after`"
            raise fault(f"the design has no period `{name}`", compare.span, hint=hint)
    first, second = sorted(names.index(fold(name)) for name in compare.value)
    if any(all(row[period] is None for row in rows) for period in (first, second)):
        raise fault("one of these periods is not observed", compare.span, hint="compare two observed periods")
    reference = first if as_change and design.type in TWO_ARMS else None
    rows = tuple(
        tuple(
            0.0 if period == reference else cell if period in (first, second) else None
            for period, cell in enumerate(row)
        )
        for row in rows
    )
    if not separates_effect_from_time(rows):
        raise _confounded(compare.span)
    return rows


def _too_many(what: str, limit: int, span: Span) -> Exception:
    return fault(f"this design has more than {limit} {what}, which is the limit", span)


def _confounded(span: Span | None) -> Exception:
    return fault(
        "the effect cannot be told from time: in each period, all that are observed are under one condition",
        span,
        hint="at least one period must hold both control and intervention",
    )

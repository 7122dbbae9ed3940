"""Each named design as one function that returns its pattern."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from .display import number
from .model import Design, Sequence

Cells = tuple[float | None, ...]


@dataclass(frozen=True)
class Shape:
    """The keys that shape a named design. `periods` and `steps` are 0 when they are not stated."""

    periods: int
    baseline: int
    transition: int
    steps: int
    ratio: float


def _switch(before: int, transition: int, periods: int, level: float = 1.0) -> Cells:
    return (0.0,) * before + (None,) * transition + (level,) * (periods - before - transition)


def _two_arms(shape: Shape) -> tuple[Sequence, ...]:
    periods = max(shape.periods, shape.baseline + shape.transition + 1)
    return (
        Sequence("control", _switch(shape.baseline, shape.transition, periods, 0.0)),
        Sequence("intervention", _switch(shape.baseline, shape.transition, periods), weight=shape.ratio),
    )


def _stepped_wedge(shape: Shape) -> tuple[Sequence, ...]:
    steps = shape.steps or max(2, shape.periods - shape.baseline - shape.transition)
    periods = max(shape.periods, shape.baseline + shape.transition + steps)
    return _numbered(*(_switch(shape.baseline + step, shape.transition, periods) for step in range(steps)))


def _crossover(shape: Shape) -> tuple[Sequence, ...]:
    """`periods` counts the observed periods; a washout stands between each two."""

    def row(first: int) -> Cells:
        gap = (None,) * shape.transition
        cells = (cell for period in range(max(shape.periods, 2)) for cell in (*gap, float((first + period) % 2)))
        return tuple(cells)[shape.transition :]

    return _numbered(row(0), row(1))


def _dog_leg(shape: Shape) -> tuple[Sequence, ...]:
    return _numbered((1.0, None), (0.0, 1.0), (None, 0.0))


def _numbered(*rows: Cells) -> tuple[Sequence, ...]:
    return tuple(Sequence(str(index), cells) for index, cells in enumerate(rows, 1))


PATTERNS: dict[str, Callable[[Shape], tuple[Sequence, ...]]] = {
    "individual": _two_arms,
    "parallel": _two_arms,
    "matched_pairs": _two_arms,
    "stepped_wedge": _stepped_wedge,
    "crossover": _crossover,
    "dog_leg": _dog_leg,
}
TWO_ARMS = tuple(name for name, pattern in PATTERNS.items() if pattern is _two_arms)
COUNT_KEYS = {"individual": "participants_per_arm", "parallel": "clusters_per_arm", "matched_pairs": "pairs"}


def cells_text(cells: Cells) -> str:
    return " ".join("–" if cell is None else number(cell) for cell in cells)


def count_key(design_type: str) -> str:
    return COUNT_KEYS.get(design_type, "clusters_per_sequence")


def exact_counts(design: Design) -> tuple[float, ...]:
    return tuple(row.clusters or design.count * row.weight for row in design.sequences)


def whole_counts(design: Design) -> tuple[int, ...]:
    """Units in each sequence, with an arm that the ratio makes fractional rounded up."""
    return tuple(math.ceil(count - 1e-6) for count in exact_counts(design))


@lru_cache(maxsize=256)
def observed_periods(rows: tuple[Cells, ...]) -> tuple[int, ...]:
    return tuple(period for period, column in enumerate(zip(*rows, strict=True)) if set(column) != {None})


def separates_effect_from_time(rows: tuple[Cells, ...]) -> bool:
    """With a fixed effect for each period, some period must hold two different conditions."""
    return any(len(set(column) - {None}) > 1 for column in zip(*rows, strict=True))

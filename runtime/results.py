"""What a run yields. Reports read these and compute nothing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from trialspec.dsl.diagnostics import Diagnostic
from trialspec.dsl.model import Plan, Trial

if TYPE_CHECKING:
    from .simulation.check import Simulation
    from .working import Working


@dataclass(frozen=True, slots=True)
class Moments:
    """`mean` is None when a continuous outcome's control mean is not stated."""

    mean: float | None
    sd: float


@dataclass(frozen=True, slots=True)
class CompositeShares:
    scored_share: float
    due_shares: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Row:
    """One outcome in one setting. With an unreachable target the figures are None and `unreachable` says why.

    `plan` has the solution in place of the `?`. `cell` is the row's index on each axis of the grid.
    """

    scenario: str
    vary: Mapping[str, Any]
    outcome: str
    solved_for: str
    plan: Plan = field(repr=False, metadata={"json": False})
    cell: tuple[int, ...] = field(default=(), metadata={"json": False})
    solution: float | None = None
    unrounded: float | None = None
    power: float | None = None
    standard_error: float | None = None
    design_effect: float | None = None
    clusters_total: int | None = None
    participants_total: int | None = None
    control: Moments | None = None
    intervention: Moments | None = None
    difference: float | None = None
    df: float | None = None
    t_power: float | None = None
    composite: CompositeShares | None = None
    unreachable: str | None = None
    working: Working | None = field(default=None, repr=False, metadata={"json": False})


@dataclass(frozen=True)
class Swing:
    """The primary result with one value at each end of its range, and all else as stated."""

    path: str
    words: str = field(metadata={"json": False})
    ends: tuple[str, str]
    results: tuple[Row, Row]


@dataclass(frozen=True)
class Results:
    """`rows[0]` is the primary outcome of the spec as written. `swings` come widest first.

    `curve` is power at several values of `curve_key`.
    """

    trial: Trial = field(repr=False)
    rows: tuple[Row, ...]
    swings: tuple[Swing, ...]
    warnings: tuple[Diagnostic, ...]
    curve: tuple[tuple[float, float], ...] = field(repr=False)
    curve_key: str
    simulation: Simulation | None = None

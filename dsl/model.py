"""The frozen model: all that the runtime needs, and for each value its source and its place."""

from __future__ import annotations

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .conditions import Cases, Condition
from .diagnostics import Diagnostic, Span
from .display import capital, spaced
from .keys import Key


@dataclass(frozen=True)
class Source:
    citation: str


@dataclass(frozen=True, slots=True)
class Assumption:
    """One resolved value.

    `value` is None for `?`. `name` is the key's name, or a member's or sequence's own. `sources` holds None where
    a part is assumed. `origins` are the named values it drew on, and `ranged` the paths whose ranges move it.
    """

    owner: str
    name: str
    key: Key
    value: Any
    text: str
    span: Span | None = None
    sources: tuple[Source | None, ...] = ()
    ends: tuple[str, str] | None = None
    origins: tuple[str, ...] = ()
    ranged: tuple[str, ...] = ()
    percent: bool = False

    @property
    def path(self) -> str:
        return f"{self.owner}.{self.name}" if self.name else self.owner

    @property
    def is_default(self) -> bool:
        return self.span is None

    @property
    def citations(self) -> list[str]:
        return [source.citation for source in self.sources if source]


@dataclass(frozen=True, eq=False)
class Section:
    """A block with its values resolved. `garbled` holds keys whose entries were at fault."""

    kind: str
    name: str
    span: Span
    stated: Mapping[str, Assumption]
    garbled: frozenset[str] = frozenset()

    @property
    def label(self) -> str:
        return str(self.stated["label"].value) if "label" in self.stated else ""

    @property
    def title(self) -> str:
        """Its label, or else its name in words."""
        return self.label or spaced(self.name)

    @property
    def heading(self) -> str:
        """As `title`, with a capital on a name."""
        return self.label or capital(spaced(self.name))


@dataclass(frozen=True)
class Member:
    name: str
    condition: Condition
    presence: float
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True)
class Household:
    """Members come after those they refer to."""

    name: str
    label: str
    share: float
    members: tuple[Member, ...]


@dataclass(frozen=True)
class Roster:
    """Columns with one value a person, except `weights`, with one a household. Compared by `digest`."""

    digest: str
    household: array[int] = field(compare=False, repr=False)
    age: array[float] = field(compare=False, repr=False)
    male: bytes = field(compare=False, repr=False)
    weights: array[float] = field(compare=False, repr=False)
    traits: Mapping[str, bytes] = field(compare=False, repr=False)


@dataclass(frozen=True)
class Trait:
    """`prevalence` is None when the roster holds the trait."""

    name: str
    prevalence: Cases | None
    shared: float


@dataclass(frozen=True)
class Population:
    """`ages` holds the share of people at each year of age, women first and then men."""

    ages: tuple[tuple[float, ...], tuple[float, ...]] | None
    types: tuple[Household, ...]
    roster: Roster | None
    households: int
    seed: int
    span: Span = field(compare=False, repr=False)

    def __hash__(self) -> int:
        """Caches look a population up often, and hashing every member's condition is slow."""
        return hash((self.households, self.seed, self.roster, *(kind.share for kind in self.types)))


@dataclass(frozen=True)
class Service:
    name: str
    label: str
    eligible: Condition
    uptake: Cases
    every: float
    catch_up: bool
    gap_closed: float | None
    span: Span = field(compare=False, repr=False)
    uptake_span: Span | None = field(compare=False)


@dataclass(frozen=True)
class Composite:
    """Traits come after those they refer to."""

    population: Population
    traits: tuple[Trait, ...]
    services: tuple[Service, ...]


# In the four classes below, durations are in years and rates are per year. A group of alternative keys gives
# two fields: the value, and the name of the key that stated it. A key that is wanted or does not apply holds 0.


@dataclass(frozen=True, slots=True)
class Outcome:
    name: str
    label: str
    type: str
    definition: str
    control: float | None
    sd: float
    sd_intervention: float
    units: str
    effect: float
    effect_key: str
    justification: str
    better: str
    effect_sd: float
    reliability: float
    follow_up: float
    compare: tuple[str, ...]
    window: float
    grace: float
    adherence_split: float
    composite: Composite | None


@dataclass(frozen=True, slots=True)
class Sequence:
    """A row of the design. It has `clusters` if that is stated, and otherwise `weight` times the design's count."""

    name: str
    cells: tuple[float | None, ...]
    clusters: int | None = None
    weight: float = 1.0


@dataclass(frozen=True, slots=True)
class Design:
    type: str
    count: float
    count_key: str
    ratio: float
    period_names: tuple[str, ...]
    period_length: float
    baseline_periods: int
    transition_periods: int
    strata: tuple[str, ...]
    sequences: tuple[Sequence, ...]


@dataclass(frozen=True, slots=True)
class Clustering:
    """`variation_key` is empty when there are no clusters, and `iac` None when nobody is measured twice."""

    size: float
    size_cv: float
    sizes: tuple[float, ...]
    variation: float
    variation_key: str
    persistence: float
    persistence_key: str
    decay: str
    iac: float | None
    churn: float
    matching: float
    subclusters: float | None
    outer_icc: float


@dataclass(frozen=True, slots=True)
class Analysis:
    alpha: float
    sides: int
    power: float
    method: str
    df: float
    variance: str
    continuity: bool
    hypothesis: str
    margin: float
    baseline: str
    r2_individual: float
    r2_cluster: float
    attrition: float
    cluster_attrition: float
    losses: str
    unequal_sizes: str
    sites: str
    multiplicity: str
    simulations: int
    seed: int


@dataclass(frozen=True, slots=True)
class Plan:
    """One outcome with the settings that hold for it.

    `compared` is the design's pattern with the periods that do not enter this comparison left unobserved.
    `stated` has the assumptions behind it by key, and `unknown` the one that holds `?`, unless that is power.
    """

    outcome: Outcome
    design: Design
    clustering: Clustering
    analysis: Analysis
    compared: tuple[tuple[float | None, ...], ...]
    unknown: Assumption | None = field(compare=False)
    stated: Mapping[str, Assumption] = field(compare=False, repr=False)
    span: Span = field(compare=False, repr=False)

    def place(self, *keys: str) -> Span:
        """Where the first of these keys is stated, or else where the outcome is."""
        return next(filter(None, (self.stated[key].span for key in keys if key in self.stated)), self.span)


@dataclass(frozen=True, eq=False)
class Study:
    """One complete set of assumptions. The first plan is the primary outcome's."""

    plans: tuple[Plan, ...]
    sections: Mapping[str, Section]


@dataclass(frozen=True)
class Axis:
    """A `vary` line: its path as written, its name in prose, and each value with its wording."""

    path: str
    words: str
    values: tuple[Any, ...]
    texts: tuple[str, ...]
    span: Span


@dataclass(frozen=True)
class Range:
    """The study at each end of one value's range, or why there is none."""

    path: str
    words: str
    texts: tuple[str, str]
    ends: tuple[Study | str, Study | str]


@dataclass(frozen=True)
class Expectation:
    """`tolerance` is half a unit of the last digit written."""

    field: str
    operator: str
    value: float
    tolerance: float
    percent: bool
    span: Span


@dataclass(frozen=True)
class Scenario:
    """The spec as written, or a named variant. Each cell of the grid has an index on each axis."""

    name: str
    label: str
    study: Study
    axes: tuple[Axis, ...]
    grid: tuple[tuple[tuple[int, ...], Study], ...]
    expectations: tuple[Expectation, ...]


@dataclass(frozen=True)
class Trial:
    """A compiled spec. The first scenario is the spec as written."""

    name: str
    scenarios: tuple[Scenario, ...]
    ranges: tuple[Range, ...]
    warnings: tuple[Diagnostic, ...]

    @property
    def study(self) -> Study:
        return self.scenarios[0].study

    def without_sensitivity(self) -> Trial:
        return replace(self, scenarios=tuple(replace(s, axes=(), grid=()) for s in self.scenarios), ranges=())

"""The composite score's mean and variance, in closed form given who is due.

For a household with counts c by slot and N in all, the score has mean c·r / N and variance c·r(1 − r) / N².
Three weighted sums over households therefore give the moments at any uptakes r, with no further pass.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from trialspec.dsl import coverage
from trialspec.dsl.model import Composite, Outcome

from .arrays import Array
from .due import due

MOST_DUE = 4
_CHUNK = 20_000


@dataclass(frozen=True)
class Sums:
    """By batch: the sums of c/N, of its outer product, and of c/N². `by_kind` is weight by type and number due."""

    first: Array
    second: Array
    noise: Array
    by_kind: Array
    per_household: Array
    service: Array
    uptake: Array
    households: int
    household_size: float
    mismatch: float


@lru_cache(maxsize=128)
def _sums(composite: Composite, window: float) -> Sums:
    found = due(composite, window)
    people, slots = found.sample, len(found.uptake)
    size = len(people.weight) // people.batches
    first, noise = np.zeros((2, people.batches, slots))
    second, per_household = np.zeros((people.batches, slots, slots)), np.zeros(slots)
    for batch in range(people.batches):
        for start in range(batch * size, (batch + 1) * size, _CHUNK):
            part = slice(start, min(start + _CHUNK, (batch + 1) * size))
            counts, weight = found.counts[:, part].astype(float), people.weight[part]
            inverse = 1 / np.maximum(counts.sum(axis=0), 1)
            first[batch] += counts @ (weight * inverse)
            noise[batch] += counts @ (weight * inverse**2)
            per_household += counts @ weight / people.batches
            counts *= np.sqrt(weight) * inverse
            second[batch] += counts @ counts.T
    if not first.any():
        raise coverage.nobody_due(composite.population.span)
    kinds = max(1, len(composite.population.types))
    code = people.kind * (MOST_DUE + 1) + np.minimum(found.counts.sum(axis=0, dtype=np.intp), MOST_DUE)
    by_kind = np.bincount(code, people.weight, kinds * (MOST_DUE + 1)).reshape(kinds, -1) / people.batches
    household_size = float(people.weight[people.household].sum() / people.batches)
    counted = len(people.weight), household_size, people.mismatch
    return Sums(first, second, noise, by_kind, per_household, found.service, found.uptake, *counted)


class Score:
    """One composite outcome's moments at any effect. `without` leaves a batch out, for the jackknife."""

    def __init__(self, composite: Composite, window: float, split: float, without: int | None = None) -> None:
        blind = tuple(replace(service, gap_closed=None) for service in composite.services)
        self.sums = sums = _sums(replace(composite, services=blind), window)
        kept = np.arange(len(sums.first)) != without
        first, second, noise = (part[kept].mean(axis=0) for part in (sums.first, sums.second, sums.noise))
        self.scored = min(1.0, float(first.sum()))
        self.weights, self._second, self._noise = first / self.scored, second / self.scored, noise / self.scored
        self.control = sums.uptake + np.outer([1, -1], split * np.minimum(sums.uptake, 1 - sums.uptake))
        own = np.array([np.nan if s.gap_closed is None else s.gap_closed for s in composite.services])[sums.service]
        self._own, self._follows = np.nan_to_num(own), np.isnan(own)
        self._known: dict[float | None, tuple[float, float]] = {}

    def uptakes(self, gap_closed: float | None) -> Array:
        """By half of the households and by slot. None is the control arm."""
        if gap_closed is None:
            return self.control
        return np.asarray(self.control + (self._own + gap_closed * self._follows) * (1 - self.control))

    def moments(self, gap_closed: float | None) -> tuple[float, float]:
        if gap_closed not in self._known:
            uptake = self.uptakes(gap_closed)
            mean = float((uptake @ self.weights).mean())
            square = ((uptake @ self._second) * uptake).sum(axis=1) + (uptake * (1 - uptake)) @ self._noise
            self._known[gap_closed] = mean, max(0.0, float(square.mean()) - mean**2)
        return self._known[gap_closed]

    def lowest_gap(self) -> float:
        """The most negative effect that leaves every uptake at or above zero."""
        rates = self.control[:, self._follows]
        return -float(np.min(rates / np.maximum(1 - rates, 1e-12), initial=1e6))


class Scores:
    """Finds each outcome's score by identity first: comparing two populations takes longer than solving a cell."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, float, float], tuple[Composite, Score]] = {}

    def of(self, outcome: Outcome) -> Score | None:
        if outcome.composite is None:
            return None
        key = id(outcome.composite), outcome.window, outcome.adherence_split
        if key not in self._known:
            self._known[key] = outcome.composite, Score(outcome.composite, outcome.window, outcome.adherence_split)
        return self._known[key][1]

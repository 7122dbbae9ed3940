"""How each type of outcome is drawn.

A cell is a unit in one period. Its true mean is a smooth function of its exposure and of a standard normal `z`,
scaled by a `spread`. Each function keeps the stated mean whatever the spread.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, ndtr, ndtri, pdtrik, xlogy

from trialspec.dsl.model import Outcome

from ..arms import gap_closed
from ..arrays import Array
from ..due import due
from ..score import Score


@dataclass(frozen=True)
class Cells:
    """Arrays of one shape. `shift` is a cluster's own departure from the mean effect."""

    exposure: Array
    spread: Array
    z: Array
    shift: Array
    within_sd: Array


@dataclass(frozen=True)
class Visits:
    """Each measurement's cell, and its person if they are measured more than once (else −1)."""

    cell: Array
    person: Array
    link: float

    def records(self, rng: np.random.Generator) -> tuple[Array, int]:
        """With probability `link` a repeated measurement reuses its person's own random draws."""
        count = len(self.cell)
        if not self.link:
            return np.arange(count), count
        reused = (self.person >= 0) & (rng.random(count) < self.link)
        return np.where(reused, count + self.person, np.arange(count)), count + int(self.person.max(initial=0)) + 1


class Family(ABC):
    values_per_visit = 1.0
    slots = 0

    def __init__(self, control: float, difference: float) -> None:
        self.control, self.difference = control, difference

    def level(self, exposure: Array | float) -> Array:
        return np.asarray(self.control + exposure * self.difference)

    @abstractmethod
    def variance(self, exposure: float, icc: float) -> float:
        """A participant's total variance."""

    @abstractmethod
    def mean(self, cells: Cells) -> Array: ...

    @abstractmethod
    def draw(self, rng: np.random.Generator, cells: Cells, visits: Visits) -> Array: ...

    def summarise(self, rng: np.random.Generator, cells: Cells, count: Array) -> tuple[Array, Array] | None:
        """Each cell's total and sum of squares about its mean, where they can be drawn without the people."""
        return None


class Normal(Family):
    def __init__(self, outcome: Outcome, difference: float) -> None:
        super().__init__(outcome.control or 0.0, difference)
        self._variances = np.square([outcome.sd, outcome.sd_intervention or outcome.sd]) / outcome.reliability

    def variance(self, exposure: float, icc: float) -> float:
        return float(np.interp(exposure, (0, 1), self._variances))

    def mean(self, cells: Cells) -> Array:
        return np.asarray(self.level(cells.exposure) + cells.shift + cells.spread * cells.z)

    def draw(self, rng: np.random.Generator, cells: Cells, visits: Visits) -> Array:
        """Here `link` is the correlation itself."""
        noise = rng.standard_normal(len(visits.cell))
        if visits.link:
            own = rng.standard_normal(int(visits.person.max(initial=0)) + 1)[visits.person]
            noise = np.where(visits.person >= 0, np.sqrt(visits.link) * own + np.sqrt(1 - visits.link) * noise, noise)
        return np.asarray(self.mean(cells).ravel()[visits.cell] + cells.within_sd.ravel()[visits.cell] * noise)

    def summarise(self, rng: np.random.Generator, cells: Cells, count: Array) -> tuple[Array, Array]:
        total = count * self.mean(cells) + np.sqrt(count) * cells.within_sd * rng.standard_normal(count.shape)
        return total, cells.within_sd**2 * 2 * rng.standard_gamma(np.maximum(count - 1, 0) / 2)


def _probit(share: Array, spread: Array, z: Array) -> Array:
    return np.asarray(ndtr(ndtri(np.clip(share, 0, 1)) * np.sqrt(1 + spread**2) + spread * z))


class Binary(Family):
    def variance(self, exposure: float, icc: float) -> float:
        return float(self.level(exposure) * (1 - self.level(exposure)))

    def mean(self, cells: Cells) -> Array:
        return _probit(self.level(cells.exposure) + cells.shift, cells.spread, cells.z)

    def draw(self, rng: np.random.Generator, cells: Cells, visits: Visits) -> Array:
        record, count = visits.records(rng)
        return np.asarray(rng.random(count)[record] < self.mean(cells).ravel()[visits.cell], dtype=float)

    def summarise(self, rng: np.random.Generator, cells: Cells, count: Array) -> tuple[Array, Array]:
        events = rng.binomial(count, self.mean(cells))
        return events, events * (1 - events / np.maximum(count, 1))


class Poisson(Family):
    """Events in each participant's follow-up, divided by it. Clusters' rates are lognormal."""

    def __init__(self, outcome: Outcome, difference: float) -> None:
        super().__init__(outcome.control or 0.0, difference)
        self._time = outcome.follow_up

    def variance(self, exposure: float, icc: float) -> float:
        return float(self.level(exposure)) / self._time / (1 - icc)

    def mean(self, cells: Cells) -> Array:
        rate = np.maximum(self.level(cells.exposure) + cells.shift, 0)
        return np.asarray(rate * np.exp(cells.spread * cells.z - cells.spread**2 / 2))

    def draw(self, rng: np.random.Generator, cells: Cells, visits: Visits) -> Array:
        expected = self.mean(cells).ravel() * self._time
        if not visits.link:
            return np.asarray(rng.poisson(expected[visits.cell]) / self._time)
        record, count = visits.records(rng)
        left = rng.random(count)[record]
        if expected.max() > 200:
            return np.asarray(np.ceil(np.nan_to_num(pdtrik(left, expected[visits.cell]))) / self._time)
        events, going = np.zeros(len(left)), np.arange(len(left))
        for so_far in range(400):
            left[going] -= np.exp(xlogy(so_far, expected) - expected - gammaln(so_far + 1))[visits.cell[going]]
            going = going[left[going] > 1e-12]
            if not len(going):
                break
            events[going] += 1
        return events / self._time


class Households(Family):
    """Households with a service due, from the population, each with its uptake of each service drawn."""

    def __init__(self, outcome: Outcome, score: Score, difference: float | None) -> None:
        """With a `difference`, that takes the place of the stated effect."""
        assert outcome.composite is not None
        self._before, self._weights = score.uptakes(None), score.weights
        control = float((self._before @ self._weights).mean())
        self._per_shift = (1 - self._before) / (1 - control)
        self._gain = score.uptakes(gap_closed(outcome, score)) - self._before
        if difference is not None:
            self._gain = difference * self._per_shift
        super().__init__(control, float((self._gain @ self._weights).mean()))
        found = due(outcome.composite, outcome.window)
        self._due = found.counts.sum(axis=0, dtype=np.intp)
        self._first = self._due.cumsum() - self._due
        household, slot = np.nonzero(found.counts.T)
        self._slots = np.repeat(slot, found.counts.T[household, slot])
        ladder = (found.sample.weight * (self._due > 0)).cumsum()
        places = 4 * max(len(ladder), 100_000)
        self._pool = np.searchsorted(ladder, (np.arange(places) + 0.5) / places * ladder[-1])
        self.slots = len(self._weights)
        self.values_per_visit = 1 + float(self._due[self._pool].mean())

    def _uptakes(self, cells: Cells) -> Array:
        exposure, shift, spread, z = (a.reshape(-1, 1, 1) for a in (cells.exposure, cells.shift, cells.spread, cells.z))
        return _probit(self._before + exposure * self._gain + shift * self._per_shift, spread, z)

    def variance(self, exposure: float, icc: float) -> float:
        uptake = np.clip(self._before + exposure * self._gain, 0, 1)[:, self._slots]
        owner = np.repeat(np.arange(len(self._due)), self._due)
        due_in_pool = self._due[self._pool]
        means, noises = (
            np.array([np.bincount(owner, half, len(self._due))[self._pool] for half in values])
            for values in (uptake, uptake * (1 - uptake))
        )
        return float((means / due_in_pool).var() + (noises / due_in_pool**2).mean())

    def mean(self, cells: Cells) -> Array:
        return np.asarray((self._uptakes(cells) @ self._weights).mean(axis=1).reshape(cells.z.shape))

    def draw(self, rng: np.random.Generator, cells: Cells, visits: Visits) -> Array:
        record, count = visits.records(rng)
        pick = rng.integers(2 * len(self._pool), size=count)
        household = self._pool[pick >> 1]
        due_by_record = self._due[household]
        chances = rng.random(int(due_by_record.sum()), dtype=np.float32)
        owed = due_by_record[record]
        start = owed.cumsum() - owed
        position = np.arange(int(owed.sum()))
        if visits.link:
            chances = chances[position + np.repeat((due_by_record.cumsum() - due_by_record)[record] - start, owed)]
        slot = self._slots[position + np.repeat(self._first[household[record]] - start, owed)]
        row = (2 * visits.cell + (pick[record] & 1)) * len(self._weights)
        received = chances < self._uptakes(cells).ravel()[np.repeat(row, owed) + slot]
        return np.asarray(np.add.reduceat(received, start, dtype=float) / owed) if len(owed) else np.zeros(0)

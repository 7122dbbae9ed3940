"""Who has each trait, and who is due each service."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from trialspec.dsl import coverage
from trialspec.dsl.conditions import SEXES, Age, All, Cases, Flag, Limit, describe, finer_than_years, holds
from trialspec.dsl.model import Composite, Service, Trait

from .arrays import Array, stream
from .people import Crowd, Sample
from .population import sample


@dataclass(frozen=True)
class Due:
    """A slot is one service at one uptake. `counts` has a row for each slot and a column for each household."""

    sample: Sample
    counts: Array
    service: Array
    uptake: Array


def due(composite: Composite, window: float) -> Due:
    people = sample(composite.population, _by_chance(composite, window))
    seed = composite.population.seed
    traits = dict(people.traits)
    crowd = Crowd(people.age, people.male, traits)
    for trait in composite.traits:
        if trait.prevalence is not None:
            traits[trait.name] = _has(trait, trait.prevalence, crowd, people, seed)
    slots: dict[tuple[int, float], Array] = {}
    for year in range(math.ceil(window - 1e-9)):
        now, younger = (Crowd(people.age + year - back, people.male, traits) for back in (0, 1))
        for index, service in enumerate(composite.services):
            chance = stream(seed, "service", service.name, year)
            for uptake, found in _due(service, now, younger, min(1.0, window - year), chance):
                counts = np.bincount(people.household[found], minlength=len(people.weight)).astype(np.uint16)
                slots[index, uptake] = slots.get((index, uptake), 0) + counts
    if not slots:
        raise coverage.nobody_due(composite.population.span)
    services, uptakes = (np.array(column) for column in zip(*slots, strict=True))
    return Due(people, np.stack(list(slots.values())), services, uptakes)


def _by_chance(composite: Composite, window: float) -> bool:
    cases = [case for trait in composite.traits for case in trait.prevalence or ()]
    conditions = [who for _, who in cases]
    conditions += [who for s in composite.services for who in (s.eligible, *(who for _, who in s.uptake))]
    return (
        any(0 < share < 1 for share, _ in cases)
        or any(service.every > 1 for service in composite.services)
        or abs(window - round(window)) > 1e-9
        or any(map(finer_than_years, conditions))
    )


def _matches(cases: Cases, crowd: Crowd, among: Array) -> Iterator[tuple[float, Array]]:
    """Each case's value with those it is the first to match. `among` is left holding the unmatched."""
    for value, who in cases:
        matched = among & holds(who, crowd)
        among ^= matched
        yield value, matched


def _has(trait: Trait, prevalence: Cases, crowd: Crowd, people: Sample, seed: int) -> Array:
    rng = stream(seed, "trait", trait.name)
    draw = people.balanced_draws(rng)
    if trait.shared:
        is_shared = rng.random(len(people.weight), dtype=np.float32) < trait.shared
        draw = np.where(is_shared[people.household], draw[people.first_member][people.household], draw)
    found = np.zeros(len(draw), dtype=bool)
    for share, matched in _matches(prevalence, crowd, crowd.everyone.copy()):
        found |= matched & (draw < share)
    return found


def _due(
    service: Service, now: Crowd, younger: Crowd, part_of_year: float, rng: np.random.Generator
) -> Iterator[tuple[float, Array]]:
    """For each uptake, the people due in this year."""
    eligible = holds(service.eligible, now).copy()
    certain = service.every == 1 and part_of_year > 1 - 1e-9
    if not certain:
        draw = rng.random(len(eligible), dtype=np.float32)
        waiting = holds(service.eligible, younger) & (younger.age >= 0)
    for uptake, matched in _matches(service.uptake, now, eligible):
        if not certain:
            turn = 1 / service.every + (1 - 1 / service.every) * (1 - uptake) * service.catch_up
            matched &= (draw < turn * part_of_year) | (~waiting & (draw < part_of_year))
        if len(found := np.flatnonzero(matched)):
            yield uptake, found
    if eligible.any():
        first = int(eligible.argmax())
        age = Limit(int(now.age[first]))
        raise coverage.no_uptake(service, "some " + describe(All((Flag(SEXES[int(now.male[first])]), Age(age, age)))))

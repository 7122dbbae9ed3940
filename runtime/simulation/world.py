"""The truth that trials are drawn from: true means with the stated variances and correlations, and people in them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from trialspec.dsl.diagnostics import fault
from trialspec.dsl.display import number

from ..arrays import Array, stream
from ..precision import cac_of, change_contrast, icc_of
from ..roots import NoRoot, rising_root
from .families import Cells, Family, Normal, Visits
from .layout import Attendance, Layout

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(80)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()
_TERMS = 16
_PILOT_VISITS = 400_000


@dataclass(frozen=True)
class People:
    """Every measurement of some trials. `offset` is the part of the outcome that a covariate explains."""

    cell: Array
    person: Array
    outcome: Array
    offset: Array
    true_means: Array


class World:
    """`attenuation` is what unreliability leaves of the effect on an outcome whose variance cannot be inflated."""

    def __init__(self, layout: Layout, family: Family, seed: int) -> None:
        plan, clustering = layout.plan, layout.plan.clustering
        self.layout, self.family = layout, family
        self.attenuation = 1.0 if isinstance(family, Normal) else math.sqrt(plan.outcome.reliability)
        self._exposure = 0.5 + (layout.exposure - 0.5) * self.attenuation
        levels, level_of = np.unique(self._exposure, return_inverse=True)
        icc = icc_of(plan)
        totals = np.array([family.variance(level, icc) for level in levels])
        between = icc * totals
        if clustering.variation_key == "between_cv":
            between = (clustering.variation * family.level(levels)) ** 2
        elif clustering.variation_key == "pair_variance":
            between = np.full(len(levels), self._from_pair_variance(float(totals.mean())))
        spreads = [
            self._spread(x, part * (1 - plan.analysis.r2_cluster)) for x, part in zip(levels, between, strict=True)
        ]
        self._spreads = np.array(spreads)[level_of].reshape(self._exposure.shape)
        within = totals if plan.outcome.type == "rate" and not icc else np.maximum(totals - between, 0)
        self._within_sd = np.sqrt(within)[level_of].reshape(self._exposure.shape)
        lags = np.abs(layout.periods[:, None] - layout.periods)
        in_time = cac_of(plan) ** (lags if clustering.decay == "exponential" else lags > 0)
        in_cluster = 1.0 if layout.alone or not clustering.subclusters or not icc else clustering.outer_icc / icc
        latent = self._latent_scale(levels[0], spreads[0])
        values, vectors = np.linalg.eigh(np.interp(in_time, *latent))
        self._in_time = vectors * np.sqrt(np.maximum(values, 0))
        self._in_pair, self._in_cluster = np.interp([clustering.matching, in_cluster], *latent)
        self._link = self._link_for(clustering.iac or 0.0, seed) if layout.is_cohort else 0.0

    def _curve(self, exposure: float, spread: float) -> Array:
        flat = np.ones_like(_NODES)
        return self.family.mean(Cells(exposure * flat, spread * flat, _NODES, 0 * flat, 0 * flat))

    def _spread(self, exposure: float, between: float) -> float:
        """The spread at which the true means have this variance on the natural scale."""
        if isinstance(self.family, Normal) or between < 1e-18:
            return math.sqrt(between)
        mean = self.family.level(exposure)
        try:
            return rising_root(lambda s: float((self._curve(exposure, s) - mean) ** 2 @ _WEIGHTS) - between, 0.1, 4.0)
        except NoRoot:
            where = self.layout.plan.place(self.layout.plan.clustering.variation_key)
            raise fault(
                "clusters cannot vary this much at this mean, so the trial cannot be simulated", where
            ) from None

    def _latent_scale(self, exposure: float, spread: float) -> tuple[Array, Array]:
        """Correlations of true means beside the correlations of z that give them (Mehler's expansion)."""
        latent = np.linspace(0, 1, 401)
        if spread < 1e-6 or isinstance(self.family, Normal):
            return latent, latent
        hermite = np.polynomial.hermite_e.hermevander(_NODES, _TERMS)[:, 1:]
        terms = ((self._curve(exposure, spread) * _WEIGHTS) @ hermite) ** 2 / np.arange(1, _TERMS + 1).cumprod()
        return latent[:, None] ** np.arange(1, _TERMS + 1) @ terms / terms.sum(), latent

    def _from_pair_variance(self, total: float) -> float:
        """The variance of independent cell means that, with sampling error, gives the stated pair variance."""
        plan = self.layout.plan
        size = plan.clustering.size
        stated = plan.clustering.variation / (plan.outcome.reliability if isinstance(self.family, Normal) else 1)
        cell = stated / 2 / sum(weight**2 for weight in change_contrast(plan))
        if cell < total / size or size <= 1:
            message = "`pair_variance` is less than sampling error alone would give, so the trial cannot be simulated"
            raise fault(message, plan.place("pair_variance"), hint="check it against the cluster size")
        return (cell - total / size) / (1 if plan.outcome.type == "rate" else 1 - 1 / size)

    def _link_for(self, iac: float, seed: int) -> float:
        """Reused draws agree less than perfectly when a cell's mean moves; a pilot measures by how much."""
        if isinstance(self.family, Normal) or not iac:
            return iac
        rng, self._link = stream(seed, "pilot"), 1.0
        trials = math.ceil(_PILOT_VISITS / max(self.layout.visits, self.layout.exposure.size))
        people = self.people(rng, self.layout.attendance(rng, trials), trials)
        followed = people.person >= 0
        error = (people.outcome - people.true_means.ravel()[people.cell])[followed]
        if not error.any():
            return 0.0
        times, sums = np.bincount(people.person[followed]), np.bincount(people.person[followed], error)
        most = ((sums**2).sum() - error @ error) / max(1, (times * (times - 1)).sum()) / (error**2).mean()
        if iac > most + 0.01:
            message = (
                f"this outcome cannot have an autocorrelation above about {number(most, 2)}, so it cannot be simulated"
            )
            raise fault(message, self.layout.plan.place("iac"), hint="lower `iac`")
        return math.sqrt(min(1.0, iac / most))

    def cells(self, rng: np.random.Generator, trials: int) -> Cells:
        shape = clusters, units, periods = self._exposure.shape

        def normal(*size: int) -> Array:
            return np.asarray(
                (rng.standard_normal((trials * math.prod(size), periods)) @ self._in_time.T).reshape(
                    trials, *size, periods
                )
            )

        def mix(shared: Array, own: Array, correlation: float) -> Array:
            return np.asarray(math.sqrt(correlation) * shared + math.sqrt(1 - correlation) * own)

        z = normal(clusters, 1)
        if self._in_pair:
            z = mix(np.tile(normal(clusters // 2, 1), (1, 2, 1, 1)), z, self._in_pair)
        if self._in_cluster < 1:
            z = mix(z, normal(clusters, units), self._in_cluster)
        shift: Array = np.zeros(())
        if effect_sd := self.layout.plan.outcome.effect_sd * self.attenuation:
            shift = effect_sd * rng.standard_normal((trials, clusters, 1, 1)) * self.layout.exposure
        parts = self._exposure, self._spreads, z, shift, self._within_sd
        return Cells(*(np.broadcast_to(part, (trials, *shape)) for part in parts))

    def people(self, rng: np.random.Generator, attendance: Attendance, trials: int) -> People:
        cells = self.cells(rng, trials)
        shape, periods = cells.z.shape, cells.z.shape[-1]
        cell = np.repeat(np.arange(cells.z.size), np.broadcast_to(attendance.fresh, shape).ravel())
        person = np.full(len(cell), -1)
        if self.layout.is_cohort:
            unit = np.repeat(np.arange(cells.z.size // periods), np.broadcast_to(attendance.core, shape[:-1]).ravel())
            seen = self.layout.observed.reshape(-1, periods)
            followed, period = np.nonzero(seen[unit % len(seen)])
            cell, person = np.concatenate([cell, unit[followed] * periods + period]), np.concatenate([person, followed])
        visits = Visits(cell, person, self._link)
        outcome, means, offset = self.family.draw(rng, cells, visits), self.family.mean(cells), np.zeros(())
        if explained := self.layout.plan.analysis.r2_individual:
            # A covariate with this R², whose slope is taken as known. Its own noise follows people as the outcome does.
            silent = replace(cells, exposure=0 * cells.z, spread=0 * cells.z, shift=0 * cells.z)
            normal = Normal(replace(self.layout.plan.outcome, control=0.0), 0.0)
            noise = normal.draw(rng, silent, replace(visits, link=self.layout.plan.clustering.iac or 0.0))
            offset = explained * (outcome - means.ravel()[cell]) + math.sqrt(explained * (1 - explained)) * noise
        return People(cell, person, outcome, offset, means)

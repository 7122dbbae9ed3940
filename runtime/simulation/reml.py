"""Fits a linear mixed model to many trials at once, by REML with Fisher scoring.

The fixed effects are one for each period and one for exposure. Clusters with the same covariance matrix enter
through their sums of products, so a balanced trial costs one small inverse for each iteration.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from ..arrays import Array
from .summaries import Summaries

_ITERATIONS = 300
_CONVERGED = 1e-8
_LEAST_RESIDUAL = 1e-7


@dataclass(frozen=True)
class Model:
    """The random effects besides the residual, from: cluster, cluster_period, decay, person, effect.

    With `decay` the cluster effect's correlation falls by an estimated factor each period. A `contrast` over
    periods reduces each cluster to one value before fitting.
    """

    effects: tuple[str, ...]
    exposure: Array
    periods: Array
    contrast: Array | None = None


@dataclass(frozen=True)
class Fits:
    estimate: Array
    error: Array
    converged: Array
    components: dict[str, Array]


@dataclass(frozen=True)
class _Data:
    """By trial (or once for all) and group of clusters. `bases` has a covariance pattern for each parameter."""

    clusters: Array
    seen: Array
    bases: Array
    y: Array
    x: Array
    yy: Array
    xy: Array
    xx: Array
    squares: Array
    df: Array

    def take(self, chosen: Array) -> _Data:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: array[chosen] for name, array in arrays.items() if len(array) > 1})


def _outer(left: Array, right: Array) -> Array:
    return np.asarray(left[..., :, None] * right[..., None, :])


def _prepare(summaries: Summaries, model: Model, names: list[str]) -> tuple[_Data, Array]:
    count, core, mean = summaries.count, summaries.core, summaries.mean
    seen = count > 0
    centre = (mean * seen).sum(axis=(1, 2), keepdims=True) / np.maximum(seen.sum(axis=(1, 2), keepdims=True), 1)
    y, x = (mean - centre) * seen, model.exposure * seen
    squares = np.stack([stratum.squares for stratum in summaries.strata], axis=1)
    scale = np.sqrt((squares.sum(axis=1) + (count * y**2).sum(axis=(1, 2))) / np.maximum(count.sum(axis=(1, 2)), 1))
    unit = np.where(scale > 0, scale, 1)
    y = y / unit[:, None, None]
    members: list[Array] = []
    slopes = x
    if len(count) == 1:
        signature = np.column_stack([count[0], core[0], *([x[0]] if "effect" in names else [])])
        _, first, group = np.unique(signature, axis=0, return_index=True, return_inverse=True)
        members = [np.flatnonzero(group.ravel() == index) for index in range(len(first))]
        count, core, slopes = count[:, first], core[:, first], x[:, first]
    present, identity = count > 0, np.eye(count.shape[-1])
    inverse = present / np.maximum(count, 1)
    patterns: dict[str, Callable[[], Array]] = {
        "cluster": lambda: _outer(present, present) * 1.0,
        "cluster_period": lambda: present[..., None] * identity,
        "residual": lambda: inverse[..., None] * identity,
        "person": lambda: (
            inverse[..., None] * identity + core[..., None, None] * _outer(inverse, inverse) * (1 - identity)
        ),
        "effect": lambda: _outer(slopes, slopes),
    }
    bases = np.stack([patterns["cluster" if name == "decay" else name]() for name in names], axis=2)
    if (contrast := model.contrast) is not None:
        complete, present = (np.asarray(cells.all(axis=-1, keepdims=True)) for cells in (seen, present))
        y, x = (y @ contrast)[..., None] * complete, (x @ contrast)[..., None] * complete
        bases = (bases @ contrast @ contrast)[..., None, None] * present[..., None, None]

    def total(left: Array, right: Array | None = None) -> Array:
        if not members:
            return left if right is None else _outer(left, right)
        if right is None:
            return np.stack([left[:, index].sum(axis=1) for index in members], axis=1)
        return np.stack([left[:, index].swapaxes(1, 2) @ right[:, index] for index in members], axis=1)

    clusters = total(np.ones((1, y.shape[1], 1, 1)))
    df = np.stack([stratum.df for stratum in summaries.strata], axis=1)
    sums = total(y), total(x), total(y, y), total(x, y), total(x, x)
    return _Data(clusters, present, bases, *sums, squares / unit[:, None] ** 2, df), scale


def _score(data: _Data, theta: Array, loads: Array, lags: Array | None) -> tuple[Array, ...]:
    """−2 log restricted likelihood, its gradient and expected Hessian, the effect, and the effect's information."""
    trials, parameters = theta.shape
    bases, weights = data.bases, theta
    if lags is not None:
        # The first parameter is the cluster variance and the second its decay.
        bases = np.array(np.broadcast_to(bases, (trials, *bases.shape[1:])))
        decay = theta[:, 1, None, None, None]
        bases[:, :, 0] *= decay**lags
        bases[:, :, 1] *= theta[:, 0, None, None, None] * lags * decay ** np.maximum(lags - 1, 0)
        weights = theta * (np.arange(parameters) != 1)
    groups, size = bases.shape[1], bases.shape[-1]
    flat, identity = bases.reshape(len(bases), groups, parameters, -1), np.eye(size)
    covariance = (weights[:, None, None] @ flat).reshape(trials, groups, size, size) + ~data.seen[..., None] * identity
    precision = np.linalg.inv(covariance) * _outer(data.seen, data.seen)
    weighted = data.clusters * precision
    time = weighted.sum(axis=1)
    time += (np.einsum("tii->ti", time) == 0)[..., None] * identity
    time_inverse = np.linalg.inv(time)
    cross, response = ((precision * sums[..., None, :]).sum(axis=(1, 3)) for sums in (data.x, data.y))
    explained, plain = ((time_inverse * vector[:, None]).sum(axis=2) for vector in (cross, response))
    gross = (precision * data.xx).sum(axis=(1, 2, 3))
    information = gross - (cross * explained).sum(axis=1)
    information = np.where(information > 1e-10 * gross, information, np.inf)
    effect = ((precision * data.xy).sum(axis=(1, 2, 3)) - (explained * response).sum(axis=1)) / information
    slope, level, explained = effect[:, None, None], (plain - explained * effect[:, None])[:, None], explained[:, None]
    # Only symmetric matrices multiply these two, so half of each symmetric pair of terms can be doubled.
    left = data.y - slope * data.x
    scatter = data.yy + slope[..., None] * (slope[..., None] * data.xx - 2 * data.xy)
    scatter += _outer(data.clusters[..., 0] * level - 2 * left, level)
    leverage = data.xx + _outer(data.clusters[..., 0] * explained - 2 * data.x, explained)
    leverage = (leverage + leverage.swapaxes(2, 3)) / (2 * information[:, None, None, None])
    leverage += data.clusters * time_inverse[:, None]
    projected = weighted - precision @ leverage @ precision
    expected = theta @ loads.T
    deviance = (
        (data.clusters[..., 0, 0] * np.linalg.slogdet(covariance)[1]).sum(axis=1)
        + np.linalg.slogdet(time)[1]
        + np.log(np.where(np.isfinite(information), information, 1))
        + (precision * scatter).sum(axis=(1, 2, 3))
        + (data.df * np.log(expected) + data.squares / expected).sum(axis=1)
    )
    residual = (projected - precision @ scatter @ precision).reshape(trials, groups, -1, 1)
    gradient = (flat @ residual).sum(axis=(1, 3)) + (data.df / expected - data.squares / expected**2) @ loads
    one, two = (projected[:, :, None] @ bases, bases @ precision[:, :, None])
    one, two = (part.reshape(trials, groups, parameters, -1) for part in (one, two))
    hessian = (one @ two.swapaxes(2, 3)).sum(axis=1) + (loads.T * (data.df / expected**2)[:, None]) @ loads
    return deviance, gradient, (hessian + hessian.swapaxes(1, 2)) / 2, effect, information


def _step(theta: Array, gradient: Array, hessian: Array, low: Array, high: Array) -> Array:
    """A Newton step in the parameters that are not held at a bound."""
    size = np.sqrt(np.maximum(np.einsum("tii->ti", hessian), 1e-30))
    scaled, identity = hessian / _outer(size, size), np.eye(theta.shape[1])
    held = ((theta <= low) & (gradient > 0)) | ((theta >= high) & (gradient < 0)) | (size < 1e-12)
    for _ in range(len(identity)):
        system = scaled * _outer(~held, ~held) + identity * (held[..., None] + 1e-9)
        step = -np.linalg.solve(system, (gradient / size * ~held)[..., None])[..., 0] / size
        blocked = ((theta <= low) & (step < 0)) | ((theta >= high) & (step > 0))
        if not blocked.any():
            break
        held |= blocked
    return np.asarray(step)


def fit(summaries: Summaries, model: Model) -> Fits:
    names = [*model.effects, "residual"]
    data, scale = _prepare(summaries, model, names)
    trials, is_decay, is_residual = len(scale), np.equal(names, "decay"), np.equal(names, "residual")
    loads = np.array([is_residual + stratum.people * np.equal(names, "person") for stratum in summaries.strata], float)
    lags = np.abs(model.periods[:, None] - model.periods) if is_decay.any() else None
    low, high = _LEAST_RESIDUAL * is_residual, np.where(is_decay, 1, np.inf)
    starts = {"residual": 0.5 if "person" in names else 1.0, "person": 0.5, "decay": 0.5}
    best = np.tile([starts.get(name, 0.02) for name in names], (trials, 1))
    step, slope, lowest = np.zeros_like(best), np.zeros_like(best), np.full(trials, np.inf)
    estimate, information = np.zeros(trials), np.full(trials, np.inf)
    active, converged = np.arange(trials), np.zeros(trials, dtype=bool)
    for _ in range(_ITERATIONS):
        # A variance may fall to zero in one step, but the residual only by a factor.
        theta = np.clip(best[active] + step[active], np.maximum(low, is_residual * best[active] / 10), high)
        deviance, gradient, hessian, effect, found = _score(data, theta, loads, lags)
        # A step must deliver part of the fall that the slope promised, or scoring can swing to and fro.
        promised = np.minimum(0, (slope[active] * (theta - best[active])).sum(axis=1))
        better = deviance <= lowest[active] + 0.2 * promised + 1e-13 * np.abs(deviance)
        kept = active[better]
        best[kept], lowest[kept], slope[kept] = theta[better], deviance[better], gradient[better]
        estimate[kept], information[kept] = effect[better], found[better]
        step[active[~better]] /= 2
        step[kept] = _step(theta[better], gradient[better], hessian[better], low, high)
        gain = np.full(len(active), np.inf)
        gain[better] = -(gradient[better] * step[kept]).sum(axis=1)
        hopeless = ~np.isfinite(found) | (scale[active] == 0)
        converged[active] = (gain < _CONVERGED) & ~hopeless
        going = ~converged[active] & ~hopeless
        if not going.any():
            break
        if not going.all():
            active, data = active[going], data.take(going)
    components = {name: best[:, i] * (1 if name == "decay" else scale**2) for i, name in enumerate(names)}
    return Fits(estimate * scale, scale / np.sqrt(information), converged, components)

"""The ICC of a logistic model with a normal random intercept, by adaptive Gauss-Hermite quadrature."""

import math

import numpy as np
from scipy.special import expit, logsumexp

from ..arrays import Array
from ..proportions import LOGISTIC_VARIANCE
from .intervals import Figure, profiled
from .observations import Observations

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(25)
_LOG_WEIGHTS = np.log(_WEIGHTS / math.sqrt(2 * math.pi)) + _NODES**2 / 2
_HIGHEST = 0.99
_LARGEST_COEFFICIENT = 40


class FitFailed(Exception):
    pass


class Logistic:
    """The parameters are the fixed effects and then the SD of the random intercept. Rows that are alike are merged."""

    def __init__(self, data: Observations, group: Array) -> None:
        key = group
        for column in data.fixed.T[1:]:
            levels, level = np.unique(column, return_inverse=True)
            key = np.unique(key * len(levels) + level, return_inverse=True)[1]
        row = np.zeros(int(key.max()) + 1, dtype=np.intp)
        row[key] = np.arange(len(key))
        self._fixed, self._group = data.fixed[row], group[row]
        self._events, self._count = np.bincount(key, data.total), np.bincount(key, data.count)
        self._starts = np.flatnonzero(np.diff(self._group, prepend=-1))
        self._modes = np.zeros(len(self._starts))

    def _by_group(self, values: Array) -> Array:
        return np.add.reduceat(values, self._starts)

    def _posterior(self, parameters: Array) -> tuple[float, Array, Array, Array]:
        """The deviance; each group's nodes and their posterior weights; each row's log odds at those nodes."""
        offset, sd, modes = self._fixed @ parameters[:-1], parameters[-1], self._modes
        for attempt in range(100):
            chance = expit(offset + sd * modes[self._group])
            curvature = 1 + sd**2 * self._by_group(self._count * chance * (1 - chance))
            step = (sd * self._by_group(self._events - self._count * chance) - modes) / curvature
            reach = 1 / max(abs(sd), 1e-9) / (1 + attempt / 10)
            modes = modes + np.clip(step, -reach, reach)
            if np.abs(step).max() < 1e-6:
                break
        self._modes = modes
        nodes = modes[:, None] + _NODES / np.sqrt(curvature)[:, None]
        logit = offset[:, None] + sd * nodes[self._group]
        softplus = np.maximum(logit, 0) + np.log1p(np.exp(-np.abs(logit)))
        terms = self._by_group(self._events[:, None] * logit - self._count[:, None] * softplus)
        terms += _LOG_WEIGHTS - nodes**2 / 2 - np.log(curvature)[:, None] / 2
        totals = logsumexp(terms, axis=1)
        return -2 * float(totals.sum()), nodes, np.exp(terms - totals[:, None]), logit

    def _slopes(self, nodes: Array, weights: Array, logit: Array) -> tuple[Array, Array]:
        """The score, and the observed information by Louis's identity."""
        chance, fixed = expit(logit), self._fixed
        errors = self._events[:, None] - self._count[:, None] * chance
        scores = [self._by_group(errors * column[:, None]) for column in fixed.T]
        score = np.stack([*scores, scores[0] * nodes], axis=2)
        mean = (weights[..., None] * score).sum(axis=1)
        spread = ((score - mean[:, None]) * np.sqrt(weights)[..., None]).reshape(-1, score.shape[2])
        bend, at = self._count[:, None] * chance * (1 - chance) * weights[self._group], nodes[self._group]
        mixed = fixed.T @ (bend * at).sum(axis=1)
        complete = np.block([[(fixed.T * bend.sum(axis=1)) @ fixed, mixed[:, None]], [mixed, (bend * at**2).sum()]])
        return mean.sum(axis=0), complete - spread.T @ spread

    def fit(self, natural_icc: float) -> tuple[Array, Array]:
        """The parameters and their information, from a start suggested by the natural-scale ICC."""
        share = self._events.sum() / self._count.sum()
        parameters = np.zeros(self._fixed.shape[1] + 1)
        parameters[0] = math.log(share / (1 - share))
        parameters[-1] = min(2.0, max(0.1, math.sqrt(natural_icc / (share * (1 - share)))))
        deviance, *state = self._posterior(parameters)
        for _ in range(100):
            score, information = self._slopes(*state)
            values, vectors = np.linalg.eigh(information)
            step = vectors @ (vectors.T @ score / np.maximum(np.abs(values), 1e-10))
            if score @ step < 1e-9:
                break
            step /= max(1.0, float(np.abs(step).max()))
            while (tried := self._posterior(parameters + step))[0] > deviance + 1e-7 and np.abs(step).max() > 1e-9:
                step /= 2
            parameters, (deviance, *state) = parameters + step, tried
            if np.abs(parameters).max() > _LARGEST_COEFFICIENT:
                raise FitFailed
            if np.abs(step).max() < 1e-7:
                break
        else:
            raise FitFailed
        return parameters, information

    def figure(self, parameters: Array, information: Array) -> Figure:
        """The profile follows the fixed effects along their first-order path, which spares a refit at each point."""
        sd = parameters[-1]
        path = np.append(-np.linalg.lstsq(information[:-1, :-1], information[:-1, -1])[0], 1)

        def deviance(icc: float) -> float:
            other = math.copysign(math.sqrt(LOGISTIC_VARIANCE * icc / (1 - icc)), sd)
            return self._posterior(parameters + (other - sd) * path)[0]

        value = float(sd**2 / (sd**2 + LOGISTIC_VARIANCE))
        if value >= _HIGHEST:
            raise FitFailed
        return profiled(deviance, value if value > 1e-8 else 0.0, _HIGHEST)

"""Generalised least squares on cluster-period means, with a fixed effect for each period.

A cluster of size m has covariance B + (w / m) Q. One change of basis makes B and Q diagonal together, so each
set of observed periods costs one eigendecomposition, whatever the number of clusters and of their sizes.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from trialspec.dsl.patterns import Cells, observed_periods

from .arrays import Array

Sizes = tuple[tuple[float, float], ...]
"""Each distinct cluster size in a sequence, with its share of the sequence's clusters."""


class Covariance(NamedTuple):
    between: float
    within: float
    cluster_autocorrelation: float
    decays: bool
    individual_autocorrelation: float
    effect_variance: float

    def cluster_correlation(self, lags: Array) -> Array:
        return np.asarray(self.cluster_autocorrelation ** (lags if self.decays else lags > 0))


class _Block(NamedTuple):
    """Sequences that share a covariance matrix."""

    sequences: list[int]
    columns: Array
    lags: Array
    exposure: Array


@lru_cache(maxsize=64)
def _blocks(rows: tuple[Cells, ...], each_alone: bool) -> list[_Block]:
    groups: dict[tuple[object, ...], list[int]] = {}
    for index, row in enumerate(rows):
        groups.setdefault(row if each_alone else tuple(cell is None for cell in row), []).append(index)
    exposure, blocks = np.array(rows, dtype=float), []
    for members in groups.values():
        periods = np.flatnonzero(~np.isnan(exposure[members[0]]))
        columns = np.searchsorted(observed_periods(rows), periods)
        blocks.append(_Block(members, columns, np.abs(periods[:, None] - periods), exposure[members][:, periods]))
    return blocks


@lru_cache(maxsize=256)
def effect_variance(
    rows: tuple[Cells, ...], counts: tuple[float, ...], sizes: tuple[Sizes, ...], covariance: Covariance
) -> float:
    periods = len(observed_periods(rows))
    time, cross, effect = np.zeros((periods, periods)), np.zeros(periods), 0.0
    for block in _blocks(rows, covariance.effect_variance > 0):
        spread, basis = _diagonalise(block, covariance)
        by_sizes = {
            found: _information(found, spread, covariance.within) for found in {sizes[i] for i in block.sequences}
        }
        information = np.array([counts[i] * by_sizes[sizes[i]] for i in block.sequences])
        exposure = block.exposure @ basis
        time[block.columns[:, None], block.columns] += (basis * information.sum(axis=0)) @ basis.T
        cross[block.columns] += basis @ (information * exposure).sum(axis=0)
        effect += float((information * exposure * exposure).sum())
    remaining = effect - float(cross @ np.linalg.solve(time, cross))
    return 1 / remaining if remaining > 0 else math.inf


def _diagonalise(block: _Block, covariance: Covariance) -> tuple[Array, Array]:
    between = covariance.between * covariance.cluster_correlation(block.lags)
    if covariance.effect_variance:
        between = between + covariance.effect_variance * np.outer(block.exposure[0], block.exposure[0])
    same_people, periods = covariance.individual_autocorrelation, len(block.columns)
    if not same_people:
        spread, basis = np.linalg.eigh(between)
        return np.maximum(spread, 0), basis
    shrink = 1 - math.sqrt((1 - same_people) / (1 + (periods - 1) * same_people))
    whiten = (np.eye(periods) - shrink / periods) / math.sqrt(1 - same_people)
    spread, basis = np.linalg.eigh(whiten @ between @ whiten)
    return np.maximum(spread, 0), whiten @ basis


def _information(sizes: Sizes, spread: Array, within: float) -> Array:
    if len(sizes) == 1:
        return np.asarray(sizes[0][1] / (spread + within / sizes[0][0]))
    size, share = np.array(sizes).T
    return np.asarray(share @ (1 / (spread + within / size[:, None])))

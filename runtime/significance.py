"""One test: from standardised distances to power. Infinite degrees of freedom mean the normal distribution."""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy.special import gammainccinv, gammaincinv, nctdtr, ndtr, ndtri, stdtrit

from .arrays import Array

_AS_GOOD_AS_NORMAL = 1e9


@lru_cache(maxsize=1024)
def critical_value(tail: float, df: float) -> float:
    return -float(ndtri(tail) if df > _AS_GOOD_AS_NORMAL else stdtrit(df, tail))


def exceeds(shift: float, critical: float, df: float) -> float:
    """P(T > critical) for a t statistic of noncentrality `shift`."""
    if df > _AS_GOOD_AS_NORMAL:
        return 0.5 * math.erfc((critical - shift) / math.sqrt(2))
    if shift < -8.5:
        return 0.0
    below = float(nctdtr(df, shift, critical)) if shift < 1e4 else math.nan
    # SciPy gives NaN far into either tail.
    if math.isnan(below):
        return _over_estimated_sd(lambda sd: ndtr(shift - critical * sd), df, (shift + 9) / critical)
    return 1 - below


def both_exceed(shifts: tuple[float, float], criticals: tuple[float, float], df: float) -> float:
    """The exact power of two one-sided tests that share an estimate and its standard error."""

    def given(sd: Array) -> Array:
        return np.asarray(ndtr(shifts[0] - criticals[0] * sd) - ndtr(criticals[1] * sd - shifts[1]))

    if df > _AS_GOOD_AS_NORMAL:
        return max(0.0, float(given(np.ones(()))))
    return _over_estimated_sd(given, df, sum(shifts) / sum(criticals))


@cache
def _legendre() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(128)
    return (nodes + 1) / 2, weights / 2


def _over_estimated_sd(function: Callable[[Array], Array], df: float, most: float) -> float:
    """The mean of a function of the estimated SD over the true one, given that it is zero above `most`."""
    half = df / 2
    low, high = math.sqrt(gammaincinv(half, 1e-15) / half), math.sqrt(gammainccinv(half, 1e-15) / half)
    if most <= low:
        return 0.0
    nodes, weights = _legendre()

    def integral(top: float, of: Callable[[Array], Array]) -> float:
        # Squaring the nodes smooths the density's cusp at zero when the degrees of freedom are few.
        sd = low + (top - low) * nodes**2
        return float((top - low) * (weights * nodes * np.exp((df - 1) * np.log(sd) - half * (sd**2 - 1))) @ of(sd))

    return min(1.0, max(0.0, integral(min(high, most), function) / integral(high, np.ones_like)))

"""Profile-likelihood intervals, which behave near zero where a Wald interval does not."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq, minimize_scalar

_Z = 1.959963984540054
Deviance = Callable[[float], float]


@dataclass(frozen=True)
class Figure:
    value: float
    se: float
    interval: tuple[float, float]


def minimum(deviance: Deviance, low: float, high: float, precision: float = 1e-8) -> tuple[float, float]:
    """Where the deviance is least, and its value. The search is on the square root, which spreads out small values."""
    found = minimize_scalar(
        lambda root: deviance(root * root), bounds=(low**0.5, high**0.5), method="bounded", options={"xatol": precision}
    )
    inside = float(found.x) ** 2, float(found.fun)
    ends = [(end, deviance(end) - 1e-9) for end in (low, high) if abs(end**0.5 - found.x) < 0.02]
    return min([inside, *ends], key=lambda point: point[1])


def profiled(deviance: Deviance, value: float, high: float) -> Figure:
    """The 95% interval within 0 to `high`. The standard error is from the curvature; at a bound, the interval."""
    least = deviance(value)

    def distance(x: float) -> float:
        return math.sqrt(max(0.0, deviance(x) - least)) - _Z

    def end(bound: float) -> float:
        near = value
        for part in (0.02, 0.2, 1.0) if bound > value else (1.0,):
            far = value + part * (bound - value)
            if distance(far) > 0:
                return float(brentq(distance, near, far, xtol=1e-7, rtol=1e-5))
            near = far
        return bound

    low, upper = end(0.0), end(high)
    step = min(value, high - value, (upper - low) / 40)
    bend = (deviance(value - step) + deviance(value + step) - 2 * least) / step**2 if step > (upper - low) / 1000 else 0
    return Figure(value, math.sqrt(2 / bend) if bend > 0 else max(upper - value, value - low) / _Z, (low, upper))

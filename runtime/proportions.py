"""Two results about proportions: their estimates under a null difference, and the two scales of their ICC."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import expit

from .roots import rising_root

LOGISTIC_VARIANCE = math.pi**2 / 3
_NODES = np.linspace(-9, 9, 721)
_WEIGHTS = np.exp(-(_NODES**2) / 2) / np.exp(-(_NODES**2) / 2).sum()


def under_null(control: Any, treated: Any, controls_per_treated: Any, null: float) -> Any:
    """The control proportion of greatest likelihood when treated − control = null (Farrington and Manning 1990)."""
    ratio = controls_per_treated
    if null == 0:
        return (treated + ratio * control) / (1 + ratio)
    a = 1 + ratio
    b = -(a + treated + ratio * control + null * (ratio + 2))
    c = null**2 + null * (2 * treated + a) + treated + ratio * control
    v = (b / (3 * a)) ** 3 - b * c / (6 * a**2) - treated * null * (1 + null) / (2 * a)
    u = np.copysign(np.sqrt(np.maximum((b / (3 * a)) ** 2 - c / (3 * a), 1e-30)), v)
    return 2 * u * np.cos((np.pi + np.arccos(np.clip(v / u**3, -1, 1))) / 3) - b / (3 * a) - null


@lru_cache(maxsize=1024)
def natural_icc(latent_icc: float, prevalence: float) -> float:
    """Var(p) / (p̄ q̄) over clusters whose log odds are normal, with the intercept that gives this prevalence."""
    if latent_icc == 0:
        return 0.0
    rarer = min(prevalence, 1 - prevalence)
    effects = math.sqrt(LOGISTIC_VARIANCE * latent_icc / (1 - latent_icc)) * _NODES
    intercept = 1 - rising_root(lambda fall: rarer - float(expit(1 - fall + effects) @ _WEIGHTS), 1.0, 1e3)
    return float((expit(intercept + effects) - rarer) ** 2 @ _WEIGHTS) / (rarer * (1 - rarer))

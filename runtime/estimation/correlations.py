"""All that `trialspec estimate` reports, after Martin et al. 2016."""

from dataclasses import dataclass

import numpy as np

from trialspec.dsl.diagnostics import fault
from trialspec.dsl.display import counted

from .intervals import Figure
from .latent import FitFailed, Logistic
from .linear import Nested
from .observations import Observations

_FEW_CLUSTERS = 10


@dataclass(frozen=True)
class Estimate:
    """With periods, `icc` is the within-period correlation and `size` is per period. `sd` ignores the covariates."""

    figures: dict[str, Figure]
    is_binary: bool
    mean: float
    sd: float
    size: float
    size_cv: float
    clusters: int
    periods: int
    participants: int
    rows_dropped: int
    warnings: tuple[str, ...]


def estimate(data: Observations) -> Estimate:
    clusters = int(data.cluster.max()) + 1
    if clusters < 2:
        raise fault("the data hold a single cluster, and an ICC compares clusters", hint="check the `--cluster` column")
    model = Nested(data)
    if model.periods > 1 and len(model.sizes) == clusters:
        hint = "check that a cluster keeps its identifier from period to period"
        raise fault(
            "no cluster appears in two periods, so the correlation between periods cannot be estimated", hint=hint
        )
    wpc, cac = model.fit()
    figures = model.figures(wpc, cac)
    figures = {"icc": figures.get("icc") or figures["wpc"], **figures}
    warnings = []
    if data.dropped:
        lacking = ", ".join(f"{name} in {count:,}" for name, count in data.missing.items())
        warnings.append(f"{counted(data.dropped, 'row')} with missing values left out ({lacking})")
    if wpc == 0:
        warnings.append(
            "the ICC is estimated at zero: clusters differ no more than by chance; plan with the upper limit"
        )
    elif model.periods > 1 and cac in (0, 1):
        doubt = "it is overstated if the same people were measured in each period" if cac else "look at its interval"
        warnings.append(f"the cluster autocorrelation is estimated at its bound of {cac:.0f}; {doubt}")
    if clusters < _FEW_CLUSTERS:
        warnings.append(f"with only {clusters} clusters the estimate is imprecise, and its interval may be too narrow")
    if data.is_binary:
        try:
            logistic = Logistic(data, model.cell)
            figures["latent_icc"] = logistic.figure(*logistic.fit(wpc))
            if model.periods > 1:
                warnings.append("the latent ICC takes cluster-periods as independent, so its interval is too narrow")
        except (FitFailed, np.linalg.LinAlgError):
            warnings.append("the logistic model did not converge, so there is no latent ICC; events may be too sparse")
    elif len(np.unique(data.total[:10_000])) == 2 == len(np.unique(data.total)):
        warnings.append("the outcome has two values but is taken as continuous; code it 0 and 1 to treat it as binary")
    size = float(model.sizes.mean())
    counts = clusters, model.periods, round(model.people), data.dropped
    return Estimate(
        figures,
        data.is_binary,
        model.mean,
        model.sd,
        size,
        float(model.sizes.std(ddof=1)) / size,
        *counts,
        tuple(warnings),
    )

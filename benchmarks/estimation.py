"""`estimate` beside lme4, on simulated data of 430 clusters, 2 periods and 225,000 rows. Needs R."""

import numpy as np
from common import SCRATCH, command, r_numbers, seconds

from trialspec.dsl.files import Files
from trialspec.runtime.estimation import correlations, observations
from trialspec.runtime.estimation.latent import Logistic
from trialspec.runtime.estimation.linear import Nested

FITS_IN_R = """d <- read.csv("data.csv"); first <- d[d$period == 1, ]
linear <- system.time(m <- lme4::lmer(y ~ factor(period) + (1 | cluster) + (1 | cluster:period), d))[["elapsed"]]
v <- as.data.frame(VarCorr(m))$vcov
latent <- system.time(g <- glmer(high ~ (1 | cluster), first, binomial, nAGQ = 7))[["elapsed"]]
s <- as.data.frame(VarCorr(g))$vcov
cat(linear, latent, 1 - v[3] / sum(v), s / (s + pi^2 / 3))"""


def write(name: str, rows: int, periods: int = 2) -> None:
    rng = np.random.default_rng(1)
    cluster, period = rng.integers(430, size=rows), rng.integers(2, size=rows)
    effects = rng.normal(0, 0.019**0.5, (430, 1)) + rng.normal(0, 0.016**0.5, (430, 2))
    y = 7.35 + 1.41 * (effects[cluster, period] + rng.normal(0, 0.965**0.5, rows))
    lines = (f"{c},{p + 1},{v:.2f},{int(v > 7.9)}\n" for c, p, v in zip(cluster, period, y, strict=True) if p < periods)
    (SCRATCH / name).write_text("cluster,period,y,high\n" + "".join(lines))


if __name__ == "__main__":
    write("data.csv", 225_000), write("first.csv", 225_000, 1), write("large.csv", 2_250_000)
    peer_linear, peer_latent, wpc, latent = r_numbers(FITS_IN_R)
    both = observations.read(SCRATCH / "data.csv", observations.Columns("y", "cluster", "period"), Files())
    first = observations.read(SCRATCH / "first.csv", observations.Columns("high", "cluster"), Files())
    fits = (
        ("WPC and IPC", "wpc", both, wpc, peer_linear, lambda: Nested(both).fit()),
        ("latent ICC", "latent_icc", first, latent, peer_latent, lambda: Logistic(first, first.cluster).fit(0.03)),
    )
    for name, key, data, theirs, peer, fit in fits:
        alone, whole = seconds(fit), seconds(lambda data=data: correlations.estimate(data))
        ours = correlations.estimate(data).figures[key].value
        print(f"{name}: {ours:.5f} (lme4 {theirs:.5f}); lme4 {peer:.1f} s, {peer / alone:.0f} times our fit,", end=" ")
        print(f"{peer / whole:.0f} times our fit with every interval")
    for name, rows in (("data.csv", "225,000"), ("large.csv", "2,250,000")):
        options = "--outcome", "y", "--cluster", "cluster", "--period", "period"
        print(f"the whole command on {rows} rows: {command('estimate', name, *options, repeats=2)[0]:.1f} s")

"""Fitted trials a second beside lmerTest, on a stepped wedge of 6 × 4 clusters with 30 per cell. Needs R."""

from common import EXAMPLES, command, r_numbers, seconds, solved, spec

from trialspec.runtime.simulation.check import simulate

WEDGE = """outcome y { type: continuous; sd: 1; difference: 0.13 }
clustering { size: 30; icc: 0.035; cac: 0.55 }
design { type: stepped_wedge; steps: 6; clusters_per_sequence: 4 }
"""
FIT_IN_R = """d <- read.csv("trial.csv")
fit <- function() summary(lmer(outcome ~ treatment + factor(period) + (1 | cluster) + (1 | cluster:period), d))
invisible(fit()); cat(min(replicate(10, system.time(fit())[["elapsed"]])))"""

if __name__ == "__main__":
    command("simulate", spec(WEDGE), "--trials", 10, "--save-data", "trial.csv", repeats=1)
    peer, row = 1 / r_numbers(FIT_IN_R)[0], solved(WEDGE)
    print(f"lmerTest, fitting only, one core: {peer:.1f} trials a second")
    for workers, cores in ((1, "one core"), (None, "all cores")):
        rate = 20_000 / seconds(lambda workers=workers: simulate(row, 10_000, 1, workers=workers), 3)
        print(f"trialspec, drawing and fitting, {cores}: {rate:,.0f} trials a second ({rate / peer:,.0f} times)")
    for name, path, trials in (("chw_wales", EXAMPLES / "chw_wales.trial", 2000), ("the wedge", spec(WEDGE), 200_000)):
        time, memory = command("simulate", path, "--trials", trials, repeats=1)
        print(f"{trials:,} trials of {name}, and as many under the null: {time:.1f} s, {memory:.0f} MB")

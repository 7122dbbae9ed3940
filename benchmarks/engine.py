"""The power engine beside a dense numpy GLS with one covariance matrix for each cluster."""

import numpy as np
from common import command, seconds, spec

import trialspec
from trialspec.runtime import gls
from trialspec.runtime.solver import solve

WEDGE = """outcome y {{ type: continuous; sd: 1; difference: 0.2 }}
clustering {{ size: 30; icc: 0.05; cac: 0.8; decay: exponential }}
design {{ type: stepped_wedge; steps: {steps}; clusters_per_sequence: {clusters} }}
"""
GRID = """vary clustering.icc: 0.01 to 0.1 by 0.01
vary clustering.cac: 0.55 to 1 by 0.05
vary clustering.size: 10 to 100 by 10
"""


def dense(steps: int, clusters: int, size: float = 30, icc: float = 0.05, cac: float = 0.8) -> float:
    periods = np.arange(steps + 1)
    information = np.zeros((steps + 2, steps + 2))
    for start in np.repeat(np.arange(1, steps + 1), clusters):
        covariance = icc * cac ** np.abs(periods[:, None] - periods) + np.eye(steps + 1) * (1 - icc) / size
        design = np.column_stack([np.eye(steps + 1), periods >= start])
        information += design.T @ np.linalg.solve(covariance, design)
    return float(np.linalg.inv(information)[-1, -1])


def ours(steps: int, clusters: int) -> float:
    plan = trialspec.load(spec(WEDGE.format(steps=steps, clusters=clusters))).study.plans[0]

    def uncached() -> float:
        gls.effect_variance.cache_clear()
        gls._blocks.cache_clear()
        return solve(plan, None).assessment.variance

    assert np.isclose(uncached(), dense(steps, clusters))
    return seconds(uncached, 20)


if __name__ == "__main__":
    text = WEDGE.format(steps=6, clusters=4)
    # In turns, so that a slow spell of the machine falls on both alike.
    turns = [
        [command("build", spec(b), "--format", "json", repeats=1)[0] for b in (text, text + GRID)] for _ in range(15)
    ]
    one, grid = np.min(turns, axis=0)
    by_dense = 1000 * seconds(lambda: dense(6, 4), 50)
    print(f"1,000 settings add {grid - one:.2f} s to a build; the dense GLS alone takes {by_dense:.2f} s")
    for clusters in (1, 4, 100):
        fast, slow = ours(50, clusters), seconds(lambda clusters=clusters: dense(50, clusters))
        print(f"50 sequences of {clusters}, 51 periods: {1000 * fast:.1f} ms; dense {slow / fast:.0f} times as long")

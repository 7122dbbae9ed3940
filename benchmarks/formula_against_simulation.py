"""Prints the table of formula against simulation in docs/validation.md."""

import sys

from common import EXAMPLES, solved

from trialspec.runtime.simulation.check import simulate

MEAN = "outcome y {{ type: continuous; sd: 1; difference: {} }}\n"
BINARY = "outcome y { type: binary; control: 30%; intervention: 40% }\n"
RATE = "outcome y { type: rate; control: 0.8 per year; relative_change: -25%; follow_up: 1 year }\n"
TARGET = "analysis {{ power: 80%; {} }}\n"
ALONE = "design { type: individual; participants_per_arm: ? }\n"


def parallel(clustering: str, design: str = "", analysis: str = "") -> str:
    return (
        f"clustering {{ {clustering} }}\ndesign {{ type: parallel; clusters_per_arm: ?; {design} }}\n"
        + TARGET.format(analysis)
    )


def sequences(clustering: str, design: str = "type: stepped_wedge; steps: 4", analysis: str = "") -> str:
    return f"clustering {{ {clustering} }}\ndesign {{ {design}; clusters_per_sequence: ? }}\n" + TARGET.format(analysis)


def example(name: str) -> str:
    return f'use "{(EXAMPLES / name).as_posix()}.trial"\n'


PLAIN, SMALL = "size: 30; icc: 0.05", MEAN.format(0.25)
CASES = {
    "Individual, continuous": MEAN.format(0.5) + ALONE + TARGET.format(""),
    "Individual, binary": BINARY + ALONE + TARGET.format(""),
    "Individual, rate": RATE + ALONE + TARGET.format(""),
    "Individual, binary, non-inferiority": "outcome y { type: binary; control: 80%; difference: 0 }\n"
    + ALONE
    + TARGET.format("hypothesis: non_inferiority; margin: 10%; alpha: 2.5%"),
    "Individual, equivalence": MEAN.format(0.1) + ALONE + TARGET.format("hypothesis: equivalence; margin: 0.5"),
    "Individual, with baseline": SMALL
    + "clustering { iac: 0.6 }\ndesign { type: individual; participants_per_arm: ?; baseline_periods: 1 }\n"
    + TARGET.format(""),
    "Individual, sites as blocks": SMALL
    + "clustering { size: 20; icc: 0.1 }\n"
    + ALONE
    + TARGET.format("sites: block"),
    "Individual, sites inflated": SMALL
    + "clustering { size: 20; icc: 0.03 }\n"
    + ALONE
    + TARGET.format("sites: inflate"),
    "Parallel, 2 × 20 clusters of 100": MEAN.format(0.15)
    + "clustering { size: 100; icc: 0.02 }\ndesign { type: parallel; clusters_per_arm: 20 }",
    "Parallel, few clusters": MEAN.format(0.7) + parallel(PLAIN),
    "Parallel, few clusters, small ICC": MEAN.format(0.5) + parallel("size: 30; icc: 0.005"),
    "Parallel, few clusters, `method: normal`": MEAN.format(0.55) + parallel(PLAIN, analysis="method: normal"),
    "Parallel, binary": BINARY + parallel(PLAIN),
    "Parallel, rare binary": "outcome y { type: binary; control: 4%; intervention: 2% }\n"
    + parallel("size: 100; icc: 0.02"),
    "Parallel, rate": RATE + parallel(PLAIN),
    "Parallel, rate, ICC 0.2": RATE + parallel("size: 30; icc: 0.2"),
    "Parallel, rate, Hayes and Bennett": RATE
    + parallel("size: 50; between_cv: 0.25", analysis="method: hayes_bennett"),
    "Parallel, size CV 0.8, `eldridge`": SMALL + parallel(PLAIN + "; size_cv: 0.8"),
    "Parallel, size CV 0.8, `gamma`": SMALL + parallel(PLAIN + "; size_cv: 0.8", analysis="unequal_sizes: gamma"),
    "Parallel, losses within clusters": SMALL + parallel(PLAIN, analysis="attrition: 30%; cluster_attrition: 10%"),
    "Parallel, `inflate_total`": SMALL + parallel(PLAIN, analysis="attrition: 30%; losses: inflate_total"),
    "Parallel, covariates": SMALL + parallel(PLAIN, analysis="r2_individual: 40%; r2_cluster: 30%"),
    "Parallel, three levels": SMALL + parallel("size: 10; icc: 0.1; subclusters: 4; outer_icc: 0.04"),
    "Parallel, baseline, cohort": SMALL + parallel(PLAIN + "; cac: 0.8; iac: 0.5", "baseline_periods: 1"),
    "Parallel, change scores": SMALL + parallel(PLAIN + "; cac: 0.8", "baseline_periods: 1", "baseline: change"),
    "Matched pairs": SMALL
    + f"clustering {{ {PLAIN}; matching: 0.5 }}\ndesign {{ type: matched_pairs; pairs: ? }}\n"
    + TARGET.format(""),
    "Matched pairs, Snedecor and Cochran (`c_spine`)": example("c_spine"),
    "Crossover, binary": BINARY + sequences(PLAIN + "; cac: 0.8", "type: crossover"),
    "Dog-leg": SMALL + sequences(PLAIN + "; cac: 0.8", "type: dog_leg"),
    "Stepped wedge, 6 × 4 clusters, 30 per cell": MEAN.format(0.13)
    + "clustering { size: 30; icc: 0.035; cac: 0.55 }\n"
    + "design { type: stepped_wedge; steps: 6; clusters_per_sequence: 4 }",
    "Stepped wedge, 8 clusters": MEAN.format(0.42) + sequences(PLAIN + "; cac: 0.8"),
    "Stepped wedge, decay, transition": SMALL
    + sequences(PLAIN + "; cac: 0.8; decay: exponential", "type: stepped_wedge; steps: 4; transition_periods: 1"),
    "Stepped wedge, binary, closed cohort": BINARY + sequences(PLAIN + "; cac: 0.8; iac: 0.4"),
    "Stepped wedge, rate, open cohort": RATE + sequences(PLAIN + "; cac: 0.8; iac: 0.4; churn: 40%"),
    "Stepped wedge, effect varies": MEAN.format("0.25; effect_sd: 0.15") + sequences(PLAIN + "; cac: 0.8"),
    "Stepped wedge, size CV 0.6 (`diabetes_stepped_wedge`)": example("diabetes_stepped_wedge"),
    "Composite (`chw_wales`)": example("chw_wales"),
}

if __name__ == "__main__":
    trials = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    print("| Design | Clusters | Formula | Simulated | Gap | Type I error | Failed fits |\n| --- |" + " ---: |" * 6)
    for name, text in CASES.items():
        row = solved(text)
        found = simulate(row, trials, seed=1)
        gap = f"{100 * (found.power - found.formula_power):+.1f}".replace("-", "−")
        gap = "0.0" if gap[1:] == "0.0" else gap
        shares = (f"{share:.1%}" for share in (found.formula_power, found.power))
        cells = name, row.clusters_total or "–", *shares, gap, f"{found.type_1_error:.1%}", found.failed_fits
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

import itertools
import json
import re

import pytest

import trialspec
from support import COUPLE, SIMPLE
from trialspec.dsl.keys import KINDS

OUTCOMES = {
    "continuous": ('type: continuous; sd: 12; control: 140; units: "mmHg"; better: lower', "difference", "-3"),
    "binary": ("type: binary; control: 30%", "odds_ratio", "1.6"),
    "rate": ("type: rate; control: 80 per 1000 years; follow_up: 5 years; better: lower", "relative_change", "-35%"),
    "composite": ("type: composite", "gap_closed", "20%"),
}
SEVERAL = "icc: 0.02; cac: 0.8"
DESIGNS = {
    "individual": ("type: individual; ratio: 2", "participants_per_arm", "", "attrition: 10%"),
    "sites": ("type: individual", "participants_per_arm", "icc: 0.02", "sites: block"),
    "parallel": (
        "type: parallel",
        "clusters_per_arm",
        "icc: 0.02; size_cv: 0.4",
        "cluster_attrition: 5%; r2_cluster: 20%",
    ),
    "three levels": (
        "type: parallel",
        "clusters_per_arm",
        "icc: 0.05; subclusters: 3; outer_icc: 0.01",
        "method: normal",
    ),
    "baseline": ("type: parallel; baseline_periods: 1", "clusters_per_arm", SEVERAL + "; iac: 0.4", "baseline: change"),
    "pairs": ("type: matched_pairs", "pairs", "icc: 0.02; matching: 0.4", "method: snedecor_cochran"),
    "by cv": ("type: parallel", "clusters_per_arm", "between_cv: 0.01", "method: hayes_bennett"),
    "crossover": (
        "type: crossover; transition_periods: 1",
        "clusters_per_sequence",
        SEVERAL + "; iac: 0.3; churn: 20%",
        "",
    ),
    "wedge": (
        "type: stepped_wedge; steps: 12",
        "clusters_per_sequence",
        SEVERAL + "; decay: exponential",
        "attrition: 5%",
    ),
    "dog leg": ("type: dog_leg", "clusters_per_sequence", SEVERAL + "; size_cv: 0.5", "unequal_sizes: gamma"),
    "custom": (
        "type: custom; sequence a: 0 0.5 1; sequence b (90 clusters): 0 . 0",
        "clusters_per_sequence",
        SEVERAL,
        "",
    ),
}
KEY_NAMES = {
    name for kind in KINDS.values() for key in kind.keys.values() for name in (key.name, *key.choices) if "_" in name
}
SLIPS = (
    r"\b(None|nan|inf|Undefined|True|False)\b"
    r"|(?<![\d.,−] )(?<![\d.,])\b1 (?!less|gives|minus)[a-z]+[^s\W]s\b"  # a plural after 1
    r"|\w [,.;](\s|$)|\.\.|\(\)|\( |\{"  # stray punctuation
    r"|\b(\w{2,}) \3\b"  # a word twice
)


def combination(outcome, design, unknown):
    (values, effect_key, effect), (shape, count_key, clustering, analysis) = OUTCOMES[outcome], DESIGNS[design]
    asked = {"effect": effect, "count": 400 if "individual" in shape else 25, "size": 30, "power": "80%"} | {
        unknown: "?"
    }
    text = (
        'trial { participant: "child" }\n' + COUPLE + "service a { eligible: everyone; every: 3 years; uptake: 60% }\n"
    )
    text += f'outcome y "Main result" {{ {values}; {effect_key}: {asked["effect"]} }}\n'
    text += f"design {{ {shape}; {count_key}: {asked['count']} }}\nanalysis {{ power: {asked['power']}; {analysis} }}\n"
    return text + (f'clustering {{ cluster: "nursery"; size: {asked["size"]}; {clustering} }}\n' if clustering else "")


def assert_reads_well(text):
    prose = text.replace("| None |", "")
    assert not re.search(SLIPS, prose), re.search(SLIPS, prose)
    assert not [name for name in KEY_NAMES if name in text]
    assert not re.search(r"childs|nurserys| 1 children", text)
    for name in set(re.findall(r"Table A?\d+", text)):
        assert text.count(f"**{name}.**") == 1


@pytest.mark.parametrize(("outcome", "design"), list(itertools.product(OUTCOMES, DESIGNS)))
def test_the_text_holds_the_results_and_no_slips(outcome, design, here):
    for unknown in ("count", "effect", "power", *["size"] * (design not in ("individual", "sites"))):
        results = here.run(combination(outcome, design, unknown))
        text, row = trialspec.render(results), json.loads(trialspec.render(results, "json"))["results"][0]
        section = text.partition("## Appendix")[0]
        assert_reads_well(text)
        figures = {float(found.replace(",", "")) for found in re.findall(r"\d[\d,]*\.?\d*", section)}
        wanted = [
            row["participants_total"],
            row["standard_error"],
            min(99.9, 100 * row["power"]),
            row["clusters_total"] or 2,
        ]
        wanted += [row["solution"], row["unrounded"]] * (unknown in ("count", "size"))
        for value in wanted:
            assert any(
                figure
                == pytest.approx(value, abs=max(0.005 * (value == row["unrounded"]), 0.005 * value) if value % 1 else 0)
                for figure in figures
            ), value


@pytest.mark.parametrize(
    ("lines", "phrase"),
    [
        (
            "set analysis.hypothesis: non_inferiority\nset analysis.margin: 5%\nset analysis.variance: pooled",
            "variance at the margin",
        ),
        ("set analysis.hypothesis: equivalence\nset analysis.margin: 12%", "two one-sided tests"),
        ("set analysis.continuity: yes", "continuity correction of"),
        (
            "set clustering.latent_icc: 0.035",
            "on the latent scale of a logistic model, which at a prevalence of 30% is",
        ),
        ("set design.periods: 2\nset clustering.ipc: 0.01", "the within-cluster correlation is 0.015"),
        ("set design.clusters_per_arm: 30\nset clustering.icc: ?", "The largest intracluster correlation"),
        ("set design.clusters_per_arm: 2\nset clustering.sizes: 5, 9, 20, 41", "known, from 5 to 41"),
        ("set y.intervention: 99%", "2 clusters (1 per arm)"),
        ("vary analysis.method: t, normal\nvary clustering.size: 10 to 100 by 10", "by method (last 2 columns)"),
        ("vary design.clusters_per_arm: 10, 20", "| 10 | 38.1% |"),
    ],
)
def test_other_sentences(lines, phrase, here):
    text = here.report(SIMPLE + lines)
    assert phrase in text
    assert_reads_well(text)


def test_the_assumption_that_matters_most_is_named(here):
    text = here.report(SIMPLE.replace("100", "100 (90 to 110)").replace("0.02", "0.02 (0.01 to 0.05)"))
    assert (
        "the intracluster correlation matters most: a value of 0.01 gives 20 clusters per arm, and 0.05 gives 58"
        in text
    )


def test_warnings_stay_out_of_the_text(here):
    results = here.run(SIMPLE)
    assert "a t test would have" in json.loads(trialspec.render(results, "json"))["warnings"][0]
    assert "t test" not in trialspec.render(results)


def test_the_fingerprint_follows_the_values_alone(here):
    def fingerprint(text):
        return here.report(text).split()[-1]

    assert fingerprint(SIMPLE) == fingerprint("# note\n" + SIMPLE.replace("30%", '0.3 from "Audit"'))
    assert fingerprint(SIMPLE) != fingerprint(SIMPLE.replace("30%", "30.001%"))

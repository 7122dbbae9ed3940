"""The items of the reporting checklist that a spec cannot yet fill, each with what to add."""

from collections.abc import Iterator

from trialspec.dsl.diagnostics import Diagnostic, Span
from trialspec.dsl.model import Plan, Trial
from trialspec.dsl.naming import assumptions

_NEEDS_SOURCE = (
    *("control", "sd", "sd_intervention", "reliability", "effect_sd", "attrition", "cluster_attrition", "margin"),
    *("cac", "ipc", "iac", "matching", "outer_icc", "r2_individual", "r2_cluster", "uptake", "prevalence", "ages"),
)
_Gap = tuple[str, Span | None, str]


def gaps(trial: Trial) -> list[Diagnostic]:
    found = [*_outcome(trial.study.plans[0]), *_design(trial), *_evidence(trial)]
    return [Diagnostic(message, span, hint=hint, severity="warning") for message, span, hint in found]


def _outcome(plan: Plan) -> Iterator[_Gap]:
    outcome = plan.outcome
    if "label" not in plan.stated:
        yield "the primary outcome has no label", plan.span, f'write `outcome {outcome.name} "What is measured" {{`'
    if not outcome.justification:
        hint = 'add `justification: "A sentence on why it matters and is realistic."` to the outcome'
        what = "the target difference" if plan.analysis.hypothesis == "superiority" else "the margin"
        yield f"{what} is not explained", plan.place("margin", outcome.effect_key), hint
    if outcome.type == "continuous" and outcome.control is None:
        yield "the mean expected in each arm is not stated", plan.span, "add `control:` with the control arm's mean"
    if outcome.type == "continuous" and not outcome.units:
        yield "the outcome has no units", plan.span, 'add `units: "..."`'


def _design(trial: Trial) -> Iterator[_Gap]:
    plan, sections = trial.study.plans[0], trial.study.sections
    stated, design = plan.stated, sections["design"].span
    if plan.clustering.variation_key and "cluster" not in stated:
        yield "the text cannot say what a cluster is", sections["clustering"].span, 'add `cluster: "general practice"`'
    if plan.design.type != "individual" and not {"size_cv", "sizes", "pair_variance"} & set(stated):
        yield "clusters are taken to be of equal size", plan.place("size"), "add `size_cv:`; `size_cv: 0` confirms it"
    if len(plan.compared[0]) > 1 and not plan.design.period_length:
        yield "the length of a period is not stated", design, "add `period_length: 6 months`"
    if "attrition" not in stated:
        hint = "add `attrition:` to `analysis`; `attrition: 0%` confirms that none is expected"
        yield (
            "no loss to follow-up is allowed for",
            sections["analysis"].span if "analysis" in sections else design,
            hint,
        )
    if not trial.ranges and len(trial.scenarios) == 1:
        yield "there is no sensitivity analysis", None, "give an uncertain value a range, or add a `vary` line"


def _evidence(trial: Trial) -> Iterator[_Gap]:
    explored = {found.path.replace(".wpc", ".icc") for found in trial.ranges}
    for a in assumptions(trial.study):
        is_variation = a.key.group == "variation"
        if a.is_default or not a.value:
            continue
        if (is_variation or a.key.name in _NEEDS_SOURCE) and not any(a.sources):
            yield f"`{a.path}` has no source", a.span, 'add `from "citation"` after the value'
        if is_variation and not a.ranged and not explored & {a.path, *a.origins}:
            yield f"`{a.path}` has no range", a.span, "add its plausible range, as in `0.03 (0.02 to 0.04)`"

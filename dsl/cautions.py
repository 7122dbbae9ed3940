"""Warnings about a spec that compiles but probably does not say what was meant."""

import math

from .diagnostics import Problems
from .display import percent
from .model import Plan, Study
from .patterns import TWO_ARMS
from .relevance import has_baseline, has_periods
from .variants import Variants

# A natural ICC moves roughly with p(1 − p), so twice or half the odds is a material difference.
_FAR_ODDS_RATIO = 2
_NOT_RELATIVE = 'it is in the outcome\'s units, not relative to the mean; if % is the unit, write `units: "%"` instead'


def check(study: Study, variants: Variants, problems: Problems) -> None:
    _replaced_everywhere(study, problems)
    for plan in study.plans:
        _borrowed_icc(plan, variants, problems)
        on_scale = [a for a in plan.stated.values() if a.key.kind == "level" and a.value]
        if len({a.percent for a in on_scale}) > 1:
            odd = next(a for a in on_scale if a.percent)
            message = f"`{odd.name}` has a % sign, so it is {odd.value:g}, but other values of this outcome have none"
            problems.warn(message, odd.span, _NOT_RELATIVE)
        _explained_over_time(plan, problems)
        _direction(plan, problems)
        shared = plan.stated.get("between_cv")
        if shared and shared.owner == "clustering" and plan.outcome.type != study.plans[0].outcome.type:
            message = f"`{plan.outcome.name}` takes the `between_cv` of an outcome of another type"
            problems.warn(message, plan.span, "give it its own `icc` or `between_cv`")
        two_arms = plan.design.type in TWO_ARMS
        if plan.outcome.compare and two_arms and not has_baseline(plan):
            message = "neither period is a baseline, so this is the effect averaged over the two, not a change in it"
            problems.warn(message, plan.place("compare"))


def _replaced_everywhere(study: Study, problems: Problems) -> None:
    used = {assumption.path for plan in study.plans for assumption in plan.stated.values()}
    for section in study.sections.values():
        for shared in section.stated.values():
            if shared.key.per_outcome and shared.path not in used:
                message = f"`{shared.path}` is not used: the outcome's own value takes its place"
                problems.warn(message, shared.span, "remove one of the two")


def _direction(plan: Plan, problems: Problems) -> None:
    outcome, hypothesis = plan.outcome, plan.analysis.hypothesis
    if hypothesis == "non_inferiority" and "better" not in plan.stated:
        message = f"higher values of `{outcome.name}` are taken to be better, which puts the margin below control"
        problems.warn(message, plan.place("hypothesis"), "add `better: higher` or `better: lower` to the outcome")
    no_effect = {"intervention": outcome.control or 0.0, "odds_ratio": 1.0}.get(outcome.effect_key, 0.0)
    stated = plan.stated.get(outcome.effect_key)
    if hypothesis == "superiority" and "better" in plan.stated and stated and stated.value and not outcome.composite:
        way = "higher" if outcome.effect > no_effect else "lower"
        if way != outcome.better and outcome.effect != no_effect:
            message = f"this effect makes `{outcome.name}` {way}, although {outcome.better} is better"
            problems.warn(message, stated.span, "the effect is intervention minus control; a fall of 30% is -30%")


def _explained_over_time(plan: Plan, problems: Problems) -> None:
    clustering = plan.clustering
    lasting = clustering.variation if clustering.persistence_key == "ipc" else 1
    for key, value in (("matching", clustering.matching), ("r2_cluster", plan.analysis.r2_cluster)):
        if value and has_periods(plan) and clustering.persistence < lasting:
            message = f"`{key}` also removes part of each cluster's change from period to period"
            hint = "lasting features of a cluster cannot do that; if they are all it rests on, remove it"
            problems.warn(message, plan.place(key), hint)


def _borrowed_icc(plan: Plan, variants: Variants, problems: Problems) -> None:
    key = plan.clustering.variation_key
    if not key.endswith("icc"):
        return
    stated = plan.stated[key]
    for origin in (path for path in stated.origins if "." in path):
        evidence, _, figure = origin.partition(".")
        if "icc" in figure and ("latent" in figure) != (key == "latent_icc"):
            hint = "state a natural ICC as `icc` and a latent one as `latent_icc`"
            problems.warn(f"`{origin}` is not on the scale that `{key}` expects", stated.span, hint)
        found = variants.namespace.line_at(f"{evidence}.prevalence")
        there = variants.evaluator.assumption(*found).value if found else None
        here = plan.outcome.control if plan.outcome.type == "binary" else None
        if key == "icc" and here and isinstance(there, float) and _are_far_apart(here, there):
            problems.warn(
                f"this ICC was measured at a prevalence of {percent(there, 3)}, far from {percent(here, 3)}",
                stated.span,
                f"a natural ICC depends on the prevalence; `latent_icc: {evidence}.latent_icc` converts to yours",
            )


def _are_far_apart(here: float, there: float) -> bool:
    return 0 < there < 1 and abs(math.log(here / (1 - here) * (1 - there) / there)) > math.log(_FAR_ODDS_RATIO)

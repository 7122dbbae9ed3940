"""Warnings about a spec that compiles but probably does not say what was meant."""

import math

from .diagnostics import Problems
from .display import percent
from .model import Plan, Study
from .patterns import TWO_ARMS
from .relevance import has_baseline
from .variants import Variants

# A natural ICC moves roughly with p(1 − p), so twice or half the odds is a material difference.
_FAR_ODDS_RATIO = 2


def check(study: Study, variants: Variants, problems: Problems) -> None:
    for plan in study.plans:
        _borrowed_icc(plan, variants, problems)
        on_scale = [a for a in plan.stated.values() if a.key.kind == "level" and a.value]
        if len({a.percent for a in on_scale}) > 1:
            odd = next(a for a in on_scale if a.percent)
            message = f"`{odd.name}` has a % sign, so it is {odd.value:g}, but other values of this outcome have none"
            problems.warn(message, odd.span, 'if % is the unit, leave the sign out and add `units: "%"`')
        two_arms = plan.design.type in TWO_ARMS
        if plan.outcome.compare and two_arms and not has_baseline(plan):
            message = "neither period is a baseline, so this is the effect averaged over the two, not a change in it"
            problems.warn(message, plan.place("compare"))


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

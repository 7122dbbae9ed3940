"""One solver for whichever key holds `?`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from trialspec.dsl import display, limits
from trialspec.dsl.diagnostics import Diagnostic, SpecError
from trialspec.dsl.model import Plan
from trialspec.dsl.patterns import exact_counts, whole_counts

from . import arms
from .power import Assessment, direction, extra_units, null_differences
from .roots import NoRoot, rising_root
from .score import Score

_ALMOST_ONE = 1 - 1e-9


class Unreachable(SpecError):
    """No value gives the target power."""


@dataclass(frozen=True)
class Solution:
    """`assessment` is of the trial as it would be run, in whole numbers."""

    value: float
    unrounded: float
    assessment: Assessment
    power: float


@dataclass(frozen=True)
class _Search:
    """The unknown as a function of a positive number, and whether power rises with that number."""

    start: float
    limit: float
    rising: bool = True
    whole: bool = False
    value: Callable[[float], float] = float


def with_value(plan: Plan, key: str, value: float) -> Plan:
    if key == plan.design.count_key:
        return replace(plan, design=replace(plan.design, count=value))
    if key == "icc":
        return replace(plan, clustering=replace(plan.clustering, variation=value))
    for part in ("clustering", "analysis", "outcome"):
        if hasattr(getattr(plan, part), key):
            return replace(plan, **{part: replace(getattr(plan, part), **{key: value})})
    return replace(plan, outcome=replace(plan.outcome, effect=value, effect_key=key))


def solve(plan: Plan, score: Score | None) -> Solution:
    _refuse_hopeless_effect(plan, score)
    if plan.unknown is None:
        assessment = _analysable(plan, score)
        return Solution(power := assessment.power(), power, assessment, power)
    key, is_count = plan.unknown.key.name, plan.unknown.key.group == "count"
    moved = "difference" if plan.unknown.key.group == "effect" else key
    search = _search(plan, key, score)
    if not is_count:
        _analysable(with_value(plan, moved, search.value(search.start)), score)

    def surplus(x: float) -> float:
        power = _assess(with_value(plan, moved, search.value(x)), score, whole=not is_count).power()
        return (power - plan.analysis.power) * (1 if search.rising else -1)

    try:
        unrounded = search.value(rising_root(surplus, search.start, search.limit))
    except NoRoot as failure:
        if failure.always_below != search.rising:
            message = f"power is above {display.percent(plan.analysis.power)} at every {plan.unknown.key.words}"
            raise _unreachable(plan, message, "give a number here and let the report state the power") from None
        best = with_value(plan, moved, search.value(search.limit if search.rising else search.start * 1e-12))
        raise _ceiling(plan, best, score) from None
    if moved == "difference":
        unrounded = arms.effect_as(key, unrounded, plan.outcome, score)
        if unrounded not in plan.unknown.key.bounds:
            raise _unreachable(plan, f"the detectable effect cannot be stated as `{key}`", "write `difference: ?`")
    value = max(1, math.ceil(unrounded - 1e-9)) if search.whole else unrounded
    while is_count and _assess(with_value(plan, key, value), score).df < 1:
        value += 1
    assessment = _assess(with_value(plan, key, value), score)
    if is_count and plan.analysis.method == "snedecor_cochran":
        unrounded *= _assess(with_value(plan, key, unrounded), score, whole=False).discount() / assessment.discount()
    return Solution(value, unrounded, assessment, assessment.power())


def _assess(plan: Plan, score: Score | None, whole: bool = True) -> Assessment:
    return Assessment(plan, whole_counts(plan.design) if whole else exact_counts(plan.design), score)


def _analysable(plan: Plan, score: Score | None) -> Assessment:
    assessment = _assess(plan, score)
    if assessment.df < 1 or assessment.discount() <= 0:
        lack = "no degree of freedom" if not extra_units(plan) else "none over those that the method adds"
        message = f"{_size_words(plan)} leaves {lack} for the test"
        raise Unreachable(Diagnostic(message, plan.place(plan.design.count_key), hint="randomise more"))
    return assessment


def _search(plan: Plan, key: str, score: Score | None) -> _Search:
    outcome, clustering = plan.outcome, plan.clustering
    scale = outcome.sd or abs(arms.control_mean(outcome, score)) or 1.0
    if key == plan.design.count_key:
        alone = plan.design.type == "individual"
        return _Search(256.0 if alone else 16.0, limits.PARTICIPANTS if alone else limits.CLUSTERS, whole=True)
    if key == "sd":
        scale = abs(outcome.effect) or plan.analysis.margin
        least = 0.0
        if clustering.variation_key == "between_cv":
            control = arms.control_mean(outcome, score)
            least = clustering.variation * max(abs(control), abs(control + arms.difference(outcome, score))) * 1.000001
        return _Search(scale, scale * 1e9, rising=False, value=lambda x: least + x)
    others = {
        "size": _Search(32.0, limits.CLUSTER_SIZE, whole=True),
        "subclusters": _Search(4.0, limits.CLUSTERS, whole=True),
        "follow_up": _Search(1.0, 1e6),
        "alpha": _Search(0.05, 0.5 * _ALMOST_ONE),
        "margin": _Search(scale / 8, scale * 1e9 if outcome.type in ("continuous", "rate") else _ALMOST_ONE),
        "attrition": _Search(0.1, _ALMOST_ONE, rising=False),
        "icc": _Search(0.01, _ALMOST_ONE - clustering.outer_icc, False, value=lambda x: clustering.outer_icc + x),
    }
    if key in others:
        return others[key]
    sign, is_equivalence = direction(plan), plan.analysis.hypothesis == "equivalence"
    least, most = arms.possible_differences(outcome, score)
    origin = 0.0 if is_equivalence else min(most, max(least, null_differences(plan)[0]))
    room = min((most - origin if sign > 0 else origin - least) * _ALMOST_ONE, scale * 1e9)
    room = min(room, plan.analysis.margin) if is_equivalence else room
    if room <= 0:
        raise _unreachable(plan, f"the outcome has no room to be {outcome.better}", "check `better` and the uptakes")
    return _Search(min(scale, room) / 8, room, not is_equivalence, value=lambda x: origin + sign * x)


def _refuse_hopeless_effect(plan: Plan, score: Score | None) -> None:
    analysis, unknown = plan.analysis, plan.unknown
    if unknown and (unknown.key.group == "effect" or unknown.key.name == "margin"):
        return
    change = arms.difference(plan.outcome, score)
    gain, where = direction(plan) * change, plan.place(plan.outcome.effect_key)
    if analysis.hypothesis == "superiority":
        if unknown and abs(change) <= 1e-14 * abs(arms.control_mean(plan.outcome, score)):
            hint = "state a difference to detect; to show that there is none, use `hypothesis: equivalence`"
            raise Unreachable(Diagnostic("the arms do not differ, so there is no effect to detect", where, hint=hint))
        if analysis.sides == 1 and gain < 0:
            side = "lower" if change < 0 else "higher"
            message = (
                f"the one-sided test looks for a {plan.outcome.better} value, but this effect is in the other direction"
            )
            raise Unreachable(Diagnostic(message, where, hint=f"add `better: {side}`, or change the effect's sign"))
    elif (abs(change) if analysis.hypothesis == "equivalence" else -gain) >= analysis.margin * _ALMOST_ONE:
        message = "the assumed difference lies at or beyond the margin, so no trial can rule the margin out"
        hint = f"the outcome is taken to be better when {plan.outcome.better}; check `better`, the sign and the margin"
        raise Unreachable(Diagnostic(message, where, hint=hint))


def _size_words(plan: Plan) -> str:
    design = plan.design
    if not design.count:
        return display.counted(sum(whole_counts(design)), "cluster")
    noun, _, per = design.count_key.partition("s_per_")
    return display.counted(design.count, noun.removesuffix("s")) + (f" per {per}" if per else "")


def _unreachable(plan: Plan, message: str, hint: str) -> Unreachable:
    return Unreachable(Diagnostic(message, plan.unknown.span if plan.unknown else plan.span, hint=hint))


def _ceiling(plan: Plan, best: Plan, score: Score | None) -> Unreachable:
    """Says how near the best possible value comes, and how many units would be enough."""
    assert plan.unknown is not None
    target, count_key = display.percent(plan.analysis.power), plan.design.count_key
    ceiling = display.power(_assess(best, score).power())
    if plan.unknown.key.name == count_key:
        message = f"even {_size_words(best)}, which is the limit, give only {ceiling} power, not {target}"
        hint = "the effect is very small for this outcome; check its units"
        if any(sequence.clusters for sequence in plan.design.sequences):
            hint = "the sequences with a count of their own hold the power back; raise those counts"
        return _unreachable(plan, message, hint)
    message = f"with {_size_words(plan)} no {plan.unknown.key.words} reaches {target}; the ceiling is {ceiling}"
    hint = "randomise more, or lower the target"
    if count_key in plan.stated and not plan.clustering.sizes:
        try:
            needed = solve(replace(best, unknown=plan.stated[count_key]), score).value
            message += f"; at least {needed:,.0f} are needed"
            hint = f"raise `{count_key}`, or give a number here and put the `?` there"
        except Unreachable:
            pass
    return _unreachable(plan, message, hint)

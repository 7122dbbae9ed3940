"""The outcome in each arm, from whichever key states the effect."""

import math
from typing import NamedTuple

from trialspec.dsl.diagnostics import fault
from trialspec.dsl.display import number, percent
from trialspec.dsl.model import Outcome, Plan

from .score import Score


class Arm(NamedTuple):
    """A participant's mean and total variance, before any allowance. An unstated control mean is 0."""

    mean: float
    variance: float


Arms = tuple[Arm, Arm]


def control_mean(outcome: Outcome, score: Score | None) -> float:
    return score.moments(None)[0] if score else outcome.control or 0.0


def difference(outcome: Outcome, score: Score | None) -> float:
    control, effect = control_mean(outcome, score), outcome.effect
    match outcome.effect_key:
        case "intervention":
            return effect - control
        case "relative_change":
            return effect * control
        case "odds_ratio":
            return control * (1 - control) * (effect - 1) / (1 + control * (effect - 1))
        case "gap_closed":
            return score.moments(effect)[0] - control if score else effect * (1 - control)
    return effect


def effect_as(key: str, change: float, outcome: Outcome, score: Score | None) -> float:
    """The inverse of `difference`."""
    control = control_mean(outcome, score)
    treated = control + change
    if key == "gap_closed" and score:
        none, full = score.moments(0.0)[0], score.moments(1.0)[0]
        return (treated - none) / (full - none) if full > none else 0.0 if math.isclose(treated, none) else math.inf
    match key:
        case "intervention":
            return treated
        case "relative_change":
            return change / control
        case "odds_ratio":
            return treated / (1 - treated) * (1 - control) / control
        case "gap_closed":
            return change / (1 - control)
    return change


def possible_differences(outcome: Outcome, score: Score | None) -> tuple[float, float]:
    control = control_mean(outcome, score)
    if score:
        return score.moments(score.lowest_gap())[0] - control, score.moments(1.0)[0] - control
    return (
        -math.inf if outcome.type == "continuous" else -control,
        1 - control if outcome.type == "binary" else math.inf,
    )


def gap_closed(outcome: Outcome, score: Score) -> float:
    """A composite's effect always reaches its services as a share of each one's gap."""
    if outcome.effect_key == "gap_closed":
        return outcome.effect
    return effect_as("gap_closed", difference(outcome, score), outcome, score)


def arms_of(plan: Plan, score: Score | None) -> Arms:
    outcome = plan.outcome
    control, change = control_mean(outcome, score), difference(outcome, score)
    least, most = possible_differences(outcome, score)
    if not least - 1e-12 <= change <= most + 1e-12:
        value = percent(control + change) if outcome.type == "binary" else number(control + change, 4)
        message = f"this effect puts the intervention arm at {value}, which the outcome cannot be"
        raise fault(message, plan.place(outcome.effect_key), hint="the effect is intervention minus control")
    treated = control + change
    if score:
        arms = Arm(*score.moments(None)), Arm(*score.moments(gap_closed(outcome, score)))
        if arms[0].variance < 1e-12:
            raise fault(
                "every household has the same score", plan.span, hint="some uptake must lie between 0% and 100%"
            )
        return arms
    if outcome.type == "binary":
        return proportion(control), proportion(treated)
    if outcome.type == "rate":
        return Arm(control, control / outcome.follow_up), Arm(treated, max(0.0, treated) / outcome.follow_up)
    return Arm(control, outcome.sd**2), Arm(treated, (outcome.sd_intervention or outcome.sd) ** 2)


def proportion(share: float) -> Arm:
    return Arm(share, max(0.0, share * (1 - share)))

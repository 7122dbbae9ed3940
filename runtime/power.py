"""The power of one plan at one size."""

import math

from trialspec.dsl.model import Plan

from .arms import Arms, arms_of, proportion
from .precision import Precision
from .proportions import under_null
from .score import Score
from .significance import both_exceed, critical_value, exceeds

# The search may pass through fractions of a degree of freedom; below this the t distribution overflows.
_FEWEST_DF = 0.2


def direction(plan: Plan) -> int:
    return 1 if plan.outcome.better == "higher" else -1


def null_differences(plan: Plan) -> tuple[float, ...]:
    """The boundary of each null hypothesis, the harmful side first."""
    harm = -direction(plan) * plan.analysis.margin
    return {"superiority": (0.0,), "non_inferiority": (harm,), "equivalence": (harm, -harm)}[plan.analysis.hypothesis]


def extra_units(plan: Plan) -> int:
    """What Hayes and Bennett add to each arm."""
    return (2 if plan.design.type == "matched_pairs" else 1) * (plan.analysis.method == "hayes_bennett")


class Assessment:
    def __init__(self, plan: Plan, counts: tuple[float, ...], score: Score | None) -> None:
        self.plan = plan
        self.arms = arms_of(plan, score)
        self.difference = self.arms[1].mean - self.arms[0].mean
        self.precision = Precision(plan, counts, score.scored if score else 1.0)
        self.variance = self.precision.variance(self.arms)
        self.df = self.precision.degrees_of_freedom() if plan.analysis.method == "t" else math.inf

    def individual_variance(self) -> float:
        """Of an individually randomised trial with as many measurements, and no covariates."""
        control, treated = self.precision.measurements()
        return (self.arms[0].variance / control + self.arms[1].variance / treated) / self.plan.outcome.reliability

    def null_arms(self, null: float) -> Arms:
        control, treated = self.precision.measurements()
        share = float(under_null(self.arms[0].mean, self.arms[1].mean, control / treated, null))
        return proportion(share), proportion(share + null)

    def null_variance(self, null: float) -> float:
        return (
            self.precision.variance(self.null_arms(null)) if self.plan.analysis.variance == "pooled" else self.variance
        )

    def continuity(self) -> float:
        """Fleiss's correction, half of 1/n0 + 1/n1, at the effective sample sizes."""
        if not self.plan.analysis.continuity:
            return 0.0
        control, treated = self.precision.measurements()
        inflation = self.variance / self.individual_variance() / self.plan.outcome.reliability
        return inflation * (1 / control + 1 / treated) / 2

    def discount(self) -> float:
        """The share of the units that a small-sample method lets count in the normal formula."""
        units = self.precision.counts[0] * self.precision.kept
        if self.plan.analysis.method == "snedecor_cochran":
            return (units - 1) / (units + 1)
        return 1 - extra_units(self.plan) / units

    def power(self) -> float:
        return self._power(self.df, self.discount())

    def t_power(self) -> float:
        return self._power(self.precision.degrees_of_freedom(), 1.0)

    def _power(self, df: float, discount: float) -> float:
        if df < _FEWEST_DF or discount <= 0 or self.variance == math.inf:
            return 0.0
        analysis, sign = self.plan.analysis, direction(self.plan)
        error, correction = math.sqrt(self.variance / discount), self.continuity()
        critical = critical_value(analysis.alpha / analysis.sides, df)
        nulls = null_differences(self.plan)
        criticals = [critical * math.sqrt(self.null_variance(null) / self.variance) for null in nulls]
        ahead = (sign * (self.difference - nulls[0]) - correction) / error
        behind = (sign * (nulls[-1] - self.difference) - correction) / error
        if analysis.hypothesis == "equivalence":
            return both_exceed((ahead, behind), (criticals[0], criticals[1]), df)
        both_tails = analysis.sides == 2 and analysis.hypothesis == "superiority"
        return min(1.0, exceeds(ahead, criticals[0], df) + (exceeds(behind, criticals[0], df) if both_tails else 0))

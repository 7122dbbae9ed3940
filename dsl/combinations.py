"""Refuses values that are each fine alone but cannot hold together."""

from collections.abc import Iterator

from .diagnostics import Diagnostic
from .display import counted, number
from .model import Plan
from .patterns import whole_counts
from .relevance import has_periods, is_clustered


def faults(plan: Plan) -> Iterator[Diagnostic]:
    for message, keys, hint in (*_correlations(plan), *_methods(plan), *_unknowns(plan)):
        yield Diagnostic(message, plan.place(*keys.split()), hint=hint)


_Fault = tuple[str, str, str]


def _correlations(plan: Plan) -> Iterator[_Fault]:
    clustering, stated, kind = plan.clustering, plan.stated, plan.clustering.variation_key
    periods = has_periods(plan)
    if periods and is_clustered(plan) and kind != "pair_variance" and not clustering.persistence_key:
        hint = "add `cac:` or `ipc:` to `clustering`; `cac: 1` means that a cluster's effect never changes"
        yield "with several periods, the correlation between periods is needed", f"{kind} periods", hint
    if periods and not is_clustered(plan):
        if kind:
            hint = "state the baseline's effect with `r2_individual` instead"
            yield "individuals within sites cannot also have several periods", "periods baseline_periods", hint
        elif clustering.iac is None:
            yield "repeated measurements need `iac`", "periods baseline_periods", "add `iac:` to the outcome"
    if kind and not is_clustered(plan) and not plan.analysis.sites:
        hint = "add `sites: inflate` (conservative) or `sites: block` to `analysis`"
        yield "individuals randomised within clusters need `sites`", "size", hint
    if plan.analysis.sites == "block" and 0 < clustering.size < 2:
        yield "a block needs at least 2 participants", "size", "use `sites: inflate`"
    if kind == "latent_icc" and plan.outcome.type != "binary":
        yield f"a latent ICC cannot serve `{plan.outcome.name}`, which is not binary", kind, "give it its own `icc`"
    if kind == "between_cv" and plan.outcome.type == "continuous" and not plan.outcome.control:
        yield "`between_cv` is a share of the mean, so the control mean is needed", kind, "add `control:`"
    if clustering.persistence_key == "ipc" and periods and kind not in ("icc", "pair_variance"):
        yield f"`ipc` is on the scale of `icc`, and cannot go with `{kind}`", "ipc", "state `cac` instead"
    for key, value in (("ipc", clustering.persistence * periods), ("outer_icc", clustering.outer_icc)):
        if key in stated and kind == "icc" and stated["icc"].value is not None and value > clustering.variation:
            hint = "state `cac` to let it follow the icc" if key == "ipc" else "it is part of the icc"
            yield f"{key} ({number(value)}) cannot exceed icc ({number(clustering.variation)})", key, hint
    if "subclusters" in stated and "outer_icc" not in stated:
        yield "three levels need `outer_icc`", "subclusters", "add the correlation between subclusters of one cluster"
    if clustering.sizes and not (plan.unknown and plan.unknown.key.group == "count"):
        clusters = sum(whole_counts(plan.design))
        if clusters != len(clustering.sizes):
            message = f"the design has {counted(clusters, 'cluster')}, but `sizes` has {len(clustering.sizes)}"
            yield message, "sizes", "give one size per cluster, in sequence order"


def _methods(plan: Plan) -> Iterator[_Fault]:
    analysis, kind = plan.analysis, plan.clustering.variation_key
    if analysis.hypothesis != "superiority" and "margin" not in plan.stated:
        yield f"{analysis.hypothesis.replace('_', '-')} needs a `margin`", "hypothesis", "add `margin:`"
    if analysis.hypothesis == "equivalence" and analysis.sides == 2:
        yield "equivalence is two one-sided tests, each at `alpha`", "sides", "remove `sides`"
    if analysis.method == "snedecor_cochran" and plan.design.type != "matched_pairs":
        yield "snedecor_cochran is a method for matched pairs", "method", "use `method: t`"
    if analysis.method == "hayes_bennett":
        if kind != "between_cv":
            yield "hayes_bennett needs `between_cv`", "method", "state `between_cv`, or use `method: t`"
        if plan.design.type not in ("parallel", "matched_pairs") or has_periods(plan) or plan.design.ratio != 1:
            yield "hayes_bennett is for two equal arms and one period", "method", "use `method: t`"
    if kind == "pair_variance":
        if analysis.variance == "pooled" and plan.outcome.type == "binary":
            yield "a stated `pair_variance` cannot be pooled", "variance", "remove `variance`"
        if "attrition" in plan.stated and analysis.losses != "inflate_total":
            hint = "add `losses: inflate_total`, or allow for the losses in `pair_variance`"
            yield "a stated `pair_variance` does not say how shrinking clusters would change it", "attrition", hint


def _unknowns(plan: Plan) -> Iterator[_Fault]:
    if plan.unknown is None:
        return
    key = plan.unknown.key.name
    if not plan.analysis.power:
        yield f"solving for `{key}` needs a target power", f"power {key}", "write `power: 80%` or `90%` in `analysis`"
    elif plan.analysis.power <= plan.analysis.alpha and key != "alpha":
        yield "the target power must exceed the significance level", "power", "80% and 90% are usual"
    if plan.unknown.key.group == "count" and plan.clustering.sizes:
        yield "`sizes` fixes the number of clusters", key, "use `size` and `size_cv` to solve for the number"
    if key == "size" and not is_clustered(plan):
        yield "the size of sites cannot be solved for", key, "put the `?` on `participants_per_arm`"
    if key in ("size", "sd", "follow_up") and plan.clustering.variation_key == "pair_variance":
        yield f"`pair_variance` does not depend on `{key}`, so it cannot be solved for", key, "state `icc` instead"
    if key == "icc" and (has_periods(plan) or plan.analysis.sites == "block" or plan.clustering.matching):
        hint = "try values with `vary clustering.icc: 0.01 to 0.1 by 0.01`"
        yield "in this design power need not fall as the icc rises, so no one icc is the answer", key, hint

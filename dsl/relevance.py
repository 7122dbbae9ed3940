"""When each key applies. A stated key that does not apply is refused; a default that does is reported."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from .diagnostics import Problems
from .display import spaced
from .keys import KINDS, Key
from .model import Assumption, Plan, Study
from .patterns import TWO_ARMS, observed_periods
from .quantities import shown

_Rule = tuple[Callable[[Plan], bool], str]


def is_clustered(plan: Plan) -> bool:
    return plan.design.type != "individual"


def has_periods(plan: Plan) -> bool:
    return len(plan.compared[0]) > 1 and len(observed_periods(plan.compared)) > 1


def has_baseline(plan: Plan) -> bool:
    """Whether a two-arm comparison holds a period in which both arms are under control."""
    return plan.design.type in TWO_ARMS and 0.0 in plan.compared[1]


def _outcome(*types: str) -> _Rule:
    return lambda plan: plan.outcome.type in types, f"a {' or '.join(types)} outcome"


def _design(*types: str) -> _Rule:
    return lambda plan: plan.design.type in types, f"a design of type {' or '.join(types)}"


def _stated(key: str) -> _Rule:
    return lambda plan: key in plan.stated, f"a spec that states `{key}`"


_CLUSTERS: _Rule = is_clustered, "a design that randomises clusters"
_PERIODS: _Rule = has_periods, "a design with several periods"
_COMPONENTS: _Rule = lambda plan: plan.clustering.variation_key != "pair_variance", "a spec without `pair_variance`"
_GROUPED: _Rule = lambda plan: bool(plan.clustering.variation_key), "a trial with clusters or sites"
_CORRELATED: _Rule = lambda plan: plan.clustering.variation_key.endswith("icc"), "a spec with `icc` or `latent_icc`"
_UNBLOCKED: _Rule = lambda plan: plan.analysis.sites != "block", "sites that are not treated as blocks"

_APPLIES: dict[str, tuple[_Rule, ...]] = {
    **dict.fromkeys(("sd", "sd_intervention", "units"), (_outcome("continuous"),)),
    **dict.fromkeys(("services", "window", "grace", "adherence_split"), (_outcome("composite"),)),
    **dict.fromkeys(("odds_ratio", "latent_icc"), (_outcome("binary"),)),
    **dict.fromkeys(("sequence", "pattern"), (_design("custom"),)),
    **dict.fromkeys(("cac", "ipc", "decay"), (_PERIODS, _CLUSTERS, _COMPONENTS)),
    "gap_closed": (_outcome("binary", "composite"),),
    "follow_up": (_outcome("rate"),),
    "effect_sd": (_PERIODS, _CLUSTERS, _COMPONENTS),
    "ratio": (_design("individual", "parallel"),),
    "steps": (_design("stepped_wedge"),),
    "baseline_periods": (_design(*TWO_ARMS, "stepped_wedge"),),
    "transition_periods": (
        _design(*TWO_ARMS, "stepped_wedge", "crossover"),
        (lambda plan: len(plan.compared[0]) > 1, "a design with several periods"),
    ),
    "clusters_per_sequence": (
        (lambda plan: any(row.clusters is None for row in plan.design.sequences), "sequences without their own count"),
    ),
    "size_cv": (_GROUPED, _COMPONENTS, _UNBLOCKED, (lambda plan: not plan.clustering.sizes, "a spec without `sizes`")),
    "sizes": (_CLUSTERS, _COMPONENTS),
    "between_cv": (_CLUSTERS,),
    "pair_variance": (_design("matched_pairs"),),
    "iac": (_PERIODS, _COMPONENTS),
    "churn": (_stated("iac"), _CLUSTERS),
    "matching": (_design("matched_pairs"), _CORRELATED),
    "subclusters": (_CLUSTERS, _CORRELATED),
    "outer_icc": (_stated("subclusters"),),
    "subcluster": (_stated("subclusters"),),
    "df": ((lambda plan: plan.analysis.method == "t", "`method: t`"),),
    "variance": (_outcome("binary"),),
    "continuity": (_outcome("binary"),),
    "margin": ((lambda plan: plan.analysis.hypothesis != "superiority", "non-inferiority or equivalence"),),
    "baseline": ((has_baseline, "a two-arm design with baseline periods"), _COMPONENTS),
    "r2_individual": (_COMPONENTS,),
    "r2_cluster": (_CLUSTERS, _COMPONENTS),
    "cluster_attrition": (_CLUSTERS,),
    "unequal_sizes": (_stated("size_cv"), _CLUSTERS),
    "sites": (_design("individual"), _GROUPED),
    "seed": (_stated("simulations"),),
}

# Defaults that can apply and yet, in these plans, touch no figure.
_IDLE: dict[str, Callable[[Plan], bool]] = {
    "better": lambda plan: plan.analysis.sides == 2 and not plan.analysis.margin and "?" not in _effect(plan),
    "losses": lambda plan: not plan.clustering.variation_key or not (plan.analysis.attrition or plan.outcome.composite),
    "transition_periods": lambda plan: plan.design.type in TWO_ARMS,
}
_CHOSEN_BY_PLAN = ("sides", "method", "variance")


def _effect(plan: Plan) -> str:
    return "?" if plan.unknown and plan.unknown.key.group == "effect" else ""


def _unmet(key: str, plan: Plan) -> str:
    return next((needs for test, needs in _APPLIES.get(key, ()) if not test(plan)), "")


def refuse_idle_keys(plans: tuple[Plan, ...], problems: Problems) -> None:
    """A key of a shared block need apply to only one outcome."""
    for plan in plans:
        for assumption in plan.stated.values():
            key = assumption.key.name
            if key in _APPLIES and (needs := _unmet(key, plan)):
                others = plans if assumption.owner != plan.outcome.name else ()
                if all(_unmet(key, other) for other in others):
                    hint = f"remove it; a scenario can do so with `drop {assumption.path}`"
                    problems.error(f"`{key}` applies only to {needs}", assumption.span, hint=hint)


def defaults(study: Study) -> Iterator[Assumption]:
    """Every default that bears on a figure, as an assumption without a place."""
    primary = study.plans[0]
    for kind in ("outcome", "design", "clustering", "analysis"):
        for plan in study.plans if kind == "outcome" else (primary,):
            for key in KINDS[kind].keys.values():
                unstated = key.name not in plan.stated and not (kind == "outcome" and key.per_outcome)
                lone = key.name == "multiplicity" and len(study.plans) < 3
                if unstated and not (lone or _unmet(key.name, plan) or _IDLE.get(key.name, lambda _: False)(plan)):
                    if key.name in _CHOSEN_BY_PLAN:
                        key = replace(key, default=getattr(plan.analysis, key.name))
                    yield from _default(plan.outcome.name if kind == "outcome" else kind, key)
    for section in study.sections.values():
        names = {"population": ("households", "seed"), "trait": ("shared",), "service": ("catch_up",)}
        idle = "column" in section.stated or (section.kind == "service" and "every" not in section.stated)
        for name in () if idle else names.get(section.kind, ()):
            if name not in section.stated:
                yield from _default(section.name, KINDS[section.kind].keys[name])


def _default(owner: str, key: Key) -> Iterator[Assumption]:
    value = key.default
    if value is not None and key.kind != "text":
        is_word = isinstance(value, str | bool)
        text = spaced({True: "yes", False: "no"}.get(value, value)) if is_word else shown(value, key)
        yield Assumption(owner, key.name, key, value, text)

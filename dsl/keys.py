"""Every block and key, described once. Checks, hints, completion and the reference tables all read this."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

from . import limits


@dataclass(frozen=True)
class Bounds:
    """The values a number may take. `ends` marks, in interval notation, whether each end is included."""

    low: float = -inf
    high: float = inf
    ends: str = "[]"

    def __contains__(self, value: float) -> bool:
        above = value >= self.low if self.ends[0] == "[" else value > self.low
        return above and (value <= self.high if self.ends[1] == "]" else value < self.high)


@dataclass(frozen=True)
class Key:
    """`words` names the key in prose. Keys of one `group` are alternatives. `default` is None when there is none."""

    name: str
    kind: str
    words: str
    help: str
    bounds: Bounds = Bounds()
    default: Any = None
    choices: tuple[str, ...] = ()
    group: str = ""
    solvable: bool = False
    per_outcome: bool = False


UNIT = Bounds(0, 1)
_BELOW_ONE = Bounds(0, 1, "[)")
_INSIDE = Bounds(0, 1, "()")
_POSITIVE = Bounds(0, inf, "()")
_NOT_NEGATIVE = Bounds(0, inf)
_CLUSTERS = Bounds(1, limits.CLUSTERS)
_SOME_PERIODS = Bounds(0, limits.PERIODS)

OUTCOME_TYPES = ("continuous", "binary", "rate", "composite")
DESIGN_TYPES = ("individual", "parallel", "matched_pairs", "crossover", "stepped_wedge", "dog_leg", "custom")
ALIASES = {"wpc": "icc"}

# fmt: off
_TRIAL = (
    Key("participant", "text", "participant", "What one participant is, in the singular.", default="participant"),
    Key("participants", "text", "participants", "The plural, where adding -s would be wrong."),
    Key("control", "text", "control condition", "What the control arm gets."),
    Key("intervention", "text", "intervention", "What the intervention arm gets."),
)
_OUTCOME = (
    Key("type", "choice", "type of outcome", "What is measured.", choices=OUTCOME_TYPES),
    Key("definition", "text", "definition", "A sentence that says how and when the outcome is measured."),
    Key("control", "level", "value in the control arm", "Mean (optional), proportion or rate under control."),
    Key("sd", "level", "standard deviation", "Total SD, between and within clusters together.", _POSITIVE,
        solvable=True),
    Key("sd_intervention", "level", "standard deviation in the intervention arm",
        "Total SD under the intervention, if it differs.", _POSITIVE),
    Key("units", "text", "units", "Units of a continuous outcome, for the text."),
    Key("difference", "level", "target difference", "Intervention minus control.", group="effect", solvable=True),
    Key("intervention", "level", "value in the intervention arm", "Mean, proportion or rate under the intervention.",
        group="effect", solvable=True),
    Key("relative_change", "share", "relative change", "The change as a share of the control value, such as -15%.",
        Bounds(-1, inf, "()"), group="effect", solvable=True),
    Key("odds_ratio", "number", "odds ratio", "Odds under the intervention over odds under control.", _POSITIVE,
        group="effect", solvable=True),
    Key("gap_closed", "share", "share of the gap to 100% that is closed", "A value e turns r into r + e(1 − r).",
        UNIT, group="effect", solvable=True),
    Key("justification", "text", "reason for the target difference", "A sentence on why this difference was chosen."),
    Key("better", "choice", "direction of benefit", "The side of a one-sided test, a margin or an effect marked `?`.",
        default="higher", choices=("higher", "lower")),
    Key("effect_sd", "level", "standard deviation of the effect between clusters",
        "SD of the true effect between clusters, with several periods.", _NOT_NEGATIVE, 0.0),
    Key("reliability", "number", "reliability", "The variance is divided by it.", Bounds(0, 1, "(]"), 1.0),
    Key("follow_up", "duration", "follow-up", "Time per participant and period, for a rate.", _POSITIVE,
        solvable=True),
    Key("compare", "names", "periods compared", "Two named periods, when only they enter this comparison."),
    Key("services", "services", "services counted", "`all`, `all except a, b`, or a list.", default="all"),
    Key("window", "duration", "window", "The time in which services fall due.",
        Bounds(0, limits.WINDOW_YEARS, "(]"), 1.0),
    Key("grace", "duration", "grace period", "Time after the window in which a service still counts.",
        _NOT_NEGATIVE, 0.0),
    Key("adherence_split", "share", "adherence split",
        "A value s gives half the households r + s·min(r, 1 − r) and the rest r − s·min(r, 1 − r).", UNIT, 0.0),
)
_DESIGN = (
    Key("type", "choice", "design", "How units are allocated over time.", choices=DESIGN_TYPES),
    Key("participants_per_arm", "count", "participants per arm", "Size of an `individual` design's control arm.",
        Bounds(1, limits.PARTICIPANTS), group="count", solvable=True),
    Key("clusters_per_arm", "count", "clusters per arm", "Size of a `parallel` design's control arm.", _CLUSTERS,
        group="count", solvable=True),
    Key("pairs", "count", "number of pairs", "Size of a `matched_pairs` design.", _CLUSTERS, group="count",
        solvable=True),
    Key("clusters_per_sequence", "count", "clusters per sequence", "Size of the other designs.", _CLUSTERS,
        group="count", solvable=True),
    Key("ratio", "number", "allocation ratio", "Intervention units per control unit.", Bounds(0.001, 1000), 1.0),
    Key("periods", "periods", "periods", "A count, or names such as `before, after`.", Bounds(1, limits.PERIODS)),
    Key("period_length", "duration", "length of a period", "For the text.", _POSITIVE),
    Key("baseline_periods", "count", "baseline periods",
        "Periods with every unit under control: 1 in a stepped wedge, otherwise 0, unless stated.", _SOME_PERIODS),
    Key("steps", "count", "steps", "Sequences of a stepped wedge.", Bounds(2, limits.SEQUENCES)),
    Key("transition_periods", "count", "transition periods", "Unobserved periods at each change of condition.",
        _SOME_PERIODS, 0),
    Key("sequence", "sequence", "sequence",
        "`sequence late (5 clusters): 0 . 0.5 1`. 0 is control, 1 intervention, a fraction a partial effect, "
        "`.` not observed.", UNIT, group="layout"),
    Key("pattern", "pattern", "pattern", 'The sequences from `table "file"`.', group="layout"),
    Key("strata", "names", "strata", "Labels of the randomisation strata, for the text."),
)
_CLUSTERING = (
    Key("cluster", "text", "cluster", "What one cluster is, in the singular.", default="cluster"),
    Key("clusters", "text", "clusters", "The plural, where adding -s would be wrong."),
    Key("size", "amount", "cluster size", "Mean participants per cluster and period.",
        Bounds(1, limits.CLUSTER_SIZE), group="extent", solvable=True),
    Key("size_cv", "number", "coefficient of variation of cluster size", "SD of the sizes over their mean.",
        Bounds(0, 3), 0.0),
    Key("sizes", "sizes", "cluster sizes", 'One size per cluster, in sequence order: a list or `table "file"`.',
        Bounds(1, limits.CLUSTER_SIZE), group="extent"),
    Key("icc", "number", "intracluster correlation", "Within-period correlation on the natural scale. Also `wpc`.",
        _BELOW_ONE, group="variation", solvable=True, per_outcome=True),
    Key("latent_icc", "number", "intracluster correlation on the latent scale",
        "A logistic model's ICC, converted at the control prevalence.", Bounds(0, 0.95), group="variation",
        per_outcome=True),
    Key("between_cv", "number", "coefficient of variation between clusters", "Hayes and Bennett's k.", Bounds(0, 3),
        group="variation", per_outcome=True),
    Key("pair_variance", "number", "variance of a pair's difference", "Covers all the periods compared.", _POSITIVE,
        group="variation", per_outcome=True),
    Key("cac", "number", "cluster autocorrelation", "Correlation of a cluster's effects in two periods.", UNIT,
        group="persistence", per_outcome=True),
    Key("ipc", "number", "inter-period correlation", "Correlation of two people of one cluster in different periods.",
        _BELOW_ONE, group="persistence", per_outcome=True),
    Key("decay", "choice", "decay of the correlation", "With `exponential`, the autocorrelation is cac^lag.",
        default="none", choices=("none", "exponential")),
    Key("iac", "number", "individual autocorrelation", "Stating it means the same people are measured each period.",
        _BELOW_ONE, per_outcome=True),
    Key("churn", "share", "share replaced between periods", "Share of a cohort that differs between any two periods.",
        UNIT, 0.0),
    Key("matching", "number", "matching correlation", "Correlation of the cluster effects within a pair.", UNIT, 0.0),
    Key("subclusters", "count", "subclusters per cluster", "Three levels: `size` and `icc` then describe a subcluster.",
        Bounds(1, 100_000), solvable=True),
    Key("subcluster", "text", "subcluster", "What one subcluster is, in the singular.", default="subcluster"),
    Key("outer_icc", "number", "correlation between subclusters",
        "Correlation of two people in different subclusters of one cluster.", _BELOW_ONE, per_outcome=True),
)
_ANALYSIS = (
    Key("alpha", "share", "significance level", "Type I error.", Bounds(1e-12, 0.5, "[)"), 0.05, solvable=True,
        per_outcome=True),
    Key("sides", "count", "sides of the test", "2, or 1 with a margin, unless stated.", Bounds(1, 2)),
    Key("power", "share", "power", "The target, or `?`.", _INSIDE, solvable=True),
    Key("method", "choice", "method", "`t`, or `normal` for an individually randomised binary or rate outcome, "
        "unless stated.", choices=("t", "normal", "snedecor_cochran", "hayes_bennett")),
    Key("df", "number", "degrees of freedom", "Participants − 2, clusters − 2 or pairs − 1, unless stated.",
        Bounds(1, inf)),
    Key("variance", "choice", "variance under the null hypothesis",
        "Binary: `unpooled` with a `clustering` block and `pooled` without, unless stated.",
        choices=("unpooled", "pooled")),
    Key("continuity", "flag", "continuity correction", "Fleiss's correction, for a binary outcome.", default=False),
    Key("hypothesis", "choice", "hypothesis", "Of the primary outcome. Equivalence is two one-sided tests at `alpha`.",
        default="superiority", choices=("superiority", "non_inferiority", "equivalence"), per_outcome=True),
    Key("margin", "level", "margin", "Of the primary outcome: positive, on the scale of the difference.", _POSITIVE,
        solvable=True, per_outcome=True),
    Key("baseline", "choice", "use of the baseline", "`adjust` for it (ANCOVA) or analyse the `change`.",
        default="adjust", choices=("adjust", "change")),
    Key("r2_individual", "share", "variance within clusters explained by covariates",
        "Share of the individual variance that covariates explain.", _BELOW_ONE, 0.0, per_outcome=True),
    Key("r2_cluster", "share", "variance between clusters explained by covariates",
        "Share of the cluster variance that a covariate explains. Costs one degree of freedom.", _BELOW_ONE, 0.0,
        per_outcome=True),
    Key("attrition", "share", "loss to follow-up", "Share of participants who give no outcome.", _BELOW_ONE, 0.0,
        solvable=True, per_outcome=True),
    Key("cluster_attrition", "share", "loss of clusters", "Share of clusters that give no outcome.", _BELOW_ONE, 0.0),
    Key("losses", "choice", "allowance for losses",
        "Losses shrink each cluster, or the design effect of the full size is kept and the total inflated.",
        default="within_clusters", choices=("within_clusters", "inflate_total")),
    Key("unequal_sizes", "choice", "allowance for unequal sizes",
        "Eldridge's inflation, or information averaged over gamma-distributed sizes.", default="eldridge",
        choices=("eldridge", "gamma")),
    Key("sites", "choice", "allowance for sites",
        "Individuals randomised within clusters: apply the design effect, or remove the site variance.",
        choices=("inflate", "block")),
    Key("multiplicity", "choice", "adjustment for multiplicity",
        "Divides `alpha` among the secondary outcomes; an outcome's own `alpha` stands.", default="none",
        choices=("none", "bonferroni")),
    Key("simulations", "count", "simulated trials", "Check the answer with this many simulated trials.",
        Bounds(0, limits.SIMULATED_TRIALS)),
    Key("seed", "count", "seed of the simulated trials", "Seed of that check.", Bounds(0, 2**32 - 1), 1),
)
_POPULATION = (
    Key("ages", "ages", "age and sex distribution", 'Numbers of people by age and sex, from `table "file"`.'),
    Key("households", "count", "households sampled", "Size of the synthetic population.",
        Bounds(1000, limits.HOUSEHOLDS), 120_000),
    Key("seed", "count", "seed of the population", "Seed of its random draws.", Bounds(0, 2**32 - 1), 1),
)
_HOUSEHOLD = (
    Key("share", "share", "share of households", "The shares must total 100%.", UNIT),
    Key("member", "member", "member",
        "`member child (30%): age <= 17`. The condition may use another member's `.age`, `.male` or `.female`.", UNIT),
)
_ROSTER = (
    Key("file", "text", "roster file", "A table with one row per person."),
    Key("household", "text", "household column", "The column that identifies the household.", default="household"),
    Key("age", "text", "age column", "The column of ages in completed years.", default="age"),
    Key("sex", "text", "sex column", "The column of sexes.", default="sex"),
    Key("weight", "text", "weight column", "The column of household weights, if there is one."),
    Key("male", "code", "code for male", "Needed unless the column holds words such as male and female, or M and F."),
    Key("female", "code", "code for female", "Goes with `male`."),
    Key("recode_age", "recode", "ages recoded", "What special ages mean: `0 if age = -1`."),
)
_TRAIT = (
    Key("prevalence", "cases", "prevalence", 'A share, cases or `table "file"`. No match is 0.', UNIT, group="origin"),
    Key("column", "text", "roster column", "A yes/no or 1/0 column of the roster.", group="origin"),
    Key("value", "code", "code in the roster", "The code in `column` that means yes, when it holds other codes."),
    Key("phrase", "text", "phrase", 'How the trait reads after "people", such as "who smoke".'),
    Key("shared", "share", "within-household sharing",
        "The share of households in which one draw is compared with every member's prevalence.", UNIT, 0.0),
)
_SERVICE = (
    Key("eligible", "condition", "eligibility", "Who is offered the service."),
    Key("uptake", "cases", "uptake", 'Under control: a share, cases or `table "file"`.', UNIT),
    Key("every", "duration", "interval",
        "Time between rounds, a year or more. Declare a twice-yearly service twice.", Bounds(1, 100), 1.0),
    Key("catch_up", "flag", "catch-up", "Whether those who missed a round stay due.", default=True),
    Key("gap_closed", "share", "share of the gap to 100% that is closed",
        "The effect on this service, in place of the outcome's.", UNIT),
)
# fmt: on

LABEL = Key("label", "text", "label", "The text after a block's name; `set` can change it.")
FREE = Key("value", "free", "value", "A named value.")
_CARRIED = tuple(key for key in _CLUSTERING + _ANALYSIS if key.per_outcome)


@dataclass(frozen=True)
class Kind:
    """A kind of block. `inside` is the block it must stand in."""

    help: str
    named: bool
    keys: dict[str, Key]
    inside: str = ""


def _kind(help: str, named: bool, keys: tuple[Key, ...] = (), inside: str = "") -> Kind:
    return Kind(help, named, {key.name: key for key in keys}, inside)


KINDS = {
    "trial": _kind("The title and the nouns of the text.", False, _TRIAL),
    "outcome": _kind("What is measured and the effect sought. The first is primary.", True, _OUTCOME + _CARRIED),
    "design": _kind("The allocation and its size.", False, _DESIGN),
    "clustering": _kind("The clusters, their size and their correlations.", False, _CLUSTERING),
    "analysis": _kind("The test, the target and the allowances.", False, _ANALYSIS),
    "population": _kind("The households behind a composite outcome.", False, _POPULATION),
    "household": _kind("A type of household.", True, _HOUSEHOLD, "population"),
    "roster": _kind("Real households, in place of types.", False, _ROSTER, "population"),
    "trait": _kind("Something a person has or has not, for use in conditions.", True, _TRAIT),
    "service": _kind("A service that counts towards a composite outcome.", True, _SERVICE),
    "evidence": _kind("Published or estimated figures, under keys of your choice.", True),
    "source": _kind("A citation, for use after `from`.", True),
    "scenario": _kind("A named variant, made of `set`, `drop` and `use` lines.", True),
}


def on_scale(key: Key, outcome_type: str) -> Key:
    """A key measured in the outcome's own units, as it is for one type of outcome."""
    if key.kind != "level" or outcome_type == "continuous":
        return key
    bounds = _POSITIVE if key.name in ("control", "intervention") else key.bounds
    if outcome_type == "rate":
        return replace(key, kind="rate", bounds=bounds)
    shares = Bounds(-1, 1, "()") if key.name == "difference" else Bounds(0, 1, bounds.ends[0] + ")")
    return replace(key, kind="share", bounds=shares)


def rivals(kind: str, name: str) -> list[str]:
    """The keys that stating this one replaces."""
    keys = KINDS[kind].keys if kind in KINDS else {}
    group = keys[name].group if name in keys else ""
    return [other.name for other in keys.values() if group and other.group == group and other.name != name]

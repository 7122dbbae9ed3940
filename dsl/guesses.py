"""What people write in place of a key, and what to tell them. Spelling alone would suggest the wrong key for these."""

_RATIO = "state a ratio as `relative_change`: a ratio of 0.8 is `relative_change: -20%`"
_COUNT = "the size is `clusters_per_arm`, `pairs`, `clusters_per_sequence` or `participants_per_arm`"
_HINTS = {
    "risk_ratio rate_ratio relative_risk rr": _RATIO,
    "hazard_ratio": "there are no time-to-event outcomes; for a rate, " + _RATIO,
    "mean proportion baseline_rate": "the value under control is `control`",
    "effect effect_size delta": "state the effect as `difference`; for a standardised one, add `sd: 1`",
    "primary secondary": "remove it: the first outcome is primary, and later ones are secondary",
    "k": "Hayes and Bennett's k is `between_cv`, in `clustering`",
    "cv": "write `size_cv` for the clusters' sizes, or `between_cv` for their outcomes",
    "cohort closed_cohort open_cohort": "for the same people in each period, state `iac` in `clustering`",
    "washout washout_periods": "write `transition_periods` in `design`",
    "loss_to_follow_up dropout drop_out": "write `attrition` in `analysis`",
    "test": "write `hypothesis` or `method` in `analysis`",
    "significance significance_level": "write `alpha` in `analysis`",
    "coverage": "write `uptake` in a `service`",
    "design.clusters design.participants design.n design.sample_size": _COUNT,
}
_BY_WORD = {word: hint for words, hint in _HINTS.items() for word in words.split()}


def key_hint(kind: str, word: str) -> str:
    return _BY_WORD.get(f"{kind}.{word}") or _BY_WORD.get(word, "")

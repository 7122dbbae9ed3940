"""What the commands that work on data print: a simulation's summary, an evidence block, CSV."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from trialspec.dsl.keys import KINDS
from trialspec.dsl.text import lower
from trialspec.dsl.tokens import lex, quote
from trialspec.runtime.plain import plain

from .documents import json_text
from .views import view


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe first, which the table reader removes."""

    def cell(value: object) -> object:
        if isinstance(value, str):
            return "'" + value if value.lstrip()[:1] in tuple("=+-@'") else value
        return f"{value:.12g}" if isinstance(value, float) else value

    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([cell(value) for value in row] for row in rows)
    return text.getvalue()


def simulation_text(simulation: Any, fit: Any) -> str:
    from .rendering import render

    return render(
        "simulation.md.j2",
        {"simulation": view(simulation), "fit": fit and view(fit, "formula") | {"formula": fit.formula}},
    )


def estimate_json(estimate: Any) -> str:
    data: dict[str, Any] = {}
    for name, figure in estimate.figures.items():
        data |= {name: figure.value, f"{name}_se": figure.se, f"{name}_interval": figure.interval}
    data["prevalence" if estimate.is_binary else "mean"] = estimate.mean
    rest = ("sd", "size", "size_cv", "clusters", "periods", "participants", "rows_dropped", "warnings")
    return json_text(plain(data | {name: getattr(estimate, name) for name in rest}))


def evidence_name(column: str) -> str:
    """The column's name, made into one that a spec can declare."""
    name = re.sub(r"\W+", "_", lower(column)).strip("_")
    is_name = [token.type for token in lex(name)] == ["NAME"] and name not in KINDS
    return name if is_name else f"data_{name}".rstrip("_")


def evidence_text(estimate: Any, name: str, outcome: str, file: str, adjusted: Sequence[str]) -> str:
    from .rendering import render

    counts = f"{estimate.participants:,} observations in {estimate.clusters:,} clusters"
    source = f"Estimated from {file} ({counts})" + (f", adjusted for {', '.join(adjusted)}" if adjusted else "")
    words = {"name": name, "label": quote(outcome), "source": quote(source), "adjusted": bool(adjusted)}
    return render("evidence.trial.j2", {"estimate": view(estimate, "warnings"), **words})

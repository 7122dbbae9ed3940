"""Results to a finished document, in each format."""

import json
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

from trialspec.dsl.diagnostics import Diagnostic
from trialspec.dsl.extras import how_to_install
from trialspec.dsl.files import Files
from trialspec.dsl.naming import assumptions, is_figure
from trialspec.runtime.plain import plain
from trialspec.runtime.results import Results
from trialspec.version import VERSION

from .views import fingerprint

SCHEMA = 1


@dataclass(frozen=True)
class Built:
    """A document, and the figures that belong beside it."""

    content: bytes
    figures: dict[str, bytes] = field(default_factory=dict)
    notes: tuple[Diagnostic, ...] = ()


def json_text(data: dict[str, Any]) -> str:
    """One line for each field, and for each element of a list of records: readable, and small in a diff."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode

    def value(item: Any) -> str:
        if isinstance(item, list) and item and isinstance(item[0], dict):
            return "[\n" + ",\n".join("    " + encode(record) for record in item) + "\n  ]"
        return encode(item)

    return "{\n" + ",\n".join(f"  {encode(k)}: {value(v)}" for k, v in {"schema": SCHEMA, **data}.items()) + "\n}\n"


def _json(results: Results) -> str:
    study = results.trial.study
    stated = [
        {
            "path": a.path,
            "value": plain(a.value) if isinstance(a.value, int | float | str | None) else a.text,
            "sources": a.citations,
            "default": a.is_default,
        }
        for a in assumptions(study)
        if is_figure(a)
    ]
    return json_text(
        {
            "results": plain(results.rows),
            "warnings": [found.message for found in results.warnings if found.severity == "warning"],
            "ranges": plain(results.swings),
            "simulation": plain(results.simulation),
            "assumptions": stated,
            "version": VERSION,
            "fingerprint": fingerprint(study),
        }
    )


def build(
    results: Results, format: str, template: Path | None = None, stem: str | None = None, files: Files | None = None
) -> Built:
    """Markdown has figures only with a `stem` to name their files by; without figures the diagram is a table."""
    if format == "json":
        return Built(_json(results).encode())
    from .context import variables
    from .figures import Figures
    from .rendering import render

    wanted = format != "markdown" or stem is not None
    figures = Figures(results, stem or "figure") if wanted and find_spec("matplotlib") else None
    draw = figures and (lambda kind, **words: quote(figures.draw(kind, **words)))
    markdown = render("report.md.j2", variables(results) | {"figure": draw}, template, files)
    drawn, sections = figures.files if figures else {}, results.trial.study.sections
    title = sections["trial"].label if "trial" in sections else ""
    note = Diagnostic("figures are left out: they need matplotlib", hint=how_to_install("figures"), severity="note")
    notes = (note,) if wanted and not figures else ()
    if format == "html":
        from .page import page

        return Built(page(markdown, title or "Sample size", drawn).encode(), notes=notes)
    if format == "docx":
        from .word import document

        return Built(document(markdown, title or "Sample size", drawn), notes=notes)
    return Built(markdown.encode(), drawn, notes)


def as_text(results: Results, format: str, template: Path | None) -> str:
    if format not in ("markdown", "html", "json"):
        raise ValueError(f"format must be markdown, html or json, not {format!r}")
    return build(results, format, template).content.decode()

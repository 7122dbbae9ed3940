"""Runs the templates in Jinja's sandbox, with the filters and functions they may use."""

import re
import traceback
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    FileSystemLoader,
    FunctionLoader,
    PrefixLoader,
    StrictUndefined,
    TemplateNotFound,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment

from trialspec import templates
from trialspec.dsl import display, limits
from trialspec.dsl.diagnostics import Document, Span, SpecError, fault, suggest
from trialspec.dsl.files import Files
from trialspec.dsl.text import decode

from . import markup

SHIPPED = Path(templates.__file__).parent


def unrounded(value: float) -> str:
    """With enough decimals to show that a number which gets rounded up is not already whole."""
    places = next((n for n in range(1 if value >= 100 else 2, 7) if round(value, n) % 1), 0)
    return display.fixed(value, places)


FILTERS: dict[str, Any] = {
    **{name: getattr(display, name) for name in ("number", "fixed", "percent", "power", "duration", "rate")},
    **{name: getattr(display, name) for name in ("counted", "plural", "listed", "spaced", "capital", "midsentence")},
    "points": lambda value, digits=3: display.counted(100 * value, "percentage point", digits=digits),
    "share": lambda value: display.fixed(100 * value, 1) + "%",
    "unrounded": unrounded,
    "paragraph": markup.paragraph,
    "table": markup.table,
}


class Numbering:
    """References, tables and figures are numbered in the order in which the text first mentions them."""

    def __init__(self) -> None:
        self._seen: dict[str, dict[str, int]] = {}

    def number(self, series: str, key: str) -> int:
        seen = self._seen.setdefault(series, {})
        return seen.setdefault(key, len(seen) + 1)

    def cite(self, *citations: str | Iterable[str]) -> str:
        flat = (one for group in citations for one in ([group] if isinstance(group, str) else group))
        numbers = sorted({self.number("references", citation) for citation in flat})
        return f" [{', '.join(map(str, numbers))}]" if numbers else ""

    def references(self) -> list[str]:
        return list(self._seen.get("references", ()))


def render(name: str, variables: dict[str, Any], folder: Path | None = None, files: Files | None = None) -> str:
    """Templates in `folder` take the place of shipped ones, which stay within reach as `default/NAME`."""
    shipped, own = FileSystemLoader(SHIPPED), dict[str, Document]()
    loaders: list[BaseLoader] = [shipped, PrefixLoader({"default": shipped})]
    if folder:
        loaders.insert(0, _overrides(folder, files or Files(), own))
    environment = SandboxedEnvironment(
        loader=ChoiceLoader(loaders), undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(FILTERS)
    numbering = Numbering()
    environment.globals.update(
        variables, cite=numbering.cite, numbered=numbering.number, references=numbering.references
    )
    try:
        text = environment.get_template(name).render()
    except Exception as error:
        if not own or isinstance(error, SpecError):
            raise
        raise _template_fault(error, own) from None
    return re.sub(r"\n{3,}", "\n\n", text).strip("\n") + "\n"


def _overrides(folder: Path, files: Files, own: dict[str, Document]) -> BaseLoader:
    if not folder.is_dir():
        raise fault(f"there is no folder {folder}", hint="`--template` takes a folder of templates")
    names = sorted(path.name for path in SHIPPED.glob("*.j2"))
    if not any((folder / name).is_file() for name in names):
        stray = next((path.name for path in sorted(folder.iterdir())), "")
        raise fault(f"no file in {folder} has the name of a template", hint=suggest(stray, names))

    def load(name: str) -> tuple[str, str, None] | None:
        path = folder.resolve() / name
        if ".." in name or not path.is_relative_to(folder.resolve()) or not path.is_file():
            return None
        text = decode(files.read(path, limits.SPEC_BYTES), files.name(path))[0]
        own[str(path)] = Document(path, files.name(path), text, files)
        return text, str(path), None

    return FunctionLoader(load)


def _template_fault(error: Exception, own: dict[str, Document]) -> SpecError:
    places = [(frame.filename, frame.lineno or 1) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, TemplateSyntaxError):
        places.append((error.filename or "", error.lineno))
    span = None
    for filename, line in (place for place in places if place[0] in own):
        lines = own[filename].text.split("\n")[:line]
        end = len("\n".join(lines))
        span = Span(own[filename], end - len(lines[-1].lstrip()), end)
    reason = f"there is no template {error}" if isinstance(error, TemplateNotFound) else str(error).split("\n")[0]
    return fault(f"the template fails: {reason}", span, hint="docs/reports.md lists the variables and filters")

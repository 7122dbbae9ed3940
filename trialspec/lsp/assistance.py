"""Completion, hover and definitions, from the key descriptions and the compiler. Nothing here knows the protocol."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from trialspec import library
from trialspec.dsl import explain
from trialspec.dsl.compiler import Compilation
from trialspec.dsl.diagnostics import Diagnostic, Span, SpecError
from trialspec.dsl.display import number, power
from trialspec.dsl.files import Files, locate
from trialspec.dsl.keys import KINDS, Key
from trialspec.dsl.model import Study
from trialspec.dsl.quantities import shown
from trialspec.dsl.text import fold
from trialspec.dsl.tokens import unquote
from trialspec.dsl.variants import Variants

from .cursor import Cursor, key_of

_STATEMENTS = {
    "use": 'Include a file, or with `use library "name"` a module.',
    "let": "Name a value.",
    "set": "Change a value that another file declared.",
    "drop": "Remove a name or a key.",
    "vary": "A sensitivity axis: `vary path: a, b, c`.",
    "expect": "An assertion on the result: `expect solution = 6`.",
}


@dataclass(frozen=True)
class Analysis:
    """One compilation of an open file. `answers` has the text to show after each `?`."""

    diagnostics: tuple[Diagnostic, ...]
    variants: Variants | None
    study: Study | None
    answers: tuple[tuple[Span, str], ...]
    inputs: frozenset[Path]


def analyse(path: Path, files: Files) -> Analysis:
    compilation, study, answers = Compilation(path, files=files), None, []
    try:
        trial = compilation.check()
        found = compilation.problems.warnings
        if trial:
            from trialspec.runtime.run import run

            study = trial.study
            results = run(trial.without_sensitivity(), simulate=False)
            found = results.warnings
            for row in (row for row in results.rows if row.scenario == "base" and row.solution is not None):
                asked, value = row.plan.unknown or row.plan.stated.get("power"), row.solution or 0
                if asked and asked.span and asked.value is None and (row.plan.unknown or row is results.rows[0]):
                    text = shown(float(f"{value:.4g}") if value % 1 else value, asked.key)
                    exact = f" ({number(row.unrounded or 0, 4)} before rounding)" * (row.unrounded != value)
                    answers.append((asked.span, f"= {text}{exact}" if row.plan.unknown else f"= {power(value)}"))
    except SpecError as error:
        found = error.diagnostics
    return Analysis(found, compilation.variants.get("base"), study, tuple(answers), frozenset(files.asked))


def _key(cursor: Cursor, variants: Variants | None) -> Key | None:
    """The key whose value the cursor is in."""
    if cursor.lead in ("set", "vary") and len(cursor.before) > 1:
        return _key_at_path(cursor.before[1], variants)
    return key_of(cursor.block, cursor.lead)


def _key_at_path(path: str, variants: Variants | None) -> Key | None:
    head, _, tail = path.partition(".")
    declared = variants.namespace.find(head) if variants else None
    return key_of(declared.kind if declared else fold(head), tail)


def completions(cursor: Cursor, variants: Variants | None) -> Iterator[tuple[str, str, str]]:
    """Each word, with its kind (keyword, key, value or name) and its help."""
    names = list(variants.namespace.names.values()) if variants else []
    last = fold(cursor.before[-1]) if cursor.before else ""
    values = [
        (d.path(line), "name", line.value.span.text)
        for d in names
        if d.kind in ("let", "evidence")
        for line in d.lines.values()
        if line.name != "label"
    ]
    if not cursor.before:
        here = "" if cursor.block == "scenario" else cursor.block
        yield from ((key.name, "key", key.help) for key in (KINDS[here].keys.values() if here in KINDS else ()))
        yield from ((name, "keyword", kind.help) for name, kind in KINDS.items() if kind.inside == here)
        yield from ((word, "keyword", help) for word, help in _STATEMENTS.items() if not here)
    elif cursor.lead == "use":
        yield from ((f'"{name}"', "name", "") for name in library.modules() if last == "library")
        yield from [("library", "keyword", "A module that ships with trialspec.")] * (last == "use")
    elif last == "from":
        yield from ((d.name, "name", d.lines["label"].value.span.text) for d in names if d.kind == "source" and d.lines)
    elif last in ("set", "vary", "drop"):
        yield from values
        for d in (d for d in names if d.kind in KINDS):
            yield from ((f"{d.name}.{key.name}", "key", key.help) for key in KINDS[d.kind].keys.values())
            yield from [(d.name, "name", d.kind)] * (last == "drop")
    elif cursor.in_value:
        key = _key(cursor, variants)
        if key and (key.choices or key.kind == "flag"):
            yield from ((choice, "value", key.help) for choice in key.choices or ("yes", "no"))
        elif key and key.kind == "services":
            yield from ((name, "name", "") for name in ("all", *(d.name for d in names if d.kind == "service")))
        elif key and (key.kind in ("condition", "member") or "if" in map(fold, cursor.before)):
            words = ("age", "male", "female", "everyone", *(d.name for d in names if d.kind == "trait"))
            yield from ((word, "value", "") for word in words)
        else:
            yield from [("?", "value", "Solve for this.")] * bool(key and key.solvable)
            yield from values


def _path(cursor: Cursor) -> str:
    """The path or name that the word under the cursor stands for."""
    word = str(cursor.token or "")
    if cursor.block not in ("", "scenario") and not cursor.in_value and cursor.lead in ("", "member", "sequence"):
        return f"{cursor.owner}.{word}"
    head, _, tail = word.partition(".")
    return f"{cursor.owner}.{head}" if cursor.block == "household" and tail in ("age", "male", "female") else word


def hover(cursor: Cursor, analysis: Analysis) -> tuple[str, list[str]]:
    """The help for the word, and the lines that give its resolved value."""
    word, path, variants = fold(cursor.token or ""), _path(cursor), analysis.variants
    key = key_of(cursor.block, word) if not cursor.before else _key_at_path(path, variants)
    general = (KINDS[word].help if word in KINDS else _STATEMENTS.get(word, "")) if not cursor.before else ""
    try:
        found = variants and (
            explain.find(path, variants, analysis.study) or explain.find(f"{path}.label", variants, None)
        )
    except SpecError:
        found = None
    return key.help if key else general, explain.summary(found) if found else []


def definition(cursor: Cursor, here: Span, variants: Variants | None) -> Span | Path | None:
    if cursor.token is None:
        return None
    if cursor.token.type == "STRING":
        written, last = unquote(cursor.token), fold(cursor.before[-1]) if cursor.before else ""
        if last == "library":
            return library.modules().get(fold(written))
        return locate(written, here) if last in ("use", "table") or cursor.lead == "file" else None
    if variants is None:
        return None
    if located := variants.namespace.line_at(_path(cursor)):
        line = located[1]
        while line.replaces:
            line = line.replaces
        return line.span
    declared = variants.namespace.find(_path(cursor).partition(".")[0])
    return declared.span if declared else None

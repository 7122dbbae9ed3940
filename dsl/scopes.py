"""Follows `use` lines, and records which file outranks which."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from trialspec import library

from . import limits
from .diagnostics import Diagnostic, Document, Problems, Span, fault, suggest
from .files import Files, locate
from .parser import parse
from .syntax import Command, Statement
from .text import decode, fold

BASE, SCENARIO, COMMAND_LINE = range(3)


@dataclass(eq=False)
class Scope:
    """A file, a scenario's body or one `--set`. `uses` holds all that it includes, directly or not."""

    level: int
    uses: set[Scope] = field(default_factory=set)

    def outranks(self, other: Scope) -> bool:
        return self.level > other.level or other in self.uses


Placed = tuple[Scope, Statement]


class Reader:
    """Parses each file once."""

    def __init__(self, files: Files, problems: Problems) -> None:
        self._files = files
        self._problems = problems
        self._parsed: dict[Path, tuple[Statement, ...]] = {}

    def document(self, path: Path, span: Span | None = None) -> Document:
        name = self._files.name(path)
        text, code_page = decode(self._files.read(path, limits.SPEC_BYTES, span), name)
        if code_page and any(sign.isalpha() and not sign.isascii() for sign in text):
            hint = "if accented letters look wrong in the report, save the file as UTF-8"
            self._problems.add(Diagnostic(f"{name} was read in the code page {code_page}", hint=hint, severity="note"))
        return Document(path, name, text, self._files)

    def root(self, path: Path, included: dict[Path, Scope]) -> list[Placed]:
        """The statements of a spec and of all it uses, in reading order."""
        return list(self._include(Path(os.path.realpath(path)), None, BASE, included, ()))

    def expand(
        self, statements: tuple[Statement, ...], scope: Scope, included: dict[Path, Scope], chain: tuple[Path, ...] = ()
    ) -> Iterator[Placed]:
        for statement in statements:
            if not (isinstance(statement, Command) and statement.kind in ("use", "library")):
                yield scope, statement
                continue
            with self._problems:
                path, span = target(statement), statement.target.span
                if path in chain:
                    loop = " uses ".join(self._files.name(step) for step in (*chain[chain.index(path) :], path))
                    raise fault(f"these files use each other in a cycle: {loop}", span, hint="remove one `use`")
                if len(chain) >= limits.USE_DEPTH:
                    raise fault(f"`use` goes more than {limits.USE_DEPTH} files deep, which is the limit", span)
                if path not in included:
                    yield from self._include(path, span, scope.level, included, chain)
                scope.uses |= {included[path], *included[path].uses}

    def _include(
        self, path: Path, span: Span | None, level: int, included: dict[Path, Scope], chain: tuple[Path, ...]
    ) -> Iterator[Placed]:
        included[path] = scope = Scope(level)
        if path not in self._parsed:
            self._parsed[path] = parse(self.document(path, span))
        yield from self.expand(self._parsed[path], scope, included, (*chain, path))


def target(use: Command) -> Path:
    """The file that a `use` line means."""
    written, span = use.target.text, use.target.span
    if use.kind == "use":
        if not written.lower().endswith((".trial", ".txt")):
            hint = 'a table is named as `table "file"`, and a shipped module as `use library "name"`'
            raise fault("`use` takes a file whose name ends in .trial", span, hint=hint)
        return locate(written, span)
    modules = library.modules()
    for name, path in modules.items():
        if fold(name) == fold(written.removesuffix(".trial")):
            return path
    raise fault("the library has no such module", span, hint=suggest(written, modules))

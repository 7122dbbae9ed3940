"""The driver: files to a `Trial`."""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from . import cautions, limits, sensitivity
from .declarations import Namespace
from .diagnostics import Diagnostic, Document, Problems, Span, SpecError, fault
from .expressions import Trail
from .files import Files
from .model import Expectation, Scenario, Trial
from .parser import parse_value
from .scopes import COMMAND_LINE, SCENARIO, Placed, Reader, Scope
from .syntax import Block, Command, Expr
from .text import fold, lower
from .variants import Variants


class Compilation:
    """One spec. `variants` gains each scenario once its names are resolved, for tools that look inside."""

    def __init__(self, path: Path, settings: Iterable[str] = (), files: Files | None = None) -> None:
        self.files = files or Files()
        self.problems = Problems()
        self.variants: dict[str, Variants] = {}
        self._path = path
        self._settings = tuple(settings)
        self._reader = Reader(self.files, self.problems)

    def check(self) -> Trial | None:
        """As `trial`, but a module (a file with neither outcome nor design) is checked alone and gives None."""
        try:
            return self.trial()
        except SpecError as error:
            names = self.variants["base"].namespace if self.variants else None
            if (
                names is None
                or names.is_empty
                or any(d.kind in ("outcome", "design") and d.syntax for d in names.names.values())
            ):
                raise
            # Errors about the spec as a whole point at no text.
            own = [found for found in error.diagnostics if not found.undeclared and found.span and found.span.end]
            if own:
                raise SpecError(*own) from None
            return None

    def trial(self) -> Trial:
        problems = self.problems
        included: dict[Path, Scope] = {}
        statements = self._reader.root(self._path, included)
        settings = [self._setting(text) for text in self._settings]
        problems.stop_on_errors()
        top = Span(self._reader.document(next(iter(included))), 0, 0)
        base = self.variants["base"] = Variants(Namespace(statements + settings, problems), top, problems)
        declared = [d for d in base.namespace.names.values() if d.kind == "scenario" and d.syntax]
        root = next(iter(included.values()))
        scenarios = [self._scenario("base", "", base, _own(statements, root), 1 + len(declared))]
        for one in declared:
            scope = Scope(SCENARIO)
            body = list(self._reader.expand(one.syntax.body if one.syntax else (), scope, dict(included)))
            label = base.evaluator.section(one, problems).heading
            try:
                for _, statement in body:
                    if isinstance(statement, Block) and fold(statement.kind.text) == "scenario":
                        raise fault("a scenario cannot hold another", statement.kind.span)
                variants = self.variants[one.name] = Variants(
                    Namespace(statements + body + settings, problems), top, problems, base
                )
                scenarios.append(self._scenario(one.name, label, variants, _own(body, scope), 1 + len(declared)))
            except SpecError as error:
                note = ((one.span, "in this scenario"),)
                raise SpecError(
                    *(replace(found, related=found.related + note) for found in error.diagnostics)
                ) from None
        ranges = sensitivity.ranges(base, sensitivity.axes(base, problems))
        return Trial(top.document.name, tuple(scenarios), ranges, problems.warnings)

    def _scenario(self, name: str, label: str, variants: Variants, expects: list[Command], copies: int) -> Scenario:
        problems, study = self.problems, None
        with problems:
            study = variants.study()
        expectations = []
        for command in () if self._settings else expects:
            with problems:
                expectations.append(_expectation(command, variants))
        varied = sensitivity.axes(variants, problems)
        problems.stop_on_errors()
        assert study is not None
        cautions.check(study, variants, problems)
        axes = tuple(axis for axis, _ in varied)
        cells = copies * math.prod(len(axis.values) for axis in axes)
        if axes and cells > limits.GRID_CELLS:
            raise sensitivity.too_many_cells(cells, axes[-1])
        return Scenario(name, label, study, axes, sensitivity.grid(variants, varied), tuple(expectations))

    def _setting(self, text: str) -> Placed:
        """A `--set PATH=VALUE`. Paths inside it are relative to the working folder."""
        document = Document(Path.cwd() / "--set", "--set", " ".join(text.splitlines()), self.files)
        path = document.text.partition("=")[0]
        if "=" not in text or not path.strip():
            raise fault("expected PATH=VALUE", Span(document, 0, len(text)), hint="for example clustering.icc=0.02")
        target = Expr("name", Span(document, 0, len(path)), lower(path.strip()))
        value = parse_value(document, len(path) + 1)
        return Scope(COMMAND_LINE), Command("set", target, Span(document, 0, len(text)), value)


def _own(statements: list[Placed], root: Scope) -> list[Command]:
    """The `expect` lines about this study. Those of a used file that states a study of its own are about that one."""
    studies = {scope for scope, s in statements if isinstance(s, Block) and fold(s.kind.text) == "outcome"}
    return [
        statement
        for scope, statement in statements
        if isinstance(statement, Command)
        and statement.kind == "expect"
        and (scope is root or not studies & {scope, *scope.uses})
    ]


def _expectation(command: Command, variants: Variants) -> Expectation:
    items = command.value.items if command.value else ()
    expr = items[0].expr
    digits = expr.args[0] if expr.kind == "negate" else expr
    if len(items) > 1 or items[0].guard or items[0].ends or digits.kind != "number" or digits.unit not in ("", "%"):
        raise fault("`expect` takes one plain number", command.span, hint="write `expect solution = 6`")
    if command.operator not in ("=", ">=", "<="):
        raise SpecError(Diagnostic("`expect` compares with `=`, `>=` or `<=`", command.span))
    quantity = variants.evaluator.expressions.quantity(expr, Trail())
    places = min(15, max(-15, -int(Decimal(digits.text).as_tuple().exponent))) + 2 * quantity.percent
    field = command.target.text
    return Expectation(field, command.operator, quantity.value, 0.5 * 10.0**-places, quantity.percent, command.span)

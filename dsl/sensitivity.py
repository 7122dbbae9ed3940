"""`vary` lines and ranges, as changes to a study."""

import math
from dataclasses import replace
from itertools import product

from . import limits
from .declarations import Line
from .diagnostics import Diagnostic, Problems, SpecError, fault
from .expressions import Trail
from .model import Assumption, Axis, Range, Study
from .naming import assumption_words
from .scopes import Scope
from .syntax import Command, Expr, Value
from .variants import Change, Variants

_UNVARIED = ("label", "sequence", "member")
Cell = tuple[tuple[int, ...], Study]


def axes(variants: Variants, problems: Problems) -> list[tuple[Axis, list[Change]]]:
    """Where two files vary one path, the using file wins."""
    found: dict[str, tuple[Scope, Axis, list[Change]]] = {}
    for scope, command in variants.namespace.commands["vary"]:
        with problems:
            changes = [Change(*variants.namespace.aim(command, value, scope)) for value in _values(command, variants)]
            declared, line = changes[0].declared, changes[0].line
            if line.key.name in _UNVARIED or (declared.kind, line.key.name) == ("outcome", "type"):
                raise fault(f"`{command.target.text}` cannot be varied", command.target.span, hint="use scenarios")
            assumptions = [variants.evaluator.assumption(declared, change.line) for change in changes]
            if unknown := next((a for a in assumptions if a.value is None), None):
                raise fault("a `vary` line takes values, not `?`", unknown.span)
            plain = tuple(map(_plain, assumptions))
            words = _words(assumptions[0], variants)
            axis = Axis(command.target.text, words, plain, tuple(a.text for a in assumptions), command.span)
            path = declared.path(line)
            if path in found and not scope.outranks(found[path][0]):
                if found[path][0].outranks(scope):
                    continue
                related = ((found[path][1].span, "first here"),)
                raise SpecError(Diagnostic(f"`{path}` is varied twice", command.span, hint="keep one", related=related))
            found[path] = scope, axis, changes
    return [(axis, changes) for _, axis, changes in found.values()]


def _plain(assumption: Assumption) -> float | str:
    if isinstance(assumption.value, int | float | str):
        return assumption.value
    is_one_share = assumption.key.kind == "cases" and len(assumption.value) == 1
    return float(assumption.value[0][0]) if is_one_share else assumption.text


def _words(origin: Assumption, variants: Variants) -> str:
    """A named value that feeds one key, unchanged, in one block or in several, goes by that key's words."""
    sections = variants.sections
    users = [a for section in sections.values() for a in section.stated.values() if origin.path in a.origins]
    found = variants.namespace.line_at(origin.path)
    now = variants.evaluator.assumption(*found).value if found else None
    if len({user.key.name for user in users}) != 1 or any(_plain(user) != now for user in users):
        return assumption_words(origin, sections)
    return assumption_words(users[0], sections) if len(users) == 1 else users[0].key.words


def _values(command: Command, variants: Variants) -> list[Value]:
    values = []
    for item in command.value.items if command.value else ():
        if item.guard or item.ends:
            raise fault("a `vary` line takes plain values", item.expr.span, hint="write `a, b, c` or `a to b by step`")
        exprs = _series(item.expr, variants) if item.expr.kind == "series" else [item.expr]
        values += [Value((replace(item, expr=expr),), expr.span) for expr in exprs]
    return values


def _series(series: Expr, variants: Variants) -> list[Expr]:
    if len(series.args) < 3:
        raise fault("this series needs a step", series.span, hint="write `a to b by step`")
    first, last, step = (variants.evaluator.expressions.quantity(arg, Trail()) for arg in series.args)
    if not first.time == last.time == step.time or (last.percent and not step.percent and step.value >= 1):
        raise fault("the ends and the step need the same unit", series.span)
    if step.value == 0:
        raise fault("the step cannot be 0", series.args[2].span)
    steps = math.floor(abs((last.value - first.value) / step.value) + 1e-9)
    if steps >= limits.GRID_CELLS:
        raise too_many_cells(steps + 1, series)
    sign = "+" if (last.value >= first.value) == (step.value > 0) else "-"
    times = (
        Expr("*", series.span, args=(series.args[2], Expr("number", series.span, str(n)))) for n in range(steps + 1)
    )
    return [Expr(sign, series.span, args=(series.args[0], offset)) for offset in times]


def too_many_cells(cells: int, where: Expr | Axis) -> SpecError:
    message = f"the grid would have {cells:,} cells, and the limit is {limits.GRID_CELLS:,}"
    return fault(message, where.span, hint="vary fewer values; axes are crossed with each other and with the scenarios")


def grid(variants: Variants, varied: list[tuple[Axis, list[Change]]]) -> tuple[Cell, ...]:
    cells, problems = [], Problems()
    for index in product(*(range(len(changes)) for _, changes in varied)) if varied else ():
        try:
            cells.append(
                (index, variants.study(tuple(c[i] for (_, c), i in zip(varied, index, strict=True)), problems))
            )
        except SpecError as error:
            notes = tuple((axis.span, f"at {axis.texts[i]}") for (axis, _), i in zip(varied, index, strict=True))
            raise SpecError(*(replace(found, related=found.related + notes) for found in error.diagnostics)) from None
    return tuple(cells)


def ranges(variants: Variants, varied: list[tuple[Axis, list[Change]]]) -> tuple[Range, ...]:
    """One value at a time at both ends: first the stated ranges, then the `vary` lines.

    A range is followed at its origin, so that all the values that draw on it move together.
    """
    users = {path: a for section in variants.sections.values() for a in section.stated.values() for path in a.ranged}
    found = []
    for path, user in users.items():
        if located := variants.namespace.line_at(path):
            declared, line = located
            origin = variants.evaluator.assumption(declared, line)
            low, high = (_alone(variants, Change(declared, _at_end(line, side))) for side in (0, 1))
            is_cases = len(line.value.items) > 1
            texts = ("lower ends", "upper ends") if is_cases else user.ends or origin.ends
            if texts:
                found.append(Range(path, _words(origin, variants), texts, (low, high)))
    for axis, changes in varied:
        order = list(range(len(changes)))
        if not any(isinstance(value, str) for value in axis.values):
            order.sort(key=axis.values.__getitem__)
        if len(order) > 1:
            low, high = (_alone(variants, changes[order[end]]) for end in (0, -1))
            found.append(Range(axis.path, axis.words, (axis.texts[order[0]], axis.texts[order[-1]]), (low, high)))
    return tuple(found)


def _at_end(line: Line, side: int) -> Line:
    items = tuple(replace(item, expr=item.ends[side], ends=None) if item.ends else item for item in line.value.items)
    return replace(line, value=Value(items, line.value.span))


def _alone(variants: Variants, change: Change) -> Study | str:
    try:
        return variants.study((change,), Problems())
    except SpecError as error:
        return error.diagnostics[0].message

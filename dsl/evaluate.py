"""Turns each stated line into an assumption, by the kind of value its key takes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from . import limits
from .conditions import EVERYONE, Cases, describe, members_in
from .declarations import Declared, Line
from .diagnostics import Problems, Span, clip, fault, suggest
from .display import counted, listed, number, percent, spaced
from .expressions import Expressions, Trail
from .keys import FREE, KINDS, LABEL, OUTCOME_TYPES, Key, on_scale
from .model import Assumption, Member, Section, Sequence
from .patterns import cells_text
from .quantities import checked, literal, shown
from .syntax import Expr, Item
from .tables import kinds as tables
from .text import fold

_FLAGS = {"yes": True, "true": True, "no": False, "false": False}
_NUMERIC = ("number", "count", "amount", "share", "level", "duration", "rate")


@dataclass
class _Reading:
    """One line being read. `lines` leads from it to the line that finally holds the items."""

    owner: Declared
    key: Key
    lines: list[Line]
    paths: list[str]
    trail: Trail = field(default_factory=Trail)
    ends: tuple[str, str] | None = None
    percent: bool = False

    @property
    def items(self) -> tuple[Item, ...]:
        return self.lines[-1].value.items

    @property
    def span(self) -> Span:
        return self.lines[0].value.span

    def plain(self) -> list[Expr]:
        for item in self.items:
            if item.guard:
                raise fault(f"{self.key.name} cannot depend on a condition", item.guard.span)
        return [item.expr for item in self.items]

    def single(self) -> Expr:
        if len(self.items) > 1:
            hint = f"to try several, write `vary {self.paths[0]}: a, b`"
            hint = "join conditions with `and` or `or`" if self.key.kind in ("condition", "member") else hint
            raise fault(f"{self.key.name} takes one value", self.span, hint=hint)
        return self.plain()[0]


class Evaluator:
    def __init__(self, expressions: Expressions) -> None:
        self.expressions = expressions
        self._done: dict[Line, Assumption] = {}
        self._inherited: dict[int, Assumption] = {}

    def inherit(self, other: Evaluator) -> None:
        """Takes over the other's results for the values that both share."""
        self._inherited = {
            id(line.value): assumption for line, assumption in other._done.items() if line.key is not LABEL
        }

    def section(self, declared: Declared, problems: Problems) -> Section:
        stated, garbled = {}, set(declared.garbled)
        for line in declared.lines.values():
            with problems:
                stated[line.name] = self.assumption(declared, line)
            if line.name not in stated:
                garbled.add(line.key.name)
        return Section(declared.kind, declared.name, declared.span, stated, frozenset(garbled))

    def assumption(self, declared: Declared, line: Line) -> Assumption:
        if line not in self._done:
            try:
                self._done[line] = self._inherited.get(id(line.value)) or self._read(declared, line)
            except RecursionError:
                raise fault("this value is nested too deep", line.value.span, hint="simplify it") from None
        return self._done[line]

    def _read(self, declared: Declared, line: Line) -> Assumption:
        reading = _Reading(declared, self._scaled(declared, line.key), [line], [declared.path(line)])
        self._follow_names(reading)
        key, items = reading.key, reading.items
        if key.kind not in (*_NUMERIC, "cases", "free") and (ranged := next((i for i in items if i.ends), None)):
            raise fault(f"{key.name} cannot have a range", ranged.expr.span)
        if len(items) == 1 and items[0].expr.kind == "unknown" and not items[0].guard:
            if not key.solvable and key is not FREE:
                solvable = "a size, an effect, power, margin, alpha, sd, icc, attrition or follow_up"
                hint = f"`?` can mark {solvable}; try other values with `vary`"
                raise fault(f"{key.name} cannot be solved for", reading.span, hint=hint)
            value, text = None, "solved for"
        else:
            reader: Callable[[_Reading], tuple[Any, str]]
            reader = self._number if key.kind in _NUMERIC else getattr(self, "_" + key.kind)
            value, text = reader(reading)
        trail = reading.trail
        if not trail.sources:
            for item in items:
                self.expressions.credit(item, reading.lines[-1], Trail(), trail)
        for outer in reversed(reading.lines[:-1]):
            own, trail = trail, Trail()
            self.expressions.credit(outer.value.items[0], outer, own, trail)
        return Assumption(
            declared.name,
            "" if declared.kind == "let" else line.name,
            key,
            value,
            text,
            reading.span,
            () if value is None else tuple(trail.sources),
            reading.ends,
            (*reading.paths[1:], *trail.origins),
            tuple(trail.ranged),
            reading.percent,
        )

    def _scaled(self, declared: Declared, key: Key) -> Key:
        if key.kind != "level":
            return key
        outcomes = (d for d in self.expressions.namespace.names.values() if d.kind == "outcome")
        outcome = declared if declared.kind == "outcome" else next(outcomes, declared)
        line = outcome.lines.get("type") if outcome.kind == "outcome" else None
        kind = fold(line.value.items[0].expr.text) if line else ""
        if line and kind not in OUTCOME_TYPES:
            kind = self.assumption(outcome, line).value
        return on_scale(key, kind) if kind and key.name not in ("sd", "sd_intervention") else key

    def _follow_names(self, reading: _Reading) -> None:
        """A bare name stands for the whole of what it names, be that a list, cases or a table."""
        while len(reading.items) == 1 and not (reading.items[0].guard or reading.items[0].ends):
            expr = reading.items[0].expr
            found = None if fold(expr.text) in reading.key.choices else self.expressions.named(expr)
            if found is None:
                return
            self.expressions.refuse_endless(reading.paths, found[0], expr)
            reading.paths.append(found[0])
            reading.lines.append(found[1])

    def _figure(self, reading: _Reading, item: Item) -> float:
        own, key = Trail(), reading.key
        quantity = self.expressions.quantity(item.expr, own)
        value = quantity.value if key is FREE else checked(quantity, key, item.expr)
        reading.percent = quantity.percent
        if item.ends:
            ends = [self.expressions.quantity(end, Trail()) for end in item.ends]
            low, high = (q.value if key is FREE else checked(q, key, e) for q, e in zip(ends, item.ends, strict=True))
            if not min(low, high) <= value <= max(low, high):
                span = replace(item.ends[0].span, end=item.ends[1].span.end)
                raise fault("this range does not include its value", span, hint="write `VALUE (LOW to HIGH)`")
            reading.ends = (str(ends[0]), str(ends[1])) if key is FREE else (shown(low, key), shown(high, key))
            own.ranged = {reading.paths[-1]: None}
        self.expressions.credit(item, reading.lines[-1], own, reading.trail)
        return value

    def _number(self, reading: _Reading) -> tuple[Any, str]:
        if reading.key.kind == "duration" and reading.single().text == "none" and 0 in reading.key.bounds:
            return 0.0, "none"
        reading.single()
        value = self._figure(reading, reading.items[0])
        return value, percent(value, 6) if reading.percent and reading.key.kind == "level" else shown(
            value, reading.key
        )

    def _free(self, reading: _Reading) -> tuple[Any, str]:
        """A `let` or a piece of evidence. What is not a number takes its meaning from where it is used."""
        expr = reading.items[0].expr
        if len(reading.items) > 1 or reading.items[0].guard or expr.kind not in ("number", "rate", "negate", *"+-*/"):
            text = expr.text if expr.kind in ("text", "name") else " ".join(reading.lines[-1].value.span.text.split())
            return text, text
        return self._figure(reading, reading.items[0]), str(self.expressions.quantity(expr, Trail()))

    def _text(self, reading: _Reading) -> tuple[Any, str]:
        expr = reading.single()
        if expr.kind != "text" or not expr.text:
            hint = f'write "{clip(expr.span.text)}"' if expr.kind != "text" else "fill it in or remove the line"
            raise fault(f"{reading.key.name} takes text in quotation marks", expr.span, hint=hint)
        return expr.text, expr.text

    def _code(self, reading: _Reading) -> tuple[Any, str]:
        expr = reading.single()
        return (expr.text, expr.text) if expr.kind in ("number", "name") else self._text(reading)

    def _choice(self, reading: _Reading) -> tuple[Any, str]:
        expr, key = reading.single(), reading.key
        word = fold(expr.text if expr.kind in ("name", "text") else expr.span.text)
        if word not in key.choices:
            raise fault(f"{key.name} cannot be `{clip(expr.span.text)}`", expr.span, hint=suggest(word, key.choices))
        return word, spaced(word)

    def _flag(self, reading: _Reading) -> tuple[Any, str]:
        expr = reading.single()
        if fold(expr.text) not in _FLAGS:
            raise fault(f"{reading.key.name} is `yes` or `no`", expr.span)
        return _FLAGS[fold(expr.text)], "yes" if _FLAGS[fold(expr.text)] else "no"

    def _names(self, reading: _Reading) -> tuple[Any, str]:
        names: dict[str, str] = {}
        for expr in reading.plain():
            if expr.kind not in ("name", "text") or not expr.text:
                raise fault("expected a name here", expr.span, hint="a name starts with a letter, or is in quotes")
            if fold(expr.text) in names:
                raise fault(f"`{expr.text}` is listed twice", expr.span)
            names[fold(expr.text)] = expr.text
        return tuple(names.values()), listed(map(spaced, names.values()))

    def _periods(self, reading: _Reading) -> tuple[Any, str]:
        first = reading.items[0].expr
        if len(reading.items) > limits.PERIODS:
            raise fault(f"there are more than {limits.PERIODS} periods, which is the limit", reading.span)
        return self._names(reading) if first.kind in ("name", "text") else self._number(reading)

    def _services(self, reading: _Reading) -> tuple[Any, str]:
        known = {fold(name): name for name in self.expressions.names_of("service")}
        exprs = [arg for expr in reading.plain() for arg in (expr.args if expr.kind == "and" else [expr])]
        excluding = exprs[0].kind == "except"
        if len(exprs) == 1 and fold(exprs[0].text) == "all":
            return (True, ()), "all"
        for expr in (names := [exprs[0].args[0], *exprs[1:]] if excluding else exprs):
            if fold(expr.text) not in known:
                hint = suggest(expr.text, known.values())
                raise fault(f"there is no service `{clip(expr.span.text)}`", expr.span, hint=hint)
        chosen = tuple(sorted({known[fold(expr.text)] for expr in names}))
        return (excluding, chosen), "all except " * excluding + listed(map(spaced, chosen))

    def _sizes(self, reading: _Reading) -> tuple[Any, str]:
        if reading.items[0].expr.kind == "table":
            sizes = tables.sizes(reading.single(), reading.key)
        else:
            reading.plain()
            sizes = tuple(self._figure(reading, item) for item in reading.items)
        return sizes, "; ".join(map(number, sizes))

    def _table(self, reading: _Reading) -> Expr:
        expr = reading.single()
        if expr.kind != "table":
            raise fault(f"{reading.key.name} comes from a table", expr.span, hint='write `table "file.csv"`')
        return expr

    def _ages(self, reading: _Reading) -> tuple[Any, str]:
        return tables.ages(self._table(reading))

    def _pattern(self, reading: _Reading) -> tuple[Any, str]:
        rows = tables.pattern(self._table(reading))
        return rows, "; ".join(map(_sequence_text, rows))

    def _sequence(self, reading: _Reading) -> tuple[Any, str]:
        line, expr = reading.lines[0], reading.items[0].expr
        if len(reading.plain()) > 1 or expr.kind not in ("cells", "number"):
            raise fault("a sequence is a row of cells with spaces between", reading.span, hint="for example `0 . 1 1`")
        key = replace(reading.key, name="a cell", kind="number")
        cells = tuple(None if c.text == "." else checked(literal(c), key, c) for c in expr.args or [expr])
        clusters = None
        if count := line.qualifier:
            bare = replace(count, unit="") if count.unit in ("cluster", "clusters") else count
            key = replace(KINDS["design"].keys["pairs"], name="the number of clusters")
            clusters = int(checked(self.expressions.quantity(bare, reading.trail), key, count))
        sequence = Sequence(line.name, cells, clusters)
        return sequence, _sequence_text(sequence)

    def _condition(self, reading: _Reading) -> tuple[Any, str]:
        condition = self.expressions.condition(reading.single(), reading.trail)
        return condition, describe(condition)

    def _member(self, reading: _Reading) -> tuple[Any, str]:
        line = reading.lines[0]
        members = {name: other.name for name, other in reading.owner.lines.items() if other.key.name == "member"}
        condition = self.expressions.condition(reading.single(), reading.trail, members)
        if len(members_in(condition)) > 4:
            raise fault("a member can refer to at most 4 ages and sexes of other members", reading.span)
        presence = 1.0
        if line.qualifier:
            key = replace(reading.key, name="a member's presence")
            presence = checked(self.expressions.quantity(line.qualifier, reading.trail), key, line.qualifier)
        text = describe(condition) + (f", in {percent(presence)} of these households" if presence < 1 else "")
        return Member(line.name, condition, presence, reading.span), text

    def _guarded(self, reading: _Reading) -> Cases:
        for item in reading.items[:-1]:
            if item.guard is None or item.guard.text == "everyone":
                hint = "write `A if CONDITION, B otherwise`"
                raise fault("this case matches everyone, so the rest are never used", item.expr.span, hint=hint)
        guards = [self.expressions.condition(i.guard, reading.trail) if i.guard else EVERYONE for i in reading.items]
        return tuple((self._figure(reading, item), guard) for item, guard in zip(reading.items, guards, strict=True))

    def _cases(self, reading: _Reading) -> tuple[Any, str]:
        is_table = reading.items[0].expr.kind == "table"
        cases = tables.shares(reading.single(), reading.key) if is_table else self._guarded(reading)
        if len(cases) > 1 and reading.ends:
            reading.ends = ("lower ends", "upper ends")
        return cases, describe_cases(cases)

    def _recode(self, reading: _Reading) -> tuple[Any, str]:
        reading.key = replace(reading.key, kind="number", bounds=replace(reading.key.bounds, low=0, high=limits.AGE))
        if reading.items[-1].guard is None:
            raise fault("say which ages this replaces", reading.span, hint="write `0 if age = -1`")
        cases = self._guarded(reading)
        return cases, "; ".join(f"{number(age)} for {describe(who)}" for age, who in cases)


def describe_cases(cases: Cases) -> str:
    last = " otherwise" if len(cases) > 1 else ""
    return "; ".join(percent(share, 3) + (last if who == EVERYONE else f" in {describe(who)}") for share, who in cases)


def _sequence_text(sequence: Sequence) -> str:
    return cells_text(sequence.cells) + (f" ({counted(sequence.clusters, 'cluster')})" if sequence.clusters else "")

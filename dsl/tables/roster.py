"""A household survey's roster: one row for each person."""

import hashlib
from array import array
from dataclasses import dataclass, replace

from .. import limits
from ..conditions import Cases, Flag, holds
from ..diagnostics import Span, clip, fault
from ..display import counted, listed, number
from ..files import locate
from ..keys import KINDS
from ..model import Roster, Section
from ..text import fold
from . import numbers
from .reader import Table, is_missing, read_table

_ROWS_NAMED = 5
_COLUMNS = ("household", "age", "sex", "weight")


@dataclass
class _Recorded:
    """One age as the file records it, for `recode_age`."""

    age: float
    span: Span | None
    everyone: bool = True

    def aged_at_least(self, years: float) -> bool:
        return self.age >= years

    def age_of(self, member: str) -> float:
        return self.age

    def having(self, flag: Flag) -> bool:
        raise fault("`recode_age` can look at `age` only", self.span)


def read_roster(section: Section, traits: tuple[Section, ...]) -> Roster:
    stated = section.stated
    where = stated["file"].span or section.span
    titles = {key: stated[key].value if key in stated else KINDS["roster"].keys[key].default for key in _COLUMNS}
    wanted = [(title,) for title in (*titles.values(), *(trait.stated["column"].value for trait in traits)) if title]
    table = read_table(where.document.files, locate(stated["file"].value, where), where, wanted, keep_all=False)
    column = {key: table.column(title) for key, title in titles.items() if title}
    index: dict[str, int] = {}

    def household(cell: str) -> int:
        if is_missing(cell):
            raise ValueError("the household is missing", "every person's row must name their household")
        return index.setdefault(cell, len(index))

    members = array("q", table.convert(column["household"], household))
    roster = Roster(
        "",
        members,
        array("d", _ages(table, column["age"], section)),
        bytes(_sexes(table, column["sex"], section)),
        array("d", _weights(table, column["weight"], members) if "weight" in column else [1.0] * len(index)),
        {trait.name: bytes(_trait(table, trait)) for trait in traits},
    )
    digest = hashlib.sha256(repr(list(roster.traits)).encode())
    for part in (roster.household, roster.age, roster.weights):
        digest.update(part.tobytes())
    digest.update(b"".join((roster.male, *roster.traits.values())))
    return replace(roster, digest=digest.hexdigest())


def _ages(table: Table, column: int, section: Section) -> list[float]:
    recode = section.stated.get("recode_age")
    cases: Cases = recode.value if recode else ()
    read = table.number_reader(column)

    def age(cell: str) -> float:
        if is_missing(cell):
            raise ValueError("the age is missing", "fill it in, or remove the household")
        recorded = _Recorded(read(cell.removesuffix("+")), recode.span if recode else None)
        return next((value for value, who in cases if holds(who, recorded)), recorded.age)

    ages = table.convert(column, age)
    if min(ages) < 0 or max(ages) > limits.AGE:
        odd = next(value for value in ages if not 0 <= value <= limits.AGE)
        rows = [str(row) for row, value in zip(table.rows, ages, strict=True) if value == odd]
        shown = [*rows[:_ROWS_NAMED], *([f"{len(rows) - _ROWS_NAMED} more"] if len(rows) > _ROWS_NAMED else [])]
        people, written = counted(len(rows), "person"), f"{odd:g}"
        raise fault(
            f"{table.name} gives {people} an age of {written}: {'rows' if len(rows) > 1 else 'row'} {listed(shown)}",
            table.span,
            hint=f"say what it means in the roster block; for newborns, `recode_age: 0 if age = {written}`",
        )
    return ages


def _code(cell: str) -> str:
    return fold(cell).removesuffix(".0").removesuffix(",0")


def _sexes(table: Table, column: int, section: Section) -> list[bool]:
    codes = {_code(section.stated[key].value): key == "male" for key in ("male", "female") if key in section.stated}
    if len(codes) == 1:
        raise fault("give two different codes, for `male` and for `female`", section.span)

    def is_male(cell: str) -> bool:
        if _code(cell) in codes:
            return codes[_code(cell)]
        if is_missing(cell):
            raise ValueError("the sex is missing", "fill it in, or remove the household")
        if codes or fold(cell) not in numbers.MALE + numbers.FEMALE:
            hint = "state the codes in the roster block, such as `male: 1` and `female: 2`"
            raise ValueError(f"it is not known which sex `{clip(cell)}` means", hint)
        return numbers.is_male(cell)

    return table.convert(column, is_male)


def _weights(table: Table, column: int, members: "array[int]") -> list[float]:
    weights: list[float] = []
    for position, (household, weight) in enumerate(zip(members, table.numbers(column), strict=True)):
        if weight < 0:
            raise table.error(position, column, "a weight cannot be negative")
        if household == len(weights):
            weights.append(weight)
        elif abs(weight - weights[household]) > 1e-6 * weight:
            cause = f"this household's weight is {number(weights[household])} in an earlier row"
            raise table.error(position, column, cause, "name the household weight, not the person weight")
    if not any(weights):
        raise table.error(0, column, "every weight is 0")
    return weights


def _trait(table: Table, trait: Section) -> list[bool]:
    column = table.column(trait.stated["column"].value)
    if "value" in trait.stated:
        found = table.convert(column, lambda cell: _code(cell) == _code(trait.stated["value"].value))
        if not any(found):
            raise fault(f"no row of {table.name} has this code", trait.stated["value"].span)
        return found

    def is_yes(cell: str) -> bool:
        try:
            return numbers.is_yes(cell)
        except ValueError as error:
            hint = "add `value:` to the trait with the code that means yes; all else then means no"
            raise ValueError(error.args[0], hint) from None

    return table.convert(column, is_yes)

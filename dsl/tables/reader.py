"""Finds the table in a file: its header among the titles, and its rows among the blanks, totals and notes."""

from __future__ import annotations

import re
import unicodedata
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

from .. import limits
from ..diagnostics import Span, SpecError, clip, closest, fault
from ..files import Files
from ..text import fold
from . import numbers
from .formats import Rows, Sheet, sheets

T = TypeVar("T")
_TITLE_ROWS = 60
_TOTAL = re.compile(
    r"(grand |sub-?)?totals?(\W*\(.*\)|\W+(all|of|for|both|ages|general|geral|population|persons|people|number|count"
    r"|sample|patients|participants|households|clusters|practices)\b.*)?"
    r"|sum|all ages|all|overall|totale|gesamt|summe|insgesamt|jumla",
    re.IGNORECASE,
)
# What starts a note. Without the space or colon after it, it could also start a name, such as Page Street.
_NOTE = re.compile(
    r"(?:[#*]+( )|[#*]|(?:source|note|fonte|fuente|quelle|footnote|generated|exported|printed|page|end of)s?\b ?(:)?)",
    re.IGNORECASE,
)
_MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "."))


def heading(text: str) -> str:
    """What headers are compared by: letters, digits and % alone, in any case."""
    return re.sub(r"[^\w%]|_", "", fold(text))


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


@dataclass
class Table:
    """`rows` holds each data row's number in the file. `columns` holds the cells of the columns that were kept."""

    name: str
    span: Span | None
    header: list[str]
    delimiter: str
    rows: array[int] = field(default_factory=lambda: array("q"))
    columns: dict[int, list[str]] = field(default_factory=dict)

    def find(self, *names: str) -> int | None:
        """The column under the first of these headers that the table has."""
        for name in names:
            found = [index for index, title in enumerate(self.header) if heading(title) == heading(name)]
            exact = [index for index in found if self.header[index] == name]
            if len(found) > 1 and len(exact) != 1:
                raise fault(f"{self.name} has {len(found)} columns headed `{name}`", self.span, hint="rename one")
            if found:
                return (exact or found)[0]
        return None

    def column(self, *names: str, span: Span | None = None) -> int:
        index = self.find(*names)
        if index is None:
            raise _no_column(self.name, names[0], self.header, span or self.span)
        return index

    def error(self, position: int, column: int, cause: str, hint: str = "") -> SpecError:
        title = clip(self.header[column]) or f"number {column + 1}"
        return fault(f"{self.name}, row {self.rows[position]}, column {title}: {cause}", self.span, hint=hint)

    def convert(self, column: int, read: Callable[[str], T]) -> list[T]:
        """Reads each distinct cell once. `read` raises `ValueError` with the cause and, if it has one, a hint."""
        cells, known = self.columns[column], {}
        for cell in dict.fromkeys(cells):
            try:
                known[cell] = read(cell)
            except ValueError as error:
                raise self.error(cells.index(cell), column, *error.args) from None
        return [known[cell] for cell in cells]

    def number_reader(self, column: int, counts: bool = False) -> Callable[[str], float]:
        """The column's own cells decide its decimal mark, then the other columns', then the delimiter."""
        others = (cell for cells in self.columns.values() for cell in cells[:5000])
        mark = numbers.decimal_mark(dict.fromkeys(self.columns[column])) or numbers.decimal_mark(others)
        return lambda cell: numbers.read(cell, mark, self.delimiter, counts)

    def numbers(self, column: int, counts: bool = False) -> list[float]:
        return self.convert(column, self.number_reader(column, counts))


def read_table(
    files: Files,
    path: Path,
    span: Span | None,
    wanted: Sequence[Sequence[str]],
    *,
    keep_all: bool = True,
    headerless: Callable[[list[str]], bool] | None = None,
    advice: str = "",
) -> Table:
    """`wanted` lists, for each column that marks the header row, the headers it may have.

    Unless `keep_all`, only those columns are kept. `headerless` recognises a data row in a table with no header.
    `advice` says how to name another column.
    """
    name = files.name(path)
    try:
        found = sheets(files.read(path, limits.TABLE_BYTES, span), name)
        tops = [(sheet, *_top(sheet.rows, wanted, headerless)) for sheet in found]
        best = max((score for _, score, _, _ in tops), default=-1)
        matches = [top for top in tops if top[1] == best]
        if best < 0:
            raise fault(f"{name} is empty")
        if len(matches) > 1 and best > 0:
            raise fault(f"{name} has {len(matches)} sheets that could be the table", hint="keep one, or save it as CSV")
        sheet, _, header, body = matches[0]
        table = _table(name, span, sheet, header, body, None if keep_all else {heading(n) for n in chain(*wanted)})
    except SpecError as error:
        first = error.diagnostics[0]
        raise fault(first.message, first.span or span, hint=first.hint) from None
    for names in wanted if not headerless else ():
        if table.find(*names) is None:
            raise _no_column(name, names[0], table.header, span, advice)
    if not table.rows:
        raise fault(f"{name} has no rows under its header", span)
    return table


def _clean(cell: str) -> str:
    """Evens out a cell's spaces and accents, and undoes the ways in which spreadsheets protect text."""
    text = " ".join(cell.split())
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.replace("\u200b", "").replace("\ufeff", "").strip())
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
    return cell if text == cell else text


def _top(
    rows: Rows, wanted: Sequence[Sequence[str]], headerless: Callable[[list[str]], bool] | None
) -> tuple[int, list[str], Rows]:
    """How many wanted columns the best header row has, that row, and the rows below it."""
    rest = iter(rows)
    top = [(number, [_clean(cell) for cell in row]) for number, row in islice(_filled(rest), _TITLE_ROWS)]
    if not top:
        return -1, [], []
    scores = [
        (sum(any(heading(name) in titles for name in names) for names in wanted), min(2, len(titles - {""})))
        for titles in ({heading(cell) for cell in row} for _, row in top)
    ]
    best = scores.index(max(scores))
    first = next((i for i, (_, row) in enumerate(top) if headerless and headerless(row)), None)
    if first is not None and (not scores[best][0] or best >= first):
        return 1, [""] * max(len(row) for _, row in top[first:]), chain(top[first:], rest)
    return scores[best][0], top[best][1], chain(top[best + 1 :], rest)


def _filled(rows: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    return (row for row in rows if "".join(row[1]).strip())


def _table(name: str, span: Span | None, sheet: Sheet, header: list[str], body: Rows, keep: set[str] | None) -> Table:
    if len(header) > limits.TABLE_COLUMNS:
        raise fault(f"{name} has more than {limits.TABLE_COLUMNS:,} columns, which is the limit")
    table = Table(name, span, [" ".join(title.split()) for title in header], sheet.delimiter)
    width = len(header)
    kept = [(index, list[str]()) for index, title in enumerate(header) if keep is None or heading(title) in keep]
    first_cells: dict[str, bool] = {}
    for number, row in body:
        lead = row[0] if row and row[0] else next((cell for cell in row if cell), "")
        if lead not in first_cells:
            text = _clean(lead)
            first_cells[lead] = not text or text[0].isalpha() or text[0] in "#*-=`"
        if first_cells[lead] and _is_furniture(row, header):
            continue
        if len(row) != width:
            if any(cell.strip() for cell in row[width:]):
                hint = "a cell that holds the separator, such as a decimal comma, must be in quotation marks"
                raise fault(f"{name}, row {number}: it has {len(row)} cells, and the header has {width}", hint=hint)
            row = [*row, *[""] * width]
        table.rows.append(number)
        for index, cells in kept:
            cells.append(row[index])
    for index, cells in kept:
        clean = {cell: _clean(cell) for cell in dict.fromkeys(cells)}
        table.columns[index] = [clean[cell] for cell in cells]
    return table


def _is_furniture(row: list[str], header: list[str]) -> bool:
    """A blank row, a rule, a total, a note or the header again."""
    cells = [text for cell in row if (text := cell.strip())]
    if not cells or _TOTAL.fullmatch(cells[0].strip("*:")) or not "".join(cells).strip("-=_"):
        return True
    is_sentence = len(cells) == 1 and (len(header) > 2 or len(cells[0].split()) > 3) and " " in cells[0]
    note = _NOTE.match(cells[0])
    is_bare = len(cells) < len(header) and not any(map(numbers.looks_numeric, cells[1:]))
    is_note = (note is not None and (any(note.groups()) or is_bare)) or cells[0].startswith("```")
    return is_sentence or is_note or (cells[0] in header and cells == [title for title in header if title])


def _no_column(file: str, name: str, header: list[str], span: Span | None, advice: str = "") -> SpecError:
    titles = [title for title in header if title]
    near = closest(name.lower(), [title.lower() for title in titles])
    hint = "its columns are " + ", ".join(clip(title, 20) for title in titles[:12]) + ", ..." * (len(titles) > 12)
    if near or len(titles) < 2:
        hint = f"did you mean `{near}`?" if near else "the table needs a header row that names its columns"
    return fault(f"{file} has no column `{name}`", span, hint="; ".join(filter(None, (hint, advice))))

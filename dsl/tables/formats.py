"""A file's bytes as rows of text: delimited text, workbooks, and Stata, SAS and SPSS files."""

import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath
from typing import Any

from .. import limits
from ..diagnostics import fault
from ..extras import need
from ..text import decode

Rows = Iterable[tuple[int, list[str]]]
_STATISTICAL = {".dta": "dta", ".sav": "sav", ".zsav": "sav", ".por": "por", ".sas7bdat": "sas7bdat", ".xpt": "xport"}
_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 200
_LINES_IN_A_CELL = 20
_UNZIPPED_BYTES = 2_000_000_000


class Exact(str):
    """A number that the file itself held as a number, so that its point is a decimal point."""


@dataclass(frozen=True)
class Sheet:
    """Numbered rows. `delimiter` is empty unless the file is text."""

    rows: Rows
    delimiter: str = ""


def sheets(data: bytes, name: str) -> list[Sheet]:
    suffix = PurePath(name).suffix.lower()
    if suffix in _STATISTICAL:
        return [_statistical(data, name, _STATISTICAL[suffix])]
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(data, name)
    return [_delimited(decode(data, name)[0], name)]


def _delimited(text: str, name: str) -> Sheet:
    declared = re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda sign: _regularity(text[:200_000], sign))
    if not declared and _regularity(text[:200_000], delimiter)[0] == 0:
        delimiter = "\t"
    return Sheet(_split(text, delimiter, name), delimiter)


def _regularity(sample: str, delimiter: str) -> tuple[int, int]:
    """How many rows share the commonest width above one, and whether a row of words is among them."""
    try:
        rows = list(islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), _SAMPLE_ROWS))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, 0
    width, count = widths.most_common(1)[0]
    worded = [len(row) for row in rows if any(sign.isalpha() for cell in row for sign in cell)]
    # One column of decimal commas splits regularly too, but its heading does not.
    if (worded and max(worded) == 1) or count * 3 < sum(1 for row in rows if row):
        return 0, 0
    return count, int(width in worded)


def _split(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    line = 0
    try:
        for row in reader:
            runs_to_the_end = row and row[-1].endswith("\n") and not text.rstrip().endswith('"')
            if reader.line_num - line > _LINES_IN_A_CELL or runs_to_the_end:
                raise csv.Error
            yield line + 1, row
            line = reader.line_num
    except csv.Error:
        raise fault(f"{name}, row {line + 1}: a quotation mark opens a cell and never closes it") from None


def _text(cell: object) -> str:
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return str(cell)
    return str(int(cell)) if float(cell).is_integer() else Exact(repr(cell))


def _workbook(data: bytes, name: str) -> list[Sheet]:
    calamine = need("python_calamine", "excel", "reading a workbook")
    try:
        if (
            data.startswith(b"PK")
            and sum(i.file_size for i in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _UNZIPPED_BYTES
        ):
            raise fault(
                f"{name} unpacks to more than the limit of {_UNZIPPED_BYTES // 10**9} GB", hint="save it as CSV"
            )
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        visible = [s.name for s in book.sheets_metadata if s.visible == calamine.SheetVisibleEnum.Visible]
        grids = [book.get_sheet_by_name(sheet).to_python(skip_empty_area=False) for sheet in visible]
    except (calamine.CalamineError, zipfile.BadZipFile, OSError, ValueError):
        raise fault(f"{name} cannot be read as a workbook", hint="save it again as .xlsx or CSV") from None
    return [Sheet([(n, [_text(cell) for cell in row]) for n, row in enumerate(grid, 1)]) for grid in grids if grid]


def _statistical(data: bytes, name: str, kind: str) -> Sheet:
    """Value labels stand in for the codes, so that a labelled column is categorical."""
    readstat = need("pyreadstat", "stata", "reading a Stata, SAS or SPSS file")
    try:
        columns, meta = getattr(readstat, f"read_{kind}")(io.BytesIO(data), output_format="dict")
    except (readstat.ReadstatError, readstat.PyreadstatError, UnicodeError):
        raise fault(f"{name} cannot be read as the kind of file its name suggests", hint="export it as CSV") from None
    if len(columns) > limits.TABLE_COLUMNS:
        raise fault(f"{name} has more than {limits.TABLE_COLUMNS:,} columns, which is the limit")

    def cells(column: str) -> list[str]:
        values: list[Any] = list(columns[column])
        labels = meta.variable_value_labels.get(column, {})
        complete = labels and all(value in labels for value in set(values) if _text(value))
        return [str(labels[value]) if complete and value in labels else _text(value) for value in values]

    body = enumerate(map(list, zip(*map(cells, columns), strict=True)), 1)
    return Sheet([(0, list(columns)), *body])

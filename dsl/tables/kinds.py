"""What `table "file"` can hold: ages, shares by age and sex, cluster sizes, a design's pattern."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .. import limits, model
from ..conditions import SEXES, Age, All, Cases, Flag, Limit
from ..diagnostics import clip, fault
from ..display import counted, number
from ..files import locate
from ..keys import Key
from ..syntax import Expr
from . import numbers
from .reader import Table, heading, read_table

_AGE = ("age", "ages", "age group", "age band", "age range", "age (years)", "age_min", "age from", "idade", "edad")
_LAST_AGE = ("age_max", "age to")
_SEX = ("sex", "gender", "sexo", "sexe")
_COUNT = ("population", "count", "people", "persons", "number", "n", "total", "both", "both sexes", "all", "share")
_SHARE = ("prevalence", "uptake", "percent", "percentage", "%", "share", "proportion", "value")
_SIZE = ("size", "sizes", "cluster size", "n", "participants")
_CLUSTERS = ("clusters", "n clusters", "count")
_BOTH = ("both", "both sexes", "all", "total", "persons")
_OPEN_BAND_ENDS_AT = 100


@dataclass(frozen=True)
class _Cell:
    """A value for one band of one sex, or of both when `sex` is None."""

    sex: int | None
    low: int
    high: int | None
    position: int
    column: int


def _read(expr: Expr, wanted: Sequence[Sequence[str]], headerless: Callable[[list[str]], bool] | None = None) -> Table:
    return read_table(expr.span.document.files, locate(expr.text, expr.span), expr.span, wanted, headerless=headerless)


def _titled(table: Table, names: Sequence[str]) -> int | None:
    """The column with one of these headers, which may carry a unit such as (%)."""
    titles = [heading(re.sub(r"\(.*\)|(?<=\w)\W*%|_pct$|_percent$", "", title)) for title in table.header]
    exact = table.find(*names)
    return exact if exact is not None else next((titles.index(heading(n)) for n in names if heading(n) in titles), None)


def _by_age_and_sex(table: Table, value_names: Sequence[str]) -> list[_Cell]:
    """Long or wide: a `sex` column, a column for each sex, or neither."""
    age, last, sex = table.find(*_AGE), table.find(*_LAST_AGE), table.find(*_SEX)
    bands = table.convert(age, numbers.band) if age is not None else [(0, None)] * len(table.rows)
    if last is not None:
        ends = table.convert(last, lambda cell: numbers.band(cell)[1] if cell else None)
        bands = [(low, end) for (low, _), end in zip(bands, ends, strict=True)]
    wide = [_titled(table, names) for names in (numbers.FEMALE, numbers.MALE)]
    sexes: list[int | None] = [None] * len(bands)
    if sex is None and wide != [None, None]:
        columns = [(index, column) for index, column in enumerate(wide) if column is not None]
        cells = [_Cell(index, *band, row, column) for index, column in columns for row, band in enumerate(bands)]
    else:
        spare = [i for i, values in table.columns.items() if i not in (age, last, sex) and any(values)]
        named = _titled(table, value_names)
        column = named if named is not None else spare[0] if len(spare) == 1 else table.column(*value_names)
        if sex is not None:
            sexes = table.convert(sex, lambda cell: None if cell.lower() in _BOTH else int(numbers.is_male(cell)))
        by_sex = {band for band, one in zip(bands, sexes, strict=True) if one is not None}
        cells = [_Cell(sexes[row], *band, row, column) for row, band in enumerate(bands)]
        cells = [cell for cell in cells if cell.sex is not None or (cell.low, cell.high) not in by_sex]
    taken: dict[tuple[int, int], int] = {}
    for cell in cells:
        if cell.high is not None and cell.high < cell.low:
            raise table.error(cell.position, last or 0, "the band ends before it starts")
        for one in (0, 1) if cell.sex is None else (cell.sex,):
            for year in range(cell.low, (limits.AGE if cell.high is None else cell.high) + 1):
                if (earlier := taken.setdefault((one, year), cell.position)) != cell.position:
                    hint = "bands include both ends; keep one area and one year in the table"
                    raise table.error(cell.position, age or 0, f"age {year} is also in row {table.rows[earlier]}", hint)
    return sorted(cells, key=lambda cell: (cell.sex is None, cell.sex or 0, cell.low))


def ages(expr: Expr) -> tuple[tuple[tuple[float, ...], ...], str]:
    """Shares of people by sex and year of age, with their description. An open band tapers to nothing at 100."""
    table = _read(expr, [_AGE])
    cells = _by_age_and_sex(table, (*_COUNT, *_SHARE))
    values = {column: table.numbers(column, counts=True) for column in {cell.column for cell in cells}}
    people = [[0.0] * (limits.AGE + 1) for _ in SEXES]
    for cell in cells:
        count = values[cell.column][cell.position]
        if count < 0:
            raise table.error(cell.position, cell.column, "a number of people cannot be negative")
        last = cell.high if cell.high is not None else min(limits.AGE, max(_OPEN_BAND_ENDS_AT, cell.low + 4))
        weights = {age: 1 if cell.high is not None else last + 1 - age for age in range(cell.low, last + 1)}
        sexes = (0, 1) if cell.sex is None else (cell.sex,)
        for sex in sexes:
            for age, weight in weights.items():
                people[sex][age] = count * weight / sum(weights.values()) / len(sexes)
    total = sum(map(sum, people))
    if not total:
        raise fault(f"{table.name} counts nobody", expr.span)
    oldest = max(age for row in people for age, count in enumerate(row) if count)
    shares = tuple(tuple(float(f"{count / total:.12g}") for count in row[: oldest + 1]) for row in people)
    mean = sum((age + 0.5) * share for row in shares for age, share in enumerate(row))
    split = "sexes taken as equal" if cells[0].sex is None else f"{number(100 * sum(shares[0]), 3)}% female"
    return shares, f"{counted(len({cell.low for cell in cells}), 'age band')}; mean age {number(mean, 3)}; {split}"


def shares(expr: Expr, key: Key) -> Cases:
    table = _read(expr, [(*_AGE, *_SEX)])
    cells = _by_age_and_sex(table, (key.name, *_SHARE))
    values = {column: _shares(table, column) for column in {cell.column for cell in cells}}
    cases = []
    for cell in cells:
        low, high = Limit(cell.low), None if cell.high is None else Limit(cell.high)
        band = () if cell.low == 0 and high is None else (Age(low, high),)
        sex = () if cell.sex is None else (Flag(SEXES[cell.sex]),)
        cases.append((values[cell.column][cell.position], All((*sex, *band))))
    return tuple(cases)


def _shares(table: Table, column: int) -> list[float]:
    """Cells with a % sign, or under a header that says percent, are percentages; the rest are fractions."""
    values, cells = table.numbers(column), table.columns[column]
    bare = [position for position, cell in enumerate(cells) if not cell.endswith("%")]
    largest = max(bare, key=values.__getitem__, default=None)
    says_percent = re.search(r"%|per ?cent|pct", table.header[column], re.IGNORECASE)
    if largest is not None and values[largest] > 0:
        if says_percent and values[largest] <= 1:
            hint = "type a % sign after each as text, or head the column `proportion` if they are fractions"
            raise table.error(largest, column, "no value exceeds 1, so these could be fractions or percentages", hint)
        if not says_percent and (values[largest] > 1 or len(bare) < len(cells)):
            hint = f"write {clip(cells[largest])}%, or put (%) in the column's header"
            raise table.error(largest, column, f"`{clip(cells[largest])}` has no % sign", hint)
    for position in bare if says_percent else ():
        values[position] /= 100
    for position, value in enumerate(values):
        if not 0 <= value <= 1:
            raise table.error(position, column, f"`{clip(cells[position])}` is not between 0% and 100%")
    return [float(f"{value:.12g}") for value in values]


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"\d[\d.,\s]*", cell) is not None


def sizes(expr: Expr, key: Key) -> tuple[float, ...]:
    table = _read(expr, [_SIZE], lambda row: _is_number([cell for cell in row if cell][-1]))
    filled = [index for index, cells in table.columns.items() if any(cells)]
    numeric = [index for index in filled if _is_number(table.columns[index][0])]
    column = numeric[0] if len(numeric) == 1 and table.find(*_SIZE) is None else table.column(*_SIZE)
    values = table.numbers(column, counts=True)
    for position, value in enumerate(values):
        if value not in key.bounds:
            raise table.error(position, column, f"a size must lie between 1 and {limits.CLUSTER_SIZE:,}")
    return tuple(values)


def _holds_remarks(table: Table, column: int) -> bool:
    """Words throughout, under a heading that is no period's."""
    filled = [cell for cell in table.columns[column] if cell]
    is_words = bool(filled) and all(re.search(r"[^\W\d]", cell) and cell != "NA" for cell in filled)
    return is_words and re.fullmatch(r"\D+", table.header[column]) is not None


def pattern(expr: Expr) -> tuple[model.Sequence, ...]:
    """A row for each sequence and a column for each period; a blank or `.` is not observed."""

    def is_data(row: list[str]) -> bool:
        cells = row if _is_number(row[0]) or row[0] in ("", ".") else row[1:]
        return any(cells) and all(re.fullmatch(r"|\.|NA|1([.,]0*)?|0([.,]\d*)?", cell) for cell in cells)

    names = ("sequence", "name", "step", "cluster", "group", "arm")
    table = _read(expr, [names, _CLUSTERS], is_data)
    if len(table.rows) > limits.SEQUENCES:
        hint = "give each distinct sequence once, with a `clusters` column"
        raise fault(
            f"{table.name} has more than {limits.SEQUENCES} sequences, which is the limit", expr.span, hint=hint
        )
    label, clusters = table.find(*names), table.find(*_CLUSTERS)
    if label is None and any(re.search(r"[^\W\d]", cell) and cell != "NA" for cell in table.columns[0]):
        label = 0
    periods = [i for i in table.columns if i not in (label, clusters) and not _holds_remarks(table, i)]
    for edge in (0, -1):
        while periods and not table.header[periods[edge]] and not any(table.columns[periods[edge]]):
            periods.pop(edge)

    def cells(column: int) -> list[float | None]:
        read = table.number_reader(column)

        def cell(text: str) -> float | None:
            if text not in ("", ".", "NA") and not 0 <= read(text) <= 1:
                hint = "head a column of names `sequence`, and a column of counts `clusters`"
                raise ValueError(f"`{clip(text)}` is not between 0 and 1", hint)
            return None if text in ("", ".", "NA") else read(text)

        return table.convert(column, cell)

    def count(text: str) -> int | None:
        if text and not (
            re.fullmatch(r"\d{1,7}([.,]0{1,2})?", text) and 1 <= int(re.split("[.,]", text)[0]) <= limits.CLUSTERS
        ):
            raise ValueError(f"`{clip(text)}` is not a number of clusters")
        return int(re.split("[.,]", text)[0]) if text else None

    rows = list(zip(*map(cells, periods), strict=True))
    if not rows:
        raise fault(f"{table.name} has no columns of periods", expr.span)
    counts = table.convert(clusters, count) if clusters is not None else [None] * len(rows)
    labels = table.columns[label] if label is not None else [""] * len(rows)
    return tuple(model.Sequence(labels[i] or str(i + 1), row, counts[i]) for i, row in enumerate(rows))

"""A user's data as arrays: outcome, cluster, period and covariates, without the rows that lack any of them."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from trialspec.dsl import limits
from trialspec.dsl.diagnostics import clip, fault
from trialspec.dsl.files import Files
from trialspec.dsl.tables import numbers
from trialspec.dsl.tables.reader import Table, is_missing, read_table

from ..arrays import Array

_MOST_DESIGN_VALUES = 300_000_000


@dataclass(frozen=True)
class Columns:
    outcome: str
    cluster: str
    period: str | None = None
    adjust: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    total: str | None = None

    @property
    def covariates(self) -> list[str]:
        return list(dict.fromkeys((*self.adjust, *self.categorical)))


@dataclass(frozen=True)
class Observations:
    """A row stands for `count` people whose outcomes sum to `total`. `fixed` has the intercept first."""

    total: Array
    count: Array
    cluster: Array
    period: Array
    fixed: Array
    is_binary: bool
    missing: dict[str, int]
    dropped: int


def read(path: Path, columns: Columns, files: Files) -> Observations:
    covariates = columns.covariates
    names = [name for name in (columns.outcome, columns.cluster, columns.period, columns.total, *covariates) if name]
    table = read_table(files, path, None, [(name,) for name in names], keep_all=False)
    if len({table.column(name) for name in names}) < len(names):
        raise fault("one column is named for two purposes", hint="give each option its own column")
    values = {columns.outcome: _outcome(table, columns), columns.cluster: _levels(table, columns.cluster)}
    if columns.period:
        values[columns.period] = _levels(table, columns.period)
    if columns.total:
        values[columns.total] = _numbers(table, columns.total, counts=True)
        _check_events(table, columns, values[columns.outcome], values[columns.total])
    factors = [name for name in covariates if name in columns.categorical or _is_text(table, name)]
    values |= {name: _levels(table, name) if name in factors else _numbers(table, name) for name in covariates}
    complete = ~np.isnan(np.array(list(values.values()))).any(axis=0)
    missing = {name: int(lacking) for name, column in values.items() if (lacking := np.isnan(column).sum())}
    dropped = int((~complete).sum())
    if columns.total:
        complete &= values[columns.total] > 0
    if not complete.any():
        raise fault(f"{table.name} has no row with all of these columns filled in")
    values = {name: column[complete] for name, column in values.items()}
    total = values[columns.outcome]
    count = values[columns.total] if columns.total else np.ones(len(total))
    period = _codes(values[columns.period]) if columns.period else np.zeros(len(total), dtype=np.intp)
    terms = {name: values[name] for name in (*([columns.period] if columns.period else []), *covariates)}
    fixed = _design(terms, [*factors, columns.period or ""], len(total))
    is_binary = bool(columns.total) or bool(np.isin(total, (0, 1)).all())
    return Observations(total, count, _codes(values[columns.cluster]), period, fixed, is_binary, missing, dropped)


def _codes(values: Array) -> Array:
    whole = values.astype(np.intp)
    if np.array_equal(whole, values) and whole.min() >= 0 and whole.max() < 10 * len(whole) + 1000:
        return np.asarray((np.bincount(whole) > 0).cumsum()[whole] - 1)
    return np.unique(values, return_inverse=True)[1]


def _levels(table: Table, name: str) -> Array:
    """Labels that differ only in letter case are one level."""
    seen: dict[str, int] = {}

    def level(cell: str) -> float:
        return math.nan if is_missing(cell) else seen.setdefault(cell.casefold(), len(seen))

    return np.array(table.convert(table.column(name), level), dtype=float)


def _numbers(table: Table, name: str, counts: bool = False) -> Array:
    column = table.column(name)
    number = table.number_reader(column, counts)
    return np.array(table.convert(column, lambda cell: math.nan if is_missing(cell) else number(cell)))


def _is_text(table: Table, name: str) -> bool:
    """A column of mostly numbers with a few words is a numeric column with faults, not a factor."""
    cells = [cell for cell in dict.fromkeys(table.columns[table.column(name)]) if not is_missing(cell)]
    return 2 * sum(not numbers.looks_numeric(cell) for cell in cells) >= len(cells) > 0


def _outcome(table: Table, columns: Columns) -> Array:
    if columns.total or not _is_text(table, columns.outcome):
        return _numbers(table, columns.outcome, counts=bool(columns.total))
    column = table.column(columns.outcome)
    return np.array(table.convert(column, lambda cell: math.nan if is_missing(cell) else numbers.is_yes(cell)), float)


def _check_events(table: Table, columns: Columns, events: Array, total: Array) -> None:
    wrong = (events < 0) | (events > total) | (events % 1 > 0) | (total % 1 > 0) | (total < 0)
    if wrong.any():
        cause = "events must be a whole number between 0 and the row's total"
        raise table.error(int(wrong.argmax()), table.column(columns.outcome), cause)


def _design(terms: dict[str, Array], factors: list[str], rows: int) -> Array:
    """Standardised columns. A covariate that the earlier ones determine is refused by name."""
    columns, owners = [np.ones(rows)], [""]
    for name, values in terms.items():
        if np.ptp(values) == 0:
            raise fault(f"the column `{clip(name)}` has the same value in every row", hint="leave it out")
        codes = _codes(values) if name in factors else None
        width = len(columns) + (1 if codes is None else int(codes.max()))
        if width > limits.COVARIATE_COLUMNS or width * rows > _MOST_DESIGN_VALUES:
            message = f"`{clip(name)}` takes the model past {limits.COVARIATE_COLUMNS} fixed effects, or past memory"
            raise fault(message, hint="a column of text is categorical; group its values, or leave it out")
        for column in [values] if codes is None else (codes == level for level in range(1, int(codes.max()) + 1)):
            columns.append((column - column.mean()) / column.std())
            owners.append(name)
    design = np.array(columns).T
    left = design.T @ design / rows
    for index, name in enumerate(owners):
        if left[index, index] < 1e-9:
            hint = "it can be worked out from the period and the covariates before it; leave it out"
            raise fault(f"the covariate `{clip(name)}` is collinear with the others", hint=hint)
        left -= np.outer(left[index], left[index]) / left[index, index]
    return design

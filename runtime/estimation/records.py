"""Each household's composite score from records of services due, as Watt et al. 2015 define it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from trialspec.dsl.diagnostics import clip, fault
from trialspec.dsl.display import counted
from trialspec.dsl.files import Files
from trialspec.dsl.tables import numbers
from trialspec.dsl.tables.dates import add_months, date_reader
from trialspec.dsl.tables.reader import Table, is_missing, read_table

_RECEIVED = ("received", "received_date", "date_received", "date")
_OTHER_COLUMNS = "name yours with --household, --cluster or --received"
_MOVES = ("moved_in", "moved_out")


@dataclass(frozen=True)
class Rules:
    """The study period includes both its ends. `dates` is dmy or mdy, for dates that do not tell."""

    start: date | None = None
    end: date | None = None
    grace_months: int = 3
    dates: str | None = None
    household: str = "household"
    cluster: str = "cluster"
    received: str | None = None


@dataclass(frozen=True)
class HouseholdScore:
    household: str
    cluster: str
    due: float
    received: int
    score: float


@dataclass(frozen=True)
class ServiceUptake:
    service: str
    due: float
    received: int
    uptake: float


@dataclass(frozen=True)
class Scored:
    households: tuple[HouseholdScore, ...]
    services: tuple[ServiceUptake, ...]
    warnings: tuple[str, ...]


def score(path: Path, rules: Rules, files: Files) -> Scored:
    """A mover's needs count in proportion to their time in the household, and the needs met count in full."""
    received_names = (rules.received,) if rules.received else _RECEIVED
    table = read_table(files, path, None, [(rules.household,), (rules.cluster,), received_names], advice=_OTHER_COLUMNS)
    taken = [index for name in (*received_names, *_MOVES) if (index := table.find(name)) is not None]
    read_date = date_reader((cell for index in taken for cell in table.columns[index]), rules.dates)
    homes, clusters = (table.convert(table.column(name), _label) for name in (rules.household, rules.cluster))
    service = table.find("service")
    spellings: dict[str, str] = {}

    def service_name(cell: str) -> str:
        return spellings.setdefault(cell.casefold(), _label(cell))

    services = table.convert(service, service_name) if service is not None else ["all"] * len(homes)
    outcomes = _received(table, received_names, rules, read_date)
    shares = _residence(table, rules, read_date)
    by_home: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0, 0])
    by_service: dict[str, list[float]] = defaultdict(lambda: [0, 0])
    for home, cluster, name, outcome, share in zip(homes, clusters, services, outcomes, shares, strict=True):
        for sums in (by_home[home, cluster], by_service[name]) if share else ():
            sums[0] += share
            sums[1] += outcome == "yes"
    households = tuple(HouseholdScore(*key, due, int(met), met / due) for key, (due, met) in by_home.items())
    notes = (
        (outcomes.count("outside"), "service", "received outside the study and grace periods, counted as not received"),
        (outcomes.count("blank"), "row", "with a blank or NA under received, counted as not received"),
        (shares.count(0), "row", "left out: the person was never resident in the study period"),
        (sum(found.score > 1 for found in households), "score", "above 1, where a mover's met needs count in full"),
    )
    return Scored(
        households,
        tuple(ServiceUptake(name, due, int(met), met / due) for name, (due, met) in by_service.items()),
        tuple(f"{counted(count, noun)} {what}" for count, noun, what in notes if count),
    )


def _label(cell: str) -> str:
    if not cell:
        raise ValueError("the cell is empty")
    return cell


def _period(rules: Rules, table: Table) -> tuple[date, date]:
    if rules.start is None or rules.end is None:
        raise fault(
            f"{table.name} holds dates, so the study period is needed", hint="add --start and --end, as 2024-03-31"
        )
    return rules.start, rules.end


def _received(table: Table, names: tuple[str, ...], rules: Rules, read_date: Callable[[str], date]) -> list[str]:
    """yes, no, outside or blank. Beside a yes/no column, a column of dates decides wherever it is filled in."""

    def outcome(cell: str) -> str:
        if is_missing(cell):
            return "empty"
        if len(cell) < 6:
            try:
                return "yes" if numbers.is_yes(cell) else "no"
            except ValueError:
                raise ValueError(f"`{clip(cell)}` is not yes, no or a date", "write dates as 2024-03-31") from None
        day, (start, end) = read_date(cell), _period(rules, table)
        return "dated" if start <= day <= add_months(end, rules.grace_months) else "outside"

    first = table.column(*names)
    columns = [table.convert(first, outcome)]
    if (second := table.find(*names[1:])) not in (None, first):
        columns.append(table.convert(table.column(*names[1:]), outcome))
    blank = "no" if {"dated", "outside"} & set(columns[0]) else "blank"
    final = [later if later != "empty" else earlier for earlier, later in zip(columns[0], columns[-1], strict=True)]
    for position, pair in enumerate(zip(columns[0], final, strict=True)):
        if pair == ("no", "dated"):
            raise table.error(position, second or 0, "there is a date, but the service is marked as not received")
    return [{"dated": "yes", "empty": blank}.get(found, found) for found in final]


def _residence(table: Table, rules: Rules, read_date: Callable[[str], date]) -> list[float]:
    """From a `resident` share, or from the days between `moved_in` and `moved_out`."""
    column, moves = table.find("resident"), [table.find(name) for name in _MOVES]
    if column is not None:
        if moves != [None, None]:
            raise fault(f"{table.name} has both `resident` and dates of moving", hint="keep one or the other")
        number = table.number_reader(column)

        def share(cell: str) -> float:
            if not is_missing(cell) and not 0 <= number(cell) <= 1:
                raise ValueError(f"`{clip(cell)}` is not a share of the study period", "write 0.5 or 50%")
            return 1.0 if is_missing(cell) else number(cell)

        return table.convert(column, share)
    arrivals, departures = (
        [None] * len(table.rows)
        if index is None
        else table.convert(index, lambda c: None if is_missing(c) else read_date(c))
        for index in moves
    )
    shares = [1.0] * len(table.rows)
    for position, (came, left) in enumerate(zip(arrivals, departures, strict=True)):
        if came and left and left < came:
            raise table.error(position, moves[1] or 0, "the person moves out before moving in")
        if came or left:
            start, end = _period(rules, table)
            days = (min(left or end, end) - max(came or start, start)).days + 1
            shares[position] = max(0, days) / ((end - start).days + 1)
    return shares

"""Dates as cells spell them."""

import calendar
import re
from collections.abc import Callable, Iterable
from datetime import date

from ..diagnostics import clip

_TIME = r"(?:[ T]\d\d?:\d\d.*)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _TIME)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})" + _TIME)
_NAMED = re.compile(r"(\d\d?)?[- ]?([a-z]{3})[a-z]*\.?[- ]?(?:(\d\d?),? )?(\d{4})" + _TIME, re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


def date_reader(cells: Iterable[str], order: str | None = None) -> Callable[[str], date]:
    """`order` is dmy or mdy. Without it, a day above 12 somewhere in `cells` decides; failing that, it refuses."""
    if order is None:
        pairs = [(int(m[1]), int(m[2])) for cell in set(cells) if (m := _YEAR_LAST.fullmatch(cell))]
        day_first, month_first = any(a > 12 for a, _ in pairs), any(b > 12 for _, b in pairs)
        order = None if day_first == month_first else "dmy" if day_first else "mdy"

    def read(cell: str) -> date:
        if match := _YEAR_FIRST.fullmatch(cell):
            year, month, day = map(int, match.groups())
        elif match := _YEAR_LAST.fullmatch(cell):
            day, month, year = map(int, match.groups())
            if order is None and day != month:
                raise ValueError(
                    f"`{clip(cell)}` could be day first or month first", "add `--dates dmy` or `--dates mdy`"
                )
            day, month = (month, day) if order == "mdy" else (day, month)
        elif (match := _NAMED.fullmatch(cell)) and match[2].lower() in _MONTHS and (match[1] or match[3]):
            year, month, day = int(match[4]), _MONTHS.index(match[2].lower()) + 1, int(match[1] or match[3])
        else:
            raise ValueError(f"`{clip(cell)}` is not a date", "write dates as 2024-03-31")
        try:
            return date(year, month, day)
        except ValueError:
            raise ValueError(f"`{clip(cell)}` is not a day of the calendar") from None

    return read


def add_months(day: date, months: int) -> date:
    """The last day of a month leads to the last day of a month."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    if year > date.max.year:
        return date.max
    last = calendar.monthrange(year, month + 1)[1]
    is_last = day.day == calendar.monthrange(day.year, day.month)[1]
    return date(year, month + 1, last if is_last else min(day.day, last))

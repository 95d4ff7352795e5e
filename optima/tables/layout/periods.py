"""Checks on counts by period: that they are not running totals, and that the periods are equal and in order."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import accumulate, pairwise

import numpy as np

from optima.errors import InputError
from optima.tables.cells.numbers import readings
from optima.tables.grid import Content

_RUNNING = re.compile(r"(?i)cumul|accum|running|\b(cfc|cum)(\b|_)|to.date|so.far")
_FAILURE_TIMES = re.compile(r"(?i)\btimes? (between|to|of) |inter.?(failure|arrival)|failure.times?\b|^(if|ft|m?tbf)$")
_PERIOD = re.compile(
    r"(?i)(test(ing)?.)?(t|time|period|interval|date|day|week|month|year|sprint|hour|duration|length)s?(\b|_).*"
)
_DATES = ("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%m/%d/%y", "%Y-%m")
_NAMED_DATES = ("%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%d %B %Y", "%B %d, %Y", "%b %Y", "%B %Y", "%b-%y")
_TIMES = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M")
NO_YEAR = 1900  # What strptime gives a month that has none.
FEWEST_RISING = 6  # Fewer counts than this may well never fall.
Times = Sequence[float]


def is_running_total(heading: str) -> bool:
    return bool(_RUNNING.search(heading))


def as_counts(heading: str, values: list[float], wheres: Sequence[str], name: str, is_named: bool) -> list[float]:
    """The count in each period, from a column that may hold running totals."""
    if not is_named and _FAILURE_TIMES.search(heading):
        raise InputError(f"{wheres[0]}: {heading!r} seems to head times, and the fit needs counts in equal periods")
    steps = [after - before for before, after in pairwise([0, *values])]
    if is_running_total(heading):
        for where in (where for where, step in zip(wheres, steps, strict=True) if step < 0):
            raise InputError(f"{where}: a running total cannot fall")
        return steps
    if heading.casefold() != name and len(values) >= FEWEST_RISING and min(steps[1:]) >= 0 and any(steps[1:]):
        raise InputError(
            f"{wheres[0]}: the numbers never fall, so they may be running totals. Head them 'cumulative' if they are, "
            f"or {name!r} if each is one period's own"
        )
    return values


def _numbers(cells: Sequence[Content]) -> Times | None:
    """A column as numbers. Labels such as "Week 3" count, if they differ in nothing else."""
    texts = [str(cell).strip() for cell in cells]
    if len({re.sub(r"\d+$", "", text) for text in texts}) == 1 and not any(map(readings, texts)):
        texts = [re.sub(r"^.*\D", "", text) for text in texts]
    found = list(map(readings, texts))
    return [float(next(iter(plain.values()))) for plain in found] if all(found) else None


def _dates(cells: Sequence[Content]) -> Iterator[list[datetime]]:
    """The column under each format that reads it all."""
    for format in (*_DATES, *_NAMED_DATES, *_TIMES, "%b", "%B"):
        with suppress(ValueError):
            yield [datetime.strptime(str(cell).strip(), format) for cell in cells]


def _clocks(dates: Sequence[datetime]) -> Iterator[Times]:
    """The dates in seconds, in months and in working days. Even steps in any of them will do."""
    yield [(date - dates[0]).total_seconds() for date in dates]
    months = [12 * date.year + date.month for date in dates]
    yield np.unwrap(months, period=12).tolist() if dates[0].year == NO_YEAR else months
    if all(date.weekday() < 5 for date in dates):
        yield [int(np.busday_count(dates[0].date(), date.date())) for date in dates]


def _even_for(times: Times) -> int:
    """How many of the times rise in equal steps."""
    steps = np.diff(times)
    uneven = np.flatnonzero((steps <= 0) | ~np.isclose(steps, steps[:1], rtol=0.02))
    return int(uneven[0]) + 1 if uneven.size else len(times)


def is_periods(heading: str, cells: Sequence[Content]) -> bool:
    """Whether a column gives the periods, or only numbers the rows."""
    times = _numbers(cells)
    numbering = times is not None and len(times) > 1 and any(times == list(range(n, n + len(times))) for n in (0, 1))
    return numbering or bool(_PERIOD.fullmatch(heading)) or any(_dates(cells))


def check_periods(heading: str, cells: Sequence[Content], wheres: Sequence[str], counts: Sequence[float]) -> str:
    """What a column beside the counts shows, or "" if it bears on nothing. It is refused if it tells against them."""
    dated = [clock for dates in _dates(cells) for clock in _clocks(dates)]
    times = None if dated else _numbers(cells)
    way_out = f"; to leave it aside, --keep {heading!r}" if heading else ""
    if times and is_running_total(heading) and not re.search(r"(?i)time|hour|effort", heading):
        for where, total, expected in zip(wheres, times, accumulate(counts), strict=True):
            if total - times[0] != expected - counts[0]:
                raise InputError(f"{where}: the running total does not agree with the counts{way_out}")
        return "agrees with them"
    if not (dated or (times and (is_periods(heading, cells) or not readings(str(cells[0]))))):
        return ""
    even = max(map(_even_for, dated or [times or ()]))
    if times and len(times) > 1 and times[0] == times[1]:  # These are the periods' lengths.
        even = next((at for at, length in enumerate(times) if length != times[0]), len(times))
    if even < len(cells):
        raise InputError(
            f"{wheres[even]}: the periods are not equal and in order here, and the fit needs them so. "
            f"Give a count for every period, oldest first{way_out}"
        )
    return "shows equal periods"

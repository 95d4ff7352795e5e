"""Checks on counts by period: that they are not running totals, and that the periods are equal and in order."""

import re
from contextlib import suppress
from datetime import datetime

import numpy as np

from optima.tables.cells import plain_forms
from optima.tables.layout.arrays.entries import Vector, Wanted, is_numbering, labels_of

RUNNING = re.compile(r"(?i)cumul|accum|running|\b(cfc|cum)(\b|_)|to.date|so.far")
_FAILURE_TIMES = re.compile(r"(?i)\btimes? (between|to|of) |inter.?(failure|arrival)|failure.times?\b|^(if|ft|m?tbf)$")
_PERIOD = re.compile(
    r"(?i)(test(ing)?.)?(t|time|period|interval|date|day|week|month|year|sprint|hour|duration|length)s?(\b|_).*"
)
_DATES = (
    *("%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%m/%d/%y", "%Y-%m"),
    *("%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%d %B %Y", "%B %d, %Y", "%b %Y", "%B %Y", "%b-%y"),
    *("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M", "%b", "%B"),
)
FEWEST_RISING = 6  # Fewer counts than this may well never fall.


def as_counts(column: Vector, values: list[float], wanted: Wanted) -> list[float]:
    """The count in each period, from a column that may hold running totals."""
    column.refuse(
        bool(_FAILURE_TIMES.search(column.heading)) and not wanted.match(column.heading),
        f"{column.heading!r} seems to head times, and the fit needs counts in equal periods",
    )
    # Where nothing labels the periods, an empty row is a missing one, unless every row is followed by one.
    gaps = np.diff(list(column.entries.rows))
    column.refuse(
        not any(labels_of(c.cells) for c in column.entries.columns if c is not column) and gaps > min(gaps, default=0),
        "it is followed by an empty cell, and closing the gap would move every later period; "
        "write 0 if nothing was counted, or remove it",
    )
    steps = np.diff(values, prepend=0)
    if RUNNING.search(column.heading):
        column.refuse(steps < 0, "a running total cannot fall")
        return list(map(float, steps))
    column.refuse(
        column.heading.casefold() != wanted.column.name
        and len(values) >= FEWEST_RISING
        and min(steps[1:]) >= 0
        and any(steps[1:]),
        "the numbers never fall, so they may be running totals. Head them 'cumulative' if they are, "
        f"or {wanted.column.name!r} if each is one period's own",
    )
    return values


def _numbers(column: Vector) -> list[float]:
    """A column as numbers, or none. Labels such as "Week 3" count, if they differ in nothing else."""
    prefix = re.sub(r"^[-\d., ]*$|\d+$", "", str(column.cells[0]).strip())
    found = [plain_forms(str(cell).strip().removeprefix(prefix)) for cell in column.cells]
    return [float(next(iter(plain.values()))) for plain in found] if all(found) else []


def _clocks(column: Vector) -> list[list[float]]:
    """A column of dates in seconds, in months and in working days, under each format that reads it all."""
    clocks = []
    for format in _DATES:
        with suppress(ValueError):
            dates = [datetime.strptime(str(cell).strip(), format) for cell in column.cells]
            months = [12.0 * date.year + date.month for date in dates]
            clocks += [
                [(date - dates[0]).total_seconds() for date in dates],
                months if "%y" in format.lower() else np.unwrap(months, period=12).tolist(),
            ]
            if all(date.weekday() < 5 for date in dates):
                clocks.append([float(np.busday_count(dates[0].date(), date.date())) for date in dates])
    return clocks


def _uneven(times: list[float]) -> list[bool]:
    """For each time, whether it breaks a rise in equal steps."""
    steps = np.diff(times)
    return [False, *((steps <= 0) | ~np.isclose(steps, steps[:1], rtol=0.02))]


def is_periods(column: Vector) -> bool:
    """Whether a column gives the periods, or only numbers the rows."""
    return bool(
        _PERIOD.fullmatch(column.heading) or (len(column.cells) > 1 and is_numbering(column.cells)) or _clocks(column)
    )


def check_periods(column: Vector, counts: list[float]) -> str:
    """What a column beside the counts shows, or "" if it bears on nothing. It is refused if it tells against them."""
    clocks = _clocks(column)
    times = [] if clocks else _numbers(column)
    way_out = f"; to leave it aside, --keep {column.heading!r}" if column.heading else ""
    if times and RUNNING.search(column.heading) and not re.search(r"(?i)time|hour|effort", column.heading):
        column.refuse(
            [False, *(np.diff(times) != counts[1:])], f"the running total does not agree with the counts{way_out}"
        )
        return "agrees with them"
    if not (clocks or (times and (is_periods(column) or not plain_forms(str(column.cells[0]))))):
        return ""
    are_lengths = len(times) > 1 and times[0] == times[1]
    column.refuse(
        # The least list is the one that stays even for longest.
        np.not_equal(times, times[0]) if are_lengths else min(map(_uneven, clocks or [times])),
        "the periods are not equal and in order here, and the fit needs them so. "
        f"Give a count for every period, oldest first{way_out}",
    )
    return "shows equal periods"

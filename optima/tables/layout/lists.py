"""A file that holds one list of numbers: a row, a column, or one column of a wider table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from optima.errors import InputError
from optima.tables.cells.headings import Headings
from optima.tables.cells.units import is_unit
from optima.tables.cells.values import is_number, numbers_of
from optima.tables.formats.sources import File
from optima.tables.grid import HEAD, Content, Grid, cell_at, filled, is_empty
from optima.tables.layout.arrays import Lines, Table, Wanted, in_unit, is_words, labels_of, number_at, read_numbers
from optima.tables.layout.commas import shifted_rows
from optima.tables.layout.periods import as_counts, check_periods, is_periods, is_running_total
from optima.tables.layout.remarks import is_missing, label_of
from optima.tables.options import Reading
from optima.wording import counted, listed


def _runs_across(grid: Grid, headings: Headings) -> bool:
    numeric = [row for row in grid.rows if any(map(is_number, row))]
    for row, below in zip_longest(grid.rows[:HEAD], grid.rows[1 : HEAD + 1], fillvalue=()):
        for place in filled(row):
            if headings.match(row[place]) and len(filled(row)) > 1:
                return is_number(cell_at(row, place + 1)) and not is_number(cell_at(below, place))
    return len(numeric) == 1 and sum(map(is_number, numeric[0])) > 1


def _start(rows: Sequence[Sequence[Content]], headings: Headings) -> int:
    """The place of the first entry. One that is missing or mistyped is an entry too, and no title."""
    start = next(at for at, row in enumerate(rows) if any(map(is_number, row)))
    for at, (row, below) in reversed(list(enumerate(pairwise(rows[:HEAD])))):
        # A lone name over a wider table is its title.
        is_header = is_words(row) and (len(filled(row)) > 1 or len(filled(rows[max(at + 1, start - 1)])) == 1)
        for place in (place for place, cell in enumerate(row) if is_header and headings.match(cell)):
            return at + 2 if is_words(below) and is_unit(str(cell_at(below, place))) else at + 1
    place = next(place for place, cell in reversed(list(enumerate(rows[start]))) if is_number(cell))
    while start and len(filled(rows[start - 1])) >= len(filled(rows[start])):
        cell = cell_at(rows[start - 1], place)
        if not (is_missing(cell) or re.fullmatch(r"\s*\d\S*\s*", str(cell))):
            break
        start -= 1
    return start


def _lines(grid: Grid, headings: Headings, others: Sequence[Headings]) -> Lines:
    turned = _runs_across(grid, headings)
    across, down = enumerate(zip_longest(*grid.rows, fillvalue=""), 1), zip(grid.numbers, grid.rows, strict=True)
    numbered = {number: row for number, row in (across if turned else down) if filled(row)}
    rows = list(numbered.values())
    start = _start(rows, headings)
    header = max((at for at in range(start) if any(map(headings.match, rows[at]))), default=start - 1)
    if any(at != header and any(map(is_number, rows[at])) and any(map(is_number, rows[at + 1])) for at in range(start)):
        raise InputError(f"{grid.name} seems to hold more than one table; give each a file of its own")
    lines = Lines(grid, numbered, start, header, turned)
    for number in [n for n, row in lines.entries.items() if any(other.match(label_of(row)) for other in others)]:
        lines.omissions.add("another list", number, lines.entries.pop(number))
    if not lines.entries:
        raise InputError(f"{grid.name} has no numbers below its heading")
    return lines


def _choose(lines: Lines, headings: Headings, name: str, periods: bool) -> int:
    """The place of the list among the columns."""
    places = range(max(len(lines.header), *map(len, lines.entries.values())))
    named = [place for place in places if headings.match(lines.heading(place))]
    numeric = [place for place in places if not is_words(lines.column(place))]
    if lines.header and not lines.turned and (named or len(numeric) > 1):
        block, header = (list(lines.entries), list(lines.entries.values())), list(map(str, lines.header))
        for spill in shifted_rows(block, header, (named or numeric)[-1] + 1, lines.grid.delimiter, headings):
            raise InputError(f"{lines.grid.name}, row {spill.number} {spill.cause}")
    if len(numeric) > 1:
        numeric = [place for place in numeric if not is_periods(lines.heading(place), lines.column(place))]
    found = named or numeric
    if periods and len(found) > 1:
        found = [place for place in found if not is_running_total(lines.heading(place))] or found
    if len(found) > 1:
        found = [place for place in found if lines.heading(place).casefold() == name] or found
    if len(found) != 1:
        raise InputError(f"{lines.grid.name} has several columns of numbers; head the right one {name}")
    return found[0]


def _refuse_gaps(lines: Lines, place: int) -> None:
    """Where nothing labels the periods, an empty row is a missing one, unless every row is followed by one."""
    numbers = list(lines.entries)
    steps = [after - before for before, after in pairwise(numbers)]
    always_filled = set.intersection(*(set(filled(entry)) for entry in lines.entries.values()))
    if len(set(steps)) > 1 and always_filled <= {place}:
        at = next(at for at, step in enumerate(steps) if step > min(steps))
        raise InputError(
            f"{lines.places(place)[at]} is followed by an empty cell, and closing the gap would move every later "
            "period; write 0 if nothing was counted, or remove it"
        )


def read_list(
    file: File, wanted: Wanted, options: Reading, others: Sequence[Wanted] = (), periods: bool = False
) -> Table:
    """``others`` are lists that may share the table. With ``periods``, the entries are counts in equal periods."""
    name, headings = wanted.column.name, wanted.headings(options)
    grid = read_numbers(file, name, 1, options)
    lines = _lines(grid, headings, [other.headings(options) for other in others])
    place = _choose(lines, headings, name, periods)
    heading, cells, wheres = lines.heading(place), lines.column(place), lines.places(place)
    numbers = numbers_of(grid, [cells], options)
    values = [number_at(where, cell, numbers) for where, cell in zip(wheres, cells, strict=True)]
    match, told = headings.match(heading), f"from {grid.name}, {lines.title(place)}"
    beside = sorted({other for entry in lines.entries.values() for other in filled(entry)} - {place})
    if periods:
        _refuse_gaps(lines, place)
        values = as_counts(heading, values, wheres, name, is_named=bool(match))
        told += ", as the steps of a running total" if is_running_total(heading) else ""
        for other in [other for other in beside if not headings.is_kept(lines.heading(other))]:
            if how := check_periods(lines.heading(other), lines.column(other), lines.places(other), values):
                told += f"; {lines.title(other)} {how}"
                beside.remove(other)
    elif match and is_unit(match.unit):
        values = in_unit(values, match)
        told += f", times {float(match.factor()):g}" if match.factor() != 1 else ""
    labelling = [other for other in beside if not periods and not any(map(is_empty, lines.column(other)))]
    label = next((p for p in labelling if is_words(lines.column(p)) or is_periods("", lines.column(p))), None)
    notes = [*grid.notes, f"{name}: read {counted(len(values), 'number')} {told}", *lines.omissions.take()]
    if unread := [lines.title(other) for other in beside if other != label]:
        notes.append(f"left out of {grid.name}: {listed(unread)}")
    return Table(grid.name, values, [None if label is None else labels_of(lines.column(label))], notes)

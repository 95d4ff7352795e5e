"""Finds how a file of scenarios is laid out: its header, what stands above it, and what each column is."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from optima.errors import InputError
from optima.tables.cells.headings import Headings, Match
from optima.tables.cells.units import is_unit
from optima.tables.cells.values import is_value
from optima.tables.grid import HEAD, Content, Grid, cell_at, filled, is_empty
from optima.tables.layout.commas import spills
from optima.tables.layout.headers import header_of
from optima.wording import listed, quoted

YEAR = r"(?:19|20)\d\d\b"
_ASSIGNMENT = re.compile(r"([^=:]+)[=:]\s*(\S.*)")


@dataclass
class Field:
    """Where a value comes from: the column at ``place``, or one ``cell`` for all rows, in the row ``number``."""

    match: Match
    number: int
    place: int
    cell: Content | None = None


@dataclass
class Layout:
    """``body`` has the rows that may be scenarios. If the file has one to a column, they are ``turned`` into rows."""

    body: Grid
    header: list[str]
    numbers: list[int]  # The row of each heading.
    turned: bool = False
    constants: list[Field] = field(default_factory=list)
    remarks: dict[int, Sequence[Content]] = field(default_factory=dict)  # Rows outside the table, by their numbers.
    fields: dict[str, Field] = field(default_factory=dict)

    @property
    def used(self) -> list[Match]:
        return [source.match for source in self.fields.values()]

    @property
    def columns(self) -> dict[int, Match]:
        """The columns that are read, by their places."""
        return {source.place: source.match for source in self.fields.values() if source.cell is None}

    def scenario(self, number: int) -> str:
        return f"{'column' if self.turned else 'row'} {number}"

    def where(self, number: int, source: Field) -> str:
        """The place of one scenario's value."""
        if source.cell is not None:
            return f"row {source.number}, column {source.place + 1} ({source.match.name})"
        if self.turned:
            return f"row {source.number} ({source.match.name}), column {number}"
        return f"row {number}, column {source.match.name}"

    def heading_at(self, place: int) -> str:
        return f"{self.body.name}, row {self.numbers[place]}" + ("" if self.turned else f", column {place + 1}")


def second_table(where: str, cell: Content, header: int) -> InputError:
    return InputError(
        f"{where}: {quoted(cell)} seems to head another table than the one under row {header}; "
        "give each table a file of its own, or join them under one header"
    )


def _is_year(cell: Content | None) -> bool:
    """Whether a number in a title is more likely its date than an input's value."""
    return bool(re.fullmatch(YEAR, str(cell).strip()))


def pairs_in(row: Sequence[Content]) -> list[tuple[str, Content, int]]:
    """Each label with a value beside it, as in "Holding cost | 2 | $/month" and "h = 2", and the value's place."""
    places, pairs = filled(row), list[tuple[str, Content, int]]()
    for order, place in enumerate(places):
        label, after = row[place], [row[later] for later in places[order + 1 : order + 3]]
        if not isinstance(label, str) or is_value(label):
            continue
        if inside := _ASSIGNMENT.fullmatch(label.strip()):
            pairs.append((inside[1].strip(), inside[2], place))
        elif after and after[0] != label:
            unit = f" ({after[1]})" if len(after) > 1 and is_unit(str(after[1])) and not is_value(after[1]) else ""
            pairs.append((label.strip().rstrip(":= ") + unit, after[0], places[order + 1]))
    return pairs


def _constants(number: int, row: Sequence[Content], headings: Headings) -> list[Field]:
    """The inputs that a row gives for all scenarios. A mere symbol counts only if a number follows it."""
    found = [(headings.match(label), cell, place) for label, cell, place in pairs_in(row)]
    return [
        Field(match, number, place, cell)
        for match, cell, place in found
        if match and match.column.role != "output" and (is_value(cell) or (match.exact and not headings.match(cell)))
    ]


def _rest_of(row: Sequence[Content], constants: Sequence[Field]) -> list[Content]:
    """The row without the values, labels and units that the constants took from it. Empty if they took all."""
    rest = list(row)
    for constant in constants:
        rest[constant.place] = ""
        for place in filled(rest):
            if str(rest[place]).strip().rstrip(":= ") in constant.match.heading and not is_value(rest[place]):
                rest[place] = ""
    return rest if filled(rest) else []


def _heads(grid: Grid, at: int, headings: Headings) -> bool:
    """Whether a row's names stand over their values, and not beside them."""
    row = grid.rows[at]
    for place, match in headings.matches(row).items():
        under = (cell_at(lower, place) for lower in grid.rows[at + 1 : at + HEAD])
        below = next((cell for cell in under if not is_empty(cell) and not _describes(cell, match, headings)), "")
        beside = [row[later] for later in filled(row) if later > place]
        if is_value(below) or (not headings.match(below) and all(map(headings.match, beside))):
            return True
    return False


def _header_rows(grid: Grid, named: Sequence[int], headings: Headings) -> list[int]:
    """The places of the rows that may be a header. Under an earlier one, symbols beside a value are labels."""
    found: list[int] = []
    for at in named:
        places = headings.matches(grid.rows[found[-1]]) if found else {}
        has_name = any(match.exact for match in headings.matches(grid.rows[at]).values())
        is_data = not has_name and any(is_value(cell_at(grid.rows[at], place)) for place in places)
        if not is_data and _heads(grid, at, headings):
            found.append(at)
    return found


def _describes(cell: Content, match: Match, headings: Headings) -> bool:
    other = headings.match(cell)
    return other.name == match.name if other else not is_value(cell) and is_unit(str(cell))


def _across(grid: Grid, at: int, headings: Headings) -> Layout:
    """A scenario to a row, under the header at ``at``."""
    first, last, header = header_of(grid, at, headings)
    body = replace(grid, rows=grid.rows[last + 1 :], numbers=grid.numbers[last + 1 :])
    layout = Layout(body, header, [grid.numbers[at]] * len(header))
    given = headings.named(header)
    for above, (number, row) in enumerate(zip(grid.numbers[:first], grid.rows, strict=False)):
        # "Demand, 2026" over a column of demands is a title.
        constants = [c for c in _constants(number, row, headings) if not (c.match.name in given and _is_year(c.cell))]
        if len(set(map(str, row))) > 1 or not grid.spans:  # A title that is merged across heads nothing.
            for place in headings.matches(row):
                if is_value(cell_at(grid.rows[above + 1], place)) and above + 1 < first:
                    raise second_table(grid.where(number, place), row[place], grid.numbers[at])
        layout.constants += constants
        if rest := _rest_of(row, constants):
            layout.remarks[number] = rest
    given |= {constant.match.name for constant in layout.constants}
    for number, row in zip(grid.numbers[:first], grid.rows, strict=False):
        for label, cell, place in pairs_in(row):
            if is_value(cell) and not _is_year(cell):
                headings.refuse_slip(grid.where(number, place), label, headings.inputs - given)
    return layout


def _down(grid: Grid, headings: Headings) -> Layout:
    """An input to a row, with a scenario in each column of values to its right."""
    grid.read_on(math.inf)
    named = [(row, min(found)) for row in grid.rows if (found := headings.matches(row))]
    places = sorted({p for row, first in named for p in filled(row) if p > first and is_value(row[p])})
    header, numbers, rows, unread = [], [], [], set[int]()
    remarks = {}
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        labels = [p for p in filled(row) if p < places[0] and not is_value(row[p])]
        names = sorted(headings.matches(row[: places[0]]).items(), key=lambda pair: not pair[1].exact)
        if not names and not (labels and set(places) & set(filled(row))):
            if _constants(number, row, headings):
                raise InputError(
                    f"{grid.name}, row {number}: give its name and its value in the same columns as the rest"
                )
            remarks[number] = row
            continue
        label, others = names[0][0] if names else labels[0], set(filled(row)) - set(places)
        units = [p for p in sorted(others - {label}) if is_unit(str(row[p])) and not headings.match(row[p])]
        units.sort(key=lambda p: len(str(row[p]).strip()) == 1 and str(row[p]).strip().isalpha())  # Likelier a symbol.
        unit = next((p for p in units if names and not names[0][1].unit and not is_value(row[p])), None)
        header.append(str(row[label]) + ("" if unit is None else f" ({str(row[unit]).strip('()[] ')})"))
        numbers.append(number)
        rows.append([cell_at(row, place) for place in places])
        unread |= others - {label, unit} if names else set()
        if names and grid.delimiter and len(row) > len(grid.rows[0]) > 1 and len(row) - 1 in places:
            raise InputError(f"{grid.name}, row {number} has more cells than the first; is a comma unquoted?")
    given = {n: row for n, row in zip(grid.numbers, grid.rows, strict=True) if headings.matches(row[: places[0]])}
    columns = [f"column {place + 1}" for place in range(max(map(len, grid.rows)))]
    for spill in spills((list(given), list(given.values())), columns, places[0] + 1, grid.delimiter, headings):
        raise InputError(f"{grid.name}, row {spill.number} {spill.cause}")
    if unread:
        grid.notes.append(f"left out of {grid.name}: the text in {listed(sorted(p + 1 for p in unread), 'column')}")
    body = replace(grid, rows=list(zip(*rows, strict=True)), numbers=[place + 1 for place in places])
    return Layout(body, header, numbers, turned=True, remarks=remarks)


def _assign(layout: Layout, headings: Headings, wanted: Collection[str]) -> None:
    """Give each name its field. A column that bears the name itself keeps it from one that bears its symbol."""
    matches = headings.matches(layout.header)
    columns = [Field(match, layout.numbers[place], place) for place, match in matches.items() if match.name in wanted]
    for new in [*sorted(columns, key=lambda column: not column.match.exact), *layout.constants]:
        name, old = new.match.name, layout.fields.get(new.match.name)
        where = layout.heading_at(new.place) if new.cell is None else layout.body.where(new.number, new.place)
        if old and old.match.exact and not new.match.exact and new.cell is None:
            continue
        if old:
            twice = f"two {'rows' if layout.turned else 'columns'} are" if new.cell is None else "two places give"
            raise InputError(f"{where}: {twice} {name}, {old.match.heading!r} and {new.match.heading!r}; remove one")
        if new.match.change:
            raise InputError(f"{where}: {new.match.heading!r} is a change in {name}; give its value, or --keep it")
        try:
            new.match.factor()
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        layout.fields[name] = new
    for place, heading in enumerate(layout.header):
        headings.refuse_slip(layout.heading_at(place), heading, headings.inputs - set(layout.fields))


def find_layout(grid: Grid, headings: Headings, wanted: Collection[str]) -> Layout:
    """The layout of a file, judged by its head. Only the ``wanted`` names are read; other columns pass through."""
    pairs = [len(row) == 1 and _ASSIGNMENT.fullmatch(str(row[0]).strip()) for row in grid.rows[:HEAD]]
    if all(pairs) and len(grid.rows) < HEAD:  # Lines such as "demand = 120".
        grid.rows, grid.delimiter = [pair.groups() for pair in pairs if pair], ""
    head = range(min(HEAD, len(grid.rows)))
    named = [at for at in head if headings.named(grid.rows[at]) & set(wanted)]
    heading = _header_rows(grid, named, headings)
    beside = (cell for at in named for cell in grid.rows[at][min(headings.matches(grid.rows[at])) :])
    if not heading and any(map(is_value, beside)):
        layout = _down(grid, headings)
    else:
        best = max(heading or named or head, key=lambda at: headings.score([grid.rows[at]]))
        layout = _across(grid, best, headings)
    _assign(layout, headings, wanted)
    return layout

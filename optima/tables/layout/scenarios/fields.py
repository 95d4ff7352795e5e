"""Finds where a file of scenarios gives each input: in a column, or once for all rows above the header."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from optima.errors import InputError
from optima.tables.cells import Match, Role, Vocabulary
from optima.tables.grid import HEAD, Content, Grid, Prose, Unusable
from optima.tables.layout.account import left_out
from optima.tables.layout.commas import shifted_in_panel
from optima.tables.layout.header import Column, columns_under, header_doubts, mixed_units
from optima.tables.layout.panels import Panel, Splitter, Table
from optima.tables.layout.remarks import YEAR, Remark, Row, cell_rows, filled_cells, has_values
from optima.tables.layout.turning import turned


class HeaderError(InputError):
    """No row of a file names an input."""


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
    number: int  # Of the header's row.
    remarks: list[Remark]
    turned: bool = False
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


def _match(column: Column) -> Match | None:
    """What a column holds, if its heading says no more than that. "Effect of demand" is no demand."""
    label = next((label for label in reversed(column.labels) if label.match), None)
    return label.match if label and label.match and label.match.heading == label.text else None


def _panel_with(table: Table, wanted: Collection[str], vocabulary: Vocabulary) -> tuple[Panel, list[Column]] | None:
    for panel in table.panels:
        columns = columns_under(panel.header, panel.rows, vocabulary)
        if any(column.match and column.match.name in wanted for column in columns):
            return panel, columns
    return None


def _upright(grid: Grid, rows: Sequence[Row], panel: Panel, columns: Sequence[Column]) -> Layout:
    """The body is left as it came, to be streamed. A document's captions and notes are taken out of it."""
    first, last = (grid.numbers.index(row[0].row) for row in (panel.header[0], panel.header[-1]))
    header = list(map(str, grid.rows[last]))  # A header of one row is passed through as it was typed.
    if first < last:
        texts = {column.header[0].column: " ".join(one.label.text for one in column.headings) for column in columns}
        header = [texts.get(place, "") for place in range(max(map(len, grid.rows[first : last + 1])))]
    body = dict(zip(grid.numbers[last + 1 :], grid.rows[last + 1 :], strict=True))
    kinds = (Prose, Unusable) if len(header) > 1 else Prose
    notes = [(n, body.pop(n)) for n, row in list(body.items()) if len(row) == 1 and isinstance(row[0], kinds)]
    remarks = list(map(Remark.of, [*rows[:first], *cell_rows(notes)]))
    return Layout(replace(grid, rows=list(body.values()), numbers=list(body)), header, grid.numbers[last], remarks)


def _on_its_side(grid: Grid, table: Table, panel: Panel, columns: Sequence[Column]) -> Layout:
    header = [str(min(filled_cells(column.header), default=column.header[0]).content) for column in columns]
    rows = [[cell.content for cell in row] for row in panel.rows]
    known = [c for column in columns for c in column.header if not column.match or c.text in column.match.heading]
    used = [*known, *(cell for row in panel.rows for cell in row), *(c for note in table.notes for c in note.cells)]
    notes = [*grid.notes, *left_out(grid, {cell[:2] for cell in used})]
    body = replace(grid, rows=list(rows), numbers=[row[0].column + 1 for row in panel.rows], notes=notes)
    return Layout(body, header, panel.header[0][0].row, table.notes, turned=True)


def _fields(layout: Layout, columns: Sequence[Column], vocabulary: Vocabulary) -> Iterator[tuple[str, Field]]:
    """Each place that gives something, and where it is. A column that bears a name keeps it from one with its symbol."""
    matches = {column: match for column in columns if (match := _match(column))}
    by_name = {match.name for match in matches.values() if match.exact}
    for column, match in matches.items():
        if match.exact or match.name not in by_name:
            top = column.headings[-1].cell
            yield column.top.where, Field(match, top.row, column.index if layout.turned else column.header[0].column)
    in_columns = {match.name for match in matches.values()}
    for match, cell in (setting for remark in layout.remarks for setting in remark.settings(vocabulary)):
        if not (match.name in in_columns and re.fullmatch(YEAR, cell.text)):  # "Demand, 2026" is then a title.
            yield cell.where, Field(match, cell.row, cell.column, cell.content)


def _assign(layout: Layout, where: str, new: Field) -> None:
    name, heading = new.match.name, new.match.heading
    try:
        if old := layout.fields.get(name):
            twice = f"two {'rows' if layout.turned else 'columns'} are" if new.cell is None else "two places give"
            raise InputError(f"{twice} {name}, {old.match.heading!r} and {heading!r}; remove one")
        if new.match.change:
            raise InputError(f"{heading!r} is a change in {name}; give its value, or --keep it")
        new.match.factor()
    except InputError as error:
        raise InputError(f"{layout.body.name}, {where}: {error}") from None
    layout.fields[name] = new


def _doubts(layout: Layout, columns: Sequence[Column], vocabulary: Vocabulary) -> Iterator[str]:
    absent = vocabulary.headings.inputs - set(layout.fields)
    for column in columns:
        names = {
            one.label.input.name: one.label.text
            for one in column.headings
            if one.cell in column.header and one.label.input
        }
        if len(names) > 1 and not layout.turned:
            yield f"{column.top.where}: the headings {' and '.join(map(repr, names.values()))} name different inputs"
        if layout.turned and column.index and not column.headings and any(cell.is_value for cell in column.cells):
            yield f"{column.cells[0].where}: this value has no name beside it"
        if any(label.settings for label in column.labels):
            yield f"{column.top.where}: the heading gives an input. Give it a column, or put it above the header"
        if not _match(column) and (slip := vocabulary.headings.slip(column.title, absent)):
            yield f"{column.top.where}: {slip}"
    for cell in columns[0].cells if layout.turned else ():
        if vocabulary.of(cell).role is Role.CHANGE or re.fullmatch("[-+].*%", cell.text):
            yield f"{cell.where}: {cell.text!r} heads changes; give the inputs' values"
    yield from header_doubts(columns, vocabulary)
    yield from mixed_units(layout.used)
    for remark in layout.remarks:
        yield from filter(None, [remark.is_unplaced(vocabulary), *remark.doubts(vocabulary, layout.used, absent)])


def _no_header(grid: Grid, rows: Sequence[Row], vocabulary: Vocabulary, wanted: Collection[str]) -> InputError:
    for cell in (cell for row in rows[:2] if not has_values(row) for cell in filled_cells(row)):
        if slip := vocabulary.headings.slip(cell.text, vocabulary.headings.inputs):
            return InputError(f"{grid.name}, {cell.where}: {slip}")
    return HeaderError(f"{grid.name} has no header row that names any of: {', '.join(wanted)}")


def find_layout(grid: Grid, vocabulary: Vocabulary, wanted: Collection[str]) -> Layout:
    """The layout of a file, judged by its head. Only the ``wanted`` names are read; other columns pass through.

    Nothing shows later whether a doubt mattered, as it can in an audit, so any doubt refuses the file.
    """
    rows = cell_rows(zip(grid.numbers[:HEAD], grid.rows, strict=False))
    table = Splitter(vocabulary).split(rows)
    if not _panel_with(table, wanted, vocabulary) and _panel_with(turned(rows, vocabulary), wanted, vocabulary):
        grid.read_on(math.inf)
        table = turned(cell_rows(zip(grid.numbers, grid.rows, strict=True)), vocabulary)
    if not (found := _panel_with(table, wanted, vocabulary)):
        raise _no_header(grid, rows, vocabulary, wanted)
    panel, columns = found
    layout = _on_its_side(grid, table, panel, columns) if table.is_turned else _upright(grid, rows, panel, columns)
    for where, source in _fields(layout, columns, vocabulary):
        if source.match.name in wanted:
            _assign(layout, where, source)
    others = ["it seems to hold a second table"] if table.is_turned and len(table.panels) > 1 else []
    for doubt in (
        *others,
        *(
            f"row {n} {cause}"
            for n, cause, _ in (
                shifted_in_panel(grid, table, panel, 0, vocabulary.headings) if table.is_turned and panel.rows else ()
            )
        ),
        *_doubts(layout, columns, vocabulary),
    ):
        raise InputError(f"{grid.name}, {doubt}")
    return layout

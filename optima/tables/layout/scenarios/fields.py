"""Finds where a file of scenarios gives each input: in a column, or once for all rows above the header."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile

from optima.errors import InputError
from optima.inputs import Number
from optima.tables.cells import GridCell, Match, Role, Vocabulary
from optima.tables.grid import HEAD, Grid, Prose, Unusable
from optima.tables.layout import account, commas, header, panels, turning
from optima.tables.layout.remarks import (
    YEAR,
    Omissions,
    Remark,
    cell_rows,
    filled_cells,
    has_values,
)


class HeaderError(InputError):
    """No row of a file names an input."""


@dataclass
class Field:
    """A column of the body, at ``place`` and with its heading in ``cell``. Or, with no place, one cell for all rows."""

    match: Match
    cell: GridCell
    place: int | None = None


def _match(column: header.Column) -> Match | None:
    """What a column holds, if its heading says no more than that. "Effect of demand" is no demand."""
    label = next((label for label in reversed(column.labels) if label.match), None)
    return label.match if label and label.match and label.match.heading == label.text else None


def _columns_with(wanted: Collection[str], table: panels.Table, vocabulary: Vocabulary) -> list[header.Column]:
    """The columns of the first panel that has one of the wanted names, if any has."""
    by_panel = (header.columns_under(panel.header, panel.rows, vocabulary) for panel in table.panels)
    return next((columns for columns in by_panel if any(c.match and c.match.name in wanted for c in columns)), [])


def _find_table(
    grid: Grid, wanted: Collection[str], vocabulary: Vocabulary
) -> tuple[panels.Table, list[header.Column]]:
    """The table and its columns: as it stands, or else on its side, for which the whole file is read."""
    head = cell_rows(zip(grid.numbers[:HEAD], grid.rows, strict=False))
    table = panels.Splitter(vocabulary).split(head)
    if not _columns_with(wanted, table, vocabulary) and _columns_with(
        wanted, turning.turned(head, vocabulary), vocabulary
    ):
        grid.read_on(float("inf"))
        table = turning.turned(cell_rows(zip(grid.numbers, grid.rows, strict=True)), vocabulary)
    if columns := _columns_with(wanted, table, vocabulary):
        return table, columns
    for cell in (cell for row in head[:2] if not has_values(row) for cell in filled_cells(row)):
        if slip := vocabulary.headings.slip(cell.text, vocabulary.headings.inputs):
            raise InputError(f"{grid.name}, {cell.where}: {slip}")
    raise HeaderError(f"{grid.name} has no header row that names any of: {', '.join(wanted)}")


def _upright(grid: Grid, columns: Sequence[header.Column]) -> tuple[list[str], Grid, list[Remark]]:
    """The header, the body as it came, and the remarks: the rows above, and a document's captions and notes."""
    first, last = (grid.numbers.index(columns[0].header[end].row) for end in (0, -1))
    texts = {column.header[0].column: " ".join(one.label.text for one in column.headings) for column in columns}
    whole = [texts.get(place, "") for place in range(max(map(len, grid.rows[first : last + 1])))]
    body = dict(zip(grid.numbers[last + 1 :], grid.rows[last + 1 :], strict=True))
    kinds = (Prose, Unusable) if len(whole) > 1 else Prose
    notes = [(n, body.pop(n)) for n, row in list(body.items()) if len(row) == 1 and isinstance(row[0], kinds)]
    return (
        whole if first < last else list(map(str, grid.rows[last])),  # One row is passed through as it was typed.
        replace(grid, rows=list(body.values()), numbers=list(body)),
        list(map(Remark.of, cell_rows([*zip(grid.numbers[:first], grid.rows, strict=False), *notes]))),
    )


def _on_its_side(
    grid: Grid, table: panels.Table, columns: Sequence[header.Column]
) -> tuple[list[str], Grid, list[Remark]]:
    """The header, a body whose rows are the file's columns, and the remarks."""
    rows = list(zip(*(column.cells for column in columns), strict=True))
    known = [c for column in columns for c in column.header if not column.match or c.text in column.match.heading]
    used = {cell[:2] for cells in (known, *rows, *(note.cells for note in table.notes)) for cell in cells}
    return (
        [str(min(filled_cells(column.header), default=column.header[0]).content) for column in columns],
        replace(
            grid,
            rows=[[cell.content for cell in row] for row in rows],
            numbers=[row[0].column + 1 for row in rows],
            notes=[*grid.notes, *account.left_out(grid, used)],
        ),
        table.notes,
    )


def _doubts_when_turned(
    grid: Grid, table: panels.Table, columns: Sequence[header.Column], vocabulary: Vocabulary
) -> list[str]:
    named = list(dropwhile(lambda column: not column.match, columns))  # Numbers above them label the scenarios.
    unnamed = [column.cells[0] for column in named if not column.headings and has_values(column.cells)]
    labels = columns[0].cells
    are_steps = all(vocabulary.of(c).role is Role.CHANGE or re.fullmatch("[-+].*%|0 ?%?", c.text) for c in labels)
    shifted = commas.shifted_in_panel(grid, table, table.panels[0], 0, vocabulary.headings) if labels else ()
    return [
        *(["it seems to hold a second table"] if len(table.panels) > 1 else []),
        *(f"row {number} {cause}" for number, cause, _ in shifted),
        *(f"{cell.where}: this value has no name beside it" for cell in unnamed),
        *(
            f"{c.where}: {c.text!r} heads changes; give the inputs' values"
            for c in labels
            if are_steps and named != columns
        ),
    ]


class Layout:
    """A file as its head shows it. Only the ``wanted`` names are read, each with its declaration.

    ``body`` has the rows under the ``header``, or the columns beside it if the file ``is_turned``. ``fields`` says
    where the names are read from: ``columns`` has those that are in the body, by place, and ``numeric`` those of
    them that should hold numbers. The other inputs are ``absent``. ``omissions`` has the rows left out.
    """

    def __init__(self, grid: Grid, vocabulary: Vocabulary, wanted: Mapping[str, object]) -> None:
        table, columns = _find_table(grid, wanted, vocabulary)
        self.vocabulary, self.is_turned, self.header_row = vocabulary, table.is_turned, columns[0].header[-1].row
        self.header, self.body, self.remarks = (
            _on_its_side(grid, table, columns) if self.is_turned else _upright(grid, columns)
        )
        self.fields = [field for field in self._fields(columns) if field.match.name in wanted]
        self.columns = {field.place: field.match for field in self.fields if field.place is not None}
        self.numeric = {at: match.name for at, match in self.columns.items() if isinstance(wanted[match.name], Number)}
        self.used = [field.match for field in self.fields]
        self.absent = vocabulary.headings.inputs - {match.name for match in self.used}
        if_turned = _doubts_when_turned(grid, table, columns, vocabulary) if self.is_turned else []
        self.refuse([*self._field_doubts(), *if_turned, *self._doubts(columns)])
        self.omissions = Omissions(grid.name)
        for remark in self.remarks:
            if len(remark.cells) > 3 or not remark.settings(vocabulary):  # It is not just a name, a value and a unit.
                self.omissions.add_remark(remark.cells[0].row, [cell.content for cell in remark.cells])
        if self.is_turned:  # From here on, what is left out is a column.
            self.body.notes += self.omissions.take()
            self.omissions = Omissions(grid.name, "column")

    def scenario(self, number: int) -> str:
        return f"{'column' if self.is_turned else 'row'} {number}"

    def where(self, number: int, field: Field) -> str:
        """The place of one scenario's value."""
        return (
            f"{field.cell.where} ({field.match.name})"
            if field.place is None
            else f"{self.scenario(number)}, {'row' if self.is_turned else 'column'} {field.match.name}"
        )

    def refuse(self, doubts: Iterable[str]) -> None:
        """Nothing shows later whether a doubt mattered, as it can in an audit. So the first refuses the file."""
        for doubt in filter(None, doubts):
            raise InputError(f"{self.body.name}, {doubt}")

    def _fields(self, columns: Sequence[header.Column]) -> Iterator[Field]:
        """A column that bears a name keeps it from one with its symbol. Over a column, "Demand, 2026" is a title."""
        matches = {column: match for column in columns if (match := _match(column))}
        for column, match in matches.items():
            if match.exact or not any(other.exact and other.name == match.name for other in matches.values()):
                yield Field(
                    match, column.headings[-1].cell, column.index if self.is_turned else column.header[0].column
                )
        for match, cell in (setting for remark in self.remarks for setting in remark.settings(self.vocabulary)):
            if not (re.fullmatch(YEAR, cell.text) and any(other.name == match.name for other in matches.values())):
                yield Field(match, cell)

    def _field_doubts(self) -> Iterator[str]:
        """A name that is given twice, or as a change, or in a unit that does not convert."""
        for field in self.fields:
            where, name, heading = field.cell.where, field.match.name, field.match.heading
            if (first := next(one for one in self.fields if one.match.name == name)) is not field:
                yield (
                    f"{where}: two {'places give' if field.place is None or self.is_turned else 'columns are'} "
                    f"{name}, {first.match.heading!r} and {heading!r}; remove one"
                )
            if field.match.change:
                yield f"{where}: {heading!r} is a change in {name}; give its value, or --keep it"
            try:
                field.match.factor()
            except InputError as error:
                yield f"{where}: {error}"

    def _doubts(self, columns: Sequence[header.Column]) -> Iterator[str]:
        """What the header and the remarks may say that was not read."""
        for column in columns:
            own = [one.label for one in column.headings if one.cell in column.header]
            names = {label.input.name: repr(label.text) for label in own if label.input}
            if len(names) > 1 and not self.is_turned:
                yield f"{column.top.where}: the headings {' and '.join(names.values())} name different inputs"
            if column.is_unknown and names.keys() & self.absent:
                yield f"{column.top.where}: it is not clear whether this column is {min(names)}; give it one heading"
            if any(label.settings for label in column.labels):
                yield f"{column.top.where}: the heading gives an input. Give it a column, or put it above the header"
            if not _match(column) and (slip := self.vocabulary.headings.slip(column.title, self.absent)):
                yield f"{column.top.where}: {slip}"
        down = [self.vocabulary.of(cell).input for cell in columns[0].cells]
        if len(set(down)) > 1 and all(down) and not (self.is_turned or any(match.exact for match in self.used)):
            yield f"{columns[0].top.where}: symbols head both the rows and the columns; give the inputs their names"
        yield from (*header.header_doubts(columns, self.vocabulary), *header.mixed_units(self.used))
        for remark in self.remarks:
            yield from (remark.is_unplaced(self.vocabulary), *remark.doubts(self.vocabulary, self.used, self.absent))

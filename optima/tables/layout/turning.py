"""Offers a table both as it stands and on its side, where names run down the page with their values beside them."""

import re
from collections.abc import Iterator, Sequence

from optima.tables.cells import GridCell, Role, Vocabulary, is_unit
from optima.tables.grid import HEAD
from optima.tables.layout.panels import Splitter, Table
from optima.tables.layout.remarks import ASSIGNMENT, Remark, Row, filled_cells, has_values, is_caption, is_prose


def _as_pair(row: Row) -> Row:
    """In a table of one or two columns, a line such as "demand = 120" as two cells."""
    if len(row) > 2:
        return row
    cells = filled_cells(row)
    if len(cells) == 1 and not is_caption(row) and (parts := ASSIGNMENT.fullmatch(cells[0].text)):
        return [row[0].holding(parts[1]), GridCell(row[0].row, row[0].column + 1, parts[2])]
    return [*row, GridCell(row[0].row, row[0].column + 1, "")][:2]


def _holds_units(column: Row) -> bool:
    """A lone letter is more likely a symbol."""
    return any(is_unit(cell.text) and not re.fullmatch("[A-Za-z]", cell.text) for cell in column)


def _as_rows(columns: Sequence[Row], vocabulary: Vocabulary) -> list[Row]:
    """The columns, with those of words first. As in any header, descriptions go above names, and units below."""
    splitter = Splitter(vocabulary)
    names = next((at for at, column in enumerate(columns) if splitter.known(column)), 0)
    # Names that come after values start a second table.
    body = [
        column
        for at, column in enumerate(columns[names:], names)
        if has_values(column) or (splitter.known(column) > 1 and any(map(has_values, columns[names:at])))
    ]
    words = [column for column in columns if column not in body and not has_values(column)]
    units = [column for column in words if _holds_units(column) and splitter.known(column) < 2][-1:]

    def rank(cell: GridCell) -> tuple[bool, ...]:
        label = vocabulary.of(cell)
        return not cell.is_empty, label.is_known, bool(label.match), bool(label.match and label.match.exact)

    headings = [sorted(cells, key=rank) for cells in zip(*(one for one in words if one not in units), strict=True)]
    return [row for row in (*zip(*headings, strict=True), *units, *body) if filled_cells(row)]


def turned(rows: Sequence[Row], vocabulary: Vocabulary) -> Table:
    """The table with its columns as rows. Its captions and notes stay as they are."""
    inner, remarks = list[Row](), list[Remark]()
    for row in map(_as_pair, rows):
        if is_prose(row) and not (inner and vocabulary.headings.match(row[0].text)):
            remarks.append(Remark.of(row))
        else:
            inner.append(row)
    table = Splitter(vocabulary, is_turned=True).split(_as_rows(list(zip(*inner, strict=True)), vocabulary))
    table.notes += remarks
    return table


def both_ways(rows: Sequence[Row], vocabulary: Vocabulary) -> Iterator[Table]:
    """The likelier first. That is on its side, if the first column names inputs and outputs, and no heading does."""
    upright = Splitter(vocabulary).split(rows)
    down = [vocabulary.of(row[0]) for row in map(_as_pair, rows[:HEAD]) if has_values(row)]
    across = [vocabulary.of(cell) for panel in upright.panels for row in panel.header for cell in row]
    has_input = any(label.input or label.role in (Role.VALUE, Role.CHANGE) for label in down)
    if has_input and any(label.output for label in down) and not any(label.match for label in across):
        yield from (turned(rows, vocabulary), upright)
    else:
        yield upright
        yield turned(rows, vocabulary)

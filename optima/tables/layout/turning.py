"""Offers a table both as it stands and on its side, where names run down the page with their values beside them."""

from collections.abc import Iterator
from itertools import dropwhile

from optima.tables.cells import GridCell, Role, Vocabulary, is_unit
from optima.tables.layout.panels import Splitter, Table, awaits_values, count_names, header_rank
from optima.tables.layout.remarks import ASSIGNMENT, Remark, Row, filled_cells, has_values, is_caption, is_prose


def _as_pair(row: Row) -> Row:
    """In a table of one or two columns, every row as two cells. A line such as "demand = 120" is parted."""
    text = filled_cells(row)[0].text if len(row) <= 2 and len(filled_cells(row)) == 1 and not is_caption(row) else ""
    if parts := ASSIGNMENT.fullmatch(text):
        return [row[0].holding(parts[1]), GridCell(row[0].row, row[0].column + 1, parts[2])]
    return row if len(row) > 1 else [*row, GridCell(row[0].row, row[0].column + 1, "")]


def _holds_units(column: Row, vocabulary: Vocabulary) -> bool:
    """A lone letter is more likely a symbol, and so is any unit in a column of names."""
    return count_names(column, vocabulary) < 2 and any(
        is_unit(cell.text) for cell in column if len(cell.text) > 1 or not cell.text.isalpha()
    )


def _header(words: list[Row], vocabulary: Vocabulary) -> list[Row]:
    """Columns of words as a header's rows. As in any header, descriptions go above names, and units below."""
    units = [column for column in words if _holds_units(column, vocabulary)][-1:]
    by_line = zip(*(column for column in words if column not in units), strict=True)
    ordered = [sorted(cells, key=lambda cell: header_rank([cell], vocabulary)) for cells in by_line]
    return [row for row in (*zip(*ordered, strict=True), *units) if filled_cells(row)]


def _as_rows(columns: list[Row], vocabulary: Vocabulary) -> list[Row]:
    """A header from the columns of words, wherever they stand, and under it the columns of values.

    Numbers before the first names only count the lines. Names that come after values start a second table.
    """
    names = next((at for at, column in enumerate(columns) if count_names(column, vocabulary)), 0)
    values = {at for at in range(names, len(columns)) if has_values(columns[at]) or awaits_values(columns[at])}
    body = values | {
        at for at, column in enumerate(columns) if count_names(column, vocabulary) > 1 and at > min(values, default=at)
    }
    words = [column for at, column in enumerate(columns) if at not in body and not has_values(column)]
    return [*_header(words, vocabulary), *(columns[at] for at in sorted(body))]


def turned(rows: list[Row], vocabulary: Vocabulary) -> Table:
    """The table with its columns as rows. Its captions and notes stay as they are."""
    rows = list(map(_as_pair, rows))
    # Once the table has begun, a name alone is a line that lacks its value.
    lines = {r[0].row: r for r in dropwhile(is_prose, rows) if not is_prose(r) or vocabulary.headings.match(r[0].text)}
    remarks = [Remark.of(row) for row in rows if row[0].row not in lines]
    return Splitter(vocabulary, True, remarks).split(_as_rows(list(zip(*lines.values(), strict=True)), vocabulary))


def _is_bare_name(row: Row, vocabulary: Vocabulary) -> bool:
    """Whether a row has only an input's name, or a word such as "Parameter", in its first cell."""
    label = vocabulary.of(row[0])
    return filled_cells(row) == [row[0]] and bool(label.input or label.role) and not (label.settings or label.step)


def _with_index_name(rows: list[Row], vocabulary: Vocabulary) -> list[Row]:
    """pandas gives the first column's name a row of its own, under an empty corner. It is moved up into that corner.

    If any such name stands elsewhere, they are all the titles of sections, and stay where they are.
    """
    names = {at for at in range(1, len(rows) - 1) if _is_bare_name(rows[at], vocabulary)}
    moved = names if all(rows[at - 1][0].is_empty and not rows[at + 1][0].is_empty for at in names) else set()
    return [[rows[at + 1][0], *row[1:]] if at + 1 in moved else row for at, row in enumerate(rows) if at not in moved]


def both_ways(rows: list[Row], vocabulary: Vocabulary) -> Iterator[Table]:
    """The likelier first. That is on its side, if the first column names inputs and outputs, and no heading does."""
    rows = _with_index_name(rows, vocabulary)
    upright = Splitter(vocabulary).split(rows)
    down = [vocabulary.of(row[0]) for row in map(_as_pair, rows) if has_values(row)]
    across = [vocabulary.of(cell) for panel in upright.panels for row in panel.header for cell in row]
    looks_turned = (
        any(label.input or label.role in (Role.VALUE, Role.CHANGE) for label in down)
        and any(label.output for label in down)
        and not any(label.match for label in across)
    )
    return (turned(rows, vocabulary) if is_turned else upright for is_turned in (looks_turned, not looks_turned))

"""Accounts for each cell of a grid: what was left out, and what a report shows.

The cells that were ``used`` are given by their row's number and their column from 0.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import groupby

from optima.errors import InputError
from optima.tables.cells import GridCell
from optima.tables.grid import Grid
from optima.tables.layout.remarks import Row, cell_rows, filled_cells
from optima.tables.plain import Shown
from optima.tables.stored import Stored
from optima.wording import listed, quoted


def _merged(row: Row) -> list[Row]:
    """Each cell with its copies. Numbers and gaps stay apart, since each has its own verdict."""
    return [
        list(copies) for _, copies in groupby(row, lambda cell: cell if cell.is_value or cell.is_gap else cell.text)
    ]


def left_out(grid: Grid, used: Collection[tuple[int, int]]) -> Iterator[str]:
    """Names every cell that was not used: by its row if that is all unused, or else by its column."""
    columns: dict[int, list[GridCell]] = {}
    for cells in cell_rows(zip(grid.numbers, grid.rows, strict=True)):
        row = [copies[0] for copies in _merged(filled_cells(cells))]
        if not any(cell[:2] in used for cell in row):
            yield f"left out: row {row[0].row} ({quoted(row[0].content)})"
        else:
            for cell in (cell for cell in row if cell[:2] not in used):
                columns.setdefault(cell.column, []).append(cell)
    for column, cells in sorted(columns.items()):
        yield f"left out: column {column + 1} in {listed([c.row for c in cells], 'row')} ({quoted(cells[0].content)})"


def _text(cell: GridCell) -> str:
    """A cell as it is printed. A workbook's number has its format, unless that cannot be read."""
    with suppress(InputError):
        if isinstance(stored := cell.content, Stored):
            return f"{100 * float(stored.shown()):.10g}%" if "%" in stored.pattern else stored.shown()
    return cell.text.replace("^*", "*")


def _shown(row: Row, used: Collection[tuple[int, int]]) -> list[Shown]:
    """A remark takes the whole width, and a merged heading that of its columns."""
    spans = [row] if filled_cells(row) == [row[0]] and not row[0].is_value else _merged(row)
    return [
        Shown(cell.column + 1, _text(cell), cell[:2] in used, cell.is_value, 1 + len(rest)) for cell, *rest in spans
    ]


def picture(grid: Grid, used: Collection[tuple[int, int]]) -> dict[int, list[Shown]]:
    """The grid as a report shows it, by the numbers of its rows."""
    return {row[0].row: _shown(row, used) for row in cell_rows(zip(grid.numbers, grid.rows, strict=True))}

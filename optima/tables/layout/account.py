"""Accounts for each cell of a grid: what was left out, and what a report shows."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress

from optima.errors import InputError
from optima.tables.cells import is_value, tidy
from optima.tables.grid import Content, Grid, cell_at, filled
from optima.tables.plain import Shown
from optima.tables.stored import Stored
from optima.wording import listed, quoted

Places = Collection[tuple[int, int]]  # Cells, by their row's number and their column from 0.


def left_out(grid: Grid, used: Places) -> list[str]:
    """Names every cell that was not used: by its row, by its column, or by itself."""
    rows: list[str] = []
    columns: dict[int, dict[int, Content]] = defaultdict(dict)
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        unused = [column for column in filled(row) if (number, column) not in used]
        if unused == filled(row):
            rows.append(f"row {number} ({quoted(row[unused[0]])})")
        else:
            for column in (at for at in unused if not at or row[at] != row[at - 1]):  # A merged cell counts once.
                columns[column][number] = row[column]
    parts = [
        f"column {column + 1} in {listed(list(cells), 'row')} ({quoted(cells[min(cells)])})"
        for column, cells in sorted(columns.items())
    ]
    return [f"left out: {part}" for part in (*rows, *parts)]


def _text(content: Content) -> str:
    if isinstance(content, Stored):
        with suppress(InputError):
            return f"{100 * float(content.shown()):.10g}%" if "%" in content.pattern else content.shown()
    return tidy(str(content)).replace("^*", "*")


def picture(grid: Grid, used: Places) -> dict[int, list[Shown]]:
    """The cells of each row. A remark takes the whole width. A merged value is shown in each of its places."""
    width = max((filled(row)[-1] + 1 for row in grid.rows), default=0)
    first = min((filled(row)[0] for row in grid.rows), default=0)
    rows: dict[int, list[Shown]] = defaultdict(list)
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        for at in range(first, width):
            content = cell_at(row, at)
            if at > first and content and content == cell_at(row, at - 1) and not is_value(content):
                rows[number][-1] = rows[number][-1]._replace(width=rows[number][-1].width + 1)
            else:
                rows[number].append(Shown(at + 1, _text(content), (number, at) in used, is_value(content)))
        if filled(row) == [first] and not rows[number][0].is_value:
            rows[number] = [rows[number][0]._replace(width=width - first)]
    return rows

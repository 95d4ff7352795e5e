"""Finds the rows of a CSV file whose cells have moved along, as they do after an unquoted comma in 1,200."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from optima.tables.cells import CURRENCY_SIGNS, NOTE, NOTHING, Headings, joined
from optima.tables.grid import Block, Content, Grid, Rows, cell_at, filled
from optima.tables.layout.panels import Panel, Table
from optima.tables.layout.remarks import is_summary

# These search cells that each follow a NUL, which no text holds.
_PARTED = re.compile(rf"\0\s*([-+{CURRENCY_SIGNS}]*(?:[1-9]\d?\d?\0\d{{3}}(?:\.\d+)?|0\0\d+)%?)\s*(?=\0|$)")
_NUMBER = re.compile(rf"\0[-+{CURRENCY_SIGNS}. ]*\d[-+.\deE]* ?%?\s*(?=\0|$)")
_ODD = re.compile(rf"\0(?![-+{CURRENCY_SIGNS}. ]*\d|(?i:{NOTHING}))|\x000\d\d")
# A row's number, what follows the words "row 2", and whether that is sure. If not, only an audit can show it.
ShiftedRow = tuple[int, str, bool]


def _strays(rows: Rows, header: Sequence[str], after: int) -> dict[int, bool]:
    """The rows with a number in the column ``after``, if that is meant for words or has them in other rows.

    They are sure to have moved if it is meant for words, and each has a parted number or runs past the header.
    """
    column = joined(["", *(cell_at(row, after) for row in rows)], "\0")  # One search rules out nearly every column.
    is_for_words = re.fullmatch(rf"(?i)({NOTE}|comments?|remarks?|memo|description|details?)?", header[after].strip())
    is_odd = _NUMBER.search(column) and (is_for_words or _ODD.search(column))
    strays = [at for at, row in enumerate(rows) if _NUMBER.match(f"\0{cell_at(row, after)}")] if is_odd else []
    return dict.fromkeys(
        strays, bool(is_for_words) and all(_parted(rows[at], after) or filled(rows[at][len(header) :]) for at in strays)
    )


def _parted(row: Sequence[Content], after: int) -> str:
    """The first number that two cells up to ``after`` would make, as 1 and 200 make 1,200, or nothing."""
    return next(iter(_PARTED.findall(joined(["", *row[: after + 1]], "\0"))), "").replace("\0", ",")


def _suspects(rows: Rows, long: list[int], header: Sequence[str], after: int) -> dict[int, bool]:
    """The rows that show a sign of having moved, and whether it is a sure one: a stray number, or being too ``long``.

    If all rows are long, every line may just end in a comma. One row alone leaves that open, and a header that ends
    before ``after`` leaves nothing to go by but length.
    """
    is_uneven = len(long) < len(rows)
    if after >= len(header):
        return dict.fromkeys(long if is_uneven else (), False)
    return (
        dict.fromkeys(long if len(rows) == 1 else (), False)
        | _strays(rows, header, after)
        | dict.fromkeys(long if is_uneven else (), True)
    )


def shifted_rows(
    block: Block, header: Sequence[str], after: int, delimiter: str, headings: Headings
) -> Iterator[ShiftedRow]:
    """The rows that run past the header, and those in which a comma may have parted a number.

    Many a sound row has cells such as 120 and 450 side by side, so these count only in a row that is suspect anyway.
    ``after`` is the place that follows the last column that must be filled, so a parted number pushes one into it.
    To keep that column is to vouch for it.
    """
    numbers, rows = block
    long = [at for at, row in enumerate(rows) if len(row) > len(header)] if delimiter else []
    suspects = (
        _suspects(rows, long, header, after)
        if delimiter == "," and not headings.is_kept(str(cell_at(header, after)))
        else {}
    )
    way_out = (
        ", or else drop its last comma"
        if after >= len(header)
        else header[after].strip() and f", or else --keep {header[after]!r}"
    )
    for at in sorted({*long, *suspects}):
        if filled(rows[at][len(header) :]):
            yield (
                numbers[at],
                "has more cells than the header; is a comma inside a value unquoted, or is the --delimiter another?",
                True,
            )
        elif at in suspects and (number := _parted(rows[at], after)):
            yield (
                numbers[at],
                f"may have {number} parted by its comma; if so, put it in quotes{way_out}",
                suspects[at],
            )


def shifted_in_panel(grid: Grid, table: Table, panel: Panel, last: int, headings: Headings) -> Iterator[ShiftedRow]:
    """The same for a panel, whose ``last`` column must be filled. On its side, the first scenario must be."""
    first = panel.rows[0]
    cells = [cell for cell in first if cell.is_value] if table.is_turned else [row[0] for row in panel.rows]
    typed = {cell.row: grid.rows[bisect_left(grid.numbers, cell.row)] for cell in (first[0], *cells)}
    if table.is_turned:  # The top line sets the width if it is a header. If it has values too, the longest line does.
        width = max(map(len, typed.values())) if first[0].is_value else len(typed[first[0].row])
        header = [f"column {at + 1}" for at in range(width)]
    else:
        texts = {cell.column: cell.text for row in panel.header for cell in row if cell.text}
        header = [texts.get(place, "") for place in range(max(texts) + 1)]
    rows = {cell.row: typed[cell.row] for cell in cells if not is_summary(typed[cell.row])}
    after = (first[0] if table.is_turned else panel.header[0][last]).column + 1
    return shifted_rows((list(rows), list(rows.values())), header, after, grid.delimiter, headings)

"""Finds the rows of a CSV file whose cells have moved along, as they do after an unquoted comma in 1,200."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optima.tables.cells import NOTE, NOTHING, Headings, joined
from optima.tables.grid import Block, Content, Grid, Rows, filled
from optima.tables.layout.panels import Panel, Table
from optima.tables.layout.remarks import is_summary

_OVERRUN = "has more cells than the header; is a comma inside a value unquoted, or is the --delimiter another?"
_FOR_WORDS = re.compile(rf"(?i)\s*({NOTE}|comments?|remarks?|memo|description|details?)?\s*")
# These search cells that each follow a NUL, which no text holds.
_PARTED = re.compile(r"\0\s*([-+$€£₹]*(?:[1-9]\d?\d?\0\d{3}(?:\.\d+)?|0\0\d+)%?)\s*(?=\0|$)")
_NUMBER = re.compile(r"\0[-+$€£₹. ]*\d[-+.\deE]* ?%?\s*(?=\0|$)")
_ODD = re.compile(rf"\0(?![-+$€£₹. ]*\d|(?i:{NOTHING}))|\x000\d\d")


class ShiftedRow(NamedTuple):
    """``cause`` follows the words "row 2". One that is not sure may be a sound row, which only an audit can show."""

    number: int
    cause: str
    is_sure: bool


def _parted(cells: Sequence[Content]) -> str:
    """The first number that two cells side by side would make, as 1 and 200 make 1,200, or nothing."""
    found = _PARTED.search(joined(["", *cells], "\0"))
    return found[1].replace("\0", ",") if found else ""


def _strays(rows: Rows, after: int, heading: str) -> dict[int, bool]:
    """The rows with a number in the column ``after``, if that is odd there, and whether it shows that they have moved.

    It does if the column is meant for words, and a parted number would explain every one.
    """
    cells = [row[after] if len(row) > after else "" for row in rows]
    column = joined(["", *cells], "\0")
    is_odd = _NUMBER.search(column) and (_FOR_WORDS.fullmatch(heading) or _ODD.search(column))
    strays = [at for at, cell in enumerate(cells) if _NUMBER.match(f"\0{cell}")] if is_odd else []
    return dict.fromkeys(
        strays, bool(_FOR_WORDS.fullmatch(heading)) and all(_parted(rows[at][: after + 1]) for at in strays)
    )


def shifted_rows(
    block: Block, header: Sequence[str], after: int, delimiter: str, headings: Headings
) -> Iterator[ShiftedRow]:
    """The rows that run past the header, and then those in which a comma may have parted a number.

    ``after`` is the place that follows the last column that must be filled, so a parted number pushes one into it.
    Many a sound row has cells such as 120 and 450 side by side. They count only if the row also ends in an empty cell
    too many, or has a stray number at ``after``. To keep that column is to vouch for it.
    """
    numbers, rows = block
    long = [at for at, row in enumerate(rows) if len(row) > len(header)] if delimiter else []
    overrun = {at for at in long if filled(rows[at][len(header) :])}
    yield from (ShiftedRow(numbers[at], _OVERRUN, True) for at in sorted(overrun))
    has_room = after < len(header)
    if delimiter != "," or (has_room and headings.is_kept(header[after])):
        return
    suspects = _strays(rows, after, header[after]) if has_room else {}
    is_uneven = len(long) < len(rows)  # Otherwise every line may just end in a comma.
    if is_uneven or (has_room and len(rows) == 1):
        suspects |= {at: suspects.get(at, False) or (is_uneven and has_room) for at in long}
    way_out = (
        ", or else drop its last comma"
        if not has_room
        else header[after].strip() and f", or else --keep {header[after]!r}"
    )
    for at in sorted(suspects.keys() - overrun):
        if number := _parted(rows[at][: after + 1]):
            yield ShiftedRow(
                numbers[at], f"may have {number} parted by its comma; if so, put it in quotes{way_out}", suspects[at]
            )


def shifted_in_panel(grid: Grid, table: Table, panel: Panel, last: int, headings: Headings) -> Iterator[ShiftedRow]:
    """The same for a panel, whose ``last`` column must be filled. On its side, the first scenario must be."""
    if table.is_turned:
        cells, after = [cell for cell in panel.rows[0] if cell.is_value], panel.rows[0][0].column + 1
        # The first row shows the width only if it is a header.
        tops = cells if panel.rows[0][0] in cells else panel.rows[0][:1]
        width = max(len(grid.rows[bisect_left(grid.numbers, cell.row)]) for cell in tops)
        header = [f"column {at + 1}" for at in range(width)]
    else:
        cells, after = [row[0] for row in panel.rows], panel.header[0][last].column + 1
        texts = {cell.column: cell.text for row in panel.header for cell in row if cell.text}
        header = [texts.get(place, "") for place in range(max(texts) + 1)]
    rows = {cell.row: grid.rows[bisect_left(grid.numbers, cell.row)] for cell in cells}
    rows = {number: row for number, row in rows.items() if not is_summary(row)}
    return shifted_rows((list(rows), list(rows.values())), header, after, grid.delimiter, headings)

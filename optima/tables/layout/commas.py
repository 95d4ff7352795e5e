"""Finds the rows of a CSV file whose cells have moved along, as they do after an unquoted comma in 1,200."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from optima.tables.cells import NOTE, NOTHING, Headings, joined
from optima.tables.grid import Block, Grid, filled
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


def shifted_rows(
    block: Block, header: Sequence[str], after: int, delimiter: str, headings: Headings
) -> Iterator[ShiftedRow]:
    """``after`` is the place that follows the last column that must be filled: any split number puts a number there.

    Many a sound row has cells such as 120 and 450 side by side, so these count only if the row is also longer than
    its fellows, or has a number where they have none. To keep that column is to vouch for it.
    """
    numbers, rows = block
    lengths, width = set(map(len, rows)) if delimiter else set(), len(header)
    long = {at for at, row in enumerate(rows) if len(row) > width} if max(lengths, default=0) > width else set()
    overrun = {at for at in long if filled(rows[at][width:])}
    yield from (ShiftedRow(numbers[at], _OVERRUN, True) for at in sorted(overrun))
    is_uneven, has_room = min(lengths, default=0) <= width, after < width
    if delimiter != "," or (has_room and headings.is_kept(header[after])):
        return
    long = long if is_uneven or (has_room and len(rows) == 1) else set()
    cells = [row[after] if len(row) > after else "" for row in rows] if has_room else []
    column, is_for_words = joined(["", *cells], "\0"), has_room and bool(_FOR_WORDS.fullmatch(header[after]))
    is_odd = _NUMBER.search(column) and (is_for_words or _ODD.search(column))
    strays = {at for at, cell in enumerate(cells) if _NUMBER.match(f"\0{cell}")} if is_odd else set()
    parted = {at: _PARTED.search(joined(["", *rows[at][: after + 1]], "\0")) for at in (long | strays) - overrun}
    only_parted = is_for_words and all(parted.values())
    is_headed = has_room and header[after].strip()
    way_out = (
        f", or else --keep {header[after]!r}" if is_headed else "" if has_room else ", or else drop its last comma"
    )
    for at, found in sorted(parted.items()):
        if found:
            cause = f"may have {found[1].replace(chr(0), ',')} parted by its comma; if so, put it in quotes{way_out}"
            yield ShiftedRow(
                numbers[at], cause, (at in long and is_uneven and has_room) or (at in strays and only_parted)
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

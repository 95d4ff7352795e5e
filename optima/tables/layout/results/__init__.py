"""Reads a table of results, as a paper prints it, into a plain table.

``columns`` and ``row_labels`` say what each column and each row means, as ``facts``. ``values`` finds each printed
value and gathers the facts about it. ``inputs`` turns those into a scenario, and ``entries`` into an entry.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from optima.errors import InputError
from optima.tables.cells import Match, Vocabulary
from optima.tables.grid import Grid
from optima.tables.layout.account import left_out, picture
from optima.tables.layout.panels import Table
from optima.tables.layout.remarks import CAPTION, cell_rows, filled_cells, has_values, is_prose
from optima.tables.layout.results.entries import plain_table
from optima.tables.layout.results.facts import Source
from optima.tables.layout.results.folding import UNCLEAR, folded
from optima.tables.layout.results.values import values_in
from optima.tables.layout.turning import both_ways
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, PlainTable

_UNDESCRIBED = "give this value its output and inputs and clear this cell, or delete the row if it is no result"


def _tables(grid: Grid, vocabulary: Vocabulary) -> Iterator[Sequence[Table]]:
    """The tables of a grid, first the likelier way up and then the other.

    Captions part them, and stand either all above their tables or all below. A number that comes again is a new page.
    """
    numbered = list(zip(grid.numbers, grid.rows, strict=True))
    rows = cell_rows(numbered)
    data = [at for at, row in enumerate(rows) if has_values(row) and not is_prose(row)] or [0]
    numbers = {at: found[1] for at, row in enumerate(rows) if (found := CAPTION.match(filled_cells(row)[0].text))}
    captions = sorted({number: at for at, number in reversed(numbers.items())}.values())
    are_below = bool(captions) and captions[0] > data[0] and captions[-1] > data[-1]
    starts = [0, *(at + are_below for at in captions if data[0] < at < data[-1])]
    parts = [cell_rows(numbered[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=True)]
    return zip(*(both_ways(part, vocabulary) for part in parts if part), strict=True)


def _read(original: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading, of: Match | None) -> PlainTable:
    grid = folded(original, vocabulary)
    for tables in _tables(grid, vocabulary):
        source = Source(grid, vocabulary, base, options, used=set())
        if any(values := list(values_in(tables, source))):
            table = plain_table(values, source, of, [] if grid is original else [UNCLEAR])
            used = {(cell.row, cell.column) for cell in source.used}
            notes = [*table.notes, *left_out(grid, used)]
            return replace(table, notes=notes, is_turned=tables[0].is_turned, picture=picture(grid, used))
    outputs = [f"{o.name} ({o.symbol})" if str(o.symbol) else o.name for o in base.model.outputs]
    raise InputError(
        f"it has no column of printed values under a header that names one of: {', '.join(outputs)}. "
        "Where the notation differs, give --column HEADING=NAME"
    )


def read_layout(grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading, of: Match | None) -> PlainTable:
    """A layout that is not understood gives a table with a ``refusal``, so that its numbers can still be saved."""
    try:
        return _read(grid, vocabulary, base, options, of)
    except InputError as error:
        cells = [cell for row in cell_rows(zip(grid.numbers, grid.rows, strict=True)) for cell in row if cell.is_value]
        entries = [Entry(row=c.row, column=c.column + 1, line=c.row, number=c.text, fault=_UNDESCRIBED) for c in cells]
        return PlainTable(grid.name, entries, refusal=str(error))

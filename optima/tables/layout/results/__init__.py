"""Reads a table of results, as a paper prints it, into a plain table.

``columns`` and ``row_labels`` say what each column and each row means, as ``facts``. ``values`` finds each printed value
and gathers the facts about it. ``inputs`` turns those into a scenario, and ``entries`` into an entry.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from optima.errors import InputError
from optima.tables.cells import Match, Vocabulary
from optima.tables.grid import Grid
from optima.tables.layout.account import left_out, picture
from optima.tables.layout.panels import Table, cell_rows, has_values
from optima.tables.layout.remarks import CAPTION, filled_cells, is_prose
from optima.tables.layout.results.entries import plain_table
from optima.tables.layout.results.folding import UNCLEAR, folded
from optima.tables.layout.results.values import Finder
from optima.tables.layout.turning import both_ways
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, PlainTable


def _tables(grid: Grid, vocabulary: Vocabulary) -> Iterator[Sequence[Table]]:
    """The tables of a grid, first the likelier way up and then the other. Captions part them: all above, or all below."""
    numbered = list(zip(grid.numbers, grid.rows, strict=True))
    rows = cell_rows(numbered)
    inner = [at for at, row in enumerate(rows) if has_values(row) and not is_prose(row)] or [0]
    texts = [filled_cells(row)[0].text for row in rows]
    captions = [
        at
        for at, text in enumerate(texts)
        if CAPTION.match(text) and "ontinued" not in text and texts.index(text) == at
    ]
    are_below = bool(captions) and captions[0] > inner[0] and captions[-1] > inner[-1]
    starts = [0, *(at + are_below for at in captions if inner[0] < at < inner[-1])]
    parts = (cell_rows(numbered[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=True))
    return zip(*(both_ways(part, vocabulary) for part in parts if part), strict=True)


def _refused(grid: Grid, cause: str) -> PlainTable:
    """Every number in the grid, for the user to describe in a saved reading."""
    cells = [cell for row in cell_rows(zip(grid.numbers, grid.rows, strict=True)) for cell in row if cell.is_value]
    fault = "give this value its output and inputs and clear this cell, or delete the row if it is no result"
    entries = [Entry(row=c.row, column=c.column + 1, line=c.row, number=c.text, fault=fault) for c in cells]
    return PlainTable(grid.name, entries, refusal=cause)


def _read(grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading, of: Match | None) -> PlainTable:
    for tables in _tables(grid, vocabulary):
        finder = Finder(grid, vocabulary, base, options)
        values = list(map(finder.values_in, tables))
        if any(values):
            table = plain_table(grid, values, vocabulary, base, options, of)
            table.notes += left_out(grid, finder.used)
            return replace(table, is_turned=tables[0].is_turned, picture=picture(grid, finder.used))
    outputs = [f"{o.name} ({o.symbol})" if str(o.symbol) else o.name for o in base.model.outputs]
    raise InputError(
        f"it has no column of printed values under a header that names one of: {', '.join(outputs)}. "
        "Where the notation differs, give --column HEADING=NAME"
    )


def read_layout(grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading, of: Match | None) -> PlainTable:
    """A layout that is not understood gives a table with a ``refusal``, so that its numbers can still be saved."""
    try:
        rebuilt = folded(grid, vocabulary)
        table = _read(rebuilt or grid, vocabulary, base, options, of)
    except InputError as error:
        return _refused(grid, str(error))
    if rebuilt:
        table.entries = [replace(one, assumptions=tuple(chain(one.assumptions, [UNCLEAR]))) for one in table.entries]
    return table

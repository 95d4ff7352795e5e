"""Reads a table of results, as a paper prints it, into a plain table.

``captions``, ``columns`` and ``row_labels`` say what the remarks, each column and each row mean, as ``facts``.
``values`` gathers the facts about each printed value. ``inputs`` makes its scenario of them, and ``entries`` its entry.
"""

from collections.abc import Iterator, Sequence

from optima.errors import InputError
from optima.tables.cells import Match, Vocabulary
from optima.tables.grid import Grid
from optima.tables.layout import account, panels, remarks, turning
from optima.tables.layout.results import entries, facts, folding, values
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, PlainTable


def _tables(grid: Grid, vocabulary: Vocabulary) -> Iterator[Sequence[panels.Table]]:
    """The tables of a grid, first the likelier way up and then the other.

    Captions part them, and stand either all above their tables or all below. A number that comes again is a new page.
    """
    numbered = list(zip(grid.numbers, grid.rows, strict=True))
    rows = remarks.cell_rows(numbered)
    data = [at for at, row in enumerate(rows) if remarks.has_values(row) and not remarks.is_prose(row)] or [0]
    found = {at: remarks.CAPTION.match(remarks.filled_cells(row)[0].text) for at, row in enumerate(rows)}
    captions = sorted({caption[1]: at for at, caption in reversed(found.items()) if caption}.values())
    # Numbers under no heading, as in a page's footer, are no table for the last caption to be above.
    are_below = data[0] < min(captions, default=0) and not any(
        panels.count_names(row, vocabulary) for row in rows[captions[-1] : data[-1] + 1] if not remarks.is_caption(row)
    )
    starts = [0, *(at + are_below for at in captions if data[0] < at < data[-1])]
    parts = [remarks.cell_rows(numbered[start:end]) for start, end in zip(starts, [*starts[1:], None], strict=True)]
    return zip(*(turning.both_ways(part, vocabulary) for part in parts if part), strict=True)


def _refused(grid: Grid, cause: str) -> PlainTable:
    """A layout that is not understood still has an entry for each number, so that they can be saved and corrected."""
    fault = "give this value its output and inputs and clear this cell, or delete the row if it is no result"
    rows = account.picture(grid, used=()).items()
    return PlainTable(
        grid.name,
        [
            Entry(row=n, column=c.column, line=n, number=c.text, fault=fault)
            for n, row in rows
            for c in row
            if c.is_value
        ],
        refusal=cause,
    )


def read_layout(
    original: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading, of: Match | None
) -> PlainTable:
    """``of`` is the output that the user says a two-way grid shows. A layout not understood has a ``refusal``."""
    try:
        grid = folding.folded(original, vocabulary)
        for tables in _tables(grid, vocabulary):
            source = facts.Source(grid, vocabulary, base, options, used=set())
            if any(found := values.values_in(tables, source)):
                table = PlainTable(grid.name, is_turned=tables[0].is_turned, picture=account.picture(grid, source.used))
                entries.fill(table, found, source, of, [] if grid is original else [folding.UNCLEAR])
                table.notes += account.left_out(grid, source.used)
                return table
    except InputError as error:
        return _refused(original, str(error))
    outputs = ", ".join(f"{o.name} ({o.symbol})" if str(o.symbol) else o.name for o in base.model.outputs)
    return _refused(
        original,
        f"it has no column of printed values under a header that names one of: {outputs}. "
        "Where the notation differs, give --column HEADING=NAME",
    )

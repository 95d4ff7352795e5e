"""Tells a file's format by its content, whatever its name, and hands it to that format's reader."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

from optima.errors import InputError, unknown
from optima.tables.formats.delimited import read_delimited
from optima.tables.formats.latex import read_latex
from optima.tables.formats.markdown import read_markdown
from optima.tables.formats.pasted import read_pasted
from optima.tables.formats.pdf import read_pdf
from optima.tables.formats.sources import File, as_text, name_of, opened, parts_of, unpacking
from optima.tables.formats.word import read_word
from optima.tables.formats.workbooks import read_workbook
from optima.tables.grid import HEAD, Grid, Score
from optima.tables.options import MOST_CELLS, MOST_MARKUP, MOST_UNPACKED_BYTES, Reading, within

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as xlsx, docx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
}


def _chosen(tables: Sequence[Grid], options: Reading, score: Score) -> Grid:
    """The table that ``sheet`` gives the number of, or else the best."""
    numbered = {str(number): table for number, table in enumerate(tables, 1)}
    number = options.sheet or max(numbered, key=lambda number: score(numbered[number].rows[:HEAD]))
    if number not in numbered:
        raise unknown("table", number, numbered)
    table = numbered[number]
    if len(tables) > 1 and not options.sheet:
        table.notes.append(f"read table {number} of the {len(tables)} in {table.name}; --sheet N chooses another")
    return table


def _packed(stream: BinaryIO, name: str, options: Reading, score: Score, most_cells: int) -> Grid:
    with unpacking(name, "xlsx or docx"):
        sizes = parts_of(stream)
    within(sum(sizes.values()), MOST_UNPACKED_BYTES, "bytes unpacked", name)
    if "xl/workbook.xml" in sizes:
        return read_workbook(stream, name, options.sheet, score, most_cells)
    if "word/document.xml" in sizes:
        return _chosen(read_word(stream, name), options, score)
    kind = "an OpenDocument file" if "content.xml" in sizes else "an archive, or in a format that is not read"
    raise InputError(f"{name} is {kind}; save the table as xlsx or CSV")


def _text(stream: BinaryIO, name: str, options: Reading, score: Score, most_cells: int, pasted: bool) -> Grid:
    notes: list[str] = []
    text = as_text(stream, options.encoding, name, notes)
    # A reader that knows its format refuses a text that is cut short here, as being over the limit.
    document = "" if options.delimiter else text.read(MOST_MARKUP + 2).removeprefix("\ufeff")
    if tables := read_latex(document, name) or read_markdown(document, name):
        grid = _chosen(tables, options, score)
    else:
        grid = read_delimited(text, name, options, score, most_cells)
        if pasted:
            grid = max([grid, *read_pasted(document, name, score)], key=lambda table: score(table.rows[:HEAD]))
    grid.notes[:0] = notes
    return grid


@contextmanager
def open_grid(
    file: File, options: Reading, score: Score, *, pasted: bool = True, most_cells: int | None = None
) -> Iterator[Grid]:
    """The head of a file, with ``more`` to come while it is open. ``score`` chooses among ways to read it.

    With ``pasted``, one of these is as text copied from a page, whose columns have to be guessed.
    """
    name = name_of(file)
    with opened(file) as stream:
        start = stream.read(8)
        for mark, advice in _UNREAD.items():
            if start.startswith(mark):
                raise InputError(f"{name} is {advice}")
        given = stream, name, options, score, most_cells or MOST_CELLS
        if start.startswith(b"%PDF-"):
            grid = _chosen(read_pdf(stream, name, options.sheet), options, score)
        else:
            grid = _packed(*given) if start.startswith(b"PK\x03\x04") else _text(*given, pasted)
        if not grid.rows:
            raise InputError(f"{name} is empty")
        yield grid

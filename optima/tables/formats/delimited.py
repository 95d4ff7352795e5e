"""Reads CSV and its kin, a block of rows at a time."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from io import StringIO
from itertools import chain, compress, islice
from typing import TextIO

from optima.errors import InputError
from optima.tables.grid import HEAD, Block, Grid, Score, filled
from optima.tables.options import BLOCK_CELLS, MOST_COLUMNS, MOST_LINE, MOST_ROWS, Reading, within

# In a tie the comma comes last, as it may be a decimal mark.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_DECLARED = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)
_END = "\0"  # No text holds it. It is read as a last row of its own, unless a quotation mark is left open.


def _delimiter(text: TextIO, score: Score) -> str:
    text.seek(0)
    head = text.read(100_000).lstrip("\ufeff")
    if declared := _DECLARED.match(head):
        return declared[1]
    trials = {d: list(islice(csv.reader(StringIO(head, newline=""), delimiter=d), HEAD)) for d in DELIMITERS}
    return max(DELIMITERS, key=lambda delimiter: score(trials[delimiter]))


def _survey(text: TextIO, delimiter: str, name: str, most_cells: int) -> bool:
    """Refuse a file past a limit before any of it is parsed. Returns whether a space ever comes before a quote."""
    text.seek(0)
    rows, cells, spaced = 0, 0, False
    while chunk := text.read(MOST_LINE):
        ends = max(chunk.count("\n"), chunk.count("\r"))
        rows, cells, spaced = rows + ends, cells + ends + chunk.count(delimiter), spaced or ' "' in chunk
        within(rows - HEAD, MOST_ROWS, "rows", name)
        within(cells, most_cells, "cells", name)
        if not ends:
            within(len(chunk) + 1, MOST_LINE, "characters in a line", name)
    return spaced


def _lines(text: TextIO) -> Iterator[list[str]]:
    text.seek(0)
    yield [_DECLARED.sub("", text.readline().lstrip("\ufeff").rstrip("\x1a"), count=1)]
    while lines := text.readlines(BLOCK_CELLS):
        lines[-1] = lines[-1].rstrip("\x1a")
        yield lines
    yield [_END]


def _blocks(text: TextIO, delimiter: str, name: str, most_cells: int) -> Iterator[Block]:
    # Not strict, which would refuse a space after a closing quote.
    lines = chain.from_iterable(_lines(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=_survey(text, delimiter, name, most_cells))
    first, size = 1, 1
    try:
        while rows := list(islice(reader, size)):
            if rows[-1] and rows[-1][-1].endswith(_END) and rows.pop() != [_END]:
                raise InputError(f"{name}, row {first + len(rows)}: a quotation mark is never closed")
            width = max(map(len, rows), default=0)
            if width > MOST_COLUMNS:
                within(max(max(filled(row), default=0) for row in rows) + 1, MOST_COLUMNS, "columns", name)
            kept = list(map(str.strip, map("".join, rows)))
            yield list(compress(range(first, first + len(rows)), kept)), list(compress(rows, kept))
            first, size = first + len(rows), min(4 * size, BLOCK_CELLS // (width + 1) + 1)
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}; is a quotation mark left open?") from None


def read_delimited(text: TextIO, name: str, options: Reading, score: Score, most_cells: int) -> Grid:
    delimiter = options.delimiter or _delimiter(text, score)
    grid = Grid(name, delimiter=delimiter, more=_blocks(text, delimiter, name, most_cells))
    grid.read_on(HEAD)
    return grid

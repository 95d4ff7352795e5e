"""Reads CSV and its kin, a block of rows at a time."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, compress, islice
from typing import TextIO

from optima.errors import InputError
from optima.tables.grid import HEAD, Block, Grid, Score, filled
from optima.tables.options import BLOCK_CELLS, MOST_COLUMNS, MOST_LINE, MOST_ROWS, Reading, within

# In a tie the comma comes last, as it may be a decimal mark.
DELIMITERS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_DECLARED = re.compile(r'"?sep=(.)"?(?=[\r\n])', re.IGNORECASE)
_END = "\x1d\x1e\x1f"  # Added to the text. It is a blank row of its own, unless a quotation mark is left open.


def _delimiter(head: str, score: Score) -> str:
    """The delimiter that the first line declares, or else the one that splits the first rows best."""
    trials = {sign: islice(csv.reader(head.splitlines(True), delimiter=sign), HEAD) for sign in DELIMITERS}
    return found[1] if (found := _DECLARED.match(head)) else max(trials, key=lambda sign: score(list(trials[sign])))


def _survey(text: TextIO, delimiter: str, name: str, most_cells: int) -> bool:
    """Refuse a file past a limit before any of it is parsed.

    Returns whether it quotes any cell. If every quotation mark stands alone in its cell, they are all ditto marks.
    """
    text.seek(0)
    other = rf"[^{re.escape(delimiter)}\r\n ]"  # Something else in the cell.
    rows, cells, is_quoted = 0, 0, False
    while chunk := text.read(MOST_LINE):
        if "\0" in chunk:
            raise InputError(f"{name} is not text or a workbook: it holds a NUL; if it is text, give its --encoding")
        ends = max(chunk.count("\n"), chunk.count("\r"))
        rows, cells = rows + ends, cells + ends + chunk.count(delimiter)
        is_quoted = is_quoted or bool(re.search(rf'"(?: *{other}|(?<={other}"))', chunk))
        within(rows - HEAD, MOST_ROWS, "rows", name)
        within(cells, most_cells, "cells", name)
        within(0 if ends else len(chunk) + 1, MOST_LINE, "characters in a line", name)
    return is_quoted


def _lines(text: TextIO) -> Iterator[list[str]]:
    """The lines, many at a time, without a byte-order mark, a declared delimiter or DOS's end-of-file sign."""
    text.seek(0)
    yield [_DECLARED.sub("", text.readline().lstrip("\ufeff").rstrip("\x1a"), count=1)]
    while lines := text.readlines(BLOCK_CELLS):
        yield [*lines[:-1], lines[-1].rstrip("\x1a")]
    yield [_END]


def _has_stray_quote(row: list[str], delimiter: str, width: int) -> bool:
    """Whether a quoted cell has swallowed other cells, in a table whose rows have ``width`` of them.

    It has if it is never closed, if each of its quotation marks stood alone, or if two of its lines are whole rows
    with a number in the same column.
    """
    text = delimiter.join(row)
    if len(row) >= width and "\n" not in text and "\r" not in text and _END not in text:
        return False
    whole = [line.split(delimiter) for line in text.splitlines() if line.count(delimiter) + 1 >= min(width, len(row))]
    numbers = [at for cells in whole for at, cell in enumerate(cells) if re.fullmatch(r"[-+−$€£. ]*\d[\d.,% ]*", cell)]
    return (
        _END in text[1:]
        or any(
            {cell.strip(" ")[:1], cell.strip(" ")[-1:]} <= {delimiter, "\r", "\n"} for cell in row if delimiter in cell
        )
        or len(numbers) > len(set(numbers))
    )


def _blocks(text: TextIO, delimiter: str, name: str, most_cells: int) -> Iterator[Block]:
    is_quoted = _survey(text, delimiter, name, most_cells)
    # Not strict, which would refuse a space after a closing quote.
    reader = csv.reader(
        chain.from_iterable(_lines(text)),
        delimiter=delimiter,
        quotechar='"' if is_quoted else None,
        skipinitialspace=is_quoted,
    )
    first, size = 1, 1
    try:
        while rows := list(islice(reader, size)):
            widths = sorted(map(len, rows))
            # A stray quotation mark makes a row short, or spreads it over several lines.
            is_odd = widths[0] < widths[-1] or reader.line_num >= first + len(rows)
            for number, row in enumerate(rows if is_quoted and is_odd else (), first):
                if _has_stray_quote(row, delimiter, widths[len(widths) // 2]):
                    raise InputError(
                        f"{name}, row {number}: a quotation mark is never closed in its cell, and would swallow what "
                        "follows. If it is a ditto or an inch mark, type what it stands for"
                    )
            if widths[-1] > MOST_COLUMNS:
                within(max(max(filled(row), default=0) for row in rows) + 1, MOST_COLUMNS, "columns", name)
            kept = list(map(str.strip, map("".join, rows)))
            yield list(compress(range(first, first + len(rows)), kept)), list(compress(rows, kept))
            first, size = first + len(rows), min(4 * size, BLOCK_CELLS // (widths[-1] + 1) + 1)
    except csv.Error as error:
        raise InputError(f"{name}, line {reader.line_num}: {error}; is a quotation mark left open?") from None


def read_delimited(text: TextIO, head: str, name: str, options: Reading, score: Score, most_cells: int) -> Grid:
    """The first rows, with more to come. The delimiter is told from ``head``, the start of the text."""
    delimiter = options.delimiter or _delimiter(head[:100_000], score)
    grid = Grid(name, delimiter=delimiter, more=_blocks(text, delimiter, name, most_cells))
    grid.read_on(HEAD)
    return grid

"""What lists and matrices share: from a file to its columns of entries, without titles, notes and totals.

``Entries`` takes the steps in order: it reads the file, sets captions aside, turns a list that runs across, finds the
first entry, and sorts the rows. Each of its columns is a ``Vector``.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from optima.errors import InputError
from optima.tables.cells import (
    GridCell,
    Headings,
    Match,
    Numbers,
    Quantity,
    as_number,
    converted,
    is_barred,
    is_number,
    is_unit,
    plain_floats,
    would_change,
)
from optima.tables.formats import open_grid
from optima.tables.grid import HEAD, Content, Grid, Prose, Rows, Unusable, cell_at, filled, is_empty
from optima.tables.layout.remarks import Omissions, is_missing, is_note, is_summary, label_of
from optima.tables.options import MOST_ARRAY_CELLS, Reading, within
from optima.wording import listed, quoted

CORNER = re.compile(r"(?i)\s*(from|source|origin|index|(from|source|origin)s? ?/.*|.*\\.*)?\s*")  # Over row labels.


class Wanted(Headings):
    """The list or matrix to be read. ``also`` are other headings for it; ``barred`` lets entries be struck out."""

    def __init__(self, column: Quantity, also: Sequence[str], is_matrix: bool, barred: bool, reading: Reading) -> None:
        own = [pair for pair in reading.columns if pair.rpartition("=")[2].strip().startswith(column.name)]
        super().__init__([column], replace(reading, columns=(*(f"{word}={column.name}" for word in also), *own)))
        self.column, self.is_matrix, self.barred, self.reading = column, is_matrix, barred, reading


@dataclass
class LabelledArray:
    """Numbers, the labels along each of their axes (empty if it has none), and the lists in a matrix's ``margins``."""

    source: str
    values: list[float] | list[list[float]]
    labels: list[tuple[str, ...]]
    notes: list[str] = field(default_factory=list)
    margins: dict[str, "LabelledArray"] = field(default_factory=dict)


def is_words(cells: Sequence[Content]) -> bool:
    """Whether cells are labels. One that opens with a digit is a mistyped number, and must not be skipped."""
    return not any(is_number(cell) or str(cell).strip()[:1].isdigit() for cell in cells)


def is_numbering(cells: Sequence[Content]) -> bool:
    """Whether cells say no more than the order that they stand in, as 0, 1, 2 and S1, S2, S3 do."""
    numbers = [re.sub(r"^\D*0*(?=\d)|(\.0+|\D+)$", "", str(cell)) for cell in cells]
    return any(numbers == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def labels_of(cells: Sequence[Content]) -> tuple[str, ...]:
    """The cells as labels, or none if one is missing."""
    return () if any(map(is_empty, cells)) else tuple(" ".join(str(cell).split()) for cell in cells)


def in_unit(values: list[float], match: Match | None) -> list[float]:
    """A list in the model's unit. Words in brackets that are no unit, as in "Supply (2026)", change nothing."""
    return converted(values, match) if match and is_unit(match.unit) else values


def _score(rows: Rows) -> tuple[bool, int]:
    """A tab or a semicolon that parts numbers is a delimiter; a comma is one only failing those."""
    parted = any(len(row) > 1 and any(map(is_number, row)) for row in rows)
    clean = not any(mark in str(cell) for row in rows if not is_words(row) for cell in row for mark in "\t;")
    return parted and clean, sum(is_number(cell) for row in rows for cell in row)


def _is_spaced(grid: Grid, wanted: Wanted) -> bool:
    """Whether spaces part the numbers, and no delimiter does. In a column, "1 234" is one number."""
    is_one_column = bool(grid.delimiter) and all(len(filled(row)) == 1 for row in grid.rows)
    lines = [str(row[0]) for row in grid.rows if sum(map(is_number, str(row[0]).split(None, HEAD)[:HEAD])) > 1]
    return is_one_column and bool(lines) and (wanted.is_matrix or len(grid.rows) == 1 or not any(map(is_number, lines)))


def _read(file: Path, wanted: Wanted) -> Grid:
    """The whole of a file, which may have its numbers parted by spaces."""
    with open_grid(file, wanted.reading, _score, pasted=False, most_cells=MOST_ARRAY_CELLS) as grid:
        if grid.delimiter == " " or (not wanted.reading.delimiter and _is_spaced(grid, wanted)):
            # The reader took each line for one cell, so the limit is kept here, and no line far past it is read.
            width = len(str(grid.rows[-1][0]).split()) or 1
            grid.read_on(MOST_ARRAY_CELLS / width + 1)
            within(sum(max(width, len(str(row[0]).split())) for row in grid.rows), MOST_ARRAY_CELLS, "cells", grid.name)
            grid.rows, grid.delimiter = [grid.delimiter.join(map(str, row)).split() for row in grid.rows], " "
        grid.read_on(np.inf)
    return grid


def _usable_rows(grid: Grid, wanted: Wanted) -> dict[int, Sequence[Content]]:
    """The rows by their numbers, without captions and notes. A caption that is only the array's name heads it.

    A cell that has no value may be an entry or its label. It is refused, unless it is a total or its column is kept.
    """
    rows, remarks = dict(zip(grid.numbers, grid.rows, strict=True)), Omissions(grid.name)
    for number, row in list(rows.items()):
        if isinstance(row[0], Prose) and not wanted.match(row[0]):
            remarks.add_remark(number, rows.pop(number))
        for place, cell in ((place, cell) for place, cell in enumerate(row) if isinstance(cell, Unusable)):
            heading = label_of([cell_at(other, place) for other in grid.rows[:HEAD]])
            if not (is_summary(row) or is_summary([heading]) or wanted.is_kept(heading)):
                raise InputError(f"{grid.name}, {GridCell(number, place, cell).where}: {cell.cause}")
    grid.notes += remarks.take()
    return rows


def _runs_across(rows: Rows, wanted: Wanted) -> bool:
    """Whether a list's numbers stand beside its name and not under it or, if it has none, are all in one row."""
    numeric = [row for row in rows if any(map(is_number, row))]
    is_beside = (
        is_number(cell_at(row, place + 1)) and not is_number(cell_at(below, place))
        for row, below in zip_longest(rows, rows[1:], fillvalue=())
        for place in wanted.matches(row)
        if len(filled(row)) > 1
    )
    return next(is_beside, len(numeric) == 1 and sum(map(is_number, numeric[0])) > 1)


def _is_damaged(above: Sequence[Content], row: Sequence[Content]) -> bool:
    """Whether the row above a list's first number is no header, but an entry that is missing or mistyped."""
    cell = cell_at(above, max(place for place, cell in enumerate(row) if is_number(cell)))
    return len(filled(above)) >= len(filled(row)) and (
        is_missing(cell) or bool(re.fullmatch(r"\s*\d\S*\s*", str(cell)))
    )


def _is_numeric_header(rows: Rows, wanted: Wanted) -> bool:
    """Whether the first row of numbers only labels the columns, as pandas writes it."""
    left = min(filled(row)[0] for row in rows)
    corner, *heads = map(str, rows[0][left : filled(rows[0])[-1] + 1])
    are_labels = is_numbering(heads) or (is_empty(corner) and is_words([cell_at(row, left) for row in rows[1:]]))
    return bool(CORNER.fullmatch(corner)) and (are_labels if wanted.is_matrix else heads == ["0"])


def _first_entry(rows: Rows, wanted: Wanted) -> int:
    """The place of the row below the last one that names a list, or else of the first row that is one of numbers."""
    named = [at for at, row in enumerate(rows[:-1][:HEAD]) if wanted.matches(row) and is_words(row)]
    first = next((at for at, row in enumerate(rows) if any(map(is_number, row))), 0)
    # The entries start a row later if those numbers are headings, and a row sooner if a damaged one is above them.
    is_header = first + 1 < len(rows) and _is_numeric_header(rows[first : first + HEAD], wanted)
    follows_damaged = first > 0 and not (wanted.is_matrix or is_header) and _is_damaged(rows[first - 1], rows[first])
    return named[-1] + 1 if named and not wanted.is_matrix else first + is_header - follows_damaged


def _matrix_header(header: Sequence[Content], row: Sequence[Content]) -> Sequence[Content]:
    """The header in line with a row below it. R writes no heading over the labels, so the rest stand too far left."""
    is_short = is_words([label_of(row)]) and filled(header)[-1:] == [filled(row)[-1] - 1]
    return ["", *header] if is_short and not CORNER.fullmatch(str(cell_at(header, filled(row)[0]))) else header


class Entries:
    """The ``header`` of a file, the ``rows`` below it that are not notes or totals, and the ``columns`` they make.

    A list that runs across is turned. ``turned`` then holds the numbers of the file's rows, which are now columns.
    The rows of ``others``, which are lists that may share the table, are left out.
    """

    def __init__(self, file: Path, wanted: Wanted, others: Sequence[Wanted] = ()) -> None:
        self.wanted, self.grid = wanted, _read(file, wanted)
        rows = _usable_rows(self.grid, wanted)
        self.turned = list(rows) if not wanted.is_matrix and _runs_across(list(rows.values())[:HEAD], wanted) else []
        if self.turned:
            rows = {n: row for n, row in enumerate(zip_longest(*rows.values(), fillvalue=""), 1) if filled(row)}
        self._omissions = Omissions(self.grid.name, "column" if self.turned else "row")
        self.header, self.rows = list[Content](), dict[int, Sequence[Content]]()
        self._sort(rows, others)
        if not any(is_number(cell) for row in self.rows.values() for cell in row):
            raise InputError(f"{self.grid.name} holds no numbers for {wanted.column.name}")
        self.columns = [Vector(self, place) for place in range(max(map(len, [self.header, *self.rows.values()])))]

    def _sort(self, numbered: dict[int, Sequence[Content]], others: Sequence[Wanted]) -> None:
        """Take each row as the header or as an entry, or leave it out by name."""
        rows = list(numbered.values())
        start = _first_entry(rows, self.wanted)
        if any(any(map(is_number, rows[at])) and any(map(is_number, rows[at + 1])) for at in range(start - 1)):
            raise InputError(f"{self.grid.name} seems to hold more than one table; give each a file of its own")
        for at, (number, row) in enumerate(numbered.items()):
            # The row under the header may give a list's unit, so long as that changes nothing.
            units = [str(cell_at(row, place)) for place in self.wanted.matches(self.header)] if at == start else []
            if at == start - 1 and (len(filled(row)) > 1 or not self.wanted.is_matrix):
                self.header = list(_matrix_header(row, rows[start]) if self.wanted.is_matrix else row)
            elif (
                at < start
                or (not self.turned and is_note(row) and not any(map(is_number, row)))
                or any(
                    is_words(row) and is_unit(unit) and not would_change(unit, self.wanted.column.unit)
                    for unit in units
                )
            ):
                self._omissions.add_remark(number, row)
            elif is_summary(row) or any(other.match(label_of(row)) for other in others):
                self._omissions.add("totals" if is_summary(row) else "another list", number, row)
            else:
                self.rows[number] = row

    def array(
        self,
        values: list[float] | list[list[float]],
        labels: list[tuple[str, ...]],
        told: str,
        used: Sequence["Vector | None"],
    ) -> LabelledArray:
        """The result, with notes on what was read, and on the rows and the columns not ``used`` that were left out."""
        notes = [*self.grid.notes, f"{self.wanted.column.name}: read {told}", *self._omissions.take()]
        if unread := [column.title for column in self.columns if column not in used and filled(column.cells)]:
            notes.append(f"left out of {self.grid.name}: {listed(unread)}")
        return LabelledArray(self.grid.name, values, labels, notes)


class Vector:
    """One column of the entries."""

    def __init__(self, entries: Entries, place: int) -> None:
        self.entries, self.place = entries, place
        self.heading = " ".join(str(cell_at(entries.header, place)).split())
        self.cells = [cell_at(row, place) for row in entries.rows.values()]
        self.title = (f"row {entries.turned[place]}" if entries.turned else f"column {place + 1}") + (
            self.heading and f" ({quoted(self.heading)})"
        )
        # Every entry may be struck out, but not in the first column, where M and x are labels.
        self.is_numeric = not is_words(self.cells) or (
            entries.wanted.barred and place > 0 and all(map(is_barred, map(str, self.cells)))
        )

    def _where(self, at: int) -> str:
        turned, number = self.entries.turned, list(self.entries.rows)[at]
        return f"{self.entries.grid.name}, " + (
            f"row {turned[self.place]}, column {number}" if turned else f"row {number}, column {self.place + 1}"
        )

    def refuse(self, faults: np.typing.ArrayLike, cause: str) -> None:
        """Name the first cell that is at fault, if any. ``faults`` is a truth value for each cell, or one for all."""
        for at in np.flatnonzero(faults):
            raise InputError(f"{self._where(int(at))}: {cause}")

    def _value(self, at: int, cell: Content, numbers: Numbers) -> float:
        try:
            return np.inf if self.entries.wanted.barred and is_barred(str(cell)) else as_number(cell, numbers)
        except InputError as error:
            raise InputError(f"{self._where(at)}: {error}") from None

    def values(self, numbers: Numbers, count: int | None = None) -> list[float]:
        """The cells as numbers, or the first ``count`` of them. One that is struck out is infinite."""
        floats = plain_floats(self.cells[:count], numbers)
        return (
            floats.tolist()
            if floats is not None
            else [self._value(at, cell, numbers) for at, cell in enumerate(self.cells[:count])]
        )

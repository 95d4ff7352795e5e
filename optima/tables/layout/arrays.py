"""A file that holds one matrix or one list of numbers, with any labels."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from optima.errors import InputError
from optima.tables.cells.headings import Column, Headings, Match
from optima.tables.cells.numbers import Numbers, is_barred
from optima.tables.cells.units import is_unit
from optima.tables.cells.values import as_number, converted, is_number, numbers_of, plain_floats
from optima.tables.formats import open_grid
from optima.tables.formats.sources import File
from optima.tables.grid import HEAD, Content, Grid, Rows, cell_at, filled, is_empty
from optima.tables.layout.remarks import Omissions, is_note, is_summary
from optima.tables.options import MOST_ARRAY_CELLS, Reading, within
from optima.wording import listed, quoted

Labels = tuple[str, ...]
_CORNER = re.compile(r"(?i)\s*(from|source|origin|index|(from|source|origin)s? ?/.*|.*\\.*)?\s*")


@dataclass(frozen=True)
class Wanted:
    """A list or a matrix to be read. ``also`` are other headings for it; ``barred`` lets entries be struck out."""

    column: Column
    also: tuple[str, ...] = ()
    barred: bool = False

    def headings(self, options: Reading) -> Headings:
        own = [pair for pair in options.columns if pair.rpartition("=")[2].strip().startswith(self.column.name)]
        synonyms = [f"{word}={self.column.name}" for word in self.also]
        return Headings([self.column], replace(options, columns=(*synonyms, *own)))


@dataclass
class Table:
    """Numbers, the labels along each of their axes if there are any, and the lists in a matrix's ``margins``."""

    source: str
    values: list[float] | list[list[float]]
    labels: list[Labels | None]
    notes: list[str] = field(default_factory=list)
    margins: dict[str, Table] = field(default_factory=dict)


class Lines:
    """The ``entries`` from the row at ``start`` on, without notes and totals. If ``turned``, the rows were columns.

    ``header`` is the place of the row of headings, or -1.
    """

    def __init__(
        self, grid: Grid, rows: Mapping[int, Sequence[Content]], start: int, header: int, turned: bool
    ) -> None:
        self.grid, self.turned, self.omissions = grid, turned, Omissions(grid.name, "column" if turned else "row")
        self.header, self.entries = list[Content](), dict[int, Sequence[Content]]()
        for at, (number, row) in enumerate(rows.items()):
            if at == header:
                self.header = list(row)
            elif at < start or (not turned and is_note(row) and not any(map(is_number, row))):
                self.omissions.add_remark(number, row)
            elif is_summary(row):
                self.omissions.add("totals", number, row)
            else:
                self.entries[number] = row

    def column(self, place: int) -> list[Content]:
        return [cell_at(entry, place) for entry in self.entries.values()]

    def heading(self, place: int) -> str:
        return " ".join(str(cell_at(self.header, place)).split())

    def places(self, place: int) -> list[str]:
        """Where each cell of a column is in the file."""
        if self.turned:
            return [self.grid.where(self.grid.numbers[place], number - 1) for number in self.entries]
        return [self.grid.where(number, place) for number in self.entries]

    def title(self, place: int) -> str:
        where = f"row {self.grid.numbers[place]}" if self.turned else f"column {place + 1}"
        return f"{where} ({quoted(self.heading(place))})" if self.heading(place) else where


def is_words(cells: Sequence[Content]) -> bool:
    """Whether cells are labels. One that opens with a digit is a mistyped number, and must not be skipped."""
    return not any(is_number(cell) or str(cell).strip()[:1].isdigit() for cell in cells)


def labels_of(cells: Sequence[Content]) -> Labels | None:
    return None if any(map(is_empty, cells)) else tuple(" ".join(str(cell).split()) for cell in cells)


def _score(rows: Rows) -> tuple[bool, int]:
    """A tab or a semicolon that parts numbers is a delimiter; a comma is one only failing those."""
    parted = any(len(row) > 1 and any(map(is_number, row)) for row in rows)
    clean = not any(mark in str(cell) for row in rows if not is_words(row) for cell in row for mark in "\t;")
    numeric = sum(is_number(cell) for row in rows for cell in row)
    return parted and clean, numeric


def _is_spaced(grid: Grid, dimensions: int) -> bool:
    """Whether spaces part the numbers. In a column, "1 234" is one number."""
    if not grid.delimiter or any(len(filled(row)) > 1 for row in grid.rows):
        return False
    lines = [str(row[0]) for row in grid.rows if sum(map(is_number, str(row[0]).split(None, HEAD)[:HEAD])) > 1]
    return bool(lines) and (dimensions == 2 or len(grid.rows) == 1 or not any(map(is_number, lines)))


def read_numbers(file: File, name: str, dimensions: int, options: Reading) -> Grid:
    """The grid of a file that should hold numbers."""
    with open_grid(file, options, _score, pasted=False, most_cells=MOST_ARRAY_CELLS) as grid:
        grid.read_on(math.inf)
    if options.delimiter == " " or (not options.delimiter and _is_spaced(grid, dimensions)):
        within(sum(len(str(row[0]).split()) for row in grid.rows), MOST_ARRAY_CELLS, "cells", grid.name)
        grid.rows, grid.delimiter = [" ".join(map(str, row)).split() for row in grid.rows], " "
    if not any(is_number(cell) for row in grid.rows for cell in row):
        raise InputError(f"{grid.name} holds no numbers for {name}")
    return grid


def number_at(where: str, cell: Content, numbers: Numbers) -> float:
    try:
        return as_number(cell, numbers)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _has_numeric_header(rows: Rows, left: int) -> bool:
    """Whether the first row of numbers only labels the columns, as pandas writes it."""
    if len(rows) < 2 or not _CORNER.fullmatch(str(cell_at(rows[0], left))):
        return False
    heads = [str(cell).strip() for cell in rows[0][left + 1 : filled(rows[0])[-1] + 1]]
    counts = any(heads == list(map(str, range(first, first + len(heads)))) for first in (0, 1))
    return counts or (is_empty(rows[0][left]) and is_words([cell_at(row, left) for row in rows[1:]]))


def _columns(lines: Lines, barred: bool) -> tuple[list[int], int | None]:
    """The places of the columns of numbers, and of the one that labels the rows. A short header is moved into line."""
    header, rows = lines.header, lines.entries.values()
    left, width = min(filled(row)[0] for row in rows), max(filled(row)[-1] for row in rows) + 1
    columns = {place: lines.column(place) for place in range(left, width)}
    struck = {p for p, cells in columns.items() if barred and p > left and all(is_barred(str(cell)) for cell in cells)}
    places = [place for place, cells in columns.items() if place in struck or not is_words(cells)]
    has_corner = bool(header) and bool(_CORNER.fullmatch(str(cell_at(header, left))))
    if header and not has_corner and filled(header)[-1] == width - 2 and left not in places:  # As R writes it.
        header.insert(0, "")
    is_numbered = all(str(cell).strip().isdecimal() for cell in columns[left])
    if has_corner and is_numbered and len(places) > 1:
        places.pop(0)
    if not places:
        return [], None
    label = next((place for place in (places[0] - 1, places[-1] + 1) if left <= place < width), None)
    return [p for p in range(places[0], places[-1] + 1) if not is_summary([cell_at(header, p)])], label


def in_unit(values: Sequence[float], match: Match | None) -> list[float]:
    """A list in the model's unit. Words in brackets that are no unit, as in "Supply (2026)", change nothing."""
    return list(converted(values, match) if match and is_unit(match.unit) else values)


def read_matrix(file: File, wanted: Wanted, options: Reading, margins: Sequence[Wanted] = ()) -> Table:
    """``margins`` are the lists that a tableau may have beside the matrix, and under it."""
    name = wanted.column.name
    grid = read_numbers(file, name, 2, options)
    start = next(at for at, row in enumerate(grid.rows) if any(map(is_number, row)))
    start += _has_numeric_header(grid.rows[start:], min(filled(row)[0] for row in grid.rows[start:]))
    has_header = start and len(filled(grid.rows[start - 1])) > 1
    lines = Lines(grid, dict(zip(grid.numbers, grid.rows, strict=True)), start, start - 1 if has_header else -1, False)
    header, body = lines.header, lines.entries
    places, label = _columns(lines, wanted.barred) if body else ([], None)
    if not places:
        raise InputError(f"{grid.name} holds no numbers for {name}")
    numbers = numbers_of(grid, map(lines.column, places), options)

    def read(number: int, among: Sequence[int]) -> list[float]:
        cells = [cell_at(body[number], place) for place in among]
        if (floats := plain_floats(cells, numbers)) is not None:
            return list(floats.tolist())
        return [
            math.inf if wanted.barred and is_barred(str(cell)) else number_at(grid.where(number, p), cell, numbers)
            for p, cell in zip(among, cells, strict=True)
        ]

    rows, used, found = list(body), {*places, label}, {}
    names = [""] * len(body) if label is None else lines.column(label)
    beside = margins[0].headings(options).match(cell_at(header, places[-1])) if margins else None
    under = margins[1].headings(options).match(names[-1]) if margins else None
    side, foot = places.pop() if beside else 0, rows.pop() if under else 0
    labels = [labels_of(names[: len(rows)]), labels_of([cell_at(header, place) for place in places])]
    if beside:
        found[beside.name] = Table(grid.name, in_unit([read(n, [side])[0] for n in rows], beside), labels[:1])
    if under:
        found[under.name] = Table(grid.name, in_unit(read(foot, places), under), labels[1:])
    matrix = [read(number, places) for number in rows]
    told = [f"{name}: read a {len(rows)} by {len(places)} matrix from {grid.name}"]
    if struck := sum(row.count(math.inf) for row in matrix):
        told.append(f"{struck:,} struck out")
    told += [f"{match.name} from its margin" for match in (beside, under) if match]
    notes = [*grid.notes, "; ".join(told), *lines.omissions.take()]
    if unread := sorted({place + 1 for row in body.values() for place in filled(row) if place not in used}):
        notes.append(f"left out of {grid.name}: {listed(unread, 'column')}")
    return Table(grid.name, matrix, labels, notes, found)

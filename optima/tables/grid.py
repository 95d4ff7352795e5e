"""A file as numbered rows of cells. Every format is read into this, and nothing is dropped on the way."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from optima.tables.stored import Stored

HEAD = 100  # Rows among which a header is looked for.


class Unusable(str):
    """A cell that has no value, as a reader does not know its markup. It reads as its text, and has a ``cause``."""

    cause: str

    def __new__(cls, text: str, cause: str = "") -> Unusable:
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


class Prose(str):
    """A table's caption, or a note on it. It is the only cell of its row."""


Content = str | Stored
Rows = Sequence[Sequence[Content]]
Block = tuple[Sequence[int], Rows]  # Rows, and their numbers.
Score = Callable[[Rows], tuple[int, ...]]  # Rates a way to read a file. The first part is zero if it is of no use.


class Span(NamedTuple):
    """Merged cells, both ends included: rows by their numbers, and columns by their places from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """The rows that are not empty, each with its number as a spreadsheet shows it.

    Every cell of a span holds a copy of its first. A file that is being streamed has ``more`` rows to come.
    """

    name: str
    rows: list[Sequence[Content]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""  # Only CSV has one.
    spans: list[Span] = field(default_factory=list)
    more: Iterator[Block] = field(default_factory=lambda: iter(()))

    def read_on(self, rows: float) -> None:
        """Take in more of the file, until this many rows are held or none is left."""
        while len(self.rows) < rows and (block := next(self.more, None)):
            self.numbers += block[0]
            self.rows += block[1]

    def is_copy(self, number: int, column: int) -> bool:
        """Whether a cell only repeats the first of its span."""
        return any(
            span.top <= number <= span.bottom and span.left <= column <= span.right and span[:2] != (number, column)
            for span in self.spans
        )

    def where(self, number: int, column: int | str) -> str:
        """A cell's place for a message. ``column`` is a place from 0, or a name."""
        return f"{self.name}, row {number}, column {column + 1 if isinstance(column, int) else column}"


def is_empty(cell: Content) -> bool:
    return isinstance(cell, str) and not cell.strip()


def cell_at(row: Sequence[Content], place: int) -> Content:
    """A cell of a row that may stop short of it."""
    return row[place] if place < len(row) else ""


def filled(row: Sequence[Content]) -> list[int]:
    """The places of the cells that are not empty."""
    return [place for place, cell in enumerate(row) if not is_empty(cell)]


def unmerged(rows: Iterable[Sequence[Content]], spans: Iterable[Span]) -> Iterator[tuple[int, Sequence[Content]]]:
    """The rows that are not empty, numbered from 1, with each merged cell copied over its span."""
    waiting = sorted(spans, reverse=True)
    active: dict[Span, Content] = {}
    for number, row in enumerate(rows, 1):
        has_its_own = not all(map(is_empty, row))
        while waiting and waiting[-1].top <= number:
            span = waiting.pop()
            active[span] = row[span.left] if span.left < len(row) else ""
        active = {span: cell for span, cell in active.items() if span.bottom >= number}
        if has_its_own:
            for span, cell in active.items():
                before = [*row[: span.left], *[""] * (span.left - len(row))]
                row = [*before, *[cell] * (span.right - span.left + 1), *row[span.right + 1 :]]
            yield number, row


def grid_of(
    name: str, rows: Iterable[Sequence[Content]], spans: Sequence[Span] = (), notes: Sequence[str] = ()
) -> Grid:
    """The grid of a table that is small enough to hold whole."""
    kept = list(unmerged(rows, spans))
    return Grid(name, [row for _, row in kept], [number for number, _ in kept], list(notes), spans=list(spans))

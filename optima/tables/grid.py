"""A file as numbered rows of cells. Every format is read into this, and nothing is dropped on the way."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from optima.tables.stored import Stored

HEAD = 100  # Rows among which a header is looked for.
# A line of a cell. What stands in brackets under it, such as a unit or a change, is part of it.
_LINE = re.compile(r"^[^(\[\n].*\n[(\[].*|^.*", re.MULTILINE)
# A line that is a number, with any sign or mark. It holds no word, and does not run on into the next.
_NUMBER = re.compile(r"(?!.*(?<!\\)\b[A-Za-z]{3})[^\w^]{,4}\d.*(?<![,;×±/=])", re.DOTALL)


class Unusable(str):
    """A cell that has no value, as a reader does not know its markup. It reads as its text, and has a ``cause``."""

    cause: str

    def __new__(cls, text: str, cause: str = "") -> Self:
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
        while waiting and waiting[-1].top <= number:
            span = waiting.pop()
            active[span] = cell_at(row, span.left)
        active = {span: cell for span, cell in active.items() if span.bottom >= number}
        if not all(map(is_empty, row)):
            for span, cell in active.items():
                row = [
                    *(cell_at(row, place) for place in range(span.left)),
                    *[cell] * (span.right - span.left + 1),
                    *row[span.right + 1 :],
                ]
            yield number, row


def numbers_in(cell: Content) -> int:
    """How many lines of a cell's plain text are numbers. A cell with several is a stack."""
    return sum(bool(_NUMBER.fullmatch(line)) for line in _LINE.findall(cell.rstrip())) if type(cell) is str else 0


def _unstacked(row: Sequence[Content], number: int, spans: Sequence[Span]) -> Rows:
    """A row with stacks as a row for each line, if its cells agree on the lines. A label of one line is in each."""
    if all(numbers_in(cell) < 2 for cell in row):
        return [row]
    lines = {
        place: _LINE.findall(cell.rstrip())
        for place, cell in enumerate(row)
        if type(cell) is str and (numbers_in(cell) or len(_LINE.findall(cell.strip())) > 1)
    }
    counts = {len(stack) for stack in lines.values()}
    if len(counts) > 1 or any(s.left in lines and s.top <= number <= s.bottom != s.top for s in spans):
        return [
            [
                Unusable(str(cell), "its lines do not pair off with those beside it; give each line a row")
                if lines.get(place, [])[1:]
                else cell
                for place, cell in enumerate(row)
            ]
        ]
    return [[lines[place][at] if place in lines else cell for place, cell in enumerate(row)] for at in range(*counts)]


def grid_of(
    name: str, rows: Iterable[Sequence[Content]], spans: Sequence[Span] = (), notes: Sequence[str] = ()
) -> Grid:
    """The grid of a table that is small enough to hold whole. Lines that are stacked in its cells become rows."""
    groups = {number: _unstacked(row, number, spans) for number, row in unmerged(rows, spans)}
    added = [number for number, group in groups.items() for _ in group[1:]]  # Each moves the rows below it down.
    return Grid(
        name,
        rows=[row for group in groups.values() for row in group],
        numbers=[n + bisect_left(added, n) + at for n, group in groups.items() for at in range(len(group))],
        notes=[*notes, f"cells of {name} hold several lines, and each line is numbered as a row"]
        if added
        else [*notes],
        spans=[
            span._replace(
                top=span.top + bisect_left(added, span.top), bottom=span.bottom + bisect_left(added, span.bottom)
            )
            for span in spans
        ],
    )

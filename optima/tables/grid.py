"""A file as numbered rows of cells. Every format is read into this, and nothing is dropped on the way."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

from optima.tables.stored import Stored

HEAD = 100  # Rows among which a header is looked for.
# A line of a cell. What stands in brackets under it, such as a unit or a change, is part of it.
_LINE = re.compile(r"^[^(\[\n].*\n[(\[].*|^.*", re.MULTILINE)
_NUMBER = re.compile(
    r"""(?! .* (?<!\\) \b [A-Za-z]{3} )  # A line that is a number holds no word,
        [^\w^]{,4} \d .*                 # starts with a digit, after any sign, bracket or currency,
        (?<! [,;×±/=] )                  # and does not run on into the next.""",
    re.DOTALL | re.VERBOSE,
)


class Unusable(str):
    """A cell that has no value, as a reader does not know its markup. It reads as its text, and has a ``cause``."""

    def __new__(cls, text: str, cause: str = "") -> Self:
        return super().__new__(cls, text)

    def __init__(self, text: str, cause: str = "") -> None:
        self.cause = cause


class Prose(str):
    """A table's caption, or a note on it. It is the only cell of its row."""


Content = str | Stored
Rows = Sequence[Sequence[Content]]
Block = tuple[Sequence[int], Rows]  # Rows, and their numbers.
Score = Callable[[Rows], tuple[int, ...]]  # Rates a way to read a file. The first part is zero if it is of no use.
Span = tuple[range, range]  # Merged cells: their rows by number, and their columns by place from 0.


@dataclass
class Grid:
    """The rows that are not empty, each with its number as a spreadsheet shows it.

    A merged cell is copied into each of its places. A file that is being streamed has ``more`` rows to come.
    """

    name: str
    rows: list[Sequence[Content]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    delimiter: str = ""  # Only CSV has one.
    more: Iterator[Block] = field(default_factory=lambda: iter(()))

    @property
    def shown_delimiter(self) -> str:
        """A grid of one column shows none, so nothing follows from the one that it was read with."""
        return self.delimiter if any(row[1:] for row in self.rows) else ""

    def read_on(self, rows: float) -> None:
        """Take in more of the file, until this many rows are held or none is left."""
        while len(self.rows) < rows and (block := next(self.more, None)):
            self.numbers += block[0]
            self.rows += block[1]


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
    waiting = sorted(spans, key=lambda span: -span[0].start)  # The topmost comes last.
    active: dict[Span, Content] = {}
    for number, row in enumerate(rows, 1):
        while waiting and waiting[-1][0].start <= number:
            down, across = waiting.pop()
            active[down, across] = cell_at(row, across.start)
        active = {(down, across): cell for (down, across), cell in active.items() if number in down}
        if not all(map(is_empty, row)):
            for (_, across), cell in active.items():
                row = [cell if at in across else cell_at(row, at) for at in range(max(len(row), across.stop))]
            yield number, row


def numbers_in(cell: Content) -> int:
    """How many lines of a cell's plain text are numbers. A cell with several is a stack."""
    return sum(bool(_NUMBER.fullmatch(line)) for line in _LINE.findall(cell.rstrip())) if type(cell) is str else 0


def _unstacked(row: Sequence[Content], number: int, spans: Sequence[Span]) -> Rows:
    r"""A row with stacks as a row for each line: ["K", "1\n2"] gives ["K", "1"] and ["K", "2"].

    The stacks have no value if they differ in length, or if one is merged with another row.
    """
    lines = {
        place: _LINE.findall(cell.rstrip())
        for place, cell in enumerate(row)
        if type(cell) is str and (numbers_in(cell) or len(_LINE.findall(cell.strip())) > 1)
    }
    counts = {len(stack) for stack in lines.values()}
    if len(counts) > 1 or any(number in down and len(down) > 1 and across.start in lines for down, across in spans):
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
    groups = {
        number: _unstacked(row, number, spans) if max(map(numbers_in, row)) > 1 else [row]
        for number, row in unmerged(rows, spans)
    }
    added = [number for number, group in groups.items() for _ in group[1:]]  # Each moves the rows below it down.
    return Grid(
        name,
        rows=[row for group in groups.values() for row in group],
        numbers=[n + bisect_left(added, n) + at for n, group in groups.items() for at in range(len(group))],
        notes=[*notes, f"cells of {name} hold several lines, and each line is numbered as a row"]
        if added
        else [*notes],
    )

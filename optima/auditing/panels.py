"""Parts a grid into tables, and each table into panels: a header, with the rows below it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, zip_longest
from typing import NamedTuple

from optima.tables.cells.figures import Spot, is_ditto, is_figure, is_nothing
from optima.tables.cells.labels import Role, Vocabulary
from optima.tables.cells.marks import NOTE
from optima.tables.cells.units import Unit
from optima.tables.grid import HEAD, Content, Grid

Row = Sequence[Spot]
_CAPTION = re.compile(r"(?i)tab(le|\.) ?[-\dIVX]")
_NOTE = re.compile(rf"(?i){NOTE}\s*[:.]")


class Line(NamedTuple):
    """A row that is prose: a caption, the title of a section or a note."""

    spots: Row
    text: str


@dataclass
class Panel:
    lead: list[Line]
    header: list[Row]
    body: list[Row | Line] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.body if not isinstance(row, Line)]


@dataclass
class Table:
    """``after`` are the lines below its last row."""

    panels: list[Panel]
    after: list[Line]


def _filled(row: Row) -> list[Spot]:
    return [spot for spot in row if not spot.is_empty]


def _texts(row: Row) -> list[str]:
    """A merged cell counts once."""
    return list(dict.fromkeys(spot.text for spot in _filled(row)))


def _is_prose(row: Row) -> bool:
    texts = _texts(row)
    return bool(texts) and (bool(_CAPTION.match(texts[0])) or (len(texts) == 1 and not is_figure(_filled(row)[0])))


def _has_only_units(row: Row) -> bool:
    is_marked = any(re.search(r"[%(\[$]", spot.text) for spot in row)  # A bare h is a symbol, and not hours.
    return is_marked and all(not is_figure(spot) and Unit.read(spot.text).is_known for spot in _filled(row))


def spanning(row: Row, below: Row) -> list[Spot]:
    """The heading over each column. A file without merged cells holds it once, over the first or the middle."""
    over = [at for at, spot in enumerate(row) if not spot.is_empty and not below[at].is_empty]
    for each in range(len(row) // len(over), 1, -1) if over else ():
        start = len(row) - each * len(over)
        tail = [spot.text for spot in below[start:]]
        repeats = tail == tail[:each] * len(over) if len(over) > 1 else all(map(is_figure, below[start:]))
        if repeats and all((at - start) // each == block for block, at in enumerate(over)):
            return [*row[:start], *(row[at] for at in over for _ in range(each))]
    spread = list(row)
    for at in range(1, len(row)):
        if row[at].is_empty and not below[at].is_empty and not below[at - 1].is_empty:
            spread[at] = spread[at - 1]
    return spread


class Splitter:
    """Tells headers from data. The hard case is an axis: a row of numbers that heads the columns of a grid."""

    def __init__(self, words: Vocabulary) -> None:
        self.words = words

    def _known(self, row: Row) -> int:
        return sum(self.words.label(text).is_known for text in _texts(row))

    def _line(self, row: Row) -> Line:
        texts = [spot.text for spot in _filled(row)] if any(map(is_figure, row)) else _texts(row)
        named = self.words.label(texts[0]).input if len(texts) > 1 else None
        # An input beside its value, as in a block of inputs above the table.
        if named and is_figure(_filled(row)[1]):
            return Line(row, f"{texts[0]} = {' '.join(texts[1:])}")
        return Line(row, ", ".join(texts))

    def _is_axis(self, row: Row, above: Row | None, below: Row, panels: Sequence[Panel]) -> bool:
        first = next(at for at, spot in enumerate(row) if is_figure(spot))
        stubs = [self.words.label(spot.text) for spot in _filled(row[:first])]
        numbers = [spot for spot in row if is_figure(spot)]
        may_open = not panels or any(is_figure(spot) for head in panels[-1].header for spot in head)
        if any(label.across or (may_open and label.role is Role.PARAMETER) for label in stubs):
            return True
        if not panels and above is None and self._known(row) > len(numbers) and row[0].text and first > 1:
            return True
        if not first or len(numbers) < 2 or any(label.output for label in stubs):
            return False
        if above is not None:
            over = [head for head, spot in zip(spanning(above, row), row, strict=True) if is_figure(spot)]
            if all(text and len(list(run)) > 1 for text, run in groupby(head.text for head in over)):
                return True
        if above is not None or not may_open:
            return False
        if stubs and stubs[-1].input:
            names_the_rows = _filled(below) and self.words.label(_filled(below)[0].text).settings
            return bool(names_the_rows) or (self._known(below) > 0 and not any(map(is_figure, below)))
        return not panels and (any(label.role for label in stubs) or all("%" in spot.text for spot in numbers))

    def _as_heading(self, row: Row) -> Row | Line:
        """A row of words is prose if it is one phrase that starts at the left, or one that means nothing here."""
        is_line = _is_prose(row) and (not row[0].is_empty or not self._known(row) or _CAPTION.match(_texts(row)[0]))
        return self._line(row) if is_line or _NOTE.match(_texts(row)[0]) else row

    def _panel(self, waiting: Sequence[Row | Line], is_first: bool) -> Panel | None:
        """The panel that the rows before some data open, if they hold a header."""
        heads = [at for at, row in enumerate(waiting) if not isinstance(row, Line)]
        header = [row for row in waiting if not isinstance(row, Line)]
        if is_first and not header and waiting and isinstance(last := waiting[-1], Line) and len(last.spots) == 1:
            heads, header = [len(waiting) - 1], [last.spots]  # The table has one column.
        if not any(self._known(row) >= (1 if is_first else 2) or any(map(is_figure, row)) for row in header):
            return None
        lead = [row for row in waiting[: heads[-1]] if isinstance(row, Line)]
        return Panel(lead, header, list(waiting[heads[-1] + 1 :]))

    def table(self, rows: Sequence[Row]) -> Table:
        panels: list[Panel] = []
        waiting: list[Row | Line] = []
        for row, below in zip_longest(rows, rows[1:], fillvalue=()):
            above = waiting[-1] if waiting and not isinstance(waiting[-1], Line) else None
            if above and len(waiting) > 1 and not isinstance(waiting[-2], Line) and _has_only_units(above):
                above = waiting[-2]
            texts = _texts(row)
            has_marks = above is None and bool(panels) and any(is_nothing(spot) or is_ditto(spot) for spot in row)
            if _CAPTION.match(texts[0]) or _NOTE.match(texts[0]) or not (any(map(is_figure, row)) or has_marks):
                waiting.append(self._as_heading(row))
            elif len(texts) > 1 and texts == [f"({n})" for n in range(1, len(texts) + 1)]:
                continue  # It numbers the columns.
            elif any(map(is_figure, row)) and self._is_axis(row, above, below, panels):
                waiting.append(row)
            else:
                if panel := self._panel(waiting, not panels):
                    panels.append(panel)
                elif panels:
                    panels[-1].body += self._lines(waiting)
                else:
                    waiting = [*self._lines(waiting), self._line(row)]
                    continue
                panels[-1].body.append(self._in_place(row, panels[-1]))
                waiting = []
        return Table(panels, self._lines(waiting))

    def _in_place(self, row: Row, panel: Panel) -> Row:
        """A row copied from a web page lacks the cells that are merged with those above, and so starts too early."""
        if row[0].is_empty or not row[-1].is_empty or not panel.body or isinstance(full := panel.body[0], Line):
            return row
        count = max(at for at, spot in enumerate(row, 1) if not spot.is_empty)
        lacks = len(row) - count
        fits = [is_figure(spot) for spot in row[:count]] == [is_figure(spot) for spot in full[lacks:]]
        is_named = all(self.words.label(spot.text).match for spot in full[:lacks])
        return [*row[count:], *row[:count]] if fits and is_named and not is_figure(full[0]) else row

    def _lines(self, rows: Sequence[Row | Line]) -> list[Line]:
        return [row if isinstance(row, Line) else self._line(row) for row in rows]

    def reads_across(self, rows: Sequence[Row]) -> bool:
        """Whether the first column names both inputs and outputs, each with its numbers beside it."""
        labels = [self.words.label(row[0].text) for row in rows[:HEAD] if any(map(is_figure, row))]
        has_input = any(label.input or label.role in (Role.VALUE, Role.CHANGE) for label in labels)
        return has_input and any(label.output for label in labels)

    def transposed(self, rows: Sequence[Row]) -> Table:
        """The table with its columns as rows. Its caption and its notes stay as they are."""
        inner = [at for at, row in enumerate(rows) if not _is_prose(row) or row[0].is_empty]
        if not inner:
            return Table([], [])
        top, bottom = inner[0], inner[-1] + 1
        table = self.table([column for column in zip(*rows[top:bottom], strict=True) if _filled(column)])
        if table.panels:
            table.panels[0].lead[:0] = self._lines(rows[:top])
        return Table(table.panels, table.after + self._lines(rows[bottom:]))


def tables_in(grid: Grid) -> list[list[Row]]:
    """The rows of each table, which starts at its caption. They are of one width, and no column is empty."""
    parts: list[list[Row]] = [[]]
    last = max((at for at, row in enumerate(grid.rows) if not _is_prose(_spots(0, row))), default=0)
    for at, (number, cells) in enumerate(zip(grid.numbers, grid.rows, strict=True)):
        row = _spots(number, cells)
        if at < last and _CAPTION.match(_texts(row)[0]) and not all(map(_is_prose, parts[-1])):
            parts.append([])
        parts[-1].append(row)
    tables: list[list[Row]] = []
    for rows in parts:
        places = sorted({spot.column for row in rows for spot in _filled(row)})
        tables.append([[row[at] if at < len(row) else Spot(row[0].number, at, "") for at in places] for row in rows])
    return tables


def _spots(number: int, cells: Sequence[Content]) -> list[Spot]:
    return [Spot(number, place, cell) for place, cell in enumerate(cells)]

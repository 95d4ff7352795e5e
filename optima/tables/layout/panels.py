"""Parts a table into panels: each a header, with the remarks above it and the rows below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, zip_longest

from optima.tables.cells import Role, Vocabulary
from optima.tables.layout.header import continues_above, continues_below, spread
from optima.tables.layout.remarks import Remark, Row, filled_cells, has_values, is_caption, is_prose

_NEW_PAGE = re.compile(r"^\d+$|[Cc]ontinued")


@dataclass
class Panel:
    """``titles`` are the remarks among its rows, by the place of the row that follows them."""

    above: list[Remark]
    header: list[Row]
    rows: list[Row] = field(default_factory=list)
    titles: dict[int, list[Remark]] = field(default_factory=dict)


@dataclass
class Table:
    """``notes`` are the remarks that speak of all its panels. If it ``is_turned``, its rows were the file's columns."""

    panels: list[Panel] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    is_turned: bool = False

    @property
    def remarks(self) -> list[Remark]:
        return [*chain.from_iterable(chain(panel.above, *panel.titles.values()) for panel in self.panels), *self.notes]


class Splitter:
    """Goes down a table. Rows without results wait, until the next results show whether they hold a header."""

    def __init__(self, vocabulary: Vocabulary, *, is_turned: bool = False) -> None:
        self._vocabulary = vocabulary
        self._table = Table(is_turned=is_turned)
        self._waiting: list[Row] = []
        self._above: list[Remark] = []  # What comes before the first header.

    def split(self, rows: Sequence[Row]) -> Table:
        for row, below in zip_longest(rows, rows[1:], fillvalue=()):
            texts = [cell.text for cell in filled_cells(row)]
            if len(texts) > 1 and texts == [f"({n})" for n in range(1, len(texts) + 1)]:
                continue  # It numbers the columns.
            if self._is_data(row) and not self._is_header_with_numbers(row, below):
                self._add(row)
            else:
                self._waiting.append(row)
        if not self._table.panels:
            self._open_panel(())
        for data in (panel.rows for panel in self._table.panels[-1:]):
            # Under a first column of numbers, a last row such as "Holding cost, 2" is a note.
            while (
                data
                and data[0][0].is_value
                and Remark.of(data[-1]).settings(self._vocabulary)
                and not data[-1][0].is_value
            ):
                self._waiting.insert(0, data.pop())
        self._table.notes += map(Remark.of, self._waiting)
        return self._table

    def known(self, row: Row) -> int:
        """How many different things a row's words name."""
        labels = map(self._vocabulary.of, row)
        return len({label.match.column if label.match else label for label in labels if label.is_known})

    def _is_data(self, row: Row) -> bool:
        cells = filled_cells(row)
        if is_caption(row) or (self._table.panels and len(row) > 2 and cells == [row[0]]):
            return False  # A number alone is most often that of the page.
        has_marks = any(cell.is_gap or cell.is_ditto for cell in cells)
        name = self._vocabulary.of(cells[0]).match
        gives_option = name and name.column.role == "option" and Remark.of(row).settings(self._vocabulary)
        return (
            has_values(row)
            or bool(gives_option)
            or (has_marks and bool(self._table.panels) and all(map(is_prose, self._waiting)))
        )

    def _is_header_with_numbers(self, row: Row, below: Row) -> bool:
        """Whether a row's numbers head columns, as the steps in "Parameter, -20%, +20%" do."""
        numbers = [cell for cell in row if cell.is_value]
        if not numbers:
            return False
        words = [self._vocabulary.of(cell) for cell in filled_cells(row[: row.index(numbers[0])])]
        panels, headings = self._table.panels, [other for other in self._waiting if not is_prose(other)]
        may_start = not panels or any(map(has_values, panels[-1].header))
        if any(label.across or (may_start and label.role is Role.PARAMETER) for label in words):
            return True
        is_first = not panels and not any(map(self.known, headings))
        if is_first and self._names_the_numbers(row, below):
            return True
        if row[0].is_value or len(numbers) < 2 or not all(label.is_known and not label.output for label in words):
            return False
        if headings:
            nearest = [heading for heading in headings if self.known(heading) or has_values(heading)] or headings
            return _spans_the_numbers(nearest[-1], row) and all(_leaves_words_free(one, row) for one in headings)
        if words and words[-1].input:  # The input of a grid's columns, if the next row names that of its rows.
            next_words = [self._vocabulary.of(cell) for cell in filled_cells(below)[:1]]
            return may_start and any(one.settings or (one.is_known and not has_values(below)) for one in next_words)
        return is_first and (any(label.role for label in words) or all("%" in cell.text for cell in numbers))

    def _names_the_numbers(self, row: Row, below: Row) -> bool:
        """Whether a name in the row stands over a number."""
        return any(under.is_value and self._vocabulary.of(cell).match for cell, under in zip(row, below, strict=False))

    def _add(self, row: Row) -> None:
        self._open_panel(row)
        remarks, self._waiting = list(map(Remark.of, self._waiting)), []
        if not self._table.panels:
            self._above += [*remarks, Remark.of(row)]
            return
        panel = self._table.panels[-1]
        self._table.notes += [remark for remark in remarks if _NEW_PAGE.search(remark.text)]
        if titles := [remark for remark in remarks if not _NEW_PAGE.search(remark.text)]:
            panel.titles[len(panel.rows)] = titles
        panel.rows.append(self._in_place(row, panel.rows[0]) if panel.rows else row)

    def _main_row(self, data: Row) -> int | None:
        """The place among the waiting rows of the one that is most like a header, if any is."""
        rows, is_first = dict(enumerate(self._waiting)), not self._table.panels
        wide = {at: row for at, row in rows.items() if not is_prose(row)}
        if is_first and not any(map(self.known, wide.values())):  # The header may be one name.
            wide = {at: row for at, row in rows.items() if self._is_lone_heading(row, data)}
        likely = [at for at, row in wide.items() if self.known(row) >= (1 if is_first else 2) or has_values(row)]

        def rank(at: int) -> tuple[int, ...]:
            labels = map(self._vocabulary.of, rows[at])
            return any(label.match and label.match.exact for label in labels), self.known(rows[at]), at

        with_numbers = [at for at, row in rows.items() if has_values(row) and not is_prose(row)]
        return max(with_numbers or likely, key=rank, default=None)

    def _is_lone_heading(self, row: Row, data: Row) -> bool:
        later = self._waiting[self._waiting.index(row) + 1 :]
        is_named = self._names_the_numbers(row, data) if data else self._vocabulary.of(row[0]).match
        return bool(is_named) and all(map(is_prose, later))

    def _open_panel(self, data: Row) -> None:
        """Take a header from the waiting rows, with the remarks above it. Those below it go on waiting."""
        main, rows, panels = self._main_row(data), self._waiting, self._table.panels
        if main is None:
            return
        first, last = (0, len(rows) - 1) if self._table.is_turned else (main, main)
        while first and continues_above(rows[first - 1], rows[first], self._vocabulary):
            first -= 1
        while last + 1 < len(rows) and continues_below(rows[last + 1], rows[main], self._vocabulary):
            last += 1
        above, header = list(map(Remark.of, rows[:first])), rows[first : last + 1]
        earlier = [remark.text for panel in panels for remark in panel.above]
        says_more = any(self._vocabulary.label(one.text).is_known and one.text not in earlier for one in above)
        if panels and [c.text for c in chain(*header)] == [c.text for c in chain(*panels[-1].header)] and not says_more:
            self._table.notes += above  # The header is repeated on a new page, and the rows go on.
        else:
            panels.append(Panel([*self._above, *above], header))
        self._above, self._waiting = [], rows[last + 1 :]

    def _in_place(self, row: Row, full: Row) -> Row:
        """A row copied from a web page lacks the cells that are merged with those above, and so starts too early."""
        if row[0].is_empty or not row[-1].is_empty:
            return row
        count = row.index(filled_cells(row)[-1]) + 1
        lacks = len(row) - count
        fits = [cell.is_value for cell in row[:count]] == [cell.is_value for cell in full[lacks:]]
        is_named = all(self._vocabulary.of(cell).match for cell in full[:lacks])
        return [*row[count:], *row[:count]] if fits and is_named else row


def _spans_the_numbers(heading: Row, row: Row) -> bool:
    """Whether each heading stands over several of a row's numbers."""
    over = [cell.text for cell, under in zip(spread(heading, row), row, strict=True) if under.is_value]
    return all(text and len(list(run)) > 1 for text, run in groupby(over))


def _leaves_words_free(heading: Row, row: Row) -> bool:
    """Words under a heading of their own are a row's label."""
    return all(
        cell.text in ("", under.text) or under.is_value or under.is_empty
        for cell, under in zip(heading, row, strict=True)
    )

"""Parts a table into panels: each a header, with the remarks above it and the rows below it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, takewhile, zip_longest

from optima.tables.cells import Role, Vocabulary
from optima.tables.grid import HEAD
from optima.tables.layout.header import continues_above, continues_below, spread
from optima.tables.layout.remarks import Remark, Row, filled_cells, has_values, is_caption, is_prose

_NEW_PAGE = re.compile(r"(?i)^\d+$|\bcont(inued|'d|d|\.)|\bconcluded")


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
        # A row may only number the columns.
        rows = [row for row in rows if [cell.text for cell in filled_cells(row)[:2]] != ["(1)", "(2)"]]
        for row, below in zip_longest(rows, rows[1:], fillvalue=()):
            if self._is_data(row, below) and not self._is_header_with_numbers(row, below):
                self._add(row)
            else:
                self._waiting.append(row)
        if not self._table.panels:
            self._open_panel(())
        self._table.notes += map(Remark.of, self._waiting)
        return self._table

    def known(self, row: Row) -> int:
        """How many different things a row's words name."""
        labels = map(self._vocabulary.of, row)
        return len({label.match.column if label.match else label for label in labels if label.is_known})

    def _is_data(self, row: Row, below: Row) -> bool:
        """Whether a row has values, or marks in their place. "method, vertices" has one too."""
        cells, name = filled_cells(row), self._vocabulary.of(filled_cells(row)[0]).input
        gives_input = name and Remark.of(row).settings(self._vocabulary)
        if not self._table.panels:
            return not is_caption(row) and bool(
                has_values(row) or (gives_input and name and name.column.role == "option")
            )
        is_page_number = len(row) > 2 and cells == [row[0]] and not self._table.panels[-1].rows[0][0].is_value
        # Under a first column of numbers, a last row such as "Holding cost, 2" is a note.
        is_note = gives_input and not has_values(below) and self._table.panels[-1].rows[0][0].is_value
        has_marks = any(cell.is_gap or cell.is_ditto for cell in cells) and all(map(is_prose, self._waiting[-1:]))
        return (has_values(row) or has_marks) and not (is_caption(row) or is_page_number or is_note)

    def _is_header_with_numbers(self, row: Row, below: Row) -> bool:
        """Whether a row's numbers head columns, as the steps in "Parameter, -20%, +20%" do."""
        numbers = [cell for cell in row if cell.is_value]
        words = [self._vocabulary.of(cell) for cell in filled_cells(list(takewhile(lambda c: not c.is_value, row)))]
        panels, headings = self._table.panels, [other for other in self._waiting[-HEAD:] if not is_prose(other)]
        may_start = not panels or any(map(has_values, panels[-1].header))
        is_first = not panels and not any(map(self.known, headings))
        has_corner = any(label.across or (may_start and label.role is Role.PARAMETER) for label in words)
        if numbers and (has_corner or (is_first and self._names_the_numbers(row, below))):
            return True
        if row[0].is_value or len(numbers) < 2 or not all(label.is_known and not label.output for label in words):
            return False
        if headings:
            nearest = [heading for heading in headings if self.known(heading) or has_values(heading)] or headings
            return _spans_the_numbers(nearest[-1], row) and all(_leaves_words_free(one, row) for one in headings)
        if (
            words and words[-1].input and below
        ):  # The input of a grid's columns, if the next row names that of its rows.
            under = self._vocabulary.of(filled_cells(below)[0])
            return bool(
                may_start and under.settings if has_values(below) else is_first and is_prose(below) and under.input
            )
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
        rows, panels = self._waiting, self._table.panels
        wide = [at for at, row in enumerate(rows) if not is_prose(row)]
        with_numbers = [at for at in wide if has_values(rows[at])]
        with_names = [at for at in wide if self.known(rows[at]) >= (2 if panels else 1)]
        # A first header may be one name alone. Without values, the name shows it.
        last = [] if panels else range(max(wide, default=-1) + 1, len(rows))
        alone = [at for at in last if self._names_the_numbers(rows[at], data or [rows[at][0].holding("0")])]

        def rank(at: int) -> tuple[int, ...]:
            labels = map(self._vocabulary.of, rows[at])
            return any(label.match and label.match.exact for label in labels), self.known(rows[at]), at

        return max(with_numbers or with_names or alone, key=rank, default=None)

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
        earlier = [remark.text for panel in panels[:1] for remark in panel.above]
        says_more = any(self._vocabulary.label(one.text).is_known and one.text not in earlier for one in above)
        if panels and [c.text for c in chain(*header)] == [c.text for c in chain(*panels[-1].header)] and not says_more:
            self._table.notes += above  # The header is repeated on a new page, and the rows go on.
        else:
            panels.append(Panel([*self._above, *above], header))
        self._above, self._waiting = [], rows[last + 1 :]

    def _in_place(self, row: Row, full: Row) -> Row:
        """A row copied from a web page lacks the cells that are merged with those above, and so starts too early."""
        count = row.index(filled_cells(row)[-1]) + 1
        lacks = len(row) - count
        fits = [cell.is_value for cell in row[:count]] == [cell.is_value for cell in full[lacks:]]
        is_named = all(self._vocabulary.of(cell).match for cell in full[:lacks])
        return [*row[count:], *row[:count]] if lacks and fits and is_named and not row[0].is_empty else row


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

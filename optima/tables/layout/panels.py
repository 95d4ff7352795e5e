"""Parts a table into panels: each a header, with the remarks above it and the rows below it."""

import re
from dataclasses import dataclass, field
from itertools import chain, groupby, product, takewhile, zip_longest

from optima.tables.cells import Label, Role, Vocabulary
from optima.tables.grid import HEAD
from optima.tables.layout.header import extent, spread
from optima.tables.layout.remarks import Remark, Row, filled_cells, has_values, is_caption, is_missing, is_prose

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

    panels: list[Panel]
    notes: list[Remark]
    is_turned: bool

    @property
    def remarks(self) -> list[Remark]:
        return [*chain.from_iterable(chain(panel.above, *panel.titles.values()) for panel in self.panels), *self.notes]


def count_names(row: Row, vocabulary: Vocabulary) -> int:
    """How many different things a row's words name."""
    return len({label.match.column if label.match else label for label in map(vocabulary.of, row) if label.is_known})


def header_rank(row: Row, vocabulary: Vocabulary) -> tuple[bool, int, bool]:
    """How much cells are like headings. A name beats a symbol, many beat few, and any text beats none."""
    return (
        any(label.match and label.match.exact for label in map(vocabulary.of, row)),
        count_names(row, vocabulary),
        bool(filled_cells(row)),
    )


def awaits_values(row: Row) -> bool:
    """Whether all the cells after a row's label say "tbd" or the like. A lone dash may only mean "no unit"."""
    return len(row) > 1 and all(is_missing(cell.content) and len(cell.text) > 1 for cell in row[1:])


@dataclass
class Splitter:
    """Goes down one table. Rows that are not data wait for the next that is, and are then searched for a header.

    A row of numbers that heads columns, as the steps in "Parameter, -20%, +20%" do, is called an axis. It waits too.
    ``notes`` are any remarks that are already known to speak of the whole table.
    """

    vocabulary: Vocabulary
    is_turned: bool = False
    notes: list[Remark] = field(default_factory=list)
    _waiting: list[Row] = field(default_factory=list)
    _preamble: list[Remark] = field(default_factory=list)  # What has been passed in looking for the first header.
    _panels: list[Panel] = field(default_factory=list)

    def split(self, rows: list[Row]) -> Table:
        # A row may only number the columns.
        rows = [row for row in rows if [cell.text for cell in filled_cells(row)[:2]] != ["(1)", "(2)"]]
        for row, below in zip_longest(rows, rows[1:], fillvalue=()):
            if is_caption(row) or not self._is_data(row, below) or self._is_axis(row, below):
                self._waiting.append(row)
            else:
                self._take_header(row)
                if self._panels:
                    self._add(row, self._panels[-1])
                else:
                    self._preamble += map(Remark.of, [*self._waiting, row])
                self._waiting = []
        if not self._panels:
            self._take_header([rows[0][0].holding("0")] if rows else [])  # As if a number came next.
        return Table(self._panels, [*self.notes, *map(Remark.of, self._waiting)], self.is_turned)

    def _is_data(self, row: Row, below: Row) -> bool:
        """Whether a row holds values, or something in their place."""
        name = self.vocabulary.of(filled_cells(row)[0]).input
        is_setting = name and Remark.of(row).settings(self.vocabulary)
        is_filled = has_values(row) or (self.is_turned and awaits_values(row))
        if not self._panels:  # An option's value is a word, so "method, vertices" could be taken for a header.
            return is_filled or bool(name and is_setting and name.column.role == "option")
        # Dashes and ditto marks stand for values, except in a row that may go on with a new header.
        has_marks = any(c.is_gap or c.is_ditto for c in filled_cells(row)) and all(map(is_prose, self._waiting[-1:]))
        # "Holding cost, 2" after numbers is a remark. So is a page number: after words, or between notes and the end.
        is_remark = (
            (is_setting or (self._waiting and len(row) > 1 and filled_cells(row) == [row[0]])) and not has_values(below)
            if self._panels[-1].rows[0][0].is_value
            else len(row) > 2 and filled_cells(row) == [row[0]]
        )
        return (is_filled or has_marks) and not is_remark

    def _is_axis(self, row: Row, below: Row) -> bool:
        r"""Whether a row's numbers head columns. Its ``corner`` is what the words before them say.

        A corner such as "A \ h" or "Parameter" settles it, and so does a first row that has a name over a number.
        Failing those, it takes several numbers, and a corner that could not be the label of a row of results.
        """
        corner = [self.vocabulary.of(cell) for cell in takewhile(lambda c: not c.is_value, row) if not cell.is_empty]
        under = self.vocabulary.of(below[0]) if below else Label()
        if has_values(below[:1]) or (under.settings and not under.output and not self._panels):  # It may be a grid.
            corner = list(map(self.vocabulary.held, corner))
        headings = [other for other in self._waiting[-HEAD:] if not is_prose(other)]
        is_first = not self._panels and not any(count_names(other, self.vocabulary) for other in headings)
        says_so = any(label.across or (label.role is Role.PARAMETER and self._expects_axis) for label in corner)
        if says_so or (is_first and self._has_name_over_number(row, below)):
            return has_values(row)
        if row[0].is_value or sum(c.is_value for c in row) < 2 or any(one.output or not one.is_known for one in corner):
            return False
        return self._is_spanned(row, headings) if headings else self._stands_alone(corner, row, below)

    @property
    def _expects_axis(self) -> bool:
        """Whether a new header may have numbers. Under one that has none, such a row is taken for data."""
        return not self._panels or any(map(has_values, self._panels[-1].header))

    def _has_name_over_number(self, row: Row, below: Row) -> bool:
        return any(under.is_value and self.vocabulary.of(cell).match for cell, under in zip(row, below, strict=False))

    def _is_spanned(self, row: Row, headings: list[Row]) -> bool:
        """Whether each of the nearest headings stands over several of a row's numbers, and none over its words."""
        nearest = ([one for one in headings if count_names(one, self.vocabulary) or has_values(one)] or headings)[-1]
        over_numbers = [cell.text for cell, under in zip(spread(nearest, row), row, strict=True) if under.is_value]
        words = [at for at, cell in enumerate(row) if not (cell.is_value or cell.is_empty)]
        return all(text and len(list(run)) > 1 for text, run in groupby(over_numbers)) and all(
            heading[at].text in ("", row[at].text) for heading, at in product(headings, words)
        )

    def _stands_alone(self, corner: list[Label], row: Row, below: Row) -> bool:
        """Whether a row of numbers is a header with no headings over it.

        "h, 1, 2" is one if the next row names the other input of a grid: as in "A = 200, 1.5, 1.7", or alone, as pandas
        writes it. Any other must be the first header, and hold percentages or start with a word such as "Value".
        """
        if corner and corner[-1].input and below:
            under = self.vocabulary.of(filled_cells(below)[0])
            is_alone = under.input and is_prose(below) and not self._panels
            return bool(under.settings and self._expects_axis if has_values(below) else is_alone)
        return not self._panels and (any(one.role for one in corner) or all("%" in c.text for c in row if c.is_value))

    def _main_row(self, rows: list[Row], data: Row) -> int | None:
        """The place of the row that is most like a header for this ``data``, if any is. The lowest wins a tie.

        That is an axis, or else a row with names. A later header needs two, but the first may be one name alone.
        """
        wide = [at for at, row in enumerate(rows) if not is_prose(row)]
        after = () if self._panels else range(max(wide, default=-1) + 1, len(rows))
        candidates = (
            [at for at in wide if has_values(rows[at])]
            or [at for at in wide if count_names(rows[at], self.vocabulary) >= (2 if self._panels else 1)]
            or [at for at in after if self._has_name_over_number(rows[at], data)]
        )
        return max(reversed(candidates), key=lambda at: header_rank(rows[at], self.vocabulary), default=None)

    def _take_header(self, data: Row) -> None:
        """Open a panel if the waiting rows hold a header for this ``data``. Those below the header go on waiting."""
        if (main := self._main_row(self._waiting, data)) is None:
            return
        # On its side a table has no remarks, so all that waits is its header.
        start, end = (0, len(self._waiting)) if self.is_turned else extent(self._waiting, main, self.vocabulary)
        panel = Panel([*self._preamble, *map(Remark.of, self._waiting[:start])], self._waiting[start:end])
        if self._panels and self._is_new_page(panel):
            self.notes += panel.above
        else:
            self._panels.append(panel)
        self._preamble, self._waiting = [], self._waiting[end:]

    def _is_new_page(self, panel: Panel) -> bool:
        """Whether a panel only repeats the last header, under remarks that say nothing new. Its rows then go on."""
        new = {remark.text for remark in panel.above} - {remark.text for remark in self._panels[0].above}
        is_same = [cell.text for cell in chain(*panel.header)] == [c.text for c in chain(*self._panels[-1].header)]
        return is_same and not any(label.is_known or label.is_starred for label in map(self.vocabulary.label, new))

    def _add(self, row: Row, panel: Panel) -> None:
        """Add a row of data. The rows that waited for it are its titles, unless they only mark a new page."""
        for remark in map(Remark.of, self._waiting):
            kept = self.notes if _NEW_PAGE.search(remark.text) else panel.titles.setdefault(len(panel.rows), [])
            kept.append(remark)
        panel.rows.append(self._in_place(row, panel.rows[0]) if panel.rows else row)

    def _in_place(self, row: Row, full: Row) -> Row:
        """A row copied from a web page lacks the cells that are merged with those above, and so starts too early."""
        lacks = len(row) - 1 - row.index(filled_cells(row)[-1])
        fits = [cell.is_value for cell in row[:-lacks]] == [cell.is_value for cell in full[lacks:]]
        is_named = all(self.vocabulary.of(cell).match for cell in full[:lacks])
        return [*row[-lacks:], *row[:-lacks]] if lacks and fits and is_named and not row[0].is_empty else row

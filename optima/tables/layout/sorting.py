"""Sorts the rows under a header into scenarios, rows to leave out by name, and rows that stop the file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from optima.errors import InputError
from optima.tables.cells.headings import Headings
from optima.tables.cells.values import is_value, joined
from optima.tables.grid import Block, Content, Rows, cell_at, filled, is_empty
from optima.tables.layout.commas import Spill, spills
from optima.tables.layout.guards import leave_out
from optima.tables.layout.layouts import Layout, pairs_in, second_table
from optima.tables.layout.remarks import (
    SUMMARY_WORDS,
    UNLABELLED,
    Omissions,
    is_missing,
    is_note,
    is_summary,
    may_be_summary,
)
from optima.wording import quoted

_WORDY = re.compile(r"\n[^\d\n]*\n|[a-df-zA-DF-Z]")  # A line with no digit, or a letter that no number has.
_CASE = re.compile(r"(?i)\s*(low|high|min(imum)?|max(imum)?|best|worst|optimistic|pessimistic)( case)?\s*")
_SIGNS = "\\$(=αβγδεζηθκλμνξπρστφχψω"  # Of a symbol, or of a unit.


class Sorted(NamedTuple):
    """Scenarios by column. ``doubted`` has the labels, by place, of those that may yet prove to be summaries."""

    numbers: Sequence[int]
    columns: list[Sequence[Content]]
    doubted: dict[int, str]
    spilt: list[Spill]


class Sorter:
    """Takes a file's blocks in order. ``numeric`` are the places of the columns that should hold numbers."""

    def __init__(self, layout: Layout, headings: Headings, numeric: Sequence[int], omissions: Omissions) -> None:
        self._layout, self._headings, self._numeric, self._omissions = layout, headings, numeric, omissions
        self._read = list(layout.columns)
        self._after = max((p for p, match in layout.columns.items() if match.column.role == "input"), default=-1) + 1
        while self._after in layout.columns:  # A policy in use may well be a number in only some rows.
            self._after += 1
        self._absent = headings.inputs - set(layout.fields)
        self._clues = {*SUMMARY_WORDS, *(max(name.casefold().split("_"), key=len) for name in self._absent), *_SIGNS}
        self._previous = layout.numbers[-1]
        # After "Low" and "High", "Average" is one more case, whatever its numbers.
        self._has_cases = any(_CASE.fullmatch(str(cell)) for row in layout.body.rows[:2] for cell in row)

    def sort(self, block: Block) -> Sorted:
        numbers, rows = block
        columns, omitted, doubted = self._transposed(rows), set[int](), dict[int, str]()
        for place in [] if self._layout.turned else self._to_look_at(columns, len(rows)):
            number, row = numbers[place], rows[place]
            if not self._is_scenario(number, row, numbers[place - 1] if place else self._previous):
                omitted.add(place)
            elif label := next((cell for cell in row if isinstance(cell, str) and may_be_summary(cell)), ""):
                doubted |= {} if self._has_cases else {place - len(omitted): label}
        if self._ends_unlabelled(columns) and len(rows) - 1 not in omitted:
            doubted[len(rows) - 1 - len(omitted)] = UNLABELLED
        self._previous = numbers[-1] if rows else self._previous
        if omitted:
            kept = [place for place in range(len(rows)) if place not in omitted]
            numbers, rows = [numbers[place] for place in kept], [rows[place] for place in kept]
            columns = self._transposed(rows)
        delimiter = "" if self._layout.turned else self._layout.body.delimiter
        spilt = spills((numbers, rows), self._layout.header, self._after, delimiter, self._headings)
        return Sorted(numbers, columns, doubted, list(spilt))

    def _ends_unlabelled(self, columns: Rows) -> bool:
        """Whether the last row alone has no label, as where a spreadsheet adds up the columns."""
        labels = columns[0]
        return 0 not in self._read and len(labels) > 2 and is_empty(labels[-1]) and not any(map(is_empty, labels[:-1]))

    def _transposed(self, rows: Rows) -> list[Sequence[Content]]:
        columns: list[Sequence[Content]] = list(zip_longest(*rows, fillvalue=""))
        return columns + [("",) * len(rows)] * (len(self._layout.header) - len(columns))

    def _to_look_at(self, columns: Rows, count: int) -> Sequence[int]:
        """If one input is a number throughout, only the rows whose labels bear a clue. In a long file they are few."""
        if all(_WORDY.search(f"\n{joined(columns[place])}\n") for place in self._numeric):
            return range(count)
        places: set[int] = set()
        for column in columns:
            text = joined(column).casefold()
            clues = [clue for clue in self._clues if clue in text]
            if clues:
                pattern = re.compile("|".join(map(re.escape, clues)), re.IGNORECASE)
                cells = {cell for cell in set(column) if pattern.search(str(cell)) and self._tells(cell)}
                places.update(place for place, cell in enumerate(column) if cell in cells)
        return sorted(places)

    def _tells(self, cell: Content) -> bool:
        """Whether a cell may be the label of a summary, or of an input that has no column."""
        return isinstance(cell, str) and (may_be_summary(cell) or bool(self._headings.match(re.split("[:=]", cell)[0])))

    def _is_scenario(self, number: int, row: Sequence[Content], previous: int) -> bool:
        """Otherwise the row is noted as left out. One that cannot safely be left out is refused."""
        if is_summary(row):
            self._omissions.add("totals", number, row)
            return False
        inputs = [cell_at(row, place) for place in self._read]
        has_values = any(map(is_value, inputs))
        if not has_values and self._repeats_header(row):
            self._omissions.add("repeats of the header", number, row)
            return False
        if not has_values or any(map(self._tells, row)):
            self._refuse_stray_inputs(number, row)
        if not has_values and self._numeric:
            if is_note(row):
                leave_out(self._layout, number, row, self._headings, self._omissions)
                return False
            self._refuse_another_header(number, row, inputs, after_gap=number > previous + 1)
        return True

    def _repeats_header(self, row: Sequence[Content]) -> bool:
        mine, header = (
            {place: (match.name, match.unit) for place, match in self._headings.matches(cells).items()}
            for cells in (row, self._layout.header)
        )
        return bool(mine) and mine == header

    def _refuse_another_header(
        self, number: int, row: Sequence[Content], inputs: Sequence[Content], after_gap: bool
    ) -> None:
        """Refuse a row that names inputs, or that is all words and stands after a gap. An item may be labelled "c"."""
        names = self._headings.matches(row)
        places = [p for p, match in names.items() if len(match.heading) > 1 or p in self._numeric or len(names) > 1]
        is_words = not any(map(is_missing, inputs)) and not re.search(r"\d", joined(row))
        for place in places or (filled(row) if is_words and after_gap else ()):
            raise second_table(self._layout.body.where(number, place), row[place], self._layout.numbers[0])

    def _refuse_stray_inputs(self, number: int, row: Sequence[Content]) -> None:
        """Refuse an input that is given below or beside the table. Such as "c" and "C3" are taken for labels."""
        for label, cell, place in pairs_in(row):
            match = self._headings.match(label)
            if not match or match.name not in self._absent or not is_value(cell) or self._headings.is_kept(label):
                continue
            typed = label if label in row else label.partition(" (")[0]  # Without a unit from another cell.
            if not re.fullmatch(r"[A-Za-z][a-z]?\d*", typed) or "=" in str(row[place]):
                raise InputError(
                    f"{self._layout.body.where(number, place)}: {quoted(label)} seems to give {match.name} outside "
                    f"the table. Make it a column or put it above the header; if it is a label, --keep {label!r}"
                )

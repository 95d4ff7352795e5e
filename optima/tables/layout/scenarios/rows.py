"""Sorts the rows under a header into scenarios, rows to leave out by name, and rows that stop the file."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from optima.errors import InputError
from optima.inputs import Floats
from optima.tables.cells import GridCell, Vocabulary, is_value, joined
from optima.tables.grid import Block, Content, Rows, cell_at, filled, is_empty
from optima.tables.layout.commas import ShiftedRow, shifted_rows
from optima.tables.layout.remarks import Omissions, Remark, is_missing, is_note, is_summary
from optima.tables.layout.scenarios.fields import Layout
from optima.wording import quoted

_UNLABELLED = "an unlabelled total"
_SUMMARY_WORDS = ("total", "sum", "overall", "average", "mean", "avg", "min", "max")
# A label such as "Average" or "North total" could be a summary's as well as a scenario's.
_SUMMARY = re.compile(rf"(?i)\b(?:sub)?(?:{'|'.join(_SUMMARY_WORDS)})(?:s|imum)?\b")
_WORDY = re.compile(r"\n[^\d\n]*\n|[a-df-zA-DF-Z]")  # A line with no digit, or a letter that no number has.
_CASE = re.compile(r"(?i)\s*(low|high|min(imum)?|max(imum)?|best|worst|optimistic|pessimistic)( case)?\s*")
_SIGNS = "\\$(=αβγδεζηθκλμνξπρστφχψω"  # Of a symbol, or of a unit.


class Sorted(NamedTuple):
    """Scenarios by column. ``doubted`` has the labels, by place, of those that may yet prove to be summaries."""

    numbers: Sequence[int]
    columns: list[Sequence[Content]]
    doubted: dict[int, str]
    shifted: list[ShiftedRow]


class Sorter:
    """Takes a file's blocks in order. ``numeric`` are the places of the columns that should hold numbers."""

    def __init__(self, layout: Layout, vocabulary: Vocabulary, numeric: Sequence[int], omissions: Omissions) -> None:
        self._layout, self._numeric, self._omissions = layout, numeric, omissions
        self._vocabulary, self._headings = vocabulary, vocabulary.headings
        self._read = list(layout.columns)
        self._after = max((p for p, match in layout.columns.items() if match.column.role == "input"), default=-1) + 1
        while self._after in layout.columns:  # A policy in use may well be a number in only some rows.
            self._after += 1
        self._absent = vocabulary.headings.inputs - set(layout.fields)
        self._key_words = {
            *_SUMMARY_WORDS,
            *(max(name.casefold().split("_"), key=len) for name in self._absent),
            *_SIGNS,
        }
        self._previous = layout.number
        # After "Low" and "High", "Average" is one more case, whatever its numbers.
        self._has_cases = any(_CASE.fullmatch(str(cell)) for row in layout.body.rows[:2] for cell in row)

    def sort(self, block: Block) -> Sorted:
        numbers, rows = block
        columns, omitted, doubted = self._transposed(rows), set[int](), dict[int, str]()
        for place in [] if self._layout.turned else self._to_look_at(columns, len(rows)):
            number, row = numbers[place], rows[place]
            if not self._is_scenario(number, row, numbers[place - 1] if place else self._previous):
                omitted.add(place)
            elif label := next((cell for cell in row if isinstance(cell, str) and _SUMMARY.search(cell)), ""):
                doubted |= {} if self._has_cases else {place - len(omitted): label}
        if self._ends_unlabelled(columns) and len(rows) - 1 not in omitted:
            doubted[len(rows) - 1 - len(omitted)] = _UNLABELLED
        self._previous = numbers[-1] if rows else self._previous
        if omitted:
            kept = [place for place in range(len(rows)) if place not in omitted]
            numbers, rows = [numbers[place] for place in kept], [rows[place] for place in kept]
            columns = self._transposed(rows)
        delimiter = "" if self._layout.turned else self._layout.body.delimiter
        shifted = shifted_rows((numbers, rows), self._layout.header, self._after, delimiter, self._headings)
        return Sorted(numbers, columns, doubted, list(shifted))

    def _ends_unlabelled(self, columns: Rows) -> bool:
        """Whether the last row alone has no label, as where a spreadsheet adds up the columns."""
        labels = columns[0]
        return 0 not in self._read and len(labels) > 2 and is_empty(labels[-1]) and not any(map(is_empty, labels[:-1]))

    def _transposed(self, rows: Rows) -> list[Sequence[Content]]:
        columns: list[Sequence[Content]] = list(zip_longest(*rows, fillvalue=""))
        return columns + [("",) * len(rows)] * (len(self._layout.header) - len(columns))

    def _to_look_at(self, columns: Rows, count: int) -> Sequence[int]:
        """If one input is a number throughout, only the rows whose labels bear a key word. In a long file they are few."""
        if all(_WORDY.search(f"\n{joined(columns[place])}\n") for place in self._numeric):
            return range(count)
        places: set[int] = set()
        for column in columns:
            text = joined(column).casefold()
            words = [word for word in self._key_words if word in text]
            if words:
                pattern = re.compile("|".join(map(re.escape, words)), re.IGNORECASE)
                cells = {cell for cell in set(column) if pattern.search(str(cell)) and self._is_telling(cell)}
                places.update(place for place, cell in enumerate(column) if cell in cells)
        return sorted(places)

    def _is_telling(self, cell: Content) -> bool:
        """Whether a cell may be the label of a summary, or of an input that has no column."""
        return isinstance(cell, str) and bool(_SUMMARY.search(cell) or self._headings.match(re.split("[:=]", cell)[0]))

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
        if not has_values or any(map(self._is_telling, row)):
            self._refuse_stray_inputs(number, row)
        if not has_values and self._numeric:
            if is_note(row):
                self._leave_out(number, row)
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
            raise InputError(
                f"{self._layout.body.where(number, place)}: {quoted(row[place])} seems to head another table than the "
                f"one under row {self._layout.number}; give each table a file of its own, or join them under one header"
            )

    def _refuse_stray_inputs(self, number: int, row: Sequence[Content]) -> None:
        """Refuse an input that is given below or beside the table. Such as "c" and "C3" are taken for labels."""
        for match, cell in _remark(number, row).settings(self._vocabulary):
            typed = match.heading if match.heading in row else match.heading.partition(" (")[0]  # Without a unit.
            is_label = re.fullmatch(r"[A-Za-z][a-z]?\d*", typed) and "=" not in joined(row)
            if match.name in self._absent and cell.is_value and not is_label:
                raise InputError(
                    f"{self._layout.body.name}, {cell.where}: {quoted(match.heading)} seems to give {match.name} outside "
                    f"the table. Make it a column or put it above the header; if it is a label, --keep {match.heading!r}"
                )

    def _leave_out(self, number: int, row: Sequence[Content]) -> None:
        for doubt in _remark(number, row).doubts(self._vocabulary, self._layout.used, self._absent):
            raise InputError(f"{self._layout.body.name}, {doubt}")
        self._omissions.add_remark(number, row)


def _remark(number: int, row: Sequence[Content]) -> Remark:
    return Remark.of([GridCell(number, column, content) for column, content in enumerate(row)])


class Running:
    """The sum, mean and extremes of each column so far, by which a summary is told from a scenario."""

    def __init__(self, width: int) -> None:
        self._count, self._sum = np.zeros(width), np.zeros(width)
        self._least, self._most = np.full(width, np.inf), np.full(width, -np.inf)

    def add(self, rows: Floats) -> None:
        known = np.isfinite(rows)
        self._count += known.sum(axis=0)
        self._sum += rows.sum(axis=0, where=known)
        self._least = np.minimum(self._least, rows.min(axis=0, where=known, initial=np.inf))
        self._most = np.maximum(self._most, rows.max(axis=0, where=known, initial=-np.inf))

    def gives(self, label: str, row: Floats) -> bool:
        """Whether the row is, but for rounding, what its label says of the rows so far."""
        known, words = np.isfinite(row) & (self._count > 1), label.casefold()
        if label == _UNLABELLED:  # Only its numbers speak for it, so all of them must.
            return bool(known.any() and np.allclose(row[known], self._sum[known]))
        if re.search("total|sum|overall", words):  # A total adds up only those columns that can be added.
            return bool(np.isclose(row[known], self._sum[known], rtol=0.005).any(where=row[known] != 0))
        found = self._least if "min" in words else self._most if "max" in words else self._sum / self._count.clip(1)
        return bool(known.any() and np.allclose(row[known], found[known], rtol=0.005))

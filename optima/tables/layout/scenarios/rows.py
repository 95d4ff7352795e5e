"""Tells scenarios from the other rows under a header: totals, summaries, notes, and the start of another table."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count, zip_longest
from typing import Any

import numpy as np

from optima.inputs import Floats
from optima.tables.cells import is_value, joined
from optima.tables.grid import Block, Content, Rows, cell_at, filled, is_empty
from optima.tables.layout import commas, panels
from optima.tables.layout.remarks import Remark, is_missing, is_note, is_summary
from optima.tables.layout.scenarios.fields import Layout
from optima.wording import quoted

# A label such as "Average" or "North total" could be a summary's as well as a scenario's.
_SUMMARY_WORDS = ("total", "sum", "overall", "average", "mean", "avg", "min", "max")
_SUMMARY = re.compile(rf"(?i)\b(?:sub)?(?:{'|'.join(_SUMMARY_WORDS)})(?:s|imum)?\b")
_CASE = re.compile(r"(?i)\s*(low|high|min(imum)?|max(imum)?|best|worst|optimistic|pessimistic)( case)?\s*")
_WORDY = re.compile(r"\n[^\d\n]*\n|[a-df-zA-DF-Z]")  # A line with no digit, or a letter that no number has.
_SIGNS = "\\$(=αβγδεζηθκλμνξπρστφχψω"  # Of a symbol, or of a unit.
_NO_ROWS = np.array([0, 0, np.inf, -np.inf])  # A tally has the count, sum, least and most of each column.


def by_column(rows: Rows, width: int) -> list[Sequence[Content]]:
    """Columns of one length. A blank row is put on top and taken off again, so that there are at least ``width``."""
    return [column[1:] for column in zip_longest([""] * width, *rows, fillvalue="")]


def without(places: Collection[int], items: Sequence[Any]) -> Sequence[Any]:
    return [item for at, item in enumerate(items) if at not in places] if places else items


def _cells_with(words: Collection[str], columns: Rows) -> Iterator[tuple[int, str]]:
    """Each cell that holds one of the words, with its row's place. Most columns are ruled out whole, which is quick."""
    for column in columns:
        text = joined(column).casefold()
        if found := "|".join(re.escape(word) for word in words if word in text):
            search = re.compile(found, re.IGNORECASE).search
            yield from ((place, cell) for place, cell in enumerate(map(str, column)) if search(cell))


def _is_name(layout: Layout, cell: Content) -> bool:
    """Whether a cell is one of the model's names, alone or as in "h = 2"."""
    return bool(layout.vocabulary.headings.match(re.split("[:=]", str(cell))[0]))


def _unusual(layout: Layout, rows: Rows) -> Sequence[int]:
    """The rows that need a closer look. If one input is a number throughout, only those with a telling label do."""
    columns = by_column(rows, len(layout.header))
    if all(_WORDY.search(f"\n{joined(columns[place])}\n") for place in layout.numeric):
        return range(len(rows))
    words = {"total", "sum", *_SIGNS, *(max(name.casefold().split("_"), key=len) for name in layout.absent)}
    return sorted({at for at, cell in _cells_with(words, columns) if is_summary([cell]) or _is_name(layout, cell)})


def _repeats_header(layout: Layout, row: Sequence[Content]) -> bool:
    mine, header = (layout.vocabulary.headings.matches(cells).items() for cells in (row, layout.header))
    return bool(mine) and [(at, m.name, m.unit) for at, m in mine] == [(at, m.name, m.unit) for at, m in header]


def _stray_inputs(layout: Layout, number: int, row: Sequence[Content]) -> Iterator[str]:
    """Inputs that are given below or beside the table. Such as "c" and "C3" are taken for labels."""
    for match, cell in Remark.of(*panels.cell_rows([(number, row)])).settings(layout.vocabulary):
        typed = match.heading if match.heading in row else match.heading.partition(" (")[0]  # Without a unit.
        is_label = re.fullmatch(r"[A-Za-z][a-z]?\d*", typed) and "=" not in joined(row)
        if match.name in layout.absent and cell.is_value and not is_label:
            yield (
                f"{cell.where}: {quoted(match.heading)} seems to give {match.name} outside the table. "
                f"Make it a column or put it above the header; if it is a label, --keep {match.heading!r}"
            )


def _other_headings(layout: Layout, number: int, row: Sequence[Content], is_after_gap: bool) -> list[str]:
    """Cells that name inputs, or that are all words and stand after a gap. An item may be labelled "c"."""
    names = layout.vocabulary.headings.matches(row)
    places = [at for at, match in names.items() if len(match.heading) > 1 or at in layout.numeric or len(names) > 1]
    is_words = not any(is_missing(cell_at(row, at)) for at in layout.columns) and not re.search(r"\d", joined(row))
    return [
        f"row {number}, column {at + 1}: {quoted(row[at])} seems to head another table than the one under "
        f"row {layout.header_row}; give each table a file of its own, or join them under one header"
        for at in places or (filled(row) if is_words and is_after_gap else ())
    ]


def _is_scenario(layout: Layout, number: int, row: Sequence[Content], is_after_gap: bool) -> bool:
    """Otherwise the row is named as left out. One that cannot safely be left out refuses the file."""
    has_values = any(is_value(cell_at(row, place)) for place in layout.columns)
    if is_summary(row) or (not has_values and _repeats_header(layout, row)):
        layout.omissions.add("totals" if is_summary(row) else "repeats of the header", number, row)
        return False
    if not has_values or any(_is_name(layout, cell) for cell in row):
        layout.refuse(_stray_inputs(layout, number, row))
    if layout.numeric and not has_values:
        if is_note(row):
            remark = Remark.of(*panels.cell_rows([(number, row)]))
            layout.refuse(remark.doubts(layout.vocabulary, layout.used, layout.absent))
            layout.omissions.add_remark(number, row)
            return False
        layout.refuse(_other_headings(layout, number, row, is_after_gap))
    return True


def scenario_rows(layout: Layout) -> Iterator[Block]:
    """The body a block at a time, without the rows whose text shows that they are no scenarios."""
    above = [layout.header_row]  # For each row of a block, the number of the one before it.
    for numbers, rows in chain([(layout.body.numbers, layout.body.rows)], layout.body.more):
        above = [above[-1], *numbers]
        unusual = [] if layout.is_turned else _unusual(layout, rows)
        others = {at for at in unusual if not _is_scenario(layout, numbers[at], rows[at], numbers[at] > above[at] + 1)}
        if len(others) < len(rows):
            yield without(others, numbers), without(others, rows)


def shifted(layout: Layout, block: Block) -> dict[int, str]:
    """The fault of each row, by its number, whose cells may have been moved along by an unquoted comma."""
    last = max((place for place, match in layout.columns.items() if match.column.role == "input"), default=-1)
    after = next(place for place in count(last + 1) if place not in layout.columns)  # A policy's column may have gaps.
    delimiter = "" if layout.is_turned else layout.body.delimiter
    found = commas.shifted_rows(block, layout.header, after, delimiter, layout.vocabulary.headings)
    return {row.number: f"row {row.number} {row.cause}" for row in found}


def _tallied(tally: Floats, rows: Floats) -> Floats:
    """The tally with more rows in it. A cell that was not read is NaN, and does not count."""
    return np.array(
        [
            tally[0] + np.isfinite(rows).sum(axis=0),
            tally[1] + np.nansum(rows, axis=0),
            np.fmin(tally[2], np.fmin.reduce(rows, initial=np.inf)),
            np.fmax(tally[3], np.fmax.reduce(rows, initial=-np.inf)),
        ]
    )


def _sums_up(label: str, row: Floats, tally: Floats) -> bool:
    """Whether a row is, but for rounding, what its label says of a tally. With no label, it must be the exact sum."""
    counts, sums, least, most = tally
    known = np.isfinite(row) & (counts > 1)
    if re.search("total|sum|overall", label):  # A total adds up only those columns that can be added.
        return bool(np.isclose(row, sums, rtol=0.005).any(where=known & (row != 0)))
    meant = least if "min" in label else most if "max" in label else sums / counts.clip(1) if label else sums
    return bool(known.any() and np.isclose(row, meant, rtol=0.005 if label else 1e-5).all(where=known))


def _summary_labels(layout: Layout, columns: Rows) -> dict[int, str]:
    """The labels, by place, that may be a summary's. A spreadsheet's sums may stand in a last row that has none."""
    # After "Low" and "High", "Average" is one more case, whatever its numbers.
    has_cases = any(_CASE.fullmatch(str(cell)) for row in layout.body.rows[:2] for cell in row)
    found = [] if has_cases or layout.is_turned else _cells_with(_SUMMARY_WORDS, columns[::-1])
    *others, last = columns[0]
    ends_unlabelled = 0 not in layout.columns and len(others) > 1 and is_empty(last) and not any(map(is_empty, others))
    return ({len(others): ""} if ends_unlabelled else {}) | {at: cell for at, cell in found if _SUMMARY.search(cell)}


class Summaries:
    """Finds rows such as "Average" that sum up all the rows above them, or the group since the last summary."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._all = self._group = _NO_ROWS

    def among(self, numbers: Sequence[int], columns: Rows, values: Floats) -> Iterator[int]:
        """Their places in the next block, whose rows have these ``values``. Each is named as left out."""
        start = 0
        for at, label in [*sorted(_summary_labels(self._layout, columns).items()), (len(numbers), None)]:
            self._all, self._group = (_tallied(tally, values[start:at]) for tally in (self._all, self._group))
            start = at
            if label is not None and any(_sums_up(label.lower(), values[at], one) for one in (self._all, self._group)):
                self._layout.omissions.add("summaries of the rows above", numbers[at], [label or "an unlabelled total"])
                start, self._group = at + 1, _NO_ROWS
                yield at

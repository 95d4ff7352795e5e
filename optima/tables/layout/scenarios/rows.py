"""Tells the scenarios from totals and notes, by their text. A row that cannot safely be left out refuses the file."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, count

from optima.tables.cells import is_value, joined
from optima.tables.grid import Block, Content, Rows, cell_at, filled, is_empty
from optima.tables.layout import commas
from optima.tables.layout.remarks import (
    Remark,
    cell_rows,
    is_missing,
    is_note,
    is_summary,
)
from optima.tables.layout.scenarios.fields import Layout
from optima.wording import quoted

# A label such as "Average" or "North total" could be a summary's as well as a scenario's.
_SUMMARY_WORDS = ("total", "sum", "overall", "average", "mean", "avg", "min", "max")
_SUMMARY = re.compile(rf"(?i)\b(?:sub)?(?:{'|'.join(_SUMMARY_WORDS)})(?:s|imum)?\b")
_CASE = re.compile(r"(?i)\s*(low|high|min(imum)?|max(imum)?|best|worst|optimistic|pessimistic)( case)?\s*")
_WORDY = re.compile(r"\n[^\d\n]*\n|[a-df-zA-DF-Z]")  # A line with no digit, or a letter that no number has.
_SIGNS = "\\$(=αβγδεζηθκλμνξπρστφχψω"  # Of a symbol, or of a unit.


def by_column(rows: Rows, width: int) -> list[Sequence[Content]]:
    """At least ``width`` columns, all of one length."""
    return [[row[at] if at < len(row) else "" for row in rows] for at in range(max([width, *map(len, rows)]))]


def _cells_with(words: Collection[str], columns: Rows) -> Iterator[tuple[int, str]]:
    """Each cell that holds one of the words, with its row's place. Most columns are ruled out whole, which is quick."""
    for column in columns:
        text = joined(column).casefold()
        # One letter is looked for far sooner than a word, and a column of numbers has none.
        if found := "|".join(re.escape(word) for word in words if word[0] in text and word in text):
            yield from (
                (place, cell) for place, cell in enumerate(map(str, column)) if re.search(found, cell.casefold())
            )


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
    mine, theirs = (layout.vocabulary.headings.matches(cells).items() for cells in (row, layout.header))
    return bool(mine) and [(at, m.name, m.unit) for at, m in mine] == [(at, m.name, m.unit) for at, m in theirs]


def _stray_inputs(layout: Layout, number: int, row: Sequence[Content]) -> Iterator[str]:
    """Inputs that are given below or beside the table. Such as "c" and "C3" are taken for labels."""
    for match, cell in Remark.of(*cell_rows([(number, row)])).settings(layout.vocabulary):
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
    if not layout.is_turned and (not has_values or any(_is_name(layout, cell) for cell in row)):
        layout.refuse(_stray_inputs(layout, number, row))
    if layout.numeric and not (has_values or layout.is_turned):
        if is_note(row):
            remark = Remark.of(*cell_rows([(number, row)]))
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
        unusual = _unusual(layout, rows)
        others = {at for at in unusual if not _is_scenario(layout, numbers[at], rows[at], numbers[at] > above[at] + 1)}
        if kept := [at for at in range(len(rows)) if at not in others]:
            yield [numbers[at] for at in kept], [rows[at] for at in kept]


def shifted(layout: Layout, block: Block) -> dict[int, str]:
    """The fault of each row, by its number, whose cells may have been moved along by an unquoted comma."""
    last = max((place for place, match in layout.columns.items() if match.column.role == "input"), default=-1)
    after = next(place for place in count(last + 1) if place not in layout.columns)  # A policy's column may have gaps.
    found = commas.shifted_rows(block, layout.header, after, layout.body.delimiter, layout.vocabulary.headings)
    return {} if layout.is_turned else {number: f"row {number} {cause}" for number, cause, _ in found}


def summary_labels(layout: Layout, columns: Rows) -> dict[int, str]:
    """The labels, by place, that may be a summary's. A spreadsheet's sums may stand in a last row that has none."""
    # After "Low" and "High", "Average" is one more case, whatever its numbers.
    has_cases = any(_CASE.fullmatch(str(cell)) for row in layout.body.rows[:2] for cell in row)
    found = [] if has_cases or layout.is_turned else _cells_with(_SUMMARY_WORDS, columns[::-1])
    *others, last = columns[0]
    ends_unlabelled = 0 not in layout.columns and len(others) > 1 and is_empty(last) and not any(map(is_empty, others))
    return ({len(others): ""} if ends_unlabelled else {}) | {at: cell for at, cell in found if _SUMMARY.search(cell)}

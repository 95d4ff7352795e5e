"""Reads the columns that say what each row is, with the gaps and ditto marks that papers leave in them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from optima.tables.cells import GridCell, Role, Vocabulary, damage
from optima.tables.grid import HEAD
from optima.tables.layout.header import Column
from optima.tables.layout.results.columns import Section
from optima.tables.layout.results.facts import (
    AMOUNTS,
    Fact,
    Kind,
    amounts,
    facts_of,
    kind_of_amounts,
    named,
    of_kind,
    unknown_word,
    warning,
)
from optima.wording import quoted

_IDENTIFIER = re.compile(r"(?i)#|\b(no|nr|num|number|id|code|item|sku|case|example|scenario|row|run|year|sl|sr|sn)\b")


def without_dittos(cells: Sequence[GridCell]) -> Iterator[GridCell]:
    above = None
    for cell in cells:
        yield cell.holding(above.content) if above and cell.is_ditto else cell
        above = above if cell.is_empty or cell.is_ditto else cell


def _by_group(cells: Sequence[GridCell]) -> list[GridCell] | None:
    """The label of each row, where a group has one: in its first row, or at the same place in groups of one size."""
    places = [at for at, cell in enumerate(cells) if not cell.is_empty]
    if places and places[0] == 0:
        return [cells[start] for start, end in pairwise([*places, len(cells)]) for _ in range(start, end)]
    size, left_over = divmod(len(cells), len(places) or 1)
    if places and not left_over and places == list(range(places[0], len(cells), size)):
        return [cells[at] for at in places for _ in range(size)]
    return None


def _numbers_by_group(cells: Sequence[GridCell]) -> list[GridCell] | None:
    """A gap among numbers may be an omission. It is taken for a layout only if it comes with every value."""
    places = [at for at, cell in enumerate(cells) if not cell.is_empty]
    ends = [*places, len(cells) + (places[0] if places else 0)]
    return _by_group(cells) if len(places) > 1 and all(end - start > 1 for start, end in pairwise(ends)) else None


def _has_values(column: Column) -> bool:
    return any(cell.is_value for cell in column.cells)


def _may_be_an_input(column: Column) -> bool:
    """It holds numbers, which do not count the rows, and are headed neither as codes nor as an optimum."""
    texts = [cell.text.rstrip(".") for cell in column.cells if cell.is_value]
    counts = len(texts) > 1 and any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))
    heading = " ".join(heading.label.text for heading in column.headings).replace("_", " ")
    return bool(texts) and not (_IDENTIFIER.search(heading) or "*" in heading or (counts and not heading))


class RowLabels:
    """Sorts a section's label columns by what they hold.

    ``inputs`` hold the values of the input that heads them. ``names`` name each row's parameter or output, and
    ``amounts`` hold that parameter's values or steps. The rest are ``unread``. A panel is ``titled`` if a title names
    its parameter.
    """

    def __init__(self, section: Section, vocabulary: Vocabulary, *, titled: bool) -> None:
        self._vocabulary, self._columns = vocabulary, section.row_labels
        self._first_result, facts = next(iter(section.results.items()))
        self._has_outputs = bool(named(facts, Kind.OUTPUT))
        self._steps_run_across = any(not fact.match for fact in of_kind(facts, Kind.STEP, Kind.SHARE))
        self.inputs = [column for column in self._columns if column.input]
        others = [
            c for c in self._columns if not (c.input or c.role is Role.REMARK or all(cell.is_gap for cell in c.cells))
        ]
        self.amounts = [c for c in others if c.role in (Role.VALUE, Role.CHANGE, Role.BASE) and _has_values(c)]
        self.names = [column for column in others if column not in self.amounts and self._holds_names(column)]
        if not (self.names or titled):
            self.amounts = [column for column in self.amounts if self._adopt(column)]
        elif not (self.amounts or self.inputs or self._steps_run_across):
            self.amounts = [column for column in others if not column.headings and column not in self.names][-1:]
        self.unread = [column for column in others if column not in (*self.names, *self.amounts)]

    @property
    def has_amounts(self) -> bool:
        """Whether there are values or steps that need a parameter."""
        return bool(self._steps_run_across or self.amounts)

    def _holds_names(self, column: Column) -> bool:
        texts = {cell.text for cell in column.cells[: 10 * HEAD] if not (cell.is_gap or cell.is_ditto or cell.is_value)}
        labels = list(map(self._vocabulary.label, texts))
        names = sum(bool(label.input if self._has_outputs else label.match) for label in labels)
        # In a table that is complete without them, words are remarks, even if they happen to be names.
        is_complete = self.inputs and self._has_outputs and not self.has_amounts
        count = (0 if is_complete else names) + sum(bool(label.settings) for label in labels)
        marks_base = any(label.role is Role.BASE for label in labels) and not _has_values(column)
        is_headed_so = column.role is Role.PARAMETER and (names or not is_complete)
        return bool(is_headed_so or marks_base or (count and 2 * count >= len(labels)))

    def _adopt(self, column: Column) -> bool:
        """With no parameter, steps are those of the input before them. Returns whether the column is of use."""
        for before in self.inputs:
            if before.index + 1 == column.index and column.role is Role.CHANGE:
                column.headings.insert(0, before.headings[-1])
                return True
        return not self.inputs

    def facts(self, run: range, *, fill: bool) -> list[list[Fact]]:
        """What is said of each row in a ``run`` between titles. With ``fill``, an empty input is the example's."""
        said = []
        for column in self._columns:
            if column in self.names:
                said.append(self._name_facts(column, run))
            elif column in (*self.inputs, *self.amounts):
                said.append(list(self._amount_facts(column, run, fill)))
            elif column in self.unread:
                said.append(self._unread_facts(column, run))
        return [_paired([fact for column in said for fact in column[at]]) for at in range(len(run))]

    def _unread_facts(self, column: Column, run: range) -> list[list[Fact]]:
        cells = column.cells[run.start : run.stop]
        if column.index < self._first_result.index and _may_be_an_input(column):
            top = column.headings[-1].cell if column.headings else column.cells[0]
            return [[unknown_word(Kind.ASSUMPTION, top, column.title, f", and is {cell.text}")] for cell in cells]
        return [[] if cell.is_gap else [unknown_word(Kind.UNKNOWN_WORDS, cell, cell.text)] for cell in cells]

    def _is_base(self, cell: GridCell) -> bool:
        return self._vocabulary.of(cell).role is Role.BASE

    def _names_by_row(self, column: Column, run: range, are_outputs: bool) -> list[GridCell]:
        """The cell that names each row. A base row stands outside the groups, as does a first step of zero."""
        cells = list(without_dittos(column.cells[run.start : run.stop]))
        rows = [at for at, cell in enumerate(cells) if not self._is_base(cell) and (cell.is_empty or not cell.is_gap)]
        if cells[0].is_empty and any(re.fullmatch(r"0[0.%]*", other.cells[run[0]].text) for other in self.amounts):
            rows = rows[1:]
        words = [cells[at].holding("") if cells[at].is_value else cells[at] for at in rows]
        has_groups = self.has_amounts or are_outputs or _has_values(column)
        names = dict(zip(rows, (_by_group(words) if has_groups else None) or words, strict=True))
        return [names.get(at, cell) for at, cell in enumerate(cells)]

    def _name_facts(self, column: Column, run: range) -> list[list[Fact]]:
        are_outputs = not self._has_outputs and any(self._vocabulary.of(cell).output for cell in column.cells)
        kind, assumed = (Kind.BASE, []) if self.has_amounts else kind_of_amounts([], column.cells)
        rows: list[list[Fact]] = []
        for name, cell in zip(self._names_by_row(column, run, are_outputs), column.cells[run.start :], strict=False):
            label = self._vocabulary.of(name)
            if are_outputs and rows and label.role is Role.CHANGE:  # Of the output in the row above.
                facts = [*of_kind(rows[-1], Kind.OUTPUT), Fact(Kind.CHANGE, name.holding("%" if label.percent else ""))]
            else:
                facts = [] if name.is_gap else self._named(name, are_outputs)
            if cell.is_value and self.has_amounts and not cell.text.startswith("("):
                facts.append(warning(Kind.FAULT, cell, "a number stands among the names"))
            elif cell.is_value:  # Under a name stand its values, or its base value in brackets.
                facts += [*assumed, *amounts(kind, cell.holding(cell.text.strip("()")), None)]
            rows.append(facts)
        return rows

    def _named(self, cell: GridCell, are_outputs: bool) -> list[Fact]:
        label = self._vocabulary.of(cell)
        if cause := not label.is_known and damage(cell.content):
            return [warning(Kind.FAULT, cell, cause)]
        if label.unknowns or not (
            label.input or label.settings or label.role is Role.BASE or (label.output and are_outputs)
        ):
            kind = Kind.FAULT if are_outputs or label.unknowns else Kind.UNKNOWN_NAME
            return [unknown_word(kind, cell, label.unknowns[0] if label.unknowns else cell.text)]
        if self.has_amounts and len(label.settings) == 1 and not label.output:  # Such as "A = 250", beside its steps.
            return [Fact(Kind.PARAMETER, cell, label.settings[0][0]), *facts_of(label, cell, Kind.BASE)]
        return facts_of(label, cell, Kind.VALUE)

    def _is_staircase(self, run: range) -> bool:
        """Whether each row fills in only the input that it varies, but perhaps for a first row with the base."""
        counts = [sum(not column.cells[at].is_gap for column in self.inputs) for at in run]
        has_gaps = all(any(column.cells[at].is_gap for at in run) for column in self.inputs)
        return len(self.inputs) > 1 and has_gaps and max(counts[1:], default=2) == 1

    def _amount_facts(self, column: Column, run: range, fill: bool) -> Iterator[list[Fact]]:
        cells = list(without_dittos(column.cells))[run.start : run.stop]
        kind, common = kind_of_amounts(column.labels, column.cells)
        if self._steps_run_across and column.role is Role.VALUE:
            kind = Kind.BASE  # Beside steps that run across, a parameter has one value.
        common += [fact for cell, label, _ in column.headings for fact in of_kind(facts_of(label, cell), Kind.SETTING)]
        is_staircase = column in self.inputs and self._is_staircase(run)
        has_base_row = is_staircase and not any(other.cells[run.start].is_gap for other in self.inputs)
        may_be_empty = is_staircase or kind is Kind.BASE or (fill and column in self.inputs)
        note = f"an empty cell of {quoted(column.title)} takes the"
        if not may_be_empty and (grouped := _numbers_by_group(cells)):
            cells = grouped
            common.append(Fact(Kind.NOTE, cells[0], None, f"{note} value of its group"))
        for at, cell in enumerate(cells):
            if self._is_base(cell):
                yield [*common, Fact(Kind.BASE_ROW, cell)]
            elif not cell.is_gap:
                yield [*common, *amounts(Kind.BASE if has_base_row and not at else kind, cell, column.input)]
            elif may_be_empty:
                yield common if kind is Kind.BASE else [*common, Fact(Kind.NOTE, cell, None, f"{note} base value")]
            else:
                yield [*common, Fact(Kind.GAP, cell, column.input)]


def _paired(facts: list[Fact]) -> list[Fact]:
    """Unknown words beside a parameter describe it. Where a row names two, each amount is that of the one before it."""
    names = named(facts, Kind.PARAMETER)
    if len(names) < 2:
        is_described = names and sum(not fact.match for fact in of_kind(facts, Kind.VALUE)) < 2
        return [fact for fact in facts if not (is_described and fact.kind is Kind.UNKNOWN_NAME)]
    paired, parameter = [], None
    for fact in facts:
        parameter = fact.match if fact.kind is Kind.PARAMETER else parameter
        paired.append(fact if fact.match or fact.kind not in AMOUNTS else fact._replace(match=parameter))
    return paired

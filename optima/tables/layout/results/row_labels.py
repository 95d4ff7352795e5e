"""Reads the columns that say what each row is, with the gaps and ditto marks that papers leave in them."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from optima.tables.cells import GridCell, Match, Role, damage
from optima.tables.layout.header import Column
from optima.tables.layout.remarks import has_values
from optima.tables.layout.results.columns import Section
from optima.tables.layout.results.facts import (
    SAMPLE,
    Fact,
    Kind,
    Source,
    amounts,
    facts_of,
    kind_of_amounts,
    named,
    of_kind,
    unknown_word,
    warning,
)
from optima.wording import quoted

Runs = Sequence[tuple[slice, list[Fact]]]  # Stretches of rows, each with what its titles say.
_SUMMARY = re.compile(r"(?i)^(?:\w+ )?(?:(?:sub)?totals?|average|mean|median|overall|difference|range|min|max)\.?$")
_IDENTIFIER = re.compile(
    r"(?i)#|\b(?:(?:s[lr]?\.? ?)?no|nr|num|number|id|code|item|sku|case|example|scenario|row|run|year|sl|sr|s[./]?n)\b"
    r"|^(?:instance|problem|test|trial|experiment|index|serial)(?= no\b| number|\W*$)"  # Not as in "Test cost".
)


def _by_group(cells: Sequence[GridCell]) -> Sequence[GridCell]:
    """The label of each row, where a group has one: in its first row, or at the same place in groups of one size."""
    places = [at for at, cell in enumerate(cells) if not cell.is_empty]
    if places[:1] == [0]:
        return [cells[start] for start, end in pairwise([*places, len(cells)]) for _ in range(start, end)]
    size, left_over = divmod(len(cells), len(places) or 1)
    is_regular = places and not left_over and places == list(range(places[0], len(cells), size))
    return [cells[at] for at in places for _ in range(size)] if is_regular else cells


def _has_groups(cells: Sequence[GridCell]) -> bool:
    """A gap among numbers may be an omission. It is taken for a layout only if it comes with every value."""
    places = [at for at, cell in enumerate(cells) if not cell.is_empty]
    return len(places) > 1 and all(end - start > 1 for start, end in pairwise([*places, len(cells) + places[0]]))


def _may_be_an_input(column: Column) -> bool:
    """It holds numbers, which do not count the rows, and are headed neither as codes nor as an optimum."""
    texts = [cell.text.rstrip(".") for cell in column.cells[:SAMPLE] if cell.is_value]
    counts = len(texts) > 1 and any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))
    heading = " ".join(heading.label.text for heading in column.headings).replace("_", " ")
    return bool(texts) and not (_IDENTIFIER.search(heading) or "*" in heading or (counts and not heading))


def _unread_facts(column: Column, section: Section) -> list[list[Fact]]:
    """Each value of what may be an input is an assumption of its own, since it may matter where others do not."""
    if column.index < next(iter(section.results)).index and _may_be_an_input(column):
        return [[unknown_word(Kind.ASSUMPTION, column.top, column.title, f", and is {c.text}")] for c in column.cells]
    return [[] if cell.is_gap else [_unread_word(cell)] for cell in column.cells]


def _unread_word(cell: GridCell) -> Fact:
    return (
        warning(Kind.DOUBT, cell, "the row may sum up others, and be no optimum; delete it if so")
        if _SUMMARY.search(cell.text)
        else unknown_word(Kind.UNKNOWN_WORDS, cell, cell.text)
    )


class RowLabels:
    """Sorts a section's label columns by what they hold, and reads them.

    ``inputs`` hold the values of the input that heads them, as under "A". ``names`` name each row's parameter or
    output, and ``amounts`` hold that parameter's values or steps. The rest are ``unread``. ``serials`` has the paper's
    own number for each row, if a column gives them.
    """

    def __init__(self, section: Section, source: Source, *, titled: bool) -> None:
        """The panel is ``titled`` if a title names its parameter."""
        self.section, self._source = section, source
        # Headings tell the inputs and the amounts, and cells tell the names.
        self.inputs = [column for column in section.row_labels if column.input]
        others = [
            c for c in section.row_labels if not (c.input or c.role is Role.REMARK or all(x.is_gap for x in c.cells))
        ]
        self.amounts = [c for c in others if c.role in (Role.VALUE, Role.CHANGE, Role.BASE) and has_values(c.cells)]
        self.names = [column for column in others if column not in self.amounts and self._holds_names(column)]
        # Amounts go with a parameter. Without one, only the steps that follow an input's values are of use.
        self._has_parameter = bool(self.names or titled)
        if self.inputs and not self._has_parameter:
            self.amounts = [column for column in self.amounts if self._input_before(column)]
        elif self._has_parameter and not (self.inputs or self.has_amounts):  # Its amounts must lack a heading.
            self.amounts = [column for column in others if not column.headings and column not in self.names][-1:]
        self.unread = [column for column in others if column not in (*self.names, *self.amounts)]
        self.serials = next((_by_group(c.cells) for c in others if not _IDENTIFIER.sub("", c.title).strip(" .")), ())

    @property
    def has_amounts(self) -> bool:
        """Whether there are values or steps that need a parameter."""
        return bool(self.section.steps_run_across or self.amounts)

    def _holds_names(self, column: Column) -> bool:
        labels = {
            self._source.vocabulary.of(cell)
            for cell in column.cells
            if not (cell.is_gap or cell.is_value or cell.is_ditto)
        }
        # Before the results, a decision is a name too. After them it is more likely a remark.
        if self.section.has_outputs and column.index < next(iter(self.section.results)).index:
            labels = set(map(self._source.vocabulary.held, labels))
        names = sum(bool(label.input if self.section.has_outputs else label.match) for label in labels)
        # In a table that is complete without them, words are remarks, even if they happen to be names.
        is_complete = self.inputs and self.section.has_outputs and not self.has_amounts
        count = (0 if is_complete else names) + sum(bool(label.settings) for label in labels)
        marks_base = any(label.role is Role.BASE for label in labels) and not has_values(column.cells)
        is_headed_so = column.role is Role.PARAMETER and (names or not is_complete)
        return bool(is_headed_so or marks_base or (count and 2 * count >= len(labels)))

    def _input_before(self, column: Column) -> Match | None:
        """The input whose steps a column holds, if it follows that input's values."""
        return next((c.input for c in self.inputs if c.index + 1 == column.index and column.role is Role.CHANGE), None)

    def facts(self, runs: Runs) -> Iterator[list[Fact]]:
        """What is said of each row: by its titles, by settings in the header, and by its own cells."""
        headings = [heading for column in self.section.row_labels for heading in column.headings]
        corner = of_kind(chain(*(facts_of(label, cell) for cell, label, _ in headings)), Kind.SETTING, Kind.ASSUMPTION)
        columns = [
            [titles + corner for run, titles in runs for _ in range(run.start, run.stop)],
            *(self._name_facts(column, runs) for column in self.names),
            *(self._amount_facts(column, runs) for column in (*self.inputs, *self.amounts)),
            *(_unread_facts(column, self.section) for column in self.unread),
        ]
        for titles, *said in zip(*columns, strict=True):
            facts = list(chain(*said))
            # Unknown words beside the one parameter of a row describe it.
            is_described = of_kind(facts, Kind.PARAMETER) and len(of_kind(facts, Kind.VALUE)) <= len(self.inputs) + 1
            yield titles + [fact for fact in facts if not (is_described and fact.kind is Kind.UNKNOWN_NAME)]

    def _is_base(self, cell: GridCell) -> bool:
        return self._source.vocabulary.of(cell).role is Role.BASE

    def _names_by_row(self, cells: Sequence[GridCell], run: slice) -> list[GridCell]:
        """The cell that names each row. A base row stands outside the groups, as does a first step of zero."""
        rows = [at for at, cell in enumerate(cells) if not self._is_base(cell) and (cell.is_empty or not cell.is_gap)]
        if cells[0].is_empty and any(re.fullmatch(r"0[0.%]*", other.cells[run.start].text) for other in self.amounts):
            rows = rows[1:]
        words = [cells[at].holding("") if cells[at].is_value else cells[at] for at in rows]
        names = dict(zip(rows, _by_group(words), strict=True))
        return [names.get(at, cell) for at, cell in enumerate(cells)]

    def _name_facts(self, column: Column, runs: Runs) -> Iterator[list[Fact]]:
        """Row by row. A number under a name is one of its values, or in brackets its base value."""
        labels = map(self._source.vocabulary.of, column.cells[:SAMPLE])
        are_outputs = not self.section.has_outputs and any(label.output for label in labels)
        is_grouped = self.has_amounts or are_outputs or has_values(column.cells)
        names = chain(*(self._names_by_row(column.cells[run], run) for run, _ in runs)) if is_grouped else column.cells
        kind, assumed = (Kind.BASE, []) if self.has_amounts else kind_of_amounts([], column.cells)
        facts: list[Fact] = []
        for name, cell in zip(names, column.cells, strict=True):
            facts = [] if name.is_gap else self._named(name, facts, are_outputs)
            if cell.is_value and self.has_amounts and not cell.text.startswith("("):
                facts.append(warning(Kind.FAULT, cell, "a number stands among the names"))
            elif cell.is_value:
                facts += [*assumed, *amounts(kind, cell.holding(cell.text.strip("()")), None)]
            yield facts

    def _named(self, cell: GridCell, above: Sequence[Fact], are_outputs: bool) -> list[Fact]:
        """What a row's name says. Among outputs, "% change" is that of the one ``above``."""
        label = self._source.vocabulary.of(cell)
        label = self._source.vocabulary.held(label) if self.section.has_outputs else label
        if are_outputs and above and label.role is Role.CHANGE:
            return [*of_kind(above, Kind.OUTPUT), Fact(Kind.CHANGE, cell.holding("%" if label.percent else ""))]
        if label.unknowns or not (
            label.input or label.settings or self._is_base(cell) or (label.output and are_outputs)
        ):
            kind = Kind.FAULT if are_outputs or label.unknowns or damage(cell.content) else Kind.UNKNOWN_NAME
            return [unknown_word(kind, cell, (*label.unknowns, cell.text)[0])]
        if self.has_amounts and len(label.settings) == 1 and not label.output:  # Such as "A = 250", beside its steps.
            return [Fact(Kind.PARAMETER, cell, label.settings[0][0]), *facts_of(label, cell, Kind.BASE)]
        return facts_of(label, cell, Kind.VALUE)

    def _is_staircase(self, run: slice) -> bool:
        """Whether each row fills in only the input that it varies, but perhaps for a first row with the base."""
        gaps = [[cell.is_gap for cell in column.cells[run]] for column in self.inputs]
        counts = [row.count(False) for row in zip(*gaps, strict=True)]
        return len(gaps) > 1 and all(map(any, gaps)) and max(counts[1:], default=2) == 1

    def _input_of(self, column: Column, titles: Sequence[Fact]) -> Match | None:
        """Whose amounts a column holds, if not the parameter's. A title may name another for a table's only input."""
        own = column.input or (None if self._has_parameter else self._input_before(column))
        titled = named(titles, Kind.PARAMETER) if self.inputs == [column] and not self.has_amounts else {}
        return list(titled.values())[-1] if own and titled and own.name not in titled else own

    def _amount_facts(self, column: Column, runs: Runs) -> Iterator[list[Fact]]:
        """Row by row. Beside steps that run across, a parameter's value is its base value."""
        kind, assumed = kind_of_amounts(column.labels, column.cells)
        kind = Kind.BASE if self.section.steps_run_across and column.role is Role.VALUE else kind
        for run, titles in runs:
            yield from (assumed + facts for facts in self._run_facts(column, run, kind, self._input_of(column, titles)))

    def _run_facts(self, column: Column, run: slice, kind: Kind, match: Match | None) -> Iterator[list[Fact]]:
        """The amounts in a run of rows. An empty cell takes the base value or its group's, or else is a gap."""
        cells, is_staircase = column.cells[run], column in self.inputs and self._is_staircase(run)
        has_base_row = is_staircase and not any(other.cells[run.start].is_gap for other in self.inputs)
        takes_base = is_staircase or kind is Kind.BASE or (self._source.options.empty == "example" and column.input)
        filling = "the base value" if takes_base else "the value of its group"
        note = Fact(Kind.NOTE, column.top, None, f"an empty cell of {quoted(column.title)} takes {filling}")
        for own, cell in zip(cells, _by_group(cells) if _has_groups(cells) and not takes_base else cells, strict=True):
            if self._is_base(cell):
                yield [Fact(Kind.BASE_ROW, cell)]
            elif cell.is_gap:
                yield [note if takes_base else Fact(Kind.GAP, cell, match)]
            else:
                yield (
                    amounts(Kind.BASE if has_base_row and own is cells[0] else kind, cell, match)
                    + ([note] if own.is_empty else [])
                )

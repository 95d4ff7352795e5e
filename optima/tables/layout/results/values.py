"""Finds each printed value in a table, with the facts about it: from its column, its row, captions and titles."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from optima.tables.cells import GridCell, Vocabulary
from optima.tables.formats.pasted import SPACES
from optima.tables.grid import Grid
from optima.tables.layout.commas import shifted_in_panel
from optima.tables.layout.header import Column, columns_under, header_doubts, mixed_units
from optima.tables.layout.panels import Panel, Table
from optima.tables.layout.remarks import CAPTION, NOTE_START, Remark, filled_cells, has_values, is_summary
from optima.tables.layout.results.columns import Section, sections_of
from optima.tables.layout.results.facts import (
    AMOUNTS,
    GIVING,
    Fact,
    Kind,
    facts_of,
    named,
    of_kind,
    unknown_word,
    warning,
)
from optima.tables.layout.results.row_labels import RowLabels
from optima.tables.options import Reading
from optima.tables.plain import BaseCase
from optima.wording import quoted

# A number that a sentence gives to something, which may be an input under a name that the model does not know.
_STATED_NUMBER = re.compile(
    r"(?i)(?:\b(?:is|are|was|were|be|equals?|(?:set|fixed|held|kept|equal) (?:at|to))|[≈¼]) \$?\.?\d(?![\d.]* ?%)"
    r"|\b(?:an?|with|for)(?: \w+){1,3} of \$?\.?\d(?![\d.]* ?%)|\b(?:at|of|with|for) \d[\d.,]* (?:units|dollars|per)\b"
)
# What else a caption says holds for the later panels too.
_OF_ONE_PANEL = (Kind.PARAMETER, Kind.OUTPUT, Kind.CAPTION_OUTPUT)
_CASE = re.compile(r"(?i)\W*(example|case|scenario|panel|[a-h]\))")
_SHORT = "lacks a value, and pasted text does not show which; put a dash for it"
_NOWHERE = GridCell(0, 0, "")
Runs = list[tuple[list[Remark], slice]]  # Stretches of rows, each with the titles over it.


class Value(NamedTuple):
    """``line`` counts the rows of results from 1, ``position`` the columns, and ``part`` the panels."""

    line: int
    position: int
    part: int
    cell: GridCell
    facts: tuple[Fact, ...]


def _runs(panel: Panel, has_parameter: bool) -> Runs:
    """Text from a PDF may have each parameter's name on a line of its own, in the middle of its rows."""
    places, count = list(panel.titles), len(panel.rows)
    half = min(places, default=0)
    if not has_parameter and half and places == list(range(half, count, 2 * half)) and count == 2 * half * len(places):
        return [(panel.titles[at], slice(at - half, at + half)) for at in places]
    return [(panel.titles.get(start, []), slice(start, end)) for start, end in pairwise(sorted({0, *places, count}))]


def _corner_outputs(sections: Sequence[Section]) -> list[Fact]:
    """The outputs that a grid's corner names."""
    corner = [heading for section in sections for column in section.row_labels for heading in column.headings]
    return [
        Fact(Kind.CAPTION_OUTPUT, cell, match) for cell, label, _ in corner if (match := label.shows or label.output)
    ]


def _after(earlier: list[Fact], own: list[Fact]) -> list[Fact]:
    """A panel's settings take the place of earlier ones. If it has some, it may not be meant to keep the rest."""
    replaced = named(own, Kind.SETTING)
    kept = [fact for fact in earlier if not (fact.match and fact.match.name in replaced)]
    inherited = [fact.cell for fact in of_kind(kept, Kind.SETTING) if replaced and _CASE.match(fact.message)]
    cause = "it is not clear whether this holds for the later rows too; state it there again"
    return [*kept, *own, *(warning(Kind.ASSUMPTION, cell, cause) for cell in inherited)]


def _under(title: list[Fact], labels: RowLabels, facts: list[Fact]) -> list[Fact]:
    """A title may name another input for the table's one column of amounts."""
    parameter = next((fact.match for fact in reversed(of_kind(title, Kind.PARAMETER))), None)
    own = labels.inputs[0].input if len(labels.inputs) == 1 and not labels.has_amounts else None
    is_renamed = parameter and own and own.name != parameter.name
    return [
        *title,
        *(fact._replace(match=parameter) if is_renamed and fact.kind in AMOUNTS else fact for fact in facts),
    ]


class Finder:
    """Goes through the tables of one grid, and keeps the places of the cells that it has ``used``."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading) -> None:
        self._grid, self._vocabulary, self._given, self._options = grid, vocabulary, base.given, options
        self._parts = self._lines = 0
        self._listed: list[Fact] = []  # From tables of inputs, for those that follow.
        self.used: set[tuple[int, int]] = set()

    def _use(self, cells: Iterable[GridCell]) -> None:
        self.used.update(cell[:2] for cell in cells)

    def values_in(self, tables: Sequence[Table], assumptions: Sequence[str]) -> list[list[Value]]:
        """The values of each table. An input that is set somewhere, but not for a value, may be meant for it too."""
        found = [sorted(self._table_values(table), key=lambda value: value[:2]) for table in tables]
        facts = dict.fromkeys([*self._listed, *(fact for values in found for value in values for fact in value.facts)])
        elsewhere = {
            fact.match.name: fact.cell for fact in of_kind(facts, Kind.SETTING) if fact.match and not fact.is_title
        }

        def assuming(value: Value, doubts: list[str]) -> Value:
            unset = elsewhere.keys() - named(value.facts, *GIVING)
            doubts = doubts + [
                f"{elsewhere[name].where}: it is not clear which values have this {name}" for name in unset
            ]
            return value._replace(
                facts=(*value.facts, *(Fact(Kind.ASSUMPTION, _NOWHERE, None, text) for text in doubts))
            )

        doubts = ([*assumptions, *self._doubts(*pair)] for pair in zip(tables, found, strict=True))
        return [[assuming(value, own) for value in values] for values, own in zip(found, doubts, strict=True)]

    def _table_values(self, table: Table) -> Iterator[Value]:
        notes = self._said(table.notes)
        common, outputs = (
            [fact for fact in notes if fact.kind not in _OF_ONE_PANEL],
            of_kind(notes, Kind.CAPTION_OUTPUT),
        )
        for panel in (panel for panel in table.panels if panel.rows):
            columns, above = columns_under(panel.header, panel.rows, self._vocabulary), self._said(panel.above)
            sections = sections_of(columns, self._vocabulary)
            self._listed += [
                fact for one in sections if not one.results for fact in self._listed_inputs(one.row_labels)
            ]
            common = _after(common, [fact for fact in above if fact.kind not in _OF_ONE_PANEL])
            outputs = _corner_outputs(sections) or of_kind(above, Kind.CAPTION_OUTPUT) or outputs
            parameters = of_kind(above, Kind.PARAMETER) or of_kind(notes, Kind.PARAMETER)
            doubts = [Fact(Kind.ASSUMPTION, _NOWHERE, None, text) for text in header_doubts(columns, self._vocabulary)]
            if sections := [section for section in sections if section.results]:
                said = [*self._listed, *common, *parameters, *outputs, *doubts]
                yield from self._values_under(table, panel, sections, said)

    def _said(self, remarks: Iterable[Remark]) -> list[Fact]:
        return [fact for remark in remarks for fact in self._remark_facts(remark)]

    def _remark_facts(self, remark: Remark) -> list[Fact]:
        cell, label = remark.cells[0], self._vocabulary.label(remark.text)
        if message := remark.is_unplaced(self._vocabulary):
            return [Fact(Kind.DOUBT, cell, None, message)]
        facts = [Fact(Kind.SETTING, value, match, remark.text) for match, value in remark.settings(self._vocabulary)]
        facts += [
            fact._replace(is_title=True)
            for fact in of_kind(facts_of(label, cell), Kind.PARAMETER, Kind.STEP, Kind.OUTPUT)
        ]
        self._use(remark.cells if facts else ())
        is_sentence = len(remark.text.split()) > 4 * len(label.settings) + 2 and cell.row > self._grid.numbers[0]
        if label.settings and is_sentence and not CAPTION.match(remark.text):
            facts.append(warning(Kind.ASSUMPTION, cell, "this sentence may not be about the table; remove it"))
        outputs = [match for match in self._vocabulary.names_in(remark.text) if match.column.role == "output"]
        return [
            *facts,
            *of_kind(facts_of(label, cell), Kind.ASSUMPTION),
            *(Fact(Kind.CAPTION_OUTPUT, cell, match) for match in outputs),
        ]

    def _doubts(self, table: Table, values: Sequence[Value]) -> Iterator[str]:
        """What captions, titles and notes may say that was not read."""
        facts = dict.fromkeys(value.facts for value in values)
        used = list(dict.fromkeys(fact.match for each in facts for fact in each if fact.match))
        stated = [named(each, Kind.VALUE, Kind.SETTING, Kind.BASE) for each in facts]
        absent = {name for name in self._vocabulary.headings.inputs if not all(name in each for each in stated)}
        yield from mixed_units(used)
        if table.is_turned and values:  # One row that has moved along spoils every scenario.
            shifted = shifted_in_panel(self._grid, table, table.panels[0], 0, self._vocabulary.headings)
            yield from (f"row {number} {cause}" for number, cause, _ in shifted)
        for remark in table.remarks:
            yield from remark.doubts(self._vocabulary, used, absent - self._given.keys())
            if _STATED_NUMBER.search(remark.claims) and not (self._given or self._options.keep):
                yield f"{remark.cells[0].where}: {quoted(remark.text)} may give an input. Give it as NAME=VALUE"
        first: dict[str, GridCell] = {}
        around = [*(remark for panel in table.panels[:1] for remark in panel.above), *table.notes]
        around += [remark for remark in table.remarks if NOTE_START.match(remark.text)]
        for _, cell, match, *_ in of_kind(self._said(around), Kind.SETTING):
            if match and first.setdefault(match.name, cell).text != cell.text:
                yield f"{first[match.name].where} and {cell.where} give two values of {match.name}; remove one"

    def _listed_inputs(self, columns: Sequence[Column]) -> list[Fact]:
        """The base case, from a table without results: inputs beside their values, or above one row of them."""
        listed = [
            column
            for column in columns
            if column.input and column.cells[0].is_value and not has_values(column.cells[1:])
        ]
        self._use(cell for column in listed for cell in (*column.header, *column.cells))
        rows = filter(filled_cells, zip(*((*column.header, *column.cells) for column in columns), strict=True))
        beside = of_kind(self._said(map(Remark.of, rows)), Kind.SETTING)
        return [*beside, *(Fact(Kind.SETTING, column.cells[0], column.input) for column in listed)]

    def _title_facts(self, runs: Runs, has_parameter: bool) -> Iterator[list[Fact]]:
        """What the titles say of each run. One that stands among the rows is there for a reason, so it must be read."""
        current: list[Fact] = []
        for titles, _ in runs:
            new = [fact._replace(is_title=True) for fact in self._said(titles) if fact.kind is not Kind.CAPTION_OUTPUT]
            unread = [unknown_word(Kind.ASSUMPTION, one.cells[0], one.text) for one in titles if self._is_unread(one)]
            # A title ends only those of its own kind, so that sections can be nested.
            ended = {fact.kind for fact in new} or ({Kind.PARAMETER} if unread else set())
            names, before = named(new, Kind.SETTING), named(current, Kind.SETTING)
            outer = before.keys() - names if names.keys() <= before.keys() else ()
            current = [*(f for f in current if f.kind not in ended or (f.match and f.match.name in outer)), *new]
            if new and runs[0][1].stop > 1 and not (runs[0][0] or has_parameter):
                cause = "the first rows have no title, so it is not clear which rows this one covers. Put it above them"
                unread.append(warning(Kind.ASSUMPTION, new[0].cell, cause))
            yield [*current, *(unread if len(runs) > 1 else ())]

    def _is_unread(self, title: Remark) -> bool:
        return not (self._vocabulary.label(title.text).is_known or self._vocabulary.headings.is_kept(title.text))

    def _values_under(
        self, table: Table, panel: Panel, sections: Sequence[Section], common: list[Fact]
    ) -> Iterator[Value]:
        cells = [cell for section in sections for one in section.row_labels for cell in (*one.header, *one.cells)]
        has_parameter = bool(of_kind(common, Kind.PARAMETER)) or any(self._vocabulary.of(cell).input for cell in cells)
        runs = _runs(panel, has_parameter)
        titles = list(self._title_facts(runs, has_parameter))
        titled = any(fact.is_title for facts in (common, *titles) for fact in facts)
        shifted = self._shifted(table, panel, sections)
        for section in sections:
            labels = RowLabels(section, self._vocabulary, titled=titled)
            for (_, run), title in zip(runs, titles, strict=True):
                for at, facts in enumerate(labels.facts(run, fill=self._options.empty == "example"), run.start):
                    yield from self._row_values(section, labels, at, [*common, *_under(title, labels, facts)], shifted)
        self._parts, self._lines = self._parts + 1, self._lines + len(panel.rows)

    def _row_values(
        self, section: Section, labels: RowLabels, at: int, facts: list[Fact], shifted: dict[int, Fact]
    ) -> Iterator[Value]:
        columns = sorted([*section.results, *section.row_labels], key=lambda column: column.index)
        is_total = is_summary([c.cells[at].content for c in columns]) and not of_kind(facts, Kind.FAULT)
        if is_total or all(column.cells[at].is_empty for column in columns):
            return  # It is a total, or the table beside it is longer.
        for column in (column for column in columns if column not in labels.unread):
            unknown = [heading.cell for heading in column.headings if not heading.label.is_known]
            self._use([column.cells[at], *(cell for cell in column.header if cell not in unknown)])
        for column, own in section.results.items():
            said = (*facts, *own, *filter(None, [shifted.get(column.cells[at].row)]))
            yield Value(self._lines + at + 1, column.index + 1, self._parts + 1, column.cells[at], said)

    def _shifted(self, table: Table, panel: Panel, sections: Sequence[Section]) -> dict[int, Fact]:
        """By the file's rows, a fault if its cells are not under their headings, and a doubt if they may not be."""
        results = [column for section in sections for column in section.results]
        labels = [column for section in sections for column in section.row_labels if column.input or column.role]
        last = max(column.index for column in (*results, *labels))
        shifted = list[tuple[int, str, bool]](
            shifted_in_panel(self._grid, table, panel, last, self._vocabulary.headings)
        )
        if self._grid.delimiter == SPACES:
            shifted += [(cell.row, _SHORT, True) for column in results for cell in column.cells if cell.is_empty]
        return {
            n: Fact(Kind.FAULT if sure else Kind.DOUBT, _NOWHERE, None, f"row {n} {why}") for n, why, sure in shifted
        }

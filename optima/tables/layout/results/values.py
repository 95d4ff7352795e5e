"""Finds each printed value in a table, with the facts about it: from its column, its row, and the captions and titles."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from optima.tables.cells import GridCell, Vocabulary
from optima.tables.formats.pasted import SPACES
from optima.tables.grid import Grid
from optima.tables.layout.commas import shifted_rows, shifted_when_turned
from optima.tables.layout.header import Column, columns_under, header_doubts, mixed_units
from optima.tables.layout.panels import Panel, Table
from optima.tables.layout.remarks import PROSE, Remark, Row, filled_cells, is_caption, is_summary, without_references
from optima.tables.layout.results.columns import Section, sections_of
from optima.tables.layout.results.facts import AMOUNTS, Fact, Kind, facts_of, named, of_kind, unknown_word, warning
from optima.tables.layout.results.row_labels import RowLabels, without_dittos
from optima.tables.options import Reading
from optima.tables.plain import BaseCase
from optima.wording import quoted

# A number that a sentence gives to something, which may be an input under a name that the model does not know.
_STATED_NUMBER = re.compile(r"(?i)(?:\b(?:is|are|was|were|be|of|at|to|equals?)|[≈¼]) \$?\.?\d(?![\d.]* ?%)")


class Value(NamedTuple):
    """``line`` counts the rows of results from 1, ``position`` the columns, and ``part`` the panels."""

    cell: GridCell
    line: int
    position: int
    part: int
    facts: tuple[Fact, ...]


def _runs(body: Sequence[Row | Remark], has_parameter: bool) -> list[tuple[list[Remark], range]]:
    """The titles of each run of rows. Text from a PDF may have each parameter's name in the middle of its run."""
    runs: list[tuple[list[Remark], range]] = []
    titles: list[Remark] = []
    start = 0
    for is_title, group in groupby(body, lambda row: isinstance(row, Remark)):
        rows = list(group)
        if is_title:
            titles = [row for row in rows if isinstance(row, Remark)]
        else:
            runs.append((titles, range(start, start + len(rows))))
            start += len(rows)
    half, later = len(runs[0][1]), [titles for titles, _ in runs[1:]]
    if has_parameter or runs[0][0] or [len(run) for _, run in runs[1:]] != [*[2 * half] * (len(later) - 1), half]:
        return runs
    return [(titles, range(2 * half * at, 2 * half * (at + 1))) for at, titles in enumerate(later)]


class Finder:
    """Goes through the tables of one grid, and keeps the places of the cells that it has ``used``."""

    def __init__(self, grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading) -> None:
        self._grid, self._vocabulary, self._base, self._options = grid, vocabulary, base, options
        self._rows = dict(zip(grid.numbers, grid.rows, strict=True))
        self._parts = self._lines = 0
        self.used: set[tuple[int, int]] = set()

    def _use(self, cells: Iterable[GridCell]) -> None:
        self.used.update(cell[:2] for cell in cells)

    def values_in(self, table: Table) -> list[Value]:
        notes = [fact for remark in table.notes for fact in self._remark_facts(remark)]
        common = [fact for fact in notes if fact.kind not in (Kind.PARAMETER, Kind.CAPTION_OUTPUT)]
        outputs = of_kind(notes, Kind.CAPTION_OUTPUT)
        values: list[Value] = []
        doubts = list(shifted_when_turned(self._grid, table, self._vocabulary.headings))
        for panel in (panel for panel in table.panels if panel.rows):
            columns = columns_under(panel.header, panel.rows, self._vocabulary)
            doubts += header_doubts(columns, self._vocabulary)
            above = [fact for remark in panel.above for fact in self._remark_facts(remark)]
            common += [fact for fact in above if fact.kind not in (Kind.PARAMETER, Kind.CAPTION_OUTPUT)]
            sections = sections_of(columns, self._vocabulary)
            outputs = _corner_outputs(sections) or of_kind(above, Kind.CAPTION_OUTPUT) or outputs
            if sections:
                parameters = of_kind(above, Kind.PARAMETER) or of_kind(notes, Kind.PARAMETER)
                values += self._panel_values(panel, sections, [*common, *parameters, *outputs], table.is_turned)
            else:
                common += self._listed_inputs(panel, columns)
        doubts += self._remark_doubts(table, values)
        assumed = [Fact(Kind.ASSUMPTION, GridCell(0, 0, ""), None, doubt) for doubt in dict.fromkeys(doubts)]
        return [value._replace(facts=(*value.facts, *assumed)) for value in values]

    def _remark_facts(self, remark: Remark) -> list[Fact]:
        cell, label = remark.cells[0], self._vocabulary.label(remark.text)
        if message := remark.is_unplaced(self._vocabulary):
            return [Fact(Kind.DOUBT, cell, None, message)]
        facts = [Fact(Kind.SETTING, value, match) for match, value in remark.settings(self._vocabulary)]
        facts += of_kind(facts_of(label, cell), Kind.PARAMETER, Kind.STEP) if len(remark.cells) == 1 else []
        self._use(remark.cells if facts else ())
        facts += [unknown_word(Kind.ASSUMPTION, cell, word) for word in label.unknowns]
        if label.settings and len(remark.text.split()) > 4 * len(label.settings) + PROSE and not is_caption([cell]):
            facts.append(
                warning(Kind.ASSUMPTION, cell, "it is not clear that this sentence is about the table; remove it")
            )
        outputs = [match for match in self._vocabulary.names_in(remark.text) if match.column.role == "output"]
        facts += [Fact(Kind.CAPTION_OUTPUT, cell, match) for match in outputs]
        return [fact._replace(is_title=fact.kind is Kind.PARAMETER) for fact in facts]

    def _remark_doubts(self, table: Table, values: Sequence[Value]) -> Iterator[str]:
        """What captions, titles and notes may say that was not read."""
        facts = {value.facts for value in values}
        used = list({fact.match: None for each in facts for fact in each if fact.match})
        stated = [named(each, Kind.VALUE, Kind.SETTING, Kind.BASE) for each in facts]
        absent = {name for name in self._vocabulary.headings.inputs if not all(name in each for each in stated)}
        around = [*(remark for panel in table.panels[:1] for remark in panel.above), *table.notes]
        others = [row for panel in table.panels for row in (*panel.above, *panel.body) if isinstance(row, Remark)]
        yield from mixed_units(used)
        for remark in (*others, *table.notes):
            yield from remark.doubts(self._vocabulary, used, absent - self._base.given.keys())
            is_settled = self._base.given or self._vocabulary.headings.is_kept(remark.text)
            if not is_settled and _STATED_NUMBER.search(without_references(remark.text)):
                yield f"{remark.cells[0].where}: {quoted(remark.text)} may give an input. Give it as NAME=VALUE"
        first: dict[str, GridCell] = {}
        for match, cell in (setting for remark in around for setting in remark.settings(self._vocabulary)):
            if first.setdefault(match.name, cell).text != cell.text:
                yield f"{first[match.name].where} and {cell.where} give two values of {match.name}; remove one"

    def _listed_inputs(self, panel: Panel, columns: Sequence[Column]) -> list[Fact]:
        """The base case, from a panel without results: inputs beside their values, or above one row of them."""
        facts = [fact for row in panel.rows for fact in of_kind(self._remark_facts(Remark.of(row)), Kind.SETTING)]
        if len(panel.rows) == 1:
            listed = [column for column in columns if column.input and column.cells[0].is_value]
            facts += [Fact(Kind.SETTING, column.cells[0], column.input) for column in listed]
            self._use(cell for column in listed for cell in (*column.header, *column.cells))
        return facts

    def _title_facts(self, runs: Sequence[tuple[list[Remark], range]], has_parameter: bool) -> Iterator[list[Fact]]:
        """What the titles say of each run. One that stands among the rows is there for a reason, so it must be read."""
        current: list[Fact] = []
        for titles, _ in runs:
            new = [fact._replace(is_title=True) for title in titles for fact in self._remark_facts(title)]
            new = [fact for fact in new if fact.kind is not Kind.CAPTION_OUTPUT]
            # A title ends only those of its own kind, so that sections can be nested.
            ended = {fact.kind for fact in new} or ({Kind.PARAMETER} if self._unread(titles) else set())
            current = [*(fact for fact in current if fact.kind not in ended), *new]
            unread = [unknown_word(Kind.ASSUMPTION, one.cells[0], one.text) for one in self._unread(titles)]
            if titles is not runs[0][0] and new and len(runs[0][1]) > 1 and not (runs[0][0] or has_parameter):
                cause = "the first rows have no title, so it is not clear which rows this one covers. Put it above them"
                unread.append(warning(Kind.ASSUMPTION, new[0].cell, cause))
            yield [*current, *(unread if len(runs) > 1 else ())]

    def _unread(self, titles: Sequence[Remark]) -> list[Remark]:
        """The titles that say nothing known, but for the marks of a new page."""
        return [
            title
            for title in titles
            if not (self._vocabulary.label(title.text).is_known or self._vocabulary.headings.is_kept(title.text))
            and "ontinued" not in title.text
        ]

    def _panel_values(
        self, panel: Panel, sections: Sequence[Section], common: list[Fact], is_turned: bool
    ) -> Iterator[Value]:
        cells = [
            cell for section in sections for column in section.row_labels for cell in (*column.header, *column.cells)
        ]
        has_parameter = bool(named(common, Kind.PARAMETER)) or any(self._vocabulary.of(cell).input for cell in cells)
        runs = _runs(panel.body, has_parameter)
        titles = list(self._title_facts(runs, has_parameter))
        titled = any(fact.is_title for facts in (common, *titles) for fact in facts)
        rows = panel.rows
        shifted = self._shifted(panel, sections, is_turned)
        self._parts += 1
        values: list[Value] = []
        for section in sections:
            labels = RowLabels(section, self._vocabulary, titled=titled)
            for column in section.results:
                column.cells = list(without_dittos(column.cells))
            for (_, run), title in zip(runs, titles, strict=True):
                for at, facts in zip(run, labels.facts(run, fill=self._options.empty == "example"), strict=True):
                    if not is_summary([cell.content for cell in rows[at]]):
                        values += self._row_values(
                            section, labels, at, [*common, *title], [*_under(title, labels, facts)], shifted
                        )
        self._lines += len(rows)
        yield from sorted(values, key=lambda value: (value.line, value.position))

    def _row_values(
        self,
        section: Section,
        labels: RowLabels,
        at: int,
        over: list[Fact],
        beside: list[Fact],
        shifted: dict[int, Fact],
    ) -> Iterator[Value]:
        if all(column.cells[at].is_empty for column in (*section.results, *section.row_labels)):
            return  # The table beside it is longer.
        for column in (column for column in (*section.results, *section.row_labels) if column not in labels.unread):
            unknown = [heading.cell for heading in column.headings if not heading.label.is_known]
            self._use([column.cells[at], *(cell for cell in column.header if cell not in unknown)])
        for column, facts in section.results.items():
            cell = column.cells[at]
            said = (*over, *facts, *beside, *filter(None, [shifted.get(cell.row)]))
            yield Value(cell, self._lines + at + 1, column.index + 1, self._parts, said)

    def _shifted(self, panel: Panel, sections: Sequence[Section], is_turned: bool) -> dict[int, Fact]:
        """A fault for each row of the file whose cells are not under their headings, and a doubt if they may not be."""
        results = [column for section in sections for column in section.results]
        if self._grid.delimiter == SPACES:
            cause = "a value is missing from this row, and pasted text does not show which; put a dash for it"
            return {c.row: warning(Kind.FAULT, c, cause) for column in results for c in column.cells if c.is_empty}
        if is_turned:
            return {}
        texts = {cell.column: cell.text for row in panel.header for cell in filled_cells(row)}
        header = [texts.get(place, "") for place in range(max(texts) + 1)]
        labels = [column for section in sections for column in section.row_labels if column.input or column.role]
        after = max(column.header[0].column for column in (*results, *labels)) + 1
        rows = {row[0].row: self._rows[row[0].row] for row in panel.rows if not is_summary(self._rows[row[0].row])}
        found = shifted_rows(
            (list(rows), list(rows.values())), header, after, self._grid.delimiter, self._vocabulary.headings
        )
        return {
            n: Fact(Kind.FAULT if is_sure else Kind.DOUBT, GridCell(n, 0, ""), None, f"row {n} {cause}")
            for n, cause, is_sure in found
        }


def _corner_outputs(sections: Sequence[Section]) -> list[Fact]:
    """The outputs that a grid's corner names."""
    headings = [heading for section in sections for column in section.row_labels for heading in column.headings]
    return [
        Fact(Kind.CAPTION_OUTPUT, cell, match) for cell, label, _ in headings if (match := label.shows or label.output)
    ]


def _under(title: list[Fact], labels: RowLabels, facts: list[Fact]) -> list[Fact]:
    """A title may name another input for the table's one column of amounts."""
    parameters = list(named(title, Kind.PARAMETER).values())
    own = labels.inputs[0].input if len(labels.inputs) == 1 and not labels.has_amounts else None
    if parameters and own and own.name != parameters[-1].name:
        return [fact._replace(match=parameters[-1]) if fact.kind in AMOUNTS else fact for fact in facts]
    return facts

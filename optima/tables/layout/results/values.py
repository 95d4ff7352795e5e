"""Walks the rows of a table, and gives each printed value the facts of its captions, titles, row and column."""

from collections.abc import Iterator, Sequence
from itertools import chain

from optima.tables.formats.pasted import SPACES
from optima.tables.layout.commas import shifted_in_panel
from optima.tables.layout.header import columns_under, header_doubts
from optima.tables.layout.panels import Panel, Table
from optima.tables.layout.remarks import is_summary
from optima.tables.layout.results.captions import carried_on, listed_inputs, said_by, titled_runs, unread_in
from optima.tables.layout.results.columns import Section, sections_of
from optima.tables.layout.results.facts import GIVING, Fact, Kind, Source, Value, assumption, named, of_kind
from optima.tables.layout.results.row_labels import RowLabels
from optima.tables.plain import Entry


def _corner_outputs(sections: Sequence[Section]) -> list[Fact]:
    """The outputs that a grid's corner names."""
    corner = [heading for section in sections for column in section.row_labels for heading in column.headings]
    return [
        Fact(Kind.CAPTION_OUTPUT, cell, shown) for cell, label, _ in corner if (shown := label.shows or label.output)
    ]


def _shifted(table: Table, panel: Panel, sections: Sequence[Section], source: Source) -> dict[int, Fact]:
    """By the file's rows, a fault if its cells are not under their headings, and a doubt if they may not be."""
    results = [column for section in sections for column in section.results]
    labels = [column for section in sections for column in section.row_labels if column.input or column.role]
    last, corner = max(column.index for column in (*results, *labels)), panel.header[0][0]
    rows = list[tuple[int, str, bool]](shifted_in_panel(source.grid, table, panel, last, source.vocabulary.headings))
    if source.grid.delimiter == SPACES:
        cause = "lacks a value, and pasted text does not show which; put a dash for it"
        rows += [(cell.row, cause, True) for column in results for cell in column.cells if cell.is_empty]
    return {n: Fact(Kind.FAULT if sure else Kind.DOUBT, corner, None, f"row {n} {why}") for n, why, sure in rows}


class Walk:
    """Goes down the tables of a grid in turn. It counts their panels and rows, and remembers the tables of inputs."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._parts = self._lines = 0
        self.listed: list[Fact] = []

    def table(self, table: Table) -> Iterator[Value]:
        """What is said over a panel goes before what the notes say, and most of it holds for later panels too."""
        source, notes = self._source, said_by(table.notes, self._source)
        standing, outputs = carried_on([], notes), of_kind(notes, Kind.CAPTION_OUTPUT)
        for panel in (panel for panel in table.panels if panel.rows):
            columns, above = columns_under(panel.header, panel.rows, source.vocabulary), said_by(panel.above, source)
            sections = list(sections_of(columns, source.vocabulary))
            for section in (section for section in sections if not section.results):
                self.listed += listed_inputs(section.row_labels, source)
            standing = carried_on(standing, above)
            outputs = _corner_outputs(sections) or of_kind(above, Kind.CAPTION_OUTPUT) or outputs
            parameters = of_kind(above, Kind.PARAMETER) or of_kind(notes, Kind.PARAMETER)
            doubts = list(map(assumption, header_doubts(columns, source.vocabulary)))
            if sections := [section for section in sections if section.results]:
                yield from self._panel(table, panel, sections, self.listed + standing + parameters + outputs + doubts)
                self._parts += 1
                self._lines += len(panel.rows)

    def _panel(self, table: Table, panel: Panel, sections: Sequence[Section], common: list[Fact]) -> Iterator[Value]:
        """``common`` holds for all its values."""
        cells = [cell for section in sections for one in section.row_labels for cell in (*one.header, *one.cells)]
        has_parameter = of_kind(common, Kind.PARAMETER) or any(self._source.vocabulary.of(cell).input for cell in cells)
        runs = list(titled_runs(panel, self._source, has_parameter=bool(has_parameter)))
        titled = any(fact.is_title for _, titles in runs for fact in common + titles)
        shifted = _shifted(table, panel, sections, self._source)
        for section in sections:
            labels = RowLabels(section, self._source, titled=titled)
            for run, titles in runs:
                for at, facts in enumerate(labels.facts(run, titles), run.start):
                    yield from self._row(labels, at, common + titles + facts, shifted)

    def _row(self, labels: RowLabels, at: int, facts: list[Fact], shifted: dict[int, Fact]) -> Iterator[Value]:
        columns = sorted([*labels.section.results, *labels.section.row_labels], key=lambda column: column.index)
        is_total = is_summary([column.cells[at].content for column in columns]) and not of_kind(facts, Kind.FAULT)
        if is_total or all(column.cells[at].is_empty for column in columns):
            return  # A row is empty where the table beside it is longer.
        for column in (column for column in columns if column not in labels.unread):
            unknown = [heading.cell for heading in column.headings if not heading.label.is_known]
            self._source.used.update([column.cells[at]], (cell for cell in column.header if cell not in unknown))
        for column, own in labels.section.results.items():
            cell = column.cells[at]
            entry = Entry(
                row=cell.row,
                column=cell.column + 1,
                line=self._lines + at + 1,
                position=column.index + 1,
                part=self._parts + 1,
            )
            yield Value(entry, cell, (*facts, *own, *filter(None, [shifted.get(cell.row)])))


def _table_doubts(table: Table, values: Sequence[Value], source: Source) -> Iterator[str]:
    yield from unread_in(table, [value.facts for value in values], source)
    if table.is_turned:  # One row that has moved along spoils every scenario.
        shifted = shifted_in_panel(source.grid, table, table.panels[0], 0, source.vocabulary.headings)
        yield from (f"row {number} {cause}" for number, cause, _ in shifted)


def values_in(tables: Sequence[Table], source: Source) -> Iterator[list[Value]]:
    """The values of each table. An input that is set somewhere, but not for a value, may be meant for it."""
    walk = Walk(source)
    found = [sorted(walk.table(table), key=lambda value: (value.entry.line, value.entry.position)) for table in tables]
    every = [*walk.listed, *(fact for value in chain(*found) for fact in value.facts)]
    settings = {fact.match.name: fact.cell for fact in of_kind(every, Kind.SETTING) if fact.match and not fact.is_title}
    unplaced = {name: f"{cell.where}: it is not clear which values have this {name}" for name, cell in settings.items()}
    for table, values in zip(tables, found, strict=True):
        doubts = list(map(assumption, _table_doubts(table, values, source))) if values else []
        for value in values:
            given = named(value.facts, *GIVING)
            value.facts += (*doubts, *(assumption(doubt) for name, doubt in unplaced.items() if name not in given))
        yield values

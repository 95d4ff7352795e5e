"""Walks the rows of a table, and gives each printed value the facts of its captions, titles, row and column."""

from collections.abc import Iterator, Sequence

from optima.tables.cells import bare
from optima.tables.formats.pasted import SPACES
from optima.tables.layout import commas, header, panels, remarks
from optima.tables.layout.results import captions
from optima.tables.layout.results.columns import Section, hold_axes, sections_of
from optima.tables.layout.results.facts import (
    GIVING,
    Fact,
    Kind,
    Source,
    Value,
    assumption,
    facts_about,
    named,
    of_kind,
)
from optima.tables.layout.results.row_labels import RowLabels
from optima.tables.plain import Entry


def _corner_outputs(sections: Sequence[Section]) -> list[Fact]:
    """The outputs that a grid's corner names."""
    corner = [heading for section in sections for column in section.row_labels for heading in column.headings]
    return [
        Fact(Kind.CAPTION_OUTPUT, cell, shown) for cell, label, _ in corner if (shown := label.shows or label.output)
    ]


def _drop_contradicted(values: Sequence[Value]) -> None:
    """Words hold no decision in a panel that prints other values of it. They must have been about one solution."""
    contradicted = {
        (fact, value.entry.part)
        for value in values
        for fact in of_kind(value.facts, Kind.SETTING)
        if fact.match and fact.match.is_held and fact.match.name in named(value.facts, Kind.OUTPUT)
        if value.cell.is_value and bare(value.cell.content) != bare(fact.cell.content)
    }
    for value in values:
        value.facts = [fact for fact in value.facts if (fact, value.entry.part) not in contradicted]


def _shifted(table: panels.Table, panel: panels.Panel, sections: Sequence[Section], source: Source) -> dict[int, Fact]:
    """By the file's rows, a fault if its cells are not under their headings, and a doubt if they may not be."""
    results = [column for section in sections for column in section.results]
    labels = [column for section in sections for column in section.row_labels if column.input or column.role]
    last = max(column.index for column in (*results, *labels))
    short = [
        cell.row for column in results for cell in column.cells if source.grid.delimiter == SPACES and cell.is_empty
    ]
    rows = [
        *commas.shifted_in_panel(source.grid, table, panel, last, source.vocabulary.headings),
        *((number, "lacks a value, and pasted text does not show which; put a dash for it", True) for number in short),
    ]
    return {
        n: Fact(Kind.FAULT if sure else Kind.DOUBT, results[0].top, None, f"row {n} {why}") for n, why, sure in rows
    }


class _Walk:
    """Goes down the tables of a grid in turn. It counts their panels and rows, and keeps the ``listed`` inputs."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._parts = self._lines = 0
        self.listed: list[Fact] = []

    def table(self, table: panels.Table) -> Iterator[Value]:
        """What is said over a panel overrules the notes, and most of it holds for the later panels too."""
        source, notes = self._source, captions.said_by(table.notes, self._source)
        standing, outputs = captions.carried_on([], notes), of_kind(notes, Kind.CAPTION_OUTPUT)
        for panel in (panel for panel in table.panels if panel.rows):
            columns = header.columns_under(panel.header, panel.rows, source.vocabulary)
            above = captions.said_by(panel.above, source)
            parameters = of_kind(above, Kind.PARAMETER) or of_kind(notes, Kind.PARAMETER)
            hold_axes(
                columns,
                source.vocabulary,
                has_parameter=bool(named(parameters, Kind.PARAMETER).keys() - source.base.decisions),
            )
            sections = sections_of(columns, source.vocabulary)
            self.listed += [
                f for one in sections if not one.results for f in captions.listed_inputs(one.row_labels, source)
            ]
            standing = captions.carried_on(standing, above)
            outputs = _corner_outputs(sections) or of_kind(above, Kind.CAPTION_OUTPUT) or outputs
            doubts = map(assumption, header.header_doubts(columns, source.vocabulary))
            if sections := [section for section in sections if section.results]:
                yield from self._panel(
                    table, panel, sections, [*self.listed, *standing, *parameters, *outputs, *doubts]
                )

    def _panel(
        self, table: panels.Table, panel: panels.Panel, sections: Sequence[Section], common: list[Fact]
    ) -> Iterator[Value]:
        """``common`` holds for all its values. On its side, one row that has moved along spoils every scenario."""
        cells = [cell for section in sections for one in section.row_labels for cell in (*one.header, *one.cells)]
        has_parameter = of_kind(common, Kind.PARAMETER) or any(self._source.vocabulary.of(cell).input for cell in cells)
        runs = list(
            captions.titled_runs(panel, self._source, has_parameter=bool(has_parameter), holds=sections[0].has_outputs)
        )
        titled = any(fact.is_title for _, titles in runs for fact in common + titles)
        shifted = _shifted(table, panel, sections, self._source)
        common += [assumption(fact.message) for fact in shifted.values() if table.is_turned]
        for section in sections:
            labels = RowLabels(section, self._source, titled=titled)
            for at, facts in enumerate(labels.facts(runs)):
                yield from self._row(labels, at, common + facts, shifted)
        self._parts, self._lines = self._parts + 1, self._lines + len(panel.rows)

    def _row(self, labels: RowLabels, at: int, facts: list[Fact], shifted: dict[int, Fact]) -> Iterator[Value]:
        """A total has no values. Nor has a row that is empty, as the table beside it is longer."""
        columns = sorted([*labels.section.results, *labels.section.row_labels], key=lambda column: column.index)
        is_total = remarks.is_summary([column.cells[at].content for column in columns]) and not of_kind(
            facts, Kind.FAULT
        )
        if is_total or all(column.cells[at].is_empty for column in columns):
            return
        for column in (column for column in columns if column not in labels.unread):
            unknown = [heading.cell for heading in column.headings if not heading.label.is_known]
            self._source.used.update(cell[:2] for cell in (column.cells[at], *column.header) if cell not in unknown)
        for column, own in labels.section.results.items():
            cell = column.cells[at]
            yield Value(
                Entry(
                    row=cell.row,
                    column=cell.column + 1,
                    line=self._lines + at + 1,
                    position=column.index + 1,
                    part=self._parts + 1,
                    label=labels.serials[at].text.rstrip(".") if labels.serials else "",
                    is_starred=any(heading.label.is_starred for heading in column.headings),
                ),
                cell,
                [*facts, *own, *filter(None, [shifted.get(cell.row)])],
            )


def values_in(tables: Sequence[panels.Table], source: Source) -> list[list[Value]]:
    """The values of each table. An input that is set somewhere, but not for a value, may be meant for it too."""
    walk = _Walk(source)
    found = [sorted(walk.table(table), key=lambda value: (value.entry.line, value.entry.position)) for table in tables]
    _drop_contradicted([value for values in found for value in values])
    # A title has its place only if a number stands under it.
    placed = {f.cell for values in found for value in values for f in value.facts if f.is_title and value.cell.is_value}
    unplaced = {
        fact.match.name: assumption(f"{fact.cell.where}: it is not clear which values have this {fact.match.name}")
        for fact in of_kind([*walk.listed, *facts_about(value for values in found for value in values)], Kind.SETTING)
        if fact.match and fact.cell not in placed
    }
    for table, values in zip(tables, found, strict=True):
        doubts = list(map(assumption, captions.doubts_about(table, values, source))) if values else []
        for value in values:
            value.facts += doubts + [
                doubt for name, doubt in unplaced.items() if name not in named(value.facts, *GIVING)
            ]
    return found

"""What the text of a file of scenarios shows, before any number is read: its ``Layout``, and which rows are scenarios.

An input is given in a column, or once for all rows above the header. Totals and notes among the rows are left out, and
whatever else could change an answer refuses the file.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

from optima.errors import InputError
from optima.inputs import Number
from optima.tables.cells import GridCell, Match, Role, Vocabulary, is_value, joined
from optima.tables.grid import HEAD, Block, Content, Grid, Prose, Rows, Unusable, cell_at, filled, is_empty
from optima.tables.layout import account, commas, header, panels, turning
from optima.tables.layout.remarks import YEAR, Omissions, Remark, filled_cells, is_missing, is_note, is_summary
from optima.wording import quoted

# A label such as "Average" or "North total" could be a summary's as well as a scenario's.
_SUMMARY_WORDS = ("total", "sum", "overall", "average", "mean", "avg", "min", "max")
_SUMMARY = re.compile(rf"(?i)\b(?:sub)?(?:{'|'.join(_SUMMARY_WORDS)})(?:s|imum)?\b")
_CASE = re.compile(r"(?i)\s*(low|high|min(imum)?|max(imum)?|best|worst|optimistic|pessimistic)( case)?\s*")
_WORDY = re.compile(r"\n[^\d\n]*\n|[a-df-zA-DF-Z]")  # A line with no digit, or a letter that no number has.
_SIGNS = "\\$(=αβγδεζηθκλμνξπρστφχψω"  # Of a symbol, or of a unit.


class HeaderError(InputError):
    """No row of a file names an input."""


@dataclass
class Field:
    """A column of the body, at ``place`` and with its heading in ``cell``. Or, with no place, one cell for all rows."""

    match: Match
    cell: GridCell
    place: int | None = None


def _match(column: header.Column) -> Match | None:
    """What a column holds, if its heading says no more than that. "Effect of demand" is no demand."""
    label = next((label for label in reversed(column.labels) if label.match), None)
    return label.match if label and label.match and label.match.heading == label.text else None


def _columns_with(wanted: Collection[str], table: panels.Table, vocabulary: Vocabulary) -> list[header.Column]:
    """The columns of the first panel that has one of the wanted names, if any has."""
    by_panel = (header.columns_under(panel.header, panel.rows, vocabulary) for panel in table.panels)
    return next((columns for columns in by_panel if any(c.match and c.match.name in wanted for c in columns)), [])


def _find_table(
    grid: Grid, wanted: Collection[str], vocabulary: Vocabulary
) -> tuple[panels.Table, list[header.Column]]:
    """The table and its columns: as it stands, or else on its side, for which the whole file is read."""
    head = panels.cell_rows(zip(grid.numbers[:HEAD], grid.rows, strict=False))
    table = panels.Splitter(vocabulary).split(head)
    if not _columns_with(wanted, table, vocabulary) and _columns_with(
        wanted, turning.turned(head, vocabulary), vocabulary
    ):
        grid.read_on(float("inf"))
        table = turning.turned(panels.cell_rows(zip(grid.numbers, grid.rows, strict=True)), vocabulary)
    if columns := _columns_with(wanted, table, vocabulary):
        return table, columns
    for cell in (cell for row in head[:2] if not panels.has_values(row) for cell in filled_cells(row)):
        if slip := vocabulary.headings.slip(cell.text, vocabulary.headings.inputs):
            raise InputError(f"{grid.name}, {cell.where}: {slip}")
    raise HeaderError(f"{grid.name} has no header row that names any of: {', '.join(wanted)}")


def _upright(grid: Grid, columns: Sequence[header.Column]) -> tuple[list[str], Grid, list[Remark]]:
    """The header, the body as it came, and the remarks: the rows above, and a document's captions and notes."""
    first, last = (grid.numbers.index(columns[0].header[end].row) for end in (0, -1))
    texts = {column.header[0].column: " ".join(one.label.text for one in column.headings) for column in columns}
    whole = [texts.get(place, "") for place in range(max(map(len, grid.rows[first : last + 1])))]
    body = dict(zip(grid.numbers[last + 1 :], grid.rows[last + 1 :], strict=True))
    kinds = (Prose, Unusable) if len(whole) > 1 else Prose
    notes = [(n, body.pop(n)) for n, row in list(body.items()) if len(row) == 1 and isinstance(row[0], kinds)]
    return (
        whole if first < last else list(map(str, grid.rows[last])),  # One row is passed through as it was typed.
        replace(grid, rows=list(body.values()), numbers=list(body)),
        list(map(Remark.of, panels.cell_rows([*zip(grid.numbers[:first], grid.rows, strict=False), *notes]))),
    )


def _on_its_side(
    grid: Grid, table: panels.Table, columns: Sequence[header.Column]
) -> tuple[list[str], Grid, list[Remark]]:
    """The header, a body whose rows are the file's columns, and the remarks."""
    rows = list(zip(*(column.cells for column in columns), strict=True))
    known = [c for column in columns for c in column.header if not column.match or c.text in column.match.heading]
    used = {cell[:2] for cells in (known, *rows, *(note.cells for note in table.notes)) for cell in cells}
    return (
        [str(min(filled_cells(column.header), default=column.header[0]).content) for column in columns],
        replace(
            grid,
            rows=[[cell.content for cell in row] for row in rows],
            numbers=[row[0].column + 1 for row in rows],
            notes=[*grid.notes, *account.left_out(grid, used)],
        ),
        table.notes,
    )


def _doubts_when_turned(
    grid: Grid, table: panels.Table, columns: Sequence[header.Column], vocabulary: Vocabulary
) -> list[str]:
    unnamed = [column.cells[0] for column in columns[1:] if not column.headings and panels.has_values(column.cells)]
    steps = [c for c in columns[0].cells if vocabulary.of(c).role is Role.CHANGE or re.fullmatch("[-+].*%", c.text)]
    return [
        *(["it seems to hold a second table"] if len(table.panels) > 1 else []),
        *commas.shifted_when_turned(grid, table, vocabulary.headings),
        *(f"{cell.where}: this value has no name beside it" for cell in unnamed),
        *(f"{cell.where}: {cell.text!r} heads changes; give the inputs' values" for cell in steps),
    ]


class Layout:
    """A file as its head shows it. Only the ``wanted`` names are read, each with its declaration.

    ``body`` has the rows under the ``header``, or the columns beside it if the file ``is_turned``. ``fields`` says
    where the names are read from: ``columns`` has those that are in the body, by place, and ``numeric`` those of
    them that should hold numbers. The other inputs are ``absent``. ``omissions`` has the rows left out.
    """

    def __init__(self, grid: Grid, vocabulary: Vocabulary, wanted: Mapping[str, object]) -> None:
        table, columns = _find_table(grid, wanted, vocabulary)
        self.vocabulary, self.is_turned, self.header_row = vocabulary, table.is_turned, columns[0].header[-1].row
        self.header, self.body, self.remarks = (
            _on_its_side(grid, table, columns) if self.is_turned else _upright(grid, columns)
        )
        self.fields = [field for field in self._fields(columns) if field.match.name in wanted]
        self.columns = {field.place: field.match for field in self.fields if field.place is not None}
        self.numeric = {at: match.name for at, match in self.columns.items() if isinstance(wanted[match.name], Number)}
        self.used = [field.match for field in self.fields]
        self.absent = vocabulary.headings.inputs - {match.name for match in self.used}
        if_turned = _doubts_when_turned(grid, table, columns, vocabulary) if self.is_turned else []
        self.refuse([*self._field_doubts(), *if_turned, *self._doubts(columns)])
        self.omissions = Omissions(grid.name)
        for remark in self.remarks:
            if len(remark.cells) > 3 or not remark.settings(vocabulary):  # It is not just a name, a value and a unit.
                self.omissions.add_remark(remark.cells[0].row, [cell.content for cell in remark.cells])

    def scenario(self, number: int) -> str:
        return f"{'column' if self.is_turned else 'row'} {number}"

    def where(self, number: int, field: Field) -> str:
        """The place of one scenario's value."""
        return (
            f"{field.cell.where} ({field.match.name})"
            if field.place is None
            else f"{self.scenario(number)}, {'row' if self.is_turned else 'column'} {field.match.name}"
        )

    def refuse(self, doubts: Iterable[str]) -> None:
        """Nothing shows later whether a doubt mattered, as it can in an audit. So the first refuses the file."""
        for doubt in filter(None, doubts):
            raise InputError(f"{self.body.name}, {doubt}")

    def _fields(self, columns: Sequence[header.Column]) -> Iterator[Field]:
        """A column that bears a name keeps it from one with its symbol. Over a column, "Demand, 2026" is a title."""
        matches = {column: match for column in columns if (match := _match(column))}
        for column, match in matches.items():
            if match.exact or not any(other.exact and other.name == match.name for other in matches.values()):
                yield Field(
                    match, column.headings[-1].cell, column.index if self.is_turned else column.header[0].column
                )
        for match, cell in (setting for remark in self.remarks for setting in remark.settings(self.vocabulary)):
            if not (re.fullmatch(YEAR, cell.text) and any(other.name == match.name for other in matches.values())):
                yield Field(match, cell)

    def _field_doubts(self) -> Iterator[str]:
        """A name that is given twice, or as a change, or in a unit that does not convert."""
        for field in self.fields:
            where, name, heading = field.cell.where, field.match.name, field.match.heading
            if (first := next(one for one in self.fields if one.match.name == name)) is not field:
                yield (
                    f"{where}: two {'places give' if field.place is None or self.is_turned else 'columns are'} "
                    f"{name}, {first.match.heading!r} and {heading!r}; remove one"
                )
            if field.match.change:
                yield f"{where}: {heading!r} is a change in {name}; give its value, or --keep it"
            try:
                field.match.factor()
            except InputError as error:
                yield f"{where}: {error}"

    def _doubts(self, columns: Sequence[header.Column]) -> Iterator[str]:
        """What the header and the remarks may say that was not read."""
        for column in columns:
            own = [one.label for one in column.headings if one.cell in column.header]
            names = {label.input.name: repr(label.text) for label in own if label.input}
            if len(names) > 1 and not self.is_turned:
                yield f"{column.where}: the headings {' and '.join(names.values())} name different inputs"
            if any(label.settings for label in column.labels):
                yield f"{column.where}: the heading gives an input. Give it a column, or put it above the header"
            if not _match(column) and (slip := self.vocabulary.headings.slip(column.title, self.absent)):
                yield f"{column.where}: {slip}"
        yield from (*header.header_doubts(columns, self.vocabulary), *header.mixed_units(self.used))
        for remark in self.remarks:
            yield from (remark.is_unplaced(self.vocabulary), *remark.doubts(self.vocabulary, self.used, self.absent))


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
        if kept := [at for at in range(len(rows)) if at not in others]:
            yield [numbers[at] for at in kept], [rows[at] for at in kept]


def shifted(layout: Layout, block: Block) -> dict[int, str]:
    """The fault of each row, by its number, whose cells may have been moved along by an unquoted comma."""
    last = max((place for place, match in layout.columns.items() if match.column.role == "input"), default=-1)
    after = next(place for place in count(last + 1) if place not in layout.columns)  # A policy's column may have gaps.
    found = commas.shifted_rows(block, layout.header, after, layout.body.delimiter, layout.vocabulary.headings)
    return {} if layout.is_turned else {row.number: f"row {row.number} {row.cause}" for row in found}


def summary_labels(layout: Layout, columns: Rows) -> dict[int, str]:
    """The labels, by place, that may be a summary's. A spreadsheet's sums may stand in a last row that has none."""
    # After "Low" and "High", "Average" is one more case, whatever its numbers.
    has_cases = any(_CASE.fullmatch(str(cell)) for row in layout.body.rows[:2] for cell in row)
    found = [] if has_cases or layout.is_turned else _cells_with(_SUMMARY_WORDS, columns[::-1])
    *others, last = columns[0]
    ends_unlabelled = 0 not in layout.columns and len(others) > 1 and is_empty(last) and not any(map(is_empty, others))
    return ({len(others): ""} if ends_unlabelled else {}) | {at: cell for at, cell in found if _SUMMARY.search(cell)}

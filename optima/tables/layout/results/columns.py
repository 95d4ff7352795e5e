"""Tells the columns of results from those that label the rows, and parts tables that stand side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from optima.errors import InputError
from optima.tables.cells import Label, Role, Vocabulary
from optima.tables.grid import HEAD
from optima.tables.layout.header import Column, Heading
from optima.tables.layout.results.facts import (
    Fact,
    Kind,
    amounts,
    facts_of,
    kind_of_amounts,
    named,
    of_kind,
    unknown_word,
)
from optima.wording import quoted

Described = dict[Column, list[Fact]]  # Columns, with what their headings say of every cell in them.


@dataclass
class Section:
    """One of the tables that stand side by side."""

    row_labels: list[Column] = field(default_factory=list)
    results: Described = field(default_factory=dict)


def _axis_label(columns: Sequence[Column], first: Column, depth: int) -> list[Label]:
    """Take the label that says what an axis's numbers are: from a corner such as "A \\ h", or from beside the axis."""
    level = [(column, heading) for column in columns for heading in column.headings if heading.depth == depth]
    if corners := [heading.label.across for _, heading in level if heading.label.across]:
        return corners[-1:]
    is_spanned = any(heading.label.input or heading.label.role for heading in first.headings)
    for column, heading in [pair for pair in level if pair[0].index < first.index][-1:]:
        heads_numbers = any(cell.is_value for cell in column.cells)
        names_amounts = heading.label.role in (Role.VALUE, Role.CHANGE) and not heads_numbers
        if names_amounts or (heading.label.input and not is_spanned):
            column.headings.remove(heading)
            return [heading.label]
    return []


def _axes(columns: Sequence[Column]) -> Described:
    """The columns that a number heads: an input's value, or a step. The headings that say so are used up."""
    found: Described = {}
    for depth in range(len(columns[0].header)):
        level = {column: one for column in columns for one in column.headings if one.depth == depth}
        axis = {column: heading for column, heading in level.items() if heading.cell.is_value}
        if not axis or any(heading.label.output for column, heading in level.items() if column.index):
            continue  # Among the names of outputs, a number is only another heading.
        beside, cells = _axis_label(columns, next(iter(axis)), depth), [heading.cell for heading in axis.values()]
        for column, number in axis.items():
            over = [one.label for one in column.headings if one.depth < depth and (one.label.input or one.label.role)]
            # Where an input is named beside the axis, a heading such as "% change" over it speaks of the results.
            about = beside if beside and beside[0].input else [*over, *beside]
            match = next((label.input for label in reversed(about) if label.input), None)
            kind, assumed = kind_of_amounts(about, cells)
            found[column] = [*found.get(column, []), *assumed, *amounts(kind, number.cell, match)]
            column.headings = [one for one in column.headings if one is not number and one.label not in about]
    return found


def _heading_facts(heading: Heading, settings_as: Kind) -> Iterator[Fact]:
    cell, label, _ = heading
    yield from facts_of(label, cell, settings_as)
    if label.role is Role.CHANGE or (label.percent and not label.is_known):
        yield Fact(Kind.CHANGE, cell.holding("%" if label.percent else ""))
    if not label.is_known:
        yield unknown_word(Kind.UNKNOWN_WORDS, cell, label.text)
    yield from (unknown_word(Kind.ASSUMPTION, cell, word) for word in label.unknowns)


class _Roles:
    """Decides which of a panel's columns hold results."""

    def __init__(self, columns: Sequence[Column], vocabulary: Vocabulary) -> None:
        self._columns, self._vocabulary = columns, vocabulary
        self._axes = _axes(columns)
        self._first_on_axis = min((column.index for column in self._axes), default=-1)

    def results(self) -> Described:
        found: Described = {}
        for before, column in zip([None, *self._columns], self._columns, strict=False):
            has_output = any(label.output for label in column.labels)
            # With no output named, "h = 1" heads a column of a grid.
            settings_as = Kind.SETTING if has_output or column in self._axes else Kind.VALUE
            facts = [fact for heading in column.headings for fact in _heading_facts(heading, settings_as)]
            if self._holds_results(column):
                found[column] = [*self._axes.get(column, []), *facts]
            elif before in found and self._is_change_of_result(column):
                found[column] = [*of_kind(found[before], Kind.OUTPUT), *facts]
            elif found and before and not before.labels and before.headings and column.role is Role.CHANGE:
                column.headings = [Heading(column.header[-1], Label(column.title), 0)]  # A change of something unknown.
        with_outputs = {column: facts for column, facts in found.items() if named(facts, Kind.OUTPUT)}
        return with_outputs or found

    def _holds_results(self, column: Column) -> bool:
        if column.match and column not in self._axes:
            return column.match.column.role == "output" and column.index > self._first_on_axis
        if column.role is Role.BASE and self._axes:
            return column.index >= self._first_on_axis or self._is_base_result(column)
        is_grid = column.labels and column.labels[-1].settings and any(cell.is_value for cell in column.cells)
        return column in self._axes or bool(is_grid)

    def _is_base_result(self, column: Column) -> bool:
        """A column headed "Base" before the steps holds results if they are all one, or if the rows name outputs."""
        left = (cell for other in self._columns if other.index < column.index for cell in other.cells)
        texts = [cell.text for cell in column.cells if not cell.is_empty]
        return (len(texts) > 1 and len(set(texts)) == 1) or any(self._vocabulary.of(cell).output for cell in left)

    def _is_change_of_result(self, column: Column) -> bool:
        """A change belongs to the result before it, unless parameters after it would be left without their steps."""
        if column.match or column.role is not Role.CHANGE or not any(cell.is_value for cell in column.cells):
            return False
        others = [other for other in self._columns if other is not column]
        has_amounts = any(other.input or other.role in (Role.VALUE, Role.CHANGE) for other in others)
        return has_amounts or not any(other.role is Role.PARAMETER and other.index > column.index for other in others)


def _meaning(facts: Sequence[Fact], *kinds: Kind) -> frozenset[object]:
    """What facts of some kinds say, wherever they stand."""
    return frozenset(
        (
            fact.kind,
            fact.match and (fact.match.name, (fact.match.change or fact.match.percent) and fact.match.heading),
            _amount(fact),
        )
        for fact in of_kind(facts, *kinds)
    )


def _amount(fact: Fact) -> str:
    return "" if fact.kind in (Kind.OUTPUT, Kind.PARAMETER) else fact.cell.text


def _refuse_twins(section: Section) -> None:
    """Two columns for one thing mean that something which tells them apart was not understood."""
    kinds = [kind for kind in Kind if kind not in (Kind.UNKNOWN_WORDS, Kind.ASSUMPTION)]
    meanings: dict[Column, object] = {column: _meaning(facts, *kinds) for column, facts in section.results.items()}
    for column in section.row_labels:
        if match := column.input:
            meanings[column] = match.name, match.change, match.percent, column.role
    first: dict[object, Column] = {}
    for column, meaning in meanings.items():
        if first.setdefault(meaning, column) is not column and not any(cell.is_value for cell in column.header):
            raise InputError(
                f"{column.where}: two columns are {quoted(column.title)}. Map what tells them apart with --column, "
                "or remove one of them"
            )


def _refuse_slips(columns: Sequence[Column], results: Described, vocabulary: Vocabulary) -> None:
    absent = vocabulary.headings.columns.keys() - {column.match.name for column in columns if column.match}
    for column in columns:
        is_unknown = column.headings and not (column.labels or column in results)
        if is_unknown and (slip := vocabulary.headings.slip(column.title, absent)):
            raise InputError(f"{column.where}: {slip}")


def sections_of(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Section]:
    """A second table starts at a column of row labels after which the same results come round again."""
    columns = [column for column in columns if column.labels or not vocabulary.headings.is_kept(column.title)]
    results = _Roles(columns, vocabulary).results() if columns else {}
    if not results:
        return []
    _refuse_slips(columns, results, vocabulary)
    shown = {column: _meaning(facts, Kind.OUTPUT, Kind.CHANGE) for column, facts in results.items()}
    if len(set(shown.values())) < len(shown) and all(named(facts, Kind.OUTPUT) for facts in results.values()):
        for facts in results.values():  # Where results come round again, words above them may tell them apart.
            facts += [fact._replace(kind=Kind.ASSUMPTION) for fact in of_kind(facts, Kind.UNKNOWN_WORDS)]
    sections = [Section()]
    for column in columns:
        if column in results:
            sections[-1].results[column] = results[column]
            continue
        later = {meaning for other, meaning in shown.items() if other.index > column.index}
        labels_rows = column.input or column.role or any(vocabulary.of(cell).input for cell in column.cells[:HEAD])
        if labels_rows and later & {shown[other] for other in sections[-1].results}:
            sections.append(Section())
        sections[-1].row_labels.append(column)
    for section in sections:
        _refuse_twins(section)
    return [sections[0], *(_with_shared_labels(section, sections[0]) for section in sections[1:])]


def _with_shared_labels(section: Section, first: Section) -> Section:
    """A table may leave its parameters or its steps to the first."""
    lacking = {Role.PARAMETER, Role.CHANGE} - {column.role for column in section.row_labels}
    shared = [column for column in first.row_labels if column.role in lacking and not column.input]
    return replace(section, row_labels=[*shared, *section.row_labels])

"""Reads a panel's header: which columns hold results, which say what a row is, and which tables stand side by side."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from optima.auditing.clues import Account, Clue, Says, amounts, clues_of, kind_of_amounts
from optima.auditing.panels import Panel, Row, spanning
from optima.errors import InputError
from optima.tables.cells.figures import Spot, is_figure
from optima.tables.cells.headings import OUR_REMARKS, Match
from optima.tables.cells.labels import Label, Role, Vocabulary
from optima.tables.cells.units import Unit
from optima.tables.grid import HEAD
from optima.wording import quoted


@dataclass(eq=False)
class Column:
    """``heads`` are its labels from the top down, and ``clues`` what they say of every cell in it."""

    at: int
    cells: list[Spot]
    heads: list[tuple[Spot, Label]] = field(default_factory=list)
    clues: list[Clue] = field(default_factory=list)
    on_axis: bool = False
    holds_results: bool = False

    @property
    def labels(self) -> list[Label]:
        return [label for _, label in self.heads]

    @property
    def input(self) -> Match | None:
        return next((label.input for label in reversed(self.labels) if label.input), None)

    @property
    def role(self) -> Role | None:
        return next((label.role for label in reversed(self.labels) if label.role), None)

    @property
    def is_stranger(self) -> bool:
        """Whether its own heading, the lowest, is neither understood nor an aside in brackets."""
        own = self.labels[-1] if self.heads and not self.on_axis else None
        return bool(own and not own.is_known and own.text[:1] not in "([" and own.text.strip("-"))

    @property
    def has_output(self) -> bool:
        return any(clue.says is Says.OUTPUT for clue in self.clues)

    @property
    def signature(self) -> frozenset[tuple[Says, str, str]]:
        """What its results are. Columns of the same table never share it."""
        found = {(clue.says, clue.match.name if clue.match else "", str(clue.cell)) for clue in self.clues}
        forms = {(Says.CHANGE, m.heading, "") for c in self.clues if (m := c.match) and (m.change or m.percent)}
        return frozenset(found | forms)


@dataclass
class Section:
    """One of the tables that stand side by side. Its ``stubs`` say what each row is."""

    stubs: list[Column] = field(default_factory=list)
    results: list[Column] = field(default_factory=list)


class Header:
    def __init__(self, panel: Panel, words: Vocabulary, account: Account) -> None:
        self.words, self.account = words, account
        self.columns = [Column(at, list(cells)) for at, cells in enumerate(zip(*panel.rows, strict=True))]
        self.outputs: list[Clue] = []  # Named in a grid's corner.
        rows = self._spread(panel.header)
        for depth, row in enumerate(rows):
            self._read_row(row, rows[depth - 1] if depth else None)
        for column in self.columns:
            self._join(column)
        self.columns = [column for column in self.columns if not self._is_kept(column)]
        for column, before in zip(self.columns, [None, *self.columns], strict=False):
            self._classify(column, before)
        self._question_spanners()

    def _spread(self, header: Sequence[Row]) -> list[Row]:
        rows = [header[-1]]
        below = header[-1]
        for row in reversed(header[:-1]):
            is_merged = any(not left.is_empty and left.text == right.text for left, right in pairwise(row))
            rows.insert(0, row if is_merged else spanning(row, below))
            below = [under if spot.is_empty else spot for spot, under in zip(rows[0], below, strict=True)]
        return rows

    def _read_row(self, row: Row, above: Row | None) -> None:
        axis = [at for at, spot in enumerate(row) if is_figure(spot)]
        labels = {at: self.words.label(spot.text) for at, spot in enumerate(row) if not spot.is_empty}
        if any(label.output for at, label in labels.items() if axis and at > 0):
            axis = []  # Among the names of outputs, a number is only another heading.
        if axis:
            self._read_axis(row, axis, labels, above)
        for at, label in labels.items():
            column = self.columns[at]
            if at not in axis and (not column.heads or column.heads[-1][1].text != label.text):
                column.heads.append((row[at], label))
            elif at not in axis and label.is_known:
                self.account.use([row[at]])

    def _read_axis(self, row: Row, axis: Sequence[int], labels: dict[int, Label], above: Row | None) -> None:
        """Give each column its number, as an amount of the input that is named above it or beside the axis."""
        owners: list[Label] = []
        beside = max((at for at in labels if at < axis[0]), default=None)
        is_spanned = any(label.input or label.role for label in self.columns[axis[0]].labels)
        for at, label in list(labels.items()):
            if label.across:
                owners, labels[at] = [label.across], replace(label, across=None)
                self.outputs += [Clue(Says.OUTPUT, row[at], label.shows)] if label.shows else []
        if beside is not None and not owners and not (above and above[beside].text == row[beside].text):
            label, heads_numbers = labels[beside], any(map(is_figure, self.columns[beside].cells))
            if (label.input and not is_spanned) or (label.role in (Role.VALUE, Role.CHANGE) and not heads_numbers):
                owners = [labels.pop(beside)]
                self.account.use([row[beside]])
        for at in axis:
            column = self.columns[at]
            # "% change in profit" over the steps speaks of the results.
            over = [label for label in column.labels if label.input or label.role]
            about = [*over, *owners] if not (owners and owners[0].input) else owners
            match = next((label.input for label in reversed(about) if label.input), None)
            kind = kind_of_amounts(about, [row[other] for other in axis], self.account)
            column.clues += amounts(kind, row[at], match)
            column.on_axis = True
            self.account.use([row[at], *(spot for spot, label in column.heads if label in about)])
            column.heads = [(spot, label) for spot, label in column.heads if label not in about]

    def _join(self, column: Column) -> None:
        """A heading may be broken over two rows, or have its unit in the second."""
        if len(column.heads) < 2:
            return
        (top, upper), (bottom, lower) = column.heads[-2:]
        is_unit = upper.match and not lower.match and not lower.settings and Unit.read(lower.text).is_known
        if is_unit or not (upper.is_known and lower.is_known):
            tail = f"({lower.text.strip('()[]')})" if is_unit else lower.text
            joined = self.words.label(f"{upper.text} {tail}")
            if joined.match or (joined.role and not (upper.match or lower.match)):
                column.heads[-2:] = [(top, joined)]
                self.account.use([top, bottom])

    def _is_kept(self, column: Column) -> bool:
        """Words that are kept take their column with them, unless they only stand over one that is understood."""
        return column.is_stranger and self.words.headings.is_kept(column.labels[-1].text)

    def _classify(self, column: Column, before: Column | None) -> None:
        axis = [other.at for other in self.columns if other.on_axis]
        # A heading that is not understood stays so under one that is, and so does the change that follows it.
        follows_stranger = before and before.is_stranger and any(other.holds_results for other in self.columns)
        if column.is_stranger or (follows_stranger and column.role is Role.CHANGE and len(column.heads) == 1):
            column.heads = [(spot, Label(label.text)) for spot, label in column.heads[-1:]]
        named = [label for label in column.labels if label.match]
        has_output = any(label.output for label in named)
        if axis and column.at < axis[0] and has_output:
            self.outputs += [Clue(Says.OUTPUT, spot, label.output) for spot, label in column.heads if label.output]
        elif column.on_axis or (named and named[-1].output):
            column.holds_results = True
        elif not named and column.role is Role.BASE and axis:
            column.holds_results = column.at > axis[0] or self._is_base_result(column)
        elif not named and column.role is Role.CHANGE and before and self._is_change_of(column, before):
            column.holds_results = True
            column.clues += [clue for clue in before.clues if clue.says is Says.OUTPUT]
        elif not named and all(label.settings for label in column.labels[-1:] or [Label()]):
            column.holds_results = any(map(is_figure, column.cells))
        for spot, label in column.heads:
            is_grid = column.holds_results and not has_output and not column.on_axis
            found = clues_of(label, spot, Says.VALUE if is_grid else Says.SETTING)
            if column.holds_results and (label.role is Role.CHANGE or (label.percent and not label.is_known)):
                found.append(Clue(Says.CHANGE, spot, None, "%" if label.percent else ""))
            if column.holds_results:
                column.clues += found
            else:  # The input at the head of a stub is not the parameter, but the name of its values.
                column.clues += [clue for clue in found if clue.says is Says.SETTING]
            if label.is_known or found or label.text.casefold() in OUR_REMARKS:
                self.account.use([spot] if label.is_known or found else [spot, *column.cells])
            for word in label.strangers:
                self.account.doubt_word(spot, word)

    def _is_change_of(self, column: Column, before: Column) -> bool:
        """A change belongs to the result before it, unless parameters after it would be left without their steps."""
        others = [other for other in self.columns if other is not column and not other.holds_results]
        has_amounts = any(other.input or other.role in (Role.VALUE, Role.CHANGE) for other in others)
        is_needed = not has_amounts and any(other.role is Role.PARAMETER and other.at > column.at for other in others)
        return before.holds_results and not is_needed and any(map(is_figure, column.cells))

    def _question_spanners(self) -> None:
        """Where results come round more than once, words above them may be what tells them apart."""
        results = [column for column in self.columns if column.holds_results]
        some_are_named = any(column.has_output for column in results)
        comes_round = len({_outputs(column) for column in results}) < len(results)
        for column in results:
            unread = [(spot, label.text) for spot, label in column.heads if not label.is_known]
            if some_are_named and not column.has_output:  # An output that the model does not have.
                self.columns.remove(column)
            elif comes_round:
                for spot, text in (pair for pair in unread if not self.words.headings.is_kept(pair[1])):
                    self.account.doubt_word(spot, text, tolerated=0.1)

    def _is_base_result(self, column: Column) -> bool:
        """A column headed "Base" before the steps holds results if they are all one, or if the rows name outputs."""
        left = (spot for other in self.columns if other.at < column.at for spot in other.cells)
        texts = [spot.text for spot in column.cells if not spot.is_empty]
        return (len(texts) > 1 and len(set(texts)) == 1) or any(self.words.label(spot.text).output for spot in left)

    def _refuse_slips(self) -> None:
        present = {label.match.name for column in self.columns for label in column.labels if label.match}
        absent = [other for other in self.words.headings.columns if other not in present]
        for column in self.columns:
            for spot, label in column.heads[-1:] if not any(label.is_known for label in column.labels) else ():
                if not column.holds_results:
                    self.words.headings.refuse_slip(spot.where, label.text, absent)

    def sections(self) -> list[Section]:
        """A second table starts at a stub after which the results come round again."""
        if not any(column.holds_results for column in self.columns):
            return []
        self._refuse_slips()
        sections = [Section()]
        for column in self.columns:
            seen = {_outputs(other) for other in sections[-1].results}
            later = (other for other in self.columns if other.at > column.at and other.holds_results)
            is_stub = not column.holds_results and (column.input or column.role or self._has_names(column))
            if is_stub and any(_outputs(other) in seen for other in later):
                sections.append(Section())
            (sections[-1].results if column.holds_results else sections[-1].stubs).append(column)
        for section in sections:
            _refuse_twins(section)
        for section in sections[1:]:
            roles = {column.role for column in section.stubs}
            section.stubs[:0] = [
                column
                for column in sections[0].stubs
                if column.role in (Role.PARAMETER, Role.CHANGE) and not column.input and column.role not in roles
            ]
        return sections

    def _has_names(self, column: Column) -> bool:
        return any(self.words.label(spot.text).input for spot in column.cells[:HEAD])


def _outputs(column: Column) -> frozenset[tuple[Says, str, str]]:
    return frozenset(part for part in column.signature if part[0] in (Says.OUTPUT, Says.CHANGE))


def _refuse_twins(section: Section) -> None:
    """Two columns for one thing mean that something which tells them apart was not understood."""
    seen: dict[object, Column] = {}
    for column in [*section.results, *(stub for stub in section.stubs if stub.input)]:
        kind = (column.input.name, column.input.change, column.input.percent, column.role) if column.input else None
        first = seen.setdefault(column.signature if column.holds_results else kind, column)
        if first is not column and not column.on_axis:
            between = [other for other in section.stubs if first.at < other.at < column.at]
            unread = [label.text for other in (*between, column) for label in other.labels if not label.is_known]
            advice = f"; {quoted(unread[0])} was not understood. Map it with --column, or" if unread else ";"
            spot, label = column.heads[-1]
            raise InputError(f"{spot.where}: two columns are {quoted(label.text)}{advice} remove one of them")

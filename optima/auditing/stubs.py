"""Reads the columns that say what each row is, with the gaps and ditto marks that papers leave in them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from optima.auditing.clues import AMOUNTS, Account, Clue, Says, amounts, clues_of, kind_of_amounts, not_known
from optima.auditing.columns import Column, Section
from optima.tables.cells.figures import Spot, is_ditto, is_figure, is_nothing
from optima.tables.cells.labels import Label, Role, Vocabulary
from optima.tables.grid import HEAD
from optima.wording import quoted

_IDENTIFIER = re.compile(r"(?i)#|\b(no|nr|num|number|id|code|item|sku|case|example|scenario|row|run|year|sl|sr|sn)\b")


def grouped(spots: Sequence[Spot]) -> list[Spot] | None:
    """The label of each row, where a group has one: in its first row, or at the same place in groups of one size."""
    places = [at for at, spot in enumerate(spots) if not spot.is_empty]
    if places and places[0] == 0:
        return [spots[start] for start, end in pairwise([*places, len(spots)]) for _ in range(start, end)]
    size, left_over = divmod(len(spots), len(places) or 1)
    if places and not left_over and places == list(range(places[0], len(spots), size)):
        return [spots[at] for at in places for _ in range(size)]
    return None


def _grouped_numbers(spots: Sequence[Spot]) -> list[Spot] | None:
    """A gap among numbers may be an omission. It is taken for a layout only if it comes with every value."""
    places = [at for at, spot in enumerate(spots) if not spot.is_empty]
    ends = [*places, len(spots) + (places[0] if places else 0)]
    return grouped(spots) if len(places) > 1 and all(end - start > 1 for start, end in pairwise(ends)) else None


def _without_dittos(spots: Sequence[Spot]) -> Iterator[Spot]:
    above = None
    for spot in spots:
        yield above if above and is_ditto(spot) else spot
        above = above if spot.is_empty or is_ditto(spot) else spot


def _is_gap(spot: Spot) -> bool:
    return spot.is_empty or is_nothing(spot)


class Stubs:
    """``runs`` are the stretches of rows between the titles of sections. No gap is filled across one."""

    def __init__(
        self, section: Section, runs: Sequence[range], words: Vocabulary, account: Account, *, fill: bool, titled: bool
    ) -> None:
        self._words, self._account, self._runs, self._fill = words, account, runs, fill
        self.clues: list[list[Clue]] = [[] for _ in section.results[0].cells]
        self._has_outputs = section.results[0].has_output
        self.keys = [column for column in section.stubs if column.input]
        others = [column for column in section.stubs if not column.input and not all(map(_is_gap, column.cells))]
        by_axis = any(clue.says in (Says.STEP, Says.SHARE) and not clue.match for clue in section.results[0].clues)
        loose = [column for column in others if column.role not in (None, Role.PARAMETER)]
        loose = [column for column in loose if any(map(is_figure, column.cells))]
        # In a table that is complete without them, words are remarks, even if they happen to be names.
        is_complete = self.keys and self._has_outputs and not (loose or by_axis)
        names = [column for column in others if column not in loose and self._holds_names(column, bool(is_complete))]
        if not (names or titled):  # With no parameter, a step is that of the input before it.
            after = {key.at + 1: key for key in self.keys}
            loose = [column for column in loose if not self.keys or (column.role is Role.CHANGE and column.at in after)]
            for column in (column for column in loose if column.at in after):
                column.heads.insert(0, after[column.at].heads[-1])
        if (names or titled) and not (loose or self.keys or by_axis):
            loose = [column for column in others if not column.heads and column not in names][-1:]
        self.is_loose = bool(by_axis or loose or any(map(is_figure, (s for column in names for s in column.cells))))
        for column in section.stubs:
            if column in names:
                self._read_names(column, loose, has_amounts=bool(by_axis or loose))
            elif by_axis and column in loose and column.role is Role.VALUE:
                self._read_amounts(column, Says.BASE)  # Beside steps that run across, a parameter has one value.
            elif column in self.keys or column in loose:
                self._read_amounts(column, kind_of_amounts(column.labels, column.cells, account))
        self.clues = list(map(_paired, self.clues))
        for column in section.stubs:  # Minus signs that a PDF set apart from their numbers.
            if column.role and all(map(_is_gap, column.cells)) and (dashes := list(filter(is_nothing, column.cells))):
                account.doubt(dashes[0], "if this dash is a minus sign, join it to its number")
        self.unread = [column for column in others if column not in (*names, *loose)]
        for column in self.unread:
            if column.at < section.results[0].at and _may_be_an_input(column):
                spot, label = column.heads[-1] if column.heads else (column.cells[0], None)
                account.doubt_word(spot, label.text if label else f"column {spot.column + 1}")

    def _holds_names(self, column: Column, is_complete: bool) -> bool:
        texts = {
            spot.text for spot in column.cells[: 10 * HEAD] if not (_is_gap(spot) or is_ditto(spot) or is_figure(spot))
        }
        labels = [self._words.label(text) for text in texts]
        needed = [label.input if self._has_outputs else label.match for label in labels if not is_complete]
        named = sum(map(bool, needed)) + sum(bool(label.settings) for label in labels)
        is_base_marker = any(label.role is Role.BASE for label in labels) and not any(map(is_figure, column.cells))
        return column.role is Role.PARAMETER or (named > 0 and 2 * named >= len(labels)) or is_base_marker

    def _is_base(self, spot: Spot) -> bool:
        return self._words.label(spot.text).role is Role.BASE

    def _read_names(self, column: Column, loose: Sequence[Column], has_amounts: bool) -> None:
        cells = list(_without_dittos(column.cells))
        numbers = [spot for spot in cells if is_figure(spot)]
        kind = Says.BASE if has_amounts else kind_of_amounts([], numbers, self._account)
        of_outputs = not self._has_outputs and any(self._words.label(spot.text).output for spot in cells)
        for run in self._runs:
            rows = [at for at in run if not self._is_base(cells[at]) and not is_nothing(cells[at])]
            if cells[run[0]].is_empty and any(re.fullmatch(r"0[0.%]*", other.cells[run[0]].text) for other in loose):
                rows = rows[1:]  # A step of zero needs no parameter.
            words = [cells[at]._replace(cell="") if is_figure(cells[at]) else cells[at] for at in rows]
            is_grouped = self.is_loose or of_outputs
            named = dict(zip(rows, (grouped(words) if is_grouped else None) or words, strict=True))
            for at in run:
                spot = named.get(at, cells[at])
                if of_outputs and at and (label := self._words.label(spot.text)).role is Role.CHANGE:
                    above = [clue for clue in self.clues[at - 1] if clue.says is Says.OUTPUT]
                    self.clues[at] += [*above, Clue(Says.CHANGE, spot, None, "%" if label.percent else "")]
                else:
                    self.clues[at] += self._named(spot, of_outputs)
                if is_figure(cells[at]) and has_amounts and not cells[at].text.startswith("("):
                    self.clues[at].append(Clue(Says.FAULT, cells[at], None, "a number stands among the names"))
                elif is_figure(cells[at]):  # Under a name, its base value may stand in brackets.
                    self.clues[at] += amounts(kind, cells[at]._replace(cell=cells[at].text.strip("()")), None)
                self._account.use([column.cells[at]])

    def _named(self, spot: Spot, of_outputs: bool) -> list[Clue]:
        label = self._words.label(spot.text)
        if _is_gap(spot):
            return []
        if label.output and not of_outputs:
            label = Label(label.text)
        if label.strangers or not (label.match or label.settings or label.role is Role.BASE):
            word = label.strangers[0] if label.strangers else spot.text
            cause = f"{quoted(word)} is not one of the model's outputs" if of_outputs else not_known(word)
            return [Clue(Says.FAULT if of_outputs or label.strangers else Says.STRANGER, spot, None, cause)]
        if self.is_loose and len(label.settings) == 1 and not label.output:  # Such as "A = 250", beside its steps.
            return [Clue(Says.PARAMETER, spot, label.settings[0][0]), *clues_of(label, spot, Says.BASE)]
        return clues_of(label, spot, Says.VALUE)

    def _is_staircase(self, run: range) -> bool:
        """Whether each row fills in only the input that it varies, but perhaps for a first row with the base."""
        counts = [sum(not _is_gap(column.cells[at]) for column in self.keys) for at in run]
        has_gaps = all(any(_is_gap(column.cells[at]) for at in run) for column in self.keys)
        return len(self.keys) > 1 and has_gaps and max(counts[1:], default=2) == 1

    def _read_amounts(self, column: Column, kind: Says) -> None:
        cells = list(_without_dittos(column.cells))
        self._account.use(column.cells)
        for run in self._runs:
            spots = cells[run.start : run.stop]
            is_stairs = column in self.keys and self._is_staircase(run)
            may_lack = is_stairs or kind is Says.BASE or (self._fill and column in self.keys)
            if not may_lack and any(spot.is_empty for spot in spots) and (filled := _grouped_numbers(spots)):
                self._account.notes.append(f"an empty cell of {_title(column)} takes the value of its group")
                spots = filled
            has_base_row = is_stairs and not any(_is_gap(key.cells[run.start]) for key in self.keys)
            for at, spot in zip(run, spots, strict=True):
                self.clues[at] += column.clues
                if self._is_base(spot):
                    self.clues[at].append(Clue(Says.BASE_ROW, spot))
                elif not _is_gap(spot):
                    self.clues[at] += amounts(Says.BASE if has_base_row and at == run[0] else kind, spot, column.input)
                elif not may_lack:
                    advice = "; fill it, or use --empty example" if column.input else ""
                    self.clues[at].append(Clue(Says.GAP, spot, column.input, f"the cell is empty{advice}"))
                elif kind is not Says.BASE:
                    self._account.notes.append(f"an empty cell of {_title(column)} takes the base value")


def _paired(clues: list[Clue]) -> list[Clue]:
    """Unknown words beside a parameter describe it. Where a row names two, each amount is that of the one before it."""
    names = {clue.match.name for clue in clues if clue.says is Says.PARAMETER and clue.match}
    amount_count = sum(clue.says is Says.VALUE and not clue.match for clue in clues)
    if len(names) < 2:
        return [clue for clue in clues if not (clue.says is Says.STRANGER and names and amount_count < 2)]
    paired, parameter = [], None
    for clue in clues:
        parameter = clue.match if clue.says is Says.PARAMETER else parameter
        paired.append(clue if clue.match or clue.says not in AMOUNTS else clue._replace(match=parameter))
    return paired


def _title(column: Column) -> str:
    return quoted(column.labels[-1].text) if column.heads else f"column {column.cells[0].column + 1}"


def _may_be_an_input(column: Column) -> bool:
    """It holds numbers, which do not count the rows, and are headed neither as codes nor as an optimum."""
    texts = [spot.text.rstrip(".") for spot in column.cells if is_figure(spot)]
    counts = len(texts) > 1 and any(texts == [str(n + first) for n in range(len(texts))] for first in (0, 1))
    is_code = any(_IDENTIFIER.search(label.text.replace("_", " ")) for label in column.labels)
    is_optimum = any("*" in label.text for label in column.labels)
    return bool(texts) and not is_code and not is_optimum and not (counts and not column.heads)

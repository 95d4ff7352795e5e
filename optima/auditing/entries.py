"""Reads a file into entries: each a printed value, with its scenario and its output."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from optima.auditing.clues import Account, Clue, Doubt, Says, named
from optima.auditing.layout import Found, LayoutReader
from optima.auditing.panels import Splitter, tables_in
from optima.auditing.scenarios import Measure, Scenario, Solutions, objective_of
from optima.auditing.settling import Settler, Unread, bare
from optima.checking.printed import ILLEGIBLE, as_decimal, matches
from optima.errors import InputError
from optima.inputs import REQUIRED
from optima.tables.cells.figures import Figure, Spot, figure, is_nothing
from optima.tables.cells.headings import Match
from optima.tables.cells.labels import Vocabulary
from optima.tables.cells.values import has_percent, numbers_of
from optima.tables.grid import Content, Grid, Unusable
from optima.tables.options import Reading
from optima.tables.stored import Stored
from optima.wording import quoted

_UNROUNDED, _TRUSTED = 13, 8  # Digits. The last of so many would only compare one solver's noise with another's.
_PERCENTS = (Measure.PERCENT, Measure.SIGNED_PERCENT)
Last = dict[object, Scenario | None]
_CHANGES = (*_PERCENTS, Measure.SHARE, Measure.DIFFERENCE, Measure.RATIO)


@dataclass(frozen=True, eq=False)
class Entry:
    """``measures`` are what its heading allows it to be, the likeliest first. ``number`` is in plain form."""

    found: Found
    scenario: Scenario
    output: Match
    measures: tuple[Measure, ...]
    number: str
    in_percent: bool  # The cell has a percent sign of its own, so its number is a hundredth of what it shows.
    unit: Fraction = Fraction(1)
    decimals: int | None = None  # Of the rounded levels from which a change was worked out.
    neighbours: tuple[Scenario | None, ...] = ()  # Of the values of its kind above it, and to its left.
    start: Scenario | None = None  # From which a change is measured, if that is not the base case.

    @property
    def measure(self) -> Measure:
        return self.measures[0]

    @property
    def is_change(self) -> bool:
        return self.measure is not Measure.LEVEL

    @property
    def is_legible(self) -> bool:
        return as_decimal(self.number) is not None

    @property
    def printed(self) -> str:
        shows_percent = self.in_percent and self.measure in _PERCENTS and self.is_legible
        return f"{Decimal(self.number).scaleb(2):f}" if shows_percent else self.number

    @property
    def needs(self) -> list[Scenario]:
        if self.measures == (Measure.LEVEL,):
            return [self.scenario]
        return [self.scenario, *filter(None, [self.start]), self.scenario.unvaried]

    def moved(self, change: Callable[[Scenario], Scenario]) -> Entry:
        """The entry with the same change made to each scenario that it refers to."""
        start, *neighbours = (one and change(one) for one in (self.start, *self.neighbours))
        return replace(self, scenario=change(self.scenario), start=start, neighbours=tuple(neighbours))

    def doubted(self, cause: str) -> Entry:
        return replace(self, found=replace(self.found, doubt=self.found.doubt or cause))

    def value(self, solutions: Solutions) -> float:
        """What the model gives for it, in the table's own unit."""
        value = solutions.value(self.scenario, self.output.name, self.measure, self.decimals, self.start)
        return value / float(self.unit) if self.measure in (Measure.LEVEL, Measure.DIFFERENCE) else value


def missed(entries: Sequence[Entry], solutions: Solutions) -> list[Entry]:
    """The legible values that do not agree with the model's."""
    solutions.solve(scenario for entry in entries for scenario in entry.needs)
    return [entry for entry in entries if entry.is_legible and not matches(entry.printed, entry.value(solutions))]


def rows_of(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The entries that share a row and a scenario."""
    rows: dict[object, list[Entry]] = defaultdict(list)
    for entry in entries:
        rows[entry.found.row, entry.scenario].append(entry)
    return list(rows.values())


@lru_cache(1000)
def _measures(output: Match, changes: tuple[Content, ...], in_percent: bool) -> tuple[tuple[Measure, ...], Fraction]:
    """What the values under a heading may be, and its unit. ``changes`` has a "%" for each heading that says so."""
    says_percent = in_percent or output.percent or any(changes)
    measures: tuple[Measure, ...] = (Measure.LEVEL, Measure.PERCENT)
    if changes or output.change:
        measures = _PERCENTS if says_percent else _CHANGES
    elif says_percent and output.column.unit not in ("share", "probability"):
        measures = _PERCENTS if output.column.unit else (*_PERCENTS, Measure.LEVEL)
    is_divided = output.percent and (in_percent or Measure.LEVEL not in measures)
    return measures, Fraction(1) if is_divided else output.factor()


class _Reader:
    def __init__(
        self, found: Sequence[Found], account: Account, solutions: Solutions, reading: Reading, of: Match | None
    ) -> None:
        self.account, self._of, self._solutions, self._keeps = account, of, solutions, bool(reading.keep)
        cells = {one.spot.cell for one in found} | {clue.cell for one in found for clue in one.clues if clue.match}
        cells |= {clue.cell for one in found for clue in one.clues if clue.says in (Says.VALUE, Says.STEP)}
        self._numbers = numbers_of(account.grid, [[bare(cell) for cell in cells]], reading)

    def _output(self, found: Found, words: Vocabulary) -> Match:
        hinted = {match.name: match for match in named(found.hints, Says.OUTPUT)}
        if output := [self._of, *named(found.clues, Says.OUTPUT)][-1]:
            return output
        if len(hinted) == 1:
            self.account.use(clue.spot for clue in found.hints)
            return next(iter(hinted.values()))
        objective = words.headings.match(objective_of(self._solutions.model) or "")
        if hinted or not objective:
            outputs = hinted or [output.name for output in self._solutions.model.outputs]
            raise InputError(f"{found.spot.where}: say which output this is with --of: {', '.join(outputs)}")
        self.account.assumed = objective.name
        for spot in [*found.unread, *(clue.spot for clue in found.clues if clue.says is Says.STRANGER)]:
            self.account.doubt_word(spot, spot.text, tolerated=0.5)  # It may be an output that the model lacks.
        return objective

    def _number(self, cell: Content, where: str) -> str:
        text = cell.shown() if isinstance(cell, Stored) else cell.strip()
        try:
            if isinstance(cell, Unusable):
                raise InputError(cell.cause)
            if isinstance(cell, str) and not text.startswith(ILLEGIBLE):
                text = self._numbers.plain(text)
            if not text.startswith(ILLEGIBLE) and as_decimal(text) is None:
                raise InputError(f"{text!r} is out of range")
        except InputError as error:
            self.account.faults.append(f"{where}: {error}")
            return ILLEGIBLE + text
        if (number := as_decimal(text)) is not None and len(number.as_tuple().digits) > _UNROUNDED:
            self.account.notes.append(f"values with every digit of a float were judged to {_TRUSTED} digits")
            return f"{Context(prec=_TRUSTED).plus(number):f}"
        return text

    def _entries(self, found: Found, scenario: Scenario, output: Match, last: Last) -> Iterator[Entry]:
        typed, where = figure(found.spot.text) or Figure(""), self._where(found)
        cell = bare(found.spot.cell) if typed.text else found.spot.cell
        beside = _neighbours(found, scenario, last)
        output = replace(output, unit=typed.unit) if typed.unit else output
        changes = tuple(clue.cell for clue in found.clues if clue.says is Says.CHANGE)
        try:
            measures, unit = _measures(output, changes, has_percent(cell))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        if typed.aside and not has_percent(cell) and ("%" in typed.aside or typed.aside[0] in "+-"):
            second, in_percent = replace(found, series=(*found.series, 1)), "%" in typed.aside
            kinds = _PERCENTS if in_percent or output.percent else _CHANGES
            change = self._number(typed.aside, where)
            yield Entry(second, scenario, output, kinds, change, in_percent, neighbours=beside)
            measures, unit = (Measure.LEVEL,), Fraction(1) if output.percent else unit
        elif typed.aside:
            self.account.notes.append(f"{where}: the number in brackets, {typed.aside}, was left out")
        number = self._number(cell, where)
        if Measure.LEVEL not in measures and "↓" in found.spot.text and number[0].isdigit():
            number = f"-{number}"  # The arrow is the sign of the change.
        yield Entry(found, scenario, output, measures, number, has_percent(cell), unit, neighbours=beside)

    def _where(self, found: Found) -> str:
        outputs = [] if self.account.is_transposed else named(found.clues, Says.OUTPUT)
        return f"row {found.spot.number}, column {outputs[-1].name}" if outputs else found.spot.where

    def read(self, table: Sequence[Found], words: Vocabulary) -> list[Entry]:
        settler = Settler([found.clues for found in table], self._solutions, self._numbers)
        entries, seen, last = list[Entry](), dict[object, Spot](), Last()
        for found in table:
            spot = found.spot
            if spot.is_empty or is_nothing(spot):
                what = "the cell is empty" if spot.is_empty else f"{quoted(spot.cell)} is no value"
                self.account.notes.append(f"{self._where(found)}: {what}, so there is nothing to judge")
                with suppress(Unread, InputError):  # A change may still be measured from it.
                    _neighbours(found, settler.scenario(found.clues), last)
                continue
            try:
                scenario = settler.scenario(found.clues)
                found = _after_repeat(found, scenario, seen)
            except Unread as error:
                self.account.withhold(spot, str(error))
                _neighbours(found, None, last)
            else:
                entries += self._entries(found, scenario, self._output(found, words), last)
        self.account.digits |= settler.digits
        entries = _with_constants_in_base(entries)
        self._doubt_clashes(entries)
        return entries

    def _doubt_clashes(self, entries: Sequence[Entry]) -> None:
        """Rows with the same inputs and other results may differ in something that was not understood."""
        groups: dict[object, list[Entry]] = defaultdict(list)
        for entry in entries:
            groups[entry.scenario, entry.output.name, entry.found.series[1:]].append(entry)
        clashing = [group for group in groups.values() if len({entry.number for entry in group}) > 1]
        if 2 * sum(map(len, clashing)) <= len(entries):
            return
        first = clashing[0][0]
        other = next(entry for entry in clashing[0] if entry.number != first.number)
        rows = f"rows {first.found.spot.number} and {other.found.spot.number} have the same inputs but other results"
        for one, another in zip(first.found.unread, other.found.unread, strict=False):
            if one.text != another.text:
                advice = "Say what it is with --column HEADING=NAME, or give --keep HEADING if it changes nothing"
                self.account.doubt(another, f"{rows}, and this column was not understood. {advice}")
        if not (self._keeps or first.found.unread or any(entry.scenario != first.scenario for entry in entries)):
            self.account.doubts.append(Doubt(f"{rows}. Only optima are audited: give each row the inputs of its own"))
        if first.found.series[0] != other.found.series[0]:
            advice = "State what sets their parts of the table apart, as name = value"
            self.account.doubts.append(Doubt(f"{rows}. {advice}"))


def _kind(found: Found) -> tuple[object, ...]:
    return tuple(clue[::2] for clue in found.clues if clue.says in (Says.OUTPUT, Says.CHANGE))


def _neighbours(found: Found, scenario: Scenario | None, last: Last) -> tuple[Scenario | None, ...]:
    """The scenarios that came last in its column and in its row, where it now takes their place."""
    lines = [(found.series, _kind(found)), (found.row, _kind(found))]
    neighbours = tuple(map(last.get, lines))
    last.update(dict.fromkeys(lines, scenario))
    return neighbours


def _after_repeat(found: Found, scenario: Scenario, seen: dict[object, Spot]) -> Found:
    """A result that comes again in brackets is its change. If steps start again, a group has lost its name."""
    spot, first = found.spot, seen.setdefault((scenario, _kind(found), found.series), found.spot)
    if first.text == spot.text:
        return found
    if spot.text[:1] + spot.text[-1:] == "()":
        change = Clue(Says.CHANGE, spot)
        return replace(found, spot=spot._replace(cell=spot.text[1:-1]), clues=[*found.clues, change])
    is_named = any(clue.says is Says.PARAMETER and clue.spot.number == spot.number for clue in found.clues)
    if scenario.steps and not is_named:
        raise Unread(spot._replace(column=0), None, f"its step repeats that of row {first.number}; name its input")
    return found


def _with_constants_in_base(entries: Sequence[Entry]) -> list[Entry]:
    """A column that never changes is part of the base case, from which changes are measured."""
    scenarios = dict.fromkeys(entry.scenario for entry in entries)
    counts = Counter(item for scenario in scenarios for item in scenario.values)
    constant = {item for item, count in counts.items() if count == len(scenarios) > 1}

    def moved(old: Scenario) -> Scenario:
        base = dict(old.base) | dict(item for item in old.values if item in constant)
        return Scenario(tuple(base.items()), tuple(item for item in old.values if item not in constant), old.steps)

    return [entry.moved(moved) if constant else entry for entry in entries]


def _refusal(account: Account, has_values: bool, solutions: Solutions) -> InputError:
    grid = account.grid
    if causes := [*(doubt.message for doubt in account.doubts), *account.faults]:
        return InputError(f"{grid.name}, {causes[0]}")
    if has_values:
        return InputError(f"{grid.name} has no printed values to judge")
    outputs = [f"{o.name} ({o.symbol})" if str(o.symbol) else o.name for o in solutions.model.outputs]
    return InputError(
        f"{grid.name} has no column of printed values under a header that names one of: {', '.join(outputs)}. "
        "Where the notation differs, give --column HEADING=NAME"
    )


def read_entries(
    grid: Grid, words: Vocabulary, solutions: Solutions, reading: Reading, of: Match | None
) -> tuple[list[Entry], Account]:
    """The file read upright or on its side, the likelier first, in the first way that finds something to judge."""
    splitter, tables = Splitter(words), tables_in(grid)
    across = any(map(splitter.reads_across, tables))
    failures: list[tuple[bool, InputError]] = []  # Each with whether it found a table.
    for is_transposed in (across, not across):
        account, found = Account(grid, is_transposed), list[list[Found]]()
        split = splitter.transposed if is_transposed else splitter.table
        try:
            found = list(map(LayoutReader(words, reading, account).table, map(split, tables)))
            reader = _Reader(list(chain(*found)), account, solutions, reading, of)
            entries = [entry for table in found for entry in reader.read(table, words)]
        except InputError as error:
            failures.append((True, InputError(f"{grid.name}, {error}")))
        else:
            if entries:
                _check_arguments(grid, entries, solutions)
                return entries, account
            failures.append((any(found), _refusal(account, any(found), solutions)))
        if not found or (any(found) and not is_transposed):
            break  # It found a table and something wrong with it, which turning it would only hide.
    raise max(failures, key=lambda failure: failure[0])[1]


def _check_arguments(grid: Grid, entries: Sequence[Entry], solutions: Solutions) -> None:
    """Refuse an argument that the file overrules everywhere, and an input that nothing gives."""
    scenarios = {scenario for entry in entries for scenario in (entry.needs if entry.is_change else entry.needs[:1])}
    stated = [dict(scenario.base) | dict(scenario.values) for scenario in scenarios]
    varied = {match.name for entry in entries for match in named(entry.found.clues, Says.PARAMETER)}
    for name, value in solutions.given.items():
        overruled = all(name in inputs for inputs in stated) and name not in varied
        if overruled and any(not solutions.is_same(name, inputs[name], value) for inputs in stated):
            raise InputError(f"{name} is both a column or a setting of {grid.name} and an argument; remove one")
    for name, item in solutions.model.declared.items():
        if item.default is REQUIRED and name not in solutions.given and not all(name in inputs for inputs in stated):
            raise InputError(f"{grid.name} has no column {name}, which must be {item.allowed}")

"""Turns the printed values of a grid, each with the facts about it, into the entries of a plain table."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from optima.errors import InputError
from optima.solving.optimisation import Optimisation
from optima.tables.cells import (
    Figure,
    Match,
    Numbers,
    Vocabulary,
    figure,
    has_percent,
    marks_of,
    numbers_with,
    plain_forms,
)
from optima.tables.grid import Grid
from optima.tables.layout.results.facts import Fact, Kind, RowError, messages, named, of_kind
from optima.tables.layout.results.inputs import Amounts, Scenarios, bare, printed_number
from optima.tables.layout.results.values import Value
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, PlainTable, Scenario, Shows
from optima.wording import counted, quoted


@lru_cache(1000)
def _shows(output: Match, changes: tuple[str, ...], in_percent: bool) -> tuple[Shows, float]:
    """What the values under a heading are, and their scale. ``changes`` has a "%" for each heading that says so."""
    says_percent, shows = in_percent or output.percent or any(changes), Shows.LEVEL
    if changes or output.change:
        shows = Shows.PERCENT_CHANGE if says_percent else Shows.CHANGE
    elif says_percent and output.column.unit not in ("share", "probability"):
        shows = Shows.PERCENT_CHANGE if output.column.unit else Shows.PERCENTAGE
    is_divided = output.percent and (in_percent or shows is Shows.PERCENT_CHANGE)
    return shows, 1 if is_divided else float(output.factor())


def _with_constants_in_base(entries: list[Entry]) -> Iterator[Entry]:
    """A column that never changes is part of the base case, from which changes are measured."""
    scenarios = dict.fromkeys(entry.scenario for entry in entries if not entry.fault)
    counts = Counter(item for scenario in scenarios for item in scenario.values)
    constant = dict(item for item, count in counts.items() if count == len(scenarios) > 1)
    for entry in entries:
        base, values, steps = entry.scenario.parts
        varied = tuple(item for item in values if item[0] not in constant)
        yield (
            replace(entry, scenario=Scenario(tuple((dict(base) | constant).items()), varied, steps))
            if constant
            else entry
        )


def _clash(entries: Sequence[Entry]) -> Iterator[str]:
    """If most values have the same inputs as another but differ from it, what sets them apart was not read."""
    rows: dict[object, dict[str, int]] = defaultdict(dict)
    for entry in (entry for entry in entries if entry.number and not entry.fault):
        rows[entry.scenario, entry.output, entry.shows, entry.position].setdefault(entry.number, entry.row)
    clashing = [list(group.values()) for group in rows.values() if len(group) > 1]
    if 2 * sum(map(len, clashing)) > len(entries):
        yield (
            f"rows {clashing[0][0]} and {clashing[0][1]} have the same inputs but other results. Only optima are "
            "audited: state what sets them apart, map it with --column, or give --keep HEADING if it changes nothing"
        )


def _notation(values: Sequence[Value]) -> Iterator[str]:
    """What the table's words were taken to mean."""
    facts = dict.fromkeys(fact for value in values for fact in value.facts)
    matches = dict.fromkeys(fact.match for fact in facts if fact.match and fact.kind is not Kind.CAPTION_OUTPUT)
    names = [f"{m.heading.replace('^*', '*')} is {m.name}" for m in matches if not m.heading.startswith(m.name)]
    units = [f"{m.name} is in {m.unit.removeprefix('in ')}" for m in matches if m.unit and not (m.change or m.percent)]
    yield from (", ".join(dict.fromkeys(part)) for part in (names, units) if part)
    typed = [(value.cell.text, found) for value in values if (found := figure(value.cell.text))]
    if marked := sum(not found.aside and found.text != text and found.text in text for text, found in typed):
        yield f"footnote marks were passed over on {counted(marked, 'value')}"
    yield from messages(facts, Kind.NOTE)


def _numbers(grid: Grid, values: Sequence[Value], options: Reading) -> tuple[Numbers, list[str]]:
    """Between tabs 1.200 is ambiguous. An audit can assume a point, since the results show if that is wrong."""
    cells = {value.cell for value in values} | {fact.cell for value in values for fact in value.facts}
    texts = [text for cell in cells if cell.is_value and isinstance(text := bare(cell.content), str)]
    strict, lenient = (numbers_with(marks_of([texts]), delimiter, options) for delimiter in (grid.delimiter, ""))
    if grid.delimiter == ";" or strict.takes_points == lenient.takes_points:
        return strict, []
    unclear = sorted(text for text in texts if len(set(plain_forms(text).values())) > 1)
    return lenient, [f"{text!r} is ambiguous: give the decimal mark with --decimal" for text in unclear[:1]]


class Entries:
    """Makes the plain table of a grid from the ``values`` of each of its tables. ``of`` is the output of a grid."""

    def __init__(
        self,
        grid: Grid,
        values: Sequence[Sequence[Value]],
        vocabulary: Vocabulary,
        base: BaseCase,
        options: Reading,
        of: Match | None,
    ) -> None:
        self._values, self._vocabulary, self._base, self._options, self._of = values, vocabulary, base, options, of
        every = [value for table in values for value in table]
        self._numbers, self._assumed = _numbers(grid, every, options)
        self._amounts = Amounts(base, self._numbers)
        self._table = PlainTable(grid.name, digits=self._amounts.digits, notes=[*grid.notes, *_notation(every)])
        self._seen: dict[object, Value] = {}

    def plain_table(self) -> PlainTable:
        for values in self._values:
            scenarios = Scenarios((value.facts for value in values), self._base, self._amounts)
            entries = list(
                _with_constants_in_base([one for value in values for one in self._entries(value, scenarios)])
            )
            more = (*self._assumed, *(() if self._options.keep else _clash(entries)))
            self._table.entries += [
                replace(one, assumptions=one.assumptions + more) if more else one for one in entries
            ]
        return self._table

    def _entries(self, value: Value, scenarios: Scenarios) -> Iterator[Entry]:
        scenario, faults = Scenario(), messages(value.facts, Kind.FAULT)
        try:
            scenario = scenarios.of(value.facts)
            value = self._after_repeat(value, scenario)
        except RowError as error:
            faults += (str(error),)
        output = self._named_output(value)
        # With no output named, words that were not understood may name one that the model lacks.
        assumed = [Kind.ASSUMPTION] if output else [Kind.ASSUMPTION, Kind.UNKNOWN_WORDS, Kind.UNKNOWN_NAME]
        entry = Entry(
            row=value.cell.row,
            column=value.cell.column + 1,
            line=value.line,
            position=value.position,
            part=value.part,
            scenario=scenario,
            is_in_group=any(fact.cell.row != value.cell.row for fact in of_kind(value.facts, Kind.PARAMETER)),
            fault=next(iter(faults), ""),
            doubt=next(iter(messages(value.facts, Kind.DOUBT)), ""),
            assumptions=messages(value.facts, *assumed),
        )
        return self._printed(entry, value, output or self._objective(value))

    def _named_output(self, value: Value) -> Match | None:
        """As its headings say, or else the user, or else a caption that speaks of only one."""
        headed, in_caption = (list(named(value.facts, kind).values()) for kind in (Kind.OUTPUT, Kind.CAPTION_OUTPUT))
        return headed[-1] if headed else self._of or (in_caption[0] if len(in_caption) == 1 else None)

    def _objective(self, value: Value) -> Match:
        model, in_caption = self._base.model, named(value.facts, Kind.CAPTION_OUTPUT)
        if in_caption or not issubclass(model, Optimisation):
            raise InputError(
                f"{value.cell.where}: say which output this is with --of {' or '.join(in_caption) or 'NAME'}"
            )
        self._table.assumed = model.objective_name()
        return Match(self._vocabulary.headings.columns[self._table.assumed], self._table.assumed)

    def _after_repeat(self, value: Value, scenario: Scenario) -> Value:
        """A result that comes again in brackets is its change. If steps start again, a group has lost its name."""
        cell, kind = (
            value.cell,
            tuple((fact.kind, fact.match) for fact in of_kind(value.facts, Kind.OUTPUT, Kind.CHANGE)),
        )
        first = cell if cell.is_gap else self._seen.setdefault((scenario, kind, value.part, value.position), value).cell
        if first.text != cell.text and cell.text[:1] + cell.text[-1:] == "()":
            return value._replace(
                cell=cell.holding(cell.text[1:-1]), facts=(*value.facts, Fact(Kind.CHANGE, cell.holding("")))
            )
        is_named = any(fact.cell.row == cell.row for fact in of_kind(value.facts, Kind.PARAMETER))
        if first.text != cell.text and scenario.steps and not is_named:
            cause = f"its step repeats that of row {first.row}; name its input, or restore a lost minus sign"
            raise RowError(Fact(Kind.STEP, cell._replace(column=0)), cause)
        return value

    def _printed(self, entry: Entry, value: Value, output: Match) -> Iterator[Entry]:
        """One entry, or two where a change is printed beside a level."""
        cell, typed = value.cell, figure(value.cell.text) or Figure("")
        content, where = bare(cell.content), f"row {cell.row}, column {output.name}"
        changes = tuple(fact.cell.text for fact in of_kind(value.facts, Kind.CHANGE))
        shows, scale = _shows(replace(output, unit=typed.unit) if typed.unit else output, changes, has_percent(content))
        parts = [(content, shows, scale)]
        if typed.aside and not has_percent(content) and ("%" in typed.aside or typed.aside[0] in "+-"):
            change = Shows.PERCENT_CHANGE if "%" in typed.aside or output.percent else Shows.CHANGE
            parts = [(typed.aside, change, scale), (content, Shows.LEVEL, 1 if output.percent else scale)]
        elif typed.aside or cell.is_gap:
            what = f"the number in brackets, {typed.aside}," if typed.aside else f"{quoted(cell.text)} is no value, and"
            self._table.notes.append(f"{where}: {what} was not judged" if cell.text else f"{where}: the cell is empty")
        for part, shows, scale in parts:
            number, cause = ("", "") if cell.is_gap else printed_number(part, self._numbers)
            is_fall = shows is not Shows.LEVEL and "↓" in cell.text and number[:1].isdigit()  # The arrow is its sign.
            yield replace(
                entry,
                output=output.name,
                shows=shows,
                scale=scale,
                number=f"-{number}" if is_fall else number,
                in_percent=has_percent(part),
                doubt=f"{where}: {cause}" if cause else entry.doubt,
            )

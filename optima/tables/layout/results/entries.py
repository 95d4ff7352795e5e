"""Turns the printed values of a grid, each with the facts about it, into the entries of a plain table."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from optima.errors import InputError
from optima.solving.optimisation import Optimisation
from optima.tables.cells import (
    Figure,
    GridCell,
    Match,
    Numbers,
    Vocabulary,
    damage,
    figure,
    has_percent,
    marks_of,
    numbers_with,
    plain_forms,
)
from optima.tables.grid import Content, Grid
from optima.tables.layout.results.facts import Fact, Kind, RowError, named, of_kind
from optima.tables.layout.results.inputs import Amounts, Scenarios, bare, printed_number
from optima.tables.layout.results.values import Value
from optima.tables.options import Reading
from optima.tables.plain import BaseCase, Entry, PlainTable, Scenario, Shows
from optima.wording import counted, quoted


@lru_cache(1000)
def _shows(output: Match, changes: tuple[Content, ...], in_percent: bool) -> tuple[Shows, float]:
    """What the values under a heading are, and their scale. ``changes`` has a "%" for each heading that says so."""
    says_percent = in_percent or output.percent or any(changes)
    shows = Shows.LEVEL
    if changes or output.change:
        shows = Shows.PERCENT_CHANGE if says_percent else Shows.CHANGE
    elif says_percent and output.column.unit not in ("share", "probability"):
        shows = Shows.PERCENT_CHANGE if output.column.unit else Shows.PERCENTAGE
    is_divided = output.percent and (in_percent or shows is Shows.PERCENT_CHANGE)
    return shows, 1 if is_divided else float(output.factor())


def _messages(facts: Sequence[Fact], *kinds: Kind) -> tuple[str, ...]:
    return tuple(dict.fromkeys(fact.message for fact in of_kind(facts, *kinds)))


class _Entries:
    """Makes the entries of one grid. ``of`` is the output that the user says it shows."""

    def __init__(self, table: PlainTable, numbers: Numbers, objective: Match | None, of: Match | None) -> None:
        self._table, self._numbers, self._objective, self._of = table, numbers, objective, of
        self._first: dict[object, GridCell] = {}

    def read(self, value: Value, scenarios: Scenarios) -> list[Entry]:
        """One entry, or two where a change is printed beside a level."""
        cell, facts = value.cell, value.facts
        entry = Entry(
            row=cell.row,
            column=cell.column + 1,
            line=value.line,
            position=value.position,
            part=value.part,
            is_in_group=any(fact.cell.row != cell.row for fact in of_kind(facts, Kind.PARAMETER)),
            fault=next(iter(_messages(facts, Kind.FAULT)), ""),
            doubt=next(iter(_messages(facts, Kind.DOUBT)), ""),
            assumptions=_messages(facts, Kind.ASSUMPTION),
        )
        try:
            entry = replace(entry, scenario=scenarios.of(facts))
            value = self._after_repeat(value, entry.scenario)
        except RowError as error:
            entry = replace(entry, fault=entry.fault or str(error))
        output = self._named_output(value) or self._assumed_output(value)
        if not self._named_output(value):  # Words that were not understood may name an output that the model lacks.
            entry = replace(entry, assumptions=_messages(facts, Kind.ASSUMPTION, Kind.UNKNOWN_WORDS, Kind.UNKNOWN_NAME))
        return list(self._printed(entry, value, output))

    def _named_output(self, value: Value) -> Match | None:
        in_caption = list(named(value.facts, Kind.CAPTION_OUTPUT).values())
        headed = [fact.match for fact in of_kind(value.facts, Kind.OUTPUT)]
        return [*(in_caption if len(in_caption) == 1 else [None]), *filter(None, [self._of]), *headed][-1]

    def _assumed_output(self, value: Value) -> Match:
        if (in_caption := named(value.facts, Kind.CAPTION_OUTPUT)) or not self._objective:
            raise InputError(
                f"{value.cell.where}: say which output this is with --of {' or '.join(in_caption) or 'NAME'}"
            )
        self._table.assumed = self._objective.name
        return self._objective

    def _after_repeat(self, value: Value, scenario: Scenario) -> Value:
        """A result that comes again in brackets is its change. If steps start again, a group has lost its name."""
        cell, facts = value.cell, value.facts
        kind = tuple((fact.kind, fact.match) for fact in of_kind(facts, Kind.OUTPUT, Kind.CHANGE))
        first = cell if cell.is_gap else self._first.setdefault((scenario, kind, value.part, value.position), cell)
        if first.text == cell.text:
            return value
        if cell.text[:1] + cell.text[-1:] == "()":
            return value._replace(
                cell=cell.holding(cell.text[1:-1]), facts=(*facts, Fact(Kind.CHANGE, cell.holding("")))
            )
        if scenario.steps and not any(fact.cell.row == cell.row for fact in of_kind(facts, Kind.PARAMETER)):
            cause = f"its step repeats that of row {first.row}; name its input, or restore a lost minus sign"
            raise RowError(Fact(Kind.STEP, cell._replace(column=0)), cause)
        return value

    def _printed(self, entry: Entry, value: Value, output: Match) -> Iterator[Entry]:
        cell, typed = value.cell, figure(value.cell.text) or Figure("")
        content, where = bare(cell.content), f"row {cell.row}, column {output.name}"
        changes = tuple(fact.cell.content for fact in of_kind(value.facts, Kind.CHANGE))
        try:
            shows, scale = _shows(replace(output, unit=typed.unit or output.unit), changes, has_percent(content))
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        entry = replace(entry, output=output.name, shows=shows, scale=scale, in_percent=has_percent(content))
        if cell.is_gap and not damage(cell.content):
            what = "the cell is empty" if cell.is_empty else f"{quoted(cell.text)} is no value"
            self._table.notes.append(f"{where}: {what}, so there is nothing to judge")
            yield entry
            return
        if typed.aside and not entry.in_percent and ("%" in typed.aside or typed.aside[0] in "+-"):
            change = Shows.PERCENT_CHANGE if "%" in typed.aside or output.percent else Shows.CHANGE
            yield self._with_number(replace(entry, shows=change, in_percent="%" in typed.aside), typed.aside, where)
            entry = replace(entry, shows=Shows.LEVEL, scale=1 if output.percent else scale)
        elif typed.aside:
            self._table.notes.append(f"{where}: the number in brackets, {typed.aside}, was left out")
        is_fall = entry.shows is not Shows.LEVEL and "↓" in cell.text and str(content)[0].isdigit()
        yield self._with_number(entry, f"-{content}" if is_fall else content, where)

    def _with_number(self, entry: Entry, content: Content, where: str) -> Entry:
        number, cause = printed_number(content, self._numbers)
        return replace(entry, number=number, doubt=f"{where}: {cause}" if cause else entry.doubt)


def _with_constants_in_base(entries: Sequence[Entry]) -> list[Entry]:
    """A column that never changes is part of the base case, from which changes are measured."""
    scenarios = dict.fromkeys(entry.scenario for entry in entries if not entry.fault)
    counts = Counter(item for scenario in scenarios for item in scenario.values)
    constant = {item: None for item, count in counts.items() if count == len(scenarios) > 1}

    def moved(old: Scenario) -> Scenario:
        base = dict(old.base) | dict(list(constant))
        return Scenario(tuple(base.items()), tuple(item for item in old.values if item not in constant), old.steps)

    return [replace(entry, scenario=moved(entry.scenario)) if constant else entry for entry in entries]


def _clash(entries: Sequence[Entry]) -> list[str]:
    """If most values have the same inputs as another but differ from it, something that sets them apart was not read."""
    groups: dict[object, dict[str, Entry]] = defaultdict(dict)
    for entry in (entry for entry in entries if entry.number and not entry.fault):
        groups[entry.scenario, entry.output, entry.shows, entry.position].setdefault(entry.number, entry)
    clashing = [list(group.values()) for group in groups.values() if len(group) > 1]
    if 2 * sum(map(len, clashing)) <= len(entries):
        return []
    return [
        f"rows {clashing[0][0].row} and {clashing[0][1].row} have the same inputs but other results. Only optima are "
        "audited: state what sets them apart, map it with --column, or give --keep HEADING if it changes nothing"
    ]


def _notation(values: Sequence[Value], of: Match | None) -> Iterator[str]:
    facts = list(dict.fromkeys(chain.from_iterable(dict.fromkeys(value.facts for value in values))))
    matches = list(dict.fromkeys(filter(None, [*(f.match for f in facts if f.kind is not Kind.CAPTION_OUTPUT), of])))
    if notation := [f"{m.heading.replace('^*', '*')} is {m.name}" for m in matches if not m.heading.startswith(m.name)]:
        yield ", ".join(dict.fromkeys(notation))
    if units := [
        f"{m.name} in {m.unit.removeprefix('in ')}" for m in matches if m.unit and not (m.change or m.percent)
    ]:
        yield "units: " + ", ".join(dict.fromkeys(units))
    typed = [(value.cell.text, found) for value in values if (found := figure(value.cell.text))]
    if marked := sum(not found.aside and found.text != text and found.text in text for text, found in typed):
        yield f"footnote marks were passed over on {counted(marked, 'value')}"
    yield from _messages(facts, Kind.NOTE)


def _numbers(grid: Grid, values: Sequence[Value], options: Reading) -> tuple[Numbers, list[str]]:
    """The reader of the grid's numbers. Between tabs 1.200 is ambiguous, and a point is assumed until it fails."""
    cells = {value.cell for value in values} | {fact.cell for value in values for fact in value.facts}
    contents = [bare(cell.content) for cell in cells if cell.is_value]
    marks = marks_of([contents])
    numbers = numbers_with(marks, ";" if grid.delimiter == ";" else "", options)
    if numbers_with(marks, grid.delimiter, options).takes_points == numbers.takes_points:
        return numbers, []
    unclear = sorted(text for text in contents if isinstance(text, str) and len(set(plain_forms(text).values())) > 1)
    return numbers, [f"{text!r} is ambiguous: give the decimal mark with --decimal" for text in unclear[:1]]


def plain_table(
    grid: Grid,
    tables: Sequence[Sequence[Value]],
    vocabulary: Vocabulary,
    base: BaseCase,
    options: Reading,
    of: Match | None,
) -> PlainTable:
    """``tables`` has the values of each table in the grid."""
    every = list(chain(*tables))
    numbers, assumed = _numbers(grid, every, options)
    amounts = Amounts(base, numbers)
    table = PlainTable(grid.name, digits=amounts.digits, notes=[*grid.notes, *_notation(every, of)])
    objective = vocabulary.headings.match(base.model.objective_name()) if issubclass(base.model, Optimisation) else None
    reader = _Entries(table, numbers, objective, of)
    for values in tables:
        scenarios = Scenarios((value.facts for value in values), base, amounts)
        entries = _with_constants_in_base([entry for value in values for entry in reader.read(value, scenarios)])
        more = [*assumed, *([] if options.keep else _clash(entries))]
        table.entries += [
            replace(entry, assumptions=(*entry.assumptions, *more)) if more else entry for entry in entries
        ]
    return table

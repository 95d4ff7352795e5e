"""Turns the printed values of a grid, each with the facts about it, into the entries of a plain table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from optima.errors import InputError
from optima.solving.optimisation import Optimisation
from optima.tables.cells import (
    Figure,
    GridCell,
    Match,
    Numbers,
    figure,
    has_percent,
    marks_of,
    numbers_with,
    plain_forms,
)
from optima.tables.grid import numbers_in
from optima.tables.layout.results.facts import Fact, Kind, RowError, Source, Value, messages, named, of_kind
from optima.tables.layout.results.inputs import Amounts, Scenarios, bare, printed_number
from optima.tables.plain import Entry, PlainTable, Scenario, Shows
from optima.wording import counted, quoted


@lru_cache(1000)
def _shows(output: Match, changes: tuple[str, ...], in_percent: bool) -> tuple[Shows, float]:
    """What the values under a heading are, and their scale. ``changes`` has a "%" for each heading that says so."""
    says_percent, shows = in_percent or output.percent or any(changes), Shows.LEVEL
    if changes or output.change:
        shows = Shows.PERCENT_CHANGE if says_percent else Shows.CHANGE
    elif says_percent and output.column.unit not in ("share", "probability"):
        shows = Shows.PERCENT_CHANGE if output.column.unit else Shows.PERCENTAGE
    return shows, 1 if output.percent and (in_percent or shows is Shows.PERCENT_CHANGE) else float(output.factor())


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


def _numbers(values: Sequence[Value], source: Source) -> tuple[Numbers, list[str]]:
    """Between tabs 1.200 is ambiguous. An audit can assume a point, since the results show if that is wrong."""
    cells = {value.cell for value in values} | {fact.cell for value in values for fact in value.facts}
    texts = [text for cell in cells if cell.is_value and isinstance(text := bare(cell.content), str)]
    strict, lenient = (numbers_with(marks_of([texts]), mark, source.options) for mark in (source.grid.delimiter, ""))
    if source.grid.delimiter == ";" or strict.takes_points == lenient.takes_points:
        return strict, []
    unclear = sorted(text for text in texts if len(set(plain_forms(text).values())) > 1)
    return lenient, [f"{text!r} is ambiguous: give the decimal mark with --decimal" for text in unclear[:1]]


def _after_repeat(value: Value, scenario: Scenario, seen: dict[object, GridCell]) -> Value:
    """A result that comes again in brackets is its change. If steps start again, a group has lost its name."""
    cell, shown = value.cell, tuple((fact.kind, fact.match) for fact in of_kind(value.facts, Kind.OUTPUT, Kind.CHANGE))
    first = cell if cell.is_gap else seen.setdefault((scenario, shown, value.entry.part, value.entry.position), cell)
    if first.text != cell.text and cell.text[:1] + cell.text[-1:] == "()":
        return replace(
            value, cell=cell.holding(cell.text[1:-1]), facts=(*value.facts, Fact(Kind.CHANGE, cell.holding("")))
        )
    if (
        first.text != cell.text
        and scenario.steps
        and all(f.cell.row != cell.row for f in of_kind(value.facts, Kind.PARAMETER))
    ):
        cause = f"its step repeats that of row {first.row}; name its input, or restore a lost minus sign"
        raise RowError(Fact(Kind.STEP, cell._replace(column=0)), cause)
    return value


def _named_output(value: Value, of: Match | None) -> Match | None:
    """As its headings say, or else the user, or else a caption that speaks of only one."""
    headed, in_caption = (list(named(value.facts, kind).values()) for kind in (Kind.OUTPUT, Kind.CAPTION_OUTPUT))
    return headed[-1] if headed else of or (in_caption[0] if len(in_caption) == 1 else None)


def _objective(value: Value, source: Source, table: PlainTable) -> Match:
    """What a value shows if nothing says so. The ``table`` notes that it was assumed."""
    model, in_caption = source.base.model, named(value.facts, Kind.CAPTION_OUTPUT)
    if in_caption or not issubclass(model, Optimisation):
        raise InputError(f"{value.cell.where}: say which output this is with --of {' or '.join(in_caption) or 'NAME'}")
    table.assumed = model.objective_name()
    return Match(source.vocabulary.headings.columns[table.assumed], table.assumed)


def _entry(value: Value, scenario: Scenario, *, has_output: bool) -> Entry:
    """All but what is printed. With no output named, words that were not understood may name one that the model lacks."""
    assumed = [Kind.ASSUMPTION] if has_output else [Kind.ASSUMPTION, Kind.UNKNOWN_WORDS, Kind.UNKNOWN_NAME]
    return replace(
        value.entry,
        scenario=scenario,
        is_in_group=any(fact.cell.row != value.cell.row for fact in of_kind(value.facts, Kind.PARAMETER)),
        fault=next(iter(messages(value.facts, Kind.FAULT)), ""),
        doubt=next(iter(messages(value.facts, Kind.DOUBT)), ""),
        assumptions=messages(value.facts, *assumed),
    )


def _printed(entry: Entry, value: Value, output: Match, numbers: Numbers, notes: list[str]) -> Iterator[Entry]:
    """The entry with its number, or two where a change is printed beside a level. What is not judged goes to ``notes``."""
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
        notes.append(f"{where}: {what} was not judged" if cell.text else f"{where}: the cell is empty")
    for part, shows, scale in parts:
        number, cause = ("", "") if cell.is_gap else printed_number(part, numbers)
        is_fall = shows is not Shows.LEVEL and "↓" in cell.text and number[:1].isdigit()  # The arrow is its sign.
        stacked = max(numbers_in(str(part)), 1) if cause else 1  # Each line of a stack is a value without a verdict.
        for _ in range(stacked):
            yield replace(
                entry,
                output=output.name,
                shows=shows,
                scale=scale,
                number=f"-{number}" if is_fall else number,
                in_percent=has_percent(part),
                fault=entry.fault or (f"{where}: {cause}" if stacked > 1 else ""),
                doubt=f"{where}: {cause}" if cause else entry.doubt,
            )


def _entries(
    values: Sequence[Value], amounts: Amounts, table: PlainTable, source: Source, of: Match | None
) -> Iterator[Entry]:
    """Those of one table of the grid. What had to be assumed or passed over is noted in the plain ``table``."""
    scenarios, seen = Scenarios([value.facts for value in values], amounts), dict[object, GridCell]()
    for value in values:
        scenario = Scenario()
        try:
            scenario = scenarios.of(value.facts)
            value = _after_repeat(value, scenario, seen)
        except RowError as error:
            value.facts += (Fact(Kind.FAULT, value.cell, None, str(error)),)
        output = _named_output(value, of)
        entry = _entry(value, scenario, has_output=bool(output))
        yield from _printed(entry, value, output or _objective(value, source, table), amounts.numbers, table.notes)


def plain_table(
    by_table: Sequence[Sequence[Value]], source: Source, of: Match | None, assumed: Sequence[str]
) -> PlainTable:
    """``of`` is the output that the user says a grid shows, and every entry rests on what is ``assumed``."""
    every = [value for values in by_table for value in values]
    numbers, ambiguous = _numbers(every, source)
    amounts = Amounts(source.base, numbers)
    table = PlainTable(source.grid.name, digits=amounts.digits, notes=[*source.grid.notes, *_notation(every)])
    for values in by_table:
        entries = list(_entries(values, amounts, table, source, of))
        more = (*assumed, *ambiguous, *(() if source.options.keep else _clash(entries)))
        table.entries += [replace(one, assumptions=one.assumptions + more) if more else one for one in entries]
    return table

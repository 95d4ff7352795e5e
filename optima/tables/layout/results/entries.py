"""Turns the printed values of a grid, each with the facts about it, into the entries of a plain table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from optima.errors import InputError
from optima.solving.optimisation import Optimisation
from optima.tables.cells import (
    Figure,
    GridCell,
    Label,
    Match,
    Numbers,
    bare,
    figure,
    has_percent,
    marks_of,
    numbers_with,
    plain_forms,
    printed_number,
)
from optima.tables.grid import Content, numbers_in
from optima.tables.layout.results.facts import (
    GIVING,
    Fact,
    Kind,
    RowError,
    Source,
    Value,
    assumption,
    facts_about,
    messages,
    named,
    of_kind,
)
from optima.tables.layout.results.inputs import Amounts, Scenarios
from optima.tables.plain import SAME_INPUTS, Entry, PlainTable, Shows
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
    rows: dict[object, dict[str, int]] = {}
    for entry in (entry for entry in entries if entry.number and not entry.fault):
        rows.setdefault((entry.scenario, entry.output, entry.shows, entry.position), {}).setdefault(
            entry.number, entry.row
        )
    clashing = [list(group.values()) for group in rows.values() if len(group) > 1]
    if 2 * sum(map(len, clashing)) > len(entries):
        yield (
            f"rows {clashing[0][0]} and {clashing[0][1]} {SAME_INPUTS}. State what sets "
            "them apart: map it with --column, give --at NAME if it is a decision that is held, "
            "or give --keep HEADING if it changes nothing"
        )


def _notation(values: Sequence[Value]) -> Iterator[str]:
    """What the table's words were taken to mean."""
    facts = facts_about(values)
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
    cells = {value.cell for value in values} | {fact.cell for fact in facts_about(values)}
    texts = [text for cell in cells if cell.is_value and isinstance(text := bare(cell.content), str)]
    strict, lenient = (numbers_with(marks_of([texts]), mark, source.options) for mark in (source.grid.delimiter, ""))
    if source.grid.delimiter == ";" or strict.takes_points == lenient.takes_points:
        return strict, []
    unclear = sorted(text for text in texts if len(set(plain_forms(text).values())) > 1)
    return lenient, [f"{text!r} is ambiguous: give the decimal mark with --decimal" for text in unclear[:1]]


def _settle_repeat(value: Value, seen: dict[object, GridCell]) -> None:
    """A result that comes again in brackets is its change. If steps start again, a group has lost its name."""
    cell, entry = value.cell, value.entry
    shown = tuple((fact.kind, fact.match) for fact in of_kind(value.facts, Kind.OUTPUT, Kind.CHANGE))
    first = cell if cell.is_gap else seen.setdefault((entry.scenario, shown, entry.part, entry.position), cell)
    if first.text != cell.text and cell.text.startswith("(") and cell.text.endswith(")"):
        value.cell = cell.holding(cell.text[1:-1])
        value.facts.append(Fact(Kind.CHANGE, cell.holding("")))
    elif first.text != cell.text and entry.scenario.steps and cell.row not in value.naming_rows:
        raise RowError(
            Fact(Kind.STEP, cell._replace(column=0)),
            f"its step repeats that of row {first.row}; name its input, or restore a lost minus sign",
        )


def _output(value: Value, of: Match | None, source: Source, table: PlainTable) -> Match:
    """As its headings say, or the user, or a caption that speaks of only one. Failing those, it is the objective."""
    headed, given = named(value.facts, Kind.OUTPUT), source.base.given | named(value.facts, *GIVING)
    in_caption = {name: match for name, match in named(value.facts, Kind.CAPTION_OUTPUT).items() if name not in given}
    if headed or of or len(in_caption) == 1:
        return [*headed.values()][-1] if headed else of or next(iter(in_caption.values()))
    if in_caption or not issubclass(source.base.model, Optimisation):
        raise InputError(f"{value.cell.where}: say which output this is with --of {' or '.join(in_caption) or 'NAME'}")
    # Words that were not understood may name an output that the model lacks.
    value.facts += map(assumption, messages(value.facts, Kind.UNKNOWN_WORDS, Kind.UNKNOWN_NAME))
    table.assumed = source.base.model.objective_name()
    return Match(source.vocabulary.headings.columns[table.assumed], table.assumed)


def _parts(value: Value, output: Match, notes: list[str]) -> list[tuple[Content, Shows, float]]:
    """A cell's number with what it shows and its scale, or two where a change is printed beside a level."""
    cell, content, typed = value.cell, bare(value.cell.content), figure(value.cell.text) or Figure("")
    changes = tuple(fact.cell.text for fact in of_kind(value.facts, Kind.CHANGE))
    shows, scale = _shows(replace(output, unit=typed.unit) if typed.unit else output, changes, has_percent(content))
    if typed.aside and not has_percent(content) and ("%" in typed.aside or typed.aside[0] in "+-"):
        change = Shows.PERCENT_CHANGE if "%" in typed.aside or output.percent else Shows.CHANGE
        return [(typed.aside, change, scale), (content, Shows.LEVEL, 1 if output.percent else scale)]
    if typed.aside or cell.is_gap:
        what = f"the number in brackets, {typed.aside}," if typed.aside else f"{quoted(cell.text)} is no value, and"
        notes.append(
            f"row {cell.row}, column {output.name}: " + (f"{what} was not judged" if cell.text else "the cell is empty")
        )
    return [(content, shows, scale)]


def _printed(value: Value, output: Match, numbers: Numbers, notes: list[str]) -> Iterator[Entry]:
    """An entry for each number in a cell. If it is an illegible stack of lines, none of them gets a verdict."""
    for part, shows, scale in _parts(value, output, notes):
        number, cause = ("", "") if value.cell.is_gap else printed_number(part, numbers)
        is_fall = shows is not Shows.LEVEL and "↓" in value.cell.text and number[:1].isdigit()  # The arrow is its sign.
        illegible = cause and f"row {value.cell.row}, column {output.name}: {cause}"
        lines = max(numbers_in(str(part)), 1) if cause else 1
        yield from (
            replace(
                value.entry,
                output=output.name,
                is_starred=value.entry.is_starred or Label(output.heading).is_starred,
                shows=shows,
                scale=scale,
                number=f"-{number}" if is_fall else number,
                in_percent=has_percent(part),
                is_in_group=bool(value.naming_rows - {value.cell.row}),
                fault=next(iter(messages(value.facts, Kind.FAULT)), illegible if lines > 1 else ""),
                doubt=illegible or next(iter(messages(value.facts, Kind.DOUBT)), ""),
                assumptions=messages(value.facts, Kind.ASSUMPTION),
            )
            for _ in range(lines)
        )


def _give_scenarios(values: Sequence[Value], amounts: Amounts) -> None:
    """Give each value of one table its scenario, or else a fault."""
    scenarios, seen = Scenarios([value.facts for value in values], amounts), dict[object, GridCell]()
    for value in values:
        try:
            value.entry = replace(value.entry, scenario=scenarios.of(value.facts))
            _settle_repeat(value, seen)
        except RowError as error:
            value.facts.append(Fact(Kind.FAULT, value.cell, None, str(error)))


def fill(
    table: PlainTable, by_table: Sequence[Sequence[Value]], source: Source, of: Match | None, assumed: Sequence[str]
) -> None:
    """``of`` is the output that the user says a grid shows, and every entry rests on what is ``assumed``."""
    every = [value for values in by_table for value in values]
    numbers, ambiguous = _numbers(every, source)
    amounts = Amounts(source.base, numbers)
    table.digits, table.notes = amounts.digits, [*source.grid.notes, *_notation(every)]
    for values in by_table:
        _give_scenarios(values, amounts)
        entries = [one for v in values for one in _printed(v, _output(v, of, source, table), numbers, table.notes)]
        more = (*assumed, *ambiguous, *(() if source.options.keep else _clash(entries)))
        table.entries += [replace(one, assumptions=one.assumptions + more) if more else one for one in entries]

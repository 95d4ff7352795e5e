"""Says in a few lines how a table was read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from optima.auditing.clues import AMOUNTS, Account
from optima.auditing.entries import Entry
from optima.auditing.scenarios import Measure, Scenario
from optima.tables.cells.figures import figure
from optima.tables.grid import Content, Grid, filled
from optima.wording import counted, listed, quoted

_BY = dict(zip(AMOUNTS, ("value", "percentage step", "steps given as shares"), strict=True))


def _shape(entries: Sequence[Entry]) -> str:
    rows: dict[int, set[Scenario]] = defaultdict(set)
    for entry in entries:
        rows[entry.found.row].add(entry.scenario)
    # Settings that differ within a row stand over its columns.
    bases = [[set(scenario.base) for scenario in row] for row in rows.values()]
    across = [set.union(*row) - set.intersection(*row) for row in bases]
    spanning = sorted({name for items in across for name, _ in items})
    names = [[name for name, _ in (*entry.scenario.values, *entry.scenario.steps)] for entry in entries]
    varied = ", ".join(dict.fromkeys(chain(*names, spanning)))
    if not varied:
        return "the base case"
    if not spanning and max(map(len, names)) == 1:
        kinds = {clue.says for entry in entries for clue in entry.found.clues}
        return f"one input at a time ({varied}), by {' and '.join(by for kind, by in _BY.items() if kind in kinds)}"
    return f"a grid over {varied}" if any(len(row) > 1 for row in rows.values()) else f"scenarios of {varied}"


def how_it_was_read(account: Account, entries: Sequence[Entry], shared: Sequence[tuple[str, Any]]) -> Iterator[str]:
    outputs: dict[Measure, dict[str, None]] = defaultdict(dict)
    for entry in entries:
        outputs[entry.measure][entry.output.name] = None
    shown = [f"{', '.join(names)} as {measure.value}" for measure, names in outputs.items()]
    turned = ", with a scenario in each column" if account.is_transposed else ""
    yield "; ".join([f"read {account.grid.name} as {_shape(entries)}{turned}", *shown])
    matches = [clue.match for entry in entries for clue in entry.found.clues if clue.match]
    matches += [entry.output for entry in entries]
    notation = [f"{m.heading.replace('^*', '*')} is {m.name}" for m in matches if not m.heading.startswith(m.name)]
    if notation:
        yield ", ".join(dict.fromkeys(notation))
    units = [(m.name, m.unit.removeprefix("in ")) for m in matches if m.unit and not m.change and not m.percent]
    if units:
        yield "units: " + ", ".join(map(" in ".join, dict.fromkeys(units)))
    if shared:
        yield f"the table sets {Scenario(tuple(shared)).described()}"
    for output, decimals in dict.fromkeys((e.output.name, e.decimals) for e in entries if e.decimals is not None):
        yield f"the changes in {output} follow from levels rounded to {counted(decimals, 'decimal')}"
    if account.assumed:
        yield f"the table names no output, so it was taken to show the objective, {account.assumed}; --of changes that"
    typed = [(text, found) for text in (entry.found.spot.text for entry in entries) if (found := figure(text))]
    if marked := sum(not found.aside and found.text != text and found.text in text for text, found in typed):
        yield f"footnote marks were passed over on {counted(marked, 'value')}"


def left_out(grid: Grid, used: set[tuple[int, int]]) -> list[str]:
    """Names every cell that was not used: by its row, by its column, or by itself."""
    rows: list[str] = []
    columns: dict[int, list[tuple[int, Content]]] = defaultdict(list)
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        unused = [place for place in filled(row) if (number, place) not in used]
        if len(unused) == len(filled(row)):
            rows.append(f"row {number} ({quoted(row[unused[0]])})")
        else:
            for place in (place for place in unused if not grid.is_copy(number, place)):
                columns[place].append((number, row[place]))
    parts = [
        f"column {place + 1} in {listed([number for number, _ in cells], 'row')} ({quoted(cells[0][1])})"
        for place, cells in sorted(columns.items())
    ]
    return [f"left out: {part}" for part in (*rows, *parts)]

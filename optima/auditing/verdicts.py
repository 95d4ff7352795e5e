"""Judges a user's own table against a model, by the book's rule."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from optima.auditing.clues import Account, Doubt
from optima.auditing.diagnosis import CEILED, FLOORED, ROUNDED_UP, TRUNCATED, Diagnoser, Diagnosis, Rounding, described
from optima.auditing.entries import Entry, missed, read_entries
from optima.auditing.readings import settled
from optima.auditing.report import Audit, Place
from optima.auditing.scenarios import Solutions
from optima.auditing.summary import how_it_was_read, left_out
from optima.checking.printed import matches
from optima.checking.report import Cell, Verdict
from optima.checking.tables import Printed
from optima.checking.verdicts import Departure, Recomputed, judge
from optima.errors import InputError, unknown
from optima.model import Model
from optima.models import command_name, find_model
from optima.results import plain
from optima.tables.cells.headings import Headings, columns_of
from optima.tables.cells.labels import Vocabulary
from optima.tables.formats import open_grid
from optima.tables.formats.sources import File
from optima.tables.grid import Grid
from optima.tables.layout.folding import UNCLEAR, folded
from optima.tables.options import Reading, within

MOST_CELLS = 1_000_000  # An audit holds its table in memory, with a verdict for each value.


def _grid(table: File | pd.DataFrame, words: Vocabulary, reading: Reading) -> Grid:
    if isinstance(table, pd.DataFrame):
        frame = table.reset_index() if any(table.index.names) else table
        levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
        lines = [*map(list, levels), *map(list, frame.itertuples(index=False))]
        rows = [["" if plain(cell) is None else str(plain(cell)) for cell in line] for line in lines]
        kept = [number for number, row in enumerate(rows) if "".join(row).strip()]
        return Grid("table", [rows[number] for number in kept], kept)
    with open_grid(table, reading, words.score) as grid:
        counted = cells = 0
        while counted < len(grid.rows):
            cells, counted = cells + sum(map(len, grid.rows[counted:])), len(grid.rows)
            within(cells, MOST_CELLS, "cells to audit", grid.name)
            grid.read_on(counted + 1)
    within(len(grid.rows) * max(map(len, grid.rows)), 5 * MOST_CELLS, "cells to audit, with the empty ones", grid.name)
    return grid


def _solved(entries: Sequence[Entry], account: Account, solutions: Solutions) -> list[Entry]:
    """The entries that can be judged fairly. Each of the others is a fault, and gets no verdict."""
    kept = []
    for entry in entries:
        spot = entry.found.spot
        where = f"column {spot.column + 1}" if account.is_transposed else f"row {spot.number}"
        if not math.isfinite(entry.value(solutions)):
            base = solutions.failure(entry.needs[-1])
            nothing = f"the model gives no number to compare with {entry.output.heading!r}"
            cause = solutions.failure(entry.scenario) or (base and f"in the base case, {base}") or nothing
            account.withhold(spot, f"{where}: {cause}")
        elif entry.found.doubt and missed([entry], solutions):
            account.withhold(spot, f"{where}: {entry.found.doubt}")
        else:
            kept.append(entry)
    return kept


def _refuse_doubts(entries: Sequence[Entry], account: Account, solutions: Solutions) -> None:
    """What was not understood is harmless if the table is right without it. If not, the author cannot be blamed."""
    legible = [entry for entry in entries if entry.is_legible]
    wrong, name, assumed = len(missed(legible, solutions)), account.grid.name, account.assumed
    for doubt in account.doubts:
        if wrong > doubt.tolerated * len(legible):
            raise InputError(f"{name}, {doubt.message}")
    for output in solutions.model.outputs if assumed and 2 * wrong > len(legible) else ():
        agree = sum(matches(entry.number, solutions.level(entry.scenario, output.name)) for entry in legible)
        if 2 * agree > len(legible):
            raise InputError(f"{name} names no output, and shows {output.name}, not {assumed}; give --of {output.name}")


def _printed(entries: Sequence[Entry], model: str, source: str) -> list[Printed]:
    columns = [entry.output.name + ("_change" if entry.is_change else "") for entry in entries]
    counts = Counter((entry.found.row, column) for entry, column in zip(entries, columns, strict=True))
    cells = []
    for entry, column in zip(entries, columns, strict=True):
        row, place = entry.found.row, entry.found.series[1] + 1
        id = f"r{row}-{column}" if counts[row, column] == 1 else f"r{row}-c{place}-{column}"
        cells.append(Printed(id, model, source, row, column, entry.printed, {}))
    return cells


def _judged(
    entries: Sequence[Entry], printed: Sequence[Printed], solutions: Solutions, diagnose: bool
) -> tuple[tuple[Cell, ...], list[Diagnosis], Rounding | None]:
    items = []
    for entry, cell in zip(entries, printed, strict=True):
        exact = (entry if entry.decimals is None else replace(entry, decimals=None)).value(solutions)
        items.append(Recomputed(cell, exact, exact, rounded=None if entry.decimals is None else entry.value(solutions)))
    own_rules = {item.cell.table: "changes are taken from rounded levels" for item in items if item.rounded is not None}
    legible = [at for at, entry in enumerate(entries) if entry.is_legible]
    if not (diagnose and legible):
        return judge(items, own_rules), [], None
    diagnoser = Diagnoser([entries[at] for at in legible], solutions)
    suspects, rounding = diagnoser.diagnose()
    found = [described(suspect, printed[legible[suspect.used]].id) for suspect in suspects]
    rules = {printed[0].table: rounding.rule} if rounding else own_rules
    changed = diagnoser.predict(
        {suspects[0].input: suspects[0].value} if found else {}, range(len(legible)), final=True
    )
    accounted = list(items)
    for at, value in zip(legible, changed, strict=True):
        cell = printed[at]
        if rounding:
            accounted[at] = replace(items[at], rounded=rounding.of(entries[at].value(solutions), cell.text))
        if found:
            shown = rounding.of(value, cell.text) if rounding else value
            departure = Departure(found[0].change, shown, used=cell.id == found[0].solved_from)
            accounted[at] = replace(accounted[at], departures=[departure])
    cells = judge(accounted, rules)
    if found and not any(cell.verdict is Verdict.EXPLAINED for cell in cells):
        return judge(items, own_rules), [], None  # By the book's rule, chance is a fair account of what it predicts.
    return cells, found, rounding


def audit(
    model: type[Model] | str,
    table: File | pd.DataFrame,
    *,
    diagnose: bool = False,
    reading: Reading | None = None,
    of: str | None = None,
    **given: Any,
) -> Audit:
    """Judge a table, as a paper prints it, against a model given as a class or by its command-line name.

    In a DataFrame, pass printed values as text, since trailing zeros count. ``of`` names the output that a
    two-way grid shows. ``given`` holds the inputs of the base case, and options of ``solve()``.
    """
    model, reading = find_model(model) if isinstance(model, str) else model, reading or Reading()
    words, solutions = Vocabulary(Headings(columns_of(model, outputs=True), reading)), Solutions(model, given)
    shown = words.label(of).output if of else None
    if of and not shown:
        raise unknown("output", of, [output.name for output in model.outputs])
    grid = _grid(table, words, reading)
    rebuilt = folded(grid, words)
    grid = rebuilt or grid
    read, account = read_entries(grid, words, solutions, reading, shown)
    if rebuilt:
        account.doubts.append(Doubt(f"the text {UNCLEAR}", tolerated=0.2))
    read = settled(read, account, solutions)
    entries = _solved(read, account, solutions)
    _refuse_doubts(entries, account, solutions)
    printed = _printed(entries, command_name(model.__name__), grid.name)
    cells, found, rounding = _judged(entries, printed, solutions, diagnose)
    scenarios = list(dict.fromkeys(entry.scenario for entry in read))
    shared = [item for item in scenarios[0].base if all(item in scenario.base for scenario in scenarios)]
    stated = [solutions.given | dict(scenario.base) | dict(scenario.values) for scenario in scenarios]
    defaulted = [name for name in model.declared if not all(name in inputs for inputs in stated)]
    places = [
        Place(
            cell.id,
            entry.found.spot.number,
            entry.found.spot.column + 1,
            entry.scenario.described(shared),
            solutions.proved(*entry.needs),
            tuple(dict.fromkeys(filter(None, map(solutions.warning, entry.needs)))),
        )
        for entry, cell in zip(entries, cells, strict=True)
    ]
    optima = {scenario for entry in entries for scenario in entry.needs}
    notes = [*grid.notes, *how_it_was_read(account, read, shared), *left_out(grid, account.used)]
    return Audit(
        model=command_name(model.__name__),
        source=grid.name,
        cells=cells,
        suspects=tuple(found),
        diagnosed=diagnose,
        tied=len(found) > 1 and found[0].leaves == found[1].leaves,
        truncated=rounding in (TRUNCATED, FLOORED),
        defaulted=tuple(defaulted),
        faults=tuple(dict.fromkeys(account.faults)),
        notes=tuple(dict.fromkeys([*notes, *account.notes])),
        rounded_up=rounding in (ROUNDED_UP, CEILED),
        rounding=rounding.rule if rounding else "",
        unjudged=account.unjudged.total(),
        example={name: plain(model.declared[name].default) for name in defaulted},
        places=tuple(places),
        account=account,
        proved=solutions.proved(*optima) and bool(optima),
        scenarios=len(optima),
        unproved=sum(solutions.proved(scenario) is False for scenario in optima),
    )

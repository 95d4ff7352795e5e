"""The road from a file, or a DataFrame, to a plain table."""

import math
from contextlib import suppress
from pathlib import Path

import pandas as pd

from optima.errors import InputError, unknown
from optima.inputs import REQUIRED
from optima.results import plain, readable
from optima.tables.cells import Headings, Vocabulary, columns_of
from optima.tables.formats import open_grid
from optima.tables.formats.sources import File
from optima.tables.grid import Grid, filled
from optima.tables.layout.account import picture
from optima.tables.layout.results import read_layout
from optima.tables.options import MOST_AUDITED_CELLS, Reading, within
from optima.tables.plain import BaseCase, PlainTable, Shows
from optima.tables.saved import is_saved_reading, read_saved, save_reading


def _grid(source: File | pd.DataFrame, vocabulary: Vocabulary, options: Reading) -> Grid:
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index() if any(source.index.names) else source
        levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
        lines = [*map(list, levels), *map(list, frame.itertuples(index=False))]
        rows = [["" if plain(cell) is None else str(plain(cell)) for cell in line] for line in lines]
        kept = [number for number, row in enumerate(rows) if "".join(row).strip()]
        return Grid("table", [rows[number] for number in kept], kept)
    with open_grid(source, options, vocabulary.score, most_cells=MOST_AUDITED_CELLS) as grid:
        grid.read_on(math.inf)
    size = len(grid.rows) * max(map(len, grid.rows))
    within(size, 5 * MOST_AUDITED_CELLS, "cells to audit, with the empty ones", grid.name)
    return grid


def _is_same(base: BaseCase, name: str, value: object) -> bool:
    with suppress(InputError):
        return readable(base.validated(name, value), 10) == readable(base.given[name], 10)
    return False


def _check_inputs(table: PlainTable, base: BaseCase) -> None:
    """Refuse an argument that the file overrules everywhere, and an input that nothing gives."""
    entries = [entry for entry in table.entries if entry.number and not entry.fault]
    scenarios = {entry.scenario for entry in entries}
    scenarios |= {entry.scenario.unvaried for entry in entries if entry.shows is not Shows.LEVEL}
    stated = [scenario.stated for scenario in scenarios]
    values = {item for scenario in scenarios for part in (scenario.base, scenario.values) for item in part}
    for name in (*base.given, *base.model.declared):
        is_stated = all(name in inputs for inputs in stated)
        if name not in base.given and not is_stated and base.model.declared[name].default is REQUIRED:
            raise InputError(f"{table.name} has no column {name}, which must be {base.model.declared[name].allowed}")
        if name in base.given and is_stated and not any(_is_same(base, name, v) for n, v in values if n == name):
            if not any(entry.is_in_group for entry in entries):  # There it is the base case of a group by value.
                raise InputError(f"{name} is both a column or a setting of {table.name} and an argument; remove one")


def _plain_table(grid: Grid, vocabulary: Vocabulary, base: BaseCase, options: Reading, of: str | None) -> PlainTable:
    shown = vocabulary.label(of).output if of else None
    if of and not shown:
        raise unknown("output", of, [output.name for output in base.model.outputs])
    if not is_saved_reading(grid):
        return read_layout(grid, vocabulary, base, options, shown)
    table = read_saved(grid, vocabulary.headings, base, options)
    table.picture = picture(
        grid, {(n, at) for n, row in zip(grid.numbers, grid.rows, strict=True) for at in filled(row)}
    )
    return table


def read_table(
    source: File | pd.DataFrame, base: BaseCase, options: Reading, of: str | None, save_as: File | None
) -> PlainTable:
    """A table with at least one value to judge. ``of`` names the output that a two-way grid shows."""
    vocabulary = Vocabulary(Headings(columns_of(base.model, outputs=True), options))
    table = _plain_table(_grid(source, vocabulary, options), vocabulary, base, options, of)
    if save_as:
        if (
            not isinstance(source, pd.DataFrame)
            and Path(source).exists()
            and Path(save_as).exists()
            and Path(source).samefile(save_as)
        ):
            raise InputError(f"the output {save_as} is an input file; choose another name")
        save_reading(table, base, Path(save_as))
    if not any(entry.number and not entry.fault for entry in table.entries):
        faults = [entry.fault for entry in table.entries if entry.fault]
        raise table.refused(table.refusal or next(iter(faults), "it has no printed values to judge"))
    _check_inputs(table, base)
    return table

"""The road from a file, or a DataFrame, to a plain table."""

import pandas as pd

from optima.errors import InputError, unknown
from optima.inputs import REQUIRED
from optima.results import plain, readable
from optima.tables.cells import Headings, Vocabulary, columns_of
from optima.tables.formats import open_grid, sources
from optima.tables.grid import Grid, filled
from optima.tables.layout.results import read_layout
from optima.tables.options import MOST_AUDITED_CELLS, Reading, within
from optima.tables.plain import BaseCase, PlainTable, Shows
from optima.tables.saved import read_saved, save_reading


def _frame_grid(frame: pd.DataFrame) -> Grid:
    """Its rows are numbered from 0, where the header starts. An index counts if it has a name."""
    frame = frame.reset_index() if any(frame.index.names) else frame
    lines = [*frame.columns.to_frame().T.itertuples(index=False), *frame.itertuples(index=False)]
    rows = [["" if cell is None else str(cell) for cell in map(plain, line)] for line in lines]
    return Grid("table", list(filter(filled, rows)), [number for number, row in enumerate(rows) if filled(row)])


def _file_grid(file: sources.File, vocabulary: Vocabulary, options: Reading) -> Grid:
    with open_grid(file, options, vocabulary.score, most_cells=MOST_AUDITED_CELLS) as grid:
        grid.read_on(float("inf"))
    within(
        len(grid.rows) * max(map(len, grid.rows)),
        5 * MOST_AUDITED_CELLS,
        "cells to audit, with the empty ones",
        grid.name,
    )
    return grid


def _check_inputs(table: PlainTable, base: BaseCase) -> None:
    """Refuse an input that nothing gives, and an argument that the file overrules everywhere."""
    entries = [entry for entry in table.entries if entry.number and not entry.fault]
    scenarios = {entry.scenario for entry in entries}
    scenarios |= {entry.scenario.unvaried for entry in entries if entry.shows is not Shows.LEVEL}
    for name, item in base.model.declared.items():
        if item.default is REQUIRED and name not in base.given and not all(name in one.stated for one in scenarios):
            raise table.refused(f"it has no column {name}, which must be {item.allowed}")
    # An argument may also be the base case of a group by value.
    scenarios |= {entry.scenario.unvaried for entry in entries if entry.is_in_group}
    for name, value in base.given.items():
        stated = [inputs for one in scenarios for inputs in (one.stated, one.stated | dict(one.base))]
        if all(readable(inputs.get(name, value), 10) != readable(value, 10) for inputs in stated):
            raise InputError(f"{name} is both a column or a setting of {table.name} and an argument; remove one")


def read_table(
    source: sources.File | pd.DataFrame, base: BaseCase, options: Reading, of: str | None, save_as: sources.File | None
) -> PlainTable:
    """A table with at least one value to judge. ``of`` names the output that a two-way grid shows."""
    vocabulary = Vocabulary(
        Headings(columns_of(base.model, outputs=True), options), base.decisions.keys() & base.holdable
    )
    shown = vocabulary.label(of).output if of else None
    if of and not shown:
        raise unknown("output", of, [output.name for output in base.model.outputs])
    grid = _frame_grid(source) if isinstance(source, pd.DataFrame) else _file_grid(source, vocabulary, options)
    table = read_saved(grid, vocabulary, base, options) or read_layout(grid, vocabulary, base, options, shown)
    if save_as:
        save_reading(table, base, save_as, None if isinstance(source, pd.DataFrame) else source)
    if not any(entry.number and not entry.fault for entry in table.entries):
        raise table.refused(
            table.refusal or next((e.fault for e in table.entries if e.fault), "it has no printed values to judge")
        )
    _check_inputs(table, base)
    return table

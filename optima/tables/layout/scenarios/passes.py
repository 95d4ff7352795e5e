"""Reads a file of scenarios in two passes, so that it is refused, if at all, before any of it is solved.

The first pass sorts the rows, finds the decimal mark and sets the cells aside on disk. The second turns them
into values. Each holds one block in memory, however long the file.
"""

import pickle
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

import numpy as np

from optima.errors import InputError
from optima.inputs import REQUIRED, Floats, Input, Number, as_float
from optima.tables.cells import (
    CURRENCY_SIGNS,
    Headings,
    Match,
    Unit,
    Vocabulary,
    as_input,
    converted,
    has_percent,
    joined,
    marks_of,
    numbers_with,
    plain_floats,
)
from optima.tables.formats import delimited, open_grid, sources
from optima.tables.grid import Content, Rows, cell_at, is_empty
from optima.tables.layout.scenarios.fields import Field, Layout
from optima.tables.layout.scenarios.rows import by_column, scenario_rows, shifted, summary_labels
from optima.tables.options import Reading
from optima.wording import counted

_NO_ROWS = np.array([0, 0, np.inf, -np.inf])  # A tally has the count, sum, least and most of each column.


class Scenarios(NamedTuple):
    """A block of scenarios by column. Faults and the inputs ``filled`` from the example are by place."""

    numbers: Sequence[int]
    values: dict[str, Any]
    extra: dict[str, Sequence[str]]
    faults: dict[int, str]
    filled: dict[int, list[str]]


class ScenarioFile:
    """A file that has had its first pass. Its cells wait for the second in a spool, which is closed with ``stack``.

    ``items`` say how the cells of each wanted name are read. It has ``count`` scenarios, and ``extra`` columns that
    pass through. ``notes`` say how it was read, and ``later_notes`` what the second pass adds.
    """

    def __init__(
        self,
        file: sources.File,
        headings: Headings,
        items: Mapping[str, Input[Any]],
        options: Reading,
        progress: Callable[[int], object],
        stack: ExitStack,
    ) -> None:
        self._items, self._options = items, options
        self._spool = stack.enter_context(SpooledTemporaryFile(max_size=4_000_000))  # noqa: SIM115
        with open_grid(file, options, headings.score, pasted=False) as grid:
            self.name, self.layout = grid.name, Layout(grid, Vocabulary(headings), items)
            self._first_pass(progress)
        self.notes = [*self.layout.body.notes, *self._account(), *self.layout.omissions.take()]

    def _first_pass(self, progress: Callable[[int], object]) -> None:
        layout, header, delimiter = self.layout, self.layout.header, self.layout.body.delimiter
        marks = marks_of([field.cell.content] for field in layout.fields if field.place is None)
        in_use = {place for place, heading in enumerate(header) if heading.strip()}
        self.count = 0
        for numbers, rows in scenario_rows(layout):
            columns = by_column(rows, len(header))
            marks |= marks_of(columns[place] for place in layout.columns)
            in_use |= {at for at in range(len(columns)) if at not in in_use and joined(columns[at]).strip()}
            # Text holds no NUL, and one long string is set aside far sooner than many short ones.
            packed = [joined(column, "\0") for column in columns] if delimiter else columns
            pickle.dump((numbers, packed, shifted(layout, (numbers, rows))), self._spool)
            self.count += len(numbers)
            progress(len(numbers))
        if not self.count:
            raise InputError("; ".join([f"{self.name} has no rows below its header", *layout.omissions.take()]))
        self._numbers = numbers_with(marks, layout.body.shown_delimiter, self._options)
        # In CSV, cells beyond the header are a fault of their row, and not a column.
        self.extra = _passed_through(layout, {at for at in in_use if at < len(header) or not delimiter})

    def _account(self) -> Iterator[str]:
        layout, delimiter = self.layout, self.layout.body.shown_delimiter
        how = [
            f"{counted(self.count, 'column')} of values"
            if layout.is_turned
            else f"{counted(self.count, 'row')} under the header in row {layout.header_row}",
            "" if delimiter in ("", ",") else f"{delimited.DELIMITERS.get(delimiter, repr(delimiter))} between cells",
            "decimal commas" if self._numbers.mark == "," else "",
        ]
        yield f"read {self.name}: {', '.join(filter(None, how))}"
        yield f"used: {', '.join(map(_meaning, layout.fields))}"
        if passed := [heading for heading in self.extra if heading.strip() not in [m.heading for m in layout.used]]:
            yield f"passed through: {', '.join(passed)}"

    def second_pass(self) -> Iterator[Scenarios]:
        self._all = self._group = _NO_ROWS  # Tallies, by which summaries are known.
        filled, end = Counter[str](), self._spool.tell()
        self._spool.seek(0)
        while self._spool.tell() < end:
            numbers, packed, faults = pickle.load(self._spool)  # It holds only what the first pass wrote.
            columns = [column.split("\0") if isinstance(column, str) else column for column in packed]
            block = self._read(numbers, columns, faults)
            if found := set(self._summaries(block, columns)):
                kept = [at for at in range(len(numbers)) if at not in found]
                block = self._read([numbers[at] for at in kept], [[one[at] for at in kept] for one in columns], faults)
            filled.update(name for names in block.filled.values() for name in names)
            if block.numbers:
                yield block
        self.later_notes = self.layout.omissions.take() + [
            f"{name} was left at the example in {counted(cells, 'empty cell')}" for name, cells in filled.items()
        ]

    def _summaries(self, block: Scenarios, columns: Rows) -> Iterator[int]:
        """The places of rows such as "Average" that sum up all the rows above, or the group since the last summary."""
        numeric = [block.values[name] for name in self.layout.numeric.values()]
        floats = [column if column.dtype == float else list(map(as_float, column)) for column in numeric]
        rows, start = np.reshape(floats, (-1, len(block.numbers))).T, 0
        for at, label in [*sorted(summary_labels(self.layout, columns).items()), (len(rows), None)]:
            self._all, self._group = (_tallied(tally, rows[start:at]) for tally in (self._all, self._group))
            start = at
            if label is not None and any(_sums_up(label.lower(), rows[at], one) for one in (self._all, self._group)):
                self.layout.omissions.add(
                    "summaries of the rows above", block.numbers[at], [label or "an unlabelled total"]
                )
                start, self._group = at + 1, _NO_ROWS
                yield at

    def _read(self, numbers: Sequence[int], columns: Rows, faults: Mapping[int, str]) -> Scenarios:
        """``faults`` are those that the first pass found, by the rows' numbers."""
        block = Scenarios(
            numbers,
            values={},
            extra={
                heading: list(map(str, columns[place])) if place < len(columns) else [""] * len(numbers)
                for heading, place in self.extra.items()
            },
            faults={place: faults[number] for place, number in enumerate(numbers) if number in faults},
            filled=defaultdict(list),
        )
        headed = set(CURRENCY_SIGNS).intersection("".join(match.unit for match in self.layout.used))
        currencies = defaultdict[int, set[str]](headed.copy)  # Of each row.
        for field in self.layout.fields:
            cells = [field.cell.content] * len(numbers) if field.place is None else columns[field.place]
            block.values[field.match.name] = self._values(block, field, cells, currencies)
        return block

    def _values(
        self, block: Scenarios, field: Field, cells: Sequence[Content], currencies: Mapping[int, set[str]]
    ) -> Any:
        """One column as an array, with NaN and a fault for each cell that cannot be read."""
        match, item = field.match, self._items[field.match.name]
        if isinstance(item, Number) and (floats := plain_floats(cells, self._numbers)) is not None:
            return converted(floats, match)
        values = np.full(len(cells), np.nan, object)
        for place, cell in enumerate(cells):
            try:
                if not is_empty(cell):
                    values[place] = converted(as_input(item, cell, self._numbers), match, cell)
                    _check_money(match, cell, currencies[place])
                elif match.column.role != "input":  # A row need not have an option, or a policy to price.
                    values[place] = item.default
                elif self._options.empty == "example" and item.default is not REQUIRED:
                    values[place] = item.default
                    block.filled[place].append(item.name)
                else:
                    raise InputError("the cell is empty; fill it, or use --empty example")
            except InputError as error:
                block.faults.setdefault(place, f"{self.layout.where(block.numbers[place], field)}: {error}")
        return values.astype(float) if isinstance(item, Number) and set(map(type, values)) <= {float, int} else values


def _passed_through(layout: Layout, places: set[int]) -> dict[str, int]:
    """Those of the columns that are not read, or are options, each under a heading of its own."""
    extra: dict[str, int] = {}
    for place in sorted(places - {at for at, match in layout.columns.items() if match.column.role != "option"}):
        heading = layout.header[place] if str(cell_at(layout.header, place)).strip() else f"column {place + 1}"
        while heading in extra:
            heading += "_"
        extra[heading] = place
    return extra


def _meaning(field: Field) -> str:
    """A heading, with what it was taken for where that is not plain."""
    match = field.match
    is_plain = match.exact and not match.unit and match.heading.casefold().replace(" ", "_") == match.name
    return (
        (match.name if is_plain else f"{match.heading!r} as {match.name}")
        + (f" in {match.column.unit}" if match.unit and match.column.unit else "")
        + (f" (× {float(match.factor()):.6g})" if match.factor() != 1 else "")
        + (f" from row {field.cell.row}, for all" if field.place is None else "")
    )


def _check_money(match: Match, cell: Content, currencies: set[str]) -> None:
    """Refuse an amount of money that is a percentage, or in another currency than the ``currencies`` of its row."""
    if ("money", 1) in Unit.read(match.column.unit).parts:
        if has_percent(cell):
            raise InputError(f"it is a percentage, and {match.name} is an amount in {match.column.unit}")
        currencies |= set(CURRENCY_SIGNS).intersection(cell if isinstance(cell, str) else cell.caption)
        if len(currencies) > 1:
            raise InputError(f"the row has amounts in {' and '.join(sorted(currencies))}; give all in one currency")


def _tallied(tally: Floats, rows: Floats) -> Floats:
    """The tally with more rows in it. A cell that was not read is NaN, and does not count."""
    return np.array(
        [
            tally[0] + np.isfinite(rows).sum(axis=0),
            tally[1] + np.nansum(rows, axis=0),
            np.fmin(tally[2], np.fmin.reduce(rows, initial=np.inf)),
            np.fmax(tally[3], np.fmax.reduce(rows, initial=-np.inf)),
        ]
    )


def _sums_up(label: str, row: Floats, tally: Floats) -> bool:
    """Whether a row is, but for rounding, what its label says of a tally. With no label, it must be the exact sum."""
    counts, sums, least, most = tally
    known = np.isfinite(row) & (counts > 1)
    if any(
        word in label for word in ("total", "sum", "overall")
    ):  # A total adds up only those columns that can be added.
        return bool(np.isclose(row, sums, rtol=0.005).any(where=known & (row != 0)))
    meant = least if "min" in label else most if "max" in label else sums / counts.clip(1) if label else sums
    return bool(known.any() and np.isclose(row, meant, rtol=0.005 if label else 1e-5).all(where=known))

"""Reads a file of scenarios in two passes, so that it is refused, if at all, before any of it is solved.

The first pass sorts the rows, finds the decimal mark and sets the cells aside on disk. The second turns them
into values. Each holds one block in memory, however long the file.
"""

import pickle
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import numpy as np

from optima.errors import InputError
from optima.inputs import REQUIRED, Input, Number, as_float
from optima.tables.cells import (
    Headings,
    Match,
    Quantity,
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
from optima.tables.formats import open_grid
from optima.tables.formats.delimited import DELIMITERS
from optima.tables.formats.sources import File
from optima.tables.grid import Content, Grid, is_empty
from optima.tables.layout.commas import ShiftedRow
from optima.tables.layout.remarks import Omissions
from optima.tables.layout.scenarios.fields import Field, find_layout
from optima.tables.layout.scenarios.rows import Running, Sorter
from optima.tables.options import Reading
from optima.tables.stored import Stored
from optima.wording import counted

_CURRENCIES = re.compile("[$€£₹]")
HELD_BYTES = 4_000_000  # A smaller file never touches the disk.
Cells = list[Sequence[Content]]


@dataclass
class Scenarios:
    """A block of scenarios by column. Faults and the inputs ``filled`` from the example are by place."""

    numbers: Sequence[int]
    values: dict[str, Any] = field(default_factory=dict)
    extra: dict[str, Sequence[str]] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)
    filled: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))


class Sheet:
    """A file that has been through the first pass. ``items`` say how each wanted name's cells are read.

    ``notes`` are the account of how it was read, and ``later_notes()`` what the second pass adds to it.
    """

    def __init__(self, grid: Grid, vocabulary: Vocabulary, items: Mapping[str, Input[Any]], options: Reading) -> None:
        self.layout, self.name, self.count = find_layout(grid, vocabulary, items), grid.name, 0
        self.notes: list[str] = []
        self.extra: dict[str, int] = {}
        self._vocabulary, self._items, self._options = vocabulary, items, options
        self._omissions, self._filled, self._blocks = Omissions(grid.name), Counter[str](), 0
        self._numeric = {m.name: place for place, m in self.layout.columns.items() if isinstance(items[m.name], Number)}
        for remark in self.layout.remarks:
            if len(remark.cells) > 3 or not remark.settings(vocabulary):
                self._omissions.add_remark(remark.cells[0].row, [cell.content for cell in remark.cells])

    def survey(self, spool: IO[bytes], progress: Callable[[int], object]) -> None:
        """The first pass."""
        body, header, self._spool = self.layout.body, self.layout.header, spool
        sorter = Sorter(self.layout, self._vocabulary, list(self._numeric.values()), self._omissions)
        marks = marks_of([[source.cell] for source in self.layout.fields.values() if source.cell is not None])
        used = {place for place, heading in enumerate(header) if heading.strip()}
        for block in chain([(body.numbers, body.rows)], body.more):
            numbers, columns, doubted, shifted = sorter.sort(block)
            if numbers:
                marks |= marks_of(columns[place] for place in self.layout.columns)
                used |= {p for p in range(len(columns)) if p not in used and joined(columns[p]).strip()}
                # Text holds no NUL, and one long string is set aside far sooner than many short ones.
                packed = [joined(column, "\0") for column in columns] if body.delimiter else columns
                pickle.dump((numbers, packed, doubted, shifted), self._spool, pickle.HIGHEST_PROTOCOL)
                self._blocks, self.count = self._blocks + 1, self.count + len(numbers)
                progress(len(numbers))
        if not self.count:
            raise InputError("; ".join([f"{self.name} has no rows below its header", *self._omissions.take()]))
        self._numbers = numbers_with(marks, body.delimiter if len(header) > 1 else "", self._options)
        read = {place for place, match in self.layout.columns.items() if match.column.role != "option"}
        # In CSV, cells beyond the header are a fault of their row, and not a column.
        for place in sorted(p for p in used - read if p < len(header) or not body.delimiter):
            heading = header[place] if place < len(header) and header[place].strip() else f"column {place + 1}"
            while heading in self.extra:
                heading += "_"
            self.extra[heading] = place
        self.notes += [*body.notes, *self._account(), *self._omissions.take()]

    def _account(self) -> Iterator[str]:
        layout, delimiter = self.layout, self.layout.body.delimiter
        rows = f"{counted(self.count, 'row')} under the header in row {layout.number}"
        how = [f"{counted(self.count, 'column')} of values" if layout.turned else rows]
        if delimiter not in ("", ",") and len(layout.header) > 1:
            how.append(f"{DELIMITERS.get(delimiter, repr(delimiter))} between cells")
        if self._numbers.mark == ",":
            how.append("decimal commas")
        yield f"read {self.name}: {', '.join(how)}"
        used = [
            _meaning(f.match) + ("" if f.cell is None else f" from row {f.number}, for all")
            for f in layout.fields.values()
        ]
        yield f"used: {', '.join(used)}"
        if passed := [heading for heading in self.extra if heading.strip() not in [m.heading for m in layout.used]]:
            yield f"passed through: {', '.join(passed)}"

    def blocks(self) -> Iterator[Scenarios]:
        """The second pass."""
        self._spool.seek(0)
        overall, group = Running(len(self._numeric)), Running(len(self._numeric))
        for _ in range(self._blocks):
            numbers, columns, doubted, shifted = pickle.load(self._spool)  # It holds only what survey() wrote.
            columns = [column.split("\0") if isinstance(column, str) else column for column in columns]
            block = self._read(numbers, columns, shifted)
            table = np.array([_floats(block.values[name]) for name in self._numeric]).reshape(-1, len(numbers)).T
            start, summaries = 0, set()
            for place, label in [*doubted.items(), (len(numbers), "")]:
                overall.add(table[start:place])
                group.add(table[start:place])
                start = place
                if label and (overall.gives(label, table[place]) or group.gives(label, table[place])):
                    self._omissions.add("summaries of the rows above", numbers[place], [label])
                    start, group = place + 1, Running(len(self._numeric))
                    summaries.add(place)
            if summaries:
                kept = [place for place in range(len(numbers)) if place not in summaries]
                columns = [[column[place] for place in kept] for column in columns]
                block = self._read([numbers[place] for place in kept], columns, shifted)
            self._filled.update(chain.from_iterable(block.filled.values()))
            if block.numbers:
                yield block

    def later_notes(self) -> list[str]:
        filled = [f"{name} was left at the example in {counted(n, 'empty cell')}" for name, n in self._filled.items()]
        return [*self._omissions.take(), *filled]

    def _read(self, numbers: Sequence[int], columns: Cells, shifted: Sequence[ShiftedRow]) -> Scenarios:
        block, places = Scenarios(numbers), {number: place for place, number in enumerate(numbers if shifted else ())}
        block.faults = {places[number]: f"row {number} {cause}" for number, cause, _ in shifted if number in places}
        headed = {sign for match in self.layout.used for sign in _CURRENCIES.findall(match.unit)}
        currencies = defaultdict[int, set[str]](headed.copy)
        for name, source in self.layout.fields.items():
            cells: Any = columns[source.place] if source.cell is None else [source.cell] * len(numbers)
            block.values[name] = self._values(block, source, cells, currencies)
        for heading, place in self.extra.items():
            cells = columns[place] if place < len(columns) else [""] * len(numbers)
            block.extra[heading] = cells if self.layout.body.delimiter else list(map(str, cells))
        return block

    def _values(
        self, block: Scenarios, source: Field, cells: Sequence[Content], currencies: Mapping[int, set[str]]
    ) -> Any:
        """One column as an array, with NaN and a fault for each cell that cannot be read."""
        item = self._items[source.match.name]
        if isinstance(item, Number) and (floats := plain_floats(cells, self._numbers)) is not None:
            return converted(floats, source.match)
        role = source.match.column.role
        values = np.full(len(cells), np.nan, object)
        for place, cell in enumerate(cells):
            try:
                if not is_empty(cell):
                    values[place] = converted(as_input(item, cell, self._numbers), source.match, cell)
                    _check_money(source.match, cell, currencies[place])
                elif role != "input":  # A row need not have an option, or a policy to price.
                    values[place] = item.default
                elif self._options.empty == "example" and item.default is not REQUIRED:
                    values[place] = item.default
                    block.filled[place].append(item.name)
                else:
                    raise InputError("the cell is empty; fill it, or use --empty example")
            except InputError as error:
                block.faults.setdefault(place, f"{self.layout.where(block.numbers[place], source)}: {error}")
        is_numeric = isinstance(item, Number) and all(type(value) in (float, int) for value in values)
        return values.astype(float) if is_numeric else values


def _meaning(match: Match) -> str:
    """A heading, with what it was taken for where that is not plain."""
    if match.exact and not match.unit and match.heading.casefold().replace(" ", "_") == match.name:
        return match.name
    text, factor = f"{match.heading!r} as {match.name}", match.factor()
    if match.unit and match.column.unit:
        text += f" in {match.column.unit}"
    return text if factor == 1 else f"{text} (× {float(factor):.6g})"


def _check_money(match: Match, cell: Content, currencies: set[str]) -> None:
    """Refuse an amount of money that is a percentage, or in another currency than the ``currencies`` of its row."""
    if ("money", 1) not in Unit.read(match.column.unit).parts:
        return
    if has_percent(cell):
        raise InputError(f"it is a percentage, and {match.name} is an amount in {match.column.unit}")
    currencies.update(_CURRENCIES.findall(cell.caption if isinstance(cell, Stored) else cell))
    if len(currencies) > 1:
        raise InputError(f"the row has amounts in {' and '.join(sorted(currencies))}; give all in one currency")


def _floats(values: Any) -> Any:
    return values if values.dtype == float else list(map(as_float, values))


@contextmanager
def open_sheet(
    file: File,
    columns: Sequence[Quantity],
    items: Mapping[str, Input[Any]],
    options: Reading,
    progress: Callable[[int], object] = lambda rows: None,
) -> Iterator[Sheet]:
    """The file, read once through. Of the ``columns`` that its headings may name, those in ``items`` are read."""
    vocabulary = Vocabulary(Headings(columns, options))
    with SpooledTemporaryFile(HELD_BYTES) as spool:
        with open_grid(file, options, vocabulary.headings.score, pasted=False) as grid:
            sheet = Sheet(grid, vocabulary, items, options)
            sheet.survey(spool, progress)
        yield sheet

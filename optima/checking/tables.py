"""A paper's tables, read from CSV files that have the paper's own shape."""

import csv
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from pathlib import Path

from optima.checking.printed import as_decimal, like
from optima.checking.reading import note_read

TEXT = "text"


@dataclass(frozen=True, eq=False)
class Printed:
    """One printed result. ``keys`` holds the text of its row's key columns."""

    id: str
    paper: str
    table: str
    row: int
    column: str
    _text: str
    keys: Mapping[str, str]

    @property
    def text(self) -> str:
        """What is printed. A cell whose text is read while values are computed counts as used."""
        note_read(self.id)
        return self._text

    @property
    def shape(self) -> str:
        """Zero, with the decimals of the printed value: enough to round to, without using the cell."""
        return "0" if as_decimal(self._text) is None else like(self._text, 0)

    def key(self, name: str) -> float:
        """One of the row's inputs, as a number."""
        return float(self.keys[name])

    def inputs(self, names: Mapping[str, str]) -> dict[str, float]:
        """Those of the row's inputs that have a name here, under that name."""
        return {names[key]: self.key(key) for key in self.keys if key in names}

    def __repr__(self) -> str:
        return f"<{self.id}: {self.text}>"


class Row(dict[str, Printed]):
    """The result cells of one row, by column. Its ``label`` says where it is, such as "Table 2, M = 60"."""

    def __init__(self, label: str, cells: Iterable[Printed]) -> None:
        super().__init__((cell.column, cell) for cell in cells)
        self.label = label

    @property
    def numbers(self) -> dict[str, float]:
        """What is printed. This reads every cell of the row."""
        return {column: float(cell.text) for column, cell in self.items()}


@dataclass(frozen=True, eq=False)
class Table:
    """A table of results in ``table-<label>.csv``, or the results in running text in ``text.csv``.

    ``keys`` are the columns that hold inputs or labels; every other filled cell is a result. Column
    names are plain ASCII, as they go into cell ids; ``headings`` gives the way to show them.
    ``rounding`` declares the rounding or discretisation rule of the whole table, if it has one.
    ``text.csv`` has the columns ``name``, ``meaning`` and ``value``. ``altered`` is for the controls:
    it gives other text for some cells, by id.
    """

    label: str
    caption: str
    keys: tuple[str, ...] = ()
    headings: Mapping[str, str] = field(default_factory=dict)
    rounding: str = ""
    altered: Mapping[str, str] = field(default_factory=dict)
    folder: Path = Path()  # The paper fills this in.

    @property
    def title(self) -> str:
        return "Running text" if self.label == TEXT else f"Table {self.label}"

    @property
    def id(self) -> str:
        return f"{self.folder.name}-{TEXT if self.label == TEXT else f'T{self.label}'}"

    @cached_property
    def _lines(self) -> list[dict[str, str]]:
        name = "text.csv" if self.label == TEXT else f"table-{self.label}.csv"
        with (self.folder / name).open(encoding="utf-8", newline="") as file:
            header, *lines = csv.reader(file)
        return [dict(zip(header, line, strict=True)) for line in lines]

    @property
    def rows(self) -> list[dict[str, str]]:
        """The rows, as text. This reads every cell."""
        rows = [dict(line) for line in self._lines]
        for cell in self.cells:
            rows[cell.row - 1]["value" if self.label == TEXT else cell.column] = cell.text
        return rows

    @cached_property
    def cells(self) -> list[Printed]:
        """The result cells, row by row. Rows count from 1. In running text, the column is the name."""
        found = []
        for number, line in enumerate(self._lines, 1):
            if self.label == TEXT:
                prefix, keys, results = self.id, {"meaning": line["meaning"]}, {line["name"]: line["value"]}
            else:
                prefix, keys = f"{self.id}-r{number}", {key: line[key] for key in self.keys}
                results = {column: text for column, text in line.items() if text and column not in keys}
            for column, text in results.items():
                id = f"{prefix}-{column}"
                found.append(
                    Printed(id, self.folder.name, self.label, number, column, self.altered.get(id, text), keys)
                )
        return found

    @cached_property
    def result_rows(self) -> dict[int, Row]:
        """Each row that has a result, by its number. Running text is all one row."""
        if self.label == TEXT:
            return {1: Row(self.caption, self.cells)}
        rows = {}
        for number, cells in groupby(self.cells, lambda cell: cell.row):
            inputs = (f"{self.headings.get(key, key)} = {self._lines[number - 1][key]}" for key in self.keys)
            rows[number] = Row(", ".join([self.title, *inputs]), cells)
        return rows

    def row(self, number: int) -> Row:
        return self.result_rows[number]

    def cell(self, row: int, column: str) -> Printed:
        return self.result_rows[row][column]

"""A paper's table as lines, each with its inputs and its printed and corrected values.

What the cells mean comes from the paper's folder: ``meaning`` in ``cells.py``, and ``columns.toml``.
"""

import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from optima.checking.paper import Paper
from optima.checking.printed import as_decimal, last_digit, like
from optima.checking.report import Cell
from optima.checking.tables import Printed, Table
from optima.fuzzy import Fuzzy
from optima.model import Model
from optima.models.names import find_model
from optima.papers import check
from optima.results import Output, plain, readable

MARKS = {"inferred": "inferred by us", "chosen": "chosen by us"}
CREDIT = (
    "From the book Optima. Language models transcribed the printed values and wrote the corrections; "
    "no person has reviewed either. A difference between the two is not always an error in the paper."
)


@dataclass(frozen=True)
class Meaning:
    """What ``meaning(paper, cell)`` may give. book/add-a-chapter.md describes each field."""

    inputs: Mapping[str, Any]
    step: tuple[str, float] | None = None


@dataclass(frozen=True)
class Quantity:
    """What a column holds: an output, or its percentage change."""

    output: Output
    is_change: bool


@dataclass
class Line:
    """The cells of one printed row that share their inputs. ``base`` holds the inputs before any ``step``."""

    row: int
    label: str
    base: dict[str, Any]
    step: tuple[str, float] | None
    cells: dict[Quantity, Cell] = field(default_factory=dict)

    @property
    def inputs(self) -> dict[str, Any]:
        if not self.step:
            return self.base
        name, percent = self.step
        return self.base | {name: self.base[name] * (1 + percent / 100)}


def written(value: Any) -> str:
    """An input as the command line reads it."""
    text = readable(value, 10)
    return f"({text[1:-1]})" if isinstance(value, Fuzzy) else text


class Sheet:
    """One table of a paper. ``marks`` says which inputs are ours, and ``notes`` what the corrected values rest on."""

    def __init__(self, paper: Paper, table: Table) -> None:
        self.paper, self.table = paper, table
        self.model: type[Model] = find_model(paper.models[0])
        columns = tomllib.loads((paper.folder / "columns.toml").read_text("utf-8"))
        notes = [
            note
            for note in columns.get("notes", [])
            if table.label in note.get("tables", [table.label])
        ]
        self.marks = {
            self.model.declaration(name).name: words
            for note in notes
            for kind, words in MARKS.items()
            for name in note.get(kind, [])
        }
        self.lines = self._lines(columns["quantities"], columns.get("labels", {}))
        self.notes = [note["text"] for note in notes if "text" in note]
        if any(cell.text.startswith("?") for cell in table.cells):
            self.notes.append(
                "A question mark stands for what is illegible in our copy."
            )
        # Each quantity, in the paper's order, with its printed value that has most decimals.
        printed = defaultdict(list)
        for line in self.lines:
            for quantity, cell in line.cells.items():
                printed[quantity].append(cell.printed)
        self.quantities: dict[Quantity, str] = {
            quantity: min(filter(_is_number, texts), key=last_digit, default="0")
            for quantity, texts in printed.items()
        }

    def _lines(
        self, quantities: Mapping[str, Any], labels: Mapping[str, str]
    ) -> list[Line]:
        outputs = {output.name: output for output in self.model.outputs}
        columns = {
            key: outputs[given] if isinstance(given, str) else Output(**given)
            for key, given in quantities.items()
        }
        defaults = {name: item.default for name, item in self.model.declared.items()}
        checked = {cell.id: cell for cell in check(self.paper.key).cells}
        lines: dict[object, Line] = {}
        for row, cell, meant in self._meanings():
            label = _first_match(labels, cell, "").format(
                column=cell.column, **cell.keys
            )
            key = (row, label, repr(meant))
            if key not in lines:
                inputs = defaults | dict(meant.inputs)
                given = {n: v for n, v in inputs.items() if v is not None}
                lines[key] = Line(row, label, given, meant.step)
            if not (output := _first_match(columns, cell, None)):
                raise LookupError(f"columns.toml gives no quantity for {cell.id}")
            quantity = Quantity(output, bool(meant.step))
            if quantity in lines[key].cells:
                raise LookupError(
                    f"{cell.id} means the same as another cell of its row"
                )
            lines[key].cells[quantity] = checked[cell.id]
        return list(lines.values())

    def _meanings(self) -> Iterator[tuple[int, Printed, Meaning]]:
        meaning = self.paper.part("cells", "meaning")
        for number, row in self.table.result_rows.items():
            for cell in row.values():
                yield number, cell, Meaning(**meaning(self.paper, cell))

    @property
    def source(self) -> str:
        return f"{self.paper.reference.short}, {self.table.title} [{self.table.id}]"

    @property
    def has_labels(self) -> bool:
        return any(line.label for line in self.lines)

    @property
    def has_steps(self) -> bool:
        return any(line.step for line in self.lines)

    def printed(self, line: Line, quantity: Quantity) -> str:
        return line.cells[quantity].printed if quantity in line.cells else ""

    def corrected(self, line: Line, quantity: Quantity, extra: int = 0) -> str:
        """The record's value, with the decimals of its printed column and ``extra`` more."""
        if quantity not in line.cells:
            return ""
        return like(self.quantities[quantity], line.cells[quantity].corrected, extra)


def varying(rows: list[dict[str, Any]]) -> list[str]:
    """The inputs that differ between these rows."""
    return [
        name
        for name, first in rows[0].items()
        if any(plain(row[name]) != plain(first) for row in rows)
    ]


def _first_match(patterns: Mapping[str, Any], cell: Printed, default: Any) -> Any:
    id = cell.id.removeprefix(f"{cell.paper}-")
    return next((patterns[key] for key in patterns if fnmatchcase(id, key)), default)


def _is_number(text: str) -> bool:
    return as_decimal(text) is not None

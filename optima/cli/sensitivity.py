"""The table that varies one input at a time, in forms that an audit reads back."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import IO, Any, NamedTuple, TextIO

from optima.auditing.solutions import Measure, Solutions, objective_of
from optima.checking.report import SCHEMA
from optima.errors import InputError, unknown
from optima.model import OK, Model
from optima.models import command_name
from optima.results import plain, readable
from optima.tables.cells import Headings, columns_of
from optima.tables.plain import Scenario, stepped
from optima.tables.stored import Stored
from optima.tables.typesetting import escaped, latex_name, latex_number, write_latex
from optima.wording import yes_or_no

BASE = "base"


class Row(NamedTuple):
    """``step`` is in percent."""

    parameter: str
    step: float
    value: Any
    scenario: Scenario


def _typed(value: Any) -> str:
    """An input with every digit, as a file may hold it."""
    return readable(value, 14)


def _number_format(values: Sequence[float], digits: int) -> str:
    """One format for a column of finite values, which gives the largest so many digits."""
    largest = max(map(abs, values), default=0)
    if largest < 1e12 and all(value.is_integer() for value in values):
        return "0"
    if not 1e-4 <= largest < 1e12:
        return f"{0:.{digits - 1}f}E+00"
    return f"{0:.{max(0, digits - 1 - math.floor(math.log10(largest)))}f}"


def _latex_cell(cell: Any) -> str:
    return (
        "--"
        if cell is None
        else yes_or_no(cell) or latex_number(cell.shown() if isinstance(cell, Stored) else _typed(cell))
    )


class Sensitivity:
    """``given`` sets the base case. ``vary`` names the inputs, which by default are all that a step can change."""

    def __init__(
        self,
        model: type[Model],
        given: Mapping[str, Any],
        vary: Sequence[str],
        steps: Sequence[float],
        *,
        percent: bool = False,
        digits: int = 6,
    ) -> None:
        self.command, self.objective, self._digits = command_name(model.__name__), objective_of(model), digits
        self._headings = Headings(columns_of(model, outputs=True))
        self._solutions = Solutions(model, given, singly=True)
        self._options = {name: value for name, value in given.items() if name in model.solve_options()}
        base = model(**{name: value for name, value in given.items() if name not in self._options})
        base.solve(**self._options)  # Without a base case there is no table.
        self.inputs = base.inputs
        numeric = [item.name for item in model.numeric_inputs()]
        self.fixed = [name for name in numeric if not vary and self.inputs[name] in (None, 0)]
        names = [self._input(text, numeric) for text in vary] or [name for name in numeric if name not in self.fixed]
        if not names:
            raise InputError(f"{self.command} has no input that a percentage step can change")
        self.rows = [
            Row(BASE, 0, None, Scenario()),
            *(self._row(name, step) for name in dict.fromkeys(names) for step in dict.fromkeys(steps)),
        ]
        self.failures, self.warnings = self._remarks(self._solutions.failure), self._remarks(self._solutions.warning)
        levels = {output.name: self._solutions.level(Scenario(), output.name) for output in model.outputs}
        self.outputs = [name for name, level in levels.items() if math.isfinite(level) and name not in model.declared]
        if not self.outputs:
            raise InputError(f"{self.command} has no output that is one number")
        changed = [name for name in self.outputs if (percent or name == self.objective) and levels[name]]
        self._series = [
            *((name, Measure.LEVEL) for name in self.outputs if not (percent and name in changed)),
            *((name, Measure.PERCENT) for name in changed),
        ]

    def _input(self, text: str, numeric: Sequence[str]) -> str:
        match = self._headings.match(text)
        if not match or match.column.role != "input" or match.name not in numeric:
            raise unknown("numeric input", text, numeric)
        if self.inputs[match.name] in (None, 0):
            raise InputError(f"{match.name} is {readable(self.inputs[match.name])}, which no percentage step changes")
        return match.name

    def _row(self, name: str, step: float) -> Row:
        value = plain(stepped(self.inputs[name], step / 100))
        value = round(value) if isinstance(self.inputs[name], int) else value
        typed = tuple(float(_typed(vertex)) for vertex in value) if isinstance(value, list) else value
        return Row(name, step, value, Scenario(values=((name, typed),)))

    def _remarks(self, cause_of: Callable[[Scenario], str]) -> list[str]:
        return [f"{row.parameter} {row.step:+g}%: {cause}" for row in self.rows if (cause := cause_of(row.scenario))]

    def _column(self, output: str, measure: Measure) -> list[Stored | None]:
        values = [self._solutions.value(row.scenario, output, measure) for row in self.rows]
        format = (
            "0.00" if measure is Measure.PERCENT else _number_format(list(filter(math.isfinite, values)), self._digits)
        )
        # What rounds to zero is stored as zero, which spares the table a -0.00.
        cells = (Stored(value, format) if math.isfinite(value) else None for value in values)
        return [cell and (cell if float(cell.shown()) else Stored(0, format)) for cell in cells]

    def _body(self) -> list[list[Any]]:
        """The cells of each row: its parameter, step and value, its results, and whether they are proved."""
        return [
            [
                row.parameter,
                Stored(row.step, "General"),
                _typed(row.value) if isinstance(row.value, list) else row.value,
                *results,
                *([self._solutions.proved(row.scenario)] if self.objective else []),
            ]
            for row, *results in zip(self.rows, *(self._column(*series) for series in self._series), strict=True)
        ]

    def table(self, *, saved: bool) -> tuple[list[str], list[list[Any]]]:
        """Headings and rows. To stand by itself, a ``saved`` table has a column for each argument and for warnings."""
        results = [name if measure is Measure.LEVEL else f"{name} change (%)" for name, measure in self._series]
        given = {name: plain(value) for name, value in self._solutions.given.items()} if saved else {}
        headings = [
            *("parameter", "change (%)", "value", *results),
            *(["proved"] if self.objective else []),
            *(f"{BASE} {name}" for name in given),
            *(["warnings"] if saved and self.warnings else []),
        ]
        constants = [_typed(value) if isinstance(value, list | bool) else value for value in given.values()]
        return headings, [
            [*cells, *constants, self._solutions.warning(row.scenario)][: len(headings)]
            for row, cells in zip(self.rows, self._body(), strict=True)
        ]

    def _as_dict(self, row: Row) -> dict[str, Any]:
        return {
            "input": row.parameter,
            "change": row.step / 100,
            "value": row.value,
            **{
                name + suffix: self._solutions.value(row.scenario, name, measure)
                for suffix, measure in (("", Measure.LEVEL), ("_change", Measure.SHARE))
                for name in self.outputs
            },
            "status": self._solutions.failure(row.scenario) or OK,
            "proved": self._solutions.proved(row.scenario),
            "warnings": list(filter(None, [self._solutions.warning(row.scenario)])),
        }

    def as_dict(self) -> dict[str, Any]:
        return {
            "schema": SCHEMA,
            "model": self.command,
            "inputs": plain(self.inputs),
            "options": plain(self._options),
            "rows": plain(list(map(self._as_dict, self.rows))),
        }

    def write_latex(self, file: TextIO) -> None:
        """A group of rows for each input, and a note that gives the base case."""
        names = {name: latex_name(name, self._headings) for name in self._headings.columns}
        results = [
            names[name] if measure is Measure.LEVEL else rf"$\Delta${names[name]} (\%)".replace("$$", " ")
            for name, measure in self._series
        ]
        groups = [
            [
                ["" if at else "Base" if name == BASE else names[name], *map(_latex_cell, cells[1:])]
                for at, cells in enumerate(rows)
            ]
            for name, rows in groupby(self._body(), lambda cells: cells[0])
        ]
        base = [
            f"{names.get(name, escaped(name))} = {escaped(_typed(value))}"
            for name, value in (self.inputs | self._options).items()
            if value is not None
        ]
        notes = [
            f"Note: in the base case, {', '.join(base)}.",
            *(escaped(f"Warning for {text}.") for text in self.warnings),
        ]
        write_latex(
            file,
            ["Parameter", r"Change (\%)", "Value", *results, *(["Proved"] if self.objective else [])],
            groups,
            " ".join(notes),
        )

    def plot(self, file: IO[bytes], format: str) -> None:
        """A panel for each output, with a line for each input: the steeper, the more it matters."""
        import matplotlib.figure

        from optima.display.figures import STYLE

        outputs = sorted(self.outputs, key=lambda name: name != self.objective)
        across, down = min(3, len(outputs)), math.ceil(len(outputs) / 3)
        with matplotlib.rc_context(STYLE):
            figure = matplotlib.figure.Figure(figsize=(3.6 * across + 2, 3.2 * down), layout="constrained")
            for place, output in enumerate(outputs, 1):
                axes = figure.add_subplot(down, across, place, xlabel="change in the input (%)", ylabel=output)
                for count, (name, group) in enumerate(groupby(self.rows[1:], lambda row: row.parameter)):
                    rows = sorted([self.rows[0], *group], key=lambda row: row.step)
                    levels = [self._solutions.level(row.scenario, output) for row in rows]
                    axes.plot([row.step for row in rows], levels, marker="os^Dv"[count % 5], markersize=4, label=name)
            figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
            figure.savefig(file, format=format, dpi=150)

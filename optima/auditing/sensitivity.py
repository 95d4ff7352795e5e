"""The table that varies one input at a time, in forms that an audit reads back."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import IO, Any, TextIO

import sympy as sp

from optima.auditing.solutions import Measure, Solutions, objective_of
from optima.checking.report import SCHEMA
from optima.errors import InputError, unknown
from optima.model import OK, Model
from optima.models import command_name
from optima.results import plain, readable
from optima.tables.cells.headings import Headings, columns_of
from optima.tables.cells.labels import Vocabulary
from optima.tables.formats.latex import escaped, is_symbol, read_latex, write_latex
from optima.tables.plain import Scenario, stepped
from optima.tables.stored import Stored
from optima.wording import yes_or_no

BASE = "base"
Series = tuple[str, Measure]


@dataclass(frozen=True)
class Row:
    """``step`` is in percent."""

    parameter: str
    step: float
    value: Any
    scenario: Scenario


def _typed(value: Any) -> str:
    """An input with every digit, as a file may hold it."""
    return readable(value, 14)


def _number_format(values: Sequence[float], digits: int) -> str:
    """One format for a column, which gives its largest value so many digits."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    if largest < 1e12 and all(value.is_integer() for value in values if math.isfinite(value)):
        return "0"
    if not 1e-4 <= largest < 1e12:
        return f"{0:.{digits - 1}f}E+00"
    return f"{0:.{max(0, digits - 1 - math.floor(math.log10(largest)))}f}"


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
        self.model, self._digits = model, digits
        self._words = Vocabulary(Headings(columns_of(model, outputs=True)))
        self._solutions = Solutions(model, given)
        self._options = {name: value for name, value in given.items() if name in model.solve_options()}
        base = model(**{name: value for name, value in given.items() if name not in self._options})
        base.solve(**self._options)  # Without a base case there is no table.
        self.inputs = base.inputs
        numeric = [item.name for item in model.numeric_inputs()]
        self.fixed = [name for name in numeric if not vary and self.inputs[name] in (None, 0)]
        names = [self._input(text, numeric) for text in vary] or [name for name in numeric if name not in self.fixed]
        if not names:
            raise InputError(f"{command_name(model.__name__)} has no input that a percentage step can change")
        self.rows = [Row(BASE, 0, None, Scenario())]
        self.rows += [self._row(name, step) for name in dict.fromkeys(names) for step in dict.fromkeys(steps)]
        self._solutions.solve((row.scenario for row in self.rows), singly=True)
        self.failures, self.warnings = self._remarks(self._solutions.failure), self._remarks(self._solutions.warning)
        names = [output.name for output in model.outputs if output.name not in model.declared]
        self.outputs = [name for name in names if math.isfinite(self._solutions.level(Scenario(), name))]
        if not self.outputs:
            raise InputError(f"{command_name(model.__name__)} has no output that is one number")
        self.objective = objective_of(model)
        changed = [name for name in self.outputs if percent or name == self.objective]
        changed = [name for name in changed if self._solutions.level(Scenario(), name)]
        levels = [name for name in self.outputs if not (percent and name in changed)]
        self._series = [(name, Measure.LEVEL) for name in levels] + [(name, Measure.PERCENT) for name in changed]

    def _input(self, text: str, numeric: Sequence[str]) -> str:
        match = self._words.label(text).input
        if not match or match.name not in numeric:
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

    def _column(self, series: Series) -> list[Stored | None]:
        values = [self._solutions.value(row.scenario, *series) for row in self.rows]
        format = "0.00" if series[1] is Measure.PERCENT else _number_format(values, self._digits)
        # What rounds to zero is stored as zero, which spares the table a -0.00.
        cells = (Stored(value, format) if math.isfinite(value) else None for value in values)
        return [cell and (cell if float(cell.shown()) else Stored(0, format)) for cell in cells]

    def _body(self) -> Iterator[tuple[Row, list[Any]]]:
        for row, *results in zip(self.rows, *map(self._column, self._series), strict=True):
            value = _typed(row.value) if isinstance(row.value, list) else row.value
            proved = [self._solutions.proved(row.scenario)] if self.objective else []
            yield row, [Stored(row.step, "General"), value, *results, *proved]

    def table(self, *, saved: bool) -> tuple[list[str], list[list[Any]]]:
        """Headings and rows. To stand by itself, a ``saved`` table has a column for each argument and for warnings."""
        results = [name if measure is Measure.LEVEL else f"{name} change (%)" for name, measure in self._series]
        given = {name: plain(value) for name, value in self._solutions.given.items()} if saved else {}
        headings = ["parameter", "change (%)", "value", *results, *(["proved"] if self.objective else [])]
        headings += [*(f"{BASE} {name}" for name in given), *(["warnings"] if saved and self.warnings else [])]
        constants = [_typed(value) if isinstance(value, list | bool) else value for value in given.values()]
        rows = [
            [row.parameter, *cells, *constants, self._solutions.warning(row.scenario)] for row, cells in self._body()
        ]
        return headings, [row[: len(headings)] for row in rows]

    def _as_dict(self, row: Row) -> dict[str, Any]:
        found = {
            name + suffix: self._solutions.value(row.scenario, name, measure)
            for suffix, measure in (("", Measure.LEVEL), ("_change", Measure.SHARE))
            for name in self.outputs
        }
        return {
            "input": row.parameter,
            "change": row.step / 100,
            "value": row.value,
            **found,
            "status": self._solutions.failure(row.scenario) or OK,
            "proved": self._solutions.proved(row.scenario),
            "warnings": list(filter(None, [self._solutions.warning(row.scenario)])),
        }

    def as_dict(self) -> dict[str, Any]:
        about = {"model": command_name(self.model.__name__), "inputs": self.inputs, "options": self._options}
        return {"schema": SCHEMA, **plain(about), "rows": plain(list(map(self._as_dict, self.rows)))}

    def _latex(self, name: str) -> str:
        """The symbol of an input or an output, or its name if the symbol is not plain, or could be another's."""
        column = self._words.headings.columns[name]
        symbol = escaped(sp.latex(sp.Symbol(column.symbol)), is_latex=True)
        maths = f"${symbol}$" if column.role != "output" else f"${{{symbol}}}^*$" if "^" in symbol else f"${symbol}^*$"
        read = read_latex(f"{maths} & \\\\", name)[0].rows if is_symbol(symbol) else ()
        match = self._words.label(str(read[0][0])).match if read else None
        return maths if match and match.name == name else escaped(name)

    def write_latex(self, file: TextIO) -> None:
        def number(cell: Any) -> str:
            text = cell.shown() if isinstance(cell, Stored) else _typed(cell)
            text = re.sub(r"^([-\d.]+)[eE]\+?(-?)0*(\d+)$", r"\1\\times 10^{\2\3}", text)
            return "--" if cell is None else yes_or_no(cell) or f"${text}$"

        results = [
            self._latex(name) if m is Measure.LEVEL else rf"$\Delta${self._latex(name)} (\%)"
            for name, m in self._series
        ]
        results = [heading.replace("$$", " ") for heading in results] + (["Proved"] if self.objective else [])
        groups = [
            [
                ["" if at else "Base" if name == BASE else self._latex(name), *map(number, cells)]
                for at, (_, cells) in enumerate(rows)
            ]
            for name, rows in groupby(self._body(), lambda pair: pair[0].parameter)
        ]
        base = {name: value for name, value in (self.inputs | self._options).items() if value is not None}
        note = ", ".join(f"{self._latex(name)} = {escaped(_typed(value))}" for name, value in base.items())
        notes = [f"Note: in the base case, {note}.", *(escaped(f"Warning for {text}.") for text in self.warnings)]
        write_latex(file, ["Parameter", r"Change (\%)", "Value", *results], groups, " ".join(notes))

    def plot(self, file: IO[bytes], format: str) -> None:
        """A panel for each output, with a line for each input: the steeper, the more it matters."""
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        from optima.display.figures import STYLE

        outputs = sorted(self.outputs, key=lambda name: name != self.objective)
        across = min(3, len(outputs))
        down = math.ceil(len(outputs) / across)
        with rc_context(STYLE):
            figure = Figure(figsize=(3.6 * across + 2, 3.2 * down), layout="constrained")
            for place, output in enumerate(outputs, 1):
                axes = figure.add_subplot(down, across, place, xlabel="change in the input (%)", ylabel=output)
                for count, (name, group) in enumerate(groupby(self.rows[1:], lambda row: row.parameter)):
                    rows = sorted([self.rows[0], *group], key=lambda row: row.step)
                    levels = [self._solutions.level(row.scenario, output) for row in rows]
                    axes.plot([row.step for row in rows], levels, marker="os^Dv"[count % 5], markersize=4, label=name)
            figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
            figure.savefig(file, format=format, dpi=150)

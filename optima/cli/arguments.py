"""A model's inputs and options, as they are given and described on the command line."""

import inspect
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optima import Model, Reading
from optima.cli.output import warn_all, write_table
from optima.errors import InputError, unknown
from optima.inputs import REQUIRED, Array, Input, Number
from optima.models import find_model
from optima.models.kinds import Fitted, Labelled
from optima.results import readable
from optima.tables.cells import (
    AmbiguousNumberError,
    Headings,
    Numbers,
    Quantity,
    as_input,
    as_option,
    columns_of,
    plain_forms,
    takes_bars,
)
from optima.tables.layout.arrays.alignment import align
from optima.tables.layout.arrays.entries import Entries, LabelledArray, Wanted
from optima.tables.layout.arrays.lists import read_list
from optima.tables.layout.arrays.matrices import read_matrix

_PLAIN = re.compile(r"[-+]?\d*\.?\d*([eE][-+]?\d+)?")


@dataclass
class Arguments:
    """``labels`` are by axis, and come from the files that lists and matrices were read from."""

    inputs: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def fit(self, model: type[Model]) -> Any:
        """Replace any counts by the inputs that are fitted to them, and return that fit."""
        if not issubclass(model, Fitted) or model.counts().name not in self.inputs:
            return None
        found = model.fit(self.inputs.pop(model.counts().name))
        self.inputs = found.inputs | self.inputs
        return found


def _inputs(model: type[Model]) -> dict[str, Input[Any]]:
    return model.declared | ({model.counts().name: model.counts()} if issubclass(model, Fitted) else {})


def read_value(item: Input[Any], text: str, reading: Reading) -> Any:
    """An argument's value, not yet validated."""
    # Here, unlike in a file, commas between three or more numbers part vertices: always where those are expected,
    # and elsewhere if the text cannot be one number.
    fuzzy = isinstance(item, Number) and (item.fuzzy or (item.takes_fuzzy and not plain_forms(text)))
    vertices = fuzzy and text.count(",") > 1 and text.strip()[0] not in "(["
    try:
        return as_input(item, f"({text})" if vertices else text, Numbers(reading.decimal, points_by_default=True))
    except AmbiguousNumberError as error:
        raise InputError(f"{item.name}: {error}") from None
    except InputError:
        raise item.refusal(text) from None


def _told(item: Input[Any], text: str, value: Any) -> list[str]:
    if isinstance(value, tuple):
        return [f"{item.name}: read as the fuzzy number ({', '.join(map(readable, value))})"]
    is_plain = isinstance(value, float) and _PLAIN.fullmatch(text) and float(text) == value
    if is_plain or not isinstance(value, float | list):
        return []
    return [f"{item.name}: read as {readable(value, 15).replace('none', 'forbidden')[:200]}"]


def _wanted(model: type[Model], item: Input[Any], reading: Reading) -> Wanted:
    also = model.axis_headings.get(item.name, ()) if issubclass(model, Labelled) else ()
    if issubclass(model, Fitted) and item.name not in model.declared:
        also = model.count_headings
    is_matrix = isinstance(item, Array) and item.dimensions == 2
    barred = isinstance(item, Array) and is_matrix and takes_bars(item)
    return Wanted(Quantity(item.name, str(item.symbol), item.unit), also, is_matrix, barred, reading)


def _read_array(model: type[Model], item: Array, path: Path, reading: Reading) -> LabelledArray:
    axes, wanted = model.axes if issubclass(model, Labelled) else {}, _wanted(model, item, reading)
    lists = {name: _wanted(model, each, reading) for name, each in model.declared.items() if axes.get(name) == (name,)}
    if wanted.is_matrix:
        return read_matrix(Entries(path, wanted), [lists[axis] for axis in axes.get(item.name, ()) if axis in lists])
    others = [other for name, other in lists.items() if name != item.name]
    return read_list(Entries(path, wanted, others), wanted, periods=item.name not in model.declared)


def _take_arrays(model: type[Model], paths: Mapping[str, Path], reading: Reading, found: Arguments) -> list[str]:
    """Read the lists and matrices, match their labels, and take any lists that stand in a matrix's margins."""
    arrays = {
        name: _read_array(model, item, paths[name], reading)
        for name, item in _inputs(model).items()
        if name in paths and isinstance(item, Array)
    }
    margins = [(f"{owner} {name}", name, margin) for owner in arrays for name, margin in arrays[owner].margins.items()]
    if issubclass(model, Labelled):
        axes = {**model.axes, **{key: model.axes[name] for key, name, _ in margins}}
        found.labels = align(arrays | {key: margin for key, _, margin in margins}, axes)
    found.inputs |= {name: array.values for name, array in arrays.items()}
    for _, name, margin in margins:
        if found.inputs.setdefault(name, margin.values) != margin.values:
            raise InputError(f"{name} is given twice, and differs in the margin of {margin.source}; remove one")
    return [note for array in arrays.values() for note in array.notes]


def parse(model: type[Model], assignments: Sequence[str], reading: Reading) -> Arguments:
    """Read NAME=VALUE arguments, and say on standard error how any that is not plain was read."""
    found, inputs, options = Arguments(), _inputs(model), model.solve_options()
    paths: dict[str, Path] = {}
    notes: list[str] = []
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        name = name.strip().replace("-", "_")
        if not equals:
            raise InputError(f"expected NAME=VALUE, got {assignment!r}; a file of scenarios goes after --from")
        symbol = None if name in inputs or name in options else Headings(columns_of(model)).match(name)
        if symbol and not symbol.unit and not symbol.change:
            notes.append(f"{name} is {symbol.name}")
            name = symbol.name
        if name in found.inputs or name in found.options or name in paths:
            raise InputError(f"{name} is given twice")
        if name in options:
            found.options[name] = as_option(text, options[name])
        elif name not in inputs:
            raise unknown("input", name, [*inputs, *options])
        elif isinstance(inputs[name], Array) and re.fullmatch(r"(?is)@.*|.*\.(csv|tsv|txt|xlsx)", text):
            paths[name] = Path(text.removeprefix("@")).expanduser()
        else:
            found.inputs[name] = read_value(inputs[name], text, reading)
            notes += _told(inputs[name], text, found.inputs[name])
    for name, value in found.inputs.items():
        inputs[name].validate(value)  # An argument that is refused needs no word on how it was read.
    warn_all([*notes, *_take_arrays(model, paths, reading, found)])
    return found


def describe(name: str) -> None:
    """Print a model's inputs, options and outputs."""
    model = find_model(name)
    summary = inspect.cleandoc(model.__doc__ or "").partition("\n\n")[0]
    print(f"\n{name}: {summary}\n" if summary else f"\n{name}\n")
    rows = [
        [key, str(i.symbol), "" if i.default is REQUIRED else readable(i.default), i.unit, f"{i.meaning}: {i.allowed}"]
        for key, i in _inputs(model).items()
    ]
    rows += [[key, "", readable(default), "", "An option of solve()"] for key, default in model.solve_options().items()]
    write_table(sys.stdout, ["input", "symbol", "example", "unit", "meaning"], rows)
    print()
    write_table(
        sys.stdout,
        ["output", "symbol", "unit", "meaning"],
        [[o.name, str(o.symbol), o.unit, o.meaning] for o in model.outputs],
    )

"""Solved scenarios, a block at a time, and their forms as CSV, xlsx, JSON and text."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from optima import Model, Optimisation
from optima.checking.report import SCHEMA
from optima.cli.output import Destination, table_writers
from optima.models.kinds import Labelled, laid_out
from optima.results import plain
from optima.tables.writing import write_csv_blocks, write_json, write_workbook

Columns = Mapping[str, Sequence[Any]]


@dataclass
class Solved:
    """A block of scenarios by column, in plain values. What few rows have is kept by their places in it.

    ``proved`` is empty for a model that has no proof.
    """

    inputs: Columns
    outputs: Columns
    status: list[str]
    proved: list[bool]
    extra: Columns = field(default_factory=dict)
    options: Columns = field(default_factory=dict)
    warnings: dict[int, list[str]] = field(default_factory=dict)
    filled: Mapping[int, list[str]] = field(default_factory=dict)
    certificates: dict[int, Any] = field(default_factory=dict)
    pricings: dict[int, Any] = field(default_factory=dict)

    @property
    def places(self) -> range:
        return range(len(self.status))


@dataclass
class Run:
    """What every scenario of one command shares. ``name`` is the model's, as it was typed."""

    name: str
    model: type[Model]
    labels: Mapping[str, Sequence[str]]
    proving: bool
    pricing: bool
    defaults: dict[str, Any] = field(default_factory=dict)
    fit: Any = None

    def leave_at_example(self, given: Container[str]) -> None:
        self.defaults = {name: plain(item.default) for name, item in self.model.declared.items() if name not in given}

    def labels_of(self, solved: Solved, place: int) -> dict[str, list[Sequence[str]]]:
        """The labels along each axis of each output that has them."""
        if not issubclass(self.model, Labelled):
            return {}
        values = {name: column[place] for name, column in solved.outputs.items() if name in self.model.axes}
        return {name: self.model.labels_for(name, value, self.labels) for name, value in values.items() if value}


def _priced(run: Run, solved: Solved, with_terms: bool) -> dict[str, Sequence[Any]]:
    pricings = [solved.pricings.get(place) for place in solved.places]
    columns: dict[str, Sequence[Any]] = {
        f"at_{output.name}": [p and getattr(p.policy, output.name) for p in pricings] for output in run.model.outputs
    }
    columns |= {name: [p and getattr(p, name) for p in pricings] for name in ("loss", "loss_share")}
    terms = [{term.name: term for term in p.terms} if p else {} for p in pricings]
    for name in run.model.term_names() if with_terms and issubclass(run.model, Optimisation) else ():
        columns[f"term_{name}"] = [getattr(row.get(name), "optimum", None) for row in terms]
        columns[f"at_term_{name}"] = [getattr(row.get(name), "policy", None) for row in terms]
    return columns


def _spread(run: Run, solved: Solved) -> dict[str, Sequence[Any]]:
    """A column for each entry of a labelled list, such as a checklist's profile."""
    model, columns = run.model, dict[str, Sequence[Any]]()
    if issubclass(model, Labelled):
        for name in (name for name in solved.outputs if len(model.axes.get(name, ())) == 1):
            for at, label in enumerate(model.axis_labels(model.axes[name][0], 0)):
                columns[f"{name}: {label}"] = [value and value[at] for value in solved.outputs[name]]
    return columns


def _kept(run: Run, solved: Solved) -> dict[str, Sequence[Any]]:
    """What a saved file needs in order to be understood later, and a screen does not."""
    count, defaulted = len(solved.status), " ".join(run.defaults)
    columns: dict[str, Sequence[Any]] = {}
    for name, texts, usual in (
        ("warnings", {place: "; ".join(warnings) for place, warnings in solved.warnings.items()}, ""),
        ("defaulted", {p: " ".join([*run.defaults, *names]) for p, names in solved.filled.items()}, defaulted),
    ):
        columns[name] = [texts.get(place, usual) for place in solved.places] if texts else [usual] * count
    if run.labels:
        columns["labels"] = [plain(run.labels_of(solved, place)) or None for place in solved.places]
    return columns


def flat(run: Run, solved: Solved, *, saved: bool) -> dict[str, Sequence[Any]]:
    """Every column under its own heading. A user's column keeps its name, and ours gives way."""
    ours = [*solved.outputs.items(), ("status", solved.status), *([("proved", solved.proved)] if solved.proved else [])]
    for name in ("status", "lower", "upper") if run.proving else ():
        ours.append((f"proof_{name}", [getattr(solved.certificates.get(p), name, None) for p in solved.places]))
    ours += _spread(run, solved).items()
    if run.pricing:
        ours += _priced(run, solved, with_terms=saved).items()
    if saved:
        ours += [(name, column) for name, column in solved.options.items() if name not in solved.extra]
        ours += _kept(run, solved).items()
        ours += [(name, [value] * len(solved.status)) for name, value in run.defaults.items()]
    columns = dict(solved.extra)
    for name, column in [*solved.inputs.items(), *ours]:
        while name in columns:
            name += "_solved"
        columns[name] = column
    return columns


def _as_dict(found: Any) -> Any:
    return None if found is None else plain(found.as_dict())


def _results(run: Run, solved: Solved) -> Iterator[dict[str, Any]]:
    def row(columns: Columns, place: int) -> dict[str, Any]:
        return {name: column[place] for name, column in columns.items()}

    for place, status in enumerate(solved.status):
        result: dict[str, Any] = {
            "inputs": run.defaults | row(solved.inputs, place),
            "outputs": row(solved.outputs, place),
            "status": status,
            "proved": solved.proved[place] if solved.proved else None,
            "extra": row(solved.extra, place),
            "warnings": solved.warnings.get(place, []),
        }
        if solved.options:
            result["options"] = row(solved.options, place)
        if place in solved.filled:
            result["defaulted"] = solved.filled[place]
        if labels := run.labels_of(solved, place):
            result["labels"] = labels
        if run.proving:
            result["certificate"] = _as_dict(solved.certificates.get(place))
        if run.pricing:
            result["at"] = _as_dict(solved.pricings.get(place))
        yield result


def write_blocks(destination: Destination, run: Run, blocks: Iterable[Solved]) -> None:
    """A row for each scenario, in any format."""
    if destination.format == "json":
        document = {
            "schema": SCHEMA,
            "model": run.name,
            "defaulted": list(run.defaults),
            "defaults": run.defaults,
            **({"fit": _as_dict(run.fit)} if run.fit else {}),
            "results": (row for solved in blocks for row in _results(run, solved)),
        }
        return destination.write(json=lambda file: write_json(file, document))
    saved = destination.format != "table" or destination.path is not None
    tables = (flat(run, solved, saved=saved) for solved in blocks)
    first = next(tables)
    columns = (list(table.values()) for table in chain([first], tables))
    writers = table_writers(list(first), (row for block in columns for row in zip(*block, strict=True)))
    return destination.write(**writers | {"csv": lambda file: write_csv_blocks(file, list(first), columns)})


def write_sheets(destination: Destination, run: Run, solved: Solved) -> None:
    """One scenario as a workbook, with each labelled array on a sheet of its own."""
    columns, sheets = flat(run, solved, saved=True), {}
    if issubclass(run.model, Labelled):
        columns.pop("labels", None)
        for name in sorted(run.model.axes, key=lambda name: name not in solved.outputs):
            value, columns[name] = columns[name][0], [f"see the sheet {name}"]
            table = laid_out(name, value, run.model.labels_for(name, value, run.labels))
            sheets[name] = [["forbidden" if entry is None else entry for entry in row] for row in table]
    destination.write(
        xlsx=lambda file: write_workbook(file, list(columns), zip(*columns.values(), strict=True), sheets)
    )

"""``optima solve --from``: a file of scenarios, read, solved and written a block at a time."""

import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sympy import sift

from optima import InputError, OptimaError, Optimisation
from optima.cli.arguments import Arguments
from optima.cli.output import MOST_MESSAGES, Destination, progress, warn_all, warn_defaults
from optima.cli.policies import Policy, as_item, priced
from optima.cli.solved import Run, Solved, write_blocks
from optima.inputs import REQUIRED, Array, Choice, Input
from optima.model import OK, Model
from optima.models.kinds import Fitted
from optima.results import plain
from optima.tables.cells import Headings, columns_of
from optima.tables.layout.scenarios.fields import HeaderError
from optima.tables.layout.scenarios.passes import ScenarioFile, Scenarios
from optima.tables.options import Reading
from optima.tables.writing import refuse_long_sheet
from optima.wording import Few


def _items(model: type[Model], policy: Policy) -> dict[str, Input[Any]]:
    """How the cells are read under each name that is wanted from the file."""
    options: dict[str, Input[Any]] = {name: Choice([default], "") for name, default in model.solve_options().items()}
    return {name: as_item(name) for name in policy.columns} | model.declared | options


def _opened(model: type[Model], source: Path, reading: Reading, policy: Policy, stack: ExitStack) -> ScenarioFile:
    columns = columns_of(model, outputs=True)
    mapped = [f"{now}{heading}={name}" for name, heading in policy.columns.items() for now in ("", "current ")]
    reading = replace(reading, columns=(*mapped, *reading.columns))
    try:
        with progress("Reading", None) as advance:
            file = ScenarioFile(source, Headings(columns, reading), _items(model, policy), reading, advance, stack)
    except HeaderError as error:
        if issubclass(model, Fitted) or any(isinstance(item, Array) for item in model.declared.values()):
            raise InputError(f"{error}. A file of counts or a matrix is given as NAME=@FILE") from None
        raise
    headings = Headings(columns)
    for heading, _, target in (pair.rpartition("=") for pair in reading.columns):
        match = headings.match(target)
        if match and match.column.role == "input" and match.name in file.layout.absent:
            raise InputError(f"{file.name} has no column {heading!r}, which --column gives as {match.name}")
    if issubclass(model, Optimisation) and not policy:
        for heading in file.extra:
            match = headings.match(re.sub("(?i)^current.", "", heading))
            if match and match.column.role == "output" and match.name != model.objective_name():
                file.notes.append(f"if {heading!r} is the policy in use, --at {match.name} prices it")
                break
    return file


def _refuse_conflicts(model: type[Model], file: ScenarioFile, arguments: Arguments, policy: Policy) -> None:
    read = {match.name for match in file.layout.used}
    for name in [*arguments.inputs, *arguments.options]:
        if name in read:
            raise InputError(f"{name} is both a column of {file.name} and an argument; remove one")
    for name, item in model.declared.items():
        if item.default is REQUIRED and name not in read and name not in arguments.inputs:
            raise InputError(f"{file.name} has no column {name}, which must be {item.allowed}")
    for name, heading in policy.columns.items():
        if name not in read:
            raise InputError(f"{file.name} has no column {heading!r} for --at; name it, as --at {name}=HEADING")


class _Batch:
    """Solves the blocks of one file, and keeps count of what went wrong."""

    def __init__(self, run: Run, file: ScenarioFile, arguments: Arguments, policy: Policy) -> None:
        self._run, self._file, self._options, self._policy = run, file, arguments.options, policy
        self._given = {name: run.model.declaration(name).validate(value) for name, value in arguments.inputs.items()}
        self.failures, self.warnings, self.has_result = Few(MOST_MESSAGES), Few(MOST_MESSAGES), False
        run.model.solve_many(pd.DataFrame(), **self._options)  # A bad option is refused before anything is written.

    def _inputs(self, block: Scenarios) -> dict[str, Any]:
        columns = {name: block.values[name] for name in self._run.model.declared if name in block.values}
        for name, value in self._given.items():
            columns[name] = np.empty(len(block.numbers), float if isinstance(value, float) else object)
            columns[name].fill(value)
        return columns

    def _groups(self, block: Scenarios, names: list[str]) -> Mapping[tuple[Any, ...], Any]:
        """The places of the rows that were read, by their options."""
        places = np.delete(np.arange(len(block.numbers)), list(block.faults))
        if not names:
            return {(): places}
        return dict(sift(places.tolist(), lambda place: tuple(block.values[name][place] for name in names)))

    def solve(self, block: Scenarios, advance: Callable[[int], object]) -> Solved:
        model, count, inputs = self._run.model, len(block.numbers), self._inputs(block)
        names = [name for name in model.solve_options() if name in block.values]
        frame, parts = pd.DataFrame(inputs, pd.RangeIndex(count), copy=False), []
        advance(len(block.faults))
        for choices, places in self._groups(block, names).items():
            options = self._options | dict(zip(names, choices, strict=True))
            try:
                parts.append(model.solve_many(frame.take(places), progress=advance, **options))
            except OptimaError as error:
                if not names:
                    raise
                cause = f"{error}; if the column is no option of this model, --keep {names[0]}"
                parts.append(pd.DataFrame({"status": cause.replace(".;", ";")}, places))
        wanted = [*(output.name for output in model.outputs), "status", "proved", "warnings"]
        found = (pd.concat(parts) if parts else pd.DataFrame()).reindex(index=frame.index, columns=wanted)
        solved = Solved(
            inputs={name: plain(column) for name, column in inputs.items()},
            outputs={output.name: plain(found[output.name].to_numpy()) for output in model.outputs},
            status=found["status"].tolist(),
            proved=found["proved"].eq(True).tolist() if issubclass(model, Optimisation) else [],
            extra=block.extra,
            options={name: [value] * count for name, value in self._options.items()}
            | {name: plain(block.values[name]) for name in names},
            warnings={place: [text] for place, text in enumerate(found["warnings"].tolist()) if text and text == text},
            filled=block.filled,
        )
        if self._run.proving or self._policy:
            self._follow_up(block, inputs, solved)
        self._report(block, solved)
        return solved

    def _follow_up(self, block: Scenarios, inputs: Mapping[str, Any], solved: Solved) -> None:
        """Prove and price the rows that were solved, one by one."""
        for place in (place for place in solved.places if solved.status[place] == OK):
            model: Any = self._run.model(**{name: column[place] for name, column in inputs.items()})
            row = {name: block.values[name][place] for name in self._policy.columns}
            policy = self._policy.values | {name: value for name, value in row.items() if value is not None}
            options = {name: column[place] for name, column in solved.options.items()}
            where = self._file.layout.scenario(block.numbers[place])
            try:
                if policy:
                    solved.pricings[place] = priced(model, policy, options)
            except OptimaError as error:
                solved.status[place] = f"the policy was not priced: {error}"
            try:
                if self._run.proving:
                    solved.proved[place] = False  # Until the certificate says otherwise, of this row's own policy.
                    claim = {name: solved.outputs[name][place] for name in model.decision_symbols()}
                    solved.certificates[place] = certificate = model.prove(claim=claim)
                    solved.proved[place] = certificate.proved
                    if not certificate.proved:
                        self.failures.add(f"{where}: not proved: {certificate.reason}")
            except OptimaError as error:
                self.failures.add(f"{where}: not proved: {error}")

    def _report(self, block: Scenarios, solved: Solved) -> None:
        """Give each failure its place in the file."""
        scenario = self._file.layout.scenario
        self.has_result |= OK in solved.status
        for place, status in enumerate(solved.status):
            if status != OK:
                solved.status[place] = block.faults.get(place) or f"{scenario(block.numbers[place])}: {status}"
                self.failures.add(solved.status[place])
        for place, warnings in solved.warnings.items():
            self.warnings.add(f"warning: {scenario(block.numbers[place])}: {'; '.join(warnings)}")

    def blocks(self, shown: bool) -> Iterator[Solved]:
        with progress("Solving", self._file.count, shown=shown) as advance:
            for block in self._file.second_pass():
                yield self.solve(block, advance)


def solve_file(
    run: Run, source: Path, arguments: Arguments, policy: Policy, reading: Reading, destination: Destination
) -> int:
    with ExitStack() as stack:
        file = _opened(run.model, source, reading, policy, stack)
        _refuse_conflicts(run.model, file, arguments, policy)
        if destination.format == "xlsx":
            refuse_long_sheet(file.count + 1)
        batch = _Batch(run, file, arguments, policy)
        run.leave_at_example([*(match.name for match in file.layout.used), *arguments.inputs])
        warn_all(file.notes)
        warn_defaults(run.defaults)
        # No bar is drawn among results that are themselves going to the terminal.
        blocks = batch.blocks(shown=bool(destination.path) or not sys.stdout.isatty())
        write_blocks(replace(destination, has_result=lambda: batch.has_result), run, blocks)
    warn_all(file.later_notes)
    for messages in (batch.warnings, batch.failures):
        warn_all(messages.first, messages.count)
    return int(bool(batch.failures.count))

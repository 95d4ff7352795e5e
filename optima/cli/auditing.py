"""``optima audit`` and ``optima sensitivity``."""

from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from optima.auditing import Audit, audit
from optima.auditing.sensitivity import Sensitivity
from optima.checking.printed import like
from optima.cli.arguments import parse
from optima.cli.output import FORMATS, TABLE_FORMATS, Destination, progress, warn, warn_all, warn_defaults
from optima.errors import InputError
from optima.files.numbers import Numbers
from optima.files.options import Reading
from optima.files.writing import refuse_target, replacing, write_cells, write_json, write_table
from optima.models import find_model

PLOTS = ("png", "svg", "pdf")


def _write_verdicts(file: TextIO, found: Audit) -> None:
    rows = [
        [cell.id, place.inputs, cell.printed, like(cell.printed, cell.computed, 2), str(cell.verdict)]
        for cell, place in zip(found.cells, found.places, strict=True)
    ]
    write_table(file, ["cell", "inputs", "printed", "computed", "verdict"], rows)
    print("", *found.summary(), sep="\n", file=file)


def audit_file(
    name: str,
    source: Path,
    assignments: Sequence[str],
    diagnose: bool,
    of: str | None,
    format: str | None,
    output: Path | None,
    reading: Reading,
) -> int:
    model = find_model(name)
    arguments = parse(model, assignments, reading)
    destination = Destination.choose(format, output, [source, *arguments.files], (*FORMATS, "html"))
    arguments.fit(model)
    with progress("Diagnosing", None, shown=diagnose and str(source) != "-"):
        found = audit(model, source, diagnose=diagnose, of=of, reading=reading, **arguments.inputs, **arguments.options)
    warn_all(found.notes)
    warn_defaults(found.example)
    with destination.open() as file:
        if destination.format == "json":
            write_json(file, found.as_dict())
        elif destination.format == "csv":
            write_cells(file, found.cells)
        elif destination.format == "html":
            file.write(found.page())
        else:
            _write_verdicts(file, found)
    if destination.format != "table" or destination.path:
        warn_all(found.summary())
    warn_all(found.faults)
    return int(bool(found.faults))


def _steps(text: str) -> list[float]:
    try:
        steps = Numbers(".", stated=True).several(text.replace("%", ""))
    except InputError:
        steps = []
    if not steps or not all(0 <= abs(step) < 1e9 for step in steps):
        raise InputError(f"--steps takes percentages, such as --steps=-25,25; got {text!r}")
    return steps


def write_sensitivity(
    name: str,
    assignments: Sequence[str],
    vary: Sequence[str],
    steps: str,
    percent: bool,
    digits: int,
    format: str | None,
    output: Path | None,
    plot: Path | None,
) -> int:
    model = find_model(name)
    arguments = parse(model, assignments, Reading())
    format = "tex" if format == "latex" else format
    destination = Destination.choose(format, output, arguments.files, (*TABLE_FORMATS, "tex", "json"))
    if plot:
        refuse_target(plot, arguments.files)
        if plot.suffix.lower()[1:] not in PLOTS or (output and plot.resolve() == output.resolve()):
            raise InputError(f"--plot takes a file of its own, whose name ends in {', '.join(PLOTS)}; got {plot}")
    names = [part.strip() for text in vary for part in text.split(",")]
    arguments.fit(model)
    given = arguments.inputs | arguments.options
    found = Sensitivity(model, given, names, _steps(steps), percent=percent, digits=digits)
    warn_defaults({name: value for name, value in found.inputs.items() if name not in given})
    if found.fixed:
        warn(f"not varied, being zero or unset: {', '.join(found.fixed)}")
    if destination.format in TABLE_FORMATS:
        destination.write_rows(*found.table(with_base=destination.format != "table"))
    else:
        with destination.open() as file:
            if destination.format == "tex":
                found.write_latex(file)
            else:
                write_json(file, found.as_dict())
    if plot:
        with replacing(plot, binary=True) as image:
            found.plot(image, plot.suffix.lower()[1:])
    warn_all([*found.failures, *found.warnings])
    return int(bool(found.failures))

"""``optima audit`` and ``optima sensitivity``."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from optima.auditing import Audit, audit
from optima.checking.printed import like
from optima.cli.arguments import parse
from optima.cli.output import (
    FORMATS,
    PLOTS,
    TABLE_FORMATS,
    Destination,
    progress,
    table_writers,
    warn,
    warn_all,
    warn_defaults,
    write_table,
)
from optima.cli.sensitivity import Sensitivity
from optima.cli.targets import refuse_target
from optima.errors import InputError
from optima.models import find_model
from optima.tables.cells import Numbers
from optima.tables.options import Reading
from optima.tables.writing import printable, write_csv, write_json
from optima.wording import yes_or_no


def _write_verdicts(file: TextIO, found: Audit, saved: bool) -> None:
    headings = ["cell", "inputs", "printed", "computed", "verdict", *([] if found.proved is None else ["proved"])]
    rows = [
        [
            cell.id,
            at.inputs,
            cell.printed,
            like(cell.printed, cell.computed, 2),
            str(cell.verdict),
            yes_or_no(at.proved),
        ]
        for cell, at in zip(found.cells, found.places, strict=True)
    ]
    write_table(file, headings, (row[: len(headings)] for row in rows))
    # On a screen, standard error shows the faults and the notes.
    print("", *map(printable, [*found.summary(), *(found.faults + found.notes if saved else ())]), sep="\n", file=file)


def audit_file(
    name: str,
    source: Path,
    assignments: Sequence[str],
    diagnose: bool,
    of: str | None,
    format: str | None,
    output: Path | None,
    reading: Reading,
    save_reading: Path | None,
) -> int:
    model = find_model(name)
    arguments = parse(model, assignments, reading)
    destination = Destination.choose(format, output, (*FORMATS, "html"))
    if save_reading:
        if save_reading.suffix.lower() != ".csv" or (output and save_reading.resolve() == output.resolve()):
            raise InputError(f"--save-reading takes a file of its own, whose name ends in .csv; got {save_reading}")
        refuse_target(save_reading, ())
    arguments.fit(model)
    given = arguments.inputs | arguments.options
    with progress("Diagnosing", None, shown=diagnose and str(source) != "-"):
        found = audit(model, source, diagnose=diagnose, of=of, reading=reading, save_reading=save_reading, **given)
    warn_all(found.notes)
    warn_defaults(found.example)
    replace(destination, has_result=lambda: bool(found.cells)).write(
        table=lambda file: _write_verdicts(file, found, saved=bool(destination.path)),
        json=lambda file: write_json(file, found.as_dict()),
        csv=lambda file: write_csv(file, *found.table()),
        html=lambda file: file.write(found.page()),
    )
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
    destination = Destination.choose(format, output, (*TABLE_FORMATS, "tex", "json"))
    kind = plot.suffix.lower()[1:] if plot else ""
    if plot and (kind not in PLOTS or (output and plot.resolve() == output.resolve())):
        raise InputError(f"--plot takes a file of its own, whose name ends in {', '.join(PLOTS)}; got {plot}")
    picture = Destination.choose(kind, plot, PLOTS) if plot else None
    names = [part.strip() for text in vary for part in text.split(",")]
    arguments.fit(model)
    given = arguments.inputs | arguments.options
    found = Sensitivity(model, given, names, _steps(steps), percent=percent, digits=digits)
    warn_defaults({name: value for name, value in found.inputs.items() if name not in given})
    if found.fixed:
        warn(f"not varied, being zero or unset: {', '.join(found.fixed)}")
    if picture:  # First, as it is the likelier to fail.
        picture.write(**{kind: lambda file: found.plot(file, kind)})
    destination.write(
        **table_writers(*found.table(saved=destination.format != "table" or bool(destination.path))),
        tex=found.write_latex,
        json=lambda file: write_json(file, found.as_dict()),
    )
    warn_all([*found.failures, *found.warnings])
    return int(bool(found.failures))

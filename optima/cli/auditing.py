"""``optima audit`` and ``optima sensitivity``."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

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
from optima.cli.policies import parse_policy
from optima.cli.sensitivity import Sensitivity
from optima.cli.targets import refuse_target
from optima.errors import InputError
from optima.models import find_model
from optima.tables.cells import Numbers
from optima.tables.options import Reading
from optima.tables.writing import printable, write_csv, write_json
from optima.wording import yes_or_no

_FAILING = ("explained", "misprint", "unexplained", "unreadable")


def _write_verdicts(file: TextIO, found: Audit, lines: Sequence[str], listed: Sequence[str] = _FAILING) -> None:
    """Some lines of summary, and then the values whose verdicts are ``listed``."""
    headings = [
        "row",
        "cell",
        "inputs",
        "printed",
        "computed",
        "verdict",
        *([] if found.proved is None else ["proved"]),
    ]
    rows = [
        [
            at.label,
            cell.id,
            at.inputs,
            cell.printed,
            like(cell.printed, cell.computed, 2),
            str(cell.verdict),
            yes_or_no(at.proved),
        ]
        for cell, at in zip(found.cells, found.places, strict=True)
        if cell.verdict in listed
    ]
    file.writelines(f"{printable(line)}\n" for line in [*lines, *[""] * bool(rows)])
    if rows:
        write_table(file, headings, (row[: len(headings)] for row in rows))
    file.flush()


class _Watcher(ExitStack):
    """Shows the verdicts before a diagnosis starts, and then how far it has come."""

    said: Sequence[str] = ()
    _done = 0

    def preview(self, file: TextIO, found: Audit) -> None:
        self.said = [line for line in found.summary() if "(--diagnose)" not in line]
        _write_verdicts(file, found, self.said)
        warn("Diagnosing: looking for a wrong input...")
        self._advance = self.enter_context(progress("Diagnosing", 100))

    def progress(self, share: float) -> None:
        self._advance(round(100 * share) - self._done)
        self._done = round(100 * share)


def audit_file(
    name: str,
    source: Path,
    assignments: Sequence[str],
    at: Sequence[str],
    format: str | None,
    output: Path | None,
    reading: Reading,
    save_reading: Path | None,
    **options: Any,
) -> int:
    """``options`` go to ``audit`` as they are."""
    model = find_model(name)
    arguments = parse(model, assignments, reading)
    destination = Destination.choose(format, output, (*FORMATS, "html"))
    if save_reading:
        if save_reading.suffix.lower() != ".csv" or (output and save_reading.resolve() == output.resolve()):
            raise InputError(f"--save-reading takes a file of its own, whose name ends in .csv; got {save_reading}")
        refuse_target(save_reading, ())
    arguments.fit(model)
    held = parse_policy(model, at, reading, has_file=True, headings=False)
    on_screen = destination.format == "table" and not destination.path
    with _Watcher() as watcher:
        found = audit(
            model,
            source,
            at=held.values | dict.fromkeys(held.columns),
            reading=reading,
            save_reading=save_reading,
            on_verdicts=lambda plain: watcher.preview(sys.stdout if on_screen else sys.stderr, plain),
            on_progress=watcher.progress,
            **options,
            **arguments.inputs | arguments.options,
        )
    news = [line for line in found.summary() if line not in watcher.said]
    # After a preview, the values are listed again only if a suspect leaves some unexplained.
    listed = ["unexplained"] * bool(found.suspects) if watcher.said else _FAILING
    replace(destination, has_result=lambda: bool(found.cells)).write(
        table=lambda file: (
            _write_verdicts(file, found, news, listed)
            if on_screen  # Where standard error shows the faults and the notes.
            else _write_verdicts(file, found, [*found.summary(), *found.faults, *found.notes])
        ),
        json=lambda file: write_json(file, found.as_dict()),
        csv=lambda file: write_csv(file, *found.table()),
        html=lambda file: file.write(found.page()),
    )
    warn_all([] if on_screen else news)
    warn_all(found.notes)
    warn_defaults(found.example)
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

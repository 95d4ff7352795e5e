"""``optima solve``, for one scenario or for a file of them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TextIO

from optima import InputError, Optimisation
from optima.cli.arguments import Arguments, parse
from optima.cli.output import FORMATS, Destination, warn_all, warn_defaults, with_values, write_table
from optima.cli.policies import Policy, parse_policy, priced
from optima.cli.solved import Run, Solved, write_blocks, write_sheets
from optima.model import OK
from optima.models import find_model
from optima.models.kinds import Labelled, laid_out
from optima.results import plain, readable
from optima.solving.pricing import Pricing
from optima.tables.options import Reading
from optima.tables.writing import printable
from optima.wording import yes_or_no


def _solve_one(run: Run, arguments: Arguments, policy: Policy) -> Solved:
    run.fit = arguments.fit(run.model)
    model: Any = run.model(**arguments.inputs)
    run.leave_at_example(arguments.inputs)
    result = model.solve(**arguments.options)
    certificate = model.prove() if run.proving else None
    return Solved(
        inputs={name: [plain(value)] for name, value in model.inputs.items() if name not in run.defaults},
        outputs={name: [plain(value)] for name, value in result.as_dict(warnings=False).items()},
        status=[OK],
        proved=[bool((certificate or result).proved)] if isinstance(model, Optimisation) else [],
        options={name: [value] for name, value in arguments.options.items()},
        warnings={0: list(result.warnings)},
        certificates={0: certificate} if certificate else {},
        pricings={0: priced(model, policy.values, arguments.options)} if policy else {},
    )


def _write_pricing(file: TextIO, run: Run, pricing: Pricing, proved: bool) -> None:
    rows = [
        [o.name, readable(getattr(pricing.policy, o.name)), readable(getattr(pricing.optimum, o.name)), o.unit]
        for o in run.model.outputs
    ]
    write_table(file, ["output", "your policy", "optimum", "unit"], [*rows, ["proved", "", yes_or_no(proved), ""]])
    if rows := [[t.name, *map(readable, (t.policy, t.optimum, t.policy - t.optimum))] for t in pricing.terms]:
        print(file=file)
        write_table(file, [f"term of {pricing.objective}", "your policy", "optimum", "difference"], rows)
    unit = next(output.unit for output in run.model.outputs if output.name == pricing.objective)
    share = "" if pricing.loss_share is None else f", which is {100 * pricing.loss_share:.3g}% of the optimum"
    print(f"\nloss: {f'{readable(pricing.loss)} {unit}'.strip()}{share}", file=file)


def _write_text(file: TextIO, run: Run, solved: Solved, saved: bool) -> None:
    if run.fit:
        print(f"{run.fit!r}\n", file=file)
    labels = run.labels_of(solved, 0)
    if solved.pricings:
        _write_pricing(file, run, solved.pricings[0], solved.proved[0])
    else:
        outputs = [output for output in run.model.outputs if output.name not in labels]
        rows = [[o.name, readable(solved.outputs[o.name][0]), o.unit] for o in outputs]
        write_table(file, ["output", "value", "unit"], rows + [["proved", yes_or_no(x), ""] for x in solved.proved])
    for name in labels:
        headings, *body = laid_out(name, solved.outputs[name][0], labels[name])
        print(file=file)
        write_table(file, headings, (map(readable, row) for row in body))
    for certificate in solved.certificates.values():
        print(f"\n{certificate!r}", file=file)
    if saved:  # On a screen, standard error shows these.
        given = {name: column[0] for name, column in {**solved.inputs, **solved.options}.items()}
        parts = {"given": given, "left at the example": run.defaults}
        lines = [printable(f"{what}: {with_values(part)}") for what, part in parts.items() if part]
        print("", *lines, *(f"warning: {warning}" for warning in solved.warnings[0]), sep="\n", file=file)


def solve_model(
    name: str,
    assignments: Sequence[str],
    source: Path | None,
    prove: bool,
    at: Sequence[str],
    format: str | None,
    output: Path | None,
    reading: Reading,
) -> int:
    model = find_model(name)
    if (prove or at) and not issubclass(model, Optimisation):
        covered = "the six lot-size models and others stated in sympy"
        raise InputError(f"{'--prove' if prove else '--at'} covers {covered}, and {name} is not one of them")
    arguments = parse(model, assignments, reading)
    policy = parse_policy(model, at, reading, has_file=source is not None)
    destination = Destination.choose(
        format, output, (*FORMATS, "xlsx"), model.axes if issubclass(model, Labelled) else ()
    )
    run = Run(name, model, arguments.labels, proving=prove, pricing=bool(policy))
    if source:
        from optima.cli.batches import solve_file  # It needs pandas, which one scenario can do without.

        return solve_file(run, source, arguments, policy, reading, destination)
    solved = _solve_one(run, arguments, policy)
    warn_defaults(run.defaults)
    if destination.format == "table":
        destination.write(table=lambda file: _write_text(file, run, solved, saved=destination.path is not None))
    elif destination.format == "xlsx":
        write_sheets(destination, run, solved)
    else:
        write_blocks(destination, run, [solved])
    warn_all([f"warning: {warning}" for warning in solved.warnings[0]])
    return int(not all(certificate.proved for certificate in solved.certificates.values()))

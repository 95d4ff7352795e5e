"""Judges a user's own table against a model, by the book's rule."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import pandas as pd

from optima.auditing.changes import from_base_row, with_measures_and_starts
from optima.auditing.claims import Claim, claims_of, grouped, missed, updated
from optima.auditing.diagnosis import Diagnoser, Diagnosis, Rounding, described
from optima.auditing.lost_in_print import lost_signs, rows_reread, rows_within_rounding, with_fractions
from optima.auditing.report import Audit, Place, how_it_was_read
from optima.auditing.solutions import Solutions
from optima.checking.printed import matches
from optima.checking.report import Cell, Verdict
from optima.checking.tables import Printed
from optima.checking.verdicts import Departure, Recomputed, judge
from optima.model import Model
from optima.models import command_name, find_model
from optima.results import plain
from optima.tables.options import Reading
from optima.tables.plain import Entry, Item, PlainTable
from optima.tables.reading import read_table


def _interpreted(table: PlainTable, solutions: Solutions) -> list[Claim]:
    """The table's claims, with what it leaves open settled by what most of its values bear out.

    While any value is missed, a step is given all the claims, and gives back other versions of some: read in another
    way if the values bear that out, or doubted if they only might. What it chose, it adds to the table's notes.
    """
    claims = claims_of(table, solutions)
    for step in from_base_row, with_measures_and_starts, rows_reread, with_fractions, rows_within_rounding, lost_signs:
        claims = updated(claims, step(claims, table)) if missed(claims) else claims
    return claims


def _why_unjudged(claim: Claim, table: PlainTable, solutions: Solutions) -> str:
    """Why a value cannot be judged fairly, or nothing."""
    where = f"column {claim.column}" if table.is_turned else f"row {claim.row}"
    if not math.isfinite(claim.value):
        base = solutions.failure(claim.needs[-1])
        return f"{where}: " + (
            solutions.failure(claim.scenario)
            or (base and f"in the base case, {base}")
            or f"the model gives no number to compare with {claim.output}"
        )
    if claim.doubt and missed([claim]):
        return claim.doubt if claim.doubt.startswith("row ") else f"{where}: {claim.doubt}"
    return ""


def _check_assumptions(legible: Sequence[Claim], table: PlainTable, solutions: Solutions) -> None:
    """What was not understood is harmless if the values are right without it. If not, the author cannot be blamed.

    Of each output that rests on an assumption, a fifth of the values may fail, or one if two others follow.
    """
    for assumption in dict.fromkeys(assumption for claim in missed(legible) for assumption in claim.assumptions):
        resting = grouped((claim for claim in legible if assumption in claim.assumptions), "output")
        if any(len(missed(group)) > max(len(group) / 5, len(group) > 2) for group in resting):
            raise table.refused(assumption)
    for output in solutions.model.outputs if table.assumed and 2 * len(missed(legible)) > len(legible) else ():
        agree = sum(matches(claim.number, solutions.level(claim.scenario, output.name)) for claim in legible)
        if 2 * agree > len(legible):
            raise table.refused(
                f"it names no output, and shows {output.name}, not {table.assumed}; give --of {output.name}"
            )


def _printed(claims: Sequence[Claim], model: str, source: str) -> Iterator[tuple[Claim, Printed]]:
    """Each claim with its cell. An id has the column's position only where it is needed."""
    counts = Counter((claim.line, claim.output, claim.is_change) for claim in claims)
    for claim in claims:
        column = f"{claim.output}_change" if claim.is_change else claim.output
        position = f"-c{claim.position}" if counts[claim.line, claim.output, claim.is_change] > 1 else ""
        yield claim, Printed(f"r{claim.line}{position}-{column}", model, source, claim.line, column, claim.printed, {})


def _recomputed(
    claim: Claim, cell: Printed, changed: Claim, rounding: Rounding | None, found: list[Diagnosis]
) -> Recomputed:
    """A value for the book's rule: as stated, as the table rounds it, and as ``changed`` by the best suspect."""
    exact = claim.value if claim.decimals is None else replace(claim, decimals=None).value
    shown, mended = (rounding.of(one.value, cell.text) if rounding else one.value for one in (claim, changed))
    return Recomputed(
        cell,
        computed=exact,
        corrected=exact,
        rounded=shown if rounding or claim.decimals is not None else None,
        departures=[Departure(best.change, mended, used=cell.id == best.solved_from) for best in found[:1]],
    )


def _judged(
    printed: dict[Claim, Printed], source: str, solutions: Solutions, diagnose: bool
) -> tuple[tuple[Cell, ...], list[Diagnosis], Rounding | None]:
    """The verdicts, with the suspects and the way of rounding that a diagnosis finds."""
    evidence = [claim for claim in printed if claim.is_legible] if diagnose else []
    diagnoser = Diagnoser(evidence, solutions)
    suspects, rounding = diagnoser.diagnose()
    found = [described(suspect, printed[evidence[suspect.used]].id) for suspect in suspects]
    changed = diagnoser.under({best.input: best.value for best in suspects[:1]}, list(printed), solutions)
    cells = judge(
        [_recomputed(old, printed[old], new, rounding, found) for old, new in zip(printed, changed, strict=True)],
        rules={source: rounding.rule if rounding else "changes are taken from rounded levels"},
    )
    if found and not any(cell.verdict is Verdict.EXPLAINED for cell in cells):
        return _judged(printed, source, solutions, diagnose=False)  # Chance is a fair account of what it predicts.
    return cells, found, rounding


def _place(claim: Claim, id: str, shared: list[Item]) -> Place:
    return Place(
        id,
        claim.row,
        claim.column,
        claim.scenario.described(without=shared),
        claim.solutions.proved(*claim.needs),
        tuple(dict.fromkeys(filter(None, map(claim.solutions.warning, claim.needs)))),
    )


def _audit(table: PlainTable, solutions: Solutions, diagnose: bool) -> Audit:
    model, name = solutions.model, command_name(solutions.model.__name__)
    read = _interpreted(table, solutions)
    withheld: dict[Entry, str] = {entry: entry.fault for entry in table.entries if entry.fault and entry.number}
    withheld |= {claim: cause for claim in read if (cause := _why_unjudged(claim, table, solutions))}
    claims = [claim for claim in read if claim not in withheld]
    _check_assumptions([claim for claim in claims if claim.is_legible], table, solutions)
    cells, found, rounding = _judged(dict(_printed(claims, name, table.name)), table.name, solutions, diagnose)
    scenarios = list(dict.fromkeys(claim.scenario for claim in read))
    shared = [item for item in scenarios[0].base if all(item in scenario.base for scenario in scenarios)]
    defaulted = [key for key in model.declared if not all(key in solutions.given | one.stated for one in scenarios)]
    optima = {scenario for claim in claims for scenario in claim.needs}
    faults = sorted(
        [*((claim, claim.doubt) for claim in read if claim.doubt and not claim.is_legible), *withheld.items()],
        key=lambda fault: (fault[0].row, fault[0].column),
    )
    return Audit(
        model=name,
        source=table.name,
        cells=cells,
        suspects=tuple(found),
        diagnosed=diagnose,
        tied=len(found) > 1 and found[0].leaves == found[1].leaves,
        truncated=bool(rounding and not rounding.is_up),
        defaulted=tuple(defaulted),
        faults=tuple(dict.fromkeys(cause for _, cause in faults)),
        notes=tuple(dict.fromkeys(filter(None, [*how_it_was_read(table, read, shared), *table.notes]))),
        rounded_up=bool(rounding and rounding.is_up),
        rounding=rounding.rule if rounding else "",
        unjudged=len(withheld),
        example={key: plain(model.declared[key].default) for key in defaulted},
        places=tuple(_place(claim, cell.id, shared) for claim, cell in zip(claims, cells, strict=True)),
        proved=solutions.proved(*optima) and bool(optima),
        scenarios=len(optima),
        unproved=sum(solutions.proved(scenario) is False for scenario in optima),
        plain_table=table,
    )


def audit(
    model: type[Model] | str,
    table: str | PathLike[str] | pd.DataFrame,
    *,
    diagnose: bool = False,
    reading: Reading | None = None,
    of: str | None = None,
    save_reading: str | PathLike[str] | None = None,
    **given: Any,
) -> Audit:
    """Judge a table, as a paper prints it, against a model given as a class or by its command-line name.

    In a DataFrame, pass printed values as text, since trailing zeros count. ``of`` names the output that a
    two-way grid shows. ``given`` holds the inputs of the base case, and options of ``solve()``.

    ``save_reading`` names a CSV file for the table as it was read, with a row for each value. It is written even if the
    layout is refused, and can be corrected and audited in the table's place.
    """
    solutions = Solutions(find_model(model) if isinstance(model, str) else model, given)
    return _audit(read_table(table, solutions, reading or Reading(), of, save_reading), solutions, diagnose)

"""Judges a user's own table against a model, by the book's rule."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import pandas as pd

from optima.auditing.claims import Claim, claims_of, missed
from optima.auditing.diagnosis import CEILED, FLOORED, ROUNDED_UP, TRUNCATED, Diagnoser, Diagnosis, Rounding, described
from optima.auditing.interpretation import interpreted
from optima.auditing.report import Audit, Place
from optima.auditing.solutions import Solutions
from optima.auditing.summary import how_it_was_read
from optima.checking.printed import matches
from optima.checking.report import Cell, Verdict
from optima.checking.tables import Printed
from optima.checking.verdicts import Departure, Recomputed, judge
from optima.model import Model
from optima.models import command_name, find_model
from optima.results import plain
from optima.tables.options import Reading
from optima.tables.plain import Entry, PlainTable
from optima.tables.reading import read_table


def _why_unjudged(claim: Claim, table: PlainTable, solutions: Solutions) -> str:
    """Why a value cannot be judged fairly, or nothing."""
    where = f"column {claim.column}" if table.is_turned else f"row {claim.row}"
    if not math.isfinite(claim.value(solutions)):
        base = solutions.failure(claim.needs[-1])
        nothing = f"the model gives no number to compare with {claim.output}"
        return f"{where}: {solutions.failure(claim.scenario) or (base and f'in the base case, {base}') or nothing}"
    if claim.doubt and missed([claim], solutions):
        return claim.doubt if claim.doubt.startswith("row ") else f"{where}: {claim.doubt}"
    return ""


def _check_assumptions(claims: Sequence[Claim], table: PlainTable, solutions: Solutions) -> None:
    """What was not understood is harmless if the values are right without it. If not, the author cannot be blamed.

    Of each output that rests on an assumption, a fifth of the values may fail, or one if two others follow.
    """
    legible = [claim for claim in claims if claim.is_legible]
    wrong = set(missed(legible, solutions))
    failures: dict[tuple[str, str], list[bool]] = defaultdict(list)
    for claim in legible:
        for assumption in claim.assumptions:
            failures[assumption, claim.output].append(claim in wrong)
    for (assumption, _), failed in failures.items():
        if sum(failed) > max(len(failed) / 5, len(failed) > 2):
            raise table.refused(assumption)
    for output in solutions.model.outputs if table.assumed and 2 * len(wrong) > len(legible) else ():
        agree = sum(matches(claim.number, solutions.level(claim.scenario, output.name)) for claim in legible)
        if 2 * agree > len(legible):
            raise table.refused(
                f"it names no output, and shows {output.name}, not {table.assumed}; give --of {output.name}"
            )


def _printed(claims: Sequence[Claim], model: str, source: str) -> list[Printed]:
    columns = [claim.output + ("_change" if claim.is_change else "") for claim in claims]
    counts = Counter((claim.line, column) for claim, column in zip(claims, columns, strict=True))
    cells = []
    for claim, column in zip(claims, columns, strict=True):
        id = (
            f"r{claim.line}-{column}"
            if counts[claim.line, column] == 1
            else f"r{claim.line}-c{claim.position}-{column}"
        )
        cells.append(Printed(id, model, source, claim.line, column, claim.printed, {}))
    return cells


def _judged(
    claims: Sequence[Claim], printed: Sequence[Printed], solutions: Solutions, diagnose: bool
) -> tuple[tuple[Cell, ...], list[Diagnosis], Rounding | None]:
    items = []
    for claim, cell in zip(claims, printed, strict=True):
        exact = (claim if claim.decimals is None else replace(claim, decimals=None)).value(solutions)
        items.append(Recomputed(cell, exact, exact, rounded=None if claim.decimals is None else claim.value(solutions)))
    own_rules = {item.cell.table: "changes are taken from rounded levels" for item in items if item.rounded is not None}
    legible = [at for at, claim in enumerate(claims) if claim.is_legible]
    if not (diagnose and legible):
        return judge(items, own_rules), [], None
    diagnoser = Diagnoser([claims[at] for at in legible], solutions)
    suspects, rounding = diagnoser.diagnose()
    found = [described(suspect, printed[legible[suspect.used]].id) for suspect in suspects]
    rules = {printed[0].table: rounding.rule} if rounding else own_rules
    changed = diagnoser.predict(
        {suspects[0].input: suspects[0].value} if found else {}, range(len(legible)), final=True
    )
    accounted = list(items)
    for at, value in zip(legible, changed, strict=True):
        cell = printed[at]
        if rounding:
            accounted[at] = replace(items[at], rounded=rounding.of(claims[at].value(solutions), cell.text))
        if found:
            shown = rounding.of(value, cell.text) if rounding else value
            departure = Departure(found[0].change, shown, used=cell.id == found[0].solved_from)
            accounted[at] = replace(accounted[at], departures=[departure])
    cells = judge(accounted, rules)
    if found and not any(cell.verdict is Verdict.EXPLAINED for cell in cells):
        return judge(items, own_rules), [], None  # By the book's rule, chance is a fair account of what it predicts.
    return cells, found, rounding


def _audit(table: PlainTable, solutions: Solutions, diagnose: bool) -> Audit:
    model, name = solutions.model, command_name(solutions.model.__name__)
    read = interpreted(claims_of(table), table, solutions)
    withheld: dict[Entry, str] = {entry: entry.fault for entry in table.entries if entry.fault and entry.number}
    withheld |= {claim: cause for claim in read if (cause := _why_unjudged(claim, table, solutions))}
    claims = [claim for claim in read if claim not in withheld]
    _check_assumptions(claims, table, solutions)
    cells, found, rounding = _judged(claims, _printed(claims, name, table.name), solutions, diagnose)
    scenarios = list(dict.fromkeys(claim.scenario for claim in read))
    shared = [item for item in scenarios[0].base if all(item in scenario.base for scenario in scenarios)]
    defaulted = [key for key in model.declared if not all(key in solutions.given | one.stated for one in scenarios)]
    places = [
        Place(
            cell.id,
            claim.row,
            claim.column,
            claim.scenario.described(shared),
            solutions.proved(*claim.needs),
            tuple(dict.fromkeys(filter(None, map(solutions.warning, claim.needs)))),
        )
        for claim, cell in zip(claims, cells, strict=True)
    ]
    optima = {scenario for claim in claims for scenario in claim.needs}
    illegible = [claim.doubt for claim in read if claim.doubt and not claim.is_legible]
    return Audit(
        model=name,
        source=table.name,
        cells=cells,
        suspects=tuple(found),
        diagnosed=diagnose,
        tied=len(found) > 1 and found[0].leaves == found[1].leaves,
        truncated=rounding in (TRUNCATED, FLOORED),
        defaulted=tuple(defaulted),
        faults=tuple(dict.fromkeys([*illegible, *withheld.values()])),
        notes=tuple(dict.fromkeys([*how_it_was_read(table, read, shared), *table.notes])),
        rounded_up=rounding in (ROUNDED_UP, CEILED),
        rounding=rounding.rule if rounding else "",
        unjudged=len(withheld),
        example={key: plain(model.declared[key].default) for key in defaulted},
        places=tuple(places),
        proved=solutions.proved(*optima) and bool(optima),
        scenarios=len(optima),
        unproved=sum(solutions.proved(scenario) is False for scenario in optima),
        _picture=table.picture,
        _withheld=frozenset((entry.row, entry.column) for entry in withheld),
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

"""From a plain table to its claims, and from those to verdicts by the book's rule."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from optima.auditing.accounts import Accounts
from optima.auditing.changes import from_base_row, with_measures_and_starts
from optima.auditing.claims import Claim, claims_of, grouped, missed, more_than_a_few, updated
from optima.auditing.diagnosis import Diagnosis, Rounding
from optima.auditing.held import holding, with_held_decisions
from optima.auditing.lost_in_print import lost_signs, rows_reread, rows_within_rounding, with_fractions
from optima.auditing.policies import printed_policies
from optima.auditing.solutions import Solutions
from optima.checking.printed import matches
from optima.checking.report import Cell, Verdict
from optima.checking.tables import Printed
from optima.checking.verdicts import Departure, Recomputed, judge
from optima.errors import InputError
from optima.tables.plain import PlainTable

_STEPS = (from_base_row, with_measures_and_starts, rows_reread, with_fractions, rows_within_rounding, lost_signs)


class Found(NamedTuple):
    """The outcome of a diagnosis. ``departures`` has each value under the best of the ``suspects``."""

    suspects: tuple[Diagnosis, ...] = ()
    rounding: Rounding | None = None
    departures: Mapping[Claim, Sequence[Departure]] = {}


def interpreted(
    table: PlainTable, solutions: Solutions, held: Collection[str], variants: Sequence[Solutions]
) -> list[Claim]:
    """The table's claims, with what it leaves open settled by what most of its values bear out.

    While any value is missed, a step is given all the claims, and gives back other versions of some: read in another
    way if the values bear that out, or doubted if they only might. What it chose, it adds to the table's notes.
    The decisions in ``held`` are held as each row prints them.
    """
    claims = claims_of(table, solutions)
    for name in set(held) - {claim.output for claim in claims} - claims[0].scenario.stated.keys():
        raise InputError(f"{table.name} has no column of {name} to hold; give --at {name}=VALUE")
    for claim in missed(claim for claim in claims if claim.result in solutions.given):
        raise InputError(f"--at holds {claim.output} at another value than row {claim.row} of {table.name} prints")
    claims = updated(claims, holding(list(printed_policies(claims)), held)) if held else claims
    for step in (partial(with_held_decisions, variants=variants), *_STEPS):
        claims = updated(claims, step(claims, table)) if missed(claims) else claims
    return claims


def why_unjudged(claim: Claim, table: PlainTable, accounts: Accounts) -> str:
    """Why a value cannot be judged fairly, or nothing."""
    solutions = claim.solutions
    where = f"column {claim.column}" if table.is_turned else f"row {claim.row}"
    if not math.isfinite(claim.value):
        base = solutions.failure(claim.needs[-1])
        return f"{where}: " + (
            solutions.failure(claim.scenario)
            or (base and f"in the base case, {base}")
            or f"the model gives no number to compare with {claim.output}"
        )
    if claim.doubt and accounts.missed([claim]):
        return claim.doubt if claim.doubt.startswith("row ") else f"{where}: {claim.doubt}"
    return ""


def check_assumptions(legible: Sequence[Claim], table: PlainTable, solutions: Solutions, accounts: Accounts) -> None:
    """What was not understood is harmless if the values are right without it. If not, the author cannot be blamed.

    Of each output that rests on an assumption, a fifth of the values may fail, or one if two others follow.
    """
    for assumption in dict.fromkeys(
        assumption for claim in accounts.missed(legible) for assumption in claim.assumptions
    ):
        resting = grouped((claim for claim in legible if assumption in claim.assumptions), "output")
        if any(more_than_a_few(accounts.missed(group), group) for group in resting):
            raise table.refused(assumption)
    for output in solutions.model.outputs if table.assumed and 2 * len(missed(legible)) > len(legible) else ():
        agree = sum(matches(claim.number, solutions.level(claim.scenario, output.name)) for claim in legible)
        if 2 * agree > len(legible):
            raise table.refused(
                f"it names no output, and shows {output.name}, not {table.assumed}; give --of {output.name}"
            )


def with_cells(claims: Sequence[Claim], model: str, source: str) -> Iterator[tuple[Claim, Printed]]:
    """Each claim with its cell. An id has the column's position only where it is needed."""
    counts = Counter((claim.line, claim.output, claim.is_change) for claim in claims)
    for claim in claims:
        position = f"-c{claim.position}" if counts[claim.line, claim.output, claim.is_change] > 1 else ""
        yield (
            claim,
            Printed(
                f"r{claim.line}{position}-{claim.result}", model, source, claim.line, claim.result, claim.printed, {}
            ),
        )


def _recomputed(
    claim: Claim, cell: Printed, suspected: Sequence[Departure], rounding: Rounding | None, accounts: Accounts
) -> Recomputed:
    """A value for the book's rule: as stated, as the table rounds it, and under each departure."""
    exact = claim.value if claim.decimals is None else replace(claim, decimals=None).value
    shown = rounding.of(claim.value, cell.text) if rounding else None if claim.decimals is None else claim.value
    rounded = accounts.rounded.get(claim, shown)
    return Recomputed(cell, exact, exact, rounded=rounded, departures=[*suspected, *accounts.departures(claim)])


def judged(
    printed: Mapping[Claim, Printed], source: str, accounts: Accounts, found: Found
) -> tuple[dict[Claim, Cell], dict[Claim, str]]:
    """The verdicts, and the name of what explains each explained value."""
    rules = {
        found.rounding.rule if found.rounding else "": found.rounding,
        "changes are taken from rounded levels": any(claim.decimals is not None for claim in printed),
        "values are worked out from the policy after it is rounded": accounts.rounded,
    }
    items = [
        _recomputed(claim, cell, found.departures.get(claim, ()), found.rounding, accounts)
        for claim, cell in printed.items()
    ]
    cells = judge(items, {source: ", and ".join(rule for rule, applies in rules.items() if applies)})
    explained = {
        claim: max((one.name for one in item.departures if one.name in cell.reason), key=len)
        for claim, item, cell in zip(printed, items, cells, strict=True)
        if cell.verdict is Verdict.EXPLAINED
    }
    return dict(zip(printed, cells, strict=True)), explained

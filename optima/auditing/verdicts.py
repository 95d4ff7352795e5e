"""Judges a user's own table against a model, by the book's rule."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any, NamedTuple

import pandas as pd

from optima.auditing.accounts import Accounts, variant_of
from optima.auditing.changes import from_base_row, with_measures_and_starts
from optima.auditing.claims import Claim, claims_of, grouped, missed, updated
from optima.auditing.diagnosis import Diagnoser, Diagnosis, Rounding, described
from optima.auditing.findings import Findings
from optima.auditing.held import holding, with_held_decisions
from optima.auditing.lost_in_print import lost_signs, rows_reread, rows_within_rounding, with_fractions
from optima.auditing.policies import printed_policies
from optima.auditing.report import Audit, Place, how_it_was_read
from optima.auditing.solutions import Solutions, objective_of
from optima.checking.printed import matches
from optima.checking.report import Cell, Verdict
from optima.checking.tables import Printed
from optima.checking.verdicts import Departure, Recomputed, judge
from optima.errors import InputError, unknown
from optima.inputs import as_float
from optima.model import Model
from optima.models import command_name, find_model
from optima.results import plain
from optima.tables.options import Reading
from optima.tables.plain import Entry, Item, PlainTable
from optima.tables.reading import read_table

_STEPS = (from_base_row, with_measures_and_starts, rows_reread, with_fractions, rows_within_rounding, lost_signs)


class Found(NamedTuple):
    """The outcome of a diagnosis. ``departures`` has each value under the best of the ``suspects``."""

    suspects: tuple[Diagnosis, ...] = ()
    rounding: Rounding | None = None
    departures: Mapping[Claim, Sequence[Departure]] = {}


def _interpreted(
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


def _why_unjudged(claim: Claim, table: PlainTable, accounts: Accounts) -> str:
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


def _check_assumptions(legible: Sequence[Claim], table: PlainTable, solutions: Solutions, accounts: Accounts) -> None:
    """What was not understood is harmless if the values are right without it. If not, the author cannot be blamed.

    Of each output that rests on an assumption, a fifth of the values may fail, or one if two others follow.
    """
    for assumption in dict.fromkeys(
        assumption for claim in accounts.missed(legible) for assumption in claim.assumptions
    ):
        resting = grouped((claim for claim in legible if assumption in claim.assumptions), "output")
        if any(len(accounts.missed(group)) > max(len(group) / 5, len(group) > 2) for group in resting):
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


def _judged(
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


def _place(claim: Claim, id: str, shared: list[Item]) -> Place:
    return Place(
        id,
        claim.row,
        claim.column,
        claim.scenario.described(without=shared),
        claim.solutions.proved(*claim.needs),
        tuple(dict.fromkeys(filter(None, map(claim.solutions.warning, claim.needs)))),
        claim.row_number,
    )


class _Auditor:
    """Holds a table's claims, so that they can be judged before a diagnosis and again after it."""

    def __init__(
        self, table: PlainTable, solutions: Solutions, held: Collection[str], variants: Sequence[Solutions]
    ) -> None:
        self._table, self._solutions, self._variants = table, solutions, variants
        self._name = command_name(solutions.model.__name__)
        self._read = _interpreted(table, solutions, held, variants)
        accounts = self._accounts = Accounts([claim for claim in self._read if math.isfinite(claim.value)], variants)
        self._withheld: dict[Entry, str] = {one: one.fault for one in table.entries if one.fault and one.number}
        self._withheld |= {claim: cause for claim in self._read if (cause := _why_unjudged(claim, table, accounts))}
        # A held value is an input, and could not fail.
        claims = [claim for claim in self._read if claim not in self._withheld and not claim.is_held]
        _check_assumptions([claim for claim in claims if claim.is_legible], table, solutions, accounts)
        self._printed = dict(_printed(claims, self._name, table.name))

    def diagnosis(self, progress: Callable[[float], object]) -> Found:
        printed = self._printed
        evidence = [claim for claim in printed if claim.is_legible and claim not in self._accounts.settled]
        diagnoser = Diagnoser(evidence, self._solutions, self._table.digits)
        suspects, rounding = diagnoser.diagnose(progress)
        if not suspects:
            return Found(rounding=rounding)
        found = [described(suspect, printed[evidence[suspect.used]].id) for suspect in suspects]
        changed = diagnoser.mended(suspects[0], list(printed))
        departures = {
            claim: [
                Departure(
                    found[0].change,
                    rounding.of(new, claim.printed) if rounding else new,
                    claim is evidence[suspects[0].used],
                )
            ]
            for claim, new in zip(printed, changed, strict=True)
        }
        return Found(tuple(found), rounding, departures)

    def audit(self, found: Found | None = None) -> Audit:
        """Without a diagnosis, or with what one has ``found``."""
        table, solutions, read, model = self._table, self._solutions, self._read, self._solutions.model
        suspects, rounding, _ = found or Found()
        cells, explained = _judged(self._printed, table.name, self._accounts, found or Found())
        if suspects and suspects[0].change not in explained.values():
            return self.audit(Found())  # Chance is a fair account of what it predicts.
        rows = [row for row in self._accounts.rows if self._withheld.keys().isdisjoint(row.claims)]
        findings = Findings(cells, explained, rows, solutions)
        scenarios = list(dict.fromkeys(claim.scenario for claim in read))
        shared = [item for item in scenarios[0].base if all(item in scenario.base for scenario in scenarios)]
        defaulted = [key for key in model.declared if not all(key in solutions.given | one.stated for one in scenarios)]
        example = {key: plain(model.declared[key].default) for key in defaulted}
        optima = {scenario for claim in cells for scenario in claim.needs}
        faults = sorted(
            [
                *((claim, claim.doubt) for claim in read if claim.doubt and not claim.is_legible),
                *self._withheld.items(),
            ],
            key=lambda fault: (fault[0].row, fault[0].column),
        )
        patterns = tuple(findings.patterns())
        return Audit(
            model=self._name,
            source=table.name,
            cells=tuple(cells.values()),
            suspects=suspects,
            diagnosed=found is not None,
            tied=len(suspects) > 1 and suspects[0].leaves == suspects[1].leaves,
            truncated=bool(rounding and not rounding.is_up),
            defaulted=tuple(defaulted),
            faults=tuple(dict.fromkeys(cause for _, cause in faults)),
            notes=tuple(dict.fromkeys(filter(None, [*how_it_was_read(table, read, shared), *table.notes]))),
            rounded_up=bool(rounding and rounding.is_up),
            rounding=rounding.rule if rounding else "",
            unjudged=len(self._withheld),
            example=example,
            places=tuple(_place(claim, cell.id, shared) for claim, cell in cells.items()),
            proved=solutions.proved(*optima) and bool(optima),
            scenarios=len(optima),
            unproved=sum(solutions.proved(scenario) is False for scenario in optima),
            columns=tuple(findings.columns()),
            policies=tuple(findings.policies.values()),
            holding=tuple(findings.holding()),
            patterns=patterns,
            causes=(*findings.causes(self._accounts.variants), *patterns),
            plain_table=table,
            statements=(model, *(variant.model for variant in self._variants)),
            inputs=example | solutions.given | dict(shared),
        )


def _held(model: type[Model], at: Mapping[Any, float | None]) -> Iterator[tuple[str, float | None]]:
    """Each decision, or output such as a lot size, by its name. It may be given by its symbol."""
    outputs = [x.name for x in model.outputs if x.name != objective_of(model)] if objective_of(model) else []
    names = {key: x.name for x in model.outputs if x.name in outputs for key in (str(x.symbol), x.name)}
    for key, value in at.items():
        if str(key) not in names:
            raise unknown("decision", str(key), outputs)
        if value is not None and not math.isfinite(as_float(value)):
            raise InputError(f"{key} must be a finite number, got {value!r}")
        yield names[str(key)], value


def audit(
    model: type[Model] | str,
    table: str | PathLike[str] | pd.DataFrame,
    *,
    diagnose: bool = False,
    at: Mapping[str, float | None] | None = None,
    variants: Sequence[type[Model] | str] = (),
    reading: Reading | None = None,
    of: str | None = None,
    save_reading: str | PathLike[str] | None = None,
    on_verdicts: Callable[[Audit], object] | None = None,
    on_progress: Callable[[float], object] = lambda share: None,
    **given: Any,
) -> Audit:
    """Judge a table, as a paper prints it, against a model given as a class or by its command-line name.

    In a DataFrame, pass printed values as text, since trailing zeros count. ``of`` names the output that a
    two-way grid shows. ``given`` holds the inputs of the base case, and options of ``solve()``.

    ``at`` holds decisions at values, or with ``None`` at what each row prints. ``variants`` are other statements of the
    model, which may explain what it does not give. With ``diagnose``, ``on_verdicts`` is handed the verdicts before the
    search for a wrong input starts, and ``on_progress`` is told what share of it is done.

    ``save_reading`` names a CSV file for the table as it was read, with a row for each value. It is written even if the
    layout is refused, and can be corrected and audited in the table's place.
    """
    model, *others = (find_model(one) if isinstance(one, str) else one for one in (model, *variants))
    for name in given.keys() - model.solve_options().keys():
        model.declaration(name)  # A decision is held by ``at`` alone.
    held = dict(_held(model, at or {}))
    solutions = Solutions(model, given | {name: value for name, value in held.items() if value is not None})
    if held.keys() > solutions.decisions.keys():
        raise InputError(f"the decisions already fix {min(held.keys() - solutions.decisions)}: hold one or the other")
    plain_table = read_table(table, solutions, reading or Reading(), of, save_reading)
    if len({one.__name__ for one in others}) < len(set(others)):
        raise InputError("two variants have the same name, so the report could not tell them apart")
    by_row = [name for name, value in held.items() if value is None]
    auditor = _Auditor(plain_table, solutions, by_row, [variant_of(solutions, other) for other in others])
    if diagnose and on_verdicts:
        on_verdicts(auditor.audit())
    return auditor.audit(auditor.diagnosis(on_progress) if diagnose else None)

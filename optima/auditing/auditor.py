"""Audits a user's own table: reads it, judges it, seeks causes, and gathers the report."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any

import pandas as pd

from optima.auditing.accounts import Accounts, variant_of
from optima.auditing.claims import Claim
from optima.auditing.diagnosis import Diagnoser, described
from optima.auditing.findings import Findings
from optima.auditing.report import Audit, Place, how_it_was_read
from optima.auditing.solutions import Solutions, objective_of
from optima.auditing.verdicts import Found, check_assumptions, interpreted, judged, why_unjudged, with_cells
from optima.checking.verdicts import Departure
from optima.errors import InputError, unknown
from optima.inputs import as_float
from optima.model import Model
from optima.models import command_name, find_model
from optima.results import plain
from optima.tables.options import Reading
from optima.tables.plain import Entry, Item, PlainTable
from optima.tables.reading import read_table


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
        self._read = interpreted(table, solutions, held, variants)
        accounts = self._accounts = Accounts([claim for claim in self._read if math.isfinite(claim.value)], variants)
        self._withheld: dict[Entry, str] = {one: one.fault for one in table.entries if one.fault and one.number}
        self._withheld |= {claim: cause for claim in self._read if (cause := why_unjudged(claim, table, accounts))}
        # A held value is an input, and could not fail.
        claims = [claim for claim in self._read if claim not in self._withheld and not claim.is_held]
        check_assumptions([claim for claim in claims if claim.is_legible], table, solutions, accounts)
        self._printed = dict(with_cells(claims, self._name, table.name))

    def diagnosis(self, progress: Callable[[float], object]) -> Found:
        printed = self._printed
        # A variant may hit some values by luck, so they are evidence too, unless nothing is left to explain.
        is_open = not all(map(self._accounts.departures, self._accounts.missed(printed)))
        evidence = [claim for claim in printed if is_open and claim.is_legible and claim not in self._accounts.rounded]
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
        cells, explained = judged(self._printed, table.name, self._accounts, found or Found())
        if suspects and suspects[0].change not in explained.values():
            return self.audit(Found())  # Chance is a fair account of what it predicts.
        rows = [row for row in self._accounts.rows if self._withheld.keys().isdisjoint(row.claims)]
        findings = Findings(cells, explained, rows, solutions)
        scenarios = list(dict.fromkeys(claim.scenario for claim in read))
        shared = [item for item in scenarios[0].base if all(item in scenario.base for scenario in scenarios)]
        defaulted = [key for key in model.declared if not all(key in solutions.given | one.stated for one in scenarios)]
        example = {key: plain(model.declared[key].default) for key in defaulted}
        optima = {scenario for claim in cells for scenario in claim.needs if not solutions.is_fixed(scenario)}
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
            proved=solutions.proved(*optima),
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

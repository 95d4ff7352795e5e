"""Text copied from a PDF may have lost its minus signs, or have 2 for − and 1 for +. That is no fault of the author's."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from optima.auditing.claims import Claim, missed, rows_of, solve
from optima.auditing.solutions import Solutions
from optima.checking.printed import matches
from optima.tables.plain import Scenario

_CAUSE = "the table has no minus sign, and this would follow if one was lost or copied as a 2; restore it"


def _signed(text: str) -> list[str]:
    """What may have been printed."""
    return [f"-{text}", re.sub(r"^1(?=\d)", "", re.sub(r"^2(?=\d)", "-", text))]


def _with_signed_step(scenario: Scenario) -> Iterator[Scenario]:
    for name, step in scenario.steps:
        for text in _signed(f"{100 * step:.10g}"):
            yield replace(scenario, steps=tuple((dict(scenario.steps) | {name: float(text) / 100}).items()))


def _follows(claim: Claim, solutions: Solutions, *, with_minus: bool) -> bool:
    value = claim.value(solutions)
    return matches(claim.printed, value) or (with_minus and any(matches(x, value) for x in _signed(claim.printed)))


def with_lost_signs_doubted(claims: Sequence[Claim], solutions: Solutions) -> list[Claim]:
    """A value is in doubt if it follows with a minus sign, and a row if half of its values follow with one on its step."""
    values_may_lack = not any(claim.number.startswith("-") for claim in claims)
    steps_may_lack = not any(step < 0 for claim in claims for _, step in claim.scenario.steps)
    doubted: set[Claim] = set()
    for row in rows_of([claim for claim in claims if claim.is_legible]):
        wrong = missed(row, solutions)
        doubted.update(claim for claim in wrong if _follows(claim, solutions, with_minus=values_may_lack))
        for scenario in _with_signed_step(row[0].scenario) if wrong and steps_may_lack else ():
            lowered = [replace(claim, scenario=scenario) for claim in wrong]
            solve(lowered, solutions)
            if 2 * sum(_follows(claim, solutions, with_minus=values_may_lack) for claim in lowered) >= len(wrong):
                doubted.update(wrong)
    return [claim.doubted(_CAUSE) if claim in doubted else claim for claim in claims]

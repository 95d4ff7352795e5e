"""An entry of a plain table as a claim about the model, which can be tested."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from typing import Self

from optima.auditing.solutions import Measure, Solutions
from optima.checking.printed import as_decimal, matches
from optima.tables.plain import Entry, PlainTable, Scenario, Shows

_UNROUNDED, _TRUSTED = 13, 8  # Digits. The last of so many would only compare one solver's noise with another's.
_PERCENTS = (Measure.PERCENT, Measure.SIGNED_PERCENT)
# What each kind of heading allows its values to be, the likeliest first.
MEASURES = {
    Shows.LEVEL: (Measure.LEVEL, Measure.PERCENT),
    Shows.PERCENT_CHANGE: _PERCENTS,
    Shows.CHANGE: (*_PERCENTS, Measure.SHARE, Measure.DIFFERENCE, Measure.RATIO),
    Shows.PERCENTAGE: (*_PERCENTS, Measure.LEVEL),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Claim(Entry):
    """That the entry's number is this ``measure`` of its output."""

    measure: Measure
    neighbours: tuple[Scenario | None, ...]  # Of the values of its kind above it, and to its left.
    start: Scenario | None = None  # From which a change is measured, if that is not the base case.
    decimals: int | None = None  # Of the rounded levels from which a change was worked out.

    @property
    def is_change(self) -> bool:
        return self.measure is not Measure.LEVEL

    @property
    def is_legible(self) -> bool:
        return as_decimal(self.number) is not None

    @property
    def printed(self) -> str:
        shows_percent = self.in_percent and self.measure in _PERCENTS and self.is_legible
        return f"{Decimal(self.number).scaleb(2):f}" if shows_percent else self.number

    @property
    def needs(self) -> list[Scenario]:
        return (
            [self.scenario, *filter(None, [self.start]), self.scenario.unvaried] if self.is_change else [self.scenario]
        )

    def moved(self, change: Callable[[Scenario], Scenario]) -> Self:
        """The claim with the same change made to each scenario that it refers to."""
        start, *neighbours = (one and change(one) for one in (self.start, *self.neighbours))
        return replace(self, scenario=change(self.scenario), start=start, neighbours=tuple(neighbours))

    def doubted(self, cause: str) -> Self:
        return replace(self, doubt=self.doubt or cause)

    def value(self, solutions: Solutions) -> float:
        """What the model gives for it, in the table's own unit."""
        value = solutions.value(self.scenario, self.output, self.measure, self.decimals, self.start)
        return value / self.scale if self.measure in (Measure.LEVEL, Measure.DIFFERENCE) else value


def claims_of(table: PlainTable) -> list[Claim]:
    """A claim for each value that was read. A change may still be measured from a cell that has no value."""
    claims, last = [], dict[object, Scenario | None]()
    for entry in table.entries:
        kind = entry.output, entry.shows is Shows.LEVEL
        lines = [(entry.part, entry.position, kind), (entry.line, kind)]
        neighbours, number = tuple(map(last.get, lines)), as_decimal(entry.number)
        last.update(dict.fromkeys(lines, None if entry.fault else entry.scenario))
        if number is not None and len(number.as_tuple().digits) > _UNROUNDED:
            table.notes.append(f"values with every digit of a float were judged to {_TRUSTED} digits")
            entry = replace(entry, number=f"{Context(prec=_TRUSTED).plus(number):f}")
        if entry.number and not entry.fault:
            claims.append(Claim(**vars(entry), measure=MEASURES[entry.shows][0], neighbours=neighbours))
    return claims


def solve(claims: Iterable[Claim], solutions: Solutions) -> None:
    solutions.solve(scenario for claim in claims for scenario in claim.needs)


def missed(claims: Sequence[Claim], solutions: Solutions) -> list[Claim]:
    """The legible values that do not agree with the model's."""
    solve(claims, solutions)
    return [claim for claim in claims if claim.is_legible and not matches(claim.printed, claim.value(solutions))]


def rows_of(claims: Sequence[Claim]) -> list[list[Claim]]:
    """The claims that share a row and a scenario."""
    rows: dict[object, list[Claim]] = defaultdict(list)
    for claim in claims:
        rows[claim.line, claim.scenario].append(claim)
    return list(rows.values())

"""An entry of a plain table as a claim about the model, which can be tested."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sized
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from functools import cached_property
from itertools import count
from typing import Any, Self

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
    """That the entry's number is this ``measure`` of its output, in these ``solutions``.

    Another reading of the entry is another version of its claim, with the same ``index``. Claims that are made before
    any of them is tested are solved in one batch.
    """

    index: int  # Its place among the table's claims.
    solutions: Solutions
    measure: Measure
    neighbours: tuple[Scenario | None, ...]  # Of the values of its kind above it, and to its left.
    copy: int = 0  # How often its row has shown the same result already, as in columns "exact" and "approximate".
    start: Scenario | None = None  # From which a change is measured, if that is not the base case.
    decimals: int | None = None  # Of the rounded levels from which a change was worked out.

    def __post_init__(self) -> None:
        self.solutions.expected += self.needs

    @property
    def is_change(self) -> bool:
        return self.measure is not Measure.LEVEL

    @property
    def is_held(self) -> bool:
        """Whether it only repeats the value at which its output is held."""
        return not self.is_change and self.output in self.solutions.held(self.scenario) and self.follows

    @property
    def row_number(self) -> str:
        """As the paper has it, or else as a reader would count."""
        return self.label or str(self.line)

    @property
    def result(self) -> str:
        return f"{self.output}_change" if self.is_change else self.output

    @cached_property
    def is_legible(self) -> bool:
        return as_decimal(self.number) is not None

    @property
    def printed(self) -> str:
        shows_percent = self.in_percent and self.measure in _PERCENTS and self.is_legible
        return f"{Decimal(self.number).scaleb(2):f}" if shows_percent else self.number

    @property
    def needs(self) -> list[Scenario]:
        """The scenarios whose optima it rests on."""
        return (
            [self.scenario, *filter(None, [self.start]), self.scenario.unvaried] if self.is_change else [self.scenario]
        )

    @cached_property
    def value(self) -> float:
        """What the model gives for it, in the table's own unit."""
        return self.value_in(self.solutions, self.scenario, self.start)

    def value_in(self, solutions: Solutions, scenario: Scenario, start: Scenario | None) -> float:
        value = solutions.value(scenario, self.output, self.measure, self.decimals, start)
        return value / self.scale if self.measure in (Measure.LEVEL, Measure.DIFFERENCE) else value

    @cached_property
    def follows(self) -> bool:
        return matches(self.printed, self.value)

    def moved(self, change: Callable[[Scenario], Scenario], **fields: Any) -> Self:
        """The claim with the same change made to each scenario that it refers to, and with any other ``fields``."""
        start, *neighbours = (one and change(one) for one in (self.start, *self.neighbours))
        return replace(self, scenario=change(self.scenario), start=start, neighbours=tuple(neighbours), **fields)


def claims_of(table: PlainTable, solutions: Solutions) -> list[Claim]:
    """A claim for each value that was read. A change may still be measured from a cell that has no value."""
    claims, last = list[Claim](), dict[object, Scenario | None]()
    copies = defaultdict[object, Iterator[int]](count)
    for entry in table.entries:
        kind = entry.output, entry.shows is Shows.LEVEL
        copy = next(copies[entry.line, entry.scenario, kind])
        lines = [(entry.part, entry.position, kind), (entry.line, kind)]
        neighbours, number = tuple(map(last.get, lines)), as_decimal(entry.number)
        last.update(dict.fromkeys(lines, None if entry.fault else entry.scenario))
        if number is not None and len(number.as_tuple().digits) > _UNROUNDED:
            table.notes.append(f"values with every digit of a float were judged to {_TRUSTED} digits")
            entry = replace(entry, number=f"{Context(prec=_TRUSTED).plus(number):f}")
        if entry.number and not entry.fault:
            claims.append(
                Claim(
                    **vars(entry),
                    index=len(claims),
                    solutions=solutions,
                    measure=MEASURES[entry.shows][0],
                    neighbours=neighbours,
                    copy=copy,
                )
            )
    return claims


def missed(claims: Iterable[Claim]) -> list[Claim]:
    """The legible values that do not agree with the model's."""
    return [claim for claim in claims if claim.is_legible and not claim.follows]


def more_than_a_few(some: Sized, whole: Sized) -> bool:
    """A few are a fifth of the whole, or one if there are two others."""
    return len(some) > max(len(whole) / 5, len(whole) > 2)


def grouped(claims: Iterable[Claim], *fields: str) -> list[list[Claim]]:
    """The claims that are alike in these fields."""
    groups: dict[object, list[Claim]] = {}
    for claim in claims:
        groups.setdefault(tuple(getattr(claim, name) for name in fields), []).append(claim)
    return list(groups.values())


def rows_of(claims: Iterable[Claim]) -> list[list[Claim]]:
    return grouped(claims, "line", "scenario")


def altered(claims: Iterable[Claim], **fields: Any) -> list[Claim]:
    return [replace(claim, **fields) for claim in claims]


def doubted(claims: Iterable[Claim], cause: str) -> list[Claim]:
    """Versions that get no verdict unless they follow. An earlier cause for doubt stands."""
    return [replace(claim, doubt=claim.doubt or cause) for claim in claims]


def updated(claims: Iterable[Claim], versions: Iterable[Claim]) -> list[Claim]:
    """The claims, each in its last version if it has one."""
    newer = {version.index: version for version in versions}
    return [newer.get(claim.index, claim) for claim in claims]

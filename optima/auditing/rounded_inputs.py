"""Allows for inputs that a table prints with fewer digits than were used, such as 0.33 for a third."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from optima.auditing.claims import Claim, missed, rows_of, solve
from optima.auditing.solutions import Solutions
from optima.checking.printed import last_digit, matches, truncated
from optima.tables.plain import Item, PlainTable, Scenario

_SIMPLE = (3, 6, 7, 8, 9, 12)
_OF_A_YEAR = (24, 52, 73, 365)  # Half months, weeks, steps of five days, and days.
_TRIES = 2  # Rows on which a fraction is tried, since one may hold a slip.
_CURVATURE = 0.1  # The share by which a straight line may miss a value.
Exact = tuple[tuple[Item, Fraction], ...]


@lru_cache(10_000)
def _fractions(text: str) -> list[Fraction]:
    """The fractions that a decimal may be short for, simplest first.

    >>> [str(fraction) for text in ("0.3", "0.66", "0.0822", "0.500") for fraction in _fractions(text)]
    ['1/3', '2/3', '48/73', '6/73']
    """
    number, unit = Fraction(text), last_digit(text)
    tried = (*_SIMPLE, *(_OF_A_YEAR if abs(number) < 1 else ())) if unit < Decimal("0.1") else _SIMPLE[:1]
    near = dict.fromkeys(Fraction(round(number * parts), parts) for parts in tried if parts * unit < 1)
    return [one for one in near if one != number and (matches(text, one) or truncated(float(one), text) == float(text))]


def _trials(row: Sequence[Claim], digits: Mapping[Item, str]) -> Iterator[Exact]:
    """Each input of a row as a fraction, and then several at once: all that the row varies, and all simple ones."""
    scenarios = [scenario for claim in row for scenario in claim.needs]
    varied = [item for scenario in scenarios for item in (*scenario.values, *scenario.steps)]
    found = {item: _fractions(digits[item]) for item in (*varied, *scenarios[0].base) if digits.get(item)}
    yield from (((item, fraction),) for item, fractions in found.items() for fraction in fractions)
    simplest = [(item, fractions[0]) for item, fractions in found.items() if fractions]
    yield tuple(pair for pair in simplest if pair[0] in varied)
    yield tuple(pair for pair in simplest if pair[1].denominator in _SIMPLE)


def _with(claims: Sequence[Claim], exact: Exact) -> list[Claim]:
    values = {item: float(fraction) for item, fraction in exact}

    def changed(scenario: Scenario) -> Scenario:
        return Scenario(*(tuple((item[0], values.get(item, item[1])) for item in part) for part in scenario.parts))

    return [claim.moved(changed) for claim in claims]


def _follow(claims: Sequence[Claim], solutions: Solutions) -> set[int]:
    wrong = set(missed(claims, solutions))
    return {at for at, claim in enumerate(claims) if claim not in wrong}


def _with_fractions(claims: list[Claim], table: PlainTable, solutions: Solutions) -> list[Claim]:
    """A fraction must mend a whole row, or two values of one, and spoil no value anywhere."""
    trials: dict[Exact, list[list[Claim]]] = defaultdict(list)
    for row in (row for row in rows_of(claims) if missed(row, solutions)):
        for exact in dict.fromkeys(filter(None, _trials(row, table.digits))):
            trials[exact].append(row)
    tried = [(exact, row, _with(row, exact)) for exact, rows in trials.items() for row in rows[:_TRIES]]
    solve([claim for *_, row in tried for claim in row], solutions)
    best, meant = claims, dict[Item, Fraction]()
    for exact, row, reread in tried:
        before, after = len(missed(row, solutions)), len(missed(reread, solutions))
        if (not after or before - after > 1) and _follow(_with(best, exact), solutions) > _follow(best, solutions):
            best, meant = _with(best, exact), dict(exact) | meant
    if not meant:
        return claims
    said = ", ".join(f"{item[0]} at {fraction} for {table.digits[item]}" for item, fraction in meant.items())
    left = len(missed(best, solutions))
    if len(missed(claims, solutions)) - left >= max(2, 2 * left):
        table.notes.append(f"values follow with {said}, and were judged so")
        return best
    cause = f"it may have been worked out with {said}; print the input in full"
    return [old if old.needs == new.needs else old.doubted(cause) for old, new in zip(claims, best, strict=True)]


def _is_within(row: Sequence[Claim], nudged: Sequence[Claim], solutions: Solutions) -> bool:
    """Whether one move of an input, no larger than the nudge, would give every value and mend two that are well out."""
    least, most, well_out = -1.0, 1.0, 0
    for claim, moved in zip(row, nudged, strict=True):
        miss, unit = float(claim.printed) - claim.value(solutions), float(last_digit(claim.printed))
        slack, slope = unit / 2 + _CURVATURE * abs(miss), moved.value(solutions) - claim.value(solutions)
        if abs(slope) > 0:
            low, high = sorted([(miss - slack) / slope, (miss + slack) / slope])
            least, most, well_out = max(least, low), min(most, high), well_out + (abs(miss) > unit)
        elif abs(miss) > slack:
            return False
    return least <= most and well_out > 1


def _with_doubts(claims: list[Claim], digits: Mapping[Item, str], solutions: Solutions) -> list[Claim]:
    """Where most rows follow, one that would at a value that rounds to its input is in doubt."""
    rows, doubted = rows_of([claim for claim in claims if claim.is_legible]), dict[Claim, Claim]()
    wrong = [row for row in rows if missed(row, solutions)]
    for row in wrong if 2 * len(wrong) <= len(rows) else ():
        for item in (item for item in row[0].scenario.values if len(digits.get(item, "").lstrip("-0.")) > 1):
            nudged = _with(row, ((item, Fraction(item[1]) + Fraction(last_digit(digits[item])) / 2),))
            solve(nudged, solutions)
            if _is_within(row, nudged, solutions):
                cause = f"the row fits a value of {item[0]} that rounds to {digits[item]}; print the input in full"
                doubted |= {claim: claim.doubted(cause) for claim in row}
    return [doubted.get(claim, claim) for claim in claims]


def with_inputs_in_full(claims: list[Claim], table: PlainTable, solutions: Solutions) -> list[Claim]:
    return _with_doubts(_with_fractions(claims, table, solutions), table.digits, solutions)

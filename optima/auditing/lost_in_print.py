"""Allows for what a table may lose in print: the digits of an input, the name of its group, or a minus sign."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from optima.auditing.claims import Claim, altered, doubted, missed, rows_of
from optima.checking.printed import last_digit, matches, truncated
from optima.tables.plain import Item, Items, PlainTable, Scenario, stepped

_ROUND_STEP = 0.05
_SIMPLE = (3, 6, 7, 8, 9, 12)
_OF_A_YEAR = (24, 52, 73, 365)  # Half months, weeks, steps of five days, and days.
_TRIES = 2  # Rows on which a fraction is tried, since one may hold a slip.
_CURVATURE = 0.1  # The share by which a straight line may miss a value.
Exact = tuple[tuple[Item, Fraction], ...]  # Inputs as printed, each with the fraction that it may stand for.


def _stray_rows(claims: Iterable[Claim]) -> list[list[Claim]]:
    """The rows that do not follow, if most do. Otherwise the cause is not in any one row."""
    rows = rows_of(claims)
    wrong = list(filter(missed, rows))
    return wrong if 2 * len(wrong) <= len(rows) else []


def _other_scenarios(claim: Claim, varied: Iterable[str], digits: Mapping[Item, str]) -> Iterator[Scenario]:
    """What else a row by value may mean: a round step whose value is cut short, or the input of another group."""
    declared = claim.solutions.model.declared
    match claim.scenario:
        case Scenario(base=stated, values=[(name, value)], steps=()) if name in declared:
            base = (claim.solutions.given | dict(stated)).get(name, declared[name].default)
            if (name, value) in digits and isinstance(base, float | int) and base:
                exact = stepped(base, round((value / base - 1) / _ROUND_STEP, 0) * _ROUND_STEP)
                if matches(digits[name, value], exact):
                    yield Scenario(stated, ((name, exact),))
            yield from (Scenario(stated, ((other, value),)) for other in varied if claim.is_in_group and other != name)


def rows_reread(claims: Sequence[Claim], table: PlainTable) -> Iterator[Claim]:
    """A row that does not follow is read in another way only if every one of its values then does."""
    varied = dict(item for claim in claims for item in claim.scenario.values) if _stray_rows(claims) else ()
    for row in filter(missed, rows_of(claims)):
        versions = (altered(row, scenario=other) for other in _other_scenarios(row[0], varied, table.digits))
        if reread := next((version for version in versions if all(claim.follows for claim in version)), None):
            meant = reread[0].scenario.described(without=row[0].scenario.base)
            table.notes.append(
                f"row {row[0].row}, column {row[0].column}: these values are those of {meant}, and were judged so"
            )
            yield from reread


@lru_cache(10_000)
def _fractions(text: str) -> list[Fraction]:
    """The fractions that a decimal may be short for, simplest first.

    >>> [str(fraction) for text in ("0.3", "0.66", "0.0822", "0.500") for fraction in _fractions(text)]
    ['1/3', '2/3', '48/73', '6/73']
    """
    number, unit = Fraction(text), last_digit(text)
    tried = (*_SIMPLE, *(_OF_A_YEAR if abs(number) < 1 else ())) if unit.adjusted() < -1 else _SIMPLE[:1]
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


def _with(claims: Sequence[Claim], values: Mapping[Item, Fraction | float]) -> list[Claim]:
    """The claims with other values for these inputs or steps."""

    def changed(items: Items) -> Items:
        return tuple((item[0], float(values[item])) if item in values else item for item in items)

    return [claim.moved(lambda scenario: Scenario(*map(changed, scenario))) for claim in claims]


def _spoils_none(old: Sequence[Claim], new: Sequence[Claim]) -> bool:
    """Whether the new versions mend some values, and make none wrong."""
    return {claim.index for claim in missed(new)} < {claim.index for claim in missed(old)}


def with_fractions(claims: Sequence[Claim], table: PlainTable) -> Sequence[Claim]:
    """A fraction must mend a whole row, or two values of one, and spoil no value anywhere."""
    trials: dict[Exact, list[list[Claim]]] = {}
    for row in filter(missed, rows_of(claims)):
        for exact in dict.fromkeys(filter(None, _trials(row, table.digits))):
            trials.setdefault(exact, []).append(row)
    tried = [(dict(exact), row, _with(row, dict(exact))) for exact, rows in trials.items() for row in rows[:_TRIES]]
    best, meant = claims, dict[Item, Fraction]()
    for values, row, reread in tried:
        before, after = len(missed(row)), len(missed(reread))
        if (not after or before - after > 1) and _spoils_none(best, _with(best, values)):
            best, meant = _with(best, values), values | meant
    said = ", ".join(f"{item[0]} at {fraction} for {table.digits[item]}" for item, fraction in meant.items())
    left = len(missed(best))
    if len(missed(claims)) - left >= max(2, 2 * left):
        table.notes.append(f"values follow with {said}, and were judged so")
        return best
    return doubted(
        (claim for claim in claims if meant and claim.needs != best[claim.index].needs),
        f"it may have been worked out with {said}; print the input in full",
    )


def units_out(claim: Claim) -> float:
    """How far a value is from the model's, in units of its last digit."""
    return abs(float(claim.printed) - claim.value) / float(last_digit(claim.printed))


def _is_within(row: Sequence[Claim], nudged: Sequence[Claim]) -> bool:
    """Whether one move of an input, no larger than the nudge, would give every value."""
    least, most = -1.0, 1.0
    for claim, moved in zip(row, nudged, strict=True):
        miss = float(claim.printed) - claim.value
        slack, slope = float(last_digit(claim.printed)) / 2 + _CURVATURE * abs(miss), moved.value - claim.value
        if abs(slope) > 0:
            low, high = sorted([(miss - slack) / slope, (miss + slack) / slope])
            least, most = max(least, low), min(most, high)
        elif abs(miss) > slack:
            return False
    return least <= most


def _may_be_rounded(text: str, row: Sequence[Claim], leniently: bool) -> bool:
    """An input of one digit is taken to be exact. So that a misprint does not pass, two values must be well out.

    Taken ``leniently``, it is enough that the input looks rounded: a decimal with three significant digits.
    """
    looks_rounded = leniently and "." in text and len(text.replace(".", "").strip("-0")) > 2
    return looks_rounded or (len(text.lstrip("-0.")) > 1 and sum(units_out(claim) > 1 for claim in row) > 1)


def rounded_inputs(row: Sequence[Claim], digits: Mapping[Item, str], *, leniently: bool = False) -> Iterator[Item]:
    """Each input of a row that would make it follow at another value that rounds to the printed one."""
    items = [item for item in row[0].scenario.values if _may_be_rounded(digits.get(item, ""), row, leniently)]
    nudged = {item: _with(row, {item: item[1] + float(last_digit(digits[item])) / 2}) for item in items}
    return (item for item in items if _is_within(row, nudged[item]))  # Lazily, so that many rows make one batch.


def rows_within_rounding(claims: Sequence[Claim], table: PlainTable) -> Iterator[Claim]:
    """Where most rows follow, one that would at a value that rounds to its input is in doubt."""
    for row in _stray_rows(claim for claim in claims if claim.is_legible):
        for item in rounded_inputs(row, table.digits):
            yield from doubted(
                row, f"the row fits a value of {item[0]} that rounds to {table.digits[item]}; print the input in full"
            )


def _signed(text: str) -> list[str]:
    """What may have been printed. Text copied from a PDF may have lost its minus signs, or have 2 for − and 1 for +."""
    return [f"-{text}", re.sub(r"^1(?=\d)", "", re.sub(r"^2(?=\d)", "-", text))]


def _with_signed_step(row: Sequence[Claim]) -> Iterator[list[Claim]]:
    for name, step in row[0].scenario.steps:
        for text in _signed(f"{100 * step:.10g}"):
            steps = dict(row[0].scenario.steps) | {name: float(text) / 100}
            yield altered(row, scenario=Scenario(row[0].scenario.base, row[0].scenario.values, tuple(steps.items())))


def lost_signs(claims: Sequence[Claim], table: PlainTable) -> Iterator[Claim]:
    """A value is in doubt if it follows with a minus sign, and a row if half of its misses do with one on its step."""
    values_may_lack = not any(claim.number.startswith("-") for claim in claims)
    steps_may_lack = not any(step < 0 for claim in claims for _, step in claim.scenario.steps)

    def may_follow(claim: Claim) -> bool:
        return claim.follows or (values_may_lack and any(matches(text, claim.value) for text in _signed(claim.printed)))

    for wrong in rows_of(missed(claims)):
        in_step = steps_may_lack and any(2 * sum(map(may_follow, row)) >= len(row) for row in _with_signed_step(wrong))
        yield from doubted(
            wrong if in_step else filter(may_follow, wrong),
            "the table has no minus sign, and this would follow if one was lost or copied as a 2; restore it",
        )

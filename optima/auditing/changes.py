"""Settles what a table's values measure, and what its changes are measured from, by what most of them bear out."""

from dataclasses import replace
from itertools import chain

from optima.auditing.claims import MEASURES, Claim, altered, doubted, grouped, missed, updated
from optima.auditing.solutions import Measure
from optima.checking.printed import as_decimal, last_digit
from optima.tables.plain import PlainTable, Scenario

_SERIES = ("part", "position", "output", "shows")  # What values of one kind have in common.
_SIDES = ("the row above", "the column to the left")
_DECIMALS = range(7)  # To which an author may have rounded levels that are not printed.
_FEWEST_MENDED = 3  # Fewer could be slips that some rounding happens to give.


def _fit(claims: list[Claim]) -> tuple[int, int]:
    """How many values are near the model's, and how many agree with it."""
    agree = sum(claim.follows for claim in claims)
    return agree + sum(abs(float(one.printed) - one.value) < abs(one.value) / 4 for one in missed(claims)), agree


def _measured(series: list[Claim]) -> list[Claim]:
    """Where a heading leaves open what its values are, they are taken to be what most of them are close to."""
    if _fit(series)[1] >= len(series) / 2:
        return series
    others = [altered(series, measure=measure) for measure in MEASURES[series[0].shows][1:]]
    return max([series, *(other for other in others if _fit(other)[0] >= max(2, len(series) / 2))], key=_fit)


def _or_base_level(claim: Claim) -> Claim:
    """Among changes, the base row may give the levels that they are changes from."""
    if not claim.is_change or abs(claim.solutions.value(claim.scenario, claim.output, Measure.SHARE)) > 1e-6:
        return claim
    return max(claim, replace(claim, measure=Measure.LEVEL), key=lambda version: _fit([version]))


def _from_rounded_levels(claims: list[Claim]) -> list[Claim]:
    """Authors often work out a change from levels that they have rounded: as printed, or else to some decimals."""
    levels = [claim for claim in claims if not claim.is_change and claim.is_legible and claim.scale == 1]
    printed = {
        group[0].output: sorted({-last_digit(level.number).adjusted() for level in group})
        for group in grouped(levels, "output")
    }
    changes, rounded = [claim for claim in claims if claim.is_change], list[Claim]()
    for group in filter(missed, grouped(changes, "output")):
        versions = [altered(group, decimals=decimals) for decimals in printed.get(group[0].output, _DECIMALS)]
        rounded += min([group, *versions], key=lambda version: len(missed(version)))
    # Decimals that were searched for are held to the standard of a suspect.
    before, after = (sum(claim.output not in printed for claim in missed(version)) for version in (changes, rounded))
    is_borne_out = before - after >= _FEWEST_MENDED and 5 * after <= before
    return [claim for claim in rounded if is_borne_out or claim.output in printed]


def _with_measures(claims: list[Claim]) -> list[Claim]:
    """Every claim, with the measure and the rounding of levels that suit it best."""
    measured = updated(claims, map(_or_base_level, chain(*map(_measured, grouped(claims, *_SERIES)))))
    return updated(measured, _from_rounded_levels(measured))


def from_base_row(claims: list[Claim], table: PlainTable) -> list[Claim]:
    """In a table by value, the row whose change is zero gives the base case, if the other changes bear it out."""
    zeros = missed(claim for claim in claims if claim.is_change and as_decimal(claim.number) == 0)
    base = {name: value for zero in zeros for name, value in zero.scenario.values if name not in zero.solutions.given}
    if not base:
        return []
    moved = [claim.moved(lambda old: old._replace(base=tuple((base | dict(old.base)).items()))) for claim in claims]
    before, after = (len(missed(_with_measures(version))) for version in (claims, moved))
    return moved if before - after > len(zeros) and 2 * after < before else []


def _differences(one: Scenario, other: Scenario) -> set[str]:
    """The inputs that two scenarios do not share."""
    return {name for mine, theirs in zip(one, other, strict=True) for name, _ in set(mine) ^ set(theirs)}


def _from_neighbour(claim: Claim, side: int) -> Claim:
    """The change measured from the value before it. The first of a group is from the base case, or is zero."""
    if (other := claim.neighbours[side]) and len(_differences(claim.scenario, other)) == 1:
        return replace(claim, start=other)
    cause = f"changes run from {_SIDES[side]}, and it is not clear what this one is measured from"
    return replace(claim, start=claim.scenario if as_decimal(claim.number) == 0 else None, doubt=claim.doubt or cause)


def _better(old: list[Claim], new: list[Claim], side: str, notes: list[str]) -> list[Claim]:
    """The ``new`` versions, from the neighbours on one side, if most of them are near and two more fit."""
    linked = [claim for claim in new if claim.is_change and claim.start not in (None, claim.scenario)]
    before, after = _fit(updated(linked, old)), _fit(linked)
    if after <= before or 2 * after[0] <= len(linked):
        return old
    if max(after[0] - before[0], after[1] - before[1]) < 2:
        return doubted(old, f"it is not clear whether this change is from the base case or from {side}")
    notes.append(f"changes in {linked[0].output} follow from {side}, and were judged so")
    return new


def with_measures_and_starts(claims: list[Claim], table: PlainTable) -> list[Claim]:
    """Changes are from the base case. A series that does not follow so is also tried from its neighbours."""
    best = _with_measures(claims)
    wrong = filter(missed, grouped(best, *_SERIES))
    doubtful = [series for series in wrong if series[-1].is_change or 2 * _fit(series)[0] < len(series)]
    retried = [claims[index] for index in sorted(claim.index for claim in chain(*doubtful))]
    for side, name in enumerate(_SIDES):
        if any(claim.neighbours[side] for claim in retried):
            other = _with_measures(updated(claims, (_from_neighbour(claim, side) for claim in retried)))
            # Across the page, a series fills several columns.
            chosen = [
                _better(old, [other[claim.index] for claim in old], name, table.notes)
                for old in ([updated(retried, best)] if side else doubtful)
            ]
            best = updated(best, chain(*chosen))
    return best

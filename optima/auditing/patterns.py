"""Patterns in the values that fail. None is given unless it would be rare among unrelated slips."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from optima.auditing.claims import Claim, missed, rows_of
from optima.checking.chance import ODDS, chance_of_a_hit, log_odds
from optima.checking.printed import last_digit, significant
from optima.errors import OptimaError
from optima.tables.plain import Scenario

_RARE = 0.1  # The chance that slips at random places would fall so close together.
_FEWEST = 3  # Different values, since any two lie on some line.


class Pattern(NamedTuple):
    says: str
    claims: Sequence[Claim]
    factor: float | None = None


def _common(ranges: Sequence[Sequence[float]]) -> tuple[float, float] | None:
    least, most = max(map(min, ranges)), min(map(max, ranges))
    return (least, most) if least <= most else None


def constant_factor(column: Sequence[Claim]) -> float | None:
    """The simplest ratio of printed to computed that fits every value, unless a constant difference fits as well."""
    claims = [claim for claim in column if claim.is_legible and claim.value]
    chances = sorted({claim.printed: chance_of_a_hit(claim.printed, claim.value) for claim in missed(claims)}.values())
    if len(chances) < _FEWEST or log_odds(chances[1:], []) < math.log(ODDS):  # The best one gave the factor.
        return None
    ends = {one: [float(one.printed) + way * float(last_digit(one.printed)) / 2 for way in (-1, 1)] for one in claims}
    ratios = _common([[end / claim.value for end in ends[claim]] for claim in claims])
    if not ratios or _common([[end - claim.value for end in ends[claim]] for claim in claims]):
        return None
    roundings = (significant(sum(ratios) / 2, digits) for digits in range(1, 16))
    return next((factor for factor in roundings if ratios[0] <= factor <= ratios[1]), ratios[0])


def _alone(groups: dict[str, set[object]], failing: set[object], count: int) -> str:
    """The smallest group that has all that fail among so many, if most of it fails and that is no accident."""
    for name, group in sorted(groups.items(), key=lambda pair: len(pair[1])):
        if failing <= group and 2 * len(failing) > len(group) and len(failing) > 1:
            chance = len(groups) * math.comb(len(group), len(failing)) / math.comb(count, len(failing))
            return name if chance <= _RARE else ""
    return ""


def _regime(claim: Claim) -> str:
    solutions = claim.solutions
    try:
        model = solutions.model_at(claim.scenario)
        return str(model.regime_at(**{name: solutions.level(claim.scenario, name) for name in solutions.decisions}))
    except OptimaError:  # As with fuzzy inputs.
        return ""


def _row_groups(rows: Sequence[Sequence[Claim]]) -> dict[str, set[object]]:
    """Rows that vary the same input, share a value of one, or have their optimum in the same regime."""
    groups: dict[str, set[object]] = {}
    for at, (first, *_) in enumerate(rows):
        base, values, steps = first.scenario
        regime = first.solutions.statement and first.solutions.statement.regimes[1:] and _regime(first)
        names = [f"that vary {name}" for name, _ in (*values, *steps)]
        names += [f"with {Scenario((item,)).described()}" for item in (*base, *values)]
        for name in (*names, *([f"whose optimum is in the regime {regime}"] if regime else [])):
            groups.setdefault(name, set()).add(at)
    return {name: group for name, group in groups.items() if 1 < len(group) < len(rows)}


def patterns_in(columns: dict[str, list[Claim]], failing: Collection[Claim]) -> Iterator[Pattern]:
    """``failing`` are the claims that do not follow."""
    factors = {name: constant_factor(column) for name, column in columns.items() if any(c in failing for c in column)}
    for name, factor in factors.items():
        if factor:
            yield Pattern(
                f"the column {name} is {factor:.10g} times the model's value in every row", columns[name], factor
            )
    claims = [claim for column in columns.values() for claim in column]
    name = _alone({name: set(column) for name, column in columns.items()}, set(failing), len(claims))
    if name and not factors[name]:
        yield Pattern(f"only the column {name} fails", [*failing])
    rows = rows_of(claims)
    failing_rows: set[object] = {at for at, row in enumerate(rows) if any(claim in failing for claim in row)}
    if 1 < len(failing_rows) < len(rows) and (name := _alone(_row_groups(rows), failing_rows, len(rows))):
        yield Pattern(f"only the rows {name} fail", [*failing])

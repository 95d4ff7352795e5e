"""Finds the decisions that a table holds: at one value throughout, or at another in each row."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from optima.auditing.claims import Claim, altered, grouped, missed
from optima.auditing.policies import Row, printed_policies
from optima.auditing.solutions import Solutions
from optima.tables.plain import SAME_INPUTS, PlainTable

_TIE = 1e-12  # Of the objective.


def holding(rows: Sequence[Row], names: Collection[str]) -> list[Claim]:
    """The rows' claims with these decisions held as printed. That is what sets apart rows with the same inputs.

    A continuous one that is already right stays free, since its last digits are not printed.
    """
    versions = []
    for row in rows:
        exact = [*row.solutions.wholes, *(claim.output for claim in missed(row.policy))]
        scenario = row.scenario.holding({x: value for x, value in row.values.items() if x in names and x in exact})
        for claim in row.claims:
            assumptions = tuple(text for text in claim.assumptions if SAME_INPUTS not in text)
            versions.append(replace(claim, scenario=scenario, assumptions=assumptions))
    return versions


def _candidates(rows: Sequence[Row]) -> Iterator[tuple[str, ...]]:
    """Decisions that tell apart the rows with the same inputs, or that never change. A star says that one is chosen."""
    wholes, cells = rows[0].solutions.wholes, [claim for row in rows for claim in row.policy]
    columns = {column[0].output: column for column in grouped(cells, "output")}
    unstarred = [name for name, column in columns.items() if not column[0].is_starred]
    counts = [name for name in columns if name in wholes]

    def distinct(names: Sequence[str]) -> int:
        return len({(row.scenario, row.claims[0].copy, *map(row.values.get, names)) for row in rows})

    if 4 * distinct([]) < 3 * distinct([*columns]):
        subsets = [*combinations(counts, 1), tuple(counts), *combinations(unstarred, 1), tuple(unstarred)]
        yield from (names for names in subsets if distinct(names) == distinct([*columns]))
    constant = [name for name in unstarred if len(grouped(columns[name], "number")) == 1 < len(columns[name])]
    wrong = [name for name in constant if 2 * len(missed(columns[name])) > len(columns[name])]
    yield from (*combinations(wrong, 1), tuple(wrong))


def _tied(rows: Sequence[Row], solutions: Solutions) -> list[Claim]:
    """Versions of the rows whose counts are not ours, but are as good."""
    other = [row for row in rows if any(claim.output in solutions.wholes for claim in missed(row.policy))]
    return [
        claim
        for claim in holding(other, solutions.wholes)
        if math.isclose(
            *map(solutions.objective, (claim.scenario, claim.scenario.without(solutions.wholes))), rel_tol=_TIE
        )
    ]


def with_held_decisions(claims: list[Claim], table: PlainTable, variants: Sequence[Solutions]) -> list[Claim]:
    """A decision is taken to be held if half of the other levels then follow from a statement, and more than did."""

    def wrong(levels: Sequence[Claim]) -> int:
        return min(len(missed(altered(levels, solutions=one))) for one in (claims[0].solutions, *variants))

    rows = list(printed_policies(claims))
    for names in filter(None, dict.fromkeys(_candidates(rows) if rows else ())):
        versions = holding(rows, names)
        levels = [claim for claim in versions if claim.output not in names and not claim.is_change]
        if 2 * wrong(levels) <= len(levels) and wrong(levels) < wrong([claims[claim.index] for claim in levels]):
            return versions
    return _tied(rows, claims[0].solutions)

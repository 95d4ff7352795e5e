"""What else a value may follow from, when it is not the optimum's: its row's policy, or a variant of the model."""

import math
from collections.abc import Iterable, Iterator, Sequence

from optima import InputError, Model
from optima.auditing.claims import Claim, grouped, missed, more_than_a_few
from optima.auditing.patterns import constant_factor
from optima.auditing.policies import Row, link_changes, printed_policies
from optima.auditing.solutions import Solutions, objective_of
from optima.checking.chance import ODDS, chance_of_a_hit, log_odds
from optima.checking.printed import matches
from optima.checking.verdicts import Departure
from optima.wording import listed

Values = dict[Claim, float]
PRINTED_POLICY = "the printed policy"


def _from_one_value(rows: Sequence[Row], name: str) -> Iterator[Values]:
    """For each row that this mends, its values when one that is right is held as printed, as is a whole lot."""
    trials = {
        row: row.scenario.holding({name: float(claim.number) * claim.scale})
        for row in rows
        for claim in row.claims
        if claim.result == name and claim.follows
    }
    rows[0].solutions.expected += trials.values()
    for row, scenario in trials.items():
        values = {claim: claim.value_in(row.solutions, scenario, claim.start) for claim in missed(row.claims)}
        if all(matches(claim.printed, value) for claim, value in values.items()):
            yield values


def from_rounded_policies(claims: Sequence[Claim], rows: Sequence[Row], by_variant: set[Claim]) -> Values:
    """Values that were worked out from an optimal policy after it was rounded.

    As a rule that is the policy as printed. The authors may also have rounded one value first, or kept more digits than
    they print. Each of these leaves room for a slip to pass, so it counts only if it mends more than a few whole rows,
    which no variant gives, in columns that are no constant multiple of ours.
    """
    failing = [row for row in rows if missed(row.claims)]
    optimal = [row for row in failing if row.is_optimal]
    found = {x: x.value_in(row.solutions, row.points[0], x.start) for row in optimal for x in missed(row.others)}
    found = {claim: value for claim, value in found.items() if matches(claim.printed, value)}
    scaled = {claim for column in grouped(claims, "result", "copy") if constant_factor(column) for claim in column}
    within = (
        {claim: row.value(claim, row.solutions) for claim in missed(row.others)} for row in optimal if row.is_borne_out
    )
    names = {x.output for row in failing for x in row.claims if x.output != objective_of(row.solutions.model)}
    for way in (within, *(_from_one_value(failing, name) for name in sorted(names))):
        mended = [values for values in way if scaled.isdisjoint(values) and by_variant.isdisjoint(values)]
        if more_than_a_few(mended, rows):
            found |= {claim: value for values in mended for claim, value in values.items()}
    return found


def from_other_policies(rows: Sequence[Row]) -> Values:
    """Values that follow from a printed policy that is not the optimum."""
    others = [(claim, row) for row in rows if not row.is_optimal for claim in missed(row.others)]
    return {claim: row.value(claim, row.solutions) for claim, row in others if row.gives(claim)}


def from_variant(claims: Sequence[Claim], rows: Sequence[Row], variant: Solutions) -> Values:
    """Values that a variant gives, at its own optimum or under the printed policy.

    They count only in a column that fits the variant better than it would by chance, and far better if it mends few.
    """
    legible = [claim for claim in claims if claim.is_legible]
    variant.expected += (scenario for claim in legible for scenario in claim.needs)
    values = {claim: claim.value_in(variant, claim.scenario, claim.start) for claim in legible}
    for row in rows:
        unsettled = [one for one in row.others if not matches(one.printed, values[one]) and not row.gives(one)]
        values |= {claim: row.value(claim, variant) for claim in unsettled}
    found = Values()
    for column in grouped(legible, "result", "copy"):
        hits = [claim for claim in missed(column) if matches(claim.printed, values[claim])]
        misses = [chance_of_a_hit(x.printed, values[x]) for x in column if not matches(x.printed, values[x])]
        needed = 0 if 2 * len(hits) >= len(missed(column)) else math.log(ODDS)
        if log_odds((chance_of_a_hit(claim.printed, claim.value) for claim in hits), misses) > needed:
            found |= {claim: values[claim] for claim in hits}
    return found


def variant_of(solutions: Solutions, model: type[Model]) -> Solutions:
    """Another statement's solutions for the same base case. It must take every input of the first."""
    if missing := [name for name in solutions.model.declared if name not in model.declared]:
        raise InputError(
            f"{model.__name__} is no variant of {solutions.model.__name__}: it lacks {listed(missing, 'input')}"
        )
    return Solutions(model, solutions.given)


class Accounts:
    """All of these for one table. A value is not ``missed`` if it is ``rounded``, or a variant gives it."""

    def __init__(self, claims: Sequence[Claim], variants: Sequence[Solutions]) -> None:
        self.rows = list(printed_policies(claims))
        link_changes(self.rows)
        for row in (row for row in self.rows if missed(row.claims)):
            row.solutions.expected += row.points
        self.variants = {f"the variant {one.model.__name__}": one for one in variants}
        by_variant = [(name, from_variant(claims, self.rows, one)) for name, one in self.variants.items()]
        by_variant.sort(key=lambda account: -len(account[1]))
        given = {claim for _, values in by_variant for claim in values}
        self.rounded = from_rounded_policies(claims, self.rows, given)
        self._settled = given | self.rounded.keys()
        self._accounts = [*by_variant, (PRINTED_POLICY, from_other_policies(self.rows))]

    def missed(self, claims: Iterable[Claim]) -> list[Claim]:
        return [claim for claim in missed(claims) if claim not in self._settled]

    def departures(self, claim: Claim) -> list[Departure]:
        return [Departure(name, values[claim], is_given=True) for name, values in self._accounts if claim in values]

"""Splits a regime into cases that each have one formula, and removes decisions that have a closed form.

The best gain over a case is never above the best over the cases that replace it.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, cached_property, lru_cache, reduce
from itertools import permutations
from typing import NamedTuple

import sympy as sp

from optima.solving.proof.formulas import KEPT, Clipped, decided, drops, first_switch, variable, variables
from optima.solving.proof.intervals import ZERO, Interval

Powers = dict[int, sp.Expr]
LONGEST, MOST_EDGES = 2000, 12  # Beyond these, a closed form costs more algebra than it saves in boxes.


class Condition(NamedTuple):
    """``margin`` is above zero, or it may also be zero if the condition is not ``strict``."""

    margin: sp.Expr
    strict: bool = False

    def holds(self, values: Interval) -> bool:
        return bool(values.low > ZERO if self.strict else values.low >= ZERO)

    def fails(self, values: Interval) -> bool:
        return bool(values.high <= ZERO if self.strict else values.high < ZERO)


class ClosedForm(NamedTuple):
    """A decision in which the gain is strictly concave on any box where all of ``positive`` are above zero.

    If none of ``nonzero`` is zero there either, ``Case.without`` may replace the case.
    """

    decision: int
    positive: tuple[sp.Expr, ...]
    nonzero: tuple[sp.Expr, ...]
    reciprocal: bool  # The gain is A + B y + C / y, which is concave only where y is not negative.


class Case:
    """A gain, and the conditions under which it applies. ``solved`` holds the closed forms put in so far.

    ``switch`` is the gain's first, if it has one.
    """

    def __init__(
        self, gain: sp.Expr, conditions: Iterable[Condition], solved: tuple[tuple[int, sp.Expr], ...] = ()
    ) -> None:
        conditions = list(conditions)
        # A switch with no value on one side is a bound, a constraint or a function's domain.
        while (switch := first_switch(gain)) is not None and sp.nan in switch.args[2:]:
            less = switch.args[3] is sp.nan
            gain = decided(gain, switch, less)
            conditions.append(_condition(switch, less))
        # A box that reaches past such a condition would put the pole of 1 / (T - t) inside the range.
        sums = {item.margin for item in conditions if item.margin.is_Add and not switch}
        poles = {x: 1 / Clipped(x.base) for x in (gain.atoms(sp.Pow) if sums else ()) if x.exp == -1 and x.base in sums}
        self.gain, self.solved, self.switch = gain.xreplace(poles), solved, switch
        self.conditions = tuple(dict.fromkeys(item for item in conditions if not _met(item)))
        self.empty = gain in (sp.nan, -sp.oo) or any(item.margin.is_Number for item in self.conditions)
        self.without = cache(self._without)

    @cached_property
    def sides(self) -> list["Case"]:
        """The cases on the two sides of its ``switch``."""
        return possible(
            Case(decided(self.gain, self.switch, less), [*self.conditions, _condition(self.switch, less)])
            for less in (True, False)
        )

    @cached_property
    def closed_forms(self) -> list[ClosedForm]:
        """The decisions in which every condition is linear, and the gain is a quadratic or A + B y + C / y."""
        found = []
        # Each closed form multiplies the length of the formulas, and leaves a case for each condition.
        for index in sorted(variables(self.gain) if length(self.gain) < LONGEST else (), reverse=True):
            terms = powers(self.gain, index) or {}
            lines = [line(item.margin, index) for item in self.conditions if index in variables(item.margin)]
            if None in lines or len(lines) > MOST_EDGES:
                continue
            slopes = tuple(pair[1] for pair in lines if pair and not pair[1].is_Number)
            if {2} <= terms.keys() <= {0, 1, 2}:
                found.append(ClosedForm(index, (-terms[2],), slopes, reciprocal=False))
            elif terms.keys() - {0} == {-1, 1}:
                found.append(ClosedForm(index, (-terms[-1], -terms[1]), slopes, reciprocal=True))
        # A peak is a difference of large terms. Over several other decisions its range is too loose to be of use.
        solvable = {form.decision for form in found}
        return [form for form in found if form.reciprocal or len(variables(form.positive[0]) - solvable) < 2]

    @cached_property
    def clipped(self) -> sp.Expr:
        """The gain where it is feasible: a demand a - b p keeps its sign, though the box ends a float past a / b."""
        lines = {x: edges(x)[0] for x in self.gain.atoms(sp.Add) if len(variables(x)) == 1 and edges(x)}
        changes = {
            total: Clipped(item.margin) * slope / rate
            for item in self.conditions
            for index, root, rate in edges(item.margin)
            for total, (*place, slope) in lines.items()
            if place == [index, root] and not root.is_Integer and variables(item.margin) == {index}
        }
        return self.gain.xreplace(changes)

    @cached_property
    def ratio(self) -> tuple[sp.Expr, sp.Expr]:
        """The gain as N and D. D is 1 unless there is one divisor, such as a cycle, whose variables are also in N."""
        terms = sp.Add.make_args(self.gain)
        pairs = [(term, x.base) for term in terms for x in sp.Mul.make_args(term) if x.is_Pow and x.exp == -1]
        divisors = {divisor for term, divisor in pairs if variables(divisor) & variables(term * divisor)}
        divisor = divisors.pop() if len(divisors) == 1 else sp.S.One
        return sp.Add(*(term * divisor for term in terms)), divisor

    @cached_property
    def ordered(self) -> tuple[int, int] | None:
        """Decisions y ≥ x, if the gain is in terms of y - x and x has no closed form. In a chain, y is the last."""
        margins, solvable = {item.margin for item in self.conditions}, {form.decision for form in self.closed_forms}
        pairs = sorted(pair for used in map(variables, margins) if len(used) == 2 for pair in permutations(used))
        pairs = [pair for pair in pairs if variables(self.gain).issuperset(pair)]
        lesser = {y: x for y, x in pairs if x not in solvable and variable(y) - variable(x) in margins}
        used = {y: x for y, x in lesser.items() if drops(self.gain, variable(y), variable(y) + variable(x), x)}
        return next(((y, x) for y, x in used.items() if y not in used.values()), None)

    def sheared(self, y: int, x: int, least: float) -> "Case":
        """The same case where y is at least ``least``, with y - x as a decision in the place of y."""
        change = {variable(y): variable(y) + variable(x)}
        conditions = (*self.conditions, Condition(variable(y) - sp.Rational(least)))
        moved = (Condition(item.margin.xreplace(change), item.strict) for item in conditions)
        return Case(self.gain.xreplace(change), moved, ((y, change[variable(y)]), *self.solved))

    def _without(self, form: ClosedForm) -> list["Case"]:
        """A concave gain is best at its peak, or else on the edge of a condition that the peak breaks."""
        terms = defaultdict(lambda: sp.S.Zero, powers(self.gain, form.decision) or {})
        if form.reciprocal:
            peak, top = sp.sqrt(terms[-1] / terms[1]), terms[0] - 2 * sp.sqrt(terms[-1] * terms[1])
        else:
            peak, top = -terms[1] / (2 * terms[2]), terms[0] - terms[1] ** 2 / (4 * terms[2])
        y = variable(form.decision)
        cases = [self._at(form.decision, peak, top, None, [])]
        for condition in self.conditions:
            if pair := line(condition.margin, form.decision):
                edge = -pair[0] / pair[1]
                needs = [Condition(-pair[0] - pair[1] * peak, strict=True)]
                needs += [Condition(edge, strict=True)] if form.reciprocal else []
                gain = self.gain.xreplace({y: Clipped(edge) if form.reciprocal and edge.has(sp.Add) else edge})
                if gain.has(sp.nan, sp.zoo):  # As y³ / y is at zero. Its limit there still counts.
                    gain = sp.Add(*(weight * edge**power for power, weight in terms.items()))
                cases.append(self._at(form.decision, edge, gain, condition, needs))
        return possible(cases)

    def _at(self, index: int, value: sp.Expr, gain: sp.Expr, edge: Condition | None, needs: list[Condition]) -> "Case":
        # The best gain may be approached on an open edge, so the conditions on this decision are no longer strict.
        conditions = [
            Condition(pair[0] + pair[1] * value) if (pair := line(item.margin, index)) else item
            for item in self.conditions
            if item != edge
        ]
        return Case(gain, [*needs, *conditions], ((index, value), *self.solved))


@lru_cache(KEPT)
def length(formula: sp.Expr) -> int:
    return 1 + sum(map(length, formula.args))


def possible(cases: Iterable[Case]) -> list[Case]:
    return [case for case in cases if not case.empty]


def _met(condition: Condition) -> bool:
    margin = condition.margin
    return bool(margin.is_Number and margin is not sp.nan and (margin > 0 if condition.strict else margin >= 0))


def _condition(switch: sp.Expr, less: bool) -> Condition:
    left, right = switch.args[:2]
    return Condition(right - left, strict=True) if less else Condition(left - right)


@lru_cache(KEPT)
def powers(formula: sp.Expr, index: int) -> Powers | None:
    """The coefficients of a formula that is a sum of whole powers of one variable."""
    if index not in variables(formula):
        return {0: formula}
    if formula.is_Symbol:
        return {1: sp.S.One}
    if formula.is_Pow and formula.exp.is_Integer and (base := powers(formula.base, index)):
        if len(base) == 1:
            return {power * int(formula.exp): weight**formula.exp for power, weight in base.items()}
        return _product(base, base) if formula.exp == 2 else None
    if not (formula.is_Add or formula.is_Mul):
        return None
    parts = [terms for part in formula.args if (terms := powers(part, index)) is not None]
    if len(parts) < len(formula.args):
        return None
    return _sum(item for terms in parts for item in terms.items()) if formula.is_Add else reduce(_product, parts)


def _product(first: Powers, second: Powers) -> Powers:
    return _sum((m + n, a * b) for m, a in first.items() for n, b in second.items())


def _sum(terms: Iterable[tuple[int, sp.Expr]]) -> Powers:
    totals = {
        power: sp.Add(*(weight for _, weight in like)) for power, like in sp.sift(terms, lambda term: term[0]).items()
    }
    return {power: weight for power, weight in totals.items() if weight != 0}


def line(formula: sp.Expr, index: int) -> tuple[sp.Expr, sp.Expr] | None:
    """A and B, if the formula is A + B y in the variable y."""
    terms = powers(formula, index) or {}
    return (terms.get(0, sp.S.Zero), terms[1]) if terms.keys() - {0} == {1} else None


@lru_cache(KEPT)
def edges(margin: sp.Expr) -> list[tuple[int, sp.Expr, sp.Expr]]:
    """For each variable in which a margin is linear: its index, the value at which the margin is zero, and B."""
    lines = {index: line(margin, index) for index in sorted(variables(margin))}
    return [(index, -pair[0] / pair[1], pair[1]) for index, pair in lines.items() if pair]

"""One statement at given inputs: its box, and the race between the two bounds on its optimum."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from flint import arb

from optima.solving.proof.branching import Part, Partition
from optima.solving.proof.cases import Case, Condition, possible
from optima.solving.proof.enclosures import Evaluator
from optima.solving.proof.formulas import Reader, UnprovableError, comparisons, variables
from optima.solving.proof.intervals import Interval, Span, above, below, between, outward
from optima.solving.proof.policies import ROOT_REACH, Judge, Point, Witness
from optima.solving.statement import Statement

TOLERANCE = 1e-6
AT_ZERO = 1e-9
REACH = 100
# Most bounds are these, and a short proof feels the cost of binding them as formulas.
_PLAIN_BOUNDS = {sp.S(end): between(end, end) for end in (0, math.inf)}


class Problem:
    """All that the proof derives from a statement, whatever its inputs."""

    def __init__(self, statement: Statement, inputs: Sequence[sp.Symbol]) -> None:
        readers = [Reader(statement, regime, inputs) for regime in statement.regimes]
        self.whole = [decision.whole for decision in statement.decisions]
        self.regimes = [reader.rules() for reader in readers]
        self.objectives = [reader.read(statement.objective) for reader in readers]
        # For each decision, its lower bounds and its upper bounds in all the regimes.
        self.bounds = [
            [[reader.read(end) for reader in readers] for end in (decision.lower, decision.upper)]
            for decision in statement.decisions
        ]
        self.looks_ahead = any(
            used >= at for at, pair in enumerate(self.bounds) for ends in pair for used in variables(sp.Tuple(*ends))
        )
        gaps = {left - right for rules in self.regimes for left, right in comparisons(rules.gain)}
        gaps.update(*(rules.equations for rules in self.regimes))
        # The formulas in the decisions whose signs decide the switches. Zero counts as positive.
        self.gaps = [gap for gap in gaps if variables(gap) and max(variables(gap)) < len(self.whole)]
        self.cases = possible(
            Case(rules.gain, [Condition(side * equation) for equation in rules.equations for side in (1, -1)])
            for rules in self.regimes
        )
        # Roughly the cost of a box, which takes a slope in each decision.
        self.size = (4 + len(self.whole)) * max(len(set(sp.preorder_traversal(rules.gain))) for rules in self.regimes)


class Outcome(NamedTuple):
    """In terms of the gain. ``best`` may lie outside the box; ``lower`` comes from a policy inside it."""

    claim: Witness
    best: Witness
    beaten: bool  # Whether ``best`` surely gains more than the claim.
    lower: float
    upper: float
    tolerance: float
    box: list[Span]
    work: int

    @property
    def closed(self) -> bool:
        """Whether the two bounds meet at the claim."""
        gap = max(self.upper, self.best.gain) - self.claim.gain
        return -math.inf < self.claim.gain <= self.upper and gap <= self.tolerance

    def around(self, gain: float) -> Span:
        """The interval of a closed proof, stretched to hold the claim's gain in floats, unless that is NaN."""
        return min(self.claim.gain, gain), max(self.upper, gain)

    def contradicts(self, point: Point, gain: float, *, claimed: bool) -> bool:
        """Whether the gain that floats give a policy is too high for the box or, for the claim, too far off either way.

        Floats give a value to some things that the proof does not, such as Max(log(0), 1).
        """
        if claimed and self.closed:
            low, high = self.around(gain)
            return high - low > self.tolerance
        return _gain_inside(Witness(gain, point), self.box) - TOLERANCE * abs(gain) - AT_ZERO > self.upper


class Proof:
    def __init__(self, problem: Problem, inputs: Sequence[float]) -> None:
        self._problem, self._evaluator = problem, Evaluator(inputs)
        self._formula = self._evaluator.formula
        self._judge = Judge(self._evaluator, problem.regimes, problem.gaps, problem.whole)

    def run(self, points: Sequence[Point], budget: int, reach: float, floor: float) -> Outcome:
        """Bound the optimum within a factor ``reach`` of the points: the claim, and then any rivals to it.

        Parts that cannot beat the gain ``floor`` are not worked on, which can only leave the upper bound higher.
        """
        witnesses = [self._judge.within_rounding(point, claimed=True) for point in points]
        box = self._box(points, reach)
        best, lower = max(witnesses), max(_gain_inside(witness, box) for witness in witnesses)
        tolerance, enough = self._tolerance(best), max(floor * (1 + TOLERANCE), floor * (1 - TOLERANCE))
        # What is narrow depends on the claim's own size. In a far wider box, only ratios tell.
        scales = [1 / reach if reach > REACH else REACH * abs(value) or math.inf for value in points[0]]
        partition = Partition(
            self._evaluator, self._problem.whole, self._problem.cases, box, budget, scales, max(best.gain, floor)
        )
        splits = 0
        while (top := partition.top) and top.bound > max(best.gain + 0.9 * tolerance, enough):
            # Trying the top part's own policy costs as much as a box, and seldom succeeds.
            if splits % 8 == 0 or top.split is None:
                point = self._policy_of(top)
                found = (
                    self._judge.within_rounding(point, claimed=False)
                    if top.split is None
                    else self._judge.exactly(point)
                )
                if _gain_inside(found, box) == -math.inf:  # A closed form may lie outside the box.
                    inside = tuple(min(max(value, low), high) for value, (low, high) in zip(point, box, strict=True))
                    nearest = self._judge.exactly(inside)
                    lower, found = max(lower, nearest.gain), max(found, nearest)
                lower = max(lower, _gain_inside(found, box))
                if found.gain > best.gain and (floor == -math.inf or self._is_sturdy(found, floor)):
                    best, tolerance, partition.beaten = found, self._tolerance(found), max(found.gain, floor)
            if top.split is None or self._evaluator.work >= budget:
                break
            partition.split_top()
            splits += 1
        claim, upper, work = witnesses[0], top.bound if top else -math.inf, self._evaluator.work
        if lower > upper:
            raise UnprovableError("its two bounds contradict each other")
        bar = best.gain - tolerance / 10
        beaten = claim.gain < bar and self._most_at(claim.point, budget) < bar
        return Outcome(claim, best, beaten, lower, upper, tolerance, box, work)

    def _is_sturdy(self, witness: Witness, floor: float) -> bool:
        """Whether a policy still beats the floor with any one decision moved a little, one way or the other.

        A bound of 200 / 2.7 may leave 200 - 2.7 p a last bit below zero, and a box that is wide enough makes that pay.
        """
        continuous = (index for index, whole in enumerate(self._problem.whole) if not whole)
        gains = (max(self._gains_beside(witness.point, index, 1e-13 * witness.point[index])) for index in continuous)
        return not any(-math.inf < gain <= floor for gain in gains)

    def _gains_beside(self, point: Point, index: int, step: float) -> list[float]:
        """The gains with one decision moved a step down, and a step up."""
        moved = ((*point[:index], point[index] + way, *point[index + 1 :]) for way in (-step, step))
        return [self._judge.exactly(near).gain for near in moved]

    def _most_at(self, point: Point, cases: int) -> float:
        """An upper bound on one policy's gain. A witness has only a lower one, which is loose on an undecided tie."""
        whole, blur = self._problem.whole, ROOT_REACH * any(rules.equations for rules in self._problem.regimes)
        if not self._judge.admits(point):
            return -math.inf
        box = [(x, x) if fixed else outward(arb(x, abs(x) * blur)) for x, fixed in zip(point, whole, strict=True)]
        top = Partition(self._evaluator, whole, self._problem.cases, box, self._evaluator.work + cases, pinned=True).top
        return top.bound if top else -math.inf

    def _policy_of(self, part: Part) -> Point:
        point = list(part.centre) or [arb(low / 2 + high / 2) for low, high in part.spans]
        point = [(x + 0.5).mid().floor() if whole else x for x, whole in zip(point, self._problem.whole, strict=True)]
        for index, value in part.case.solved:
            point[index] = self._formula(value).at(point)
        return tuple(map(float, point))

    def _tolerance(self, best: Witness) -> float:
        """One part in a million. Zero has no such part, so there the objective's own scale sets a floor."""
        if best.gain == -math.inf:
            return 0.0
        tolerance = TOLERANCE * abs(best.gain)
        if tolerance >= AT_ZERO:
            return tolerance
        changes = [0.0]
        for index, value in enumerate(best.point):
            step = 1 if self._problem.whole[index] else abs(value) / 10 or 0.1
            changes += [abs(x - best.gain) for x in self._gains_beside(best.point, index, step) if x > -math.inf]
        return max(tolerance, AT_ZERO * min(1, max(changes)))

    def _box(self, points: Sequence[Point], factor: float) -> list[Span]:
        """Each decision's whole range where that is finite, and otherwise a ``factor`` times the points' size."""
        problem = self._problem
        sizes = [max(abs(value) for value in values) for values in zip(*points, strict=True)]
        wide = [between(-reach, reach) for reach in (_rounded(factor * max(size, 1)) for size in sizes)]
        # The second time, a bound that moves with a later decision sees that one's span.
        for _ in range(2 if problem.looks_ahead else 1):
            box, corner = list[Span](), [arb(value) for value in points[0]]
            for index, size in enumerate(sizes):
                low, high = self._stated(index, wide)
                least = min(point[index] for point in points)
                reach = _rounded(factor * max(size, 1))
                if low == 0 < least:
                    corner[index] = arb(0)
                    if not any(self._formula(objective).at(corner).is_finite() for objective in problem.objectives):
                        # The objective has no value at zero, and no enclosure on a box that reaches it.
                        low = 1 if problem.whole[index] else _rounded(least / factor)
                        corner[index], reach = arb(least), _rounded(factor * size)
                moves = [any(map(variables, ends)) for ends in problem.bounds[index]]
                low = max(low, -reach) if moves[0] or low == -math.inf else low
                high = min(high, reach) if moves[1] or high == math.inf else high
                box.append((math.ceil(low), math.floor(high)) if problem.whole[index] else (low, high))
                wide[index] = between(low, high)
        return box

    def _stated(self, index: int, box: Sequence[Interval]) -> Span:
        lowers, uppers = (
            [_PLAIN_BOUNDS.get(end) or self._formula(end).over(box) for end in ends]
            for ends in self._problem.bounds[index]
        )
        return min(below(end.low) for end in lowers), max(above(end.high) for end in uppers)


def _gain_inside(witness: Witness, box: Sequence[Span]) -> float:
    """The gain of a policy, which is -inf if it lies outside the box."""
    inside = all(low <= value <= high for value, (low, high) in zip(witness.point, box, strict=True))
    return witness.gain if inside else -math.inf


def _rounded(value: float) -> float:
    return float(f"{min(value, 1e300):.2g}")

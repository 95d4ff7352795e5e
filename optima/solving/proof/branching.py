"""Branch and bound: an upper bound on the gain of every feasible policy in a box."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

import sympy as sp
from flint import arb

from optima.solving.proof import choices
from optima.solving.proof.cases import Case, ClosedForm, Condition, edges
from optima.solving.proof.enclosures import Evaluator, Formula
from optima.solving.proof.formulas import variables
from optima.solving.proof.intervals import (
    UNKNOWN,
    ZERO,
    Interval,
    Span,
    above,
    below,
    between,
    centre_of,
    highest,
    outward,
    spread,
)

Margins = dict[Formula, list[Interval] | None]  # Those of the open conditions, with their slopes where they are smooth.


class Gain:
    """Where D > 0, a gain N / D is u + (N - u D) / D for any level u. The mean-value form is applied to N - u D.

    ``slopes`` are those of N - u D, if it is smooth on the box. The form is tightest for a level near the best gain,
    and ``beaten`` serves only to choose it, and to stop early. Once the form beats the plain range, the box is
    ``near``, and its parts skip that range.
    """

    def __init__(
        self, formula: Callable[[sp.Expr], Formula], case: Case, box: list[Interval], beaten: float, near: bool
    ) -> None:
        self.slopes: list[Interval] | None = None
        self.unsure = set[int]()  # The decisions that keep D's sign in doubt.
        self.near, self.bound = near, math.inf if near else above(formula(case.clipped).over(box).high)
        if self.bound < beaten:
            return
        self._box, (self._top, self._bottom) = box, map(formula, case.ratio)
        if self._bottom.over(box).high <= ZERO:
            self._top, self._bottom = formula(case.gain), formula(sp.S.One)
        self._divisor, rates = self._bottom.with_slopes(box)
        if not (rates and self._divisor.low > ZERO):
            self.unsure.update(self._bottom.variables)
            return
        total, rises = self._top.with_slopes(box)
        gains = total / self._divisor
        self.bound = min(self.bound, above(gains.high))
        if rises and self.bound >= beaten:
            level = max(beaten, below(gains.low))
            self._level = arb(level) if self._bottom.variables and level > -math.inf else ZERO
            self.slopes = [rise - rate * self._level for rise, rate in zip(rises, rates, strict=True)]
            most = self._mean_value(self.slopes, [])
            self.near, self.bound = most < self.bound, min(self.bound, most)
            # The gain's own slopes, times D.
            self._trends = [rise - rate * gains for rise, rate in zip(rises, rates, strict=True)]

    def _mean_value(self, slopes: list[Interval], weighted: Sequence[tuple[Formula, float]]) -> float:
        def excess(point: list[arb]) -> arb:
            added = sum(formula.at(point) * weight for formula, weight in weighted)
            return self._top.at(point) - self._level * self._bottom.at(point) + added

        return above((spread(highest(excess, self._box, slopes)) / self._divisor).high + self._level)

    def lagrangian_bound(self, spans: Sequence[Span], margins: Margins) -> float:
        """At a feasible policy, adding positive multiples of the margins cannot lower N - u D."""
        smooth = {formula: slopes for formula, slopes in margins.items() if slopes}
        if not (smooth and (slopes := self.slopes)):
            return math.inf
        weights = zip(smooth, choices.multipliers([slopes, *smooth.values()], spans), strict=True)
        weighted = [(formula, weight) for formula, weight in weights if weight > 0]
        for formula, weight in weighted:
            slopes = [slope + rate * arb(weight) for slope, rate in zip(slopes, smooth[formula], strict=True)]
        return self._mean_value(slopes, weighted) if weighted else math.inf

    def collapsed(self, spans: Sequence[Span], margins: Margins) -> Iterator[Span]:
        """If neither the gain nor any open margin falls towards one end of a span, only that end need be kept."""
        for index, (low, high) in enumerate(spans):
            involved = [slopes for formula, slopes in margins.items() if index in formula.variables]
            rates = [self._trends[index], *(slopes[index] if slopes else UNKNOWN for slopes in involved)]
            rises, falls = all(rate.low >= ZERO for rate in rates), all(rate.high <= ZERO for rate in rates)
            yield (high, high) if rises else (low, low) if falls else (low, high)


class Part(NamedTuple):
    """A case on a box. No policy in it gains more than ``bound``, and ``open`` are the conditions still in doubt."""

    bound: float
    case: Case
    spans: tuple[Span, ...]
    open: tuple[Condition, ...]
    sliced: frozenset[int] = frozenset()  # Decisions already split, whose slices would each repeat a closed form.
    near: bool = False  # See ``Gain``.
    split: int | None = None  # The decision to split next.
    centre: Sequence[arb] = ()  # A policy in it that is likely to be good and feasible.


class Partition:
    """Parts that together bound the gain over the whole box. The one with the highest bound is split next.

    A part whose bound is below ``beaten``, the gain of some policy, is kept but not worked on.
    ``scales`` guide the splits: a span counts as narrow if it is small beside its decision's scale.
    With ``pinned``, no decision is replaced by a closed form, which may lie outside the box.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        whole: Sequence[bool],
        cases: Sequence[Case],
        box: Sequence[Span],
        budget: int,
        scales: Sequence[float] = (),
        beaten: float = -math.inf,
        *,
        pinned: bool = False,
    ) -> None:
        self._evaluator, self._formula, self._whole, self._budget = evaluator, evaluator.formula, whole, budget
        self._heap: list[tuple[float, int, Part]] = []
        self._sizes = [min(max(map(abs, span)), scales[i] if scales else math.inf) for i, span in enumerate(box)]
        self._order, self.beaten = count(0, -1), beaten
        for case in cases:
            self._add(Part(math.inf, case, tuple(box), case.conditions, frozenset(range(len(box)) if pinned else ())))

    @property
    def top(self) -> Part | None:
        return self._heap[0][2] if self._heap else None

    def split_top(self) -> None:
        part = heapq.heappop(self._heap)[2]
        assert part.split is not None
        index, (low, high), whole = part.split, part.spans[part.split], self._whole[part.split]
        cut = choices.cut(low, high)
        cut = min(max(math.floor(cut), low), high - 1) if whole else cut
        for half in ((low, cut), (cut + 1 if whole else cut, high)):
            self._add(
                Part(part.bound, part.case, _with(part.spans, index, half), part.open, part.sliced | {index}, part.near)
            )

    def _add(self, part: Part) -> None:
        """Bound a part, or else the simpler ones that replace it."""
        if self._evaluator.work >= self._budget:
            return heapq.heappush(self._heap, (-part.bound, next(self._order), part))
        self._evaluator.work += 1
        if (narrowed := self._narrowed(part)) is None:
            return None
        (part, box), case = narrowed, part.case
        pair = case.ordered if case.switch is None and not part.sliced else None
        if pair and not any(self._whole[index] for index in pair):
            y, x = pair
            case = case.sheared(y, x, part.spans[y][0])
            return self._add(Part(part.bound, case, _with(part.spans, y, outward(box[y] - box[x])), case.conditions))
        simpler, unsure = self._eliminated(part, box) if case.switch is None else (case.sides, set[int]())
        if simpler is None and (bounded := self._bounded(part, box, unsure)):
            heapq.heappush(self._heap, (-bounded.bound, next(self._order), bounded))
        for child in simpler or ():
            met = set(case.conditions) - set(part.open)
            self._add(part._replace(case=child, open=tuple(item for item in child.conditions if item not in met)))
        return None

    def _narrowed(self, part: Part) -> tuple[Part, list[Interval]] | None:
        """Cut from the box what surely breaks a condition, and set aside the conditions that surely hold."""
        spans, still = list(part.spans), []
        box = [between(*span) for span in spans]
        for condition in part.open:
            margin = self._formula(condition.margin).over(box)
            if condition.fails(margin):
                return None
            if condition.holds(margin):
                continue
            still.append(condition)
            for index, edge, slope in edges(condition.margin):
                low, high = spans[index]
                rate, whole = self._formula(slope).over(box), self._whole[index]
                if rate.low > ZERO and (end := below(self._formula(edge).over(box).low)) >= low:
                    low = end if not whole else math.floor(end) + 1 if condition.strict else math.ceil(end)
                elif rate.high < ZERO and (end := above(self._formula(edge).over(box).high)) <= high:
                    high = end if not whole else math.ceil(end) - 1 if condition.strict else math.floor(end)
                if low > high:
                    return None
                spans[index], box[index] = (low, high), between(low, high)
        return Part(part.bound, part.case, tuple(spans), tuple(still), part.sliced, part.near), box

    def _eliminated(self, part: Part, box: list[Interval]) -> tuple[list[Case] | None, set[int]]:
        """The cases left by a closed form that is verified on this box; or the decisions that keep one in doubt."""
        unsure: set[int] = set()
        for form in part.case.closed_forms:
            y = form.decision
            if self._whole[y] or y in part.sliced or (form.reciprocal and part.spans[y][0] < 0):
                continue
            doubts = self._doubts(form, box)
            if doubts == []:
                return part.case.without(form), set()
            unsure = unsure or {index for doubt in doubts or () for index in variables(doubt)}
        return None, unsure

    def _doubts(self, form: ClosedForm, box: list[Interval]) -> list[sp.Expr] | None:
        """The signs that a closed form needs and that are not sure on this box; None if one surely fails."""
        ranges = {needed: self._formula(needed).over(box) for needed in (*form.positive, *form.nonzero)}
        if any(ranges[needed].high <= ZERO for needed in form.positive):
            return None
        return [needed for needed, value in ranges.items() if not (value.low > ZERO or value.high < ZERO)]

    def _bounded(self, part: Part, box: list[Interval], unsure: set[int]) -> Part | None:
        gain = Gain(self._formula, part.case, box, self.beaten, part.near)
        bound, spans = min(part.bound, gain.bound), part.spans
        if bound < self.beaten:
            return part._replace(bound=bound)
        margins, still, centre = Margins(), [], list(map(centre_of, box, gain.slopes or ()))
        for condition in part.open:
            value, slopes = (formula := self._formula(condition.margin)).tight(box)
            if condition.fails(value):
                return None
            if not condition.holds(value):
                margins[formula], safest = slopes, list(map(centre_of, box, slopes)) if slopes else centre
                centre = [safest[i] if i in formula.variables else x for i, x in enumerate(centre)]
                still.append(condition)
        if gain.slopes:
            spans = tuple(gain.collapsed(spans, margins))
            bound = min(bound, gain.lagrangian_bound(spans, margins))
        moving = variables(part.case.gain).union(*(formula.variables for formula in margins))
        split = choices.decision_to_split(
            {i: spans[i] for i in moving}, self._sizes, unsure | gain.unsure, [gain.slopes, *margins.values()]
        )
        if split is None and spans != part.spans:
            return self._bounded(part._replace(bound=bound, spans=spans), [between(*span) for span in spans], unsure)
        return Part(bound, part.case, spans, tuple(still), part.sliced, gain.near, split, centre)


def _with(spans: tuple[Span, ...], index: int, span: Span) -> tuple[Span, ...]:
    return (*spans[:index], span, *spans[index + 1 :])

"""Equations and claims, as a chapter shows them. What fails is shown, and what holds is folded.

Where two formulas differ is boxed. All that is left unmarked has the same value in both.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import combinations, product
from random import Random
from typing import Any

import sympy as sp

from optima.checking.report import Check, Verdict
from optima.display.markup import Html, aside, folded, grid, join, prose, tag, words
from optima.display.typeset import Marked, latex, maths
from optima.display.verdicts import badge
from optima.solving.special import written_out
from optima.wording import counted

DIGITS = 40
SAME = 1e-11  # A formula may hold floats.
MOST_TO_GROUP = 10  # Terms among which every group is tried.
MOST_TO_FACTOR = 80  # Operations.
ALIKE = 0.3
KINKS = (sp.Piecewise, sp.Min, sp.Max, sp.Abs, sp.sign, sp.Heaviside, sp.floor, sp.ceiling)
Parts = list[sp.Expr]

MOST_IN_A_SENTENCE = 10  # Operations in a formula.
ARRANGED = "Formulas are set by sympy, so their order and grouping may not be the paper's."
NOT_COUNTED = "What follows is not held against the paper: it is damage to our copy, or a test of our own."
OURS = "These are our own tests. A finding may cite one as evidence, but one alone never counts against the paper."


class Comparison:
    """Compares formulas by their values at two seeded points near ``around``.

    ``where`` maps a symbol to the formula for which it stands.
    """

    def __init__(self, around: Mapping[Any, float], where: Mapping[Any, Any]) -> None:
        chance = Random(0)
        centre = {name: sp.Float(float(value) or 0.01, DIGITS) for name, value in around.items()}
        self._points = [{name: value * chance.uniform(1.01, 1.05) for name, value in centre.items()} for _ in range(2)]
        for point in self._points:
            for name, formula in reversed(list(where.items())):
                point[name] = formula.xreplace(point)
        self._values: Callable[[sp.Expr], Parts] = cache(self._evaluate)

    def _evaluate(self, formula: sp.Expr) -> Parts:
        return [sp.N(formula.xreplace(point), DIGITS) for point in self._points]

    def same(self, left: sp.Expr, right: sp.Expr) -> bool:
        return left == right or self._near(left, [right], sp.Add)

    def _near(self, part: sp.Expr, group: Sequence[sp.Expr], combine: Any) -> bool:
        pairs = zip(self._values(part), map(combine, *map(self._values, group)), strict=True)
        return all(a.is_number and b.is_number and (a - b).is_finite and abs(a - b) <= SAME * abs(a) for a, b in pairs)

    def _agrees(self, part: sp.Expr, group: Sequence[sp.Expr], combine: Any) -> bool:
        """Formulas with kinks can agree at our points and differ elsewhere, so those must be the same as written."""
        has_kinks = any(formula.has(*KINKS) for formula in (part, *group))
        return bool(part == combine(*group)) if has_kinks else self._near(part, group, combine)

    def _cancel(self, printed: sp.Expr, ours: sp.Expr, combine: Any) -> tuple[Parts, Parts, Parts]:
        """The terms or factors that equal one of ours, or a group of ours, and what remains on each side."""
        common, left, right = [], list(combine.make_args(printed)), list(combine.make_args(ours))
        for size in range(1, len(right) + 1 if len(right) <= MOST_TO_GROUP else 3):
            for part in list(left):
                if group := next((g for g in combinations(right, size) if self._agrees(part, g, combine)), ()):
                    common.append(part)
                    left.remove(part)
                    right = [other for other in right if other not in group]
        return common, left, right

    def marked(self, printed: sp.Expr, ours: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The two formulas, with the differing parts in ``Marked``. Parts that agree take their printed form."""
        if all(_is_root(side) and self._values(side)[0].is_positive for side in (printed, ours)):
            return _both(partial(sp.sqrt, evaluate=False), *self.marked(printed**2, _shortest(ours**2)))
        common, left, right = self._cancel(printed, ours, sp.Add)
        if not left and not right:
            return printed, ours
        if common:
            return _both(partial(sp.Add, *common), *self._rest(sp.Add(*left), _shortest(sp.Add(*right))))
        common, left, right = self._cancel(printed, ours, sp.Mul)
        # A wrong sign or coefficient is easier to see with its whole term.
        if common and not all(factor.is_number for factor in left + right):
            return _both(partial(sp.Mul, *common), *self._rest(sp.Mul(*left), sp.Mul(*right), nothing=1))
        if all(sp.numer(side) == 1 and not side.is_number for side in (printed, ours)):
            return _both(lambda bottom: 1 / bottom, *self.marked(sp.denom(printed), sp.denom(ours)))
        if printed.is_Pow and ours.is_Pow and printed.exp == ours.exp:
            return _both(lambda base: base**ours.exp, *self.marked(printed.base, ours.base))
        if printed.func == ours.func and printed.func in (sp.exp, sp.log):
            return _both(ours.func, *self.marked(printed.args[0], ours.args[0]))
        # The two may group the same terms in different ways.
        one, other = (sp.expand_mul(side, deep=False) for side in (printed, ours))
        if (one, other) != (printed, ours) and self._cancel(one, other, sp.Add)[0]:
            return self.marked(one, other)
        if printed.is_Add or ours.is_Add:
            return self._term_by_term(list(sp.Add.make_args(printed)), list(sp.Add.make_args(ours)))
        return _boxed(printed), _boxed(ours)

    def _term_by_term(self, left: Parts, right: Parts) -> tuple[sp.Expr, sp.Expr]:
        """Sums with no term in common. Terms that look alike are compared, and the others are boxed whole."""
        pairs = []
        for one, other in sorted(product(left, right), key=lambda pair: -_likeness(*pair)):
            if one in left and other in right and _likeness(one, other) >= ALIKE:
                pairs.append(self.marked(one, other))
                left.remove(one)
                right.remove(other)
        pairs.append((_boxed(sp.Add(*left)), _boxed(sp.Add(*right))))
        return sp.Add(*(one for one, _ in pairs)), sp.Add(*(other for _, other in pairs))

    def _rest(self, printed: sp.Expr, ours: sp.Expr, nothing: int = 0) -> tuple[sp.Expr, sp.Expr]:
        if printed == nothing:
            return printed, _boxed(ours)
        if ours == nothing:
            return _boxed(printed), ours
        return self.marked(printed, ours)


def _both(outer: Callable[[sp.Expr], sp.Expr], printed: sp.Expr, ours: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Two parts that have been compared, put back inside what their formulas share."""
    return outer(printed), outer(ours)


def _likeness(one: sp.Expr, other: sp.Expr) -> float:
    """The share of their parts that two terms have in common."""
    left, right = set(sp.preorder_traversal(one)), set(sp.preorder_traversal(other))
    return len(left & right) / len(left | right)


def _is_root(formula: sp.Expr) -> bool:
    factors = [factor for factor in sp.Mul.make_args(formula) if not factor.is_number]
    return bool(factors) and all(factor.is_Pow and abs(factor.exp) == sp.S.Half for factor in factors)


def _shortest(formula: sp.Expr) -> sp.Expr:
    """What sympy has multiplied out is factored again, if that is shorter."""
    if sp.count_ops(formula) > MOST_TO_FACTOR or formula.atoms(sp.Function):
        return formula
    return min(formula, sp.powsimp(sp.factor(formula)), key=sp.count_ops)


def _boxed(formula: sp.Expr) -> sp.Expr:
    """A box for each term, so that a long sum can still be broken over lines."""
    terms = [term for term in sp.Add.make_args(formula) if term != 0]
    return sp.Add(*(-Marked(-term) if term.as_coeff_Mul()[0].is_negative else Marked(term) for term in terms))


def _outcome(item: Check) -> Html:
    if not item.holds:
        return badge(Verdict.UNEXPLAINED if item.origin == "paper" else Verdict.UNREADABLE, "fails", symbol="✗")
    if item.kind == "equation":
        return badge(Verdict.REPRODUCED, "proved") if item.proved else badge(Verdict.ROUNDING, "numerical")
    return badge(Verdict.REPRODUCED, "holds")


def _shortened(formula: Any, where: Mapping[Any, Any]) -> sp.Expr:
    return written_out(sp.sympify(formula).subs([(part, name) for name, part in where.items()]))


def compared(equation: Any, holds: bool, where: Mapping[Any, Any], form: Any = None) -> Html:
    """The printed formula above ours, or above ``form`` if that is the same. What differs is boxed."""
    comparison = Comparison(equation.around, {name: written_out(part) for name, part in where.items()})
    printed, ours = _shortened(equation.printed, where), _shortened(equation.derived, where)
    if form is not None:
        derived, ours = ours, _shortened(form, where)
        if not comparison.same(derived, ours):
            raise ValueError(f"the form given for equation {equation.name} is not equal to the derived one")
    if not holds:
        printed, ours = comparison.marked(printed, ours)
    return join(
        aside("Printed:"),
        prose(maths((equation.left, printed))),
        aside("Ours:"),
        prose(maths((equation.left, ours))),
        _meanings(where, printed, ours),
    )


def _meanings(where: Mapping[Any, Any], *formulas: sp.Expr) -> Html:
    named = {name: written_out(part) for name, part in where.items() if sp.Tuple(*formulas).has_free(name)}
    if any(sp.count_ops(part) > MOST_IN_A_SENTENCE for part in named.values()):
        return join(aside("Here:"), prose(maths(named)))
    listed = ", ".join(f"${latex(name)} = {latex(part)}$" for name, part in named.items())
    return aside(f"Here {listed}.") if named else join()


def equations(
    items: Sequence[Check], stated: Mapping[str, Any], where: Mapping[Any, Any], forms: Mapping[str, Any]
) -> Html:
    def shown(item: Check) -> Html:
        equation = stated[item.id]
        if item.holds:
            printed = _shortened(equation.printed, where)
            formula = join(prose(maths((equation.left, printed))), _meanings(where, printed))
        else:
            formula = compared(equation, item.holds, where, forms.get(item.id))
        return tag(
            "div",
            tag("p", _outcome(item), " ", prose(item.says)),
            formula,
            aside(tag("code", item.id), ": ", item.evidence, "."),
            id=item.id,
            class_="equation",
        )

    def chosen(origin: str, *, holds: bool) -> list[Check]:
        return [item for item in items if item.origin == origin and item.holds == holds]

    def holding(origin: str, one: str, many: str) -> Html:
        held = chosen(origin, holds=True)
        proved = sum(item.proved for item in held)
        summary = f"{counted(len(held), one, many)}: {proved} proved by sympy, {len(held) - proved} by a numerical test"
        return folded(summary, map(shown, held)) if held else join()

    not_counted = chosen("ours", holds=False)
    return join(
        aside(ARRANGED, "" if all(item.holds for item in items) else " Boxes mark what differs.") if items else "",
        map(shown, chosen("paper", holds=False)),
        holding("paper", "of the paper's equations holds", "of the paper's equations hold"),
        tag("p", NOT_COUNTED) if not_counted else "",
        map(shown, not_counted),
        holding("ours", "formula of our own holds", "formulas of our own hold"),
    )


def claims(items: Sequence[Check]) -> Html:
    def listed(origin: str, heading: str) -> Html:
        chosen = sorted((item for item in items if item.origin == origin), key=lambda item: item.holds)
        rows = [
            [words(item.says, tag("small", prose(item.evidence)), id=item.id, title=item.id), words(_outcome(item))]
            for item in chosen
        ]
        return grid([heading, "Outcome"], rows, class_="wide") if rows else join()

    ours = sum(item.origin == "ours" for item in items)
    summary = f"{counted(ours, 'property', 'properties')} that we chose to test"
    return join(
        listed("paper", "The paper's claim, and our evidence"),
        folded(summary, aside(OURS), listed("ours", "Property, and our evidence")) if ours else "",
    )

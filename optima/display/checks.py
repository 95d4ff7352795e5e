"""Equations and claims, as a chapter shows them. What fails is shown, and what holds is folded."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from optima.checking.report import Check, Verdict
from optima.display.differences import Comparison
from optima.display.markup import Html, aside, folded, grid, join, prose, tag, words
from optima.display.typeset import latex, maths
from optima.display.verdicts import badge
from optima.solving.special import written_out
from optima.wording import counted

MOST_IN_A_SENTENCE = 10  # Operations in a formula.
ARRANGED = "Formulas are set by sympy, so their order and grouping may not be the paper's."
NOT_COUNTED = "What follows is not held against the paper: it is damage to our copy, or a test of our own."
OURS = "These are our own tests. A finding may cite one as evidence, but one alone never counts against the paper."


def _outcome(item: Check) -> Html:
    if not item.holds:
        return badge(Verdict.UNEXPLAINED if item.origin == "paper" else Verdict.UNREADABLE, "fails", symbol="✗")
    if item.kind == "equation":
        return badge(Verdict.REPRODUCED, "proved") if item.proved else badge(Verdict.ROUNDING, "numerical")
    return badge(Verdict.REPRODUCED, "holds")


def _shortened(formula: Any, where: Mapping[Any, Any]) -> sp.Expr:
    for name, part in where.items():
        formula = sp.sympify(formula).subs(part, name)
    return written_out(sp.sympify(formula))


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
    left = latex(equation.left)
    return join(
        aside("Printed:"),
        prose(maths((left, printed))),
        aside("Ours:"),
        prose(maths((left, ours))),
        _meanings(where, printed, ours),
    )


def _meanings(where: Mapping[Any, Any], *formulas: sp.Expr) -> Html:
    used = sp.Tuple(*formulas).free_symbols
    named = {name: written_out(part) for name, part in where.items() if name in used}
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
        head = tag("p", _outcome(item), " ", prose(item.says))
        evidence = aside(tag("code", item.id), ": ", item.evidence, ".")
        return tag("div", head, formula, evidence, id=item.id, class_="equation")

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

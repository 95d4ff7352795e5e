"""The function principle: interval arithmetic on the terms of a formula, as they are grouped."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from optima.errors import InputError
from optima.solving.statement import Regime

Ends = tuple[Any, Any]


def grouped(formula: sp.Expr, regime: Regime, grouping: Sequence[sp.Symbol]) -> sp.Expr:
    """A formula with its terms collected by their powers of some symbols."""
    groups = sp.expand(regime.expand(formula, grouping)).as_coefficients_dict(*grouping)
    return sp.Add(*(power * coefficient for power, coefficient in groups.items()))


def interval(expression: sp.Expr, regime: Regime, ends: Mapping[sp.Symbol, Ends]) -> Ends:
    """The two ends of an expression by interval arithmetic, for any signs, given the ends of some symbols.

    Every occurrence of a symbol varies on its own, so the way in which terms are grouped matters.
    """
    if not (written := regime.expand(expression)).has(*ends):
        return written, written
    if expression.is_Symbol:
        return ends.get(expression) or interval(regime.formulas[expression], regime, ends)
    if expression.is_Piecewise:
        pieces = [(interval(value, regime, ends), interval(test, regime, ends)[0]) for value, test in expression.args]
        return tuple(sp.Piecewise(*((pair[end], test) for pair, test in pieces)) for end in (0, 1))
    if expression.func not in (sp.Add, sp.Mul, sp.Pow, sp.Min, sp.Max, sp.exp, sp.log):
        raise InputError(f"the function principle has no rule for {expression}: use method='extension' or 'vertices'")
    parts = [interval(part, regime, ends) for part in expression.args]
    if expression.is_Mul:
        # Crisp factors go last, which leaves the fewest cases to compare.
        return reduce(_product, sorted(parts, key=lambda part: part[0] == part[1]))
    if not expression.is_Pow:  # The others rise with each argument.
        return tuple(expression.func(*side) for side in zip(*parts, strict=True))
    (low, high), (power, _) = parts
    if power.is_Number and float(power).is_integer():
        # A divisor that can be zero leaves no value.
        inverse = [sp.Piecewise((1 / end, sp.Gt(low * high, 0, evaluate=False))) for end in (high, low)]
        return reduce(_product, [(low, high) if power > 0 else (inverse[0], inverse[1])] * abs(int(power)))
    # Only over a base that is never negative is any other power monotone.
    return _hull([sp.Piecewise((x**y, sp.Ge(low, 0, evaluate=False))) for x in parts[0] for y in parts[1]])


def _product(left: Ends, right: Ends) -> Ends:
    return _hull([x * y for x in left for y in right])


def _hull(values: Sequence[sp.Expr]) -> Ends:
    return sp.Min(*values, evaluate=False), sp.Max(*values, evaluate=False)

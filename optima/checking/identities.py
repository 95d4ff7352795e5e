"""Proves that two formulas are the same. Its limits are on size, never on time, so every machine agrees."""

from __future__ import annotations

from functools import cache, reduce
from math import lcm
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from optima.solving.special import written_out

MOST_PRODUCTS = 200_000  # Of terms, in one multiplication of polynomials.
MOST_TO_SIMPLIFY = 150  # Operations in a difference that is handed to ``simplify``.
Quotient = tuple[Any, Any]  # Of two polynomials.


def _split_powers(formula: sp.Expr) -> sp.Expr:
    """Writes each b^(2x + y/3) as u² v, with one new symbol for b^x and one for b^(y/3)."""
    found = formula.atoms(sp.exp, sp.Pow)
    powers = {power: power.as_base_exp() for power in found if not power.as_base_exp()[1].is_Integer}
    terms = {
        power: [((base, rest), factor) for rest, factor in sp.expand(exponent).as_coefficients_dict().items()]
        for power, (base, exponent) in powers.items()
    }
    steps: dict[Any, int] = {}
    for root, factor in (term for parts in terms.values() for term in parts):
        steps[root] = lcm(steps.get(root, 1), factor.q)
    symbols = {root: sp.Dummy() for root in steps}

    def factor_of(root: Any, factor: sp.Rational) -> sp.Expr:
        base, rest = root
        whole = sp.floor(factor) if rest == 1 else 0
        return base**whole * symbols[root] ** ((factor - whole) * steps[root])

    return formula.xreplace({power: sp.Mul(*(factor_of(*term) for term in parts)) for power, parts in terms.items()})


def _is_arithmetic(part: sp.Expr) -> bool:
    return bool(part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer))


@cache
def _leaves(part: sp.Expr) -> frozenset[sp.Expr]:
    if _is_arithmetic(part):
        return frozenset[sp.Expr]().union(*map(_leaves, part.args))
    return frozenset(() if part.is_Rational else [part])


def _product(left: Any, right: Any) -> Any:
    if len(left) * len(right) > MOST_PRODUCTS:
        raise OverflowError
    return left * right


def _times(left: Quotient, right: Quotient) -> Quotient:
    return _product(left[0], right[0]), _product(left[1], right[1])


def _plus(left: Quotient, right: Quotient) -> Quotient:
    common = left[1].gcd(right[1])
    widen_left, widen_right = right[1] / common, left[1] / common
    return _product(left[0], widen_left) + _product(right[0], widen_right), _product(left[1], widen_left)


def _cancels(formula: sp.Expr) -> bool:
    """Whether the numerator is the zero polynomial, with all that is not arithmetic taken as an unknown."""
    leaves = sorted(_leaves(formula), key=sp.default_sort_key)
    ring = fmpq_mpoly_ctx.get(("x", len(leaves) + 1), "lex")
    named, one = dict(zip(leaves, ring.gens(), strict=False)), ring.constant(1)

    @cache
    def quotient(part: sp.Expr) -> Quotient:
        if not _is_arithmetic(part):
            return named[part] if part in named else ring.constant(fmpq(part.p, part.q)), one
        if not part.is_Pow:
            return reduce(_times if part.is_Mul else _plus, map(quotient, part.args))
        top, bottom = quotient(part.base)
        if part.exp < 0 and top.is_zero():
            raise ZeroDivisionError
        return reduce(_times, [(bottom, top) if part.exp < 0 else (top, bottom)] * abs(int(part.exp)), (one, one))

    return bool(quotient(formula)[0].is_zero())


def identical(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether sympy shows the two to be equal wherever both have a value. False means only "not shown".

    >>> x = sp.Symbol("x", positive=True)
    >>> identical((sp.exp(2 * x) - 1) / (sp.exp(x) - 1), sp.exp(x) + 1), identical(sp.exp(x), 1 + x)
    (True, False)
    """
    difference = written_out(sp.sympify(left) - sp.sympify(right))
    difference = difference.xreplace(
        {number: sp.Rational(repr(float(number))) for number in difference.atoms(sp.Float)}
    )
    try:
        if _cancels(_split_powers(difference)):
            return True
    except (OverflowError, ZeroDivisionError):
        return False
    return bool(sp.count_ops(difference) <= MOST_TO_SIMPLIFY and sp.simplify(difference) == 0)

"""Compares formulas, and proves identities and signs.

The limits of a proof are on size, never on time, so every machine agrees.
"""

from dataclasses import dataclass
from functools import cache, reduce
from math import lcm
from typing import Any

import numpy as np
import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from optima.errors import NotSolvedError
from optima.solving.precision import has_value, precisely
from optima.solving.program import Program
from optima.solving.special import written_out

SAME = 1e-8  # Far above the rounding error of two forms of one formula, far below any slip of algebra.
MOST_PRODUCTS = 200_000  # Of terms, in one multiplication of polynomials.
MOST_TO_SIMPLIFY = 150  # Operations in a difference that is handed to ``simplify``.
Quotient = tuple[Any, Any]  # Of two polynomials.


@dataclass(frozen=True)
class AlgebraCheck:
    """Whether a printed formula, condition or claim of convexity ``holds``. It is true if it does.

    It is ``proved`` if it holds and sympy has shown so. ``evidence`` is the proof, the test or the counterexample.
    """

    holds: bool
    proved: bool
    evidence: str

    def __bool__(self) -> bool:
        return self.holds


def _split_powers(formula: sp.Expr) -> sp.Expr:
    """Writes each b^(2x + y/3) as u² v, with one new symbol for b^x and one for b^(y/3)."""
    powers = {power: power.as_base_exp() for power in formula.atoms(sp.exp, sp.Pow) if not _is_arithmetic(power)}
    terms = {
        power: [((base, rest), factor) for rest, factor in sp.expand(exponent).as_coefficients_dict().items()]
        for power, (base, exponent) in powers.items()
    }
    steps: dict[Any, int] = {}
    for root, factor in (term for parts in terms.values() for term in parts):
        steps[root] = lcm(steps.get(root, 1), factor.q)
    symbols = {root: sp.Dummy(positive=root[0].is_positive) for root in steps}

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


def _as_quotient(formula: sp.Expr) -> tuple[Any, Any, list[sp.Expr]]:
    """A numerator and a denominator, and their unknowns, which are all that is not arithmetic."""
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
        if abs(part.exp) > MOST_PRODUCTS**0.5 or (part.exp < 0 and top.is_zero()):
            raise ArithmeticError
        return reduce(_times, [(bottom, top) if part.exp < 0 else (top, bottom)] * abs(int(part.exp)), (one, one))

    return *quotient(formula), leaves


def always_positive(formula: sp.Expr) -> bool:
    """Whether, in lowest terms, it has only positive coefficients and unknowns. False means only "not shown".

    Raises ``ArithmeticError`` if the formula is too large, or divides by zero.
    """
    top, bottom, leaves = _as_quotient(_split_powers(sp.nsimplify(written_out(formula), rational=True)))
    same_sign = _product(top, bottom) / top.gcd(bottom) ** 2
    unknowns = (leaf for leaf, degree in zip(leaves, same_sign.degrees(), strict=False) if degree > 0)
    return bool(min(same_sign.coeffs(), default=0) > 0) and all(leaf.is_positive for leaf in unknowns)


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
        if _as_quotient(_split_powers(difference))[0].is_zero():
            return True
    except ArithmeticError:
        return False
    return bool(sp.count_ops(difference) <= MOST_TO_SIMPLIFY and sp.simplify(difference) == 0)


def precise_values(formulas: Any, symbols: list[sp.Symbol], points: Any) -> Any:
    """A row for each formula, in high precision. ``points`` has a row for each symbol, and a column for each point."""
    program = Program(symbols)
    run = precisely(program.listing(list(map(program.record, formulas))), steering=True)
    values = np.array(run(*points)())
    # A formula that is 0/0 just here, as when two inputs happen to be equal, is given its value very near by.
    blank = np.isnan(values).any(axis=0)
    values[:, blank] = run(*(row[blank] * (1 + 1e-14 * at) for at, row in enumerate(points)))()
    return values


def compare(
    sides: sp.Tuple, symbols: list[sp.Symbol], points: Any, place: Any, scope: str = "", *, gaps: bool = True
) -> AlgebraCheck:
    """Compare the printed side with the derived one at the points, and if they agree try to prove the identity.

    For the evidence, ``place(index)`` names a point, and ``scope`` says what the points have in common. With
    ``gaps``, the derived side may lack a value at fewer than half of them.
    """
    printed, derived = precise_values(sides, symbols, points)
    if 2 * (known := has_value(derived)).sum() <= known.size or not (gaps or known.all()):
        raise NotSolvedError(f"could not check: {scope}the derived formula has a value at too few points")
    scale = np.maximum(np.abs(derived), np.median(np.abs(derived[known])) or 1)
    for at in np.flatnonzero(known & ~np.isclose(printed, derived, rtol=0, atol=SAME * np.nan_to_num(scale))):
        return AlgebraCheck(
            False, False, f"{scope}at {place(at)} it gives {printed[at]:.9g}, and the derived formula {derived[at]:.9g}"
        )
    if identical(*sides):
        return AlgebraCheck(True, True, f"{scope}sympy proves it identical to the derived formula")
    return AlgebraCheck(
        True, False, f"{scope}not proved, but it agrees with the derived formula at {known.sum()} seeded points"
    )

"""The sympy side of a definite integral: its smooth pieces and its derivatives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from optima.errors import InputError
from optima.solving.statement import Regime

KINKED = (sp.Min, sp.Max, sp.Abs, sp.sign, sp.Heaviside)


@dataclass(frozen=True)
class Integrand:
    """An operation whose arguments are the two limits, the ``centre``, and then a value for each of ``symbols``."""

    formula: sp.Expr
    variable: sp.Symbol
    symbols: tuple[sp.Symbol, ...]

    def partial(self, arguments: list[sp.Expr], index: int) -> sp.Expr:
        """The derivative in one argument, by Leibniz's rule."""
        start, end, _, *values = arguments
        if index < 3:
            found = (-1, 1, 0)[index] * self.formula.xreplace({self.variable: arguments[index]})
        else:
            # Sympy writes the slope of u**b as b u**b / u, which has no value where u is zero.
            slope = sp.powsimp(self.formula.diff(self.symbols[index - 3]), combine="exp")
            found = sp.Integral(slope, (self.variable, start, end))
        # In one step: the values are stand-ins, which no symbol of the formula is among.
        return found.xreplace(dict(zip(self.symbols, values, strict=True)))


def centre(formula: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Where a normal or lognormal density in an integrand peaks, or NaN. Sums could step over a narrow one."""
    for curve in sorted(formula.atoms(sp.exp, sp.erf, sp.erfc), key=sp.default_sort_key):
        for scale, back in ((variable, sp.Id), (sp.log(variable), sp.exp)):
            inner = curve.args[0].xreplace({scale: (z := sp.Dummy(real=True))})
            known = inner.free_symbols - {z} <= formula.free_symbols - {variable} and inner.is_polynomial(z)
            line = inner.diff(z) if known and isinstance(curve, sp.exp) else inner
            if known and (rate := line.diff(z)) != 0 and not rate.has(z):
                return back(-line.subs(z, 0) / rate)
    return sp.nan


def from_root(formula: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> sp.Expr | None:
    """The integral over the distance from a limit, if it has a root of that: floats are fine enough only near zero."""
    bases = {power.base for power in formula.atoms(sp.Pow) if not power.exp.is_integer}
    for limit, way in ((start, 1), (end, -1)):
        if variable not in bases and way * (variable - limit) in bases:
            return sp.Integral(formula.subs(variable, limit + way * variable), (variable, 0, end - start))
    return None


def as_piecewise(kink: sp.Expr) -> sp.Expr:
    """One of ``KINKED``, written with comparisons."""
    first, *others = kink.args
    if kink.func in (sp.Min, sp.Max):
        rest = kink.func(*others, evaluate=False) if len(others) > 1 else others[0]
        relation = sp.Lt if kink.func is sp.Min else sp.Gt
        return sp.Piecewise((first, relation(first, rest, evaluate=False)), (rest, True), evaluate=False)
    below, at, above = {sp.Abs: (-first, 0, first), sp.sign: (-1, 0, 1)}.get(kink.func) or (0, kink.args[1], 1)
    tests = (relation(first, 0, evaluate=False) for relation in (sp.Lt, sp.Gt))
    return sp.Piecewise(*zip((below, above), tests, strict=True), (at, True), evaluate=False)


def compared(relation: Any, gap: sp.Expr) -> sp.Basic:
    """A comparison with zero that only a number decides, since the sign that a symbol declares does not limit it."""
    return test if (test := relation(gap, 0)).is_Relational or gap.is_number else relation(sp.UnevaluatedExpr(gap), 0)


def either(test: sp.Basic, options: Sequence[Any], result: Callable[[Any], sp.Expr]) -> sp.Expr:
    """The result of the first option where a test holds, and else of the second. One that is ruled out is skipped."""
    cases = zip(options, (test, sp.S(test is not sp.true)), strict=True)
    return sp.Piecewise(*((result(option), when) for option, when in cases if when is not sp.false))


def _inverted(test: sp.Basic, gap: sp.Expr, variable: sp.Symbol) -> sp.Basic:
    """The same test of a gap, which is read as ``scale * (shape - level)``, with one operation of the shape undone."""
    rest, varying = gap.as_independent(variable, as_Add=True)
    scale, shape = sp.factor_terms(varying).as_independent(variable, as_Add=False)
    level = -rest / scale
    if (curve := varying.as_poly(variable)) is not None and curve.length() == curve.degree() == 2:
        scale, shift = curve.LC(), curve.nth(1) / curve.LC() / 2  # Complete the square.
        rest, shape, level = rest + curve.nth(1) * variable, (variable + shift) ** 2, shift**2 - rest / scale
    base, power = shape.as_base_exp()

    def holds(way: int, side: int = 1) -> sp.Basic:
        """Given the signs of the scale and of the base."""
        if shape == variable or isinstance(shape, sp.log):
            return test.func(way * (variable - level if shape == variable else shape.args[0] - sp.exp(level)), 0)
        if power == 1 or (base.has(variable) and power.has(variable)):
            raise InputError(f"cannot tell where {test} holds: split the integral, or the stock, at that point")
        crosses = compared(sp.Gt, (sign := side**power) * level)
        logs = sp.S.One if crosses is sp.false else power * sp.log(side * base) - sp.log(sign * level)
        found = sp.ITE(crosses, test.func(way * sign * logs, 0), test.func(way * sign, 0))
        return sp.ITE(base > 0, found, holds(way, -1)) if side > 0 and power.is_integer else found

    falling = sp.ITE(compared(sp.Lt, scale), holds(-1), compared(test.func, rest))
    return sp.ITE(compared(sp.Gt, scale), holds(1), falling)


def by_pieces(formula: sp.Expr, variable: sp.Symbol, smooth: Callable[..., Any], across: Callable[..., Any]) -> sp.Expr:
    """``smooth(formula)`` if it has no jump or kink, and else ``across(breakpoint, (formula below, formula above))``.

    A condition that does not hold the variable becomes a ``Piecewise`` of such results.
    """
    while kinks := {kink: as_piecewise(kink) for kink in formula.atoms(*KINKED)}:
        formula = formula.xreplace(kinks)
    tests = [part for part in sp.postorder_traversal(formula) if part.is_Relational and not part.has(sp.Piecewise)]
    gaps = {
        test: sp.expand_mul((test.lhs - test.rhs).replace(sp.UnevaluatedExpr, sp.Id))
        for test in tests
        if test.free_symbols <= formula.free_symbols
    }
    if not gaps:
        return smooth(formula)
    # Those without the variable come first, since they say whether the others have a root.
    if not gaps[test := min(gaps, key=lambda test: gaps[test].has(variable))].has(variable):
        pieces = [formula.xreplace({test: truth}) for truth in (sp.true, sp.false)]
        return either(test, pieces, lambda piece: by_pieces(piece, variable, smooth, across))
    rates = {test: rate for test, gap in gaps.items() if (rate := gap.diff(variable)).is_comparable and rate != 0}
    if test not in rates:
        return by_pieces(formula.xreplace({test: _inverted(test, gaps[test], variable)}), variable, smooth, across)
    roots = {test: -gaps[test].subs(variable, 0) / rate for test, rate in rates.items()}
    # Breakpoints that surely lie on the other side are settled too, or n steps would make 2**n pieces.
    settled = (
        {x: x.func(side * rates[x], 0) for x in roots if compared(sp.Ge, side * (roots[test] - roots[x])) is sp.true}
        for side in (-1, 1)
    )
    return across(roots[test], [formula.xreplace(truths) for truths in settled])


def outermost(integral: sp.Integral) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The integrand, which holds any inner integrals, the variable and the two limits."""
    *inside, (variable, *limits) = integral.limits
    if len(limits) != 2:
        raise InputError(f"an integral over {variable} needs both of its limits")
    return sp.Integral(integral.function, *inside) if inside else integral.function, variable, *limits


def smoothed(integral: sp.Integral, names: Regime) -> sp.Expr:
    """An integral in terms of others that have no jump or kink at any depth, and no variable that shadows another."""
    formula, variable, *limits = outermost(integral)
    # Sympy's Integral pulls a Piecewise out of an inner integral, even if the condition is on that one's variable.
    for symbol in formula.args[0].cond.free_symbols if formula.is_Piecewise else ():
        if all(any(symbol in inner.variables for inner in piece.atoms(sp.Integral)) for piece, _ in formula.args):
            raise InputError(f"sympy moves a condition on {symbol} out of an inner integral: make that a named formula")
    # A named formula, such as a stock level, may use the variable of integration.
    constant = {name for name in names.uses(formula) if variable not in names.uses(name)}
    parts = sp.Tuple(names.expand(formula, keep=constant | {variable}), *limits)
    # Inner integrals first: their kinks move into their limits, where they are kinks of this integrand.
    formula, *limits = parts.xreplace({inner: smoothed(inner, names) for inner in parts.atoms(sp.Integral)})
    # The first name that is free, so that equal integrals are equal formulas.
    taken = (formula.atoms(sp.Symbol) - {variable}) | sp.Tuple(*limits).free_symbols
    own = next(x for k in range(len(taken) + 1) if (x := sp.Dummy("t", real=True, dummy_index=k)) not in taken)
    return _split(formula.xreplace({variable: own}), own, *limits)


def _extreme(limit: sp.Expr, root: sp.Expr, way: int) -> sp.Expr:
    """Min, or for a ``way`` of -1 Max, by one comparison, so that a limit on the breakpoint still moves one piece.

    A limit in pieces is compared piece by piece, since sympy takes seconds over a condition that holds a Piecewise.
    """
    cases = limit.args if limit.is_Piecewise else [(limit, True)]
    return sp.Piecewise(*((either(compared(sp.Le, at - root), (at, root)[::way], sp.Id), when) for at, when in cases))


def _split(formula: sp.Expr, variable: sp.Symbol, *limits: sp.Expr) -> sp.Expr:
    def across(root: sp.Expr, pieces: Sequence[sp.Expr]) -> sp.Expr:
        ends = [[_extreme(at, root, way) for way in (1, -1)] for at in limits]
        return sp.Add(*(_split(piece, variable, a, b) for piece, a, b in zip(pieces, *ends, strict=True) if a != b))

    return by_pieces(formula, variable, lambda piece: sp.Integral(piece, (variable, *limits)), across)

"""The sympy side of a definite integral: its smooth pieces and its derivatives."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from optima.errors import InputError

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
            line = inner.diff(z) if isinstance(curve, sp.exp) else inner
            known = inner.free_symbols - {z} <= formula.free_symbols - {variable}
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


def split(formula: sp.Expr, variable: sp.Symbol, start: sp.Expr, end: sp.Expr) -> sp.Expr | None:
    """The integral as two, either side of a jump or kink of its integrand, or ``None`` if it has none."""
    parts = sp.postorder_traversal(formula)
    kink = next((part for part in parts if part.is_Relational or isinstance(part, KINKED)), None)
    if kink is None:
        return None
    if not kink.is_Relational:
        return sp.Integral(formula.xreplace({kink: as_piecewise(kink)}), (variable, start, end))

    def piece(holds: sp.Basic, *limits: sp.Expr) -> sp.Expr:
        return sp.Integral(formula.xreplace({kink: holds}), (variable, *limits))

    gap = kink.lhs - kink.rhs
    if not gap.has(variable):
        return sp.Piecewise((piece(sp.true, start, end), kink), (piece(sp.false, start, end), True), evaluate=False)
    rate = gap.diff(variable)
    if rate.has(variable) or not (rate.is_nonnegative or rate.is_nonpositive):
        raise InputError(f"cannot tell where {kink} holds inside an integral over {variable}: split the integral there")
    root, way = -gap.subs(variable, 0) / rate, 1 if rate.is_nonnegative else -1
    sides = ((sp.Min, -way), (sp.Max, way))
    return sum(piece(kink.func(sign, 0), *(side(at, root) for at in (start, end))) for side, sign in sides)

"""Functions that keep a formula accurate where its usual form is 0/0, such as a rate of zero."""

from collections.abc import Callable
from math import factorial, prod
from typing import Any, ClassVar

import numpy as np
import sympy as sp


class Special(sp.Function):  # type: ignore[misc]
    """A function that every back end can evaluate.

    A subclass gives ``fdiff``, a method ``definition`` in sympy's own functions, and its value on arrays,
    on balls (a rigorous enclosure) and in JavaScript.
    """

    is_real = True
    on_arrays: ClassVar[Callable[..., Any]]
    on_balls: ClassVar[Callable[..., Any]]
    javascript: ClassVar[str]

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        return self.definition()._eval_evalf(precision) if self.is_number else None  # noqa: SLF001


def written_out(expression: sp.Basic) -> sp.Basic:
    """The expression with each special function replaced by its definition."""
    return expression.replace(lambda part: isinstance(part, Special), lambda part: part.definition())


def _taylor(k: int, x: Any, terms: int) -> Any:
    """The sum of x^j / (k + j)!, by Horner's rule in place."""
    total = np.full(x.shape, 1 / factorial(k + terms - 1))
    for j in reversed(range(terms - 1)):
        total *= x
        total += 1 / factorial(k + j)
    return total


class Growth(Special):
    """``Growth(k, a, t)``: exp(a t) integrated k times from 0 to t, typeset E_k(a, t).

    E_1 = (exp(a t) - 1) / a and E_2 = (exp(a t) - 1 - a t) / a², which tend to t and t² / 2 with a.
    """

    javascript = """(k, a, t) => {
      const x = a * t;
      let value = Math.expm1(x) / x, factorial = 1;
      if (Math.abs(x) > 0.5) for (let j = 1; j < k; j++) value = (value - 1 / (factorial *= j)) / x;
      else { value = 1; for (let j = k + 16; j > 0; j--) value = j > k ? 1 + value * x / j : value / j; }
      return value * t ** k;
    }"""

    @classmethod
    def eval(cls, k: sp.Expr, a: sp.Expr, t: sp.Expr) -> sp.Expr | None:
        if k.is_zero:
            return sp.exp(a * t)
        return t**k / sp.factorial(k) if a.is_zero or t.is_zero else None

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        k, a, t = self.args
        return Growth(k - 1, a, t) if argindex == 3 else t * self - k * Growth(k + 1, a, t)

    def definition(self) -> sp.Expr:
        k, a, t = self.args
        return (sp.exp(a * t) - sum((a * t) ** j / factorial(j) for j in range(k))) / a**k

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        k, a, t = map(printer._print, self.args)  # noqa: SLF001
        return rf"E_{{{k}}}{f'^{{{exp}}}' if exp else ''}\!\left({a}, {t}\right)"

    @staticmethod
    def on_arrays(order: Any, a: Any, t: Any) -> Any:
        k, x = int(order), np.asarray(a * t)
        # Below these sizes the usual formula loses digits, and this many terms reach full precision.
        size, terms = {1: (1e-100, 1), 2: (0.03, 7)}.get(k, (0.5, 15))
        near = np.abs(x) < size
        if near.all():
            return _taylor(k, x, terms) * t**k
        value = np.asarray(np.expm1(x))
        for j in range(1, k):
            value -= x if j == 1 else x**j / factorial(j)
        value /= a if k == 1 else a**k
        if near.any():
            value[near] = _taylor(k, x[near], terms) * np.broadcast_to(t, x.shape)[near] ** k
        return value

    @staticmethod
    def on_balls(k: Any, a: Any, t: Any) -> Any:
        x = a * t
        order = int(k.unique_fmpz())
        if x.rad() < 1e-30 and abs(x) > 1e-4 and order <= 2:  # Far quicker, and there are digits to spare.
            return x.expm1() / a if order == 1 else (x.expm1() - x) / (a * a)
        # This factor rises with x, so its values at the ends of x enclose it.
        factors = (end.hypgeom_1f1(1, k + 1, regularized=True) for end in (x.lower(), x.upper()))
        low, high = (prod([t] * order, start=factor) for factor in factors)
        return low.union(high)


class GrowthTime(Special):
    """``GrowthTime(a, y)``: the time t at which E_1(a, t) = y. It is log(1 + a y) / a, and y when a is 0."""

    javascript = "(a, y) => Math.abs(a * y) < 1e-100 ? y : Math.log1p(a * y) / a"

    @classmethod
    def eval(cls, a: sp.Expr, y: sp.Expr) -> sp.Expr | None:
        return y if a.is_zero or y.is_zero else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        a, y = self.args
        return 1 / (1 + a * y) if argindex == 2 else -Growth(2, -a, self)

    def definition(self) -> sp.Expr:
        a, y = self.args
        return sp.log(1 + a * y) / a

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = self.definition() if exp is None else sp.UnevaluatedExpr(self.definition()) ** sp.Symbol(exp)
        return str(printer._print(shown))  # noqa: SLF001

    @staticmethod
    def on_arrays(a: Any, y: Any) -> Any:
        return np.where(np.abs(a * y) < 1e-100, y, np.log1p(a * y) / a)

    @staticmethod
    def on_balls(a: Any, y: Any) -> Any:
        return y if a.is_zero() else (a * y).log1p() / a

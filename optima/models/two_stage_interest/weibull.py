"""The three integrals of stock that spoils at a Weibull rate. Each takes (α, β, x).

With z = α x^β, each is a power series in z whose terms are all positive, so that summing it loses no
digits, and a scale of zero needs no special case.
"""

from math import factorial
from typing import Any, ClassVar

import numpy as np
import sympy as sp
from sympy.core.function import ArgumentIndexError

from optima.solving.special import Special

# Most rows have a small z and need few terms. Those beyond each step are summed again apart, so that one
# large z does not slow the rest. Beyond the last step exp(z) overflows.
_STEPS = (0.015, 1.0, 30.0, 700.0)


def _terms(z: float) -> int:
    """The power of z at which a series may stop: none here has terms above z^n / n! times its first."""
    if z > 1:  # The terms rise to a peak near z, and nine deviations beyond it they no longer count.
        return int(z + 9 * z**0.5 + 12)
    return next(n for n in range(1, 20) if z ** (n + 1) / factorial(n + 1) <= 1e-16)


def _series(z: Any, lower: Any, weight: Any, step: int = 0) -> Any:
    """The sum over n of z^n / ((lower + 1) ... (lower + n)), each term divided by n + weight if there is one."""
    largest = float(np.max(z, initial=0))
    if not largest <= _STEPS[-1]:
        beyond = ~(z <= _STEPS[-1])
        return np.where(beyond, np.inf, _series(np.where(beyond, 0, z), lower, weight))
    near = largest <= _STEPS[step]
    terms = _terms(largest if near else _STEPS[step])
    if largest > 1 and z.size < 100:  # For a few long series, all terms at once are quicker than a loop.
        powers = np.arange(_terms(largest) + 1)
        ratios = np.where(powers, z[..., None] / np.add.outer(lower, powers.clip(1)), 1)
        return (ratios.cumprod(axis=-1) / (1 if weight is None else np.add.outer(weight, powers))).sum(axis=-1)
    # Horner's rule, in place: these few lines are most of a batch's time.
    total, spare = np.empty_like(z), np.empty_like(z)
    total[...] = 1 if weight is None else 1 / (terms + weight)
    for n in range(terms, 0, -1):
        total *= z
        if np.ndim(lower):
            total /= np.add(lower, n, out=spare)
        else:
            total *= 1 / (n + lower)
        total += 1 if weight is None else np.reciprocal(np.add(weight, n - 1, out=spare), out=spare)
    if not near:
        far = z > _STEPS[step]
        rest = (np.broadcast_to(part, z.shape)[far] if np.ndim(part) else part for part in (lower, weight))
        total[far] = _series(z[far], next(rest), next(rest), step + 1)
    return total


def _javascript(ratio: str, weight: str, factor: str) -> str:
    """A series whose n-th term is ``weight`` times the product of the first n values of z / ``ratio``."""
    return f"""(a, b, x) => {{
      const z = a * x ** b;
      if (!(z <= 700)) return Infinity;
      let sum = 0;
      for (let n = 0, term = 1; term > 1e-17 * sum; n++, term *= z / ({ratio})) sum += term * {weight};
      return {factor} * sum;
    }}"""


class _Integral(Special):
    """An integral from 0 to x of something positive: exp(``sign`` α u^β), unless a subclass has another."""

    letter: ClassVar[str]
    sign: ClassVar[int] = 0  # That of the exponent, if the integrand is a plain exponential.

    @classmethod
    def eval(cls, scale: sp.Expr, shape: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return x if x.is_zero else None

    def fdiff(self, argindex: int = 3) -> sp.Expr:
        scale, shape, x = self.args
        if argindex == 1 and self.sign:
            # Putting v for (u / x)^(β + 1) turns ∫ u^β exp(α u^β) du into an integral of the same kind.
            lower = 1 / (1 + 1 / shape)
            return self.sign * x ** (shape + 1) * lower / shape * self.func(scale * x**shape, lower, 1)
        if argindex != 3:
            raise ArgumentIndexError(self, argindex)
        return self.integrand(scale, shape, x)

    def integrand(self, scale: sp.Expr, shape: sp.Expr, x: sp.Expr) -> sp.Expr:
        return sp.exp(self.sign * scale * x**shape)

    def definition(self) -> sp.Expr:
        scale, shape, x = self.args
        return x * sp.hyper([1 / shape], [1 + 1 / shape], self.sign * scale * x**shape)

    @classmethod
    def at_point(cls, shape: Any, x: Any, z: Any) -> Any:
        """The value in ball arithmetic."""
        return x * (z if cls.sign > 0 else -z).hypgeom_1f1(1 / shape, 1 + 1 / shape)

    @classmethod
    def on_balls(cls, scale: Any, shape: Any, x: Any) -> Any:
        if x.rad() < 1e-30 and x > 0:
            return cls.at_point(shape, x, scale * x**shape)
        # It is monotone on each side of zero. Below zero it has a value only at a whole shape, as the power has.
        low, high = (
            0 * scale if end == 0 else cls.at_point(shape, end, scale * end**shape) for end in (x.lower(), x.upper())
        )
        return low.union(high).union(0 if x.contains(0) else low)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        return f"{self.letter}({printer._print(self.args[2])})" + (f"^{{{exp}}}" if exp else "")  # noqa: SLF001


class WeibullG(_Integral):
    """G(x) = ∫ exp(α u^β) du: the stock to buy for each unit of yearly demand up to x."""

    letter, sign = "G", 1
    javascript = _javascript("n", "1 / (n * b + 1)", "x")

    @staticmethod
    def on_arrays(scale: Any, shape: Any, x: Any) -> Any:
        return x / shape * _series(np.asarray(scale * x**shape), 0, 1 / shape)


class WeibullH(_Integral):
    """H(x) = ∫ exp(−α u^β) du: the mean time, up to x, that a unit survives."""

    letter, sign = "H", -1
    javascript = _javascript("n + 1 / b", "1", "x * Math.exp(-z)")

    @staticmethod
    def on_arrays(scale: Any, shape: Any, x: Any) -> Any:
        z = np.asarray(scale * x**shape)
        # Kummer's transformation, as the series in −z alternates.
        return x * np.exp(-z) * _series(z, 1 / shape, None)


class WeibullK(_Integral):
    """K(x) = ∫ exp(α u^β) H(u) du: the unit-years of stock held for each unit of yearly demand up to x."""

    letter = "K"
    javascript = _javascript("n + 1 / b", "1 / (n * b + 2)", "x * x")

    def integrand(self, scale: sp.Expr, shape: sp.Expr, x: sp.Expr) -> sp.Expr:
        return sp.exp(scale * x**shape) * WeibullH(scale, shape, x)

    def definition(self) -> sp.Expr:
        scale, shape, x = self.args
        return x**2 / 2 * sp.hyper([1, 2 / shape], [1 + 1 / shape, 1 + 2 / shape], scale * x**shape)

    @staticmethod
    def on_arrays(scale: Any, shape: Any, x: Any) -> Any:
        return x * x / shape * _series(np.asarray(scale * x**shape), 1 / shape, 2 / shape)

    @classmethod
    def at_point(cls, shape: Any, x: Any, z: Any) -> Any:
        if z < 60:
            return x * x / 2 * z.hypgeom([1, 2 / shape], [1 + 1 / shape, 1 + 2 / shape])
        # The series is slow here. As H rises, H(s) (G(x) − G(s)) ≤ K(x) ≤ H(x) G(x), and at half of z the two meet.
        s, growth = x / 2 ** (1 / shape), WeibullG.at_point(shape, x, z)
        least = WeibullH.at_point(shape, s, z / 2) * (growth - WeibullG.at_point(shape, s, z / 2))
        return least.union(WeibullH.at_point(shape, x, z) * growth)

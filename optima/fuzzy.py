"""Triangular and trapezoidal fuzzy numbers, with the arithmetic of the function principle."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from optima.errors import InputError

GRADED_MEAN = "graded-mean"
# Each defuzzifier is a mean of the cuts' midpoints, weighted by their levels, equally, or by their widths.
WEIGHTS: dict[str, Callable[[Any, Any], Any]] = {
    GRADED_MEAN: lambda level, width: level + 0 * width,
    "signed-distance": lambda level, width: 1 + 0 * width,
    "centroid": lambda level, width: width + 1e-150,  # A crisp number has no area.
}


def defuzzified(vertices: Any, defuzzify: str) -> Any:
    """One of the means in ``WEIGHTS``, for four vertices or four arrays of them. Simpson's rule is exact here."""
    a, b, c, d = vertices
    cuts = (1, 0, a, d), (4, 0.5, (a + b) / 2, (c + d) / 2), (1, 1, b, c)
    parts = [(share * WEIGHTS[defuzzify](level, high - low), (low + high) / 2) for share, level, low, high in cuts]
    return sum(weight * middle for weight, middle in parts) / sum(weight for weight, _ in parts)


@dataclass(frozen=True, init=False)
class Fuzzy:
    """A triangular (three vertices) or trapezoidal (four vertices) fuzzy number.

    ``+``, ``-``, ``*`` and ``/`` follow the function principle, for vertices of any sign: the
    support and the core are each combined as intervals.

    >>> Fuzzy(1, 2, 3) * Fuzzy(-2, -1, 1)
    Fuzzy(-6, -2, 3)
    >>> Fuzzy(0, 2, 4, 6).cut(0.5)
    (1.0, 5.0)
    """

    vertices: tuple[float, ...]

    def __init__(self, *vertices: float) -> None:
        if len(vertices) not in (3, 4):
            raise InputError(f"a fuzzy number needs 3 or 4 vertices, got {len(vertices)}")
        if not all(isinstance(v, Real) and not isinstance(v, bool) and math.isfinite(v) for v in vertices):
            raise InputError(f"fuzzy vertices must be finite numbers, got {vertices}")
        if list(vertices) != sorted(vertices):
            raise InputError(f"fuzzy vertices must be in rising order, got {vertices}")
        object.__setattr__(self, "vertices", tuple(float(v) for v in vertices))

    def __repr__(self) -> str:
        return f"Fuzzy({', '.join(f'{v:.12g}' for v in self.vertices)})"

    @property
    def trapezoid(self) -> tuple[float, float, float, float]:
        """Four vertices; a triangle's peak counts twice."""
        return self.vertices[0], self.vertices[1], self.vertices[-2], self.vertices[-1]

    def cut(self, level: float) -> tuple[float, float]:
        """The α-cut: the interval on which membership is at least ``level``."""
        if not 0 <= level <= 1:
            raise InputError(f"the level of a cut must be between 0 and 1, got {level}")
        a, b, c, d = self.trapezoid
        return min(a + level * (b - a), b), max(d - level * (d - c), c)

    @np.errstate(all="ignore")
    def membership(self, value: Any) -> Any:
        """The degree, from 0 to 1, to which ``value`` belongs, or each of an array of values."""
        (a, b, c, d), x = self.trapezoid, np.asarray(value, float)
        degree = np.where((b <= x) & (x <= c), 1, np.fmax(np.where(x < b, (x - a) / (b - a), (d - x) / (d - c)), 0))
        return degree if degree.ndim else float(degree)

    def graded_mean(self) -> float:
        """The mean of the cuts' midpoints, each weighted by its level."""
        return float(defuzzified(self.trapezoid, GRADED_MEAN))

    def signed_distance(self) -> float:
        """The plain mean of the cuts' midpoints."""
        return float(defuzzified(self.trapezoid, "signed-distance"))

    def centroid(self) -> float:
        """The centre of the area under the membership function."""
        return float(defuzzified(self.trapezoid, "centroid"))

    def _combine(self, other: Fuzzy | float, operation: Callable[[float, float], float]) -> Fuzzy:
        other = other if isinstance(other, Fuzzy) else Fuzzy(other, other, other)
        mine, theirs = self.trapezoid, other.trapezoid
        support = [operation(x, y) for x in mine[::3] for y in theirs[::3]]
        core = [operation(x, y) for x in mine[1:3] for y in theirs[1:3]]
        peak = [core[0]] if len(self.vertices) == len(other.vertices) == 3 else [min(core), max(core)]
        return Fuzzy(min(support), *peak, max(support))

    def __add__(self, other: Fuzzy | float) -> Fuzzy:
        return self._combine(other, lambda x, y: x + y)

    def __mul__(self, other: Fuzzy | float) -> Fuzzy:
        return self._combine(other, lambda x, y: x * y)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Fuzzy:
        return self * -1

    def __sub__(self, other: Fuzzy | float) -> Fuzzy:
        return self + -other

    def __rsub__(self, other: float) -> Fuzzy:
        return -self + other

    def __truediv__(self, other: Fuzzy | float) -> Fuzzy:
        return self._combine(_divisor(other), lambda x, y: x / y)

    def __rtruediv__(self, other: float) -> Fuzzy:
        return _divisor(self)._combine(other, lambda x, y: y / x)


def _divisor(value: Fuzzy | float) -> Fuzzy:
    divisor = value if isinstance(value, Fuzzy) else Fuzzy(value, value, value)
    if divisor.vertices[0] <= 0 <= divisor.vertices[-1]:
        raise InputError(f"cannot divide by {value!r}, which can be zero")
    return divisor

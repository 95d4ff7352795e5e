"""The paper's method: eq. (6) solved for the price, and eqs (1) to (5) for the rest."""

from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from optima.errors import NoOptimumError
from optima.models.outsourcing import Q1, Q2, Cs, D, Outsourcing, P, Q, a, b, c, f, h, m, r, s, z

STATED = {"demand_scale": 100, "setup_cost": 10}
PRINTED = {
    D: a * sp.exp(-b * r),  # (1)
    f: D * (m - c) / (2 * z),  # (3), which is not held between 0 and 1.
    Q: sp.sqrt(2 * Cs * D * (s + h) / (h * s)),  # (4)
    Q1: sp.sqrt(2 * Cs * D * s / ((h + s) * h)),  # (5)
    Q2: Q - Q1,
    P: (r - m) * (1 - f) * D  # (2)
    + (r - c) * f * D
    - h * Q1**2 / (2 * Q)
    - s * (Q - Q1) ** 2 / (2 * Q)
    - Cs * D / Q
    - z * f**2,
}
PRICE = m + 1 / b - D * (m - c) ** 2 / (2 * z) + Cs * sp.sqrt(h * s / (2 * Cs * D * (s + h)))  # (6)
COLUMNS = {"r": r, "D": D, "f": f, "P": P, "Q": Q, "Q1": Q1, "Q2": Q2}

_SYMBOLS = [r, *Outsourcing().substitutions]
_gap = sp.lambdify(_SYMBOLS, (PRICE - r).subs(D, PRINTED[D]))
_row = sp.lambdify(_SYMBOLS, [x.subs(list(PRINTED.items())[::-1]) for x in COLUMNS.values()], cse=True)


def with_amounts(row: dict[str, Any]) -> dict[str, Any]:
    """The row with the two columns that only Table 2 has."""
    return row | {"made": row["f"] * row["D"], "bought": (1 - row["f"]) * row["D"]}


def roots(**inputs: float) -> list[float]:
    """The roots of eq. (6) that a scan finds, negative ones too."""
    values = [(STATED | inputs)[name] for name in Outsourcing.declared]
    prices = np.linspace(-10, 30, 801) / inputs["price_sensitivity"]
    crossings = np.flatnonzero(np.diff(_gap(prices, *values) > 0))
    return [brentq(_gap, prices[at], prices[at + 1], tuple(values)) for at in crossings]


def row_at(price: Any, **inputs: float) -> dict[str, Any]:
    """Every column of the paper's tables, at a given price."""
    values = _row(price, *((STATED | inputs)[name] for name in Outsourcing.declared))
    return with_amounts(dict(zip(COLUMNS, values, strict=True)))


@cache
def solved(**inputs: float) -> dict[str, float]:
    """The same at the most profitable root. The paper does not say where its root finder starts."""
    if not (rows := [row_at(price, **inputs) for price in roots(**inputs)]):
        raise NoOptimumError("no optimum: eq. (6) has no root at these inputs")
    return max(rows, key=lambda row: row["P"])

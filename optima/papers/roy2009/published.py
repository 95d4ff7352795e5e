"""The paper's closed forms, which take t1 to be positive, and the three departures that give its profits."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from scipy.optimize import newton

from optima.inputs import Floats
from optima.models.random_horizon import C1, C3, Q, R, RandomHorizon, T, alpha, beta, c, lam, q0, s, s1, t, t1, theta

EXAMPLE = RandomHorizon().inputs
FUZZY_RATE = (0.05, 0.1, 0.15)
LEVELS = {"optimistic": 0.9, "pessimistic": 0.05}

e, h = sp.exp, sp.Symbol("h", positive=True)
A, g, k = alpha + beta * q0, beta + theta, R + lam
REPEATS = 1 / (1 - e(-k * T))  # Every piece of (24) carries this factor.

STOCK = -A / theta + (q0 + A / theta) * e(theta * (t1 - t)), alpha / g * (e(g * (T - t)) - 1)  # (3)
CAP_TIME = T - sp.log(1 + q0 * g / alpha) / g  # (4)
LOT = -A / theta + (q0 + A / theta) * e(theta * t1)  # Below (4).
HOLDING = C1 * (  # (5), for the first cycle.
    A / (R * theta) * (e(-R * t1) - 1)
    - (q0 + A / theta) / (R + theta) * (e(-R * t1) - e(theta * t1))
    + alpha * e(-R * T) / (g * (R + g)) * (e((R + g) * (T - t1)) - 1)
    + alpha / (R * g) * (e(-R * T) - e(-R * t1))
)
_TAIL_SALES = alpha * beta / (g * (R + g)) * (e(g * T - (R + g) * t1) - e(-R * T))
_BELOW_CAP = (alpha / R - alpha * beta / (R * g)) * (e(-R * t1) - e(-R * T)) + _TAIL_SALES
# (8), for the first cycle. We take -R to multiply the whole of (j - 1) T + t1.
REVENUE_IN_8 = s * A / R * (e(-R * T) - e(-R * t1)) + s * _BELOW_CAP
REVENUE_IN_11 = s * A / R * (1 - e(-R * t1)) + s * _BELOW_CAP
FULL_CYCLES = (  # (13)
    (REVENUE_IN_11 - HOLDING - c * Q - C3) * (e(-lam * T) - e(-k * T)) / (1 - e(-R * T)) * REPEATS
)

_top, _cap = Q + A / theta, q0 + alpha / g
_held = C1 * A / (R * theta) * (e(-R * h) - 1) - C1 / (R + theta) * _top * (e(-(R + theta) * h) - 1)
_run_down = _cap / (R + g) * (e(-R * t1) - e(g * t1 - (R + g) * h))
LAST_STOCK = -A / theta + _top * e(-theta * t), -alpha / g + _cap * e(g * (t1 - t))  # (16), with N = 0.
# (17) and (19), then (18) and (20), with N = 0.
HELD = _held, _held.subs(h, t1) + C1 * alpha / (R * g) * (e(-R * h) - e(-R * t1)) + C1 * _run_down
_sold = s * A / R * (1 - e(-R * t1)) + s * alpha / R * (e(-R * t1) - e(-R * h)) + s * beta * _run_down
SOLD = s * A / R * (1 - e(-R * h)), _sold + s * alpha * beta / (R * g) * (e(-R * h) - e(-R * t1))
SOLD_IN_20 = _sold + s * alpha * beta / (R * g) * (e(R * h) - e(-R * t1))  # Our copy has Rh for -Rh.

_early, _late = e(-lam * t1) - e(-lam * T), e(-k * t1) - e(-R * t1 - lam * T)
_tail, _drop = e(g * t1 - (k + g) * T) - e(-k * t1), lam / k * (e(-k * T) - e(-k * t1))
_capped, _spoiled = lam / k * (e(-k * t1) - 1), lam / (k + theta) * (1 - e(-(k + theta) * t1))
# The fourteen terms of (24), each as the parts of its coefficient and the pieces of its bracket.
# Terms 8 and 9 are as eq. (25) has them.
TERMS = {
    1: ([s * A / R, C1 * A / (R * theta)], [_capped, 1 - e(-lam * t1)]),
    2: ([s * A / R], [_early - _late]),
    3: ([s * alpha / R, -s * alpha * beta / (R * g), C1 * alpha / (R * g)], [_drop, _late]),
    4: ([s * beta / (R + g) * _cap], [_late]),
    5: ([s * beta / (R + g) * _cap], [lam / (k + g) * _tail]),
    6: ([C1 / (R + theta) * _top], [_spoiled, e(-lam * t1) - 1]),
    7: ([-C1 * A / (R * theta)], [_late, -_early]),
    8: ([C1 / (R + theta) * _top], [e(-(k + theta) * t1) - e(-(R + theta) * t1 - lam * T), -_early]),
    9: ([-C1 / (R + g) * _cap], [_late, lam / (k + g) * _tail]),
    10: ([-c * Q, -C3], [1 - e(-lam * T)]),
    11: ([s1 * A / theta], [_capped]),
    12: ([s1 * _top], [_spoiled]),
    13: ([s1 * alpha / g], [_drop]),
    14: ([s1 * _cap], [-lam / (k + g) * _tail]),
}


def part(term: int, coefficient: int = 0, piece: int = 0) -> sp.Expr:
    """One part of a term's coefficient, times one piece of its bracket."""
    return TERMS[term][0][coefficient] * TERMS[term][1][piece] * REPEATS


LAST_CYCLE = sum(sum(parts) * sum(pieces) * REPEATS for parts, pieces in TERMS.values())
# Our copy of (24) itself has another exponent in term 8, and lacks the second piece of term 9.
TERMS_8_AND_9 = TERMS[8][0][0] * sum(TERMS[8][1]) * REPEATS + part(9) + part(9, piece=1)
TERMS_8_AND_9_IN_24 = TERMS[8][0][0] * (e(-(k + theta) * t1) - e(-k * T) - _early) * REPEATS + part(9)

# The last term of (24), with α/(βθ) for α/(β + θ).
PRODUCT_FOR_SUM = part(14) * ((q0 + alpha / (beta * theta)) / _cap - 1)
# The second piece of its third term, with -1 for the last part of the coefficient.
LOST_COEFFICIENT = -_late * REPEATS - part(3, coefficient=2, piece=1)


class Departures(NamedTuple):
    """A factor on λ, and the weights of the two changes to eq. (24). The defaults are the paper as stated."""

    horizon_factor: Any = 1
    product_for_sum: Any = 0
    lost_coefficient: Any = 0


AS_STATED, ALL_THREE = Departures(), Departures(0.1, 1, 1)


@cache
def on_arrays(formula: sp.Basic, *extra: sp.Symbol) -> Callable[..., Any]:
    """A printed formula as a function of the cycle time, any ``extra`` symbols, and changes to the example."""
    symbols = [RandomHorizon.declaration(name).symbol for name in EXAMPLE]
    compiled = sp.lambdify([T, *extra, *symbols], formula.xreplace({Q: LOT}).xreplace({t1: CAP_TIME}), cse=True)
    return lambda *first, **inputs: compiled(*first, *(EXAMPLE | inputs).values())


_WEIGHTS = sp.symbols("w_2 w_3")
_PROFIT = FULL_CYCLES + LAST_CYCLE + _WEIGHTS[0] * PRODUCT_FOR_SUM + _WEIGHTS[1] * LOST_COEFFICIENT


def profit(cycle: Any, departures: Departures = AS_STATED, **inputs: Any) -> Any:
    """Eq. (25), the sum of (13) and (24), on arrays that broadcast."""
    inputs["horizon_rate"] = departures.horizon_factor * (EXAMPLE | inputs)["horizon_rate"]
    return on_arrays(_PROFIT, *_WEIGHTS)(cycle, *departures[1:], **inputs)


def optimum(departures: Departures = AS_STATED, **inputs: Any) -> tuple[Floats, Floats]:
    """Problem (26), solved exactly: the best cycle times and their profits."""
    objective: Callable[[Any], Any] = partial(profit, departures=departures, **inputs)
    # Profit climbs steeply from minus infinity, so the secant method is safe from the short side.
    start = np.full(np.shape(objective(1.0)), 0.1)
    cycles = newton(lambda cycle: objective(cycle + 1e-5) - objective(cycle - 1e-5), start, tol=1e-6, maxiter=100)
    return cycles, objective(cycles)

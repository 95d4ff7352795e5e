"""Seeded users' models with fuzzy inputs, each written twice: in sympy, and in NumPy for a brute force.

Run it with a first seed and a count to see how many of the solves are right, wrong or refused.
"""

import sys
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import sympy as sp
from scipy.optimize import minimize

from optima import Decision, Number, OptimaError, Optimisation, Output, Regime, Statement, Stock

a, b, x, y, z, t, level, f = sp.symbols("a b x y z t level f", real=True)
METHODS = "extension", "vertices", "function-principle"
MEANS = "graded-mean", "signed-distance", "centroid"


class Kind(NamedTuple):
    """``cost`` and ``allowed`` take the inputs a and b, and then the decisions, whose optima lie within ``axes``."""

    statement: Callable
    cost: Callable
    typical: tuple
    axes: tuple
    allowed: Callable = lambda *_: True
    arithmetic: bool = False  # Whether the function principle has a rule for it.
    points: tuple = (2, 2)  # For the cut of each input: two where the cost is monotone in it.


def stated(cost, *decisions, **more):
    return lambda: Statement(minimise=f, decisions=decisions, regimes=[Regime({f: cost})], **more)


def credit():
    within = 60 / x + 400 * x - b * (a - x / 2)
    beyond = 60 / x + 400 * x + 1500 * (x - a) ** 2 / (2 * x) - b * a**2 / (2 * x)
    regimes = [Regime({f: within}, upper=a), Regime({f: beyond}, lower=a)]
    return Statement(minimise=f, decisions=[Decision(x)], regimes=regimes)


def suppliers():
    regimes = [Regime({f: a / x + 2 * x + 30}), Regime({f: 90 / x + x + b})]
    return Statement(minimise=f, decisions=[Decision(x)], regimes=regimes)


def spoiling():
    stock = Stock(-a * level - b, level, t, at=x)
    return stated((80 + 2 * stock.held(0, x) + 3 * stock.lot) / x, Decision(x))()


def price(lot, where=np.where):
    return where(lot < 300, 5.0, where(lot < 700, 4.9, 4.8))


def pieces(test, first, second):
    return sp.Piecewise((first, test), (second, True))


def span(first, last, count=60):
    return np.linspace(first, last, count)


KINDS = {
    "regimes with a fuzzy edge": Kind(
        credit,
        lambda a, b, x: 60 / x + 400 * x + np.where(x <= a, -b * (a - x / 2), (1500 * (x - a) ** 2 - b * a**2) / 2 / x),
        (0.28, 500),
        (span(0.1, 0.6),),
    ),
    "overlapping regimes": Kind(
        suppliers,
        lambda a, b, x: np.minimum(a / x + 2 * x + 30, 90 / x + x + b),
        (40, 29),
        (span(1, 15),),
    ),
    "price breaks": Kind(
        stated(a * (b / x + price(x, pieces)) + price(x, pieces) * x / 8, Decision(x)),
        lambda a, b, x: a * (b / x + price(x)) + price(x) * x / 8,
        (800, 40),
        (np.r_[span(50, 1200), 300, 700],),
        arithmetic=True,
    ),
    "a fuzzy price break": Kind(
        stated(b / x + x + pieces(x < a, 12, 0), Decision(x)),
        lambda a, b, x: b / x + x + np.where(x < a, 12, 0),
        (45, 900),
        (span(10, 90, 200),),
    ),
    "a break in the product of two decisions": Kind(
        stated(a / x + 3 * x + b / y + 2 * y + pieces(x * y < 40, 6, 0), Decision(x), Decision(y)),
        lambda a, b, x, y: a / x + 3 * x + b / y + 2 * y + np.where(x * y < 40, 6, 0),
        (60, 45),
        (span(1, 12, 40), span(1, 12, 40)),
        arithmetic=True,
    ),
    "a whole decision": Kind(
        stated((a + 500 / y) / x + (3 + y) * b * x, Decision(x), Decision(y, lower=1, whole=True)),
        lambda a, b, x, y: (a + 500 / y) / x + (3 + y) * b * x,
        (50, 600),
        (span(0.05, 0.6), np.arange(1, 15)),
        arithmetic=True,
    ),
    "a knapsack": Kind(
        stated(
            -b * x - 7 * y - 4 * z,
            *(Decision(s, upper=12, whole=True) for s in (x, y, z)),
            constraints=[a * x + 5 * y + 3 * z <= 47],
        ),
        lambda a, b, x, y, z: -b * x - 7 * y - 4 * z,
        (6, 11),
        (np.arange(13),) * 3,
        lambda a, b, x, y, z: a * x + 5 * y + 3 * z <= 47,
        arithmetic=True,
    ),
    "three decisions under a fuzzy constraint": Kind(
        stated(
            90 / x + b / y + 40 / z + (x + y) / b + z, *map(Decision, (x, y, z)), constraints=[a * x + y * z / 3 <= 25]
        ),
        lambda a, b, x, y, z: 90 / x + b / y + 40 / z + (x + y) / b + z,
        (2, 20),
        (span(1, 14, 14),) * 3,
        lambda a, b, x, y, z: a * x + y * z / 3 <= 25 + 1e-9,
        arithmetic=True,
    ),
    "a negative decision and an interior extreme": Kind(
        stated((x + a) ** 2 + b * sp.exp(x / 4) + 5, Decision(x, lower=-sp.oo)),
        lambda a, b, x: (x + a) ** 2 + b * np.exp(x / 4) + 5,
        (4, 3),
        (span(-9, 2),),
        points=(301, 2),
    ),
    "waves in an input": Kind(
        stated(sp.sin(a * x) + (x - b) ** 2 / 3 + 4, Decision(x, upper=8)),
        lambda a, b, x: np.sin(a * x) + (x - b) ** 2 / 3 + 4,
        (3, 3),
        (span(0.05, 7, 70),),
        points=(161, 41),
    ),
    "two decisions and an interior extreme": Kind(
        stated(a * x / y + 30 * y / a + b / x + x + (y - 2) ** 2, Decision(x), Decision(y)),
        lambda a, b, x, y: a * x / y + 30 * y / a + b / x + x + (y - 2) ** 2,
        (5, 40),
        (span(0.5, 8, 12), span(0.3, 4, 12)),
        arithmetic=True,
        points=(101, 2),
    ),
    "an integral": Kind(
        stated(2 * x + b * sp.Integral((t - x) * sp.exp(-t / a) / a, (t, x, sp.oo)), Decision(x)),
        lambda a, b, x: 2 * x + b * a * np.exp(-x / a),
        (20, 9),
        (span(5, 80),),
    ),
    "a stock": Kind(
        spoiling,
        lambda a, b, x: (80 + 2 * b * (np.expm1(a * x) - a * x) / a**2 + 3 * b * np.expm1(a * x) / a) / x,
        (0.3, 100),
        (span(0.2, 2),),
    ),
    "a limit": Kind(
        stated(-(x - a) * b * sp.exp(-x / 10), Decision(x), limit=0),
        lambda a, b, x: -(x - a) * b * np.exp(-x / 10),
        (8, 100),
        (span(5, 40),),
    ),
}


@cache
def model_of(name):
    statement = KINDS[name].statement()

    class Users(Optimisation):
        first, second = Number(1, a, "", ""), Number(1, b, "", "")
        outputs = tuple(Output(s.name, s, "", "") for s in (*(item.symbol for item in statement.decisions), f))
        state = classmethod(lambda cls: statement)

    return Users


class Interval:
    """Interval arithmetic on arrays, in which each occurrence of an input varies on its own."""

    __array_ufunc__ = None

    def __init__(self, *values):
        self.ends = np.min(np.broadcast_arrays(*values), axis=0), np.max(np.broadcast_arrays(*values), axis=0)

    def _with(operation):
        return lambda self, other: Interval(
            *(operation(u, v) for u in self.ends for v in getattr(other, "ends", [other]))
        )

    __add__ = __radd__ = _with(np.add)
    __mul__ = __rmul__ = _with(np.multiply)
    __sub__, __truediv__, __rtruediv__ = _with(np.subtract), _with(np.divide), _with(lambda u, v: v / u)

    def __neg__(self):
        return self * -1


def brute_value(kind, inputs, method, mean, policy, count):
    """The defuzzified cost of one policy, by the midpoint rule on ``count`` levels."""
    levels = (np.arange(count) + 0.5) / count
    corners = np.array([[v[0], v[1], v[-2], v[-1]] for v in inputs])

    def cuts(v):
        return v[0] + levels * (v[1] - v[0]), v[3] + levels * (v[2] - v[3])

    if not all(kind.allowed(*point, *policy) for point in product(*corners)):
        return np.inf
    if method == "extension":
        u, v = (np.linspace(*cuts(row), size) for row, size in zip(corners, kind.points, strict=True))
        values = kind.cost(u[:, None], v[None], *policy)
        low, high = values.min(axis=(0, 1)), values.max(axis=(0, 1))
    elif method == "vertices":
        values = kind.cost(*corners, *policy)
        if mean == "centroid" and len(inputs[0]) == 3:
            return values[[0, 1, 3]].mean()
        low, high = cuts(np.sort(values) if mean == "centroid" else values)
    else:
        low, high = kind.cost(*(Interval(row[:2], row[:1:-1]) for row in corners), *policy).ends
        low, high = cuts([*low, *high[::-1]])
    if mean == "centroid" and (high > low).any():
        return (high**2 - low**2).sum() / (2 * (high - low).sum())
    return np.average((low + high) / 2, weights=levels if mean == "graded-mean" else None)


def brute_policies(kind, value):
    """The best few points of a grid, each after Nelder and Mead's search in the real decisions."""
    real = np.array([axis.dtype.kind == "f" for axis in kind.axes])
    for start in np.array(sorted(product(*kind.axes), key=lambda policy: value(policy, 12))[:4], float):
        yield start.copy()
        if real.any():

            def moved(free, start=start):
                start[real] = free
                return value(start, 60)

            bounds = [(axis.min(), axis.max()) for axis in kind.axes if axis.dtype.kind == "f"]
            moved(minimize(moved, start[real], method="Nelder-Mead", bounds=bounds, tol=1e-7).x)
            yield start


def inputs_of(name, seed):
    random = np.random.default_rng([seed, list(KINDS).index(name)])
    count, width = random.integers(3, 5), random.uniform(0.1, 0.6)
    return [
        tuple(np.sort(v * random.uniform(0.8, 1.2) * random.uniform(1 - width, 1 + width, count)))
        for v in KINDS[name].typical
    ]


def errors(name, seed, method, mean):
    """As shares: how far the cost that is given is from its policy's, and how much a better policy saves."""
    kind, inputs = KINDS[name], inputs_of(name, seed)
    *policy, cost = model_of(name)(first=inputs[0], second=inputs[1]).solve(method, mean).as_dict().values()

    fine = 400_000 // min(np.prod(kind.points), 1000)

    def value(policy, count=fine):
        return brute_value(kind, inputs, method, mean, policy, count)

    ours = value(policy)
    return abs(cost / ours - 1), (ours - min(map(value, brute_policies(kind, value)))) / abs(ours)


def is_right(misstated, lost):
    """Within what the brute force's own grids can tell."""
    return misstated < 1e-4 and lost < 1e-5


def cases(name):
    return list(product(METHODS if KINDS[name].arithmetic else METHODS[:2], MEANS))


if __name__ == "__main__":
    tally, first = Counter(), int(sys.argv[1])
    for seed, name in product(range(first, first + int(sys.argv[2])), KINDS):
        for method, mean in cases(name):
            try:
                found = errors(name, seed, method, mean)
                verdict = "right" if is_right(*found) else "wrong"
            except OptimaError as error:
                verdict, found = "refused", error
            tally[verdict] += 1
            if verdict != "right":
                print(verdict, name, seed, method, mean, found, flush=True)
    print(dict(tally))

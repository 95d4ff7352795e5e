"""Seeded stock equations in the style of the literature on deteriorating inventory, held against SciPy.

``python -m tests.stock_equations 0 72`` tries that range of seeds, and counts the outcomes.
"""

import random
import sys
import time
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

from optima import Decision, OptimaError, Stock
from optima.solving.arrays import compile_formulas
from tests.proof_models import least
from tests.stated import a

level, t, T = sp.symbols("I t T", real=True)
LONGEST = 2.5

# Each takes a size, a second number, and a breakpoint.
RATES = {
    "no decay": lambda size, k, at: sp.S.Zero,
    "constant": lambda size, k, at: size,
    "linear": lambda size, k, at: size * (k + t),
    "Weibull": lambda size, k, at: size * t**k,
    "falling Weibull": lambda size, k, at: size * t ** (-k / 2),
    "expiry": lambda size, k, at: 1 / (3 + size - t),
    "share of expiry": lambda size, k, at: size / (4.0 - t),
    "exponential": lambda size, k, at: size * sp.exp(k * t),
    "seasonal": lambda size, k, at: size * (1 + sp.sin(3 * k * t)),
    "saturating": lambda size, k, at: size * t / (1 + t),
    "circular": lambda size, k, at: size * sp.sqrt(9 - t**2) / 3,
    "delayed": lambda size, k, at: sp.Piecewise((0, t < at), (size, True)),
    "delayed Weibull": lambda size, k, at: sp.Piecewise((0, t <= at), (size * (t - at) ** k, True)),
    "delayed linear": lambda size, k, at: size * sp.Max(t - at, 0),
    "two stores": lambda size, k, at: size * (1 + k * sp.Heaviside(t - at)),
}
DEMANDS = {
    "constant": lambda k, at: sp.S(100),
    "linear": lambda k, at: 100 + 40 * k * t,
    "quadratic": lambda k, at: 100 + 20 * t + 10 * k * t**2,
    "exponential": lambda k, at: 100 * sp.exp(-k * t / 3),
    "power": lambda k, at: 100 * t**k,
    "seasonal": lambda k, at: 100 + 30 * sp.cos(4 * k * t),
    "ramp": lambda k, at: 20 + 100 * sp.Min(t, at),
    "exponential ramp": lambda k, at: sp.Min(80 * sp.exp(k * t), 100 + 30 * at),
    "step": lambda k, at: sp.Piecewise((100, t < at), (200 * k, True)),
    "trapezium": lambda k, at: sp.Piecewise((50 + 50 * t / at, t < at), (100, t < 1.5), (130 - 20 * t, True)),
    "dip": lambda k, at: 80 + 40 * sp.Abs(t - at),
}
PHASES = ("runs out", "safety stock", "shortage", "production")


class Equation(NamedTuple):
    """A stock that has ``value`` at the time ``at``. The input ``a`` stands for one number, which is ``size``."""

    name: str
    slope: sp.Expr
    at: sp.Expr
    value: float
    size: float

    def stock(self):
        return Stock(self.slope, level, t, at=self.at, value=self.value)


def drawn(seed):
    draw = random.Random(seed)
    rate, demand, phase = (draw.choice(list(kinds)) for kinds in (RATES, DEMANDS, PHASES))
    numbers = [round(draw.uniform(*ends), 2) for ends in [(0.05, 0.5), (0.3, 1.4), (0.2, 1.2), (0.3, 1.4), (0.2, 1.2)]]
    size = numbers[place := draw.randrange(len(numbers))]
    numbers = [a if index == place else sp.Float(number) for index, number in enumerate(numbers)]
    slope = -RATES[rate](*numbers[:3]) * level - DEMANDS[demand](*numbers[3:])
    name = f"{rate} rate, {demand} demand, {phase}"
    if phase == "production":
        return Equation(name, slope + sp.Piecewise((600, t < 0.6 * T), (0, True)), sp.S.Zero, 0, size)
    return Equation(name, slope, 0.8 * T if phase == "shortage" else T, 15 * (phase == "safety stock"), size)


def simulated(slope, start, value, until):
    """The level at ``until``, and its integral from ``start``."""
    change, state = sp.lambdify((t, level), slope, "numpy"), [value, 0]

    def slopes(time, state):
        with np.errstate(all="ignore"):
            return [np.nan_to_num(change(np.float64(time or 1e-30), state[0])), state[0]]

    # In the fifth root of time, since a Weibull rate may be infinite at zero.
    def stretched(root, state):
        return [5 * root**4 * part for part in slopes(root**5, state)]

    for span in pairwise(np.linspace(start, until, 5)):  # In parts, so that no step passes over a piece.
        roots = np.sign(span) * np.abs(span) ** 0.2
        state = solve_ivp(stretched, roots, state, method="DOP853", rtol=1e-11, atol=1e-11).y[:, -1]
    return state


def expected(equation, cycle, moment=0):
    """The level at a moment, and the stock held from then to the end of the cycle."""
    numbers = {a: equation.size, T: cycle}
    slope, start = equation.slope.subs(numbers), float(equation.at.subs(numbers))
    (first, before), (_, after) = (simulated(slope, start, equation.value, end) for end in (moment, cycle))
    return first, after - before


def cost(lot, held, cycle):
    return (150 + lot / 2 + 2 * held) / cycle


def has_right_levels(equation):
    stock = equation.stock()
    run = compile_formulas([a, T, t], [stock.level, stock.held(t, T), stock.lot, stock.held(0, T)])
    return all(
        np.allclose(
            run(equation.size, cycle, moment),
            [*expected(equation, cycle, moment), *expected(equation, cycle)],
            rtol=1e-6,
            atol=1e-6,
        )
        for cycle, moment in [(2, 0.7), (0.45, 1.6)]
    )


def outcome(equation):
    """Whether the optimum is "wrong", "right" or "proved" as well, and the seconds to solve and to prove."""
    times = [time.process_time()]
    stock = equation.stock()
    model = least(cost(stock.lot, stock.held(0, T), T), Decision(T, upper=LONGEST), size=equation.size)
    best = model.solve()
    times.append(time.process_time())
    proved = model.prove(budget=3000).proved
    times.append(time.process_time())

    def true_cost(cycle):
        return cost(*expected(equation, cycle), cycle)

    grid = np.linspace(0.25, LONGEST, 10)
    middle = min(grid, key=true_cost)
    rival = minimize_scalar(true_cost, bounds=(middle - 0.24, min(middle + 0.25, LONGEST)), options={"xatol": 1e-3})
    found = best.as_dict()["C"]
    right = np.isclose(found, true_cost(best.T), rtol=1e-6) and found <= rival.fun + 1e-6 * abs(rival.fun)
    return ("proved" if proved else "right") if right and has_right_levels(equation) else "wrong", *np.diff(times)


if __name__ == "__main__":
    counts = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        try:
            verdict, solving, proving = outcome(drawn(seed))
            print(f"{seed} {verdict}: solve {solving:.1f} s, prove {proving:.1f} s; {drawn(seed).name}", flush=True)
        except OptimaError as error:
            verdict = "refused"
            print(f"{seed} refused: {error}; {drawn(seed).name}", flush=True)
        counts[verdict] += 1
    print(dict(counts))

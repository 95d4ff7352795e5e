"""Models of the kinds that inventory journals print, proved at the optimum that SciPy finds from their equations."""

import math

import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from optima import Decision, Stock
from optima.solving.proof import certify
from tests.proof_models import least

level, t = sp.symbols("I t", real=True)
p, t1, T, spent = sp.symbols("p t1 T spent", positive=True)
ORDER, UNIT, HOLDING, WAITING = 250, 20, 1.5, 5
PRICED = [Decision(p, lower=UNIT, upper=50), Decision(t1, upper=T), Decision(T)]

# Demand, the rate of decay, the share that waits, the decisions with a first guess, and the boxes allowed.
MODELS = {
    "Weibull decay and partial backlogging": (
        (1000, 0.15 * sp.sqrt(t), 1 / (1 + 0.8 * (T - t))),
        (PRICED[1:], [0.3, 0.4], 1500),
    ),
    "price, fading demand and rising decay": (
        ((200 - 4 * p) * sp.exp(-t / 10), 0.08 * t, sp.exp(-0.3 * (T - t))),
        (PRICED, [35, 1.3, 1.6], 10_000),
    ),
    "an investment inside the integrals": (
        (1000, 0.8 * t / (1 + spent / 50), 0),
        ([Decision(spent), Decision(T)], [100, 0.35], 10_000),
    ),
}


def loss(choices, lot, held, backlog, waited, sold):
    """Less the profit a year. Without a price to choose, goods sell at 30."""
    revenue, spending = choices.get(p, 30) * (sold + backlog), UNIT * (lot + backlog) + HOLDING * held
    return (ORDER + spending + WAITING * waited - revenue) / choices[T] + choices.get(spent, 0)


@pytest.mark.parametrize("name", MODELS)
def test_the_optimum_is_proved_in_a_small_part_of_the_budget(name):
    (demand, decay, share), (decisions, guess, boxes) = MODELS[name]
    symbols = [decision.symbol for decision in decisions]
    end = t1 if t1 in symbols else T
    rates = sp.lambdify([t, symbols], [demand, decay, share], "math")

    def simulated(values):
        def stocked(time, state):
            wanted, spoiling, _ = rates(max(time, 0), values)
            return [-spoiling * state[0] - wanted, -state[0], -wanted]

        def short(time, state):
            return [math.prod(rates(time, values)[::2]), state[0]]

        choices, options = dict(zip(symbols, values, strict=True)), {"method": "DOP853", "rtol": 1e-11, "atol": 1e-10}
        lot, held, sold = solve_ivp(stocked, (choices[end], 0), [0, 0, 0], **options).y[:, -1]
        backlog, waited = solve_ivp(short, (choices[end], choices[T]), [0, 0], **options).y[:, -1]
        return loss(choices, lot, held, backlog, waited, sold)

    stock, queue = Stock(-decay * level - demand, level, t, at=end), Stock(demand * share, level, t, at=end)
    sold = sp.Integral(demand, (t, 0, end))
    cost = loss({x: x for x in symbols}, stock.lot, stock.held(0, end), queue.at(T), queue.held(end, T), sold)
    best = minimize(
        lambda scales: simulated(scales * guess), [1] * len(guess), bounds=[(0.8, 1.25)] * len(guess), tol=1e-11
    )
    certificate = certify(least(cost, *decisions), [dict(zip(map(str, symbols), best.x * guess, strict=True))], boxes)
    assert certificate.proved, certificate
    assert certificate.upper == pytest.approx(best.fun, rel=1e-7)

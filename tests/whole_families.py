"""Seeded families of statements that a search alone gets wrong. Each comes with its least cost, found without it."""

import dataclasses
from itertools import product

import numpy as np
import sympy as sp
from scipy.optimize import minimize_scalar

from optima import Decision, Regime
from optima.models import UnreliableProduction
from optima.models.unreliable_production import Q, W
from tests.stated import minimising, n, x, y


def trucks(draw):
    """A lot with two price breaks that travels in small trucks. Each count and price has its own economic lot."""
    order, truck, demand, load = (int(draw.integers(*ends)) for ends in [(20, 200), (20, 90), (2000, 9000), (5, 40)])
    edges, prices = np.cumsum(draw.integers(300, 3000, 2)).tolist(), [10, 9.8, float(draw.choice([9.5, 9.7, 9.75]))]
    price = sp.Piecewise((prices[0], x < edges[0]), (prices[1], x < edges[1]), (prices[2], True))
    cost = (order + truck * n) * demand / x + price * x / 8 + demand * price
    counts, costs = np.arange(1, 5000), []
    for unit, least in zip(prices, [0, *edges], strict=True):
        fixed = (order + truck * counts) * demand
        lots = np.clip(np.sqrt(8 * fixed / unit), least, load * counts)
        costs += [(fixed / lots + unit * lots / 8 + demand * unit)[lots >= least].min()]
    return minimising(cost, decisions=[Decision(n, lower=1, whole=True), Decision(x, upper=load * n)]), min(costs)


def subclass(draw):
    """A book model with one more cost, which a large enough lot escapes."""
    height, edge = int(draw.integers(100, 400)), int(draw.integers(700, 2000))

    class Changed(UnreliableProduction):
        @classmethod
        def state(cls):
            stated = super().state()
            formulas = dict(stated.regimes[0].formulas)
            formulas[W] += height / (1 + (Q / edge) ** 12)
            return dataclasses.replace(stated, regimes=[Regime(formulas)])

    def cost(run):
        good = run - 0.15 * (run + 2 * np.expm1(-run / 2))
        cycle, peak = 2 * good, 160 * good - 80 * run
        return (600 + peak * cycle / 2 + 5 * 160 * (run - good)) / cycle + height / (1 + (160 * run / edge) ** 12)

    runs = np.geomspace(0.1, 100, 20_000)
    return Changed, minimize_scalar(cost, tuple(runs[cost(runs).argmin() + np.array([-1, 0, 1])]), tol=1e-12).fun


def packs(draw):
    """Two sizes of pack cover a large need, at nearly the same cost for each unit."""
    sizes, need = draw.integers(100, 300, 2), int(draw.integers(10**5, 3 * 10**6))
    costs, fewest = np.round(sizes / draw.uniform(5, 8)).astype(int), int(draw.integers(1, 300))
    seconds = np.arange(fewest, need // 100 + 2)
    least = (costs[0] * np.ceil((need - sizes[1] * seconds) / sizes[0]).clip(0) + costs[1] * seconds).min()
    decisions = [Decision(x, whole=True), Decision(y, lower=fewest, whole=True)]
    return minimising(costs @ [x, y], decisions=decisions, constraints=[sizes @ [x, y] >= need]), least


def kits(draw):
    """Six kits meet four needs exactly. Two counts fix the others."""
    uses, costs = np.hstack([np.eye(4, dtype=int), draw.integers(0, 3, (4, 2))]), draw.integers(1, 9, 6)
    needs, counts = uses @ draw.integers(0, 60, 6), np.array(sp.symbols("k1:7", real=True))
    free = np.array(list(product(range(300), repeat=2))).T
    plans = np.vstack([needs[:, None] - uses[:, 4:] @ free, free])
    mixed = np.triu(np.ones((4, 4), int))  # Sums of the equations say the same, and hide that they are easy.
    equations = [sp.Eq(*sides) for sides in zip(mixed @ uses @ counts, mixed @ needs, strict=True)]
    model = minimising(costs @ counts, decisions=[Decision(k, whole=True) for k in counts], constraints=equations)
    return model, (costs @ plans)[(plans >= 0).all(axis=0)].min()


def gears(draw):
    """Four wheels come as near as they can to a ratio."""
    ratio, teeth = float(draw.uniform(2, 9)), sp.symbols("g1:5", positive=True)
    pairs = np.outer(np.arange(12, 46), np.arange(12, 46)).ravel()
    decisions = [Decision(count, lower=12, upper=45, whole=True) for count in teeth]
    miss = 1 / ratio - teeth[0] * teeth[1] / (teeth[2] * teeth[3])
    return minimising(miss**2, decisions=decisions), ((1 / ratio - pairs[:, None] / pairs) ** 2).min()


def units(draw):
    """A price, a lot with price breaks and a count of trucks, in units of any size. Each lot has its own best price."""
    money, goods = 10.0 ** draw.choice([-6, 0, 6], 2)
    most, fall, order, truck, load = np.round([9000, 300, 74, 70, 200] * draw.uniform(0.7, 1.3, 5), 2).tolist()
    linear, edges, prices = draw.random() < 0.5, [0, 1500, 4500], [10, 9.5, 9]
    demand = goods * (most - fall * y * goods / money if linear else most * sp.exp(-y * goods / money / 12))
    unit = sp.Piecewise((prices[0], x < edges[1] * goods), (prices[1], x < edges[2] * goods), (prices[2], True))
    loss = ((order + truck * n) * money / x + unit * money / goods - y) * demand + unit * money / goods * x / 8
    price = Decision(y, upper=most / fall * money / goods if linear else sp.oo)
    decisions = [price, Decision(x, upper=load * goods * n), Decision(n, lower=1, whole=True)]

    def least(count, cost, edge):
        def at(lot):
            each = cost + (order + truck * count) / lot
            margin = max(most - fall * each, 0) ** 2 / (4 * fall) if linear else 12 * most * np.exp(-1 - each / 12)
            return cost * lot / 8 - margin

        ends = max(edge, 50), load * count
        return min(minimize_scalar(at, bounds=ends).fun, *map(at, ends)) if ends[0] <= ends[1] else np.inf

    best = min(least(count, *step) for count in range(1, 50) for step in zip(prices, edges, strict=True))
    return minimising(loss, decisions=decisions), money * best


FAMILIES = {family.__name__: family for family in (trucks, subclass, packs, kits, gears, units)}

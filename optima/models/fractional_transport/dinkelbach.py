"""Dinkelbach's method in floating point, on the network simplex of POT."""

import math
import sys
from collections.abc import Sequence

import numpy as np

from optima.errors import NoOptimumError
from optima.inputs import Floats

NOISE = 1e-14  # The share of a sum that rounding can account for.
Routes = tuple[np.ndarray, ...]  # An array of rows and one of columns.


def _simplex(costs: Floats, supply: Floats, demand: Floats) -> Floats:
    import ot

    # POT's tolerances suit totals and costs near 1. A power of two gets there without rounding.
    unit = 2.0 ** math.frexp(supply.sum())[1]
    plan, log = ot.emd(supply / unit, demand / unit, costs / (costs.max() or 1), numItermax=sys.maxsize, log=True)
    if log["warning"]:
        raise ArithmeticError(f"the network simplex failed: {log['warning']}")
    plan *= unit
    # Rounding leaves crumbs on empty routes, which would count where a route is very dear.
    rows, columns = np.nonzero(plan)
    crumbs = plan[rows, columns] < NOISE * unit
    crumbs &= plan[rows, columns] < np.minimum(supply[rows], demand[columns]) * NOISE**0.5
    plan[rows[crumbs], columns[crumbs]] = 0
    return np.asarray(plan)


def cheapest_plan(costs: Floats, supply: Floats, demand: Floats, barred: Routes) -> Floats:
    """A basic plan of least total cost that uses no ``barred`` route. Costs may have any sign."""
    if barred[0].size:
        # No loop of other routes costs as much as this, so a barred one is used only if it must be.
        costs = costs - costs.min()
        costs[barred] = 2 * min(costs.shape) * (costs.max() or 1)
    plan = _cheapest(costs, supply, demand)
    if plan[barred].sum() > NOISE * supply.sum():
        raise NoOptimumError("no optimum: the forbidden routes leave no way to ship the goods")
    plan[barred] = 0
    return plan


def _cheapest(costs: Floats, supply: Floats, demand: Floats) -> Floats:
    # A constant off a row or a column changes every plan alike.
    costs = costs - costs.min(axis=1, keepdims=True)
    costs -= costs.min(axis=0)
    while True:
        plan = _simplex(costs, supply, demand)
        # A huge cost that bars a route drowns the others. No loop through a route dearer than this cap
        # can improve the plan, so capping the costs keeps the optimum and brings the lost digits back.
        cap = 2 * min(costs.shape) * costs[plan > 0].max()
        if not 0 < cap < costs.max() / 100:
            return plan
        costs = np.minimum(costs, cap)


def least_ratio(
    top: Floats, bottom: Floats, constants: Sequence[float], supply: Floats, demand: Floats, barred: Routes
) -> Floats:
    """A basic plan of least ratio. The denominator must be positive for every plan.

    A plan has a ratio below z exactly when its N - z D is negative, and that is a linear problem.
    """

    def ratio(plan: Floats) -> float:
        return float((np.vdot(top, plan) + constants[0]) / (np.vdot(bottom, plan) + constants[1]))

    # Any first guess will do, and a good one saves runs of the simplex. A few cheap steps give it,
    # on the problem in which each source ships everything on its best route.
    even = np.outer(supply / supply.sum(), demand)
    # Neither heeds a barred route, and the denominator need not be positive on plans that use one.
    guess, floor = 0 if barred[0].size else ratio(even), NOISE * (np.vdot(bottom, even) + constants[1])
    for _ in range(0 if barred[0].size else 3):
        routes = np.arange(len(supply)), (top - guess * bottom).argmin(axis=1)
        if (below := bottom[routes] @ supply + constants[1]) > floor:
            guess = float((top[routes] @ supply + constants[0]) / below)
    best = cheapest_plan(top - guess * bottom, supply, demand, barred)
    while ratio(plan := cheapest_plan(top - ratio(best) * bottom, supply, demand, barred)) < ratio(best):
        best = plan
    return best

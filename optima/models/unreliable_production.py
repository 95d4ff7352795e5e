"""The run time of a machine that may shift, at a random time, to making defective items (halim2011)."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from optima import Decision, InputError, Number, Optimisation, Output, Regime, Requirement, Statement
from optima.models.calculus import integral, solve_linear, without_poles

K, d, h, beta = sp.symbols("K d h beta", positive=True)
c, lam, gamma = sp.symbols("c lambda gamma", nonnegative=True)
t, t1, T, p, Q, G = sp.symbols("t t_1 T p Q G", positive=True)
S, N, W, I1, I2 = sp.symbols("S N W I_1 I_2", real=True)
holding, defects = sp.symbols("holding defects", real=True)
# A machine that never shifts makes no defective items.
_worst_share = sp.Piecewise((gamma, lam > 0), (0, True))


class UnreliableProduction(Optimisation):
    """Choose how long to run a machine that may shift out of control, after which it spoils a share of its output.

    As in the paper, defective items leave the stock at their mean rate over the run.

    >>> round(UnreliableProduction().solve().run_time, 5)
    2.84289
    >>> model = UnreliableProduction(demand=(72, 76, 84, 88), demand_ratio=(0.45, 0.5, 0.55))
    >>> model.solve().cost < model.solve(method="function-principle").cost
    True
    """

    setup_cost = Number(600, K, "$/run", "Fixed cost of a production run", above=0)
    demand = Number(80, d, "units/year", "Demand rate", above=0, fuzzy=True)
    holding_cost = Number(1, h, "$/unit/year", "Cost of holding stock", above=0)
    defect_cost = Number(5, c, "$/unit", "Cost of a defective item", at_least=0)
    shift_rate = Number(0.5, lam, "1/year", "Rate at which the machine shifts out of control", at_least=0)
    demand_ratio = Number(0.5, beta, "share", "Demand as a share of the production rate", above=0, below=1, fuzzy=True)
    defect_share = Number(
        0.15, gamma, "share", "Share of output that is defective after a shift", at_least=0, at_most=1, fuzzy=True
    )

    outputs = (
        Output("run_time", t1, "years", "Length of a production run"),
        Output("lot_size", Q, "units", "Items made in a run, defective ones included"),
        Output("cost", W, "$/year", "Expected cost"),
    )
    requirements = (
        # The margin keeps a sum that is 1 in decimals from passing by its last bit.
        Requirement(
            beta + _worst_share < 1 - sp.Rational(1, 10**12),
            "demand_ratio + defect_share must be below 1, or a machine that has shifted builds no stock; "
            "got {demand_ratio} and {defect_share}",
            assumption=True,
        ),
    )
    grouping = (G,)  # The three terms of (8).

    @classmethod
    def state(cls) -> Statement:
        shifted = integral(1 - sp.exp(-lam * t), t, 0, t1)  # The chance of having shifted by each time t.
        stock = {
            I1: solve_linear(p - d - N / t1, I1, t, at=0, value=0),  # (2), which gives (5)
            I2: solve_linear(-d, I2, t, at=T, value=0),  # (3), which gives (6)
        }
        (cycle,) = sp.linsolve([(stock[I1] - stock[I2]).subs(t, t1)], T)
        areas = integral(stock[I1], t, 0, t1), integral(stock[I2], t, t1, T)
        formulas = {
            p: d / beta,  # (1)
            Q: p * t1,
            S: without_poles(shifted, (-lam, t1)),  # The expected time out of control.
            G: t1 - gamma * S,  # The part of the run that yields good items.
            N: p * (t1 - G),  # (4)
            T: sp.factor(cycle[0].subs(N, p * (t1 - G))),
            holding: h * sum(map(sp.factor, areas)),
            defects: c * N,
            W: (K + holding + defects) / T,  # (7)
        }
        # The slope of G lies between 1 - γ and 1, and its curvature is at most γλ. So cost falls
        # before the first of these times and rises after the second; between them it can dip twice.
        good = 1 - _worst_share
        shortest = sp.sqrt(2 * K * beta * good / (d * h * (1 / beta - 1) + c * d * gamma * lam / good**2))
        longest = beta * sp.sqrt(2 * K / (d * h * good * (good - beta)))
        # The slope of cost times G² only rises if 2 G′ (G′ − β) exceeds −G G″, which is at most γ / e: one dip.
        points = sp.Piecewise((3, 2 * (1 - gamma) * (1 - gamma - beta) > gamma / sp.E), (12, True))
        return Statement(
            minimise=W,
            decisions=[Decision(t1, window=(0.99 * shortest, 1.01 * longest), scan=points, trusted=True)],
            regimes=[Regime(formulas)],
        )

    def _feasible(self, policy: Mapping[str, Any], columns: list[Any]) -> dict[sp.Symbol, Any]:
        values = super()._feasible(policy, columns)
        if self.solver().policies.values(columns, values, [T - t1])[0] < 0:
            raise InputError(f"run_time must be short enough for good output to meet demand, got {values[t1]:g}")
        return values

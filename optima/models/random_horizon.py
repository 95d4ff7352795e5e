"""Deteriorating stock that sells faster on display, over a season of random length (roy2009)."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import sympy as sp

from optima import Decision, InputError, Optimisation, Output, Regime, Result, Statement
from optima.inputs import Number, Requirement, checked_choice, checked_number
from optima.models.calculus import integral, solve_linear, without_poles
from optima.solving.fuzzy.problem import EXTENSION
from optima.solving.special import Growth, GrowthTime

alpha, C3, T, Q, k, D0 = sp.symbols("alpha C_3 T Q k D_0", positive=True)
beta, theta, lam, q0, C1, c, s, s1 = sp.symbols("beta theta lambda q_0 C_1 c s s_1", nonnegative=True)
R, t, q, t1, t2, S1, S2, V = sp.symbols("R t q t_1 t_2 S_1 S_2 V", real=True)
revenue, clearance, holding, purchases = sp.symbols("revenue clearance holding purchases", real=True)

# What it costs to keep one more unit for a year, net of the chance of clearing it.
_CARRYING = C1 + c * (theta + R + lam) - lam * s1
_PAPER_LEVELS = {"optimistic": 0.9, "pessimistic": 0.05}


@cache
def _linear_phase() -> sp.Lambda:
    """For dq/dt = -a - b q over a span u that ends at the level e: the first level, and the discounted stock."""
    a, b, u, e = sp.symbols("a b u e", positive=True, cls=sp.Dummy)
    level = solve_linear(-a - b * q, q, t, u, e)
    first = without_poles(level.subs(t, 0), (b, u), order=1)
    stock = without_poles(integral(level * sp.exp(-k * t), t, 0, u), (b, u), (-k, u))
    return sp.Lambda((a, b, u, e), (first, stock))


def _phase(demand: sp.Expr, span: sp.Expr, last: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """A stretch of a cycle under one law of demand: its first level, and its discounted stock and sales."""
    outflow = demand + theta * q  # (1) and (2)
    first, stock = _linear_phase()(outflow.subs(q, 0), outflow.diff(q), span, last)
    return first, stock, demand.subs(q, 0) * Growth(1, -k, span)


def _rough_cycle() -> sp.Expr:
    """Where to start looking: the best cycle if stock fell in straight lines and money were not discounted."""
    net, outflow = _CARRYING - (s - c) * beta, alpha + (beta + theta) * q0  # Below the cap, stock also earns.
    unpaid = 2 * C3 - net * q0 * t2
    return sp.Piecewise(
        (sp.sqrt(t2**2 + unpaid / (_CARRYING * outflow)), sp.Gt(unpaid, 0, evaluate=False)),
        (sp.sqrt(2 * C3 * t2 / (net * q0)), True),
        evaluate=False,
    )


class RandomHorizon(Optimisation):
    """Choose the time between orders that maximises the expected present value of profit.

    Demand rises with the stock on display, up to a cap. The season ends at an exponential time, and
    what is left is then cleared at a lower price.

    >>> round(RandomHorizon().solve().expected_profit, 2)
    4164.25
    >>> vague = RandomHorizon(net_discount_rate=(0.05, 0.1, 0.15))
    >>> round(vague.solve(attitude="pessimistic").expected_profit, 2)
    4089.99
    """

    base_demand = Number(180, alpha, "units/year", "Demand with nothing on display", above=0)
    stock_sensitivity = Number(0.5, beta, "1/year", "Extra demand for each unit on display", at_least=0)
    display_cap = Number(100, q0, "units", "Stock above which demand stops rising", at_least=0)
    deterioration = Number(0.1, theta, "1/year", "Rate at which stock spoils", at_least=0)
    holding_cost = Number(1, C1, "$/unit/year", "Cost of holding stock", at_least=0)
    ordering_cost = Number(50, C3, "$/order", "Fixed cost of an order", above=0)
    unit_cost = Number(5, c, "$/unit", "Cost of a unit", at_least=0)
    price = Number(9, s, "$/unit", "Selling price", at_least=0)
    clearance_price = Number(4, s1, "$/unit", "Price of what is left when the season ends", at_least=0)
    net_discount_rate = Number(0.1, R, "1/year", "Discount rate less inflation", fuzzy=True)
    horizon_rate = Number(0.05, lam, "1/year", "Rate at which the season ends", at_least=0)

    outputs = (
        Output("cycle_time", T, "years", "Time between orders"),
        Output("order_quantity", Q, "units", "Lot size"),
        Output("expected_profit", V, "$", "Expected present value of profit, the paper's E(TP)"),
    )
    requirements = (
        Requirement(
            R + lam > 0,
            "net_discount_rate + horizon_rate must be above 0 for profit to be finite, "
            "got {net_discount_rate} + {horizon_rate}",
        ),
        Requirement(
            _CARRYING > 0,
            "stock costs nothing to keep, so a larger order is always better; horizon_rate * clearance_price must be "
            "below holding_cost + unit_cost * (deterioration + net_discount_rate + horizon_rate)",
            for_optimum=True,
        ),
    )

    @classmethod
    def state(cls) -> Statement:
        shared = {
            k: R + lam,  # Money at time t counts exp(-R t), and the season lasts until then with chance exp(-λ t).
            t2: GrowthTime(beta + theta, q0 / alpha),  # (4): the time that q0 units take to run out.
        }

        def money(sales: sp.Expr, stock: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
            return {
                revenue: s * sales,  # (8), (22)
                clearance: lam * s1 * stock,  # (23)
                holding: C1 * stock,  # (5), (21)
                purchases: c * Q,  # (6)
                # (25): each cycle is worth exp(-k T) of the one before, and k E_1(-k, T) = 1 - exp(-k T).
                V: (revenue + clearance - holding - purchases - C3) / (k * Growth(1, -k, T)),
            }

        lot, capped_stock, capped_sales = _phase(D0, t1, q0)
        _, tail_stock, tail_sales = _phase(alpha + beta * q, t2, sp.S.Zero)
        later = sp.exp(-k * t1)
        above = {t1: T - t2, D0: alpha + beta * q0, Q: lot, S1: capped_stock, S2: tail_stock}
        above |= money(capped_sales + later * (tail_sales + beta * S2), S1 + later * S2)
        lot, stock, sales = _phase(alpha + beta * q, T, sp.S.Zero)
        below = {Q: lot, S2: stock} | money(sales + beta * S2, S2)
        # Profit has one peak in T (the chapter shows why), so the two ends of a window are scan enough.
        guess = _rough_cycle()
        return Statement(
            maximise=V,
            decisions=[Decision(T, window=(guess * 0.95, guess * 1.02), scan=2, trusted=True)],
            regimes=[
                Regime(shared | above, name="above the cap", lower=t2),
                Regime(shared | below, name="below the cap", upper=t2),
            ],
        )

    def _by_attitude(self, method: Any, defuzzify: Any) -> bool:
        return self.fuzzy_inputs.keys() == {"net_discount_rate"} and method == EXTENSION and defuzzify is None

    def _problem(self, method: Any, defuzzify: Any) -> Any:
        # A policy's mean profit could not be compared with the return that solve() gives under the same options.
        if self._by_attitude(method, defuzzify):
            raise InputError("this needs crisp inputs or a value for defuzzify, since net_discount_rate is fuzzy")
        return super()._problem(method, defuzzify)

    def solve(
        self,
        method: str = EXTENSION,
        defuzzify: str | None = None,
        *,
        attitude: str | None = None,
        level: float | None = None,
    ) -> Result:
        """The global optimum. The options matter only if an input is fuzzy.

        If ``net_discount_rate`` alone is, ``expected_profit`` is the largest return that is reached with a possibility
        (``attitude`` "optimistic", the default) or a necessity ("pessimistic") of at least ``level``: by default the
        paper's 0.9 or 0.05. With other fuzzy inputs, another ``method`` or ``defuzzify``, it is a mean.
        """
        general = self.fuzzy_inputs.keys() - {"net_discount_rate"} or method != EXTENSION or defuzzify is not None
        if general and (attitude, level) != (None, None):
            raise InputError(
                "attitude and level go with no method, no defuzzify, and no fuzzy input but net_discount_rate"
            )
        attitude = checked_choice("attitude", "optimistic" if attitude is None else attitude, list(_PAPER_LEVELS))
        level = _PAPER_LEVELS[attitude] if level is None else checked_number("level", level, above=0, at_most=1)
        if not self._by_attitude(method, defuzzify):
            return super().solve(method, defuzzify)
        # The proof of a crisp problem does not show that its rate is the one that decides.
        return self._outcome(self._best_return(attitude == "optimistic", level).as_dict(warnings=False), proved=False)

    def _best_return(self, optimistic: bool, level: float) -> Result:
        self._require(for_optimum=True)
        low, high = self.net_discount_rate.cut(level if optimistic else 1 - level)  # (29), (30)
        at_end = self._at_rate(low if optimistic else high).solve()
        # A cycle time's profit falls with R wherever it is not negative (the chapter shows why), so one end
        # of the cut then decides. A loss can move either way, and needs a search over the whole cut.
        if at_end.expected_profit >= 0 or low == high:
            return at_end
        return self._best_case(low, high) if optimistic else self._worst_case(low, high, at_end.cycle_time)

    def _at_rate(self, rate: float) -> "RandomHorizon":
        return self.replace(net_discount_rate=rate)

    def _over(self, rates: Any) -> dict[str, Any]:
        return self.inputs | {"net_discount_rate": rates}

    def _peak(self, gain: Callable[[Any], Any], low: float, high: float) -> float:
        """The rate from ``low`` to ``high`` with the most gain. Every peak of a scan is refined."""
        shift = self.horizon_rate
        rates = np.clip(np.geomspace(low + shift, high + shift, 65) - shift, low, high)
        gains = np.pad(gain(rates), 1, constant_values=-np.inf)
        found = []
        for at in np.flatnonzero((gains[1:-1] > gains[:-2]) & (gains[1:-1] >= gains[2:])):
            near = rates
            for _ in range(4):
                near = np.linspace(near[max(at - 1, 0)], near[min(at + 1, 64)], 65)
                at = np.argmax(values := gain(near))
            found.append((values[at], near[at]))
        return float(max(found)[1])

    def _best_case(self, low: float, high: float) -> Result:
        def best(rates: Any) -> Any:
            return self.solve_many(self._over(rates)).expected_profit.to_numpy()

        return self._at_rate(self._peak(best, low, high)).solve()

    def _worst_case(self, low: float, high: float, guess: float) -> Result:
        from scipy.optimize import minimize_scalar

        def worst(stretch: float) -> Result:
            cycle = guess * np.exp(stretch)
            rate = self._peak(lambda rates: -self.profile_many(V, self._over(rates), cycle_time=cycle), low, high)
            return self._at_rate(rate).evaluate(cycle_time=cycle)

        # The least of curves that each have one peak has one peak.
        return worst(minimize_scalar(lambda stretch: -worst(stretch).expected_profit, (0, 0.05), tol=1e-10).x)

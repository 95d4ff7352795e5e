"""The model as published: two changed terms, the printed series, Theorem 1 and the algorithm."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from optima.checking.kit import evaluated
from optima.models.trade_credit import A, C, I, Ic, Ie, M, N, P, Pi, Q, R, T, TradeCredit, charged, theta
from optima.solving.special import Growth

Formulas = tuple[sp.Expr, ...]  # One for each of the paper's three cases.
RATES = (theta, I, Ic, Ie)
DAILY = {symbol: TradeCredit.statement().regimes[0].expand(symbol) for symbol in (R, *RATES)}
DAYS = np.arange(366)  # The credit periods that the algorithm may try.


def formula(term: sp.Symbol, case: int = 0) -> sp.Expr:
    """A term of the corrected model in one case, counted from 0, in demand and the daily rates."""
    return TradeCredit.statement().regimes[case].expand(term, keep=[R, *RATES])


def selling_spoiled(profits: Formulas) -> Formulas:
    """Eq. (4) earns revenue on the whole lot."""
    return tuple(profit + P * formula(Q) / T - P * R for profit in profits)


def charging(stock_days: sp.Expr) -> Formulas:
    """The corrected profits, but with interest in case 1 charged on this much stock for each unit of demand."""
    return EXACT[0] + formula(charged) - C * Ic * R * stock_days / T, *EXACT[1:]


EXACT = tuple(formula(Pi, case) for case in range(3))
FIRST_DAYS = charging(Growth(2, theta, T) - Growth(2, theta, M - N))  # (8)
# The other reading of "unsold stock": what is still on the shelf after day M. Eq. (14) stays for N above M.
ON_THE_SHELF = charging(Growth(2, theta, sp.Max(T - M, 0)))

# The series that are printed after eq. (16).
_COMMON = (P - C) * R + (P - C) * R * theta * T / 2 - A / T
SERIES = (
    _COMMON - C * (I + Ic) * R * T / 2 - (C * Ic - P * Ie) * R * (M - N) ** 2 / (2 * T),
    _COMMON - C * I * R * T / 2 + P * Ie * R * (M - N - T / 2),
    _COMMON - C * I * R * T / 2 - C * Ic * R * (T / 2 + N - M),
)
MENDED = (SERIES[0] + C * Ic * R * (M - N), *SERIES[1:])
CASE_1_THROUGHOUT = (SERIES[0],) * 3
CYCLES = (
    sp.sqrt((2 * A + (C * Ic - P * Ie) * R * (M - N) ** 2) / (C * (theta + I + Ic) * R - P * theta * R)),  # (23)
    sp.sqrt(2 * A / ((C * (theta + I) + P * Ie) * R)),  # (25)
    sp.sqrt(2 * A / (C * (theta + I + Ic) * R)),  # (27)
)
CASE_1_TEST = 2 * A - (C * (theta + I) + P * Ie) * R * (M - N) ** 2  # (24) and (26)
CASE_3_TEST = 2 * A - C * (theta + I + Ic) * R * (M - N) ** 2  # (28)


class Policy(NamedTuple):
    """A cycle time, a credit period and the profit that is stated for them, or an array of each."""

    cycle: Any
    credit: Any
    profit: Any

    def __str__(self) -> str:
        return f"a cycle of {self.cycle:.2f} days, {self.credit} days of credit and a profit of {self.profit:.0f}"


def values(model: TradeCredit, formulas: Formulas, credit: Any, cycle: Any = np.nan) -> list[Any]:
    """Formulas in demand and the daily rates, at a model's inputs."""
    inputs = model.substitutions | {N: credit, T: cycle}
    return evaluated(formulas, inputs | dict(zip(DAILY, evaluated([*DAILY.values()], inputs), strict=True)))


def case_of(model: TradeCredit, cycle: Any, credit: Any) -> Any:
    """The case in which a policy lies, counted from 0. Steps 3, 5 and 7 of the algorithm test it in this order."""
    due = model.supplier_credit_days - credit
    return np.where(due < 0, 2, np.where(cycle >= due, 0, 1))


def earns(model: TradeCredit, cycle: Any, credit: Any, profits: Formulas = EXACT) -> Any:
    """The daily profit of a policy, in the case in which it lies."""
    return np.choose(case_of(model, cycle, credit), values(model, profits, credit, cycle))


def theorem(model: TradeCredit, credit: Any, *, series: Formulas = SERIES) -> Policy:
    """The cycle time of the first part of Theorem 1 that applies, and its profit. Part (iii) is never reached."""
    test, first, second = values(model, (CASE_1_TEST, *CYCLES[:2]), credit)
    cycle = np.where(test >= 0, first, second)
    return Policy(cycle, credit, earns(model, cycle, credit, series))


def algorithm(
    model: TradeCredit, *, literal: bool = False, across_cases: bool = False, series: Formulas = SERIES
) -> Policy:
    """Section 5: raise N from 1 until a day's profit does not beat the day before, and report the last day that gained.

    ``literal`` reports the day that failed instead. As worded, both days go into the same series at the same T.
    ``across_cases`` takes instead the profit that was found for the day before, whatever its case.
    """
    today = theorem(model, DAYS, series=series)
    yesterday = (
        np.roll(today.profit, 1)
        if across_cases
        else np.choose(case_of(model, today.cycle, DAYS), values(model, series, DAYS - 1, today.cycle))
    )
    return _day(today, DAYS[1:][~(today.profit > yesterday)[1:]][0] - (0 if literal else 1))


def peak(model: TradeCredit, series: Formulas = SERIES) -> Policy:
    """The best of all days by Theorem 1 and the series."""
    policies = theorem(model, DAYS, series=series)
    return _day(policies, np.nanargmax(policies.profit))


def _day(policies: Policy, day: Any) -> Policy:
    return Policy(float(policies.cycle[day]), int(day), float(policies.profit[day]))


@cache
def best_of(model: TradeCredit, profits: Formulas) -> Policy:
    """The best policy under other formulas for profit, on a grid that spans the paper's tables."""
    cycles = np.arange(150, 451) / 10
    earned = earns(model, cycles[:, None], DAYS[:71], profits)
    row, day = np.unravel_index(earned.argmax(), earned.shape)
    return Policy(float(cycles[row]), int(day), float(earned[row, day]))


@cache
def optimum(model: TradeCredit) -> Policy:
    best = model.solve()
    return Policy(best.cycle_days, best.customer_credit_days, best.profit_per_day)

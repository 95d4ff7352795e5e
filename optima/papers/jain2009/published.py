"""The method as published: cost to first order in α, in two cases, with the tables' rule for whole days."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import sympy as sp
from scipy.optimize import newton

from optima.checking.kit import Floats, evaluated
from optima.models.two_stage_interest.model import (
    T1,
    YEAR,
    A,
    Cb,
    D,
    Ie,
    Ip1,
    Ip2,
    M,
    T,
    TwoStageInterest,
    alpha,
    beta,
    c,
    i,
    t1,
)

TIMES = (T1, T, M, t1)  # In the paper's formulas these are in years.
ByCase = tuple[sp.Expr, sp.Expr]


def _rates(power: sp.Expr) -> sp.Expr:
    """The bracket that recurs in eqs (8) and (11) to (14)."""
    return Ip1 * (t1**power - M**power) + Ip2 * (T1**power - t1**power)


SHARE, _BOTH = alpha / (beta + 1), alpha * beta / ((beta + 1) * (beta + 2))
OPENING = T1 + SHARE * T1 ** (beta + 1)  # (3), for a unit of demand.
SPOILAGE = c * D * SHARE * T1 ** (beta + 1)  # (6)
HOLDING = D * i * c * T1**2 * (_BOTH * T1**beta + sp.S.Half)  # (7)
CHARGED = c * D * (OPENING * _rates(1) - _rates(2) / 2 - SHARE * T1 * _rates(beta + 1) + _BOTH * _rates(beta + 2))
EARNED = c * Ie * D * T1**2 / 2  # (9)
BACKORDERS = Cb * D * (T - T1) ** 2 / 2  # (10)

_REST = (A + SPOILAGE + HOLDING + CHARGED - EARNED, A + SPOILAGE + HOLDING - c * D * T1 * Ie * (M - T1 / 2))
_SHARED = c * D * alpha * T1**beta / T + D * i * c * T1 / T * (SHARE * beta * T1**beta + 1)
COST = ((_REST[0] + BACKORDERS) / T, (_REST[1] + BACKORDERS) / T)  # (12) and (15)
IN_STOCK = (  # (13) and (16)
    _SHARED
    + c * D / T * ((1 + alpha * T1**beta) * _rates(1) + Ip2 * OPENING)
    - c * D * SHARE / T * _rates(beta + 1)
    - c * D * Ip2 * T1 / T * (1 + SHARE * T1**beta)
    - c * Ie * D * T1 / T
    - Cb * D * (T - T1) / T,
    _SHARED + D * (c * Ie + Cb) * T1 / T - D * c * Ie * M / T - Cb * D,
)
IN_CYCLE = (_REST[0] - Cb * D * (T**2 - T1**2) / 2, _REST[1] - Cb * D * (T**2 - T1**2) / 2)  # (14) and (17)


class Setting(NamedTuple):
    """The paper's case, 1 or 2, and the inputs that its tables vary."""

    case: int
    unit_cost: float
    backorder_cost: float
    credit_days: float
    rate_change_day: float
    weibull_scale: float
    weibull_shape: float

    @property
    def model(self) -> TwoStageInterest:
        return TwoStageInterest(**dict(zip(self._fields[1:], self[1:], strict=True)))

    def __str__(self) -> str:
        change = f"t₁ = {self.rate_change_day:g}, " if self.case == 1 else ""
        return (
            f"c = {self.unit_cost:g}, Cb = {self.backorder_cost:g}, M = {self.credit_days:g}, {change}"
            f"α = {self.weibull_scale:g}, β = {self.weibull_shape:g}"
        )


def as_frame(settings: Iterable[Setting]) -> pd.DataFrame:
    """A row of every input for each setting, indexed by the setting."""
    index = pd.Index(list(settings), tupleize_cols=False)
    rows = pd.DataFrame(list(index), index)
    return rows.assign(**{name: value for name, value in TwoStageInterest().inputs.items() if name not in rows})


def values(rows: pd.DataFrame, formulas: ByCase, stock_days: Any, cycle_days: Any) -> Floats:
    """The formula of each row's own case."""
    inputs = {i.symbol: rows[name] for name, i in TwoStageInterest.declared.items()} | {T1: stock_days, T: cycle_days}
    in_years = inputs | {time: np.asarray(inputs[time], float) / YEAR for time in TIMES}
    return np.asarray(np.where(rows.case == 1, *evaluated(formulas, in_years)), dtype=float)


def cycle_for(rows: pd.DataFrame, stock_days: Any) -> Floats:
    """The T that solves eq. (13) or (16). Each has the form a / T - Cb D, and gives a at a T of one year."""
    waiting = (rows.backorder_cost * rows.demand).to_numpy(float)
    return np.asarray(YEAR * (1 + values(rows, IN_STOCK, stock_days, YEAR) / waiting))


def whole(numbers: Any) -> Any:
    """Rounded to whole numbers, halves up."""
    return np.floor(numbers + 0.5)


def in_case(rows: pd.DataFrame, stock_days: Any) -> Any:
    """Whether T1 lies in each row's case. If it does not, the paper prints dashes."""
    return np.where(rows.case == 1, stock_days >= rows.rate_change_day, stock_days < rows.credit_days)


def row_at(rows: pd.DataFrame, stock_days: Any, cycle_days: Any) -> pd.DataFrame:
    """A row of a table for these policies. As in the paper's notation, Q1 is what is sold, and Q adds the backlog."""
    return pd.DataFrame(
        {
            "T1": stock_days,
            "T": cycle_days,
            "Q1": rows.demand * stock_days / YEAR,
            "Q": rows.demand * cycle_days / YEAR,
            "TC": values(rows, COST, stock_days, cycle_days),
            "high": np.maximum(stock_days - rows.rate_change_day, 0),
            "feasible": in_case(rows, whole(stock_days)),
        },
        rows.index,
    )


def stationary(rows: pd.DataFrame) -> pd.DataFrame:
    """The solution of eqs (13) and (14), or (16) and (17). The paper asks only afterwards whether it is in its case."""
    # From above, as the residual is concave and has a second root at a smaller T1.
    start = np.array([YEAR * np.sqrt(2 * rows.ordering_cost / (rows.demand * rows.unit_cost * rows.carrying_rate))])
    (stock,) = newton(lambda days: values(rows, IN_CYCLE, days, cycle_for(rows, days)), start, tol=1e-10)
    return row_at(rows, stock, cycle_for(rows, stock))


def by_rule(rows: pd.DataFrame) -> pd.DataFrame:
    """The same in whole days, by the rule that the tables follow."""
    stock = whole(stationary(rows).T1.to_numpy())
    return row_at(rows, stock, whole(cycle_for(rows, stock)))

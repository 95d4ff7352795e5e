"""The paper's printed equations and its claims, each against the model."""

from typing import Any

import numpy as np
import sympy as sp

from optima.checking.kit import Claim, Claims, Compared, Equation, Equations, Fuzzy, Paper, trend
from optima.models import random_horizon as model
from optima.models.random_horizon import C1, C3, Q, R, RandomHorizon, T, alpha, beta, c, lam, q, q0, s, s1, t, t1, theta
from optima.papers.roy2009 import published as printed
from optima.papers.roy2009.published import FUZZY_RATE, LEVELS, REPEATS, h

SMALL_ORDERS: dict[str, Any] = {"stock_sensitivity": 0.3, "display_cap": 200}  # Our own case, not the paper's.
SMALL_ORDERS_TEXT = "β = {stock_sensitivity} and q₀ = {display_cap}".format(**SMALL_ORDERS)
ABOVE, BELOW = (alpha + beta * q0, theta), (alpha, beta + theta)  # In (1) and (2), dq/dt = -a - b q.
CAPPED = RandomHorizon.statement().regimes[0]
j, N = sp.symbols("j N", positive=True)


def _level(a: Any, b: Any, known: Any, value: Any) -> sp.Expr:
    """The solution of dq/dt = -a - b q that has this value at the known time."""
    return -a / b + (value + a / b) * sp.exp(b * (known - t))


def _discounted(flow: Any, rate: Any, start: Any, end: Any, time: sp.Symbol = t) -> sp.Expr:
    """The present value of a flow that is linear in exponentials of time. A general integrator takes far longer."""
    marks = {power: sp.Dummy() for power in sp.sympify(flow).atoms(sp.exp) if power.has(time)}
    linear = sp.sympify(flow).xreplace(marks)
    parts = {power.exp: linear.diff(mark) for power, mark in marks.items()}
    parts[sp.S.Zero] = linear.xreplace(dict.fromkeys(marks.values(), 0))
    total = sp.S.Zero
    for exponent, size in parts.items():
        first, last = (sp.exp((exponent - rate * time).xreplace({time: moment})) for moment in (start, end))
        total += size * (last - first) / (exponent.diff(time) - rate)
    return total


def _money(levels: tuple[Any, Any], rate: Any, end: Any) -> tuple[sp.Expr, sp.Expr]:
    """The discounted stock and revenue up to a time after t1."""
    capped, tail = _discounted(levels[0], rate, 0, t1), _discounted(levels[1], rate, t1, end)
    sales = ABOVE[0] * _discounted(1, rate, 0, t1) + alpha * _discounted(1, rate, t1, end) + beta * tail
    return capped + tail, s * sales


def _full_cycles() -> Compared:
    levels = _level(*ABOVE, t1, q0), _level(*BELOW, T, 0)
    (stock, revenue), lot = _money(levels, R, T), levels[0].subs(t, 0)
    gain, ratio, wait = revenue - C1 * stock - c * Q - C3, sp.exp(-R * T), sp.exp(-R * (j - 1) * T)
    x = sp.Dummy()
    series = sp.piecewise_fold(sp.summation(x ** (j - 1), (j, 1, N))).args[-1].expr.subs(x, ratio)
    eq10, eq11 = (1 - sp.exp(-N * R * T)) / (1 - ratio), printed.REVENUE_IN_11 - printed.HOLDING - c * Q - C3
    bought = CAPPED.formulas[model.purchases].subs(Q, lot)
    # Cycle j is completed with chance exp(-λ j T), which makes another geometric series.
    expected = gain * sp.exp(-lam * T) / (1 - ratio * sp.exp(-lam * T))
    return [
        ("3", "Eq. (3), first line: stock above the cap.", q, printed.STOCK[0], levels[0]),
        ("3b", "Eq. (3), second line: stock below the cap.", q, printed.STOCK[1], levels[1]),
        ("4", "Eq. (4): the time at which stock falls to the cap.", t1, printed.CAP_TIME, CAPPED.expand(t1)),
        ("Q", "The order quantity, below eq. (4).", Q, printed.LOT, CAPPED.expand(Q, (t1,))),
        ("5", "Eq. (5): holding cost of a full cycle.", "HC_1", printed.HOLDING, C1 * stock),
        ("6", "Eq. (6): cost of the j-th lot.", "PC_j", c * printed.LOT * wait, bought * ratio ** (j - 1)),
        ("7", "Eq. (7): cost of the j-th order.", "C_3^j", C3 * wait, C3 * ratio ** (j - 1)),
        ("10", "Eq. (10): the sum of the discount factors.", r"\sum_j e^{-R(j-1)T}", eq10, series),
        ("11", "The revenue of a full cycle, as eq. (11) has it.", "SR_1", printed.REVENUE_IN_11, revenue),
        ("11b", "Eq. (11): profit of N full cycles.", "P(N, T)", eq11 * eq10, gain * series),
        (
            "13",
            "Eq. (13), bracketed like (11): the full cycles' expected profit.",
            "E(P)",
            printed.FULL_CYCLES,
            expected,
        ),
    ]


def _last_cycle() -> Compared:
    levels = _level(*ABOVE, 0, Q), _level(*BELOW, t1, q0)
    early = C1 * _discounted(levels[0], R, 0, h), s * ABOVE[0] * _discounted(1, R, 0, h)
    stock, revenue = _money(levels, R, h)
    # A flow at time t counts if the season ends between t and T, which has chance exp(-λ t) - exp(-λ T).
    reached, whole = _money(levels, R + lam, T), _money(levels, R, T)
    held, sold = ((reached[at] - sp.exp(-lam * T) * whole[at]) * REPEATS for at in (0, 1))
    cleared = lam * s1 * reached[0] * REPEATS
    last = sold + cleared - C1 * held - (c * Q + C3) * (1 - sp.exp(-lam * T)) * REPEATS
    eq23 = s1 * _averaged(*printed.LAST_STOCK, R + lam, t)
    repaired = "with its eighth and ninth terms as eq. (25) has them"
    return [
        ("16", "Eq. (16), first line: stock of the last cycle.", q, printed.LAST_STOCK[0], levels[0]),
        ("16b", "Eq. (16), second line: stock of the last cycle, below the cap.", q, printed.LAST_STOCK[1], levels[1]),
        ("17", "Eq. (17): holding cost of a last cycle that ends above the cap.", "HC_{L1}", printed.HELD[0], early[0]),
        ("18", "Eq. (18): revenue of a last cycle that ends above the cap.", "SR_{L1}", printed.SOLD[0], early[1]),
        (
            "19",
            "Eq. (19): holding cost of a last cycle that ends below the cap.",
            "HC_{L2}",
            printed.HELD[1],
            C1 * stock,
        ),
        (
            "20b",
            "Eq. (20), with a lost minus sign put back: revenue of a last cycle that ends below the cap.",
            "SR_{L2}",
            printed.SOLD[1],
            revenue,
        ),
        ("21", "Eq. (21), worked out: the expected holding cost.", "E(HC_L)", _averaged(*printed.HELD), C1 * held),
        ("22", "Eq. (22), worked out: the expected revenue.", "E(SR_L)", _averaged(*printed.SOLD), sold),
        ("23", "Eq. (23), worked out: the expected proceeds of clearance.", model.clearance, eq23, cleared),
        ("24b", f"Eq. (24), {repaired}.", r"E\{TP_L\}", printed.LAST_CYCLE, last),
    ]


def _averaged(early: sp.Expr, late: sp.Expr, rate: Any = lam, time: sp.Symbol = h) -> sp.Expr:
    """The right side of (21) to (23). Each N gives exp(-(R + λ) T) times what the one before gives."""
    return lam * (_discounted(early, rate, 0, t1, time) + _discounted(late, rate, t1, T, time)) * REPEATS


def equations(paper: Paper) -> Equations:
    """Formulas for any cycle are compared for the first, since each later one only adds a discount factor."""
    around = RandomHorizon().substitutions | {T: 0.65, t1: 0.17, t: 0.3, h: 0.6, Q: 140, j: 2, N: 3}
    yield from (Equation(*fields, around) for fields in (*_full_cycles(), *_last_cycle()))
    # Eq. (4) is solved for q0 here, which leaves no logarithm in the way of a proof.
    tied = {q0: printed.STOCK[1].subs(t, t1), model.t2: T - t1}
    parts = {sp.Symbol("E(P)"): printed.FULL_CYCLES, sp.Symbol(r"E\{TP_L\}"): printed.LAST_CYCLE}
    where = {name: part.xreplace({Q: printed.LOT}).xreplace(tied) for name, part in parts.items()}
    ours = CAPPED.expand(model.V, (t1, model.t2)).xreplace(tied)
    yield Equation(
        "25",
        "Eq. (25): expected profit. Our copy is garbled, so we read it as the text defines it, (13) plus (24).",
        "E(TP)",
        sp.Add(*parts),
        ours,
        around,
        where=where,
    )
    # The text as our copy has it, against the repaired form that is checked above.
    for name, meaning, left, damaged, repaired in (
        ("8", "revenue of a full cycle", "SR_1", printed.REVENUE_IN_8, printed.REVENUE_IN_11),
        ("20", "revenue of a last cycle that ends below the cap", "SR_{L2}", printed.SOLD_IN_20, printed.SOLD[1]),
        ("24", "its eighth and ninth terms", r"\text{terms}", printed.TERMS_8_AND_9_IN_24, printed.TERMS_8_AND_9),
    ):
        yield Equation(
            name, f"Eq. ({name}) as our copy has it: {meaning}.", left, damaged, repaired, around, origin="ours"
        )


def claims(paper: Paper) -> Claims:
    vague = RandomHorizon(net_discount_rate=FUZZY_RATE)
    for name, symbol, varied, values in (
        ("beta", "β", "stock_sensitivity", [0.5, 0.55, 0.6]),
        ("theta", "θ", "deterioration", [0.1, 0.125, 0.15]),
        ("R", "R", "net_discount_rate", [0.06, 0.08, 0.1, 0.12, 0.14]),
        ("lambda", "λ", "horizon_rate", [0.03, 0.04, 0.05, 0.06, 0.07]),
    ):
        rises, against = name == "beta", (symbol, values)
        moves = f"{'rises' if rises else 'falls'} with {symbol}."
        profits = RandomHorizon.solve_many({varied: values}).expected_profit
        yield trend(f"profit-{name}", f"Profit {moves}", ("profit", profits), against, rises=rises)
        for attitude in LEVELS if name in ("beta", "theta") else ():
            returns = [vague.replace(**{varied: x}).solve(attitude=attitude).expected_profit for x in values]
            yield trend(
                f"{attitude}-{name}", f"The {attitude} return {moves}", ("the return", returns), against, rises=rises
            )
    levels = [0.2, 0.4, 0.6, 0.8, 1]
    for attitude in LEVELS:
        returns = [vague.solve(attitude=attitude, level=level).expected_profit for level in levels]
        yield trend(
            f"{attitude}-level",
            f"The {attitude} return falls as its confidence level rises.",
            ("the return", returns),
            ("the level", levels),
            rises=False,
        )

    difference = Fuzzy(0.11, 0.15, 0.19) - Fuzzy(0.04, 0.05, 0.06)
    yield Claim(
        "fuzzy-rate",
        f"The fuzzy discount rate less the fuzzy inflation rate is {FUZZY_RATE}.",
        np.allclose(difference.vertices, FUZZY_RATE),
        f"subtracting opposite vertices gives ({', '.join(f'{x:g}' for x in difference.vertices)})",
    )
    lot = RandomHorizon(**SMALL_ORDERS).solve().order_quantity
    yield Claim(
        "reaches-cap",
        "The best order takes stock above the display cap at any inputs. The paper only assumes this.",
        lot > SMALL_ORDERS["display_cap"],
        f"with {SMALL_ORDERS_TEXT} the best order is {lot:.1f} units",
        origin="ours",
    )

"""The paper's printed equations against the derived ones, and its claims against the exact model."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from optima.checking.kit import Claim, Claims, Equation, Equations, Loss, Origin, Paper, trend
from optima.models.two_stage_interest import model
from optima.models.two_stage_interest.model import I0, T1, TC, YEAR, D, M, T, TwoStageInterest, alpha, beta, t, t1
from optima.papers.jain2009 import QUANTITIES, published
from optima.papers.jain2009.cells import optima, survey
from optima.papers.jain2009.published import COST, SHARE, TIMES, Setting, as_frame, in_case, stationary, values, whole
from optima.solving.special import Special, written_out

EXAMPLE = Setting(1, 20, 20, 15, 30, 0.02, 1.5)
# The tables' fastest spoiling, for an item that sells a hundred times more slowly.
SLOW_ITEM = {"demand": 10, "weibull_scale": 0.06, "weibull_shape": 2.5}
SWEEPS: dict[str, dict[str, tuple[float, ...]]] = {  # What the tables vary. The first input is the one named.
    "c": {"unit_cost": (20, 40, 180, 200)},
    "Cb": {"backorder_cost": (20, 50, 100, 1000)},
    "α": {"weibull_scale": (0.02, 0.04, 0.06)},
    "β": {"weibull_shape": (1.5, 2, 2.5)},
    "M": {"credit_days": (0, 15, 30), "rate_change_day": (15, 30, 45)},
    "M (with t₁ − M growing)": {"credit_days": (0, 15, 30), "rate_change_day": (15, 45, 75)},
    "t₁": {"rate_change_day": (30, 45, 60)},
}
# Each claim of a trend: its words, its sweep, what rises, what falls, and its setting if that is not the example.
TRENDS: dict[str, tuple[Any, ...]] = {
    "cycle-c": ("The cycle shortens as the unit cost rises.", "c", "", "T"),
    "high-c": ("The period of high interest shortens as the unit cost rises.", "c", "", "high"),
    "cost-c": ("Cost rises with the unit cost.", "c", "TC", ""),
    "lot-c": ("T₁, Q₁ and Q fall as the unit cost rises.", "c", "", "T1 Q1 Q"),
    "cycle-Cb": ("The cycle lengthens as backorders get dearer.", "Cb", "T", ""),
    "high-Cb": ("The period of high interest lengthens as backorders get dearer.", "Cb", "high", ""),
    "cost-Cb": ("Cost rises as backorders get dearer.", "Cb", "TC", ""),
    "lot-alpha": ("Lots shrink as spoiling gets faster.", "α", "", "Q"),
    "cost-alpha": ("Cost rises as spoiling gets faster.", "α", "TC", ""),
    "times-alpha": ("T₁, T, Q₁ and T₁ − t₁ fall as spoiling gets faster.", "α", "", "T1 T Q1 high"),
    "cost-t1": ("Cost falls when the rate changes later.", "t₁", "", "TC"),
    "high-t1": ("The period of high interest shortens when the rate changes later.", "t₁", "", "high"),
    "lot-M": ("Lots grow as M and t₁ grow together.", "M", "Q", ""),
    "cost-M": ("Cost falls as M and t₁ grow together.", "M", "", "TC"),
    "times-M": ("T₁, T and Q₁ rise, and T₁ − t₁ falls, as M and t₁ grow together.", "M", "T1 T Q1", "high"),
    "low-period": (
        "As t₁ − M grows, times and lots rise, while cost and T₁ − t₁ fall.",
        "M (with t₁ − M growing)",
        "T1 T Q1 Q",
        "TC high",
    ),
    "low-period-Cb": (
        "As t₁ − M grows, times and lots rise, while cost and T₁ − t₁ fall, at Cb = 1000 too.",
        "M (with t₁ − M growing)",
        "T1 T Q1 Q",
        "TC high",
        EXAMPLE._replace(backorder_cost=1000),
    ),
    "similar-beta": (
        "The tables for β show similar trends. We read that of the trends in M and t₁, and test it at β = 2.5.",
        "M",
        "T1 T Q1 Q",
        "TC high",
        EXAMPLE._replace(weibull_shape=2.5),
    ),
}


@cache
def first_order(formula: sp.Expr) -> sp.Expr:
    """The formula without its terms in α² and above."""
    cut = written_out(formula).replace(sp.hyper, lambda top, bottom, z: 1 + sp.prod(top) / sp.prod(bottom) * z)
    return sp.Add(*(term for term in sp.Add.make_args(sp.expand_mul(cut)) if term.as_coeff_exponent(alpha)[1] < 2))


def derived(formula: sp.Expr, case: int = 1) -> sp.Expr:
    """A formula of the model in one of the paper's cases, to first order in α and with times in years."""
    (regime,) = (r for r in TwoStageInterest.statement().regimes if r.name == ("both rates", "no interest")[case - 1])
    cut = {name: first_order(term) for name, term in regime.formulas.items()}
    while formula.free_symbols & cut.keys():
        formula = formula.xreplace(cut)
    return formula.xreplace({time: YEAR * time for time in TIMES})


def equations(paper: Paper) -> Equations:
    level = sp.powsimp(derived(model.stock_level().replace(lambda f: isinstance(f, Special), first_order)), deep=True)
    decay = sp.exp(-alpha * t**beta)
    general = decay * (derived(I0) - D * (t + SHARE * t ** (beta + 1)))
    in_our_copy, repaired = (D * decay * (T1 - t + SHARE * (T1 ** (beta + 1) - x ** (beta + 1))) for x in (t1, t))
    in_stock, in_cycle = r"\partial \mathit{TC} / \partial T_1", r"-T^2\, \partial \mathit{TC} / \partial T"
    compared = [
        ("2", "Eq. (2): the stock level, given the opening stock.", "I(t)", general, level),
        ("3", "Eq. (3): the opening stock.", I0, D * published.OPENING, derived(I0)),
        ("4", "Eq. (4): the stock level, as in our copy.", "I(t)", in_our_copy, level),
        ("4-repaired", "Eq. (4), with t for the t₁ of our copy, as eq. (7) quotes it.", "I(t)", repaired, level),
        ("6", "Eqs (5) and (6): the cost of spoilage.", "C_D", published.SPOILAGE, derived(model.spoilage)),
        ("7", "Eq. (7): the cost of holding.", "C_H", published.HOLDING, derived(model.holding)),
        ("8", "Eq. (8): the interest charged.", "P_T", published.CHARGED, derived(model.interest_charged)),
        ("9", "Eq. (9): the interest earned.", "I_T", published.EARNED, derived(model.interest_earned)),
        ("10", "Eq. (10): the cost of backorders.", "C_B", published.BACKORDERS, derived(model.backorders)),
    ]
    for place, (n, says) in enumerate(
        [(12, "Eqs (11) and (12): the cost in Case I."), (15, "Eq. (15): the cost in Case II.")]
    ):
        cost, slope = derived(TC, place + 1), published.IN_STOCK[place]
        rest, own = published.IN_CYCLE[place], -(T**2) * cost.diff(T)
        compared += [
            (f"{n}", says, TC, COST[place], cost),
            (f"{n + 1}", f"Eq. ({n + 1}): the slope of the cost in T₁.", in_stock, slope, cost.diff(T1)),
            (f"{n + 2}", f"Eq. ({n + 2}): the slope of the cost in T, times −T².", in_cycle, rest, own),
        ]
    days = {T1: 100, T: 150, M: 15, t1: 30, t: 60}
    around = TwoStageInterest().substitutions | {time: value / YEAR for time, value in days.items()}
    return (Equation(*fields, around, origin="ours" if fields[0] == "4" else "paper") for fields in compared)


@cache
def swept(name: str, base: Setting = EXAMPLE) -> pd.DataFrame:
    """The exact optimum along one of the ``SWEEPS``, indexed by the input that it names."""
    steps = [dict(zip(SWEEPS[name], step, strict=True)) for step in zip(*SWEEPS[name].values(), strict=True)]
    return optima(as_frame(base._replace(**step) for step in steps)).set_axis(next(iter(SWEEPS[name].values())))


def _trends() -> Claims:
    for name, (says, sweep, rise, fall, *base) in TRENDS.items():
        rows, ways = swept(sweep, *base), dict.fromkeys(rise.split(), True) | dict.fromkeys(fall.split(), False)
        each = [trend(name, says, (QUANTITIES[q], rows[q]), (sweep, rows.index), rises=ways[q]) for q in ways]
        yield next((claim for claim in each if not claim.holds), each[0])


def _remarks() -> Claims:
    first, second = np.abs(np.diff(swept("β")[["TC", "T1", "T", "Q"]].to_numpy(float), axis=0))
    early, *_, late = swept("t₁")[["T1", "T"]].to_numpy(float)
    change = max(abs(late / early - 1))
    dearest = swept("Cb").iloc[-1]
    gap = dearest["T"] - dearest.T1
    return [
        Claim(
            "sensitive-beta",
            "Results get less sensitive as β grows.",
            all(second < first),
            f"each step of 0.5 in β moves cost by {first[0]:.1f} and then {second[0]:.1f}",
        ),
        Claim(
            "steady-t1",
            "T₁ and T hardly move with t₁. We read this as by less than 5%.",
            change < 0.05,
            f"they move by at most {change:.1%} as t₁ doubles",
        ),
        Claim(
            "no-shortage",
            "With dear backorders, T₁ and T are the same number of days.",
            gap < 0.5,
            f"at Cb = {dearest.name} they are {gap:.2f} days apart",
        ),
    ]


def _smaller_lots(name: str, says: str, rows: pd.DataFrame, origin: Origin) -> Claim:
    lots = rows.pivot(index=["unit_cost", "weibull_scale", "weibull_shape"], columns="credit_days", values="Q")
    (shorter, before), (longer, after) = lots.dropna().items()
    return Claim(
        name,
        says,
        all(after < before),
        f"from M = {shorter:g} to {longer:g}, it shrinks for {(after < before).sum()} of {len(after)} items",
        origin,
    )


def _optimal(name: str, says: str, rows: pd.DataFrame, origin: Origin) -> Claim:
    outside, exactly = (np.sum(~in_case(rows, days)) for days in (whole(rows.T1), rows.T1))
    return Claim(
        name,
        f"{says}, apart from rounding.",
        outside == 0,
        f"the optimum lies outside the case in {exactly} of {len(rows)} settings, and in {outside} once it is rounded "
        f"to whole days; a printed policy costs at most {(rows.paid / rows.TC - 1).max():.2%} more than the optimum",
        origin,
    )


def claims(paper: Paper) -> Claims:
    solved, dashes = survey(paper).query("stock.notna()"), survey(paper).query("stock.isna() and case == 1")
    first, second = solved.query("case == 1"), solved.query("case == 2")
    yield _optimal("optimal-I", "Case I's policies are optimal. We ask that no case beat them", first, "paper")
    yield _optimal("optimal-II", "No other case beats the policies printed for Case II", second, "ours")
    yield Claim(
        "optimal-within-II",
        "Table 5 gives the best policies within Case II. We ask that each cost within 1% of the best.",
        not any(loss.is_material for loss in map(Loss, second.least, second.paid)),
        f"its {len(second)} policies cost at most {(second.paid / second.least - 1).max():.2%} more than the best",
    )
    inside, beyond = stationary(dashes).feasible.sum(), (dashes.credit_days < dashes.T1).sum()
    yield Claim(
        "no-solution",
        "Where Case I has dashes, its equations give no solution within that case.",
        inside == 0,
        f"they give one in {inside} of the {len(dashes)} settings",
    )
    yield Claim(
        "infeasible",
        "Where Case I has dashes, there is no solution that pays the supplier before stock runs out.",
        beyond == 0,
        f"the optimum is one in {beyond} of {len(dashes)} settings",
        "ours",
    )
    cheap = survey(paper).query("case == 1 and unit_cost == 20")
    yield Claim(
        "feasible-Cb",
        "Case I has a solution even for large Cb.",
        in_case(cheap, cheap.T1).all(),
        f"the optimum lies in Case I in {np.sum(in_case(cheap, cheap.T1))} of the {len(cheap)} settings at c = 20",
    )

    error = (values(solved, COST, solved.stock, solved.cycle) - solved.paid).abs().max()
    yield Claim(
        "series-tables",
        "Terms in α² can be dropped for the tables.",
        error < 0.5,
        f"that moves a printed policy's cost by at most {error:.2f}, where the tables show whole dollars",
    )
    slow, series = TwoStageInterest(**SLOW_ITEM), stationary(as_frame([EXAMPLE]).assign(**SLOW_ITEM)).iloc[0]
    exact = slow.solve().stock_days
    yield Claim(
        "series",
        "Terms in α² can be dropped because α is small.",
        abs(series.T1 - exact) < 0.5,
        f"at D = {slow.demand:g}, dropping them gives T₁ = {series.T1:.0f} days in place of {exact:.0f}",
        "ours",
    )
    best = swept("c").iloc[0]
    sold = TwoStageInterest.demand.default * best["T"] / YEAR
    yield Claim(
        "lot",
        "The lot is the demand of one cycle, as the notation and the tables have it.",
        abs(best.Q - sold) < 1e-9,
        f"by eq. (3) it also holds what spoils: {best.Q:.2f} units for the example, not {sold:.2f}",
    )
    yield from (*_trends(), *_remarks())
    says = "longer credit makes smaller lots better."
    yield _smaller_lots("lot-credit-II", f"Within Case II, {says}", second.assign(Q=stationary(second).Q), "paper")
    yield _smaller_lots("lot-credit", f"For the items of Table 5, {says}", second, "ours")

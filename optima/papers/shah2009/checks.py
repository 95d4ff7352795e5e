"""The paper's printed equations and its claims, each against the model."""

import numpy as np
import sympy as sp

from optima.checking.kit import Claim, Claims, Compared, Equation, Equations, Paper, trend
from optima.models import trade_credit as terms
from optima.models.calculus import integral, solve_linear
from optima.models.trade_credit import R0, A, C, I, Ic, Ie, M, N, P, Q, R, Rm, T, TradeCredit, r, t, theta
from optima.papers.shah2009 import HEADINGS, published
from optima.papers.shah2009.cells import EXAMPLE, VARIED, settings
from optima.papers.shah2009.published import (
    CASE_1_TEST,
    CASE_3_TEST,
    CYCLES,
    DAYS,
    SERIES,
    algorithm,
    formula,
    optimum,
    peak,
    theorem,
    values,
)

FAST_SPOILAGE = 0.95
# Each name spells an output and an input. A trend is tested in the corrected model, over the values of its table.
TRENDS = {
    "credit-r": "Customers get less credit when demand saturates faster.",
    "profit-r": "Profit rises when demand saturates faster.",
    "credit-M": "Customers get less credit as the supplier gives more.",
    "profit-M": "Profit rises with the supplier's credit.",
    "credit-A-table": "The best credit period shortens as the ordering cost rises over Table 3's range.",
    "credit-A": "Customers get less credit when orders cost more. This takes a far wider range than Table 3's to show.",
    "profit-A": "Profit falls when orders cost more.",
    "credit-Ic": "Customers get less credit when more interest is charged.",
    "profit-Ic": "Profit falls when more interest is charged.",
    "profit-theta": "Profit falls with deterioration.",
    "profit-theta-series": "By the paper's own formulas, profit falls with deterioration.",
}
RISING = ("profit-r", "profit-M")
OURS = ("credit-M", "credit-A-table", "profit-theta-series", "series1b")  # Checks that the paper does not make.
WIDER = {"credit-A": (100, 1000, 10_000)}


def first_order(expression: sp.Expr) -> sp.Expr:
    """The expansion that the paper makes: to first order in the four rates."""
    size = sp.Dummy()
    scaled = expression.xreplace({rate: size * rate for rate in published.RATES})
    return sp.expand((scaled + scaled.diff(size)).xreplace({size: sp.S.Zero}))


def _terms() -> Compared:
    demand, level = Rm - (Rm - R0) * (1 - r) ** N, sp.Dummy()
    yield (
        "demand",
        "Assumption 3: the formula for demand against the recurrence that it solves.",
        "R(N+1)",
        demand.subs(N, N + 1),
        demand + r * (Rm - demand),
    )
    stock = solve_linear(-theta * level - R, level, t, T, sp.S.Zero)
    yield "2", "Eq. (2): the stock level.", "I(t)", R / theta * (sp.exp(theta * (T - t)) - 1), stock

    grown, span, scale = sp.exp(theta * T), T + N - M, C * R / (theta**2 * T)
    first_days = Ic * scale * (grown - sp.exp(theta * (M - N)) - theta * span)
    banked = P * Ie / T * (sp.expand(integral(R * t, t, N, T + N)) + (M - T - N) * R * T)
    waiting = Ic * scale * ((N - M) * theta * (grown - 1) + sp.expand(integral(stock, t, N, T + N) * theta**2 / R))
    late = Ic * scale * ((N - M) * theta * (grown - 1) + grown - theta * T - 1)
    for name, says, term, case, printed in [
        ("3", "the lot size", Q, 0, R / theta * (grown - 1)),
        ("4", "revenue", terms.revenue, 0, P * formula(Q) / T),
        ("5", "purchases", terms.purchases, 0, C * formula(Q) / T),
        ("6", "ordering cost", terms.ordering, 0, A / T),
        ("7", "holding cost", terms.holding, 0, I * scale * (grown - theta * T - 1)),
        ("8", "interest charged in case 1", terms.charged, 0, first_days),
        ("9", "interest earned in case 1", terms.earned, 0, P * Ie * R * (M - N) ** 2 / (2 * T)),
        ("11-first", "interest earned in case 2, first line", terms.earned, 1, banked),
        ("11", "interest earned in case 2, last line", terms.earned, 1, P * Ie * R * (M - N - T / 2)),
        ("14-first", "interest charged in case 3, first line", terms.charged, 2, waiting),
        ("14", "interest charged in case 3, last line", terms.charged, 2, late),
    ]:
        yield name, f"Eq. ({name.removesuffix('-first')}): {says}.", term, printed, formula(term, case)
    own = C * Ic / T * integral(stock, t, sp.S.Zero, span)
    yield "8b", "Eq. (8) against the integral that it states.", terms.charged, first_days, own


def _series() -> Compared:
    for case, exact in enumerate(published.selling_spoiled(published.FIRST_DAYS), 1):
        yield (
            f"series{case}",
            f"The series Π{case} against the paper's own exact profit, to first order.",
            rf"\Pi_{case}",
            SERIES[case - 1],
            first_order(exact),
        )
    yield (
        "series1b",
        "The series Π1 against the same series with interest charged on goods not yet paid for.",
        r"\Pi_1",
        SERIES[0],
        first_order(published.selling_spoiled(published.EXACT)[0]),
    )

    slope, interest = (P - C) * R * theta / 2 - C * I * R / 2 + A / T**2, (C * Ic - P * Ie) * R * (M - N) ** 2
    garbled = " Our copy is garbled here, and we repair it."
    for name, case, order, printed, remark in [
        ("17", 1, 1, slope - C * Ic * R / 2 + interest / (2 * T**2), ""),
        ("18", 1, 2, -2 * A / T**3 - interest / T**3, ""),
        ("19", 2, 1, slope - P * Ie * R / 2, garbled),
        ("20", 2, 2, -2 * A / T**3, garbled),
        ("21", 3, 1, slope - C * Ic * R / 2, ""),
        ("22", 3, 2, -2 * A / T**3, ""),
    ]:
        yield (
            name,
            f"Eq. ({name}): the {('slope', 'curvature')[order - 1]} of the series Π{case}.{remark}",
            rf"\Pi_{case}" + "'" * order,
            printed,
            SERIES[case - 1].diff(T, order),
        )


def _scaled_slope(series: sp.Expr) -> sp.Expr:
    """2T² times the slope in T, which for each series has the form rise - fall T²."""
    return sp.expand(2 * T**2 * series.diff(T))


def best_cycle(series: sp.Expr) -> sp.Expr:
    slope = _scaled_slope(series)
    return sp.sqrt(slope.coeff(T, 0) / -slope.coeff(T, 2), evaluate=False)


def _cycles() -> Compared:
    for case, (name, printed, series) in enumerate(zip(("23", "25", "27"), CYCLES, SERIES, strict=True), 1):
        yield name, f"Eq. ({name}): the best T of the series Π{case}.", f"T_{case}", printed, best_cycle(series)
    first, _, third = (_scaled_slope(series).subs(T, M - N) for series in SERIES)
    yield (
        "24",
        "Eqs (24) and (26): the test of whether the best T exceeds M − N. Our copy of (26) lacks its inequality.",
        r"\textrm{test}",
        CASE_1_TEST,
        first,
    )
    yield "28", "Eq. (28): the test of the best T against M − N, in case 3.", r"\textrm{test}", CASE_3_TEST, third


def equations(paper: Paper) -> Equations:
    model = TradeCredit()
    cycle, credit, _ = optimum(model)
    around = model.substitutions | {T: cycle, N: credit, t: cycle / 2}
    around |= {symbol: daily.xreplace(around) for symbol, daily in published.DAILY.items()}
    in_its_case = {"11-first": {N: 10}, "14-first": {N: 60}}
    return (
        Equation(*fields, around | in_its_case.get(fields[0], {}), origin="ours" if fields[0] in OURS else "paper")
        for fields in (*_terms(), *_series(), *_cycles())
    )


def _theorem_claims(model: TradeCredit) -> Claims:
    credit = round(model.supplier_credit_days) // 4
    edge = model.supplier_credit_days - credit
    first, second = values(model, SERIES[:2], credit, edge)
    yield Claim(
        "continuous",
        "Cases 1 and 2 agree where T + N = M.",
        np.isclose(first, second),
        f"at N = {credit} and T = {edge:g}, Π1 is {first:.2f} and Π2 is {second:.2f}",
        "ours",
    )

    concave = TradeCredit.variant("Series", {terms.Pi: SERIES[0]})().check_convexity(regime="due during takings")
    yield Claim("concave", "The series Π1 is concave in T if C·Ic > P·Ie.", concave.holds, concave.evidence)

    cycles = np.arange(1, 10_000) / 100
    stated, profits = theorem(model, credit), published.earns(model, cycles, credit, SERIES)
    yield Claim(
        "theorem",
        "Theorem 1 gives the best T for a given N.",
        stated.profit >= profits.max(),
        f"at N = {credit} it gives T = {stated.cycle:.2f}, and the series peaks at {cycles[profits.argmax()]}",
    )

    late = DAYS[model.supplier_credit_days < DAYS]
    in_first, in_third, first, third = values(model, (CASE_1_TEST, CASE_3_TEST, CYCLES[0], CYCLES[2]), late)
    clash = (in_first >= 0) & (in_third >= 0) & ~np.isclose(first, third)
    yield Claim(
        "overlap",
        "Theorem 1 gives one cycle time for each N.",
        not clash.any(),
        f"parts (i) and (iii) give different times on {clash.sum()} days of the example: "
        f"at N = {late[0]} they give {first[0]:.2f} and {third[0]:.2f}",
    )
    yield Claim(
        "cases",
        "Part (iii) of Theorem 1 covers every N above M.",
        in_third.min() >= 0,
        f"its test fails from N = {min(late[in_third < 0], default='none')}, far beyond the optimum",
        "ours",
    )

    spoiling = model.replace(deterioration=FAST_SPOILAGE)
    (square,) = values(spoiling, (CYCLES[0] ** 2,), model.supplier_credit_days)
    yield Claim(
        "exists",
        "Eq. (23) gives a cycle time for any θ from 0 to 1.",
        square > 0,
        f"at a yearly θ of {FAST_SPOILAGE} and N = M it takes the square root of {square:.0f}",
    )


def _search_claims(paper: Paper) -> Claims:
    example, longer = settings(paper)[EXAMPLE], settings(paper)["M = 60"]
    stop, best = algorithm(longer.model), peak(longer.model)
    shown, top = theorem(example.model, example.credit), peak(example.model)
    return [
        Claim(
            "algorithm",
            "The algorithm finds the best N of the paper's series.",
            stop.credit == best.credit,
            f"at M = 60 it ends at N = {stop.credit} with {stop.profit:.2f}, "
            f"and N = {best.credit} gives {best.profit:.2f}",
        ),
        Claim(
            "optimal",
            "The example's printed policy is optimal.",
            shown.credit == top.credit,
            f"the paper's series gives {shown.profit:.2f} at N = {shown.credit}, "
            f"and {top.profit:.2f} at N = {top.credit}",
        ),
    ]


def claims(paper: Paper) -> Claims:
    model = TradeCredit()
    yield from _theorem_claims(model)
    yield from _search_claims(paper)
    for name, says in TRENDS.items():
        output, key, *_ = name.split("-")
        at = WIDER.get(name) or sorted({cell.key(key) for cell in paper.cells if key in cell.keys})
        method = algorithm if name.endswith("-series") else optimum
        found = [getattr(method(TradeCredit(**{VARIED[key]: x})), output) for x in at]
        yield trend(
            name,
            says,
            (output, found),
            (HEADINGS.get(key, key), at),
            rises=name in RISING,
            origin="ours" if name in OURS else "paper",
        )
    days = DAYS[: optimum(model).credit + 1]
    (demand,) = values(model, (R,), days)
    yield trend("demand", "Credit to customers wins demand that was unmet.", ("R", demand), ("N", days), rises=True)

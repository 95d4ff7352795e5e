"""The paper's printed equations and its claims, each against the model."""

import numpy as np
import sympy as sp

from optima.checking.kit import Claim, Claims, Equation, Equations, Paper, trend
from optima.models.outsourcing import Q1, Cs, D, Outsourcing, P, Q, a, b, c, f, m, r
from optima.papers.jain2011.cells import inferred
from optima.papers.jain2011.published import PRICE, PRINTED, roots, solved

CHEAP_CAPACITY: dict[str, float] = {"capacity_cost": 50}  # Our own case, not the paper's.
SWEEPS = {
    "c": ("make_cost", "the in-house cost", range(2, 11)),
    "m": ("buy_cost", "the supplier's price", range(4, 13)),
    "b": ("price_sensitivity", "price sensitivity", [step / 100 for step in range(1, 10)]),
    "s": ("backorder_cost", "the backorder cost", range(10, 101, 10)),
    "z": ("capacity_cost", "the cost of capacity", range(500, 3001, 250)),
}
OUTPUTS = {
    "price": ("the price", "price"),
    "share": ("the in-house share", "in_house_share"),
    "profit": ("profit", "profit"),
    "made": ("the quantity made", "in_house_share * demand"),
    "bought": ("the quantity bought", "(1 - in_house_share) * demand"),
    "demand": ("demand", "demand"),
    "backorders": ("the backlog", "max_backorder"),
}
RISING = ("price-c", "made-m")
FALLING = ("share-c", "profit-c", "bought-m", "demand-b", "backorders-s", "share-z", "profit-z")


def equations(paper: Paper) -> Equations:
    model, regime = Outsourcing(**inferred(paper)), Outsourcing.statement().regime()
    best, profit = model.solve(), regime.expand(P, keep=[D])
    around = model.substitutions | {output.symbol: getattr(best, output.name) for output in model.outputs}
    forms = Outsourcing.closed_forms()
    # The condition in price is linear in r once demand is held as a symbol.
    (price,) = sp.solve(regime.expand(P).diff(r).subs(a, D * sp.exp(b * r)), r)
    compared = [
        ("2", "Eq. (2): profit. We read the last “=” of its second line as a minus sign.", P, PRINTED[P], profit),
        ("3", "Eq. (3): the stationary in-house share.", f, PRINTED[f], forms[f]),
        ("4", "Eq. (4): the lot size.", Q, PRINTED[Q], forms[Q]),
        ("5", "Eq. (5): the most stock.", Q1, PRINTED[Q1], forms[Q1].subs(Q, forms[Q])),
        ("6", "Eq. (6), first line: the stationary price.", r, m + 1 / b + f * (c - m) + Cs / Q, price),
        ("6b", "Eq. (6), second line: the price, with eqs (3) and (4) put in.", r, PRICE, price.subs(forms)),
    ]
    return (Equation(*fields, around) for fields in compared)


def claims(paper: Paper) -> Claims:
    inputs = inferred(paper)
    optima = {x: Outsourcing.solve_many(inputs | {name: values}) for x, (name, _, values) in SWEEPS.items()}
    for name in RISING + FALLING:
        output, symbol = name.split("-")
        (label, formula), (_, varied, values), rises = OUTPUTS[output], SWEEPS[symbol], name in RISING
        yield trend(
            name,
            f"{label.capitalize()} {'rises' if rises else 'falls'} with {varied}.",
            (label, np.asarray(optima[symbol].eval(formula))),
            (symbol, values),
            rises=rises,
        )

    share, prices = solved(**inputs | CHEAP_CAPACITY)["f"], roots(**inputs)
    yield Claim(
        "feasible",
        "Eq. (3) gives the optimal share, with no condition on the inputs.",
        share <= 1,
        f"at z = {CHEAP_CAPACITY['capacity_cost']} it gives a share of {share:.3g}",
        origin="ours",
    )
    yield Claim(
        "unique",
        "Any root of eq. (6) is the optimal price.",
        len(prices) == 1,
        f"for the example its roots are {', '.join(f'{price:.2f}' for price in prices)}",
        origin="ours",
    )

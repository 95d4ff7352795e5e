"""The six models of the book's gallery, with named inputs, one more output, and an approximation of each."""

from typing import NamedTuple

import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Statement, normal_loss

D, A, h, M, mu, sigma, p, W = sp.symbols("D A h M mu sigma p W", positive=True)
Q, Q2, Q3, T, S, r, m1, m2, m3, cost, other, part = sp.symbols("Q Q2 Q3 T S r m1 m2 m3 cost other part", real=True)
NAMES = {D: "demand", A: "ordering", h: "holding", M: "delay", mu: "mean", sigma: "spread", p: "penalty", W: "space"}
NAMES |= {Q: "lot", Q2: "second_lot", Q3: "third_lot", T: "cycle", S: "stock", r: "reorder_point", cost: "cost"}
NAMES |= {m1: "first_count", m2: "second_count", m3: "third_count", other: "indicator"}


class Example(NamedTuple):
    """``approximate`` changes the best policy. The first two inputs are varied, and the last may be got wrong."""

    model: type[Optimisation]
    approximate: type[Optimisation]


def example(name, inputs, decisions, regimes, approximation, constraints=()):
    statement = Statement(minimise=cost, decisions=decisions, regimes=regimes, constraints=constraints)
    members = {NAMES[symbol]: Number(value, symbol, "", "", above=0) for symbol, value in inputs.items()}
    outputs = tuple(Output(NAMES[s], s, "", "") for s in (*(item.symbol for item in decisions), other, cost))
    model = type(name, (Optimisation,), members | {"outputs": outputs, "state": classmethod(lambda _: statement)})
    return Example(model, model.variant("Approximate", {part: approximation}))


_price = sp.Piecewise((10, Q < 500), (9.7, Q < 2000), (9.6, True))
_credit = {other: D * T, part: h * D * T / 2}
_short = sigma * normal_loss((S - mu) / sigma)
_missed = sigma * normal_loss((r - mu) / sigma)
GALLERY = {
    one.model.__name__: one
    for one in [
        example(
            "Discounts",
            {D: 2400, A: 120, h: 0.2},
            [Decision(Q)],
            [Regime({other: D / Q, part: h * _price * Q / 2, cost: D * _price + A * D / Q + part})],
            h * 5 * Q * (1 - sp.exp(-Q / 400)),
        ),
        example(
            "Credit",
            {D: 1000, A: 80, M: 0.1, h: 3},
            [Decision(T)],
            [
                Regime(_credit | {cost: A / T + part - 1.6 * D * (M - T / 2)}, when=T <= M, name="early"),
                Regime(
                    _credit | {cost: A / T + part + D * (2.8 * (T - M) ** 2 - 1.6 * M**2) / (2 * T)},
                    when=T >= M,
                    name="late",
                ),
            ],
            h * D * T * (1 + T) / 2,
        ),
        example(
            "Newsvendor",
            {mu: 120, sigma: 25, h: 2, p: 7},
            [Decision(S)],
            [Regime({other: _short, part: h * (S - mu + other), cost: part + p * other})],
            h * (S - mu),
        ),
        example(
            "ReorderPoint",
            {D: 1500, A: 60, mu: 100, sigma: 20, p: 12, h: 4},
            [Decision(r, lower=mu), Decision(Q)],
            [Regime({other: D / Q, part: h * (Q / 2 + r - mu), cost: (A + p * _missed) * other + part})],
            h * (Q / 2 + r - mu + 5 * _missed),
        ),
        example(
            "Storage",
            {A: 40_000, W: 400, h: 5},
            [Decision(Q), Decision(Q2), Decision(Q3)],
            [
                Regime(
                    {
                        other: A / Q + 90_000 / Q2,
                        part: Q + h * Q2 / 2 + Q3 / 2,
                        cost: other + 25_000 / Q3 + part,
                    }
                )
            ],
            Q + h * Q2 / 2 + Q3**2 / 100,
            [Q + 2 * Q2 + 1.5 * Q3 <= W],
        ),
        example(
            "Joint",
            {A: 200, D: 900, h: 60},
            [*(Decision(m, lower=1, whole=True) for m in (m1, m2, m3)), Decision(T)],
            [
                Regime(
                    {
                        other: D * T * m1,
                        part: T * (D * m1 + h * m2 + 110 * m3) / 2,
                        cost: (A + 30 / m1 + 400 / m2 + 150 / m3) / T + part,
                    }
                )
            ],
            T * (D * m1 * (1 + T / 5) + h * m2 + 110 * m3) / 2,
        ),
    ]
}

"""The names of an objective's terms, where the statement gives them none."""

import pytest
import sympy as sp

from optima import Regime
from optima.solving.pricing import terms_of

NAMES = dict(
    zip(
        sp.symbols("a b A h c k p T Z"),
        ["scale", "slope", "order", "holding", "unit", "decay", "price", "cycle", "total"],
        strict=True,
    )
)
a, b, A, h, c, k, p, T, Z = NAMES
t, demand = sp.Symbol("t"), a - b * p
lot = demand * (sp.exp(k * T) - 1) / k
sold = sp.Integral(demand * sp.exp(-k * t**2), (t, 0, T))


@pytest.mark.parametrize(
    ("objective", "names"),
    [
        (
            p * demand - (A + c * lot + h * (lot - demand * T) / k) / T,
            {"price*(-price*slope + scale)", "order", "unit", "holding"},
        ),
        ((A + (h + c * k) * a * (sp.exp(k * T) - 1 - k * T) / k**2) / T, {"order", "holding", "unit"}),
        ((p * sold - c * lot - A) / T, {"price*...", "unit", "order"}),
    ],
)
def test_terms_add_up_and_are_called_after_their_own_costs(objective, names):
    terms = terms_of(Regime({Z: objective}), Z, NAMES)
    assert terms.keys() == names
    assert sp.expand(sum(terms.values()) - objective) == 0

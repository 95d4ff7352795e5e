import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from optima import InputError
from optima.models import ImperfectQuality

WIDE = {
    "demand": (40000, 60000, 70000),
    "ordering_cost": (60, 120, 130, 200),
    "holding_cost": (3, 7, 9),
    "backorder_cost": (5, 12, 30),
    "defect_share": (0, 0.1, 0.3),
}


def profit_from_primitives(model, lot, backlog, **changes):
    """One cycle's cash flows, with the areas under the stock taken as triangles, divided by its length."""
    z = model.inputs | changes
    good, demand = lot * (1 - z["defect_share"]), z["demand"]
    stocked = (good - backlog) ** 2 / (2 * demand) + (lot - good) * lot / z["screening_rate"]
    earned = z["price"] * good + z["salvage_price"] * (lot - good)
    spent = z["ordering_cost"] + (z["unit_cost"] + z["screening_cost"]) * lot
    waiting = z["holding_cost"] * stocked + z["backorder_cost"] * backlog**2 / (2 * demand)
    return (earned - spent - waiting) / (good / demand)


def by_fuzzy_arithmetic(model, lot, backlog):
    """Eq. (2.5.1)."""
    h, good = model.holding_cost, 1 - model.defect_share
    screened = h * (lot / model.screening_rate)
    margin = model.salvage_price - model.unit_cost - model.screening_cost - screened - model.ordering_cost / lot
    sales = model.demand * (model.price - model.salvage_price + screened) + model.demand * margin / good
    waiting = (h + model.backorder_cost) * (backlog**2 / (2 * lot)) / good
    return (sales - h * good * (lot / 2) + h * backlog - waiting).graded_mean()


def by_corners(model, lot, backlog):
    """The extension principle, by Simpson's rule, for a profit that is monotone in each input."""
    levels, fuzzy = np.linspace(0, 1, 41), model.fuzzy_inputs
    corners = np.array([list(product(*(value.cut(level) for value in fuzzy.values()))) for level in levels]).T
    profits = profit_from_primitives(model, lot, backlog, **dict(zip(fuzzy, corners, strict=True)))
    return np.array([1, *[4, 2] * 19, 4, 1]) @ (levels * (profits.min(axis=0) + profits.max(axis=0))) / 120


def most(profit, model):
    found = minimize(lambda z: -profit(model, *map(float, z)), [1500, 500], method="Nelder-Mead", tol=1e-3)
    return *found.x, -found.fun


def assert_agrees(best, direct):
    assert (best.order_quantity, best.max_backorder) == pytest.approx(direct[:2], rel=1e-5)
    assert best.profit == pytest.approx(direct[2], rel=1e-9)


@settings(max_examples=15)
@given(st.lists(st.floats(0.7, 1.4), min_size=10, max_size=10))
def test_optimum_agrees_with_direct_search(factors):
    example = ImperfectQuality().inputs
    model = ImperfectQuality(**{name: example[name] * k for name, k in zip(example, factors, strict=True)})
    assert_agrees(model.solve(), most(profit_from_primitives, model))


@pytest.mark.parametrize("share", [0, 1e-12])
def test_without_defects_it_is_the_classical_eoq_with_backorders(share):
    best = ImperfectQuality(defect_share=share).solve()
    assert best.order_quantity == pytest.approx(math.sqrt(2 * 120 * 60000 / 7 * 19 / 12), rel=1e-10)
    assert best.max_backorder == pytest.approx(best.order_quantity * 7 / 19, rel=1e-10)
    assert best.profit == pytest.approx(60000 * (75 - 27.7) - math.sqrt(2 * 120 * 60000 * 7 * 12 / 19), rel=1e-10)


def test_a_loss_making_optimum_is_still_an_optimum():
    best = ImperfectQuality(price=10).solve()
    assert best.profit < 0
    assert best.order_quantity == pytest.approx(ImperfectQuality().solve().order_quantity)


@pytest.mark.parametrize("salvage_price", [25, 27.8, 40], ids=["negative margin", "either sign", "positive margin"])
def test_function_principle_is_fuzzy_arithmetic_on_the_printed_terms(salvage_price):
    model = ImperfectQuality(**WIDE, salvage_price=salvage_price)
    assert_agrees(model.solve("function-principle"), most(by_fuzzy_arithmetic, model))


def test_extension_agrees_with_the_corners():
    model = ImperfectQuality(**WIDE)
    assert_agrees(model.solve("extension"), most(by_corners, model))


@pytest.mark.parametrize(("method", "profit"), [("function-principle", by_fuzzy_arithmetic), ("extension", by_corners)])
def test_the_backlog_never_exceeds_the_good_items_of_the_worst_lot(method, profit):
    model = ImperfectQuality(**WIDE | {"backorder_cost": (0.01, 0.02, 0.03)})
    best = model.solve(method)
    assert best.max_backorder == pytest.approx(0.7 * best.order_quantity)
    direct = most(lambda model, lot, _: profit(model, lot, 0.7 * lot), model)
    assert best.order_quantity == pytest.approx(direct[0], rel=1e-5)
    assert (
        model.objective_at(method, order_quantity=best.order_quantity, max_backorder=best.max_backorder) == best.profit
    )
    with pytest.raises(InputError, match=r"max_backorder must be .* at most 700,"):
        model.objective_at(method, order_quantity=1000, max_backorder=800)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"screening_rate": 50000}, "screening_rate must be above demand, got 50000 for a demand of 60000"),
        ({"demand": (50000, 60000, 180000)}, "screening_rate must be above demand"),
        ({"defect_share": 0.7}, "defect_share must be at most 1 - demand / screening_rate"),
        ({"holding_cost": -7}, "holding_cost must be"),
        ({"price": math.nan}, "price must be"),
        ({"defect_share": (0.035, 0.03, 0.025)}, "defect_share: fuzzy vertices must be in rising order"),
    ],
)
def test_bad_input_is_named(inputs, message):
    with pytest.raises(InputError, match=f"^{message}"):
        ImperfectQuality(**inputs)


def test_screening_that_just_keeps_up_is_allowed():
    assert ImperfectQuality(demand=90, screening_rate=100, defect_share=0.1).solve().order_quantity > 0

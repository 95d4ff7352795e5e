"""The six lot-size models against brute force, far from their examples."""

import os

import numpy as np
import pytest

from optima import InputError, OptimaError
from optima.models import ImperfectQuality, Outsourcing, TwoStageInterest, find_model
from tests.lot_sizes import NAMES, extreme_scenarios

ROWS = int(os.environ.get("OPTIMA_EXTREME_ROWS", 60))
SEED = int(os.environ.get("OPTIMA_EXTREME_SEED", 0))
DAYS = np.unique(np.r_[0:40, np.geomspace(40, 1e6, 60).round()])


def best_on_grid(model, near):
    """The gain of the best of a wide grid of policies, or of those that only rounding may have put ahead of it."""
    first, *others = model.decision_symbols()
    sign, grid = model.statement().sign, {first: np.geomspace(1e-7, 1e8, 1500)}
    if "customer_credit_days" in others:
        days = np.r_[DAYS, np.maximum(np.nan_to_num(near["customer_credit_days"]) + np.arange(-2, 3), 0)]
        grid = dict(zip((first, *others), np.meshgrid(grid[first][::4], days), strict=True))
    gains = np.nan_to_num(sign * model.profile(**grid).ravel(), nan=-np.inf)
    found = []
    for at in np.argsort(-gains)[:3]:
        policy = {name: values.ravel()[at] for name, values in grid.items()}
        try:
            found.append((sign * model.objective_at(**policy), policy))
        except InputError:
            continue
    return max(found, key=lambda pair: pair[0], default=(-np.inf, None))


@pytest.mark.parametrize("name", NAMES)
def test_no_policy_on_a_wide_grid_beats_the_answer(name):
    cls, frame, checked = find_model(name), extreme_scenarios(name, ROWS, SEED), 0
    sign, objective = cls.statement().sign, cls.objective_name()
    for inputs, found in zip(frame.to_dict("records"), cls.solve_many(frame).to_dict("records"), strict=True):
        try:
            single = cls(**inputs).solve()
        except OptimaError as error:
            assert found["status"] == str(error), inputs
            assert not str(error).startswith("could not solve"), inputs
            assert "keeps improving as" not in str(error) or name == "trade-credit", inputs
            if "no price makes a profit" in str(error):
                assert best_on_grid(cls(**inputs), found)[0] <= 0, inputs
            continue
        assert found[objective] == pytest.approx(getattr(single, objective), rel=1e-9), inputs
        gain, policy = best_on_grid(cls(**inputs), found)
        assert gain <= sign * found[objective] + 1e-9 * abs(found[objective]), (inputs, policy)
        checked += 1
    assert checked >= ROWS // 8


def test_stock_that_is_free_until_the_rate_changes_is_kept_beyond_that_day():
    best = TwoStageInterest(carrying_rate=0, interest_low=0, interest_earned=0, weibull_scale=0).solve()
    assert (round(best.cost, 2), round(best.stock_days, 3)) == (865.44, 122.907)


def test_a_second_minimum_just_before_sudden_spoilage_is_found():
    values = [130, 230, 510, 0.015, 82, 0.21, 0.11, 0.19, 30, 210, 0.022, 8.3]
    best = TwoStageInterest(**dict(zip(TwoStageInterest.declared, values, strict=True))).solve()
    assert (round(best.cost, 2), round(best.stock_days)) == (-126.78, 357)


def test_an_underflow_is_no_profit():
    values = [1.17, 1.67, 0.0447, 7.3, 2560, 0.532, 23.5, 0.132]
    with pytest.raises(OptimaError, match="no price makes a profit"):
        Outsourcing(**dict(zip(Outsourcing.declared, values, strict=True))).solve()


def test_a_wide_fuzzy_input_gets_the_exact_answer_and_no_warning():
    vague = {"demand": (20000, 60000, 100000), "holding_cost": (2, 7, 12), "backorder_cost": 0.5, "unit_cost": 10}
    best = ImperfectQuality(**vague).solve()
    assert (round(best.order_quantity, 1), best.warnings, best.proved) == (5019.6, (), False)

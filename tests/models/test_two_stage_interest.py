import json
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from flint import arb
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize
from scipy.special import gamma, gammainc

from optima import InputError, NoOptimumError
from optima.models import TwoStageInterest
from optima.models.two_stage_interest.model import DEPLETION, level, stock_level, t, tau
from optima.models.two_stage_interest.weibull import WeibullG, WeibullH, WeibullK
from tests.lot_sizes import wild_scenarios

EXAMPLE = TwoStageInterest().inputs
TWO_MINIMA = TwoStageInterest(unit_cost=150, backorder_cost=10, credit_days=30)
INTEGRALS = (WeibullG, WeibullH, WeibullK)
# (α, β, x), with α x^β from zero to several hundred, on both sides of each step of the series.
POINTS = [
    (0, 1.5, 0.3),
    (1e-9, 1.5, 0.3),
    (0.02, 0.3, 2.0),
    *((z / 2**2.5, 2.5, 2.0) for z in (0.029, 0.031, 0.99, 1.01, 29, 31, 70, 600)),
]


def from_primitives(model, stock_days, cycle_days):
    """The cost and the lot, by integrating the stock backwards from the moment when it runs out."""
    end, cycle, credit, change = np.array([stock_days, cycle_days, model.credit_days, model.rate_change_day]) / 365
    scale, shape, demand = model.weibull_scale, model.weibull_shape, model.demand
    marks = [end, min(change, end), min(credit, end), 0]
    stock = charged = 0
    for late, early, rate in zip(marks, marks[1:], (model.interest_high, model.interest_low, 0), strict=False):
        if late > early:
            # In u = t^(1/4) the rate of spoiling is finite at zero, even for a shape below 1.
            def slopes(u, state):
                pace = 4 * u**3
                return [-4 * scale * shape * u ** (4 * shape - 1) * state[0] - demand * pace, -state[0] * pace]

            path = solve_ivp(slopes, (late**0.25, early**0.25), [stock, 0], "DOP853", rtol=1e-13, atol=1e-13)
            stock, held = path.y[:, -1]
            charged += (model.carrying_rate + rate) * held
    earned = model.interest_earned * demand * end * (max(end, credit) - end / 2)
    goods = model.unit_cost * (stock - demand * end + charged - earned)
    waiting = model.backorder_cost * demand * (cycle - end) ** 2 / 2
    return (model.ordering_cost + goods + waiting) / cycle, stock + demand * (cycle - end)


def scenarios(count, factors):
    rows = pd.DataFrame(factors(np.random.default_rng(0), (count, len(EXAMPLE))), columns=list(EXAMPLE)) * EXAMPLE
    return rows.assign(rate_change_day=np.maximum(rows.rate_change_day, rows.credit_days))


def nearby(generator, shape):
    return generator.uniform(0.6, 1.4, shape)


def far(generator, shape):
    return 4 ** generator.uniform(-1, 1, shape)


def by_quadrature(scale, shape, x):
    def integral(integrand):
        return quad(integrand, 0, x, epsabs=0, epsrel=1e-12, limit=200)[0]

    def survival(u):
        return gammainc(1 / shape, scale * u**shape) * gamma(1 + 1 / shape) / scale ** (1 / shape) if scale else u

    return [
        integral(lambda u: np.exp(scale * u**shape)),
        integral(lambda u: np.exp(-scale * u**shape)),
        integral(lambda u: np.exp(scale * u**shape) * survival(u)),
    ]


@pytest.mark.parametrize("point", POINTS)
def test_every_form_of_the_weibull_integrals_agrees_with_quadrature(point):
    for function, expected in zip(INTEGRALS, by_quadrature(*point), strict=True):
        ball = function.on_balls(*map(arb, point))
        forms = [function.on_arrays(*np.array(point)), function(*point).evalf(), ball.lower(), ball.upper()]
        assert [float(form) for form in forms] == pytest.approx([expected] * 4, rel=1e-10)


@pytest.mark.parametrize("function", INTEGRALS)
def test_a_row_does_not_depend_on_the_rows_beside_it(function):
    with np.errstate(all="ignore"):
        together = function.on_arrays(*np.array([*POINTS, (1, 2, 100), (1, 2, np.nan)]).T)
    assert together[:-2] == pytest.approx([function.on_arrays(*np.array(point)) for point in POINTS], rel=1e-14)
    assert not np.isfinite(together[-2:]).any()


@pytest.mark.parametrize("function", INTEGRALS)
@pytest.mark.parametrize("span", [(0, 0.5), (0.3, 0.31), (20, 30)])
def test_a_ball_encloses_every_value_in_it(function, span):
    ball = function.on_balls(arb(0.02), arb(2.5), arb(span[0]).union(arb(span[1])))
    assert all(ball.contains(function.on_arrays(0.02, 2.5, x)) for x in np.linspace(*span, 7)[1:-1])


@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
@pytest.mark.parametrize("function", INTEGRALS)
def test_javascript_agrees_with_arrays(function):
    script = f"console.log(JSON.stringify({json.dumps(POINTS)}.map((point) => ({function.javascript})(...point))))"
    found = json.loads(subprocess.run(["node", "-e", script], capture_output=True, check=True).stdout)
    assert found == pytest.approx(function.on_arrays(*np.array(POINTS).T), rel=1e-12)


def test_the_stock_level_solves_the_ode():
    stock = stock_level()
    assert sp.expand(stock.diff(t) - DEPLETION.subs(level, stock)) == 0
    assert stock.subs(t, tau) == 0


def test_objective_agrees_with_an_ode_integration_in_every_regime():
    for inputs in scenarios(25, nearby).to_dict("records"):
        model = TwoStageInterest(**inputs)
        best, between_rates = model.solve(), (model.credit_days + model.rate_change_day) / 2
        for stock in (model.credit_days / 2, between_rates, best.stock_days, 1200):
            cycle = stock + best.cycle_days - best.stock_days
            found = model.evaluate(stock_days=stock, cycle_days=cycle)
            assert (found.cost, found.order_quantity) == pytest.approx(from_primitives(model, stock, cycle), rel=1e-9)


@pytest.mark.parametrize(
    ("inputs", "regime", "expected"),
    [
        ({}, "both rates", (117.639, 135.014, 952.0659)),
        ({"unit_cost": 180, "rate_change_day": 45}, "low rate", (38.834, 69.822, 1697.9703)),
        ({"unit_cost": 200, "backorder_cost": 10, "credit_days": 45, "rate_change_day": 45}, "no interest", None),
    ],
)
def test_optimum_agrees_with_direct_search(inputs, regime, expected):
    model = TwoStageInterest(**inputs)
    best = model.solve()
    start = [1.1 * best.stock_days, 1.1 * best.cycle_days]
    direct = minimize(lambda x: from_primitives(model, *x)[0], start, method="Nelder-Mead", tol=1e-2)
    assert model.regime_at(stock_days=best.stock_days) == regime
    assert best.cost == pytest.approx(direct.fun, rel=1e-7)
    if expected:
        assert (best.stock_days, best.cycle_days, best.cost) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("factors", [nearby, far])
def test_no_point_of_a_fine_grid_beats_the_batch_solver(factors):
    rows = scenarios(1500, factors)
    solved, solver = TwoStageInterest.solve_many(rows), TwoStageInterest.solver()
    assert (solved.status == "ok").all()
    statement, columns = solver.statement, list(rows.to_numpy().T)
    # From a day to a stock so old that almost all of it spoils.
    grid = np.geomspace(1, 365 * (20 / rows.weibull_scale) ** (1 / rows.weibull_shape), 150)
    costs = solver.policies.values(columns, {statement.searched.symbol: grid}, [statement.objective])[0]
    assert (solved.cost <= costs.min(axis=0) + 1e-9 * abs(solved.cost)).all()


def test_the_deeper_of_two_minima_is_found_and_the_other_is_not_proved():
    days = np.linspace(20, 30, 1001)
    worse = float(days[TWO_MINIMA.profile(stock_days=days).argmin()])
    assert 20 < worse < 30
    assert TWO_MINIMA.objective_at(stock_days=worse) == pytest.approx(1324.65, abs=0.01)
    assert TWO_MINIMA.solve().cost == pytest.approx(1183.26, abs=0.01)
    certificate = TWO_MINIMA.prove(claim={"stock_days": worse})
    assert not certificate.proved
    assert "another policy is better" in certificate.reason
    assert TWO_MINIMA.prove().proved


def test_without_spoiling_or_interest_it_is_the_eoq_with_backorders():
    best = TwoStageInterest(weibull_scale=0, interest_low=0, interest_high=0, interest_earned=0).solve()
    holding = 0.12 * 20
    assert best.order_quantity == pytest.approx(np.sqrt(2 * 200 * 1000 / holding * (holding + 20) / 20), rel=1e-12)
    assert best.cost == pytest.approx(np.sqrt(2 * 200 * 1000 * holding * 20 / (holding + 20)), rel=1e-12)


def test_without_credit_interest_is_only_a_holding_cost():
    best = TwoStageInterest(weibull_scale=0, credit_days=0, rate_change_day=0).solve()
    holding = (0.12 + 0.17 - 0.13) * 20
    assert best.cost == pytest.approx(np.sqrt(2 * 200 * 1000 * holding * 20 / (holding + 20)), rel=1e-12)


def test_a_shape_of_one_is_exponential_decay():
    found = TwoStageInterest(weibull_scale=0.7, weibull_shape=1).evaluate(stock_days=365, cycle_days=365)
    assert found.order_quantity == pytest.approx(1000 * np.expm1(0.7) / 0.7, rel=1e-14)


@pytest.mark.parametrize("name", ["weibull_scale", "credit_days", "carrying_rate", "interest_low", "interest_earned"])
def test_a_tiny_value_loses_no_accuracy(name):
    zero, tiny, small = (TwoStageInterest(**{name: value}).solve() for value in (0, 1e-9, 1e-5))
    # Cost moves in proportion, so the effect of 1e-9 is resolved and is not rounding error.
    assert tiny.cost - zero.cost == pytest.approx((small.cost - zero.cost) * 1e-4, rel=1e-3)
    assert tiny.stock_days == pytest.approx(zero.stock_days, rel=1e-8)


def test_when_interest_earned_covers_the_order_no_customer_waits():
    best = TwoStageInterest(credit_days=300, rate_change_day=330).solve()
    assert best.cost < 0
    assert best.cycle_days == best.stock_days


@pytest.mark.parametrize(
    "inputs",
    [
        {"carrying_rate": 0.072, "interest_high": 0.102, "interest_earned": 0.182, "weibull_scale": 0.012},
        {"demand": 1, "backorder_cost": 1, "weibull_shape": 7},
    ],
)
def test_stock_that_lasts_for_years_is_found(inputs):
    model = TwoStageInterest(**inputs)
    best = model.solve()
    assert best.stock_days > 365
    assert best.cost == pytest.approx(from_primitives(model, best.stock_days, best.cycle_days)[0], rel=1e-9)
    assert best.cost <= model.profile(stock_days=best.stock_days * np.linspace(0.05, 1.5, 200)).min()


@given(st.floats(20, 200), st.floats(0, 60), st.floats(0, 40), st.floats(1, 20))
def test_a_later_change_of_rate_never_costs_more(unit_cost, credit, low_days, delay):
    early, late = (
        TwoStageInterest(unit_cost=unit_cost, credit_days=credit, rate_change_day=credit + days).solve().cost
        for days in (low_days, low_days + delay)
    )
    assert late <= early + 1e-9


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"credit_days": 45}, r"rate_change_day must be at least credit_days \(45\), got 30"),
        ({"weibull_shape": 0}, "weibull_shape must be a finite number above 0"),
        ({"weibull_scale": -0.01}, "weibull_scale must be a finite number at least 0"),
    ],
)
def test_bad_input_is_named(inputs, message):
    with pytest.raises(InputError, match=message):
        TwoStageInterest(**inputs)


def test_stock_that_never_spoils_and_pays_for_itself_has_no_optimum():
    with pytest.raises(NoOptimumError, match=r"interest_earned \(0.3\) must be below"):
        TwoStageInterest(weibull_scale=0, interest_earned=0.3).solve()


def test_the_fast_case_finds_what_the_full_search_does_where_stock_earns_more_than_it_costs():
    rows = wild_scenarios("two-stage-interest", 1500, seed=5)
    rows = rows[rows.interest_earned > rows.carrying_rate + rows[["interest_low", "interest_high"]].min(axis=1)]
    fast = TwoStageInterest.solve_many(rows, proving=False)
    rows, fast = rows[fast.status == "ok"], fast[fast.status == "ok"]
    full = TwoStageInterest.solver().solve(list(rows.to_numpy().T), len(rows), proving=False, trusting=False)
    assert len(rows) > 200
    np.testing.assert_allclose(fast.cost, full.outputs["cost"], rtol=1e-9)

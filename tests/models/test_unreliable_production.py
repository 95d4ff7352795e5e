import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp
from scipy.optimize import minimize_scalar

from optima import Fuzzy, InputError
from optima.models import UnreliableProduction

TWO_DIPS = {"demand_ratio": 0.09, "defect_share": 0.9, "defect_cost": 0, "shift_rate": 2}
WIDE = {"demand": (50, 80, 90), "demand_ratio": (0.3, 0.5, 0.6, 0.8), "defect_share": (0, 0.1, 0.19)}


def cost_from_primitives(model, time):
    """Quadrature over the time of the shift, and the stock's ODE through one cycle."""
    rate, shift = model.demand / model.demand_ratio, model.shift_rate
    spoiled = quad(lambda at: model.defect_share * rate * (time - at) * shift * math.exp(-shift * at), 0, time)[0]
    run = solve_ivp(lambda _, z: [rate - model.demand - spoiled / time, z[0]], (0, time), [0, 0], rtol=1e-11)
    peak, area = run.y[:, -1]
    area += peak**2 / (2 * model.demand)
    return (model.setup_cost + model.holding_cost * area + model.defect_cost * spoiled) / (time + peak / model.demand)


def three_terms(time, setup_cost, demand, holding_cost, defect_cost, shift_rate, demand_ratio, defect_share):
    """Eq. (8), on floats, arrays or fuzzy numbers."""
    good = time - defect_share * (np.expm1(-shift_rate * time) / shift_rate + time)
    first = demand * -(defect_cost + holding_cost * time / 2)
    return (
        first
        + (demand * defect_cost * time + setup_cost * demand_ratio) / good
        + demand * holding_cost / (2 * demand_ratio) * good
    )


def least(function):
    return minimize_scalar(function, bounds=(0.3, 30), options={"xatol": 1e-9})


@settings(max_examples=10)
@given(st.lists(st.floats(0.6, 1.4), min_size=7, max_size=7))
def test_optimum_agrees_with_direct_search(factors):
    example = UnreliableProduction().inputs
    model = UnreliableProduction(**{name: example[name] * k for name, k in zip(example, factors, strict=True)})
    best, direct = model.solve(), least(lambda time: cost_from_primitives(model, time))
    assert best.cost == pytest.approx(direct.fun, rel=1e-10)
    assert best.run_time == pytest.approx(direct.x, rel=1e-5)
    assert best.lot_size == pytest.approx(best.run_time * model.demand / model.demand_ratio)


@pytest.mark.parametrize(
    "inputs",
    [
        {"defect_share": 0},
        {"defect_share": 1e-12},
        {"shift_rate": 0},
        {"shift_rate": 1e-12},
        {"shift_rate": 0, "demand_ratio": 0.95},
    ],
)
def test_without_defects_it_is_the_classical_epq(inputs):
    model = UnreliableProduction(**inputs)
    best, building = model.solve(), 1 - model.demand_ratio
    assert best.lot_size == pytest.approx(math.sqrt(2 * 600 * 80 / building), rel=1e-10)
    assert best.cost == pytest.approx(math.sqrt(2 * 600 * 80 * building), rel=1e-10)


def test_a_batch_finds_the_lower_of_two_dips():
    generator, count = np.random.default_rng(1), 3000
    share = generator.uniform(0.4, 0.95, count)
    rows = UnreliableProduction().inputs | {
        "setup_cost": 10 ** generator.uniform(0.5, 3.5, count),
        "defect_cost": 10 ** generator.uniform(-3, 1, count),
        "shift_rate": 10 ** generator.uniform(-0.5, 0.7, count),
        "demand_ratio": (1 - share) * (1 - 10 ** generator.uniform(-3, -0.5, count)),
        "defect_share": share,
    }
    costs = three_terms(np.geomspace(0.005, 2000, 600)[:, None], **rows)
    dips = ((costs[1:-1] < costs[:-2]) & (costs[1:-1] < costs[2:])).sum(axis=0)
    assert (dips == 2).sum() > 100
    assert (UnreliableProduction.solve_many(rows).cost <= costs.min(axis=0) * (1 + 1e-9)).all()


@pytest.mark.parametrize("method", ["function-principle", "extension"])
@pytest.mark.parametrize(("setup_cost", "is_long"), [(300, False), (600, True)])
def test_a_fuzzy_solve_finds_the_lower_of_two_dips(method, setup_cost, is_long):
    model = UnreliableProduction(**TWO_DIPS | {"setup_cost": setup_cost, "demand_ratio": (0.088, 0.09, 0.092)})
    best = model.solve(method)
    assert (best.run_time > 2) == is_long
    assert best.cost <= model.profile(run_time=np.geomspace(0.05, 50, 300), method=method).min()


def test_function_principle_is_fuzzy_arithmetic_on_the_three_terms():
    model = UnreliableProduction(**WIDE)
    best = model.solve("function-principle")
    direct = least(lambda time: three_terms(float(time), **model.inputs).graded_mean())
    assert (best.run_time, best.cost) == pytest.approx((direct.x, direct.fun), rel=1e-6)


def test_extension_agrees_with_a_grid_where_the_least_cost_is_inside_the_box():
    model = UnreliableProduction(**WIDE, defect_cost=0.5)

    def cut(level, time, points=61):
        axes = np.meshgrid(*(np.linspace(*Fuzzy(*value).cut(level), points) for value in WIDE.values()), sparse=True)
        costs = three_terms(time, **model.inputs | dict(zip(WIDE, axes, strict=True)))
        return costs.min(), costs.max()

    best = model.solve("extension")
    low, high = model.cut_at(0, "extension", run_time=2)
    assert (low, high) == pytest.approx(cut(0, 2), rel=1e-4)
    assert low < 0.995 * cut(0, 2, points=2)[0]
    levels = (np.arange(100) + 0.5) / 100
    near = [np.mean([level * sum(cut(level, best.run_time * k)) for level in levels]) for k in (0.98, 1, 1.02)]
    assert near[1] == pytest.approx(best.cost, rel=1e-4)
    assert near[1] < min(near[0], near[2])


@pytest.mark.parametrize("demand_ratio", [0.85, 0.9, (0.5, 0.6, 0.9)])
def test_a_machine_that_cannot_keep_up_is_outside_the_assumptions(demand_ratio):
    with pytest.raises(
        InputError, match=r"outside the model's assumptions: demand_ratio \+ defect_share must be below 1"
    ):
        UnreliableProduction(demand_ratio=demand_ratio).solve()


def test_a_run_that_would_end_with_negative_stock_is_refused():
    model = UnreliableProduction(demand_ratio=0.95)
    assert model.objective_at(run_time=1) == pytest.approx(cost_from_primitives(model, 1))
    with pytest.raises(InputError, match="run_time must be short enough"):
        model.objective_at(run_time=30)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("setup_cost", -600),
        ("setup_cost", (-500, 600, 700)),
        ("demand", math.nan),
        ("demand", (90, 80, 70)),
        ("demand_ratio", 1),
        ("defect_share", (-0.1, 0.1, 0.2)),
    ],
)
def test_bad_input_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name}"):
        UnreliableProduction(**{name: value})

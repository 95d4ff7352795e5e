"""The fuzzy solver, on small models whose answers can be had by other means."""

from itertools import product

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from optima import Decision, Fuzzy, InputError, NoOptimumError, Number, Output, Regime, Statement
from optima.models import ImperfectQuality, UnreliableProduction
from optima.solving.optimisation import METHODS, Optimisation

a, b, cost = sp.symbols("a b cost", real=True)
x = sp.Symbol("x", positive=True)


def toy(formula, **options):
    class Toy(Optimisation):
        first = Number(1, a, "", "", fuzzy=True)
        second = Number(1, b, "", "", fuzzy=True)
        outputs = (Output("size", x, "", ""), Output("cost", cost, "", ""))

        @classmethod
        def state(cls):
            decisions = [Decision(x, window=(0.1, 10), scan=8)]
            return Statement(minimise=cost, decisions=decisions, regimes=[Regime({cost: formula})], **options)

    return Toy


ANY_SIGNS = toy((a - x) * (b + 1) - 3 * a * b / (b**2 + 30 * x) + (x - 4) * a)
BOWL = toy((a - 1) ** 2 + (a - 1) * (b - 2) + (b - 2) ** 2 + x)
TRACKING = toy((x - a) ** 2 + b / x)
trapezoids = st.lists(st.floats(-5, 5), min_size=4, max_size=4).map(lambda v: Fuzzy(*sorted(v)))


@given(trapezoids, trapezoids, st.floats(1, 8), st.floats(0, 1))
def test_function_principle_is_the_arithmetic_of_fuzzy_numbers_for_any_signs(first, second, size, level):
    model = ANY_SIGNS(first=first, second=second)
    by_hand = (first - size) * (second + 1) - 3 * first * second / (second * second + 30 * size) + (size - 4) * first
    assert model.cut_at(level, "function-principle", size=size) == pytest.approx(by_hand.cut(level), abs=1e-10)
    assert model.objective_at("function-principle", size=size) == pytest.approx(by_hand.graded_mean(), abs=1e-10)


def test_function_principle_takes_monotone_functions_at_their_ends():
    model = toy(sp.exp(-a) + sp.log(b) + x / sp.sqrt(b))(first=(0, 1, 2), second=(1, 2, 4))
    assert model.cut_at(0, "function-principle", size=2) == pytest.approx((np.exp(-2) + 0 + 1, 1 + np.log(4) + 2))


@given(trapezoids, trapezoids, st.floats(0, 1))
def test_extension_cuts_are_the_true_range(first, second, level):
    model = BOWL(first=first, second=second)
    u, v = np.meshgrid(np.linspace(*first.cut(level), 201) - 1, np.linspace(*second.cut(level), 201) - 2)
    values = u**2 + u * v + v**2 + 1
    low, high = model.cut_at(level, "extension", size=1)
    assert values.min() - 0.002 <= low <= values.min() + 1e-9
    assert high == pytest.approx(values.max())


def test_extension_finds_extremes_inside_an_edge_and_inside_the_box():
    assert BOWL(first=(0, 1, 4), second=(3, 4, 5)).cut_at(0, "extension", size=1)[0] == pytest.approx(1.75, abs=1e-12)
    assert BOWL(first=(-2, 0, 3), second=(0, 4, 5)).cut_at(0, "extension", size=1)[0] == pytest.approx(1, abs=1e-12)


def test_extension_optimum_agrees_with_adaptive_quadrature_across_kinks():
    first, second = Fuzzy(1, 2, 2.5, 6), Fuzzy(1, 2, 3)

    def graded_mean(size):
        def midpoint(level):
            low, high = first.cut(level)
            nearest, farthest = size - np.clip(size, low, high), max(size - low, high - size)
            return level * (nearest**2 + farthest**2 + sum(second.cut(level)) / size)

        return quad(midpoint, 0, 1, epsabs=1e-11, limit=200)[0]

    direct = minimize_scalar(graded_mean, bounds=(1, 6), options={"xatol": 1e-8})
    best = TRACKING(first=first, second=second).solve("extension")
    assert best.cost == pytest.approx(direct.fun, rel=1e-9)
    assert best.size == pytest.approx(direct.x, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("tilt", "well"), [((-0.3, -0.2, 0.1), 4), ((-0.1, 0.2, 0.3), 1)])
def test_the_deeper_of_two_wells_wins(method, tilt, well):
    assert toy((x - 1) ** 2 * (x - 4) ** 2 + a * x)(first=tilt).solve(method).size == pytest.approx(well, abs=0.02)


@pytest.mark.parametrize(("model", "method"), list(product([UnreliableProduction, ImperfectQuality], METHODS)))
@pytest.mark.parametrize("seed", range(3))
def test_zero_width_gives_the_crisp_answer(model, method, seed):
    generator = np.random.default_rng(seed)
    crisp = model(**{name: value * generator.uniform(0.7, 1.3) for name, value in model().inputs.items()})
    flat = {name: (crisp.inputs[name],) * (3 + seed % 2) for name, item in model.declared.items() if item.fuzzy}
    assert crisp.replace(**flat).solve(method).as_dict() == pytest.approx(crisp.solve().as_dict(), rel=1e-9)


def test_crisp_inputs_have_cuts_of_no_width():
    assert TRACKING().cut_at(0.3, size=2) == (1.5, 1.5)


@pytest.mark.parametrize("method", METHODS)
def test_profile_is_the_objective_at_each_policy(method):
    model, sizes = TRACKING(first=(1, 2, 4)), np.linspace(1, 5, 600).reshape(2, 300)
    profile = model.profile(size=sizes, method=method)
    singly = [model.objective_at(method, size=size) for size in sizes[:, 200]]
    assert profile[:, 200] == pytest.approx(singly, rel=1e-4)


def test_a_batch_mixes_crisp_and_fuzzy_rows():
    solved = UnreliableProduction.solve_many({"demand": [80, (70, 80, 95), (80, 70, 95)]}, method="extension")
    assert solved.cost[1] == UnreliableProduction(demand=(70, 80, 95)).solve("extension").cost
    assert list(solved.status[:2]) == ["ok", "ok"]
    assert "demand: fuzzy vertices must be in rising order" in solved.status[2]


@pytest.mark.parametrize("first", [1, (1, 2, 3)])
@pytest.mark.parametrize(
    "call",
    [
        lambda model: model.solve(method="extention"),
        lambda model: model.objective_at(method="extention", size=1),
        lambda model: model.profile(method="extention", size=[1]),
        lambda model: model.cut_at(0, method="extention", size=1),
        lambda model: model.solve_many({"first": [model.first]}, method="extention"),
    ],
)
def test_an_unknown_method_is_refused(first, call):
    with pytest.raises(InputError, match=r"unknown method 'extention'\. Did you mean extension"):
        call(TRACKING(first=first))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TRACKING(first=(1, 2, 3)).cut_at(1.5, size=1), "level must be"),
        (lambda: TRACKING(first=(1, 2, 3)).cut_at(np.nan, size=1), "level must be"),
        (lambda: TRACKING(first=(1, 2, 3)).objective_at(size=-1), "size must be"),
        (lambda: TRACKING(first=(1, 2, 3)).objective_at(sise=1), "unknown decision"),
        (lambda: TRACKING(first=(1, 2, 3)).objective_at(size=0), "cost has no value"),
        (lambda: TRACKING(first=(1, 2, 3)).objective_at("extension", size=0), "cost has no value"),
        (lambda: TRACKING(first=(1, 2, 3)).prove(), "needs crisp inputs"),
        (lambda: toy(x / a)(first=(-1, 1, 2)).objective_at(size=1), "cost has no value"),
        (lambda: toy(x + sp.sin(a))(first=(1, 2, 3)).solve("function-principle"), "no rule for sin"),
    ],
)
def test_bad_requests_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("method", METHODS)
def test_an_objective_that_keeps_improving_has_no_optimum(method):
    with pytest.raises(NoOptimumError, match="keeps improving as size grows"):
        toy(a / x)(first=(1, 2, 3)).solve(method)

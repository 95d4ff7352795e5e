from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment, linprog

from optima import InputError, NoOptimumError
from optima.models import FractionalTransport
from tests.benchmarks.fractional_transport import charnes_cooper, instance

STARTS = ("fcpm", "fcmpm", "vogel", "maximum-profit", "north-west")
SOLVERS = ("dinkelbach", "modi")


def matrices(rows, columns, entries):
    return st.lists(st.lists(entries, min_size=columns, max_size=columns), min_size=rows, max_size=rows)


@st.composite
def problems(draw):
    """Small entries and amounts, so that ties, empty lines and degenerate plans are common."""
    amounts = st.lists(st.integers(0, 4), min_size=1, max_size=5).filter(any)
    supply, demand = draw(amounts), draw(amounts)
    unit = draw(st.sampled_from([1, 10]))
    return FractionalTransport(
        numerator=np.array(draw(matrices(len(supply), len(demand), st.integers(-5, 5)))) / unit,
        denominator=draw(matrices(len(supply), len(demand), st.integers(1, 4))),
        supply=np.array(supply) / unit,
        demand=np.array(demand) / unit,
        numerator_constant=draw(st.integers(-9, 9)),
        denominator_constant=draw(st.integers(0, 9)),
        sense=draw(st.sampled_from(["min", "max"])),
        balance=True,
    )


def square(top, bottom=None, **inputs):
    """An assignment problem, in which every basic plan is degenerate."""
    ones = np.ones(len(top))
    bottom = np.ones_like(top) if bottom is None else bottom
    return FractionalTransport(**{"numerator": top, "denominator": bottom, "supply": ones, "demand": ones} | inputs)


def assert_feasible(model, plan):
    plan = np.array(plan, dtype=float)[: len(model.supply), : len(model.demand)]
    assert (plan >= 0).all()
    assert (plan.sum(axis=1) <= model.supply * (1 + 1e-9)).all()
    assert (plan.sum(axis=0) <= model.demand * (1 + 1e-9)).all()
    assert plan.sum() == pytest.approx(min(model.supply.sum(), model.demand.sum()))


@given(problems())
def test_both_solvers_agree_with_charnes_cooper(model):
    expected = charnes_cooper(model)
    for method in SOLVERS:
        best = model.solve(method)
        assert_feasible(model, best.plan)
        top = np.vdot(model.numerator, best.plan) + model.numerator_constant
        bottom = np.vdot(model.denominator, best.plan) + model.denominator_constant
        found = best.ratio, best.numerator_total, best.denominator_total
        assert found == pytest.approx((expected, top, bottom), abs=1e-9)
        assert top / bottom == pytest.approx(expected, abs=1e-9)


@given(problems())
def test_every_start_is_a_basic_plan_and_pivots_lead_to_one_optimum(model):
    sign, optima = 1 if model.sense == "min" else -1, set()
    for method in STARTS:
        first, last = model.start(method), model.modi(method)
        for trace in (first, last):
            assert_feasible(model, trace.plan)
            assert len(trace.basis) == sum(np.shape(trace.plan)) - 1
        for (before, after), pivot in zip(
            pairwise([first.ratio, *(pivot.ratio for pivot in last.pivots)]), last.pivots, strict=True
        ):
            assert sign * after < sign * before if pivot.amount else after == before
            assert sign * pivot.delta < 0
        optima.add(last.ratio)
    assert len(optima) == 1


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_larger_problem_agrees_with_charnes_cooper(sense):
    model = FractionalTransport(**instance(40), sense=sense)
    best = model.solve()
    assert best.ratio == pytest.approx(charnes_cooper(model), rel=1e-9)
    assert_feasible(model, best.plan)
    assert (best.plan == best.plan.round()).all()


def test_an_assignment_agrees_with_enumeration():
    top, bottom = np.random.default_rng(1).integers(1, 30, (2, 6, 6)).tolist()
    ratios = [
        Fraction(*(sum(matrix[i][j] for i, j in enumerate(order)) for matrix in (top, bottom)))
        for order in permutations(range(6))
    ]
    assert square(top, bottom).modi("north-west").ratio == min(ratios)
    assert square(top, bottom, sense="max").modi("north-west").ratio == max(ratios)


@pytest.mark.parametrize("method", SOLVERS)
def test_a_constant_denominator_gives_the_linear_problem(method):
    costs = np.random.default_rng(0).integers(1, 100, (12, 12))
    best = square(costs, 0 * costs, denominator_constant=1).solve(method)
    assert best.ratio == costs[linear_sum_assignment(costs)].sum()


def test_a_long_run_of_empty_pivots_ends():
    costs = np.random.default_rng(4).integers(1, 100, (20, 20))
    np.fill_diagonal(costs, 0)  # The north-west start is optimal, and only its basis is wrong.
    best = square(costs).modi("north-west")
    assert best.ratio == 0
    assert not any(pivot.amount for pivot in best.pivots)
    assert len(best.pivots) > 20  # So Bland's rule took over.


@pytest.mark.parametrize("barred", [1e9, 1e15, 1e30])
def test_a_huge_cost_that_bars_a_route_loses_no_accuracy(barred):
    random = np.random.default_rng(2)
    for _ in range(10):
        top, bottom = random.uniform(1, 2, (2, 6, 6)).round(4)
        top[(random.random((6, 6)) < 0.3) & ~np.eye(6, dtype=bool)] = barred
        amounts = random.integers(1, 9, 6) / 10
        model = square(top, bottom, supply=amounts, demand=amounts)
        assert model.solve("dinkelbach").ratio == pytest.approx(model.solve("modi").ratio, rel=1e-12)


@pytest.mark.parametrize("method", SOLVERS)
@pytest.mark.parametrize("unit", [1e-30, 1e-9, 1 / 3, 1e12])
def test_units_do_not_matter(method, unit):
    model = FractionalTransport()
    scaled = model.replace(numerator=model.numerator * unit, supply=model.supply / unit, demand=model.demand / unit)
    assert scaled.solve(method).ratio / unit == pytest.approx(6.35, rel=1e-12)


def test_decimals_are_exact():
    model = FractionalTransport(numerator=[[0.1], [0.7]], denominator=[[1], [1]], supply=[0.1, 0.2], demand=[0.3])
    assert model.start("fcpm").ratio == Fraction(1, 2)


def test_ties_go_to_rows_and_then_to_the_lowest_index():
    def order(method, top):
        return [step.route for step in square(top).start(method).allocations]

    # The second row and the second column both have a penalty of 3.
    assert order("vogel", [[1, 2], [2, 5]]) == [(1, 0), (0, 1)]
    assert order("maximum-profit", [[2, 1], [1, 2]]) == [(0, 1), (1, 0)]


def test_north_west_corner_by_hand():
    assert FractionalTransport().start("north-west").plan == ((5, 0, 0, 0), (0, 3, 0, 0), (0, 11, 4, 0), (0, 0, 6, 6))


def test_the_condition_is_the_slope_of_the_ratio_along_a_loop():
    model = FractionalTransport()
    first, (pivot,) = model.start("fcpm"), model.modi("fcpm").pivots
    loop = (np.array(model.modi("fcpm").plan) - first.plan) // pivot.amount
    c_bar, d_bar = (int(np.vdot(matrix, loop)) for matrix in (model.numerator, model.denominator))
    (condition,) = model.first_order_conditions()
    values = {"N": first.numerator_total, "D": first.denominator_total, r"\bar{c}_{ij}": c_bar, r"\bar{d}_{ij}": d_bar}
    at_start = {symbol: values[symbol.name] for symbol in condition.free_symbols}
    assert condition.lhs.subs(at_start) == pivot.delta
    assert pivot.ratio - first.ratio == Fraction(pivot.amount * pivot.delta, values["D"] * (values["D"] + 5 * d_bar))
    assert condition.subs(at_start) is sp.false
    assert model.replace(sense="max").first_order_conditions()[0].subs(at_start) is sp.true


@pytest.mark.parametrize("method", SOLVERS)
def test_balancing_reports_what_is_left(method):
    best = FractionalTransport(supply=[5, 3, 15, 20], balance=True).solve(method)
    assert (best.unused_supply, best.unmet_demand, best.plan.shape) == (8, 0, (4, 4))
    best = FractionalTransport(demand=[5, 14, 10, 9], balance=True).solve(method)
    assert (best.unused_supply, best.unmet_demand, best.plan.shape) == (0, 3, (4, 4))


@pytest.mark.parametrize("method", SOLVERS)
def test_denominators_below_zero_are_allowed_when_every_total_is_positive(method):
    model = square([[1, 2], [3, 4]], [[-1, 0], [1, 3]])
    assert model.solve(method).ratio == 2.5
    with pytest.raises(InputError, match="above 0 on every route for fcpm, got -1 on A1B1"):
        model.start("fcpm")


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"supply": [5, 3, 15, 13]}, r"total supply \(36\) must equal total demand \(35\), unless balance"),
        ({"supply": [5, 3, 15, 12.000000001]}, r"\(35.000000001\)"),
        ({"supply": [5, -3, 21, 12]}, "supply must be .* at least 0, got -3 at position 2"),
        ({"supply": [0, 0, 0, 0], "balance": True}, "supply must have a total above 0"),
        ({"supply": [20, 15]}, "numerator must have a row for each supply.* 2 by 4, got 4 by 4"),
        ({"numerator": [[1, 2], [3]]}, "numerator must be a matrix, with rows of equal length"),
        ({"numerator": 3}, "numerator must be a matrix"),
        ({"numerator": np.full((4, 4), np.nan)}, "numerator must be .* finite"),
        ({"numerator": np.full((4, 4), 1e300)}, "numerator must reach a size between"),
        ({"denominator": np.ones((4, 3))}, "denominator must have a row for each supply"),
        ({"denominator": np.zeros((4, 4))}, "denominator must give a total above 0 .* gives 0$"),
        ({"denominator_constant": -37}, "one plan gives 0$"),
        ({"denominator_constant": -40}, "one plan gives -3$"),
        ({"sense": "least"}, "sense must be 'min' or 'max'"),
        ({"numerator": np.broadcast_to(1.0, (4000, 4000))}, "at most 10,000,000 entries.* got 4,000 by 4,000"),
        ({"denominator": [[1] * 4000] * 4000}, "denominator must have at most 10,000,000 entries"),
        ({"numerator": [[1] * 20_001]}, "20,000 rows or columns"),
    ],
)
def test_bad_input_is_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        FractionalTransport(**inputs)


def test_a_denominator_that_only_rounding_keeps_above_zero_is_refused():
    with pytest.raises(InputError, match=r"one plan gives 0$"):
        square([[1, 1], [1, 1]], [[0.1, 5], [5, 0.2]], denominator_constant=-0.3)
    assert FractionalTransport(denominator_constant=-36.5).solve().denominator_total > 0


def test_large_matrices_are_accepted_but_not_by_the_exact_methods():
    with pytest.raises(InputError, match="at most 10,000 entries for an exact method"):
        square(np.ones((2000, 2000))).start("vogel")


def test_unknown_methods_are_refused():
    with pytest.raises(InputError, match="Did you mean vogel"):
        FractionalTransport().start("vogle")
    with pytest.raises(InputError, match="Allowed: auto, dinkelbach, modi"):
        FractionalTransport().solve("simplex")


def ratio_by_highs(top, bottom, supply, demand, forbidden, sign):
    """Charnes and Cooper's linear programme, in which a forbidden route is bounded by zero."""
    rows, columns = top.shape
    lines = np.vstack([np.kron(np.eye(rows), np.ones(columns)), np.kron(np.ones(rows), np.eye(columns))])
    equations = np.block([[lines, -np.r_[supply, demand][:, None]], [bottom.ravel(), 0]])
    bounds = [(0, 0 if closed else None) for closed in (*forbidden.ravel(), False)]
    found = linprog(sign * np.r_[top.ravel(), 0], A_eq=equations, b_eq=np.eye(len(equations))[-1], bounds=bounds)
    return sign * found.fun if found.success else None


@pytest.mark.parametrize("seed", range(60))
def test_forbidden_routes_agree_with_highs(seed):
    draw = np.random.default_rng(seed)
    shape, sense = tuple(draw.integers(2, 7, 2)), ("min", "max")[seed % 2]
    top, bottom, shipped = draw.uniform(-5, 20, shape), draw.uniform(1, 9, shape), draw.uniform(0, 9, shape)
    supply, demand, forbidden = shipped.sum(axis=1), shipped.sum(axis=0), draw.random(shape) < 0.35
    best = ratio_by_highs(top, bottom, supply, demand, forbidden, 1 if sense == "min" else -1)
    matrices = {"numerator": top.copy(), "denominator": bottom.copy()}
    matrices["numerator" if seed % 3 else "denominator"][forbidden] = np.inf
    model = FractionalTransport(**matrices, supply=supply, demand=demand, sense=sense)
    if best is None:
        with pytest.raises(NoOptimumError, match="forbidden routes"):
            model.solve()
    else:
        result = model.solve()
        assert (result.ratio, result.plan[forbidden].sum()) == (pytest.approx(best), 0)


def test_a_forbidden_route_with_spare_supply_and_in_an_exact_method():
    model = FractionalTransport(
        numerator=[[1, None], [5, 3]], denominator=[[1, 1], [1, 1]], supply=[30, 20], demand=[10, 15], balance=True
    )
    assert model.solve().plan.tolist() == [[10, 0], [0, 15]]
    assert repr(model.solve()).split()[-9:] == ["plan", "B1", "B2", "A1", "10", "0", "A2", "0", "15"]
    with pytest.raises(InputError, match="no forbidden route"):
        model.solve("modi")


@pytest.mark.parametrize("side", ["supply", "demand"])
@pytest.mark.parametrize("unlimited", [1e12, 1e20, 1e40])
def test_an_amount_that_stands_for_unlimited_does_not_drown_the_others(side, unlimited):
    draw = np.random.default_rng(0)
    for _ in range(10):
        inputs = {name: draw.integers(1, 100, (4, 4)) for name in ("numerator", "denominator")}
        inputs |= {name: draw.integers(1, 100, 4).astype(float) for name in ("supply", "demand")}
        inputs[side][0] = unlimited
        model = FractionalTransport(**inputs, balance=True)
        found = model.solve("dinkelbach")
        assert found.ratio == pytest.approx(float(model.modi("vogel").ratio), rel=1e-12)
        assert found.plan.sum() == pytest.approx(min(model.supply.sum(), model.demand.sum()))

"""Integrals with jumps and kinks, nested or not. Each value is worked out on paper, or by a midpoint sum."""

import numpy as np
import pytest
import sympy as sp

from optima import Decision, InputError
from optima.solving.arrays import compile_formulas, in_floats
from optima.solving.program import Program
from tests.proof_models import least

t, u, v, x, named = sp.symbols("t u v x named", real=True)
p, q = sp.symbols("p q", positive=True)
HALF = sp.S.Half


def step(time):
    return sp.Piecewise((100, time < 1), (300, True))


def with_slopes(formula, point, symbol=x):
    program = Program([], [symbol])
    slope = program.derivative(value := program.record(formula), symbol)
    return in_floats(program, [value, slope, program.derivative(slope, symbol)])(np.float64(point))


def moving_jump(inner):
    return sp.Integral(sp.Piecewise((0, inner < HALF), (1, True)), (inner, 0, t + x - HALF), (t, 0, 1))


# The formula, a point, and the value, slope and curvature there.
CASES = {
    "a shadowed variable": (sp.Integral(step(t), (t, t, x), (t, 0, x)), 2, [500, 600, 300]),
    "a variable of its own": (sp.Integral(step(u), (u, t, x), (t, 0, x)), 2, [500, 600, 300]),
    "reversed limits": (sp.Integral(step(u), (u, x, t), (t, x, 0)), 2, [500, 600, 300]),
    "a decision as the variable": (sp.Integral(step(x), (x, 0, x), (x, 0, x)), 2, [300, 400, 300]),
    "a moving jump": (moving_jump(u), 0.6, [0.18, 0.6, 1]),
    "a shadowed moving jump": (moving_jump(t), 0.6, [0.18, 0.6, 1]),
    "a kink in both variables": (sp.Integral(sp.Abs(t - u), (u, 0, x), (t, 0, x)), 3, [9, 9, 6]),
    "a kink in an inner limit": (sp.Integral(1, (u, 0, sp.Min(t, x)), (t, 0, 2)), 0.5, [0.875, 1.5, -1]),
    "a kink whose slope moves": (sp.Integral(sp.Max(x * t - 1, 0), (t, -1, 1)), -2, [0.25, -0.375, 0.125]),
    "three levels": (sp.Integral(t * u * v, (v, 0, u), (u, 0, t), (t, 0, x)), 2, [4 / 3, 4, 10]),
    "three levels of one name": (sp.Integral(t, (t, 0, t), (t, 0, t), (t, 0, x)), 2, [2 / 3, 4 / 3, 2]),
    "three levels and a jump": (sp.Integral(step(v), (v, 0, u), (u, 0, t), (t, 0, x)), 2, [500 / 3, 300, 400]),
    "a variable that declares a sign": (sp.Integral(sp.Max(p - 1, -p), (p, -2, x)), 2, [2.25, 1, 1]),
}


@pytest.mark.parametrize(("formula", "point", "right"), CASES.values(), ids=CASES)
def test_values_and_slopes(formula, point, right):
    assert with_slopes(formula, point) == pytest.approx(right)


def test_a_limit_on_a_kink_keeps_its_slope():
    assert with_slopes(sp.Integral(5 + sp.Abs(t - 1), (t, 0, x)), 1)[:2] == pytest.approx([5.5, 5])


def test_the_sign_that_a_decision_declares_places_no_kink():
    assert with_slopes(sp.Integral(sp.Max(q * t - 1, 0), (t, -1, 1)), -2, q) == pytest.approx([0.25, -0.375, 0.125])
    assert with_slopes(sp.Integral(sp.Abs(t), (t, 0, q)), -2, q) == pytest.approx([-2, 2, -1])


def test_a_named_formula_may_use_an_inner_variable_that_is_also_an_input():
    (found,) = compile_formulas([u], [sp.Integral(named, (u, t, 2), (t, 0, 2))], {named: step(u)})(7)
    assert found == pytest.approx(500)


def test_the_optimum_behind_a_moving_jump_is_found():
    best = least(moving_jump(t) - x**2 / 4 - 3 * x / 10, Decision(x, upper=1)).solve()
    assert (best.x, best.C) == pytest.approx((0.6, -0.09))


@pytest.mark.parametrize("inner", [sp.Integral(step(t), (t, t, 2)), sp.Integral(step(u - t), (u, t, 2))])
def test_an_inner_integral_that_sympy_has_garbled_is_refused_unless_it_is_named(inner):
    with pytest.raises(InputError, match="make that a named formula"):
        compile_formulas([], [sp.Integral(t * inner, (t, 0, 2))])
    (found,) = compile_formulas([], [sp.Integral(t * named, (t, 0, 2))], {named: inner})()
    assert found == pytest.approx(1100 / 3 if t in inner.variables else 500 / 3)


@pytest.mark.parametrize("seed", range(8))
def test_seeded_kinks_in_nested_integrals_match_a_midpoint_sum(seed):
    draw = np.random.default_rng(seed)

    def line(*symbols):
        return sum(int(draw.choice([-2, -1, 1, 2])) * symbol for symbol in symbols) + round(draw.uniform(-1, 1), 2)

    kinks = [sp.Abs(line(t, u, x)), sp.Max(line(u, x), 1) * t, sp.Heaviside(line(t, u)) * (1 + x * u)]
    inside, low, high, end = kinks[seed % 3], line(t), line(t, x), line(x)
    shares = (np.arange(1000) + 0.5) / 1000

    def summed(point):
        width = float(end.subs(x, point))
        times = width * shares[:, None]
        first, last = sp.lambdify((t, x), (low, high))(times, point)
        values = sp.lambdify((t, u, x), inside.rewrite(sp.Piecewise))(times, first + (last - first) * shares, point)
        return np.mean(values * (last - first)) * width

    value, slope, _ = with_slopes(sp.Integral(inside, (u, low, high), (t, 0, end)), 0.9)
    assert [value, slope] == pytest.approx([summed(0.9), (summed(0.91) - summed(0.89)) / 0.02], rel=2e-3, abs=2e-3)

"""Each enclosure against mpmath, at points inside its box."""

import math
import random

import mpmath
import pytest
import sympy as sp
from flint import arb, ctx

from optima.solving.proof.branching import Gain
from optima.solving.proof.cases import Case
from optima.solving.proof.enclosures import Evaluator
from optima.solving.proof.formulas import Reader
from optima.solving.proof.intervals import above, below, between, spread
from optima.solving.proof.quadrature import ORDER
from optima.solving.special import Growth, written_out
from tests.proof_models import least
from tests.stated import C, a

x, y, t, u = sp.symbols("x y t u", real=True)
FORMULAS = [
    x * y - x / (y + 5) + (x - y) ** 3 - 2 / (1 + x**2) ** 2,
    x / y + y**-2 - a / (x - 1),
    sp.exp(x * y) - 1 - x * y + x * sp.log(4 + y) - sp.erf(x) * sp.tanh(y),
    sp.sin(3 * x) * sp.cos(y) + a**x + (x + 4) ** y + (y + 4) ** -a,
    (x**2 + y**2) ** sp.Rational(3, 4) + 0.1 * sp.exp(x) * y - sp.exp(x) * a * y**2,
    Growth(2, -a, x) * y + Growth(1, y, x + 4),
    sp.Integral(sp.exp(-(t**2) * a) * sp.cos(t * y), (t, x, y)),
    sp.Integral(sp.Integral(sp.exp(a * (u - t)) * (y + u), (u, t, x)), (t, -1, y)),
]


@pytest.fixture(autouse=True)
def long_series():
    before, ctx.cap = ctx.cap, ORDER + 1
    yield
    ctx.cap = before


def read(formula):
    statement = least(formula, x, y).statement()
    return Reader(statement, statement.regimes[0], [a]).read(C)


def holds(interval, value):
    noise = 1e-13 * (1 + abs(value))
    return below(interval.low) - noise <= value <= above(interval.high) + noise


@pytest.mark.parametrize("formula", FORMULAS)
def test_values_and_slopes_lie_within_their_enclosures(formula):
    enclosed, draw = Evaluator([1.25]).formula(read(formula)), random.Random(0)
    plain = written_out(formula).subs(a, sp.Rational(5, 4))
    nested = len(getattr(plain, "limits", ())) > 1
    plain = plain.doit() if nested else plain
    exact, smooth = sp.lambdify([x, y], [plain, plain.diff(x), plain.diff(y)], "mpmath"), 0
    for _ in range(12 if formula.has(sp.Integral) else 150):
        spans = [(low := draw.uniform(-3, 3), low + 10 ** draw.uniform(-4, 0.6)) for _ in range(2)]
        point, box = [draw.uniform(*span) for span in spans], [between(*span) for span in spans]
        with mpmath.workdps(25):
            value, *rates = map(float, exact(*map(mpmath.mpf, point)))
        sharp, slopes = enclosed.with_slopes(box)
        assert all(holds(found, value) for found in (enclosed.over(box), sharp, enclosed.tight(box)[0]))
        assert float(enclosed.at([arb(part) for part in point])) == pytest.approx(value, rel=1e-7, abs=1e-9)
        if slopes:
            smooth += 1
            assert all(holds(slope, rate) for slope, rate in zip(slopes, rates, strict=True))
    assert smooth > 8


INTEGRANDS = [
    sp.exp(y * t**a / 3),
    sp.exp(-t) / (1 + a * (x + 1 - t)),
    (x - t) * sp.exp(-a * (x - t)) * (y + t),
    sp.tanh(2 * t - y) + sp.erf(t) * sp.log(1 + t) + sp.sin(5 * t),
    Growth(1, -a, t) * (1 + t) ** y + a**t,
    sp.Max(t - 1, 0) * sp.sqrt(t) + sp.Piecewise((y, t < 1), (t**2, True)),
    sp.exp(-y * t**2) * sp.Integral(sp.exp(y * u**2), (u, t, x)),
]


@pytest.mark.parametrize("integrand", INTEGRANDS)
def test_an_integral_is_enclosed_tightly_at_a_point_and_surely_over_a_box(integrand):
    enclosed, draw = Evaluator([1.25]).formula(read(sp.Integral(integrand, (t, 0, x)))), random.Random(1)
    plain = written_out(integrand).subs(a, sp.Rational(5, 4))
    exact = sp.lambdify([t, x, y], plain.doit(), "mpmath")
    for _ in range(8):
        spans = [(low := draw.uniform(0.05, 1.5), low + 10 ** draw.uniform(-4, 0)) for _ in range(2)]
        point, box = [draw.uniform(*span) for span in spans], [between(*span) for span in spans]
        with mpmath.workdps(20):
            value = float(mpmath.quad(lambda time, at=point: exact(time, *at), [0, min(1, point[0]), point[0]]).real)
        ball = enclosed.at([arb(part) for part in point])
        assert all(holds(found, value) for found in (spread(ball), enclosed.over(box), enclosed.tight(box)[0]))
        assert ball.rad() < 1e-7 * (1 + abs(value))


@pytest.mark.parametrize("divisor", [x + y + 7, x - y, -1 - x**2])
def test_no_feasible_point_beats_the_bounds_on_a_ratio_at_any_level(divisor):
    gain, margin = y + (3 - sp.exp(x) - (x - y) ** 2) / divisor, 1 - x * y - y
    formula, case, draw = Evaluator([1.25]).formula, Case(read(gain), []), random.Random(2)
    exact, used = sp.lambdify([x, y], [gain, margin], "mpmath"), 0
    assert case.ratio[1] != 1
    for _ in range(150):
        spans = [(low := draw.uniform(-3, 3), low + 10 ** draw.uniform(-3, 0.5)) for _ in range(2)]
        box = [between(*span) for span in spans]
        found = Gain(formula, case, box, draw.choice([-math.inf, draw.uniform(-9, 3)]), near=draw.random() < 0.5)
        margins = {formula(read(margin)): formula(read(margin)).with_slopes(box)[1]}
        for _ in range(8):
            point = [draw.choice([*span, draw.uniform(*span)]) for span in spans]
            value, room = exact(*map(mpmath.mpf, point))
            assert value <= found.bound + 1e-12
            if found.slopes and room >= 0:
                used += 1
                moved = [
                    min(max(at, low), high)
                    for at, (low, high) in zip(point, found.collapsed(spans, margins), strict=True)
                ]
                assert value <= min(found.lagrangian_bound(spans, margins), exact(*moved)[0]) + 1e-12
    assert used > 100

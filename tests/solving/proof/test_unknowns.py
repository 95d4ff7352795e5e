"""Where what is not known could pass for a number: jumps in integrals, missing derivatives, poles and domains.

``python -m tests.solving.proof.test_unknowns 100 400`` tries that range of seeds, and counts the outcomes.
"""

import math
import random
import sys
from collections import Counter
from itertools import pairwise

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb
from scipy.integrate import quad
from scipy.optimize import brentq

from optima import Decision, Regime
from optima.models.two_stage_interest.weibull import WeibullG, WeibullH, WeibullK
from optima.solving.proof import certify
from optima.solving.proof.compiling import Mode
from optima.solving.proof.enclosures import Evaluator
from optima.solving.proof.formulas import Area, Switch, variable
from optima.solving.proof.intervals import above, below, between, spread
from optima.solving.special import Special
from tests.proof_models import least
from tests.stated import C, a

x, y, t, u, v, n = sp.symbols("x y t u v n", real=True)
HALF, UNIT = sp.S.Half, Decision(x, upper=1)


def step(edge, before, after):
    return sp.Piecewise((before, edge), (after, True))


def certificate_of(model, *point, budget=3000):
    return certify(model, [dict(zip(model.decision_symbols(), point, strict=True))], budget)


def encloses(certificate, value):
    return certificate.lower - 1e-8 * abs(value) <= value <= certificate.upper + 1e-8 * abs(value)


def swept(test, inner):
    return sp.Integral(step(test, 0, 1), (inner, 0, t + x - HALF), (t, 0, 1)) - x**2 / 4 - 3 * x / 10


def factor(time):
    return sp.exp(sp.Integral(sp.sqrt(9 - v**2) / 10, (v, 0, time)))


PROVED = {
    "a jump that moves in a nested integral": (least(swept(u < HALF, u), UNIT), [0.6], -0.09),
    "the same with one name for both variables": (least(swept(t < HALF, t), UNIT), [0.6], -0.09),
    "a stock whose demand jumps": (
        least((400 + sp.Integral(step(u < 1, 100, 300), (u, t, x), (t, 0, x))) / x, x),
        [math.sqrt(2)],
        300 * math.sqrt(2),
    ),
    "a newsvendor": (
        least(sp.Integral(2 * t * (sp.Max(x - t, 0) + 3 * sp.Max(t - x, 0)), (t, 0, 1)), x),
        [math.sqrt(0.75)],
        2 - math.sqrt(3),
    ),
    "a breakpoint whose rate is an input of zero": (
        least(sp.Integral(sp.Max(x - a * t, 0) * t, (t, 0, 2)) + (x - 3) ** 2, x, size=0),
        [2],
        5,
    ),
    "a root in the test of an integrand": (
        least(sp.Integral(step(sp.sqrt(t - 1) >= 0, 1, -5), (t, 0, x)), Decision(x, upper=3)),
        [1],
        -5,
    ),
    "a variable in a Weibull scale": (
        least(sp.Integral(WeibullG(t, 2, 1), (t, 0, 2)) + (x - 1) ** 2, Decision(x, upper=4)),
        [1],
        quad(lambda w: math.expm1(2 * w * w) / (w * w), 0, 1)[0],
    ),
    "a Weibull integral to a negative limit": (
        least(WeibullH(1, 2, x), Decision(x, lower=-1, upper=1)),
        [-1],
        -math.erf(1) * math.sqrt(math.pi) / 2,
    ),
    "an integrating factor that stays an integral": (
        least(
            (150 + 200 * sp.Integral(sp.Integral(factor(u), (u, t, x)) / factor(t), (t, 0, x))) / x,
            Decision(x, upper=2.5),
        ),
        [1.10042],
        259.238744,
    ),
    "a tie between equal inputs": (
        least(
            [
                Regime({C: 100 / x + x}, when=a / 365 <= sp.Rational(20, 365)),
                Regime({C: x}, when=a / 73 > 4 * sp.S(5) / 73),
            ],
            x,
            size=20,
        ),
        [10],
        20,
    ),
    "a tie between an input and a long constant": (
        least(10 - n, Decision(n, upper=9, whole=True), constraints=[n / a <= 3 / sp.UnevaluatedExpr(0.1)], size=0.1),
        [3],
        7,
    ),
    "a whole decision on a tie": (
        least(10 - n, Decision(n, upper=9, whole=True), constraints=[n / a <= 3 / a], size=10),
        [3],
        7,
    ),
    "the tip of a thin wedge": (
        least(
            (x - 10) ** 3 + (y - 20) ** 3,
            Decision(x, lower=13, upper=100),
            Decision(y, upper=100),
            constraints=[(x - 5) ** 2 + (y - 5) ** 2 >= 100, (x - 6) ** 2 + (y - 5) ** 2 <= 82.81],
        ),
        [14.095, 5 - math.sqrt(100 - 9.095**2)],
        -6961.81388,
    ),
}


@pytest.mark.parametrize("name", PROVED)
def test_the_optimum_is_proved_at_its_value(name):
    model, point, cost = PROVED[name]
    certificate = certificate_of(model, *point)
    assert certificate.proved and encloses(certificate, cost), certificate


@pytest.mark.parametrize("error", [(1e-13, 0), (0, 1e-12), (-1e-13, -1e-12)])
def test_the_tip_of_a_thin_wedge_is_verified_from_a_point_just_outside(error):
    model, tip, cost = PROVED["the tip of a thin wedge"]
    certificate = certificate_of(model, *(value * (1 + share) for value, share in zip(tip, error, strict=True)))
    assert certificate.proved and encloses(certificate, cost), certificate


@pytest.mark.parametrize("test", [u < HALF, u**3 < HALF**3])
def test_a_jump_that_moves_does_not_hide_the_optimum(test):
    certificate = certificate_of(least(swept(test, u), UNIT), 1)
    assert not certificate.proved and encloses(certificate, -0.09)


@pytest.mark.parametrize("integrand", [WeibullK(t, 2, 1), WeibullG(1, t + 1, 2), t * WeibullH(1, t + 1, 2)])
def test_a_derivative_that_is_not_known_is_not_taken_for_zero(integrand):
    def value(time):
        function = integrand.atoms(Special).pop()
        arguments = (np.asarray(float(part.subs(t, time))) for part in function.args)
        return float((integrand / function).subs(t, time)) * function.on_arrays(*arguments)

    certificate = certificate_of(least(sp.Integral(integrand, (t, 0, 1)) + (x - 1) ** 2, Decision(x, upper=4)), 1)
    assert encloses(certificate, quad(value, 0, 1)[0])


@pytest.mark.parametrize("function", [WeibullG(1, t + 1, 1) - 1.35, WeibullK(t, 2, 1) - 0.55])
def test_a_comparison_with_no_known_derivative_is_not_taken_for_a_linear_one(function):
    # The cost falls at a rate of 1 or 2, so it is least at the bound, on the far side of the jump.
    model = least(sp.Integral(step(function < 0, 1, 0), (t, 0, x)) - 2 * x, Decision(x, upper=2))
    jump = brentq(lambda time: float(function.subs(t, time)), 0.01, 2)
    cost = (jump if function.subs(t, 0.01).evalf() < 0 else 2 - jump) - 4
    assert encloses(certificate_of(model, 0.1, budget=300), cost)


@pytest.mark.parametrize("function", [WeibullG, WeibullH])
@pytest.mark.parametrize(("shape", "limit"), [(0.7, 1.3), (2, -0.8), (3, -0.8)])
def test_the_slope_of_a_weibull_integral_in_its_scale(function, shape, limit):
    expected = quad(lambda w: function.sign * w**shape * math.exp(function.sign * 0.6 * w**shape), 0, limit)[0]
    assert float(function(t, shape, limit).diff(t).subs(t, 0.6)) == pytest.approx(expected, rel=1e-7)


def test_a_weibull_integral_has_no_value_below_zero_at_a_fractional_shape():
    assert not WeibullG.on_balls(arb(1), arb(0.5), arb(-1)).is_finite()


def test_an_integrand_with_a_constant_that_has_no_value_has_none():
    cost = sp.Integral(1 / (1 + sp.exp(t * sp.log(a - 2))), (t, 0, 1)) + x
    assert certificate_of(least(cost, UNIT), 0).upper == math.inf


class Tangent(Special):
    """Its slope is positive on both sides of a pole, and holds the function itself."""

    def fdiff(self, argindex=1):
        return 1 + self**2

    @staticmethod
    def on_balls(*arguments):
        return arguments[0].tan()


class Cube(Special):
    """It gives no derivative."""

    @staticmethod
    def on_balls(*arguments):
        return arguments[0] * arguments[0] * arguments[0]


def test_a_special_function_is_not_taken_to_rise_across_its_pole():
    tangent = Evaluator([]).formula(Tangent(variable(0)))
    assert above(tangent.over([between(1, 2)]).high) == math.inf
    assert above(tangent.over([between(0, 1)]).high) == pytest.approx(math.tan(1))


def test_a_special_function_needs_no_derivative(monkeypatch):
    monkeypatch.setattr("flint.ctx.cap", 15)
    found = Evaluator([]).formula(Area(Cube(variable(0) + 1), variable(0), 0, 1)).over([])
    assert 3 < below(found.low) <= 15 / 4 <= above(found.high) < 4.5


def test_a_corner_of_many_constraints_is_verified():
    names = sp.symbols("w:9", real=True)
    limits = [3 * first + second <= 1 + sp.Rational(place, 7) for place, (first, second) in enumerate(pairwise(names))]
    corner = sp.solve([limit.lhs - limit.rhs for limit in limits] + [3 * names[-1] - 1], names)
    model = least(-sum(names), *names, constraints=[*limits, 3 * names[-1] <= 1])
    certificate = certificate_of(model, *(float(corner[name]) * (1 + 1e-13) for name in names), budget=1)
    assert certificate.upper == pytest.approx(-float(sum(corner.values())), rel=1e-10)


def random_integral(draw):
    """A cost with a single or double integral in pieces, and the same cost by quadrature between its breakpoints."""

    def number():
        return draw.choice([sp.Rational(draw.randint(-6, 6), 4), round(draw.uniform(-1.5, 1.5), 2), a - 1])

    def linear(*symbols):
        return number() + sum(draw.choice([0, 1, -1, number()]) * symbol for symbol in symbols)

    def pieces(own, *others):
        gap = draw.choice([1, -1, 2, a]) * own + linear(*draw.choice([(), others]))
        gap = draw.choice([gap, gap, gap, own**3 - HALF, linear(x)])
        gaps.append(gap)
        smooth = draw.choice([linear(own, *others), sp.exp(linear(own, x) / 2), own**2, sp.S.One])
        shapes = [step(gap < 0, smooth, number()), step(gap <= 0, 2, smooth), sp.Max(gap, 0), smooth * sp.Abs(gap)]
        return draw.choice([*shapes, sp.sign(gap) * smooth, sp.exp(sp.Min(gap, 0))])

    gaps, nested = [], draw.random() < 0.6
    outer = pieces(t, x) if not nested or draw.random() < 0.4 else sp.exp(draw.choice([0, number()]) * t)
    inner = pieces(u, t, x) if nested else sp.S.One
    inner *= pieces(u, x) if nested and draw.random() < 0.2 else 1
    near = draw.choice([(t, x), (0, t), (0, linear(t, x)), (sp.Min(t, 1), sp.Min(x, 1))]) if nested else (0, 1)
    far, rest = draw.choice([(0, x), (0, 1), (x, 1), (linear(x), linear(x))]), number() * x + number() * x**2
    name = t if nested and draw.random() < 0.5 and not inner.has(t) and outer == 1 else u
    cost = sp.Integral(outer * (sp.Integral(inner.subs(u, name), (name, *near)) if nested else 1), (t, *far)) + rest
    if u in cost.free_symbols:  # Sympy can carry a condition out of the integral that binds its variable.
        return random_integral(draw)
    plain = [sp.sympify(part).subs(a, 1.25) for part in (outer, inner, *near, *far, rest)]
    outer_at, inner_at, low, high, start, end, rest_at = (sp.lambdify([x, t, u], part, "math") for part in plain)

    def roots(formulas, own):
        found = [sp.sympify(gap).subs(a, sp.Rational(5, 4)) for gap in formulas]
        found = [gap for gap in found if gap.has(own) and not (own is t and gap.has(u))]
        lines = [-gap.subs(own, 0) / gap.diff(own) for gap in found if not gap.diff(own).has(own)]
        return sp.lambdify([x, t], [0.5 ** (1 / 3), *lines], "math"), lines

    inner_cuts, lines = roots(gaps, u)
    ends = [*lines, *near, t, 1, 0.5 ** (1 / 3)]
    outer_cuts, _ = roots([*gaps, *(p - q for p in ends for q in [*ends, x] if not sp.Tuple(p, q).has(sp.Min))], t)
    nodes, weights = (part.tolist() for part in np.polynomial.legendre.leggauss(12))

    def gauss(function, first, last, cuts):
        marks = sorted({first, last, *(cut for cut in cuts if min(first, last) < cut < max(first, last))})
        spans = [((p + q) / 2, (q - p) / 2) for p, q in pairwise(marks)]
        total = sum(r * w * function(m + r * z) for m, r in spans for z, w in zip(nodes, weights, strict=True))
        return total if first < last else -total

    def value(at):
        def integrand(time):
            limits = low(at, time, 0), high(at, time, 0)
            return outer_at(at, time, 0) * gauss(lambda w: inner_at(at, time, w), *limits, inner_cuts(at, time))

        return gauss(integrand, start(at, 0, 0), end(at, 0, 0), outer_cuts(at, 0)) + rest_at(at, 0, 0)

    return cost, value


def outcome(seed):
    """The certificate of a random policy, and of the best on a grid, held against that grid."""
    draw = random.Random(seed)
    cost, value = random_integral(draw)
    model, grid = least(cost, Decision(x, upper=2), size=1.25), [draw.uniform(0, 2) for _ in range(25)]
    lowest, best = min((value(at), at) for at in grid)
    for claim in (grid[0], best):
        certificate = certify(model, [{"x": claim}], 600)
        noise = 1e-7 * (1 + abs(lowest))
        assert certificate.lower <= lowest + noise, (cost, certificate)
        witness = (certificate.better or certificate.policy)["x"]
        assert value(witness) <= certificate.upper + 1e-5 * (1 + abs(lowest)), (cost, certificate)
    if not certificate.box:
        return "refused"
    return "closed" if certificate.upper - certificate.lower <= 2e-6 * abs(certificate.upper) + 1e-9 else "open"


def test_random_integrals_in_pieces_are_enclosed():
    assert Counter(map(outcome, range(16)))["closed"] >= 9


def random_formula(draw, depth):
    """Poles, edges of domains and constants with no value, under functions that could hide them."""
    if not depth:
        return draw.choice([variable(0), variable(1), variable(0) - 1, sp.Symbol("a[0]"), sp.Symbol("a[1]"), HALF])
    p, q = (random_formula(draw, draw.randint(0, depth - 1)) for _ in range(2))
    shapes = [p + q, p - q, p * q, p / q, p**q, p**2, p**-2, sp.sqrt(p), sp.log(p), sp.exp(-p), sp.tanh(p), sp.sin(p)]
    return draw.choice([*shapes, sp.floor(p), 1 / (1 + sp.exp(p)), Switch(p, q, p, q), Switch(p, q, q, 1)])


def real_value(formula, values):
    """By mpmath, one step at a time. It raises ArithmeticError where a step has no real value."""
    if formula.is_Atom:
        found = values[formula.name] if formula.is_Symbol else mpmath.mpf(formula.evalf(60))
    elif isinstance(formula, Switch):
        left, right = (real_value(side, values) for side in formula.args[:2])
        found = real_value(formula.args[2 if left < right else 3], values)
    else:
        parts = [real_value(part, values) for part in formula.args]
        name = {sp.Add: "fsum", sp.Mul: "fprod", sp.Pow: "power"}.get(formula.func, formula.func.__name__)
        found = getattr(mpmath, name)(*([parts] if name in ("fsum", "fprod") else parts))
    if not (isinstance(found, mpmath.mpf) and abs(found) < 1e6):
        raise OverflowError if isinstance(found, mpmath.mpf) and mpmath.isfinite(found) else ZeroDivisionError
    return found


def points_checked(seed):
    """Values lie in their ranges, chords within the slopes, and a formula said to have a value throughout has one."""
    draw, checked = random.Random(seed), 0
    formula, inputs = random_formula(draw, 4), [draw.choice([0, -1, 2, 0.5]) for _ in range(2)]
    if formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I, sp.AccumBounds):
        return 0
    enclosed = Evaluator(inputs).formula(formula)
    for _ in range(10):
        lows = [draw.choice([0, 1, -1, draw.uniform(-2, 2)]) for _ in range(2)]
        spans = [(low, low + draw.choice([0, 1, 10 ** draw.uniform(-3, 0.5)])) for low in lows]
        box, seen = [between(*span) for span in spans], []
        tight, slopes = enclosed.tight(box)
        for _ in range(5):
            point = [draw.choice([*span, draw.uniform(*span)]) for span in spans]
            values = dict(zip(["x[0]", "x[1]", "a[0]", "a[1]"], map(mpmath.mpf, point + inputs), strict=True))
            try:
                with mpmath.workdps(60):
                    value = float(real_value(formula, values))
            except OverflowError:
                continue
            except ZeroDivisionError:
                assert not enclosed.at([*map(arb, point)]).is_finite(), (formula, inputs, point)
                assert not enclosed.over(box, Mode.WHOLE).is_finite(), (formula, inputs, point)
                continue
            ranges = [enclosed.over(box), tight, spread(enclosed.at([*map(arb, point)]))]
            for other, at in seen if slopes else ():
                chords = (slope * (arb(p) - q) for slope, p, q in zip(slopes, point, at, strict=True))
                ranges.append(sum(chords, between(other, other)))
            assert all(below(r.low) - 1e-8 <= value <= above(r.high) + 1e-8 for r in ranges), (formula, inputs, point)
            seen.append((value, point))
        checked += len(seen)
    return checked


def test_random_formulas_with_poles_and_edges_are_enclosed():
    assert sum(map(points_checked, range(200))) > 4000


if __name__ == "__main__":
    seeds = range(*map(int, sys.argv[1:]))
    print(Counter(map(outcome, seeds)), sum(map(points_checked, seeds)), "points")

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb

from optima.models.calculus import integral, solve_linear, without_poles
from optima.solving.special import Growth, GrowthTime, written_out

a, t, k, q = sp.symbols("a t k q", positive=True)
RATES = [0, 1e-12, 1e-9, -1e-9, 4e-4, 6e-4, -0.2, 0.3, 5, -300]


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("rate", RATES)
def test_growth_is_the_repeated_integral_at_any_rate(order, rate):
    with mpmath.workdps(30):
        exact = mpmath.quad(
            lambda u: (2 - u) ** (order - 1) * mpmath.exp(rate * u), [0, 0.02, 0.2, 2]
        ) / mpmath.factorial(order - 1)
    with np.errstate(all="ignore"):
        assert Growth.on_arrays(order, np.float64(rate), 2.0) == pytest.approx(float(exact), rel=1e-12)
    assert Growth.on_balls(arb(order), arb(rate), arb(1.9).union(arb(2.1))).contains(arb(float(exact)))


@pytest.mark.parametrize("function", [Growth(1, a, t), Growth(2, a, t), GrowthTime(a, t)])
@pytest.mark.parametrize("variable", [a, t])
def test_derivatives_agree_with_the_definitions(function, variable):
    assert sp.simplify(written_out(function.diff(variable)) - written_out(function).diff(variable)) == 0


def test_linear_ode_and_integral_agree_with_sympys_general_methods():
    stock, level = solve_linear(-3 - a * q, q, t, 2, 5), sp.Function("level")
    general = sp.dsolve(level(t).diff(t) + 3 + a * level(t), ics={level(2): 5}).rhs
    assert sp.simplify(stock - general) == 0
    area = integral(stock * sp.exp(-k * t) + t**2, t, 0, 2).subs({a: 0.3, k: 0.7})
    assert float(area) == pytest.approx(float(sp.Integral(general.subs(a, 0.3) * sp.exp(-0.7 * t) + t**2, (t, 0, 2))))


def test_removing_poles_keeps_the_function_and_gives_its_limit():
    singular = (sp.exp(a * t) - 1 - a * t) / a**2 + (sp.exp(a * t) - 1) / a
    regular = without_poles(singular, (a, t))
    assert sp.simplify(written_out(regular) - singular) == 0
    assert regular.subs(a, 0) == t**2 / 2 + t

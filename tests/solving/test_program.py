import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from optima import InputError
from optima.solving.arrays import compile_formulas, on_arrays
from optima.solving.precision import precisely
from optima.solving.program import Program
from optima.solving.rounding import with_errors

a, x, u = sp.symbols("a x u", real=True)
FORMULAS = [
    a / x + x**3 - sp.sqrt(a * x) / 3,
    sp.exp(-a * x) * sp.log(1 + x) / (x**2 + a) ** sp.Rational(3, 2),
    a**x + x**a + x**12 / 1000 - sp.gamma(1 + 1 / a) / x**2,
    sp.Piecewise((x**2, x < a), (sp.sin(x) * a, x <= 2 * a), (sp.tanh(x) + sp.cos(x), True)),
    sp.Max(a, x**2) - sp.Min(x, 1, a) + sp.Abs(x - a) + sp.pi * sp.E + 0.1 * x,
    sp.erf(x / a) + x * sp.erfc(x) + sp.Integral(sp.exp(-a * x * u**2), (u, 1 / x, x)),
]


def listing(formula):
    program = Program([a], [x])
    slope = program.derivative(program.record(formula), x)
    return program.listing([program.record(formula), slope, program.derivative(slope, x)])


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("point", [0.4, 1.2, 1.9, 3.1])
def test_values_and_derivatives_are_sympys(formula, point):
    expected = [float(formula.diff(x, order).subs({a: 1.3, x: point})) for order in range(3)]
    assert on_arrays(listing(formula))(np.float64(1.3))(np.float64(point)) == pytest.approx(expected, rel=1e-12)


@given(
    st.sampled_from([*FORMULAS, (sp.exp(x / 10**9) - 1) * 10**9, sp.log(1 + x / 10**7) / a - x / 10**7]),
    st.floats(0.3, 3),
)
def test_floats_are_within_their_estimated_error_of_the_precise_value(formula, point):
    rounded = with_errors(listing(formula))(np.float64(1.3), np.float64(point))
    for found, exact in zip(rounded, precisely(listing(formula))(1.3)(point), strict=True):
        assert abs(found.value - exact) <= 4 * found.error + 1e-15 * abs(exact)


def test_an_integral_that_branches_share_is_listed_once_and_summed_only_where_needed(monkeypatch):
    program, area = Program([], [x]), sp.Integral(sp.exp(u), (u, 0, x))
    listing = program.listing([program.record(sp.Piecewise((area, x < 1), (7, x < 2), (2 * area, True)))])
    ends = []
    monkeypatch.setattr("optima.solving.arrays.integrate", lambda _, start, end, *rest, nested: ends.append(end) or [1])
    assert list(on_arrays(listing)()(np.array([0.5, 1.5, 2.5]))[0]) == [1, 7, 2]
    assert np.array(ends).tolist() == [[0.5, 0, 2.5]]


def test_an_integral_does_not_seem_to_jump_where_its_test_is_in_doubt():
    program, area = Program([a], [x]), sp.Integral(sp.exp(u), (u, 0, x))
    edge = sp.log(1 + a)
    formula = sp.Piecewise((area, x < edge), (sp.Integral(sp.exp(x - u), (u, 0, x)), True))
    (found,) = with_errors(program.listing([program.record(formula)]))(np.array([1e-5]), np.log(1 + np.array([1e-5])))
    assert found.value == pytest.approx(1e-5) and not found.noisy()


def test_an_integrand_may_be_without_a_value_where_its_range_is_cut():
    program = Program([a], [x])
    area = program.record(sp.Integral(sp.exp(-(u**2)) * sp.sin(a * u) / u, (u, -x, x)))
    assert precisely(program.listing([area]))(1.0)(8.0) == pytest.approx([np.pi * float(sp.erf(0.5))], rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "message"),
    [(sp.zeta(x), "cannot use zeta"), (sp.Sum(x**u, (u, 0, 3)), "closed form"), (a * x, "symbol a is not")],
)
def test_what_cannot_be_compiled_is_named(formula, message):
    with pytest.raises(InputError, match=message):
        compile_formulas([x], [formula])

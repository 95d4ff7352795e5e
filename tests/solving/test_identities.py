import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from optima.checking.claims import Equation
from optima.solving.identities import identical
from optima.solving.special import Growth

a, t = sp.symbols("a t", positive=True)
x = sp.Symbol("x", real=True)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (Growth(2, a, t), (Growth(1, a, t) - t) / a),
        (sp.exp(a * (t + 1) / 2) ** 2 / (1 - sp.exp(-a)), sp.exp(a * t + 2 * a) / (sp.exp(a) - 1)),
        ((1 + a) ** (t + 1), (1 + a) ** t + a * (1 + a) ** t),
        (sp.sqrt(2 * a * (a + t) / t), sp.sqrt(2 * a + 2 * a**2 / t)),
        (0.1 * a + 0.2 * a * t, a * (1 + 2 * t) / 10),
    ],
)
def test_it_proves_what_is_so(left, right):
    assert identical(left, right)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.sqrt(x**2), x),
        (sp.exp(a * t), sp.exp(a) * sp.exp(t)),
        (2**a, 3**a),
        (sp.sqrt(a), a ** sp.Rational(1, 3)),
        (a * (1 + sp.Rational(1, 10**30)), a),
        (sp.Max(a, t), a),
        (t / (t + 1 / ((a + 1) ** 2 - a**2 - 2 * a - 1)), 0),  # It has no value anywhere.
    ],
)
def test_it_proves_nothing_that_is_not(left, right):
    assert not identical(left, right)


def grown(parts):
    pairs = st.tuples(parts, parts)
    joins = (lambda p: p[0] + p[1], lambda p: p[0] * p[1], lambda p: p[0] / p[1], lambda p: p[0] + sp.sqrt(p[1]))
    return st.one_of(*map(pairs.map, joins))


FORMULAS = st.recursive(st.sampled_from([a, t, sp.exp(a * t / 2), sp.exp(-a), t ** (a + 1)]), grown, max_leaves=4)


@given(FORMULAS, FORMULAS)
def test_whatever_it_proves_agrees_at_a_point(left, right):
    assert identical(left, sp.expand(left))
    assert not identical(left, right) or abs((left - right).subs({a: 0.7, t: 1.9})) < 1e-12


def test_agreement_at_points_is_not_called_a_proof():
    close, same = (Equation("1", "", t, side, sp.exp(a), {a: 1}).check("p") for side in (sp.exp(a) + 1e-12, sp.E**a))
    assert [(check.holds, check.proved) for check in (close, same)] == [(True, False), (True, True)]

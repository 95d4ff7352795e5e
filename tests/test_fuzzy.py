import operator

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from optima import Fuzzy, InputError

fuzzy_numbers = st.lists(st.integers(-50, 50), min_size=3, max_size=4).map(lambda v: Fuzzy(*sorted(v)))


@given(fuzzy_numbers, fuzzy_numbers, st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv]))
def test_support_and_core_are_the_true_ranges_for_any_signs(left, right, operation):
    if operation is operator.truediv and right.vertices[0] <= 0 <= right.vertices[-1]:
        with pytest.raises(InputError, match="can be zero"):
            operation(left, right)
        return
    for level in (0, 1):
        values = operation(np.linspace(*left.cut(level), 9)[:, None], np.linspace(*right.cut(level), 9))
        assert operation(left, right).cut(level) == pytest.approx((values.min(), values.max()))


@given(fuzzy_numbers)
def test_graded_mean_is_its_defining_integral(number):
    assert number.graded_mean() == pytest.approx(quad(lambda h: h * sum(number.cut(h)), 0, 1)[0], abs=1e-9)


def test_plain_numbers_work_on_either_side():
    number = Fuzzy(1, 2, 4)
    assert (5 - number, 4 / number, number * -2) == (Fuzzy(1, 3, 4), Fuzzy(1, 2, 4), Fuzzy(-8, -4, -2))


def test_membership_inverts_the_cut():
    number = Fuzzy(1, 3, 4, 8)
    assert [number.membership(end) for end in (*number.cut(0.25), 3.5, 9)] == [0.25, 0.25, 1, 0]


@pytest.mark.parametrize("vertices", [(1, 2), (3, 2, 4), (1, 2, float("nan")), ("1", 2, 3), (1, 2, 3, 4, 5)])
def test_bad_vertices_are_refused(vertices):
    with pytest.raises(InputError, match="vertices"):
        Fuzzy(*vertices)


@given(fuzzy_numbers)
def test_membership_of_an_array_is_that_of_each_value(number):
    values = np.arange(-52, 52, 0.5).reshape(2, -1)
    a, b, c, d = number.trapezoid
    inside = (b <= values) & (values <= c)
    assert number.membership(values) == pytest.approx(
        np.where(inside, 1, np.interp(values, [a, b, c, d], [0, 1, 1, 0], 0, 0))
    )
    assert number.membership(float("nan")) == 0


def test_the_three_means_of_a_trapezoid():
    number = Fuzzy(1, 2, 4, 9)
    area, moment = (quad(lambda x, n=n: x**n * number.membership(x), 1, 9, points=[2, 4])[0] for n in (0, 1))
    assert (number.graded_mean(), number.signed_distance(), number.centroid()) == pytest.approx(
        (22 / 6, 4, moment / area)
    )
    assert Fuzzy(3, 3, 3).centroid() == pytest.approx(3)

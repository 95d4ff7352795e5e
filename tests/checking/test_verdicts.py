from fractions import Fraction

import pytest

from optima.checking.chance import Random
from optima.checking.printed import like, matches, significant, truncated
from optima.checking.tables import Printed
from optima.checking.verdicts import CrossCheck, Departure, Recomputed, judge


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("1.23", 1.2349, True),
        ("1.23", 1.2351, False),
        ("-1.23", -1.2349, True),
        ("-1.23", 1.23, False),
        ("-0.00", 0.004, True),
        ("1.2", 1.24, True),
        ("1.20", 1.24, False),
        ("2900", 2900.6, False),
        ("2.9e3", 2940, True),
        ("0.12", 0.125, True),
        ("0.13", 0.125, True),
        ("-2.68", -2.675, True),
        ("-2.67", -2.675, True),
        ("0.13", 0.12499999, False),
        ("1", float("nan"), False),
        ("1", float("inf"), False),
        ("1", 1e300, False),
        ("1", None, False),
        ("396/60", Fraction(33, 5), True),
        ("396/60", Fraction(381, 60), False),
        ("-", "-", True),
        ("-", 3.0, False),
        ("3", "-", False),
    ],
)
def test_half_a_unit_of_the_last_digit(printed, value, expected):
    assert matches(printed, value) is expected


def test_roundings():
    assert (truncated(-1.239, "0.00"), truncated(0.29, "0.00"), significant(2824950, 5)) == (-1.23, 0.29, 2825000)
    assert (like("1.50", -0.001), like("12", 3.14159, 2)) == ("0.00", "3.14")


def cell(text, row=1):
    return Printed(f"p-T1-r{row}-x", "p", "1", row, "x", text, {})


def verdicts(*items, rule=""):
    return [judged.verdict for judged in judge(items, {"1": rule})]


def random(p_value, expected=6.0):
    return Random(expected, p_value if callable(p_value) else lambda _: p_value, "runs")


def departed(text, stated, value, *, used=False, **more):
    return Recomputed(cell(text), stated, None, departures=[Departure("d", value, used)], **more)


FITTED = departed("5.000", 6.0, 5.0, used=True)


def test_the_first_verdict_that_holds_wins():
    everything = {"rounded": 5.0, "departures": [Departure("d", 5.0)]}
    assert verdicts(Recomputed(cell("?5"), 5.0, 5.0, **everything)) == ["unreadable"]
    assert verdicts(Recomputed(cell("5"), random(0.5, 5.0), 9.0, **everything), rule="r") == ["reproduced"]
    assert verdicts(Recomputed(cell("5"), random(0.5), 5.0, **everything), rule="r") == ["rounding"]
    assert verdicts(Recomputed(cell("5"), random(0.5), 5.0, **everything)) == ["consistent"]
    assert verdicts(Recomputed(cell("5"), random(0.01), 5.0)) == ["unexplained"]


def test_random_values_are_tested_together():
    items = [Recomputed(cell("5"), random(p), None) for p in (0.03, 0.001, 0.6)]
    assert verdicts(*items) == ["consistent", "unexplained", "consistent"]


def test_a_departure_must_predict_a_cell_that_did_not_suggest_it():
    assert verdicts(FITTED, departed("7.000", 8, 7)) == ["explained", "explained"]
    assert verdicts(FITTED, departed("7.000", 8, 9)) == ["unexplained", "unexplained"]
    assert verdicts(FITTED, departed("7.000", 7, 7)) == ["unexplained", "reproduced"]


def test_a_circular_departure_earns_nothing_even_if_it_admits_to_no_source():
    assert verdicts(FITTED) == ["unexplained"]
    assert verdicts(departed("5.000000", 6.0, 5.0)) == ["unexplained"]


def test_a_repeated_cell_earns_nothing_whether_or_not_it_is_declared():
    assert set(verdicts(FITTED, departed("5.000", 6.0, 5.0))) == {"unexplained"}
    declared = [departed("5.000", 6, 5, used=True, quantity="q"), departed("5.000", 6, 5.0001, quantity="q")]
    assert set(verdicts(*declared)) == {"unexplained"}
    assert set(verdicts(FITTED, *(departed("43", 45, 43) for _ in range(20)))) == {"unexplained"}


def test_lucky_small_integers_earn_nothing():
    assert set(verdicts(FITTED, departed("5", 4, 5), departed("2", 1, 2), departed("16", 45, 16))) == {"unexplained"}


def test_misses_count_against_a_departure():
    hit, misses = departed("7.000", 8, 7), [departed(f"{n}.000", n + 1, n + 2) for n in range(10, 20)]
    assert set(verdicts(FITTED, hit, *misses)) == {"unexplained"}
    assert verdicts(FITTED, hit, misses[0]) == ["explained", "explained", "unexplained"]


def test_cells_that_inputs_were_fitted_to_follow_only_if_more_are_predicted():
    fitted, *others = (Recomputed(cell(str(n)), n, None, used=n == 1) for n in (1, 2, 3))
    assert verdicts(fitted, others[0]) == ["unexplained", "reproduced"]
    assert verdicts(fitted, *others) == ["reproduced"] * 3


def printings(*texts, computed):
    return [Recomputed(cell(text, row), computed, None, quantity="q") for row, text in enumerate(texts, 1)]


def test_a_misprint_needs_a_contradiction_that_the_computed_value_removes():
    assert verdicts(*printings("0.203", "0.233", computed=0.2331)) == ["misprint", "reproduced"]
    assert verdicts(*printings("0.203", "0.233", computed=0.25)) == ["unexplained"] * 2
    assert verdicts(*printings("0.203", "0.203", computed=0.2331)) == ["unexplained"] * 2


def test_a_contradiction_is_looked_for_before_a_test():
    assert verdicts(*printings("1.142", "1.412", "1.412", computed=random(0.5))) == ["misprint", *["consistent"] * 2]
    refuted = Recomputed(cell("1.142"), random(0.5), None, cross_checks=[CrossCheck("", "1.412".__eq__)], quantity="q")
    assert verdicts(refuted, *printings("1.412", computed=random(0.5))) == ["misprint", "consistent"]


def test_two_printings_that_could_each_be_right_are_not_both_called_misprints():
    assert verdicts(*printings("1.142", "1.412", computed=random(0.5))) == ["unexplained"] * 2


def test_a_repeat_names_its_first_printing():
    assert [c.repeats for c in judge(printings("5", "6", "5", computed=5), {})] == [None, None, "p-T1-r1-x"]


def test_one_printed_value_has_one_verdict_but_another_value_for_it_does_not_borrow_that():
    elsewhere = [Recomputed(cell(text, row), 8, None, quantity="q") for row, text in ((2, "7.000"), (3, "9.000"))]
    _, explained, repeated, other = judge([FITTED, departed("7.000", 8, 7, quantity="q"), *elsewhere], {})
    assert (explained.verdict, repeated.verdict) == ("explained", "explained")
    assert explained.id in repeated.reason
    assert other.verdict != "explained"

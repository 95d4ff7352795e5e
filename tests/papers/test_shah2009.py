from collections import Counter

import pytest
import sympy as sp
from scipy.integrate import quad

from optima.checking import controls
from optima.checking.accounts import gather, rerun
from optima.checking.printed import matches
from optima.models.trade_credit import C, Ic, Ie, M, N, P, R, T, TradeCredit
from optima.papers import check
from optima.papers.shah2009 import PAPER, cells, published
from optima.papers.shah2009.checks import best_cycle, equations, first_order
from optima.papers.shah2009.published import EXACT, MENDED, ON_THE_SHELF, algorithm, best_of, optimum, peak, theorem
from optima.solving.identities import identical

MODEL, SETTINGS = TradeCredit(), cells.settings(PAPER)


@pytest.fixture(scope="module")
def report():
    return check("shah2009")


def test_verdicts_count_the_example_once(report):
    assert report.counts == {"reproduced": 11, "misprint": 1, "unexplained": 36}
    assert (report.summary.numbers, report.summary.repeats) == (33, 15)


def test_more_numbers_follow_from_the_last_day_that_gained_than_from_the_day_that_failed():
    def hits(**reading):
        found = cells.by_method(PAPER, lambda row: algorithm(row.model, **reading))
        distinct = (cell for row in SETTINGS.values() for cell in row.cells.values())
        return Counter(cell.column for cell in distinct if matches(cell.text, found[cell]))

    assert hits() == {"T": 3, "N": 5, "profit": 3}
    assert hits(literal=True) == {"T": 1, "profit": 7}


def test_theorem_1_takes_its_first_part_where_two_apply(report):
    demand = 100 - 70 * 0.88**46
    first = (365 * 2000 + (4.5 - 4) * demand) / ((30 * 0.35 - 40 * 0.05) * demand)
    assert theorem(MODEL, 46).cycle == pytest.approx(first**0.5)
    assert "29.34 and 26.39" in report.check("claim-overlap").evidence
    assert not report.check("claim-overlap").holds


def test_taking_the_period_as_given_does_not_predict_the_period():
    given = {item.cell.column for item in gather(PAPER.copy()) for d in item.departures if d.name == cells.GIVEN}
    assert given == {"T", "profit"}


def test_only_printed_policies_that_lose_one_per_cent_change_the_decision(report):
    assert {found.id[9:] for found in report.findings if found.changes_decision} == {"F6", "F12"}
    assert report.summary.worst_loss == pytest.approx(0.02975, abs=5e-6)


def test_findings_are_counted_by_cause(report):
    assert {found.id[9:] for found in report.causes("major")} == {"F1", "F4", "F6", "F12"}
    assert {found.id[9:] for found in report.causes("minor")} == {"F9"}


def test_the_interest_charge_puts_the_example_five_per_cent_out_on_both_readings():
    printed = SETTINGS["example"].printed
    assert printed.credit / optimum(MODEL).credit > 1.05
    assert printed.cycle / best_of(MODEL, ON_THE_SHELF).cycle < 0.95


def test_selling_spoiled_units_lengthens_the_cycle_on_both_readings():
    for profits, cycles in ((EXACT, (26.6, 29.7)), (ON_THE_SHELF, (34.9, 42.7))):
        found = (best_of(MODEL, variant).cycle for variant in (profits, published.selling_spoiled(profits)))
        assert tuple(found) == pytest.approx(cycles, abs=0.2)


def test_the_times_of_cases_2_and_3_are_right_when_spoiled_units_are_not_sold():
    for case in (1, 2):
        assert sp.simplify(best_cycle(first_order(EXACT[case])) ** 2 - published.CYCLES[case] ** 2) == 0


def test_the_series_has_one_sign_that_eq_8_does_not():
    own = first_order(published.selling_spoiled(published.FIRST_DAYS)[0])
    assert sp.expand(own - published.SERIES[0] - C * Ic * R * (M - N) ** 2 / T) == 0


def test_a_search_ended_by_the_drop_gives_the_shortest_printed_period():
    row = SETTINGS["r = 0.15"]
    assert algorithm(row.model, across_cases=True).credit == row.credit < peak(row.model).credit - 10


def test_the_printed_period_gives_the_printed_cycle_and_profit():
    cycle, _, profit = theorem(MODEL, 43)
    assert (round(float(cycle), 3), round(float(profit), 2)) == (29.352, 928.97)
    assert published.earns(MODEL, 29.35, 43) == pytest.approx(923.36, abs=0.005)


def test_the_readings_of_the_search():
    readings = ({"literal": True}, {}, {"across_cases": True})
    assert [algorithm(MODEL, **reading).credit for reading in readings] == [46, 45, 16]


def test_the_algorithm_agrees_with_a_walk_through_its_steps():
    for row in SETTINGS.values():
        day = 1
        while True:
            cycle, due = theorem(row.model, day).cycle, row.model.supplier_credit_days - day
            series = (published.SERIES[0 if 0 <= due <= cycle else 1 if cycle <= due else 2],)
            today, before = (published.values(row.model, series, n, cycle)[0] for n in (day, day - 1))
            if not today > before:
                break
            day += 1
        assert algorithm(row.model, literal=True).credit == day


def test_with_the_interest_charge_mended_the_search_finds_every_best_period():
    assert sp.expand(MENDED[0] - first_order(published.selling_spoiled(EXACT)[0])) == 0
    for row in SETTINGS.values():
        assert algorithm(row.model, series=MENDED).credit == optimum(row.model).credit


def test_the_grid_holds_every_optimum_that_it_is_asked_for():
    for row in SETTINGS.values():
        assert best_of(row.model, EXACT) == pytest.approx(optimum(row.model), abs=0.051)
        cycle, credit, _ = best_of(row.model, ON_THE_SHELF)
        assert 15 < cycle < 45
        assert credit < 70


def test_unsold_stock_read_as_stock_on_the_shelf():
    assert best_of(MODEL, ON_THE_SHELF) == pytest.approx((34.9, 45, 940.46), abs=0.005)
    # With N = M, only interest on the shelf after day M sets it apart from a model that charges none.
    rate, demand = 0.05 / 365, 100 - 70 * 0.88**45
    held = quad(lambda day: demand / rate * float(sp.exp(rate * (60 - day)) - 1), 45, 60)[0]
    free = MODEL.replace(interest_charged=0).objective_at(cycle_days=60, customer_credit_days=45)
    assert published.earns(MODEL, 60, 45, ON_THE_SHELF) == pytest.approx(free - 30 * 0.15 / 365 * held / 60, rel=1e-9)


def test_the_typed_equations_are_the_variants_that_we_price():
    typed = {equation.name: equation for equation in equations(PAPER)}
    assert identical(typed["8"].printed - typed["8"].derived, EXACT[0] - published.FIRST_DAYS[0])
    assert identical(typed["11-first"].printed - typed["11-first"].derived, P * Ie * R * N)


def test_a_changed_input_changes_a_verdict():
    cell = SETTINGS["Ic = 0.12"].cells["T"]
    for rate, verdict in ((0.12, "reproduced"), (0.13, "unexplained")):
        assert rerun(PAPER, {cell: algorithm(TradeCredit(interest_charged=rate)).cycle})[0].verdict == verdict


def test_few_wrong_numbers_pass():
    # A wrong period can land on the algorithm's whole number, as 43 raised by 5% does on 45.
    trials = (controls.shifted(PAPER), controls.swapped(PAPER))
    assert [(trial.wrong, trial.follow, trial.explained) for trial in trials] == [(33, 2, 0), (26, 2, 0)]


def test_the_square_root_law_tells_the_misprint_from_its_mended_value():
    ((cell, law),) = cells.cross_checks(PAPER)
    assert [law.accepts(text) for text in (cell.text, "29.45", "29.49")] == [False, True, False]


def test_the_row_for_the_longest_credit_is_the_peak_of_the_first_series():
    assert peak(SETTINGS["M = 60"].model, published.CASE_1_THROUGHOUT) == pytest.approx((29.333, 65, 931.53), abs=0.005)

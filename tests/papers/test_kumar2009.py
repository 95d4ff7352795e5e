import numpy as np
import pytest
from scipy.stats import binomtest

from optima.checking.accounts import gather
from optima.checking.chance import LEVEL, holm_level
from optima.checking.report import FOLLOWS, Verdict, Weight
from optima.checking.verdicts import judge
from optima.models import CorrelatedRouting
from optima.papers import check
from optima.papers.kumar2009 import COLUMNS, PAPER
from optima.papers.kumar2009.cells import cross_checks, is_own_wait
from optima.papers.kumar2009.checks import waiting_by_chain
from optima.papers.kumar2009.method import random_row, spreads
from optima.papers.kumar2009.published import branch_delays, calm_rows, duration, network, runs

SETS = 40
CALM = list(dict.fromkeys(network(row["W1"]) for row in calm_rows(PAPER)))


def sound(model, **options):
    """Runs apart from those that test them, with a stream for each calm row."""
    return runs(model, 12_000, SETS, seed=CALM.index(model), **options)


def with_sound_calm_rows(number, **options):
    cells = [cell for row in calm_rows(PAPER) for cell in row.values()]
    return PAPER.copy({cell.id: f"{sound(network(cell), **options)[cell.column][number]:.3f}" for cell in cells})


def test_the_verdicts():
    report = check("kumar2009")
    assert (report.summary.follow, report.summary.numbers) == (343, 442)
    assert {cell.column for cell in report.cells if cell.verdict == Verdict.EXPLAINED} == {"W2", "W3"}
    assert {cell.printed for cell in report.cells if cell.verdict == Verdict.MISPRINT} == {"1.142", "0.381", "0.011"}
    assert {cell.printed for cell in report.cells if cell.verdict == Verdict.UNEXPLAINED} == {"0.428", "0.449"}
    assert report.cell("T5-r7-W1").verdict == Verdict.CONSISTENT
    assert report.summary.repeats == 8
    assert [found.id for found in report.findings if found.weight == Weight.MAJOR] == ["kumar2009-F1"]
    assert not any(found.changes_decision for found in report.findings)


def test_a_wait_printed_at_half_its_value_does_not_follow():
    cell = check("kumar2009").cell("T3-r2-W2")
    assert (cell.printed, cell.verdict) == ("0.267", Verdict.EXPLAINED)
    assert cell.computed == cell.corrected == pytest.approx(0.534, abs=5e-4)


def test_a_delay_that_its_row_shows_to_be_no_wait_does_not_pass_in_noisy_traffic():
    cell = PAPER.table("1").cell(2, "W2")
    assert random_row(network(cell), duration(PAPER))["W2"].p_value(float(cell.text)) > 0.5
    assert check("kumar2009").cell(cell.id).verdict == Verdict.EXPLAINED


def test_true_waits_keep_littles_law_even_in_overloaded_queues():
    for number in range(10):
        texts = {c.id: f"{runs(network(c), 12_000)[c.column][number]:.3f}" for c in PAPER.cells}
        paper = PAPER.copy(texts)
        assert all(is_own_wait(paper, cell) for cell in branch_delays(paper))


def test_only_values_that_do_not_follow_are_held_against_the_paper():
    report = check("kumar2009")
    faults = {id for found in report.findings if found.weight != Weight.NOTE for id in found.cells}
    assert faults == {cell.id for cell in report.cells if cell.verdict not in FOLLOWS}
    assert [found.id[-2:] for found in report.causes(Weight.NOTE)] == ["F2", "F6", "F7"]
    assert all(item.holds for item in report.checks if item.origin == "paper")


def test_overloaded_cells_are_given_no_number():
    report = check("kumar2009")
    unsteady = [cell.id for cell in report.cells if cell.computed == cell.corrected == "∞"]
    assert len(unsteady) == 14
    assert unsteady == list(report.finding("F2").cells)


def test_the_growth_formula_behind_the_run_length_agrees_with_simulation():
    assert duration(PAPER) == 12_000
    delays = runs(CorrelatedRouting(mean_interarrival=1.1), 1e5, 4)["W1"]
    assert delays.mean() == pytest.approx((1 - 1.1 / 1.3) * 1e5 / 2, rel=0.05)


def test_sound_cells_fail_at_the_stated_rate():
    p_values = np.array(
        [
            [spread.p_value(value) for value in sound(model)[column].round(3)]
            for model in CALM
            for column, spread in spreads(model, runs(model, 12_000)).items()
        ]
    )
    alarms = sum(bool((p < holm_level(p)).any()) for p in p_values.T)
    assert binomtest(alarms, SETS, LEVEL, alternative="greater").pvalue > 0.05
    # A test that never rejects would pass that, so the rate for single cells must be right from both sides.
    assert (p_values < 0.05).mean() == pytest.approx(0.05, rel=0.25)


@pytest.mark.parametrize("over_all_packets", [False, True])
def test_the_cross_checks_seldom_accuse_sound_tables(over_all_packets):
    papers = [with_sound_calm_rows(number, over_all_packets=over_all_packets) for number in range(12)]
    assert sum(any(not law.accepts(cell.text) for cell, law in cross_checks(paper)) for paper in papers) <= 1


def test_tables_of_true_waits_follow_with_no_departure():
    paper = with_sound_calm_rows(0)
    calm = {cell.id for row in calm_rows(paper) for cell in row.values()}
    assert all(cell.verdict in FOLLOWS for cell in judge(gather(paper), paper.rules) if cell.id in calm)


def test_the_markov_chain_agrees_with_the_closed_form_when_routing_is_lopsided():
    model = CorrelatedRouting(stay_2=0.2, stay_3=0.6, mean_service_2=3)
    assert waiting_by_chain(model) == pytest.approx(model.solve().queue_length_2, rel=1e-8)


def test_the_columns_are_in_the_order_of_the_models_outputs():
    assert [str(output.symbol).replace("rho", "U").replace("_", "") for output in CorrelatedRouting.outputs] == [
        *COLUMNS
    ]

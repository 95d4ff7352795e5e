from dataclasses import replace

import pytest

from optima import check
from optima.checking import controls
from optima.checking.weighing import headline_errors, weigh
from optima.models import Outsourcing
from optima.papers.jain2011 import PAPER
from optima.papers.jain2011.cells import inferred, table_3_suspects
from optima.papers.jain2011.findings import findings
from optima.papers.jain2011.published import roots, solved

EXAMPLE = Outsourcing().inputs
TWO_PEAKS = {"make_cost": 1, "buy_cost": 100, "capacity_cost": 1500}


def test_the_inferred_inputs_are_the_models_defaults():
    assert Outsourcing(**inferred(PAPER)) == Outsourcing()


def test_table_3_has_one_suspect_which_predicts_all_its_other_cells():
    assert [(s.input, s.value, s.mended, s.left) for s in table_3_suspects(PAPER)] == [("buy_cost", 8, 14, 0)]


def test_all_but_four_cells_are_reproduced_and_only_checks_of_ours_fail():
    report = check("jain2011")
    assert report.counts == {"reproduced": 76, "unexplained": 4}
    assert [item.origin for item in report.checks if not item.holds] == ["ours", "ours"]
    assert [found.weight for found in report.findings] == ["minor", "note", "note", "note", "note", "note"]
    assert report.summary.label == "holds, with slips"


def test_the_worst_headline_error_hangs_on_leaving_out_one_share():
    report = check("jain2011")
    with_share = replace(PAPER, headline=(*PAPER.headline, "T1-r3-f"))
    assert report.summary.worst_error < 1e-4
    assert max(headline_errors(with_share, report).values()) == pytest.approx(0.168, abs=1e-3)
    (last_digits,) = (cause for cause in findings(PAPER, report) if cause.number == 4)
    assert weigh(replace(last_digits, misstates=["T1-r3-f"]), with_share, report, decides=True).weight == "major"


def test_the_printed_equations_and_the_model_give_the_same_tables():
    for cell in check("jain2011").cells:
        assert cell.computed == pytest.approx(cell.corrected, rel=1e-7, abs=1e-9)


def test_a_repeat_prints_the_same_text_and_is_no_prediction():
    report = check("jain2011")
    repeats = [cell for cell in report.cells if cell.repeats]
    assert len(repeats) == 5
    assert all(cell.used == report.cell(cell.repeats).used for cell in repeats)
    assert report.cell("T2-r4-P").used


def test_inputs_inferred_from_shifted_tables_do_not_give_them():
    assert controls.shifted(PAPER).share < 0.1


def test_the_price_equation_has_three_roots_and_the_middle_one_is_the_optimum():
    _, middle, _ = roots(**EXAMPLE)
    assert middle == solved(**EXAMPLE)["r"] == pytest.approx(Outsourcing().solve().price)


def test_in_our_two_peak_case_the_first_root_is_a_trough_and_the_second_the_optimum():
    model, (trough, peak, _) = Outsourcing(**TWO_PEAKS), roots(**EXAMPLE | TWO_PEAKS)
    before, at, after = model.profile(price=[trough - 1, trough, trough + 1])
    assert at < min(before, after)
    assert peak == pytest.approx(model.solve().price)


@pytest.mark.parametrize(("capacity_cost", "outsources"), [(50, False), (101, False), (102, True), (1250, True)])
def test_some_demand_is_bought_in_just_when_the_condition_of_f5_holds(capacity_cost, outsources):
    model = Outsourcing(capacity_cost=capacity_cost)
    best = model.solve()
    assert (best.in_house_share < 1 - 1e-9) == outsources
    assert (best.demand * (model.buy_cost - model.make_cost) < 2 * capacity_cost) == outsources

import numpy as np
import pytest
from scipy.optimize import minimize

from optima import check
from optima.checking import controls
from optima.checking.printed import significant
from optima.checking.solutions import loss_of, solution
from optima.models import ImperfectQuality
from optima.papers.narayanamoorthy2012 import PAPER, cells
from optima.papers.narayanamoorthy2012.checks import terms_by_the_rules
from optima.papers.narayanamoorthy2012.published import FUZZY, HIGH, LOW, method, screened_first, value


@pytest.fixture(scope="module")
def report():
    return check("narayanamoorthy2012")


def test_all_but_two_cells_follow(report):
    assert report.counts == {"reproduced": 17, "rounding": 50, "misprint": 2}
    assert [cell.printed for cell in report.cells if cell.verdict == "misprint"] == ["2871000", "652.5741"]


def test_our_copy_and_our_readings_are_not_held_against_the_paper(report):
    assert {report.check(name).origin for name in ("eq-2.5.6", "claim-screened")} == {"ours"}
    assert [found.weight for found in report.findings] == ["major", "minor", "minor", "note", "note", "note"]


def test_no_finding_records_a_greater_loss_than_the_papers_worst(report):
    assert max(found.loss or 0 for found in report.findings) == report.summary.worst_loss


def test_the_slip_in_fuzzy_arithmetic_covers_only_the_values_that_it_changes(report):
    fuzzy = [cell for cell in report.cells if cell.table in ("2.3", "2.4") and cell.printed != "2871000"]
    changed = {cell.id for cell in fuzzy if significant(cell.corrected, 5) != significant(float(cell.printed), 5)}
    assert set(report.finding("F2").cells) == changed


def test_fuzzy_lots():
    model = ImperfectQuality(**FUZZY)
    lots = method(model)["y"], *(model.solve(method=by).order_quantity for by in ("function-principle", "extension"))
    assert lots == pytest.approx((1831.215, 1828.774, 1829.154), abs=5e-4)


def test_the_terms_by_the_rules_are_the_packages_interval_arithmetic():
    model = ImperfectQuality(**FUZZY)
    ends = [value(model, sum(terms_by_the_rules(*sides).values()), 1700, 600) for sides in ((LOW, HIGH), (HIGH, LOW))]
    assert ends == pytest.approx(
        model.cut_at(0, method="function-principle", order_quantity=1700, max_backorder=600), rel=1e-12
    )


def profit_when_screened_first(lot, backlog):
    """The example's profit, by following the units on hand and the units owed through one cycle."""
    cycle, screening = 0.97 * lot / 60000, lot / 175200
    time = (np.arange(200_000) + 0.5) / 200_000 * cycle
    wanted = backlog + 60000 * time
    shipped = np.minimum(wanted, 0.97 * 175200 * np.minimum(time, screening))
    costs = np.mean(7 * (0.97 * lot - shipped) + 12 * (wanted - shipped)) * cycle + 7 * 0.03 * lot * screening
    return ((75 * 0.97 + 25 * 0.03 - 27.7) * lot - 120 - costs) / cycle


def test_shipping_only_screened_items_agrees_with_a_walk_through_the_cycle():
    careful = screened_first(ImperfectQuality())
    best = solution(careful)
    assert (best["y"], best["y2"]) == pytest.approx((1670.5, 386.2), abs=0.05)
    walked = minimize(lambda policy: -profit_when_screened_first(*policy), (1800, 600), method="Nelder-Mead")
    assert (*walked.x, -walked.fun) == pytest.approx((best["y"], best["y2"], best["TP"]), abs=0.1)
    lost = loss_of(careful, PAPER.table("2.1").row(1).numbers)
    assert lost.followed == pytest.approx(profit_when_screened_first(1829.2, 653.6983), abs=0.01)
    assert round(lost.amount) == 477


def test_the_cross_check_accepts_every_cell_that_is_clear_of_a_misprint():
    assert all(law.accepts(cell.text) for cell, law in cells.cross_checks(PAPER) if cell.table in ("2.1", "2.2"))


def test_wrong_tables_do_not_pass():
    assert controls.shifted(PAPER).share == controls.swapped(PAPER).share == 0

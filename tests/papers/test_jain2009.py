from collections import Counter

import pytest
from scipy.optimize import minimize

from optima.checking import controls
from optima.checking.accounts import gather
from optima.checking.report import FOLLOWS, Verdict
from optima.checking.verdicts import judge
from optima.papers import check
from optima.papers.jain2009 import CUT_SHORT, PAPER, cells
from optima.papers.jain2009.findings import policies
from optima.papers.jain2009.published import COST, Setting, as_frame, by_rule, stationary, values


@pytest.fixture(scope="module")
def report():
    return check("jain2009")


def test_lost_rows_and_illegible_cells_are_not_filled_in(report):
    assert len(report.cells) == 2736
    assert {table.label for table in PAPER.tables if len(table.rows) < 12} == set(CUT_SHORT)
    # A dash that our copy has lost is not restored from the dashes around it.
    lost = ("T5-A-r2-Ta", "T5-B-r2-Ta", "T5-B-r7-T1a", "T5-B-r10-Q1a")
    assert {report.cell(id).verdict for id in lost} == {Verdict.UNREADABLE}


def test_repeats_and_dashes_are_counted_apart(report):
    summary = report.summary
    assert (summary.numbers, summary.repeats, summary.dashes, summary.unreadable) == (1196, 1090, 406, 44)
    assert (summary.follow, summary.missed_policies) == (1113, 0)
    assert report.cell("T3-A-r1-TCa").repeats == "jain2009-T1-A-r1-TCa"


def test_a_lot_follows_from_the_notation_and_is_short_of_what_spoils(report):
    lot = report.cell("T1-A-r1-Qc")
    assert (lot.printed, lot.verdict in FOLLOWS) == ("345", True)
    lasts, cycle = (report.cell(f"T1-A-r1-{name}c").corrected / 365 for name in ("T1", "T"))
    assert lot.corrected == pytest.approx(1000 * (cycle + 0.06 / 2.5 * lasts**2.5), abs=0.01)
    short = list(map(report.cell, report.finding("F5").cells))
    assert lot in short
    assert all(cell.column[:-1] == "Q" and int(cell.printed) < cell.corrected for cell in short)


def test_a_row_is_explained_by_its_printed_days_but_they_are_not(report):
    explained = [cell for cell in report.cells_with(Verdict.EXPLAINED, reason=cells.OWN_DAYS) if not cell.repeats]
    assert Counter(cell.column[:-1] for cell in explained) == {"T": 4, "TC": 1, "high": 6, "Q1": 7, "Q": 11}
    assert not any(cell.used for cell in explained)
    # Eq. (13) turns the printed 115 into the printed 133, but the printed 80 into 99.4 and not 100.
    verdicts = [report.cell(id).verdict for id in ("T1-C-r3-T1b", "T1-C-r3-Tb", "T1-A-r6-Tc")]
    assert verdicts == [Verdict.UNEXPLAINED, Verdict.EXPLAINED, Verdict.UNEXPLAINED]


@pytest.mark.parametrize("column", ["T1c", "Tc", "Q1c", "Qc", "TCc"])
def test_no_printed_value_predicts_itself(column):
    id = f"jain2009-T5-B-r5-{column}"
    judged = {cell.id: cell for cell in judge(gather(PAPER.copy({id: "123"})), PAPER.rules)}
    assert judged[id].verdict in (Verdict.MISPRINT, Verdict.UNEXPLAINED)


def test_table_5_is_corrected_within_its_own_case(report):
    rows = cells.survey(PAPER).query("case == 2 and stock.notna()")
    within, series = cells.as_claimed(as_frame(rows.index)), stationary(rows)
    assert (rows.credit_days > within.T1).all()
    assert within[["T1", "T", "TC"]].to_numpy() == pytest.approx(series[["T1", "T", "TC"]].to_numpy(), rel=1e-4)
    faults = (report.cell(id) for found in report.findings if found.weight != "note" for id in found.cells)
    assert {cell.verdict for cell in faults if cell.table[0] == "5"} == {Verdict.MISPRINT}


def test_what_the_paper_does_not_claim_is_a_note(report):
    assert {report.finding(id).note for id in ("F1", "F2", "F4")} == {"beyond what the paper claims"}
    assert all(report.check(f"claim-{name}").holds for name in ("optimal-within-II", "no-solution"))
    assert report.finding("F1").loss == pytest.approx(0.1405, abs=1e-4)
    assert report.summary.worst_loss == pytest.approx(0.0022, abs=1e-4)


def test_every_dash_follows_and_has_a_corrected_value(report):
    dashes = [cell for cell in report.cells if cell.printed == cells.DASH]
    assert {cell.verdict for cell in dashes} == {Verdict.REPRODUCED}
    assert all(isinstance(cell.corrected, float) for cell in dashes)


@pytest.mark.parametrize("setting", [Setting(1, 40, 20, 15, 45, 0.06, 2), Setting(2, 150, 10, 30, 30, 0.02, 1.5)])
def test_the_solution_of_the_printed_conditions_minimises_the_printed_cost(setting):
    rows = as_frame([setting])
    least = minimize(lambda days: values(rows, COST, *days)[0], [50, 90], method="Nelder-Mead", tol=1e-9)
    assert list(stationary(rows)[["T1", "T"]].iloc[0]) == pytest.approx(least.x, rel=1e-6)


def test_case_one_dashes_lie_in_the_missing_regime():
    rows = cells.survey(PAPER).query("case == 1 and stock.isna()")
    assert {setting.model.regime_at(stock_days=days) for setting, days in rows.T1.items()} == {"low rate"}


def test_case_two_is_beaten_however_late_the_rate_changes():
    beaten = cells.survey(PAPER).query("case == 2 and stock.notna() and T1 > credit_days")
    later = cells.optima(as_frame(beaten.index).assign(rate_change_day=90))
    assert len(beaten) == 22
    assert (later.TC <= beaten.TC).all()
    assert (beaten.paid > beaten.TC).all()


def test_policies_that_miss_only_our_rule_are_not_held_against_the_paper(report):
    off = policies(PAPER).query("off > 0")
    rounded = {(25, 65), (45, 72), (26, 66), (117, 121), (114, 121), (24, 72)}
    near = off[off.miss <= 0.5]
    assert set(zip(near.stock, near.cycle, strict=True)) == rounded
    assert (len(off) - len(near), (off.miss > 1.2).sum()) == (9, 2)
    assert {report.cell(id).verdict for id in report.finding("F10").cells} == {Verdict.EXPLAINED}
    assert not set(report.finding("F8").cells) & set(report.finding("F10").cells)


def test_one_optimum_is_inside_case_one_only_after_rounding(report):
    assert Setting(1, 200, 20, 30, 45, 0.06, 1.5).model.solve().stock_days == pytest.approx(44.59, abs=0.005)
    assert "outside the case in 1 of 170" in report.check("claim-optimal-I").evidence
    assert {report.cell(f"T1-A-r12-{name}c").verdict for name in ("T", "TC")} == {Verdict.REPRODUCED}


def test_misprints_rest_on_the_papers_other_cells(report):
    assert "the same quantity is 38" in report.cell("T1-A-r8-T1a").reason
    assert "demand over these days is 200" in report.cell("T1-A-r9-Tc").reason
    assert "a dearer setting costs only 957" in report.cell("T3-A-r6-TCc").reason
    assert "32, 1006 and 1020 repeat" in report.finding("F7").found
    # This one is printed twice alike, so nothing contradicts it.
    assert report.cell("T1-A-r9-TCa").verdict == Verdict.UNEXPLAINED


def test_tables_with_one_rate_of_interest_do_not_pass(report):
    # Only numbers that follow are replaced, so that the rival cannot mend a misprint.
    sound = (cell for cell in PAPER.cells if report.cell(cell.id).verdict in FOLLOWS)
    rival = cells.by_method(sound, lambda rows: by_rule(rows.assign(interest_high=0.15)))
    control = controls.rival(PAPER, "one rate", rival)
    assert control.wrong > 900
    assert control.share < 0.02


@pytest.mark.parametrize("spoil", [controls.shifted, controls.swapped])
def test_wrong_tables_are_not_explained_by_their_own_days(spoil):
    control = spoil(PAPER)
    assert (control.explained, control.share < 0.02) == (0, True)

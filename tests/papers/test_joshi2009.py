from fractions import Fraction

import pytest

from optima.checking.accounts import gather
from optima.checking.verdicts import judge
from optima.models import FractionalTransport
from optima.models.fractional_transport import starts
from optima.papers import check
from optima.papers.joshi2009 import PAPER, method
from optima.papers.joshi2009.published import EXAMPLE_1, iterations, plan, with_constants
from tests.benchmarks.fractional_transport import charnes_cooper


def verdicts(altered=None):
    return {cell.id.removeprefix("joshi2009-"): cell.verdict for cell in judge(gather(PAPER.copy(altered)), {})}


def test_the_key_figures():
    report = check("joshi2009")
    assert report.counts == {"reproduced": 74, "explained": 9, "unexplained": 5}
    assert all(cell.verdict == "reproduced" for cell in report.cells if cell.table != "text")
    assert [report.cell(f"text-vogel{part}").computed for part in "NDI"] == [356, 49, 4]
    assert [report.cell(f"text-optimum2{part}").corrected for part in "ND"] == [6900, 5250]
    assert with_constants(PAPER).constants == [100, 120]
    assert report.summary.worst_loss == 0


def test_only_the_unstated_constants_count_against_the_paper():
    report = check("joshi2009")
    assert {found.id: found.weight for found in report.findings if not found.note} == {"joshi2009-F3": "minor"}
    assert [item.id for item in report.checks if item.origin == "paper" and not item.holds] == [
        "joshi2009-claim-optimum-2"
    ]
    assert report.summary.label == "holds, with slips"


def test_no_main_number_is_counted_twice():
    report = check("joshi2009")
    assert not any(report.cell(id).repeats for id in PAPER.headline)
    assert (report.summary.main_follow, report.summary.main_numbers) == (4, 9)


def test_what_is_open_is_neither_explained_nor_corrected():
    for name in ("vogelN", "vogelD", "vogelZ", "vogelI", "fcpmI"):
        cell = check("joshi2009").cell(f"text-{name}")
        assert (cell.verdict, cell.corrected) == ("unexplained", None)


def test_example_1_is_the_models_example():
    assert plan(EXAMPLE_1).ratio == FractionalTransport().modi("vogel").ratio == Fraction(381, 60)


def test_penalties_on_the_numerator_change_the_verdicts_of_table_2(monkeypatch):
    monkeypatch.setitem(starts.METHODS, "fcpm", starts.METHODS["vogel"])
    assert verdicts()["T2-r5-B2"] == verdicts()["text-fcpmN"] == "unexplained"


def test_constants_that_predict_nothing_explain_nothing():
    found = verdicts({"joshi2009-text-optimum2D": "5371", "joshi2009-text-fcmpmD": "5371"})
    assert found["text-optimum2D"] == found["text-mpmD"] == "unexplained"


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("row-minimum", ((5, 0, 0, 0), (0, 0, 3, 0), (0, 8, 7, 0), (0, 6, 0, 6))),
        ("column-minimum", ((5, 0, 0, 0), (0, 3, 0, 0), (0, 11, 4, 0), (0, 0, 6, 6))),
    ],
)
def test_the_line_by_line_starts(rule, expected):
    assert method.any_start(EXAMPLE_1, rule).plan == expected


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_survey_agrees_with_the_public_model_and_highs(sense):
    for place in range(0, method.INSTANCES, 40):
        problem = method.instances(sense)[place]
        data = {name: getattr(problem, name) for name in ("denominator", "supply", "demand")}
        # The survey scales every numerator up, which HiGHS would not like.
        numerator = [[c // method.UNIT for c in row] for row in problem.numerator]
        model = FractionalTransport(numerator=numerator, **data, sense=sense)
        for rule in method.RIVALS[sense]:
            found = method.survey(sense, rule)
            assert abs(model.start(rule).ratio / charnes_cooper(model) - 1) == pytest.approx(
                found["gap"][place], abs=1e-8
            )
            assert iterations(model.modi(rule)) == found["iterations"][place]

from dataclasses import replace

import pytest
import sympy as sp

from optima.checking import controls
from optima.checking.printed import matches
from optima.checking.report import Label, Verdict
from optima.models import ReworkLine
from optima.papers import check
from optima.papers.kannan2009 import PAPER, checks
from optima.papers.kannan2009.published import exact, line_of, panels, trapezoid, type_rates
from optima.solving.identities import identical


def test_the_verdicts():
    report = check("kannan2009")
    assert report.counts == {Verdict.REPRODUCED: 90, Verdict.ROUNDING: 46, Verdict.MISPRINT: 4}
    misprints = [id.removeprefix("kannan2009-") for id in report.finding("F3").cells]
    assert misprints == ["T5-r3-rework", "T5-r7-blocked", "T5-r7-rework", "T7-r3-rework"]
    assert {item.id for item in report.checks if not item.holds} == {id for f in report.findings for id in f.checks}
    assert [found.weight for found in report.findings] == ["note", "minor", "minor", "note", "note"]
    assert report.summary.label == Label.SLIPS


def test_every_equation_of_the_authors_is_proved():
    equations = [item for item in check("kannan2009").checks if item.kind == "equation"]
    assert [item.proved for item in equations if item.origin == "paper"] == [True] * 10
    assert [(item.id, item.holds) for item in equations if item.origin == "ours"] == [("kannan2009-eq-23", False)]


def test_a_cell_is_judged_and_corrected_on_the_line_of_the_papers_equations():
    report = check("kannan2009")
    cell = report.cell("T5-r5-blocked")
    assert cell.computed == cell.corrected == pytest.approx(0.07317, abs=5e-6)
    assert report.summary.worst_error < 0.005


def test_the_other_line_is_named_with_its_effect_on_blocking_and_on_output():
    report = check("kannan2009")
    assert "3.6 to 4.8 times" in report.finding("F1").cost
    assert "0.9% to 5.1%" in report.finding("F1").cost
    assert report.check("claim-line").origin == "ours"


def test_the_omitted_values_are_inferred_and_beat_their_neighbours():
    def given_by(count):
        return sum(matches(cell.text, trapezoid(line_of(PAPER, cell), count)[cell.column]) for cell in PAPER.cells)

    assert (panels(PAPER), type_rates(PAPER, "7"), type_rates(PAPER, "8")) == (200, (4, 4), (5, 5))
    assert [given_by(count) for count in (199, 200, 201)] == [134, 136, 135]


@pytest.mark.parametrize("types", [{}, {"type_shares": (0.75, 0.25), "type_rates": (3, 7)}])
def test_the_papers_method_closes_on_the_chain_with_the_square_of_the_step(types):
    model = ReworkLine(blocking="any", **types)
    coarse, fine = trapezoid(model, 200), trapezoid(model, 400)
    assert {name: (4 * fine[name] - coarse[name]) / 3 for name in fine} == pytest.approx(exact(model), abs=2e-6)
    assert exact(model)["busy"] - coarse["busy"] > 1e-3


def test_the_other_line_does_not_give_the_tables():
    values = {cell: exact(line_of(PAPER, cell).replace(blocking="rework"))[cell.column] for cell in PAPER.cells}
    assert controls.rival(PAPER, "good parts leave", values).share < 0.25


def test_the_quick_transform_is_sympys():
    t, s = checks.t, checks.s
    function = (1 + checks.lambda_1 * t) * sp.exp(-checks.lambda_1 * t) * (1 - t * sp.exp(-checks.lambda_3 * t))
    assert identical(checks.laplace(function), sp.laplace_transform(sp.expand(function), t, s, noconds=True))


def test_a_kernel_that_does_not_wait_for_the_rework_fails():
    first, second, *_ = checks.equations(PAPER)
    assert not replace(second, printed=first.printed).check("kannan2009").holds


def test_the_true_transforms_solve_the_equations():
    for equation in checks.equations(PAPER):
        assert float(equation.derived.xreplace(equation.around)) == pytest.approx(equation.around[equation.left])

import pytest

from optima import check
from optima.checking import controls
from optima.models.unreliable_production import N, T, beta, d, gamma, t1
from optima.papers.halim2011 import PAPER
from optima.papers.halim2011.cells import model_i_suspects
from optima.papers.halim2011.checks import EQ_8, VERTICES, vertex
from optima.papers.halim2011.published import CRISP, MODEL_I, MODEL_II


def test_only_model_i_and_its_table_need_a_departure():
    report = check("halim2011")
    assert report.counts == {"reproduced": 4, "explained": 58}
    assert [cell.id for cell in report.cells if cell.used] == ["halim2011-T1-r1-t1", "halim2011-T1-r1-W"]
    failing = {item.id for item in report.checks if not item.holds}
    assert failing == {*report.finding("F3").checks, "halim2011-claim-density"}
    assert all(item.proved for item in report.checks if item.kind == "equation")
    assert [found.weight for found in report.findings] == ["minor", "note", "minor", "note", "note"]


def test_a_small_discrepancy_and_a_matter_of_notation_are_only_slips():
    report = check("halim2011")
    assert report.check("claim-density").origin == "ours"
    assert report.summary.label == "holds, with slips"
    assert report.summary.worst_error == pytest.approx(1 - 2.8087 / 2.82543, rel=1e-3)


def test_the_vertex_is_found_without_a_hint():
    assert [(found.input, found.value) for found in model_i_suspects(PAPER)] == [("demand_ratio[2]", 0.47)]


@pytest.mark.parametrize(
    ("model", "method", "time", "cost"),
    [
        (MODEL_I, "function-principle", 2.82543, 242.552),
        (MODEL_I, "extension", 2.83016, 242.227),
        (MODEL_II, "extension", 2.81642, 243.270),
    ],
)
def test_corrected_optima(model, method, time, cost):
    best = model.solve(method=method)
    assert (round(best.run_time, 5), round(best.cost, 3)) == (time, cost)


def test_at_a_fixed_run_time_a_slower_machine_spoils_fewer_items_a_run_and_as_many_a_year():
    fast, slow = CRISP, CRISP.replace(demand_ratio=0.6)
    assert slow.profile(N, run_time=3) < fast.profile(N, run_time=3)
    assert slow.profile(N / T, run_time=3) == pytest.approx(fast.profile(N / T, run_time=3))


def test_the_vertices_by_definition_3_are_the_models_own():
    fuzzy, values = (d, beta, gamma), CRISP.substitutions | {t1: 3}
    for symbol in fuzzy:
        values |= dict(zip(VERTICES[symbol], MODEL_II.substitutions[symbol].vertices, strict=True))
    (first, fourth), (second, third) = (
        MODEL_II.cut_at(level, method="function-principle", run_time=3) for level in (0, 1)
    )
    found = [float(vertex(EQ_8, at, fuzzy).xreplace(values)) for at in range(4)]
    assert found == pytest.approx([first, second, third, fourth])


def test_no_vertex_rescues_shifted_tables():
    assert controls.shifted(PAPER).share == 0

"""The rule from end to end, on a made-up paper that prints y = k x for an omitted k of 2.5."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from optima.checking import controls
from optima.checking.accounts import Account, recompute, rerun
from optima.checking.claims import Claim
from optima.checking.inference import infer
from optima.checking.paper import Paper, Reference
from optima.checking.reading import inferring
from optima.checking.report import Kind
from optima.checking.tables import Table
from optima.checking.weighing import Cause, Loss, Note

ROWS = "x,y\n1,2.500\n2,5.000\n3,7.500\n4,10.000\n4,10.000\n5,-\n6,?1\n"


def line(paper, slope):
    return {cell: slope * cell.key("x") for cell in paper.cells}


def fitted(paper):
    return line(paper, infer(lambda cell, trial: trial["k"], paper.cells[:1], {"k": 1})["k"])


@pytest.fixture
def paper_with(tmp_path, monkeypatch):
    (tmp_path / "table-1.csv").write_text(ROWS)
    for module in ("cells", "checks", "findings"):
        (tmp_path / f"{module}.py").touch()

    def make(omits=("k",), **functions):
        usual = {
            "stated": fitted,
            "corrected": lambda paper: line(paper, 2),
            "quantity": lambda cell: cell.keys["x"],
            "equations": lambda paper: [],
            "claims": lambda paper: [Claim("theirs", "", False, ""), Claim("ours", "", False, "", "ours")],
            "findings": lambda paper, report: [],
        }
        monkeypatch.setattr("optima.checking.paper.import_module", lambda _: SimpleNamespace(**usual | functions))
        reference = Reference((), "", 2000)
        tables, headline = (Table("1", "", ("x",)),), ("T1-r1-y", "claim-theirs", "claim-ours")
        return Paper(str(tmp_path / "__init__.py"), reference, "", (), tables, dict.fromkeys(omits, ""), headline)

    return make


def test_only_the_cell_that_was_read_is_used_and_repeats_and_dashes_are_counted_apart(paper_with):
    report = recompute(paper_with(losses=lambda paper: {"a": Loss(100, 97), "b": Loss(100, None)}))
    assert [cell.used for cell in report.cells] == [True] + [False] * 6
    score = report.summary
    assert (score.numbers, score.follow, score.repeats, score.dashes, score.unreadable) == (4, 4, 1, 1, 1)
    assert (score.worst_error, score.worst_loss, score.worst_loss_at, score.missed_policies) == (0.25, 0.03, "a", 1)


def test_the_summary_counts_only_the_checks_of_what_the_authors_wrote(paper_with):
    score = recompute(paper_with()).summary
    assert (score.claims, score.claims_hold, score.equations, score.equations_hold) == (1, 0, 0, 0)


def copied(paper):
    return {cell: float(cell.text) if cell.text[0].isdigit() else None for cell in paper.cells}


def test_a_stated_input_cannot_be_inferred_and_no_cell_can_be_read_in_secret(paper_with):
    with pytest.raises(LookupError, match="used for k, which is a departure"):
        recompute(paper_with(omits=()))
    with pytest.raises(LookupError, match="used for no named input"):
        recompute(paper_with(stated=copied))


def test_an_account_that_copies_the_table_earns_nothing(paper_with):
    as_departure = paper_with(stated=lambda paper: line(paper, 2), departures=lambda p: [Account("a copy", copied(p))])
    assert set(recompute(as_departure).counts) == {"unexplained", "unreadable"}
    assert set(recompute(paper_with(stated=inferring("k")(copied))).counts) == {"unexplained", "unreadable"}


def test_a_departure_cannot_be_shown_only_where_it_works(paper_with):
    with pytest.raises(LookupError, match="leaves out a cell"):
        recompute(paper_with(departures=lambda paper: [Account("d", {paper.cells[1]: 5.0})]))


def test_the_controls_repeat_the_inference(paper_with):
    paper = paper_with()
    # The fitted slope absorbs a common factor, which only a control that infers afresh can show.
    assert controls.shifted(paper, 0.2).share == 1
    assert controls.swapped(paper).share == 0
    assert controls.rival(paper, "a parabola", {cell: 2.5 * cell.key("x") ** 2 for cell in paper.cells}).share == 0
    with pytest.raises(ValueError, match="changes no number"):
        controls.rival(paper, "the same", line(paper, 2.5))


def test_a_rerun_responds_to_a_value_and_to_a_departure(paper_with):
    paper = paper_with(stated=lambda paper: line(paper, 2), departures=lambda paper: [Account("d", fitted(paper))])
    cell = paper.cells[1]
    runs = (
        rerun(paper, {cell: 5.0}),
        rerun(paper, {cell: 4.0}),
        rerun(paper, {cell: 4.0}, departures={"d": {cell: 5}}),
    )
    assert [judged.verdict for (judged,) in runs] == ["reproduced", "unexplained", "explained"]


def test_a_rerun_responds_for_a_result_that_is_printed_twice(paper_with):
    paper = paper_with()
    assert [rerun(paper, {paper.cells[3]: value})[0].verdict for value in (10.0, 11.0)] == ["reproduced", "unexplained"]


@pytest.mark.parametrize(
    ("given", "decides", "expected"),
    [
        ({"loss": Loss(100, 99)}, True, ("major", True)),
        ({"loss": Loss(100, None)}, True, ("major", True)),
        ({"loss": Loss(100, 99.25)}, True, ("minor", False)),
        ({"loss": Loss(100, 50, own_inputs=False)}, True, ("minor", False)),
        ({"loss": Loss(100, 50)}, False, ("minor", False)),
        ({"misstates": ["T1-r1-y"], "note": Note.LAST_DIGIT}, False, ("major", False)),
        ({"misstates": ["claim-theirs"]}, False, ("major", False)),
        ({"misstates": ["claim-ours"], "note": Note.EXTENSION}, False, ("note", False)),
        ({"checks": ["claim-ours"], "loss": Loss(100, 50)}, True, ("note", False)),
        ({"checks": ["claim-ours", "claim-theirs"], "loss": Loss(100, 50)}, True, ("major", True)),
        ({"kind": Kind.OPEN}, True, ("note", False)),
        ({"kind": Kind.OPEN, "loss": Loss(100, 50)}, True, ("major", True)),
    ],
)
def test_the_rule_weighs_a_finding(paper_with, given, decides, expected):
    cause = replace(Cause(1, "", Kind.MODEL, "", "", "", "", reading="a word"), **given)
    paper = paper_with(findings=lambda *_: [cause], losses=lambda paper: {"a": Loss(1, 1)} if decides else {})
    (found,) = recompute(paper).findings
    assert (found.weight, found.changes_decision) == expected
    assert bool(found.caveat) == (found.weight == "major")


def test_a_test_of_ours_may_support_a_finding_on_a_value_that_does_not_follow(paper_with):
    def findings(paper, report):
        yield Cause(1, "", Kind.INPUT, "", "", "", "", cells=report.cells[:1], checks=["claim-ours"])

    weights = [
        recompute(paper_with(stated=stated, findings=findings)).findings[0].weight
        for stated in (fitted, lambda paper: line(paper, 2))
    ]
    assert weights == ["note", "minor"]


MAJOR = {"misstates": ["claim-theirs"]}


@pytest.mark.parametrize(
    ("slope", "causes", "label"),
    [
        (2.5, [], "holds"),
        (2.5, [{"note": Note.WORDING}], "holds"),
        (2.0, [{}, {"note": Note.WORDING}], "holds, with slips"),
        (2.0, [{}, MAJOR | {"reading": "a word"}], "depends on the reading"),
        (2.5, [MAJOR | {"reading": "a word"}, MAJOR], "holds in part"),
        (2.0, [MAJOR], "main result does not follow"),
    ],
)
def test_the_rule_labels_a_paper(paper_with, slope, causes, label):
    found = [Cause(number, "", Kind.MODEL, "", "", "", "", **given) for number, given in enumerate(causes, 1)]
    assert (
        recompute(paper_with(stated=lambda paper: line(paper, slope), findings=lambda *_: found)).summary.label == label
    )


def test_findings_with_one_cause_count_once_and_keep_their_ids(paper_with):
    lead = Cause(1, "", Kind.MODEL, "", "", "", "")
    report = recompute(paper_with(findings=lambda *_: [lead, replace(lead, number=2, part_of=1)]))
    assert report.causes() == report.causes("minor") == [report.finding("F1")]
    assert report.finding("F2").part_of == report.finding("F1").id

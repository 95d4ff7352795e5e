import pytest

from optima.papers import check
from optima.papers.foster2009 import PAPER
from optima.papers.foster2009.checks import claims
from optima.papers.foster2009.published import CASES, CHECKLIST_OF, LABELS, MATRIX


def test_only_a_reading_of_ours_fails_and_it_is_a_note():
    report = check("foster2009")
    assert not report.cells
    assert (report.finding("F1").weight, report.check("claim-culture-common").origin) == ("note", "ours")
    assert [item.holds for item in report.checks if item.origin == "paper"] == [True, True]
    assert tuple(item.id for item in report.checks if not item.holds) == report.finding("F1").checks
    assert report.check("claim-culture-common").evidence.endswith("absent from Unitek")


def test_each_entry_of_the_matrix_is_known_and_has_a_basis():
    assert len({(row["case"], row["factor"]) for row in MATRIX}) == len(MATRIX)
    for row in MATRIX:
        assert row["case"] in CASES
        assert row["factor"] in CHECKLIST_OF
        assert row["mention"] in ("named", "described")
        assert row["basis"]


@pytest.mark.parametrize(
    ("claim", "entries"),
    [
        ("culture-common", [("Unitek", "cultural_distance", "described")]),
        ("culture-secondary", [("PAF", "cultural_distance", "named"), ("Hopewell", "cultural_distance", "named")]),
        ("risk-focus", [("Hopewell", "cultural_distance", "named")]),
        ("risk-cases", [("Hopewell", "country_risk", "described")]),
        ("all-three", [("Unitek", "central_government", "described")]),
        ("every-case", [("PAF", "objectives", "described"), ("PAF", "feasibility", "described")]),
    ],
)
def test_a_changed_label_changes_the_outcome(claim, entries):
    changed = LABELS | {(case, factor): mention for case, factor, mention in entries}
    before, after = ({item.name: item.holds for item in claims(PAPER, labels)} for labels in (LABELS, changed))
    assert after[claim] != before[claim]

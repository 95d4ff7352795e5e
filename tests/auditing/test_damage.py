"""Tables as they come from a page: broken over pages, among prose, or with damaged signs. The author is not blamed."""

import pytest

from optima import InputError, audit
from tests.auditing.printing import SHAPES, Author, Lot


@pytest.fixture
def audited(tmp_path):
    def run(rows, **options):
        (tmp_path / "t").write_text("\n".join("\t".join(row) for row in rows), encoding="utf-8")
        return audit(Lot, tmp_path / "t", **options)

    return run


def accused(found):
    return [cell.printed for cell in found.cells if cell.verdict == "unexplained"]


@pytest.mark.parametrize("between", [[], [["12"]], [["Table 1 (continued)"]], [["Table 1"]], [["J. Oper. Res. 12"]]])
@pytest.mark.parametrize("at", [2, 3, 6])
def test_a_group_goes_on_over_a_page_break(audited, between, at):
    header, *rows = SHAPES["by_step"](author := Author())
    rows[-1][-1] = "1234.56"
    found = audited([["Table 1"], header, *rows[:at], *between, header, *rows[at:]])
    assert (accused(found), len(found.cells), found.faults) == (["1234.56"], author.count, ())


@pytest.mark.parametrize("note", ["Table 1: Results for D = 1200", "Note: D = 1200 throughout."])
@pytest.mark.parametrize("prose", [[], [["The model is solved again."]]])
def test_a_note_is_not_the_title_of_a_stray_number_below_it(audited, note, prose):
    author = Author(D=1200)
    rows = [["A", "Q*", "Z*"], *([str(a), *author.levels("QZ", A=a)] for a in (100, 200, 300)), [note], *prose]
    found = audited([*rows, ["12"]])
    assert (accused(found), len(found.cells), found.faults) == ([], author.count, ())
    if note.startswith("Table"):
        assert accused(audited([*rows, ["12", "-"]])) == []
    else:
        with pytest.raises(InputError, match="not clear which values have this demand"):
            audited([*rows, ["12", "-"]])


@pytest.mark.parametrize("minus", ["", "2", "\x03", "\x1d", "\ufffd", "(cid:2)"])
@pytest.mark.parametrize("shape", ["by_step", "as_changes", "steps_across", "in_sections", "changes_in_brackets"])
def test_a_damaged_minus_sign_accuses_nobody(audited, shape, minus):
    found = audited([[cell.replace("-", minus) for cell in row] for row in SHAPES[shape](Author())])
    assert (accused(found), any("minus sign" in fault for fault in found.faults)) == ([], True)


def test_a_wrong_sign_is_accused_where_others_survive(audited):
    rows = SHAPES["as_changes"](Author())
    rows[1][2] = rows[1][2].removeprefix("-")
    assert accused(audited(rows)) == [rows[1][2]]


def test_a_doubt_about_a_caption_hides_no_single_slip(audited):
    rows = [["Table 2 Results when the lead time is 3"], *SHAPES["by_value"](Author())]
    rows[4][-1] = "1234.56"
    assert accused(audited(rows)) == ["1234.56"]
    wrong_throughout = [rows[0], *SHAPES["by_value"](Author(D=990))]
    with pytest.raises(InputError, match="may give an input"):
        audited(wrong_throughout)
    assert accused(audited(wrong_throughout, demand=990)) == []


@pytest.mark.parametrize("below", [False, True])
def test_each_table_has_its_own_caption(audited, below):
    def table(number, demand):
        parts = [[[f"Table {number} For D = {demand}"]], [["A", "Q*"], ["125", Author(D=demand).level("Q", A=125)]]]
        return [row for part in (parts[::-1] if below else parts) for row in part]

    assert audited([*table(1, 400), *table(2, 1600)]).counts == {"reproduced": 2}


def test_an_input_below_the_table_is_used(audited):
    assert audited([["A", "Q*"], ["125", Author(D=400).level("Q", A=125)], ["Demand", "400"]]).counts == {
        "reproduced": 1
    }


def test_a_footnote_that_gives_inputs_to_some_rows_leaves_them_unjudged(audited):
    found = audited([["A", "Q*"], ["125", "294.17a"], ["500", "500.00"], ["a With h = 1"]])
    assert (found.counts, found.unjudged) == ({"reproduced": 1}, 1)
    assert "does not say which rows" in found.faults[0]


def test_between_tabs_a_point_is_assumed_only_while_the_values_bear_it_out(audited):
    assert audited([["A", "Q*"], ["125", "250.000"]]).counts == {"reproduced": 1}
    with pytest.raises(InputError, match="is ambiguous"):
        audited([["A", "Q*"], ["4.500", "1.500"]])


def test_a_note_with_the_base_case_takes_no_row_from_steps_across(audited):
    author = Author(A=230)
    found = audited([*SHAPES["steps_across"](author), ["Note: A = 230, h = 2."]])
    assert found.counts == {"reproduced": author.count}

"""Correct tables are never accused, whatever their shape and format, and no cell is dropped without a word."""

import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optima import InputError, Reading, audit
from optima.models import UnreliableProduction
from tests.auditing.printing import FORMATS, SHAPES, Author, Lot


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table"


@pytest.fixture
def audited(path):
    def run(text, model=Lot, **options):
        path.write_text(text, encoding="utf-8")
        return audit(model, path, **options)

    return run


def verdicts(found):
    return [str(cell.verdict) for cell in found.cells]


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_reproduced_in_every_format(shape, path):
    author = Author()
    rows = SHAPES[shape](author)
    for format, write in FORMATS.items():
        write(rows, path)
        found = audit(Lot, path)
        assert (format, found.counts, found.faults) == (format, {"reproduced": author.count}, ())
        assert len({cell.id for cell in found.cells}) == author.count


def results_of(rows):
    return [
        (r, c)
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
        if re.fullmatch(r"-?\d+\.\d{3,}|\d{3,}\.\d\d", cell)
    ]


@settings(max_examples=40)
@given(st.sampled_from(list(SHAPES)), st.sampled_from(["csv", "pasted", "markdown", "latex"]), st.data())
def test_one_wrong_value_is_the_only_one_accused(path, shape, format, data):
    author = Author()
    rows = SHAPES[shape](author)
    (r, c), *marked = data.draw(st.permutations(results_of(rows)))[:4]
    rows[r][c] = wrong = f"{float(rows[r][c]) * 1.02 + 0.05:.{len(rows[r][c].partition('.')[2])}f}"
    for r, c in marked:
        rows[r][c] += data.draw(st.sampled_from(["*", "**", "a", "†", "ᵇ"]))
    FORMATS[format](rows, path)
    found = audit(Lot, path)
    assert [cell.printed for cell in found.cells if cell.verdict != "reproduced"] == [wrong]
    assert len(found.cells) == author.count


@settings(max_examples=80)
@given(st.sampled_from(list(SHAPES)), st.sampled_from(["csv", "pasted"]), st.data())
def test_a_cell_that_is_not_understood_is_named_and_accuses_nobody(path, shape, format, data):
    rows = SHAPES[shape](Author())
    # A caption that is replaced takes its facts with it, which no reader could notice.
    places = [
        (r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in "<^" and cell[:5] != "Table"
    ]
    r, c = data.draw(st.sampled_from(places[:25]) | st.sampled_from(places))
    rows[r][c] = "γ"
    FORMATS[format](rows, path)
    try:
        found = audit(Lot, path)
    except InputError:
        return
    assert not found.counts["unexplained"]
    assert re.search(rf"γ|row {r + 1}\b", " ".join(found.notes + found.faults))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_wrong_input_is_diagnosed_in_every_shape(shape, path):
    FORMATS["csv"](SHAPES[shape](Author(D=990)), path)
    found = audit(Lot, path, diagnose=True)
    assert (found.suspects[0].input, found.suspects[0].value, found.counts["unexplained"]) == ("demand", 990, 0)


@pytest.mark.parametrize("shape", ["by_step", "by_value", "as_changes", "steps_across"])
def test_a_wrong_base_is_diagnosed_for_an_input_that_is_also_varied(shape, path):
    FORMATS["csv"](SHAPES[shape](Author(h=2.5)), path)
    found = audit(Lot, path, diagnose=True)
    assert ("holding_cost", 2.5, 0) in [(suspect.input, suspect.value, suspect.leaves) for suspect in found.suspects]
    assert not found.counts["unexplained"]


@pytest.mark.parametrize("shape", ["by_step", "as_changes", "grid"])
@pytest.mark.parametrize(
    ("rounding", "is_up"),
    [
        (math.trunc, False),
        (math.floor, False),
        (math.ceil, True),
        (lambda x: math.copysign(math.ceil(abs(x)), x), True),
    ],
)
def test_a_table_that_is_truncated_or_rounded_up_is_recognised(shape, rounding, is_up, path):
    FORMATS["csv"](SHAPES[shape](Author(lambda x: rounding(round(x, 7)))), path)
    found = audit(Lot, path, diagnose=True)
    assert (found.rounded_up, found.truncated, found.suspects) == (is_up, not is_up, ())
    assert set(verdicts(found)) == {"reproduced", "rounding"}


def test_rounding_up_is_recognised_beside_a_wrong_input(path):
    FORMATS["csv"](SHAPES["nested"](Author(math.ceil, D=990)), path)
    found = audit(Lot, path, diagnose=True)
    assert (found.rounded_up, found.suspects[0].value, found.counts["unexplained"]) == (True, 990, 0)


# At A = 125, 250 and 500, the lot is 250, 353.55 and 500, and the cost 1800, 2172.79 and 2700.
@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("Parameter % change Q∗\n−50 250.00\nA\n+100 500.00\n−50 416.03\nh\n+100 283.47", 4),
        ("Parameter\t% change\tQ*\nA\t-50\t250.00\n100\t500.00", 2),
        ("Parameter,% change,Q*\n,0,353.55\nA,-50,250.00\n,100,500.00\nh,-50,416.03\n,100,283.47", 5),
        ("Parameter,% change,Q*\nA,-50,250.00\n(250),100,500.00", 2),
        ("Parameter,Value,% change,Q*\nA,250,-50,353.55\n,500,0,500.00\nh,2,0,500.00", 3),
        ("Parameter,Value,Q*\nA,125 (-50%),250.00\n,500 (+100%),500.00", 2),
        ("Parameter,Change in parameter,Q*\nA,125,250.00\n,500,500.00\nh,1,416.03", 3),
        ("input,change,lot,lot_change\norder_cost,-0.5,250.00,-0.2929\norder_cost,0.5,433.01,0.2247", 4),
        ("Parameter,% change,ΔQ/Q (%),Q'/Q,ΔZ\nA,-50,-29.29,0.707,-372.79\n,100,41.42,1.414,527.21", 6),
        ("Parameter,% change,ΔQ* (%)\nBase,0,353.55\nA,50% decrease,-29.29", 2),
        ("Scenario,Q*\nBase,353.55\nA -50%,250.00\nh (+100%),283.47", 3),
        ("A,Q*\n125,250.00\nh,\n1,416.03", 2),
        ("ΔA (%),Q*\n−50,250.00\n0,353.55", 2),
        ("Parameter,-50%,Base,+100%\nA,1800.00,2172.79,2700.00", 3),
        ("Parameter,A,,h,\nValue,125,500,1,4\nQ*,250.00,500.00,416.03,283.47", 4),
        (",,h,\n,,2,1\nA,250,2172.79,1981.67", 2),
        ("h,2,1\nA,,\n250,2172.79,1981.67", 2),
        ("Q*: A \\ h,2,1\n250,353.55,416.03", 2),
        ("A \\ h,0%,-50%\n0%,2172.79,1981.67\n+100%,2700.00,2429.71", 4),
        ("A ∖ h 2 1\n250 2172.79 1981.67", 2),
        ("Parameter,Change,Q*,Z*\n,%,,\nA,-50,250.00,1800.00", 2),
        ("order_cost,125\n\nθ,Q*\n0.08,250.00", 1),
        ('A,Q*,Z*\n125,250.00,1.8×10³\n"""",250.00,1.80×10^{3}', 4),
        ("Parameter;Value;Q*\nA;125,0;250,00\nθ;0,08;353,55", 2),
        ("No. A Q* Z*\n1 125 250.00a 1,800.00\n12\na Best in 2019 and 2020.", 2),
        ("A,ΔQ* (%),Z*\n250,353.55,2172.79\n125,-29.29,-17.16\n500,41.42,24.26", 6),
        ("Q*,% change,Parameter\n250.00,-50,A\n500.00,100,", 2),
        ("A,Q*\n250,353.55339059327378", 1),
        ("Parameter,Step,Economic order quantity Q*\nCost per order A,-50%,250.00\nDecay (θ),±0,353.55", 2),
        ("Parameter % change Q ∗\n(units)\nA − 50 250.00\n+ 100 500.00", 2),
        ("Parameter,Output,-50%,+100%\nA,Q*,250.00,500.00\n,% change,-29.29,41.42", 4),
        ("Parameter,Value,Q*\nA,125,250.00\n,,(-29.29%)\n,250 (base),353.55\n,,(0.00%)", 4),
        ("A,% change,Q*\n125,-50,250.00\n500,+100,500.00", 2),
        ("Level,A,Q*,change,comment\n1,125,250.00,lower,lot\n2,500,500.00,,A higher", 2),
        ("θ,Q*\n8%,353.55\n+8%,353.55", 2),
        ("θ,Q*\n8%,353.55\n2/25,353.55", 2),
    ],
)
def test_other_habits_of_journals(audited, text, count):
    found = audited(text)
    assert (verdicts(found), found.faults) == (["reproduced"] * count, ())


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("Parameter,% change,Q*\nA,-50,250.00\nγ,-50,1.5\n,50,1.5", "row 3, column 1: 'γ' is not one of"),
        ("Parameter,% change,Q*\nA,-50,250.00\n,-50,416.03", "row 3, column 1: its step repeats that of row 2"),
        ("Parameter,% change,Q*\nA,-50,250.00\n,-150,1.5", "row 3: order_cost must be"),
        ("Parameter,Value,% change,Q*\nA,125,-50,250.00\n,400,+100,1.5", "400 is not +100% from the base value, 250"),
        ("A,h,Q*\n125,2,250.00\n,1,1.5", "row 3, column order_cost: the cell is empty"),
        ("A,Q*\n125,250.00\n1,250,1.5", "more cells than the header"),
        ("Parameter % change Q*\nA 100 500.00\nh - 50 416.03", "minus sign"),
    ],
)
def test_a_row_that_is_not_read_or_solved_gets_no_verdict(audited, text, fault):
    found = audited(text)
    assert verdicts(found) == ["reproduced"]
    assert fault in found.faults[0]
    assert found.unjudged == text.count("\n") - 1


def test_a_short_row_of_pasted_text_is_not_guessed_at(audited):
    found = audited("A 125 250 500\nQ* 250.00 353.55 500.00\nZ* 1800.00 2700.00")
    assert (verdicts(found), found.unjudged) == (["reproduced"] * 3, 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("K,Q*\n125,250.00\n500,500.00", "row 1, column 1: 'K' is not one of"),
        ("Table 1 (K = 125)\nh,Q*\n2,250.00", "row 1, column 1: 'K' is not one of"),
        ("Model,Q*\nI,353.55\nII,360.00", "rows 2 and 3 have the same inputs"),
        ("A,Q*\n125,250.00\nWith shortages\n500,550.00", "row 3, column 1: 'With shortages'"),
        ("Parameter,Q*\nA,250.00", "row 2, column order_cost: the input is named, but"),
        ("Parameter,Output,-50%,+100%\nA,S*,1.5,2.5", "row 2, column 2: 'S*' is not one of"),
        ("Parameter,% change,Δq* (%)\nA,-50,-29.29\n,100,41.42", "--column"),
        ("Costs in thousands\nA,Z*\n125,1.800", "may change what the numbers mean"),
        ("A \\ h,2,1\n250,353.55,416.03", "give --of lot"),
        ("A,Ours,Theirs\n,Q*,Q*\n125,250.00,251.00", "two columns are"),
        ("Parameter\nQ*\nA\n125\n250.00", "one cell to a line"),
    ],
)
def test_what_could_change_the_answer_is_refused_with_its_place(audited, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        audited(text)


def test_what_cannot_change_the_answer_is_named(audited):
    found = audited("Table 1\nItem,A,Q*,S*,Remarks\nbolt,125,250.00,3,cheap\nnut,500,400.00,4,\nTotal,625,650.00,,")
    assert verdicts(found) == ["reproduced", "unexplained"]
    left = " ".join(note for note in found.notes if note.startswith("left out"))
    assert all(word in left for word in ("Table 1", "Item", "S*", "Remarks", "Total"))


def test_options_settle_what_a_file_leaves_open(audited):
    mapped = Reading(columns=("K=order_cost", "y=lot"))
    assert verdicts(audited("Parameter,% change,y*\nK,-50,250.00", reading=mapped)) == ["reproduced"]
    assert verdicts(audited("A \\ h,2,1\n250,353.55,416.03", of="Q")) == ["reproduced"] * 2
    assert verdicts(audited("K,Q*\n125,250.00", reading=Reading(keep=("K",)))) == ["unexplained"]
    assert verdicts(audited("A,h,Q*\n,1,416.03", reading=Reading(empty="example"))) == ["reproduced"]
    assert verdicts(audited("Parameter,% change,Q*\nA,-50,353.55", order_cost=500)) == ["reproduced"]
    with pytest.raises(InputError, match="both a column"):
        audited("A,Q*\n125,250.00", order_cost=500)


def test_the_report_keeps_the_shape_of_the_table(path):
    FORMATS["latex"](SHAPES["grid_under_a_heading"](Author()), path)
    table = audit(Lot, path).page().partition("The table, value by value")[2].partition("</table>")[0]
    rows = re.findall(r"<tr>(.*?)</tr>", table, re.DOTALL)
    assert [row.count('class="reproduced"') for row in rows] == [0, 0, 3, 3, 3]
    assert 'colspan="3"' in rows[0]


def test_a_fuzzy_value_that_is_not_its_step_from_the_base_gets_no_verdict(audited):
    base, changed = (0.4, 0.5, 0.55), (0.48, 0.6, 0.66)
    before, after = (UnreliableProduction(demand_ratio=ratio).solve().cost for ratio in (base, changed))
    text = f'Parameter,Value,% change,% change in cost\ndemand_ratio,"{changed}",20,{100 * (after / before - 1):.4f}\n'
    found = audited(text + "demand,80,0,0.0000\n", UnreliableProduction)
    assert "unexplained" not in verdicts(found) and "is not +20% from the base value" in found.faults[0]
    assert verdicts(audited(text, UnreliableProduction, demand_ratio=base)) == ["reproduced"]

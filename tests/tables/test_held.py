"""Where a table holds a decision, and what else its headings say of a value: its star, its version and its row."""

from pathlib import Path

import pytest
import sympy as sp

from optima import Decision, InputError, Number, Optimisation, Output, Reading, Regime, Statement
from optima.tables.plain import BaseCase
from optima.tables.reading import read_table

A, h, T, C, n = sp.symbols("A h T C n", positive=True)


class Shipments(Optimisation):
    order_cost = Number(70, A, "$", "Order cost", above=0)
    holding = Number(3, h, "$/unit/year", "Holding cost", above=0)
    outputs = (
        Output("shipments", n, "", "Shipments"),
        Output("cycle", T, "years", "Cycle"),
        Output("cost", C, "$/year", "Cost"),
    )

    @classmethod
    def state(cls):
        decisions = [Decision(n, lower=1, whole=True), Decision(T)]
        return Statement(minimise=C, decisions=decisions, regimes=[Regime({C: (A + 500 / n) / T + (h + n) * 650 * T})])


SYMBOLS = {"order_cost": "A", "holding": "h", "shipments": "n", "cycle": "T", "cost": "C"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, save_as=None, **given):
    Path("table.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return read_table("table.csv", BaseCase(Shipments, given), Reading(), None, save_as).entries


def told(entries):
    """Such as "C 11 at A=40 n=2", for each value that has no fault."""
    return [
        f"{SYMBOLS[entry.output]} {entry.number} at "
        + " ".join(sorted(f"{SYMBOLS[name]}={value:g}" for name, value in entry.scenario.stated.items()))
        for entry in entries
        if not entry.fault
    ]


def doubts(entries):
    return {cause for entry in entries for cause in (entry.fault, entry.doubt, *entry.assumptions) if cause}


@pytest.mark.parametrize(
    "words",
    [
        "n = 2",
        "Results for n = 2",
        "Note: n = 2 throughout",
        "Table 1. Optimal solutions with n fixed at 2",
        "Table 1. Optimal T and C when n = 2",
        "Table 1: Sensitivity to A (n = 2)",
        "Table 1. The number of shipments is held at 2",
        "Table 1. Optimal policy, keeping n at 2",
        "Table 1. Results obtained for n = 2",
        "Table 1. Example 3 with n = 2",
    ],
)
@pytest.mark.parametrize("layout", ['"{}" / A,C / 40,11', 'A,C / 40,11 / "Note: {}"'])
def test_a_caption_or_a_note_holds_a_decision(words, layout):
    entries = read(layout.format(words))
    assert told(entries) == ["C 11 at A=40 n=2"]
    assert type(entries[0].scenario.stated["shipments"]) is int
    assert not doubts(entries) or layout.startswith("A")  # A long note may not be about the table.


def test_a_held_value_is_converted():
    assert told(read("Table 1. T fixed at 73 days / A,C / 40,11")) == ["C 11 at A=40 T=0.2"]


@pytest.mark.parametrize(
    "words",
    [
        "the optimal solution is n* = 5, T* = 0.18",
        "Results for n = 5, T* = 0.18",
        "Results for T = 0.19, C = 738.9",
        "Base case: n = 5",
        "The cost is lowest for n = 5",
        "Optimal solution for A = 40: n = 5",
        "Optimal solution (n = 5)",
        "n = 5 is optimal",
        "Optimal n = 5",
        "Optimum at n = 5",
        "We obtain n = 5",
        "Sensitivity around n = 5, T = 0.18",
        "Results for n = 1, 2, 3",
    ],
)
def test_a_caption_that_reports_the_optimum_holds_nothing(words):
    entries = read(f'"Table 1. {words}" / A,C / 40,11')
    assert (told(entries), doubts(entries)) == (["C 11 at A=40"], set())


def test_a_caption_holds_no_decision_that_the_table_varies():
    assert told(read("Results with n = 5 / A,n / 40,4 / 50,5")) == ["n 4 at A=40", "n 5 at A=50"]
    assert told(read("Results with n = 5 / A,n / 40,5")) == ["n 5 at A=40 n=5"]


@pytest.mark.parametrize(
    "text",
    [
        "n \\ A,40,50 / 1,11,12 / 2,13,14",
        "A \\ n,1,2 / 40,11,13 / 50,12,14",
        "Table 1. Cost for each n and A / ,A, / n,40,50 / 1,11,12 / 2,13,14",
        "n,A = 40,A = 50 / 1,11,12 / 2*,13,14",
        "n,1,2 / A = 40,11,13 / A = 50,12,14",
        "A,n = 1,n = 2 / 40,11,13 / 50,12,14",
        "A,C (n = 1),C (n = 2) / 40,11,13 / 50,12,14",
        ",n = 1,n = 2 / A,C,C / 40,11,13 / 50,12,14",
        ",n,n / ,1,2 / A,C,C / 40,11,13 / 50,12,14",
        ",A = 40,A = 50 / n,C,C / 1,11,12 / 2,13,14",
        "n = 1 / A,C / 40,11 / 50,12 / n = 2 / A,C / 40,13 / 50,14",
        "A,C / n = 1 / 40,11 / 50,12 / n = 2 / 40,13 / 50,14",
        "n,A,C / n = 1,40,11 / n = 1,50,12 / n = 2,40,13 / n = 2,50,14",
        ",A,C / n = 1,40,11 / n = 1,50,12 / n = 2*,40,13 / n = 2*,50,14",
    ],
)
def test_a_decision_is_held_where_only_an_input_could_stand(text):
    entries = read(text)
    assert sorted(told(entries)) == ["C 11 at A=40 n=1", "C 12 at A=50 n=1", "C 13 at A=40 n=2", "C 14 at A=50 n=2"]
    assert not doubts(entries)


def test_a_decision_over_a_grid_is_its_axis_if_the_values_bear_that_out():
    entries = read(",n, / A,1,2 / 40,11,13")
    assert told(entries) == ["C 11 at A=40 n=1", "C 13 at A=40 n=2"]
    assert doubts(entries) == {"row 2, column 2: if these are values of shipments, put 'n =' before each"}


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (",T, / h \\ A,40,50 / 1,11,12", ["T 11 at A=40 h=1", "T 12 at A=50 h=1"]),
        (",T, / A,40,50 / h = 1,11,12", ["T 11 at A=40 h=1", "T 12 at A=50 h=1"]),
        ("A,T,A/T,C / 40,0.1,400,11", ["T 0.1 at A=40", "C 11 at A=40"]),
        ("A,n*,C (h = 1),C (h = 2) / 40,5,11,12", ["n 5 at A=40", "C 11 at A=40 h=1", "C 12 at A=40 h=2"]),
        ("n,C,n,C / 1,11,2,12", ["n 1 at ", "C 11 at ", "n 2 at ", "C 12 at "]),
        ("n,1,2* / C,11,12", ["n 1 at ", "C 11 at ", "n 2 at ", "C 12 at "]),
        ("A,n,C / 40,1,11 / 40,2*,12", ["n 1 at A=40", "C 11 at A=40", "n 2 at A=40", "C 12 at A=40"]),
    ],
)
def test_a_decision_that_may_be_a_result_stays_one(text, meant):
    assert told(read(text)) == meant


def test_a_title_does_not_surely_hold_for_the_next_panel():
    *held, last = read("n = 1 / A,C / 40,11 / n = 2 / A,C / 40,12 / 50,13 / 60,14 / Optimal solution / A,C / 70,15")
    assert not doubts(held)
    assert "it is not clear which values this holds for" in last.assumptions[0]


@pytest.mark.parametrize(
    "text",
    [
        "Parameter,Value,C / A,40,11 / n,1,12 / ,2,13",
        "Value,C / Effect of A / 40,11 / Effect of n / 1,12 / 2,13",
        "Value,C / A / 40,11 / n / 1,12 / 2,13",
        "Effect of A / Value,C / 40,11 / Effect of n / Value,C / 1,12 / 2,13",
    ],
)
def test_a_decision_may_be_the_parameter(text):
    assert told(read(text)) == ["C 11 at A=40", "C 12 at n=1", "C 13 at n=2"]


def test_the_base_value_of_a_decision_holds_nothing():
    assert told(read("Parameter,Base,Value,C / A,70,40,11 / n,5,1,12")) == ["C 11 at A=40", "C 12 at A=70 n=1"]


def test_a_step_of_a_decision_gets_no_verdict():
    first, second = read("Parameter,% change,C / A,-20,11 / n,+20,12")
    assert not first.fault
    assert second.fault.startswith("row 3, column shipments: a decision has no base value")


@pytest.mark.parametrize(
    ("text", "stars"),
    [
        ("A,n*,T,C / 40,5,0.1,11", [True, False, False]),
        ("A,Best n,$T^{\\ast}$,Optimal cost / 40,5,0.1,11", [True, True, True]),
        ("A,n,C / 40,5*,11", [False, False]),
        (",,Optimal solution, / A,n,T,C / 40,5,0.1,11", [False, True, True]),
        ("A,40 / n^*,5 / C,11", [True, False]),
        ("Parameter,Output,+10%,+20% / A,T*,0.1,0.2 / ,C,11,12", [True, True, False, False]),
    ],
)
def test_stars(text, stars):
    assert [entry.is_starred for entry in read(text)] == stars


@pytest.mark.parametrize(
    "heading", ["No.", "S. No.", "S.No", "Sl. no.", "Sr.", "S/N", "#", "Case", "Example no.", "Instance"]
)
def test_a_row_keeps_its_own_number(heading):
    for text in (f"{heading},A,C / 7.,40,11 / 9,50,12", f"{heading},7,9 / A,40,50 / C,11,12"):
        entries = read(text)
        assert ([entry.label for entry in entries], doubts(entries)) == (["7", "9"], set())


def test_other_numbers_are_no_labels():
    assert [entry.label for entry in read("No. of trucks,A,C / 7,40,11")] == [""]


@pytest.mark.parametrize(
    "heading",
    ["T*(0,1)", "T*[0,1]", "T(2)", "T*(n)", "T (n, A)", "T(i, j)", "T(n*, p*)", "T*(10, 20)", "T*(0,1) (years)"],
)
def test_arguments_are_no_unit(heading):
    assert [(entry.output, entry.scale) for entry in read(f'A,"{heading}" / 40,0.1')] == [("cycle", 1)]


@pytest.mark.parametrize(
    ("heading", "scale"),
    [
        ("C(×100)", 100),
        ("C(100)", 100),
        ("C(000)", 1000),
        ("C(1,000)", 1000),
        ("C(k)", 1000),
        ("C(T*) ($000)", 1000),
        ("T(d)", 1 / 365),
    ],
)
def test_a_unit_is_no_argument(heading, scale):
    assert read(f'A,"{heading}" / 40,11')[0].scale == scale


@pytest.mark.parametrize("heading", ["C(10^3)", "C(10)", "C(M)", "C(0.1)", "C(kg)", "C (old)"])
def test_what_may_be_a_unit_is_not_dropped(heading):
    with pytest.raises(InputError, match="cannot convert"):
        read(f'A,"{heading}" / 40,11')


@pytest.mark.parametrize(
    "header",
    [
        "A,T (exact),C (exact),T (approx.),C (approx.)",
        "A,T exact,Exact cost,T Taylor,Approximate cost",
        "A,T_{exact},C_exact,T_{approx},C_approx",
        "A,T(e),C(T*),T(a),C(T_a)",
        "A,T,C,T (Taylor series),C (second-order approximation)",
        ",Exact,,Approximate, / A,T,Total cost,T,Total cost",
        ",Exact solution,,Taylor approximation, / A,T* (years),C,T* (years),C",
        ",T,C,T,C / A,Exact,Exact,Approx.,Approx.",
    ],
)
def test_two_versions_of_an_output_share_their_scenario(header):
    entries = read(f"{header} / 40,0.1,11,0.2,12")
    assert told(entries) == ["T 0.1 at A=40", "C 11 at A=40", "T 0.2 at A=40", "C 12 at A=40"]
    assert not doubts(entries)


def test_columns_that_differ_only_in_an_index_rest_on_an_assumption():
    entries = read('A,"T*(0,1)",C,"T*(1,1)" / 40,0.1,11,0.2')
    assert told(entries) == ["T 0.1 at A=40", "C 11 at A=40", "T 0.2 at A=40"]
    assert [bool(entry.assumptions) for entry in entries] == [True, False, True]


def test_pasted_headings_keep_their_own_methods():
    assert told(read("A T exact T Taylor C / 40 0.1 0.2 11")) == ["T 0.1 at A=40", "T 0.2 at A=40", "C 11 at A=40"]


@pytest.mark.parametrize("header", ["A,C (exact),C (exact)", ",Ours,Theirs / A,C,C"])
def test_other_twins_are_refused(header):
    with pytest.raises(InputError, match="two columns are"):
        read(f"{header} / 40,11,12")


@pytest.mark.parametrize(
    ("text", "given"),
    [
        ("No.,A,T*,C / 1.10,40,0.1,11 / II b,50,0.2,12", {"shipments": 2}),
        ("Results for T = 0.20 / A,n*,C / 40,5,11", {}),
        ("n \\ A,40,50 / 1,11,12", {}),
    ],
)
def test_a_saved_reading_keeps_it_all(text, given):
    before = read(text, "saved.csv", **given)
    after = read_table("saved.csv", BaseCase(Shipments, {}), Reading(), None, None).entries
    assert [(e.scenario.stated, e.label, e.is_starred, e.fault) for e in after] == [
        (given | e.scenario.stated, e.label, e.is_starred, "") for e in before
    ]


def test_a_saved_reading_needs_no_labels_or_stars():
    (entry,) = read(
        "source,output,shows,printed,order_cost (value),as read / "
        '"row 2, column 2",cost,level,11,40,place=1/2/1/0 | printed=11 | order_cost (value)=40'
    )
    assert (told([entry]), entry.label, entry.is_starred) == (["C 11 at A=40"], "", False)

"""Ways of working that a table does not state. The expected values come from the closed form of the lot size."""

import math
from itertools import pairwise

import pytest

from optima import InputError, audit
from optima.models import TradeCredit
from tests.auditing.printing import Author, Lot

COSTS = (100, 150, 300, 400, 600, 700)


def lot(order_cost):
    return math.sqrt(500 * order_cost)


def change(order_cost, decimals=12, base=250):
    return f"{100 * (round(lot(order_cost), decimals) / round(lot(base), decimals) - 1):.3f}"


@pytest.fixture
def audited(tmp_path):
    def run(lines, model=Lot, **options):
        (tmp_path / "table").write_text("\n".join(lines), encoding="utf-8")
        return audit(model, tmp_path / "table", **options)

    return run


def test_changes_from_the_printed_levels_are_rounding(audited):
    found = audited(["A,Q*,ΔQ (%)", f"100,{lot(100):.0f},{change(100, 0)}"])
    assert found.counts == {"reproduced": 1, "rounding": 1}
    assert found.cells[1].computed == pytest.approx(100 * (math.sqrt(0.4) - 1))


def test_a_slip_stands_out_among_changes_from_rounded_levels(audited):
    rows = [f"{cost},{change(cost, 0)}" for cost in COSTS]
    found = audited(["A,ΔQ (%)", *rows, "1000,100.700"], diagnose=True)
    assert (found.counts, found.suspects) == ({"rounding": 6, "unexplained": 1}, ())


def test_one_value_does_not_show_that_levels_were_rounded(audited):
    assert audited(["A,ΔQ (%)", f"100,{change(100, 0)}"]).counts == {"unexplained": 1}
    rows = [f"{cost},{change(cost)}" for cost in COSTS[1:]]
    assert audited(["A,ΔQ (%)", f"100,{change(100, 0)}", *rows]).counts == {"reproduced": 5, "unexplained": 1}


def test_the_row_without_a_change_is_the_base_case_if_the_others_agree(audited):
    rows = ["A,ΔQ (%)", *(f"{cost},{change(cost, base=300)}" for cost in COSTS)]
    found = audited(rows)
    assert found.counts == {"reproduced": 6}
    assert "the table sets order_cost = 300" in found.notes
    assert audited(rows, order_cost=250).counts == {"unexplained": 6}
    stray = ["A,ΔQ (%)", *(f"{cost},{change(cost)}" for cost in COSTS), "500,0.000"]
    assert audited(stray).counts == {"reproduced": 6, "unexplained": 1}


def test_days_over_a_year_are_days(audited):
    profit = TradeCredit(supplier_credit_days=30).solve().profit_per_day
    assert audited(["M,Π*", f"30/365,{profit:.2f}"], TradeCredit).counts == {"reproduced": 1}


@pytest.mark.parametrize(
    "cells",
    [
        "Table 1|A|Q*|125|250.00|500|500.00|4,500|1,500.00",
        "A|125|500|4500|Q*|250.00|500.00|1500.00",
        "Parameter|% change|Q*|A|−50|250.00|+100|500.00|h|0|353.55|Source: the authors",
    ],
)
def test_one_cell_to_a_line_is_put_into_rows(audited, cells):
    assert audited(cells.split("|")).counts == {"reproduced": 3}


@pytest.mark.parametrize("cells", ["A|Q*|125|250.00|500", "A|Q*|S*|125|250.00|3|500|500.00|4"])
def test_cells_that_make_no_clear_rows_are_refused(audited, cells):
    with pytest.raises(InputError, match="one cell to a line"):
        audited(cells.split("|"))


def test_a_manuscripts_own_macros_are_expanded(audited):
    lines = [
        r"\newcommand{\lot}{Q} \def\best#1{\textbf{#1}} \newcommand*\opt[1]{$#1^*$} % \newcommand{\lot}{Z}",
        r"\begin{tabular}{cc} $A$ & \opt{\lot} \\ 125 & \best{250.00} \\ \best{500} & \emph{\best{500.00}}",
        r"\end{tabular}",
    ]
    assert audited(lines).counts == {"reproduced": 2}


def test_macros_cannot_grow_without_end(audited):
    with pytest.raises(InputError, match="with its macros"):
        audited([r"\def\a{" + r"\a" * 500 + "}", r"\begin{tabular}{c}\a\end{tabular}"])


def test_an_input_printed_short_is_its_round_step(audited):
    found = audited(["A,Q*", f"188,{lot(187.5):.2f}", f"313,{lot(312.5):.2f}", f"190,{lot(187.5):.2f}"])
    assert found.counts == {"reproduced": 2, "unexplained": 1}
    assert any("order_cost = 187.5" in note for note in found.notes)


def test_a_row_under_the_wrong_group_is_not_accused_unless_it_names_the_input(audited):
    rows = ["Parameter,Value,Q*", "A,125,250.00", ",500,500.00", "{},1,416.03", "h,2,353.55"]
    assert audited([row.format("") for row in rows]).counts == {"reproduced": 4}
    assert audited([row.format("A") for row in rows]).counts == {"reproduced": 3, "unexplained": 1}


def test_an_arrow_is_the_sign_of_a_change_but_not_of_a_level(audited):
    found = audited(["A,Q*,ΔQ (%)", "125,250.00↓,29.29↓", "500,500.00↑,41.42↓"])
    assert [cell.verdict for cell in found.cells] == ["reproduced"] * 3 + ["unexplained"]


def test_trial_policies_are_not_taken_for_optima(audited):
    with pytest.raises(InputError, match=r"have the same inputs but other results.*--at NAME"):
        audited(["Q", "300.00", "350.00", "353.55"])


def test_a_grid_under_a_heading_is_called_a_grid(audited):
    found = audited(["Parameter,Value,h = 2,h = 1", "A,250,353.55,416.03", ",125,250.00,294.17"], of="Q")
    assert "a grid over order_cost, holding_cost" in found.notes[0]


def chained(first="–", costs=COSTS, decimals=12):
    """Rows whose changes are each measured from the row above."""
    changes = [first, *(change(cost, decimals, above) for above, cost in pairwise(costs))]
    return [f"{cost},{text}" for cost, text in zip(costs, changes, strict=True)]


@pytest.mark.parametrize("first", ["–", "", "0.000", change(COSTS[0])])
@pytest.mark.parametrize("heading", ["ΔQ (%)", "ΔQ", "Q*"])
def test_changes_from_the_row_above_are_judged_so(audited, first, heading):
    found = audited([f"A,{heading}", *chained(first)])
    assert (set(found.counts), found.faults) == ({"reproduced"}, ())
    assert "changes in lot follow from the row above, and were judged so" in found.notes


def test_among_changes_from_the_row_above_a_slip_and_a_wrong_input_are_still_found(audited):
    assert audited(["A,ΔQ (%)", *chained(), "1000,19.253"]).counts == {"reproduced": 5, "unexplained": 1}
    author = Author(h=2.5)
    costs = [author._exact("Z", {"A": cost}) for cost in COSTS]
    rows = [f"{a},{100 * (now / before - 1):.4f}" for a, (before, now) in zip(COSTS[1:], pairwise(costs), strict=True)]
    found = audited(["A,ΔZ (%)", "100,–", *rows], diagnose=True)
    assert ("holding_cost", 2.5) in [(suspect.input, suspect.value) for suspect in found.suspects]


def test_changes_from_the_rounded_level_above_are_rounding(audited):
    rows = [f"{row},{lot(cost):.0f}" for row, cost in zip(chained(decimals=0), COSTS, strict=True)]
    assert audited(["A,ΔQ (%),Q*", *rows]).counts == {"reproduced": 6, "rounding": 5}


def test_each_group_starts_its_changes_afresh_down_or_across_the_page(audited):
    down = ["A,-50,-29.29", ",-20,26.49", ",50,36.93", "D,-50,-29.29", ",-20,26.49", ",50,36.93"]
    across = ["Parameter,Output,-50%,-20%,+50%", *(f"{name},ΔQ (%),-29.29,26.49,36.93" for name in "AD")]
    for lines in (["Parameter,% change,ΔQ (%)", *down], across):
        assert audited(lines).counts == {"reproduced": 6}


def test_one_change_from_the_row_above_gets_no_verdict(audited):
    found = audited(["A,ΔQ (%)", *chained("0.000", (250, 300, 400))])
    assert (found.counts, found.unjudged) == ({"reproduced": 2}, 1)
    assert "from the base case or from the row above" in found.faults[0]


def levels(outputs="QZ", **inputs):
    return ",".join(Author().levels(outputs, **inputs))


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (["θ,Q*,Z*", f"0.33,{levels(θ=1 / 3)}", f"0.5,{levels(θ=0.5)}"], "deterioration at 1/3 for 0.33"),
        (["θ,Q*", f"0.16,{levels('Q', θ=1 / 6)}", f"0.667,{levels('Q', θ=2 / 3)}"], "2/3 for 0.667"),
        (["θ (%),Q*,Z*", f"33.3,{levels(θ=1 / 3)}"], "1/3 for 0.333"),
        (["θ,Q*,Z*", f"0.082,{levels(θ=30 / 365)}"], "6/73 for 0.082"),
        (["θ,h,Q*,Z*", f"0.33,1.67,{levels(θ=1 / 3, h=5 / 3)}"], "holding_cost at 5/3 for 1.67"),
        (["Table 1 (θ = 0.33)", "A,Q*", *(f"{a},{levels('Q', A=a, θ=1 / 3)}" for a in COSTS)], "1/3 for 0.33"),
        (["Parameter,% change,Q*,Z*", f"A,+33,{levels(A=1000 / 3)}"], "order_cost at 1/3 for 0.33"),
    ],
)
def test_an_input_printed_short_is_its_fraction(audited, lines, said):
    found = audited(lines)
    assert (set(found.counts), found.faults) == ({"reproduced"}, ())
    assert any(said in note for note in found.notes)


def test_a_fraction_does_not_excuse_a_slip_or_an_input_printed_otherwise(audited):
    assert audited(["θ,Q*,Z*,T*", f"0.33,{levels(θ=1 / 3)},0.2583"]).counts == {"reproduced": 2, "unexplained": 1}
    assert audited(["θ,Q*,Z*", f"0.30,{levels(θ=1 / 3)}"]).counts == {"unexplained": 2}
    rows = [f"{a},0.33,{levels('Q', A=a, θ=theta)}" for a, theta in ((100, 0.33), (150, 0.33), (300, 1 / 3))]
    assert audited(["A,θ,Q*", *rows]).counts == {"reproduced": 2, "unexplained": 1}


@pytest.mark.parametrize(
    ("lines", "unjudged", "cause"),
    [
        (["θ,Q*", f"0.5,{levels('Q', θ=0.5)}", f"0.33,{levels('Q', θ=1 / 3)}"], 1, "at 1/3 for 0.33"),
        (["h,Q*,Z*", f"1,{levels(h=1)}", f"1.41,{levels(h=2**0.5)}"], 2, "that rounds to 1.41"),
        (["A,Q*,Remarks", "125,250.00,", "1,125,750.00"], 1, "may have 1,125 parted"),
        (["A,Q*,Source of A", "125,250.00,ours", "1,125,750.00"], 1, "may have 1,125 parted"),
    ],
)
def test_what_may_be_read_in_two_ways_gets_no_verdict(audited, lines, unjudged, cause):
    found = audited(lines)
    assert (set(found.counts), found.unjudged) == ({"reproduced"}, unjudged)
    assert cause in found.faults[0]

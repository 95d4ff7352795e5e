"""Headers as spreadsheets and pandas write them: centred groups, index names, and scenarios not yet filled in."""

from pathlib import Path

import pandas as pd
import pytest

from optima import audit
from optima.tables.cells import Headings, Vocabulary, columns_of
from optima.tables.layout.header import spread
from optima.tables.layout.remarks import Remark, cell_rows
from optima.tables.options import Reading
from tests.auditing.printing import Author, Lot


def cost(**inputs):
    return Author().level("Z", **inputs)


def lot(**inputs):
    return Author().level("Q", **inputs)


def moved(symbol, step):
    return Author().step(symbol, step)


def counts(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    found = audit(Lot, tmp_path / name)
    assert found.faults == ()
    return found.counts


@pytest.mark.parametrize(
    ("upper", "lower", "expected"),
    [
        (",,x,,,y,,", "A,Q,T,Z,Q,T,Z,Remark", ",x,x,x,y,y,y,y"),
        (",,x,,,y,", "A,Q,T,Z,Q,T,Z", ",x,x,x,y,y,y"),
        (",,x,,y,", "A,Q,T,Z,Q,Z", ",x,x,x,y,y"),
        (",,x,,y", "A,Q,Z,Q,Z", ",x,x,y,y"),
        (",,x,,,,,y,", "A,K,K,h,h,K,K,h,h", ",x,x,x,x,y,y,y,y"),
        (",,x,,", "A,1,2,3,Remark", ",x,x,x,x"),
        # These are not centred: a column before the groups, groups in another order, and a heading beside numbers.
        (",,x,,y,", "A,Z,Q,Z,Q,Z", ",,x,x,y,y"),
        (",x,,y,", "A,Q,Z,Z,Q", ",x,x,y,y"),
        (",,,x", "A,1,2,Z", ",,,x"),
    ],
)
def test_a_heading_covers_its_group(upper, lower, expected):
    rows = cell_rows(enumerate([upper.split(","), lower.split(",")]))
    assert [cell.text for cell in spread(*rows)] == expected.split(",")


def test_centred_groups_may_have_remarks_after_them(tmp_path):
    values = [Author().level(output, A=200, h=h) for h in (1, 3) for output in "QTZ"]
    text = f",,h = 1,,,h = 3,,\nA,Q*,T*,Z*,Q*,T*,Z*,Remark\n200,{','.join(values)},ok\n"
    assert counts(tmp_path, text) == {"reproduced": 6}


FRAMES = {
    "side by side": ("A", ["Z*", "h", "Z*"], {a: [cost(A=a), h, cost(h=h)] for a, h in [(100, 1), (300, 3)]}),
    "on its side": ("A", [100, 300], {"Q*": [lot(A=100), lot(A=300)], "Z*": [cost(A=100), cost(A=300)]}),
    "grid": ("A/h", [1, 3], {a: [cost(A=a, h=1), cost(A=a, h=3)] for a in (100, 300)}),
    "steps": (
        "% change",
        pd.MultiIndex.from_product([["A"], ["Q*", "Z*"]]),
        {step: [lot(**moved("A", step)), cost(**moved("A", step))] for step in (-50, 50)},
    ),
}


@pytest.mark.parametrize("shape", FRAMES)
def test_the_name_of_an_index_heads_its_column(tmp_path, shape):
    name, columns, rows = FRAMES[shape]
    frame = pd.DataFrame(rows.values(), pd.Index(rows, name=name), columns)
    assert counts(tmp_path, frame.to_html(), "table.html") == {"reproduced": 4}


def test_the_titles_of_sections_are_no_index_names(tmp_path):
    text = ",Value,Z*\n"
    for symbol in "Ah":
        text += f"{symbol}\n"
        for step in (-50, 50):
            text += f"{step:+}%,{moved(symbol, step)[symbol]},{cost(**moved(symbol, step))}\n"
    assert counts(tmp_path, text) == {"reproduced": 4}


def test_a_last_row_with_a_symbol_and_two_values_is_no_setting(tmp_path):
    rows = [f"{symbol},{cost(**moved(symbol, -50))},{cost(**moved(symbol, 50))}" for symbol in "Ah"]
    text = "\n".join(["Parameter,-50%,+50%", *rows, "Note: costs only"])
    assert counts(tmp_path, text) == {"reproduced": 4}


@pytest.mark.parametrize("word", ["tbd", "n/a"])
@pytest.mark.parametrize("place", range(3))
def test_a_scenario_on_its_side_that_awaits_its_values_fails(optima_command, word, place):
    demands, costs = ([word if at == place else str(first + at) for at in range(3)] for first in (100, 400))
    Path("in.csv").write_text(f"Item,north,south,west\nd,{','.join(demands)}\nK,{','.join(costs)}\n", encoding="utf-8")
    results = optima_command("solve unreliable-production --from in.csv --format json").json()["results"]
    assert [f"{word!r} is not a number" in result["status"] for result in results] == [at == place for at in range(3)]


def test_dashes_for_units_are_no_scenario(optima_command):
    Path("in.csv").write_text("Name,Value,Unit\ndemand,120,-\nsetup_cost,450,-\n", encoding="utf-8")
    (result,) = optima_command("solve unreliable-production --from in.csv --format json").json()["results"]
    assert result["inputs"]["demand"] == 120


def test_a_remark_without_an_amount_is_not_searched_for_names(monkeypatch):
    vocabulary = Vocabulary(Headings(columns_of(Lot, outputs=True), Reading()))
    searched = []
    monkeypatch.setattr(vocabulary, "names_in", lambda text: searched.append(text) or ())
    for row in cell_rows(enumerate([["the demand is steady"], ["the demand is doubled"]])):
        list(Remark.of(row).doubts(vocabulary, [], ["demand"]))
    assert searched == ["the demand is doubled"]

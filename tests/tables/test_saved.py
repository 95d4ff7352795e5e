"""A saved reading gives the verdicts of its table, also after a spreadsheet has had it, and can be corrected."""

import csv
import io
import os
import random
import re
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from optima import InputError, Reading, audit
from optima.models import UnreliableProduction
from tests.auditing.printing import FORMATS, SHAPES, Author, Lot

LOTS = "A,Q*\n125,250.00\n500,500.00\n2000,1000.04\n"
NUMBER = re.compile(r"-?\d+(\.\d+)?(e-?\d+)?%?")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def outcome(found):
    cells = [(cell.id, cell.printed, str(cell.verdict)) for cell in found.cells]
    return cells, found.unjudged, [(suspect.input, suspect.value) for suspect in found.suspects]


def verdicts(found):
    return [str(cell.verdict) for cell in found.cells]


def saved(text, model=Lot, **arguments):
    Path("table").write_text(text, encoding="utf-8")
    return audit(model, "table", save_reading="saved.csv", **arguments)


def rows_of(file="saved.csv"):
    with open(file, encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def written(rows, **dialect):
    with open("edited.csv", "w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(dict.fromkeys(heading for row in rows for heading in row)), **dialect)
        writer.writeheader()
        writer.writerows(rows)
    return "edited.csv"


def through_pandas():
    pd.read_csv("saved.csv").to_csv("pandas.csv")
    return "pandas.csv"


def with_decimal_commas():
    def cell(text):
        is_plain = NUMBER.fullmatch(text) and "%" not in text
        return (f"{float(text):.15g}" if is_plain else text).replace(".", "," if NUMBER.fullmatch(text) else ".")

    return written([{heading: cell(text) for heading, text in row.items()} for row in rows_of()], delimiter=";")


def as_workbook():
    book, rows = openpyxl.Workbook(), rows_of()
    for r, row in enumerate([list(rows[0]), *(row.values() for row in rows)], 1):
        for c, text in enumerate(row, 1):
            cell = book.active.cell(r, c, text or None)
            if NUMBER.fullmatch(text):
                cell.value = float(text.rstrip("%")) / (100 if "%" in text else 1)
                cell.number_format = "0.00%" if "%" in text else "General"
    book.save("book.xlsx")
    return "book.xlsx"


def shuffled():
    draw, rows = random.Random(0), rows_of()
    headings = draw.sample(list(rows[0]), len(rows[0]))
    return written([{heading: row[heading] for heading in headings} for row in draw.sample(rows, len(rows))])


SPREADSHEETS = (through_pandas, with_decimal_commas, as_workbook, shuffled)


@pytest.mark.parametrize(("at", "shape"), list(enumerate(SHAPES)))
def test_every_layout_reads_back_to_the_same_verdicts(at, shape):
    FORMATS["csv"](SHAPES[shape](Author()), Path("table"))
    found = audit(Lot, "table", save_reading="saved.csv")
    assert outcome(audit(Lot, "saved.csv")) == outcome(found)
    assert outcome(audit(Lot, SPREADSHEETS[at % len(SPREADSHEETS)]())) == outcome(found)


@pytest.mark.parametrize("shape", ["by_step", "grid_of_another_output"])
def test_a_saved_reading_has_the_same_suspects(shape):
    FORMATS["csv"](SHAPES[shape](Author(D=990)), Path("table"))
    found = audit(Lot, "table", save_reading="saved.csv", diagnose=True)
    assert found.suspects
    assert outcome(audit(Lot, "saved.csv", diagnose=True)) == outcome(found)


THIRD = ",".join(Author().levels("QZ", θ=1 / 3))
FUZZY = UnreliableProduction(demand_ratio=(0.3, 0.45, 0.55, 0.7)).solve(method="function-principle").cost


@pytest.mark.parametrize(
    ("text", "arguments", "expected"),
    [
        (LOTS, {}, "rru"),
        ("Parameter,% change,Q*\nA,-50,353.55\n,100,707.11", {"order_cost": 500}, "rr"),
        ("A,Q*,Z*\n125,250.00,1800.00 (-17.16%)\n500,–,2700.00 (+24.20%)", {}, "rrrur"),
        ("θ,Q*,ΔQ\n8%,353.55,0.00%\n12%,319.80,-9.50%", {}, "rrru"),
        ("A,Q*,Z* (thousands)\n125,250.00,1.800\n500,5OO.00,2.700", {}, "rr?r"),
        ("Parameter,% change,Q*\nA,-50,250.00\nγ,-50,1.5", {}, "r"),
        ("A,ΔQ (%)\n100,–\n150,22.474\n300,41.421\n400,15.470\n600,22.474", {}, "rrrr"),
        ("Parameter,Value,Q*\nA,125,250.00\n,500,500.00\n,1,416.03\nh,2,353.55", {}, "rrrr"),
        (f"θ,Q*,Z*\n0.33,{THIRD}", {}, "rr"),
        (f"θ,Q*,Z*\n0.330,{THIRD}", {}, "uu"),
        (f"A,Q*,Z*\n250,{THIRD}", {"deterioration": 0.33}, "uu"),
        ("A;Q*\n1,125;23,717\n125;250,000\n0,5;15,81", {"reading": Reading(decimal=",")}, "rrr"),
        ("A \\ h,2,1\n250,353.55,416.03", {"of": "Q"}, "rr"),
        (
            f'demand_ratio,cost\n"(0.3, 0.45, 0.55, 0.7)",{FUZZY:.2f}',
            {"model": UnreliableProduction, "method": "function-principle"},
            "r",
        ),
        (
            f"method,cost\nfunction-principle,{FUZZY:.2f}",
            {"model": UnreliableProduction, "demand_ratio": (0.3, 0.45, 0.55, 0.7)},
            "r",
        ),
    ],
)
def test_what_a_verdict_rests_on_is_saved(text, arguments, expected):
    found, arguments = saved(text, **arguments), {"model": Lot} | arguments
    assert "".join("?" if verdict == "unreadable" else verdict[0] for verdict in verdicts(found)) == expected
    assert outcome(audit(table="saved.csv", **arguments)) == outcome(found)
    for spreadsheet in (lambda: "saved.csv", *SPREADSHEETS):
        assert outcome(audit(arguments["model"], spreadsheet())) == outcome(found), spreadsheet


def test_only_the_columns_that_are_needed_are_written():
    saved(LOTS)
    assert list(rows_of()[0].items())[:-1] == [
        ("source", "row 2, column 2"),
        ("output", "lot"),
        ("shows", "level"),
        ("printed", "250.00"),
        ("order_cost (value)", "125"),
    ]


def test_the_technical_columns_may_be_dropped():
    FORMATS["csv"](SHAPES["levels_beside_changes"](Author()), Path("table"))
    found = audit(Lot, "table", save_reading="saved.csv")
    again = audit(Lot, written([{h: t for h, t in row.items() if h not in ("source", "as read")} for row in rows_of()]))
    assert [cell[1:] for cell in outcome(again)[0]] == [cell[1:] for cell in outcome(found)[0]]
    assert len({cell.id for cell in again.cells}) == len(again.cells)


@pytest.mark.parametrize(
    "correction",
    [
        {"printed": "1000.00"},
        {"order_cost (value)": "2000.16"},
        {"output": "cost", "printed": "4500.0"},
        {"shows": "% change", "printed": "182.84"},
        {"scale": "1000", "printed": "1.000"},
        {"order_cost (value)": "", "order_cost (% step)": "700.064"},
    ],
)
def test_a_correction_takes_effect(correction):
    saved(LOTS)
    *rows, last = rows_of()
    assert verdicts(audit(Lot, written([*rows, last | correction]))) == ["reproduced"] * 3


def test_new_and_copied_rows_get_verdicts_and_ids_of_their_own():
    saved(LOTS)
    first, *rows = rows_of()
    new = {"output": "cost", "shows": "level", "printed": "1800.00", "order_cost (value)": "125"}
    found = audit(Lot, written([new, first, first | {"order_cost (value)": "500"}, *rows]))
    assert [(cell.id, str(cell.verdict)) for cell in found.cells[3:]] == [
        ("r4-cost", "reproduced"),
        ("r5-lot", "unexplained"),
    ]


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ({"output": "lott"}, "Did you mean lot?"),
        ({"shows": "levle"}, "Did you mean level?"),
        ({"printed": "5OO"}, "'5OO' is not a number"),
        ({"printed": ""}, "the cell is empty"),
        ({"order_cost (value)": "5OO"}, "order_cost: '5OO' is not a number"),
        ({"order_cost (value)": "-500"}, "order_cost must be"),
        ({"order_cost (% step)": "10"}, "both a value and a step"),
        ({"demand (base)": ""}, "'demand (base)' is empty"),
        ({"scale": "0"}, "above 0"),
        ({"scale": "k"}, "'k' is not a number"),
        ({"": "2"}, "no heading"),
    ],
)
def test_a_slip_is_named_with_its_row_and_accuses_nobody(slip, cause):
    saved("A,Q*\n125,500.00\n500,1000.00", demand=3600)
    first, second = rows_of()
    found = audit(Lot, written([first, second | slip]))
    assert [verdict for verdict in verdicts(found) if verdict != "unreadable"] == ["reproduced"]
    assert found.faults[0].startswith("row 3") and cause in found.faults[0]


def test_a_column_that_is_unknown_or_comes_twice_is_refused():
    saved(LOTS)
    with pytest.raises(InputError, match=r"edited.csv, row 1: unknown column 'demnd \(value\)'. Did you mean demand"):
        audit(Lot, written([row | {"demnd (value)": "1"} for row in rows_of()]))
    assert len(audit(Lot, "edited.csv", reading=Reading(keep="demnd (value)")).cells) == 3
    with pytest.raises(InputError, match="two columns are 'printed'"):
        audit(Lot, written([row | {"printed ": "1"} for row in rows_of()]))


def test_another_argument_than_the_saved_one_is_refused():
    saved("Parameter,Value,Q*\nA,125,500.00\n,500,1000.00", demand=3600)
    with pytest.raises(InputError, match="demand is both a column"):
        audit(Lot, "saved.csv", demand=900)


def test_a_fault_can_be_cleared():
    saved("Parameter,% change,Q*\nA,-50,250.00\nγ,-50,416.03")
    first, second = rows_of()
    assert "row 3, column 1" in second["fault"]
    found = audit(Lot, written([first, second | {"fault": "", "holding_cost (value)": "1"}]))
    assert (verdicts(found), found.faults) == (["reproduced"] * 2, ())


def test_a_refused_layout_is_saved_with_every_number_and_can_be_filled_in():
    with pytest.raises(InputError, match="--save-reading"):
        saved("fee,small,large\n125,250.00,1800.00\n")
    rows = rows_of()
    assert [row["printed"] for row in rows] == ["125", "250.00", "1800.00"]
    with pytest.raises(InputError, match=r"saved.csv, row 2: give this value its output") as refusal:
        audit(Lot, "saved.csv")
    assert "--save-reading" not in str(refusal.value)
    known = {"fault": "", "order_cost (value)": "125"}
    found = audit(Lot, written([rows[1] | known | {"output": "lot"}, rows[2] | known | {"output": "cost"}]))
    assert outcome(found)[0] == [("r1-lot", "250.00", "reproduced"), ("r2-cost", "1800.00", "reproduced")]


@pytest.mark.parametrize(
    ("text", "correction"),
    [
        ("K,Q*\n125,250.00", {"order_cost (value)": "125", "assumptions": ""}),
        ("A \\ h,2,1\n250,353.55,416.03", {"output": "lot"}),
    ],
)
def test_a_table_that_its_values_refuse_stays_refused_until_it_is_corrected(text, correction):
    with pytest.raises(InputError, match="--save-reading"):
        saved(text)
    with pytest.raises(InputError, match="Correct the rows of this saved reading"):
        audit(Lot, "saved.csv")
    assert set(verdicts(audit(Lot, written([row | correction for row in rows_of()])))) == {"reproduced"}


def test_a_users_text_stays_text():
    saved("A,Q*\n125,250.00\n500,=1+1\n=2+2,3.00")
    first, *rows = rows_of()
    audit(Lot, written([first, *(row | {"fault": "", "doubt": "=1+1"} for row in rows)]), save_reading="again.csv")
    cells = [cell for file in ("saved.csv", "again.csv") for row in rows_of(file) for cell in row.values()]
    assert {"?=1+1", "'=1+1"} <= set(cells)
    assert not any(cell.startswith("=") for cell in cells)


def test_only_an_earlier_reading_is_replaced_and_never_by_itself(monkeypatch):
    saved(LOTS)
    saved(LOTS.replace("125", "126"))
    assert rows_of()[0]["order_cost (value)"] == "126"
    Path("data.csv").write_text("what a model reads")
    os.link("table", "link.csv")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(before[Path("saved.csv")])))
    for source, target, reading in [
        ("table", "table", None),
        ("table", "link.csv", None),
        ("table", "data.csv", None),
        ("saved.csv", "./saved.csv", None),
        ("saved.csv", "saved.csv", Reading(delimiter=";")),
        ("-", "saved.csv", None),
    ]:
        with pytest.raises(InputError, match="an input file"):
            audit(Lot, source, save_reading=target, reading=reading)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_from_the_command_line(optima_command):
    Path("t.csv").write_text(table := f"demand,cost\n120,{UnreliableProduction(demand=120).solve().cost:.2f}\n")
    first = optima_command("audit unreliable-production t.csv --save-reading r.csv")
    again = optima_command("audit unreliable-production r.csv")
    assert (first.code, again.code, again.out) == (0, 0, first.out)
    for options in ("--save-reading t.csv", "--save-reading r.xlsx", "--save-reading o.csv --output o.csv"):
        assert optima_command(f"audit unreliable-production t.csv {options}").code == 2
    assert Path("t.csv").read_text() == table

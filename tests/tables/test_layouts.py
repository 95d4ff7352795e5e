"""Every cell that is not empty is used, passed through or named as left out; or else the file is refused."""

import csv
import io
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from optima.models import UnreliableProduction
from optima.tables.formats import delimited, workbooks

EXAMPLE = UnreliableProduction().inputs


def solve(optima_command, content, options=""):
    if content is not None:
        Path("in").write_text(content, encoding="utf-8")
    return optima_command(f"solve unreliable-production --from in --format json {options}")


def changed(done):
    """Of each scenario, the inputs that are not the example's."""
    results = done.json()["results"]
    return [{name: value for name, value in r["inputs"].items() if value != EXAMPLE[name]} for r in results]


def workbook(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save("in")


BOTH = [{"demand": 120, "setup_cost": 450}]


@pytest.mark.parametrize(
    "content",
    [
        "d,K ($)\n120,450\n",
        "Demand (units/month),Setup cost ($000)\n10,0.45\n",
        "Item,Demand,Setup cost\n,units/month,$/run\nc,10,450\n",
        "Item,Demand,Setup cost\n,(per month),($)\nc,10,450\n",
        "Item,Demand,Setup cost\n,d,K\nc,120,450\n",
        "Item,Demand,Costs\n,,Setup cost\nc,120,450\n",
        "Item,,Setup\n,Demand,cost\nc,120,450\n",
        ",,Costs ($000)\nItem,Demand,K\nc,120,0.45\n",
        "Setup cost,450\n\nItem,Demand\nc,120\n",
        "Plant 7\nK = 450\nItem,Demand\nc,120\n",
        "Demand:,10,per month\nSetup cost\n450\n",
        "Demand\nItem,Demand,Setup cost\nc,120,450\n",
        "Parameter,Value\ndemand,120\nsetup_cost,450\n",
        "demand,120\nK,450\nmethod,extension\n",
        "Inputs\nName,Symbol,Value,Unit,Remark\nDemand,d,10,units/month,a guess\nSetup cost,K,450,$,\n",
        "Demand,2026\nCode,Demand,Setup cost,Bin,Aisle,Shelf\nh,120,450,c,β,λ\n",
        "demand = 120\nK: 450\n",
        "Holding cost review 2026\nItem,Demand,Unit,K\nc,120,kg,450\n```\n",
        "demand,d,Setup cost\n120,7,450\n",
        "Item,Demand,Setup cost\nAverage,120,450\nSource: the ledger,,\n",
    ],
)
def test_layouts_that_are_read(optima_command, content):
    done = solve(optima_command, content)
    assert done.code == 0, done.err
    assert changed(done) == BOTH


@pytest.mark.parametrize(
    ("content", "place", "cause"),
    [
        ("Item,Demand\na,120\n\nItem,Demand,Setup cost\nc,400,100\n", "row 4, column 2", "another table"),
        ("Demand,Setup cost\n120,450\nSetup cost,Demand\n400,100\n", "row 3, column 1", "another table"),
        ("Item,Demand\na,120\n\nSupplier,Phone\nx,555\n", "row 4, column 1", "another table"),
        ("Holding cost,Defect cost\n2,9\n\nItem,Demand,K\na,1,2\n", "row 4, column 2", "another table"),
        ("Item,Demand\na,120\nHolding cost,2\n", "row 3, column 2", "outside the table"),
        ("Demand,,,\n120,,Holding cost,2\n", "row 2, column 4", "outside the table"),
        ("Item,Demand\na,120\nh = 2\n", "row 3, column 1", "outside the table"),
        ("Holdng cost,2\nItem,Demand\na,120\n", "row 1, column 2", "Did you mean holding_cost"),
        ("Demand,7\nItem,Demand\na,120\n", "row 1, column 2", "two places give demand"),
        ("All figures in thousands\nItem,Demand\na,120\n", "row 1, column 1", "may change what the numbers mean"),
        ("Item,Demand\na,120\nNote: demand in thousands\n", "row 3, column 1", "may change what the numbers mean"),
        ("Holding cost 2\nItem,Demand\na,120\n", "row 1, column 1", "seems to give holding_cost"),
        ("Item,Demand\na,120\nThe holding cost is 2 here\n", "row 3, column 1", "seems to give holding_cost"),
        ("Sales per month\nItem,Demand\na,120\n", "row 1, column 1", "the unit of demand"),
        ("Item,Demand,Unit\na,120,per year\nb,10,per month\n", "row 1, column 3", "the unit of demand"),
        ("Item,Demand (%)\na,120\n", "row 1, column 2", "cannot convert"),
        ("Item,Demand\n,widgets/fortnight\na,120\n", "row 1, column 2", "cannot convert"),
        ("Item,% change in demand\na,20\n", "row 1, column 2", "is a change"),
        ("K ($),h (€/unit)\n450,2\n", "'K ($)' and", "different units"),
        ("Parameter,Value\ndemand,120\nholdng cost,2\n", "row 3", "Did you mean holding_cost"),
        ("Parameter,Value\ndemand,1,200\nK,2\n", "row 2", "more cells"),
    ],
)
def test_what_could_change_the_answer_is_refused_with_its_place(optima_command, content, place, cause):
    done = solve(optima_command, content)
    assert (done.code, done.out) == (2, "")
    assert place in done.err
    assert cause in done.err


def test_summaries_are_left_out_only_if_their_numbers_bear_them_out(optima_command):
    rows = "Item,Demand\na,100\nb,140\nNorth total,240\nMean,120\nTotal Oil,70\nAverage,95\nSubtotal,1\n"
    done = solve(optima_command, rows)
    assert [r["extra"]["Item"] for r in done.json()["results"]] == ["a", "b", "Total Oil", "Average"]
    assert all(part in done.err for part in ("4 ('North total')", "5 ('Mean')", "8 ('Subtotal')"))
    assert len(changed(solve(optima_command, "Case,Demand\nLow,80\nHigh,120\nAverage,100\n"))) == 3


def test_a_percentage_is_divided_once(optima_command):
    assert changed(solve(optima_command, "Defect share (%)\n12\n12%\n")) == [{"defect_share": 0.12}] * 2
    assert changed(solve(optima_command, 'γ %\n"(10, 12, 14)"\n')) == [{"defect_share": [0.1, 0.12, 0.14]}]
    workbook([["Defect share (%)"], [12], [0.12]], lambda sheet: setattr(sheet["A3"], "number_format", "0%"))
    assert changed(solve(optima_command, None)) == [{"defect_share": 0.12}] * 2


def test_a_heading_can_be_mapped(optima_command):
    done = solve(optima_command, "Sales,d\n10,450\n", "--column 'Sales=demand (per month)' --column d=setup_cost")
    assert changed(done) == BOTH
    assert "'Sales' as demand in units/year (× 12)" in done.err


def test_each_row_is_solved_with_its_own_option(optima_command):
    ratio, methods = (0.3, 0.45, 0.55, 0.7), ("extension", "function-principle")
    done = solve(optima_command, "demand_ratio,method\n" + "".join(f'"{ratio}",{m}\n' for m in (*methods, "magic")))
    costs = [UnreliableProduction(demand_ratio=ratio).solve(method=method).cost for method in methods]
    assert (done.code, [r["outputs"]["cost"] for r in done.json()["results"]]) == (1, [*costs, None])
    assert "row 4: unknown method" in done.err


def test_merged_hidden_and_long_cells_of_a_workbook(optima_command):
    def change(sheet):
        for span in ("A1:A2", "B1:B2", "C1:D1", "B3:B4"):
            sheet.merge_cells(span)
        sheet.row_dimensions[4].hidden = True

    rows = [["Code", "Demand", "Costs"], [None, None, "K", "h"], [4000123412341230, 120, 450, 2], ["b", None, 460, 3]]
    workbook(rows, change)
    done = solve(optima_command, None)
    assert changed(done) == [BOTH[0] | {"holding_cost": 2}, {"demand": 120, "setup_cost": 460, "holding_cost": 3}]
    assert done.json()["results"][0]["extra"] == {"Code": "4000123412341230"}
    assert "hidden in in, and read like the rest: row 4" in done.err


@pytest.mark.parametrize(("saved", "recalculated", "code"), [("", "0", 1), ("0", "1", 1), ("0", "0", 0), ("5", "1", 0)])
def test_a_formula_counts_only_if_it_was_calculated(optima_command, saved, recalculated, code):
    workbook([["defect_cost"], ["=1-1"]])
    with zipfile.ZipFile("in") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile("in", "w") as archive:
        for name, text in parts.items():
            text = re.sub(r"<v ?/>|<v></v>", f"<v>{saved}</v>", text)
            archive.writestr(name, text.replace('fullCalcOnLoad="1"', f'fullCalcOnLoad="{recalculated}"'))
    done = solve(optima_command, None)
    assert (done.code, "row 2, column defect_cost: it is a formula that was never" in done.err) == (code, bool(code))


def test_an_opendocument_file_is_told_what_to_do(optima_command):
    with zipfile.ZipFile("in", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    assert "save the table as xlsx or CSV" in solve(optima_command, None).err


def test_standard_input(optima_command, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("d;K\n120;450,0\n".encode("utf-16"))))
    assert changed(optima_command("solve unreliable-production --from - --format json")) == BOTH


def test_the_end_of_a_long_file_counts_before_its_start_is_solved(optima_command, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CELLS", 50)
    start = "Item;Demand\n" + "a;1,200\n" * 500
    assert changed(solve(optima_command, start + "z;0.5\n"))[0] == {"demand": 1200}
    assert changed(solve(optima_command, start + "z;0,5\n"))[0] == {"demand": 1.2}
    done = solve(optima_command, start + "Item;Setup cost\nz;1\n")
    assert (done.code, done.out) == (2, "")


# Each heading, with what its numbers are multiplied by.
HEADINGS = {
    "demand": {"demand": 1, "d": 1, "Demand (units/month)": 12, "Annual demand": 1},
    "setup_cost": {"Setup cost": 1, "$K$": 1, "K ($000)": 1000, "SETUP_COST": 1},
    "holding_cost": {"holding-cost": 1, "h ($/unit)": 1, "Holding cost per month": 12},
    "shift_rate": {"λ": 1, r"\lambda": 1, "Shift rate (%)": 0.01},
}


def random_file(draw):
    """A clean table with some things done to it. Returns the rows, and the inputs that are meant by each item."""
    numbers = iter(draw.sample(range(11, 99), 60))  # No two alike, so that each can be traced.
    names = draw.sample(sorted(HEADINGS), draw.randint(1, 4))
    spelt = {name: draw.choice(sorted(HEADINGS[name].items())) for name in names}
    above = names.pop() if len(names) > 1 and draw.random() < 0.4 else None
    header = [spelt[name][0] for name in names]
    header.insert(label := draw.randint(0, len(header)), "Item")
    meant, rows, constant = {}, [], next(numbers)
    for item in (f"item{n}" for n in range(draw.randint(1, 6))):
        cells = {name: next(numbers) for name in names} | ({above: constant} if above else {})
        meant[item] = {name: cell * spelt[name][1] for name, cell in cells.items()}
        rows.append([cells[name] for name in names])
        rows[-1].insert(label, item)
    rows.insert(0, header)
    if above:  # The input goes anywhere, and not only where it can be read.
        lowest = len(rows) if len(spelt[above][0]) > 1 else 0  # Among the items, a letter is an item.
        rows.insert(draw.choice([0, draw.randint(0, lowest)]), [spelt[above][0], constant])
        meant["above"] = above
    for _ in range(draw.randint(0, 3)):
        stray = draw.choice(
            [[], header, ["Total", next(numbers)], ["Source: ledger"], ["", "", "", "", "", "", "memo"]]
        )
        rows.insert(draw.randint(rows.index(header) + 1, len(rows)), stray)
    return [*draw.choice([[], [["Stock list"]], [["Stock list"], []]]), *rows], meant


@pytest.mark.parametrize("seed", range(150))
def test_no_cell_is_lost_and_no_item_is_misread(optima_command, monkeypatch, seed):
    draw = random.Random(seed)
    rows, meant = random_file(draw)
    for module in (delimited, workbooks):
        monkeypatch.setattr(module, "BLOCK_CELLS", draw.choice([5, 1000]))
    if draw.random() < 0.2:
        workbook([[cell or None for cell in row] for row in rows])
    else:
        with open("in", "w", newline="", encoding=draw.choice(["utf-8", "utf-16"])) as file:
            csv.writer(file, delimiter=draw.choice(",;\t")).writerows(rows)
    done = solve(optima_command, None)
    above = meant.pop("above", None)
    if done.code == 2:
        assert above, done.err  # Nothing else in these files could change an answer.
        assert re.search(r"row \d+, column \d+", done.err)
        return
    solved = {r["extra"]["Item"]: r["inputs"] for r in done.json()["results"]}
    for item, inputs in meant.items():
        assert solved[item] == pytest.approx(EXAMPLE | inputs)
    for number, row in enumerate(rows, 1):
        is_used = any(cell in meant or cell == "Item" for cell in row) or f"from row {number}," in done.err
        is_named = re.search(rf"left out .*\b{number} \(|^row {number}\b", done.err, re.MULTILINE)
        assert is_used or is_named or not row, (number, row, done.err)


@pytest.mark.parametrize(
    "content",
    [
        "Demand (D),Setup cost (S)\n120,450\n",
        "Demand (2025),Setup cost ($ x1000)\n120,0.45\n",
        "Review period,Demand,Unit,K,Storage,Order code\nweekly,120,dozen,450,A1,7\n",
        "Lead time,Unit,Demand,K\n3,weeks,120,450\n",
        "Parameter,Symbol,Value,Unit\nDemand rate,D,10,units/month\nSetup cost,S,450,$\n",
        "Monthly report\nItem,Demand,K\na,120,$450\n",
    ],
)
def test_what_only_looks_like_a_unit_changes_nothing(optima_command, content):
    assert changed(solve(optima_command, content)) == BOTH


@pytest.mark.parametrize(
    ("heading", "value", "format", "read"),
    [
        ("Defect share", 12, '0"%"', {"defect_share": 0.12}),
        ("Defect share (%)", 12, r"0\%", {"defect_share": 0.12}),
        ("Setup cost ($000)", 450_000, "#,##0,", {"setup_cost": 450_000}),
        ("Setup cost ($000)", 450, "#,##0", {"setup_cost": 450_000}),
        ("Setup cost", 450_000, '"$"0.0,"K"', {"setup_cost": 450_000}),
        ("Setup cost", 450, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', {"setup_cost": 450}),
        ("Demand", 10, '0" units/month"', {"demand": 120}),
    ],
)
def test_a_workbook_is_read_as_its_formats_show_it(optima_command, heading, value, format, read):
    workbook([[heading], [value]], lambda sheet: setattr(sheet["A2"], "number_format", format))
    assert changed(solve(optima_command, None)) == [read]


@pytest.mark.parametrize(
    ("content", "options", "code", "cause"),
    [
        ("Holding cost\n20%\n", "", 1, "is a percentage"),
        ("Setup cost,Holding cost\n$450,€2\n", "", 1, "$ and €"),
        ("Setup cost ($)\n£450\n", "", 1, "$ and £"),
        ("Setup cost (k)\n450\n", "", 2, "a symbol, or thousands"),
        ("Monthly figures\nItem,Demand\na,10\n", "", 2, "the unit of demand"),
        ("Item,Demand\na,10\nNote: demand is monthly\n", "", 2, "the unit of demand"),
        ("Demand,Period\n10,month\n", "", 2, "the unit of demand"),
        ("Unit,Demand\nper week,10\n", "", 2, "the unit of demand"),
        ("Demand,Ordering cost\n120,450\n", "", 2, "Did you mean setup_cost?"),
        ("demand setup_cost\n120 450\n", "", 2, "--delimiter ' '"),
        ("Sales,K\n120,450\n", "--column Sale=demand", 2, "no column 'Sale'"),
    ],
)
def test_what_would_be_misread_is_refused(optima_command, content, options, code, cause):
    done = solve(optima_command, content, options)
    assert done.code == code
    assert cause in done.err


def test_a_period_over_a_group_of_columns_counts_for_each(optima_command):
    done = solve(optima_command, "Item,Per month,\n,Demand,Holding cost\na,10,2\n")
    assert changed(done) == [{"demand": 120, "holding_cost": 24}]


@pytest.mark.parametrize(("last", "demands"), [(",210", [90, 120]), ("Overall,210", [90, 120]), (",70", [90, 120, 70])])
def test_a_last_row_that_adds_up_the_rest_is_left_out(optima_command, last, demands):
    done = solve(optima_command, f"Item,Demand\na,90\nb,120\n{last}\n")
    assert changed(done) == [{"demand": demand} for demand in demands]
    assert ("left out" in done.err) == (len(demands) == 2)


@pytest.mark.parametrize(
    ("content", "number"),
    [
        ("Item,Demand,Notes\na,1,200\n", "1,200"),
        ("Item,Demand,Notes\na,1,200\nb,900,\n", "1,200"),
        ("Item,Demand,K,Comment\na,$1,200.50,45\nb,900,45,late\n", "$1,200.50"),
        ("Item,Demand,\na,1,200\n", "1,200"),
        ("Item,Demand,Stock\na,1,200,\nb,900,7\n", "1,200"),
        ("Item,Demand,Remarks,Owner\na,1,200,Ann\n", "1,200"),
        ("Item,Holding cost,Notes\na,0,5\n", "0,5"),
    ],
)
def test_a_number_that_spills_into_an_empty_column_fails_its_row(optima_command, content, number):
    done = solve(optima_command, content)
    first, *others = done.json()["results"]
    assert (done.code, first["outputs"]["cost"]) == (1, None)
    assert f"row 2 may have {number} parted by its comma" in first["status"]
    assert all(result["status"] == "ok" for result in others)


@pytest.mark.parametrize(
    "content",
    [
        "Item,Demand,Stock\na,1,200\nb,900\n",
        "Item,Demand,Supplier\na,1,200\nb,900,Acme\n",
        "Item,Demand,Stock\na,1,050\n",
        "Item,Demand,K\na,1,200,\nb,900,45\n",
    ],
)
def test_a_row_that_may_have_spilt_is_not_solved(optima_command, content):
    done = solve(optima_command, content)
    first, *others = done.json()["results"]
    assert (done.code, first["outputs"]["cost"], first["proved"]) == (1, None, False)
    assert "parted by its comma; if so, put it in quotes, or else" in first["status"]
    assert all(result["status"] == "ok" for result in others)


def test_a_spill_is_refused_where_inputs_run_down_the_page(optima_command):
    done = solve(optima_command, "Parameter,Value,Unit\ndemand,1,200\nK,450,$\n")
    assert (done.code, done.out, "row 2 may have 1,200" in done.err) == (2, "", True)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Item,Demand,Stock\na,120,450\nb,90,7\nTotal,210,\n", ""),
        ("Item,Demand,Stock\na,120,450,\nb,90,7,\n", ""),
        ("Item,Demand,K,Notes\na,120,450,\nb,90,450,late\n", ""),
        ("Item,Demand,Notes\na,120,450\n", "--keep Notes"),
        ("Item,Demand,Stock\na,120,450\nb,90,\n", "--keep Stock"),
        ("Item,Demand,Lot size\na,120,450\nb,90,\n", "--at lot_size"),
        ("Item,Demand,K,Notes\na,120,450,3 weeks late\n", ""),
        ("Item;Demand;Notes\na;120;450\n", ""),
        ("Parameter,Now,Later\ndemand,120,130\nK,450,460\n", ""),
    ],
)
def test_sound_rows_are_not_taken_for_spills(optima_command, content, options):
    done = solve(optima_command, content, options)
    assert (done.code, changed(done)[0]["demand"], "comma" in done.err) == (0, 120, False)

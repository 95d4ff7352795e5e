"""Lists, matrices and counts from files."""

import math
from contextlib import nullcontext
from pathlib import Path

import openpyxl
import pytest

from optima import InputError, Reading
from optima.cli.arguments import parse
from optima.models import FractionalTransport, SoftwareRelease
from optima.models.fractional_transport import model as transport
from optima.tables.grid import Prose, Unusable, grid_of
from optima.tables.layout.arrays import entries
from optima.tables.options import MOST_ARRAY_CELLS

COST = "from,North,South\nMill,4,2\nDock,1,3\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def arguments(*others, **files):
        for name, text in files.items():
            Path(name).write_text(text, encoding="utf-8")
        model = SoftwareRelease if "counts" in files else FractionalTransport
        return parse(model, [*others, *(f"{name}=@{name}" for name in files)], Reading())

    return arguments


@pytest.mark.parametrize(
    "content",
    [
        "4,2\n1,3\n",
        COST,
        "Costs 2026\n\n;D1;D2\nS1;4;2,0\nS2;1;3\n",
        "2026 costs\n4,2\n1,3\nSource: ledger\n",
        ",0,1\n0,4,2\n1,1,3\n",
        "from,1,2\n1,4,2\n2,1,3\n",
        ",2025,2026\nMill,4,2\nDock,1,3\n",
        "4 2\n1  3\n",
        ",W,X\nL,4,2\nM,1,3\n",
        "North South\nMill 4 2\nDock 1 3\n",
        "from,North,South,Total\nMill,4,2,6\nDock,1,3,4\nTotal,5,5,10\n",
    ],
)
def test_matrices(read, content):
    assert read(numerator=content).inputs == {"numerator": [[4, 2], [1, 3]]}


@pytest.mark.parametrize("mark", ["-", "M", "x", "inf", "—"])
def test_a_route_is_struck_out(read, mark):
    assert read(numerator=COST.replace("2", mark)).inputs["numerator"] == [[4, math.inf], [1, 3]]
    assert read(f"numerator=4,{mark};1,3").inputs["numerator"] == [[4, math.inf], [1, 3]]


def test_a_tableau_gives_its_margins(read):
    tableau = "from,North,South,Supply\nMill,4,2,30\nDock,1,3,20\nDemand,24,26,50\n"
    expected = {"numerator": [[4, 2], [1, 3]], "supply": [30, 20], "demand": [24, 26]}
    assert read(numerator=tableau).inputs == expected
    assert read(numerator=tableau, supply=tableau, demand=tableau).inputs == expected
    assert read(numerator=tableau.replace("Supply", "Capacity ('000)")).inputs["supply"] == [30_000, 20_000]
    with pytest.raises(InputError, match="supply is given twice"):
        read("supply=20,30", numerator=tableau)


def test_labels_are_matched(read):
    turned = ",Dock,Mill\nSouth,2,6\nNorth,4,5\n"
    found = read(
        numerator=COST, denominator=turned, supply="from,supply\ndock,20\nMill,30\n", demand="South,North\n9,41\n"
    )
    assert [found.inputs[name] for name in ("denominator", "supply", "demand")] == [[[5, 6], [4, 2]], [30, 20], [41, 9]]
    assert found.labels == {"supply": ("Mill", "Dock"), "demand": ("North", "South")}
    assert read(numerator=COST, denominator="South,North,from\n2,4,Dock\n6,5,Mill\n").inputs["denominator"] == [
        [5, 6],
        [4, 2],
    ]
    assert read(numerator=COST, supply="S1,20\nS2,30\n").inputs["supply"] == [20, 30]
    with pytest.raises(InputError, match="only one has 'Quay', 'Dock'"):
        read(numerator=COST, supply="Quay,20\nMill,30\n")


@pytest.mark.parametrize("supply", ["The dock,20\nThe mill,30\n", "North,20\nSouth,30\n", "S2,20\nS1,30\n"])
def test_labels_that_match_none_are_not_taken_in_order(read, supply):
    with pytest.raises(InputError, match="do not match"):
        read(numerator=COST, supply=supply)


@pytest.mark.parametrize("delimiter", [",", "\t", " "])
def test_a_matrix_that_is_too_large_is_refused_by_its_size(read, delimiter):
    # The fault in its second row would be named if the cells were read.
    row = delimiter.join("7" * 3200) + "\n"
    with pytest.raises(InputError, match="over the limit of 10,100,000 cells"):
        read(numerator=row + row.replace("7", "y", 1) + row * 3198)


def test_the_largest_transport_problem_fits_with_its_labels_margins_and_totals():
    assert (transport.MOST_LINES + 3) * (transport.MOST_ROUTES // transport.MOST_LINES + 3) < MOST_ARRAY_CELLS


@pytest.mark.parametrize(
    "content",
    [
        "3,0,1\n",
        "3 0 1\n",
        "Failures by day\n3,0,1\n",
        "day,1,2,3\ncounts,3,0,1\n",
        "failures\n3\n0\n1\n",
        "counts\n\n3\n\n0\n\n1\n",
        "Day,Counts\n1,3\n2,0\n3,1\nTotal,4\n",
        "Year,2026\nday,counts\n1,3\n2,0\n3,1\n",
        "day,n\n1,3\n2,0\n3,1\n",
        "Cumulative failures\n3\n3\n4\n",
        "T,FC,CFC,E\n1,3,3,0.5\n2,0,3,0.7\n3,1,4,0.1\n",
        "T,CFC\n1,3\n2,3\n3,4\n",
        "time,fault\n7,3\n7,0\n7,1\n",
        "Date,Failures\n2024-02-28,3\n2024-02-29,0\n2024-03-01,1\n",
        "Date,Failures\n29/02/2024,3\n01/03/2024,0\n04/03/2024,1\n",
        "Month,Bugs\nJan 2024,3\nFeb 2024,0\nMar 2024,1\n",
        "Week 1,3\nWeek 2,0\nWeek 3,1\n",
        ",0\n0,3\n1,0\n2,1\n",
        "Date,2024-01-05\nday,n\n1,3\n2,0\n3,1\n",
        "day,counts\n,per period\n1,3\n2,0\n3,1\n",
    ],
)
def test_counts(read, content):
    assert read(counts=content).inputs["counts"] == [3, 0, 1]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("numerator", "1,2\n3\n", "row 2, column 2: the cell is empty"),
        ("numerator", ",2\n1,3\n", "row 1, column 1: the cell is empty"),
        ("numerator", "1,2\n3,y\n", "row 2, column 2: 'y' is not a number"),
        ("numerator", COST + "\n" + COST, "row 5, column 2: 'North' is not a number"),
        ("counts", "counts\n2,5\n3,5\n", "more cells than the header; .* --delimiter"),
        ("counts", "day,counts,notes\n1,900,\n2,1,200\n", "row 3 may have 1,200"),
        ("supply", "from,supply,region\nMill,1,200\nDock,900,East\n", "row 2 may have 1,200"),
        ("counts", "day,counts\n1,\n2,\n", "row 2, column 2: the cell is empty"),
        ("counts", "1O\n2\n3\n", "row 1, column 1: '1O' is not a number"),
        ("counts", "a,b\n5,3\n2,0\n", "head the right one counts"),
        ("counts", "counts\n1\n2\n\n9\n", "row 3, column 1: it is followed by an empty cell"),
        ("counts", "counts\n#N/A\nunsure\n1\n2\n", "row 2, column 1: '#N/A'"),
        ("counts", "counts,remark\n1,ill\n2,\n,\n9,\n", "row 3, column 1: it is followed by an empty cell"),
        ("supply", "supply\nthousands\n1\n2\n", "row 2, column 1: this unit may change"),
        ("supply", "supply\nk\n1\n2\n", "row 2, column 1: this unit may change"),
        ("supply", "from,supply,\nMill,1,thousands\nDock,2,thousands\n", "row 2, column 3: this unit may change"),
        ("supply", "from,supply,unit\nMill,1,barrels\nDock,2,'000\n", "row 3, column 3: this unit may change"),
        ("supply", "20,kg\n30,tonnes\n", "row 1, column 2: this unit may change"),
        ("supply", "supply,20,30\nunit,k,k\n", "row 2, column 2: this unit may change"),
        ("supply", "a,b\n1,2\n3,4\nfrom,supply\nMill,1\n", "more than one table"),
        ("supply", "from,supply\nMill,\n", "holds no numbers for supply"),
        ("counts", "week,n,note\nWeek 1,,holiday\nWeek 2,3,\n", "row 2, column 2: the cell is empty"),
        ("counts", "seen\nn/a\n1\n2\n", "row 2, column 1: 'n/a'"),
        ("counts", "failures\n1\n3\n5\n9\n15\n17\n", "may be running totals"),
        ("counts", "cumulative\n1\n3\n2\n", "row 4, column 1: a running total cannot fall"),
        ("counts", "FC,CFC\n1,1\n3,5\n", "row 3, column 2: the running total does not agree"),
        ("counts", "time,counts\n1,3\n1,0\n7,1\n", "row 4, column 1: the periods are not equal"),
        ("counts", "day,counts\n1,3\n2,0\n4,1\n", "row 4, column 1: the periods are not equal"),
        ("counts", "Week 1,3\nWeek 2,0\nWeek 4,1\n", "row 3, column 1: the periods are not equal"),
        ("counts", "date,counts\n2024-03-03,3\n2024-03-02,0\n2024-03-01,1\n", "oldest first"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_place(read, name, content, message):
    with pytest.raises(InputError, match=message):
        read(**{name: content})


def test_months_without_a_year_must_follow_each_other(read):
    assert read(counts="Month,Failures\nNov,3\nDec,5\nJan,2\n").inputs["counts"] == [3, 5, 2]
    with pytest.raises(InputError, match=r"row 4.*not equal"):
        read(counts="Month,Failures\nNov,3\nDec,5\nFeb,2\n")


def test_times_between_failures_are_not_counts(read):
    with pytest.raises(InputError, match="seems to head times"):
        read(counts="Time between failures\n3\n30\n113\n81\n")


@pytest.mark.parametrize("content", ["from,supply,unit\nMill,20,kg\nDock,30,kg\n", "J,20\nK,30\n", "units\n20\n30\n"])
def test_units_that_change_nothing_and_labels_that_resemble_them(read, content):
    assert read(supply=content).inputs["supply"] == [20, 30]


@pytest.fixture
def read_rows(monkeypatch):
    """Reads the rows that a reader of documents would give."""

    def arguments(name, rows, **options):
        monkeypatch.setattr(entries, "open_grid", lambda *_, **__: nullcontext(grid_of("t", rows)))
        return parse(FractionalTransport, [f"{name}=@t"], Reading(**options)).inputs[name]

    return arguments


@pytest.mark.parametrize(
    ("name", "rows", "expected"),
    [
        ("numerator", [["4", "2"], ["1", "3"]], [[4, 2], [1, 3]]),
        ("supply", [["20"], ["30"]], [20, 30]),
        ("supply", [["20", "30"]], [20, 30]),
    ],
)
def test_prose_is_a_remark_even_if_it_is_a_number(read_rows, capsys, name, rows, expected):
    assert read_rows(name, [[Prose("2026")], *rows, [Prose("Ledger")]]) == expected
    assert f"as titles or notes: rows 1 ('2026'), {len(rows) + 2} ('Ledger')" in capsys.readouterr().err
    with pytest.raises(InputError, match="may change what the numbers mean"):
        read_rows(name, [*rows, [Prose("All in thousands")]])


def test_a_caption_alone_holds_no_numbers(read_rows):
    with pytest.raises(InputError, match="holds no numbers"):
        read_rows("supply", [[Prose("2026")]])


def test_a_caption_that_only_names_the_list_is_its_heading(read_rows):
    assert read_rows("supply", [[Prose("Supply (thousands)")], ["2"], ["3"]]) == [2000, 3000]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("numerator", "Costs\nfrom,North,South\nMill,4,-\nDock,1,3\nSource: ledger"),
        ("supply", "Plants\nfrom,supply\nMill,20\nDock,30"),
        ("supply", "from,Mill,Dock\nsupply,20,30"),
    ],
)
def test_a_cell_without_a_value_is_refused_wherever_it_stands(read_rows, name, content):
    for number, line in enumerate(content.splitlines(), 1):
        for place, text in enumerate(line.split(",")):
            rows = [line.split(",") for line in content.splitlines()]
            rows[number - 1][place] = Unusable(text, "it is struck through")
            with pytest.raises(InputError, match=f"row {number}, column {place + 1}: it is struck through"):
                read_rows(name, rows)


def test_totals_and_kept_columns_need_no_value(read, read_rows):
    book = openpyxl.Workbook()
    for row in [["from", "North", "South", "Total"], ["Mill", 4, 2, "=B2+C2"], ["Total", "=B2", "=C2", "=D2"]]:
        book.active.append(row)
    book.save("cost.xlsx")
    assert read("numerator=@cost.xlsx").inputs["numerator"] == [[4, 2]]
    assert read_rows("supply", [["supply", "memo"], ["20", Unusable("a")], ["30"]], keep="memo") == [20, 30]
    with pytest.raises(InputError, match="it is raised"):
        read_rows("supply", [["Total"], [Unusable("901", "it is raised")], ["30"]])


def test_a_matrix_parted_by_spaces_is_not_read_far_past_the_limit(read, monkeypatch):
    monkeypatch.setattr(entries, "MOST_ARRAY_CELLS", 20_000)
    # This fault would be named if the end of the file were parsed.
    with pytest.raises(InputError, match="over the limit of 20,000 cells"):
        read(numerator=(" ".join("7" * 100) + "\n") * 2000 + '"')

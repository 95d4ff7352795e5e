"""The files of each table: that they hold the record, stand alone, compile, and pass the audit."""

import csv
import re
from collections import Counter

import pandas as pd
import pytest
from table_files import write_tables

from optima.checking.printed import matches
from optima.papers import KEYS, check, find_paper

TABLES = {table.id: (paper, table) for paper in map(find_paper, KEYS) for table in paper.tables}
LOT_SIZES = ("jain2011", "halim2011", "narayanamoorthy2012", "roy2009", "shah2009", "jain2009")
# The columns for which the model has no output.
NO_OUTPUT = re.compile(r"jain2011-.*-(made|bought)|jain2009-.*-(Q1|high)[abc]|kannan2009-.*-type[12]")


def of(*keys):
    return [id for id, (paper, _) in TABLES.items() if paper.key in keys]


def recorded(id):
    paper, table = TABLES[id]
    return [cell for cell in check(paper.key).cells if cell.table == table.label]


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert len(set(header)) == len(header)
    return [dict(zip(header, row, strict=True)) for row in rows]


def under(row, *words):
    (value,) = (value for heading, value in row.items() if all(word in heading for word in words))
    return value


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables")
    write_tables(path)
    return path


@pytest.fixture
def audit(optima_command):
    return lambda id, path: optima_command(f"audit {TABLES[id][0].models[0]} '{path}' --format json")


@pytest.mark.parametrize("id", TABLES)
def test_each_printed_value_stands_beside_its_corrected_one(folder, id):
    pairs = [
        (printed, row[heading.removesuffix("printed") + "corrected"])
        for row in read(folder / f"{id}.csv")
        for heading, printed in row.items()
        if heading.endswith(", printed") and printed
    ]
    cells = recorded(id)
    assert Counter(printed for printed, _ in pairs) == Counter(cell.printed for cell in cells)
    for cell in cells:
        beside = [corrected for printed, corrected in pairs if printed == cell.printed]
        if isinstance(cell.corrected, float):
            assert any(matches(text, cell.corrected) for text in beside if text not in ("", "inf")), cell.id
        else:
            assert {None: "", "∞": "inf"}[cell.corrected] in beside


@pytest.mark.parametrize("id", TABLES)
def test_each_file_says_what_it_is(folder, id):
    paper, table = TABLES[id]
    for ending in (".csv", ".tex", "-corrected.csv"):
        text = (folder / f"{id}{ending}").read_text(encoding="utf-8")
        for words in (paper.reference.short, table.title, id, "Language models", "no person has reviewed"):
            assert words in text
    for ending, first in ((".csv", "Table"), ("-corrected.csv", "row")):
        headings = list(pd.read_csv(folder / f"{id}{ending}"))
        assert headings[0] == first and min(map(len, headings)) > 2


@pytest.mark.parametrize(
    ("id", "words"),
    [
        ("shah2009-T2", "goods not yet paid for"),
        ("kannan2009-T5", "every finished part waits"),
        ("kumar2009-T2", "averaged over all the network's packets"),
        ("jain2009-T1-A", "no correction of the dash"),
        ("jain2009-T5-B", "stay within Case II"),
        ("joshi2009-text", "right for the problem with a constant"),
        ("jain2011-T3", "inferred by us"),
    ],
)
def test_each_file_names_the_reading_behind_its_corrections(folder, id, words):
    for ending in (".csv", ".tex", "-corrected.csv"):
        assert words in (folder / f"{id}{ending}").read_text(encoding="utf-8")


def test_blocks_are_spelt_out_and_our_inputs_marked(folder):
    row = read(folder / "roy2009-T3.csv")[3]
    assert [under(row, f", {symbol} (") for symbol in "βθR"] == ["0.6", "0.15", "0.06"]
    assert under(row, "% change", "printed") == check("roy2009").cell("T3-r1-d").printed
    row = read(folder / "jain2009-T2-A.csv")[2]
    assert (under(row, "Scale"), under(row, "Shape")) == ("0.02", "2.5")
    assert under(row, "TC", "printed") == check("jain2009").cell("T2-A-r1-TCc").printed
    row = read(folder / "jain2011-T3.csv")[0]
    assert under(row, "bought in", "inferred by us") == "8"
    assert {re.search(r", (\w+) \(", heading)[1] for heading in row if "inferred" in heading} == set("cmzhs")


@pytest.mark.parametrize("id", of(*LOT_SIZES, "kannan2009", "kumar2009"))
def test_the_audit_reproduces_each_value_that_the_model_has_an_output_for(folder, audit, id):
    done = audit(id, folder / f"{id}-corrected.csv")
    cells = [cell for cell in recorded(id) if not NO_OUTPUT.fullmatch(cell.id)]
    finite = [cell.corrected for cell in cells if cell.corrected != "∞"]
    assert done.code == (len(finite) < len(cells))
    judged = done.json()["cells"]
    assert {cell["verdict"] for cell in judged} == {"reproduced"}
    assert sorted(cell["computed"] for cell in judged) == pytest.approx(sorted(finite), rel=1e-6, abs=1e-6)
    if TABLES[id][0].key in LOT_SIZES:
        assert done.code == 0 and done.json()["defaulted"] == []


@pytest.mark.parametrize("id", of(*LOT_SIZES))
def test_the_audit_finds_a_planted_error(folder, audit, tmp_path, id):
    rows = read(folder / f"{id}-corrected.csv")
    heading = next(name for name in rows[-1] if re.match(r"(expected_)?profit|cost", name) and rows[-1][name])
    rows[-1][heading] = wrong = f"{float(rows[-1][heading]) * 1.01:.4f}"
    pd.DataFrame(rows).to_csv(tmp_path / "wrong.csv", index=False)
    cells = audit(id, tmp_path / "wrong.csv").json()["cells"]
    assert [cell["printed"] for cell in cells if cell["verdict"] != "reproduced"] == [wrong]


def test_the_transport_tables_hold_their_problem(folder):
    for id, (sense, sources) in {"joshi2009-T3": ("min", 4), "joshi2009-T6": ("max", 3)}.items():
        rows = read(folder / f"{id}-corrected.csv")
        shipped = Counter()
        for row in rows:
            shipped[row["label"].split()[0]] += int(float(row["amount"]))
        assert rows[0]["supply"] == str([shipped[f"A{i + 1}"] for i in range(sources)])
        assert rows[0]["sense"] == sense


def test_the_latex_compiles_and_fits_an_article(folder, tmp_path, program):
    texts = [(folder / f"{id}.tex").read_text(encoding="ascii") for id in TABLES]
    (packages,) = {text.splitlines()[0].removeprefix("% Needs ") for text in texts}
    body = "\n".join(rf"\input{{{(folder / id).as_posix()}.tex}}" for id in TABLES)
    (tmp_path / "all.tex").write_text(rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}")
    for _ in range(2):  # A longtable settles its widths in the second run.
        program("pdflatex", "-halt-on-error", "all")
    assert not re.findall("Overfull.*|Missing character.*", (tmp_path / "all.log").read_text(errors="replace"))

"""Files as people save them give the result of the clean file, or a message that names the cause."""

import csv
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from optima import InputError
from optima.tables import formats
from optima.tables.cells.numbers import plain_forms
from optima.tables.formats import delimited, sources, workbooks
from optima.tables.options import Reading
from optima.tables.stored import Stored

CLEAN = "item,capacity_cost,price_sensitivity\ncafé,1250.5,0.02\nB 2,900,0.035\n"
EXPECTED = [("café", 1250.5, 0.02), ("B 2", 900, 0.035)]
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": SEMICOLONS,
    "declared delimiter": "sep=;\n" + SEMICOLONS,
    "point between thousands": SEMICOLONS.replace("1250", "1.250"),
    "narrow space between thousands": SEMICOLONS.replace("1250", "1\u202f250"),
    "comma between thousands": CLEAN.replace("1250.5", '"$1,250.50"'),
    "quoted decimal commas": CLEAN.replace("1250.5", '"1250,5"').replace("0.02", '"0,02"').replace("0.035", '"0,035"'),
    "percent": CLEAN.replace("0.02", "2%").replace("0.035", "3.5 %"),
    "unicode minus": CLEAN.replace("0.02", "2e−2"),
    "headers": CLEAN.replace("capacity_cost", " Capacity Cost ").replace("price_sensitivity", "PRICE-SENSITIVITY"),
    "titles": "Stock list, 2026; draft\n,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n , ,\n"),
    "totals": CLEAN + "Total,2150.5,0.055\n",
    "currency codes": CLEAN.replace("1250.5", "USD 1250.5").replace(",900", ",Rs. 900"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
}


def solve(optima_command, content, options=""):
    if content is not None:
        Path("in.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return optima_command(f"solve outsourcing --from in.csv --format json {options}")


def rows_of(done):
    results = done.json()["results"]
    return [(r["extra"]["item"], r["inputs"]["capacity_cost"], r["inputs"]["price_sensitivity"]) for r in results]


def grid_of_file(tmp_path, content, **options):
    (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
    with formats.open_grid(tmp_path / "t", Reading(**options), lambda rows: (1,), pasted=False) as grid:
        grid.read_on(float("inf"))
    return grid


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_short_files_are_never_garbled(tmp_path, encoding):
    words = ["€", "é", "£4", "Größe", "µ", "±", "“a”", "–", "½", "1", "K"]
    words += [] if encoding == "cp1252" else ["θ", "−5", "ΔZ*", "北京", "一"]
    chance = random.Random(1)
    for _ in range(60):
        rows = [chance.choices(words, k=2) for _ in range(2)]
        content = "\n".join(map(",".join, rows)).encode(encoding)
        grid = grid_of_file(tmp_path, content, delimiter=",")
        assert (grid.rows, bool(grid.notes)) == (rows, encoding == "cp1252" and not content.isascii())


@pytest.mark.parametrize(("encoding", "word"), [("utf-8", "€θ𝜃"), ("utf-16", "€𝜃𝜃"), ("cp1252", "café")])
def test_the_first_accent_may_come_late_and_a_chunk_may_end_inside_it(tmp_path, monkeypatch, encoding, word):
    monkeypatch.setattr(sources, "CHUNK", 32)
    for length in range(1, 80):
        rows = [["a", "b"], ["x" * length, word], ["1", "2"]]
        assert grid_of_file(tmp_path, "\n".join(map(",".join, rows)).encode(encoding), delimiter=",").rows == rows


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        ("θ,b\n".encode() + b"1,2\n" * 600_000 + b"caf\xe9,2\n", None),
        (b"\xef\xbb\xbfa,b\ncaf\xe9,2\n", None),
        (b"a,b\n\x81,22\n\n", None),
        ("a,b\n1,2\n".encode("utf-16")[:-1], None),
        (b"a,b\ncaf\xe9,2\n", "utf-8"),
        ("a,b\n1,2\n".encode("utf-16-le"), "utf-8"),
        ("θ,b\n1,2\n".encode("utf-16-le"), None),
        ("θ,b\n1,2\n".encode("utf-16-be"), None),
    ],
    ids=range(8),
)
def test_a_byte_that_does_not_decode_is_refused_with_the_option(tmp_path, content, encoding):
    with pytest.raises(InputError, match="give its --encoding"):
        grid_of_file(tmp_path, content, encoding=encoding)


@pytest.mark.parametrize("delimiter", "\t;|,")
def test_a_stray_quotation_mark_never_swallows_a_cell(tmp_path, delimiter):
    chance = random.Random(2)
    for _ in range(200):
        rows = [["K", "Q", "Size", "Remark"], *([str(at), f"{at}.5", "a", "b"] for at in range(6))]
        marks = chance.choice([['"'], ['"', '12"'], ['"', '12"', '"see']])
        for row in chance.sample(rows[1:], chance.randint(1, 4)):
            row[chance.choice([2, 3])] = chance.choice(marks)
        try:
            grid = grid_of_file(tmp_path, "\n".join(map(delimiter.join, rows)), delimiter=delimiter)
        except InputError as error:
            first = next(at for at, row in enumerate(rows, 1) if any(cell.startswith('"') for cell in row))
            assert (len(marks) > 1, f"row {first}: a quotation mark" in str(error)) == (True, True)
        else:
            assert grid.rows == rows


def test_two_ditto_marks_in_a_row_are_not_taken_for_a_quoted_cell(tmp_path):
    with pytest.raises(InputError, match="row 3: a quotation mark"):
        grid_of_file(tmp_path, '"a",b,c\n1,2,3\n",",4\n5,6,7\n', delimiter=",")


@pytest.mark.parametrize("delimiter", "\t;|,")
def test_quoted_cells_may_hold_line_breaks_and_delimiters(tmp_path, delimiter):
    texts = ["Lot\nsize", "\nLot", "size\n", "12 High St, Flat 2\nLondon, UK", 'a 12" pipe\r\n2019', ",", "1,200", "7"]
    chance = random.Random(3)
    for _ in range(100):
        rows = [["K", "Lot\nsize", "Q"], *([str(at), chance.choice(texts), "2.5"] for at in range(4))]
        csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
        assert grid_of_file(tmp_path, file.getvalue(), delimiter=delimiter).rows == rows


@pytest.mark.parametrize("form", SAVED)
def test_every_saved_form_reads_as_the_clean_file(optima_command, form):
    done = solve(optima_command, SAVED[form])
    assert (done.code, rows_of(done)) == (0, EXPECTED)


def test_a_workbook_reads_the_same_whatever_its_name(optima_command):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["nothing here"])
    sheet = book.create_sheet("Items")
    for row in (["Stock list"], [], CLEAN.splitlines()[0].split(","), *EXPECTED):
        sheet.append(row)
    sheet["B4"].number_format = "0"
    book.save("in.csv")
    assert rows_of(solve(optima_command, None)) == EXPECTED
    assert "no header row" in solve(optima_command, None, "--sheet Notes").err
    assert "Did you mean Items" in solve(optima_command, None, "--sheet Itms").err


@pytest.mark.parametrize(
    ("content", "cause", "option", "value"),
    [
        ('item,capacity_cost\na,"1,234"\n', "'1,234' is ambiguous", "--decimal .", 1234),
        ("item;capacity_cost\na;1,234\n", "'1,234' is ambiguous", "--decimal ,", 1.234),
        ("item;capacity_cost\na;1.234\n", "'1.234' is ambiguous", "--decimal ,", 1234),
        ("item,capacity_cost\na,\n", "the cell is empty", "--empty example", 1250),
    ],
)
def test_what_is_ambiguous_is_named_and_an_option_settles_it(optima_command, content, cause, option, value):
    done = solve(optima_command, content)
    assert (done.code, done.json()["results"][0]["outputs"]["price"]) == (1, None)
    assert f"row 2, column capacity_cost: {cause}" in done.err
    assert rows_of(solve(optima_command, content, option)) == [("a", value, 0.02)]


def test_a_files_other_numbers_settle_the_decimal_mark_unless_they_disagree(optima_command):
    head = "item;capacity_cost;price_sensitivity\n"
    assert rows_of(solve(optima_command, head + "a;1,234;0,025\n")) == [("a", 1.234, 0.025)]
    assert rows_of(solve(optima_command, head + "a;1,234;0.025\n")) == [("a", 1234, 0.025)]
    assert "'1,234' is ambiguous" in solve(optima_command, head + "a;1,234;0,025\nb;1;0.025\n").err


def test_an_unquoted_comma_fails_its_row_rather_than_shifting_the_cells(optima_command):
    done = solve(optima_command, "capacity_cost,buy_cost\n1,250,12\n900,11\n")
    assert [r["status"][:24] for r in done.json()["results"]] == ["row 2 has more cells tha", "ok"]


@pytest.mark.parametrize("heading", ["holdng_cost", "Holding", "cost holding", "H", "Storage (h)"])
def test_a_column_that_looks_like_an_input_is_refused_unless_kept(optima_command, heading):
    done = solve(optima_command, f"buy_cost,{heading}\n10,3\n")
    assert (done.code, done.out, "Did you mean holding_cost?" in done.err) == (2, "", True)
    assert solve(optima_command, None, f"--keep '{heading}'").json()["results"][0]["extra"] == {heading: "3"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("buy_cost\n", "no rows"),
        ("a1,b1\n1,2\n", "no header row"),
        ("buy_cost,Buy cost\n1,2\n", "two columns"),
        ('item,buy_cost\n"a,1\nb,2\n', "row 2: a quotation mark is never closed"),
        (b"PK\x03\x04 not really", "not a readable xlsx"),
        (b"%PDF-1.7", "PDF"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0", "is not"),
    ],
)
def test_a_file_that_cannot_be_used_gets_one_line(optima_command, content, message):
    done = solve(optima_command, content)
    assert (done.code, len(done.err.splitlines()), message in done.err) == (2, 1, True)


@pytest.mark.parametrize(
    "text", ["__import__('os')", "2*3", "1/2", "nan", "inf", "1_000", "0x10", "1,23,4", "10²", "1e", "."]
)
def test_only_numbers_are_numbers(optima_command, text):
    assert plain_forms(text) == {}
    assert "is not a number" in solve(optima_command, f'buy_cost\n"{text}"\n').err


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ROWS", "MOST_COLUMNS", "MOST_CELLS"])
def test_limits_are_refused_by_name(optima_command, monkeypatch, limit):
    monkeypatch.setattr({"MOST_BYTES": sources, "MOST_CELLS": formats}.get(limit, delimited), limit, 2)
    assert "over the limit of 2 " in solve(optima_command, CLEAN + "x,1,1\n" * 200).err


@pytest.mark.parametrize("limit", ["MOST_ROWS", "MOST_COLUMNS", "MOST_CELLS"])
def test_a_workbook_has_the_same_limits(optima_command, monkeypatch, limit):
    monkeypatch.setattr(formats if limit == "MOST_CELLS" else workbooks, limit, 2)
    book = openpyxl.Workbook()
    for row in (CLEAN.splitlines()[0].split(","), *EXPECTED):
        book.active.append(row)
    book.save("in.csv")
    assert "over the limit of 2 " in solve(optima_command, None).err


def test_a_workbook_that_unpacks_to_too_much_is_refused_unread(optima_command, monkeypatch):
    monkeypatch.setattr(formats, "MOST_UNPACKED_BYTES", 10**5)
    with zipfile.ZipFile("in.csv", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 10**6)
    assert "bytes unpacked" in solve(optima_command, None).err


@pytest.mark.parametrize(
    ("value", "format", "shown"),
    [
        (59.851234, "0.00", "59.85"),
        (1.5, "0.000", "1.500"),
        (2.675, "0.00", "2.68"),
        (1495.24, '"$"#,##0.0;[Red]-#,##0.00', "1495.2"),
        (-1495.24, '"$"#,##0.0;[Red]-#,##0.00', "-1495.24"),
        (1495.24, '_-* #,##0_-;\\-* #,##0_-;_-* "-"??_-;_-@_-', "1495"),
        (0.072502, "0.0%", "0.073"),
        (2824912, "0.00E+00", "2.82E+6"),
        (2824912, "#,##0,", "2.825E+6"),
        (1.5, "0.0##", "1.5"),
        (1.256, "[>=100]0;[>=10]0.0;0.00", "1.26"),
        (12.56, "[>=100]0;[>=10]0.0;0.00", "12.6"),
        (125.6, "[Red][>=100]0;[>=10]0.0;0.00", "126"),
        (59.85, "General", "59.85"),
    ],
)
def test_a_stored_number_is_printed_as_its_format_shows_it(value, format, shown):
    assert Stored(value, format).shown() == shown

"""Workbooks: rich text, escapes, number formats and the parts of the package."""

import io
import re
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.styles.numbers import BUILTIN_FORMATS

from optima import InputError
from optima.tables.formats.workbooks import read_workbook
from optima.tables.grid import Prose
from optima.tables.stored import Stored

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
STRINGS = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"


def parts_with(value, **style):
    """The parts of a workbook with one cell under a heading."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["A2"] = "demand", value
    for name, setting in style.items():
        setattr(book.active["A2"], name, setting)
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def packed(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file


def read(parts, most_cells=1000):
    return read_workbook(packed(parts), "t.xlsx", None, lambda rows: (1,), most_cells)


def with_rows(rows):
    parts = parts_with(0)
    sheet = f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
    return parts | {"xl/worksheets/sheet1.xml": sheet}


@pytest.fixture(params=["inline", "shared"])
def read_string(request):
    def read_cell(string):
        if request.param == "inline":
            return read(with_rows(f'<row><c t="inlineStr"><is>{string}</is></c></row>')).rows[0][0]
        parts = with_rows('<row><c t="s"><v>1</v></c></row>')
        types = re.sub(r"<Override[^>]*sharedStrings[^>]*>|</Types>", "", parts["[Content_Types].xml"])
        parts["[Content_Types].xml"] = f'{types}<Override PartName="/xl/text.xml" ContentType="{STRINGS}"/></Types>'
        parts["xl/text.xml"] = f'<sst xmlns="{MAIN}"><si><t/></si><si>{string}</si></sst>'
        return read(parts).rows[0][0]

    return read_cell


def run(text, properties=""):
    return f"<r><rPr>{properties}</rPr><t>{text}</t></r>"


@pytest.mark.parametrize(
    ("string", "text"),
    [
        (run("90") + run("1", '<vertAlign val="superscript"/>'), "90^1"),
        (run("C") + run("max", '<vertAlign val="subscript"/>'), "C_{max}"),
        (
            run("9", '<b/><strike val="false"/><color rgb="FFFF0000"/><rFont val="Arial"/><sz val="9"/>') + run("0"),
            "90",
        ),
        (run("q", '<rFont val="Symbol"/>'), "θ"),
        ('<t>90</t><rPh sb="0" eb="1"><t>1</t></rPh>', "90"),
        ("<t>setup_x000D_\ncost</t>", "setup\ncost"),
        (run("a_x000D_b_x0009_c"), "a\nb c"),
        ("<t>a  _x005F_x000D_ _xD800_</t>", "a  _x000D_ _xD800_"),
        ("<t>487.02\n(+3%)</t>", "487.02\n(+3%)"),
    ],
)
def test_text_is_read_as_it_shows(read_string, string, text):
    found = read_string(string)
    assert (type(found), found) == (str, text)


@pytest.mark.parametrize(
    ("string", "cause"),
    [
        (run("80", "<strike/>") + run("90"), "struck through"),
        (run("1", '<rFont val="Wingdings"/>') + run("90"), "font of symbols"),
        (run("90", "<new/>"), "unknown way (new)"),
        ("<t>90\n100</t>", "several numbers"),
        ("<t>90_x000D_100</t>", "several numbers"),
    ],
)
def test_text_that_could_be_misread_has_no_value(read_string, string, cause):
    assert cause in read_string(string).cause


@pytest.mark.parametrize(
    ("value", "font", "cause"),
    [
        (90, Font(strike=True), "struck through"),
        ("90", Font(strike=True), "struck through"),
        (1, Font(vertAlign="superscript"), "raised"),
        ("#DIV/0!", Font(), "the error #DIV/0!"),
    ],
)
def test_a_cell_that_is_struck_raised_or_an_error_has_no_value(value, font, cause):
    [found] = read(parts_with(value, font=font)).rows[1]
    assert (found, cause in found.cause) == (str(value), True)


def test_a_note_keeps_its_text_when_its_raised_mark_sets_the_font():
    mark = TextBlock(InlineFont(vertAlign="superscript"), "a")
    [found] = read(parts_with(CellRichText(mark, " Per month"), font=Font(vertAlign="superscript"))).rows[1]
    assert (type(found), found) == (str, "^a Per month")


@pytest.mark.parametrize(("value", "format"), [(datetime(2026, 5, 1), "d-mmm"), (46143, "d/m/yy")])
def test_a_date_is_never_its_serial_number(optima_command, value, format):
    Path("in.xlsx").write_bytes(packed(parts_with(value, number_format=format)).getvalue())
    done = optima_command("solve unreliable-production --from in.xlsx")
    assert (done.code, "'2026-05-01' is not a number" in done.err) == (1, True)


@pytest.mark.parametrize(("value", "shown"), [(1241.452, "1241.45"), (-1241.452, "-1241.45")])
def test_the_built_in_accounting_format(value, shown):
    [found] = read(parts_with(value, number_format=BUILTIN_FORMATS[44])).rows[1]
    assert (found.shown(), found.caption) == (shown, "$")


def test_the_workbook_part_may_have_any_name():
    parts = {
        name.replace("workbook.xml", "book2.xml"): text.replace("workbook.xml", "book2.xml")
        for name, text in parts_with(90).items()
    }
    assert read(parts).rows == [["demand"], [Stored(90, "General")]]


def test_rows_and_cells_keep_their_places():
    grid = read(with_rows('<row r="3"><c r="B3"><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c></row>'))
    assert (grid.numbers, [list(map(str, row)) for row in grid.rows]) == ([3, 4], [["", "1", "2"], ["3"]])


def test_a_long_sheet_is_streamed_and_its_damage_is_named():
    grid = read(with_rows("<row><c><v>1</v></c></row>" * 300 + "<row><c><v>one</v></c></row>"))
    assert len(grid.rows) == 100
    with pytest.raises(InputError, match="not a readable xlsx"):
        grid.read_on(1000)


def test_a_sheet_past_a_limit_is_refused_before_it_is_parsed():
    with pytest.raises(InputError, match="over the limit of 1,000 cells"):
        read(with_rows("<row><c><v>1</v></c></row>" * 20_000 + "<not XML"))


@pytest.mark.parametrize(
    ("value", "format", "shown"),
    [
        *[(1241.452, f"#{mark}##0.00", "1241.45") for mark in (" ", "\\ ", "\xa0", "'", "\\'", '" "', "\\,", "\\.")],
        (1241.452, "### ### ##0.0", "1241.5"),
        (1241452.12, "[>=10000000]##\\,##\\,##\\,##0;[>=100000]##\\,##\\,##0.0;##,##0", "1241452.1"),
        (1241.452, "#,##0.00\\ [$€-407];[Red]\\-#,##0.00\\ [$€-407]", "1241.45"),
        (-1241.452, '_("$"* #,##0.0_);_("$"* \\(#,##0.0\\);_("$"* "-"??_);_(@_)', "-1241.5"),
        (0, '0.0;-0.0;"-"', "0"),
        (1241.452, "[$-409]0.0", "1241.5"),
        (1241.452, '"Rs. "0.0" a; m2"', "1241.5"),
        (1241.452, '#,##0",-"', "1241"),
        (1241452, '0.0,,"M"', "1.2E+6"),
        (12414.52, "##0.0E+0", "1.24E+4"),
        (0.456, ".00", "0.46"),
        (0.456, "0.0 %", "0.456"),
        (0.456, 'General" kg"', "0.456"),
        (0.456, "@", "0.456"),
    ],
)
def test_a_known_format_gives_the_digits_that_it_shows(value, format, shown):
    assert Stored(value, format).shown() == shown


@pytest.mark.parametrize(
    "format", ["# ?/?", "# ?/8", '0"00"', '"1"0', "0\\.00", "0\\,00", "00-00", "0 0", '"-"0.0', "-0", ";;;", '"n/a"']
)
def test_any_other_format_gives_no_digits_but_is_solved(optima_command, format):
    with pytest.raises(InputError, match=re.escape(f"its number format {format} ")):
        Stored(90.5, format).shown()
    Path("in.xlsx").write_bytes(packed(parts_with(90.5, number_format=format)).getvalue())
    done = optima_command("solve unreliable-production --from in.xlsx --format json")
    assert done.json()["results"][0]["inputs"]["demand"] == 90.5


def test_a_sheets_title_that_gives_a_value_is_its_caption():
    parts = parts_with(5)
    assert len(read(parts).rows) == 2
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace('name="Sheet"', 'name="d = 120"')
    last = read(parts).rows[-1]
    assert (last, type(last[0])) == (["d = 120"], Prose)

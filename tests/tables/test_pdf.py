"""Tables in PDF files, which pdfLaTeX makes, or which are written here glyph by glyph."""

import io
import random
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import pypdf
import pytest

from optima.errors import InputError
from optima.tables.formats.pdf import read_pdf
from optima.tables.grid import Prose, Unusable
from optima.tables.options import MOST_PDF_BYTES, MOST_PDF_PAGES

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
TEXT = "The cost rises with the setup cost, as Table 1 shows for 20 values of the demand in Example 2. " * 9 + "\n\n"
HEADER = r"Parameter & Change (\%) & $t_1$ & $W^*$ \\"
BODY = r"$K$ & $-20$ & 2.4978 & 217.25 \\ & $+20$ & & 262.90 \\ $h$ & $-20$ & 3.1571 & 220.87\textsuperscript{1} \\"
ROWS = ["Parameter|Change (%)|t_{1}|W^{∗}", "K|−20|2.4978|217.25", "|+20||262.90", "h|−20|3.1571|220.87^{1}"]
RULED = rf"\begin{{tabular}}{{lrrr}}\toprule {HEADER}\midrule {BODY}\bottomrule\end{{tabular}}"
PLAIN = rf"\begin{{tabular}}{{lccc}}{HEADER}{BODY}\end{{tabular}}"
BOXED = rf"\begin{{tabular}}{{|l|l|l|l|}}\hline {HEADER}\hline {BODY}\hline\end{{tabular}}"


def tables(data):
    return [["|".join(row) for row in grid.rows] for grid in read_pdf(io.BytesIO(data), "t.pdf")]


@pytest.fixture
def latex(tmp_path):
    def typeset(body, options="", preamble=""):
        start = rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,longtable,graphicx}}{preamble}"
        (tmp_path / "t.tex").write_text(rf"{start}\begin{{document}}{body}\end{{document}}")
        for _ in range(1 + ("longtable" in body)):
            subprocess.run(
                ["pdflatex", "-halt-on-error", "t"], cwd=tmp_path, capture_output=True, input=b"", check=True
            )
        return (tmp_path / "t.pdf").read_bytes()

    return typeset


def written(*pages):
    """A PDF whose pages have these contents. Its fonts are Times as /T, Helvetica as /H and a Greek one as /G."""
    fonts = {"T": "Times-Roman", "H": "Helvetica", "G": f"AdvGreekM /FirstChar 0 /Widths [{'500 ' * 256}]"}
    descriptor = {"G": "/FontDescriptor <</FontName /AdvGreekM /FontBBox [0 0 500 700]>>"}
    resources = "".join(
        f"/{key} <</Type /Font /Subtype /Type1 /BaseFont /{font} /Encoding /WinAnsiEncoding {descriptor.get(key, '')}>>"
        for key, font in fonts.items()
    )
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(pages)))
    objects = ["<</Type /Catalog /Pages 2 0 R>>", f"<</Type /Pages /Kids [{kids}] /Count {len(pages)}>>"]
    for at, page in enumerate(pages):
        objects += [
            f"<</Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Resources <</Font <<{resources}>>>> "
            f"/Contents {4 + 2 * at} 0 R>>",
            f"<</Length {len(page)}>> stream\n{page}\nendstream",
        ]
    data, places = "%PDF-1.4\n", ""
    for number, body in enumerate(objects, 1):
        places += f"{len(data):010} 00000 n \n"
        data += f"{number} 0 obj\n{body}\nendobj\n"
    data += (
        f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n{places}"
        f"trailer <</Size {len(objects) + 1} /Root 1 0 R>>\nstartxref\n{len(data)}\n%%EOF"
    )
    return data.encode("latin-1")


def drawn(*rows, left=100, top=700, pitch=12):
    """A page's content, with each row's cells 70 points apart. A cell that has Tj in it draws itself."""
    return "\n".join(
        f"BT /T 10 Tf {left + 70 * column} {top - pitch * number} Td {cell if 'Tj' in cell else f'({cell}) Tj'} ET"
        for number, row in enumerate(rows)
        for column, cell in enumerate(row.split("|"))
    )


@needs_latex
@pytest.mark.parametrize(
    ("options", "preamble"),
    [("", ""), ("twocolumn", ""), ("12pt,twoside", r"\pagestyle{headings}"), ("twocolumn", r"\usepackage{mathptmx}")],
)
@pytest.mark.parametrize("form", [r"\caption{{{0}}}{1}", r"{1}\caption{{{0}}}"])
def test_each_table_of_a_paper_is_read_with_its_own_caption(latex, options, preamble, form):
    captions = [
        "Results",
        "Results for a demand of 1200, with a caption that is too long for a single line of it",
        "More",
    ]
    kinds = zip(["table", "table", "table*"], captions, [RULED, PLAIN, BOXED], strict=True)
    floats = [
        rf"\begin{{{kind}}}\centering{form.format(caption, table)}\end{{{kind}}}" for kind, caption, table in kinds
    ]
    found = tables(latex(r"\section{Results}" + TEXT + TEXT.join(floats) + 4 * TEXT, options, preamble))
    assert sorted(found) == [[f"Table {number}: {caption}", *ROWS] for number, caption in enumerate(captions, 1)]


@needs_latex
@pytest.mark.parametrize("angle", [0, 90, 270])
def test_a_table_alone_is_read_whichever_way_it_is_turned(latex, angle):
    assert tables(latex(rf"\rotatebox{{{angle}}}{{{RULED}}}")) == [ROWS]


@needs_latex
@pytest.mark.parametrize(
    ("head", "repeated"),
    [("", []), (HEADER, ROWS[:1]), (rf"\caption[]{{(continued)}}\\{HEADER}", ["Table 1: (continued)", ROWS[0]])],
)
def test_a_table_is_read_on_over_the_page(latex, head, repeated):
    rest = r"\newpage & $+20$ & 2.6069 & 260.15 \\"
    table = rf"\begin{{longtable}}{{lrrr}}\caption{{All}}\\{HEADER}\endfirsthead {head}\endhead {BODY}{rest}"
    found = tables(latex(rf"{TEXT}{table}\end{{longtable}}{TEXT}", "twoside", r"\pagestyle{headings}"))
    assert found == [["Table 1: All", *ROWS, *repeated, "|+20|2.6069|260.15"]]


@needs_latex
def test_spanning_headings_labels_between_rows_and_notes(latex):
    table = r"""\begin{table}\caption{Grid}\centering\begin{tabular}{lrrrrrr}\toprule
        & \multicolumn{3}{c}{$h=1$} & \multicolumn{3}{c}{$h=3$} \\ \cmidrule(lr){2-4}\cmidrule(lr){5-7}
        A & Q & T & Z & Q & T & Z \\ \midrule
        \smash{\raisebox{-6pt}{200}} & 372.1 & 0.41 & 1\,867 & 279.7 & 0.31 & 2\,186 \\
        & 416.0 & 0.46 & 1\,981 & 312.7 & 0.34 & 2\,338 \\ \bottomrule\end{tabular}

        {\footnotesize $^a$With a demand of 900.}\end{table}"""
    (grid,) = read_pdf(io.BytesIO(latex(table + TEXT)), "t.pdf")
    assert ["|".join(row) for row in grid.rows] == [
        "Table 1: Grid",
        "|h = 1|h = 1|h = 1|h = 3|h = 3|h = 3",
        "A|Q|T|Z|Q|T|Z",
        "200|372.1|0.41|1 867|279.7|0.31|2 186",
        "|416.0|0.46|1 981|312.7|0.34|2 338",
        "^{a} With a demand of 900.",
    ]
    assert [isinstance(row[0], Prose) for row in grid.rows] == [True, False, False, False, False, True]


@pytest.mark.parametrize("caption", ["Table 3", "TABLE IV", "Tab. 2. Costs", "Table A.1: Costs", "Table 2 sensitivity"])
def test_a_caption_is_known_in_any_style(caption):
    assert tables(written(drawn(caption, "d|Q", "80|1.5"))) == [[caption, "d|Q", "80|1.5"]]


@pytest.mark.parametrize("start", ["Table 3 shows", "Table 3 and", "Table 3, like", "Table 3.1 presents"])
def test_a_sentence_is_no_caption(start):
    page = drawn(f"{start} the costs for each of the demands that we tried", "d|Q", "80|1.5", "Table 4: Costs")
    assert tables(written(page)) == [["Table 4: Costs", "d|Q", "80|1.5"]]


@pytest.mark.parametrize(
    ("cell", "lines", "cause"),
    [
        (r"\0039.98", "", "font"),  # A minus sign with no meaning given.
        (r"h \274 2", "", "font"),
        ("/G 10 Tf (a) Tj", "", "font"),
        ("/H 10 Tf (2) Tj /T 10 Tf (9.98) Tj", "", "font"),  # A minus sign that says it is a 2.
        ("9.98", "163 678.5 m 169 678.5 l S", "minus"),
        ("9.98", "163 678.3 6 0.5 re f", "minus"),
        ("9.98", "170 679 m 188 679 l S", "strike"),
    ],
)
def test_a_cell_that_may_not_be_what_it_seems_has_no_value(cell, lines, cause):
    page = drawn("d|Q|W", "70|1.5|2.5", f"80|{cell}|3.5") + f"\n{lines}"
    (grid,) = read_pdf(io.BytesIO(written(page)), "t.pdf")
    (unusable,) = (cell for row in grid.rows for cell in row if isinstance(cell, Unusable))
    assert unusable is grid.rows[2][1]
    assert cause in unusable.cause


def test_a_caption_whose_number_may_be_misread_has_no_value():
    (grid,) = read_pdf(io.BytesIO(written(drawn(r"Table 1: For h \274 \0032", "d|Q", "70|1.5"))), "t.pdf")
    assert isinstance(grid.rows[0][0], Unusable)


def test_a_number_that_is_wrapped_in_its_cell_has_no_value():
    (grid,) = read_pdf(io.BytesIO(written(drawn("d|Q|W", "70|250.0|2.5", "|7|", "80|306.1|3.5"))), "t.pdf")
    assert [[isinstance(cell, Unusable) for cell in row] for row in grid.rows[1:]] == [
        [False, True, False],
        [False] * 3,
    ]


@pytest.mark.parametrize(
    ("cell", "text"),
    [("(42.5) Tj /T 7 Tf 4 Ts (1) Tj 0 Ts", "42.5^{1}"), ("(4) Tj 0.2 0 Td (4) Tj (4.5) Tj", "44.5")],
)
def test_a_mark_or_a_second_impression_is_no_digit(cell, text):
    assert tables(written(drawn("d|Q", f"80|{cell}"))) == [["d|Q", f"80|{text}"]]


def test_line_numbers_and_a_stamp_are_no_part_of_a_table():
    numbers = drawn(*map(str, range(1, 9)), left=20, top=705, pitch=11)
    stamp = "BT /H 30 Tf 0.7 0.7 -0.7 0.7 110 640 Tm (For review 2) Tj ET"
    assert tables(written(f"{numbers}\n{drawn('d|Q', '1|1.5', '2|2.5')}\n{stamp}")) == [["d|Q", "1|1.5", "2|2.5"]]


@pytest.mark.parametrize(("gap", "note"), [(4, "^{1} Rounded."), (7, "^{1} Rounded."), (12, "1 Rounded.")])
def test_the_mark_of_a_note_stays_with_it(gap, note):
    mark = f"BT /T 7 Tf 120 679.5 Td (1) Tj /T 10 Tf {gap} -3.5 Td (Rounded.) Tj ET"
    assert tables(written(drawn("d|Q|W", "80|1.5|2.5") + f"\n{mark}")) == [["d|Q|W", "80|1.5|2.5", note]]


@pytest.mark.parametrize(("end", "unusable"), [("0|7|4", [True] * 3), ("0||", [True, False, False])])
def test_whole_numbers_and_whole_rows_may_be_wrapped_too(end, unusable):
    (grid,) = read_pdf(io.BytesIO(written(drawn("d|Q|W", "20|250.0|2.5", end))), "t.pdf")
    assert [[isinstance(cell, Unusable) for cell in row] for row in grid.rows[1:]] == [unusable]


@pytest.mark.parametrize("row", ["|0|0", "0|0|0", "2|7|9"])
def test_a_row_of_small_whole_numbers_is_a_row(row):
    rows = ["d|Q|W", "1|2.5|8" if "7" in row else "1|2.5|8.5", row]
    assert tables(written(drawn(*rows))) == [rows]


def test_the_first_title_is_no_heading():
    rows = ["d|Q|W", "|h = 1|", "70|1.5|2.5", "|h = 2|", "70|1.6|3.5"]
    assert tables(written(drawn(*rows))) == [["d|Q|W", "h = 1||", "70|1.5|2.5", "h = 2||", "70|1.6|3.5"]]


def test_a_title_may_end_or_start_its_page():
    rows = ["d|Q", "h = 1", "70|1.5", "h = 2", "70|1.6", "80|1.7"]
    for at in (3, 4):
        (found,) = tables(written(drawn(*rows[:at], pitch=35), drawn(*rows[at:], pitch=35)))
        assert [row.rstrip("|") for row in found] == rows


FIRST_HALF = drawn("Table 1", "d|Q|W", "70|1.5|2.5")
SECOND_HALF = drawn("80|1.6|3.5", top=600)


def test_a_float_does_not_take_the_second_half_of_a_table():
    between = drawn("Table 2", "h||Q||W", "1||7.5||8.5", "2||7.6||8.6")
    assert tables(written(FIRST_HALF, f"{between}\n{SECOND_HALF}")) == [
        ["Table 2", "h|Q|W", "1|7.5|8.5", "2|7.6|8.6"],
        ["Table 1", "d|Q|W", "70|1.5|2.5", "80|1.6|3.5"],
    ]


def test_rows_that_fit_two_tables_have_no_values_in_either():
    between = drawn("Table 2", "h|Q|W", "1|7.5|8.5", "2|7.6|8.6")
    grids = read_pdf(io.BytesIO(written(FIRST_HALF, f"{between}\n{SECOND_HALF}")), "t.pdf")
    unusable = [[cell for row in grid.rows for cell in row if isinstance(cell, Unusable)] for grid in grids]
    assert unusable == [["80", "1.6", "3.5"]] * 2


@pytest.mark.parametrize(
    "text",
    ["Note that d = 120.", "each order.|Here d = 120:", "d = 120,|h = 7.", r"Oper. Res.|12 \(2020\) 101-120|A. Author"],
)
def test_running_text_is_no_part_of_a_table(text):
    page = "\n".join([drawn(text, top=724), drawn("d|Q", "70|1.5"), drawn(text, top=664)])
    assert tables(written(page)) == [["d|Q", "70|1.5"]]


@pytest.mark.parametrize(("cell", "kind"), [("1.5", Unusable), ("(1.5) Tj /T 7 Tf 4 Ts (1) Tj 0 Ts", Prose)])
def test_a_footnote_gives_inputs_only_if_its_mark_is_in_the_table(cell, kind):
    note = "BT /T 7 Tf 100 679.5 Td (1) Tj /T 10 Tf 4 -3.5 Td (We took d = 77.) Tj ET"
    (grid,) = read_pdf(io.BytesIO(written(drawn("h|Q", f"2|{cell}") + f"\n{note}")), "t.pdf")
    assert type(grid.rows[-1][0]) is kind


def test_decimals_in_groups_are_one_number():
    assert tables(written(drawn("d|Q", "80|(0.112) Tj 24.2 0 Td (37) Tj"))) == [["d|Q", "80|0.11237"]]


def test_text_close_under_a_caption_is_no_part_of_it():
    page = drawn("d|Q", "70|1.5", "Table 1: Costs") + "\n" + drawn(TEXT[:80], top=657)
    assert tables(written(page)) == [["Table 1: Costs", "d|Q", "70|1.5"]]


def test_a_table_at_the_top_of_a_right_hand_column_keeps_its_first_rows():
    line, rows = "The cost rises with the setup cost, as we all expect", ["d|Q", *(f"{n}0|1.5" for n in range(1, 8))]
    page = [
        drawn(f"{line} {line}", left=80, top=720),
        drawn(*[line] * 14, left=80),
        drawn(*rows, "Table 1", left=340),
        drawn(line, line, left=300, top=556),
    ]
    assert tables(written("\n".join(page))) == [["Table 1", *rows]]


def test_a_stream_whose_checksum_fails_is_refused():
    content = zlib.compress(drawn("d|Q", "80|1.5").encode(), 0).decode("latin-1")
    whole = written(content).replace(b">> stream", b"/Filter /FlateDecode>> stream")
    assert tables(whole) == [["d|Q", "80|1.5"]]
    with pytest.raises(InputError, match="damaged"):
        tables(whole.replace(b"(1.5)", b"(1.6)"))


def test_a_header_may_end_its_page():
    assert tables(written(drawn("Table 1", "d|Q"), drawn("80|1.5"))) == [["Table 1", "d|Q", "80|1.5"]]


def test_rows_far_apart_are_one_table():
    rows = ["Table 1", "d|Q|W", "70|1.5|2.5", "80|1.6|3.5"]
    assert tables(written(drawn(*rows, pitch=35))) == [rows]


def test_a_continued_table_is_found_past_another():
    second = drawn("Table 2", "h|W", "1|7.5") + "\n" + drawn("Table 1 Continued", "d|Q", "90|2.5", top=600)
    assert tables(written(drawn("Table 1", "d|Q", "80|1.5"), second)) == [
        ["Table 2", "h|W", "1|7.5"],
        ["Table 1", "d|Q", "80|1.5", "Table 1 Continued", "d|Q", "90|2.5"],
    ]


@pytest.mark.parametrize("text", ["", "3 Tr " + drawn("Table 1", "d|Q", "80|1.5")])
def test_a_scan_is_refused_with_or_without_ocr(text):
    with pytest.raises(InputError, match="scan"):
        tables(written(f"q 600 0 0 800 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G ID x EI Q {text}"))


def test_a_locked_file_is_refused():
    writer, file = pypdf.PdfWriter(io.BytesIO(written(drawn("d|Q", "80|1.5")))), io.BytesIO()
    writer.encrypt("word")
    writer.write(file)
    with pytest.raises(InputError, match="password"):
        tables(file.getvalue())


def test_a_damaged_file_is_refused_or_read_but_never_crashes():
    whole, chance, refused = written(drawn("Table 1", "d|Q", "80|1.5")), random.Random(1), 0
    for _ in range(150):
        at = chance.randrange(len(whole))
        try:
            tables(whole[:at] + whole[at + chance.choice([1, 5, 5000]) :])
        except InputError:
            refused += 1
    assert refused > 30


def test_a_file_past_a_limit_is_refused(tmp_path):
    with pytest.raises(InputError, match="pages"):
        tables(written(*[""] * (MOST_PDF_PAGES + 1)))
    with (tmp_path / "t.pdf").open("w+b") as file:
        file.truncate(MOST_PDF_BYTES + 1)
        with pytest.raises(InputError, match="bytes"):
            read_pdf(file, "t.pdf")


def test_the_extra_is_named_if_it_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "pdfplumber", None)
    with pytest.raises(InputError, match=r"pip install 'optima-compendium\[pdf\]'"):
        tables(written(""))


def test_a_wrong_value_in_a_pdf_is_the_only_one_accused(optima_command):
    Path("t.pdf").write_bytes(written(drawn("Table 2: Prices", "Buy cost|Price", "8|58.08", "10|58.95")))
    cells = optima_command("audit outsourcing t.pdf --format json").json()["cells"]
    assert [cell["verdict"] for cell in cells] == ["reproduced", "unexplained"]

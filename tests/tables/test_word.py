"""Word's tables: markup that is known is read, any other gives no value, and each table has its own caption."""

import io
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from optima.tables.formats import html, word
from optima.tables.grid import Prose, Unusable, grid_of

NAMESPACES = nsdecls("w", "m", "w14") + ' xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
RAISED, LOWERED = '<w:vertAlign w:val="superscript"/>', '<w:vertAlign w:val="subscript"/>'
SYMBOL = '<w:rFonts w:ascii="Symbol" w:hAnsi="Symbol"/>'
STYLES = {
    "Up": f"<w:rPr>{RAISED}</w:rPr>",
    "Mark": '<w:basedOn w:val="Up"/>',
    "Secret": "<w:rPr><w:vanish/></w:rPr>",
    "Greek": f"<w:rPr>{SYMBOL}</w:rPr>",
    "Circle": '<w:basedOn w:val="Circle"/>',
    "a3": '<w:name w:val="Table footer"/>',
}


def run(text, properties="", style=""):
    style = f'<w:rStyle w:val="{style}"/>' if style else ""
    return f'<w:r><w:rPr>{style}{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(content, style="", properties=""):
    style = f'<w:pStyle w:val="{style}"/>' if style else ""
    return f"<w:p><w:pPr>{style}{properties}</w:pPr>{content if '<' in content else run(content)}</w:p>"


def cell(content):
    return f"<w:tc>{content if '<w:p>' in content else paragraph(content)}</w:tc>"


def row(*cells):
    return f"<w:tr>{''.join(map(cell, cells))}</w:tr>"


def table(*rows):
    return f"<w:tbl>{''.join(rows)}</w:tbl>"


def maths(tag, *parts, **named):
    inside = [part if "<" in part else f"<m:r><m:t>{part}</m:t></m:r>" for part in parts]
    return f"<m:{tag}>{''.join([*inside, *(maths(name, part) for name, part in named.items())])}</m:{tag}>"


def field(code, result=""):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{at}"/></w:r>' for at in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>{code}</w:instrText></w:r>{separate}{result}{end}"


def text_box(content):
    box = f"<w:txbxContent>{content}</w:txbxContent>"
    copies = f"<mc:Choice><w:drawing>{box}</w:drawing></mc:Choice><mc:Fallback><w:pict>{box}</w:pict></mc:Fallback>"
    return f"<w:r><mc:AlternateContent>{copies}</mc:AlternateContent></w:r>"


def read_word(file, name):
    return html.tables_in(word.as_html(file), name, "manuscript")


def read(*blocks):
    document = docx.Document()
    for name, content in STYLES.items():
        document.styles.element.append(parse_xml(f'<w:style {NAMESPACES} w:styleId="{name}">{content}</w:style>'))
    document.element.body[:0] = list(parse_xml(f"<w:body {NAMESPACES}>{''.join(blocks)}</w:body>"))
    file = io.BytesIO()
    document.save(file)
    return read_word(file, "t.docx")


def read_cell(content):
    return read(table(row("x", content), row("y", "2"), row("z", "3")))[0].rows[0][1]


def test_word_reads_equations_symbols_and_tracked_changes():
    document = docx.Document()
    paragraphs = [cell.paragraphs[0] for cell in document.add_table(1, 4).rows[0].cells]
    paragraphs[0].add_run("q").font.name = "Symbol"
    paragraphs[1].add_run("C")
    paragraphs[1].add_run("3").font.subscript = True
    parts = [
        "<m:oMath {}><m:sSub><m:e><m:r><m:t>T</m:t></m:r></m:e>"
        "<m:sub><m:r><m:t>1</m:t></m:r></m:sub></m:sSub></m:oMath>",
        "<w:del {}><w:r><w:delText>1.10</w:delText></w:r></w:del>",
        "<w:ins {}><w:r><w:t>1.20</w:t></w:r></w:ins>",
    ]
    for at, part in zip((2, 3, 3), parts, strict=True):
        paragraphs[at]._p.append(parse_xml(part.format(nsdecls("w", "m"))))
    file = io.BytesIO()
    document.save(file)
    assert read_word(file, "t.docx")[0].rows == [["θ", "C_3", "T_1", "1.20"]]


@pytest.mark.parametrize(("size", "cause"), [(10, "not a readable xlsx or docx file"), (50_000_000, "over the limit")])
def test_a_word_file_that_is_damaged_or_too_large_is_refused(optima_command, size, cause):
    with zipfile.ZipFile("t.docx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", " " * size)
    done = optima_command("audit outsourcing t.docx")
    assert (done.code, cause in done.err) == (2, True)


HARMLESS = (
    '<w:rFonts w:ascii="Segoe UI Symbol"/><w:b/><w:iCs/><w:strike w:val="0"/><w:noProof/><w:color w:val="FF0000"/>'
    '<w:position w:val="0"/><w:sz w:val="18"/><w:u w:val="single"/><w:shd w:val="clear"/><w:vanish w:val="false"/>'
    '<w:vertAlign w:val="baseline"/><w:rtl w:val="0"/><w:lang w:val="en-GB"/><w14:ligatures w14:val="standard"/>'
    "<w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange>"
)
KNOWN = [
    (run("90", HARMLESS), "90"),
    (f"<w:bookmarkStart/><w:proofErr/>{run('9')}<w:bookmarkEnd/><w:smartTag>{run('0')}</w:smartTag>", "90"),
    (f"<w:commentRangeStart/><w:hyperlink>{run('90')}</w:hyperlink><w:r><w:commentReference/></w:r>", "90"),
    (f"<w:moveFrom>{run('80')}</w:moveFrom><w:moveTo>{run('90')}</w:moveTo>", "90"),
    (paragraph("") + paragraph(" 90 ", "Circle") + paragraph(""), "90"),
    (run("90") + run(" ", "<w:strike/>"), "90"),
    (field("=SUM(ABOVE) \\# 0", run("90")), "90"),
    (run("90") + run("1", style="Mark"), "90^1"),
    (run("90") + field("NOTEREF a \\f", run("1", style="FootnoteReference")), "90^1"),
    (run("90") + run("1", '<w:vertAlign w:val="baseline"/>', "Mark"), "901"),
    (run("90") + run("1", '<w:position w:val="6"/>'), "90^1"),
    (run("C") + run("1", '<w:position w:val="-4"/>'), "C_1"),
    (run("9", '<w:position w:val="1"/>') + run("0", '<w:position w:val="1"/>'), "90"),
    (paragraph("90") + paragraph("1", "Mark"), "90\n^1"),
    (run("1", RAISED) + run("90"), "^{1}90"),
    (run("C") + run("m", LOWERED) + run("ax ", LOWERED) + run("($)"), "C_{max} ($)"),
    (run("2") + '<w:r><w:sym w:font="Symbol" w:char="F0B4"/></w:r>' + run("10") + run("-3", RAISED), "2×10^{-3}"),
    (run("-±£´\uf02d\uf0b3 DQm5", SYMBOL), "−±≤×−≥ ΔΘμ5"),
    (run("q", '<w:rFonts w:hint="eastAsia"/>', "Greek"), "θ"),
    (maths("oMath", maths("f", num="1", den="2")), "1/2"),
    (maths("oMath", "1", maths("f", num="1", den="2"), "3"), "1 1/2 3"),
    (maths("oMath", maths("f", num="a+b", den="2")), "(a+b)/(2)"),
    (maths("oMath", maths("sSup", e="10", sup="2"), "3"), "10^{2}3"),
    (maths("oMath", maths("sSubSup", e="t", sub="1", sup="*")), "t_1^*"),
    (maths("oMath", "2", maths("rad", "<m:deg/>", e="3")), "2√(3)"),
    (maths("oMath", "2", maths("d", e="3")), "2(3)"),
    (maths("oMath", maths("d", '<m:dPr><m:sepChr m:val=","/></m:dPr>', maths("e", "1"), e="200")), "(1, 200)"),
    (maths("oMath", maths("acc", '<m:accPr><m:chr m:val="\u0303"/></m:accPr>', e="D")), "\\tilde{D}"),
    (maths("oMath", maths("acc", e="D")), "\\hat{D}"),
]
UNKNOWN = [
    (run("80", "<w:strike/>") + run("90"), "struck through"),
    (run("80", "<w:dstrike/>"), "struck through"),
    (run("90") + run("1", "<w:vanish/>"), "hidden"),
    (run("90") + run("1", style="Secret"), "hidden"),
    (paragraph("90", "Secret"), "hidden"),
    (run("90", "<w:eastAsianLayout/>"), "eastAsianLayout"),
    (run("90") + run("1", '<w:rFonts w:ascii="Wingdings"/>'), "font of symbols"),
    ('<w:r><w:sym w:font="Wingdings 3" w:char="F031"/></w:r>' + run("90"), "font of symbols"),
    (field(" SYMBOL 45 \\f Symbol") + run("20"), "a field"),
    (run("1") + '<w:fldSimple w:instr="EQ \\f(1,2)"/>', "a field"),
    (paragraph("20", properties='<w:numPr><w:numId w:val="1"/></w:numPr>'), "bullet"),
    (paragraph("4", properties="<w:rPr><w:del/></w:rPr>") + paragraph("28"), "deleted-line-end"),
    (run("9") + "<w:r><w:object/></w:r>", "embedded object"),
    (run("9") + text_box(paragraph("0")), "text box"),
    (f"<w:r><w:ruby>{run('9')}</w:ruby></w:r>", "ruby"),
    (table(row("1", "2")) + paragraph(""), "a table of its own"),
    (maths("oMath", maths("nary", sub="1", sup="2", e="3")), "nary"),
    (maths("oMath", maths("d", maths("e", "1"), e="2")), "separator"),
    (maths("oMath", maths("d", '<m:dPr><m:begChr m:val="|"/></m:dPr>', e="2")), "brackets"),
]


@pytest.mark.parametrize(("content", "text"), KNOWN, ids=[text for _, text in KNOWN])
def test_known_markup_is_read(content, text):
    found = read_cell(content)
    assert (type(found), found) == (str, text)


@pytest.mark.parametrize(("content", "cause"), UNKNOWN, ids=[cause for _, cause in UNKNOWN])
def test_other_markup_gives_no_value_and_is_named(content, cause):
    assert cause in read_cell(content).cause


@pytest.mark.parametrize("tags", ["sdt sdtContent", "customXml", "ins", "moveTo", "customXml sdt sdtContent"])
def test_nothing_vanishes_in_a_wrapper(tags):
    def wrapped(content):
        for tag in reversed(tags.split()):
            content = f"<w:{tag}>{content}</w:{tag}>"
        return content

    rows = wrapped(row("a", "1")), f"<w:tr>{cell('b')}{wrapped(cell(wrapped(paragraph(wrapped(run('2'))))))}</w:tr>"
    [grid] = read(wrapped(paragraph("Table 1. Costs")), wrapped(table(*rows)))
    assert grid.rows == [["a", "1"], ["b", "2"], ["Table 1. Costs"]]


def test_deleted_rows_and_tables_are_gone():
    deleted = f"<w:tr><w:trPr><w:del/></w:trPr>{cell('old')}</w:tr>"
    assert [grid.rows for grid in read(table(deleted), table(deleted, row("new")))] == [[["new"]]]


def test_merged_cells_are_copied():
    def merged(setting, text=""):
        return f"<w:tcPr>{setting}</w:tcPr>{paragraph(text)}"

    top = row(merged('<w:vMerge w:val="restart"/>', "K"), merged('<w:gridSpan w:val="2"/>', "Best"))
    [grid] = read(paragraph("Table 1"), table(top, row(merged("<w:vMerge/>"), "Q", "W")))
    assert grid.rows == [["Table 1"], ["K", "Best", "Best"], ["K", "Q", "W"]]


TABLE = table(row("K", "Q"))
PARAGRAPHS = {
    "T": TABLE,
    "_": paragraph(""),
    "one": paragraph("Table 1. Policy for d = 100"),
    "two": paragraph("Table 2: Policy for d = 120."),
    "label": paragraph("TABLE II"),
    "title": paragraph("Policy for d = 140"),
    "styled": paragraph("Policy for d = 160", "Caption"),
    "other": paragraph("Policy for d = 180", "Caption"),
    "note": paragraph("Note: d = 200."),
    "mark": paragraph(run("a", RAISED) + run(" Best.")),
    "footer": paragraph("Costs in thousands.", "a3"),
    "aside": paragraph("Note that the cost rises."),
    "body": paragraph("The cost rises."),
    "mention": paragraph("Table 2 shows the policy for d = 220."),
    "figure": paragraph("Figure 1. Cost for d = 240", "Caption"),
    "heading": paragraph("Results", "Heading1"),
}


@pytest.mark.parametrize(
    ("document", "owned"),
    [
        ("label title T", ["label title"]),
        ("one _ _ title _ T body", ["one title"]),
        ("body T _ one body", ["one"]),
        ("T label title", ["label title"]),
        ("styled T note mark footer body", ["styled note mark footer"]),
        ("T note one mark", ["note one mark"]),
        ("one T two T", ["one", "two"]),
        ("one T note _ label title T", ["one note", "label title"]),
        ("T one T two", ["one", "two"]),
        ("T one note body T two", ["one note", "two"]),
        ("T label title T one T two", ["label title", "one", "two"]),
        ("styled T other T", ["styled", "other"]),
        ("T styled T other", ["styled", "other"]),
        ("T two T", ["", "two"]),
        ("one T body T", ["one", ""]),
        ("T one body T", ["one", ""]),
        ("T one two T", ["one", "two"]),
        ("one T aside", ["one"]),
        ("one heading T", [""]),
        ("figure T mention", [""]),
        ("mention T two", ["mention two"]),
    ],
)
def test_each_table_has_its_own_caption_and_notes(document, owned):
    def prose(grid):
        return [cells[0] for cells in grid.rows if isinstance(cells[0], Prose)]

    grids = read(*(PARAGRAPHS[name] for name in document.split()))
    assert list(map(prose, grids)) == [[read_cell(PARAGRAPHS[name]) for name in names.split()] for names in owned]


@pytest.mark.parametrize("document", ["title T", "T title", "one T title"])
def test_a_bare_line_with_a_value_is_neither_used_nor_dropped(document):
    last = read(*(PARAGRAPHS[name] for name in document.split()))[0].rows[-1]
    assert (last, type(last[0])) == (["Policy for d = 140"], Unusable)


def test_only_a_caption_right_above_is_the_first_row():
    assert read(PARAGRAPHS["one"], TABLE)[0].rows[1] == ["K", "Q"]
    assert read(PARAGRAPHS["one"], paragraph(""), TABLE)[0].rows[0] == ["K", "Q"]


def test_a_caption_that_may_hide_a_number_is_unusable():
    [grid] = read(paragraph(run("Table 1. For d = ") + "<w:r><w:object/></w:r>"), TABLE)
    assert "embedded object" in grid.rows[0][0].cause


@pytest.mark.parametrize(
    "document",
    [
        PARAGRAPHS["one"] + table(row(TABLE + paragraph(""))),
        table(row(PARAGRAPHS["one"]), row(TABLE + paragraph(""))),
        paragraph(text_box(PARAGRAPHS["one"])) + TABLE,
        PARAGRAPHS["one"] + paragraph(text_box(TABLE)),
    ],
    ids=["in a frame", "both in a frame", "caption in a box", "in a box"],
)
def test_a_table_in_a_frame_or_a_text_box_is_read_once_with_its_caption(document):
    found = [grid.rows for grid in read(document) if ["K", "Q"] in grid.rows]
    assert found == [[["K", "Q"], ["Table 1. Policy for d = 100"]]]


@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc")
def test_a_file_from_pandoc_with_a_footnote():
    text = "| $\\theta_1$ | **$Q^*$** |\n|-|-|\n| 90[^a] | $1.5\\times10^{-3}$ |\n\n: For *d* = 5\n\n[^a]: Per month.\n"
    file = subprocess.run(["pandoc", "-t", "docx", "-o", "-"], input=text.encode(), capture_output=True, check=True)
    [grid] = read_word(io.BytesIO(file.stdout), "t.docx")
    assert grid.rows == [["θ_1", "Q^*"], ["90†", "1.5×10^{−3}"], ["For d = 5"], ["† Per month."]]


def test_stacked_lines_become_rows_with_numbers_of_their_own():
    stack = "<w:r><w:t>-10</w:t><w:br/><w:t>+10</w:t></w:r>"
    [grid] = read(table(row("K", stack, paragraph("1.5") + paragraph("2.5")), row(""), row("h", "5", "3.5")))
    assert grid.rows == [["K", "-10", "1.5"], ["K", "+10", "2.5"], ["h", "5", "3.5"]]
    assert (grid.numbers, "each line is numbered as a row" in grid.notes[0]) == ([1, 2, 4], True)


@pytest.mark.parametrize(
    ("cells", "rows"),
    [
        (["K\nh", "1\n2", ""], [["K", "1", ""], ["h", "2", ""]]),
        (["Cost\n(K)", "1\n2", "4\n–"], [["Cost\n(K)", "1", "4"], ["Cost\n(K)", "2", "–"]]),
        (["\nK", "1\n2\n3", "4\n\n6"], [["\nK", "1", "4"], ["\nK", "2", ""], ["\nK", "3", "6"]]),
        (["1\n2", "5\n(1%)\n6\n(2%)"], [["1", "5\n(1%)"], ["2", "6\n(2%)"]]),
        (["(1, 2, 3)\n(2, 3, 4)", "5\n6"], [["(1, 2, 3)", "5"], ["(2, 3, 4)", "6"]]),
    ],
)
def test_stacks_that_agree_are_split(cells, rows):
    assert grid_of("t", [cells]).rows == rows


@pytest.mark.parametrize(
    "cell", ["Lot\nsize", "Cost\n2020", "Q\n(10^3)", "487.02\n(+3.1%)", "(72, 76,\n84, 88)", "90\n^1", "1.2×\n10^3"]
)
def test_a_heading_or_one_value_over_several_lines_stays_a_cell(cell):
    grid = grid_of("t", [[cell, cell]])
    assert (grid.rows, type(grid.rows[0][0]), grid.notes) == ([[cell, cell]], str, [])


@pytest.mark.parametrize(
    ("cells", "spans", "unusable"),
    [
        (["K", "1\n2", "3\n4\n5"], [], [1, 2]),
        (["400", "1\n2", "3\n4"], [], [1, 2]),
        (["K\nh", "1\n2\n3\n4"], [], [0, 1]),
        (["K", "1\n2"], [(range(1, 3), range(1, 2))], [1]),
    ],
)
def test_stacks_that_do_not_agree_have_no_value(cells, spans, unusable):
    [found] = grid_of("t", [cells], spans).rows
    assert (found, [at for at, cell in enumerate(found) if isinstance(cell, Unusable)]) == (cells, unusable)


def test_merged_cells_move_with_their_rows():
    grid = grid_of("t", [["a", "1\n2"], ["b", "3"], ["", "4"]], [(range(2, 4), range(1))])
    assert (grid.rows[2:], grid.numbers[2:]) == ([["b", "3"], ["b", "4"]], [3, 4])


def test_a_heading_that_gives_a_value_is_a_caption():
    [grid] = read(paragraph("For d = 120", "Heading1"), TABLE)
    assert (grid.rows[-1], type(grid.rows[-1][0])) == (["For d = 120"], Prose)


def test_a_cell_merged_over_three_rows_adds_no_row():
    first, rest = (f"<w:tcPr><w:vMerge{value}/></w:tcPr>" for value in (' w:val="restart"', ""))
    more = rest + paragraph("")
    [grid] = read(table(row(first + paragraph("K"), "1"), row(more, ""), row(more, "2"), row("", "3")))
    assert (grid.rows, grid.numbers) == ([["K", "1"], ["K", "2"], ["", "3"]], [1, 3, 4])


def test_text_that_looks_like_html_stays_text():
    assert read_cell(run("&lt;b&gt;5 &amp;lt; 6%")) == "<b>5 &lt; 6%"


def test_the_main_part_may_have_another_name(optima_command):
    document = docx.Document()
    document.element.body[:0] = [parse_xml(f"<w:tbl {NAMESPACES}>{row('m', 'r')}{row('8', '58.08')}</w:tbl>")]
    document.part.partname = docx.opc.packuri.PackURI("/word/document2.xml")
    document.save("t.docx")
    assert "1 reproduced" in optima_command("audit outsourcing t.docx").out

"""Tables in HTML and Markdown, and the choice among several."""

import subprocess
from pathlib import Path

import pandas as pd
import pytest

from optima import InputError
from optima.tables.formats import markdown, open_grid
from optima.tables.formats.html import read_html
from optima.tables.grid import Prose, Unusable
from optima.tables.options import MOST_MARKUP, Reading

A, B = "<table><tr><td>a<td>1</table>", "<table><tr><td>b<td>2</table>"
STYLES = """<style><!-- .up {vertical-align: super} tr.old td, .gone {text-decoration: line-through}
    sup {position: relative; top: -.5em; vertical-align: baseline} td {vertical-align: top} nav span {display: none}
    .mark {position: relative; top: -4pt} @media print { td {display: none} } --></style>"""
MATHML = """<math><semantics><msup><mi>Q</mi><mo>*</mo></msup>
    <annotation encoding="application/x-tex">Q^*</annotation></semantics></math>"""


def tables(text):
    return read_html(text.replace("@A", A).replace("@B", B), "t.html")


def read_markdown(text, name):
    return read_html(markdown.as_html(text, name), name)


def prose(table):
    return [row[0] for row in table.rows if isinstance(row[0], Prose)]


def cell_of(typed):
    (table,) = tables(f"{STYLES}<table><tr><td>x</td><td>{typed}</td></tr><tr><td>y<td>2<tr><td>z<td>3</table>")
    assert [type(cell) for row in table.rows for cell in row].count(str) >= 5
    return table.rows[0][1]


def test_merged_cells_and_row_groups_are_laid_out_as_a_browser_does():
    (table,) = tables(
        """<table><caption>For d = 1</caption><tfoot><tr><td colspan=3>Note</td></tr><tr><td>Sum<td>3</tfoot>
        <thead><tr><th rowspan=9>P<th colspan=2>Best<tr><th>Q<th>W</thead>
        <tbody><tr><td rowspan=0>A<td>1<td>2<tr><td>3<td>4</tbody></table>"""
    )
    body = [["P", "Best", "Best"], ["P", "Q", "W"], ["A", "1", "2"], ["A", "3", "4"], ["Sum", "3"]]
    assert table.rows == [["For d = 1"], *body, ["Note"]]
    assert prose(table) == ["For d = 1", "Note"]


def test_no_cell_is_lost_in_careless_markup():
    (table,) = tables("<table><thead><th>K<th>Q</thead><tbody><form><tr><td>1<td>2</tr></form></tbody></table>")
    assert table.rows == [["K", "Q"], ["1", "2"]]


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("&minus;1&thinsp;200&nbsp;&euro;", "−1 200 €"),
        ("90<sup><a href='#n'>1</a></sup>", "90^1"),
        ("90<a class=xref href='#n'>1</a>", "90^1"),
        ("90<span class='note sup'>1</span>", "90^1"),
        ("90<span class=up><span class=up>[1]</span></span>", "90^{[1]}"),
        ("<math><mn>2</mn><mo>&#x2062;</mo><mi>T</mi></math>", "2T"),
        ("<span class=screen-reader-only>Empty Cell</span>", ""),
        ("90<span class=up>12</span>", "90^{12}"),
        ("C<span style='VERTICAL-ALIGN: sub'>3</span>", "C_3"),
        ("Lot\n size<br>(kg)", "Lot size\n(kg)"),
        ("<p class=MsoNormal><span>Lot</span><o:p></o:p></p>\n<p>size</p>", "Lot\nsize"),
        ("<b>5</b><!-- 8 -->9<script>7</script>", "59"),
        ("<table><tr><td>Lot<tr><td>size</table>", "Lot\nsize"),
        (MATHML, "Q^*"),
        ("<mml:math><mml:msub>\n<mml:mi>C</mml:mi>\n<mml:mn>3</mml:mn></mml:msub></mml:math>", "C_3"),
        ("<math>\n<mn>1</mn>\n<mo>,</mo>\n<mn>200</mn>\n</math>", "1,200"),
        (f"<span><span>{MATHML}</span><span aria-hidden=true><span style='top:-3em'>Q∗</span></span></span>", "Q^*"),
        (f"<mjx-container><svg aria-hidden=true></svg><mjx-assistive-mml>{MATHML}</mjx-container>", "Q^*"),
        (r"<span class='math inline'>\(\theta_{1} &lt; 2\)</span>", "θ_1 < 2"),
    ],
)
def test_known_markup_gives_its_text(typed, shown):
    assert (cell_of(typed), type(cell_of(typed))) == (shown, str)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("<s>80</s>90", "struck"),
        ("<del>80</del><ins>90</ins>", "struck"),
        ("<span class=gone>80</span>90", "struck"),
        ("<span hidden>1</span>90", "hidden"),
        ("<span style='display: none'>1</span>90", "hidden"),
        ("<span style='font-size:0'>1</span>90", "hidden"),
        ("<span class=sr-only>1</span>90", "hide"),
        ("<img src=minus.gif>90", "picture"),
        ("90<span class=mark>1</span>", "raises"),
        ("90<span style='vertical-align:4px'>1</span>", "raises"),
        ("<math><msqrt><mn>2</mn></msqrt></math>", "<msqrt>"),
        (r"\(\cancel{8}9\)", r"\cancel"),
        ("<script type='math/tex'>-</script>9", "formula"),
    ],
)
def test_other_markup_leaves_its_cell_without_a_value(typed, cause):
    assert cause in cell_of(typed).cause


@pytest.mark.parametrize("attribute", ["class=old", "hidden", "style='display:none'"])
def test_a_row_that_is_struck_or_hidden_stays_but_has_no_values(attribute):
    (table,) = tables(f"{STYLES}<table><tr {attribute}><td>1<td>2<tr><td>3<td>4</table>")
    assert [list(map(type, row)) for row in table.rows] == [[Unusable] * 2, [str] * 2]


@pytest.mark.parametrize(
    ("text", "owned"),
    [
        ("<p>d=7</p><h3>Table 1</h3><p>d=1</p>@A<p>Note: h=2</p><p>d=8</p>", [["Table 1", "d=1", "Note: h=2"]]),
        ("<p>Table 1. x</p>@A<p>Table 2. y</p>@B", [["Table 1. x"], ["Table 2. y"]]),
        ("@A<p>Table 1. x</p>@B<p>Table 2. y</p>", [["Table 1. x"], ["Table 2. y"]]),
        ("@A<p>Table 2 shows d=7.</p><p>More.</p>@B<p><sup>a</sup> x</p>", [[], ["^a x"]]),
        ("<figure>@A<figcaption>x</figcaption></figure><figure><figcaption>y</figcaption>@B</figure>", [["x"], ["y"]]),
        ("<figure><img><figcaption>Figure 1</figcaption></figure>@A", [[]]),
        ("<p>Table 1</p><h4>Panel A</h4>@A<h4>Panel B</h4>@B", [["Table 1", "Panel A"], ["Table 1", "Panel B"]]),
        ("<p>Table 1. x</p><h4>y</h4>@A<p>where d=1</p>", [["Table 1. x", "y", "where d=1"]]),
        ("<figure>@A</figure><p>where d=1</p>", [[]]),
        ("@A<table><caption>y</caption><tr><td>2</table>", [[], ["y"]]),
        ("<div class='table-wrap'><div>x</div><div>@A</div><div>y</div></div><p>z</p>", [["x", "y"]]),
        ("<div class=tables><p>x</p>@A<dl class=footnotes><dd>y</dl></div><p>z</p>", [["x", "y"]]),
        ("<table><tr><td>Menu<td><b>Table 1:</b> x @A<tr><td colspan=2>End</table>", [["Table 1: x"]]),
        ("<table><tr><td>9<a href='#fn1'><sup>1</sup></a></table><p>z</p><li id=fn1>x<li id=fn2>y", [["x"]]),
    ],
)
def test_each_table_has_its_own_captions_and_notes(text, owned):
    assert list(map(prose, tables(text))) == owned


@pytest.mark.parametrize(
    "text", ["@A<p>Table 1. d=1</p>@B", "<p>Table 1. d=<del>8</del>9</p>@A", "<p>Table 1. For <img></p>@A"]
)
def test_a_caption_in_doubt_has_no_value(text):
    assert {type(table.rows[-1][0]) for table in tables(text)} == {Unusable}


def test_pandas_tables_are_read():
    frame = pd.DataFrame({"P": ["A", "A"], "V": [4, 6], "Q": [25, 31]}).set_index(["P", "V"])
    rows = [["", "", "Q"], ["P", "V", ""], ["A", "4", "25"], ["A", "6", "31"]]
    assert tables(frame.to_html())[0].rows == rows
    (styled,) = tables(
        frame.style.map(lambda q: "text-decoration: line-through" if q == 25 else "color: red").to_html()
    )
    assert (styled.rows, [type(row[2]) for row in styled.rows[2:]]) == (rows, [Unusable, str])


@pytest.mark.parametrize("maths", ["--mathml", "--mathjax", "--standalone"])
def test_pandocs_pages_are_read(maths):
    text = "| $\\theta_1$ | $Q^*$ |\n|-|-|\n| $1.5$ | 2 |\n\n: For $d=120$\n"
    page = subprocess.run(["pandoc", maths], input=text, capture_output=True, encoding="utf-8", check=True).stdout
    rows = [[cell.replace(" ", "") for cell in row] for row in tables(page)[0].rows]
    assert rows == [["Ford=120"], ["θ_1", "Q^*"], ["1.5", "2"]]


def test_markdown_keeps_its_maths_its_stars_and_its_caption():
    text = "Table 2: Effect\n\n| $T^*$, $Q^*$ | Z<sup>*</sup> | A \\| h | Q* or W* |\n|:-|-:|-|-|\n"
    (table,) = read_markdown(text + "| **1.20** | `3` | C<sub>3</sub> | ~~8~~ 9 |\n", "t.md")
    assert table.rows == [
        ["Table 2: Effect"],
        ["$T^*$, $Q^*$", "Z^*", "A | h", "Q* or W*"],
        ["1.20", "3", "C_3", "8 9"],
    ]
    assert "struck" in table.rows[2][3].cause


@pytest.mark.parametrize(
    ("text", "owned"),
    [
        (r"@ Table: $1\,200$", [["Table: $1 200$"]]),
        (": x @ : y @", [["x"], ["y"]]),
        ("@ Table: x @ Table: y", [["Table: x"], ["Table: y"]]),
        ("**Table 1** x @ *Note:* y @ [^1]: z", [["Table 1 x", "Note: y"], ["Table 1 x", "[^1]: z"]]),
    ],
)
def test_a_markdown_caption_may_stand_above_or_below(text, owned):
    assert list(map(prose, read_markdown(text.replace("@", "\n\n|a|b|\n|-|-|\n|1|2|\n\n"), "t.md"))) == owned


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("| m | r |\n|--|--|\n| 10 | 59 | 85 |", "line 3: the row has more cells"),
        ("| m | r |\n|--|--|\n" + "| 10 | 59.85 |\n" * (MOST_MARKUP // 14), "limit of"),
        ("|m|r" * 900 + "|\n" + "|-|-" * 900 + "|\n" + "|1|\n" * 900, "limit of 200,000 cells"),
        ("<table>" + "<tr><td>1" * (MOST_MARKUP // 9), "limit of 2,000,000 characters"),
        ("<table><tr><td colspan=999999999>1", "limit of 200 columns"),
        ("<table><tr><td colspan=200 rowspan=0>1" + "<tr>" * 2000, "limit of 200,000 cells"),
        ("<table><tr><td>" + "<b>" * 3000, "too deeply"),
        ("<!DOCTYPE html><p>m,r", "holds no table"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_whole_is_refused(optima_command, text, cause):
    Path("t").write_text(text)
    done = optima_command("audit outsourcing t")
    assert (done.code, cause in done.err) == (2, True)


def chosen(tmp_path, sheet):
    captions = ["Table 10. Base case", "Table 1.5: Lots", "Table 1: Effect of demand", "TABLE IV Costs", "Table A2"]
    page = "".join(f"<table><caption>{text}</caption><tr><td>{at}</table>" for at, text in enumerate(captions, 1))
    (tmp_path / "t").write_text(page)
    with open_grid(tmp_path / "t", Reading(sheet=sheet), lambda rows: (1,)) as grid:
        assert f"read table {grid.rows[1][0]} of the 5 in t ({grid.rows[0][0]})" in grid.notes[0]
        return int(grid.rows[1][0])


@pytest.mark.parametrize(
    ("sheet", "place"),
    [(None, 1), ("1", 1), ("2", 2), ("10", 1), ("Table 1", 3), ("table iv", 4), ("A2", 5), ("effect of  demand", 3)],
)
def test_a_table_is_chosen_by_its_place_or_its_caption(tmp_path, sheet, place):
    assert chosen(tmp_path, sheet) == place


@pytest.mark.parametrize("sheet", ["6", "Table 2", "Table I", "dem"])
def test_an_unknown_choice_lists_the_captions(tmp_path, sheet):
    with pytest.raises(InputError, match=r"It has 1 \(Table 10. Base case\), 2 \(Table 1.5: Lots\)"):
        chosen(tmp_path, sheet)


def test_the_best_table_that_is_shown_is_audited_and_the_others_are_named(optima_command):
    hidden = "<table hidden><tr><th>m<th>r" + "<tr><td>8<td>1.5" * 3 + "</table>"
    Path("t.md").write_text(f"|m|r|\n|-|-|\n|8|58.08|\n|10|59.85|\n\ntext\n\n|m|r|\n|-|-|\n|10|1.5|\n\n{hidden}")
    assert "read table 1 of the 3" in optima_command("audit outsourcing t.md").err
    assert "1 unexplained" in optima_command("audit outsourcing t.md --sheet 2").out


def test_paragraphs_and_line_breaks_in_a_cell_are_stacked_lines():
    (table,) = tables("<table><tr><td><p>1</p><p>2</p><p>3</p><td>4<br><br>6</table>")
    assert table.rows == [["1", "4"], ["2", ""], ["3", "6"]]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("<h2>For d = 1</h2>@A", [[Prose]]),
        ("<h2>For d = 1</h2>@A<h2>For d = 2</h2>@B", [[Prose], [Prose]]),
        ("<h2>For d = 1</h2><p>Text.</p>@A<p>Text.</p>@B", [[Unusable], [Unusable]]),
        ("<h2>For d = 1</h2><p>Text.</p><h2>Results</h2>@A<h2>For d = 2</h2>", [[]]),
        ("<h2>For d = 1</h2><figure>@A</figure>", [[Unusable]]),
        ("<p>For d = 1</p><p>Table 1. Costs</p>@A", [[Prose, Unusable]]),
        ("<p>We set d = 1.</p>@A", [[Unusable]]),
        ("@A<p>Here d = 1.</p>@B", [[Unusable], [Unusable]]),
        (f"<p>{'Text. ' * 50}For d = 1 we find:</p><figure>@A</figure>", [[Unusable]]),
        (f"<p>{'Text. ' * 50}We had d = 1.</p>@A", [[]]),
    ],
)
def test_a_value_that_is_stated_near_a_table_reaches_it(text, kinds):
    assert [[type(row[0]) for row in table.rows[1:]] for table in tables(text)] == kinds


def test_a_caption_is_not_taken_from_a_table_that_is_only_a_picture():
    assert list(map(prose, tables("<p>Table 1. x</p><img><p>Table 2. y</p>@A"))) == [["Table 2. y"]]


def test_a_markdown_heading_that_gives_a_value_is_a_caption():
    assert prose(*read_markdown("### For d = 120\n\n|a|b|\n|-|-|\n|1|2|\n", "t.md")) == ["For d = 120"]

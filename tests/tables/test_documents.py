"""Tables in LaTeX, Markdown, Word and pasted text."""

import io
import sys
import zipfile
from pathlib import Path

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from optima import InputError
from optima.tables.formats.latex import read_latex
from optima.tables.formats.markdown import read_markdown
from optima.tables.formats.word import read_word
from optima.tables.options import MOST_MARKUP

MANUSCRIPT = r"""
\documentclass{article}\begin{document}\input{introduction}
\begin{tabular}{ll} $m$ & buy cost \\ $r$ & price \end{tabular}
\begin{table*}\centering\caption{Effect of $m$\label{t}}\resizebox{\textwidth}{!}{%
\begin{threeparttable}\begin{tabular}{lS[table-format=2.1]r}\toprule
\multirow{2}{*}{Parameter} & \multicolumn{2}{c}{Optimal}\\ \cmidrule(l){2-3}
 & $r^{\ast}$ & \makecell{$P^\star$\\(\$)} \\ \midrule
 & \num{59.85} & \textbf{1{,}495.24}\tnote{a} \\[2pt]
% & 99 & 1 \\
\multirow{-2}{*}{$\theta_{1}$} & \phantom{0}--5\% & \mine{3} \\ \bottomrule
\end{tabular}\begin{tablenotes}\item[a] Best.\end{tablenotes}\end{threeparttable}}\end{table*}\end{document}
"""


def test_latex_gives_each_table_as_it_would_be_printed():
    notation, table = read_latex(MANUSCRIPT, "paper.tex")
    assert notation.rows == [["m", "buy cost"], ["r", "price"]]
    assert [list(row) for row in table.rows] == [
        ["Effect of m"],
        ["Parameter", "Optimal", "Optimal"],
        ["Parameter", "r^*", "P^* ($)"],
        ["θ_1", "59.85", "1,495.24^a"],
        ["θ_1", "–5%", r"\mine3"],
        ["^a Best."],
    ]


def test_a_multirow_that_runs_past_its_group_hides_no_name():
    (table,) = read_latex(r"\multirow{3}{*}{A} & 1 \\ & 2 \\ h & 3 \\", "rows.tex")
    assert [row[0] for row in table.rows] == ["A", "A", "h"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\begin{tabular}{ll} m & r \\ \input{rows} \end{tabular}", "never followed"),
        (r"\begin{document} \input{rows} \end{document}", "never followed"),
        (r"\begin{tabular}{l} \multicolumn{999999999}{c}{r} \end{tabular}", "limit of 200 columns"),
        (r"\begin{tabular}{l}" + "{" * 5000, "too deeply"),
        (r"\begin{tabular}{l}" + "x" * MOST_MARKUP, "limit of"),
        ("| m | r |\n|--|--|\n| 10 | 59 | 85 |", "line 3: the row has more cells"),
        ("| m | r |\n|--|--|\n" + "| 10 | 59.85 |\n" * (MOST_MARKUP // 14), "limit of"),
        ("|m|r" * 900 + "|\n" + "|-|-" * 900 + "|\n" + "|1|\n" * 900, "limit of 200,000 cells"),
    ],
    ids=range(8),
)
def test_documents_that_cannot_be_read_whole_are_refused(optima_command, text, cause):
    Path("rows.tex").write_text(r"10 & 59.85 \\")
    Path("t").write_text(text)
    done = optima_command("audit outsourcing t")
    assert (done.code, cause in done.err) == (2, True)


def test_markdown_keeps_its_maths_and_its_caption():
    text = "Table 2: Effect\n\n| $T^*$ | Z<sup>*</sup> | A \\| h |\n|:-|-:|-|\n| **1.20** | `3` | C<sub>3</sub> |\n"
    (table,) = read_markdown(text, "t.md")
    assert table.rows == [["Table 2: Effect"], ["$T^*$", "Z^*", "A | h"], ["1.20", "3", "C_3"]]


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


@pytest.mark.parametrize(("size", "cause"), [(10, "not a readable Word file"), (50_000_000, "over the limit")])
def test_a_word_file_that_is_damaged_or_too_large_is_refused(size, cause):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("word/document.xml", " " * size)
    with pytest.raises(InputError, match=cause):
        read_word(file, "t.docx")


def test_pasted_text_is_read_from_standard_input(optima_command, monkeypatch):
    text = "Table 2 Effect of m\nBuy cost Price Total profit\n8 58.08 1,552.96\n10 59.85 1,495.24\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    done = optima_command("audit outsourcing - --format json").json()
    assert (done["source"], [cell["verdict"] for cell in done["cells"]]) == ("standard input", ["reproduced"] * 4)


def test_one_table_of_a_document_is_read_and_the_others_are_named(optima_command):
    Path("t.md").write_text("|m|r|\n|-|-|\n|8|58.08|\n|10|59.85|\n\ntext\n\n|m|r|\n|-|-|\n|10|1.5|\n")
    assert "read table 1 of the 2" in optima_command("audit outsourcing t.md").err
    assert "1 unexplained" in optima_command("audit outsourcing t.md --sheet 2").out

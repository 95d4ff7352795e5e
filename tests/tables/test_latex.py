"""LaTeX tables are read as they would be printed, each with its own captions and notes."""

from pathlib import Path

import pandas as pd
import pytest

from optima.tables.formats import html, latex
from optima.tables.grid import Prose, Unusable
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


def read_latex(text, name):
    return html.read_html(latex.as_html(text, name), name)


def tabular(rows, columns="ll"):
    return rf"\begin{{tabular}}{{{columns}}}{rows}\end{{tabular}}"


def tables(text):
    """The tables of a text in which A and B, after an @, stand for two small ones."""
    return read_latex(text.replace("@A", tabular(r"a & 1 \\")).replace("@B", tabular(r"b & 2 \\")), "t.tex")


def prose(table):
    return [row[0] for row in table.rows if isinstance(row[0], Prose)]


def test_each_table_is_given_as_it_would_be_printed():
    notation, table = tables(MANUSCRIPT)
    assert notation.rows == [["m", "buy cost"], ["r", "price"]]
    assert table.rows == [
        ["Effect of m"],
        ["Parameter", "Optimal", "Optimal"],
        ["Parameter", "r^*", "P^*\n($)"],
        ["θ_1", "59.85", "1,495.24^a"],
        ["θ_1", "–5%", r"\mine{3}"],
        ["^a Best."],
    ]


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        (r"1\,200", "1 200"),
        (r"$1\ 200$", "1 200"),
        (r"1~200", "1 200"),
        (r"\numprint{1234.5}", "1234.5"),
        (r"\numprint[kg]{12}", "12 kg"),
        (r"\num[group-digits=false]{1.2e3}", "1.2e3"),
        (r"\SI{5}{\percent}", "5 %"),
        (r"$1.2\times10^{-3}$", "1.2×10^{-3}"),
        (r"\phantom{\sout{1}}90", "90"),
        (r"90\footnotemark[1]", "90^†"),
        (r"90\textsuperscript{1}5", "90^{1}5"),
        (r"90\footnote{1 year}", "90^†"),
        (r"$1\frac{1}{2}$", "1 1/2"),
        (r"12\hspace{1em}34", "12 34"),
        (r"\cellcolor[gray]{0.9}\textcolor{red}{90}~\citep[p.~3]{a2009}", "90"),
        (r"\begin{tabular}[c]{@{}c@{}}Lot\\size\end{tabular}", "Lot\nsize"),
        (r"\begin{minipage}[b]{0.3\linewidth}\raggedright Lot size\strut\end{minipage}", "Lot size"),
        (r"\parbox[t]{2cm}{Lot\\size}", "Lot\nsize"),
        (r"\diagbox{$A$}{$h$}", r"A \ h"),
        (r"$\bar{Q}_{\rm max}$", r"\bar{Q}_{max}"),
        (r"R\&D $<5$", "R&D <5"),
        (r"\iffalse 80\else 90\fi", "90"),
    ],
)
def test_known_markup_gives_its_text(typed, shown):
    (table,) = tables(tabular(rf"x & {typed} \\ y & 2"))
    assert (table.rows[:2], type(table.rows[0][1])) == ([["x", shown], ["y", "2"]], str)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (r"\sout{80}90", r"\sout"),
        (r"\textbf{$\cancel{80}$} 90", r"\cancel"),
        (r"\deleted[id=A]{80}", r"\deleted"),
        (r"\replaced{90}{80}", r"\replaced"),
        (r"90\raisebox{1ex}{1}", r"\raisebox"),
        (r"\textcolor{white}{1}90", r"\whitetext"),
        (r"\ifdraft 80\else 90\fi", r"\ifdraft"),
        ("{8 & 9}", "& within braces"),
        (r"\begin{mine}90\end{mine}", "environment mine"),
        (tabular("1 & 200"), "a table of its own"),
    ],
)
def test_other_markup_leaves_only_its_cell_without_a_value(typed, cause):
    (table,) = tables(tabular(rf"x & {typed} \\ y & 2 \\ z & 3"))
    assert cause in table.rows[0][1].cause
    assert [isinstance(cell, Unusable) for row in table.rows for cell in row] == [False, True, *[False] * 4]


@pytest.mark.parametrize(
    "end", [r"\\[2pt]", r"\\*[-0.5ex]", r"\\ [1mm]", r"\tabularnewline[2pt]", r"\\[\medskipamount]"]
)
def test_the_space_after_a_row_is_no_part_of_the_next(end):
    assert tables(tabular(f"1 & 2{end}3 & 4", ">{$}l<{$}l"))[0].rows == [["1", "2"], ["3", "4"]]


@pytest.mark.parametrize("columns", ["lr@{.}lr@{.}l", "@{}p{2cm}|*{2}{r@{$.$}l}@{}"])
def test_a_number_in_two_columns_is_one_cell(columns):
    rows = r"K & \multicolumn{2}{c}{Q} & \multicolumn{2}{c}{W} \\ 400 & $-359$ & 81 & 199 & \\"
    assert tables(tabular(rows, columns))[0].rows == [["K", "Q", "W"], ["400", "-359.81", "199"]]


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (r"\multirow{3}{*}{A} & 1 \\ & 2 \\ h & 3 \\", "AAh"),
        (r"h & 1 \\ & 2 \\ \multirow{-3}{*}{\raggedright\arraybackslash A} & 3 \\", "hAA"),
        (r"& 1 \\ \multirow[t]{-2}{*}[1\dimexpr\aboverulesep]{A} & 2 \\ h & 3 \\", "AAh"),
    ],
)
def test_a_multirow_covers_its_group_and_hides_no_name(rows, names):
    assert [row[0] for row in tables(rows)[0].rows] == list(names)


@pytest.mark.parametrize("longtable", [False, True])
def test_pandas_tables_are_read(longtable):
    frame = pd.DataFrame({"P": ["A", "A"], "V": [4, 6], "Q": [25, 31]}).set_index(["P", "V"])
    (table,) = tables(frame.to_latex(longtable=longtable, caption="For d = 120"))
    assert table.rows == [["For d = 120"], ["", "", "Q"], ["P", "V", ""], ["A", "4", "25"], ["A", "6", "31"]]
    assert prose(table) == ["For d = 120"]


def test_a_longtable_has_one_head_and_its_foot_last():
    text = r"""\begin{longtable}{ll} K & Q \\ \endfirsthead \caption{More}\\ K & Q \\ \endhead
        & Continued \\ \endfoot Total & 9 \\ \endlastfoot 1 & 2 \\ 3 & 4 \end{longtable}"""
    assert tables(text)[0].rows == [["K", "Q"], ["1", "2"], ["3", "4"], ["Total", "9"]]


@pytest.mark.parametrize(
    "text",
    [
        r"\iffalse @B \fi @A",
        r"\iffalse \ifx\a\b @B \else @B \fi @B \else @A \fi",
        r"\iftrue \iffalse $a \iff b$ @B \fi @A \else @B \fi",
        r"\newif\ifold \ifold @B \fi \newif\ifnew \newtrue \ifnew @A \else @B \fi",
        "% \\iffalse\n@A % \\fi @B",
        r"\begin{comment} @B \end{comment} @A",
        r"\begin{verbatim} 5% @B \end{verbatim} \verb|\iffalse %| @A",
        r"\begin{document} @A \end{document} @B",
        r"\newcommand{\hide}[1]{} \hide{@B} @A",
    ],
)
def test_a_table_that_is_not_printed_is_not_read(text):
    assert [table.rows for table in tables(text)] == [[["a", "1"]]]


def test_a_manuscripts_own_macros_are_put_in_place():
    text = r"\newcommand{\best}[1]{\textbf{#1}\mark}\def\mark{$^*$}\def\T{9}" + tabular(r"\best{1} & \T\\T & 2")
    assert tables(text)[0].rows == [["1^*", "9"], ["T", "2"]]


@pytest.mark.parametrize(
    ("inside", "above", "below"),
    [
        (r"\caption[Short]{$d=1\,200$} @A", ["d=1 200"], []),
        (r"@A \caption{d=1}", ["d=1"], []),
        (r"\caption{One} @A \caption*{d=1}", ["One", "d=1"], []),
        (r"\tbl{d=1}{@A}\tabnote{h=2}", [], ["d=1", "h=2"]),
        (r"\TBL{\caption{d=1}}{@A}{h=2}", ["d=1"], ["h=2"]),
        (r"@A \par Note: d=1. \setcounter{table}{3}\linespread{1.1}", [], ["Note: d=1."]),
        (r"\captionof{table}{d=1} @A", [], ["d=1"]),
        (r"\caption{One\footnote{d=1}} @A", ["One^†"], ["^† d=1"]),
        ("@A \\\\ {\\footnotesize For d=1.}\n\nAnd h=2.", [], ["For d=1.", "And h=2."]),
        (r"@A \begin{minipage}{5cm} d=1 \end{minipage}", [], ["d=1"]),
        (r"@A \begin{tablenotes}[flushleft]\item d=1 \item[b] h=2\end{tablenotes}", [], ["d=1", "^b h=2"]),
        (r"\setstretch{1.1}\tabcolsep=3pt\renewcommand{\arraystretch}{1.2}\vskip 2mm\scalebox{.9}{@A}", [], []),
        (r"\caption{The \acs{EOQ} of \citet{a2009}, d=1} @A", [r"The \acs{EOQ} of , d=1"], []),
    ],
)
def test_all_that_a_float_says_is_kept(inside, above, below):
    (table,) = tables(rf"Before, d=7. \begin{{table}}[ht]{inside}\end{{table}} After, d=8.")
    assert [row[0] for row in table.rows] == [*above, "a", *below]
    assert prose(table) == above + below


def test_pandocs_preamble_does_not_make_struck_text_count():
    (table,) = tables(r"\pdfstringdefDisableCommands{\renewcommand{\sout}{}}" + tabular(r"a & \sout{80}90"))
    assert r"\sout" in table.rows[0][1].cause


def test_a_rule_neither_takes_a_cell_nor_moves_one():
    (table,) = tables(tabular(r"\myrule \multicolumn{2}{c}{a} & b \\ \hline [1, 2] & 3 & 4", "lll"))
    assert (table.rows[0][2], table.rows[1]) == ("b", ["[1, 2]", "3", "4"])


def test_a_manuscripts_settings_and_running_text_are_no_notes():
    text = r"""\newenvironment{mine}{\begin{center}}{\end{center}}\newcommand{\ra}[1]{\renewcommand{\arraystretch}{#1}}
        \newcommand{\row}[1]{\bf#1\\}\begin{document} For d=7, see \url{a%20b}. \begin{table}\ra{1.2}
        \setlength\tabcolsep{3pt}\begin{tabular}{ll}\row{a & 1} b & 2\end{tabular}\end{table}\end{document}"""
    assert tables(text)[0].rows == [["a", "1"], ["b", "2"]]


def test_a_footnote_in_a_cell_is_a_note():
    assert tables(tabular(r"a & 1\footnote{For d=1.}"))[0].rows == [["a", "1^†"], ["^† For d=1."]]


@pytest.mark.parametrize("caption", [r"d=\sout{80}90", r"d=\demand", r"\deleted{for d=80}", r"d=1\mine 200"])
def test_a_caption_whose_number_is_in_doubt_has_no_value(caption):
    (table,) = tables(rf"\begin{{table}}\caption{{{caption}}} @A \end{{table}}")
    assert "it has the command" in table.rows[0][0].cause


@pytest.mark.parametrize(
    ("inside", "first", "second"),
    [
        (r"\caption{x} @A \caption{y} @B", "x", "y"),
        (r"@A \caption{x} @B \caption{y}", "x", "y"),
        (r"\caption{x} @A n \caption{y} @B", "xn", "y"),
        (r"\caption{x} @A \quad @B n", "xn", "xn"),
        (r"\caption{x} p @A q @B n", "xpn", "xqn"),
        (r"\caption{x} @A p @B q", "xp", "xq"),
        (
            r"\begin{minipage}{3cm}\caption{x} @A \end{minipage}\begin{minipage}{3cm}@B\caption{y}\end{minipage}",
            "x",
            "y",
        ),
        (r"\begin{subtable}{3cm}\caption{x} @A \end{subtable}\subfloat[y]{@B}\caption{z}", "zx", "zy"),
        (r"\parbox{3cm}{\caption{x} @A}\hfill\subcaptionbox{y}{@B}", "x", "y"),
        (r"\caption{x}" + tabular("@A & @B"), "x", "x"),
    ],
)
def test_each_table_in_a_float_has_its_own_prose(inside, first, second):
    assert list(map(prose, tables(rf"\begin{{table}}{inside}\end{{table}}"))) == [list(first), list(second)]


@pytest.mark.parametrize("inside", [r"@A \caption{d=1} @B", r"\caption{d=1} @A @B \caption{d=2}"])
def test_a_caption_that_may_be_either_tables_has_no_value(inside):
    for table in tables(rf"\begin{{table}}{inside}\end{{table}}"):
        assert "which of several tables" in table.rows[0][0].cause


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\begin{tabular}{ll} m & r \\ \input{rows} \end{tabular}", "never followed"),
        (r"\begin{document} \input{rows} \end{document}", "never followed"),
        (r"\begin{tabular}{l} \multicolumn{999999999}{c}{r} \end{tabular}", "limit of 200 columns"),
        (r"\begin{tabular}{l}" + "{" * 5000, "too deeply"),
        (r"\begin{tabular}{l}" + "x" * MOST_MARKUP, "limit of"),
        (r"\def\a{" + r"\a" * 2000 + r"}\begin{tabular}{l}\a", "with its macros"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_whole_is_refused(optima_command, text, cause):
    Path("rows.tex").write_text(r"10 & 59.85 \\")
    Path("t").write_text(text)
    done = optima_command("audit outsourcing t")
    assert (done.code, cause in done.err) == (2, True)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_manuscript_is_audited_with_any_line_ends(optima_command, end):
    Path("t").write_bytes(tabular("m & r \\\\ % a comment\n8 & 58.08 \\\\\n10 & 59.85").replace("\n", end).encode())
    cells = optima_command("audit outsourcing t --format json").json()["cells"]
    assert [cell["verdict"] for cell in cells] == ["reproduced"] * 2


@pytest.mark.parametrize("gap", ["% A comment\n\n", "\\begin{comment}\nx\n\\end{comment}\n"])
def test_a_comment_before_an_empty_line_hides_nothing_after_it(gap):
    assert [table.rows for table in tables(f"Text.\n{gap}@A")] == [[["a", "1"]]]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (r"\section*{For $d=1$} @A", Prose),
        (r"\subsection{For $d=1$} Text. \begin{table} @A \end{table}", Unusable),
        (r"For $d=1$: \begin{center} @A \end{center}", Unusable),
    ],
)
def test_a_value_that_is_stated_before_a_table_reaches_it(text, kind):
    last = tables(text)[0].rows[-1][0]
    assert (last.rstrip(":"), type(last)) == ("For d=1", kind)

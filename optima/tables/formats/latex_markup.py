"""The LaTeX that is known, and the HTML that shows the same. Any other command leaves its cell without a value."""

import re
from html import escape
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec

from optima.errors import InputError

# Text in braces, in which others may nest three deep.
GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+\}"
# Names, their arguments as pylatexenc spells them, and their HTML, in which the arguments are numbered from 0.
_COMMANDS = {
    name: (arguments, form)
    for names, arguments, form in [
        # Signs, such as \theta.
        *(
            (sign.macroname, "", escape(sign.simplify_repl).replace("{", "{{").replace("}", "}}"))
            for sign in latex2text.get_default_latex_context_db().iter_macro_specs()
            if isinstance(sign.simplify_repl, str) and len(sign.simplify_repl) == 1
        ),
        ("ast star textasteriskcentered", "", "*"),
        ("prime", "", "'"),
        ("backslash textbackslash", "", "&#92;"),
        ("% percent", "", "%"),
        ("textminus", "", "−"),
        ("dag textdagger", "", "†"),
        ("ddag", "", "‡"),
        ("pounds", "", "£"),
        ("euro", "", "€"),
        *((word, "", word) for word in ("max", "min", "log", "ln", "exp")),
        *(
            (accent, "{", rf"\{accent}{{{{{{0}}}}}}")
            for accent in ("bar", "hat", "tilde", "dot", "overline", "widetilde")
        ),
        *((accent, "{", "{0}" + mark) for accent, mark in zip("`'^~\"", "\u0300\u0301\u0302\u0303\u0308", strict=True)),
        # Rules, styles and settings, which print no text.
        ("hline thickhline firsthline lasthline morecmidrules", "", ""),
        ("hdashline toprule midrule bottomrule addlinespace botrule colrule", "[", ""),
        ("endhead endfirsthead endfoot endlastfoot centering raggedright raggedleft arraybackslash", "", ""),
        (
            "bf it rm sf tt sc em bfseries itshape rmfamily sffamily ttfamily scshape upshape normalfont boldmath",
            "",
            "",
        ),
        ("tiny scriptsize footnotesize small normalsize large selectfont displaystyle textstyle scriptstyle", "", ""),
        ("left right big strut noindent protect relax xspace unskip nobreak up down ! - / @", "", ""),
        ("smallskip medskip bigskip vfill newpage clearpage pagebreak nopagebreak FloatBarrier", "", ""),
        ("cline cdashline cmidrule hhline Xhline noalign label cite vspace phantom hphantom vphantom", "*[{", ""),
        ("rowcolor cellcolor color arrayrulecolor captionsetup sisetup setstretch linespread", "[{", ""),
        ("rule setlength addtolength setcounter addtocounter fontsize resizebox", "*[{{", ""),
        ("specialrule", "{{{", ""),
        # Spaces and breaks.
        (", ; : quad qquad enspace thinspace space hfill hfil", "", " "),
        ("hspace", "*{", " "),
        ("newline linebreak", "", "<br>"),
        ("nextrow", "", "\n"),  # These two part the rows and the cells of a table, until it is put together.
        ("nextcell", "", "\t"),
        ("par", "", "<hr>"),
        ("item", "[", "<hr><sup>{0}</sup> "),
        # Text in a font or a box, and numbers.
        ("text textbf textit textrm textsf texttt textsc textup textnormal emph underline uline hl", "{", "{0}"),
        ("mathrm mathbf mathit mathsf mathcal mathnormal boldsymbol bm pmb operatorname ensuremath", "{", "{0}"),
        ("mbox hbox boxed fbox llap rlap centerline", "{", "{0}"),
        ("makecell thead shortstack num tablenum si unit", "*[{", "{2}"),
        ("textcolor colorbox rotatebox scalebox", "[{{", "{2}"),
        ("numprint", "[{", "{1} {0}"),
        ("SI qty", "[{{", "{1} {2}"),
        ("frac dfrac tfrac", "{{", "{0}/{1}"),
        ("diagbox backslashbox slashbox", "[{{", "{1} &#92; {2}"),
        ("textsuperscript tnote", "{", "<sup>{0}</sup>"),
        ("textsubscript", "{", "<sub>{0}</sub>"),
        ("multicolumn", "{{{", '<span colspan="{0}">{2}</span>'),
        ("multirow", "[{[{[{", '<span multirow="{1}">{5}</span>'),
        ("parbox", "[[[{{", "<figure>{4}</figure>"),
        ("includegraphics", "*[{", "<img>"),
        # Captions and notes. A footnote's mark is not its number, which could pass for a power.
        ("caption", "*[{", "<figcaption>{2}</figcaption>"),
        ("tbl TBL TABLE subcaption", "*[{", "<hr>: {2}<hr>"),
        ("chapter section subsection subsubsection paragraph", "*[{", "<h2>{2}</h2>"),
        ("tabnote tablenote tablefoot", "{", "<hr>{0}<hr>"),
        ("footnote tablefootnote", "[{", "<sup>†</sup><aside><p><sup>†</sup> {1}</p></aside>"),
        ("footnotemark", "[", "<sup>†</sup>"),
        ("footnotetext", "[{", "<aside><p><sup>†</sup> {1}</p></aside>"),
        ("unknown", "{{", r'<span cause="it has the command \{0}">\{0}{{{1}}}</span>'),
    ]
    for name in names.split()
}
_ENVIRONMENTS = {
    **dict.fromkeys(["tabular", "longtable", "array", "tblr"], ("[{", "<table>")),
    **dict.fromkeys(["tabular*", "tabularx", "tabulary", "xltabular"], ("{[{", "<table>")),
    "NiceTabular": ("[{[", "<table>"),
    **dict.fromkeys(["table", "table*", "sidewaystable", "sidewaystable*"], ("[", "<figure>{inside}</figure>")),
    **dict.fromkeys(["figure", "figure*", "threeparttable", "center"], ("[", "<figure>{inside}</figure>")),
    **dict.fromkeys(["minipage", "subtable", "subfigure"], ("[[[{", "<figure>{inside}</figure>")),
    "wraptable": ("[{[{", "<figure>{inside}</figure>"),
    **dict.fromkeys(["document", "flushleft", "flushright", "small", "footnotesize", "scriptsize"], ("", "{inside}")),
    **dict.fromkeys(["adjustbox", "spacing"], ("{", "{inside}")),
    **dict.fromkeys(["tablenotes", "tabnote", "itemize"], ("[", "<hr>{inside}<hr>")),
    "": ("", "{inside}"),  # A group, or plain text.
}
_ROWS = r"(?:(?!\\end(?:\{longtable|firsthead|head|foot|lastfoot)).)*+"  # Of one section of a longtable.
# What the parser cannot take, or what has a twin on the list, is first spelt in another way.
_RESPELT = {
    # The preamble and the definitions of environments print nothing, but may leave a \begin open.
    rf"(?s)\A.*?(?=\\begin\s*\{{document\}})"
    rf"|\\(?:re)?newenvironment\s*{GROUP}(?:\[[^\]]*\])*(?:[\s%]*{GROUP}){{2}}": "",
    # \parbox\linewidth is \parbox{\linewidth}.
    r"(\\(?:setlength|addtolength|resizebox|parbox))\s*(\\[a-zA-Z]+)": r"\1{\2}",
    # The end of a row, with any space after it, as in \\[2pt].
    r"(?:\\\\|\\tabularnewline\b|\\cr\b)\*?"
    r"(?:\s*\[[-+\d.\s]*(?:pt|ex|em|mm|cm|in|bp|\\[a-zA-Z]+)\s*\])?": r"\\nextrow ",
    r"(?<!\\)\$|\\[()\[\]]": "{}",  # Maths is read like any other text.
    r"(?<!\\)&": r"\\nextcell ",
    r"(?<!\\)~|\\\s": "{ }",
    "---": "—",
    "--": "–",
    r"(?<!\\)\^\s*(?=\{)": r"\\textsuperscript",
    r"(?<!\\)_\s*(?=\{)": r"\\textsubscript",
    r"(?<=\d)(?=(?:\{\})?\\[dt]?frac)": " ",  # One and a half is not 11/2.
    # The trimming of a rule, as in \cmidrule(lr), and lengths such as \tabcolsep=3pt print nothing.
    r"(\\cmidrule(?:\[[^\]]*\])?)\s*\([^)]*\)": r"\1",
    r"\\[a-z]*(?:skip|sep|kern|rulewidth|rowheight)\s*=?\s*-?[\d.]+\s*(?:pt|ex|em|mm|cm|in|bp)": " ",
    # Citations and references, and then the ways to give a table or a part of one its caption.
    r"\\(?:[a-zA-Z]*cite[a-z]*|(?:eq|auto|page|[cC])?ref)\b\*?(?:\[[^\]]*\])*": r"\\cite",
    r"\\captionof\s*\{table\}|\\(?:tablecaption|topcaption|processtable)\b": r"\\tbl",
    r"\\(?:subfloat|subtable|subfigure)\s*(?:\[[^\]]*\])?\[([^\]]*)\]\s*\{": r"\\parbox{}{\\subcaption{\1}",
    rf"\\subcaptionbox\s*({GROUP})(?:\[[^\]]*\])*\s*\{{": r"\\parbox{}{\\subcaption\1",
    r"\\(?:text)?color\{white\}(?=\s*\{?[-\d.,]+\})": r"\\whitetext",  # It pads a number, and is not seen.
    r"\n\s*\n": r"\n\\par ",  # The line must still end, as it may be a comment.
    # A longtable is read as one long page: with its first head only, and its feet at the end unless they turn a page.
    rf"(?s)(\\endfirsthead){_ROWS}\\endhead": r"\1",
    # A foot that says that the table continues, and gives no value, goes.
    rf"(?s)(\\end(?:first)?head)(?={_ROWS}\\endfoot)"
    r"(?:(?!\\endfoot)[^=])*?(?i:continue|\bcont[.'d]|next page)(?:(?!\\endfoot)[^=])*\\endfoot": r"\1",
    # Head, foot, last foot, body become head, body, foot, last foot.
    rf"(?s)(\\end(?:first)?head)({_ROWS}\\endfoot)?({_ROWS}\\endlastfoot)?({_ROWS})(?=\\end\{{)": r"\1\4\\nextrow \2\3",
    # The groups after an unknown command are taken for its arguments.
    rf"\\(?!(?:begin|end|{'|'.join(filter(str.isalpha, _COMMANDS))})(?![a-zA-Z]))([a-zA-Z]++)"
    rf"(?:\*|\[[^\]&]*\])*((?:{GROUP})*)": r"\\unknown{\1}{\2}",
}
_CONTEXT = macrospec.LatexContextDb()
_CONTEXT.add_context_category(
    "known",
    macros=[macrospec.MacroSpec(name, arguments) for name, (arguments, _) in _COMMANDS.items()],
    environments=[macrospec.EnvironmentSpec(name, arguments) for name, (arguments, _) in _ENVIRONMENTS.items()],
)


def _points(columns: str) -> dict[int, str]:
    """The columns that hold the decimals of the one before, as in r@{.}l, each with its decimal mark."""
    # Repeats such as *{2}{rl} are written out. Then only a letter for each column is kept, and the marks between.
    columns = re.sub(rf"\*\s*\{{?(\d\d?)\}}?\s*({GROUP})", lambda repeat: repeat[2][1:-1] * int(repeat[1]), columns)
    signs = re.sub(rf"@\{{[{{}}]*([.,])[{{}}]*\}}|{GROUP}|\[[^\]]*\]|[^A-Za-z]", r"\1", columns)
    return {sum(map(str.isalpha, signs[:at])): sign for at, sign in enumerate(signs[:1000]) if sign in ".,"}


def _row(line: str, points: dict[int, str]) -> str:
    """The HTML of a row whose cells are parted by tabs. A number in two columns becomes one cell."""
    html, column = "<tr>", 0
    for cell in map(str.strip, line.split("\t")):
        # The width of a \multicolumn, unless that is in a nested table.
        wide = int(next(iter(re.findall(r'^(?:(?!<table).)*?<span colspan=" *(\d{1,9})', cell)), 1))
        places = wide - sum(column < point < column + wide for point in points)
        html += (cell and points[column] + cell) if column in points else f'<td colspan="{places}">{cell}'
        column += wide
    return html


def _html(node: Any) -> str:
    """The HTML of any node, or of an optional argument that is not given."""
    given = getattr(getattr(node, "nodeargd", None), "argnlist", None) or []
    if command := getattr(node, "macroname", ""):
        arguments = [*map(_html, given), *[""] * 6] if command in _COMMANDS else [escape(command), ""]
        return _COMMANDS.get(command, _COMMANDS["unknown"])[1].format(*arguments)
    inside = escape(re.sub(r"\s", " ", getattr(node, "chars", ""))) + "".join(map(_html, getattr(node, "nodelist", ())))
    name = getattr(node, "environmentname", "")
    _, form = _ENVIRONMENTS.get(name, ("", '<div cause="it has the environment {name}">{inside}</div>'))
    if form != "<table>":
        return form.format(
            name=escape(name),
            inside=inside.replace("\n", "<br>").replace("\t", '<span cause="it has an & within braces"></span>'),
        )
    points = _points("".join(columns.latex_verbatim()[1:-1] for columns in given[-1:] if columns))
    return "<table>" + "".join(_row(line, points) for line in inside.split("\n")) + "</table>"


def converted(latex: str, name: str) -> str:
    """The HTML of some LaTeX that has no conditionals or macros of its own left."""
    for typed, plain in _RESPELT.items():
        latex = re.sub(typed, plain, latex)
    try:
        html = "".join(map(_html, latexwalker.LatexWalker(latex, _CONTEXT, tolerant_parsing=True).get_latex_nodes()[0]))
    except RecursionError:
        raise InputError(f"{name} nests its braces too deeply; is one left open?") from None
    # A cell that holds an \input, which could stand for any number of rows.
    if re.search(r'<td(?:(?!</?t[adr]).)*?command \\(?:input|include)"', html):
        raise InputError(f"{name} has an \\input in a table, which is never followed; paste its text in")
    return html

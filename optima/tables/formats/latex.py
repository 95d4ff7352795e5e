"""Reads and writes LaTeX tables. The text is only parsed: nothing is run, and no other file is opened."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, TextIO

from optima.errors import InputError
from optima.tables.formats.macros import expanded
from optima.tables.grid import Grid, Span, grid_of
from optima.tables.options import MOST_MARKUP, MOST_PRINTED_COLUMNS, within

# Each with its arguments, as pylatexenc spells them.
_TABLES = {"tabular": "[{", "tabular*": "{[{", "tabularx": "{[{", "tabulary": "{[{", "longtable": "[{", "array": "[{"}
_TABLES |= {"tblr": "[{", "NiceTabular": "[{["}
_NO_TEXT = {
    **dict.fromkeys(["hline", "hdashline", "endhead", "endfirsthead", "endfoot", "endlastfoot", "centering"], ""),
    **dict.fromkeys(["bf", "it", "rm", "em", "bfseries", "itshape", "boldmath", "displaystyle", "left", "right"], ""),
    **dict.fromkeys(["small", "footnotesize", "scriptsize", "tiny", "hfill", "strut", "noindent", "!", "-", "/"], ""),
    **dict.fromkeys(["toprule", "midrule", "bottomrule", "addlinespace", "botrule", "colrule"], "["),
    **dict.fromkeys(["cline", "cmidrule", "hhline", "Xhline", "noalign", "label", "phantom", "hphantom"], "[{"),
    **dict.fromkeys(["vphantom", "rowcolor", "cellcolor", "color", "footnote", "cite", "ref"], "[{"),
    "hspace": "*{",
    "vspace": "*{",
    "specialrule": "{{{",
    "rule": "[{{",
    "setlength": "{{",
    "footnotemark": "[",
}
_LAST_ARGUMENT = {
    **dict.fromkeys(["text", "textbf", "textit", "textrm", "textsf", "texttt", "textsc", "textnormal", "emph"], "{"),
    **dict.fromkeys(["mathrm", "mathbf", "mathit", "mathsf", "mathcal", "boldsymbol", "bm", "operatorname"], "{"),
    **dict.fromkeys(["mbox", "underline", "ensuremath", "boxed", "fbox", "hl", "llap", "rlap"], "{"),
    **dict.fromkeys(["makecell", "thead", "shortstack", "num", "tablenum", "si", "unit", "caption"], "*[{"),
    "multicolumn": "{{{",
    "multirow": "[{[{[{",
    "textcolor": "[{{",
    "rotatebox": "[{{",
    "parbox": "[{{",
}
_FORMS = {
    **dict.fromkeys(["diagbox", "backslashbox", "slashbox"], ("[{{", "{} \\ {}")),
    **dict.fromkeys(["frac", "dfrac", "tfrac"], ("{{", "{}/{}")),
    **dict.fromkeys(["textsuperscript", "tnote"], ("{", "^{}")),
    **dict.fromkeys(["SI", "qty"], ("[{{", "{} {}")),
    "textsubscript": ("{", "_{}"),
}
_SIGNS = {"ast": "*", "star": "*", "prime": "'", "backslash": "\\", "textbackslash": "\\", "percent": "%", "%": "%"}
_SIGNS |= {"textminus": "−", "textendash": "–", "textdagger": "†", "dag": "†", "ddag": "‡"}
_SIGNS |= dict.fromkeys(["\\", "newline", "par", "quad", "qquad", ",", ";", ":", " "], " ")
_ROW_ENDS = ("\\", "tabularnewline", "cr")
_ITEM = "\v"  # Parts the items of a list, and counts as a space elsewhere.
_FILES = ("input", "include")
_GREEK = (
    r"\\(?:alpha|beta|[Gg]amma|[Dd]elta|(?:var)?(?:epsilon|theta|pi|rho|sigma|phi)|zeta|eta|iota|kappa|[Ll]ambda|mu|nu"
    r"|[Xx]i|tau|[Uu]psilon|chi|[Pp]si|[Oo]mega|Theta|Pi|Sigma|Phi|ell)(?![A-Za-z])"
)
_LETTER = rf"(?:[A-Za-z0-9]|{_GREEK}|\\ensuremath\{{{_GREEK}\}})"
_WORD = rf"(?:{_LETTER}|[ ,+*()-]|\\(?:bar|hat|tilde|dot|overline|mathrm|mathit|mathcal)\{{{_LETTER}+\}})+"
_SCRIPT = rf"(?:{_LETTER}|\{{{_WORD}\}})"
_SYMBOL = rf"(?![ ,+*-])(?:{_WORD}|\{{{_WORD}\}})(?:(?:'+|\^{_SCRIPT})?(?:_{_SCRIPT})?|_{_SCRIPT}(?:'+|\^{_SCRIPT}))"
_UNPRINTABLE = "[^ -{}~À-ÏÑ-Ýß-ïñ-ýΑ-ΡΣ-Ωα-ω]"  # By pdfLaTeX, with no package.
_ROOMY = 6  # More columns than this are set smaller, or they would run off the page of an article.


@cache
def _context() -> Any:
    from pylatexenc.latexwalker import get_default_latex_context_db
    from pylatexenc.macrospec import EnvironmentSpec, MacroSpec

    macros = _NO_TEXT | _LAST_ARGUMENT | {name: form[0] for name, form in _FORMS.items()}
    context = get_default_latex_context_db()
    context.add_context_category(
        "tables",
        macros=[MacroSpec(*item) for item in macros.items()],
        environments=[EnvironmentSpec(*item) for item in (_TABLES | {"tablenotes": "["}).items()],
        prepend=True,
    )
    return context


@cache
def _sign(macro: str) -> str:
    """The character that a macro stands for. One that is unknown stays as typed, so that it never vanishes."""
    from pylatexenc.latex2text import get_default_latex_context_db

    known = getattr(get_default_latex_context_db().get_macro_spec(macro), "simplify_repl", None)
    return _SIGNS.get(macro) or (known if isinstance(known, str) and len(known) == 1 else f"\\{macro}")


def _parse(text: str) -> list[Any]:
    from pylatexenc.latexwalker import LatexWalker

    text = re.sub(r"(\\cmidrule(?:\[[^\]]*\])?)\s*\([^)]*\)", r"\1", text)  # The parser has no round brackets.
    return list(LatexWalker(text, latex_context=_context(), tolerant_parsing=True).get_latex_nodes()[0])


def _macro(node: Any) -> str:
    return str(getattr(node, "macroname", ""))


def _arguments(node: Any) -> list[Any]:
    """The arguments in braces."""
    given = getattr(node, "nodeargd", None)
    pairs = zip(given.argspec, given.argnlist, strict=False) if given and given.argnlist else ()
    return [argument for kind, argument in pairs if kind == "{" and argument is not None]


def _inside(node: Any) -> list[Any]:
    return getattr(node, "nodelist", None) or _arguments(node)


def _text_of(node: Any) -> str:
    if not (macro := _macro(node)):
        if special := getattr(node, "specials_chars", ""):
            return {"~": " ", "&": " ", "--": "–", "---": "—"}.get(special, special)
        return str(getattr(node, "chars", "")) + "".join(map(_text_of, getattr(node, "nodelist", None) or ()))
    arguments = [_text_of(argument).strip() for argument in _arguments(node)]
    if macro == "item":
        mark = _text(filter(None, node.nodeargd.argnlist))
        return f"{_ITEM}^{mark} " if mark else _ITEM
    if macro in _NO_TEXT:
        return ""
    if macro in _LAST_ARGUMENT:
        return "".join(map(_text_of, _arguments(node)[-1:]))
    if macro in _FORMS and len(arguments) == _FORMS[macro][0].count("{"):
        return _FORMS[macro][1].format(*arguments)
    return str(_sign(macro) + "".join(f"{{{argument}}}" for argument in arguments) + node.macro_post_space)


def _text(nodes: Iterable[Any]) -> str:
    return " ".join("".join(map(_text_of, nodes)).split())


def _size(nodes: Sequence[Any], macro: str) -> int:
    """How many columns or rows a cell spans. A negative number of rows reaches upwards."""
    for node in nodes:
        if _macro(node) == macro and (count := re.match(r"-?[1-9]\d{0,8}", _text(_arguments(node)[:1]))):
            return int(count[0])
        if (size := _size(_inside(node), macro)) != 1:
            return size
    return 1


def _cells(table: Any, name: str) -> list[list[list[Any]]]:
    """The nodes of each cell of each row."""
    rows: list[list[list[Any]]] = [[[]]]
    for node in table.nodelist:
        if _macro(node) in _FILES:
            raise InputError(f"{name}, row {len(rows)}: \\{_macro(node)} is never followed; paste its text in")
        if _macro(node) in _ROW_ENDS:
            rows.append([[]])
        elif getattr(node, "specials_chars", "") == "&":
            rows[-1].append([])
        else:
            rows[-1][-1].append(node)
    return rows


def _grid(table: Any, around: Sequence[Any], name: str) -> Grid:
    """A table, with its caption as the first row and its notes as the last."""
    rows = [[_text([node])] for node in _find(around, {"caption"})]
    spans = []
    for cells in _cells(table, name):
        row: list[str] = []
        number = len(rows) + 1
        for nodes in cells:
            text, wide, high = _text(nodes), max(1, _size(nodes, "multicolumn")), _size(nodes, "multirow")
            within(len(row) + wide, MOST_PRINTED_COLUMNS, "columns", name)
            top = max(1, number + high + 1) if high < 0 else number
            if text and (wide, high) != (1, 1):
                spans.append(Span(top, len(row), max(number, number + high - 1), len(row) + wide - 1))
                if top < number and len(row) < len(rows[top - 1]):
                    rows[top - 1][len(row)] = text
            row += [text, *[""] * (wide - 1)]
        rows.append(row)
    # LaTeX lets a multirow run past its group and over the cells below, which are then printed too.
    spans = [_clipped(span, rows) for span in spans]
    for notes in _find(around, {"tablenotes"}):
        rows += [[" ".join(line.split())] for line in _text_of(notes).split(_ITEM)]
    return grid_of(name, rows, spans)


def _clipped(span: Span, rows: Sequence[Sequence[str]]) -> Span:
    bottom, own = span.top, rows[span.top - 1][span.left : span.left + 1]
    while bottom < min(span.bottom, len(rows)) and any(rows[bottom]):
        if rows[bottom][span.left : span.left + 1] not in ([""], own):
            break
        bottom += 1
    return Span(span.top, span.left, bottom, span.right)


def _find(nodes: Iterable[Any], names: Iterable[str]) -> Iterator[Any]:
    """The outermost macros and environments with one of these names."""
    for node in nodes:
        if (_macro(node) or getattr(node, "environmentname", "")) in names:
            yield node
        else:
            yield from _find(_inside(node), names)


def read_latex(text: str, name: str) -> list[Grid]:
    """Each table of a document or a fragment, and none if the text is not LaTeX."""
    if "\\" not in text:
        return []
    if not re.search(r"\\begin\s*\{(tabular|longtable|array|tblr|NiceTabular|table|document)", text):
        if not re.search(r"&[^&\n]*\\\\\s*$", text[:10_000], re.MULTILINE):
            return []
        text = f"\\begin{{tabular}}{{}}{text}\n\\end{{tabular}}"  # Only the rows were copied.
    within(len(text), MOST_MARKUP, "characters of LaTeX", name)
    try:
        grids = []
        for found in _find(_parse(expanded(text, name)), {"table", "table*", "sidewaystable", *_TABLES}):
            around = [] if found.environmentname in _TABLES else found.nodelist
            grids += [_grid(table, around, name) for table in _find([found], _TABLES)]
    except RecursionError:
        raise InputError(f"{name} nests its braces too deeply; is one left open?") from None
    if not grids:
        raise InputError(f"{name} holds no tabular. An \\input is never followed: name the file that has the table")
    return grids


def escaped(text: str, *, is_latex: bool = False) -> str:
    """Text that pdfLaTeX prints as it stands. If it is LaTeX already, only letters such as θ are spelt out.

    A character that it has no glyph for is given by its code point.
    """
    from pylatexenc.latexencode import unicode_to_latex

    text = re.sub(_UNPRINTABLE, lambda sign: f"(U+{ord(sign[0]):04X})", text)
    return str(unicode_to_latex(text, non_ascii_only=is_latex, unknown_char_warning=False))


def is_symbol(maths: str) -> bool:
    """Whether LaTeX is no more than letters with accents, a subscript and a superscript, and so is safe to typeset."""
    return bool(re.fullmatch(_SYMBOL, maths))


def write_latex(file: TextIO, headings: Sequence[str], groups: Iterable[Iterable[Sequence[str]]], note: str) -> None:
    """A ``tabular`` that needs no package, with a rule between groups of rows. The cells are LaTeX already."""
    size = r"\footnotesize\setlength{\tabcolsep}{2.5pt}" if len(headings) > _ROOMY else ""
    lines = [rf"\begingroup\renewcommand{{\arraystretch}}{{1.2}}{size}"]
    lines += [rf"\begin{{tabular}}{{l{'r' * (len(headings) - 1)}}}", r"\hline"]
    for group in ([headings], *groups):
        lines += [*(" & ".join(row) + r" \\" for row in group), r"\hline"]
    # The note takes up no width, or the last column would stretch to hold it.
    lines.append(rf"\multicolumn{{{len(headings)}}}{{l}}{{\rlap{{\parbox[t]{{0.9\linewidth}}{{{note}}}}}}} \\")
    file.write("\n".join([*lines, r"\end{tabular}\endgroup", ""]))

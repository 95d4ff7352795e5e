"""Reads the tables that a LaTeX file would print. It is only parsed: nothing is run, and no other file is opened."""

import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from optima.tables.formats.html import read_html
from optima.tables.formats.macros import GROUP, as_html
from optima.tables.grid import Grid
from optima.tables.options import MOST_MARKUP, within

ENVIRONMENT = r"\\begin\s*\{(?:tabular|longtable|xltabular|array|tblr|NiceTabular|table|document)"
_DEPTH = 4  # Of macros within macros, and of conditionals within conditionals. One that is still left is unknown.
_UNPRINTED = re.compile(
    r"""\\begin\s*\{(?P<name>comment|[vV]erbatim\*?|lstlisting|minted|filecontents\*?)\} .*? (?:\\end\{(?P=name)\}|\Z)
    | \\end\s*\{document\}(?!\}) .*
    | \\verb\*?(?P<sign>[^a-zA-Z*\s]) [^\n]*? (?P=sign)
    | (?P<escape>\\.)
    | %[^\n]*\n?""",
    re.DOTALL | re.VERBOSE,
)
_IF = r"\\if(?<!\\newif\\if)(?<!\\newif \\if)(?!f\b|thenelse|toggle|bool|def\b|strequal)"  # Those have no \fi.
_PLAIN = rf"(?:(?!{_IF}|\\fi(?![a-z])).)"
_BRANCH = (
    rf"\s*+((?:(?!\\else(?![a-z])){_PLAIN}|{_IF}(?:{_PLAIN}|{_IF}{_PLAIN}*+\\fi)*+\\fi)*+)"  # Others nest two deep.
)
# A command that strikes text out keeps that meaning, as pandoc defines it anew only for bookmarks.
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|def)\*?\s*\{?\\(?!(?:sout|xout|st|cancel)\b)([A-Za-z]+)"
    r"\}?\s*(?:\[(\d)\]|(?:#(\d))*)\s*" + f"({GROUP})"
)


def _printed(text: str) -> str:
    """The text without comments, listings, what follows the document's end, and the branches that are not taken."""
    text = _UNPRINTED.sub(lambda found: found["escape"] or (r"\verbatim " if found["sign"] else "%\n"), text)
    # A switch of the author's own is off unless it is set. One that is set both ways is left unknown.
    on = ["true", *re.findall(r"(?s)\\newif\s*\\if(\w+)\b(?=.*\\\1true)(?!.*\\\1false)", text)]
    off = ["false", "0", *re.findall(r"(?s)\\newif\s*\\if(\w+)\b(?!.*\\\1true)", text)]
    for switches, taken in [(on, r"\1"), (off, r"\2")] * _DEPTH:
        text = re.sub(
            rf"(?s){_IF}(?:{'|'.join(switches)})(?![a-zA-Z]){_BRANCH}(?:\\else{_BRANCH})?\\fi(?![a-z])", taken, text
        )
    return text


def _expanded(text: str, name: str) -> str:
    """The text with its own simple macros put in place. One with two meanings is left, since either may be meant."""
    defined = {(macro, int(count or last or 0), body[1:-1]) for macro, count, last, body in _DEFINITION.findall(text)}
    names = [macro for macro, _, _ in defined]
    text = _DEFINITION.sub("", text)
    for macro, count, body in sorted(meaning for meaning in defined if names.count(meaning[0]) == 1) * _DEPTH:
        use = re.compile(rf"\\{macro}(?<![^\\]\\\\{macro})(?![A-Za-z])" + rf"\s*({GROUP})" * count)
        growth = sum(len(body) + body.count("#") * len(found[0]) for found in use.finditer(text))
        within(len(text) + growth, MOST_MARKUP, "characters of LaTeX, with its macros", name)
        # The \relax parts it from a command that stands before it.
        text = use.sub(re.sub(f"#([0-{count}])", r"\\g<\1>", rf"\relax {body}".replace("\\", r"\\")), text)
    return text


def read_latex(text: str, name: str) -> list[Grid]:
    """Each table of a document, of a fragment, or of rows that were copied without their environment."""
    whole = text if re.search(ENVIRONMENT, text) else f"\\begin{{tabular}}{{}}{text}\n\\end{{tabular}}"
    return read_html(as_html(_expanded(_printed(whole), name), name), name)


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

"""Writes a LaTeX table that compiles with no package, whatever the names and symbols in it."""

import re
from typing import TextIO

import sympy as sp
from pylatexenc.latexencode import unicode_to_latex

from optima.tables.cells import Headings

_GREEK = (
    r"\\(?:alpha|beta|[Gg]amma|[Dd]elta|(?:var)?(?:epsilon|theta|pi|rho|sigma|phi)|zeta|eta|iota|kappa|[Ll]ambda|mu|nu"
    r"|[Xx]i|tau|[Uu]psilon|chi|[Pp]si|[Oo]mega|Theta|Pi|Sigma|Phi|ell)(?![A-Za-z])"
)
_LETTER = rf"(?:[A-Za-z0-9]|{_GREEK}|\\ensuremath\{{{_GREEK}\}})"
_WORD = rf"(?:{_LETTER}|[ ,+*()-]|\\(?:bar|hat|tilde|dot|overline|mathrm|mathit|mathcal)\{{{_LETTER}+\}})+"
_SCRIPT = rf"(?:{_LETTER}|\{{{_WORD}\}})"
# No more than letters with accents, a subscript and a superscript, and so safe to typeset.
SYMBOL = rf"(?![ ,+*-])(?:{_WORD}|\{{{_WORD}\}})(?:(?:'+|\^{_SCRIPT})?(?:_{_SCRIPT})?|_{_SCRIPT}(?:'+|\^{_SCRIPT}))"
_UNPRINTABLE = "[^ -{}~À-ÏÑ-Ýß-ïñ-ýΑ-ΡΣ-Ωα-ω]"  # By pdfLaTeX, with no package.
_ROOMY = 6  # More columns than this are set smaller, or they would run off the page of an article.


def escaped(text: str, *, is_latex: bool = False) -> str:
    """Text that pdfLaTeX prints as it stands. If it is LaTeX already, only letters such as θ are spelt out.

    A character that it has no glyph for is given by its code point.
    """
    text = re.sub(_UNPRINTABLE, lambda sign: f"(U+{ord(sign[0]):04X})", text)
    return str(unicode_to_latex(text, non_ascii_only=is_latex, unknown_char_warning=False))


def latex_name(name: str, headings: Headings) -> str:
    """The symbol of an input or an output, or its name if the symbol is not plain, or would be read as another's."""
    symbol = escaped(sp.latex(sp.Symbol(headings.columns[name].symbol)), is_latex=True)
    is_output = headings.columns[name].role == "output"
    maths = f"${symbol}$" if not is_output else f"${{{symbol}}}^*$" if "^" in symbol else f"${symbol}^*$"
    match = headings.match(maths.replace(r"\ensuremath", ""))
    is_understood = re.fullmatch(SYMBOL, symbol) and match and match.name == name
    return maths if is_understood else escaped(name)


def latex_number(text: str) -> str:
    r"""
    >>> print(latex_number("2.5e-07"))
    $2.5\times 10^{-7}$
    """
    return "$" + re.sub(r"^([-\d.]+)[eE]\+?(-?)0*(\d+)$", r"\1\\times 10^{\2\3}", text) + "$"


def write_latex(file: TextIO, headings: list[str], groups: list[list[list[str]]], note: str) -> None:
    """A ``tabular``, with a rule between groups of rows. The cells are LaTeX already."""
    size = r"\footnotesize\setlength{\tabcolsep}{2.5pt}" if len(headings) > _ROOMY else ""
    lines = [
        rf"\begingroup\renewcommand{{\arraystretch}}{{1.2}}{size}",
        rf"\begin{{tabular}}{{l{'r' * (len(headings) - 1)}}}",
        r"\hline",
        *("".join(" & ".join(row) + " \\\\\n" for row in group) + r"\hline" for group in ([headings], *groups)),
        # The note takes up no width, or the last column would stretch to hold it.
        rf"\multicolumn{{{len(headings)}}}{{l}}{{\rlap{{\parbox[t]{{0.9\linewidth}}{{{note}}}}}}} \\",
        r"\end{tabular}\endgroup",
    ]
    print(*lines, sep="\n", file=file)

"""Formulas in the prose of a check or a finding, which stand between dollars."""

import re

from pylatexenc.latex2text import LatexNodes2Text

# As in Pandoc, so that "$5 to $8" is money: no space inside either dollar, and no digit after the second.
MATHS = re.compile(r"\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>[^\s$](?:[^$]*?[^\s$\\])?)\$(?!\d)", re.DOTALL)


def from_latex(latex: str) -> str:
    return str(LatexNodes2Text(strict_latex_spaces=True).latex_to_text(latex))


def spelt_out(text: str) -> str:
    """Text with each formula in plain characters."""

    def plain(formula: re.Match[str]) -> str:
        # The converter drops braces, and e^{a+b} must not read as e^a+b.
        grouped = re.sub(r"\^\{((?:[^{}]|\{[^{}]*\}){2,})\}", r"^(\1)", formula["block"] or formula["inline"])
        return from_latex(
            re.sub(r"\\[dt]?frac(\{(?:[^{}]|\{[^{}]*\})*\})(\{(?:[^{}]|\{[^{}]*\})*\})", r"(\1)/(\2)", grouped)
        )

    return MATHS.sub(plain, text).replace(r"\$", "$")

"""A model's statement as MathML, which a browser typesets with no script."""

import re
from html import escape, unescape
from typing import Any

import sympy as sp
from sympy.printing.mathml import MathMLPresentationPrinter

from optima.display.markup import Html, join, tag
from optima.solving.special import written_out
from optima.solving.statement import within


class _Printer(MathMLPresentationPrinter):  # type: ignore[misc]
    """Sympy writes the text of a node as it stands. So a name must be escaped, and markup can be passed as text."""

    def mathml_tag(self, part: Any) -> str:
        return escape(unescape(super().mathml_tag(part)))

    def _split_super_sub(self, name: str) -> tuple[str, list[str], list[str]]:
        r"""The stem and scripts of a name such as ``thetabar_1``, or in simple LaTeX, ``\bar{\theta}_{1}``."""
        name = re.sub(r"\\(?:wide)?(bar|hat|tilde|dot)\{(\\?\w+)\}", r"\2\1", name)
        stem, above, below = super()._split_super_sub(re.sub(r"\\(math(it|rm)|text)\b|[\\{}]", "", name))
        return escape(sp.pretty(sp.Symbol(stem), use_unicode=True)), [*map(escape, above)], [*map(escape, below)]

    def _print_Piecewise(self, cases: sp.Piecewise) -> Any:
        rows = [
            f"<mtr><mtd>{self.doprint(value)}</mtd><mtd><mtext>{'else&#160;' if place else ''}"
            + ("</mtext>" if when is sp.true else f"if&#160;</mtext>{self.doprint(when)}")
            + "</mtd></mtr>"
            for place, (value, when) in enumerate(cases.args)
        ]
        return self.dom.createTextNode(f"<mrow><mo>{{</mo><mtable>{''.join(rows)}</mtable><mo>}}</mo></mrow>")

    def _as_ordered_terms(self, total: sp.Add, order: str | None = None) -> list[sp.Expr]:
        """Positive terms come first."""
        return sorted(total.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())


def mathml(formula: Any) -> Html:
    """A sympy expression or condition. A special function is written out, as a paper would print it."""
    # Products are made anew, as sympy would print a factored -(a + b) without its brackets.
    formula = written_out(sp.sympify(formula, strict=True)).replace(sp.Mul, sp.Mul)
    return tag("math", Html(_Printer({"ln_notation": True, "mul_symbol": "dot"}).doprint(formula)), displaystyle="true")


def stated(model: Any) -> list[tuple[str, Html]]:
    """Each line of a model's statement, after the words that introduce it. What every regime shares is given once."""
    if not hasattr(model, "statement"):
        return []
    statement = model.statement()
    lines = [("Minimise" if statement.sign < 0 else "Maximise", mathml(statement.objective))]
    for item in statement.decisions:
        bounds = (join(", ", mathml(end)) for end in within(item.symbol, item.lower, item.upper))
        lines.append(("by choosing", join(mathml(item.symbol), ", a whole number" * item.whole, bounds)))
    lines += [("subject to", mathml(constraint)) for constraint in statement.constraints]
    for number, regime in enumerate(statement.regimes, 1):
        case = f"Case {number}" + f" ({regime.name})" * bool(regime.name)
        lines += [(f"{case} applies if", mathml(condition)) for condition in statement.territory(regime)]
        for symbol, formula in regime.formulas.items():
            is_shared = all(other.formulas.get(symbol) == formula for other in statement.regimes)
            lines.append(("where" if is_shared else f"{case} has", join(mathml(symbol), " = ", mathml(formula))))
    return sorted(dict.fromkeys(lines), key=lambda line: line[0].startswith("Case"))

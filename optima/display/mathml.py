"""A model's statement as MathML, which a browser typesets with no script."""

import re
from typing import Any

import sympy as sp
from sympy.printing.mathml import MathMLPresentationPrinter

from optima.display.markup import Html, join, tag
from optima.solving.special import written_out
from optima.solving.statement import Statement, within


class _Printer(MathMLPresentationPrinter):  # type: ignore[misc]
    """Sympy writes a node's text as it stands. So names are escaped, by ``join``, and markup can pass as text."""

    def _split_super_sub(self, name: str) -> tuple[str, list[str], list[str]]:
        r"""The stem and scripts of a name such as ``thetabar_1``, or in simple LaTeX, ``\bar{\theta}_{1}``."""
        name = re.sub(r"\\(?:wide)?(bar|hat|tilde|dot)\{(\\?\w+)\}", r"\2\1", name)
        stem, above, below = super()._split_super_sub(re.sub(r"\\(math(it|rm)|text)\b|[\\{}]", "", name))
        return join(sp.pretty(sp.Symbol(stem), use_unicode=True)), [*map(join, above)], [*map(join, below)]

    def _as_ordered_terms(self, total: sp.Add, order: str | None = None) -> list[sp.Expr]:
        return sorted(total.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())

    def _print_Piecewise(self, cases: sp.Piecewise) -> Any:
        rows = "".join(
            f"<mtr><mtd>{self.doprint(value)}</mtd><mtd><mtext>{'else&#160;' if place else ''}</mtext>"
            f"{'' if when is sp.true else '<mtext>if&#160;</mtext>' + self.doprint(when)}</mtd></mtr>"
            for place, (value, when) in enumerate(cases.args)
        )
        return self.dom.createTextNode(f"<mrow><mo>{{</mo><mtable>{rows}</mtable><mo>}}</mo></mrow>")

    def _print_Integral(self, integral: sp.Integral) -> Any:
        """Sympy would pair each variable of a double integral with the other's limits."""
        limits = [[*map(self.doprint, limit)] for limit in integral.limits]
        return self.dom.createTextNode(
            "<mrow>"
            + "".join(f"<msubsup><mo>∫</mo>{start}{end}</msubsup>" for _, start, end in reversed(limits))
            + f"<mrow><mo>(</mo>{self.doprint(integral.function)}<mo>)</mo></mrow>"
            + "".join(f'<mo rspace="0">d</mo>{variable}' for variable, _, _ in limits)
            + "</mrow>"
        )


def mathml(formula: Any) -> Html:
    """A sympy expression or condition, or a symbol's name. A special function is written out, as in a paper."""
    written = written_out(sp.Symbol(formula) if isinstance(formula, str) else sp.sympify(formula, strict=True))
    # Products are made anew, as sympy would print a factored -(a + b) without its brackets.
    markup = _Printer({"ln_notation": True, "mul_symbol": "dot"}).doprint(written.replace(sp.Mul, sp.Mul))
    mended = markup.replace("<mo><<", "<mo>&lt;<").replace("<mo>-<", "<mo>−<").replace("&ExponentialE;", "e")
    return tag("math", Html(mended), displaystyle="true")


def stated(statement: Statement) -> dict[str, list[Html]]:
    """The lines of a statement, under the words that introduce them. What all its regimes share is given once."""
    formulas = [
        [join(mathml(symbol), " = ", mathml(formula)) for symbol, formula in regime.formulas.items()]
        for regime in statement.regimes
    ]
    parts = {
        "Minimise" if statement.sign < 0 else "Maximise": [mathml(statement.objective)],
        "by choosing": [
            join(
                mathml(x.symbol),
                ", a whole number" * x.whole,
                ((", ", mathml(end)) for end in within(x.symbol, x.lower, x.upper)),
            )
            for x in statement.decisions
        ],
        "subject to": [mathml(constraint) for constraint in statement.constraints],
        "where": [line for line in formulas[0] if all(line in lines for lines in formulas)],
    }
    for number, (regime, lines) in enumerate(zip(statement.regimes, formulas, strict=True), 1):
        parts[f"Case {number}" + f": {regime.name}" * bool(regime.name)] = [
            *(join("applies only if ", mathml(condition)) for condition in statement.territory(regime)),
            *(line for line in lines if line not in parts["where"]),
        ]
    return parts

"""Typeset maths and notation tables, made from a model's own sympy objects."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter, translate

from optima.display.markup import Markdown
from optima.inputs import REQUIRED
from optima.model import Model
from optima.results import readable

LINE = 48  # Letters in a line of maths that fits the page.


class Marked(sp.Function):  # type: ignore[misc]
    """A part of a formula that is shown in a box."""


class _Printer(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        if symbol.name.startswith("\\"):
            return str(symbol.name)
        head = symbol.name.partition("_")[0]
        if re.fullmatch(r"[a-z]{3,}(_[a-z]+)*", symbol.name) and translate(head) == head:
            return rf"\textsf{{{symbol.name.replace('_', ' ')}}}"
        return str(super()._print_Symbol(symbol, style))

    def _print_Marked(self, marked: Marked, exp: str | None = None) -> str:
        box = rf"\boxed{{{self._print(marked.args[0])}}}"
        return box if exp is None else f"{box}^{{{exp}}}"

    def _print_Mul(self, product: sp.Mul) -> str:
        # Sympy splits the root of a product into a product of roots, which no one would write.
        roots = [factor for factor in product.args if factor.is_Pow and abs(factor.exp) == sp.S.Half]
        if len(roots) > 1:
            inside = sp.UnevaluatedExpr(sp.Mul(*(factor**2 for factor in roots)))
            root = sp.Symbol(rf"\sqrt{{{self._print(inside)}}}\,")
            return str(self._print(sp.Mul(*(factor for factor in product.args if factor not in roots), root)))
        return str(super()._print_Mul(product))

    def _as_ordered_terms(self, total: sp.Add, order: str | None = None) -> list[sp.Expr]:
        return _terms(total)


def _terms(total: sp.Add) -> list[sp.Expr]:
    return sorted(total.as_ordered_terms(), key=lambda term: term.as_coeff_Mul()[0].is_negative is True)


def latex(expression: Any) -> str:
    """LaTeX in which a symbol named by a word is set upright. Text is taken to be LaTeX already."""
    return expression if isinstance(expression, str) else str(_Printer({"ln_notation": True}).doprint(expression))


def _width(text: str) -> int:
    """About how many letters wide some LaTeX is. A fraction is as wide as its longer half."""
    text = re.sub(r" [+-] ", "xx", re.sub(r"\\(left|right|textsf|textrm|boxed|Big[lr])", "", text))
    text = re.sub(r"\\[a-zA-Z]+|\\.|/", lambda word: "/" if word[0] == r"\frac" else "x", text)
    text, before = re.sub(r"[_^ ]", "", text), ""
    while text != before:
        before = text
        text = re.sub(r"/\{([^{}]*)\}\{([^{}]*)\}", lambda halves: max(halves.groups(), key=len), text)
        text = re.sub(r"(?<![/}])\{([^{}]*)\}", r"\1", text)
    return len(text)


def _bracketed(pieces: list[str], closing: str = "") -> list[str]:
    pieces = [rf"\Bigl[{pieces[0]}", *pieces[1:]]
    return [*pieces[:-1], rf"{pieces[-1]}\Bigr]{closing}"]


def _signed(term: sp.Expr, sign: str, room: int) -> list[str]:
    negative = term.as_coeff_Mul()[0].is_negative
    size = -term if negative else term
    first, *others = _bracketed(_pieces(size, room)) if size.is_Add else _pieces(size, room)
    return [f" {'-' if negative else sign} {first}", *others]


def _pieces(formula: sp.Expr, room: int) -> list[str]:
    """LaTeX in parts between which a line may break. Only what is wider than ``room`` is taken apart."""
    text = latex(formula)
    if _width(text) <= room:
        return [text]
    if formula.is_Add:
        terms = enumerate(_terms(formula))
        return [piece for place, term in terms for piece in _signed(term, "+" if place else "", room)]
    if isinstance(formula, Marked):
        return [rf"\boxed{{{piece}}}" for piece in _pieces(formula.args[0], room)]
    if formula.is_Pow and _width(latex(formula.base)) > room / 2:
        power = formula.exp if formula.exp.is_Rational else latex(formula.exp)
        return _bracketed(_pieces(formula.base, room), f"^{{{power}}}")
    if formula.is_Mul:
        # The widest factor of the numerator follows all the others.
        *others, last = sorted(formula.args, key=lambda factor: (sp.numer(factor) != 1, _width(latex(factor))))
        before, (first, *after) = (
            _bracketed(_pieces(part, room - 4)) if part.is_Add else _pieces(part, room - 2)
            for part in (sp.Mul(*others), last)
        )
        return [*before, rf" \times {first}", *after]
    return [text]


def _wrapped(expression: Any, left: Any = "") -> str:
    """A long formula, broken over lines that fit beside ``left``. In a sum, positive terms come first."""
    if not isinstance(expression, sp.Expr):
        return latex(expression)
    room, lines = max(LINE - _width(latex(left)), LINE // 2), [""]
    for piece in _pieces(expression, room):
        if lines[-1] and _width(lines[-1] + piece) > room:
            lines.append("")
        lines[-1] += piece
    return r" \\ &\quad ".join(lines)


def maths(*items: Mapping[Any, Any] | sp.Rel | tuple[Any, Any]) -> Markdown:
    """Aligned equations, from relations, (left, right) pairs, or mappings of left sides to right sides."""
    lines = []
    for item in items:
        if isinstance(item, sp.Rel):
            sign = {"==": "=", "<=": r"\le", ">=": r"\ge"}.get(item.rel_op, item.rel_op)
            left, right = ("0", item.lhs) if item.rel_op == "==" and item.rhs == 0 else (item.lhs, item.rhs)
            lines.append(f"{latex(left)} &{sign} {_wrapped(right, left)}")
        else:
            pairs = item.items() if isinstance(item, Mapping) else [item]
            lines += [f"{latex(left)} &= {_wrapped(right, left)}" for left, right in pairs]
    return Markdown("$$\n\\begin{aligned}\n" + " \\\\[4pt]\n".join(lines) + "\n\\end{aligned}\n$$")


def _symbol(symbol: Any) -> str:
    return f"${latex(symbol)}$" if str(symbol) else ""


def _text(text: str) -> str:
    return re.sub(r"([$*_|\[\]])", r"\\\1", text)


def _described(name: str, meaning: str, unit: str) -> str:
    return f"{_text(meaning)} ({_text(unit)}), `{name}`" if unit else f"{_text(meaning)}, `{name}`"


def notation(model: type[Model], *, ranges: bool = False) -> Markdown:
    """A model's inputs and outputs, in few enough columns for a phone. With ``ranges``, also what each input may be."""
    lines = ["| Symbol | Input (unit), and its name in code | Example |", "|---|---|---|"]
    for name, item in model.declared.items():
        example = "required" if item.default is REQUIRED else readable(item.default)
        allowed = f". Allowed: {_text(item.allowed)}" if ranges else ""
        described = _described(name, item.meaning, item.unit)
        lines.append(f"| {_symbol(item.symbol)} | {described}{allowed} | {_text(example)} |")
    lines += ["", "| Symbol | Output (unit), and its name in code |", "|---|---|"]
    lines += [f"| {_symbol(o.symbol)} | {_described(o.name, o.meaning, o.unit)} |" for o in model.outputs]
    return Markdown("\n".join(lines))

"""A table, printed beside corrected, as LaTeX that fits the text of a plain article."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from pylatexenc.latexencode import unicode_to_latex
from table_lines import CREDIT, Line, Quantity, Sheet, varying, written

# More would overrun the page, so a wider table is set in parts, one below the other.
MOST_QUANTITIES = 3
PACKAGES = r"\usepackage{amsmath,booktabs,longtable}"


def tex(text: str) -> str:
    return str(unicode_to_latex(text, unknown_char_policy="fail"))


@cache
def in_latex(symbol: Any) -> str:
    """A model's symbol, or one that is LaTeX already."""
    return str(symbol if isinstance(symbol, str) else sp.latex(symbol))


def _symbol(sheet: Sheet, name: str) -> str:
    item = sheet.model.declared.get(name)
    symbol = item and in_latex(item.symbol)
    return f"${symbol}$" if symbol else tex(name)


def _number(text: str) -> str:
    if text in ("", "-"):
        return text * 2
    return r"$\infty$" if text == "∞" else f"${text.replace('?', '{?}')}$"


def _value(value: Any) -> str:
    if np.ndim(value) < 2:
        return tex(written(value))
    rows = r" \\ ".join(" & ".join(map(written, row)) for row in value)
    return rf"$\left(\begin{{smallmatrix}} {rows} \end{{smallmatrix}}\right)$"


def _described(meaning: str, unit: str = "") -> str:
    return tex(meaning[0].lower() + meaning[1:] + f" ({unit})" * bool(unit))


def _input(sheet: Sheet, name: str, value: Any = None) -> str:
    """An input in a note, with its value if it is fixed."""
    text = _symbol(sheet, name) + ("" if value is None else f"~=~{_value(value)}")
    if item := sheet.model.declared.get(name):
        text += f", {_described(item.meaning, item.unit)}"
    return text + (rf", \emph{{{sheet.marks[name]}}}" if name in sheet.marks else "")


def _stub(sheet: Sheet, line: Line, varied: list[str]) -> dict[str, str]:
    """The cells that say what a line is, by heading."""
    cells = {"Row": str(line.row)} if len(sheet.table.result_rows) > 1 else {}
    if sheet.has_labels:
        cells[""] = tex(line.label)
    cells |= {_symbol(sheet, name): _value(line.base[name]) for name in varied}
    if sheet.has_steps:
        cells["Change"] = (
            rf"{_symbol(sheet, line.step[0])} ${line.step[1]:+g}\%$"
            if line.step
            else ""
        )
    return cells


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _part(sheet: Sheet, quantities: list[Quantity], varied: list[str]) -> list[str]:
    lines = [line for line in sheet.lines if line.cells.keys() & quantities]
    stub = list(_stub(sheet, lines[0], varied))
    heads, rules = [""] * len(stub), ""
    for place, quantity in enumerate(quantities):
        head = f"${in_latex(quantity.output.symbol)}$"
        if unit := "% change" if quantity.is_change else quantity.output.unit:
            head += f" ({tex(unit)})"
        heads.append(rf"\multicolumn{{2}}{{c}}{{{head}}}")
        first = len(stub) + 2 * place + 1
        rules += rf"\cmidrule(lr){{{first}-{first + 1}}}"
    body = [
        _row(
            [
                *_stub(sheet, line, varied).values(),
                *(
                    _number(shown(line, quantity))
                    for quantity in quantities
                    for shown in (sheet.printed, sheet.corrected)
                ),
            ]
        )
        for line in lines
    ]
    columns = "".join("r" if head else "l" for head in stub) + "rr" * len(quantities)
    return [
        rf"\begin{{longtable}}{{{columns}}}",
        r"\toprule",
        f"{_row(heads)} {rules}",
        _row([*stub, *["printed", "corrected"] * len(quantities)]),
        r"\midrule \endhead",
        r"\bottomrule \endfoot",
        *body,
        r"\end{longtable}",
        r"\addtocounter{table}{-1}",  # A longtable takes a number even without a caption.
    ]


def _notes(sheet: Sheet, varied: list[str], by_label: list[str]) -> dict[str, str]:
    outputs = dict.fromkeys(quantity.output for quantity in sheet.quantities)
    columns = [_input(sheet, name) for name in varied] + [
        f"${in_latex(output.symbol)}$, {_described(output.meaning)}"
        for output in outputs
    ]
    fixed = [
        _input(sheet, name, value)
        for name, value in sheet.lines[0].base.items()
        if name not in varied + by_label
    ]
    notes = {
        "Columns": columns,
        "Inputs before any change" if sheet.has_steps else "Fixed inputs": fixed,
    }
    labels = defaultdict(list)
    for line in sheet.lines if by_label else ():
        data = tuple(_input(sheet, name, line.base[name]) for name in by_label)
        labels[data].append(tex(line.label))
    notes |= {
        f"Inputs of {'; '.join(named)}": list(data) for data, named in labels.items()
    }
    return {title: f"{'; '.join(items)}." for title, items in notes.items()} | {
        "Notes": tex(" ".join([*sheet.notes, CREDIT])),
        "Paper": tex(str(sheet.paper.reference)),
    }


def as_latex(sheet: Sheet) -> str:
    varied = varying([line.base for line in sheet.lines])
    # A matrix has no room in a column.
    has_matrix = any(np.ndim(sheet.lines[0].base[name]) == 2 for name in varied)
    varied, by_label = ([], varied) if has_matrix else (varied, [])
    quantities = list(sheet.quantities)
    # Where a table must be split anyway, its labels get the room of one quantity.
    most = MOST_QUANTITIES - (sheet.has_labels and len(quantities) > MOST_QUANTITIES)
    parts = np.array_split(range(len(quantities)), -(-len(quantities) // most))
    title = f"{sheet.source}, printed and corrected."
    lines = [
        f"% Needs {PACKAGES}",
        r"\begingroup",
        r"\footnotesize \setlength{\tabcolsep}{3pt} \setlength{\parindent}{0pt} \raggedright",
        rf"\textbf{{{tex(title)}}} {tex(sheet.table.caption)}.\par\nobreak",
        *(
            text
            for part in parts
            for text in _part(sheet, [quantities[at] for at in part], varied)
        ),
        *(
            rf"\textbf{{{title}:}} {text}\par\smallskip"
            for title, text in _notes(sheet, varied, by_label).items()
        ),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"

"""A small model with a closed form, and its sensitivity tables in the shapes and formats that journals print."""

import csv
import math
from itertools import groupby

import docx
import openpyxl
import sympy as sp

from optima import Decision, Number, Optimisation, Output, Regime, Statement

A, h, theta, D, Q, T, Z = sp.symbols("A h theta D Q T Z", positive=True)
BASE = {"A": 250, "h": 2, "θ": 0.08}
NAMES = {"A": "order_cost", "h": "holding_cost", "θ": "deterioration"}
STEPS = (-50, -25, 25, 50)
HS, AS = (1, 2, 3), (200, 250, 300)


class Lot(Optimisation):
    order_cost = Number(250, A, "", "Ordering cost", above=0)
    holding_cost = Number(2, h, "", "Holding cost", above=0)
    deterioration = Number(0.08, theta, "", "Deterioration rate", above=0)
    demand = Number(900, D, "", "Demand", above=0)
    outputs = (Output("lot", Q, "", "Lot size"), Output("cycle", T, "", "Cycle time"), Output("cost", Z, "", "Cost"))

    @classmethod
    def state(cls):
        formulas = {Z: A * D / Q + (h + 20 * theta) * Q / 2 + D, T: Q / D}
        return Statement(minimise=Z, decisions=[Decision(Q)], regimes=[Regime(formulas)])


class Author:
    """Prints tables from the closed form, at inputs that may differ from the stated ones. Counts what it prints."""

    stated, varied, steps, swing = BASE, tuple(BASE), STEPS, 20
    order_costs, holding_costs = AS, HS

    def __init__(self, rounding=round, **actual):
        self.rounding, self.base, self.count = rounding, BASE | {"D": 900} | actual, 0

    def _exact(self, output, changes):
        inputs = self.base | changes
        holding = inputs["h"] + 20 * inputs["θ"]
        lot = math.sqrt(2 * inputs["A"] * inputs["D"] / holding)
        return {"Q": lot, "T": lot / inputs["D"], "Z": holding * lot + inputs["D"]}[output]

    def _text(self, value, places):
        self.count += 1
        return f"{self.rounding(value * 10**places) / 10**places:.{places}f}"

    def level(self, output, **changes):
        return self._text(self._exact(output, changes), 4 if output == "T" else 2)

    def change(self, output, **changes):
        return self._text(100 * (self._exact(output, changes) / self._exact(output, {}) - 1), 3)

    def levels(self, outputs="QTZ", **changes):
        return [self.level(output, **changes) for output in outputs]

    def changes(self, outputs="QTZ", **changes):
        return [self.change(output, **changes) for output in outputs]

    def step(self, name, step):
        return {name: self.base[name] * (1 + step / 100)}

    def value(self, name, step):
        return f"{self.stated[name] * (1 + step / 100):g}"

    def at(self, name, step):
        return {name: float(self.value(name, step))}

    def groups(self, steps=None, place=0, rest=""):
        """Each parameter and step, with the text of its first column."""
        steps = steps or self.steps
        return [(name, step, name if n == place else rest) for name in self.varied for n, step in enumerate(steps)]


value, at, groups = Author().value, Author().at, Author().groups
HEADS = ["Q*", "T*", "Z*"]
PERCENTS = [f"{step:+}%" for step in STEPS]
SHAPES = {}


def shape(make):
    SHAPES[make.__name__] = make
    return make


@shape
def by_step(a):
    return [["Parameter", "% change", *HEADS], *([t, f"{s:+}", *a.levels(**a.step(n, s))] for n, s, t in a.groups())]


@shape
def by_value(a):
    return [["Parameter", "Value", *HEADS], *([t, a.value(n, s), *a.levels(**a.at(n, s))] for n, s, t in a.groups())]


@shape
def by_value_and_step(a):
    rows = ([t, f"{s:+}%", a.value(n, s), *a.levels(**a.at(n, s))] for n, s, t in a.groups())
    return [["Changing parameter", "Change", "Value", *HEADS], *rows]


@shape
def named_in_the_middle(a):
    rows = ([t, str(s), *a.levels(**a.step(n, s))] for n, s, t in a.groups((-a.swing, 0, a.swing), place=1))
    return [["Parameter", "Change (%)", *HEADS], *rows]


@shape
def with_ditto_marks(a):
    rows = ([t, f"{s}%", *a.levels(**a.step(n, s))] for n, s, t in a.groups(rest="″"))
    return [["Parameters", "Variation", *HEADS], *rows]


@shape
def with_a_base_row(a):
    head, *rows = by_step(a)
    return [head, ["Base case", "–", *a.levels()], *rows]


@shape
def with_base_values(a):
    rows = ([t, t and a.value(n, 0), f"{s:+}", *a.levels(**a.step(n, s))] for n, s, t in a.groups())
    return [["Parameter", "Initial value", "% change", *HEADS], *rows]


@shape
def with_the_base_in_the_name(a):
    rows = ([t and f"{n} = {a.value(n, 0)}", f"{s:+}%", *a.levels(**a.step(n, s))] for n, s, t in a.groups())
    return [["Parameter", "% change", *HEADS], *rows]


@shape
def in_words(a):
    words = {"A": "Ordering cost (A)", "h": "Holding cost (h)", "θ": "Deterioration rate (θ)"}
    rows = ([t and words[n], a.value(n, s), *a.levels(**a.at(n, s))] for n, s, t in a.groups())
    return [["Parameter", "Value", "Lot size", "Cycle time", "Total cost"], *rows]


@shape
def as_changes(a):
    rows = ([t, f"{s:+}", *a.changes(**a.step(n, s))] for n, s, t in a.groups())
    return [["Parameter", "% change", *(f"Δ{head} (%)" for head in HEADS)], *rows]


@shape
def as_changes_in_words(a):
    rows = ([t, f"{s:+}", *a.changes(**a.step(n, s))] for n, s, t in a.groups())
    return [["Parameter", "% change", *(f"% change in {head}" for head in HEADS)], *rows]


@shape
def as_changes_under_one_heading(a):
    rows = ([t, f"{s:+}", *a.changes(**a.step(n, s))] for n, s, t in a.groups())
    return [["Parameter", "% change", "% change in", "<", "<"], ["^", "^", *HEADS], *rows]


@shape
def as_changes_that_only_the_caption_explains(a):
    rows = ([t, f"{s:+}", *a.changes(**a.step(n, s))] for n, s, t in a.groups())
    return [["Table 4 Percentage changes in the optimal solution"], ["Parameter", "% change", *HEADS], *rows]


@shape
def levels_beside_changes(a):
    rows = (
        [t, a.value(n, s), *(cell for o in "TZ" for cell in (a.level(o, **a.at(n, s)), a.change(o, **a.at(n, s))))]
        for n, s, t in a.groups()
    )
    return [["Parameter", "Value", "T*", "% change", "Z*", "% change"], *rows]


@shape
def changes_in_brackets(a):
    def cell(n, s):
        return f"{a.level('Z', **a.step(n, s))} ({a.change('Z', **a.step(n, s))}%)"

    return [
        ["Parameter", "% change", "T*", "Z*"],
        *([t, str(s), a.level("T", **a.step(n, s)), cell(n, s)] for n, s, t in a.groups()),
    ]


@shape
def in_sections(a):
    rows = [["% change", *HEADS]]
    for name in a.varied:
        rows += [[f"Effect of {name}"], *([f"{s:+}", *a.levels(**a.step(name, s))] for s in a.steps)]
    return rows


@shape
def stacked(a):
    return [
        row for n in a.varied for row in ([n, *HEADS], *([a.value(n, s), *a.levels(**a.at(n, s))] for s in a.steps))
    ]


@shape
def as_settings(a):
    return [["Case", *HEADS], *([f"{n} = {a.value(n, s)}", *a.levels(**a.at(n, s))] for n, s, _ in a.groups())]


@shape
def side_by_side(a):
    rows = ([cell for n in "Aθ" for cell in (a.value(n, s), *a.levels("TZ", **a.at(n, s)))] for s in a.steps)
    return [["A", "T*", "Z*", "θ", "T*", "Z*"], *rows]


@shape
def side_by_side_by_step(a):
    rows = (
        [cell for n in "Ah" for cell in (n if s == a.steps[0] else "", str(s), *a.levels("TZ", **a.step(n, s)))]
        for s in a.steps
    )
    return [["Parameter", "% change", "T*", "Z*"] * 2, *rows]


@shape
def parameters_over_outputs(a):
    rows = ([f"{s:+}", *(cell for n in a.varied for cell in a.levels("TZ", **a.step(n, s)))] for s in a.steps)
    return [["% change", *(cell for n in a.varied for cell in (n, "<"))], ["^", *["T*", "Z*"] * len(a.varied)], *rows]


@shape
def steps_across(a):
    return [
        ["Parameter", *(f"{s:+}%" for s in a.steps)],
        *([n, *(a.level("Z", **a.step(n, s)) for s in a.steps)] for n in a.varied),
    ]


@shape
def steps_across_with_outputs(a):
    rows = (
        [n if o == "Q" else "", f"{o}*", *(a.level(o, **a.step(n, s)) for s in a.steps)]
        for n in a.varied
        for o in "QTZ"
    )
    return [["Parameter", "Output", "% change", *"<" * (len(a.steps) - 1)], ["^", "^", *map(str, a.steps)], *rows]


@shape
def steps_across_under_outputs(a):
    rows = ([n, *(a.change(o, **a.step(n, s)) for o in "TZ" for s in (-a.swing, a.swing))] for n in a.varied)
    return [
        ["Parameter", "% change in T*", "<", "% change in Z*", "<"],
        ["^", *[f"-{a.swing}%", f"+{a.swing}%"] * 2],
        *rows,
    ]


@shape
def parameters_across(a):
    return [["% change", *a.varied], *([str(s), *(a.level("Z", **a.step(n, s)) for n in a.varied)] for s in a.steps)]


@shape
def transposed(a):
    rows = ([f"{o}*", *(a.level(o, A=x) for x in a.order_costs)] for o in "QTZ")
    return [["A", *map(str, a.order_costs)], *rows]


@shape
def transposed_and_stacked(a):
    def part(n):
        return [n, *(a.value(n, s) for s in a.steps)], *(
            [f"{o}*", *(a.level(o, **a.at(n, s)) for s in a.steps)] for o in "TZ"
        )

    return [["Table 3 Sensitivity"], *(row for n in a.varied for row in part(n))]


@shape
def staircase(a):
    rows = (
        [*(a.value(n, s) if other == n else "–" for other in a.varied), *a.levels(**a.at(n, s))]
        for n, s, _ in a.groups()
    )
    return [[*a.varied, *HEADS], *rows]


@shape
def nested(a):
    rows = (
        [str(x) if y == a.holding_costs[0] else "", str(y), *a.levels(A=x, h=y)]
        for x in a.order_costs
        for y in a.holding_costs
    )
    return [["A", "h", *HEADS], *rows]


@shape
def grid(a):
    return [
        ["A \\ h", *map(str, a.holding_costs)],
        *([str(x), *(a.level("Z", A=x, h=y) for y in a.holding_costs)] for x in a.order_costs),
    ]


@shape
def grid_under_a_heading(a):
    return [["A", "h", "<", "<"], ["^", *map(str, a.holding_costs)], *grid(a)[1:]]


@shape
def grid_of_settings(a):
    return [["A", *(f"h = {y}" for y in a.holding_costs)], *grid(a)[1:]]


@shape
def grid_of_another_output(a):
    rows = ([str(x), *(a.level("T", A=x, h=y, θ=0.1) for y in a.holding_costs)] for x in a.order_costs)
    return [["Table 5 Optimal cycle time for θ = 0.1"], ["A/h", *map(str, a.holding_costs)], *rows]


@shape
def grid_of_several_outputs(a):
    rows = (
        [str(x) if o == "T" else "", f"{o}*", *(a.level(o, A=x, h=y) for y in a.holding_costs)]
        for x in a.order_costs
        for o in "TZ"
    )
    return [["A", "Output", *(f"h = {y}" for y in a.holding_costs)], *rows]


@shape
def settings_over_outputs(a):
    rows = ([str(x), *(cell for y in a.holding_costs[::2] for cell in a.levels(A=x, h=y))] for x in a.order_costs)
    return [
        ["", f"h = {a.holding_costs[0]}", "<", "<", f"h = {a.holding_costs[2]}", "<", "<"],
        ["A", *HEADS * 2],
        *rows,
    ]


@shape
def settings_as_titles(a):
    parts = (([f"h = {y}"], *([str(x), *a.levels(A=x, h=y)] for x in a.order_costs)) for y in a.holding_costs)
    return [["A", *HEADS], *(row for part in parts for row in part), [f"Note: θ = {a.value('θ', 0)} throughout."]]


# In the shapes, "<" and "^" are cells merged with the one to their left or above.
def _plain(rows):
    return [["" if cell in "<^" else cell for cell in row] for row in rows]


def _merges(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            wide = len(list(next(groupby(row[c + 1 :]))[1])) if row[c + 1 : c + 2] == ["<"] else 0
            high = int(r + 1 < len(rows) and rows[r + 1][c : c + 1] == ["^"])
            if cell not in "<^" and (wide or high):
                yield r, c, r + high, c + wide


def as_csv(rows, path):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(_plain(rows))


def as_pasted(rows, path):
    lines = (" ".join(filter(None, row)).replace("-", "−").replace("*", "∗") for row in _plain(rows))
    path.write_text("\n".join(lines), encoding="utf-8")


def as_markdown(rows, path):
    caption, rows = (rows[0][0], rows[1:]) if len(rows[0]) == 1 else ("", rows)
    width = max(map(len, rows))
    lines = [f"| {' | '.join([*row, *[''] * (width - len(row))])} |" for row in _plain(rows)]
    path.write_text("\n".join([caption, "", lines[0], "|:--" * width + "|", *lines[1:]]), encoding="utf-8")


def as_latex(rows, path):
    def typeset(cell):
        if " \\ " in cell:
            return r"\diagbox{{${}$}}{{${}$}}".format(*cell.split(" \\ "))
        for sign, macro in {"%": r"\%", "θ": r"$\theta$", "Δ": r"$\Delta$", "*": "$^{*}$", "–": "--"}.items():
            cell = cell.replace(sign, macro)
        return f"${cell}$" if cell[:1] in ("-", "+") and cell != "--" else cell.replace("$$", "")

    cells = [[None if cell == "<" else "" if cell == "^" else typeset(cell) for cell in row] for row in rows]
    for top, left, bottom, right in _merges(rows):
        span = r"\multirow{2}{*}" if bottom > top else rf"\multicolumn{{{right - left + 1}}}{{c}}"
        cells[top][left] = f"{span}{{{cells[top][left]}}}"
    caption = rf"\caption{{{cells.pop(0)[0]}}}" if len(rows[0]) == 1 else ""
    first, *lines = (" & ".join(cell for cell in row if cell is not None) + r" \\" for row in cells)
    body = "\n".join([r"\toprule", first, r"\cmidrule(lr){2-3} % a & comment", *lines, r"\bottomrule"])
    text = rf"\begin{{table}}[ht]{caption}\begin{{tabular}}{{@{{}}lrrr@{{}}}}{body}\end{{tabular}}\end{{table}}"
    path.write_text(text, encoding="utf-8")


def as_xlsx(rows, path):
    book = openpyxl.Workbook()
    for r, row in enumerate(_plain(rows), 1):
        for c, text in enumerate(row, 1):
            cell = book.active.cell(r, c, text or None)
            if text.strip("+-%").replace(".", "").isdigit():
                percent = text.endswith("%")
                cell.value = float(text.rstrip("%")) / (100 if percent else 1)
                cell.number_format = f"{0:.{len(text.partition('.')[2])}f}" + ("%" if percent else "")
    for top, left, bottom, right in _merges(rows):
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    with path.open("wb") as file:
        book.save(file)


def as_word(rows, path):
    document = docx.Document()
    if len(rows[0]) == 1:
        document.add_paragraph(rows[0][0])
        rows = rows[1:]
    table = document.add_table(len(rows), max(map(len, rows)))
    for line, row in zip(table.rows, _plain(rows), strict=True):
        for cell, text in zip(line.cells, row, strict=False):
            words, star, rest = text.partition("*")
            cell.paragraphs[0].add_run(words)
            cell.paragraphs[0].add_run(star).font.superscript = True
            cell.paragraphs[0].add_run(rest)
    for top, left, bottom, right in _merges(rows):
        table.cell(top, left).merge(table.cell(bottom, right))
    document.save(str(path))


FORMATS = {write.__name__[3:]: write for write in (as_csv, as_pasted, as_markdown, as_latex, as_xlsx, as_word)}

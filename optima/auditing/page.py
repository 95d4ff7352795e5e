"""An audit as a page that can be sent to a paper's authors.

``audit`` is a ``report.Audit``, which shows itself with this module and so is not imported.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import sympy as sp

from optima import __version__
from optima.checking.printed import like
from optima.checking.report import Cell, Verdict
from optima.display.markup import Html, folded, grid, join, percent, stylesheet, tag, words
from optima.display.mathml import mathml, stated
from optima.display.verdicts import INFERRED, SYMBOLS, badge, bar, legend
from optima.models.loading import origin
from optima.results import readable
from optima.tables.plain import Shown
from optima.wording import yes_or_no

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">\
<title>{title}</title><style>:root {{ color-scheme: light dark }} h2 {{ font-size: 1.2rem; break-after: avoid }} \
body {{ font: 16px/1.5 sans-serif; margin: 2rem auto; padding: 0 1rem }}</style>{style}</head>\
<body class="optima audit" style="max-width: 52rem"><h1 style="font-size: 1.5rem">{title}</h1>\
<p>We stated the paper's model afresh, solved it, and compared each value in this table with the result. \
The verdicts rest on our statement of the model and on our reading of the table. Both are given below: \
please tell us if either is not what you meant.</p>
{body}<p class="aside">Made by Optima {version}, a program that checks the tables of operations-research papers.</p>
</body></html>
"""
_MEANINGS = {
    Verdict.REPRODUCED: "The model gives this value, to within half a unit of its last digit.",
    Verdict.ROUNDING: "It follows once we allow for the way in which the table's own numbers were rounded.",
    Verdict.EXPLAINED: "The model's optimum does not give it, but one of the causes above does.",
    Verdict.UNEXPLAINED: "The model's optimum does not give it. A policy that is not optimal keeps this verdict.",
    Verdict.UNREADABLE: "We could not read it as a number.",
}
_CAUSE = "A cause is one way to arrive at the printed numbers. It may not be how the table was made."
_NOTES = {  # Each is given if a statement holds its key.
    "Case 2": "Where several cases apply, the one with the better objective is taken.",
    "<mfrac>": "Where an input of zero makes a formula 0/0, its limit is meant.",
    ">erf": "erf is the error function, and erfc = 1 − erf. A standard normal exceeds z with chance erfc(z/√2)/2.",
    ">hyper<": "hyper(a, b, z) is the generalised hypergeometric function, with upper parameters a and lower ones b.",
}


def page(audit: Any) -> str:
    """The report as one HTML file, with no script and nothing to fetch."""
    title = join(f"Audit of {audit.source} against {audit.model}")  # Which escapes it.
    sections = join((tag("h2", name), part) for name, part in (_findings(audit) | _basis(audit)).items() if part)
    return _PAGE.format(title=title, style=stylesheet(), body=sections, version=__version__)


def body(audit: Any) -> Html:
    """The report for a notebook, in which the long parts are folded. MathJax is told to leave its text alone."""
    shown = ((tag("p", tag("b", name), class_="caption-line"), part) for name, part in _findings(audit).items() if part)
    parts = join(stylesheet(), shown, (folded(name, part) for name, part in _basis(audit).items()))
    return tag("div", parts, class_="audit tex2jax_ignore mathjax_ignore")


def _findings(audit: Any) -> dict[str, Any]:
    """The first parts of the report, by heading. Those that have nothing to say are empty."""
    columns = [(column.name, legend(column.counts), column.follows) for column in audit.columns]
    causes = [tag("li", cause.says, ". ", tag("b", cause.cost)) for cause in audit.causes]
    return {
        "Summary": join(bar(audit.cells), _list(audit.summary()), _grid(["Column", "Verdicts", "Follows"], columns)),
        "Causes, and what they cost": causes and join(tag("ol", causes), tag("p", _CAUSE, class_="aside")),
        "The table, value by value": _table(audit),
        "Each row's policy": _policies(audit.policies),
    }


def _basis(audit: Any) -> dict[str, Html]:
    """What the verdicts rest on, by heading."""
    model, *variants = audit.statements
    reading = [*audit.faults, *audit.notes, *[f"left at the example: {_settings(audit.example)}"] * bool(audit.example)]
    return {
        "The model as we stated it": join(_origins(model), _formulas(stated(model)), _notation(model, audit.inputs)),
        **{f"The variant {variant.__name__}": _differences(variant, model) for variant in variants},
        "How the table was read": join(tag("p", "Here, rows are counted from the top of the file."), _list(reading)),
    }


def _list(lines: Iterable[Any], **attributes: Any) -> Html:
    return tag("ul", (tag("li", line) for line in lines), **attributes)


def _grid(headings: list[str], rows: Iterable[Iterable[Any]]) -> Html:
    """A table of words. They are escaped here, or ``grid`` would take a user's dollar signs for maths."""
    return grid(headings, ([words(join(cell)) for cell in row] for row in rows))


def _policies(policies: Sequence[Any]) -> Html | None:
    """The three questions, unless every answer is yes and no decision is held."""
    if all(one.feasible and one.consistent is not False and one.optimal and not one.held for one in policies):
        return None
    rows = [
        (
            one.row,
            _settings(one.values) + f" (held: {_settings(one.held)})" * bool(one.held),
            "yes" if one.feasible else f"no: {one.breaks}",
            yes_or_no(one.consistent) or "–",
            yes_or_no(one.optimal) + (f": it loses {percent(one.loss_share)}" if one.loss_share else ""),
        )
        for one in policies
    ]
    return _grid(
        ["Row", "Printed policy", "Is it feasible?", "Do the other values follow from it?", "Is it optimal?"], rows
    )


def _settings(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {readable(value)}" for name, value in values.items())


def _origins(model: Any) -> Iterator[Html]:
    """Where a model is defined, and each model that it builds on."""
    for base in (base for base in model.__mro__ if getattr(base, "outputs", ()) or getattr(base, "declared", ())):
        yield tag("p", f"{base.__name__} is defined in {origin(base)}.", class_="aside")


def _formulas(lines: list[tuple[str, Html]]) -> Html:
    shown = join(
        (tag("dt", lead), (tag("dd", line, class_="scroll") for _, line in group))
        for lead, group in groupby(lines, lambda line: line[0])
    )
    return join(
        tag("dl", shown, class_="formulas"),
        (tag("p", note, class_="aside") for key, note in _NOTES.items() if key in shown),
    )


def _differences(variant: Any, model: Any) -> Html:
    ours, theirs = stated(model), stated(variant)
    return join(
        tag("p", f"It is defined in {origin(variant)}.", class_="aside"),
        tag("p", "It has these lines, which the model has not:"),
        _formulas([line for line in theirs if line not in ours]),
        tag("p", "They stand in place of these:"),
        _formulas([line for line in ours if line not in theirs]),
    )


def _notation(model: Any, inputs: Mapping[str, Any]) -> Html:
    """Each input with its base value, each option, and each output."""
    rows = [
        (
            mathml(sp.Symbol(str(item.symbol))),
            item.name,
            item.meaning,
            item.unit,
            readable(inputs.get(item.name, "output")),
        )
        for item in (*model.declared.values(), *model.outputs)
    ]
    rows += [
        ("", name, "An option", "", readable(value)) for name, value in inputs.items() if name not in model.declared
    ]
    return _grid(["Symbol", "Name", "Meaning", "Unit", "Value, unless a row has its own"], rows)


def _table(audit: Any) -> Html:
    """The table in its own shape, with a key to the verdicts that it has."""
    key = (join(badge(verdict), " ", meaning) for verdict, meaning in _MEANINGS.items() if audit.counts[verdict])
    inferred = f"{INFERRED} marks the value from which a wrong input was solved, which is no evidence for it."
    return join(
        tag("p", "Under each printed value stands the model's, in small figures. Grey text was left out."),
        tag("div", tag("table", tag("tbody", _table_rows(audit))), class_="scroll", tabindex=0),
        _list([*key, *[inferred] * any(cell.used for cell in audit.cells)], class_="plain aside"),
    )


def _table_rows(audit: Any) -> Iterator[Html]:
    verdicts = defaultdict(list)
    for cell, place in zip(audit.cells, audit.places, strict=True):
        verdicts[place.row, place.column].append((cell, place))
    results = {(entry.row, entry.column) for entry in audit.plain_table.entries if entry.number}
    labels = {place.row: place.label for place in audit.places}
    for number, row in audit.plain_table.picture.items():
        cells = [_shown(one, verdicts[number, one.column], (number, one.column) in results) for one in row]
        yield tag("tr", tag("th", labels.get(number, ""), scope="row", style="font-weight: 400; opacity: 0.6"), cells)


def _judged(text: str, verdicts: list[tuple[Cell, Any]]) -> Html:
    """A printed value with its verdict. If a change is printed beside it, the worse of the two gives the colour."""
    worst = max((cell for cell, _ in verdicts), key=lambda cell: cell.verdict is not Verdict.REPRODUCED)
    computed = ", ".join(like(cell.printed, cell.computed, 1) for cell, _ in verdicts)
    title = "\n".join(
        f"{cell.id}, at {place.inputs}: {cell.verdict}; {cell.reason}"
        + {True: "; the optimum is proved", False: "; the optimum is not proved", None: ""}[place.proved]
        for cell, place in verdicts
    )
    return tag(
        "td",
        text,
        tag("sup", INFERRED) if any(cell.used for cell, _ in verdicts) else "",
        tag("i", SYMBOLS[worst.verdict]),
        tag("small", computed),
        id=worst.id,
        class_=worst.verdict,
        title=title,
    )


def _shown(cell: Shown, verdicts: list[tuple[Cell, Any]], is_result: bool) -> Html:
    """A cell of the file. Headings are bold, and what was left out is grey."""
    if is_result:
        return _judged(cell.text, verdicts) if verdicts else tag("td", cell.text, tag("small", "no verdict"))
    style = "opacity: 0.6" if not cell.is_used else "" if cell.is_value else "font-weight: 600"
    return tag("td", cell.text, style=style, **({"class_": "words", "colspan": cell.width} if cell.width > 1 else {}))

"""An audit as a page that can be sent to a paper's authors.

``audit`` is a ``report.Audit``, which shows itself with this module and so is not imported.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from optima import __version__
from optima.checking.printed import like
from optima.checking.report import MEANINGS, Cell, Verdict
from optima.display.markup import Html, aside, folded, grid, join, percent, stylesheet, tag, words
from optima.display.mathml import mathml, stated
from optima.display.verdicts import INFERRED, SYMBOLS, badge, bar, legend
from optima.models.loading import origin
from optima.results import readable
from optima.tables.plain import Scenario, Shown
from optima.wording import yes_or_no

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">\
<title>{title}</title><style>:root {{ color-scheme: light dark; background: Canvas }} \
h2 {{ font-size: 1.2rem; break-after: avoid }} \
body {{ font: 16px/1.5 sans-serif; margin: 2rem auto; padding: 0 1rem }}</style>{style}</head>\
<body class="optima audit" style="max-width: 52rem"><h1 style="font-size: 1.5rem">{title}</h1>\
<p>We stated the paper's model afresh, solved it, and compared each value in this table with the result. \
The verdicts rest on our statement of the model and on our reading of the table. Both are given below: \
please tell us if either is not what you meant. A row's <em>policy</em> is the decisions that it prints.</p>
{body}<p class="aside">Made by Optima {version}, a program that checks the tables of operations-research papers.</p>
</body></html>
"""
# Of the summary, columns and causes have parts of their own, and a hint to the user is not for the authors.
_LEFT_OUT = ("  ", "Cause:", "Ask for")
_NOTES = {  # Each is given if a statement holds its key.
    "Case 2": "Where several cases apply, the one with the better objective is taken.",
    "<mfrac>": "Where an input of zero makes a formula 0/0, its limit is meant.",
    ">erf": "erf is the error function, and erfc = 1 − erf. A standard normal exceeds z with chance erfc(z/√2)/2.",
    ">hyper<": "hyper(a, b, z) is the generalised hypergeometric function, with upper parameters a and lower ones b.",
}


def page(audit: Any) -> str:
    """The report as one HTML file, with no script and nothing to fetch."""
    title = join(f"Audit of {audit.source} against {audit.model}")  # Which escapes it.
    sections = join((tag("h2", name), part) for name, part in [*_findings(audit), *_basis(audit)])
    return _PAGE.format(title=title, style=stylesheet(), body=sections, version=__version__)


def body(audit: Any) -> Html:
    """The report for a notebook, in which the long parts are folded. MathJax is told to leave its text alone."""
    return tag(
        "div",
        stylesheet(),
        ((tag("p", tag("b", name), class_="caption-line"), part) for name, part in _findings(audit)),
        (folded(join(name), part) for name, part in _basis(audit)),
        class_="audit tex2jax_ignore mathjax_ignore",
    )


def _findings(audit: Any) -> list[tuple[str, Html]]:
    """The first parts of the report, each after its heading. One that has nothing to say is left out."""
    has_questions = any(policy.held or not (policy.optimal and policy.consistent) for policy in audit.policies)
    parts = {
        "Summary": join(
            bar(audit.cells),
            tag("ul", (tag("li", line) for line in audit.summary() if not line.startswith(_LEFT_OUT))),
            _grid(
                ["Column", "Verdicts", "What it follows"],
                ((x.name, legend(x.counts), x.follows) for x in audit.columns),
            ),
        ),
        "Causes, and what they cost": audit.causes
        and join(
            tag(
                "ul",
                (
                    tag("li", x.says[0].upper(), x.says[1:], x.cost and (": ", tag("b", x.cost)), ".")
                    for x in audit.causes
                ),
            ),
            aside("A cause is one way to arrive at the printed numbers. It may not be how the table was made."),
        ),
        "The table, value by value": join(
            aside("Under each printed value stands the model's, in small figures. Grey text was left out."),
            tag("div", tag("table", tag("tbody", _table_rows(audit))), class_="scroll", tabindex=0),
            (
                aside(badge(verdict), " ", meaning)
                for verdict, meaning in (MEANINGS | {Verdict.EXPLAINED: "It follows from a cause given above."}).items()
                if audit.counts[verdict]
            ),
            audit.suspects and aside(f"{INFERRED} marks the value from which the wrong input was solved."),
        ),
        "Three questions about each row's policy": has_questions
        and join(
            aside("Each is answered by the model as we stated it, and not by a variant."),
            _grid(
                ["Row", "Printed policy", "Is it feasible?", "Does the rest follow?", "Is it optimal?"],
                map(_answers, audit.policies),
            ),
        ),
    }
    return [(name, part) for name, part in parts.items() if part]


def _basis(audit: Any) -> list[tuple[str, Html]]:
    """What the verdicts rest on, in parts after their headings."""
    model, *variants = audit.statements
    return [
        ("The model as we stated it", join(_statement(model), _notation(model, audit.inputs))),
        *((f"The variant {one.__name__}, where it differs", _statement(one, unlike=model)) for one in variants),
        (
            "How the table was read",
            join(
                aside("These notes count rows from the top of the file, with its headings."),
                tag("ul", (tag("li", line) for line in audit.faults + audit.notes)),
                aside(f"Where the table gives no value, we took our model's own for {', '.join(audit.example)}.")
                if audit.example
                else "",
            ),
        ),
    ]


def _grid(headings: list[str], rows: Iterable[Iterable[Any]]) -> Html:
    """A table of words. They are escaped here, or ``grid`` would take a user's dollar signs for maths."""
    return grid(headings, ([words(join(cell)) for cell in row] for row in rows))


def _answers(policy: Any) -> list[Any]:
    return [
        policy.row,
        Scenario(tuple({**policy.held, **policy.values}.items())).described(),
        f"no: {policy.breaks}" if policy.breaks else yes_or_no(policy.feasible) or "cannot tell",
        yes_or_no(policy.consistent) or "cannot tell",
        [
            yes_or_no(policy.optimal),
            f": it loses {percent(policy.loss_share)}" if policy.loss_share else "",
            f", with {', '.join(policy.held)} held" if policy.held else "",
            f"; holding loses {percent(policy.holding_loss_share)}" if policy.holding_loss_share else "",
        ],
    ]


def _statement(model: Any, unlike: Any = None) -> Html:
    """Where a model and its bases are defined, and its formulas. Of a variant, only what is ``unlike`` the model."""
    ours, theirs = (stated(one.statement()) if hasattr(one, "statement") else {} for one in (model, unlike))
    formulas = join(
        (tag("dt", lead), (tag("dd", tag("div", line, class_="scroll")) for line in lines))
        for lead in ours | theirs
        if (lines := _differences(ours.get(lead, []), theirs.get(lead, [])))
    )
    return join(
        (
            aside(join(origin(base)))
            for base in model.__mro__
            if getattr(base, "outputs", ()) and not (unlike and issubclass(unlike, base))
        ),
        (
            aside(join(f"Its own value of {name} is {readable(item.default)}."))
            for name, item in model.declared.items()
            if unlike
            and (name not in unlike.declared or readable(item.default) != readable(unlike.declared[name].default))
        ),
        tag("dl", formulas, class_="formulas"),
        (aside(note) for key, note in _NOTES.items() if key in formulas),
    )


def _differences(ours: list[Html], theirs: list[Html]) -> list[Html]:
    return [*(x for x in ours if x not in theirs), *(join("instead of ", x) for x in theirs if x not in ours)]


def _notation(model: Any, inputs: Mapping[str, Any]) -> Html:
    """Each input with its value in the base case, any options, and the outputs."""
    values = {x.name: "result" for x in model.outputs} | {name: readable(value) for name, value in inputs.items()}
    rows: list[Any] = [
        (mathml(x.symbol), x.name, x.meaning, x.unit, values.get(x.name, "by row"))
        for x in (*model.declared.values(), *model.outputs)
    ]
    rows += [
        ("", name, "An option of the solver", "", values[name]) for name in model.solve_options() if name in inputs
    ]
    return _grid(["Symbol", "Name", "Meaning", "Unit", "Base value"], rows)


def _table_rows(audit: Any) -> Iterator[Html]:
    """The file's rows, with the paper's own numbers at the side, or on top if each column is a scenario."""
    table = audit.plain_table
    verdicts: dict[tuple[int, int], list[Any]] = {(one.row, one.column): [] for one in table.entries if one.number}
    for cell, place in zip(audit.cells, audit.places, strict=True):
        verdicts.setdefault((place.row, place.column), []).append((cell, place))
    labels = {one.column if table.is_turned else one.row: one.label or one.line for one in table.entries}
    if table.is_turned:
        yield tag("tr", (tag("td", labels.get(at, ""), class_="number") for at in range(max(labels) + 1)))
    for at, row in table.picture.items():
        number = tag("td", "" if table.is_turned else labels.get(at, ""), class_="number")
        yield tag("tr", number, (_shown(one, verdicts.get((at, one.column))) for one in row))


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


def _shown(cell: Shown, verdicts: list[tuple[Cell, Any]] | None) -> Html:
    """A cell of the file. Headings are bold, and what was left out is grey."""
    if verdicts is not None:
        return _judged(cell.text, verdicts) if verdicts else tag("td", cell.text, tag("small", "no verdict"))
    style = "opacity: 0.7" if not cell.is_used else "" if cell.is_value else "font-weight: 600"
    return tag("td", cell.text, style=style, **({"class_": "words", "colspan": cell.width} if cell.width > 1 else {}))

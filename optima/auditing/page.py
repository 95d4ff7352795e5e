"""An audit as a page. ``audit`` is a ``report.Audit``, which shows itself with this module and so is not imported."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from optima import __version__
from optima.checking.printed import like
from optima.checking.report import Cell, Verdict
from optima.display.markup import Html, join, stylesheet, tag
from optima.display.verdicts import INFERRED, SYMBOLS, bar, legend
from optima.results import readable
from optima.tables.plain import Shown

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">\
<title>{title}</title><style>:root {{ color-scheme: light dark }} \
body {{ font: 16px/1.5 sans-serif; margin: 2rem auto; padding: 0 1rem }}</style></head>\
<body class="optima" style="max-width: 52rem"><h1 style="font-size: 1.5rem; overflow-wrap: anywhere">{title}</h1>\
{body}<p class="aside">Made by Optima {version}.</p>
</body></html>
"""
_KEY = (
    "Small figures are computed from the model, and grey text was left out. A value is reproduced if it is within half "
    "a unit of its last digit, rounding if the whole table is truncated or rounded up or takes its changes from "
    "rounded levels, and explained if it follows under the first suspect, which was solved from the cell marked "
    f"{INFERRED}. A suspect that fits is an account, not a fact about how the table was made."
)


def page(audit: Any) -> str:
    """The report as one HTML file, with no script and nothing to fetch."""
    title = join(f"Audit of {audit.source} against {audit.model}")  # Which escapes it.
    return _PAGE.format(title=title, body=body(audit), version=__version__)


def body(audit: Any) -> Html:
    example = ", ".join(f"{name} = {readable(value)}" for name, value in audit.example.items())
    reading = [*audit.notes, f"left at the example: {example}"] if example else audit.notes
    return join(
        stylesheet(),
        bar(audit.cells),
        legend(audit.counts),
        tag("ul", (tag("li", line) for line in [*audit.summary(), *audit.faults])),
        tag("div", tag("table", tag("tbody", _table_rows(audit))), class_="scroll", tabindex=0),
        tag("p", _KEY, class_="aside"),
        tag("p", "How the table was read:", class_="caption-line"),
        tag("ul", (tag("li", line) for line in reading), class_="aside"),
    )


def _table_rows(audit: Any) -> Iterator[Html]:
    verdicts = defaultdict(list)
    for cell, place in zip(audit.cells, audit.places, strict=True):
        verdicts[place.row, place.column].append((cell, place))
    results = {(entry.row, entry.column) for entry in audit.plain_table.entries if entry.number}
    for number, row in audit.plain_table.picture.items():
        cells = [_shown(one, verdicts[number, one.column], (number, one.column) in results) for one in row]
        yield tag("tr", tag("th", number, scope="row", style="font-weight: 400; opacity: 0.6"), cells)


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

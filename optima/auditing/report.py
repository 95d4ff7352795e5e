"""The outcome of an audit: as data, as sentences, and as a page that shows the table in its own shape."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from optima import __version__
from optima.auditing.clues import Account
from optima.auditing.diagnosis import Diagnosis
from optima.checking.citing import tally
from optima.checking.printed import like
from optima.checking.report import SCHEMA, Cell, Verdict, count_verdicts
from optima.display.markup import Html, join, stylesheet, tag
from optima.display.verdicts import INFERRED, SYMBOLS, bar, legend
from optima.results import plain, readable
from optima.tables.cells.figures import figure
from optima.tables.cells.marks import tidy
from optima.tables.grid import Content, Grid, Span, filled
from optima.tables.stored import Stored
from optima.wording import counted, listed

_PAGE = ":root { color-scheme: light dark } body { font: 16px/1.5 sans-serif; margin: 2rem auto; padding: 0 1rem }"
_UNPROVED = "This alone is no fault: a batch may skip the proof for speed, and `optima solve --prove` runs it."
_KEY = (
    "Small figures are computed from the model, and grey text was left out. A value is reproduced if it is within half "
    "a unit of its last digit, rounding if the whole table is truncated or rounded up or takes its changes from "
    "rounded levels, and explained if it follows under the first suspect, which was solved from the cell marked "
    f"{INFERRED}. A suspect that fits is an account, not a fact about how the table was made."
)


@dataclass(frozen=True)
class Place:
    """Where a cell stands in the file, counted from 1, and the inputs that it was judged at.

    It is ``proved`` if every optimum that it was compared with is, and has the ``warnings`` of those optima.
    """

    id: str
    row: int
    column: int
    inputs: str
    proved: bool | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Audit:
    """A verdict on each printed value, and the ``suspects``, best first, if a diagnosis was asked for.

    ``tied`` is true when several suspects explain the table equally well. It is ``truncated`` or ``rounded_up`` when
    its values are not rounded to the nearest. ``faults`` are rows or cells that could not be solved, or read with
    certainty, and ``unjudged`` counts the values that therefore get no verdict. ``notes`` say how the table was read,
    and ``places`` where each cell is. ``example`` holds the inputs that were ``defaulted``.

    The verdicts rest on the optima of so many ``scenarios``, of which some may be ``unproved``. ``proved`` says
    whether all are proved, and is ``None`` for a model that has no proof.
    """

    model: str
    source: str
    cells: tuple[Cell, ...]
    suspects: tuple[Diagnosis, ...]
    diagnosed: bool
    tied: bool
    truncated: bool
    defaulted: tuple[str, ...]
    faults: tuple[str, ...]
    notes: tuple[str, ...]
    rounded_up: bool = False
    rounding: str = ""
    unjudged: int = 0
    example: Mapping[str, Any] = field(default_factory=dict, compare=False)
    places: tuple[Place, ...] = ()
    account: Account = field(default_factory=lambda: Account(Grid("")), compare=False)
    proved: bool | None = None
    scenarios: int = 0
    unproved: int = 0

    @property
    def counts(self) -> Counter[Verdict]:
        """How many cells have each verdict."""
        return count_verdicts(self.cells)

    def as_dict(self) -> dict[str, Any]:
        """What ``optima audit --format json`` prints."""
        data = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "account"}
        for name in ("suspects", "places"):
            data[name] = list(map(asdict, data[name]))
        return {"schema": SCHEMA, **plain(data | {"cells": self._rows()})}

    def _rows(self) -> list[dict[str, Any]]:
        pairs = zip(self.cells, self.places, strict=True)
        return [asdict(cell) | {"proved": place.proved, "warnings": place.warnings} for cell, place in pairs]

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The headings and rows that ``optima audit --format csv`` prints."""
        names = [*(item.name for item in fields(Cell)), *([] if self.proved is None else ["proved"])]
        return [*names, "warnings"], [[*map(row.get, names), "; ".join(row["warnings"])] for row in self._rows()]

    def summary(self) -> list[str]:
        """The outcome, in sentences."""
        verdicts = tally(cell.verdict for cell in self.cells) or "no verdict"
        lines = [f"{counted(len(self.cells), 'printed value')}: {verdicts}."]
        if self.unjudged:
            lines.append(f"No verdict on {self.unjudged:,} more, which could not be read with certainty, or solved.")
        if self.rounding:
            lines.append(f"The table is {'truncated' if self.truncated else 'rounded up'}: {self.rounding}.")
        lines += [f"Suspect: {suspect}." for suspect in self.suspects]
        if self.tied:
            lines.append("Several inputs explain the table equally well: it cannot tell them apart.")
        if self.counts[Verdict.UNEXPLAINED] and not self.suspects:
            looked = "No change to a single input explains the mismatches."
            lines.append(looked if self.diagnosed else "Ask for a diagnosis (--diagnose) to look for a cause.")
        if self.proved is not None and self.scenarios:
            proved = (
                f"The optimum is proved in {self.scenarios - self.unproved:,} of {counted(self.scenarios, 'scenario')}"
            )
            lines.append(f"{proved}." if self.proved else f"{proved}, and not in {self.unproved:,}. {_UNPROVED}")
        for warning in dict.fromkeys(warning for place in self.places for warning in place.warnings):
            rows = sorted({place.row for place in self.places if warning in place.warnings})
            lines.append(f"Warning for {listed(rows, 'row')}: {warning}.")
        return lines

    def __repr__(self) -> str:
        return "\n".join(self.summary())

    def _repr_html_(self) -> str:
        return f"<div class='optima'>{_body(self)}</div>"

    def page(self) -> str:
        """The report as one HTML file, with no script and nothing to fetch."""
        title = f"Audit of {self.source} against {self.model}"
        viewport = tag("meta", name="viewport", content="width=device-width, initial-scale=1")
        head = tag("head", tag("meta", charset="utf-8"), viewport, tag("title", title), tag("style", Html(_PAGE)))
        made = tag("p", f"Made by Optima {__version__}.", class_="aside")
        heading = tag("h1", title, style="font-size: 1.5rem; overflow-wrap: anywhere")
        body = tag("body", heading, _body(self), made, class_="optima", style="max-width: 52rem")
        return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"


def _shown(cell: Content) -> str:
    if isinstance(cell, Stored):
        return f"{100 * float(cell.shown()):.10g}%" if "%" in cell.pattern else cell.shown()
    return tidy(cell).replace("^*", "*")


def _judged(text: str, verdicts: list[tuple[Cell, Place]], **spans: Any) -> Html:
    """A printed value with its verdict. If a change is printed beside it, the worse of the two gives the colour."""
    worst = max((cell for cell, _ in verdicts), key=lambda cell: cell.verdict is not Verdict.REPRODUCED)
    computed = ", ".join(like(cell.printed, cell.computed, 1) for cell, _ in verdicts)
    title = "\n".join(
        f"{cell.id}, at {place.inputs}: {cell.verdict}; {cell.reason}"
        + {True: "; the optimum is proved", False: "; the optimum is not proved", None: ""}[place.proved]
        for cell, place in verdicts
    )
    marks = [tag("sup", INFERRED) if any(cell.used for cell, _ in verdicts) else "", tag("i", SYMBOLS[worst.verdict])]
    return tag("td", text, marks, tag("small", computed), id=worst.id, class_=worst.verdict, title=title, **spans)


def _rows(audit: Audit) -> Iterator[Html]:
    grid, verdicts = audit.account.grid, defaultdict(list)
    for cell, place in zip(audit.cells, audit.places, strict=False):
        verdicts[place.row, place.column - 1].append((cell, place))
    width = max((filled(row)[-1] + 1 for row in grid.rows), default=0)
    first = min((filled(row)[0] for row in grid.rows), default=0)
    # A merged result is shown in each of its places, since each has its own verdict.
    spans = {span[:2]: span for span in grid.spans if span[:2] not in verdicts}
    covered = set[tuple[int, int]]()
    for number, row in zip(grid.numbers, grid.rows, strict=True):
        cells = [tag("th", number, scope="row", style="font-weight: 400; opacity: 0.6")]
        is_prose = filled(row) == [first] and (number, first) not in spans and not figure(_shown(row[first]))
        for at in [first] if is_prose else range(first, width):
            text, look = _shown(row[at]) if at < len(row) else "", dict[str, Any]()
            if (number, at) in covered:
                continue
            if span := Span(number, at, number, width) if is_prose else spans.get((number, at)):
                down = [n for n in grid.numbers if span.top <= n <= span.bottom]
                across = range(at, min(width, span.right + 1))
                covered |= {(n, column) for n in down for column in across}
                look = {"colspan": len(across), "rowspan": len(down)}
            cells.append(_cell(audit, (number, at), text, verdicts.get((number, at), []), look))
        yield tag("tr", cells)


def _cell(audit: Audit, place: tuple[int, int], text: str, verdicts: list[tuple[Cell, Place]], spans: Any) -> Html:
    if verdicts:
        return _judged(text, verdicts, **spans)
    if place in audit.account.unjudged:
        return tag("td", text, tag("small", "no verdict"), **spans)
    style = "opacity: 0.6" if place not in audit.account.used else "" if figure(text) else "font-weight: 600"
    return tag("td", text, style=style, class_="words" if spans.get("colspan", 1) > 1 else "", **spans)


def _body(audit: Audit) -> Html:
    example = ", ".join(f"{name} = {readable(value)}" for name, value in audit.example.items())
    reading = [*audit.notes, *([f"left at the example: {example}"] if example else [])]
    return join(
        stylesheet(),
        bar(audit.cells),
        legend(audit.counts),
        tag("ul", (tag("li", line) for line in [*audit.summary(), *audit.faults])),
        tag("div", tag("table", tag("tbody", _rows(audit))), class_="scroll", tabindex=0),
        tag("p", _KEY, class_="aside"),
        tag("p", "How the table was read:", class_="caption-line"),
        tag("ul", (tag("li", line) for line in reading), class_="aside"),
    )

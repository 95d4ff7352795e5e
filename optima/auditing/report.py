"""The outcome of an audit: as data, as sentences, and as a page that shows the table in its own shape."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from optima import __version__
from optima.auditing.diagnosis import Diagnosis
from optima.checking.citing import tally
from optima.checking.printed import like
from optima.checking.report import SCHEMA, Cell, Verdict, count_verdicts
from optima.display.markup import Html, join, stylesheet, tag
from optima.display.verdicts import INFERRED, SYMBOLS, bar, legend
from optima.results import plain, readable
from optima.tables.plain import Shown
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
    _picture: Mapping[int, Sequence[Shown]] = field(default_factory=dict, compare=False)
    _withheld: frozenset[tuple[int, int]] = frozenset()  # The places of the values without a verdict.
    proved: bool | None = None
    scenarios: int = 0
    unproved: int = 0

    @property
    def counts(self) -> Counter[Verdict]:
        """How many cells have each verdict."""
        return count_verdicts(self.cells)

    def as_dict(self) -> dict[str, Any]:
        """What ``optima audit --format json`` prints."""
        data = {item.name: getattr(self, item.name) for item in fields(self) if not item.name.startswith("_")}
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
        return f"<div class='optima'>{self._body()}</div>"

    def page(self) -> str:
        """The report as one HTML file, with no script and nothing to fetch."""
        title = f"Audit of {self.source} against {self.model}"
        viewport = tag("meta", name="viewport", content="width=device-width, initial-scale=1")
        head = tag("head", tag("meta", charset="utf-8"), viewport, tag("title", title), tag("style", Html(_PAGE)))
        made = tag("p", f"Made by Optima {__version__}.", class_="aside")
        heading = tag("h1", title, style="font-size: 1.5rem; overflow-wrap: anywhere")
        body = tag("body", heading, self._body(), made, class_="optima", style="max-width: 52rem")
        return f"<!doctype html>\n{tag('html', head, body, lang='en')}\n"

    def _body(self) -> Html:
        example = ", ".join(f"{name} = {readable(value)}" for name, value in self.example.items())
        reading = [*self.notes, *([f"left at the example: {example}"] if example else [])]
        return join(
            stylesheet(),
            bar(self.cells),
            legend(self.counts),
            tag("ul", (tag("li", line) for line in [*self.summary(), *self.faults])),
            tag("div", tag("table", tag("tbody", self._table_rows())), class_="scroll", tabindex=0),
            tag("p", _KEY, class_="aside"),
            tag("p", "How the table was read:", class_="caption-line"),
            tag("ul", (tag("li", line) for line in reading), class_="aside"),
        )

    def _table_rows(self) -> Iterator[Html]:
        verdicts = defaultdict(list)
        for cell, place in zip(self.cells, self.places, strict=True):
            verdicts[place.row, place.column].append((cell, place))
        for number, row in self._picture.items():
            cells = [
                _judged(one.text, verdicts[at]) if at in verdicts else _unjudged(one, at in self._withheld)
                for one in row
                for at in [(number, one.column)]
            ]
            yield tag("tr", tag("th", number, scope="row", style="font-weight: 400; opacity: 0.6"), cells)


def _judged(text: str, verdicts: list[tuple[Cell, Place]]) -> Html:
    """A printed value with its verdict. If a change is printed beside it, the worse of the two gives the colour."""
    worst = max((cell for cell, _ in verdicts), key=lambda cell: cell.verdict is not Verdict.REPRODUCED)
    computed = ", ".join(like(cell.printed, cell.computed, 1) for cell, _ in verdicts)
    title = "\n".join(
        f"{cell.id}, at {place.inputs}: {cell.verdict}; {cell.reason}"
        + {True: "; the optimum is proved", False: "; the optimum is not proved", None: ""}[place.proved]
        for cell, place in verdicts
    )
    marks = [tag("sup", INFERRED) if any(cell.used for cell, _ in verdicts) else "", tag("i", SYMBOLS[worst.verdict])]
    return tag("td", text, marks, tag("small", computed), id=worst.id, class_=worst.verdict, title=title)


def _unjudged(cell: Shown, is_withheld: bool) -> Html:
    if is_withheld:
        return tag("td", cell.text, tag("small", "no verdict"))
    style = "opacity: 0.6" if not cell.is_used else "" if cell.is_value else "font-weight: 600"
    spans = {"colspan": cell.width} if cell.width > 1 else {}
    return tag("td", cell.text, style=style, class_="words" if cell.width > 1 else "", **spans)

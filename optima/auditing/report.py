"""The outcome of an audit: as data, as sentences, and as a page that shows the table in its own shape."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from optima import __version__
from optima.auditing.claims import Claim, grouped, rows_of
from optima.auditing.diagnosis import Diagnosis
from optima.checking.citing import tally
from optima.checking.printed import like
from optima.checking.report import SCHEMA, Cell, Verdict, count_verdicts
from optima.display.markup import Html, join, stylesheet, tag
from optima.display.verdicts import INFERRED, SYMBOLS, bar, legend
from optima.results import plain, readable
from optima.tables.plain import Item, PlainTable, Scenario, Shown
from optima.wording import counted, listed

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
    certainty, in the file's order, and ``unjudged`` counts the values that therefore get no verdict. ``notes`` say how
    the table was read, and ``places`` where each cell is. ``example`` holds the inputs that were ``defaulted``.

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
    proved: bool | None = None
    scenarios: int = 0
    unproved: int = 0
    plain_table: PlainTable = field(kw_only=True, compare=False)  # The file as read, for the page. Not in the JSON.

    @property
    def counts(self) -> Counter[Verdict]:
        """How many cells have each verdict."""
        return count_verdicts(self.cells)

    def as_dict(self) -> dict[str, Any]:
        """What ``optima audit --format json`` prints."""
        data = {name: value for name, value in vars(self).items() if name != "plain_table"}
        records = {name: list(map(vars, data[name])) for name in ("suspects", "places")}
        return {"schema": SCHEMA, **plain(data | records | {"cells": self._rows()})}

    def _rows(self) -> list[dict[str, Any]]:
        return [
            vars(cell) | {"proved": place.proved, "warnings": place.warnings}
            for cell, place in zip(self.cells, self.places, strict=True)
        ]

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The headings and rows that ``optima audit --format csv`` prints."""
        names = [*(item.name for item in fields(Cell)), *([] if self.proved is None else ["proved"])]
        return [*names, "warnings"], [[*map(row.get, names), "; ".join(row["warnings"])] for row in self._rows()]

    def summary(self) -> list[str]:
        """The outcome, in sentences."""
        lacks_cause = self.counts[Verdict.UNEXPLAINED] and not self.suspects
        proof = f"The optimum is proved in {self.scenarios - self.unproved:,} of {counted(self.scenarios, 'scenario')}"
        sentences = {  # Each with whether it applies.
            f"{counted(len(self.cells), 'printed value')}: {tally(self.counts.elements()) or 'no verdict'}.": True,
            f"No verdict on {self.unjudged:,} more, which could not be read with certainty, or solved.": self.unjudged,
            f"The table is {'truncated' if self.truncated else 'rounded up'}: {self.rounding}.": self.rounding,
            **{f"Suspect: {suspect}.": True for suspect in self.suspects},
            "Several inputs explain the table equally well: it cannot tell them apart.": self.tied,
            "No change to a single input explains the mismatches.": lacks_cause and self.diagnosed,
            "Ask for a diagnosis (--diagnose) to look for a cause.": lacks_cause and not self.diagnosed,
            f"{proof}.": self.proved,
            f"{proof}, and not in {self.unproved:,}. This alone is no fault: a batch may skip the proof for speed, "
            "and `optima solve --prove` runs it.": self.unproved,
        }
        lines = [sentence for sentence, applies in sentences.items() if applies]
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
        title = join(f"Audit of {self.source} against {self.model}")  # Which escapes it.
        return _PAGE.format(title=title, body=self._body(), version=__version__)

    def _body(self) -> Html:
        example = ", ".join(f"{name} = {readable(value)}" for name, value in self.example.items())
        reading = [*self.notes, f"left at the example: {example}"] if example else self.notes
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
        results = {(entry.row, entry.column) for entry in self.plain_table.entries if entry.number}
        for number, row in self.plain_table.picture.items():
            cells = [_shown(one, verdicts[number, one.column], (number, one.column) in results) for one in row]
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


def _shown(cell: Shown, verdicts: list[tuple[Cell, Place]], is_result: bool) -> Html:
    """A cell of the file. Headings are bold, and what was left out is grey."""
    if is_result:
        return _judged(cell.text, verdicts) if verdicts else tag("td", cell.text, tag("small", "no verdict"))
    style = "opacity: 0.6" if not cell.is_used else "" if cell.is_value else "font-weight: 600"
    return tag("td", cell.text, style=style, **({"class_": "words", "colspan": cell.width} if cell.width > 1 else {}))


def _shape(claims: list[Claim], shared: list[Item]) -> str:
    scenarios = dict.fromkeys(claim.scenario for claim in claims)
    changes = [[*one.values, *one.steps, *(item for item in one.base if item not in shared)] for one in scenarios]
    varied = ", ".join(dict.fromkeys(name for items in changes for name, _ in items))
    if max(map(len, changes)) == 1:
        ways = {"percentage step" if one.steps else "value" for one in scenarios if one != Scenario(tuple(shared))}
        return f"one input at a time ({varied}), by {' and '.join(sorted(ways))}"
    is_grid = len(rows_of(claims)) > len(grouped(claims, "line"))
    return f"{'a grid over' if is_grid else 'scenarios of'} {varied}" if varied else "the base case"


def how_it_was_read(table: PlainTable, claims: list[Claim], shared: list[Item]) -> list[str]:
    """The first notes of a report, of which some may be empty. ``shared`` are the settings of the whole table."""
    shown = [
        f"{', '.join(dict.fromkeys(claim.output for claim in group))} as {group[0].measure.value}"
        for group in grouped(claims, "measure")
    ]
    turned = ", with a scenario in each column" if table.is_turned else ""
    rounded = dict.fromkeys((claim.output, claim.decimals) for claim in claims if claim.decimals is not None)
    return [
        "; ".join([f"read {table.name} as {_shape(claims, shared)}{turned}", *shown]),
        f"the table sets {Scenario(tuple(shared)).described()}" if shared else "",
        *(f"the changes in {output} follow from levels rounded to {counted(n, 'decimal')}" for output, n in rounded),
        f"the table names no output, so it was taken to show the objective, {table.assumed}; --of changes that"
        if table.assumed
        else "",
    ]

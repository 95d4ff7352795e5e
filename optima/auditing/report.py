"""The outcome of an audit: as data and as sentences."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from optima.auditing.claims import Claim, grouped, rows_of
from optima.auditing.diagnosis import Diagnosis
from optima.auditing.findings import Cause, Column, Policy
from optima.auditing.page import body, page
from optima.checking.citing import tally
from optima.checking.report import SCHEMA, Cell, Verdict, count_verdicts
from optima.model import Model
from optima.results import plain
from optima.tables.plain import Item, PlainTable, Scenario
from optima.wording import counted, listed

_RECORDS = ("suspects", "places", "columns", "policies", "patterns", "causes")


@dataclass(frozen=True)
class Place:
    """Where a cell stands in the file, counted from 1, and the inputs that it was judged at.

    It is ``proved`` if every optimum that it was compared with is, and has the ``warnings`` of those optima.
    ``label`` is the paper's own number for its row, or else the row's count among those with results.
    """

    id: str
    row: int
    column: int
    inputs: str
    proved: bool | None = None
    warnings: tuple[str, ...] = ()
    label: str = ""


@dataclass(frozen=True, repr=False)
class Audit:
    """A verdict on each printed value, and the ``suspects``, best first, if a diagnosis was asked for.

    ``tied`` is true when several suspects explain the table equally well. It is ``truncated`` or ``rounded_up`` when
    its values are not rounded to the nearest. ``faults`` are rows or cells that could not be solved, or read with
    certainty, in the file's order, and ``unjudged`` counts the values that therefore get no verdict. ``notes`` say how
    the table was read, and ``places`` where each cell is. ``example`` holds the inputs that were ``defaulted``.

    ``columns`` says what each column follows, and ``policies`` judges each row's printed policy. ``holding`` says which
    decisions are held, and what that costs. ``causes`` has all that accounts for values that fail, each with its cost.
    Among them are the ``patterns``: a constant multiple, or a column or a group of rows that alone fails.

    The verdicts rest on the optima of so many ``scenarios``, of which some may be ``unproved``. ``proved`` says
    whether all are proved, and is ``None`` where there is no optimum to prove.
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
    columns: tuple[Column, ...] = ()
    policies: tuple[Policy, ...] = ()
    holding: tuple[str, ...] = ()
    patterns: tuple[Cause, ...] = ()
    causes: tuple[Cause, ...] = ()
    # These are for the page, and are not in the JSON.
    plain_table: PlainTable = field(kw_only=True, compare=False)
    statements: tuple[type[Model], ...] = field(kw_only=True, compare=False)
    inputs: Mapping[str, Any] = field(kw_only=True, compare=False)

    @property
    def counts(self) -> Counter[Verdict]:
        """How many cells have each verdict."""
        return count_verdicts(self.cells)

    def as_dict(self) -> dict[str, Any]:
        """What ``optima audit --format json`` prints."""
        data = {
            name: value for name, value in vars(self).items() if name not in ("plain_table", "statements", "inputs")
        }
        records = {name: list(map(vars, data[name])) for name in _RECORDS}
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
            **{f"  {x.name}: {tally(x.counts.elements())}; it follows {x.follows}": True for x in self.columns},
            f"No verdict on {self.unjudged:,} more, which could not be read with certainty, or solved.": self.unjudged,
            f"The table is {'truncated' if self.truncated else 'rounded up'}: {self.rounding}.": self.rounding,
            **{f"Held: {held}.": True for held in self.holding},
            **{f"Cause: {cause}.": True for cause in self.causes},
            **{f"Suspect: {suspect}.": True for suspect in self.suspects},
            "Several inputs explain the table equally well: it cannot tell them apart.": self.tied,
            "No change to a single input explains the mismatches.": lacks_cause and self.diagnosed,
            "Ask for a diagnosis (--diagnose) to look for a cause.": lacks_cause and not self.diagnosed,
            f"{proof}.": self.proved,
            f"{proof}, and not in {self.unproved:,}. This alone is no fault of the table. The proof takes no fuzzy "
            "input, and a long table may skip it; `optima solve --prove` runs it in full.": self.unproved,
        }
        lines = [sentence for sentence, applies in sentences.items() if applies]
        for warning in dict.fromkeys(warning for place in self.places for warning in place.warnings):
            rows = [*dict.fromkeys(place.label for place in self.places if warning in place.warnings)]
            lines.append(f"Warning for {listed(rows, 'row')}: {warning}.")
        return lines

    def __repr__(self) -> str:
        return "\n".join(self.summary())

    def _repr_html_(self) -> str:
        return body(self)._repr_html_()

    def page(self) -> str:
        """The report as one HTML file, with no script and nothing to fetch."""
        return page(self)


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

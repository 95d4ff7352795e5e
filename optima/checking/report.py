"""The outcome of checking a paper, as plain data."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, Literal, TypeVar

from optima.errors import unknown

SCHEMA = 1
PARTS = ("cells", "checks", "findings")
SCHEMA_FILE = Path(__file__).with_name("record.schema.json")


class Verdict(StrEnum):
    """The verdicts, in the order in which the rule tries them."""

    UNREADABLE = "unreadable"
    REPRODUCED = "reproduced"
    ROUNDING = "rounding"
    CONSISTENT = "consistent"
    EXPLAINED = "explained"
    MISPRINT = "misprint"
    UNEXPLAINED = "unexplained"


FOLLOWS = (Verdict.REPRODUCED, Verdict.ROUNDING, Verdict.CONSISTENT)
MEANINGS = {
    Verdict.UNREADABLE: "We cannot read it in our copy.",
    Verdict.REPRODUCED: "The paper's equations and inputs give it, to the last digit.",
    Verdict.ROUNDING: "The paper's equations and inputs give it under one rule of rounding for the whole table.",
    Verdict.CONSISTENT: "It came from a random method, and passes a lenient statistical test.",
    Verdict.EXPLAINED: "It matches only if we change something that the paper states, or a term's usual meaning.",
    Verdict.MISPRINT: "The paper's other numbers contradict it, and show what would fit. The slip may be our copy's.",
    Verdict.UNEXPLAINED: "Nothing that we tried gives it.",
}


class Kind(StrEnum):
    """The kinds of cause that a finding can have."""

    MODEL = "model"
    ALGEBRA = "algebra"
    OPTIMUM = "optimum"
    INPUT = "input"
    NUMERICS = "numerics"
    CLAIM = "claim"
    MISPRINT = "misprint"
    OPEN = "open"


class Weight(StrEnum):
    """How much a finding matters."""

    MAJOR = "major"
    MINOR = "minor"
    NOTE = "note"


class Label(StrEnum):
    """What a paper's record comes to, best first. ``weighing.label`` has the rule."""

    HOLDS = "holds"
    SLIPS = "holds, with slips"
    READING = "depends on the reading"
    IN_PART = "holds in part"
    DOES_NOT_FOLLOW = "main result does not follow"
    NO_RESULTS = "not judged"


Origin = Literal["paper", "ours"]


@dataclass(frozen=True)
class Cell:
    """One printed result, what we get for it, and the verdict.

    ``used`` if something was inferred from it. ``repeats`` is the id of an earlier cell that prints the same result.
    """

    id: str
    paper: str
    table: str
    row: int
    column: str
    printed: str
    computed: float | str | None
    corrected: float | str | None
    verdict: Verdict
    reason: str
    used: bool
    repeats: str | None = None


@dataclass(frozen=True)
class Check:
    """An equation or a claim, and whether it holds.

    Only one whose ``origin`` is "paper" counts for or against it. ``proved`` if sympy showed the identity.
    """

    id: str
    paper: str
    kind: str
    says: str
    holds: bool
    evidence: str
    origin: Origin = "paper"
    proved: bool = False


@dataclass(frozen=True)
class Finding:
    """One cause of error, with the cells and checks that it covers.

    ``cost`` says what it costs someone who follows the paper. ``loss`` is that cost as a share of the
    best objective, where there is one. ``changes_decision`` if, at the paper's own inputs, its policy
    loses at least 1% or it gives none where one exists. ``note`` says why a finding is only a note, and
    ``caveat`` on which reading of the paper a major weight rests. ``part_of`` is the id of the finding whose
    cause this one shares: the two are shown together, and counted once.
    """

    id: str
    paper: str
    title: str
    kind: Kind
    printed: str
    found: str
    evidence: str
    cost: str
    loss: float | None
    changes_decision: bool
    cells: tuple[str, ...]
    checks: tuple[str, ...]
    weight: Weight = Weight.MINOR
    note: str | None = None
    caveat: str = ""
    part_of: str | None = None


@dataclass(frozen=True)
class Summary:
    """A paper's label and counts. The record's schema describes each field."""

    paper: str
    numbers: int
    follow: int
    repeats: int
    dashes: int
    unreadable: int
    worst_error: float | None
    worst_error_at: str | None
    worst_loss: float | None
    worst_loss_at: str | None
    missed_policies: int
    sentence: str
    caveat: str
    equations: int
    equations_hold: int
    claims: int
    claims_hold: int
    main_numbers: int
    main_follow: int
    label: str


Item = TypeVar("Item", Cell, Check, Finding)


def _pick(items: Iterable[Item], paper: str, wanted: str) -> Item:
    by_id = {item.id: item for item in items}
    for name in (wanted, f"{paper}-{wanted}"):
        if name in by_id:
            return by_id[name]
    raise unknown("id", wanted, by_id)


def count_verdicts(cells: Iterable[Cell]) -> Counter[Verdict]:
    return Counter(cell.verdict for cell in cells)


@dataclass(frozen=True, repr=False)
class Report:
    """The cells, checks and findings of one paper. An id may be given without the paper's key."""

    paper: str
    cells: tuple[Cell, ...]
    checks: tuple[Check, ...]
    findings: tuple[Finding, ...]
    summary: Summary | None = None

    @property
    def counts(self) -> Counter[Verdict]:
        """How many cells have each verdict."""
        return count_verdicts(self.cells)

    def cells_with(self, *verdicts: Verdict, reason: str = "") -> list[Cell]:
        """The cells that have one of these verdicts, and these words in their reason."""
        return [cell for cell in self.cells if cell.verdict in verdicts and reason in cell.reason]

    def causes(self, *weights: str) -> list[Finding]:
        """One finding for each cause, of these weights or of any."""
        return [found for found in self.findings if not found.part_of and found.weight in (weights or tuple(Weight))]

    def cell(self, id: str) -> Cell:
        return _pick(self.cells, self.paper, id)

    def check(self, id: str) -> Check:
        return _pick(self.checks, self.paper, id)

    def finding(self, id: str) -> Finding:
        return _pick(self.findings, self.paper, id)

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.most_common())
        return f"<{self.paper}: {counts or 'no result cells'}; {len(self.findings)} findings>"


def as_dict(reports: Iterable[Report]) -> dict[str, Any]:
    """Reports in the form that ``optima check --format json`` prints."""
    reports = list(reports)
    items = {part: [asdict(item) for report in reports for item in getattr(report, part)] for part in PARTS}
    return {"schema": SCHEMA, **items, "papers": [asdict(report.summary) for report in reports if report.summary]}

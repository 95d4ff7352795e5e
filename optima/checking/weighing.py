"""The one rule for how much a finding matters, and for a paper's label."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from optima.checking.paper import Paper
from optima.checking.printed import ILLEGIBLE, as_number, matches
from optima.checking.report import FOLLOWS, Cell, Finding, Kind, Label, Report, Summary, Weight
from optima.checking.tables import Printed

MATERIAL_LOSS = 0.01
MATERIAL_ERROR = 0.05


class Note(StrEnum):
    """Why a finding is no fault to hold against the paper."""

    LAST_DIGIT = "a last digit"
    OUR_COPY = "a probable fault of our copy"
    OUR_ACCOUNT = "a limit of our own account"
    EXTENSION = "beyond what the paper claims"
    WORDING = "a matter of wording or notation"


@dataclass(frozen=True)
class Loss:
    """The corrected model's objective at its ``best`` policy, and at the paper's.

    ``followed`` is ``None`` where the paper gives no policy. ``own_inputs`` is false at inputs that we chose.
    """

    best: float
    followed: float | None
    own_inputs: bool = True

    @property
    def share(self) -> float | None:
        return None if self.followed is None else float(f"{abs(self.followed / self.best - 1):.6g}")

    @property
    def amount(self) -> float | None:
        return None if self.followed is None else abs(self.followed - self.best)

    @property
    def is_material(self) -> bool:
        return self.own_inputs and (self.share is None or self.share >= MATERIAL_LOSS)


def worst(losses: Iterable[Loss]) -> Loss:
    return max(losses, key=lambda loss: loss.share or 0)


@dataclass(frozen=True)
class Cause:
    """A finding as a paper's folder states it. See ``Finding`` for the fields; ``number`` never changes.

    ``loss`` is the worst that this cause alone brings about. ``misstates`` holds the ids of the headline
    results that are wrong because of it. The weight follows from these, and a ``note`` cannot lower a major one.
    ``reading`` completes "Major only on our reading of ...", for a finding that is so.
    ``part_of`` is the number of a finding, at least as weighty, that has the same cause.
    """

    number: int
    title: str
    kind: Kind
    printed: str
    found: str
    evidence: str
    cost: str
    loss: Loss | None = None
    cells: Iterable[Printed | Cell] = ()
    checks: Iterable[str] = ()
    misstates: Iterable[str] = ()
    note: Note | None = None
    reading: str = ""
    part_of: int | None = None


Causes = Iterator[Cause]


def headline_errors(paper: Paper, report: Report) -> dict[str, float]:
    """How far each headline number is from its corrected value, as a share of that value."""
    cells = (report.cell(id) for id in paper.headline if not id.startswith(("claim-", "eq-")))
    return {cell.id: error for cell in cells if (error := _error(cell)) is not None}


def _error(cell: Cell) -> float | None:
    printed = as_number(cell.printed)
    if printed is None or cell.corrected is None or isinstance(cell.corrected, str):
        return None
    if matches(cell.printed, cell.corrected):
        return 0.0
    return float(f"{abs(printed - cell.corrected) / abs(cell.corrected or printed):.6g}")


def _is_materially_wrong(paper: Paper, report: Report, id: str) -> bool:
    name = id.removeprefix(f"{paper.key}-")
    if name not in paper.headline:
        raise LookupError(f"{id} is not among the headline results of {paper.key}")
    if name.startswith(("claim-", "eq-")):
        return report.check(name).origin == "paper" and not report.check(name).holds
    return (_error(report.cell(name)) or 0) >= MATERIAL_ERROR


def weigh(cause: Cause, paper: Paper, report: Report, *, decides: bool) -> Finding:
    """The finding, with its weight. ``decides`` is false for a paper that prints no policy."""
    covered, checks = dict.fromkeys(cell.id for cell in cause.cells), list(map(report.check, cause.checks))
    faulted = any(cell.id in covered and cell.verdict not in FOLLOWS for cell in report.cells)
    misstated = [id for id in cause.misstates if _is_materially_wrong(paper, report, id)]
    # A paper is held only to what it claims, so tests of our own cannot be all that speaks against it.
    only_ours = {item.origin for item in checks} == {"ours"} and not faulted
    changes_decision = bool(decides and cause.loss and cause.loss.is_material and not only_ours)
    note = cause.note or (Note.EXTENSION if only_ours else Note.OUR_ACCOUNT if cause.kind == Kind.OPEN else None)
    major = changes_decision or (misstated and not only_ours)
    weight = Weight.MAJOR if major else Weight.NOTE if note else Weight.MINOR
    return Finding(
        id=f"{paper.key}-F{cause.number}",
        paper=paper.key,
        title=cause.title,
        kind=cause.kind,
        printed=cause.printed,
        found=cause.found,
        evidence=cause.evidence,
        cost=cause.cost,
        loss=cause.loss.share if cause.loss else None,
        changes_decision=changes_decision,
        cells=tuple(covered),
        checks=tuple(item.id for item in checks),
        weight=weight,
        note=str(note) if weight == Weight.NOTE else None,
        caveat=f"Major only on our reading of {cause.reading}." if cause.reading and weight == Weight.MAJOR else "",
        part_of=f"{paper.key}-F{cause.part_of}" if cause.part_of else None,
    )


def label(findings: Collection[Finding], numbers: int, main_numbers: int, main_follow: int) -> Label:
    """A paper's label. The last two count its headline numbers, and those of them that follow."""
    major = [found for found in findings if found.weight == Weight.MAJOR]
    if not numbers:
        return Label.NO_RESULTS
    if any(not found.caveat for found in major):
        return Label.DOES_NOT_FOLLOW if 2 * main_follow < main_numbers else Label.IN_PART
    if major:
        return Label.READING
    return Label.SLIPS if any(found.weight == Weight.MINOR for found in findings) else Label.HOLDS


def summarise(paper: Paper, report: Report, losses: Mapping[str, Loss]) -> Summary:
    legible = [cell for cell in report.cells if not cell.printed.startswith(ILLEGIBLE)]
    numbers = [cell for cell in legible if as_number(cell.printed) is not None]
    distinct = [cell for cell in numbers if not cell.repeats]
    errors = headline_errors(paper, report)
    main = [cell.verdict in FOLLOWS for cell in numbers if cell.id.partition("-")[2] in paper.headline]
    shares = {label: loss.share for label, loss in losses.items() if loss.share is not None}
    theirs = [item for item in report.checks if item.origin == "paper"]
    equations, claims = ([item.holds for item in theirs if item.kind == kind] for kind in ("equation", "claim"))
    return Summary(
        paper=paper.key,
        numbers=len(distinct),
        follow=sum(cell.verdict in FOLLOWS for cell in distinct),
        repeats=len(numbers) - len(distinct),
        dashes=len(legible) - len(numbers),
        unreadable=len(report.cells) - len(legible),
        worst_error=max(errors.values(), default=None),
        worst_error_at=max(errors, key=errors.__getitem__, default=None),
        worst_loss=max(shares.values(), default=None),
        worst_loss_at=max(shares, key=shares.__getitem__, default=None),
        missed_policies=len(losses) - len(shares),
        sentence=paper.sentence,
        caveat=paper.caveat,
        equations=len(equations),
        equations_hold=sum(equations),
        claims=len(claims),
        claims_hold=sum(claims),
        main_numbers=len(main),
        main_follow=sum(main),
        label=str(label(report.findings, len(distinct), len(main), sum(main))),
    )

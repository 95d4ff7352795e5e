"""What the citation of a cell, a check, a finding, a table or a paper says, and the digest that covers it.

Its link is made from the one setting in ``optima/site.toml``.
"""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path
from statistics import median
from typing import Any, cast

from optima.checking.paper import Paper, Reference
from optima.checking.printed import as_number, like, significant
from optima.checking.prose import spelt_out
from optima.checking.report import FOLLOWS, MEANINGS, Cell, Check, Finding, Report, Summary, Verdict
from optima.errors import InputError

SETTING = Path(__file__).parents[1] / "site.toml"
_GITHUB = re.compile(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?")

DIGEST_DIGITS = 16
SIGNS = {"-": "a dash for no solution", "": "no value"}
NOT_THEIRS = {
    "claim": "Our own test, not a claim of",
    "equation": "Check of a formula that is ours or is damaged in our copy, and does not count for or against",
}


@dataclass(frozen=True)
class Site:
    """The book's public address, and its repository on GitHub as "owner/name". Either may be empty."""

    url: str = ""
    repository: str = ""

    def page(self, path: str) -> str:
        """The link to a path from the root of the built book. With no address, the path itself."""
        return f"{self.url}/{path}" if self.url else path


@cache
def _read(path: Path) -> Site:
    try:
        setting = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from None
    url, repository = (str(setting.pop(name, "")) for name in ("url", "repository"))
    if setting:
        raise InputError(f"{path.name} holds only url and repository, not {', '.join(setting)}")
    if url and not re.fullmatch(r"https?://[^\s?#]+", url):
        raise InputError(f"url in {path.name} must be the full address of the book's root, not {url!r}")
    named = _GITHUB.fullmatch(repository)
    if repository and not named:
        raise InputError(f"repository in {path.name} must be https://github.com/OWNER/NAME, not {repository!r}")
    return Site(url.rstrip("/"), named[1] if named else "")


def site() -> Site:
    return _read(SETTING)


def link(paper: str, id: str) -> str:
    """Where an id stands: in the published book, or else from the root of the built one."""
    return site().page(f"notebooks/{paper}.html" + ("" if id == paper else f"#{id}"))


def tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in Verdict if counts[verdict])


@dataclass(frozen=True)
class Citation:
    """One citable check. All that was found is in its ``title``, since many styles print no note.

    ``earlier_digest`` is the digest that 0.1.0 and 0.2.0 would give today, and ``earlier_scope`` what it covers.
    """

    id: str
    title: str
    verdict: str
    digest: str
    link: str
    original: Reference
    earlier_digest: str = ""
    earlier_scope: str = ""

    def standing(self, digest: str) -> tuple[bool, str]:
        """Whether the digest from a citation of any release is unchanged, and how much that shows."""
        # Copied from a PDF, "ff" may be one character, which casefold() spells out.
        given = "sha256:" + digest.strip().casefold().removeprefix("sha256:").rstrip(".")
        if not re.fullmatch(f"sha256:[0-9a-f]{{{DIGEST_DIGITS}}}", given):
            raise InputError(f"a digest is sha256: and {DIGEST_DIGITS} hexadecimal digits, which {digest!r} is not")
        earlier = f"0.1.0 or 0.2.0, its digest covered only {self.earlier_scope}"
        answers = {
            self.digest: "stands: all that it says is unchanged",
            self.earlier_digest: f"is recognised. Made with {earlier}, and that is unchanged. "
            "Its wording, weight and figures were not covered, so compare them with today's",
        }
        return given in answers, answers.get(given, f"has changed since it was cited. If it was made with {earlier}")


def _digest(*covered: Any) -> str:
    return f"sha256:{sha256(json.dumps(covered, sort_keys=True).encode()).hexdigest()[:DIGEST_DIGITS]}"


def weight_of(found: Finding) -> str:
    return (
        "a note, not held against the paper" if found.note else found.weight + found.caveat.removeprefix("Major")[:-1]
    )


def _miss(cells: Iterable[Cell]) -> str:
    """A count of numbers that do not follow says nothing of how near they are."""
    pairs = ((as_number(cell.printed), cell.computed) for cell in cells if cell.verdict not in FOLLOWS)
    gaps = [
        abs(printed / ours - 1) for printed, ours in pairs if printed is not None and isinstance(ours, float) and ours
    ]
    return f" The others miss by a median of {significant(100 * median(gaps), 2):g}%." if gaps else ""


def _of_cell(paper: Paper, cell: Cell) -> str:
    printed, computed = (SIGNS.get(text, text) for text in (cell.printed, like(cell.printed, cell.computed, 1)))
    values = f"{paper.place(cell)}: printed {printed}, recomputed {computed}"
    return f"Check of {paper.reference.short}, {values}. Verdict: {cell.verdict}. {MEANINGS[cell.verdict]}"


def _of_check(paper: Paper, item: Check) -> str:
    whose = "Check of" if item.origin == "paper" else NOT_THEIRS[item.kind]
    how = "is proved equal to our derivation" if item.proved else "passes our test" if item.holds else "fails our test"
    return f"{whose} {paper.reference.short}. This {how}: {spelt_out(item.says).rstrip('.')}."


def _of_finding(paper: Paper, found: Finding) -> str:
    said = f"{found.title}. Weight: {weight_of(found)}. Cost: {found.cost}"
    return f"Finding on {paper.reference.short}: {spelt_out(said)}"


def _of_table(paper: Paper, title: str, cells: Sequence[Cell]) -> str:
    legible = [cell.verdict in FOLLOWS for cell in cells if cell.verdict != Verdict.UNREADABLE]
    share = f"{sum(legible):,} of {len(legible):,} legible values follow from the paper's own model"
    return f"Check of {paper.reference.short}, {title}: {share} ({tally(c.verdict for c in cells)}).{_miss(cells)}"


def _of_paper(paper: Paper, report: Report, summary: Summary) -> str:
    share = f" Printed numbers that follow from its own model: {summary.follow:,} of {summary.numbers:,}." * bool(
        report.cells
    )
    what = "Check of" if report.cells or report.checks else "Reconstruction after"
    return f"{what} {paper.reference.short}: {summary.label}. {summary.sentence}{share}" + _miss(
        c for c in report.cells if not c.repeats
    )


def citations(paper: Paper, report: Report) -> dict[str, Citation]:
    """The citation of everything in a report, by id."""
    cells, checks = {cell.id: cell for cell in report.cells}, {item.id: item for item in report.checks}
    covers = {found: {*found.cells, *found.checks} for found in report.findings}

    def cited(id: str, said: str, verdict: str, ids: Sequence[str], *, related: bool = True) -> Citation:
        said += " Any input that the paper does not state is ours." * bool(paper.omits and cells.keys() & ids)
        if related and (found := [f"{f.id} ({weight_of(f)})" for f in covers if not covers[f].isdisjoint(ids)]):
            said += f" See {', '.join(found)}."
        title = f"{said} Model-written and unreviewed [{id}]"
        verdicts = {cell: [cells[cell].printed, cells[cell].verdict] for cell in ids if cell in cells}
        outcomes = {check: checks[check].holds for check in ids if check in checks}
        digest = _digest(id, verdicts, outcomes, title, verdict, str(paper.reference))
        scope = {"each cell's printed text and verdict": verdicts, "each check's outcome": outcomes}
        earlier = _digest(id, verdicts, outcomes), " and ".join(name for name in scope if scope[name]) or "the id"
        return Citation(id, title, verdict, digest, link(paper.key, id), paper.reference, *earlier)

    summary = cast(Summary, report.summary)
    tables = {table: [cells[cell.id] for cell in table.cells] for table in paper.tables}
    listed = (
        cited(paper.key, _of_paper(paper, report, summary), summary.label, [*cells, *checks], related=False),
        *(
            cited(table.id, _of_table(paper, table.title, own), tally(c.verdict for c in own), [c.id for c in own])
            for table, own in tables.items()
        ),
        *(cited(f.id, _of_finding(paper, f), f.weight, f.cells + f.checks, related=False) for f in report.findings),
        *(cited(c.id, _of_check(paper, c), "holds" if c.holds else "fails", [c.id]) for c in report.checks),
        *(cited(cell.id, _of_cell(paper, cell), cell.verdict, [cell.id]) for cell in report.cells),
    )
    return {citation.id: citation for citation in listed}

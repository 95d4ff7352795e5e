"""Views across all the papers, for the pages in ``book/``."""

from __future__ import annotations

import json
import platform
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from statistics import median
from typing import Any

from optima import __version__
from optima.checking.citing import link
from optima.checking.printed import as_number
from optima.checking.report import FOLLOWS, SCHEMA_FILE, Cell, Finding, Report, Summary, Weight, count_verdicts
from optima.checking.tables import Table
from optima.display.findings import counted_apart, size, weight_badge
from optima.display.markup import Html, aside, asset, folded, grid, join, percent, prose, tag, words
from optima.display.verdicts import bar, legend
from optima.files.wording import counted
from optima.papers import KEYS, check, find_paper

LIBRARIES = ("sympy", "numpy", "scipy", "pandas", "pot", "python-flint")


def versions() -> dict[str, str]:
    """What the numbers were computed with."""
    return {"optima": __version__, "python": platform.python_version()} | {name: version(name) for name in LIBRARIES}


def corrected_file(table: Table) -> str:
    return f"{table.id}-corrected.csv"


def reports() -> list[Report]:
    return [check(key) for key in KEYS]


def summaries() -> list[Summary]:
    return [report.summary for report in reports() if report.summary]


def findings(*weights: str) -> list[Finding]:
    """The findings of these weights, or of any. The weightiest come first, and then the costliest."""
    found = (f for report in reports() for f in report.findings if f.weight in (weights or tuple(Weight)))
    return sorted(found, key=lambda f: (list(Weight).index(f.weight), not f.changes_decision, -(f.loss or 0)))


def link_to(id: str, text: str = "") -> Html:
    return tag("a", text or id, href=f"../{link(id.partition('-')[0], id)}")


def median_miss(cells: Iterable[Cell]) -> float | None:
    """How far the distinct numbers that do not follow typically are, as a share of what the paper's method gives."""
    pairs = ((as_number(c.printed), c.computed) for c in cells if c.verdict not in FOLLOWS and not c.repeats)
    misses = [
        abs(printed / computed - 1)
        for printed, computed in pairs
        if printed is not None and computed and not isinstance(computed, str)
    ]
    return median(misses) if misses else None


def _score(summary: Summary) -> list[list[Any]]:
    """A paper's two rows on the scoreboard: its figures, and its sentence."""
    paper, cells = find_paper(summary.paper), check(summary.paper).cells
    error, missed = percent(summary.worst_error), counted(summary.missed_policies, "policy", "policies")
    miss, caveat = median_miss(cells), summary.caveat
    figures = [
        words(tag("b", link_to(paper.key, paper.topic)), tag("small", paper.reference.short)),
        join(f"{summary.follow:,}", tag("small", f"of {summary.numbers:,}")) if summary.numbers else "–",
        join(
            link_to(summary.worst_error_at, error) if summary.worst_error and summary.worst_error_at else error,
            _below("on our reading") if caveat else "",
        ),
        join(percent(summary.worst_loss), _below(f"{missed} missed") if summary.missed_policies else ""),
    ]
    apart = tag("small", f"Counted apart: {counted_apart(summary)}.") if counted_apart(summary) else ""
    others = (
        f" The {summary.numbers - summary.follow:,} numbers that do not follow miss by a median of {percent(miss)}."
    )
    said = join(summary.sentence, "" if miss is None else others, tag("small", caveat) if caveat else "")
    return [figures, [words(said, bar(cells) if cells else "", apart, colspan=len(figures))]]


def _below(text: str) -> Html:
    return tag("small", text, class_="wraps")


def scoreboard() -> Html:
    rows = [row for summary in summaries() for row in _score(summary)]
    headings = ["Paper", "Numbers that follow", "Worst headline error", "Worst loss"]
    everything = count_verdicts(cell for report in reports() for cell in report.cells)
    key = aside("The bars show the verdicts on all cells, those counted apart included:")
    return join(grid(headings, rows, class_="wide scoreboard"), key, legend(everything))


def kinds() -> Html:
    """How often each kind of finding recurs, commonest first. Notes are left out."""
    faults, rows = findings(Weight.MAJOR, Weight.MINOR), []
    for kind, count in Counter(finding.kind for finding in faults).most_common():
        alike = [finding for finding in faults if finding.kind == kind]
        example = words(tag("b", kind), tag("small", link_to(alike[0].id), f": {alike[0].title}. {alike[0].caveat}"))
        rows.append([example, count, sum(f.weight == Weight.MAJOR for f in alike), len({f.paper for f in alike})])
    return grid(["Kind, with its weightiest finding", "Findings", "Major", "Papers"], rows, class_="wide")


def with_findings(heading: str, rows: Iterable[tuple[str, str, Sequence[str]]]) -> Html:
    """Advice, each piece with links to the findings behind it. An id that is not one raises an error."""

    def cited(id: str) -> Html:
        found = check(id.partition("-")[0]).finding(id)
        return join(link_to(found.id), f" ({found.weight}{', on our reading' if found.caveat else ''}) ")

    lines = [[words(tag("b", name), " ", text, tag("small", map(cited, ids)))] for name, text, ids in rows]
    return grid([heading], lines)


def finding_list(chosen: Iterable[Finding]) -> Html:
    def line(found: Finding) -> Html:
        title = f"{found.title} ({size(found)})." if size(found) else f"{found.title}."
        return tag("li", link_to(found.id), " ", tag("b", title), " ", _cost(found))

    return tag("ul", map(line, chosen), class_="spaced")


def _cost(found: Finding) -> Html:
    return join(prose(found.cost), join(" ", tag("em", found.caveat)) if found.caveat else "")


def errata() -> Html:
    """The major findings and then the minor ones, in a table that sorts; and the notes, folded."""
    rows = [
        [
            words(
                link_to(f.id),
                " ",
                tag("b", f.title),
                tag("small", _cost(f)),
                data_key=f"{f.paper}-{int(f.id.rpartition('F')[2]):03}",
            ),
            words(weight_badge(f), tag("small", f.kind), data_key=f"{f.weight} {f.kind}"),
            tag(
                "td",
                percent(f.loss),
                _below("changes the decision") if f.changes_decision else "",
                data_key=f"{-1 if f.loss is None else f.loss}",
            ),
        ]
        for f in findings(Weight.MAJOR, Weight.MINOR)
    ]
    headings = [tag("button", name, type="button") for name in ("Finding", "Weight", "Loss")]
    notes = [tag("li", link_to(f.id), f" {f.title} ({f.note}).") for f in findings(Weight.NOTE)]
    return join(
        grid(headings, rows, id="errata-table", class_="wide"),
        tag("script", asset("sorting.js")),
        folded(f"{counted(len(notes), 'note')}, not held against the papers", tag("ul", notes), id="notes"),
    )


def coverage() -> Html:
    """For each paper, how its own equations and claims came out, and how many have no check."""

    def held(report: Report, kind: str) -> Html:
        items = [item for item in report.checks if item.origin == "paper" and item.kind == kind]
        proved = tag("small", f"{sum(item.proved for item in items)} proved") if kind == "equation" else ""
        return join(f"{sum(item.holds for item in items)} of {len(items)}", proved) if items else join("–")

    rows = []
    for report in reports():
        paper = find_paper(report.paper)
        name = words(link_to(paper.key, paper.reference.short))
        rows.append([name, held(report, "equation"), held(report, "claim"), len(paper.unchecked)])
    return grid(["Paper", "Equations that hold", "Claims that hold", "Not checked"], rows)


def cell_fields() -> Html:
    fields = json.loads(SCHEMA_FILE.read_text(encoding="utf-8"))["$defs"]["cell"]["properties"]
    return grid(
        ["Field", "Holds"], [[words(tag("b", name)), words(field["description"])] for name, field in fields.items()]
    )


def corrected_tables() -> Html:
    """Links to the files that the build writes."""
    rows = [
        [
            words(link_to(paper.key)),
            words(join(tag("a", t.label, href=f"../downloads/{corrected_file(t)}"), " ") for t in paper.tables),
        ]
        for paper in map(find_paper, KEYS)
        if paper.tables
    ]
    return grid(["Paper", "Tables"], rows)

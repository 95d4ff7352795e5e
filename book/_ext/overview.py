"""Views across all the papers, for the pages in ``book/``."""

from __future__ import annotations

import json
import platform
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from optima import __version__
from optima.checking.printed import as_number
from optima.checking.report import (
    SCHEMA_FILE,
    Finding,
    Kind,
    Label,
    Report,
    Summary,
    Verdict,
    Weight,
)
from optima.checking.tables import Table
from optima.display.findings import label_badge, weight_badge
from optima.display.markup import Html, folded, grid, join, percent, prose, tag, words
from optima.display.verdicts import badge
from optima.papers import KEYS, check, find_paper
from optima.wording import counted

# The front page puts the verdicts in plain words. Each group takes the colour of its first.
GROUPS = {
    "match": (Verdict.REPRODUCED, Verdict.ROUNDING),
    "pass a lenient test": (Verdict.CONSISTENT,),
    "match after a change": (Verdict.EXPLAINED,),
    "do not match": (Verdict.UNEXPLAINED, Verdict.MISPRINT),
}
NUMBERS = "no one two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
# Of one paper, and of several.
TALLIES = {
    Label.HOLDS: ("{} paper holds", "{} papers hold"),
    Label.SLIPS: (
        "{} paper holds, apart from slips",
        "{} papers hold, apart from slips",
    ),
    Label.READING: ("{} depends on how it is read", "{} depend on how they are read"),
    Label.IN_PART: ("{} holds in part", "{} hold in part"),
    Label.DOES_NOT_FOLLOW: ("in {}, the main result does not follow",) * 2,
    Label.NO_RESULTS: (
        "{} is not judged, as our copy has no computed results",
        "{} are not judged, as our copies have no computed results",
    ),
}
KINDS = {
    Kind.MODEL: "The model differs from the system described",
    Kind.ALGEBRA: "A slip in the algebra",
    Kind.OPTIMUM: "A search that misses the best policy",
    Kind.INPUT: "An input is missing, or the numbers fit another than the stated one",
    Kind.NUMERICS: "Rounding or approximation",
    Kind.CLAIM: "A conclusion that the model does not support",
    Kind.MISPRINT: "A wrong digit or symbol",
    Kind.OPEN: "The cause is not known",
}
LIBRARIES = ("sympy", "numpy", "scipy", "pandas", "pot", "python-flint")


def versions() -> dict[str, str]:
    """What the numbers were computed with."""
    return {"optima": __version__, "python": platform.python_version()} | {
        name: version(name) for name in LIBRARIES
    }


def corrected_file(table: Table) -> str:
    return f"{table.id}-corrected.csv"


def reports() -> list[Report]:
    return [check(key) for key in KEYS]


def summaries() -> list[Summary]:
    return [report.summary for report in reports() if report.summary]


def findings(*weights: str) -> list[Finding]:
    """One finding for each cause, of these weights or of any. The weightiest come first, and then the costliest."""
    found = (found for report in reports() for found in report.causes(*weights))
    return sorted(
        found,
        key=lambda f: (
            list(Weight).index(f.weight),
            bool(f.caveat),
            not f.changes_decision,
            -(f.loss or 0),
        ),
    )


def _link(paper: str, anchor: str, text: str) -> Html:
    return tag(
        "a",
        text,
        href=f"../notebooks/{paper}.html#{anchor}"
        if anchor
        else f"../notebooks/{paper}.html",
    )


def link_to(id: str, text: str = "") -> Html:
    paper = id.partition("-")[0]
    return _link(paper, "" if id == paper else id, text or id)


def _paper(key: str) -> Html:
    paper = find_paper(key)
    return join(
        tag("b", link_to(key, paper.topic)), tag("small", paper.reference.short)
    )


def strongest_evidence(report: Report) -> str:
    """The anchor of the finding that gives a paper its label, or else of its tables."""
    major = sorted(report.causes(Weight.MAJOR), key=lambda found: bool(found.caveat))
    return (
        major[0].id if major else "the-published-tables" if report.cells else "in-brief"
    )


def _bar(report: Report) -> Html:
    """How the paper's distinct numbers came out, with the legend beside them."""
    verdicts = Counter(
        c.verdict
        for c in report.cells
        if not c.repeats and as_number(c.printed) is not None
    )
    counts = [
        (group[0], text, sum(verdicts[verdict] for verdict in group))
        for text, group in GROUPS.items()
    ]
    counts = [count for count in counts if count[-1]]
    shares = (
        tag("span", class_=verdict, style=f"flex:{count}")
        for verdict, _, count in counts
    )
    key = (
        join(badge(verdict, f"{count:,} {text}"), " ")
        for verdict, text, count in counts
    )
    return join(
        tag("div", shares, class_="bar", aria_hidden="true"),
        tag("p", key, class_="legend-line"),
    )


def tally_of_labels() -> str:
    """How many papers have each label, as a sentence or two."""
    counts = Counter(summary.label for summary in summaries())
    said = [
        text[counts[label] > 1].format(NUMBERS[counts[label]])
        for label, text in TALLIES.items()
        if counts[label]
    ]
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in said)


def scoreboard() -> Html:
    """A row for each paper, those that hold first."""

    def row(summary: Summary) -> Html:
        report = check(summary.paper)
        evidence = _link(summary.paper, strongest_evidence(report), "See why")
        said = tag("p", tag("span", summary.sentence, class_="sentence"), " ", evidence)
        return tag(
            "tr",
            tag("th", _paper(summary.paper), scope="row", class_="words"),
            words(
                tag("p", label_badge(summary)),
                said,
                _bar(report) if summary.numbers else "",
            ),
            id=f"paper-{summary.paper}",
        )

    ordered = sorted(
        summaries(), key=lambda summary: list(Label).index(Label(summary.label))
    )
    head = (
        tag("th", text, scope="col", class_="words")
        for text in ("Paper", "Our verdict, and its printed numbers")
    )
    return tag(
        "table",
        tag("thead", tag("tr", head)),
        tag("tbody", map(row, ordered)),
        class_="wide scoreboard",
    )


def kinds() -> Html:
    """How often each kind of fault recurs, commonest first. Notes are left out."""
    faults, rows = findings(Weight.MAJOR, Weight.MINOR), []
    for kind, count in Counter(finding.kind for finding in faults).most_common():
        alike = [finding for finding in faults if finding.kind == kind]
        example = words(tag("b", KINDS[kind]), tag("small", _named(alike[0])))
        rows.append([example, count, sum(f.weight == Weight.MAJOR for f in alike)])
    return grid(
        ["Kind of fault, with an example", "Faults", "Major"], rows, class_="wide"
    )


def _named(found: Finding) -> Html:
    """A finding as it reads away from its chapter."""
    paper = find_paper(found.paper).reference.short
    remark = (
        " This is a note, and is not held against the paper."
        if found.note
        else f" {found.caveat}".rstrip()
    )
    return join(paper, ": ", link_to(found.id, found.title), ".", remark)


def with_findings(heading: str, rows: Iterable[tuple[str, str, Sequence[str]]]) -> Html:
    """Advice, each piece with the findings behind it. An id that is not one raises an error."""

    def cited(id: str) -> Html:
        return tag("small", _named(check(id.partition("-")[0]).finding(id)))

    return grid(
        [heading],
        [
            [words(tag("b", name), " ", text, join(map(cited, ids)))]
            for name, text, ids in rows
        ],
    )


def _entry(found: Finding) -> Html:
    """A cause in the errata, with the findings that share it."""
    parts = [part for part in check(found.paper).findings if part.part_of == found.id]
    shared = (join(" ", link_to(part.id, part.title), ".") for part in parts)
    return join(
        tag("b", link_to(found.id, found.title)),
        tag(
            "small",
            f"{find_paper(found.paper).reference.short}, {found.id}. {KINDS[found.kind]}.",
        ),
        tag(
            "small",
            tag("b", "The cost: "),
            prose(found.cost),
            join(" ", tag("em", found.caveat)) if found.caveat else "",
        ),
        folded(f"{len(parts)} more from the same cause", tag("small", shared))
        if parts
        else "",
    )


def errata() -> Html:
    """The major findings and then the minor ones, in a table that sorts; and the notes, folded."""
    rows = [
        [
            words(_entry(f), data_key=f"{f.paper}-{int(f.id.rpartition('F')[2]):03}"),
            words(weight_badge(f), data_key=f.weight),
            tag("td", percent(f.loss), data_key=f"{-1 if f.loss is None else f.loss}"),
        ]
        for f in findings(Weight.MAJOR, Weight.MINOR)
    ]
    headings = [
        tag("button", name, type="button") for name in ("Finding", "Weight", "Loss")
    ]
    notes = [[words(_entry(f))] for f in findings(Weight.NOTE)]
    summary = f"{counted(len(notes), 'note')}, not held against the papers"
    return join(
        grid(headings, rows, id="errata-table", class_="wide"),
        tag(
            "script",
            Html(Path(__file__).with_name("sorting.js").read_text(encoding="utf-8")),
        ),
        folded(summary, grid(["Note"], notes), id="notes"),
    )


def coverage() -> Html:
    """For each paper, how its own numbers, equations and claims came out, and how many have no check."""

    def share(part: int, whole: int) -> str:
        return f"{part:,} of {whole:,}" if whole else "–"

    def row(line: Summary) -> list[object]:
        proved = sum(
            item.proved for item in check(line.paper).checks if item.origin == "paper"
        )
        return [
            words(link_to(line.paper, find_paper(line.paper).reference.short)),
            share(line.follow, line.numbers),
            join(
                share(line.equations_hold, line.equations),
                tag("small", f"{proved} proved") if proved else "",
            ),
            share(line.claims_hold, line.claims),
            len(find_paper(line.paper).unchecked),
        ]

    headings = [
        "Paper",
        "Numbers that follow",
        "Equations that hold",
        "Claims that hold",
        "Not checked",
    ]
    return grid(headings, map(row, summaries()))


def cell_fields() -> Html:
    fields = json.loads(SCHEMA_FILE.read_text(encoding="utf-8"))["$defs"]["cell"][
        "properties"
    ]
    return grid(
        ["Field", "Holds"],
        [
            [words(tag("b", name)), words(field["description"])]
            for name, field in fields.items()
        ],
    )


def _table_links(table: Table) -> Html:
    files = {
        "CSV": f"{table.id}.csv",
        "LaTeX": f"{table.id}.tex",
        "Corrected alone": corrected_file(table),
    }
    links = (
        join(" · ", tag("a", kind, href=f"../downloads/{name}"))
        for kind, name in files.items()
    )
    return tag("li", table.title, *links)


def corrected_tables() -> Html:
    """Links to the files that the build writes."""
    return join(
        folded(
            f"{paper.key}: {paper.topic}", tag("ul", *map(_table_links, paper.tables))
        )
        for paper in map(find_paper, KEYS)
        if paper.tables
    )

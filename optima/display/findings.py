"""A paper's measurements and findings, as a chapter shows them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from optima.checking.report import Finding, Report, Summary, Weight
from optima.display.markup import Html, aside, folded, join, percent, prose, tag
from optima.display.verdicts import bar, legend
from optima.files.wording import counted

MOST_LINKS, FEW = 8, 3


def weight_badge(found: Finding) -> Html:
    return tag("span", found.weight, class_=f"badge-of {found.weight}")


def size(found: Finding) -> str:
    """What the paper's policy loses through this finding, where that was measured and changes the decision."""
    if not found.changes_decision:
        return ""
    return "gives no policy where one exists" if found.loss is None else f"loses up to {percent(found.loss)}"


def counted_apart(summary: Summary) -> str:
    """The cells that are not distinct numbers."""
    counts = (
        (summary.repeats, "repeat", "repeats"),
        (summary.dashes, "dash or word", "dashes or words"),
        (summary.unreadable, "unreadable cell", "unreadable cells"),
    )
    return ", ".join(counted(*count) for count in counts if count[0])


def measurements(report: Report) -> Html:
    """The scoreboard's figures for one paper, and the verdicts on its cells."""
    summary, figures = report.summary, list[tuple[str, Any]]()
    if summary and summary.numbers:
        figures.append((f"{summary.follow:,} of {summary.numbers:,}", "distinct printed numbers follow as stated"))
    if summary and summary.worst_error is not None:
        text = "worst error in a headline result" + (", on our reading" if summary.caveat else "")
        place = tag("a", text, href=f"#{summary.worst_error_at}") if summary.worst_error else text
        figures.append((percent(summary.worst_error), place))
    if summary and summary.worst_loss is not None:
        place_of_loss = f" ({summary.worst_loss_at})" if summary.worst_loss else ""
        figures.append((percent(summary.worst_loss), f"worst loss from a printed policy{place_of_loss}"))
    if summary and summary.missed_policies:
        figures.append((counted(summary.missed_policies, "case"), "with no policy printed, where one exists"))
    if summary and summary.equations:
        figures.append((f"{summary.equations_hold} of {summary.equations}", "checks of its equations hold"))
    if summary and summary.claims:
        figures.append((f"{summary.claims_hold} of {summary.claims}", "checks of its claims hold"))
    shown = tag("div", (tag("p", tag("b", figure), " ", prose(text)) for figure, text in figures), class_="measures")
    if not summary or not report.cells:
        return join(shown, tag("p", "We have no table of its results to recompute."))
    apart = f", including {counted_apart(summary)}" if counted_apart(summary) else ""
    heading = aside(f"Verdicts on all {len(report.cells):,} cells{apart}:")
    return join(shown, heading, bar(report.cells), legend(report.counts))


def _head(found: Finding, name: str = "") -> Html:
    link = tag("a", name or found.id, href=f"#{found.id}")
    title = tag("b", found.title) if found.weight != Weight.NOTE else found.title
    return join(weight_badge(found), " ", link, " ", title, tag("em", f" ({size(found)})") if size(found) else "")


def contents(report: Report) -> Html:
    """The findings as a list: the major ones first, with what they cost, and the notes folded."""

    def listed(findings: list[Finding]) -> Html:
        def line(found: Finding) -> Html:
            cost = tag("small", prose(found.cost)) if found.weight == Weight.MAJOR else ""
            return tag("li", _head(found, found.id.rpartition("-")[2]), cost)

        return tag("ul", map(line, findings), class_="plain") if findings else join()

    major, minor, notes = ([found for found in report.findings if found.weight == weight] for weight in Weight)
    return join(
        "" if major else tag("p", "No finding is major." if report.findings else "There are no findings."),
        listed(major),
        # A long list would push the pictures of the major findings down the page.
        folded(counted(len(minor), "minor finding"), listed(minor)) if major and len(minor) > FEW else listed(minor),
        folded(f"{counted(len(notes), 'note')}, not held against the paper", listed(notes)) if notes else "",
    )


def _facts(facts: Mapping[str, Any]) -> Html:
    return tag("dl", (join(tag("dt", name), tag("dd", prose(text))) for name, text in facts.items() if text))


def brief(found: Finding, pictures: Iterable[Html]) -> Html:
    return tag(
        "div",
        tag("p", _head(found), class_="head"),
        _facts({"Printed": found.printed, "We get": found.found}),
        map(prose, pictures),
        aside(tag("a", "The evidence for this finding", href=f"#{found.id}")),
        class_=f"finding {found.weight}",
    )


def _covers(found: Finding) -> Html:
    ids = [*found.checks, *found.cells]
    links = [join(tag("a", id.partition("-")[2], href=f"#{id}", class_="id"), " ") for id in ids[:MOST_LINKS]]
    return join(links, f"and {len(ids) - MOST_LINKS:,} more" if len(ids) > MOST_LINKS else "")


def in_full(found: Finding, evidence: Iterable[Any], citation: Html) -> Html:
    facts = {
        "Printed": found.printed,
        "We get": found.found,
        "Evidence": found.evidence,
        "Cost": found.cost,
        "Kind": f"{found.kind}; only a note, as it is {found.note}" if found.note else found.kind,
        "Covers": _covers(found),
    }
    body = join(_facts(facts), map(prose, evidence), citation)
    if found.weight == Weight.NOTE:
        return folded(_head(found), body, id=found.id, class_="finding note")
    return tag("div", tag("p", _head(found), class_="head"), body, id=found.id, class_=f"finding {found.weight}")

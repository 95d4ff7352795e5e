"""A paper's measurements and findings, as a chapter shows them."""

from collections.abc import Iterable, Mapping
from typing import Any

from optima.checking.printed import like
from optima.checking.report import Finding, Label, Report, Summary
from optima.display.markup import Html, aside, folded, join, percent, prose, tag
from optima.wording import counted

MOST_LINKS = 8


def label_badge(summary: Summary) -> Html:
    return tag("span", summary.label, class_=f"badge-of label {Label(summary.label).name.lower()}")


def weight_badge(found: Finding) -> Html:
    return tag("span", found.weight, class_=f"badge-of {found.weight}")


def counted_apart(summary: Summary) -> str:
    """The cells that are not distinct numbers."""
    counts = (
        (summary.repeats, "repeat", "repeats"),
        (summary.dashes, "dash or word", "dashes or words"),
        (summary.unreadable, "unreadable cell", "unreadable cells"),
    )
    return ", ".join(counted(*count) for count in counts if count[0])


def measurements(report: Report, summary: Summary) -> Html:
    """The figures of one paper's line in the record."""
    apart = f" (not counting {counted_apart(summary)})" if counted_apart(summary) else ""
    worst = report.cell(summary.worst_error_at or "") if summary.worst_error else None
    values = f": {worst.printed} for {like(worst.printed, worst.corrected, 1)}" if worst else ""
    place = f" ({summary.worst_loss_at})" if summary.worst_loss else ""
    figures = [  # Whether each applies to the paper, the figure, and what it measures.
        (summary.numbers, f"{summary.follow:,} of {summary.numbers:,}", f"printed numbers follow as stated{apart}"),
        (summary.worst_error is not None, percent(summary.worst_error), f"largest error in a main result{values}"),
        (summary.worst_loss is not None, percent(summary.worst_loss), f"largest loss from a printed policy{place}"),
        (summary.missed_policies, counted(summary.missed_policies, "case"), "with no policy printed, where one exists"),
        (summary.equations, f"{summary.equations_hold} of {summary.equations}", "checks of its equations hold"),
        (summary.claims, f"{summary.claims_hold} of {summary.claims}", "checks of its claims hold"),
    ]
    shown = (tag("p", tag("b", figure), " ", prose(text)) for applies, figure, text in figures if applies)
    return join(tag("div", shown, class_="measures"), aside(summary.caveat) if summary.caveat else "")


def _covers(found: Finding) -> Html:
    links = [tag("a", id.partition("-")[2], href=f"#{id}", class_="id") for id in (*found.checks, *found.cells)]
    listed = join(join(link, " ") for link in links)
    return folded(f"{len(links):,} checks and printed values", listed) if len(links) > MOST_LINKS else listed


def _facts(facts: Mapping[str, Any]) -> Html:
    return tag("dl", (join(tag("dt", name), tag("dd", prose(text))) for name, text in facts.items() if text))


def in_full(found: Finding, evidence: Iterable[Any], citation: Html, parts: Iterable[Html], *, fold: bool) -> Html:
    """A finding, with the ``parts`` that share its cause."""
    head = join(weight_badge(found), " ", tag("b", found.title), " ", tag("small", found.id))
    weight = f"{found.weight}, as it is {found.note}" if found.note else found.weight
    details = _facts({"Evidence": found.evidence, "Weight": weight, "Kind": found.kind, "Covers": _covers(found)})
    shared = join(parts)
    body = join(
        _facts({"The paper": found.printed, "We find": found.found, "The cost": found.cost}),
        aside(found.caveat) if found.caveat else "",
        map(prose, evidence),
        details if fold else folded("The evidence, and what it covers", details),
        join(aside("From the same cause:"), shared) if shared else "",
        citation,
    )
    look = {"id": found.id, "class_": f"finding {found.weight}"}
    return folded(head, body, **look) if fold else tag("div", tag("p", head, class_="head"), body, **look)

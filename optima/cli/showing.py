"""``optima show``: the evidence for one id, and whether a citation of it still stands."""

import sys
from textwrap import fill, wrap

from optima.checking.citing import tally
from optima.checking.prose import spelt_out
from optima.checking.report import Report
from optima.cli.checking import write_summary, write_verdicts
from optima.papers import check, citation, find_paper

WIDTH, INDENT = 80, 13


def _facts(report: Report, id: str) -> dict[str, object]:
    findings = ", ".join(f.id for f in report.findings if id in f.cells or id in f.checks)
    for cell in (cell for cell in report.cells if cell.id == id):
        return {
            "where": find_paper(report.paper).place(cell),
            "printed": cell.printed,
            "computed": cell.computed,
            "corrected": cell.corrected,
            "verdict": f"{cell.verdict}: {cell.reason}",
            "note": "something was inferred from this cell" if cell.used else None,
            "repeats": cell.repeats,
            "findings": findings,
        }
    for item in (item for item in report.checks if item.id == id):
        return {
            item.kind: item.says,
            "origin": "the paper" if item.origin == "paper" else "ours, so it does not count for or against the paper",
            "outcome": "holds" if item.holds else "fails",
            "evidence": item.evidence,
            "findings": findings,
        }
    found = report.finding(id)
    remark = "it changes the decision" if found.changes_decision else found.note
    return {
        "finding": found.title,
        "kind": found.kind,
        "weight": f"{found.weight}: {remark}" if remark else found.weight,
        "caveat": found.caveat,
        "part of": found.part_of,
        "printed": found.printed,
        "we get": found.found,
        "evidence": found.evidence,
        "cost": found.cost,
        "cells": tally(cell.verdict for cell in report.cells if cell.id in found.cells),
        "checks": ", ".join(found.checks),
    }


def _write_facts(facts: dict[str, object]) -> None:
    for name, fact in facts.items():
        if fact not in (None, ""):
            lines = wrap(spelt_out(str(fact)), WIDTH - INDENT, break_on_hyphens=False, break_long_words=False)
            print(name.ljust(INDENT) + f"\n{' ' * INDENT}".join(lines))


def show_id(id: str) -> None:
    cited, paper = citation(id), find_paper(id.partition("-")[0])
    report, tables = check(paper.key), {table.id: table.label for table in paper.tables}
    if id == paper.key:
        print(fill(str(paper.reference), WIDTH), end="\n\n")
        write_summary(sys.stdout, [report])
    elif id in tables:
        write_verdicts(sys.stdout, (cell for cell in report.cells if cell.table == tables[id]))
    else:
        _write_facts(
            {
                "id": id,
                **_facts(report, id),
                "paper": paper.reference,
                "in the book": cited.link,
                "digest": cited.digest,
            }
        )


def show_standing(id: str, digest: str) -> int:
    """Says whether a citation still stands, and returns 1 if it does not."""
    cited = citation(id)
    stands, standing = cited.standing(digest)
    _write_facts({"id": id, "citation": standing, "today": cited.title, "digest": cited.digest})
    return int(not stands)

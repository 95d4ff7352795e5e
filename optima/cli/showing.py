"""``optima show``: the evidence for one id, and whether a citation of it still stands."""

from __future__ import annotations

import re
import sys
from textwrap import fill, wrap

from pylatexenc.latex2text import LatexNodes2Text

from optima.checking.citing import citation, tally
from optima.checking.record import read_record
from optima.checking.report import Report
from optima.checking.tables import table_title
from optima.cli.checking import write_summary, write_verdicts
from optima.display.markup import MATHS
from optima.papers import check, paper_of

WIDTH, INDENT = 80, 13


def _spelt_out(text: str) -> str:
    """Text with each formula between dollars in plain characters."""

    def plain(formula: re.Match[str]) -> str:
        # The converter drops braces, and e^{a+b} must not read as e^a+b.
        grouped = re.sub(r"\^\{((?:[^{}]|\{[^{}]*\}){2,})\}", r"^(\1)", formula["block"] or formula["inline"])
        grouped = re.sub(
            r"\\[dt]?frac((?:\{(?:[^{}]|\{[^{}]*\})*\}))((?:\{(?:[^{}]|\{[^{}]*\})*\}))", r"(\1)/(\2)", grouped
        )
        return str(LatexNodes2Text(strict_latex_spaces=True).latex_to_text(grouped))

    return MATHS.sub(plain, text).replace(r"\$", "$")


def _facts(report: Report, id: str) -> dict[str, object]:
    findings = ", ".join(f.id for f in report.findings if id in f.cells or id in f.checks)
    for cell in (cell for cell in report.cells if cell.id == id):
        return {
            "where": f"{table_title(cell.table)}, row {cell.row}, {cell.column}",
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
            lines = wrap(_spelt_out(str(fact)), WIDTH - INDENT, break_on_hyphens=False, break_long_words=False)
            print(name.ljust(INDENT) + f"\n{' ' * INDENT}".join(lines))


def show_id(id: str) -> None:
    paper = paper_of(id)
    report, tables = check(paper.key), {table.id: table.label for table in paper.tables}
    cited = citation(paper, read_record(paper), id)
    if id == paper.key:
        print(fill(str(paper.reference), WIDTH), end="\n\n")
        write_summary(sys.stdout, [report])
    elif id in tables:
        write_verdicts(sys.stdout, (cell for cell in report.cells if cell.table == tables[id]))
    else:
        where = {"paper": paper.reference, "in the book": cited.link, "digest": cited.digest}
        _write_facts({"id": id, **_facts(report, id), **where})


def show_standing(id: str, digest: str) -> int:
    """Says whether a citation still stands, and returns 1 if it does not."""
    paper = paper_of(id)
    record = read_record(paper)
    cited = citation(paper, record, id)
    stands = cited.has_digest(digest)
    standing = "stands: what it cites is unchanged" if stands else "has changed since it was cited"
    finding = record["findings"].get(id, {})
    now = {"title": cited.title, "verdict": cited.verdict, "weight": finding.get("weight"), "digest": cited.digest}
    _write_facts({"id": id, "citation": standing, **now})
    return int(not stands)

"""What a chapter's page needs in order to be cited: the data of its panel, and the tags that indexers read."""

from __future__ import annotations

import json
import shutil
from collections import defaultdict
from pathlib import Path
from typing import Any

from execution import paper_key
from pylatexenc.latexencode import unicode_to_latex
from sphinx.application import Sphinx
from table_lines import Sheet

from optima import __released__, __version__
from optima.checking.bibliography import AUTHOR, BOOK, FORMATS
from optima.checking.citing import SIGNS, Citation, link, site, weight_of
from optima.checking.paper import Paper
from optima.checking.printed import like
from optima.checking.prose import spelt_out
from optima.checking.report import MEANINGS, Cell, Check
from optima.checking.verdicts import NOTHING_FITS
from optima.display.markup import join, tag
from optima.papers import check, citations_of, find_paper


def _templates(paper: Paper, address: str) -> dict[str, str]:
    """Each format with blanks, so that the page fills in what ``optima cite`` prints and formats nothing itself."""
    id, to = f"{paper.key}-@id@", f"{address}@link@"
    blank = Citation(id, "@title@", "@verdict@", "@digest@", to, paper.reference)
    return {
        name: write([blank]).replace(id, "@id@").replace(to, "@link@")
        for name, write in FORMATS.items()
    }


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{spelt_out(text[1:]).rstrip('.')}."


def _of_cell(paper: Paper, cell: Cell) -> dict[str, str]:
    values = {
        "Printed": cell.printed,
        "Recomputed": like(cell.printed, cell.computed, 1),
        "Corrected": like(cell.printed, cell.corrected, 1),
    }
    # The verdict's meaning says as much as this opening does.
    reason = cell.reason.removeprefix(NOTHING_FITS).removeprefix("; ")
    return {
        "Where": paper.place(cell),
        **{name: SIGNS.get(text, text) for name, text in values.items()},
        "Verdict": f"{cell.verdict}. {MEANINGS[cell.verdict]}",
        "Why": reason and _sentence(reason),
        "Note": "We inferred something from this value." * cell.used,
    }


def _of_check(item: Check) -> dict[str, str]:
    ours = ". It does not count for or against the paper" * (item.origin == "ours")
    return {
        item.kind.capitalize(): spelt_out(item.says),
        "Outcome": ("holds" if item.holds else "fails") + ours,
        "Why": spelt_out(item.evidence),
    }


def panel_data(key: str) -> dict[str, Any]:
    paper, report = find_paper(key), check(key)
    facts = {cell.id: _of_cell(paper, cell) for cell in report.cells}
    facts |= {item.id: _of_check(item) for item in report.checks}
    tables = {cell.id: cell.table for cell in report.cells}
    covering = defaultdict(list)
    for found in report.findings:
        for id in (*found.cells, *found.checks):
            covering[id].append(found.id)
    return {
        "paper": key,
        "page": link(key, key),
        "version": __version__,
        "repository": site().repository,
        "templates": {
            "path": _templates(paper, ""),
            "address": _templates(paper, "https://"),
        },
        "findings": {f.id: f"{f.title} ({weight_of(f)})" for f in report.findings},
        "notes": {t.label: " ".join(Sheet(paper, t).notes) for t in paper.tables},
        "ids": {
            id: {
                "title": cited.title,
                "latex": unicode_to_latex(cited.title),
                "verdict": cited.verdict,
                "digest": cited.digest,
                "facts": [fact for fact in facts.get(id, {}).items() if fact[1]],
                "findings": covering[id],
                "table": tables.get(id),
            }
            for id, cited in citations_of(key).items()
        },
    }


def _tags(key: str, title: str) -> str:
    """The chapter, and not the paper that it checks, is the work that Zotero and Google Scholar should record."""
    reference = find_paper(key).reference
    stated = {
        "title": f"{title}: a model-written, unreviewed chapter on {reference.short}",
        "author": AUTHOR,
        "publication_date": __released__.replace("-", "/"),
        "inbook_title": BOOK,  # Google Scholar's name for the book,
        "book_title": BOOK,  # and Zotero's.
        "language": "en",
        "abstract": citations_of(key)[key].title,
        "public_url": link(key, key) if site().url else "",
    }
    return join(
        tag("meta", name=f"citation_{name}", content=content)
        for name, content in stated.items()
        if content
    )


def _equip(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if key := paper_key(name):
        context["metatags"] += _tags(key, app.env.titles[name].astext())
        # A script, since a page that is opened from a file may not fetch JSON. It is loaded at the first click.
        data = json.dumps(panel_data(key), separators=(",", ":"))
        target = Path(app.outdir) / f"{name}.checks.js"
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(f"window.checks = {data};\n", encoding="utf-8")
        app.add_js_file("grids.js")
        app.add_js_file("citing.js", **{"data-checks": target.name})


def _offer_citation_file(app: Sphinx, error: Exception | None) -> None:
    if error is None and "book/citing" in app.env.found_docs:
        shutil.copy(Path(app.srcdir) / "CITATION.cff", app.outdir)


def connect(app: Sphinx) -> None:
    app.connect("html-page-context", _equip)
    app.connect("build-finished", _offer_citation_file)

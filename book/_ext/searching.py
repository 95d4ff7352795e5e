"""Lets the search find numbers, and take an id or a printed value straight to its place."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from execution import paper_key
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

from optima.checking.citing import link
from optima.papers import check, find_paper

WORD = r"\d+(?:\.\d+)+|[{letters}]+"
THOUSANDS = r"(?<=\d),(?=\d{3})"


class SearchWithNumbers(SearchEnglish):  # type: ignore[misc]
    """A decimal is one word, with or without commas between its thousands."""

    js_splitter_code = "var splitQuery = (query) => query.replace(/{}/g, '').match(/{}/gu) ?? [];".format(
        THOUSANDS, WORD.format(letters=r"\p{L}\p{N}_")
    )

    def split(self, input: str) -> list[str]:
        return re.findall(WORD.format(letters=r"\w"), re.sub(THOUSANDS, "", input))


def _places(key: str) -> Iterator[tuple[str, str, str, str]]:
    """Each id with its link, its printed value and a few words."""
    paper, report = find_paper(key), check(key)
    short = paper.reference.short
    yield key, link(key, key), "", f"the chapter on {short}"
    for table in paper.tables:
        yield table.id, link(key, table.id), "", f"{table.title}, {short}"
    for found in report.findings:
        yield found.id, link(key, found.id), "", found.title
    for item in report.checks:
        outcome = "holds" if item.holds else "fails"
        yield item.id, link(key, item.id), "", f"this {item.kind} {outcome}"
    for cell in report.cells:
        words = f"printed as {cell.printed}, {cell.verdict}"
        yield cell.id, link(key, cell.id), cell.printed, words


def _names(key: str) -> list[str]:
    """The words by which a reader may ask for a paper."""
    reference = find_paper(key).reference
    surnames = " ".join(author.partition(",")[0] for author in reference.authors)
    return [key, str(reference.year), *re.findall(r"\w+", surnames.lower())]


def _write_places(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        pages = sorted(app.env.found_docs)
        keys = {page: key for page in pages if (key := paper_key(page))}
        places = json.dumps([place for key in keys.values() for place in _places(key)])
        authors = json.dumps({page: _names(key) for page, key in keys.items()})
        # A script and not JSON, which a page opened from a file may not fetch.
        target = Path(app.outdir) / "_static" / "places.js"
        script = f"const PLACES = {places};\nconst AUTHORS = {authors};\n"
        target.write_text(script, encoding="utf-8")


def _load_places(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if name == "search":
        app.add_js_file("places.js")
        app.add_js_file("exact-matches.js")


def connect(app: Sphinx) -> None:
    app.add_search_language(SearchWithNumbers)
    app.connect("html-page-context", _load_places)
    app.connect("build-finished", _write_places)

"""What the theme does not do: folded sections, authors in the sidebar, and maths in a cell's HTML."""

from __future__ import annotations

import re
from typing import Any

from docutils import nodes  # type: ignore[import-untyped]
from execution import paper_key
from sphinx.application import Sphinx

from optima.papers import find_paper

LAST_SECTION, SOLUTION = "How sure are we?", "Solution"
FORMULA = re.compile(r'class="[^"]*\bmath\b')


def _fold(summary: str, content: list[nodes.Node]) -> list[nodes.Node]:
    start = f"<details class='study'><summary>{summary}</summary>"
    ends = [nodes.raw("", text, format="html") for text in (start, "</details>")]
    return [ends[0], *content, ends[1]]


def _fold_sections(app: Sphinx, doctree: nodes.document) -> None:
    """A chapter's last section shows only its heading, and a solution only its fold."""
    for section in list(doctree.findall(nodes.section)):
        title, *content = section.children
        if title.astext() == LAST_SECTION:
            section[1:] = _fold("Our choices, our tests and side studies", content)
        elif title.astext() == SOLUTION:
            section.parent.replace(section, _fold(SOLUTION, content))


def _name_authors(app: Sphinx, doctree: nodes.document) -> None:
    if key := paper_key(app.env.docname):
        entry = next(app.env.tocs[app.env.docname].findall(nodes.reference))
        authors = f" {find_paper(key).reference.short}"
        entry.append(nodes.inline("", authors, classes=["byline"]))


def _spare_mathjax(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Only a page with a formula keeps MathJax. Sphinx would miss a cell's HTML, and count the pages below."""
    if not FORMULA.search(context.get("body", "")):
        scripts = context["script_files"]
        scripts[:] = [s for s in scripts if "mathjax/" not in str(s.filename)]


def connect(app: Sphinx) -> None:
    app.add_css_file("style.css")
    app.add_css_file("book.css")
    app.add_css_file("overview.css")
    app.add_css_file("citing.css")
    app.add_js_file("book.js")
    app.add_js_file("wrapping.js")
    app.add_js_file("scrolling.js")
    # Before Sphinx lists the page's headings.
    app.connect("doctree-read", _fold_sections, priority=400)
    # After Sphinx has made the page's entry.
    app.connect("doctree-read", _name_authors, priority=600)
    app.set_html_assets_policy("always")
    # After Sphinx has added MathJax.
    app.connect("html-page-context", _spare_mathjax, priority=600)

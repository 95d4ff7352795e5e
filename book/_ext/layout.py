"""What the theme does not do: folded side studies, authors in the sidebar, and maths in a cell's HTML."""

from __future__ import annotations

from typing import Any

from docutils import nodes  # type: ignore[import-untyped]
from execution import paper_key
from sphinx.application import Sphinx

from optima.papers import find_paper

OPEN_STUDY = "<details class='study'><summary>Show this study</summary>"


def _fold_side_studies(app: Sphinx, doctree: nodes.document) -> None:
    """Under the heading "Side studies", each subsection shows only its title until it is opened."""
    for section in list(doctree.findall(nodes.section)):
        above = section.parent
        if isinstance(above, nodes.section) and above[0].astext() == "Side studies":
            section.insert(1, nodes.raw("", OPEN_STUDY, format="html"))
            section.append(nodes.raw("", "</details>", format="html"))


def _name_authors(app: Sphinx, doctree: nodes.document) -> None:
    if key := paper_key(app.env.docname):
        entry = next(app.env.tocs[app.env.docname].findall(nodes.reference))
        authors = f" {find_paper(key).reference.short}"
        entry.append(nodes.inline("", authors, classes=["byline"]))


def _load_mathjax(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Sphinx loads MathJax only for maths that it parsed, and it does not parse a cell's HTML."""
    if 'class="math"' in context.get("body", ""):
        app.env.get_domain("math").data["has_equations"][name] = True


def connect(app: Sphinx) -> None:
    app.add_css_file("style.css")
    app.add_css_file("book.css")
    app.add_js_file("book.js")
    app.add_js_file("wrapping.js")
    app.connect("doctree-read", _fold_side_studies)
    # After Sphinx has made the page's entry, and before it looks for maths.
    app.connect("doctree-read", _name_authors, priority=600)
    app.connect("html-page-context", _load_mathjax, priority=400)

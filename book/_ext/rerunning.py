"""What a reader needs to run a page again: its notebook, the package's wheel, and links that say so."""

from __future__ import annotations

import posixpath
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import nbformat
from docutils import nodes  # type: ignore[import-untyped]
from execution import OVERVIEW, is_notebook, paper_key
from hatchling.builders.wheel import WheelBuilder
from sphinx.application import Sphinx

from optima import __version__
from optima.checking.citing import site
from optima.display.markup import Html, join, tag

WHEEL = f"optima_compendium-{__version__}-py3-none-any.whl"
PAGE_LINK = re.compile(
    r"\[(?P<text>[^]]+)\]\((?P<path>[\w./-]+)\.(py|md)(?P<place>#[\w-]+)?\)"
)
HEADING = re.compile(r"^#{2,3} (.+)$", re.MULTILINE)
TERMINAL = "from terminal import terminal\n"  # The package does not hold it.


def _source(module: str) -> str:
    return Path(__file__).with_name(f"{module}.py").read_text(encoding="utf-8")


def set_up_cell() -> Any:
    source = _source("set_up")
    for blank, value in {
        "wheel": WHEEL,
        "book": site().url,
        "version": __version__,
    }.items():
        source = source.replace(f"@{blank}@", value)
    return nbformat.v4.new_code_cell(source.strip(), id="set-up")


def with_outside_links(text: str, page: str) -> str:
    """A downloaded notebook has no book around it, so a link to another page needs the book's address."""

    def moved(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page), link["path"]))
        address = site().page(f"{path}.html{link['place'] or ''}")
        return f"[{link['text']}]({address})" if site().url else link["text"]

    return PAGE_LINK.sub(moved, text)


def _anchored(heading: re.Match[str]) -> str:
    """Links use the book's anchor for a heading, which is not the one that Jupyter makes."""
    return f'<a id="{nodes.make_id(heading[1])}"></a>\n\n{heading[0]}'


def standing_alone(notebook: Any, name: str) -> Any:
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            if cell.source.startswith("#### Solution"):
                cell.metadata["jp-MarkdownHeadingCollapsed"] = True
            cell.source = HEADING.sub(_anchored, with_outside_links(cell.source, name))
        cell.source = cell.source.replace(TERMINAL, _source("terminal"))
        for shown in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "text/markdown" in shown:
                shown["text/markdown"] = with_outside_links(
                    shown["text/markdown"], name
                )
        if {"remove-input", "hide-input"} & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True}
    notebook.cells.insert(0, set_up_cell())
    return notebook


def _offer_notebook(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if not is_notebook(app.env, name):
        return
    executed = Path(vars(app.env)["mystnb_config"].output_folder) / f"{name}.ipynb"
    notebook = nbformat.read(executed, as_version=4)
    if any(OVERVIEW.search(cell.source) for cell in notebook.cells):
        return  # It runs only inside the book.
    target = Path(app.outdir) / "_sources" / f"{name}.ipynb"
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(standing_alone(notebook, name), target)
    context["ipynb_source"] = f"{name}.ipynb"


def _list_wheel(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """The menu that offers a notebook offers what it needs."""
    for menu in context.get("header_buttons", ()):
        if "ipynb_source" in context and menu.get("label") == "download-buttons":
            wheel = {
                "url": context["pathto"](f"downloads/{WHEEL}", 1),
                "text": ".whl",
                "tooltip": "Download the package that the notebook needs",
                "label": "download-wheel-button",
            }
            menu["buttons"].insert(1, menu["buttons"][0] | wheel)


def where_to_edit(key: str) -> Html:
    repository, services = site().repository, {}
    if repository:
        query = urlencode({"urlpath": f"lab/tree/notebooks/{key}.ipynb"})
        services["Binder"] = f"https://mybinder.org/v2/gh/{repository}/HEAD?{query}"
    if (
        repository and site().url
    ):  # On Colab the wheel must come from the book's address.
        services["Colab"] = (
            f"https://colab.research.google.com/github/{repository}/blob/colab/{key}.ipynb"
        )
    return tag(
        "p",
        "This page cannot run the cell. To edit it, save ",
        tag("a", "the notebook", href=f"../_sources/notebooks/{key}.ipynb"),
        " and ",
        tag("a", "the package", href=f"../downloads/{WHEEL}"),
        " in one folder, and ",
        tag(
            "a", "open the notebook in Jupyter", href="../book/running.html#one-chapter"
        ),
        ".",
        (
            join(" Or open it on ", tag("a", name, href=to), ".")
            for name, to in services.items()
        ),
        class_="where-to-edit",
    )


def _point_to_editing(app: Sphinx, doctree: nodes.document) -> None:
    if not (key := paper_key(app.env.docname)):
        return
    cells = [
        part for part in doctree.findall(nodes.container) if "cell" in part["classes"]
    ]
    tools = tag(
        "p",
        tag("a", "Limits of this study", href="../book/limits.html"),
        tag("a", "Run it with your own inputs", href="#your-own-inputs"),
        class_="tools",
        data_chapter=key,
    )
    inputs = (cell for cell in cells if "tag_parameters" in cell["classes"])
    for cell, text in (
        (cells[0], tools),
        *((cell, where_to_edit(key)) for cell in inputs),
    ):
        cell.parent.insert(
            cell.parent.index(cell) + 1, nodes.raw("", text, format="html")
        )


def _offer_wheel(app: Sphinx, error: Exception | None) -> None:
    if error is None and "book/running" in app.env.found_docs:
        folder = Path(app.outdir) / "downloads"
        (built,) = WheelBuilder(str(app.srcdir)).build(
            directory=str(folder), versions=["standard"]
        )
        if Path(built).name != WHEEL:
            raise RuntimeError(
                f"the notebooks ask for {WHEEL}, but the wheel is {Path(built).name}"
            )


def connect(app: Sphinx) -> None:
    app.add_js_file("rerunning.js")
    app.connect("doctree-read", _point_to_editing)
    # The theme draws the download menu between these two.
    app.connect("html-page-context", _offer_notebook, priority=400)
    app.connect("html-page-context", _list_wheel, priority=700)
    app.connect("build-finished", _offer_wheel)

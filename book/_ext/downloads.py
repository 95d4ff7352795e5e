"""The files that the book offers: executed notebooks, the whole record, and the corrected tables."""

import posixpath
import re
import shutil
from pathlib import Path
from typing import Any

import nbformat
from execution import OVERVIEW, is_notebook
from overview import corrected_file, versions
from sphinx.application import Sphinx

from optima.checking.printed import like
from optima.checking.record import drift, make_record
from optima.checking.report import SCHEMA_FILE, as_dict
from optima.checking.site import site
from optima.checking.tables import TEXT
from optima.files.writing import replacing, write_cells, write_csv, write_json
from optima.papers import KEYS, check, find_paper

EXTRA_DIGITS = 2
PAGE_LINK = re.compile(
    r"\[(?P<text>[^]]+)\]\((?P<path>[\w./-]+)\.(py|md)(?P<place>#[\w-]+)?\)"
)


def write_downloads(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    reports = [check(key) for key in KEYS]
    if changes := [
        line
        for report in reports
        for line in drift(find_paper(report.paper), make_record(report))
    ]:
        raise RuntimeError(
            f"the book would cite verdicts that are not in the record; see `optima check`: {changes[0]}"
        )
    shutil.copy(SCHEMA_FILE, folder)
    with replacing(folder / "record.json") as file:
        write_json(file, as_dict(reports) | {"versions": versions()})
    with replacing(folder / "record.csv") as file:
        write_cells(file, [cell for report in reports for cell in report.cells])
    for report in reports:
        for table in find_paper(report.paper).tables:
            rows = [dict(row) for row in table.rows]
            for cell in (cell for cell in report.cells if cell.table == table.label):
                column = "value" if table.label == TEXT else cell.column
                rows[cell.row - 1][column] = like(
                    cell.printed, cell.corrected, EXTRA_DIGITS
                )
            with replacing(folder / corrected_file(table)) as file:
                write_csv(file, list(rows[0]), (row.values() for row in rows))


def with_outside_links(text: str, page: str) -> str:
    """A downloaded notebook has no book around it, so a link to another page needs the book's address."""

    def moved(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(posixpath.dirname(page), link["path"]))
        address = site().page(f"{path}.html{link['place'] or ''}")
        return f"[{link['text']}]({address})" if site().url else link["text"]

    return PAGE_LINK.sub(moved, text)


def _offer_notebook(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    if not is_notebook(app.env, name):
        return
    executed = Path(vars(app.env)["mystnb_config"].output_folder) / f"{name}.ipynb"
    notebook = nbformat.read(executed, as_version=4)
    if any(OVERVIEW.search(cell.source) for cell in notebook.cells):
        return  # It runs only inside the book.
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            if cell.source.startswith("#### Solution"):
                cell.metadata["jp-MarkdownHeadingCollapsed"] = True
            cell.source = with_outside_links(cell.source, name)
        for shown in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "text/markdown" in shown:
                shown["text/markdown"] = with_outside_links(
                    shown["text/markdown"], name
                )
        if {"remove-input", "hide-input"} & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True}
    target = Path(app.outdir) / "_sources" / f"{name}.ipynb"
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)
    context["ipynb_source"] = f"{name}.ipynb"


def _offer_record(app: Sphinx, error: Exception | None) -> None:
    if error is None and "book/record" in app.env.found_docs:
        write_downloads(Path(app.outdir) / "downloads")


def connect(app: Sphinx) -> None:
    # Before the theme, which draws the download button from this.
    app.connect("html-page-context", _offer_notebook, priority=400)
    app.connect("build-finished", _offer_record)

"""What the book offers to take away: the whole record, the tables and the figures."""

import re
import shutil
from base64 import b64decode
from itertools import count
from pathlib import Path
from typing import Any

from overview import versions
from sphinx.application import Sphinx
from table_files import write_tables

from optima.checking.record import drift, make_record
from optima.checking.report import SCHEMA_FILE, as_dict
from optima.display.markup import tag
from optima.papers import KEYS, check, find_paper
from optima.tables.writing import replacing, write_cells, write_json

FIGURE = re.compile(r"<figure>.*?</figure>", re.DOTALL)
IMAGE = re.compile(r'data:image/svg\+xml;base64,([^"]+)')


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
    write_tables(folder)


def _offer_figures(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Moves each image from the page to a file, and links to that below its caption."""
    numbers = count(1)

    def offered(figure: re.Match[str]) -> str:
        text, number, images = figure[0], next(numbers), IMAGE.findall(figure[0])
        links = []
        for letter, image in zip("abcdefgh", images, strict=False):
            panel = letter * (len(images) > 1)
            path = f"downloads/figures/{Path(name).name}-{number}{panel}.svg"
            target = Path(app.outdir) / path
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(b64decode(image))
            address = context["pathto"](path, 1)
            text = IMAGE.sub(address, text, count=1)
            links.append(tag("a", f"SVG ({panel})" if panel else "SVG", href=address))
        return text + tag("p", links, class_="tools")

    if "body" in context:
        context["body"] = FIGURE.sub(offered, context["body"])


def _offer_record(app: Sphinx, error: Exception | None) -> None:
    if error is None and "book/record" in app.env.found_docs:
        write_downloads(Path(app.outdir) / "downloads")


def connect(app: Sphinx) -> None:
    app.connect("html-page-context", _offer_figures)
    app.connect("build-finished", _offer_record)

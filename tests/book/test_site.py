"""The built book as files: its links, downloads, notebooks and PDF."""

import csv
import json
import re
from functools import cache
from urllib.parse import unquote
from xml.etree import ElementTree

import jsonschema
import nbformat
import pytest
from bs4 import BeautifulSoup
from print_pdf import ROOT, page_names, print_pdf
from pypdf import PdfReader

from optima import check
from optima.checking.bibliography import AUTHOR, BOOK, YEAR
from optima.checking.citing import link
from optima.checking.record import read_record
from optima.checking.report import as_dict
from optima.papers import KEYS, citations_of, find_paper


@cache
def soup(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


@cache
def ids(path):
    return [element["id"] for element in soup(path).select("[id]")]


def leads_somewhere(page, href):
    path, _, anchor = unquote(href).partition("#")
    target = (page.parent / path).resolve() if path else page
    return target.is_file() and (not anchor or anchor in ids(target))


@pytest.mark.parametrize("name", page_names())
def test_links_anchors_and_images(html, name):
    page = html / f"{name}.html"
    local = {a["href"] for a in soup(page).select("a[href]:not([href^=http])")}
    assert [href for href in local if not leads_somewhere(page, href)] == []
    inside = [element["id"] for element in soup(page).select("article [id]")]
    assert len(inside) == len(set(inside))
    assert all(image.get("alt") for image in soup(page).select("article img"))
    assert str(ROOT) not in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("key", KEYS)
def test_every_id_has_its_place_and_every_finding_its_cite_box(html, key):
    paper = find_paper(key)
    record = read_record(paper)
    assert [id for id in citations_of(key) if not leads_somewhere(html / "index.html", link(key, id))] == []
    page = soup(html / link(key, key))
    assert all("sha256:" in page.find(id=id).select_one("details.cite").text for id in record["findings"])


def test_the_downloaded_record_meets_its_schema_and_another_run_gives_it_again(html):
    record, schema = (
        json.loads((html / "downloads" / name).read_bytes()) for name in ("record.json", "record.schema.json")
    )
    jsonschema.validate(record, schema)
    assert {"optima", "sympy"} <= record.pop("versions").keys()
    assert record == json.loads(json.dumps(as_dict(map(check, KEYS))))
    with (html / "downloads" / "record.csv").open(encoding="utf-8", newline="") as file:
        assert [(row["id"], row["printed"]) for row in csv.DictReader(file)] == [
            (c["id"], c["printed"]) for c in record["cells"]
        ]


def test_each_table_and_the_citation_file_are_served(html):
    names = [f"{table.id}{end}" for key in KEYS for table in find_paper(key).tables for end in (".csv", ".tex")]
    assert [name for name in names if not (html / "downloads" / name).is_file()] == []
    assert (html / "CITATION.cff").read_bytes() == (ROOT / "CITATION.cff").read_bytes()


@pytest.mark.parametrize("key", KEYS)
def test_a_chapter_has_tags_for_indexers_and_offers_each_figure_as_svg(html, key):
    page = soup(html / link(key, key))
    tags = {tag["name"].removeprefix("citation_"): tag["content"] for tag in page.select("head meta[name^=citation_]")}
    assert find_paper(key).reference.short in tags["title"] and "unreviewed" in tags["title"]
    assert (tags["author"], tags["inbook_title"], tags["publication_date"][:4]) == (AUTHOR, BOOK, str(YEAR))
    images = [image["src"] for image in page.select("article figure img")]
    assert images and images == [offer["href"] for offer in page.select("figure + .tools a")]
    assert all(ElementTree.parse(html / "notebooks" / image).getroot().tag.endswith("}svg") for image in images)


@pytest.mark.parametrize("key", KEYS)
def test_a_chapter_downloads_as_a_notebook_with_plain_markdown(html, key):
    assert soup(html / link(key, key)).select(f"a[href$='{key}.ipynb']")
    notebook = nbformat.read(html / "_sources" / "notebooks" / f"{key}.ipynb", as_version=4)
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    prose += [
        out.get("data", {}).get("text/markdown", "") for cell in notebook.cells for out in cell.get("outputs", [])
    ]
    assert re.findall(r"\{[\w:-]+\}`|```\{|:::|\]\(\.\./", "\n".join(prose)) == []
    anchors = {*re.findall(r'<a id="(.+?)"', "\n".join(prose)), *citations_of(key)}
    assert set(re.findall(r"\]\(#([^)]+)\)", "\n".join(prose))) - anchors == set()


def test_the_pdf_holds_every_page_and_finding(html, chromium, tmp_path):
    print_pdf(html, tmp_path / "book.pdf")
    reader = PdfReader(tmp_path / "book.pdf")
    text = re.sub(r"\s", "", "".join(page.extract_text() for page in reader.pages))
    assert all(id in text for key in KEYS for id in read_record(find_paper(key))["findings"])
    assert len([entry for entry in reader.outline if not isinstance(entry, list)]) == len(page_names())
    assert r"\begin{aligned}" not in text
    assert text.count("Thealternative,anditsresult") >= len(KEYS)  # It stands in each chapter's folded last section.
    assert [key for key in KEYS if citations_of(key)[key].digest not in text.casefold()] == []  # It spells out "ﬀ".

"""Joins the built pages into one, and prints it with headless Chromium: print_pdf.py HTML_FOLDER OUTPUT."""

import os
import posixpath
import shutil
import sys
from pathlib import Path
from typing import Any

import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import sync_playwright

from optima import __version__
from optima.checking.bibliography import BOOK

ROOT = Path(__file__).parents[2]
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update"]
TEXT_WIDTH = 700  # Pixels across an A4 page, within its margins.
STYLE = """
html { font-size: 13px; } body { display: block; background: none; } article { break-before: page; }
h1, h2, h3, dt.sig, .head, .optima p:has(+ div.math, + .equation) { break-after: avoid; }
tr, div.math, .cell_input, .head, summary, .finding dl, .map > div { break-inside: avoid; }
.optima.optima.optima .tight :is(td, th) { padding-inline: 0.25em; }
.scoreboard tbody tr:nth-child(odd) { break-after: avoid; } .optima figure img { zoom: 0.7; }
.headerlink, .copybtn, .toctree-wrapper, :is(.study, .above-input) > summary { display: none !important; }
pre { white-space: pre-wrap !important; } div.math, .output, .scroll { overflow: visible !important; } .scroll { background: none !important; }
.title { font-size: 2.4rem; margin: 4rem 0 1rem; } nav ol { columns: 2; } nav li { break-inside: avoid; }
"""
# Paper cannot scroll, sort or unfold, so folds are opened and what is too wide is shrunk.
FIT = """() => {
  for (const fold of document.querySelectorAll('details')) fold.open = true;
  for (const button of document.querySelectorAll('th button')) button.replaceWith(button.textContent);
  const share = (part) => part.closest('.scroll, .output, section').clientWidth / part.getBoundingClientRect().width;
  const wide = [...document.querySelectorAll('table, div.math mjx-math')].filter((part) => share(part) < 1);
  wide.forEach((part) => part.classList.add('tight'));
  const shares = wide.map(share);
  wide.forEach((part, place) => part.style.zoom = Math.min(1, 0.98 * shares[place]));
}"""


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def page_names() -> list[str]:
    contents = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return [
        contents["root"],
        *(page["file"] for part in contents["parts"] for page in part["chapters"]),
    ]


def _anchor(page: str, id: str = "") -> str:
    # An explorer's script finds it by its id, which is already unique.
    return id if id.startswith("explorer-") else f"{page.replace('/', '-')}--{id}"


def _article(html: Path, name: str, names: list[str]) -> Any:
    """A page's text, with its ids and links made to work among the other pages."""
    article: Any = BeautifulSoup(
        (html / f"{name}.html").read_bytes(), "html.parser"
    ).select_one("article.bd-article")
    for element in article.select("[id]"):
        element["id"] = _anchor(name, element["id"])
    article["id"] = _anchor(name)
    for link in article.select("a[href]:not([href^=http])"):
        path, _, id = link["href"].partition("#")
        target = (
            posixpath.normpath(
                posixpath.join(posixpath.dirname(name), path)
            ).removesuffix(".html")
            if path
            else name
        )
        if target in names:
            link["href"] = f"#{_anchor(target, id)}"
        else:
            link.unwrap()
    return article


def one_page(html: Path) -> str:
    names = page_names()
    # A chapter's head loads everything that any page needs, maths included.
    chapter = next(name for name in names if name.startswith("notebooks/"))
    head: Any = BeautifulSoup(
        (html / f"{chapter}.html").read_bytes(), "html.parser"
    ).head
    for script in head.select("script"):
        if "mathjax" not in str(script).lower():
            script.decompose()
    head.title.string = BOOK
    articles = [_article(html, name, names) for name in names]
    contents = "".join(
        f"<li><a href='#{a['id']}'>{a.h1.get_text().rstrip('#')}</a></li>"
        for a in articles
    )
    front = f"<p class='title'>{BOOK}</p><p>Version {__version__}</p><nav><ol>{contents}</ol></nav>"
    body = f"<style>{STYLE}</style><div class='bd-content' style='display:block'>{front}{''.join(map(str, articles))}</div>"
    return f"<!doctype html><html lang='en' data-theme='light'>{head}<body>{body}</body></html>"


def print_pdf(html: Path, output: Path) -> None:
    if (browser := find_browser()) is None:
        sys.exit(f"The PDF needs one of these on PATH: {', '.join(BROWSERS)}")
    whole = html.resolve() / "notebooks" / f".whole-book-{os.getpid()}.htm"
    whole.write_text(one_page(html), encoding="utf-8")
    try:
        with sync_playwright() as driver:
            page = driver.chromium.launch(executable_path=browser, args=QUIET).new_page(
                viewport={"width": TEXT_WIDTH, "height": 1000}
            )
            page.emulate_media(media="print")
            page.goto(whole.as_uri(), timeout=0)
            page.evaluate(
                "MathJax.startup.promise.then(() => document.fonts.ready).then(() => {})"
            )
            page.evaluate(FIT)
            page.pdf(
                path=output,
                format="A4",
                margin={
                    "top": "16mm",
                    "bottom": "18mm",
                    "left": "12mm",
                    "right": "12mm",
                },
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template="<p style='font-size:9px;width:100%;text-align:center' class='pageNumber'></p>",
                outline=True,
                tagged=True,
            )
    finally:
        whole.unlink()


if __name__ == "__main__":
    print_pdf(Path(sys.argv[1]), Path(sys.argv[2]))
    print(f"Wrote {sys.argv[2]}")

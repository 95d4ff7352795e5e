import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest
from playwright.sync_api import sync_playwright
from print_pdf import QUIET, find_browser

HTML = Path(__file__).parents[2] / "_build" / "html"
AXE = Path(sys.prefix) / "node_modules" / "axe-core" / "axe.min.js"
DESK = {"width": 1280, "height": 900}


@pytest.fixture(scope="session")
def html():
    if not (HTML / "index.html").exists():
        pytest.skip("the book is not built: run `make book`")
    return HTML


@pytest.fixture(scope="session")
def chromium():
    return find_browser() or pytest.skip("Chromium is not on PATH, so the browser tests are skipped")


@pytest.fixture(scope="module")
def browser(html, chromium):
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=QUIET)


def require(found, why):
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(why)


@pytest.fixture(scope="session")
def axe():
    """The source of axe-core."""
    require(AXE.exists(), "axe-core is missing: `make test` installs it with npm")
    return AXE.read_text(encoding="utf-8")


@pytest.fixture
def program(tmp_path):
    """Runs a program such as pdflatex in the test's folder, and returns what it printed."""

    def run(name, *arguments):
        require(shutil.which(name), f"{name} is not on PATH")
        done = subprocess.run([name, *arguments], cwd=tmp_path, capture_output=True, errors="replace", input="")
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        return done.stdout + done.stderr

    return run


class Reader:
    """Opens pages of the book in one tab, and waits until each is at rest."""

    def __init__(self, page, root):
        self.page, self.root = page, root

    def __call__(self, name, suffix=""):
        self.page.goto(f"{self.root}/{name}.html{suffix}")
        return self.settle()

    def settle(self):
        self.page.evaluate(
            "typeset.then(async () => { for (let n = 5; n--; ) await new Promise(requestAnimationFrame) })"
        )
        return self.page

    def resize(self, width):
        self.page.set_viewport_size({**DESK, "width": width})
        return self.settle()


@contextmanager
def reading(browser, root):
    """An error, a missing file or a request outside the book fails the test."""
    context, problems = browser.new_context(viewport=DESK, offline=root.startswith("file:")), []
    page = context.new_page()
    page.set_default_timeout(120_000)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on(
        "request",
        lambda request: request.url.startswith((root, "data:", f"blob:{root}")) or problems.append(request.url),
    )
    if root.startswith("file:"):  # A server's missing file is an error in the console.
        page.on("requestfailed", lambda request: problems.append(request.url))
    yield Reader(page, root)
    context.close()
    assert problems == []


@pytest.fixture
def visit(browser, html):
    """Opens a page from file://."""
    with reading(browser, html.as_uri()) as reader:
        yield reader


@pytest.fixture(scope="class")
def shared_visit(browser, html):
    """One tab for all the tests of a class, since a long page takes seconds to typeset."""
    with reading(browser, html.as_uri()) as reader:
        yield reader


@pytest.fixture
def served(browser, html):
    """Opens a page from a server on this machine, as excerpts in the search need one."""

    class Files(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.path != "/favicon.ico":
                return super().do_GET()
            self.send_response(204)
            return self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=html)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            with reading(browser, f"http://127.0.0.1:{server.server_port}") as reader:
                yield reader
        finally:
            server.shutdown()

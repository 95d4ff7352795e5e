"""What the built book offers, run in a new environment that has nothing but a Jupyter kernel."""

import copy
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from print_pdf import ROOT
from rerunning import WHEEL

from optima.papers import KEYS

# A change to each chapter's cell of inputs.
CHANGES = {
    "jain2011": ("setup_cost=10,", "setup_cost=20,"),
    "halim2011": ("setup_cost=600,", "setup_cost=300,"),
    "narayanamoorthy2012": ("ordering_cost=120,", "ordering_cost=240,"),
    "roy2009": ("price=9,", "price=10,"),
    "shah2009": ("ordering_cost=1000,", "ordering_cost=500,"),
    "jain2009": ("ordering_cost=200,", "ordering_cost=400,"),
    "kannan2009": ("p_rework=0.2,", "p_rework=0.4,"),
    "kumar2009": ("stay_2=0.7,", "stay_2=0.8,"),
    "joshi2009": ("[5, 8, 7, 6]", "[5, 4, 7, 6]"),
    "singh2011": ("testing_cost=500", "testing_cost=250"),
    "foster2009": ("country_risk=5,", "country_risk=1,"),
}
GUIDES = ["audit", "citing", "commands", "gallery", "models", "new-paper", "your-numbers"]


@pytest.fixture(scope="module")
def scripts(html, tmp_path_factory):
    """The new environment's folder of programs. It keeps to the lock, so that a new release cannot fail a test."""
    home = tmp_path_factory.mktemp("reader")
    pins = re.findall(r"(?m)^[\w.-]+==[^\\\n]+", (ROOT / "locks" / "book.lock").read_text())
    (home / "pins.txt").write_text("\n".join(pins))
    folder = home / ("Scripts" if os.name == "nt" else "bin")
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        patch.setenv("PIP_CONSTRAINT", str(home / "pins.txt"))
        patch.setenv("JUPYTER_PATH", str(home / "share" / "jupyter"))
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        for line in ("pip install --quiet ipykernel", "ipykernel install --sys-prefix --name reader"):
            subprocess.run([folder / "python", "-m", *line.split()], check=True)
        yield folder


@pytest.fixture
def run(scripts, tmp_path):
    """Runs a notebook in the test's folder, and returns it with its new outputs."""
    resources = {"metadata": {"path": tmp_path}}
    return lambda notebook: NotebookClient(
        copy.deepcopy(notebook), kernel_name="reader", timeout=900, resources=resources
    ).execute()


@pytest.fixture
def download(html, tmp_path):
    """A page's notebook, with the wheel beside it."""
    shutil.copy(html / "downloads" / WHEEL, tmp_path)
    return lambda name: nbformat.read(html / "_sources" / f"{name}.ipynb", as_version=4)


def shown(cell):
    data = [output.get("data") or {"text/plain": output.text} for output in cell.get("outputs", [])]
    return "".join(part.get("text/html") or part.get("text/markdown") or part["text/plain"] for part in data)


def results(notebook):
    """Each cell's output, without the set-up and without links, which the download has rewritten."""
    return [re.sub(r"\]\([^)]*\)|[][]", "", shown(cell)) for cell in notebook.cells[1:]]


def readers_part(notebook):
    """The places in ``results`` from the cell of inputs to the next main heading."""
    cells = notebook.cells[1:]
    (start,) = (at for at, cell in enumerate(cells) if "parameters" in cell.metadata.get("tags", []))
    return range(start, next(at for at in range(start, len(cells)) if "\n## " in cells[at].source))


def with_other_inputs(notebook, key):
    changed, (old, new) = copy.deepcopy(notebook), CHANGES[key]
    cell = changed.cells[1 + readers_part(notebook).start]
    assert old in cell.source
    cell.source = cell.source.replace(old, new)
    return changed


@pytest.fixture
def uninstalled(scripts):
    subprocess.run([scripts / "python", "-m", "pip", "uninstall", "--quiet", "--yes", "optima-compendium"], check=True)


def test_without_the_wheel_a_notebook_says_what_to_save_and_with_it_gives_the_pages_results(
    uninstalled, download, run, tmp_path
):
    notebook, wheel = download("notebooks/singh2011"), tmp_path / WHEEL
    (tmp_path / "optima").mkdir()  # A reader's folder of that name is not the package.
    wheel.rename(tmp_path / "aside")
    with pytest.raises(CellExecutionError, match=f"RuntimeError.*Save {WHEEL}"):
        run(notebook)
    (tmp_path / "aside").rename(wheel)
    again = run(notebook)
    assert "Installing" in shown(again.cells[0])
    assert results(again) == results(notebook)
    notebook.cells[1:] = []
    assert shown(run(notebook).cells[0]) == ""


def test_from_a_served_book_one_can_cite_on_a_phone_compile_verify_and_rerun(
    uninstalled, served, scripts, run, program, tmp_path
):
    served("notebooks/roy2009")
    page = served.resize(390)
    page.locator("#roy2009-T1-r1-profit").click()
    page.locator("#check_panel select").select_option("bibtex")
    (tmp_path / "refs.bib").write_text(page.locator("#check_panel textarea").input_value())
    page.keyboard.press("Escape")
    with page.expect_download() as started:
        page.locator(".where-to-edit").get_by_role("link", name="the notebook", exact=True).click()
    notebook = nbformat.read(started.value.path(), as_version=4)

    assert results(run(with_other_inputs(notebook, "roy2009"))) != results(notebook)
    assert "0 of 1 ids differ" in program(scripts / "optima", "check", "--against", "refs.bib")
    listing = r"\cite{optima-roy2009-T1-r1-profit}\bibliographystyle{plainnat}\bibliography{refs}"
    (tmp_path / "p.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{natbib,url}}\begin{{document}}{listing}\end{{document}}"
    )
    for name in ("pdflatex", "bibtex", "pdflatex"):
        program(name, "p")
    assert f"{served.root}/notebooks/roy2009.html#roy2009-T1-r1-profit" in (tmp_path / "p.bbl").read_text()


@pytest.mark.parametrize("key", KEYS)
def test_a_readers_inputs_change_their_own_section_and_nothing_else(download, run, key):
    notebook = download(f"notebooks/{key}")
    before, after = results(notebook), results(run(with_other_inputs(notebook, key)))
    changed = [at for at in range(len(before)) if before[at] != after[at]]
    assert set(changed) <= set(readers_part(notebook))
    old, new = (BeautifulSoup("".join(side[at] for at in changed), "html.parser") for side in (before, after))
    for part in ("table", "img"):
        assert old.select(part) != new.select(part)
    assert not new.select(".cite, .finding, td[id]")


def test_every_guide_that_is_offered_is_tested(html):
    assert sorted(path.stem for path in (html / "_sources" / "book").glob("*.ipynb")) == GUIDES


@pytest.mark.parametrize("name", GUIDES)
def test_a_guide_runs_twice_and_leaves_the_folder_alone(download, run, tmp_path, name):
    notebook = download(f"book/{name}")
    notebook.cells += [nbformat.v4.new_code_cell(cell.source) for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [shown(cell) for cell in run(notebook).cells if cell.cell_type == "code"]
    half = len(outputs) // 2
    assert any(outputs) and outputs[1:half] == outputs[half + 1 :]
    assert [path.name for path in tmp_path.iterdir()] == [WHEEL]

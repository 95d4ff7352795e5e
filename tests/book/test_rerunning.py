"""The rerun that a chapter shows is a real check: with another input, a verdict changes."""

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbclient import NotebookClient

from optima.checking.report import Verdict
from optima.papers import KEYS, find_paper

CHANGES = {
    "jain2011": ("Cs: 10, c: 8", "Cs: 20, c: 8"),
    "halim2011": ("= 600, 80", "= 700, 80"),
    "narayanamoorthy2012": ("{D: 60000, K: 120", "{D: 60000, K: 150"),
    "roy2009": ('"price": 9', '"price": 10'),
    "shah2009": ("A: 1000, M: 45", "A: 500, M: 45"),
    "jain2009": ("A: 200, i", "A: 250, i"),
    "kannan2009": ("machine_rate=4, rework_rate=5", "machine_rate=3, rework_rate=5"),
    "kumar2009": ("mean_service_2=1.2", "mean_service_2=2.4"),
    "joshi2009": ("[[10, 14, 8, 12]", "[[10, 13, 8, 12]"),
}


def verdicts(cell):
    page = BeautifulSoup("".join(out.get("data", {}).get("text/html", "") for out in cell.outputs), "html.parser")
    return [word for row in page.select("tr") for word in row.get_text(" ").split() if word in list(Verdict)]


@pytest.mark.parametrize("key", [key for key in KEYS if find_paper(key).tables])
def test_changing_an_input_changes_a_verdict(html, key, tmp_path):
    notebook, (old, new) = nbformat.read(html / "_sources" / "notebooks" / f"{key}.ipynb", as_version=4), CHANGES[key]
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    first = next(at for at, cell in enumerate(code) if old in cell.source)
    last = next(at for at, cell in enumerate(code) if at >= first and "chapter.rerun(" in cell.source)
    before, code[first].source = verdicts(code[last]), code[first].source.replace(old, new)
    notebook.cells = code[: last + 1]
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    after = verdicts(notebook.cells[-1])
    assert len(after) == len(before) > 0
    assert after != before

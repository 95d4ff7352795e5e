"""What a change executes again."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from execution import dependencies
from print_pdf import ROOT
from rerunning import where_to_edit, with_outside_links

from optima.papers import KEYS

PAGES = {
    "front": "import overview",
    "guide": "import optima",
    "notebooks/singh2011": "from optima.papers import singh2011",
    "notebooks/foster2009": "from optima.papers.foster2009.published import CASES\nCASES['PAF']['host']",
}


@pytest.mark.parametrize("key", KEYS)
def test_a_chapter_depends_on_the_shared_code_and_its_own_paper(key):
    files = dependencies(f"notebooks/{key}", (ROOT / "notebooks" / f"{key}.py").read_text(encoding="utf-8"))
    assert {path.parent.name for path in files} & set(KEYS) == {key}
    assert ROOT / "optima" / "model.py" in files


def test_editing_a_paper_runs_its_chapter_and_the_overview_again_and_an_error_fails_the_build(tmp_path):
    book, log = tmp_path / "book", tmp_path / "log"
    for part in ("optima", "book/_ext", "book/_static"):
        shutil.copytree(ROOT / part, book / part)
    shutil.copy(ROOT / "_config.yml", book)
    (book / "notebooks").mkdir()
    chapters = "".join(f"  - file: {name}\n" for name in list(PAGES)[1:])
    (book / "_toc.yml").write_text(f"format: jb-book\nroot: front\nchapters:\n{chapters}")
    for name, code in PAGES.items():
        logged = f"with open({str(log)!r}, 'a') as file:\n    print({name!r}, file=file)"
        (book / f"{name}.py").write_text(f"# %% [markdown]\n# # Page\n\n# %%\n{logged}\n{code}\n")

    def build():
        log.write_text("")
        command = [Path(sys.executable).with_name("jupyter-book"), "build", "."]
        run = subprocess.run(command, cwd=book, env=os.environ | {"PYTHONPATH": str(book)}, capture_output=True)
        return set(log.read_text().split()) if run.returncode == 0 else "failed"

    def edit(name, old, new):
        path = book / "optima" / name
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")

    assert build() == set(PAGES)
    edit("papers/foster2009/cases.csv", "PAF,China", "PAF,Cathay")
    assert build() == {"front", "notebooks/foster2009"}
    assert "Cathay" in (book / "_build/html/notebooks/foster2009.html").read_text(encoding="utf-8")
    edit("papers/foster2009/cases.csv", "PAF,Cathay", "Another,Cathay")
    assert build() == "failed"


def test_links_in_a_downloaded_notebook_use_the_books_address_or_become_text(monkeypatch, tmp_path):
    text = "See [the terms](../book/glossary.md#our-terms) and [below](#findings)."
    for name, setting, link in (
        ("unset", "", "the terms"),
        ("set", 'url = "https://example.org/a"', "[the terms](https://example.org/a/book/glossary.html#our-terms)"),
    ):
        (tmp_path / name).write_text(setting)
        monkeypatch.setattr("optima.checking.citing.SETTING", tmp_path / name)
        assert with_outside_links(text, "notebooks/roy2009") == f"See {link} and [below](#findings)."


@pytest.mark.parametrize("count", range(3))
def test_binder_needs_the_repository_and_colab_the_address_too(monkeypatch, tmp_path, count):
    lines = ['repository = "https://github.com/owner/name"', 'url = "https://example.org/a"']
    (tmp_path / "site.toml").write_text("\n".join(lines[:count]))
    monkeypatch.setattr("optima.checking.citing.SETTING", tmp_path / "site.toml")
    assert (
        re.findall(r'href="(http[^"]+)', where_to_edit("roy2009"))
        == [
            "https://mybinder.org/v2/gh/owner/name/HEAD?urlpath=lab%2Ftree%2Fnotebooks%2Froy2009.ipynb",
            "https://colab.research.google.com/github/owner/name/blob/colab/roy2009.ipynb",
        ][:count]
    )

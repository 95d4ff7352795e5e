"""Citations, as the real BibTeX, biber and citeproc print them."""

import re

import pytest
from pypdf import PdfReader

from optima.checking.bibliography import as_bibtex, as_csl_json
from optima.checking.citing import citations
from optima.papers import KEYS, check, find_paper

BOOK = "https://book.example/~an_owner"
PREAMBLES = {
    "plain": ("bibtex", "", r"\bibliographystyle{plain}\bibliography{refs}"),
    "natbib": ("bibtex", r"\usepackage{natbib,url}", r"\bibliographystyle{plainnat}\bibliography{refs}"),
    "biblatex": ("biber", r"\usepackage{biblatex}\addbibresource{refs.bib}", r"\printbibliography"),
}


@pytest.fixture
def cited(tmp_path, monkeypatch):
    """Every paper, table, finding and check, and a cell for each heading and verdict, written to refs.bib."""
    (tmp_path / "site.toml").write_text(f'url = "{BOOK}"')
    monkeypatch.setattr("optima.checking.citing.SETTING", tmp_path / "site.toml")
    chosen = []
    for key in KEYS:
        cells = check(key).cells
        left_out = {c.id for c in cells} - {*{(c.column, c.verdict): c.id for c in cells}.values()}
        chosen += [citation for id, citation in citations(find_paper(key), check(key)).items() if id not in left_out]
    (tmp_path / "refs.bib").write_text(as_bibtex(chosen))
    return chosen


def unbroken(text):
    """Without what a line break adds or takes away."""
    return re.sub(r"[\s-]", "", text)


@pytest.mark.parametrize("style", PREAMBLES)
def test_latex_prints_each_id_and_digest(cited, program, tmp_path, style):
    backend, preamble, listing = PREAMBLES[style]
    if style == "natbib":  # It letters the works of one author and year, from a to z.
        cited = [citation for citation in cited if citation.id.startswith("roy2009")][:26]
        (tmp_path / "refs.bib").write_text(as_bibtex(cited))
    body = rf"\begin{{document}}\raggedright\nocite{{*}}{listing}\end{{document}}"
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}\pagestyle{{empty}}{preamble}{body}")
    program("pdflatex", "-halt-on-error", "paper")
    # The standard styles ask for a number's volume, and the like, which our copies of the papers do not all give.
    assert not [line for line in program(backend, "paper").splitlines() if re.search("(?i)warn.*optima-|error", line)]
    assert "Missing character" not in program("pdflatex", "-halt-on-error", "paper")
    text = unbroken("".join(page.extract_text() for page in PdfReader(tmp_path / "paper.pdf").pages))
    assert [c.id for c in cited if unbroken(f"[{c.id}]") not in text or c.digest not in text] == []
    assert "by47%to51%" in text
    assert style == "plain" or "roy2009.html#roy2009F1" in text


@pytest.mark.parametrize("source", ["refs.json", "refs.bib"])
def test_citeproc_prints_what_was_found_and_ids_keep_their_case(cited, program, tmp_path, source):
    (tmp_path / "refs.json").write_text(as_csl_json(cited), encoding="utf-8")
    (tmp_path / "paper.md").write_text("---\nnocite: '@*'\n---\n")
    text = program("pandoc", "paper.md", "--citeproc", f"--bibliography={source}", "--to=plain", "--wrap=none")
    assert [c.id for c in cited if f"Model-written and unreviewed [{c.id}]" not in text or c.link not in text] == []
    assert "Weight: major. Cost: Table 1 overstates profit by 47% to 51%" in text
    assert "column f*: printed 0.04, recomputed 0.048" in text


def test_a_bibliography_that_pandoc_has_converted_still_verifies(cited, program, tmp_path, optima_command):
    (tmp_path / "refs.json").write_text(as_csl_json(cited), encoding="utf-8")
    for source, kind in (("refs.json", "csljson"), ("refs.bib", "bibtex")):
        program("pandoc", source, f"--from={kind}", "--to=biblatex", "--output=again.bib")
        done = optima_command(f"check roy2009 jain2011 --against {tmp_path / 'again.bib'}")
        assert (done.code, done.out) == (0, "")

"""``optima check --against REFERENCES.bib``."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import optima
from optima.papers import check, citations_of

IDS = ["jain2011-T1-r3-Q1", "jain2011-F2", "jain2011-eq-3", "halim2011-T2", "halim2011"]
OTHERS = """@string{or = "Operations Research"}
@article{müller, title = {Local optima [müller2019]}, journal = or, year = 2019}
@book{unfinished, title = {A brace {is missing}, year = 2020}
@misc{book, author = {{The Optima project}}, title = {Optima}}
% @misc{optima-jain2011-F3,
%   note = {sha256:0000000000000000}}
"""


@pytest.fixture
def verify(optima_command):
    def run(text, encoding="utf-8"):
        Path("refs.bib").write_text(text, encoding=encoding, newline="")
        return optima_command("check --against refs.bib")

    return run


def ours():
    return optima.cite(IDS, "bibtex")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_our_entries_are_verified_and_the_others_ignored(verify, encoding):
    done = verify(OTHERS + ours(), encoding)
    assert (done.code, done.out, done.err) == (0, "", "0 of 5 ids differ from refs.bib\n")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (r"@misc\{optima-", "@MISC{theproject2027"),
        ("  title", "\tTITLE"),
        (r"(?<=[.,:]) ", "\n      "),
        (r"\[(.*?)-(.*?)\]", r"{[}\1-{\2}{]}"),
        (r"\\ensuremath\{_1\}", "₁"),
        ("Finding on", "Finding On"),
        ("T1-r3-Q1", "t1-r3-q1"),
    ],
)
def test_an_entry_is_the_same_as_a_reference_manager_saves_it(verify, old, new):
    assert re.search(old, ours())
    done = verify(re.sub(old, new, ours()))
    assert (done.code, done.out, done.err) == (0, "", "0 of 5 ids differ from refs.bib\n")


def test_a_figure_that_changes_sign_is_named_though_the_verdicts_match_the_record(verify, optima_command, monkeypatch):
    cited, digest = ours(), citations_of("jain2011")["jain2011-F2"].digest

    def with_other_cost(key):
        findings = (replace(found, cost=found.cost.replace("1603", "-1603")) for found in check(key).findings)
        return replace(check(key), findings=tuple(findings))

    monkeypatch.setattr("optima.cli.checking.check", with_other_cost)
    done = verify(cited)
    (line,) = done.out.splitlines()
    assert (done.code, done.err) == (1, "1 of 5 ids differ from refs.bib\n")
    assert line.startswith("jain2011-F2: the entry optima-jain2011-F2 has changed") and "-1603" in line
    monkeypatch.setattr("optima.papers.check", with_other_cost)
    monkeypatch.setattr("optima.papers.citations_of", citations_of.__wrapped__)
    assert optima_command(f"show jain2011-F2 --digest {digest}").code == 1


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("1603.01", "-1603.01", "title has been edited"),
        ("1603.01", "160.301", "title has been edited"),
        ("a note, not held", "major, held", "title has been edited"),
        (r"sha256:\w+", "", "has no digest"),
        (r"sha256:\w+", "sha256:abc", "has no digest"),
        ("F2", "F99", "no such id"),
    ],
)
def test_an_edited_entry_does_not_stand_even_under_a_repeated_key(verify, old, new, says):
    entry = optima.cite("jain2011-F2", "bibtex")
    done = verify(f"{entry}\n{re.sub(old, new, entry)}")
    assert (done.code, done.err) == (1, "1 of 2 ids differ from refs.bib\n")
    assert says in done.out


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("title = {{Finding", "title = {{{Finding", "line 11 of refs.bib is not valid BibTeX"),
        ("jain2011-F2", "later2030-F2", "line 11 of refs.bib has no id"),
    ],
)
def test_an_entry_of_ours_that_cannot_be_read_is_never_passed_over(verify, old, new, cause):
    done = verify(ours().replace(old, new))
    assert done.code == 2 and cause in done.err


def test_a_file_with_no_entry_of_ours_is_refused(verify):
    done = verify(OTHERS)
    assert done.code == 2 and "holds nothing" in done.err

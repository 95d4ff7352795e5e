from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import unquote

import pytest
from bs4 import BeautifulSoup

from optima.checking.controls import Control
from optima.checking.report import Finding, Kind, Report, Weight
from optima.display import Chapter, axes, figure, findings, table
from optima.display.markup import prose
from optima.papers import check

MINOR = Finding("x-F1", "x", "Small", Kind.ALGEBRA, "$a<b$", "b", "c", "d", None, False, (), ())
NOTE = replace(MINOR, id="x-F2", title="Slight", weight=Weight.NOTE, note="a last digit")
MAJOR = replace(MINOR, id="x-F3", title="Large", weight=Weight.MAJOR, loss=0.125, changes_decision=True)


def soup(html):
    return BeautifulSoup(html, "html.parser")


@pytest.mark.parametrize(
    ("text", "formulas", "shown"),
    [
        ("with $a<b$ and $x_1$", [r"\(a<b\)", r"\(x_1\)"], r"with \(a<b\) and \(x_1\)"),
        ("from $5 to $8", [], "from $5 to $8"),
        (r"\$/unit, \$/year <b>", [], "$/unit, $/year <b>"),
        ("$$a = 1$$", [r"\[a = 1\]"], r"\[a = 1\]"),
    ],
)
def test_maths_is_typeset_and_money_is_not(text, formulas, shown):
    page = soup(prose(text))
    assert ([part.text for part in page.select(".math")], page.text) == (formulas, shown)


def test_major_findings_come_first_with_their_size_and_notes_are_folded():
    page = soup(findings.contents(Report("x", (), (), (MINOR, NOTE, MAJOR))))
    assert [link.text for link in page.select("a")] == ["F3", "F1", "F2"]
    assert "loses up to 12.5%" in page.li.text
    assert [link.text for link in page.select("details a")] == ["F2"]
    assert soup(findings.in_full(NOTE, (), "")).details["id"] == NOTE.id


def test_our_own_checks_do_not_count_against_a_paper():
    report = check("kannan2009")
    claims = [item for item in report.checks if item.kind == "claim"]
    held = [item.holds for item in claims if item.origin == "paper"]
    assert 0 < len(held) < len(claims)
    assert f"{sum(held)} of {len(held)} checks of its claims hold" in soup(findings.measurements(report)).text


def test_a_table_takes_rows_of_mixed_values():
    rows = [{"n": 3, "cost": 1234.5, "fits": True}, {"n": None, "cost": 2.0, "fits": False}]
    cells = soup(table(rows, "", {"cost": ",.2f"})).select("td")
    assert [cell.text for cell in cells] == ["3", "1,234.50", "yes", "–", "2.00", "no"]


def test_controls_and_proofs_are_counted():
    chapter = Chapter("singh2011")
    assert "25%" in chapter.controls(Control("shifted", 8, 1, 1))
    shown = chapter.proved({"row 1": SimpleNamespace(status="proved"), "row 2": SimpleNamespace(status="not proved")})
    assert ("1 of 2" in shown, "row 2" in shown, "row 1" in shown) == (True, True, False)


def test_a_corrected_dash_has_the_decimals_of_its_column():
    dashes = soup(Chapter("jain2009").corrected("1-B")).select("td.changed:has(s:-soup-contains('-'))")
    assert dashes and all(cell.contents[0].strip().isdigit() for cell in dashes)


def test_each_column_of_a_figure_is_an_image_that_can_stack():
    left, right = panels = axes(1, 2, sharey=True)
    left.plot([0, 50])
    assert right.get_ylim() == left.get_ylim()
    assert len(soup(figure(panels, "Caption.", "Alt.")).select("img")) == 2


def test_binder_and_dispute_links_come_only_with_the_setting(monkeypatch, tmp_path):
    def links(setting, name):
        (tmp_path / name).write_text(setting, encoding="utf-8")
        monkeypatch.setattr("optima.checking.site.SETTING", tmp_path / name)
        chapter = Chapter("foster2009")
        return [unquote(link["href"]) for link in soup(chapter.opening() + chapter.finding(1)).select("a[href^=http]")]

    assert links("", "empty.toml") == []
    binder, dispute = links('repository = "https://github.com/owner/name"', "set.toml")
    assert "owner/name" in binder and binder.endswith("notebooks/foster2009.py")
    assert "owner/name/issues/new" in dispute and "Dispute of foster2009-F1" in dispute

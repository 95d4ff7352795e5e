from dataclasses import replace
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup

from optima.checking.controls import Control
from optima.checking.report import FOLLOWS, Finding, Kind
from optima.display import Chapter, axes, figure, findings, table
from optima.display.markup import prose
from optima.papers import check

MINOR = Finding("x-F1", "x", "Small", Kind.ALGEBRA, "$a<b$", "b", "c", "d", None, False, (), ())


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


def test_only_a_major_finding_is_shown_open_and_its_summary_holds_no_link():
    chapter = Chapter("roy2009")
    major, *_ = chapter.report.causes("major")
    assert soup(chapter.finding(int(major.id.rpartition("F")[2]))).div["id"] == major.id
    listed = soup(chapter.other_findings(1))
    assert [part["id"] for part in listed.find_all(recursive=False)] == [
        found.id for weight in ("minor", "note") for found in chapter.report.causes(weight)
    ]
    assert not listed.select("summary a")


def test_every_value_that_a_finding_covers_has_a_link():
    found = replace(MINOR, cells=tuple(f"x-T1-r{row}-y" for row in range(300)))
    assert len(soup(findings.in_full(found, (), "", (), fold=False)).select("a.id")) == 300


def test_a_table_links_to_its_findings_and_says_what_shows_a_misprint():
    chapter = Chapter("kannan2009")
    slip = chapter.report.cells_with("misprint")[0]
    page = soup(chapter.table(slip.table))
    assert slip.reason in page.text
    assert all(page.select(f"a[href='#{found.id}']") for found in chapter.report.findings if slip.id in found.cells)


def test_a_corrected_table_strikes_out_only_faults():
    chapter = Chapter("kumar2009")
    page, follow = soup(chapter.corrected()), len(chapter.report.cells_with(*FOLLOWS))
    assert 0 < len(page.select("td s")) <= len(chapter.report.cells) - follow < len(page.select("td small"))


def test_our_own_checks_do_not_count_against_a_paper():
    report = check("kannan2009")
    claims = [item for item in report.checks if item.kind == "claim"]
    held = [item.holds for item in claims if item.origin == "paper"]
    assert 0 < len(held) < len(claims)
    assert (
        f"{sum(held)} of {len(held)} checks of its claims hold"
        in soup(findings.measurements(report, report.summary)).text
    )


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
    dashes = soup(Chapter("jain2009").corrected("1-B")).select("td:has(small:-soup-contains('-'))")
    assert dashes and all(cell.contents[0].strip().isdigit() for cell in dashes)


def test_each_column_of_a_figure_is_an_image_that_can_stack():
    left, right = panels = axes(1, 2, sharey=True)
    left.plot([0, 50])
    assert right.get_ylim() == left.get_ylim()
    assert len(soup(figure(panels, "Caption.", "Alt.")).select("img")) == 2

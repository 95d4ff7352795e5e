"""The panel that explains and cites a cell, and the keys that reach it."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
from pybtex.database import parse_string

import optima
from optima.checking.bibliography import FORMATS
from optima.papers import check, citations_of
from tests.book.test_browser import VIOLATIONS
from tests.book.test_moving_about import IN_VIEW

CELL = "jain2011-T1-r3-f"
UNFOLD = "document.querySelectorAll('article details').forEach((fold) => fold.open = true)"


def opened(page, id):
    page.locator("#check_panel[open] #check-id").get_by_text(id, exact=True).wait_for()
    return page.locator("#check_panel")


def citation(panel, format):
    panel.get_by_role("combobox").select_option(format)
    return panel.get_by_role("textbox").input_value()


def test_a_click_on_a_cell_shows_its_values_its_reason_and_its_finding(visit):
    cell = check("roy2009").cell("T1-r1-profit")
    page = visit("notebooks/roy2009")
    page.locator(f"#{cell.id}").click()
    panel = opened(page, cell.id)
    facts = dict(zip(*(panel.locator(part).all_inner_texts() for part in ("dt", "dd")), strict=True))
    assert (facts["Printed"], facts["Recomputed"]) == (cell.printed, f"{cell.computed:.3f}")
    assert facts["Corrected"] == f"{cell.corrected:.3f}"
    assert facts["Verdict"].startswith("explained. It matches only if") and cell.reason[1:] in facts["Why"]
    assert "exact optimum of the paper's model" in panel.locator("details").text_content()
    panel.get_by_role("link", name="far higher").click()
    assert page.locator("#roy2009-F1:target").is_visible() and not panel.is_visible()


@pytest.mark.parametrize(
    ("id", "control"),
    [
        ("jain2011-T1-r3-Q1", "#jain2011-T1-r3-Q1"),
        (CELL, f"[data-id={CELL}]"),
        ("jain2011-T2", "#jain2011-T2 button"),
        ("jain2011-eq-3", "#jain2011-eq-3 button"),
        ("jain2011-claim-feasible", "#jain2011-claim-feasible"),
        ("jain2011-F2", "#jain2011-F2 .tools button"),
        ("jain2011", "[data-chapter] button"),
    ],
)
def test_from_a_file_anything_is_cited_as_the_command_cites_it(visit, id, control):
    page = visit("notebooks/jain2011")
    page.evaluate(UNFOLD)
    page.locator(control).click()
    for format in FORMATS:
        assert citation(opened(page, id), format) == optima.cite(id, format)


def test_on_a_served_page_the_copied_link_leads_to_the_cell(served):
    page = served("notebooks/jain2011", "?highlight=share#in-brief")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.locator(f"#{CELL}").click()
    panel, link = opened(page, CELL), f"{served.root}/notebooks/jain2011.html#{CELL}"
    assert citation(panel, "text").split()[-1] == json.loads(citation(panel, "csl-json"))[0]["URL"] == link
    for format, script in (("text", "0"), ("bibtex", "delete Navigator.prototype.clipboard")):  # As without HTTPS.
        page.evaluate(f"window.board ??= navigator.clipboard; {script}")
        shown = citation(panel, format)
        panel.get_by_role("button", name="Copy").click()
        panel.get_by_text("Copied").wait_for()
        assert page.evaluate("board.readText()") == shown
    assert parse_string(shown, "bibtex").entries[f"optima-{CELL}"].fields["url"] == link
    page.goto(link)
    assert served.settle().locator(f"#{CELL}").evaluate(IN_VIEW)


def test_a_table_is_one_tab_stop_with_arrow_keys_inside(visit):
    page = visit("notebooks/jain2011")
    visit.resize(390)
    table = page.locator("#jain2011-T1")
    table.get_by_role("button", name="Cite table").press("Shift+Tab")
    moves = {"ArrowUp": "r1-r", "ArrowDown": "r2-r", "End": "r2-Q2", "ArrowLeft": "r2-Q1", "Control+End": "r5-Q2"}
    for key, place in moves.items():
        page.keyboard.press(key)
        assert page.locator(f"#jain2011-T1-{place}:focus").evaluate(IN_VIEW)
    assert table.locator("[tabindex]").count() == 1
    page.keyboard.press("Enter")
    panel = opened(page, "jain2011-T1-r5-Q2")
    page.keyboard.press("Tab")
    assert panel.locator(":focus").count() == 1
    for control, key in ((".here", "Escape"), (".dispute", "Tab"), ("[name=close]", "Shift+Tab")):
        opened(page, "jain2011-T1-r5-Q2").locator(control).press(key)
        assert not panel.is_visible() and page.locator("#jain2011-T1-r5-Q2:focus").count() == 1
        page.keyboard.press("Enter")
    opened(page, "jain2011-T1-r5-Q2").press("Escape")
    page.keyboard.press("Tab")
    assert page.locator(":focus").inner_text() == "Cite table"


@pytest.mark.parametrize(("width", "colours"), [(390, "dark"), (1280, "light")])
def test_the_panel_is_accessible_and_leaves_its_cell_in_view(visit, axe, width, colours):
    visit.page.emulate_media(color_scheme=colours)
    visit("notebooks/jain2011").evaluate(axe)
    page = visit.resize(width)
    cell = page.locator("#jain2011-T1-r3-Q2")
    cell.evaluate("(cell) => cell.scrollIntoView({block: 'end', inline: 'end', behavior: 'instant'})")
    cell.click()
    assert opened(page, "jain2011-T1-r3-Q2").get_by_role("button", name="Copy").evaluate(IN_VIEW)
    assert cell.evaluate(IN_VIEW)
    assert page.evaluate(VIOLATIONS) == []


def test_the_longest_chapter_loads_its_checks_once_and_only_when_asked(visit):
    asked = []
    visit.page.on("request", lambda request: request.url.endswith(".checks.js") and asked.append(request.url))
    cells = check("jain2009").cells
    page = visit("notebooks/jain2009", f"#{cells[-1].id}")
    assert asked == []
    for cell in cells[-2:]:
        page.locator(f"#{cell.id}").click()
        assert citations_of("jain2009")[cell.id].digest in citation(opened(page, cell.id), "bibtex")
    assert len(asked) == 1


def test_with_a_repository_a_dispute_is_ready_filled(visit):
    page = visit("notebooks/jain2011")
    page.evaluate("loadChecks().then(() => { checks.repository = 'owner/name' })")
    page.locator(f"#{CELL}").click()
    address = urlsplit(opened(page, CELL).get_by_role("link", name="Dispute").get_attribute("href"))
    asked = parse_qs(address.query)
    assert (address.path, asked["title"]) == ("/owner/name/issues/new", [f"Dispute of {CELL}"])
    assert citations_of("jain2011")[CELL].digest in asked["body"][0]


def test_a_section_headed_check_is_not_styled_as_the_panel(visit):
    section = visit("book/commands").locator("section#check")
    assert section.evaluate("(section) => getComputedStyle(section).position") == "static"

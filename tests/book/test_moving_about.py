"""Links, Back, folds, wide tables, the keyboard, printing and downloads."""

import io
import json
import re

import pytest
from pypdf import PdfReader

from optima import check

# Whether the middle of an element is what the reader sees there.
IN_VIEW = """(part) => {
  const {x, y, width, height} = part.getBoundingClientRect();
  return part.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""
OPEN_FOLDS = "[...document.querySelectorAll('article details')].map((fold) => fold.open)"
FOCUS = """() => {
  const part = document.activeElement, style = getComputedStyle(part), box = part.getBoundingClientRect();
  const ringed = style.outlineStyle !== 'none' || style.boxShadow !== 'none';
  const shown = part.checkVisibility({opacityProperty: true, visibilityProperty: true})
    && box.bottom > 0 && box.top < innerHeight && box.right > 0 && box.left < innerWidth;
  return {seen: ringed && shown, last: part.matches('.right-next'), html: part.outerHTML.slice(0, 120)};
}"""


def top_of(part):
    return pytest.approx(part.bounding_box()["y"], abs=3)


def test_a_link_into_a_fold_opens_it(visit):
    for id in ("foster2009-claim-culture-common", "foster2009-F1"):
        target = visit("notebooks/foster2009", f"#{id}").locator(f"#{id}")
        assert target.is_visible() and 0 < target.bounding_box()["y"] < 450
    assert target.locator("dl").first.is_visible()


def test_the_contents_open_the_last_section_and_a_solution_opens_by_keyboard(visit):
    page = visit("notebooks/jain2011")
    choices, fold = page.locator("table.choices"), page.locator("#how-sure-are-we > details.study > summary")
    # The second time, the address does not change.
    for name in ("How sure are we?", "Our choices", "Our choices"):
        assert not choices.is_visible()
        page.locator("#pst-page-toc-nav").get_by_role("link", name=name).click()
        choices.wait_for()
        fold.press("Enter")
    solution = page.locator("#exercises details.study").first
    solution.locator("summary").first.press("Enter")
    assert solution.locator(".cell_output").first.is_visible()


def test_back_returns_to_where_the_reader_was(visit):
    page = visit("notebooks/shah2009", "#shah2009-F8")
    # The reader has moved on from the place that the address names, and opened a fold on the way.
    page.locator("#how-sure-are-we > details > summary").click()
    link = page.locator("#shah2009-T1 a[href^='#shah2009-F']").first
    link.evaluate(
        "(link) => { link.closest('details')?.setAttribute('open', ''); link.scrollIntoView({block: 'center'}) }"
    )
    place, folds = top_of(link), page.evaluate(OPEN_FOLDS)
    link.click()
    visit.settle()
    assert not link.evaluate(IN_VIEW)
    page.go_back()
    visit.settle()
    assert link.bounding_box()["y"] == place

    page.locator(".bd-sidebar-primary").get_by_role("link", name="Glossary").click()
    page.wait_for_url("**/glossary.html")
    page.go_back()
    visit.settle()
    assert (link.bounding_box()["y"], page.evaluate(OPEN_FOLDS)) == (place, folds)


@pytest.mark.parametrize("key", ["shah2009", "jain2009", "kumar2009"])
def test_a_link_to_a_cell_shows_its_caption_heading_and_row_label_on_a_phone(visit, key):
    visit.page.set_viewport_size({"width": 390, "height": 600})
    for cell in {cell.table: cell for cell in check(key).cells if cell.table != "text"}.values():
        target = visit(f"notebooks/{key}", f"#{cell.id}").locator(f"[id='{cell.id}']")
        box = target.locator("xpath=ancestor::div[@class='scroll']")
        parts = {
            "cell": target,
            "caption": box.locator("xpath=preceding-sibling::*[1]"),
            "heading": box.locator("thead th").nth(target.evaluate("(cell) => cell.cellIndex")),
            "label": target.locator("xpath=../th[1]"),
        }
        assert [name for name, part in parts.items() if part.count() and not part.evaluate(IN_VIEW)] == [], cell.id


def test_a_wide_table_scrolls_by_keyboard_and_keeps_its_row_labels(visit):
    visit("notebooks/jain2009").evaluate("document.querySelectorAll('details').forEach((fold) => fold.open = true)")
    page = visit.resize(390)
    box = page.locator("#jain2009-T1-A .scroll")
    box.evaluate("(box) => box.scrollIntoView()")
    box.locator("[tabindex='0']").press("End")
    page.wait_for_function("(box) => box.scrollLeft > 0", arg=box.element_handle())
    row = box.locator("tbody tr").first
    assert all(part.evaluate(IN_VIEW) for part in (*row.locator("th").all()[:2], row.locator("td").last))
    page.keyboard.press("Home")
    assert row.locator("td").first.evaluate(IN_VIEW)


@pytest.mark.parametrize(("name", "width"), [("book/index", 1280), ("book/errata", 390), ("notebooks/kumar2009", 390)])
def test_tab_passes_through_a_page_with_the_focus_always_in_sight(visit, name, width):
    visit(name).add_style_tag(content="* { transition: none !important }")
    page, stops = visit.resize(width), []
    while len(stops) < 150 and not (stops and stops[-1]["last"]):
        page.keyboard.press("Tab")
        stops.append(page.evaluate(FOCUS))
    assert stops[-1]["last"]
    assert [stop["html"] for stop in stops if not stop["seen"]] == []


def test_a_table_in_the_map_is_one_large_link(visit):
    page = visit("notebooks/kumar2009")
    miniature = page.locator(".map > div").first
    assert page.locator(".map a").count() == page.locator(".map .tiles").count() > 0
    miniature.evaluate("(part) => part.closest('details')?.setAttribute('open', '')")
    assert min(miniature.bounding_box()[side] for side in ("width", "height")) >= 24
    miniature.click()
    page.locator("#kumar2009-T1:target").wait_for()


def test_a_phones_contents_close_on_choosing_a_section(visit):
    visit("notebooks/jain2011")
    page = visit.resize(390)
    page.locator(".secondary-toggle").click()
    page.locator("dialog[open]").get_by_role("link", name="Exercises").click()
    visit.settle()
    assert page.locator("dialog[open]").count() == 0
    assert page.locator("#exercises > h2").evaluate(IN_VIEW)


def test_printing_opens_the_folds_and_closes_them_again(visit):
    visit.page.emulate_media(color_scheme="dark")
    page = visit("notebooks/jain2011")
    before = page.evaluate(OPEN_FOLDS)
    text = "".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf())).pages)
    assert re.sub(r"\s", "", text).count("Kind") == len(check("jain2011").findings)
    assert "The alternative" in text
    assert not all(before) and page.evaluate(OPEN_FOLDS) == before
    assert page.locator("html").get_attribute("data-theme") == "dark"


@pytest.mark.parametrize("key", ["jain2009", "kumar2009"])
def test_a_printed_chapter_shows_the_whole_of_each_wide_table(visit, key):
    page = visit(f"notebooks/{key}")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    visit.resize(718)  # A4, less margins of 1 cm.
    overhang = "(table) => table.getBoundingClientRect().right - table.parentElement.getBoundingClientRect().right"
    assert max(table.evaluate(overhang) for table in page.locator(".scroll > table").all()) < 1


def test_the_record_downloads(served):
    page = served("book/record")
    with page.expect_download() as started:
        page.get_by_role("link", name="record.json", exact=True).click()
    assert started.value.suggested_filename == "record.json"
    assert json.loads(started.value.path().read_bytes())["cells"]
    assert page.url.endswith("record.html")

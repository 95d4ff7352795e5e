import json
import re

import pytest
from print_pdf import page_names

from optima.display.figures import PIXELS_PER_INCH
from optima.models import find_model
from optima.papers import KEYS, find_paper
from tests.lot_sizes import NAMES

PROSE = """() => {
  const copy = document.querySelector('article.bd-article').cloneNode(true);
  copy.querySelectorAll('pre, code, script, style, mjx-container').forEach((part) => part.remove());
  return copy.textContent;
}"""
TOO_WIDE = """() => [...document.querySelectorAll('div.math, mjx-container[display]')]
  .filter((part) => part.checkVisibility() && part.scrollWidth > part.clientWidth + 2)
  .map((part) => part.textContent.slice(0, 60))"""
LAID_OUT = "async () => { for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame); }"

SCALES = "images => images.map((image) => image.clientWidth / image.getAttribute('width'))"
# The scoreboard, the errata and the notation tables must fit a phone without scrolling.
CUT_OFF = """() => [...document.querySelectorAll('table.scoreboard, #errata-table, .cell_output table.table')]
  .filter((table) => table.getBoundingClientRect().left + table.scrollWidth > innerWidth)
  .map((table) => table.textContent.slice(0, 80))"""


@pytest.mark.parametrize("name", page_names())
def test_page_is_typeset_and_never_scrolls_sideways(visit, name):
    page = visit(name)
    assert page.locator("mjx-merror").count() == 0
    assert page.locator(".math:not(:has(mjx-container))").count() == 0
    assert (
        re.findall(r"\\[a-zA-Z(\[]\w*|\$\$|\$\w[_^]|\{\w+\}`|np\.float|<\w+ output>|\bnan\b", page.evaluate(PROSE))
        == []
    )
    page.evaluate("document.querySelectorAll('article details').forEach((fold) => fold.open = true)")
    for width in (1280, 390):
        page.set_viewport_size({"width": width, "height": 900})
        page.evaluate(LAID_OUT)
        assert page.evaluate(TOO_WIDE) == []
        assert page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth") <= 0
    assert page.evaluate(CUT_OFF) == []
    # Figures are drawn for PIXELS_PER_INCH, with text of at least 10 points.
    scales = page.locator("article figure img").evaluate_all(SCALES)
    assert all(10 / 72 * PIXELS_PER_INCH * scale >= 9.5 for scale in scales)


def test_a_failing_equation_breaks_on_a_phone_with_its_marks_in_view_and_is_whole_again_on_a_desk(visit):
    page = visit("notebooks/shah2009")
    marks = page.locator(".finding mjx-menclose:visible")
    spelt = "[...document.querySelectorAll('mjx-container[display] mjx-c')].map((glyph) => glyph.className)"
    before = page.evaluate(spelt)
    for width, broken in ((390, True), (1280, False)):
        page.set_viewport_size({"width": width, "height": 900})
        page.evaluate(LAID_OUT)
        assert bool(page.locator(".finding [data-breaks] mjx-menclose").count()) == broken
        boxes = [mark.bounding_box() for mark in marks.all()]
        assert boxes and all(box["x"] >= 0 and box["x"] + box["width"] <= width for box in boxes)
        assert page.evaluate(spelt) == before


@pytest.mark.parametrize("name", NAMES)
def test_explorer_agrees_with_the_python_solver(visit, name):
    model = find_model(name)
    page = visit(f"notebooks/{next(key for key in KEYS if name in find_paper(key).models)}")
    form, answers = page.locator("form.explorer"), []
    assert json.loads(form.get_attribute("data-state"))["inputs"] == pytest.approx(model().inputs)
    for shares in ([], [0.3] * 9, [0.7, 0.2] * 5, [0, 1] * 5, [1, 0] * 5, [0] * 9, [1] * 9):
        for slider, share in zip(form.locator("input").all(), shares, strict=False):
            slider.evaluate(
                "(s, share) => { s.value = +s.min + share * (s.max - s.min);"
                " s.dispatchEvent(new Event('input', {bubbles: true})) }",
                share,
            )
        state = json.loads(form.get_attribute("data-state"))
        *expected, status = model.solve_many(state["inputs"]).iloc[0]
        if status == "ok":
            assert state["outputs"] == pytest.approx(expected, rel=1e-6, abs=1e-9), state
            assert "printed policy" in form.locator("svg").text_content()
            answers.append(tuple(expected))
        else:
            assert (state["outputs"], "No optimum" in form.inner_text()) == (None, True), state
    assert len(set(answers)) >= 4


def test_errata_lead_with_the_major_findings_and_sort(visit):
    page = visit("book/errata")
    weights = page.locator("#errata-table .badge-of").all_text_contents()
    assert weights == sorted(weights) and set(weights) == {"major", "minor"}
    assert not page.locator("#notes li").first.is_visible()
    for heading, column, convert, largest_first in (
        ("Loss", 3, float, True),
        ("Weight", 2, str, False),
        ("Finding", 1, str, False),
    ):
        cells = page.locator(f"#errata-table td:nth-child({column})")
        for reverse in (largest_first, not largest_first):
            page.get_by_role("button", name=heading).click()
            keys = [convert(key) for key in cells.evaluate_all("cells => cells.map((cell) => cell.dataset.key)")]
            assert keys == sorted(keys, reverse=reverse)
            assert len(set(keys)) > 3

import re

import pytest
from print_pdf import page_names

from optima.display.figures import PIXELS_PER_INCH

PROSE = """() => {
  const copy = document.querySelector('article.bd-article').cloneNode(true);
  copy.querySelectorAll('pre, code, script, style, mjx-container').forEach((part) => part.remove());
  return copy.textContent;
}"""
TOO_WIDE = """() => [...document.querySelectorAll('div.math, mjx-container[display]')]
  .filter((part) => part.checkVisibility() && part.scrollWidth > part.clientWidth + 2)
  .map((part) => part.textContent.slice(0, 60))"""
UNSET = r"\\[a-zA-Z(\[]\w*|\$\$|\$\w[_^]|\{\w+\}`|np\.float|<\w+ output>|\bnan\b"
SCALES = "images => images.map((image) => image.clientWidth / image.getAttribute('width'))"
# The scoreboard, the errata and the notation tables must fit a phone without scrolling.
CUT_OFF = """() => [...document.querySelectorAll('table.scoreboard, #errata-table, .cell_output table.table')]
  .filter((table) => table.getBoundingClientRect().left + table.scrollWidth > innerWidth)
  .map((table) => table.textContent.slice(0, 80))"""
# Inline formulas cannot scroll, so each must end within the box that would cut it off.
CLIPPED = """() => [...document.querySelectorAll('mjx-math')].filter((formula) => {
  let box = formula.parentElement;
  while (box.localName !== 'article' && getComputedStyle(box).overflowX === 'visible') box = box.parentElement;
  return !formula.closest('table') && formula.getBoundingClientRect().right > box.getBoundingClientRect().right + 2;
}).map((formula) => formula.nextSibling.textContent)"""
VIOLATIONS = """async () => (await axe.run({resultTypes: ['violations'], preload: false})).violations
  .filter(({impact}) => ['serious', 'critical'].includes(impact))
  .flatMap(({id, nodes}) => nodes.slice(0, 5).map((node) => [id, node.html.slice(0, 200), node.failureSummary]))"""
# What takes the focus in the text, other than a control, must be a box that scrolls and has a name.
IDLE_STOPS = """() => [...document.querySelectorAll('article [tabindex="0"]')]
  .filter((box) => !box.matches('a, button, input, summary, [role=grid] td'))
  .filter((box) => box.checkVisibility() && !(box.ariaLabel && box.scrollWidth > box.clientWidth))
  .map((box) => box.outerHTML.slice(0, 120))"""

DROPS_ON_BREAKING = """(formulas) => formulas.map((formula) => {
  const [accented, plain] = ['mjx-base', 'mjx-math > mjx-mi'].map((name) => formula.querySelector(name));
  const drop = () => accented.getBoundingClientRect().top - plain.getBoundingClientRect().top, whole = drop();
  gatherRows(formula);
  formula.dataset.breaks = 'within';
  return Math.abs(drop() - whole);
})"""


@pytest.fixture(scope="class", params=page_names())
def unfolded(request, shared_visit):
    """Each page, with every fold open."""
    page = shared_visit(request.param)
    page.evaluate("document.querySelectorAll('article details').forEach((fold) => fold.open = true)")
    page.add_style_tag(content="* { transition: none !important }")
    return shared_visit


class TestEveryPage:
    def test_it_is_typeset_and_loads_mathjax_only_for_a_formula(self, unfolded):
        page = unfolded.page
        assert page.locator("mjx-merror").count() == 0
        assert page.locator(".math:not(:has(mjx-container))").count() == 0
        assert bool(page.locator("script[src*=mathjax]").count()) == bool(page.locator("mjx-container").count())
        assert re.findall(UNSET, page.evaluate(PROSE)) == []

    def test_it_never_scrolls_sideways_and_has_no_idle_tab_stop(self, unfolded):
        for width in (1280, 390):
            page = unfolded.resize(width)
            assert page.evaluate(TOO_WIDE) == page.evaluate(CLIPPED) == []
            assert page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth") <= 0
            assert page.evaluate(IDLE_STOPS) == []
        assert page.evaluate(CUT_OFF) == []
        # Figures are drawn for PIXELS_PER_INCH, with text of at least 10 points.
        scales = page.locator("article figure img").evaluate_all(SCALES)
        assert all(10 / 72 * PIXELS_PER_INCH * scale >= 9.5 for scale in scales)

    def test_axe_finds_nothing_serious_on_a_dark_phone_or_a_light_desk(self, unfolded, axe):
        unfolded.page.evaluate(axe)
        for width, colours in ((390, "dark"), (1280, "light")):
            unfolded.page.emulate_media(color_scheme=colours)
            page = unfolded.resize(width)
            assert page.locator("html").get_attribute("data-theme") == colours
            assert page.evaluate(VIOLATIONS) == []


def test_axe_finds_nothing_serious_in_the_search_or_in_a_phones_drawers(visit, axe):
    for colours in ("light", "dark"):
        visit.page.emulate_media(color_scheme=colours)
        page = visit("search", "?q=0.04")
        page.locator("#exact-matches").wait_for()
        page.evaluate(axe)
        assert page.evaluate(VIOLATIONS) == []
        visit("book/method").evaluate(axe)
        visit.resize(390).add_style_tag(content="* { transition: none !important }")
        for drawer in ("primary", "secondary"):
            page.locator(f".{drawer}-toggle").click()
            assert page.evaluate(VIOLATIONS) == []
            page.keyboard.press("Escape")


def test_a_failing_equation_breaks_on_a_phone_with_its_marks_in_view_and_is_whole_again_on_a_desk(visit):
    page = visit("notebooks/shah2009")
    marks = page.locator(".finding mjx-menclose:visible")
    spelt = "[...document.querySelectorAll('mjx-container[display] mjx-c')].map((glyph) => glyph.className)"
    before = page.evaluate(spelt)
    for width, broken in ((390, True), (1280, False)):
        visit.resize(width)
        assert bool(page.locator(".finding [data-breaks] mjx-menclose").count()) == broken
        boxes = [mark.bounding_box() for mark in marks.all()]
        assert boxes and all(box["x"] >= 0 and box["x"] + box["width"] <= width for box in boxes)
        assert page.evaluate(spelt) == before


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
            assert len(set(keys)) > 3 or set(keys) == {"major", "minor"}


def test_an_accented_symbol_keeps_its_baseline_when_its_formula_breaks(visit):
    page = visit("notebooks/kannan2009")
    drops = page.locator("span.math:has(mjx-mover):has(mjx-math > mjx-mi)").evaluate_all(DROPS_ON_BREAKING)
    assert drops and max(drops) < 1

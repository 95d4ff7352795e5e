"""Each chapter has the same parts in the same order, and is short enough to read."""

import re

import pytest

from optima.papers import KEYS, check, find_paper

# What a reader sees before opening any fold, without maths, tables, code or controls.
PROSE = """(root) => {
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT), parts = [];
  while (walker.nextNode()) {
    const parent = walker.currentNode.parentElement;
    const folded = parent.matches('details:not([open])') || !parent.checkVisibility();
    const other = parent.closest('table, pre, .math, mjx-container, form, .tools, .headerlink');
    if (!folded && !other) parts.push(walker.currentNode.data);
  }
  return parts.join(' ');
}"""
WITH_TABLES = ["In brief", "The problem", "Derivation", "The rerun", "The published tables", "What is wrong"]
ENDING = ["What to take away", "Exercises", "How sure are we?"]


def words_in(part):
    return len([word for word in part.evaluate(PROSE).split() if re.search(r"\w", word)])


@pytest.mark.parametrize("key", KEYS)
def test_a_chapter_teaches_first_and_is_short(visit, key):
    page = visit(f"notebooks/{key}")
    article = page.locator("article.bd-article")
    headings = [text.rstrip("#") for text in article.locator("h2").all_text_contents()]
    if find_paper(key).tables:
        assert headings == [*WITH_TABLES, "Corrected results", *ENDING]
    assert (headings[:2], headings[-3:]) == (WITH_TABLES[:2], ENDING)
    assert 600 < words_in(article) <= 2500
    assert 80 < words_in(page.locator("#in-brief")) <= 200
    assert words_in(page.locator("#how-sure-are-we")) < 20
    assert page.locator("table.choices").count() == page.locator("#how-sure-are-we table.choices").count() == 1
    assert all(page.locator(f"[id='{found.id}']").count() == 1 for found in check(key).findings)
    assert all(page.locator(f"div[id='{found.id}']").is_visible() for found in check(key).causes("major"))

    exercises = page.locator("#exercises > section").all()
    assert len(exercises) in (2, 3)
    for exercise in exercises:
        output = exercise.locator("details.study .cell_output")
        assert output.count() and not output.first.is_visible()


def test_the_front_page_is_short_and_gives_each_paper_a_label_and_its_evidence(visit):
    page = visit("book/index")
    sentences = " ".join(page.locator(".scoreboard .sentence").all_text_contents()).split()
    assert words_in(page.locator("article.bd-article")) + len(sentences) <= 600
    for key in KEYS:
        entry = page.locator(f"#paper-{key}")
        assert entry.locator(".label").inner_text() == check(key).summary.label
        assert entry.locator(f"a[href*='{key}.html#']").count() == 1
    assert page.locator("a[href$='#explore']").count() and page.locator("a[href$='#exercises']").count()

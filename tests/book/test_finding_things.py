"""The search and the sidebar."""

import re
from collections import Counter
from urllib.parse import quote

import pytest

from optima import check
from optima.papers import KEYS, find_paper


def test_the_sidebar_names_each_papers_authors_and_year(visit):
    bylines = visit("book/glossary").locator(".bd-sidebar-primary .byline").all_text_contents()
    assert sorted(text.strip() for text in bylines) == sorted(find_paper(key).reference.short for key in KEYS)


def results(visit, query):
    page = visit("search", f"?q={quote(query)}")
    page.locator(".search-summary:not(:empty)").wait_for(state="attached")
    return page


@pytest.mark.parametrize(
    ("query", "key"),
    [
        ("EOQ", "jain2011"),
        ("EPQ", "halim2011"),
        ("Weibull", "jain2009"),
        ("GI/M/1", "kumar2009"),
        ("NHPP", "singh2011"),
    ],
)
def test_search_finds_the_fields_own_words(visit, query, key):
    assert results(visit, query).locator(f"ul.search a[href*='{key}.html']").count()


def test_search_finds_text_and_numbers_that_only_the_build_wrote(visit):
    assert results(visit, "Kingfisher retailer").locator("ul.search a[href*='foster2009.html']").count()
    assert results(visit, "108.05").locator("ul.search a[href*='jain2011.html']").count()


def test_search_takes_an_id_or_a_printed_value_to_its_place(visit):
    cell = check("jain2011").cell("T3-r1-r")
    for query, id in (("FOSTER2009-f1", "foster2009-F1"), (cell.id, cell.id), (cell.printed, cell.id)):
        page = results(visit, query)
        page.locator("#exact-matches").get_by_role("link", name=id, exact=True).click()
        page.locator(f"#{id}:target").wait_for()


@pytest.mark.parametrize(
    ("query", "id"),
    [
        ("roy2009-T1", "roy2009-T1"),
        ("roy2009-F1.", "roy2009-F1"),
        ("optima-roy2009-F1", "roy2009-F1"),
        (r"\cite{optima-jain2011-T3-r1-r}", "jain2011-T3-r1-r"),
        ("@article{roy2009,", "roy2009"),
    ],
)
def test_search_finds_an_id_as_it_is_pasted_and_does_not_deny_it(visit, query, id):
    page = results(visit, query)
    assert page.locator("#exact-matches a").all_inner_texts() == [id]
    assert "did not match" not in page.locator("main").inner_text()


def test_search_says_when_nothing_matches(visit):
    assert "did not match" in results(visit, "zzyzx").locator("main").inner_text()


def test_search_finds_a_value_without_its_plus_sign_and_lists_every_cell_that_prints_one(visit):
    cells = [cell for key in KEYS for cell in check(key).cells]
    signed = next(cell for cell in cells if cell.printed == "+62.99")
    assert signed.id in results(visit, "62.99").locator("#exact-matches a").all_inner_texts()
    ((commonest, count),) = Counter(cell.printed for cell in cells if cell.printed).most_common(1)
    page = results(visit, commonest)
    page.locator("#exact-matches summary").click()
    assert page.locator("#exact-matches a:visible").count() >= count > 20


@pytest.mark.parametrize(("query", "key"), [("Roy", "roy2009"), ("shah", "shah2009"), ("Jain et al. 2011", "jain2011")])
def test_search_puts_an_authors_chapter_first(visit, query, key):
    assert results(visit, query).locator("ul.search a").first.get_attribute("href") == f"notebooks/{key}.html"


def test_excerpts_are_prose(served):
    for query in ("theta", "Roy", "cycle"):
        page = results(served, query)
        page.wait_for_function("!document.querySelector('ul.search li:not(:has(> p.context, > span))')")
        quoting_latex = "a[href*='files.html']"
        excerpts = page.locator(f"ul.search li:not(:has({quoting_latex})) p.context").all_inner_texts()
        assert excerpts and re.findall(r"\\\S+|\.ipynb|[_^]\{", " ".join(excerpts)) == []

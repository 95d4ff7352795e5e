import overview
import pytest
from bs4 import BeautifulSoup

from optima.papers import KEYS, check


def soup(html):
    return BeautifulSoup(html, "html.parser")


@pytest.mark.parametrize("key", KEYS)
def test_a_bar_counts_each_distinct_number_once(key):
    row = soup(overview.scoreboard()).find(id=f"paper-{key}")
    counts = [int(part.text.split()[1].replace(",", "")) for part in row.select(".legend-line .badge-of")]
    assert sum(counts) == check(key).summary.numbers


def test_the_evidence_for_a_label_is_a_finding_that_is_major_on_every_reading():
    for report in map(check, KEYS):
        if report.summary.label in ("holds in part", "main result does not follow"):
            found = report.finding(overview.strongest_evidence(report))
            assert (found.weight, found.caveat) == ("major", "")
    assert overview.strongest_evidence(check("roy2009")) == "roy2009-F1"
    assert overview.strongest_evidence(check("jain2011")) == "the-published-tables"


def test_the_errata_link_every_finding_and_count_each_cause_once():
    page, reports = soup(overview.errata()), list(map(check, KEYS))
    linked = sorted(link["href"].partition("#")[2] for link in page.select("a"))
    assert linked == sorted(found.id for report in reports for found in report.findings)
    assert len(page.select("tbody tr")) == sum(len(report.causes()) for report in reports)
    assert all(found.caveat in page.text for report in reports for found in report.causes())

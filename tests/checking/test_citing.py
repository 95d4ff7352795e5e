import json
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from pybtex.database import parse_string

import optima
from optima.checking.bibliography import BOOK, as_bibtex, as_csl_json
from optima.checking.citing import citations
from optima.checking.record import read_record
from optima.checking.report import Verdict, Weight
from optima.papers import KEYS, check, citations_of, find_paper

CELL = "jain2011-T1-r3-f"


@pytest.mark.parametrize("key", KEYS)
def test_every_id_has_a_citation_that_bibtex_and_json_can_read(key):
    paper, cited = find_paper(key), list(citations_of(key).values())
    record = read_record(paper)
    ids = [key, *(table.id for table in paper.tables), *record["findings"], *record["checks"], *record["cells"]]
    assert as_bibtex(cited).isascii()
    assert list(parse_string(as_bibtex(cited), "bibtex").entries) == [*(f"optima-{id}" for id in ids), key]
    for citation, item in zip(cited, json.loads(as_csl_json(cited)), strict=True):
        assert all(part in item["note"] for part in (citation.digest, paper.reference.title))
        assert f"Model-written and unreviewed [{citation.id}]" in item["title"]
        assert not {"DOI", "URL"} & item.keys()


def changed_by(part, id, **changes):
    """The ids whose digests change when one cell, check or finding of jain2011 does."""
    report, before = check("jain2011"), citations_of("jain2011")
    items = tuple(replace(item, **changes) if item.id == id else item for item in getattr(report, part))
    after = citations(find_paper("jain2011"), replace(report, **{part: items}))
    return {id.removeprefix("jain2011-") for id in before if after[id].digest != before[id].digest}


def test_a_digest_changes_with_what_it_covers_and_with_nothing_else():
    for change in ({"verdict": Verdict.MISPRINT}, {"printed": "0.05"}):
        assert changed_by("cells", CELL, **change) == {"jain2011", "T1", "T1-r3-f", "F4"}
    assert changed_by("cells", CELL, computed=0.0491) == {"T1-r3-f"}
    assert changed_by("cells", CELL, computed=0.04812, reason="Reworded") == set()  # Beyond the digits shown.
    assert changed_by("checks", "jain2011-eq-3", holds=False, proved=False) == {"jain2011", "eq-3"}
    for change in ({"title": "Reworded"}, {"cost": check("jain2011").finding("F2").cost.replace("1603", "-1603")}):
        assert changed_by("findings", "jain2011-F2", **change) == {"F2"}
    assert changed_by("findings", "jain2011-F2", weight=Weight.MAJOR, note=None) == {"F2", "claim-feasible"}


@pytest.mark.parametrize(
    ("id", "says"),
    [
        ("roy2009-F1", ["Roy et al. (2009)", "far higher", "Weight: major.", "by 47% to 51%"]),
        ("jain2009-F1", ["a note, not held against the paper", "0.9% to 14.0%"]),
        ("kumar2009-F1", ["Weight: major only on our reading of “delay”"]),
        (CELL, ["Table 1, row 3, column f*", "printed 0.04, recomputed 0.048", "unexplained", "jain2011-F4 (a note"]),
        ("shah2009-T1-r1-T", ["may be our copy's", "shah2009-F9 (minor)", "shah2009-F4 (major only on our reading"]),
        ("jain2009-T1-B-r8-T1a", ["printed a dash for no solution"]),
        ("jain2009-eq-4", ["damaged in our copy"]),
        ("jain2011-T2", ["30 of 30", "Any input that the paper does not state is ours"]),
        ("halim2011", ["4 of 62", "miss by a median of 0."]),
        ("roy2009-T1", ["0 of 18", "roy2009-F1 (major)"]),
        ("jain2011-claim-feasible", ["Our own test, not a claim of Jain", "fails"]),
        ("jain2011", ["holds, with slips", "71 of 75"]),
        ("singh2011", ["Reconstruction after", "not judged"]),
    ],
)
def test_a_title_says_what_was_found_with_its_weight_and_size(id, says):
    title = json.loads(optima.cite(id, "csl-json"))[0]["title"]
    assert [words for words in says if words not in title] == []


def test_several_ids_give_one_bibliography_with_no_repeated_key(optima_command):
    ids = f"{CELL} roy2009-F1 jain2011 {CELL}"
    entries = parse_string(optima_command(f"cite {ids} --format bibtex").out, "bibtex").entries
    assert list(entries) == [f"optima-{CELL}", "optima-roy2009-F1", "optima-jain2011", "jain2011", "roy2009"]
    assert len(optima_command(f"cite {ids} --format csl-json").json()) == 3
    assert optima_command(f"cite {ids}").out.strip() == optima.cite(ids.split())


def test_the_citation_file_agrees_with_the_package():
    stated = yaml.safe_load((Path(__file__).parents[2] / "CITATION.cff").read_text(encoding="utf-8"))
    assert (stated["title"], stated["version"], stated["date-released"]) == (
        BOOK,
        optima.__version__,
        optima.__released__,
    )

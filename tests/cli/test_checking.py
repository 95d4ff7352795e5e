import json
from pathlib import Path

import pytest

import optima
from optima.checking import citing
from optima.papers import citations_of

CELL, CHECK = "jain2011-T1-r1-r", "jain2011-eq-3"


@pytest.fixture
def saved(optima_command):
    return optima_command("check jain2011 --format json").json()


@pytest.mark.parametrize("format", ["json", "csv"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_record_saved_today_does_not_differ(optima_command, format, encoding):
    Path("saved").write_text(optima_command(f"check jain2011 --format {format}").out, encoding=encoding)
    done = optima_command("check --against saved")
    assert (done.code, done.out) == (0, "")


def test_every_id_that_differs_is_listed(optima_command, saved):
    for cell in saved["cells"]:
        cell["verdict"] = "misprint"
    next(check for check in saved["checks"] if check["id"] == CHECK)["holds"] = False
    saved["findings"][0] |= {"id": "jain2011-F99"}
    saved["findings"][1] |= {"title": "Reworded"}
    Path("saved.json").write_text(json.dumps(saved))
    done = optima_command("check --against saved.json")
    lines = done.out.splitlines()
    assert (done.code, len(lines)) == (1, len(saved["cells"]) + 2)
    assert {f"{CELL}: verdict was misprint, now reproduced", f"{CHECK}: holds was false, now true"} <= set(lines)
    assert "jain2011-F99: this version has no such id" in lines
    assert optima_command("check --against saved.json --format json").json()["schema"] == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is not a record"),
        ("[1]", "is not a record"),
        ('{"schema": 1, "model": "outsourcing", "cells": []}', "is not a record"),
        ('{"schema": 2, "cells": []}', "upgrade"),
        ('{"schema": 1}', "holds nothing"),
        ('{"schema": 1, "cells": [{"id": "jain2011-T1-r1-r"}]}', "damaged"),
        ('{"schema": 1, "cells": 3}', "damaged"),
        ("id,paper,verdict\njain2011-T1-r1-r,jain2011\n", "damaged"),
        ('{"schema": 1, "cells": [{"id": "nobody-T1", "verdict": "misprint"}]}', "unknown paper"),
    ],
)
def test_a_file_that_is_no_record_is_refused(optima_command, text, cause):
    Path("saved").write_text(text)
    done = optima_command("check --against saved")
    assert done.code == 2
    assert cause in done.err


def test_the_saved_record_is_never_overwritten(optima_command, saved):
    Path("saved.json").write_text(json.dumps(saved))
    assert optima_command("check --against saved.json --output saved.json").code == 2


def test_a_digest_tells_whether_a_citation_stands(optima_command):
    digest = json.loads(optima.cite(CELL, "csl-json"))[0]["custom"]["digest"]
    codes = [optima_command(f"show {CELL} --digest {given}").code for given in (digest, digest[7:], "0" * 16, "abc")]
    assert codes == [0, 0, 1, 2]


@pytest.fixture
def setting(tmp_path, monkeypatch):
    monkeypatch.setattr(citing, "SETTING", tmp_path / "site.toml")
    citations_of.cache_clear()
    yield citing.SETTING
    citations_of.cache_clear()


def test_with_an_address_a_citation_carries_a_full_link(optima_command, setting):
    setting.write_text('url = "https://book.example/optima/"\nrepository = "https://github.com/OWNER/NAME.git"\n')
    link = f"https://book.example/optima/notebooks/jain2011.html#{CELL}"
    assert optima.cite(CELL).split()[-1] == link
    assert f"url = {{{link}}}" in optima.cite(CELL, "bibtex")
    assert json.loads(optima.cite(CELL, "csl-json"))[0]["URL"] == link
    assert citing.site().repository == "OWNER/NAME"


@pytest.mark.parametrize("text", ['url = "book.example"', 'repository = "NAME"', 'adress = ""', "url ="])
def test_a_bad_setting_is_refused(optima_command, setting, text):
    setting.write_text(text)
    assert optima_command(f"cite {CELL}").code == 2

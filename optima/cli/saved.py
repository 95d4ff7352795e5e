"""Compares a record or a bibliography that someone saved, with any release, with today's reports."""

import csv
import io
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from optima.checking.citing import citations
from optima.checking.paper import Paper
from optima.checking.record import Record, make_record
from optima.checking.report import PARTS, SCHEMA, Report
from optima.cli.references import compare_entry, read_entries
from optima.errors import InputError

# What is compared in a record. Wording is left out, and so is a field that the saved release did not have.
OUTCOMES = {
    "cells": ("printed", "verdict"),
    "checks": ("holds", "origin"),
    "findings": ("weight", "changes_decision"),
}


class Saved(NamedTuple):
    """What was saved about one id. ``part`` is a part of the record, or "citations"."""

    part: str
    id: str
    fields: Mapping[str, Any]

    @property
    def paper(self) -> str:
        return self.id.partition("-")[0]


def read_saved(path: Path) -> list[Saved]:
    """What ``optima check`` wrote as JSON or CSV, the book's download, a paper's committed record, or BibTeX."""
    data = path.read_bytes()
    # PowerShell's ">" writes UTF-16. Our BibTeX is ASCII, so the encoding of the other entries does not matter.
    text = data.decode(json.detect_encoding(data), "replace")
    if re.search(r"@\w+\s*[{(]", text):
        return [Saved("citations", *entry) for entry in read_entries(text, str(path))]
    try:
        cells = csv.DictReader(io.StringIO(text, newline=None), strict=True)
        document: Any = {"schema": SCHEMA, "cells": list(cells)} if text.startswith("id,paper,") else json.loads(text)
    except (ValueError, csv.Error, RecursionError) as error:
        raise InputError(f"{path} is not a record that `optima check` wrote, nor BibTeX: {error}") from None
    if not isinstance(document, dict) or "schema" not in document or "model" in document:
        raise InputError(f"{path} is not a record that `optima check` wrote, nor BibTeX")
    if document["schema"] != SCHEMA:
        raise InputError(f"{path} has schema {document['schema']}, and this version reads {SCHEMA}: upgrade Optima")
    return [Saved(part, *entry) for part in PARTS for entry in _entries(document.get(part, ()), part, path).items()]


def _entries(listed: Any, part: str, path: Path) -> dict[str, Mapping[str, Any]]:
    needed = {"cells": "verdict", "checks": "holds", "findings": "title"}[part]
    try:
        pairs = list(listed.items() if isinstance(listed, dict) else ((entry["id"], entry) for entry in listed))
        entries = {id: entry for id, entry in pairs if isinstance(id, str) and entry[needed] is not None}
    except (KeyError, TypeError):
        raise InputError(f"{path} is damaged: each of its {part} needs the fields id and {needed}") from None
    if len(entries) < len(pairs):
        raise InputError(f"{path} is damaged: among its {part}, an id is repeated or has no {needed}")
    return entries


def _shown(value: Any) -> str:
    return json.dumps(value) if isinstance(value, bool) else str(value)


def changes(saved: list[Saved], reports: Mapping[Paper, Report]) -> Iterator[tuple[bool, str]]:
    """A line for each saved id that differs or that is only partly verified, and whether it differs."""
    current: dict[str, Record] = {
        paper.key: {"citations": {id.casefold(): cited for id, cited in citations(paper, run).items()}}
        if saved[0].part == "citations"  # A file is a bibliography or a record, and never both.
        else make_record(run)
        for paper, run in reports.items()
    }
    for item in saved:
        part, id, before = item
        if (now := current[item.paper][part].get(id)) is None:
            yield True, f"{id}: this version has no such id"
        elif part == "citations":
            yield from compare_entry(before, now)
        elif names := [name for name in OUTCOMES[part] if name in before and before[name] != now[name]]:
            yield True, f"{id}: " + "; ".join(f"{n} was {_shown(before[n])}, now {_shown(now[n])}" for n in names)

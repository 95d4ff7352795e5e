"""Compares a record or a bibliography that someone saved, with any release, with today's reports."""

import csv
import io
import json
import logging
import re
import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from bibtexparser.entrypoint import parse_string
from bibtexparser.model import Entry, ParsingFailedBlock
from pylatexenc.latexencode import unicode_to_latex

from optima.checking.citing import Citation, citations
from optima.checking.paper import Paper
from optima.checking.prose import from_latex
from optima.checking.record import Record, make_record
from optima.checking.report import PARTS, SCHEMA, Report
from optima.errors import InputError
from optima.papers import KEYS

# What is compared in a record. Wording is left out, and so is a field that the saved release did not have.
OUTCOMES = {
    "cells": ("printed", "verdict"),
    "checks": ("holds", "origin"),
    "findings": ("weight", "changes_decision"),
}

ID = rf"(?:{'|'.join(KEYS)})(?:-[\w.-]+)?"
DIGEST = re.compile(r"sha256:\s*([0-9a-f]{16})\b")
logging.getLogger("bibtexparser").setLevel(logging.ERROR)  # A fault in another work's entry is no concern of ours.


class Saved(NamedTuple):
    """What was saved about one id. ``part`` is a part of the record, or "citations"."""

    part: str
    id: str
    fields: Mapping[str, Any]

    @property
    def paper(self) -> str:
        return self.id.partition("-")[0]


def read_entries(text: str, name: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The id of each of our entries, with its key, title and digest. A reference manager may change keys and case."""
    uncommented = "\n".join("" if line.lstrip().startswith("%") else line for line in text.splitlines())
    for block in parse_string(uncommented, parse_stack=[]).blocks:
        if not isinstance(block, Entry | ParsingFailedBlock) or not re.search(r"(?i)\boptima\b", block.raw or ""):
            continue
        entry = getattr(block, "ignore_error_block", None) or block  # One with a repeated key or field is whole.
        key, fields = (entry.key, entry.fields) if isinstance(entry, Entry) else ("", [])
        title = from_latex("".join(field.value for field in fields if field.key.lower() == "title"))
        digest = DIGEST.search(block.raw or "")
        if id := re.search(rf"(?i)\[({ID})\]", title) or re.fullmatch(f"optima-({ID})", key):
            yield id[1].casefold(), {"key": key, "title": title, "digest": digest[1] if digest else ""}
        elif digest or re.search(f"optima-{ID}", block.raw or ""):
            cause = "has no id that this version knows" if key else "is not valid BibTeX: check its braces and commas"
            raise InputError(f"the entry on line {(block.start_line or 0) + 1} of {name} {cause}")


def _words(title: str) -> list[str]:
    """What is left of a title whatever a reference manager does to its case, quotes and line breaks."""
    plain = unicodedata.normalize("NFKC", title).casefold().replace("−", "-")
    return re.findall(r"[-.](?=\d)|[^\W_]|%", plain)


def compare_entry(entry: Mapping[str, str], today: Citation) -> Iterator[tuple[bool, str]]:
    """Unless the entry stands in full: whether it fails, and why."""
    stands, why = today.standing(entry["digest"]) if entry["digest"] else (False, "has no digest to verify")
    if f"sha256:{entry['digest']}" == today.digest:
        if _words(entry["title"]) == _words(from_latex(unicode_to_latex(today.title))):
            return
        stands, why = False, "has today's digest, but its title has been edited"
    yield not stands, f"{today.id}: the entry {entry['key']} {why}. Today it reads: {today.title}"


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

"""Finds Optima's entries in a user's BibTeX file, and compares each with today's citation."""

import logging
import re
import unicodedata
from collections.abc import Iterator, Mapping

from bibtexparser.entrypoint import parse_string
from bibtexparser.model import Entry, ParsingFailedBlock
from pylatexenc.latexencode import unicode_to_latex

from optima.checking.citing import Citation
from optima.checking.prose import from_latex
from optima.errors import InputError
from optima.papers import KEYS

ID = rf"(?:{'|'.join(KEYS)})(?:-[\w.-]+)?"
DIGEST = re.compile(r"sha256:\s*([0-9a-f]{16})\b")
logging.getLogger("bibtexparser").setLevel(logging.ERROR)  # A fault in another work's entry is no concern of ours.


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

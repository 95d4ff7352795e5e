"""Citations as text, BibTeX and CSL-JSON."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from pylatexenc.latexencode import unicode_to_latex

from optima import __released__, __version__
from optima.checking.citing import Citation
from optima.checking.paper import Reference

BOOK = "Optima: a reproducible check of eleven operations-research papers"
AUTHOR = "The Optima project"
YEAR = int(__released__[:4])


def _note(cited: Citation) -> str:
    return f"Written by language models. Record digest {cited.digest}. Original paper: {cited.original}"


def _link_field(cited: Citation) -> str:
    """Styles print a ``url``, and a path from the book's root would be a dead link."""
    return "url" if cited.link.startswith(("https://", "http://")) else "link"


def as_text(citations: Sequence[Citation]) -> str:
    """The link comes last, so that no full stop is pasted with it."""
    return "\n\n".join(
        f"{AUTHOR} ({YEAR}). {cited.title}. In {BOOK}, version {__version__}. {_note(cited)} "
        f"In the book at {cited.link}"
        for cited in citations
    )


def _entry(kind: str, key: str, **fields: Any) -> str:
    lines = [f"  {name} = {{{value}}}" for name, value in fields.items() if value]
    return f"@{kind}{{{key},\n" + ",\n".join(lines) + "\n}"


def _our_entry(cited: Citation) -> str:
    return _entry(
        "misc",
        f"optima-{cited.id}",
        author=f"{{{AUTHOR}}}",
        title=f"{{{unicode_to_latex(cited.title)}}}",
        howpublished=f"In {BOOK}, version {__version__}",
        year=YEAR,
        version=__version__,
        note=unicode_to_latex(_note(cited)),
        **{_link_field(cited): cited.link},
    )


def _paper_entry(key: str, reference: Reference) -> str:
    return _entry(
        "incollection" if reference.book else "article",
        key,
        author=" and ".join(reference.authors),
        title=f"{{{unicode_to_latex(reference.title)}}}",
        journal=reference.journal,
        booktitle=reference.book,
        editor=" and ".join(reference.editors),
        publisher=reference.publisher,
        volume=reference.volume,
        number=reference.issue,
        pages=reference.pages.replace("-", "--"),
        isbn=reference.isbn,
        doi=reference.doi,
        year=reference.year,
    )


def as_bibtex(citations: Sequence[Citation]) -> str:
    """Each original paper follows once, as BibTeX stops at a repeated key."""
    originals = {cited.id.partition("-")[0]: cited.original for cited in citations}
    return "\n\n".join([*map(_our_entry, citations), *map(_paper_entry, originals, originals.values())])


def _item(cited: Citation) -> dict[str, Any]:
    return {
        "id": f"optima-{cited.id}",
        "type": "entry",
        "author": [{"literal": AUTHOR}],
        # A style may otherwise change the case of a symbol or an id.
        "title": f'<span class="nocase">{cited.title}</span>',
        "container-title": BOOK,
        "issued": {"date-parts": [[YEAR]]},
        "version": __version__,
        "note": _note(cited),
        "references": str(cited.original),
        "custom": {"verdict": cited.verdict, "digest": cited.digest, "link": cited.link},
    } | ({"URL": cited.link} if _link_field(cited) == "url" else {})


def as_csl_json(citations: Sequence[Citation]) -> str:
    return json.dumps(list(map(_item, citations)), indent=2, ensure_ascii=False)


FORMATS: dict[str, Callable[[Sequence[Citation]], str]] = {
    "text": as_text,
    "bibtex": as_bibtex,
    "csl-json": as_csl_json,
}

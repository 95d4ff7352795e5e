"""What was printed: one folder per paper, with its tables, its as-published variant and its findings."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from importlib import import_module

from optima.checking.bibliography import FORMATS
from optima.checking.citing import Citation, citations
from optima.checking.paper import Paper
from optima.checking.report import Report
from optima.errors import unknown

KEYS = (
    "jain2011",
    "halim2011",
    "narayanamoorthy2012",
    "roy2009",
    "shah2009",
    "jain2009",
    "kannan2009",
    "kumar2009",
    "joshi2009",
    "singh2011",
    "foster2009",
)


def find_paper(key: str) -> Paper:
    if key not in KEYS:
        raise unknown("paper", key, KEYS)
    paper: Paper = import_module(f"{__name__}.{key}").PAPER
    return paper


@cache
def check(paper: str) -> Report:
    """Recompute every cell, equation, claim and finding of the paper with this key."""
    from optima.checking.accounts import recompute  # It needs sympy, which listing does not.

    return recompute(find_paper(paper))


@cache
def citations_of(paper: str) -> dict[str, Citation]:
    """Everything that can be cited in a paper, by id. It is recomputed, as a citation quotes figures."""
    return citations(find_paper(paper), check(paper))


def citation(id: str) -> Citation:
    """An unknown id raises ``InputError``, which suggests near ones from the paper with the nearest key."""
    key = id.partition("-")[0].lower()
    known = citations_of(*get_close_matches(key, KEYS, 1) or [key])
    if id not in known:
        raise unknown("id", id, known)
    return known[id]


def cite(id: str | Iterable[str], format: str = "text") -> str:
    """Cite a cell, check, finding, table or paper, or several in one bibliography, as text, bibtex or csl-json."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    return FORMATS[format](list(map(citation, dict.fromkeys([id] if isinstance(id, str) else id))))

"""What was printed: one folder per paper, with its tables, its as-published variant and its findings."""

import json
import os
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from importlib import import_module
from pathlib import Path

from optima.checking.bibliography import FORMATS
from optima.checking.citing import Citation, citable_ids, citations
from optima.checking.paper import Paper
from optima.checking.record import read_record
from optima.checking.report import Report, as_dict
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
# The book's build names a folder here, so that its pages share one run of each check.
REPORTS_VARIABLE = "OPTIMA_BOOK_REPORTS"


def find_paper(key: str) -> Paper:
    if key not in KEYS:
        raise unknown("paper", key, KEYS)
    paper: Paper = import_module(f"{__name__}.{key}").PAPER
    return paper


def package_files(key: str | None = None) -> list[Path]:
    """The package's code and tables. Given a paper's key, the folders of the other papers are left out."""
    here = Path(__file__).parent
    others = {here / other for other in KEYS if key not in (None, other)}
    files = (path for path in here.parent.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return sorted(path for path in files if path.parent not in others)


@cache
def check(paper: str) -> Report:
    """Recompute every cell, equation, claim and finding of the paper with this key."""
    from optima.checking.recomputing import recompute  # It needs sympy, which listing does not.

    found = find_paper(paper)
    if not (folder := os.environ.get(REPORTS_VARIABLE)):
        return recompute(found)
    digest = sha256(b"".join(path.read_bytes() for path in package_files(paper))).hexdigest()[:16]
    path = Path(folder) / f"{paper}-{digest}.json"
    if not path.exists():
        partial = path.with_suffix(f".{os.getpid()}")
        partial.write_text(json.dumps(as_dict([recompute(found)])), encoding="utf-8")
        partial.replace(path)
    return Report.from_dict(paper, json.loads(path.read_text(encoding="utf-8")))


def paper_of(id: str) -> Paper:
    """The paper whose record holds an id. An unknown id raises ``InputError``, which suggests near ones."""
    key = id.partition("-")[0]
    papers = [find_paper(other) for other in ([key] if key in KEYS else KEYS)]
    known = [name for paper in papers for name in citable_ids(paper, read_record(paper))]
    if id not in known:
        raise unknown("id", id, known)
    return papers[0]


@cache
def citations_of(paper: str) -> dict[str, Citation]:
    """Everything that can be cited in a paper, by id. It is recomputed, as a citation quotes figures."""
    return citations(find_paper(paper), check(paper))


def cite(id: str | Iterable[str], format: str = "text") -> str:
    """Cite a cell, check, finding, table or paper, or several in one bibliography, as text, bibtex or csl-json."""
    if format not in FORMATS:
        raise unknown("format", format, FORMATS)
    papers = {name: paper_of(name) for name in ([id] if isinstance(id, str) else id)}
    return FORMATS[format]([citations_of(paper.key)[name] for name, paper in papers.items()])

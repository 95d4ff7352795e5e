"""The build and its pages share one run of each paper's check."""

import os
import pickle
from hashlib import sha256
from pathlib import Path

import optima
from optima.checking import accounts
from optima.checking.paper import Paper
from optima.checking.report import Report
from optima.papers import KEYS


def package_files(*keys: str) -> list[Path]:
    """The package's code and tables, without the folders of papers that are not named."""
    files = Path(optima.__file__).parent.rglob("*")
    left_out = {"__pycache__", *KEYS} - {*keys}
    return sorted(x for x in files if x.is_file() and x.parent.name not in left_out)


def share(folder: str) -> None:
    """From now on, a paper is checked only if the folder holds no report from the same files."""
    recompute = accounts.recompute

    def shared(paper: Paper) -> Report:
        sources = b"".join(path.read_bytes() for path in package_files(paper.key))
        path = Path(folder, f"{paper.key}-{sha256(sources).hexdigest()[:16]}.pickle")
        if not path.exists():
            partial = path.with_suffix(f".{os.getpid()}")
            partial.write_bytes(pickle.dumps(recompute(paper)))
            partial.replace(path)
        report: Report = pickle.loads(path.read_bytes())
        return report

    accounts.recompute = shared

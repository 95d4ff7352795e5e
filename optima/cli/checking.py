"""``optima list`` and ``check``."""

import gc
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from multiprocessing import get_context
from pathlib import Path
from typing import TextIO

from optima.checking.citing import tally
from optima.checking.paper import Paper, spoken
from optima.checking.printed import like
from optima.checking.record import drift, make_record, write_record
from optima.checking.report import Cell, Report, as_dict
from optima.cli.output import Destination, progress, warn, warn_all, write_table
from optima.cli.saved import Saved, changes, read_saved
from optima.cli.targets import note_inputs, refuse_input
from optima.errors import InputError
from optima.papers import KEYS, check, find_paper
from optima.tables.writing import printable, write_cells, write_json

_SLOWEST = ("halim2011", "kumar2009")  # These start first, so that no core ends up working alone.


def list_papers() -> None:
    rows = [[p.key, p.reference.short, p.topic, ", ".join(p.models)] for p in map(find_paper, KEYS)]
    write_table(sys.stdout, ["paper", "citation", "topic", "model"], rows)


def write_verdicts(file: TextIO, cells: Iterable[Cell]) -> None:
    rows = [[cell.id, cell.printed, like(cell.printed, cell.computed, 2), str(cell.verdict)] for cell in cells]
    write_table(file, ["cell", "printed", "computed", "verdict"], rows)


def _score(report: Report) -> list[str]:
    summary = report.summary
    checks = summary.equations + summary.claims if summary else 0
    return [
        report.paper,
        summary.label if summary else "",
        f"{summary.follow:,} of {summary.numbers:,}" if summary and summary.numbers else "none",
        f"{summary.equations_hold + summary.claims_hold} of {checks}" if summary and checks else "none",
        f"{len(report.cells):,}",
        tally(cell.verdict for cell in report.cells) or "no result table",
    ]


def write_summary(file: TextIO, reports: Sequence[Report]) -> None:
    write_table(
        file, ["paper", "label", "numbers that follow", "checks that hold", "cells", "verdicts"], map(_score, reports)
    )
    if findings := [[f.id, f.weight, f.part_of or "", f.title] for report in reports for f in report.findings]:
        print(file=file)
        write_table(file, ["finding", "weight", "part of", "title"], findings)


def _compare(saved: list[Saved], reports: Mapping[Paper, Report], name: str, file: TextIO) -> bool:
    """Lists every id that differs from what was saved, and returns whether any does."""
    lines = list(changes(saved, reports))
    file.writelines(f"{printable(line)}\n" for _, line in lines)
    count = sum(differs for differs, _ in lines)
    warn(f"{count:,} of {len(saved):,} ids differ from {name}")
    return bool(count)


def _checked(keys: Sequence[str]) -> list[Report]:
    """The reports. Starting a process costs about as much as checking a paper, so each must have a few."""
    workers, reports = min(os.cpu_count() or 1, len(keys) // 3), {}
    order = sorted(keys, key=lambda key: key not in _SLOWEST)
    pool = (
        ProcessPoolExecutor(workers, get_context("spawn"), gc.set_threshold, gc.get_threshold())
        if workers > 1
        else None
    )
    with pool or nullcontext(), progress("Checking", len(keys)) as advance:
        for report in pool.map(check, order) if pool else map(check, order):
            reports[report.paper] = report
            advance(1)
    return [reports[key] for key in keys]


def check_papers(
    keys: Sequence[str], format: str | None, output: Path | None, update: bool, against: Path | None
) -> int:
    saved = [item for item in read_saved(against) if not keys or item.paper in keys] if against else []
    papers = [find_paper(key) for key in dict.fromkeys(keys or [item.paper for item in saved] or KEYS)]
    if against and not saved:
        raise InputError(f"{against} holds nothing of Optima's to compare{f' for {spoken(keys)}' if keys else ''}")
    for paper in papers if update else ():
        refuse_input(paper.folder / "record.json")
    note_inputs(*(path for paper in papers for path in paper.folder.iterdir()))  # Other processes may read these.
    destination = Destination.choose(format, output)
    reports = dict(zip(papers, _checked([paper.key for paper in papers]), strict=True))
    if not against or format or output:
        destination.write(
            table=lambda file: write_summary(file, list(reports.values())),
            json=lambda file: write_json(file, as_dict(reports.values())),
            csv=lambda file: write_cells(file, [cell for report in reports.values() for cell in report.cells]),
        )
    # Standard output holds one thing: the new record if it was asked for there, and else the comparison.
    listing = sys.stderr if format and not output else sys.stdout
    records = {paper: make_record(report) for paper, report in reports.items()}
    differs = against is not None and _compare(saved, reports, against.name, listing)
    drifts = [line for paper, record in records.items() for line in drift(paper, record)]
    warn_all(drifts)
    if update:
        for paper, record in records.items():
            write_record(paper, record)
        warn("the record is up to date")
    elif drifts or not against:
        warn(f"{len(drifts):,} difference(s) from the record" if drifts else "the verdicts match the record")
    return int(differs or bool(drifts and not update))

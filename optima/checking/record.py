"""The committed record of a paper's verdicts, against which a new run is compared.

It holds printed text and outcomes, and no computed number, so it is the same on every machine.
"""

import json
from collections.abc import Iterator
from typing import Any

from optima.checking.paper import Paper
from optima.checking.report import PARTS, SCHEMA, Report
from optima.errors import InputError

Record = dict[str, Any]


def make_record(report: Report) -> Record:
    return {
        "schema": SCHEMA,
        "paper": report.paper,
        "cells": {c.id: {"table": c.table, "printed": c.printed, "verdict": str(c.verdict)} for c in report.cells},
        "checks": {
            c.id: {"says": c.says, "holds": c.holds, "origin": c.origin, "proved": c.proved} for c in report.checks
        },
        "findings": {
            f.id: {
                "title": f.title,
                "kind": str(f.kind),
                "weight": str(f.weight),
                "changes_decision": f.changes_decision,
                "part_of": f.part_of,
                "cells": list(f.cells),
                "checks": list(f.checks),
            }
            for f in report.findings
        },
    }


def read_record(paper: Paper) -> Record:
    """The record in the paper's folder, or an empty one for a paper that has none yet."""
    path = paper.folder / "record.json"
    if not path.exists():
        return make_record(Report(paper.key, (), (), ()))
    try:
        record: Record = json.loads(path.read_text(encoding="utf-8"))
    except json.JSONDecodeError as error:
        raise InputError(f"the record of {paper.key} is not valid JSON: {error}") from None
    if record.get("schema") != SCHEMA:
        raise InputError(f"the record of {paper.key} has schema {record.get('schema')}; this version reads {SCHEMA}")
    return record


def write_record(paper: Paper, record: Record) -> None:
    """Write the record with an entry to a line, so that a diff shows each changed verdict."""
    blocks = [f'"schema": {SCHEMA}', f'"paper": "{paper.key}"']
    for part in PARTS:
        entries = [f'\n  "{id}": {json.dumps(entry, ensure_ascii=False)}' for id, entry in record[part].items()]
        blocks.append(f'"{part}": {{{",".join(entries)}\n}}')
    (paper.folder / "record.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n", encoding="utf-8")


def drift(paper: Paper, current: Record) -> Iterator[str]:
    """A line for each way in which a new run differs from the committed record."""
    recorded = read_record(paper)
    for part in PARTS:
        for id in recorded[part] | current[part]:
            before, now = recorded[part].get(id), current[part].get(id)
            if before is None or now is None:
                yield f"{id}: {'not in the record' if before is None else 'in the record, but no longer computed'}"
                continue
            for name in (name for name in now if before.get(name) != now[name]):
                if isinstance(now[name], list):
                    yield f"{id}: covers other {name} than in the record"
                else:
                    yield f"{id}: {name} was {before.get(name)}, now {now[name]}"

"""Rows that are not data: titles, notes and totals. They are left out by name, unless they could matter."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from optima.errors import InputError
from optima.inputs import Floats
from optima.tables.cells.marks import NOTE, NOTHING
from optima.tables.grid import Content, filled
from optima.wording import Few, listed, quoted

SUMMARY_WORDS = ("total", "sum", "overall", "average", "mean", "avg", "min", "max")
UNLABELLED = "an unlabelled total"
_TOTAL = re.compile(r"(?i)\s*(?:(?:grand |sub[- ]?)?totals?|sum):?\s*")
_SUMMARY = re.compile(rf"(?i)\b(?:sub)?(?:{'|'.join(SUMMARY_WORDS)})(?:s|imum)?\b")
_NOTE = re.compile(
    rf"(?i)\s*(?:{NOTE}\s*(?:[:.\d]|$)|(?:generated|exported|printed|prepared) (?:on|at|by)\b"
    r"|page \d|end of\b|[*†#]\s*[^\W\d]|```)"
)
SCALE = re.compile(
    r"(?i)\bin (?:\W ?)?(?:hundreds|thousands|millions|lakhs|crores|per ?cent\b|%)|\(%\)|['’$€£]000s?\b"
    r"|[×x] ?10\^|^\W*(?:thousands|millions)\W*$"
)
_MISSING = re.compile(rf"(?i)\s*(?:{NOTHING}|#\S+|null|missing|unknown|tb[cd]|[-–—?.x]+)?\s*")
PROSE = 5  # Words, from which a lone cell is a remark and not an item's name.


def label_of(row: Sequence[Content]) -> str:
    return next((str(row[place]) for place in filled(row)), "")


def is_summary(row: Sequence[Content]) -> bool:
    """Whether a row is labelled as nothing but a total."""
    return bool(_TOTAL.fullmatch(label_of(row)))


def may_be_summary(label: str) -> bool:
    """Whether a label, such as "Average" or "North total", could be a summary's as well as a scenario's."""
    return bool(_SUMMARY.search(label))


def is_missing(cell: Content) -> bool:
    """Whether a cell is empty, or says that a value is not to be had."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def is_note(row: Sequence[Content]) -> bool:
    """Whether a row is a remark, such as "Source: plant records"."""
    label, alone = label_of(row), len({row[place] for place in filled(row)}) == 1
    return not is_missing(label) and (bool(_NOTE.match(label)) or (alone and len(label.split()) >= PROSE))


class Omissions:
    """The rows of a file that were left out, by their kind."""

    def __init__(self, name: str, noun: str = "row") -> None:
        self._name, self._noun = name, noun
        self._kinds: dict[str, Few] = defaultdict(Few)

    def add(self, kind: str, number: int, row: Sequence[Content]) -> None:
        self._kinds[kind].add(f"{number} ({quoted(label_of(row))})")

    def add_remark(self, number: int, row: Sequence[Content]) -> None:
        """Leave out a title or a note, unless it says that the numbers mean something else."""
        for place in filled(row):
            if SCALE.search(str(row[place])):
                down, across = (number, place + 1) if self._noun == "row" else (place + 1, number)
                raise InputError(
                    f"{self._name}, row {down}, column {across}: {quoted(row[place])} may change what the "
                    "numbers mean. Remove it, and give any unit in a heading, as in 'Demand (thousands)'"
                )
        self.add("titles or notes", number, row)

    def take(self) -> list[str]:
        """A line for each kind that has been added since the last call."""
        kinds, self._kinds = self._kinds, defaultdict(Few)
        return [f"left out of {self._name} as {k}: {listed(r.first, self._noun, r.count)}" for k, r in kinds.items()]


class Running:
    """The sum, mean and extremes of each column so far, by which a summary is told from a scenario."""

    def __init__(self, width: int) -> None:
        self._count, self._sum = np.zeros(width), np.zeros(width)
        self._least, self._most = np.full(width, np.inf), np.full(width, -np.inf)

    def add(self, rows: Floats) -> None:
        known = np.isfinite(rows)
        self._count += known.sum(axis=0)
        self._sum += rows.sum(axis=0, where=known)
        self._least = np.minimum(self._least, rows.min(axis=0, where=known, initial=np.inf))
        self._most = np.maximum(self._most, rows.max(axis=0, where=known, initial=-np.inf))

    def gives(self, label: str, row: Floats) -> bool:
        """Whether the row is, but for rounding, what its label says of the rows so far."""
        known, words = np.isfinite(row) & (self._count > 1), label.casefold()
        if label == UNLABELLED:  # Only its numbers speak for it, so all of them must.
            return bool(known.any() and np.allclose(row[known], self._sum[known]))
        if re.search("total|sum|overall", words):  # A total adds up only those columns that can be added.
            return bool(np.isclose(row[known], self._sum[known], rtol=0.005).any(where=row[known] != 0))
        found = self._least if "min" in words else self._most if "max" in words else self._sum / self._count.clip(1)
        return bool(known.any() and np.allclose(row[known], found[known], rtol=0.005))

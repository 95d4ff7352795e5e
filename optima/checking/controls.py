"""Runs a paper's whole check, inference included, on tables that are known to be wrong."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import sift

from optima.checking.accounts import gather
from optima.checking.paper import Paper
from optima.checking.printed import Value, as_decimal, as_number, last_digit, like, matches
from optima.checking.report import FOLLOWS, Verdict
from optima.checking.tables import TEXT, Printed
from optima.checking.verdicts import judge


@dataclass(frozen=True)
class Control:
    """Of the distinct numbers that were made ``wrong``, how many still ``follow``, and how many are ``explained``."""

    name: str
    wrong: int
    follow: int
    explained: int

    @property
    def share(self) -> float:
        """The share that still passes, in either way."""
        return (self.follow + self.explained) / self.wrong


def _control(paper: Paper, name: str, texts: Mapping[Printed, str]) -> Control:
    altered = {cell.id: text for cell, text in texts.items() if text != cell.text}
    if not altered:
        raise ValueError(f"the control “{name}” changes no number of {paper.key}")
    judged = judge(gather(paper.copy(altered)), paper.rules)
    verdicts = [cell.verdict for cell in judged if cell.id in altered and not cell.repeats]
    return Control(name, len(verdicts), sum(v in FOLLOWS for v in verdicts), verdicts.count(Verdict.EXPLAINED))


def shifted(paper: Paper, share: float = 0.05) -> Control:
    """Every decimal is raised by this share, and by at least one in its last digit."""
    numbers = {cell: float(cell.text) for cell in paper.cells if as_decimal(cell.text) is not None}
    texts = {
        cell: like(cell.text, number + max(abs(number) * share, float(last_digit(cell.text))))
        for cell, number in numbers.items()
    }
    return _control(paper, f"every value raised by {100 * share:g}%", texts)


def swapped(paper: Paper) -> Control:
    """In each column, neighbouring numbers change places in pairs."""
    numbers = (cell for cell in paper.cells if cell.table != TEXT and as_number(cell.text) is not None)
    texts = {}
    for cells in sift(numbers, lambda cell: (cell.table, cell.column)).values():
        for upper, lower in zip(cells[::2], cells[1::2], strict=False):
            texts[upper], texts[lower] = lower.text, upper.text
    return _control(paper, "neighbouring rows swapped", texts)


def rival(paper: Paper, name: str, values: Mapping[Printed, Value | None]) -> Control:
    """The tables that another model would have printed. A number on which it agrees with the paper is not counted."""
    texts = {
        cell: like(cell.text, value)
        for cell, value in values.items()
        if as_decimal(cell.text) is not None and not matches(cell.text, value)
    }
    return _control(paper, name, {cell: text for cell, text in texts.items() if as_decimal(text) is not None})

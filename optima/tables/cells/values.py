"""From the text of a cell, or of a command-line argument, to the value of an input."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from optima.errors import InputError
from optima.inputs import Array, Choice, Floats, Input, Number
from optima.tables.cells.figures import damage
from optima.tables.cells.headings import Match
from optima.tables.cells.numbers import AmbiguousNumberError, Numbers, marks_in, plain_forms
from optima.tables.cells.units import Unit, would_change
from optima.tables.grid import Content, Grid, Unusable
from optima.tables.options import Reading
from optima.tables.stored import Stored

_EITHER = (";", "\t", "|")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_VERTICES, _THOUSANDS = re.compile(r"[(\[].+[,; ].+[,; ].+[)\]]"), re.compile(r"\(\d{1,3}([, ]\d{3})+(\.\d*)?\)")


def is_number(cell: Content) -> bool:
    """Whether a cell holds one number, or a formula that should give one."""
    return isinstance(cell, Stored | Unusable) or bool(plain_forms(cell))


def marks_of(columns: Iterable[Sequence[Content]]) -> set[str]:
    """The decimal marks that the text in some columns shows."""
    return {mark for column in columns for mark in marks_in(joined(column))}


def joined(column: Sequence[Content], between: str = "\n") -> str:
    """A column's text with a cell to a line, in which one search is far quicker than one for each cell."""
    try:
        return between.join(column)  # type: ignore[arg-type]
    except TypeError:
        return between.join(cell if isinstance(cell, str) else "0" for cell in column)


def numbers_with(marks: Collection[str], delimiter: str, options: Reading) -> Numbers:
    """The reader for a file, with the decimal mark that is stated, or else the one that it shows.

    Where commas are decimal marks, spreadsheets part cells by semicolons or tabs. So between those, 1.200 is ambiguous.
    """
    if options.decimal:
        return Numbers(options.decimal, stated=True)
    return Numbers(min(marks) if len(marks) == 1 else None, points_by_default=not marks and delimiter not in _EITHER)


def numbers_of(grid: Grid, columns: Iterable[Sequence[Content]], options: Reading) -> Numbers:
    has_columns = any(len(row) > 1 for row in grid.rows)
    return numbers_with(marks_of(columns), grid.delimiter if has_columns else "", options)


def plain_floats(cells: Sequence[Content], numbers: Numbers) -> Floats | None:
    """All the cells at once, if each is a plain number. Otherwise each needs a look of its own."""
    mark = "." if numbers.takes_points else numbers.mark or ""
    with suppress(ValueError):
        if set(map(type, cells)) == {str} and not re.search(rf"[^0-9eE+\- {mark}]", joined(cells, "")):
            texts: Any = joined(cells).replace(",", ".").split("\n") if mark == "," else cells
            return np.fromiter(map(float, texts), float, len(cells))
    return None


def has_percent(cell: Content) -> bool:
    return "%" in (cell.pattern if isinstance(cell, Stored) else cell)


@lru_cache(1000)
def _factor(match: Match, caption: str, scale: Fraction) -> Fraction:
    """The heading's unit counts, or failing that the ``caption`` of the cell's format. A ``scale`` counts only once."""
    if not match.unit and would_change(caption, match.column.unit):
        match = replace(match, unit=caption)
    return match.factor() / (scale if Unit.read(match.unit).scale == scale else 1)


def converted(value: Any, match: Match, cell: Content = "") -> Any:
    """A value, or each of several, in the model's unit. Raises ``InputError`` if it has a unit that does not convert.

    The value of a cell that shows its own scale, such as 15%, has that scale already.
    """
    if isinstance(value, list | tuple):
        return type(value)(converted(part, match, cell) for part in value)
    if isinstance(cell, Stored):
        factor = _factor(match, cell.caption, cell.scale)
    else:
        factor = _factor(match, "", Fraction(1, 100 if has_percent(cell) else 1))
    return value if factor == 1 else value * factor.numerator / factor.denominator


def as_option(text: str, example: Any) -> Any:
    """A word as the type of ``example``: a truth value, a number or itself."""
    word = text.strip().lower()
    if isinstance(example, bool):
        if word not in _TRUTHS:
            raise InputError(f"{text!r} is not true or false")
        return _TRUTHS[word]
    if isinstance(example, str) or not plain_forms(word):
        return word
    number = Numbers(".", stated=True).number(word)
    return int(number) if number.is_integer() and not isinstance(example, float) else number


def as_number(cell: Content, numbers: Numbers) -> float:
    """Raises ``InputError`` with the cause alone."""
    if cause := damage(cell):
        raise InputError(cause)
    return cell.value if isinstance(cell, Stored) else numbers.number(cell)


def as_input(item: Input[Any], cell: Content, numbers: Numbers) -> Any:
    """The value, not yet validated. Raises ``InputError`` with the cause alone."""
    if damage(cell) or (isinstance(item, Number) and isinstance(cell, Stored)):
        return as_number(cell, numbers)
    text = str(cell)
    if not text.strip():
        raise InputError("the cell is empty")
    if isinstance(item, Array):
        return numbers.several(text) if item.dimensions == 1 else numbers.matrix(text, takes_bars(item))
    if isinstance(item, Choice):
        return as_option(text, item.default)
    if (
        isinstance(item, Number)
        and item.takes_fuzzy
        and (_is_several(text) if item.fuzzy else _is_vertices(item, text))
    ):
        return tuple(numbers.several(text))
    return numbers.number(text)


def takes_bars(item: Array) -> bool:
    """Whether an entry of a matrix may be struck out, which infinity stands for."""
    return bool(item.range.admits(math.inf))


def _is_vertices(item: Number, text: str) -> bool:
    """Whether text is fuzzy where that is not expected: it is in brackets, and is no accountant's negative number."""
    number = _THOUSANDS.fullmatch(text.strip()) or any(item.range.admits(float(x)) for x in plain_forms(text).values())
    return not number and bool(_VERTICES.fullmatch(text.strip()))


def _is_several(text: str) -> bool:
    parts = text.strip("()[] ").replace(";", " ").replace(",", " ").split()
    if len(parts) < 3:
        return len(parts) > 1 and not plain_forms(text)
    if text.strip()[0] in "([" or not plain_forms(text):
        return True
    if len(parts) <= 4 and all(part.isdecimal() for part in parts) and list(map(int, parts)) == sorted(map(int, parts)):
        raise AmbiguousNumberError(
            f"{text.strip()!r} is ambiguous: put fuzzy vertices in brackets, or leave out the separators"
        )
    return False

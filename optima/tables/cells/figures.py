"""One cell as a journal sets it: a number with its footnote marks, a dash, a ditto mark, or words."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from optima.tables.cells.marks import DITTO, NOTHING, tidy
from optima.tables.cells.numbers import readings
from optima.tables.cells.units import Unit
from optima.tables.grid import Content, is_empty

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(r" ?(?:[×x·*]|\\times|\\cdot) ?10(?:\^\{?([-+]?\d+)\}?|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))")
_MARK = r"[*†‡§¶#↑↓ᵃᵇᶜᵈᵉᶠ]+|\^\{?(?:[*†‡§]+|\\\w+|\(?[a-z](?:, ?[a-z])*\)?)\}?|\[\^?\w\]"
# After a number, a letter or a raised digit is a mark too. But 10² is a power.
_VALUE_MARK = (
    r"(?<=[\d%]) ?(?:\((?:[a-f]|[Bb]ase(?:line| case| value)?)\)|[a-f]\)?)|(?<=\d\d)(?<!\b10)(?:\^\{?\d\)?\}?|[¹²³⁴])"
)
_AFTER_VALUE = re.compile(rf"(?: ?(?:{_MARK})|{_VALUE_MARK}|(?<=\.\d)(?:\^\{{?\d\}}?|[¹²³⁴])|(?<=\.10)[¹²³⁴]){{1,3}}$")
_NOTHING, _DITTO = re.compile(NOTHING, re.IGNORECASE), re.compile(DITTO, re.IGNORECASE)
_PLAIN = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?", re.ASCII)  # As most cells are, which spares them the rest.
_LONGEST = 200  # Characters. Anything longer is prose.


class Spot(NamedTuple):
    """A cell, with its row's number and its column's place from 0."""

    number: int
    column: int
    cell: Content

    @property
    def text(self) -> str:
        return tidy(str(self.cell))

    @property
    def is_empty(self) -> bool:
        return is_empty(self.cell)

    @property
    def where(self) -> str:
        return f"row {self.number}, column {self.column + 1}"


class Figure(NamedTuple):
    """A number without its marks, with the unit typed after it and any second number in brackets."""

    text: str
    unit: str = ""
    aside: str = ""

    @property
    def is_signed(self) -> bool:
        return self.text.startswith(("+", "-"))


def unmarked(text: str) -> str:
    """Words without the footnote marks that follow them."""
    return re.sub(rf"(?: ?(?:{_MARK})){{1,3}}$", "", text[:_LONGEST])


def is_footnote(text: str) -> bool:
    return bool(re.match(rf"(?:{_MARK}|\(?[a-f]\)? (?!=)|[¹²³⁴])", text))


def is_nothing(spot: Spot) -> bool:
    """Whether the cell says that there is no value."""
    return not spot.text[:1].isdigit() and bool(_NOTHING.fullmatch(unmarked(spot.text) or "*"))


def is_ditto(spot: Spot) -> bool:
    return bool(_DITTO.fullmatch(spot.text))


def _number(text: str) -> str:
    text = _POWER.sub(lambda power: "e" + (power[1] or power[2]).translate(_RAISED), text.strip())
    text = _AFTER_VALUE.sub("", re.sub(r"^\^?[*†‡]+ ?|^±(?=0\b)|^\{|(?<=[\d%])\}$", "", text)).strip("{} ")
    if worded := re.fullmatch(r"(?i)([-+]?[\d.]+ ?%) ?(?:(increase|higher|up)|(decrease|lower|down)|change)", text):
        text = ("+" if worded[2] else "-" if worded[3] else "") + worded[1]
    text = re.sub(r"(?<=\d)·(?=\d)", ".", text)
    return text if readings(text) else ""


@lru_cache(10_000)
def figure(text: str) -> Figure | None:
    """The number that tidy text holds. A fuzzy number and a fraction count, and are kept whole.

    >>> figure("59.85*").text, figure("1.2×10^{3}").text, figure("702.00 (+13.27%)").aside, figure("30 days").unit
    ('59.85', '1.2e3', '+13.27%', 'days')
    """
    if _PLAIN.fullmatch(text):
        return Figure(text)
    if len(text) > _LONGEST or not re.search(r"\d", text):
        return None
    if number := _number(text):
        return Figure(number)
    if (pair := re.fullmatch(r"(.+?) ?[(\[]([^()]+)[)\]]", text)) and _number(pair[1]) and _number(pair[2]):
        return Figure(_number(pair[1]), aside=_number(pair[2]))
    if re.fullmatch(r"[-+(\[.\d][-+\d\s.,;/eE%()\[\]]*", text):
        return Figure(text)
    measured = re.fullmatch(r"([^a-zA-Z/]*[\d%])( ?/ ?[a-z].+| [a-zA-Z$][a-z/ ]+)", text)
    if measured and _number(measured[1]) and Unit.read(measured[2]).is_known:
        return Figure(_number(measured[1]), measured[2].strip())
    return None


def is_figure(spot: Spot) -> bool:
    return figure(spot.text) is not None

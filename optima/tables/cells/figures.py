"""One cell as a journal sets it: a number with its footnote marks, a dash, a ditto mark, or words."""

import re
from functools import lru_cache
from typing import NamedTuple

from optima.tables.cells.marks import DITTO, NOTHING, tidy
from optima.tables.cells.numbers import plain_forms
from optima.tables.cells.units import Unit
from optima.tables.grid import Content, Unusable, is_empty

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
# Control, replacement and private characters, which is how a PDF gives up a sign that its font does not name.
_UNREADABLE = re.compile(r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ufffd\ue000-\uf8ff]|\(cid:\d+\)")
_LONGEST = 200  # Characters. Anything longer is prose.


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


def _number(text: str) -> str:
    text = _POWER.sub(lambda power: "e" + (power[1] or power[2]).translate(_RAISED), text.strip())
    text = _AFTER_VALUE.sub("", re.sub(r"^\^?[*†‡]+ ?|^±(?=0\b)|^\{|(?<=[\d%])\}$", "", text)).strip("{} ")
    if worded := re.fullmatch(r"(?i)([-+]?[\d.]+ ?%) ?(?:(increase|higher|up)|(decrease|lower|down)|change)", text):
        text = ("+" if worded[2] else "-" if worded[3] else "") + worded[1]
    text = re.sub(r"(?<=\d)·(?=\d)", ".", text)
    return text if plain_forms(text) else ""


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
    if re.fullmatch(r"(?!.*\d-\d)[-+(\[.\d][-+\d\s.,;/eE%()\[\]]*", text):
        return Figure(text)
    measured = re.fullmatch(r"([^a-zA-Z/]*[\d%])( ?/ ?[a-z].+| [a-zA-Z$][a-z/ ]+)", text)
    if measured and _number(measured[1]) and Unit.read(measured[2]).is_known:
        return Figure(_number(measured[1]), measured[2].strip())
    return None


def damage(content: Content) -> str:
    """Why a cell cannot be trusted, or nothing."""
    if isinstance(content, Unusable):
        return content.cause
    found = _UNREADABLE.search(str(content))
    return f"it holds {found[0]!r}, an unreadable character that may stand for a minus sign" if found else ""


def is_value(content: Content) -> bool:
    """Whether a cell holds a number, or was meant to: it may be damaged, or a formula."""
    text = tidy(str(content))
    return bool(figure(text) or (damage(content) and re.search(r"^[=#]|(?<![\w{:])\d", text)))


class GridCell(NamedTuple):
    """A cell with its place: its row's number, and its column counted from 0."""

    row: int
    column: int
    content: Content

    @property
    def text(self) -> str:
        return tidy(str(self.content))

    @property
    def where(self) -> str:
        return f"row {self.row}, column {self.column + 1}"

    @property
    def is_empty(self) -> bool:
        return is_empty(self.content)

    @property
    def is_value(self) -> bool:
        return is_value(self.content)

    @property
    def is_gap(self) -> bool:
        """Whether it is empty, or says that there is no value, as a dash does."""
        return self.is_empty or (not self.text[:1].isdigit() and bool(_NOTHING.fullmatch(unmarked(self.text) or "*")))

    @property
    def is_ditto(self) -> bool:
        return bool(_DITTO.fullmatch(self.text))

    def holding(self, content: Content) -> "GridCell":
        return self._replace(content=content)

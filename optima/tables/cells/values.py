"""What a cell holds, and from a cell or a command-line argument to the value of an input."""

import re
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from optima.checking.printed import ILLEGIBLE, as_decimal
from optima.errors import InputError
from optima.inputs import Array, Choice, Floats, Input, Number
from optima.tables.cells.marks import DITTO, NOTHING, tidy, unmarked
from optima.tables.cells.numbers import AmbiguousNumberError, Figure, Numbers, figure, plain_forms
from optima.tables.grid import Content, Unusable, is_empty
from optima.tables.options import Reading
from optima.tables.stored import Stored

_INVISIBLE = r"\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff"
_UNREADABLE = re.compile(
    # Control, replacement and private characters, which is how a PDF gives up a sign that its font does not name.
    r"[\x00-\x08\x0b\x0e-\x1f\x7f-\x9f\ufffd\ue000-\uf8ff]|\(cid:\d+\)"
    # Invisible ones count only where a sign could stand: before a number or its exponent.
    rf"|(?:(?<![-+−–\w.{_INVISIBLE}])|(?<=\d[eE]))[{_INVISIBLE}]+(?=[\s$€£¥₹]*[.,]?\d)"
)
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def damage(content: Content) -> str:
    """Why a cell cannot be trusted, or nothing."""
    found = _UNREADABLE.search(str(content))
    cause = f"it holds {found[0]!r}, an unreadable character that may stand for a minus sign" if found else ""
    return content.cause if isinstance(content, Unusable) else cause


def is_value(content: Content) -> bool:
    """Whether a cell holds a number, or was meant to: it may be damaged, or a formula."""
    text = re.sub(r"^\W+000\W*$", "", tidy(str(content)))  # $000 is a unit.
    return bool(figure(text) or (damage(content) and re.search(r"^[=#]|(?<![\w{:])\d", text)))


def is_number(cell: Content) -> bool:
    """Whether a cell holds one number, or a formula that should give one. ``is_value`` allows a unit, or several."""
    return isinstance(cell, Stored | Unusable) or bool(plain_forms(cell))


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
        return self.is_empty or (not self.text[:1].isdigit() and bool(re.fullmatch(NOTHING, unmarked(self.text), re.I)))

    @property
    def is_ditto(self) -> bool:
        return bool(re.fullmatch(DITTO, self.text, re.I))

    def holding(self, content: Content) -> "GridCell":
        return self._replace(content=content)


def marks_of(columns: Iterable[Sequence[Content]]) -> set[str]:
    """The decimal marks that the unambiguous numbers in some columns use.

    Only their shapes are read, as a million numbers have few: 12,5 and 37,2 are both 11,1, but 0,125 is ,111.
    """
    text = "\n".join(column for column in map(joined, columns) if "." in column or "," in column)
    shapes = re.sub(r"0(?<!\d0)(?=[.,]\d)", "", text).translate(str.maketrans("023456789;", "111111111\n")).split("\n")
    # The 10 before a power is put back, and what stands round the vertices of a fuzzy number is taken off.
    forms = (plain_forms(re.sub(r"11(?=[\^⁰-⁻¹²³])", "10", shape).lstrip("([ ").rstrip(")]., ")) for shape in {*shapes})
    return {min(found) for found in forms if len(found) == 1}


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
    mark = options.decimal or (min(marks) if len(marks) == 1 else None)
    return Numbers(
        mark, stated=bool(options.decimal), points_by_default=not marks and delimiter not in (";", "\t", "|")
    )


def plain_floats(cells: Sequence[Content], numbers: Numbers) -> Floats | None:
    """All the cells at once, if each is a plain number. Otherwise each needs a look of its own."""
    mark = "." if numbers.takes_points else numbers.mark or ""
    if set(map(type, cells)) != {str} or re.search(rf"[^0-9eE+\- {mark}]", joined(cells, "")):
        return None
    try:
        return np.array(joined(cells).replace(",", ".").split("\n") if mark == "," else cells, float)
    except ValueError:
        return None


def has_percent(cell: Content) -> bool:
    return "%" in (cell.pattern if isinstance(cell, Stored) else cell)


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


def bare(content: Content) -> Content:
    """A cell without its footnote marks, and without any unit or second number."""
    return (
        content
        if isinstance(content, Stored) or damage(content)
        else (figure(tidy(content)) or Figure(tidy(content))).text
    )


def printed_number(content: Content, numbers: Numbers) -> tuple[str, str]:
    """The number in plain form, with the digits that it shows. If it is illegible, the second part says why."""
    if str(content).startswith(ILLEGIBLE) and not damage(content):
        return str(content), ""
    try:
        text = "" if damage(content) else content.shown() if isinstance(content, Stored) else numbers.plain(content)
        if as_decimal(text) is None:
            raise InputError(damage(content) or f"{text!r} is out of range")
    except InputError as error:
        return ILLEGIBLE + str(content).strip(), str(error)
    return text, ""


def as_input(item: Input[Any], cell: Content, numbers: Numbers) -> Any:
    """The value, not yet validated. Raises ``InputError`` with the cause alone."""
    if damage(cell) or (isinstance(item, Number) and isinstance(cell, Stored)):
        return as_number(cell, numbers)
    text = str(cell).strip()
    if isinstance(item, Array):
        return numbers.several(text) if item.dimensions == 1 else numbers.matrix(text, takes_bars(item))
    if isinstance(item, Choice):
        return as_option(text, item.default)
    return tuple(numbers.several(text)) if isinstance(item, Number) and _is_fuzzy(item, text) else numbers.number(text)


def takes_bars(item: Array) -> bool:
    """Whether an entry of a matrix may be struck out, which infinity stands for."""
    return bool(item.range.admits(np.inf))


def _is_fuzzy(item: Number, text: str) -> bool:
    """Whether text is the vertices of a fuzzy number, and not one number with its digits in groups."""
    parts, forms = re.findall(r"[^\s,;]+", text.strip("()[]")), plain_forms(text).values()
    in_brackets = len(parts) > 2 and text[0] in "(["
    if not (item.takes_fuzzy and item.fuzzy):  # Where none is expected, brackets may be an accountant's minus.
        is_grouped = re.fullmatch(r"\(\d{1,3}([, ]\d{3})+(\.\d*)?\)", text)
        return item.takes_fuzzy and in_brackets and not (is_grouped or any(item.range.admits(float(x)) for x in forms))
    is_rising = all(map(str.isdecimal, parts)) and forms and parts == sorted(parts, key=int)
    if is_rising and len(parts) in (3, 4) and not in_brackets:
        raise AmbiguousNumberError(
            f"{text!r} is ambiguous: put fuzzy vertices in brackets, or leave out the separators"
        )
    return in_brackets or (len(parts) > 1 and not forms)

"""The one matcher of headings: which input or output a text names, and in what unit."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from fractions import Fraction
from functools import lru_cache

from optima.errors import InputError, unknown
from optima.model import Model
from optima.tables.cells.marks import tidy
from optima.tables.cells.units import Unit, factor
from optima.tables.grid import HEAD, Content, Rows, filled
from optima.tables.options import Reading

ALIKE = 0.76  # "holding" is taken for a slip of holding_cost, and "unit code" not for one of unit_cost.
OUR_REMARKS = ("proved", "warnings")  # Headings in our own results, which say nothing of the inputs or the values.
LONGEST = 120  # Longer text is prose, and no heading.
_GREEK = {
    spelling: letter
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1]]
    for word in (name, name.replace("LAMDA", "LAMBDA"))
    for spelling in ([word.lower(), f"var{word.lower()}"] if letter.islower() else [word.title()])
}
_KIN = {"ordering": "setup", "order": "setup", "carrying": "holding", "storage": "holding", "period": "days"}
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "tilde": "\u0303"}
_STAR = re.compile(r"\^?\{?(?:[*★]|\\ast\b|\\star\b)\}?|\b(?:optimal|optimum|opt)\b\.?", re.IGNORECASE)
_FONT = re.compile(r"\\(?:math|text)(?:it|rm|bf|sf|cal|normal)?\b|\\(?:boldsymbol|bm|emph|rm|it|bf)\b|\\[,;! ]")
_CHANGE = re.compile(
    r"^(%?) ?(?:Δ|\\Delta\b|(?i:(percent(?:age)? )?(?:change|variation|difference)s? (?:in|of) ))"
    r"|(?i:[ _]\(?(%?) ?(percent(?:age)? )?change\)?$)"
)
_BRACKETS = re.compile(r"(.*?\S)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])\s*")


@dataclass(frozen=True)
class Column:
    """What a heading may name. ``role`` is "input", "output" or "option"."""

    name: str
    symbol: str = ""
    unit: str = ""
    meaning: str = ""
    role: str = "input"


@dataclass(frozen=True)
class Match:
    """What a heading names. It is ``exact`` if it is the name itself, or if the user mapped it.

    ``change`` marks such as ΔT and "% change in cost".
    """

    column: Column
    heading: str
    unit: str = ""
    exact: bool = False
    change: bool = False

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def percent(self) -> bool:
        return Unit.read(self.unit).percent

    def factor(self) -> Fraction:
        """What a number under this heading is multiplied by, to be in the model's unit."""
        try:
            if self.unit and self.unit == self.column.symbol.swapcase() == "k":
                raise InputError(f"'k' may be a symbol, or thousands of {self.column.unit}")
            return factor(self.unit, self.column.unit)
        except InputError as error:
            mapping = f"{self.heading}={self.name} ({self.column.unit or 1})"
            raise InputError(
                f"{error}, the unit of {self.name}. If the numbers are in that unit, give --column {mapping!r}; "
                f"to pass them through, --keep {self.heading!r}"
            ) from None


def squeezed(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(name)).casefold())


def _spelt_out(word: re.Match[str]) -> str:
    parts = re.fullmatch(r"(.+?)(bar|hat|tilde)?", word[0])
    if parts and (len(parts[1]) == 1 or parts[1] in _GREEK):
        return _GREEK.get(parts[1], parts[1]) + _ACCENTS.get(parts[2], "")
    return word[0]


def symbol_key(text: str) -> str:
    r"""One spelling for a symbol, however it was typed. Case is kept.

    >>> {symbol_key(text) for text in ("theta_1", r"$\theta_{1}$", "θ₁", "ϑ1")}
    {'θ1'}
    """
    text = re.sub(r"[A-Za-z]+", _spelt_out, _FONT.sub("", unicodedata.normalize("NFKC", text)))
    for command, accent in _ACCENTS.items():
        text = re.sub(rf"\\{command}\s*\{{?\\?(\w)", rf"\1{accent}", text)
    text = unicodedata.normalize("NFD", text).replace("\u0305", "\u0304").replace("−", "-")
    return re.sub(r"[\s$\\{}_^:]", "", text)


def _unaccented(key: str) -> str:
    return "".join(sign for sign in key if not unicodedata.combining(sign))


def _mapping_key(text: str) -> str:
    """Case tells symbols apart, but not words."""
    key = symbol_key(_STAR.sub("", text))
    return key.casefold() if re.search("[A-Za-z]{3}", key) else key


class Headings:
    """Matches text to columns: by name in any case, by symbol in its own case, by meaning, or as the user maps it."""

    def __init__(self, columns: Sequence[Column], options: Reading | None = None) -> None:
        options = options or Reading()
        self.columns = {column.name: column for column in reversed(columns)}
        self.inputs = {column.name for column in columns if column.role == "input"}
        self._kept = {tidy(heading).casefold() for heading in options.keep}
        self._mapped: dict[str, Match] = {}
        self._spellings: list[dict[str, list[Column]]] = [{} for _ in range(5)]
        for column in columns:
            key = symbol_key(column.symbol)
            # Case is all that tells such names as "a" and "A" apart.
            folded = squeezed(column.name) if len(column.name) > 2 else ""
            keys = (column.name, folded, key, _unaccented(key), squeezed(column.meaning))
            for spellings, spelling in zip(self._spellings, keys, strict=True):
                spellings.setdefault(spelling, []).append(column)
        self._cached = lru_cache(10_000)(self._match)
        for heading, _, target in (pair.rpartition("=") for pair in options.columns):
            if not (found := self._parse(tidy(target))):
                raise unknown("input or output", target.strip(), self.columns)
            self._mapped[_mapping_key(tidy(heading))] = replace(found, exact=True)

    def match(self, cell: Content) -> Match | None:
        """What the text names, if anything."""
        return self._cached(cell) if isinstance(cell, str) and len(cell) <= LONGEST else None

    def _match(self, text: str) -> Match | None:
        is_data = not any(map(str.isalpha, text)) or len(re.findall(r"\d+", text)) > 4  # Not worth the time.
        found = self._parse(tidy(text)) if self._mapped or not is_data else None
        # To keep a column never takes an input's own name from it.
        if not found or (self.is_kept(text) and (found.unit or not found.exact or found.column.role == "option")):
            return None
        return replace(found, heading=" ".join(text.split()))

    def is_kept(self, text: str) -> bool:
        """Whether the user asked for this column to pass through."""
        return tidy(text).casefold() in self._kept or squeezed(text) in map(squeezed, self._kept)

    def is_mapped(self, text: str) -> bool:
        return _mapping_key(text) in self._mapped

    def _whole(self, text: str) -> Match | None:
        """The text as nothing but a name, a symbol or a meaning."""
        bare, stars = _STAR.subn("", text)
        key = symbol_key(bare)
        if mapped := self._mapped.get(_mapping_key(bare)):
            return mapped
        # Squeezing would lose the sign that makes "Rate %" another thing than "Rate".
        words = ["" if re.search("[%‰$€£¥₹]", form) else squeezed(form) for form in (text, bare)]
        tries = [(0, text), (1, words[0]), (0, bare.strip()), (1, words[1]), (2, key), (3, key), (4, words[1])]
        for kind, spelling in tries:
            found = self._spellings[kind].get(spelling, []) if spelling else []
            if len(found) > 1:
                found = [column for column in found if (column.role == "output") == bool(stars)]
            if len(found) == 1:
                return Match(found[0], text, exact=kind < 2 and spelling in (text, words[0]))
        return None

    def _splits(self, text: str) -> Iterator[tuple[str, str, bool]]:
        """Each way to part the text into a head and a tail, and whether the tail was in brackets."""
        if parts := _BRACKETS.fullmatch(text):
            yield parts[1], (parts[2] or parts[3] or "").strip(), True
        for gap in reversed(list(re.finditer(r"[ _,:]+|(?=[/%])", text))):
            if gap.start():
                yield text[: gap.start()], text[gap.end() :], False

    def _parse(self, text: str, depth: int = 2) -> Match | None:
        if found := self._whole(text):
            return found
        if not depth:
            return None
        if (change := _CHANGE.search(text)) and (found := self._parse(_CHANGE.sub("", text).strip(), depth - 1)):
            return replace(found, change=True, exact=False, unit="%" if any(change.groups()) else found.unit)
        for head, tail, bracketed in self._splits(text):
            if not (found := self._parse(head, depth - 1)):
                continue
            if found.exact and found.unit:  # The user's mapping gave the unit.
                return found
            other = self._whole(tail)
            is_arguments = bracketed and head + "(" in text and all(map(self._whole, tail.split(",")))
            if bracketed and _is_aside(tail, found.column):
                return replace(found, exact=False)
            if is_arguments or (other and other.column == found.column):  # As in TC(T, p), and "Demand, D".
                return replace(found, exact=False)
            if not found.unit and (bracketed or (found.column.role != "option" and _is_unit(tail))):
                return replace(found, unit=tail, exact=False)
        if (rate := re.fullmatch(r"(?i)(%|annual|yearly|monthly|weekly|daily|quarterly)[ _]?(.+)", text)) and (
            found := self._parse(rate[2], depth - 1)
        ):
            return replace(found, unit=f"{found.unit} {rate[1]}".strip(), exact=False)
        return None

    def slip(self, text: str, absent: Collection[str]) -> str:
        """A message if the text seems meant for one of the names that the file does not otherwise give."""
        if self.match(text) or not (meant := self._resembled(text, absent)):
            return ""
        heading = " ".join(text.split())
        if " " in heading and all(map(self.match, heading.split())):
            return f"{heading!r} is one cell; if spaces part the columns, give --delimiter ' '"
        return (
            f"unknown column {heading!r}. Did you mean {meant}? Say so with "
            f"--column {f'{heading}={meant}'!r}, or pass it through with --keep {heading!r}"
        )

    def _resembled(self, text: str, names: Collection[str]) -> str | None:
        """The one of ``names`` that a heading seems meant for, unless the user keeps it.

        That is a near spelling, a synonym, the name with more words or in another order, or its symbol in another case.
        """
        heading = tidy(text)[:LONGEST]
        if self.is_kept(heading) or heading.casefold() in OUR_REMARKS:
            return None
        head = parts[1] if (parts := _BRACKETS.fullmatch(heading)) else heading
        key, words = _unaccented(symbol_key(_STAR.sub("", head))).casefold(), re.split(r"[\W_]+", heading.casefold())
        # A symbol in brackets, or a Greek one anywhere, shows what the words beside it mean.
        marked = {symbol_key(word) for word in re.findall(r"(?<=\()[^()]+(?=\))|\S*[α-ω]\S*", heading)}
        scores = {name: SequenceMatcher(None, squeezed(head), squeezed(name)).ratio() for name in names}
        for name in sorted(names):
            symbol = _unaccented(symbol_key(self.columns[name].symbol))
            if _plain_words(head) == _plain_words(name) or (symbol and (key == symbol.casefold() or symbol in marked)):
                return name
        near = [name for name in sorted(names) if scores[name] >= ALIKE or set(name.split("_")) <= set(words)]
        return max(near, key=scores.__getitem__, default=None)

    def matches(self, row: Sequence[Content]) -> dict[int, Match]:
        """What the cells of a row name, by their places."""
        return {place: found for place, found in enumerate(map(self.match, row)) if found}

    def named(self, row: Sequence[Content]) -> set[str]:
        return {found.name for found in self.matches(row).values()}

    def score(self, rows: Rows) -> tuple[int, ...]:
        """Rates rows by the most names that one of them holds, and then by its width."""
        return max(((len(self.named(row)), len(filled(row))) for row in rows[:HEAD]), default=(0, 0))


def _is_aside(text: str, column: Column) -> bool:
    """Whether brackets hold a year or another author's symbol, as in "Demand (D)". Some letters may be units."""
    may_be_time = ("time", 1) in Unit.read(column.unit).parts
    return column.role == "input" and not may_be_time and bool(re.fullmatch(r"(?![BKLMQW])[A-Z]|20\d\d", text))


def _plain_words(text: str) -> str:
    """One spelling for synonyms: "Ordering cost" is meant for setup_cost, though spelt like holding_cost."""
    return "".join(_KIN.get(word, word) for word in re.split(r"[\W_]+", text.casefold()))


def _is_unit(text: str) -> bool:
    """Whether words that are not in brackets state a unit, as in "Demand per month" and "Cycle in days"."""
    return bool(re.search(r"(?i)^in[ _]|^per[ _]|[/%$€£]|^(pct|percent)$", text)) and Unit.read(text).is_known


def columns_of(model: type[Model], *, outputs: bool = False) -> list[Column]:
    """What the headings of a file may name: inputs, options of ``solve()`` and, if wanted, outputs."""
    columns = [Column(name, str(item.symbol), item.unit, item.meaning) for name, item in model.declared.items()]
    # Where no input is expected to be fuzzy, a column headed "method" is the user's own.
    crisp = hasattr(model, "takes_fuzzy") and not any(item.fuzzy for item in model.numeric_inputs())
    options = [name for name in model.solve_options() if not (crisp and name in ("method", "defuzzify"))]
    columns += [Column(name, role="option") for name in options]
    return columns + [Column(o.name, str(o.symbol), o.unit, o.meaning, "output") for o in model.outputs if outputs]

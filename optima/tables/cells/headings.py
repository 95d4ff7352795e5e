"""The one matcher of headings: which input or output a text names, and in what unit."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from fractions import Fraction
from functools import lru_cache
from typing import Any

from optima.errors import InputError, unknown
from optima.model import Model
from optima.tables.cells.marks import rewritten, tidy
from optima.tables.cells.units import Unit, factor, is_unit, would_change
from optima.tables.grid import HEAD, Content, Rows, filled
from optima.tables.options import Reading
from optima.tables.stored import Stored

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
_SYMBOLS: dict[str, Any] = {
    r"\\(?:math|text)(?:it|rm|bf|sf|cal|normal)?\b|\\(?:boldsymbol|bm|emph|rm|it|bf)\b|\\[,;! ]": "",  # Fonts.
    rf"(?<![A-Za-z])([A-Za-z]|{'|'.join(_GREEK)})(bar|hat|tilde)(?![A-Za-z])": r"\\\2 \1",  # SymPy's Ibar is \bar I.
    "[A-Za-z]+": lambda word: _GREEK.get(word[0], word[0]),
    r"\\(?:bar|overline)\s*\{?\\?(\w)|\u0305": "\\1\u0304",
    r"\\hat\s*\{?\\?(\w)": "\\1\u0302",
    r"\\tilde\s*\{?\\?(\w)": "\\1\u0303",
    "−": "-",
    r"[\s$\\{}_^:]": "",
}
STAR = re.compile(r"(?i)\^?\{?(?:[*★]|\\ast\b|\\star\b)\}?|(?<!\w-)\b(?:optimal|optimum|opt|best)\b\.?")
_METHOD = re.compile(  # Words that say how a result was worked out, with any brackets that hold only them.
    r"""(?ix) (?: [_^]\{? | ,\ )? ([(\[])? (?<![a-z])
        (?: (?: exact | approx(?:imat(?:ed?|ion))? | taylor(?:'s)? | numerical | analytic(?:al)? | closed[- ]form
              | heuristic | (?:first|second|third)[- ]order ) (?![a-z]) \.? \ ? )+
        (?: (?: solution | method | model | result | value | formula | series | expansion | approximation ) s? \ ? )*
        (?(1) [)\]] | \}? )"""
)
_ARGUMENTS = re.compile(
    r"""(?x) (?! \d\d$ | [BKLMbkm]$ )                       # Alone, these may be a scale.
        (?: (?: \d\d? | ∞ | [^\W\d] (?:_?\{?\w\}?)? '? )    # Each is a small number, or a symbol without its star.
            (?: \ ?[,;]\ ? | $ ) )+"""
)
_CHANGE = re.compile(
    r"^(%?) ?(?:Δ|\\Delta\b|(?i:(percent(?:age)? )?(?:change|variation|difference)s? (?:in|of) ))"
    r"|(?i:[ _]\(?(%?) ?(percent(?:age)? )?change\)?$)"
)
_BRACKETS = re.compile(r"(.*?\S)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])\s*")


@dataclass(frozen=True)
class Quantity:
    """What a heading may name. ``role`` is "input", "output" or "option", or "held" for a decision that is given."""

    name: str
    symbol: str = ""
    unit: str = ""
    meaning: str = ""
    role: str = "input"


@dataclass(frozen=True)
class Match:
    """What a heading names. It is ``exact`` if it is the name itself, or if the user mapped it.

    ``change`` marks such as ΔT and "% change in cost". A ``version`` tells two columns of one output apart, as in
    T (exact) and T(0,1).
    """

    column: Quantity
    heading: str
    unit: str = ""
    exact: bool = False
    change: bool = False
    version: str = ""

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def is_held(self) -> bool:
        return self.column.role == "held"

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


@lru_cache(1000)
def _factor(match: Match, caption: str, scale: Fraction) -> Fraction:
    """The heading's unit counts, or failing that the ``caption`` of the cell's format. A ``scale`` counts only once."""
    unit = match.unit or (caption if would_change(caption, match.column.unit) else "")
    return replace(match, unit=unit).factor() / (scale if Unit.read(unit).scale == scale else 1)


def converted(value: Any, match: Match, cell: Content = "") -> Any:
    """A value, or each of several, in the model's unit. Raises ``InputError`` if it has a unit that does not convert.

    The value of a cell that shows its own scale, such as 15%, has that scale already.
    """
    if isinstance(value, list | tuple):
        return type(value)(converted(part, match, cell) for part in value)
    factor = (
        _factor(match, cell.caption, cell.scale)
        if isinstance(cell, Stored)
        else _factor(match, "", Fraction(1, 100 if "%" in cell else 1))
    )
    return value if factor == 1 else value * factor.numerator / factor.denominator


def squeezed(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(name)).casefold())


@lru_cache(10_000)
def symbol_key(text: str) -> str:
    r"""One spelling for a symbol, however it was typed. Case is kept.

    >>> {symbol_key(text) for text in ("theta_1", r"$\theta_{1}$", "θ₁", "ϑ1")}
    {'θ1'}
    """
    return rewritten(unicodedata.normalize("NFKD", text), _SYMBOLS)


def _unaccented(key: str) -> str:
    return "".join(sign for sign in key if not unicodedata.combining(sign))


def _mapping_key(text: str) -> str:
    """Case tells symbols apart, but not words."""
    key = symbol_key(STAR.sub("", text))
    return key.casefold() if re.search("[A-Za-z]{3}", key) else key


def _spellings(column: Quantity) -> dict[str, str]:
    """The ways in which a heading may name it. Case is all that tells such names as "a" and "A" apart."""
    return {
        "name": column.name,
        "words": squeezed(column.name) if len(column.name) > 2 else "",
        "symbol": symbol_key(column.symbol),
        "letters": _unaccented(symbol_key(column.symbol)),
        "meaning": squeezed(column.meaning),
    }


class Headings:
    """Matches text to columns: by name in any case, by symbol in its own case, by meaning, or as the user maps it."""

    def __init__(self, columns: Sequence[Quantity], options: Reading = Reading()) -> None:  # noqa: B008 (it is frozen)
        self.columns = {column.name: column for column in reversed(columns)}
        self.inputs = {column.name for column in columns if column.role == "input"}
        self._spellings = [(column, _spellings(column)) for column in columns]
        self._kept = {squeezed(tidy(heading)) for heading in options.keep}
        self._mapped: dict[str, Match] = {}
        self.match = lru_cache(10_000)(self._match)
        for heading, _, target in (pair.rpartition("=") for pair in options.columns):
            if not (found := self._parse(tidy(target))):
                raise unknown("input or output", target.strip(), self.columns)
            self._mapped[_mapping_key(tidy(heading))] = replace(found, exact=True)

    def _match(self, cell: Content) -> Match | None:
        """What a cell names, if anything. ``match`` is this with a cache."""
        text = cell if isinstance(cell, str) and len(cell) <= LONGEST else ""
        is_data = not any(map(str.isalpha, text)) or len(re.findall(r"\d+", text)) > 4  # Not worth the time.
        found = self._parse(tidy(text)) if self._mapped or not is_data else None
        # To keep a column never takes an input's own name from it.
        if not found or (self.is_kept(text) and (found.unit or not found.exact or found.column.role == "option")):
            return None
        return replace(found, heading=" ".join(text.split()))

    def is_kept(self, text: str) -> bool:
        """Whether the user asked for this column to pass through."""
        return bool(self._kept) and squeezed(tidy(text)) in self._kept

    def is_mapped(self, text: str) -> bool:
        return _mapping_key(text) in self._mapped

    def _whole(self, text: str) -> Match | None:
        """The text as nothing but a name, a symbol or a meaning."""
        bare, stars = STAR.subn("", text)
        if mapped := self._mapped.get(_mapping_key(bare)):
            return mapped
        # Squeezing would lose the sign that makes "Rate %" another thing than "Rate".
        words, bare_words = ("" if re.search("[%‰$€£¥₹]", form) else squeezed(form) for form in (text, bare))
        for kind, spelling in [
            ("name", text),
            ("words", words),
            ("name", bare.strip()),
            ("words", bare_words),
            ("symbol", symbol_key(bare)),
            ("letters", symbol_key(bare)),
            ("meaning", bare_words),
        ]:
            found = [column for column, spellings in self._spellings if spelling and spellings[kind] == spelling]
            if len(found) > 1:  # A star tells an optimum from an input of the same name.
                found = [column for column in found if (column.role == "output") == bool(stars)]
            if len(found) == 1:
                return Match(found[0], text, exact=kind in ("name", "words") and spelling in (text, words))
        return None

    def _parse(self, text: str, depth: int = 2) -> Match | None:
        """A name with up to ``depth`` additions: a change, a unit, or the name again in another form."""
        if (found := self._whole(text)) or not depth:
            return found
        if (change := _CHANGE.search(text)) and (found := self._parse(_CHANGE.sub("", text).strip(), depth - 1)):
            return replace(found, change=True, exact=False, unit="%" if any(change.groups()) else found.unit)
        rest, methods = _METHOD.subn(" ", text)
        is_between_names = re.search(r"\S  +(?!in )\w", rest)  # As in pasted text that has "T exact T".
        found = self._parse(rest.strip(), depth) if methods == 1 and not is_between_names else None
        if found and found.column.role == "output":
            return replace(found, version=text, exact=False)
        for head, tail, bracketed in _splits(text):
            if not (found := self._parse(head, depth - 1)) or (found.version and self._whole(tail) and not bracketed):
                continue
            if found.exact and found.unit:  # The user's mapping gave the unit.
                return found
            is_repeat = (other := self._whole(tail)) and other.column == found.column  # As in "Demand, D".
            is_arguments = bracketed and head + "(" in text and all(map(self._whole, tail.split(",")))  # TC(T, p).
            if is_repeat or is_arguments or (bracketed and _is_aside(tail, found.column)):
                return replace(found, exact=False, version=found.version if is_repeat else f"{found.version}({tail})")
            if not found.unit and (bracketed or (found.column.role != "option" and _is_unit(tail))):
                return replace(found, unit=tail, exact=False)
        rate = re.fullmatch(r"(?i)(%|annual|yearly|monthly|weekly|daily|quarterly)[ _]?(.+)", text)
        if rate and (found := self._parse(rate[2], depth - 1)):
            return replace(found, unit=f"{found.unit} {rate[1]}".strip(), exact=False)
        return None

    def slip(self, text: str, absent: Collection[str]) -> str:
        """A message if the text seems meant for one of the names that the file does not otherwise give."""
        likeness = {name: _likeness(tidy(text)[:LONGEST], self.columns[name]) for name in sorted(absent)}
        meant = max(filter(likeness.get, likeness), key=likeness.__getitem__, default=None)
        if not meant or self.match(text) or self.is_kept(text) or tidy(text).casefold() in OUR_REMARKS:
            return ""
        heading = " ".join(text.split())
        if " " in heading and all(map(self.match, heading.split())):
            return f"{heading!r} is one cell; if spaces part the columns, give --delimiter ' '"
        return (
            f"unknown column {heading!r}. Did you mean {meant}? Say so with "
            f"--column {f'{heading}={meant}'!r}, or pass it through with --keep {heading!r}"
        )

    def matches(self, row: Sequence[Content]) -> dict[int, Match]:
        """What the cells of a row name, by their places."""
        return {place: found for place, found in enumerate(map(self.match, row)) if found}

    def score(self, rows: Rows) -> tuple[int, ...]:
        """Rates rows by the most names that one of them holds, and then by its width."""
        return max(
            ((len({one.name for one in self.matches(row).values()}), len(filled(row))) for row in rows[:HEAD]),
            default=(0, 0),
        )


def _splits(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to part the text into a head and a tail, and whether the tail was in brackets."""
    if parts := _BRACKETS.fullmatch(text):
        yield parts[1], (parts[2] or parts[3] or "").strip(), True
    for gap in reversed(list(re.finditer(r"(?!^)(?:[ _,:]+|(?=[/%]))", text))):
        yield text[: gap.start()], text[gap.end() :], False


def _likeness(heading: str, column: Quantity) -> float:
    """How much a heading seems meant for a column, from 0 for not at all to 1 for a synonym or its symbol in any case.

    Between them are a near spelling, and the name with more words or in another order.
    """
    head = parts[1] if (parts := _BRACKETS.fullmatch(heading)) else heading
    typed, symbol = (_unaccented(symbol_key(text)) for text in (STAR.sub("", head), column.symbol))
    # A symbol in brackets, or a Greek one anywhere, shows what the words beside it mean.
    is_marked = symbol in map(symbol_key, re.findall(r"(?<=\()[^()]+(?=\))|\S*[α-ω]\S*", heading))
    if _plain_words(head) == _plain_words(column.name) or (symbol and (is_marked or typed.lower() == symbol.lower())):
        return 1
    # At 0.76, "holding" is taken for a slip of holding_cost, and "unit code" not for one of unit_cost.
    ratio = SequenceMatcher(None, squeezed(head), squeezed(column.name)).ratio()
    return ratio if ratio >= 0.76 or set(column.name.split("_")) <= set(re.split(r"[\W_]+", heading.casefold())) else 0


def _is_aside(text: str, column: Quantity) -> bool:
    """Whether brackets hold no unit, though some letters may be one.

    After an output they may hold arguments or indices, as in T*(0,1). After an input they may hold a year or another
    author's symbol, as in "Demand (D)".
    """
    if column.role == "output":
        return bool(_ARGUMENTS.fullmatch(STAR.sub("", text))) and not is_unit(text)
    may_be_time = ("time", 1) in Unit.read(column.unit).parts
    return column.role == "input" and not may_be_time and bool(re.fullmatch(r"(?![BKLMQW])[A-Z]|20\d\d", text))


def _plain_words(text: str) -> str:
    """One spelling for synonyms: "Ordering cost" is meant for setup_cost, though spelt like holding_cost."""
    return "".join(_KIN.get(word, word) for word in re.split(r"[\W_]+", text.casefold()))


def _is_unit(text: str) -> bool:
    """Whether words that are not in brackets state a unit, as in "Demand per month" and "Cycle in days"."""
    return bool(re.search(r"(?i)^in[ _]|^per[ _]|[/%$€£]|^(pct|percent)$", text)) and Unit.read(text).is_known


def columns_of(model: type[Model], *, outputs: bool = False) -> list[Quantity]:
    """What the headings of a file may name: inputs, options of ``solve()`` and, if wanted, outputs."""
    # Where no input is expected to be fuzzy, a column headed "method" is the user's own.
    crisp = hasattr(model, "takes_fuzzy") and not any(item.fuzzy for item in model.numeric_inputs())
    return [
        *(Quantity(name, str(item.symbol), item.unit, item.meaning) for name, item in model.declared.items()),
        *(Quantity(n, role="option") for n in model.solve_options() if not (crisp and n in ("method", "defuzzify"))),
        *(Quantity(o.name, str(o.symbol), o.unit, o.meaning, "output") for o in model.outputs if outputs),
    ]

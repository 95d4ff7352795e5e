"""What the words of a table say: a heading, the name of a row, or a caption."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from optima.tables.cells.figures import GridCell, damage, figure, unmarked
from optima.tables.cells.headings import LONGEST, OUR_REMARKS, Headings, Match, symbol_key
from optima.tables.cells.marks import tidy
from optima.tables.grid import HEAD, Rows, filled


class Role(Enum):
    """What a heading says of the cells under it, in a table that varies one input at a time."""

    PARAMETER = auto()
    VALUE = auto()
    CHANGE = auto()
    BASE = auto()
    REMARK = auto()  # In our own results, such as whether an optimum is proved.


_THING = r"(?:(?:model|system|input|cost|key) )?(?:parameter|param|input|factor)s?"
_CHANGE = r"(?:change|variation|deviation|difference|step|perturbation|increase|δ|delta)s?"
_BASE = r"base(?:line)?|basic|initial|original|nominal|default|reference|benchmark"
_GENERAL = rf"(?:the|each|optimal|optimum|decision|{_THING}|{_BASE}|case|(?:value|variable|result|output|solution)s?)"
_ROLES = {
    Role.REMARK: "|".join(OUR_REMARKS),
    Role.BASE: rf"(?:{_BASE})(?: {_THING})?(?: (?:case|values?|model|scenario|example|solution))?|no change|unchanged",
    Role.PARAMETER: rf"(?:(?:chang|var)(?:ing|ed|ying|ied) )?{_THING}(?: (?:changed|varied|names?|symbols?))?"
    r"|variables?|symbols?|notation",
    Role.VALUE: rf"(?:(?:new|changed|varied|tested|actual|parametric|{_THING}) )*(?:value|level|setting)s?"
    rf"(?: of (?:the )?{_THING})?",
    Role.CHANGE: rf"(?:{_THING} )?(?:relative )?{_CHANGE}(?: (?:in|of|from)(?: {_GENERAL})*)?|of {_CHANGE}",
}
_NUMBER = r"[-+]?\$?\.?\d(?:[\d.]|[,'’/]\d| \d{3}(?!\d)|[eE][-+]?\d)*(?<!\.)(?: ?[×x] ?10\S+)?(?: ?%)?"
_LIST = r"\([^()]*\)|\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
# A value runs to the end of its word, so that one which is no number is refused, and never cut short.
_SETTING = re.compile(rf"= ?({_LIST}|{_NUMBER}(?:(?:, |,? and ){_NUMBER})*(?:[^\s,;:.()\[\]]|:\d)*|[A-Za-z][\w-]*)")
_ABOUT = re.compile(
    r"(?i)(?:\(?[a-z\d]{1,3}[).] |panel \w+[:.] )?(?:(?:effects?|impact|influence|sensitivity|values?)(?: analysis)? "
    r"(?:of|to|on|for|with respect to|w\.r\.t\.) |varying |changing |changes? in |variation in |the |parameter )*"
)
_TOTAL = re.compile(r"(?i)\b(?:total|expected|average|maximum|minimum|max\.?|min\.?|net) ")


@dataclass(frozen=True)
class Label:
    """``match`` is the input or output that is named, and ``settings`` are such as θ = 0.1.

    The corner of a grid has a second label, which goes ``across``, and may name the output that it ``shows``.
    ``unknowns`` are the names in settings that the model does not have.
    """

    text: str = ""
    match: Match | None = None
    role: Role | None = None
    settings: tuple[tuple[Match, str], ...] = ()
    step: str = ""
    across: Label | None = None
    shows: Match | None = None
    unknowns: tuple[str, ...] = ()

    @property
    def input(self) -> Match | None:
        return self.match if self.match and self.match.column.role != "output" else None

    @property
    def output(self) -> Match | None:
        return self.match if self.match and self.match.column.role == "output" else None

    @property
    def is_known(self) -> bool:
        return bool(self.match or self.role or self.settings)

    @property
    def percent(self) -> bool:
        return bool(re.search(r"(?i)%|\bper ?cent|\bpct\b", self.text))


def _role(text: str) -> Role | None:
    words = re.sub(r"\bin (?=%|percent)|\bper ?cent(age)?\b|\bpct\b|%age", "%", text.casefold().replace("\\delta", "δ"))
    bare = " ".join(re.sub(r"[^\w]|_", " ", words).split())
    if not bare:
        return Role.CHANGE if "%" in words else None
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, bare)), None)


class Vocabulary:
    """Reads labels by the names, symbols and meanings of one model."""

    def __init__(self, headings: Headings) -> None:
        self.headings = headings
        self.label = lru_cache(10_000)(self._label)

    def of(self, cell: GridCell) -> Label:
        """What a cell says. One that is damaged says nothing, unless the user has mapped it."""
        is_trusted = not damage(cell.content) or self.headings.is_mapped(cell.text)
        return self.label(cell.text) if is_trusted else Label(cell.text)

    def _named(self, text: str) -> Match | None:
        """The name in the text, which may carry a footnote mark or such words as "total"."""
        if self.headings.is_kept(text):
            return self.headings.match(text)
        for form in (text, re.sub(r"(?:\^\{?[a-f]\}?|[†‡§ᵃᵇᶜᵈ])+", "", text), unmarked(text)):
            if found := self.headings.match(form):
                return found
        if (found := self.headings.match(_TOTAL.sub("", text))) and found.column.role == "output":
            return replace(found, heading=text, exact=False)
        return self._described(text)

    def _described(self, text: str) -> Match | None:
        """A symbol after the paper's own words for it. A lone letter may be a unit, so the words must bear it out."""
        parts = re.fullmatch(r"([A-Za-z][a-z]{3}[A-Za-z -]*?)(?: ?\((\S+)\)|,? (\S+))( ?\(.+\))?", text)
        if not parts or re.search(_CHANGE, parts[1].casefold()) or not (symbol := parts[2] or parts[3]):
            return None
        found, other = self.headings.match(symbol + (parts[4] or "")), self.headings.match(parts[1])
        if (
            not found
            or (other and not other.unit and other.name != found.name)
            or re.search("[a-z]{3}", symbol_key(symbol))
        ):
            return None
        known = f"{found.name} {found.column.meaning}".casefold()
        borne_out = any(word[:4] in known for word in re.findall("[a-z]{4,}", parts[1].casefold()))
        return replace(found, heading=text, exact=False) if borne_out or not symbol.isascii() or "*" in symbol else None

    def _ratio(self, text: str) -> Match | None:
        """An output over itself, as in ΔZ/Z and (Z' - Z)/Z × 100."""
        terms = re.findall(r"[^-/()'′Δ%×\s]+", re.sub(r"\\Delta|(?:\\times|[×x*]) ?100|\^\{?'\}?", " ", text))
        found = [self.headings.match(term) for term in terms]
        if "/" in text and len(found) > 1 and found[0] and all(one and one.name == found[0].name for one in found):
            return Match(found[0].column, text, change=True)
        return None

    def _ending(self, text: str) -> tuple[Match | None, int]:
        """The longest name with which the text ends, and where it starts."""
        starts = [0, *(gap.end() for gap in re.finditer(r"[ ,;:(\[]+", text))]
        return next(
            ((found, at) for at in starts[-6:] if (found := self.headings.match(text[at:]))), (None, starts[-1])
        )

    def _settings(self, text: str) -> tuple[Label, str]:
        """Each ``name = value`` in the text, and the words that are left."""
        settings, unknowns, rest, at = [], [], "", 0
        for found in _SETTING.finditer(text):
            before = text[at : found.start()].rstrip()
            (match, start), value, at = self._ending(before), found[1], found.end()
            unit = re.match(r"(?: ?/ ?| )(?!and |in |for |with |on |at )[a-z]{2}[a-z/]*(?: [a-z]+)??\b", text[at:])
            for phrase in (re.match(r"(?: per [a-z]+)+", text[at:]), unit):
                if phrase and figure(value + phrase[0]):
                    value, at = value + phrase[0], at + phrase.end()
                    break
            if match and match.column.role != "output":
                settings.append((match, value))
            elif not match and figure(value) and not self.headings.is_kept(before[start:]):
                unknowns.append(before[start:])
            rest += before[:start]
        rest = re.sub(r"(?i)[(\[](?:[ ,;]|and|with|for)*[)\]]", "", rest + text[at:])
        rest = re.sub(r"(?i)(?:[ ,;:.]|\b(?:and|with|for|when|at)\b)+$", "", rest[: 2 * LONGEST])
        return Label(settings=tuple(settings), unknowns=tuple(unknowns)), rest.strip(" ,;:")

    def _corner(self, text: str) -> Label | None:
        r"""Such as "A \ h", which names the rows and the columns of a grid."""
        if shown := re.fullmatch(r"([^:(]+)(?:: (.+)|\((.+)\))", text):  # Such as "T*: A \ h".
            output, corner = self._plain(shown[1].strip()).output, self._corner(shown[2] or shown[3])
            if output and corner:
                return replace(corner, text=text, shows=output)
        for gap in re.finditer(r" ?(?:[\\/|]|\bvs\b\.?|(?<=[↓→]) ?(?=\S)) ?", text):
            halves = [text[: gap.start()], text[gap.end() :]]
            down, across = (self._plain(half.strip("↓→ ")) for half in (halves[::-1] if "→" in halves[0] else halves))
            if all(label.input or label.role for label in (down, across)):
                return replace(down, text=text, across=across)
        return None

    def _plain(self, text: str) -> Label:
        based = None if self.headings.match(text) else re.fullmatch(rf"(?i)(?:{_BASE})[ _](.+)", text)
        if based and (found := self._named(based[1])):
            return Label(text, found, Role.BASE) if found.column.role != "output" else Label(text)
        if found := self._ratio(text) or self._named(text):
            return Label(text, found)
        about = _ABOUT.match(text)
        if about and about[0] and (found := self._named(re.split(r" on |:$", text[about.end() :])[0])):
            return Label(text, found)
        return Label(text, role=None if self.headings.is_kept(text) else _role(unmarked(text)))

    def _label(self, text: str) -> Label:
        if not text or figure(text) or len(text) > 20 * LONGEST:
            return Label(text)
        found, rest = self._settings(text) if "=" in text else (Label(), text)
        if len(rest) > LONGEST:
            return replace(found, text=text)
        if valued := re.fullmatch(rf"(.+?)[ ,:]+({_NUMBER})|(.+?) ?\(({_NUMBER})\)", rest):
            named, value = self._plain(valued[1] or valued[3]), valued[2] or valued[4]
            if named.input and value.endswith("%") and value[0] in "+-":
                return replace(found, text=text, match=named.input, step=value)
            # "A (250)" gives a value, but "A ($000)" a unit and "A (2025)" a year.
            if named.input and valued[3] and value.strip("$0") and not re.fullmatch(r"20[1-4]\d", value):
                return replace(found, text=text, settings=(*found.settings, (named.input, value)))
        whole = self.headings.match(rest)
        label = (None if (whole and whole.exact) or self._ratio(rest) else self._corner(rest)) or self._plain(
            rest.strip("↓→: ")
        )
        return replace(label, text=text, settings=found.settings, unknowns=found.unknowns)

    def names_in(self, text: str) -> list[Match]:
        """The inputs and outputs that a sentence speaks of."""
        words, found, at = re.findall(r"[^\s,;:()]+", text)[:LONGEST], [], 0
        while at < len(words):
            phrases = (" ".join(words[at : at + count]).rstrip(".") for count in range(min(4, len(words) - at), 0, -1))
            match = next(filter(None, map(self.headings.match, phrases)), None)
            if match:
                found.append(match)
            at += len(match.heading.split()) if match else 1
        return found

    def score(self, rows: Rows) -> tuple[int, ...]:
        """Rates a way to split a file: by whether it has labels that are known, and then by how many numbers."""
        texts = [tidy(str(row[place])) for row in rows[:HEAD] for place in filled(row)[:HEAD]]
        numbers = sum(bool(found and " " not in found.text) for found in map(figure, texts))
        labels = [self.label(text) for text in set(texts)]
        has_output = any(label.output or label.across for label in labels)
        known = sum(label.is_known for label in labels)
        return min(known, 1), has_output, min(known, 2), numbers, known

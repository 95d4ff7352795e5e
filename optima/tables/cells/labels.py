"""What the words of a table say: a heading, the name of a row, or a caption."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

from optima.tables.cells.headings import LONGEST, OUR_REMARKS, STAR, Headings, Match, symbol_key
from optima.tables.cells.marks import rewritten, tidy, unmarked
from optima.tables.cells.numbers import figure
from optima.tables.cells.units import is_unit
from optima.tables.cells.values import GridCell, damage
from optima.tables.grid import HEAD, Rows, filled

_THING = r"(?:(?:model|system|input|cost|key) )?(?:parameter|param|input|factor)s?"
_CHANGE = r"(?:change|variation|deviation|difference|step|perturbation|increase|δ|delta)s?"
_BASE = r"base(?:line)?|basic|initial|original|nominal|default|reference|benchmark"
_NUMBER = r"[-+]?\$?\.?\d(?:[\d.]|[,'’/]\d| \d{3}(?!\d)|[eE][-+]?\d)*(?<!\.)(?: ?[×x] ?10\S+)?(?: ?%)?"
_ABOUT = re.compile(  # A title, such as "(a) Effect of K on the cost", and its subject.
    r"(?i)(?:^\(?[a-z\d]{1,3}[).] |^panel \w+[:.] |(?:effects?|impact|influence|sensitivity|values?)(?: analysis)? "
    r"(?:of|to|on|for|with respect to|w\.r\.t\.) |varying |changing |changes? in |variation in |the |parameter )+"
    r"(.+?)(?: on .*|:)?"
)
# A value runs on until one of these ends it. So one that is no number, as 120 + 30, is refused, and never cut short.
_ENDINGS = (
    r"$|[;)\]]|[.:](?!\d|a\b)| [(\[]| - [A-Za-z]{3}",  # Punctuation, but not that of 1.5, 1:2 or p.a.
    r" (?:[-/|&] )?[^\s=]+ ?=",  # The next setting.
    r"(?:,| and\b| or\b| to\b| through\b| by\b)(?! ?(?:and |or )?[-+$]?\.?\d)",  # Unless a number follows.
    r" (?:in|for|on|at|over)\b(?! (?!the )\w+ (?:hour|day|week|month|quarter|year)s?\b)",  # Unless a period follows.
    r" (?:with|without|when|where|while|whereas|which|that|if|unless|as|but|so|then|under|from|across|of the|versus|vs"
    r"|is|are|was|were|has|have|gives?|yields?|shows?|holds?|remains?|applies|using|unchanged|fixed|held|kept|given"
    r"|used|obtained|computed|assumed|throughout|here|only|instead|everywhere|except|respectively|against|before|after"
    r"|(?:calculat|solv|deriv|vari|chang|compar|report|present|list|estimat|determin|bas)ed|[a-z]{3,}ing|cases?)\b",
)
_SETTING = re.compile(
    r"= ?([A-Za-z][\w-]*"  # The value is a word, such as an option takes.
    rf"|(?=[^\s=])(?:\([^()]*\)|\[(?:[^\[\]]|\[[^\[\]]*\])*\]|.)+?(?={'|'.join(_ENDINGS)}))"  # Brackets are kept whole.
    # What follows in brackets, after a comma or after "in" is a second group, as it may be the unit.
    r"(?=( [(\[][^()\[\]]*[)\]]|(?:,| in(?! each))(?: [a-z/]{3,})+?(?=[,;.)]| and |$)|))"
)
_LEFTOVERS = {  # What joined the settings to each other, and to the other words.
    r"(?i)[(\[](?:[ ,;]|and|with|for)*[)\]]": "",
    r"(?i)(?:[ ,;:.]|\b(?:and|with|for|when|at)\b)+$|^[ ,;:]+": "",
}
_FIXED_AT = re.compile(
    rf"""(?ix) (?<![^ (])
    (?: (?:fix|hold|keep|sett?)(?:ing)?\  | (?= [^ (]+ (?:\ is|\ was)? \ (?:held|kept|fixed|set|equal) ) )
    (?P<name> [^ (]+ ) (?: \ (?:is|was|held|kept|fixed|set|constant|equal) )*  # "fixing n" or "n is fixed",
    \ (?:at|to) \ (?P<value> (?-x:{_NUMBER}) (?: \ (?:day|week|month|year|unit)s?\b )? )  # and then "at 2"."""
)
# Words that hold a decision, and do not report its optimum. An "=" stands for its setting.
_HOLDS = re.compile(
    r"""(?ix)
    # They say that it is fixed.
      .* (?: \b(?:fix\w*|held|holding|keeping) \ = | =\ (?:is\ )?\(?(?:fixed|held|kept|throughout) )
    # Or nothing in them hints at an optimum.
    | (?! .* \b (?: optim | best | base | basic | minim | maxim | lowest | least | highest | cheapest | solution
                  | solving | polic | example | result: | around | near | compar | original | initial | start | get
                  | f[io]u?nd | g[ia]ves?\b | yield | obtain(?!ed\ (?:for|with|when))
                  | (?:is|are|was|were|to|than)\ = ) )
    # Or it is the condition in a phrase without a verb, such as "Optimal cycles for n = 2".
    | (?! .* \b (?: is | are | was | were | occurs? | lies | has | gives? | yields? | \w+mi[sz]e[sd] ) \b )
      (?! .* \b (?: optimum | solution | policy | case ) \ (?: with\b | \( ) )
      .* (?: \b(?:for|when|with|given|if|using) | \( ) (?:[ ,]|and)* ="""
)


class Role(Enum):
    """What a heading says of the cells under it, in a table that varies one input at a time, and its words for that."""

    REMARK = "|".join(OUR_REMARKS)  # In our own results, such as whether an optimum is proved.
    BASE = rf"(?:{_BASE})(?: {_THING})?(?: (?:case|values?|model|scenario|example|solution))?|no change|unchanged"
    PARAMETER = (
        rf"(?:(?:chang|var)(?:ing|ed|ying|ied) )?{_THING}(?: (?:changed|varied|names?|symbols?))?"
        r"|variables?|symbols?|notation"
    )
    VALUE = (
        rf"(?:(?:new|changed|varied|tested|actual|parametric|{_THING}) )*(?:value|level|setting)s?"
        rf"(?: of (?:the )?{_THING})?"
    )
    CHANGE = (
        rf"%|of {_CHANGE}|(?:{_THING} )?(?:relative )?{_CHANGE}(?: (?:in|of|from)(?: (?:the|each|optimal|optimum"
        rf"|decision|{_THING}|{_BASE}|case|(?:value|variable|result|output|solution)s?))*)?"
    )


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
    across: "Label | None" = None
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
    def is_starred(self) -> bool:
        return bool(STAR.search(self.text))

    @property
    def percent(self) -> bool:
        return bool(re.search(r"(?i)%|\bper ?cent|\bpct\b", self.text))


def _role(text: str) -> Role | None:
    """A percent sign, or a word for one, counts only where there are no other words."""
    text = re.sub(r"\bin (?=%|percent)|\bper ?cent(age)?\b|\bpct\b|%age", "%", text.casefold().replace("\\delta", "δ"))
    words = " ".join(re.findall(r"[^\W_]+", text)) or ("%" if "%" in text else "")
    return next((role for role in Role if re.fullmatch(role.value, words)), None)


class Vocabulary:
    """Reads labels by the names, symbols and meanings of one model. A table may hold any of its ``decisions``."""

    def __init__(self, headings: Headings, decisions: Collection[str] = ()) -> None:
        self.headings, self.decisions = headings, decisions
        self.label = lru_cache(10_000)(self._label)

    def of(self, cell: GridCell) -> Label:
        """What a cell says. One that is damaged says nothing, unless the user has mapped it."""
        is_trusted = not damage(cell.content) or self.headings.is_mapped(cell.text)
        return self.label(cell.text) if is_trusted else Label(cell.text)

    def held(self, label: Label) -> Label:
        """A label that stands where only an input could. A decision then counts as one, unless it is called optimal."""
        match = None if label.is_starred else label.output
        is_decision = match and match.name in self.decisions and not (match.change or match.version)
        return (
            replace(label, match=replace(match, column=replace(match.column, role="held")))
            if match and is_decision
            else label
        )

    def with_settings(self, text: str) -> str:
        """The text with "n fixed at 2" written as a setting, if n is a decision."""
        return _FIXED_AT.sub(
            lambda found: (
                f"{found['name']} = {found['value']} fixed"
                if (match := self.headings.match(found["name"])) and match.name in self.decisions
                else found[0]
            ),
            text,
        )

    def _named(self, text: str) -> Match | None:
        """The name in the text, which may carry a footnote mark or such words as "total"."""
        forms = (text, re.sub(r"(?:\^\{?[a-f]\}?|[†‡§ᵃᵇᶜᵈ])+", "", text), unmarked(text))
        if found := next(filter(None, map(self.headings.match, forms)), None):
            return found
        total = self.headings.match(re.sub(r"(?i)\b(?:total|expected|average|(?:max|min)(?:imum|\.)?|net) ", "", text))
        found = total if total and total.column.role == "output" else self._described(text)
        return replace(found, heading=text, exact=False) if found else None

    def _described(self, text: str) -> Match | None:
        """A symbol after the paper's own words for it. A lone letter may be a unit, so the words must bear it out."""
        parts = re.fullmatch(r"([A-Za-z][a-z]{3}[A-Za-z -]*?)(?: ?\((\S+)\)|,? (\S+))( ?\(.+\)|)", text)
        if not parts or not (found := self.headings.match((parts[2] or parts[3]) + parts[4])):
            return None
        words, symbol = parts[1].casefold(), parts[2] or parts[3]
        other = self.headings.match(parts[1])
        is_another = re.search(_CHANGE, words) or (other and not other.unit and other.name != found.name)
        known = f"{found.name} {found.column.meaning}".casefold()
        is_sure = not symbol.isascii() or "*" in symbol or any(w[:4] in known for w in re.findall("[a-z]{4,}", words))
        return found if is_sure and not (is_another or re.search("[a-z]{3}", symbol_key(symbol))) else None

    def _ratio(self, text: str) -> Match | None:
        """An output over itself, as in ΔZ/Z and (Z' - Z)/Z × 100."""
        terms = re.findall(r"[^-/()'′Δ%×\s]+", re.sub(r"\\Delta|(?:\\times|[×x*]) ?100|\^\{?'\}?", " ", text))
        is_ratio = (
            "/" in text and len(terms) > 1 and len({one and one.name for one in map(self.headings.match, terms)}) == 1
        )
        return Match(found.column, text, change=True) if is_ratio and (found := self.headings.match(terms[0])) else None

    def _ending(self, text: str) -> tuple[Match | None, int]:
        """The longest name with which the text ends, and where it starts."""
        starts = [0, *(gap.end() for gap in re.finditer(r"[ ,;:(\[]+", text))]
        return next(
            ((found, at) for at in starts[-6:] if (found := self.headings.match(text[at:]))), (None, starts[-1])
        )

    def _settings(self, text: str) -> Label:
        """Each ``name = value`` in the text. The label's own text is the words that are left.

        Decisions are among them only if the text holds them. One that gives any other output reports a solution.
        """
        *parts, last = _SETTING.split(text)
        settings, unknowns, rest = [], [], ""
        for before, value, unit in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            match, start = self._ending(before.rstrip())
            if match:
                # In a sentence, 12·100 and 12(100) may be products. Written as one, they are not read as 12.1 and 12.
                value = re.sub(r"(?<=\d)(?:(?<!\b0)·|(?=\(\d))", " × ", value)
                settings.append((match, value + unit if is_unit(unit) else value))
            elif re.match(r"\W*\d", value) and not self.headings.is_kept(before[start:]):
                unknowns.append(before[start:].rstrip())
            # A decision leaves its "=", and any colon before it, for _HOLDS.
            rest += before[:start] + (
                before[start:].count(":") * ":" + "=" if match and match.name in self.decisions else ""
            )
        found = [(self.held(Label(match.heading, match)).input, value) for match, value in settings]
        holds = _HOLDS.match(rest + last) and all(match for match, _ in found)
        return Label(
            rewritten((rest.replace("=", "") + last)[: 2 * LONGEST], _LEFTOVERS) if "=" in text else text,
            settings=tuple(
                (match, value)
                for match, value in found
                if match and (not match.is_held or (holds and not re.search(r"[,;] | (and|or|to) |\d-", value)))
            ),
            unknowns=tuple(unknowns),
        )

    def _corner(self, text: str) -> Label | None:
        r"""Such as "A \ h", which names the rows and the columns of a grid."""
        if shown := re.fullmatch(r"([^:(]+)(?:: (.+)|\((.+)\))", text):  # Such as "T*: A \ h".
            output, corner = self._plain(shown[1].strip()).output, self._corner(shown[2] or shown[3])
            if output and corner:
                return replace(corner, shows=output)
        for gap in re.finditer(r" ?(?:[\\/|]|\bvs\b\.?|(?<=[↓→]) ?(?=\S)) ?", text):
            halves = [text[: gap.start()], text[gap.end() :]]
            labels = (self._plain(half.strip("↓→ ")) for half in (halves[::-1] if "→" in halves[0] else halves))
            # A/T may be a ratio, and "T vs A" a title.
            down, across = labels if re.search("/|vs", gap[0]) else map(self.held, labels)
            if all(label.input or label.role for label in (down, across)):
                return replace(down, across=across)
        return None

    def _plain(self, text: str) -> Label:
        """One name or one role. "Base demand" has both, and a title names its subject, which may be held."""
        based = None if self.headings.match(text) else re.fullmatch(rf"(?i)(?:{_BASE})[ _](.+)", text)
        if based and (found := self._named(based[1])):
            return Label(text, found, Role.BASE) if found.column.role != "output" else Label(text)
        if self.headings.is_kept(text):
            return Label(text, self.headings.match(text))
        about = _ABOUT.fullmatch(text)
        found = self._ratio(text) or self._named(text) or (self._named(about[1]) if about else None)
        label = Label(text, found, None if found else _role(unmarked(text)))
        return (
            self.held(label)
            if about and re.search(r"(?i)(effects?|impact|influence) of|\bto |w\.r|varying", text[: about.start(1)])
            else label
        )

    def _label(self, text: str) -> Label:
        """What tidy text says. ``label`` is this with a cache."""
        if not text or figure(text) or len(text) > 20 * LONGEST:
            return Label(text)
        found = self._settings(self.with_settings(text))
        label = self._words(found.text) if len(found.text) <= LONGEST else Label()
        return replace(label, text=text, settings=found.settings + label.settings, unknowns=found.unknowns)

    def _words(self, text: str) -> Label:
        """A label without settings: an input with its step or its value, the corner of a grid, or a plain one."""
        if valued := re.fullmatch(rf"(.+?)[ ,:]+({_NUMBER})|(.+?) ?\(({_NUMBER})\)", text):
            named, value = self._plain(valued[1] or valued[3]).input, valued[2] or valued[4]
            if named and value.endswith("%") and value[0] in "+-":
                return Label(match=named, step=value)
            # "A (250)" gives a value, but "A ($000)" a unit and "A (2025)" a year.
            if named and valued[3] and value.strip("$0") and not re.fullmatch(r"20[1-4]\d", value):
                return Label(settings=((named, value),))
        is_one_name = ((whole := self.headings.match(text)) and whole.exact) or self._ratio(text)
        return (None if is_one_name else self._corner(text)) or self._plain(text.strip("↓→: "))

    def names_in(self, text: str) -> Iterator[Match]:
        """The inputs and outputs that a sentence speaks of, each by the longest phrase that names one."""
        words = re.findall(r"[^\s,;:()]+", text)[:LONGEST]
        while words:
            phrases = (" ".join(words[:count]).rstrip(".") for count in (4, 3, 2, 1))
            if match := next(filter(None, map(self.headings.match, phrases)), None):
                yield match
            del words[: len(match.heading.split()) if match else 1]

    def score(self, rows: Rows) -> tuple[int, ...]:
        """Rates a way to split a file: by whether it has labels that are known, and then by how many numbers."""
        texts = [tidy(str(row[place])) for row in rows[:HEAD] for place in filled(row)[:HEAD]]
        numbers = sum(bool(found and " " not in found.text) for found in map(figure, texts))
        labels = [self.label(text) for text in set(texts)]
        known = sum(label.is_known for label in labels)
        return min(known, 1), any(label.output or label.across for label in labels), min(known, 2), numbers, known

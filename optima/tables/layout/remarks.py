"""Reads what stands around a table: captions, titles and notes. They may give inputs, or cast doubt on the numbers."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product, zip_longest

from optima.errors import InputError
from optima.tables.cells import (
    NOTE,
    NOTHING,
    Figure,
    GridCell,
    Match,
    Vocabulary,
    damage,
    figure,
    is_footnote,
    is_unit,
    would_change,
)
from optima.tables.grid import Content, Prose, cell_at, filled
from optima.wording import Few, listed, quoted

Row = Sequence[GridCell]
ASSIGNMENT = re.compile(r"([^=:]+?) ?[=:] ?(\S.*)")
CAPTION = re.compile(r"(?i)tab(?:le|\.) ?([A-Z]?[-\dIVX](?:[.\d]*\d|[IVX]*)(?:[a-h]\b| ?\([a-h]\))?)")
NOTE_START = re.compile(rf"(?i){NOTE} ?[:.]")
YEAR = r"(?:19|20)\d\d\b"
_SCALE = re.compile(
    r"(?i)\bin (?:\W ?)?(?:hundreds|thousands|millions|billions|lakhs|crores|cents)|['’$€£]000s?\b"
    r"|[×x] ?(?:10\^|1,?000)|^\W*(?:thousands|millions)\W*$"
)
# "Monthly report" says nothing of the numbers, as "Monthly figures" and "Demand is monthly" do.
_TIME_UNIT = re.compile(
    r"(?i)(?:\bper |/|\bin (?=\w+s\b))(?:day|week|month|quarter|year)s?\b"
    r"|(?:(?<=\bis )|(?<=\bare )|\b(?=\w+ (?:figure|value|amount|number|data|rate|cost|demand|quantit|basis)))"
    r"(?:daily|weekly|monthly|quarterly|yearly|annual)\b"
)
_AMOUNT = r"(?:(?<![\w.^_{])\d|\b(?:doubl|halv|tripl|(?:twice|half|zero|two|three|four|five|ten|hundred|thousand)\b))"
_FACTOR = r"(?:\d ?%|doubled?|twice|halved|half|zero|no) "  # It comes before a name.


def filled_cells(row: Row) -> list[GridCell]:
    return [cell for cell in row if not cell.is_empty]


def has_values(row: Row) -> bool:
    return any(cell.is_value for cell in row)


def cell_rows(rows: Iterable[tuple[int, Sequence[Content]]]) -> list[Row]:
    """Numbered rows as cells with their places. They are all of one width, and no column is empty."""
    numbered = list(rows)
    columns = sorted({column for _, row in numbered for column in filled(row)})
    return [[GridCell(number, at, cell_at(row, at)) for at in columns] for number, row in numbered]


def is_caption(row: Row) -> bool:
    """Whether a row is marked as a caption or a note, by the file's format or by its first word."""
    first = filled_cells(row)[0]
    return isinstance(first.content, Prose) or bool(CAPTION.match(first.text) or NOTE_START.match(first.text))


def is_prose(row: Row) -> bool:
    """Whether a row is a caption, a note, or one phrase that starts at the left. A merged cell counts once."""
    return is_caption(row) or {cell.text for cell in filled_cells(row)} == {row[0].text}


@dataclass
class Remark:
    """A row that is no part of the table's header or values."""

    cells: list[GridCell]

    @classmethod
    def of(cls, row: Row) -> "Remark":
        cells = filled_cells(row)
        return cls(cells[:1] if len({cell.text for cell in cells}) == 1 else cells)

    @property
    def text(self) -> str:
        return ", ".join(cell.text for cell in self.cells)

    @property
    def claims(self) -> str:
        """Its text without the numbers that only point to something, such as Table 3, an equation or a year."""
        return re.sub(
            r"(?i)\b(?:tab|fig|eq|sec|example|case|model|scenario|theorem|chapter|page)\w*\.? ?\(?[A-Z]?[\d.]+"
            rf"|\[[\d, ]+\]|\b{YEAR}",
            "",
            self.text,
        )

    def pairs(self) -> Iterator[tuple[str, GridCell]]:
        """Each label with what stands beside it, as in "Holding cost | 2 | $/month" and "h: 2"."""
        for cell, value, after in zip_longest(self.cells, self.cells[1:], self.cells[2:], fillvalue=GridCell(0, 0, "")):
            if parts := ASSIGNMENT.fullmatch(cell.text):
                yield parts[1], cell.holding(parts[2])
            elif not (cell.is_value or value.is_empty):
                unit = f" ({after.text})" if is_unit(after.text) and not after.is_value else ""
                # Two numbers are kept together, and so refused: they may be 1,200 without its quotes.
                whole = value.holding(f"{value.text}, {after.text}") if value.is_value and after.is_value else value
                yield cell.text.rstrip(":= ") + unit, whole

    def settings(self, vocabulary: Vocabulary) -> list[tuple[Match, GridCell]]:
        """The inputs that it gives, each with its value. A mere symbol counts only if a number follows it."""
        found = [(match, self.cells[0].holding(value)) for match, value in vocabulary.label(self.text).settings]
        in_prose = {match.name for match, _ in found}
        for text, value in self.pairs():
            match = vocabulary.label(text).input
            is_word = match and match.exact and " " not in value.text and not vocabulary.of(value).is_known
            if match and match.heading == text and match.name not in in_prose and (value.is_value or is_word):
                found.append((match, value))
        return [] if damage(self.cells[0].content) else [_with_unit(match, value) for match, value in found]

    def is_unplaced(self, vocabulary: Vocabulary) -> str:
        """A message if it gives inputs to only some rows, as a footnote does."""
        names = [match.name for match, _ in self.settings(vocabulary)]
        return (
            f"{self.cells[0].where}: {quoted(self.text)} does not say which rows have these inputs. Give them a column"
            if names and (is_footnote(self.text) or len(set(names)) < len(names))
            else ""
        )

    def doubts(self, vocabulary: Vocabulary, used: Sequence[Match], absent: Collection[str]) -> Iterator[str]:
        """What it may say of the columns that are ``used``, or of the inputs that are ``absent``, but was not read."""
        if vocabulary.headings.is_kept(self.text):
            return
        settings = self.settings(vocabulary)
        absent = set(absent) - {match.name for match, _ in settings}
        amounts = [(text, cell) for text, cell in self.pairs() if cell.is_value and not re.fullmatch(YEAR, cell.text)]
        yield from (
            f"{cell.where}: {slip}" for text, cell in amounts if (slip := vocabulary.headings.slip(text, absent))
        )
        yield from (
            f"{self.cells[0].where}: {quoted(self.text)} seems to give {name}. "
            f"State it as {name} = VALUE above the header"
            for name in _inputs_in_words(self.claims, vocabulary)
            if name in absent
        )
        for cell in self.cells:
            if not any(cell.text in match.heading or match.unit in cell.text for match, _ in settings if match.unit):
                yield from cell_doubts(cell, used)


def _with_unit(match: Match, value: GridCell) -> tuple[Match, GridCell]:
    """The unit in "10 per month" goes from the value to its name."""
    typed = figure(value.text) or Figure("")
    return (replace(match, unit=typed.unit), value.holding(typed.text)) if typed.unit else (match, value)


def _inputs_in_words(text: str, vocabulary: Vocabulary) -> Iterator[str]:
    """The inputs that a sentence seems to give, as "the demand is 120", "d of 120" and "50% more demand" do."""
    # Looking for names is slow, and most sentences have no amount.
    for match in vocabulary.names_in(text) if re.search(f"{_AMOUNT}|{_FACTOR}", text) else ():
        between = r"\D{0,24}" if len(match.heading) > 2 else r" ?(?:is|of|at|equals?|equal to|[^\w\s,.;)])? ?"
        name = rf"(?<!\w){re.escape(match.heading)}(?!\w)"
        if re.search(rf"{name}{between}{_AMOUNT}|{_FACTOR}(?:[a-z]+ ){{0,2}}{name}", text):
            yield match.name


def cell_doubts(cell: GridCell, used: Sequence[Match]) -> list[str]:
    """Why unread words may matter: they are damaged, or give a scale or a unit of time to the columns in use."""
    advice = "Give any unit in a heading, as in 'Demand (thousands/month)', and remove these words"
    causes = [f"may change what the numbers mean. {advice}"] if used and _SCALE.search(cell.text) else []
    causes += [
        f"seems to give the unit of {match.name}. {advice}"
        for unit, match in product(_TIME_UNIT.findall(cell.text), used)
        if not match.unit and would_change(unit, match.column.unit)
    ]
    if harm := damage(cell.content):
        causes.append(
            f"may give an input, and was not read: {harm}. "
            f"If it is a heading, say what it is with --column {cell.text + '=NAME'!r}, or --keep it"
        )
    return [f"{cell.where}: {quoted(cell.text)} {cause}" for cause in causes]


def label_of(row: Sequence[Content]) -> str:
    return next((str(row[place]) for place in filled(row)), "")


def is_summary(row: Sequence[Content]) -> bool:
    """Whether a row is labelled as nothing but a total."""
    return bool(re.fullmatch(r"(?i)\s*(?:(?:grand |sub[- ]?)?totals?|sum):?\s*", label_of(row)))


def is_missing(cell: Content) -> bool:
    """Whether a cell is empty, or says that a value is not to be had."""
    return isinstance(cell, str) and bool(
        re.fullmatch(rf"(?i){NOTHING}|#\S+|null|missing|unknown|tb[cd]|[-–—?.x]*", cell.strip())
    )


def is_note(row: Sequence[Content]) -> bool:
    """Whether a row is a remark, such as "Source: plant records". Under five words, a lone cell may be an item."""
    is_sentence = len({row[place] for place in filled(row)}) == 1 and len(label_of(row).split()) >= 5
    starts_so = re.match(
        rf"(?i)\s*(?:{NOTE}\s*(?:[:.\d]|$)|(?:generated|exported|printed|prepared) (?:on|at|by)\b"
        r"|page \d|end of\b|[*†#]\s*[^\W\d]|```)",
        label_of(row),
    )
    return bool(starts_so or is_sentence) and not is_missing(label_of(row))


class Omissions:
    """The rows of a file that were left out, by their kind."""

    def __init__(self, name: str, noun: str = "row") -> None:
        self._name, self._noun = name, noun
        self._kinds: dict[str, Few] = {}

    def add(self, kind: str, number: int, row: Sequence[Content]) -> None:
        self._kinds.setdefault(kind, Few()).add(f"{number} ({quoted(label_of(row))})")

    def add_remark(self, number: int, row: Sequence[Content]) -> None:
        """Leave out a title or a note, unless it says that the numbers mean something else."""
        for place in filled(row):
            if _SCALE.search(str(row[place])) or re.search(
                r"(?i)\bin (?:\W ?)?(?:per ?cent\b|%)|\(%\)", str(row[place])
            ):
                raise InputError(
                    f"{self._name}, {self._noun} {number}, {'column' if self._noun == 'row' else 'row'} {place + 1}: "
                    f"{quoted(row[place])} may change what the numbers mean. "
                    "Remove it, and give any unit in a heading, as in 'Demand (thousands)'"
                )
        self.add("titles or notes", number, row)

    def take(self) -> list[str]:
        """A line for each kind that has been added since the last call."""
        kinds, self._kinds = self._kinds, {}
        return [f"left out of {self._name} as {k}: {listed(r.first, self._noun, r.count)}" for k, r in kinds.items()]

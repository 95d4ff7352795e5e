"""Reads a table that was copied from a PDF, where spaces part both the cells and the words within them."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations, groupby, islice, pairwise

from optima.tables.cells.marks import DITTO, NOTE, NOTHING
from optima.tables.grid import HEAD, Grid, Rows, grid_of
from optima.tables.options import MOST_MARKUP, MOST_PRINTED_CELLS, MOST_PRINTED_COLUMNS

SPACES = " "  # The delimiter of such a grid: which cell a short row lacks is then only a guess.
Knows = Callable[[str], bool]
_LONGEST_NAME = 6  # In words.
_WORD = re.compile(r"(?:\([^()]{0,80}\)|\[[^\[\]]{0,80}\]|\d[\u00a0\u2009\u202f](?=\d{3}\b)|\S)+")
_NUMBER = re.compile(rf"[(\[]?(?:[-+−–] ?)?[$€£₹]?[.,]?\d.*|(?i:{NOTHING}|(?:{DITTO})+)")
_PROSE = re.compile(rf"\s*((?i:table|{NOTE})\b|[*∗†‡]+\s*[^\W\d]|[a-f] ?[A-Z][a-z]+ [a-z])")
_JOINS_NEXT = re.compile(r"(.*[=\\∖/]|[Δ∆$+]|.*\b(?i:in|of|per)|(?i:optimal|optimum))")
_JOINS_LAST = re.compile(r"[=\\∖/].*|[*∗†‡]+(\(.*\))?|in|of|per")
_CHANGE = re.compile(r"(?i)(changes?|variations?|deviations?)\b.*")


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _belongs(last: str, word: str, following: str) -> bool:
    """Whether a word is part of the cell before it, whatever the model calls things."""
    if last == "−" and word[0].isdigit():
        return True
    if word == "%":
        return _is_number(last) or (bool(_CHANGE.fullmatch(last)) and not _CHANGE.fullmatch(following))
    if word[0] in "([":
        is_fuzzy = len(re.findall(r"\d[,;]", word)) > 1 and "=" not in word
        return not is_fuzzy and (not _is_number(last) or "%" in word or word[1:2] in "+-−–*∗")
    if re.fullmatch(r"(?i:case|model|example|scenario) (\d\d?|[IVX]+)", f"{last} {word}"):
        return True
    if _is_number(last) and re.fullmatch("[a-f]", word):
        return not following  # A footnote mark.
    if re.fullmatch(r"(?i)%|percent(age)?|relative", last) and _CHANGE.fullmatch(word):
        return True
    return bool(_JOINS_NEXT.fullmatch(last) or _JOINS_LAST.fullmatch(word))


def _words(line: str) -> list[str]:
    words: list[str] = []
    for word, following in pairwise([*_WORD.findall(line), ""]):
        if words and _belongs(words[-1], word, following):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _phrases(words: Sequence[str], knows: Knows) -> list[str]:
    """The words, with those joined that make a name or that carry on an unknown phrase."""
    phrases: list[str] = []
    at = 0
    while at < len(words):
        runs = (words[at : at + count] for count in range(min(_LONGEST_NAME, len(words) - at), 1, -1))
        run = next((r for r in runs if _is_one_name(r, knows)), words[at : at + 1])
        phrase, at = " ".join(run), at + len(run)
        carries_on = re.fullmatch(r"[a-z]{3,}\b.*", phrase) and not knows(phrase)
        if carries_on and phrases and re.match(r"[A-Z][a-z]{2}", phrases[-1]) and not _CHANGE.match(phrase):
            phrases[-1] += f" {phrase}"
        else:
            phrases.append(phrase)
    return phrases


def _is_one_name(words: Sequence[str], knows: Knows) -> bool:
    """Words that could as well be headings of their own, such as "% change" and "T*", are only joined to fit."""
    if any(_is_number(word) or re.search(r"(?i)=|%|change", word.partition("(")[0]) for word in words):
        return False
    reads_on = all(re.match("[a-z]{3}", word) for word in words[1:]) or not all(map(knows, words))
    return reads_on and knows(" ".join(words))


def _narrowed(headings: list[str], width: int, knows: Knows) -> list[str]:
    """The headings, joined until they fit the columns. If two names would have to be joined, they stay one line."""

    def doubt(at: int) -> int:
        first, second = headings[at : at + 2]
        is_name = "=" not in first + second and knows(f"{first} {second}")
        return 0 if is_name else 1 + knows(first) + 2 * knows(second)

    while len(headings) > width:
        at = min(reversed(range(len(headings) - 1)), key=doubt)
        if doubt(at) > 3:
            return [" ".join(headings)]
        headings = [*headings[:at], " ".join(headings[at : at + 2]), *headings[at + 2 :]]
    return headings


def _aligned(cells: list[str], full: Sequence[str]) -> list[str]:
    """A short row under a full one. What it leaves out is taken to be labels, and then the leftmost numbers."""
    labels = [at for at, cell in enumerate(full) if not _is_number(cell)]
    kinds = list(map(_is_number, cells))
    numbers = [at for at, cell in enumerate(full) if _is_number(cell)]
    if len(cells) < len(full) and sum(kinds) <= len(numbers):
        for kept in islice(combinations(reversed(labels), kinds.count(False)), HEAD):
            places = sorted([*kept, *numbers[len(numbers) - sum(kinds) :]])
            if kinds == [_is_number(full[at]) for at in places]:
                placed = dict(zip(places, cells, strict=True))
                return [placed.get(at, "") for at in range(len(full))]
    lead = 0 if kinds[0] else 1
    return [*cells[:lead], *[""] * (len(full) - len(cells)), *cells[lead:]]


def _spanning(cells: list[str], below: Sequence[str]) -> list[str] | None:
    """A line of headings that each stand over several columns of the row below, if it can be one."""
    stubs = next(at for at, cell in enumerate(below) if cell)
    if stubs and len(cells) > stubs and (len(below) - stubs) % (len(cells) - stubs) == 0:
        each = (len(below) - stubs) // (len(cells) - stubs)
        return [*cells[:stubs], *(cell for cell in cells[stubs:] for _ in range(each))]
    for each in range(len(below) // len(cells), 0, -1):
        tail = list(below[len(below) - each * len(cells) :])
        repeats = len(cells) > 1 and tail == tail[:each] * len(cells)
        if repeats or (len(cells) == 1 and each < len(below) and all(map(_is_number, tail))):
            return [*[""] * (len(below) - len(tail)), *(cell for cell in cells for _ in range(each))]
    return None


def _is_data(line: str) -> bool:
    words = _words(line)
    numbers = sum(map(_is_number, words))
    is_sentence = len(words) - numbers > max(_LONGEST_NAME, numbers) or line.rstrip().endswith(".")
    return numbers > 0 and (numbers > 1 or _is_number(words[-1])) and not is_sentence and not _PROSE.match(line)


def _is_header(line: str, knows: Knows) -> bool:
    return not _PROSE.match(line) and sum(map(knows, _phrases(_words(line), knows))) > 1


def _block(above: Sequence[str], lines: Sequence[str], knows: Knows) -> list[list[str]]:
    """The rows of one table: the lines ``above`` its numbers, and the ``lines`` from there on."""
    data = {line: _phrases(_words(line), knows) for line in lines if _is_data(line)}
    if not data:
        return [[line.strip()] for line in [*above, *lines]]
    full = max(reversed(data.values()), key=len)
    # A number alone is most often that of the page.
    rows = [_aligned(data[line], full) if len(data.get(line, ())) > 1 else [line.strip()] for line in lines]
    first = below = _aligned(data[lines[0]], full)
    for at, line in reversed(list(enumerate(above))):
        cells, row = _phrases(_words(line), knows), None
        # One name under a header is the title of the first rows. With none above it, it stands over a grid.
        spans = len(cells) == 1 and knows(cells[0]) and not any(_is_header(other, knows) for other in above[:at])
        if not _PROSE.match(line) and (spans or len(cells := _narrowed(cells, len(full), knows)) > 1):
            row = _spanning(cells, below)
            if row is None and below is first and len(cells) >= max(2, sum(map(_is_number, full)) - 1):
                row = [*[""] * (len(full) - len(cells)), *cells]
        below = row or below
        rows.insert(0, row or [line.strip()])
    return rows


def read_pasted(text: str, name: str, score: Callable[[Rows], tuple[int, ...]]) -> list[Grid]:
    """The table, or none if the text has another delimiter. ``score`` tells which words make a name."""
    head = re.sub(r"\([^()\n]*\)", "()", text[:100_000]).splitlines()[:HEAD]
    numeric = [line for line in head if re.search(r"\d", line) and not _PROSE.match(line)]
    spaced = [line for line in numeric if _is_data(line) and len(line.split()) > 1]
    if 4 * sum(not re.search(r"[\t;|]|,(?!\d)|(?<!\d),", line) for line in spaced) <= len(numeric):
        return []
    lines = text.splitlines()
    width = max(len(line.split()) for line in lines)
    if len(text) > MOST_MARKUP or width > MOST_PRINTED_COLUMNS or width * len(lines) > MOST_PRINTED_CELLS:
        return []  # No page holds it, though it may be a matrix of numbers, which has a reader of its own.

    @cache
    def knows(phrase: str) -> bool:
        return not _is_number(phrase) and bool(score([[phrase]])[0])

    blocks: list[tuple[list[str], list[str]]] = [([], [])]
    for is_data, group in groupby(lines, _is_data):
        run, (above, body) = list(group), blocks[-1]
        if is_data or not body:
            (body if is_data else above).extend(run)
        elif any(_is_header(line, knows) for line in run):
            blocks.append((run, []))
        else:
            body.extend(run)
    grid = grid_of(name, [row for block in blocks for row in _block(*block, knows)])
    grid.delimiter = SPACES
    return [grid]

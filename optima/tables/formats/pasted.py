"""Reads a table that was copied from a PDF, where spaces part both the cells and the words within them.

If the text is aligned in columns, positions say where each cell belongs. Otherwise that is guessed.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations, islice

from optima.tables.formats.positions import NOTE_START, NUMBER, Box, in_columns
from optima.tables.grid import HEAD, Grid, Prose, Score, grid_of
from optima.tables.options import MOST_MARKUP, MOST_PRINTED_CELLS, MOST_PRINTED_COLUMNS

SPACES = " "  # The delimiter of a grid whose cells were placed by a guess, so that an empty one may be misplaced.
Knows = Callable[[str], bool]  # Whether a phrase is one of the model's names.
_LONGEST_NAME = 6  # In words.
_PROSE = re.compile(rf"\s*((?i:table)\b|{NOTE_START}|(.*?\b(the|is|are|and|with|that|by|to|we)\b(?!.*\d  )){{2}}|.*[a-z]{{4}}\.\s*$)")
# A header such as "t*" with a subscript 1 is copied as two lines. What follows the subscript is not a row's first value.
_BROKEN_SUBSCRIPT = re.compile(r"(?<=[^\W\d])( ?[*∗])\r?\n(\d(?=\r?\n)|(?:\d|[a-z]{1,3})(?= [^-+−–\d=]))")
_WORD = re.compile(r"(?:\([^()]{0,80}\)|\[[^\[\]]{0,80}\]|\d[\u00a0\u2009\u202f](?=\d{3}\b)|\S)+")
# Words that are one cell whatever the model calls things. This is matched to "cell<tab>word<tab>rest of the line".
_ONE_CELL = re.compile(
    r"""−\t\d                                                      # − 20
    | \W{0,2}\d[^\t]*\t (%\t | [a-f]\t$)                           # 20 %, or a footnote mark that ends the line
    | {change}[^\t]*\t%\t(?!\s*{change})                           # change %
    | (?i:%|percent(age)?|relative)\t{change}                      # % change
    | (?!\W{0,2}\d)[^\t]*\t{bracket}                               # Cost ($)
    | [^\t]*\t(?={bracket}) .([-+−–*∗]|[^\t]*%)                    # 12.5 (+3%)
    | (?i:(case|model|example|scenario)\t(\d\d?|[IVX]+))\t         # Case 2
    | ([^\t]*([=\\∖/]|\b(?i:in|of|per)) | [Δ∆$+] | (?i:optimal|optimum))\t(?![(\[%])  # What needs a word after it
    | [^\t]*\t([=\\∖/] | ([*∗†‡]+(\(.*\))?|in|of|per)\t)           # What needs a word before it
    """.replace("{change}", r"(?i:changes?|variations?|deviations?)\b").replace(
        "{bracket}", r"(?![^\t=]*\d[,;][^\t=]*\d[,;][^\t=]*\t)[(\[]"  # But not a fuzzy number, as (1, 2, 3).
    ),
    re.VERBOSE,
)


def _words(line: str) -> list[str]:
    words: list[str] = []
    for word in _WORD.finditer(line):
        is_joined = words and _ONE_CELL.match(f"{words[-1]}\t{word[0]}\t{line[word.end() :].strip()}")
        words.append(f"{words.pop()} {word[0]}" if is_joined else word[0])
    return words


def _is_name(words: list[str], knows: Knows) -> bool:
    """Whether words make one name. Those that could be headings of their own, as "% change" and "T*", do not."""
    are_plain = not any(NUMBER.fullmatch(word) or re.match(r"(?i)[^(]*(=|%|change)", word) for word in words)
    reads_on = all(re.match("[a-z]{3}", word) for word in words[1:])
    return are_plain and (reads_on or not all(map(knows, words))) and knows(" ".join(words))


def _phrases(line: str, knows: Knows) -> list[str]:
    """The words of a line, with those joined that make a name or that carry on a capitalised phrase."""
    words, phrases = _words(line), list[str]()
    while words:
        count = next((n for n in range(min(_LONGEST_NAME, len(words)), 1, -1) if _is_name(words[:n], knows)), 1)
        phrase, words = " ".join(words[:count]), words[count:]
        carries_on = phrases and re.match(r"[A-Z][a-z]{2}.*\t(?!change|variation|deviation)[a-z]{3,}\b", f"{phrases[-1]}\t{phrase}")
        phrases.append(f"{phrases.pop()} {phrase}" if carries_on and not knows(phrase) else phrase)
    return phrases


def _is_row(line: str) -> bool:
    """Whether a line has values. A number alone is most often that of the page."""
    words = _words(line)
    numbers = sum(bool(NUMBER.fullmatch(word)) for word in words)
    is_sentence = len(words) - numbers > max(_LONGEST_NAME, numbers) or line.rstrip().endswith(".")
    return len(words) > 1 and not is_sentence and (numbers > 1 or bool(NUMBER.fullmatch(words[-1])))


def _kind(line: str, knows: Knows) -> str:
    """A letter for a line: p for prose, r for a row of values, h for a header, and s for anything else."""
    return "p" if _PROSE.match(line) else "r" if _is_row(line) else "h" if sum(map(knows, _phrases(line, knows))) > 1 else "s"


def _narrowed(headings: list[str], width: int, knows: Knows) -> list[str]:
    """The headings, joined until they fit the columns. If two names would have to be joined, they stay one line."""

    def doubt(at: int) -> int:
        pair = " ".join(headings[at : at + 2])
        return 0 if "=" not in pair and knows(pair) else 1 + knows(headings[at]) + 2 * knows(headings[at + 1])

    while len(headings) > width:
        at = min(reversed(range(len(headings) - 1)), key=doubt)
        joined = slice(at, at + 2) if doubt(at) < 4 else slice(None)
        headings[joined] = [" ".join(headings[joined])]
    return headings


def _padded(cells: list[str], full: list[str]) -> list[str]:
    """A short row under a full one. What it leaves out is taken to be labels, and then the leftmost numbers."""
    kinds, wanted = ([bool(NUMBER.fullmatch(cell)) for cell in row] for row in (full, cells))
    for places in islice(combinations(reversed(range(len(full))), len(cells)), 10 * HEAD):
        if [kinds[at] for at in reversed(places)] == wanted:
            return [cells[-1 - places.index(at)] if at in places else "" for at in range(len(full))]
    lead = 0 if wanted[0] else 1
    return [*cells[:lead], *[""] * (len(full) - len(cells)), *cells[lead:]]


def _spanning(cells: list[str], below: list[str]) -> list[str] | None:
    """A line of headings that each stand over several columns of the row below, if it can be one."""
    stubs = next(at for at, cell in enumerate(below) if cell)
    if 0 < stubs < len(cells) and (len(below) - stubs) % (len(cells) - stubs) == 0:
        return cells[:stubs] + [cell for cell in cells[stubs:] for _ in range((len(below) - stubs) // (len(cells) - stubs))]
    for each in range(len(below) // len(cells), 0, -1):
        tail = below[-each * len(cells) :]
        if tail == tail[:each] * len(cells) and (len(cells) > 1 or (tail != below and all(map(NUMBER.fullmatch, tail)))):
            return [""] * (len(below) - len(tail)) + [cell for cell in cells for _ in range(each)]
    return None


def _guessed(kinds: str, lines: list[str], knows: Knows) -> list[list[str]]:
    """The rows of a table whose text is not aligned. The header is fitted to the rows, from its last line up."""
    start = kinds.index("r")
    rows = [_phrases(line, knows) if kind == "r" else [line.strip()] for kind, line in zip(kinds, lines, strict=True)]
    full = max(reversed(rows), key=len)
    rows = [_padded(row, full) if len(row) > 1 or at == start else row for at, row in enumerate(rows)]
    below = rows[start]
    for at in reversed(range(start)):
        cells = _narrowed(_phrases(lines[at], knows), len(full), knows)
        # One name under a header is the title of the first rows. With no header above it, it stands over a grid.
        if kinds[at] != "p" and (len(cells) > 1 or (cells and knows(cells[0]) and "h" not in kinds[:at])):
            fits = below is rows[start] and len(cells) >= max(2, sum(bool(NUMBER.fullmatch(cell)) for cell in full) - 1)
            if row := _spanning(cells, below) or ([""] * (len(full) - len(cells)) + cells if fits else []):
                rows[at] = below = row
    return rows


def _boxes(line: str, knows: Knows) -> Iterator[Box]:
    """The cells of a line. Two spaces part them, and so does one between numbers or names, but not in "12 500"."""
    for chunk in re.finditer(r"\S+(?: \S+)*", line):
        phrases, right = _phrases(chunk[0], knows), chunk.start()
        is_several = sum(map(knows, phrases)) > 1 or any(map(NUMBER.fullmatch, phrases))
        for text in phrases if is_several and not re.fullmatch(r"\W?\d{1,3}( \d{3})+([.,]\d+)?", chunk[0]) else [chunk[0]]:
            left = line.find(text, right)
            yield Box(text, left, right := left + len(text))


def _aligned(kinds: str, lines: list[str], knows: Knows) -> list[list[str]] | None:
    """The rows of a table whose text is aligned, or None if its numbers do not stand clearly in columns."""
    boxes = [[] if kind == "p" else list(_boxes(line, knows)) for kind, line in zip(kinds, lines, strict=True)]
    rows = in_columns(boxes)
    body = [at for at, kind in enumerate(kinds) if kind == "r"]
    is_clear = all([cell for cell in rows[at] if cell] == [box.text for box in boxes[at]] for at in body)
    # Short rows that have lost their indent start at the margin and leave the last column empty.
    is_unindented = any(rows[at][0][:1].isalpha() for at in body) and any(NUMBER.fullmatch(rows[at][0]) and not rows[at][-1] for at in body)
    is_spaced = all(re.search(r"\S  +\S", lines[at]) and "\f" not in lines[at] for at in body[1:] or body)
    if not is_spaced or not is_clear or is_unindented or len(rows[0]) > max(map(len, boxes)):
        return None
    return [row if any(row) else [line.strip()] for row, line in zip(rows, lines, strict=True)]


def read_pasted(text: str, name: str, score: Score) -> list[Grid]:
    """The table, or none if the text has another delimiter. ``score`` tells which words make a name."""
    knows = cache(lambda phrase: not NUMBER.fullmatch(phrase) and bool(score([[phrase]])[0]))
    lines = re.split(r"\r\n?|\n", _BROKEN_SUBSCRIPT.sub(r"\1_\2", text))
    head = [re.sub(r"\([^()]*\)", "()", line[:2000]) for line in lines[:HEAD] if re.search(r"\d", line[:2000]) and not _PROSE.match(line[:2000])]
    spaced = [line for line in head if not re.search(r"[\t;|]|,(?!\d)|(?<!\d),", line) and _is_row(line)]
    width = max(len(line.split()) for line in lines)
    is_too_large = len(text) > MOST_MARKUP or width > MOST_PRINTED_COLUMNS or width * len(lines) > MOST_PRINTED_CELLS
    if 4 * len(spaced) <= len(head) or is_too_large:
        return []  # What no page holds may yet be a matrix of numbers, which has a reader of its own.
    kinds = re.sub("(?<=p).(?=p)", "p", "".join(_kind(line, knows) for line in lines))
    rows = [[Prose(line.strip()) if kind == "p" else line.strip()] for kind, line in zip(kinds, lines, strict=True)]
    parts = [slice(*table.span()) for table in re.finditer(r"[hs]*r(?:[ps]*r)*", kinds)]
    aligned = [_aligned(kinds[part], lines[part], knows) for part in parts]
    for part, placed in zip(parts, aligned, strict=True):
        rows[part] = placed or _guessed(kinds[part], lines[part], knows)
    return [replace(grid_of(name, rows), delimiter="" if all(aligned) else SPACES)]

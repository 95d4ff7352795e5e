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
_PROSE = re.compile(
    rf"\s*((?i:table)\b|{NOTE_START})"  # A caption or a note.
    r"|(?!.*\d  )(?>.*?\b(the|is|are|and|with|that|by|to|we)\b){2}|.*[a-z]{4}\.\s*$"  # Part of a sentence, or its end.
)
# A word, with the spaces that are inside a cell whatever the model calls things.
_WORD = re.compile(
    r"""(?ix) (?=\S) (?: \([^()]{0,80}\) | \[[^\[\]]{0,80}\] | \S
    # 12 500 with a fixed space; − 20; a footnote mark that ends a line
    | (?<=\d) [\u00a0\u2009\u202f] (?=\d{3}\b)  |  (?<=(?<!\S)−) \s+ (?=\d)  |  (?<=\d) \s+ (?=(?-i:[a-f])\s*$)
    # 20 %; Change %
    | (?: (?<=\d) | (?<=change|hanges|iation|ations) ) \s+ (?=%(?!\S|\s+(?:change|variation|deviation)))
    # % change
    | (?: (?<=(?<!\S)%) | (?<=percent|centage|elative) ) \s+ (?=change|variation|deviation)
    # Cost ($), but neither 5 (6) nor the fuzzy number (1, 2, 3)
    | (?! (?<=\d) \s+ .[\d.,]+[)\]] | \s+ .(?:[^=()\[\]]*\d[,;]){2} ) \s+ (?=[(\[])
    # Case 2
    | (?: (?<=\bcase) | (?<=\bmodel) | (?<=example|cenario) ) \s+ (?=(?:\d\d?|[IVX]+)(?!\S))
    # After what never ends a cell
    | (?: (?<=[=\\∖/]) | (?<=(?<!\S)(?-i:[Δ∆$+])) | (?<=\bin|\bof) | (?<=\bper) | (?<=optimal|optimum) ) \s+ (?=\S)
    # Before what never starts one
    | \s+ (?= [=\\∖/] | (?:[*∗†‡]+(?:\(.*\))?|in|of|per)(?!\S) )
    )+"""
)
# A copy breaks a header after each star. The next line starts with a subscript, a unit, or another starred name.
_BROKEN_HEADER = re.compile(
    r"""(?x) (?<=[^\W\d]) (?P<star>\ ?[*∗]) \r?\n
    (?: (?P<subscript> \d(?=\r?\n) | (?:\d|[a-z]{1,3}) (?=\ [^-+−–\d=]) )
      | (?= [(%] | (?:[^\s\d]\S*\ ){0,4} [^\s\d]\S*[*∗]\r?\n ) )"""
)


def _is_name(words: list[str], knows: Knows) -> bool:
    """Whether words make one name. Those that could be headings of their own, as "% change" and "T*", do not."""
    are_plain = not any(NUMBER.fullmatch(word) or re.match(r"(?i)[^(]*(=|%|change)", word) for word in words)
    reads_on = all(re.match("[a-z]{3}", word) for word in words[1:])
    return are_plain and (reads_on or not all(map(knows, words))) and knows(" ".join(words))


def _phrases(line: str, knows: Knows) -> list[str]:
    """The words of a line, with those joined that make a name or that carry on a capitalised phrase."""
    words, phrases = _WORD.findall(line), list[str]()
    while words:
        count = next((n for n in range(min(_LONGEST_NAME, len(words)), 1, -1) if _is_name(words[:n], knows)), 1)
        phrase, words = " ".join(words[:count]), words[count:]
        carries_on = re.match(r"(?!change|variation|deviation)[a-z]{3,}\b", phrase) and not knows(phrase)
        phrases.append(
            f"{phrases.pop()} {phrase}" if carries_on and phrases and re.match("[A-Z][a-z]{2}", phrases[-1]) else phrase
        )
    return phrases


def _kind(line: str, knows: Knows) -> str:
    """A letter for a line: p for prose, r for a row of values, h for a header, and s for anything else."""
    is_number = [bool(NUMBER.fullmatch(word)) for word in _WORD.findall(line)]
    # A number alone is most often that of the page, and one among many words is in a sentence.
    has_values = len(is_number) > 1 and (sum(is_number) > 1 or is_number[-1]) and not line.rstrip().endswith(".")
    is_row = has_values and is_number.count(False) <= max(_LONGEST_NAME, sum(is_number))
    return "p" if _PROSE.match(line) else "r" if is_row else "h" if sum(map(knows, _phrases(line, knows))) > 1 else "s"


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
    for places in islice(combinations(reversed(range(len(full))), len(cells)), 10 * HEAD):
        placed = dict(zip(reversed(places), cells, strict=True))
        if all(bool(NUMBER.fullmatch(cell)) == bool(NUMBER.fullmatch(full[at])) for at, cell in placed.items()):
            return [placed.get(at, "") for at in range(len(full))]
    return [""] * (len(full) - len(cells)) + cells


def _spanning(cells: list[str], below: list[str], least: float) -> list[str] | None:
    """A line of headings over the row below: each over several columns if it can be, or else at ``least`` one each."""
    stubs = next(at for at, cell in enumerate(below) if cell)
    if 0 < stubs < len(cells) and (len(below) - stubs) % (len(cells) - stubs) == 0:
        return cells[:stubs] + [
            cell for cell in cells[stubs:] for _ in range((len(below) - stubs) // (len(cells) - stubs))
        ]
    for each in range(len(below) // len(cells), 0, -1):
        tail = below[-each * len(cells) :]
        if tail == tail[:each] * len(cells) and (
            len(cells) > 1 or (tail != below and all(map(NUMBER.fullmatch, tail)))
        ):
            return [""] * (len(below) - len(tail)) + [cell for cell in cells for _ in range(each)]
    return [""] * (len(below) - len(cells)) + cells if len(cells) >= least else None


def _guessed(kinds: str, lines: list[str], knows: Knows) -> list[list[str]]:
    """The rows of a table whose text is not aligned. The header is fitted to the rows, from its last line up."""
    body = {at: _phrases(lines[at], knows) for at, kind in enumerate(kinds) if kind == "r"}
    full = max(reversed(body.values()), key=len)
    rows = [_padded(body[at], full) if at in body else [line.strip()] for at, line in enumerate(lines)]
    below = first = rows[min(body)]
    for at in reversed(range(min(body))):
        cells = _narrowed(_phrases(lines[at], knows), len(full), knows)
        # One name under a header is the title of the first rows. With no header above it, it stands over a grid.
        is_header = len(cells) > 1 or (any(map(knows, cells)) and "h" not in kinds[:at])
        least = max(2, sum(bool(NUMBER.fullmatch(cell)) for cell in full) - 1) if below is first else len(full) + 1
        if is_header and (row := _spanning(cells, below, least)):
            rows[at] = below = row
    return rows


def _boxes(line: str, knows: Knows) -> Iterator[Box]:
    """The cells of a line. Two spaces part them, and so does one between numbers or names, but not in "12 500"."""
    for chunk in re.finditer(r"\S+(?:\s\S+)*", line):
        phrases, right = _phrases(chunk[0], knows), chunk.start()
        is_several = sum(map(knows, phrases)) > 1 or any(map(NUMBER.fullmatch, phrases))
        for text in (
            phrases if is_several and not re.fullmatch(r"\W?\d{1,3}( \d{3})+([.,]\d+)?", chunk[0]) else [chunk[0]]
        ):
            left = max(right, line.find(text, right))
            yield Box(text, left, right := left + len(text))


def _aligned(kinds: str, lines: list[str], knows: Knows) -> list[list[str]] | None:
    """The rows of a table whose text is aligned, or None if its numbers do not stand clearly in columns."""
    boxes = [[] if kind == "p" else list(_boxes(line, knows)) for kind, line in zip(kinds, lines, strict=True)]
    rows = in_columns(boxes)
    body = {at: rows[at] for at, kind in enumerate(kinds) if kind == "r"}
    is_spaced = any(re.search(r"\S  +\S", lines[at]) for at in body) and "\f" not in "".join(lines[min(body) + 1 :])
    is_clear = all([cell for cell in row if cell] == [box.text for box in boxes[at]] for at, row in body.items())
    is_misleading = any(
        # A short row that has lost its indent has a number under the labels, and leaves the last column empty.
        (NUMBER.fullmatch(row[0]) and not row[-1] and not NUMBER.fullmatch(rows[min(body)][0]))
        # "2 316.23" may be two numbers, if the column before it is empty here and has numbers elsewhere.
        or any(
            re.match(r"\W?\d+ \d", row[place]) and not row[place - 1] and NUMBER.fullmatch(rows[min(body)][place - 1])
            for place in range(1, len(row))
        )
        for at, row in body.items()
    )
    if not is_spaced or not is_clear or is_misleading or len(rows[0]) > max(map(len, boxes)):
        return None
    return [row if any(row) else [line.strip()] for row, line in zip(rows, lines, strict=True)]


def read_pasted(text: str, name: str, score: Score) -> list[Grid]:
    """The table, or none if the text has another delimiter. ``score`` tells which words make a name."""
    knows = cache(lambda phrase: not NUMBER.fullmatch(phrase) and bool(score([[phrase]])[0]))
    text = _BROKEN_HEADER.sub(lambda cut: cut["star"] + (f"_{cut['subscript']}" if cut["subscript"] else " "), text)
    # Stars that are raised to a line of their own are left out, as they would part a header from its names.
    lines = re.split(r"(?:(?<=\n) +[*∗][ *∗]*)?(?:\r\n?|\n)", text)
    numeric = [
        re.sub(r"\([^()]*\)", "()", line) for line in lines[:HEAD] if re.search(r"\d", line) and not _PROSE.match(line)
    ]
    spaced = [line for line in numeric if not re.search(r"[\t;|]|,(?!\d)|(?<!\d),", line) and _kind(line, knows) == "r"]
    width = max(len(line.split()) for line in lines)
    is_too_large = len(text) > MOST_MARKUP or width > MOST_PRINTED_COLUMNS or width * len(lines) > MOST_PRINTED_CELLS
    if 4 * len(spaced) <= len(numeric) or is_too_large:
        return []  # What no page holds may yet be a matrix of numbers, which has a reader of its own.
    kinds = re.sub("(?<=p).(?=p)", "p", "".join(_kind(line, knows) for line in lines))
    rows = [[Prose(line.strip()) if kind == "p" else line.strip()] for kind, line in zip(kinds, lines, strict=True)]
    parts = [slice(*table.span()) for table in re.finditer(r"(?<![hs])[hs]*r(?:[ps]*r)*", kinds)]
    aligned = [_aligned(kinds[part], lines[part], knows) for part in parts]
    for part, placed in zip(parts, aligned, strict=True):
        rows[part] = placed or _guessed(kinds[part], lines[part], knows)
    return [replace(grid_of(name, rows), delimiter="" if all(aligned) else SPACES)]

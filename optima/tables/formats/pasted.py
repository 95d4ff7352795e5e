"""Reads a table that was copied from a PDF, where spaces part both the cells and the words within them.

If the text is aligned in columns, positions say where each cell belongs. Otherwise that is guessed.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate, combinations, islice, pairwise

from optima.tables.formats.positions import NOTE_START, NUMBER, Box, in_columns
from optima.tables.grid import HEAD, Grid, Prose, Score, filled, grid_of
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
# It may also break one before a unit, as between "Change" and "(%) Q W", or before a star.
_BROKEN_HEADER = re.compile(
    r"""(?x) (?<=[^\W\d]) (?: (?P<star>\ ?[*∗]) \n
        (?: (?P<subscript> \d(?=\n) | (?:\d|[a-z]{1,3}) (?=\ [^-+−–\d=]) )
          | (?= [(%] | (?:[^\s\d]\S*\ ){0,4} [^\s\d]\S*[*∗]\n ) )
    | \n (?= \( (?: [^()]*[%$/][^()]* | [a-z]{4,} ) \) \ [^\W\d] | [*∗] (?:\ \S{1,3}){0,4} \n ) )"""
)


def _is_name(words: list[str], knows: Knows) -> bool:
    """Whether words make one name. Those that could be headings of their own, as "% change" and "T*", do not."""
    return (
        not any(NUMBER.fullmatch(word) or re.match(r"(?i)[^(]*(=|%|change)", word) for word in words)
        and (all(re.match("[a-z]{3}", word) for word in words[1:]) or not all(map(knows, words)))  # As "Lot size" is.
        and knows(" ".join(words))
    )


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
    is_row = (
        len(is_number) > 1  # A number alone is most often that of the page.
        and (sum(is_number) > 1 or is_number[-1])
        and is_number.count(False) <= max(_LONGEST_NAME, sum(is_number))  # One among many words is in a sentence.
        and not line.rstrip().endswith(".")
    )
    return "p" if _PROSE.match(line) else "r" if is_row else "h" if sum(map(knows, _phrases(line, knows))) > 1 else "s"


def _narrowed(headings: list[str], width: int, knows: Knows) -> list[str]:
    """The headings, joined until they fit the columns. Two names are never joined.

    Neighbours are joined first if they make a name, then if neither is one, and then if only one is.
    """
    doubts = [
        0 if "=" not in a + b and knows(f"{a} {b}") else 1 + knows(a) + 2 * knows(b) for a, b in pairwise(headings)
    ]
    if len(headings) <= width or min(doubts) == 4:
        return headings
    at = min(reversed(range(len(doubts))), key=lambda at: doubts[at])
    return _narrowed([*headings[:at], " ".join(headings[at : at + 2]), *headings[at + 2 :]], width, knows)


def _padded(cells: list[str], full: list[str]) -> list[str]:
    """A short row under a full one, with words under words and numbers under numbers, as far right as they go.

    Under "K -20 399 217", the row "-10 427 229" lacks the label, and "h 505 220" lacks the first number.
    """
    for places in islice(combinations(reversed(range(len(full))), len(cells)), 10 * HEAD):
        placed = dict(zip(reversed(places), cells, strict=True))
        if all(bool(NUMBER.fullmatch(cell)) == bool(NUMBER.fullmatch(full[at])) for at, cell in placed.items()):
            return [placed.get(at, "") for at in range(len(full))]
    return [""] * (len(full) - len(cells)) + cells


def _spanning(cells: list[str], below: list[str]) -> list[str]:
    """A line of headings, fitted to the row ``below``. It is empty if they do not fit.

    They span groups of columns that repeat, as "h=1 h=3" over "A Q T Q T". One heading alone spans only numbers, as "h"
    over "A 1 2 3". Where the row starts with empty cells, the first headings are those of the row labels.
    Failing that, headings over numbers take one column each, and the first number and the labels may have none.
    """
    labels = min(filled(below)[0], len(cells) - 1)
    for size in range((len(below) - labels) // len(cells[labels:]), 0, -1):
        groups = [cell for cell in cells[labels:] for _ in range(size)]
        tail = below[-len(groups) :]
        if tail[size:] == tail[:-size] and (len(cells) > 1 or (tail != below and all(map(NUMBER.fullmatch, tail)))):
            return cells[:labels] + [""] * (len(below) - labels - len(groups)) + groups
    return (
        [""] * (len(below) - len(cells)) + cells
        if 1 < len(cells) <= len(below) and 0 < sum(bool(NUMBER.fullmatch(cell)) for cell in below) <= len(cells) + 1
        else []
    )


def _guessed(kinds: str, lines: list[str], knows: Knows) -> list[list[str]]:
    """The rows of a table whose text is not aligned. The header is fitted to the rows, from its last line up."""
    body = {at: _phrases(lines[at], knows) for at, kind in enumerate(kinds) if kind == "r"}
    full = max(reversed(body.values()), key=len)
    rows = [_padded(body[at], full) if at in body else [line.strip()] for at, line in enumerate(lines)]
    for at in reversed(range(min(body))):
        cells = _narrowed(_phrases(lines[at], knows), len(full), knows)
        # One name under a header is the title of the first rows. With no header above it, it stands over a grid.
        if len(cells) > 1 or (any(map(knows, cells)) and "h" not in kinds[:at]):
            rows[at] = _spanning(cells, next(row for row in rows[at + 1 :] if len(row) == len(full))) or rows[at]
    return rows


def _boxes(line: str, knows: Knows) -> Iterator[Box]:
    """The cells of a line. Two spaces part them, and so does one between numbers or names, but not in "12 500".

    Digits are taken to be grouped at the start of a chunk, or after a decimal, as in "4 340.97 4 604.42".
    Their spaces are hidden while the chunk is split.
    """
    for chunk in re.finditer(r"\S+(?:\s\S+)*", line):
        phrases = [
            phrase.replace("\0", " ")
            for phrase in _phrases(
                re.sub(
                    r"(^|\.\d\S*\s)(\W?\d{1,3}(?: \d{3})+)(?!\d)", lambda n: n[1] + n[2].replace(" ", "\0"), chunk[0]
                ),
                knows,
            )
        ]
        cells = phrases if sum(map(knows, phrases)) > 1 or any(map(NUMBER.fullmatch, phrases)) else [chunk[0]]
        yield from (
            Box(cell, left, left + len(cell))
            for cell, left in zip(cells, accumulate([chunk.start(), *(len(cell) + 1 for cell in cells)]), strict=False)
        )


def _is_misplaced(row: list[str], first: list[str]) -> bool:
    """Whether a row only seems to be aligned with the first.

    A row that has lost its indent has a number under a label, and leaves the last column empty. And "2 316.23" may be
    two numbers, if the first row lacks more than its label, or has a number in the empty column before it.
    """
    return bool(NUMBER.fullmatch(row[0]) and not NUMBER.fullmatch(first[0]) and not row[-1]) or any(
        re.match(r"\W?\d+ \d", cell) and ("" in first[1:] or (not before and NUMBER.fullmatch(above)))
        for cell, before, above in zip(row, ["", *row], ["", *first], strict=False)
    )


def _aligned(kinds: str, lines: list[str], knows: Knows) -> list[list[str]]:
    """The rows of a table whose text is aligned, or none if its numbers do not stand clearly in columns."""
    boxes = [[] if kind == "p" else list(_boxes(line, knows)) for kind, line in zip(kinds, lines, strict=True)]
    rows = in_columns(boxes)
    body = [at for at, kind in enumerate(kinds) if kind == "r"]
    is_aligned = (
        any(re.search(r"\S  +\S", lines[at]) for at in body)
        and "\f" not in "".join(lines[body[0] + 1 :])  # A new page has other margins.
        and len(rows[0]) <= max(map(len, boxes))  # Some line fills every column.
        and all(list(filter(None, rows[at])) == [box.text for box in boxes[at]] for at in body)  # A column to a cell.
        and not any(_is_misplaced(rows[at], rows[body[0]]) for at in body)
    )
    return [row if any(row) else [line.strip()] for row, line in zip(rows, lines, strict=True) if is_aligned]


def _is_pasted(lines: list[str], knows: Knows) -> bool:
    """Whether a page could hold the text, and spaces alone part the cells of over a quarter of its lines of numbers.

    Otherwise it is for another reader: it has a delimiter, or one cell to a line, or it is a large matrix.
    """
    width = max(len(line.split()) for line in lines)
    numeric = [
        re.sub(r"\([^()]*\)", "()", line) for line in lines[:HEAD] if re.search(r"\d", line) and not _PROSE.match(line)
    ]
    spaced = sum(not re.search(r"[\t;|]|,(?!\d)|(?<!\d),", line) and _kind(line, knows) == "r" for line in numeric)
    return (
        width <= MOST_PRINTED_COLUMNS
        and width * len(lines) <= MOST_PRINTED_CELLS
        and 4 * spaced > len(numeric)
        and sum(len(line.split()) == 1 for line in numeric) <= spaced + 2  # Else it was copied column by column.
    )


def read_pasted(text: str, name: str, score: Score) -> list[Grid]:
    """The table, or none if the text has another delimiter. ``score`` tells which words make a name."""
    knows = cache(lambda phrase: not NUMBER.fullmatch(phrase) and bool(score([[phrase]])[0]))
    # In "t∗ W∗" over "1", the subscript goes to the first name if only that makes it known.
    mended = re.sub(
        r"(\w[*∗])( .*[*∗])\n(\d)(?=\n)",
        lambda cut: f"{cut[1]}_{cut[3]}{cut[2]}" if knows(f"{cut[1]}_{cut[3]}") and not knows(cut[1]) else cut[0],
        re.sub(r"\r\n?", "\n", text),
    )
    mended = _BROKEN_HEADER.sub(
        lambda cut: (cut["star"] or "") + (f"_{cut['subscript']}" if cut["subscript"] else " "), mended
    )
    # Stars that are raised to a line of their own would part a header from its names.
    lines = [re.sub(r"^ +[*∗][ *∗]*$", "", line) for line in mended.split("\n")]
    if len(text) > MOST_MARKUP or not _is_pasted(lines, knows):
        return []
    kinds = re.sub("(?<=p).(?=p)", "p", "".join(_kind(line, knows) for line in lines))
    rows = [[Prose(line.strip()) if kind == "p" else line.strip()] for kind, line in zip(kinds, lines, strict=True)]
    tables = [slice(*table.span()) for table in re.finditer(r"(?<![hs])[hs]*r(?:[ps]*r)*", kinds)]
    aligned = [_aligned(kinds[table], lines[table], knows) for table in tables]
    for table, placed in zip(tables, aligned, strict=True):
        rows[table] = placed or _guessed(kinds[table], lines[table], knows)
    return [
        replace(
            grid_of(name, rows),
            delimiter="" if all(aligned) else SPACES,
            notes=[f"lines of {name} that hold only stars were left out"] if lines != mended.split("\n") else [],
        )
    ]

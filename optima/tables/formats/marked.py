"""Marked text: what a document shows, on its way to being a cell, a caption or a note.

It is a plain string, so that pieces can be joined and wrapped. Raised and lowered text is in it as ``^{x}`` and
``_{x}``. What else matters is kept by marks, which are characters that Unicode never assigns. By their names,
``<td><s>80</s>90<br>kg</td>`` is::

    PARAGRAPH  DOUBT part of it is struck through ABOUT 80 END  90  BREAK  kg  PARAGRAPH
"""

import re

from optima.tables.grid import Prose, Unusable

(
    PARAGRAPH,  # The edge of a paragraph.
    BREAK,  # The end of a line.
    DOUBT,  # These three enclose a cause, and the text that it is about.
    ABOUT,
    END,
    # The rest give a paragraph its role, and stand at its start.
    LEAD,  # A caption that is the first row of its table.
    CAPTION,
    NOTE,
    HEADING,
    TABLE,  # The stand-in for a table,
    FIGURE,  # and that for a figure, or for a table with its caption inside.
) = map(chr, range(0xFDD0, 0xFDDB))
CAUSE = f"{DOUBT}([^{ABOUT}]*){ABOUT}"

# Replacements, in order, that leave a cell with no more marks, spaces or braces than it needs.
_TIDYING = {
    f"{CAUSE}|{END}|[{LEAD}-{FIGURE}]": "",
    r"[\u2061\u2062](?!\d)": "",  # MathML's invisible operators, unless they part two numbers.
    r"\s+": " ",
    # Each break ends a line, even an empty one. The edges of paragraphs that meet end only one.
    rf"\A[ {PARAGRAPH}]+": "",
    rf" ?{BREAK}? ?{PARAGRAPH}[ {PARAGRAPH}]*| ?{BREAK} ?": "\n",
    # A script in several runs is joined, so that _{m}_{ax} is _{max}. END marks each seam for a moment.
    r"([_^])\{([^{}]*)\}(?=\1\{)": rf"\1{{\2{END}",
    rf"{END}[_^]\{{": "",
    r"[_^]\{ \}": " ",
    r" ?([_^])\{ ?([^{}]*?)( ?)\}": r"\1{\2}\3",  # A script touches its base, and holds no spaces at its ends.
    r"[_^]\{\}": "",
    r"([_^])\{([^{}])\}(?!\w)": r"\1\2",  # ^{2} is ^2.
    r"\(([\w.^*]+)\)/\(([\w.^*]+)\)": r"\1/\2",  # (1)/(2) is 1/2.
    r" +": " ",
    r" \n": "\n",
    r"(?<!\s)\s+\Z": "",
    r"\A\s+(?=.*\Z)": "",  # Empty lines stay above several lines, which they may align with the next cell's.
}
_NUMBER_IN_DOUBT = re.compile(
    rf"""(\d | =\s*) {DOUBT}    # The doubt follows a digit or an equals sign,
       | {END} \s* \d           # or comes before a digit,
       | {ABOUT} [^{END}]* \d   # or is about a digit,
       | {DOUBT} it\ holds      # or is about something that cannot be read at all, such as a picture.""",
    re.VERBOSE,
)


def doubted(text: str, cause: str) -> str:
    """Text that leaves its cell without a value."""
    return f"{DOUBT}{cause}{ABOUT}{text}{END}"


def as_cell(text: str) -> str:
    """The finished cell. It is ``Unusable`` if any of it is in doubt."""
    cause = re.search(CAUSE, text)
    for pattern, replacement in _TIDYING.items():
        text = re.sub(pattern, replacement, text)
    return Unusable(text or "?", cause[1]) if cause else text


def as_prose(marked: str) -> str:
    """The finished caption or note, on one line. A doubt matters in it only if it could hide or change a number."""
    text = as_cell(re.sub(f"{PARAGRAPH}|{BREAK}|^:|(?<={ABOUT}):", " ", marked))  # A colon begins pandoc's caption.
    return text if _NUMBER_IN_DOUBT.search(marked) else Prose(text)

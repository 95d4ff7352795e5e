"""Works out what a LaTeX file would print: its comments go, and its conditionals and own macros are resolved.

It is only parsed: nothing is run, and no other file is opened. ``latex_markup`` turns what is left into HTML.
"""

import re

from optima.tables.formats.latex_markup import GROUP, converted
from optima.tables.options import MOST_MARKUP, within

ENVIRONMENT = r"\\begin\s*\{(?:tabular|longtable|xltabular|array|tblr|NiceTabular|table|document)"
_DEPTH = 4  # Of macros within macros, and of conditionals within conditionals. One that is still left is unknown.
_UNPRINTED = re.compile(
    r"""\\begin\s*\{ (?P<name> comment|[vV]erbatim\*?|lstlisting|minted|filecontents\*? ) \}
        .*? (?: \\end\{(?P=name)\} | \Z )
      | \\end\s*\{document\} (?!\}) .*                       # What follows the end, unless that is in a definition.
      | \\verb\*? (?P<sign>[^a-zA-Z*\s]) [^\n]*? (?P=sign)
      | \\(?:url|href) \{[^{}]*\}                            # An address, in which % begins no comment.
      | (?P<escape> \\. )                                    # Nor does \%, which is kept.
      | % [^\n]* \n?""",
    re.DOTALL | re.VERBOSE,
)
# The start of a conditional. The declaration of one has no \fi, and nor have \iff, \ifthenelse and the like.
_IF = r"\\if(?<!\\newif\\if)(?<!\\newif \\if)(?!f\b|thenelse|toggle|bool|def\b|strequal)"
_PLAIN = rf"(?:(?!{_IF}|\\fi(?![a-z])).)"  # A character at which no conditional starts or ends.
# One branch of a conditional: text up to \else or \fi, with whole conditionals in it, which may nest two deep.
_BRANCH = rf"\s*+((?:(?!\\else(?![a-z])){_PLAIN}|{_IF}(?:{_PLAIN}|{_IF}{_PLAIN}*+\\fi)*+\\fi)*+)"
_DEFINITION = re.compile(
    rf"""\\ (?: (?:re)?newcommand | providecommand | def ) \*? \s* \{{? \\
    (?! (?:sout|xout|st|cancel)\b )     # These still strike text out: pandoc defines them anew only for bookmarks.
    ([A-Za-z]+) \}}? \s*                # The name.
    (?: \[(\d)\] | (?:\#(\d))* ) \s*    # The count of arguments, as [2] or as #1#2.
    ({GROUP})                           # The body.""",
    re.VERBOSE,
)


def _printed(text: str) -> str:
    """The text without comments, listings, what follows the document's end, and the branches that are not taken."""
    text = _UNPRINTED.sub(lambda found: found["escape"] or (r"\verbatim " if found["sign"] else "%\n"), text)
    # A switch of the author's own is off unless it is set. One that is set both ways is left unknown.
    on = ["true", *re.findall(r"(?s)\\newif\s*\\if(\w+)\b(?=.*\\\1true)(?!.*\\\1false)", text)]
    off = ["false", "0", "mmode", *re.findall(r"(?s)\\newif\s*\\if(\w+)\b(?!.*\\\1true)", text)]
    for switches, taken in [(on, r"\1"), (off, r"\2")] * _DEPTH:
        text = re.sub(
            rf"(?s){_IF}(?:{'|'.join(switches)})(?![a-zA-Z]){_BRANCH}(?:\\else{_BRANCH})?\\fi(?![a-z])", taken, text
        )
    return text


def _expanded(text: str, name: str) -> str:
    """The text with its own simple macros put in place. One with two meanings is left, since either may be meant."""
    defined = {(macro, int(count or last or 0), body[1:-1]) for macro, count, last, body in _DEFINITION.findall(text)}
    names = [macro for macro, _, _ in defined]
    text = _DEFINITION.sub("", text)
    for macro, count, body in sorted(meaning for meaning in defined if names.count(meaning[0]) == 1) * _DEPTH:
        # A use, with a group for each argument. In \\T the T is text after the end of a row.
        use = re.compile(rf"\\{macro}(?<![^\\]\\\\{macro})(?![A-Za-z])" + rf"\s*\{{({GROUP[2:-2]})\}}" * count)
        growth = sum(len(body) + body.count("#") * len(found[0]) for found in use.finditer(text))
        within(len(text) + growth, MOST_MARKUP, "characters of LaTeX, with its macros", name)
        # The \relax and the space part it, and its arguments, from a command that stands before.
        template = re.sub(r"(\\[A-Za-z]+)#", r"\1 #", rf"\relax {body}").replace("\\", r"\\")
        text = use.sub(re.sub(f"#([0-{count}])", r"\\g<\1>", template), text)
    return _DEFINITION.sub("", text)


def as_html(text: str, name: str) -> str:
    """The HTML of a document, of a fragment, or of rows that were copied without their environment."""
    whole = text if re.search(ENVIRONMENT, text) else f"\\begin{{tabular}}{{}}{text}\n\\end{{tabular}}"
    return converted(_expanded(_printed(whole), name), name)

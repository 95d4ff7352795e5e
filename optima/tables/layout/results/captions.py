"""What the captions, titles and notes of a table say about its values, and what they leave in doubt."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from optima.tables.layout import header, panels, remarks
from optima.tables.layout.results.facts import (
    Fact,
    Kind,
    Source,
    Value,
    facts_about,
    facts_of,
    named,
    of_kind,
    unknown_word,
    warning,
)
from optima.wording import quoted

# A number that a sentence gives to something, which may be an input under a name that the model does not know.
_STATED_NUMBER = re.compile(
    r"(?i)(?:\b(?:is|are|was|were|be|equals?|(?:set|fixed|held|kept|equal) (?:at|to))|[≈¼]) \$?\.?\d(?![\d.]* ?%)"
    r"|\b(?:an?|with|for)(?: \w+){1,3} of \$?\.?\d(?![\d.]* ?%)|\b(?:at|of|with|for) \d[\d.,]* (?:units|dollars|per)\b"
)
_CASE = re.compile(r"(?i)\W*(example|case|scenario|panel|[a-h]\))")
_OF_ALL = re.compile(r"(?i)tab(le|\.)|note|.*\b(results|throughout|all)\b")
_UNCLEAR = "it is not clear which values this holds for; state it over just those, or give it a column"


def _remark_facts(remark: remarks.Remark, source: Source, holds: bool) -> list[Fact]:
    """The inputs that it sets, the parameter or output that it is a title for, and the outputs that it mentions."""
    cell, vocabulary = remark.cells[0], source.vocabulary
    if message := remark.is_unplaced(vocabulary):
        return [Fact(Kind.DOUBT, cell, None, message)]
    label = vocabulary.held(vocabulary.label(remark.text)) if holds else vocabulary.label(remark.text)
    facts = [Fact(Kind.SETTING, value, match, remark.text) for match, value in remark.settings(vocabulary)]
    facts += [replace(f, is_title=True) for f in of_kind(facts_of(label, cell), Kind.PARAMETER, Kind.STEP, Kind.OUTPUT)]
    source.used.update(cell[:2] for cell in remark.cells if facts)
    is_caption = cell.row <= source.grid.numbers[0] or remarks.CAPTION.match(remark.text)
    if label.settings and not is_caption and len(remark.text.split()) > 4 * len(label.settings) + 2:
        facts.append(warning(Kind.ASSUMPTION, cell, "this sentence may not be about the table; remove it"))
    facts += [Fact(Kind.CAPTION_OUTPUT, cell, m) for m in vocabulary.names_in(remark.text) if m.column.role == "output"]
    return facts + of_kind(facts_of(label, cell), Kind.ASSUMPTION)


def said_by(given: Iterable[remarks.Remark], source: Source, holds: bool = False) -> list[Fact]:
    """With ``holds``, a title that names a decision makes it the parameter, and not the output."""
    return [fact for remark in given for fact in _remark_facts(remark, source, holds)]


def listed_inputs(columns: Sequence[header.Column], source: Source) -> list[Fact]:
    """The base case, from a table without results: inputs beside their values, or above one row of them."""
    headed = [one for one in columns if one.input and one.cells[0].is_value and not remarks.has_values(one.cells[1:])]
    source.used.update(cell[:2] for column in headed for cell in (*column.header, *column.cells))
    rows = filter(remarks.filled_cells, zip(*((*column.header, *column.cells) for column in columns), strict=True))
    facts = of_kind(said_by(map(remarks.Remark.of, rows), source), Kind.SETTING)
    # Mere words may speak only of the row beside them.
    are_words = not any(remarks.has_values(column.cells) for column in columns)
    facts += [
        warning(Kind.ASSUMPTION, f.cell, _UNCLEAR) for f in facts if are_words and f.cell.row > columns[0].top.row
    ]
    return facts + [Fact(Kind.SETTING, column.cells[0], column.input) for column in headed]


def carried_on(earlier: list[Fact], said: list[Fact]) -> list[Fact]:
    """What holds from a panel on, given what is ``said`` over it. Its settings take the place of earlier ones.

    Those of an earlier "Example 1" are in doubt once a panel has some of its own, and so is a decision that only an
    earlier panel's title holds.
    """
    replaced = named(said, Kind.SETTING)
    kept = [fact for fact in earlier if not (fact.match and fact.match.name in replaced)]
    of_other_cases = [
        fact
        for fact in of_kind(kept, Kind.SETTING)
        if (replaced and _CASE.match(fact.message))
        or (fact.match and fact.match.is_held and not _OF_ALL.match(fact.message))
    ]
    return [
        *kept,
        *of_kind(said, Kind.SETTING, Kind.STEP, Kind.DOUBT, Kind.ASSUMPTION),
        *(warning(Kind.ASSUMPTION, fact.cell, _UNCLEAR) for fact in of_other_cases),
    ]


def _runs(panel: panels.Panel, has_parameter: bool) -> list[tuple[slice, list[remarks.Remark]]]:
    """Stretches of rows, each with its titles. Text from a PDF may have a parameter's name amid its rows."""
    places, count = list(panel.titles), len(panel.rows)
    half = min(places, default=0)
    if not has_parameter and half and places == list(range(half, count, 2 * half)) and count == 2 * half * len(places):
        return [(slice(at - half, at + half), panel.titles[at]) for at in places]
    return [(slice(start, end), panel.titles.get(start, [])) for start, end in pairwise(sorted({0, *places, count}))]


def _nested(outer: list[Fact], inner: list[Fact]) -> list[Fact]:
    """A title ends only those of its own kind. One that sets some of their inputs anew leaves the others standing."""
    before, anew = named(outer, Kind.SETTING).keys(), named(inner, Kind.SETTING).keys()
    ended, standing = {fact.kind for fact in inner}, before - anew if anew <= before else ()
    return [*(f for f in outer if f.kind not in ended or (f.match and f.match.name in standing)), *inner]


def titled_runs(
    panel: panels.Panel, source: Source, *, has_parameter: bool, holds: bool
) -> Iterator[tuple[slice, list[Fact]]]:
    """Each stretch of rows, with what titles say of it. A title among the rows has a reason, so it must be read.

    Where headings name the outputs, a title ``holds`` the decision that it names.
    """
    runs, vocabulary, current = _runs(panel, has_parameter), source.vocabulary, list[Fact]()
    for run, titles in runs:
        said = [
            replace(fact, is_title=True) for fact in said_by(titles, source, holds) if fact.kind != Kind.CAPTION_OUTPUT
        ]
        unread = [t for t in titles if not (vocabulary.label(t.text).is_known or vocabulary.headings.is_kept(t.text))]
        doubts = [unknown_word(Kind.ASSUMPTION, title.cells[0], title.text) for title in unread]
        if unread and not said:  # It may name the next parameter.
            current = [fact for fact in current if fact.kind is not Kind.PARAMETER]
        elif said and not (has_parameter or runs[0][1] or runs[0][0].stop == 1):
            cause = "the first rows have no title, so it is not clear which rows this one covers. Put it above them"
            doubts.append(warning(Kind.ASSUMPTION, said[0].cell, cause))
        current = _nested(current, said)
        yield run, current + (doubts if len(runs) > 1 else [])


def doubts_about(table: panels.Table, values: Sequence[Value], source: Source) -> Iterator[str]:
    """What a table's remarks may say, beyond the facts about its values. Its caption and its notes must also agree."""
    used = list(dict.fromkeys(fact.match for fact in facts_about(values) if fact.match))
    stated = {frozenset(named(value.facts, Kind.VALUE, Kind.SETTING, Kind.BASE)) for value in values}
    absent = set(source.vocabulary.headings.inputs) - frozenset.intersection(*stated) - source.base.given.keys()
    yield from header.mixed_units(used)
    for remark in table.remarks:
        yield from remark.doubts(source.vocabulary, used, absent)
        if _STATED_NUMBER.search(source.vocabulary.with_settings(remark.claims)) and not (
            source.base.given or source.options.keep
        ):
            yield f"{remark.cells[0].where}: {quoted(remark.text)} may give an input. Give it as NAME=VALUE"
    notes = [remark for remark in table.remarks if remarks.NOTE_START.match(remark.text)]
    first: dict[str, Fact] = {}
    for fact in of_kind(said_by([*table.panels[0].above, *table.notes, *notes], source), Kind.SETTING):
        if fact.match and (other := first.setdefault(fact.match.name, fact).cell).text != fact.cell.text:
            yield f"{other.where} and {fact.cell.where} give two values of {fact.match.name}; remove one"

"""Tells the columns of results from those that label the rows, and parts tables that stand side by side."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import dist
from typing import NamedTuple

from optima.errors import InputError
from optima.tables.cells import Label, Role, Vocabulary
from optima.tables.layout.header import Column, Heading
from optima.tables.layout.remarks import has_values
from optima.tables.layout.results.facts import (
    GIVING,
    Fact,
    Kind,
    amounts,
    assumption,
    facts_of,
    kind_of_amounts,
    messages,
    of_kind,
    unknown_word,
    warning,
)
from optima.wording import quoted

Described = dict[Column, list[Fact]]  # Columns, with what their headings say of every cell in them.


class Section(NamedTuple):
    """One of the tables that stand side by side. The headings of its results may name outputs, and may be steps."""

    row_labels: list[Column]
    results: Described
    has_outputs: bool
    steps_run_across: bool


def _axis_down(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Heading]:
    """The headings of numbers that label the rows, as each column after them has inputs of its own.

    There are none if any of those numbers must be results.
    """
    varied = [
        c for c in columns if any(h.label.settings or (h.label.input and has_values(c.header)) for h in c.headings)
    ]
    before = [
        h for c in columns if varied[1:] and c.index < varied[0].index and has_values(c.cells) for h in c.headings
    ]
    later = [heading.label for column in varied for heading in column.headings]
    return (
        [] if any(vocabulary.held(h.label).output or (h.label.output and h.label in later) for h in before) else before
    )


def _axis_across(columns: Sequence[Column]) -> list[Heading]:
    """What names a header's unsigned numbers, if no input does: the heading beside them, or the one right over them."""
    axis = [c for c in columns[1:] if any(h.cell.is_value and h.cell.text[0] not in "+-" for h in c.headings)]
    corner = columns[axis[0].index - 1] if axis else columns[0]
    if not axis or any(
        h.label.across or h.label.role or (h.label.input and c in axis) for c in (corner, *axis) for h in c.headings
    ):
        return []
    over = [upper for column in axis for upper, lower in pairwise(column.headings) if lower.cell.is_value]
    return (
        corner.headings
        if corner.match and not has_values(corner.cells)
        else over
        if len({h.label for h in over}) == 1
        else []
    )


def hold_axes(columns: Sequence[Column], vocabulary: Vocabulary, *, has_parameter: bool) -> None:
    """A decision that is an axis of a grid is held. If a title names a parameter, that is what runs across."""
    axes = _axis_down(columns, vocabulary) + ([] if has_parameter else _axis_across(columns))
    for column in columns:
        column.headings = [h._replace(label=vocabulary.held(h.label)) if h in axes else h for h in column.headings]


def _axis_label(columns: Sequence[Column], first: Column, depth: int) -> list[Label]:
    """Take the label that says what an axis's numbers are: from a corner such as "A \\ h", or from beside the axis."""
    level = [(column, heading) for column in columns for heading in column.headings if heading.depth == depth]
    corners = [heading.label.across for _, heading in level if heading.label.across]
    is_spanned = any(heading.label.input or heading.label.role for heading in first.headings)
    for column, heading in [pair for pair in level if pair[0].index < first.index and not corners][-1:]:
        names_amounts = heading.label.role in (Role.VALUE, Role.CHANGE) and not has_values(column.cells)
        if names_amounts or (heading.label.input and not is_spanned):
            column.headings.remove(heading)
            return [heading.label]
    return corners[-1:]


def _axes(columns: Sequence[Column]) -> Described:
    """The columns that a number heads: an input's value, or a step. The headings that say so are used up."""
    found: Described = {}
    for depth in sorted({heading.depth for column in columns for heading in column.headings}):
        level = {column: one for column in columns for one in column.headings if one.depth == depth}
        axis = {column: heading for column, heading in level.items() if heading.cell.is_value}
        if not axis or any(heading.label.output for column, heading in level.items() if column.index):
            continue  # Among the names of outputs, a number is only another heading.
        beside, cells = _axis_label(columns, next(iter(axis)), depth), [heading.cell for heading in axis.values()]
        for column, number in axis.items():
            over = [one.label for one in column.headings if one.depth < depth and (one.label.input or one.label.role)]
            # Where an input is named beside the axis, a heading such as "% change" over it speaks of the results.
            about = beside if beside and beside[0].input else [*over, *beside]
            match = next((label.input for label in reversed(about) if label.input), None)
            kind, assumed = kind_of_amounts(about, cells)
            # A decision's name over a grid may be that of the output, unless another is named.
            is_sure = any(label.input for label in beside) or any(one.label.output for one in column.headings)
            if match and match.is_held and not is_sure:
                assumed.append(
                    warning(
                        Kind.ASSUMPTION,
                        cells[0],
                        f"if these are values of {match.name}, put '{match.heading} =' before each",
                    )
                )
            found[column] = [*found.get(column, []), *assumed, *amounts(kind, number.cell, match)]
            column.headings = [one for one in column.headings if one is not number and one.label not in about]
    return found


def _heading_facts(column: Column, *, is_on_axis: bool) -> Iterator[Fact]:
    """With no output named, "h = 1" heads a column of a grid. Over an output, it sets that column's base case."""
    is_grid = not (is_on_axis or any(label.output for label in column.labels))
    for cell, label, _ in column.headings:
        yield from facts_of(label, cell, Kind.VALUE if is_grid else Kind.SETTING)
        if label.role is Role.CHANGE or (label.percent and not label.is_known):
            yield Fact(Kind.CHANGE, cell.holding("%" if label.percent else ""))
        if not label.is_known:
            yield unknown_word(Kind.UNKNOWN_WORDS, cell, label.text)


def _holds_results(column: Column, columns: Sequence[Column], axes: Described, vocabulary: Vocabulary) -> bool:
    is_before_axis = bool(axes) and all(column.index < other.index for other in axes)
    if column.match and column not in axes:
        has_settings = all(vocabulary.of(cell).settings for cell in column.cells)  # Such as "n = 1", under "n".
        return column.match.column.role == "output" and not (is_before_axis or has_settings)
    if column.role is Role.BASE and is_before_axis:  # It holds base results if they are all one, or rows name outputs.
        left = [cell for other in columns if other.index < column.index for cell in other.cells]
        texts = [cell.text for cell in column.cells if not cell.is_empty]
        return (len(texts) > 1 and len(set(texts)) == 1) or any(vocabulary.of(cell).output for cell in left)
    is_grid = has_values(column.cells) and any(label.settings for label in column.labels[-1:])
    return column in axes or is_grid or (column.role is Role.BASE and bool(axes))


def _may_be_change_of_result(column: Column, columns: Sequence[Column]) -> bool:
    """A change belongs to the result before it, unless parameters after it would be left without their steps."""
    others = [other for other in columns if other is not column]
    has_amounts = any(other.input or other.role in (Role.VALUE, Role.CHANGE) for other in others)
    is_needed = not has_amounts and any(other.role is Role.PARAMETER and other.index > column.index for other in others)
    return column.role is Role.CHANGE and has_values(column.cells) and not (column.match or is_needed)


def _results(columns: Sequence[Column], vocabulary: Vocabulary) -> Described:
    """Where some columns name an output, the others show one that the model lacks, and are left out."""
    axes, found = _axes(columns), Described()
    for before, column in zip([None, *columns], columns, strict=False):
        facts = [*axes.get(column, []), *_heading_facts(column, is_on_axis=column in axes)]
        if _holds_results(column, columns, axes, vocabulary):
            found[column] = facts
        elif before in found and _may_be_change_of_result(column, columns):
            found[column] = [*of_kind(found[before], Kind.OUTPUT), *facts]
        elif found and before and before.is_unknown and column.role is Role.CHANGE:
            column.headings = before.headings  # It is the change of something unknown.
    return {column: facts for column, facts in found.items() if of_kind(facts, Kind.OUTPUT)} or found


def _meaning(facts: Sequence[Fact], *kinds: Kind) -> frozenset[object]:
    """What facts of some kinds say, wherever they stand and however an output or an input is spelt."""
    return frozenset(
        (
            fact.kind,
            fact.match and (fact.match.heading if fact.match.change or fact.match.percent else fact.match.name),
            fact.kind in (Kind.OUTPUT, Kind.PARAMETER) or fact.cell.text,
        )
        for fact in of_kind(facts, *kinds)
    )


def _refuse_twins(labels: Sequence[Column], results: Described) -> None:
    """Two columns for one thing mean that something which tells them apart was not understood."""
    kinds = set(Kind) - {Kind.UNKNOWN_WORDS, Kind.ASSUMPTION}
    meanings: dict[Column, object] = {
        column: (_meaning(facts, *kinds), column.match and column.match.version) for column, facts in results.items()
    }
    meanings |= {c: (c.input.name, c.input.change, c.input.percent, c.role) for c in labels if c.input}
    first: dict[object, Column] = {}
    for column, meaning in meanings.items():
        if first.setdefault(meaning, column) is not column and not has_values(column.header):
            raise InputError(
                f"{column.top.where}: two columns are {quoted(column.title)}. "
                "Map what tells them apart with --column, or remove one of them"
            )


def _doubt_indexed_twins(results: Described) -> None:
    """Columns such as C(1) and C(2) may be those of other inputs, or of other models."""
    alike = Counter(_meaning(facts, Kind.OUTPUT, Kind.CHANGE, *GIVING) for facts in results.values())
    for column, facts in results.items():
        is_indexed = column.match and re.search(r"\d", column.match.version)
        if is_indexed and alike[_meaning(facts, Kind.OUTPUT, Kind.CHANGE, *GIVING)] > 1:
            cause = "these columns differ only in an index. Give --variant for each, or head it with what it stands for"
            facts.append(warning(Kind.ASSUMPTION, column.top, cause))


def _repeats(results: Described) -> dict[Column, list[Column]]:
    """For each column of results, all those that show the same thing, from left to right."""
    alike: dict[object, list[Column]] = {}
    for column, facts in results.items():
        alike.setdefault(_meaning(facts, Kind.OUTPUT, Kind.CHANGE), []).append(column)
    return {column: group for group in alike.values() for column in group}


def _parted(
    columns: Sequence[Column], repeats: dict[Column, list[Column]], vocabulary: Vocabulary
) -> list[list[Column]]:
    """A second table starts at a column of row labels after which the same results come round again, or after a gap."""
    tables = [[*columns[:1]]]
    for before, column in pairwise(columns):
        results = [] if column in repeats else [other for other in tables[-1] if other in repeats]
        comes_round = any(repeats[other][-1].index > column.index for other in results)
        labels_rows = comes_round and (column.input or column.role or any(vocabulary.of(c).input for c in column.cells))
        is_gap = results and dist(before.header[0][:2], column.header[0][:2]) > 1
        # With no row labels, as in "n, T, C, n, T, C", it starts where the first column comes again.
        starts_again = len(repeats) == len(columns) and column in repeats[columns[0]] and before not in repeats[column]
        if (
            labels_rows
            or starts_again
            or (is_gap and (not column.input or any(other.index > column.index for other in repeats)))
        ):
            tables.append([])
        tables[-1].append(column)
    return tables


def _section(columns: Sequence[Column], first: Sequence[Column], results: Described) -> Section:
    """The table in these columns. It may leave its parameters or its steps to the ``first``."""
    own, labels = {c: results[c] for c in columns if c in results}, [c for c in columns if c not in results]
    _refuse_twins(labels, own)
    _doubt_indexed_twins(own)
    lacking = {Role.PARAMETER, Role.CHANGE} - {column.role for column in labels} if own else ()
    headed = next(iter(own.values()), [])
    return Section(
        [c for c in first if c.role in lacking and not (c.input or c in results)] + labels,
        own,
        has_outputs=bool(of_kind(headed, Kind.OUTPUT)),
        steps_run_across=any(not fact.match for fact in of_kind(headed, Kind.STEP, Kind.SHARE)),
    )


def sections_of(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Section]:
    """The tables that stand side by side under a header. Raises ``InputError`` if a heading seems to be misread."""
    columns = [column for column in columns if not (column.is_unknown and vocabulary.headings.is_kept(column.title))]
    results = _results(columns, vocabulary)
    repeats = _repeats(results)
    # With no results, only an output's name can have slipped. The inputs may well run down the page.
    names = vocabulary.headings.columns.keys() - (() if results else vocabulary.headings.inputs)
    absent = names - {column.match.name for column in columns if column.match}
    for column in columns:
        if column not in results and column.is_unknown and (slip := vocabulary.headings.slip(column.title, absent)):
            raise InputError(f"{column.top.where}: {slip}")
        # Where an output comes round again, the unknown words over it may be what tells its columns apart.
        if column in results and len(repeats[column]) > 1 and of_kind(results[column], Kind.OUTPUT):
            results[column] += map(assumption, messages(results[column], Kind.UNKNOWN_WORDS))
    tables = _parted(columns, repeats, vocabulary)
    return [_section(table, tables[0], results) for table in tables]

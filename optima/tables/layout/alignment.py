"""Puts lists and matrices that share an axis into one order, by their labels."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from optima.errors import InputError
from optima.tables.layout.arrays import Labels, Table
from optima.wording import listed


def _keys(labels: Labels | None) -> list[str]:
    return [label.casefold() for label in labels or ()]


def _only_count(keys: Sequence[str]) -> bool:
    """Whether labels say no more than the order that they stand in, as S1, S2, S3 do."""
    numbers = ["".join(filter(str.isdecimal, key)).lstrip("0") or "0" for key in keys]
    return any(numbers == list(map(str, range(first, first + len(keys)))) for first in (0, 1))


def _is_turned(table: Table, known: Sequence[Labels | None]) -> bool:
    """Whether a matrix has its rows labelled as the others' columns, and its columns as their rows."""
    mine, theirs = ([set(_keys(labels)) for labels in each] for each in (table.labels, known))
    return len(mine) == 2 and all(mine) and mine != theirs and mine == theirs[::-1]


def align(tables: Mapping[str, Table], axes: Mapping[str, Sequence[str]]) -> dict[str, Labels]:
    """Reorder each table as the first that labels the same axis, and return those labels by axis.

    ``axes`` names the axes of each table. One that has no labels, or only counts its entries, is taken as it stands.
    """
    labels: dict[str, Labels] = {}
    first: dict[str, str] = {}
    for name, table in tables.items():
        if _is_turned(table, [labels.get(axis) for axis in axes[name]]):
            table.values, table.labels = np.transpose(table.values).tolist(), table.labels[::-1]
            table.notes.append(f"{name}: its rows and columns were swapped, to match their labels")
        for dimension, (axis, own) in enumerate(zip(axes[name], table.labels, strict=True)):
            if own is None:
                continue
            wanted, mine = _keys(labels.setdefault(axis, own)), _keys(own)
            source = first.setdefault(axis, table.source)
            if mine == wanted:
                continue
            if not set(mine) & set(wanted) and (_only_count(mine) or _only_count(wanted)):
                table.notes.append(f"{name}: its {axis} labels are not those of {source}, so its own order was kept")
                if wanted == list(map(str, range(len(wanted)))):  # Names say more than the numbering of pandas.
                    labels[axis], first[axis] = own, table.source
            elif sorted(mine) == sorted(wanted) and len(set(mine)) == len(mine):
                places = {key: place for place, key in enumerate(mine)}
                table.values = np.take(table.values, [places[key] for key in wanted], dimension).tolist()
                table.notes.append(f"{name}: put in the order of the {axis} labels in {source}")
            else:
                unshared = set(mine) ^ set(wanted)
                odd = [label for label in (*own, *labels[axis]) if label.casefold() in unshared]
                cause = f"only one has {listed(list(map(repr, odd)))}" if odd else "a label is repeated"
                raise InputError(f"the labels in {table.source} do not match those in {source}: {cause}")
    return labels

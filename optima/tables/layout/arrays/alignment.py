"""Puts lists and matrices that share an axis into one order, by their labels."""

import numpy as np

from optima.errors import InputError
from optima.tables.layout.arrays.entries import LabelledArray, is_numbering
from optima.wording import listed


def _keys(labels: tuple[str, ...]) -> list[str]:
    return [label.casefold() for label in labels]


def _reorder(array: LabelledArray, dimension: int, labels: tuple[str, ...], source: str) -> str:
    """Put one axis of an array in the order of the ``labels`` in another file, and say what was done."""
    mine, wanted = _keys(array.labels[dimension]), _keys(labels)
    if set(mine).isdisjoint(wanted) and (is_numbering(mine) or is_numbering(wanted)):
        return f"are not those of {source}, so its own order was kept"
    places = {key: place for place, key in enumerate(mine)}
    if sorted(mine) == sorted(wanted) and len(places) == len(mine):
        array.values = np.take(array.values, [places[key] for key in wanted], dimension).tolist()
        return f"were put in the order of those in {source}"
    unshared = set(mine) ^ set(wanted)
    odd = [repr(label) for label in (*array.labels[dimension], *labels) if label.casefold() in unshared]
    cause = f"only one has {listed(odd)}" if odd else "a label is repeated"
    raise InputError(f"the labels in {array.source} do not match those in {source}: {cause}")


def align(arrays: dict[str, LabelledArray], axes: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    """Reorder each array as the first that labels the same axis, and return those labels by axis.

    ``axes`` names the axes of each array. One that has no labels, or only counts its entries, is taken as it stands.
    """
    labels, sources = dict[str, tuple[str, ...]](), dict[str, str]()
    for name, array in arrays.items():
        mine, theirs = [set(_keys(x)) for x in array.labels], [set(_keys(labels.get(x, ()))) for x in axes[name]]
        if all(mine) and mine != theirs and mine == theirs[::-1]:
            array.values, array.labels = np.transpose(array.values).tolist(), array.labels[::-1]
            array.notes.append(f"{name}: its rows and columns were swapped, to match their labels")
        for dimension, (axis, own) in enumerate(zip(axes[name], array.labels, strict=True)):
            known = labels.get(axis, ())
            if own and known and _keys(own) != _keys(known):
                array.notes.append(f"{name}: its {axis} labels {_reorder(array, dimension, known, sources[axis])}")
            # These labels become the axis's if it has none yet, or only the 0, 1, 2 of pandas.
            if own and known == tuple(map(str, range(len(known)))) and set(own).isdisjoint(known):
                labels[axis], sources[axis] = own, array.source
    return labels

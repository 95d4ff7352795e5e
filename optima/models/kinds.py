"""What a model may declare beyond its inputs: that it is fitted to counts, or that its arrays have labels."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any, ClassVar

import numpy as np

from optima.inputs import REQUIRED, Array
from optima.model import Model
from optima.results import Result, readable

MOST_SHOWN = 2_500  # Entries of an array that a result lays out as a table.


class Fitted(Model):
    """A model whose first inputs can be estimated from counts in equal periods.

    ``count_headings`` are what a file may call the counts.
    """

    count_headings: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def counts(cls) -> Array:
        """The declaration of the counts, which are given like an input but are not kept as one."""
        return Array(REQUIRED, "", "per period", "Counts, to which the model is first fitted", dimensions=1).called(
            "counts"
        )

    @classmethod
    def fit(cls, counts: Any) -> Any:
        """A result with the fitted ``inputs``, whose ``model(**others)`` builds the model."""
        raise NotImplementedError


class Labelled(Model):
    """A model with arrays whose entries have names.

    ``axes`` names the axes of each such input and output. ``axis_headings`` are what a file may call the
    list that has an axis's name.
    """

    axes: ClassVar[Mapping[str, tuple[str, ...]]]
    axis_headings: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    @classmethod
    def axis_labels(cls, axis: str, size: int) -> Sequence[str]:
        """The labels that serve when the user gives none. An axis of fixed length takes no notice of ``size``."""
        raise NotImplementedError

    @classmethod
    def labels_for(cls, name: str, value: Any, given: Mapping[str, Sequence[str]]) -> list[Sequence[str]]:
        """The labels along each axis of an array."""
        sizes = zip(cls.axes[name], np.shape(value), strict=True)
        return [given.get(axis) or cls.axis_labels(axis, size) for axis, size in sizes]

    def _labelled(self, **values: Any) -> Result:
        labels = {name: self.labels_for(name, values[name], {}) for name in values if name in self.axes}
        result = LabelledResult(type(self).__name__, self.outputs, values)
        vars(result).update(_labels=labels)
        return result


def laid_out(name: str, value: Any, labels: Sequence[Sequence[str]]) -> list[list[Any]]:
    """A list or a matrix as a table, with its labels in the first row and column."""
    headings, rows = (labels[1], value) if len(labels) == 2 else (["value"], [[item] for item in value])
    return [[name, *headings], *([label, *row] for label, row in zip(labels[0], rows, strict=True))]


class LabelledResult(Result):
    """A result that shows its arrays as labelled tables, below its other outputs."""

    _labels: Mapping[str, Sequence[Sequence[str]]]

    def _tables(self) -> dict[str, list[list[str]]]:
        shown = {name: labels for name, labels in self._labels.items() if np.size(vars(self)[name]) <= MOST_SHOWN}
        tables = {name: laid_out(name, vars(self)[name], labels) for name, labels in shown.items()}
        return {name: [list(map(readable, row)) for row in table] for name, table in tables.items()}

    def _rows(self) -> list[tuple[str, str, str]]:
        tables = self._tables()
        return [row for row in super()._rows() if row[0] not in tables]

    def __repr__(self) -> str:
        lines = [super().__repr__()]
        for table in self._tables().values():
            first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
            lines += ["", *("  ".join(["", row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in table)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        tables = ""
        for headings, *rows in self._tables().values():
            lines = ["".join(f"<th>{escape(heading)}</th>" for heading in headings)]
            lines += [f"<th>{escape(row[0])}</th>" + "".join(f"<td>{cell}</td>" for cell in row[1:]) for row in rows]
            tables += f"<div class='optima'><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></div>"
        return super()._repr_html_() + tables

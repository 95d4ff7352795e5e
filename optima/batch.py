"""Works through the rows of a table a chunk at a time, here or on an executor."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from itertools import islice
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from optima.errors import InputError

IN_FLIGHT = 64  # Chunks handed to an executor at once, which bounds the memory that waits on it.
Columns = dict[str, Any]
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def in_order(work: Callable[[Task], Outcome], tasks: Iterable[Task], executor: Executor | None) -> Iterator[Outcome]:
    """``map``, on an executor if there is one, without submitting every task at once."""
    return map(work, tasks) if executor is None else _submitted(work, tasks, executor)


def _submitted(work: Callable[[Task], Outcome], tasks: Iterable[Task], executor: Executor) -> Iterator[Outcome]:
    futures = (executor.submit(work, task) for task in tasks)
    waiting = deque(islice(futures, IN_FLIGHT))
    while waiting:
        yield waiting.popleft().result()
        waiting.extend(islice(futures, 1))


def as_frame(frame: pd.DataFrame | Mapping[str, Any]) -> pd.DataFrame:
    if isinstance(frame, pd.DataFrame):
        return frame
    if not isinstance(frame, Mapping):
        raise InputError(f"solve_many takes a DataFrame or a mapping of arrays, got {type(frame).__name__}")
    lengths = {name: len(values) for name, values in frame.items() if pd.api.types.is_list_like(values)}
    if len(set(lengths.values())) > 1:
        raise InputError(f"every array must have the same length, got {lengths}")
    columns = {name: list(values) if getattr(values, "ndim", 1) > 1 else values for name, values in frame.items()}
    return pd.DataFrame(columns if lengths or not frame else [columns], copy=False)


def in_chunks(
    work: Callable[[tuple[Columns, int]], Columns],
    frame: pd.DataFrame,
    found: Columns,
    size: int,
    executor: Executor | None,
    progress: Callable[[int], object] | None,
) -> pd.DataFrame:
    """Fill the arrays in ``found`` from ``work``, which also gives each row's status, and ``warnings`` by row."""
    columns, starts = {str(name): frame[name].to_numpy() for name in frame.columns}, range(0, len(frame), size)
    tasks = (
        ({name: values[at : at + size] for name, values in columns.items()}, min(size, len(frame) - at))
        for at in starts
    )
    # Kept as objects: every good row then shares one string.
    status, warnings = np.empty(len(frame), object), dict[int, str]()
    for at, part in zip(starts, in_order(work, tasks, executor), strict=True):
        for name, values in (found | {"status": status}).items():
            values[at : at + size] = part[name]
        warnings |= {at + row: warning for row, warning in part["warnings"].items()}
        if progress:
            progress(len(part["status"]))
    # Column by column, since pandas 2 would copy a whole frame to infer the types of a few.
    series = {name: pd.Series(values, frame.index, values.dtype, copy=False) for name, values in found.items()}
    series = {name: column.infer_objects() if column.dtype == object else column for name, column in series.items()}
    last = {"proved": series.pop("proved")} if "proved" in series else {}
    solved = pd.DataFrame(series | {"status": pd.Series(status, frame.index, object, copy=False)} | last, copy=False)
    if warnings:
        solved["warnings"] = [warnings.get(row, "") for row in range(len(frame))]
    return solved

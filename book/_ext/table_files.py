"""Each table as files to take away: printed beside corrected as CSV and LaTeX, and corrected alone for the audit."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from unicodedata import normalize

from overview import corrected_file
from table_latex import as_latex, in_latex
from table_lines import CREDIT, MARKS, Line, Quantity, Sheet, varying, written

from optima.checking.prose import from_latex
from optima.papers import KEYS, find_paper
from optima.tables.writing import replacing, write_csv

EXTRA_DIGITS = 2
BYTE_ORDER_MARK = "\ufeff"  # Without it, Excel garbles the Greek letters.


def write_tables(folder: Path) -> None:
    """Write ID.csv, ID.tex and ID-corrected.csv for every table of every paper."""
    folder.mkdir(parents=True, exist_ok=True)
    for paper in map(find_paper, KEYS):
        for table in paper.tables:
            sheet = Sheet(paper, table)
            _write(folder / f"{table.id}.csv", side_by_side(sheet))
            _write(folder / corrected_file(table), for_audit(sheet))
            with replacing(folder / f"{table.id}.tex") as file:
                file.write(as_latex(sheet))


def _write(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    # pandas reads "inf" as a number.
    values = (["inf" if v == "∞" else v for v in row.values()] for row in rows)
    with replacing(path) as file:
        file.write(BYTE_ORDER_MARK)
        write_csv(file, list(rows[0]), values)


@cache
def _heading(meaning: str, symbol: Any, unit: str) -> str:
    text = normalize("NFKC", from_latex(in_latex(symbol)))  # It has no italics.
    return meaning + f", {text}" * bool(text) + f" ({unit})" * bool(unit)


def _input_heading(sheet: Sheet, name: str) -> str:
    if not (item := sheet.model.declared.get(name)):
        return f"Option: {name}"
    mark = f", {sheet.marks[name]}" if name in sheet.marks else ""
    return _heading(item.meaning, item.symbol, item.unit) + mark


def _result_heading(quantity: Quantity) -> str:
    output = quantity.output
    unit = "% change" if quantity.is_change else output.unit
    return _heading(output.meaning, output.symbol, unit)


def side_by_side(sheet: Sheet) -> list[dict[str, Any]]:
    """The inputs that vary come first and the fixed ones last, so that the results are in view."""
    varied = varying([line.inputs for line in sheet.lines])
    fixed = [name for name in sheet.lines[0].inputs if name not in varied]
    title = f"{sheet.source}: {sheet.table.caption}."
    about = " ".join([title, CREDIT, *sheet.notes, f"Paper: {sheet.paper.reference}"])

    def inputs(line: Line, names: list[str]) -> dict[str, str]:
        return {_input_heading(sheet, n): written(line.inputs[n]) for n in names}

    rows = []
    for line in sheet.lines:
        row: dict[str, Any] = {"Table": sheet.table.id, "Row": line.row}
        if sheet.has_labels:
            row["Label"] = line.label
        if sheet.has_steps:
            row["Input changed"] = line.step and _input_heading(sheet, line.step[0])
            row["Its change (%)"] = line.step and written(line.step[1])
        row |= inputs(line, varied)
        for quantity in sheet.quantities:
            heading = _result_heading(quantity)
            row[f"{heading}, printed"] = sheet.printed(line, quantity)
            row[f"{heading}, corrected"] = sheet.corrected(line, quantity)
        rows.append(row | inputs(line, fixed) | {"About": about})
    return rows


def for_audit(sheet: Sheet) -> list[dict[str, Any]]:
    """A scenario in each row, under the model's own names, with what the model lacks after its outputs."""
    ours = [
        f"Inputs {mark}: {', '.join(names)}."
        for mark in MARKS.values()
        if (names := [name for name in sheet.marks if sheet.marks[name] == mark])
    ]
    # The audit takes "name = value" in any cell for an input, so the caption and such labels are left out.
    title = (
        f"Corrected values for {sheet.source}, by the model {sheet.paper.models[0]}."
    )
    about = " ".join([title, CREDIT, *sheet.notes, *ours])
    has_labels = sheet.has_labels and not any("=" in x.label for x in sheet.lines)
    quantities = sorted(
        sheet.quantities, key=lambda q: q.output not in sheet.model.outputs
    )
    rows = []
    for line in sheet.lines:
        row: dict[str, Any] = {"row": line.row}
        if has_labels:
            row["label"] = line.label
        row |= {name: written(value) for name, value in line.inputs.items()}
        if sheet.has_steps:
            name, percent = line.step or ("base", 0)
            row["parameter"] = name
            row["base value"] = line.step and written(line.base[name])
            row["change (%)"] = written(percent)
        for quantity in quantities:
            heading = quantity.output.name + " change (%)" * quantity.is_change
            row[heading] = sheet.corrected(line, quantity, EXTRA_DIGITS)
        rows.append(row | {"about": about})
    return rows

"""The commands, their options and their help. Nothing slow is imported here."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Exit, Option, Typer

from optima import __version__
from optima.tables.options import Reading

app = Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"optima {__version__}")
        raise Exit


def _model_or_help(context: Context, name: str) -> str:
    """Help is given here, once the model's name is known, so that it can list the inputs."""
    if context.params.get("help"):
        print(context.get_help())
        if name:
            from optima.cli.arguments import describe

            describe(name)
        raise Exit
    return name or context.fail("Missing argument 'MODEL'. `optima list` shows the models.")


def _reading(context: Context) -> Reading:
    """The options that settle how a file is read, which a command declares under the names of their fields."""
    return Reading(**{field.name: context.params[field.name] for field in fields(Reading)})


_ID = "A cell, check, finding, table or paper, such as roy2009-F1."
_FORMAT = "{}. By default it follows the output's name."

Model = Annotated[
    str,
    Argument(
        metavar="MODEL",
        help="A name from `optima list`, or path/to/file.py:Class.",
        callback=_model_or_help,
        show_default=False,
    ),
]
Help = Annotated[bool, Option("--help", is_eager=True, help="Show this message, and any named model's inputs.")]
Assignments = Annotated[
    list[str] | None,
    Argument(metavar="[NAME=VALUE]...", help="Inputs and options. NAME=@FILE reads a list or a matrix."),
]
Output = Annotated[Path | None, Option("--output", "-o", help="Write to this file, whole or not at all.")]
Decimal = Annotated[str | None, Option(help="The file's decimal mark, '.' or ',', which settles 1,234.")]
Delimiter = Annotated[str | None, Option(help="The character between cells, or 'tab'.")]
Encoding = Annotated[str | None, Option(help="The file's encoding, such as cp1251.")]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook, or a document's table by number or caption.")]
Empty = Annotated[str, Option(help="For an empty input cell: 'refuse' the row, or use the paper's 'example'.")]
Keep = Annotated[list[str] | None, Option(help="Pass this column through, though it looks like an input.")]
Columns = Annotated[
    list[str] | None, Option("--column", metavar="HEADING=NAME", help="Say which input or output a heading means.")
]


@app.callback()
def main(
    version: Annotated[bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")] = False,
) -> None:
    """Check what eleven operations-research papers print, and solve their models.

    Exit codes: 0 done, 1 drift or failed rows, 2 bad input.
    """


@app.command("list")
def list_all() -> None:
    """List the papers and their models."""
    from optima.cli.checking import list_papers

    list_papers()


@app.command()
def check(
    papers: Annotated[list[str] | None, Argument(metavar="[PAPER]...", help="By default, all.")] = None,
    format: Annotated[str | None, Option(help=_FORMAT.format("table, json or csv"))] = None,
    output: Output = None,
    update: Annotated[bool, Option("--update-record", help="Accept the new verdicts as the record.")] = False,
    against: Annotated[
        Path | None,
        Option(
            metavar="SAVED.json|REFERENCES.bib",
            help="List what has changed in a record that you saved, or in the Optima entries of a BibTeX file.",
        ),
    ] = None,
) -> None:
    """Recompute the verdicts. Exit 1 if they differ from the record."""
    from optima.cli.checking import check_papers

    raise Exit(check_papers(papers or [], format, output, update, against))


@app.command()
def show(
    id: Annotated[str, Argument(metavar="ID", help=_ID)],
    digest: Annotated[
        str | None, Option(help="From a citation: say whether it still stands, and exit 1 if not.")
    ] = None,
) -> None:
    """Show one cell or finding, with its evidence."""
    from optima.cli.showing import show_id, show_standing

    if digest is not None:
        raise Exit(show_standing(id, digest))
    show_id(id)


@app.command()
def cite(
    ids: Annotated[list[str], Argument(metavar="ID...", help=_ID)],
    format: Annotated[str, Option(help="text, bibtex or csl-json.")] = "text",
) -> None:
    """Cite cells, checks, findings, tables or whole papers, in one bibliography."""
    from optima.papers import cite

    print(cite(ids, format))


@app.command(add_help_option=False)
def solve(
    context: Context,
    model: Model = "",
    assignments: Assignments = None,
    source: Annotated[
        Path | None, Option("--from", help="A CSV, TSV or xlsx file of scenarios, or - for standard input.")
    ] = None,
    prove: Annotated[bool, Option("--prove", help="Prove each optimum. Exit 1 if one is not proved.")] = False,
    at: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=VALUE",
            help="Price this policy beside the optimum: a decision or a lot size. With --from, VALUE may be a heading.",
        ),
    ] = None,
    format: Annotated[str | None, Option(help=_FORMAT.format("table, json, csv or xlsx"))] = None,
    output: Output = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    empty: Empty = "refuse",
    keep: Keep = None,
    columns: Columns = None,
    help: Help = False,
) -> None:
    """Solve a model. Inputs left out take the example's values."""
    from optima.cli.solving import solve_model

    raise Exit(solve_model(model, assignments or [], source, prove, at or [], format, output, _reading(context)))


@app.command(add_help_option=False)
def audit(
    context: Context,
    model: Model = "",
    file: Annotated[
        Path | None,
        Argument(
            metavar="FILE",
            help="A table: PDF, HTML, LaTeX, Markdown, Word, xlsx, CSV or pasted text. '-' is standard input.",
        ),
    ] = None,
    assignments: Assignments = None,
    diagnose: Annotated[bool, Option("--diagnose", help="Look for the cause of mismatches.")] = False,
    at: Annotated[
        list[str] | None,
        Option(
            metavar="NAME[=VALUE]",
            help="The table holds this decision fixed: at VALUE, or without one at the value that each row prints.",
        ),
    ] = None,
    variant: Annotated[
        list[str] | None,
        Option(metavar="MODEL", help="Another statement that values may follow, such as the paper's approximation."),
    ] = None,
    of: Annotated[
        str | None, Option(metavar="OUTPUT", help="The output that a grid shows. By default, the objective.")
    ] = None,
    format: Annotated[str | None, Option(help=_FORMAT.format("table, json, csv or html"))] = None,
    output: Output = None,
    save_reading: Annotated[
        Path | None,
        Option(metavar="FILE.csv", help="Write the table as it was read, a row for each value, to correct and audit."),
    ] = None,
    columns: Columns = None,
    decimal: Decimal = None,
    delimiter: Delimiter = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    empty: Empty = "refuse",
    keep: Keep = None,
    help: Help = False,
) -> None:
    """Judge a table, as a paper prints it, by the book's rule."""
    if file is None:
        context.fail("Missing argument 'FILE'.")
    from optima.cli.auditing import audit_file

    raise Exit(
        audit_file(
            model,
            file,
            assignments or [],
            at or [],
            format,
            output,
            _reading(context),
            save_reading,
            diagnose=diagnose,
            of=of,
            variants=variant or [],
        )
    )


@app.command(add_help_option=False)
def sensitivity(
    model: Model = "",
    assignments: Assignments = None,
    vary: Annotated[list[str] | None, Option(metavar="INPUT,...", help="The inputs to vary. By default, all.")] = None,
    steps: Annotated[str, Option(help="The changes to each input, in percent.")] = "-50,-20,20,50",
    percent: Annotated[bool, Option("--percent", help="Give every output as a percentage change.")] = False,
    digits: Annotated[int, Option(min=1, max=10, help="Digits of the largest value in a column.")] = 6,
    format: Annotated[str | None, Option(help=_FORMAT.format("table, csv, xlsx, tex or json"))] = None,
    output: Output = None,
    plot: Annotated[Path | None, Option(help="Also draw the table, in a png, svg or pdf file.")] = None,
    help: Help = False,
) -> None:
    """Change one input at a time, and solve again."""
    from optima.cli.auditing import write_sensitivity

    raise Exit(write_sensitivity(model, assignments or [], vary or [], steps, percent, digits, format, output, plot))

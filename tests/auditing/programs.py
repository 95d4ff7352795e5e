"""Writes a table through the programs that authors use. Each chooses among its own styles at random."""

import csv
import html
import re
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import takewhile

import docx
import openpyxl
import pandas as pd
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

LEFT, UP = "<", "^"  # A cell that is merged with its neighbour on that side.
THIN = "\u202f"
RAISED = str.maketrans("ab12", "ᵃᵇ¹²")
QUIET = ["--disable-background-networking", "--disable-component-update"]
PROSE = "The model is solved again as each input changes, while the others are held fixed. " * 3


@dataclass
class Table:
    """``rows`` start with so many ``heads``, and so many ``labels`` columns. A footnote mark is typed ``^{a}``.

    ``stored`` maps the text of a result to the number that a workbook holds for it.
    """

    rows: list
    heads: int
    labels: int
    number: int
    caption: str
    below: bool
    notes: list
    stored: dict

    @property
    def width(self):
        return max(map(len, self.rows))

    @property
    def title(self):
        return f"Table {self.number}. {self.caption}"

    @property
    def before(self):
        return [self.title] if self.caption and not self.below else []

    @property
    def after(self):
        return [self.title, *self.notes] if self.caption and self.below else self.notes

    def unmerged(self):
        return [["" if cell in (LEFT, UP) else cell for cell in row] for row in self.rows]

    def cells(self):
        """Each cell that is not merged into another: its row, column, text, height and width."""
        for r, row in enumerate(self.rows):
            for c, text in enumerate(row):
                if text not in (LEFT, UP):
                    down = takewhile(UP.__eq__, (lower[c] for lower in self.rows[r + 1 :]))
                    across = takewhile(LEFT.__eq__, row[c + 1 :])
                    yield r, c, text, 1 + len(list(down)), 1 + len(list(across))


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace", input="", timeout=600)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr


def is_installed(name):
    """Whether a program, or a LaTeX package's file, can be found."""
    if name.endswith(".sty"):
        return shutil.which("kpsewhich") and subprocess.run(["kpsewhich", name], capture_output=True).stdout
    return shutil.which(name)


def runs(text):
    """Each part of a cell, and whether it is raised."""
    parts = re.split(r"\^\{(.*?)\}", re.sub(r"(?<=[QTZ])\*", "^{*}", text))
    return [(part, bool(n % 2)) for n, part in enumerate(parts) if part]


def as_plain(text):
    return "".join(part.translate(RAISED) if raised else part for part, raised in runs(text))


def with_true_minus(text):
    return re.sub(r"-(?=\d)", "−", text)


def with_maths(text):
    """Symbols between dollars, as they are typed for LaTeX and pandoc."""
    text = re.sub(r"Δ?\b[AhθDQTZ]\b\*?( = [\d.]*\d)?|Δ[QTZ]\*", r"$\g<0>$", text)
    return text.replace("θ", r"\theta").replace("Δ", r"\Delta ").replace("*$", "^*$")


def as_tex(text):
    text = with_maths(text.replace(" \\ ", "\0"))
    text = re.sub(r"\^\{(.*?)\}", r"\\textsuperscript{\1}", re.sub(r"-(?=\d)", "$-$", text))
    signs = {"\0": r" $\backslash$ ", "%": r"\%", "–": "--", "″": "''", "†": r"$\dagger$", THIN: r"\,"}
    return text.translate(str.maketrans(signs))


def as_html(text):
    return "".join(f"<sup>{part}</sup>" if raised else html.escape(part) for part, raised in runs(text))


def as_html_with_maths(text):
    return re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", with_maths(text))


def as_number(text):
    """The number that a script would hold in place of this text, if any."""
    if not re.fullmatch(r"[-+]?\d+(\.\d+)?", text):
        return text
    return float(text) if "." in text else int(text)


def frame_of(table, rng, typed, *, numeric=False, pivot=False):
    """A DataFrame, and whether it has an index to write. A ``pivot`` names both axes of a two-way grid."""
    rows = [list(row) for row in table.rows]
    # With a name in the middle of its group there is no index: pandas would merge it over the next group's blanks.
    indexed = table.heads > 1 or (table.labels and rows[table.heads][0] and rng.random() < 0.7)
    labels = table.labels if indexed else 0
    for r, row in enumerate(rows):
        for c, text in enumerate(row):
            if r < table.heads and text == LEFT:
                row[c] = row[c - 1]
            elif r > table.heads and c < labels and text in ("", UP) and rows[table.heads][c]:
                row[c] = rows[r - 1][c]
            elif text in (LEFT, UP):
                row[c] = ""
    heads = [list(map(typed, row)) for row in rows[: table.heads]]
    body = [[as_number(typed(text)) if numeric else typed(text) for text in row] for row in rows[table.heads :]]
    frame = pd.DataFrame(body, dtype=object)
    if indexed:
        frame = frame.set_index(list(range(labels)))
        frame.index.names = [" ".join(filter(None, words)) for words in zip(*heads, strict=True)][:labels]
    columns = [head[labels:] for head in heads]
    frame.columns = pd.MultiIndex.from_arrays(columns) if table.heads > 1 else columns[0]
    if pivot and indexed and " \\ " in rows[0][0]:
        frame.index.name, frame.columns.name = map(typed, rows[0][0].split(" \\ "))
    return frame, bool(indexed)


def pandas_csv(table, rng, path):
    frame, index = frame_of(table, rng, as_plain, numeric=rng.random() < 0.5)
    delimiter = rng.choice(",,;\t")
    with path.open("w", encoding=rng.choice(["utf-8", "utf-8-sig"]), newline="") as file:
        prose = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        prose.writerows([as_plain(line)] for line in table.before)
        frame.to_csv(file, index=index, sep=delimiter, lineterminator="\n")
        prose.writerows([as_plain(line)] for line in table.after)


def pandas_excel(table, rng, path):
    frame, index = frame_of(table, rng, as_plain, numeric=rng.random() < 0.7)
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        frame.to_excel(book, sheet_name="Results", index=index, startrow=len(table.before))
        sheet = book.sheets["Results"]
        for line in table.before:
            sheet["A1"] = as_plain(line)
        for line in table.after:
            sheet.cell(sheet.max_row + 1, 1, as_plain(line))


def pandas_latex(table, rng, path):
    frame, index = frame_of(table, rng, as_tex, pivot=True)
    text = frame.to_latex(index=index, caption=as_tex(table.caption) or None, position="ht", escape=False)
    notes = "".join(f"\\par {as_tex(note)}\n" for note in table.notes)
    path.write_text(text.replace(r"\end{table}", notes + r"\end{table}"), encoding="utf-8")


def paragraphs(lines, typed=as_html):
    return "".join(f"<p>{typed(line)}</p>\n" for line in lines)


def pandas_html(table, rng, path):
    frame, index = frame_of(table, rng, as_html, pivot=True)
    text = paragraphs(table.before) + frame.to_html(index=index, escape=False) + paragraphs(table.after)
    path.write_text(text, encoding="utf-8")


def fill(cell, text, stored):
    """A workbook's cell that shows this text: a number with a format wherever one can show it."""
    shown = re.fullmatch(rf"([-+]?)([\d,{THIN}]+)(\.\d+)?(%?)(?:\^\{{([*†]+)\}})?", text)
    if shown:
        sign, whole, decimals, percent, mark = shown.groups("")
        digits = "#,##0" if "," in whole else "# ##0" if THIN in whole else "0"
        format = digits + re.sub(r"\d", "0", decimals) + percent + (mark and f'"{mark}"')
        number = sign + re.sub(r"\D", "", whole) + decimals
        cell.value = stored.get(number, float(number)) / (100 if percent else 1)
        cell.number_format = f"+{format};-{format}" if sign == "+" else format
    elif any(raised for _, raised in runs(text)):
        font = InlineFont(vertAlign="superscript")
        cell.value = CellRichText([TextBlock(font, part) if raised else part for part, raised in runs(text)])
    else:
        cell.value = text or None


def workbook(table, rng, path):
    book = openpyxl.Workbook()
    sheet, left = book.active, rng.choice([1, 1, 2])
    top = 1 + len(table.before) + rng.choice([0, 1])
    for line in table.before:
        fill(sheet.cell(1, left), line, {})
        if rng.random() < 0.5:
            sheet.merge_cells(None, 1, left, 1, left + table.width - 1)
    for r, c, text, height, width in table.cells():
        fill(sheet.cell(top + r, left + c), text, table.stored)
        if height * width > 1:
            sheet.merge_cells(None, top + r, left + c, top + r + height - 1, left + c + width - 1)
    for r, line in enumerate(table.after, top + len(table.rows) + rng.choice([0, 1])):
        fill(sheet.cell(r, left), line, {})
    book.save(path)


def word(table, rng, path):
    def type_in(paragraph, text):
        for part, raised in runs(typed(text)):
            paragraph.add_run(part).font.superscript = raised or None

    typed, caption_style = rng.choice([str, with_true_minus]), rng.choice([None, "Caption"])
    document = docx.Document()
    document.sections[0].left_margin = document.sections[0].right_margin = docx.shared.Inches(0.5)
    document.styles["Normal"].font.size = docx.shared.Pt(9)  # So that no number is broken across lines.
    document.add_paragraph(rng.choice([PROSE, ""]))
    for line in table.before:
        for part in rng.choice([[line], line.split(". ", 1)]):
            type_in(document.add_paragraph(style=caption_style), part)
    grid = document.add_table(len(table.rows), table.width, rng.choice([None, "Table Grid"]))
    cells = [row.cells for row in grid.rows]
    for r, c, text, height, width in table.cells():
        type_in(cells[r][c].paragraphs[0], text)
        if height * width > 1:
            cells[r][c].merge(cells[r + height - 1][c + width - 1])
    for line in table.after:
        type_in(document.add_paragraph(style=caption_style if line == table.title else None), line)
    document.save(str(path))


def web_page(table, rng, path, *, typed=as_html, merged=True):
    rows, heads = [""] * len(table.rows), table.heads if merged else 1
    single = ((r, c, text, 1, 1) for r, row in enumerate(table.unmerged()) for c, text in enumerate(row))
    for r, _, text, height, width in table.cells() if merged else single:
        tag = "th" if r < heads else "td"
        spans = f' rowspan="{height}"' * (height > 1) + f' colspan="{width}"' * (width > 1)
        rows[r] += f"<{tag}{spans}>{typed(text)}</{tag}>"
    rows = [f"<tr>{row}</tr>\n" for row in rows]
    caption = "".join(f"<caption>{typed(line)}</caption>" for line in table.before)
    rules = rng.choice(["td, th { border: 1px solid }", "table, thead { border-block: 1px solid }", ""])
    style = f"table {{ border-collapse: collapse }} td, th {{ padding: 2px 10px; text-align: right }} {rules}"
    style += " [colspan] { text-align: center }"
    page = f"""<!DOCTYPE html>\n<meta charset="utf-8"><title>Results</title><style>{style}</style><p>{PROSE}</p>
<table>{caption}<thead>{"".join(rows[:heads])}</thead><tbody>{"".join(rows[heads:])}</tbody></table>
{paragraphs(table.after, typed)}"""
    path.write_text(page, encoding="utf-8")


def pandoc(format, table, rng, path):
    source = path.with_suffix(".source.html")
    # A Markdown table has no merged cells. Pandoc's HTML gives maths in several ways.
    web_page(table, rng, source, typed=rng.choice([as_html, as_html_with_maths]), merged=format != "gfm")
    options = rng.choice([[], ["--mathml"], ["--mathjax"]]) if format == "html" else []
    run(
        "pandoc",
        "-f",
        "html+tex_math_dollars",
        "-t",
        format,
        *options,
        source.name,
        "-o",
        path.name,
        folder=path.parent,
    )


def tex_rows(table, multirow, siunitx):
    rows = [[None if cell == LEFT else "" for cell in row] for row in table.rows]
    for r, c, text, height, width in table.cells():
        cell = as_tex(text)
        if siunitx and text in table.stored:
            cell = text if siunitx == "S" else rf"\num{{{text}}}"
        elif width > 1:
            cell = rf"\multicolumn{{{width}}}{{c}}{{{cell}}}"
        elif height > 1 and multirow:
            cell = rf"{{\multirow{{{height}}}{{*}}{{{cell}}}}}"
        elif siunitx:
            cell = f"{{{cell}}}"
        rows[r][c] = cell
    return [" & ".join(cell for cell in row if cell is not None) + r" \\" for row in rows]


def manuscript(table, rng, path, *, packages=()):
    """Without ``packages``, it needs only what the smallest TeX installations have."""
    siunitx = "siunitx" in packages and rng.choice(["S", "num"])
    rows = tex_rows(table, "multirow" in packages, siunitx)
    booktabs = rng.random() < 0.6
    top, middle, bottom = (r"\toprule", r"\midrule", r"\bottomrule") if booktabs else [r"\hline"] * 3
    bar = "" if booktabs else rng.choice(["", "|"])
    align = "S[table-format=-4.5]" if siunitx == "S" else rng.choice("rcl")
    columns = bar.join(["", "l", *[align] * (table.width - 1), ""])
    caption = rf"\setcounter{{table}}{{{table.number - 1}}}\caption{{{as_tex(table.caption or 'Results')}}}"
    tabular = [rf"\begin{{tabular}}{{{columns}}}", top, *rows[: table.heads], middle, *rows[table.heads :], bottom]
    tabular += [r"\end{tabular}", *(rf"\par{{\footnotesize {as_tex(note)}}}" for note in table.notes)]
    fonts = rng.choice([[], ["mathptmx"], ["lmodern"]]) if packages else []
    lines = [
        rf"\documentclass[{rng.choice([10, 11])}pt]{{article}}",
        rf"\usepackage{{{','.join(['booktabs', *packages, *fonts])}}}",
        r"\setlength{\textwidth}{7in}\setlength{\oddsidemargin}{-0.25in}",
        r"\begin{document}",
        PROSE,
        r"\begin{table}[h!]\centering",
        *([*tabular, caption] if table.below else [caption, *tabular]),
        r"\end{table}",
        "",
        PROSE,
        r"\end{document}",
    ]
    path.write_text("\n".join(lines), encoding="utf-8")


def pdflatex(table, rng, path, *, packages=()):
    source = path.with_suffix(".tex")
    manuscript(table, rng, source, packages=packages)
    run("pdflatex", "-halt-on-error", "-interaction=nonstopmode", source.name, folder=path.parent)


def pdftotext(options, table, rng, path):
    source = path.with_suffix(".pdf")
    pdflatex(table, rng, source)
    run("pdftotext", *options, source.name, path.name, folder=path.parent)


def libreoffice(format, paths):
    folder = paths[0].parent
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", format, "--outdir", "saved", *paths, folder=folder)
    return [folder / "saved" / f"{path.stem}.{format.partition(':')[0]}" for path in paths]


def chromium(paths):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET).new_page()
        for path in paths:
            page.set_content(path.read_text(encoding="utf-8"))
            page.pdf(path=path.with_suffix(".pdf"), margin=dict.fromkeys(["top", "left", "right"], "2cm"))
    return [path.with_suffix(".pdf") for path in paths]


@dataclass(frozen=True)
class Program:
    """``write`` makes one file, and ``convert`` turns a batch of those into others.

    A program that ``flattens`` raised text joins a footnote's digit to its value, beyond any reader's telling.
    """

    suffix: str
    write: Callable
    needs: tuple = ()
    convert: Callable = list
    flattens: bool = False

    @property
    def missing(self):
        return [name for name in self.needs if not is_installed(name)]


def resaved(suffix, write, format, **options):
    return Program(suffix, write, ("soffice",), partial(libreoffice, format), **options)


IN_CI = {
    "pandas-csv": Program(".csv", pandas_csv),
    "pandas-excel": Program(".xlsx", pandas_excel),
    "pandas-latex": Program(".tex", pandas_latex),
    "pandas-html": Program(".html", pandas_html),
    "openpyxl": Program(".xlsx", workbook),
    "python-docx": Program(".docx", word),
    "pandoc-docx": Program(".docx", partial(pandoc, "docx"), ("pandoc",)),
    "pandoc-html": Program(".html", partial(pandoc, "html"), ("pandoc",)),
    "pandoc-latex": Program(".tex", partial(pandoc, "latex"), ("pandoc",)),
    "pandoc-gfm": Program(".md", partial(pandoc, "gfm"), ("pandoc",)),
    "pdflatex": Program(".pdf", pdflatex, ("pdflatex",)),
}
PROGRAMS = IN_CI | {
    "latex-source": Program(".tex", partial(manuscript, packages=["multirow", "siunitx"])),
    "pdflatex-multirow": Program(".pdf", partial(pdflatex, packages=["multirow"]), ("pdflatex", "multirow.sty")),
    "pdflatex-siunitx": Program(".pdf", partial(pdflatex, packages=["siunitx"]), ("pdflatex", "siunitx.sty")),
    "pdftotext": Program(".txt", partial(pdftotext, []), ("pdflatex", "pdftotext"), flattens=True),
    "pdftotext-layout": Program(".txt", partial(pdftotext, ["-layout"]), ("pdflatex", "pdftotext"), flattens=True),
    "chromium": Program(".html", web_page, ("chromium",), chromium),
    "calc-xlsx": resaved(".xlsx", workbook, "xlsx"),
    "calc-csv": resaved(".xlsx", workbook, "csv:Text - txt - csv (StarCalc):44,34,76", flattens=True),
    "calc-html": resaved(".xlsx", workbook, "html"),
    "writer-docx": resaved(".docx", word, "docx"),
    "writer-html": resaved(".docx", word, "html"),
    "writer-pdf": resaved(".docx", word, "pdf"),
}

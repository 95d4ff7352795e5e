# %% [markdown]
# # Auditing a table
#
# `optima audit MODEL FILE` tells an author or a referee whether a table is right and, if not, why. Give it the table as the
# paper prints it. Each value keeps its printed digits, and is judged against the correct model by
# [the book's rule](method.md#verdicts). MODEL is one of [the book's](models.py), or [your own](new-paper.py).
#
# ## An example
#
# These are the first rows of Table 3 in [the paper on outsourcing](../notebooks/jain2011.py), as they would be pasted from a
# PDF. None is right under the inputs of its other tables, and `--diagnose` finds the cause without a hint.

# %% tags=["remove-input"]
from terminal import terminal

from optima.papers import find_paper

rows = find_paper("jain2011").table("3").rows[:3]
text = "b r∗ P\n" + "".join(f"{row['b']} {row['r']} {row['P']}\n" for row in rows)
terminal("optima audit outsourcing table.txt --diagnose", {"table.txt": text})

# %% [markdown]
# The first lines say how the table was read: check them before you quote a verdict. Inputs that the table does not give
# take the example's values, unless you add them as `name=value`. The exit code is 0 whatever the verdicts, 1 if a row or a
# value could not be solved or read with certainty, and 2 if the file is refused.
#
# A value is `proved` if [the proof](proof.md) covers the optimum that it was compared with, and for a change the base case too.
# The summary counts the scenarios that are not. Rows are solved as a batch, in which a model's fast case skips the proof, so
# "no" is common and is no fault of the table. `optima solve MODEL name=value --prove` runs the proof on any one of them. A
# warning about an optimum is in the summary, and is saved in every format.
#
# ## From Python, and the report
#
# `optima.audit` takes a path, or a DataFrame whose printed values are text. In a notebook it shows the report, with the table
# in its own shape. `--output report.html` writes the same as one page that needs no other file. This made-up table varies one
# input at a time, and has two digits swapped in one cell:

# %%
import pandas as pd

import optima

printed = pd.DataFrame(
    [
        ["m", "−20", "58.08", "+3.86"],
        ["", "+20", "61.54", "−3.64"],
        ["c", "−50", "59.15", "+0.34"],
        ["", "+50", "60.09", "−0.24"],
    ],
    columns=["Parameter", "% change", "r*", "ΔP* (%)"],
)
optima.audit("outsourcing", printed)

# %% [markdown]
# ## What it reads
#
# ### Formats
#
# The format is told from the content, and `-` as the file is standard input. Nothing that is read is run.
#
# | format | notes |
# |---|---|
# | CSV, xlsx | Text and numbers are read [as for `solve`](your-numbers.py#text-and-numbers). In a workbook, a value has the digits that its number format shows. |
# | LaTeX | A `tabular`, alone or in a manuscript, with booktabs, `\multirow`, `\multicolumn`, `\diagbox`, its caption and its table notes. `\input` is never followed, and of your own macros only plain `\newcommand` and `\def` are expanded. |
# | Markdown | A table with bars. |
# | Word | A table in a docx file, with merged cells and Word's own equations. Tracked changes count as accepted. Pictures and MathType objects cannot be read. |
# | text from a PDF | One row to a line, or one cell to a line if every heading is known. A row that lacks a value gets no verdict, since the text does not show which it lacks: type a dash there. |
#
# Of several tables in a document, the one with most numbers under the model's names is read; `--sheet 2` reads the second.
# CSV and xlsx may have a million cells. LaTeX, Markdown and pasted text may have two million characters, and a table in a
# document about 200 columns.
#
# ### Shapes
#
# | shape | its header, for example |
# |---|---|
# | a scenario in each row | `A  h  T*  Z*` |
# | one input at a time, by value, by step or both | `Parameter  % change  T*  Z*` |
# | the steps across the page | `Parameter  −20%  +20%` |
# | a two-way grid | `A \ h  0.5  1.0`, or `A  h = 0.5  h = 1.0` |
# | groups of columns | `θ = 0.1` over `T*  Z*`, then `θ = 0.2` over the same |
# | any of these side by side, stacked or transposed | `A  T*  Z*  h  T*  Z*` |
#
# - **Headings** are the model's names, meanings or symbols (`θ`, `\theta`, `T*`, `$T^{*}$`, `C_3`), with any unit in brackets.
#   Case counts in a symbol. Where the paper's notation differs, `--column K=order_cost` maps a heading or a parameter.
# - **A parameter** is named once for its group: in the first row, in the middle, or in a title above it. Ditto marks work.
# - **An empty input** takes the value of its group if every value in the column heads a group, and the base value if each
#   row fills in only one input. Any other gap leaves its row without a verdict.
# - **The base case** is also read from the table: from a caption or a note such as `θ = 0.1`, a column of base values, or
#   values printed beside their steps, or the row whose change is zero.
# - **Outputs** are levels, or changes from the base case: `ΔZ* (%)`, `% change in Z*`, `702.00 (+13.27%)`. Where a heading
#   such as `ΔZ` leaves it open, a column is read as the percentages, shares, differences or ratios that most of it is near.
#   An arrow, as in `28.01↓`, is the sign of a change.
# - **Some tables measure each change from the row above**, or from the column to the left. The audit reads a table that way if
#   most of its values are then nearly right, and at least two more fit than when measured from the base case. The first
#   change of each group is still measured from the base case, or is zero.
# - **Some authors round their results before taking the changes.** Such changes get the verdict *rounding*. The audit rounds to
#   the decimals that the table prints. If the table prints only changes, it looks for a number of decimals that accounts for
#   at least three values and four fifths of the misses.
# - **A grid** shows the objective, unless its corner, its caption or `--of OUTPUT` names another output.
# - **A row's input may itself be rounded,** as when 0.1125 is printed as 0.112. So a row that does not follow is tried at any
#   step of a multiple of 5% that rounds to its input. A row that takes its parameter's name from its group is also tried under
#   the other groups' names. If all its values then follow, a note says so.
# - **An input may stand for a fraction,** as 0.33 does for 1/3 or 0.082 for 30/365. The audit tries the denominators 3, 6, 7, 8, 9
#   and 12, and for an input below one also 24, 52 and 365. It takes the fraction, with a note, if that makes no value wrong,
#   puts at least two right, and leaves at most half that many wrong.
# - **A fraction** is divided out, but `30/365` under an input in days is 30 days.
# - **Footnote marks** on values are passed over, and a dash or "infeasible" is no value. A value with more than 13 digits
#   is taken to be unrounded output, and is judged to 8.
#
# ### What it cannot read never counts against the author
#
# Every cell is used, or named as left out. A row that cannot be read or solved is reported, and its values get no verdict.
# A value also gets no verdict if it fails as we read the table, but might pass on another reading. The report gives the reason:
#
# - Measuring from the row above, or taking a fraction, would put it right, but the evidence falls short of the rules above.
# - Most rows follow, and this one would at some input that rounds to the printed one, as √2 does to 1.41. This needs two
#   values in the row that miss by more than their last digit. With only one, we cannot tell a rounded input from a slip, and
#   judge the row as printed.
# - Its row [may have an unquoted comma](your-numbers.py#text-and-numbers) in a number.
#
# Some of what is left out might be an input: an unknown column of numbers before the results, a title among the rows, or
# `k = 3` in a caption. If every value is reproduced without it, it did not matter. Otherwise the file is refused, with the row
# and the column. Map it with `--column`, or say with `--keep` that it changes nothing.
#
# ## How a diagnosis works
#
# A diagnosis asks whether one wrong input would explain the table. It takes each input of the base case in turn, and each
# vertex of a fuzzy one. It picks a cell that does not match, and solves for the value of the input that would give that cell.
# This value is a *suspect* only if it also predicts other such cells [beyond chance](method.md#departures), and leaves at
# most a fifth as many wrong as there were.
#
# - Suspects come best first: those that leave fewest cells wrong, and then the simplest values.
# - A suspect is matched with the common slips: a power of ten, swapped digits, days for years, a dropped or wrong digit.
# - A table whose values are all cut off, or all rounded up, is reported as such, also beside a wrong input.
# - Where several inputs explain the table equally well, the audit says so. More columns or more digits may tell them apart.
# - It solves the model dozens of times for each input, so it is slow for a model with several searched decisions.
# - A sound table gives no suspect. Nor, as a rule, does a single wrong cell, a wrong formula, or two wrong inputs at once.
#
# ## Making a sensitivity table
#
# `optima sensitivity` changes one input at a time, from the example or from a base case given as `name=value`.

# %% tags=["remove-input"]
terminal(
    "optima sensitivity unreliable-production demand=100 --vary K,h --steps=-20,20"
)

# %% [markdown]
# | option | does |
# |---|---|
# | `--output FILE` | writes CSV, xlsx, LaTeX (`.tex`) or JSON. The file records its base case, so `audit` reads any of the first three back with no argument. |
# | `--percent` | gives every output as a percentage change |
# | `--digits N` | sets the digits of the largest value in each column |
# | `--plot FILE` | draws each output against the steps, as png, svg or pdf |
#
# Each row is solved by itself, with the proof, and `proved` gives the outcome. A saved table keeps any warning: in a last
# column, or in LaTeX in its note.
#
# The LaTeX is a `tabular` that needs no package, and compiles with pdfLaTeX (TeX Live 2022). A symbol is typeset only if it is
# Latin or Greek letters and digits, with accents, a subscript and a superscript. Otherwise its input or output goes by name, as
# text, and a character that pdfLaTeX lacks is given by its code point.
# More than six columns are set smaller, but eleven or more still overrun the text of an `article`: lower `--digits`, or wrap the table in
# graphicx's `\resizebox{\linewidth}{!}{...}`. It does not break across pages.
#
# A whole input is rounded after its step, and one that is zero is not varied. A step that leaves the model's range gives an
# empty row, its cause, and exit code 1. From Python, `model.sensitivity()` returns a DataFrame.

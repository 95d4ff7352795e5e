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
from optima.cli.terminal import terminal
from optima.papers import find_paper

rows = find_paper("jain2011").table("3").rows[:3]
text = "b r∗ P\n" + "".join(f"{row['b']} {row['r']} {row['P']}\n" for row in rows)
terminal("optima audit outsourcing table.txt --diagnose", {"table.txt": text})

# %% [markdown]
# The first lines say how the table was read: check them before you quote a verdict. Inputs that the table does not give
# take the example's values, unless you add them as `name=value`. The exit code is 0 whatever the verdicts, 1 if a row or a
# value could not be solved or read with certainty, and 2 if the file is refused.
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
# | CSV, xlsx | [Read like any other file](your-numbers.py). In a workbook, a value has the digits that its number format shows. |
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
# - **Changes from the row above**, or from the column to the left, are judged so if most are near that reading and at least
#   two more values fit it than fit the base case. The first of each group is then measured from the base case, or is zero.
# - **Changes taken from rounded levels** get the verdict *rounding*. The levels have the decimals that the table prints. If it
#   prints none, decimals are searched for, and must account for three values or more and leave at most a fifth of the misses.
# - **A grid** shows the objective, unless its corner, its caption or `--of OUTPUT` names another output.
# - **A row by value that does not follow** is tried at a step of a multiple of 5% that rounds to its input (0.112 for 0.1125),
#   and, if it takes its name from its group, under the other groups' names. If all its values then follow, a note says so.
# - **An input printed short**, as 0.33 for 1/3 or 0.082 for 30/365, is tried as that fraction, in rows, steps and captions.
#   The denominators are 3, 6, 7, 8, 9 and 12, and below one also 24, 52 and 365. The fraction is taken, with a note, if it
#   spoils no value, mends at least two, and leaves at most half as many wrong as it mends.
# - **A fraction** is divided out, but `30/365` under an input in days is 30 days.
# - **Footnote marks** on values are passed over, and a dash or "infeasible" is no value. A value with more than 13 digits
#   is taken to be unrounded output, and is judged to 8.
#
# ### What it cannot read never counts against the author
#
# Every cell is used, or named as left out. A row that cannot be read or solved is reported, and its values get no verdict.
# Nor does a value that fails under one reading when another is in doubt. The report gives the reason:
#
# - A change from the row above, or a fraction, would mend it, but the evidence falls short of the rules above.
# - Most rows follow, and this one would at some input that rounds to the printed one, as √2 does to 1.41. That takes two
#   values that are out by more than their last digit. With one, a rounded input cannot be told from a slip, and is judged as printed.
# - Its row [may have an unquoted comma](your-numbers.py#text-and-numbers) in a number.
#
# Some of what is left out might be an input: an unknown column of numbers before the results, a title among the rows, or
# `k = 3` in a caption. If every value is reproduced without it, it did not matter. Otherwise the file is refused, with the row
# and the column. Map it with `--column`, or say with `--keep` that it changes nothing.
#
# ## How a diagnosis works
#
# For each input of the base case, and each vertex of a fuzzy one, the audit solves one mismatched cell for the value that
# would give it. That value is a suspect only if it then predicts other mismatched cells
# [beyond chance](method.md#departures), and leaves at most a fifth as many wrong as there were.
#
# - Suspects come best first: those that leave fewest cells wrong, and then the simplest values.
# - A suspect is matched with the common slips: a power of ten, swapped digits, days for years, a dropped or wrong digit.
# - A table whose values are all cut off, or all rounded up, is reported as such, also beside a wrong input.
# - Where several inputs explain the table equally well, the audit says so. More columns or more digits may part them.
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
# The LaTeX is a `tabular` that needs no package. We compiled it with pdfLaTeX (TeX Live 2022) for ten of the book's models.
# More than six columns are set smaller, but eleven or more still overrun the text of an `article`: lower `--digits`, or wrap the table in
# graphicx's `\resizebox{\linewidth}{!}{...}`. It does not break across pages.
#
# A whole input is rounded after its step, and one that is zero is not varied. A step that leaves the model's range gives an
# empty row, its cause, and exit code 1. From Python, `model.sensitivity()` returns a DataFrame.

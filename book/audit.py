# %% [markdown]
# # Auditing a table
#
# `optima audit MODEL FILE` tells an author or a referee whether a table is right and, if not, why. Give it the table as the
# paper prints it, in a PDF, a web page or [another format](files.md#formats). Each value keeps its printed digits, and is judged against the correct model by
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
# The summary comes first, and then the values that fail; CSV and JSON keep every value. The notes say how the table was read:
# check them before you quote a verdict. Inputs that the table does not give take the example's values, unless you add them as
# `name=value`. The exit code is 0 whatever the verdicts, 1 if a row or a value could not be solved or read with certainty, and 2
# if the file is refused.
#
# A value is `proved` if [the proof](proof.md) covers the optimum that it was compared with, and for a change the base case too.
# The proof takes no fuzzy input, and a table of more than 100 scenarios is solved as a batch, which may skip it. So "no" is no
# fault of the table. A warning about an optimum is in the summary, and is saved in every format.
#
# ## From Python, and the report
#
# `optima.audit` takes a path, or a DataFrame whose printed values are text. In a notebook it shows the report, with the table
# in its own shape. `--output report.html` writes the same as one page for the authors, which needs no other file. It has a
# summary by column, each cause with its cost, the table with the paper's row numbers, the model typeset with its file's SHA-256,
# and how the table was read. This made-up table varies one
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
# ## Three questions for each row
#
# A row that prints a policy makes three claims, and the audit tests them apart. The policy is the row's decisions. If a
# continuous one is not printed, an output such as the lot stands in. Any decision that is still open is at its best.
#
# | Question | How it is tested | In `policies` |
# |---|---|---|
# | Is the policy feasible? | It is not if some bound or constraint fails for every policy that rounds to it. | `feasible`, `breaks` |
# | Do the other values follow from it? | They must come from the policy as printed, or from one policy that rounds to it. | `consistent` |
# | Is it optimal? | Each decision must round to the optimum's. If not, the policy is priced. | `optimal`, `loss_share` |
#
# A value that follows from a policy that is not optimal is *explained*, and the policy's own cells stay *unexplained*. A value
# that was worked out from an optimal policy as printed, such as demand times a rounded cycle, is *rounding*.
#
# Authors may also keep more digits than they print, or round the lot first and work out the cycle from it. That is *rounding*
# too. But it could excuse a slip, so it counts only if it mends more than a fifth of the rows, and at least two out of three or more.
#
# ### Held decisions
#
# A held decision is an input: it gets no verdict, and the other decisions must be the best for it. The summary says what it
# would be if it were free, and `holding_loss_share` what holding it costs, in case the paper calls that value optimal.
#
# | The table has | The decision is held |
# |---|---|
# | "n = 2" in a caption, a heading or a row's label | always, unless the words report the optimum |
# | a row for each n, with the same inputs | if half of the other values then follow |
# | the same n in every row, where most optima have another | the same, unless the heading has a star |
# | none of these | with `--at n=2`, or `--at n` for each row's own value |
#
# A whole decision that ties with ours is held too, so that either of two optima passes.
#
# ## Variants
#
# `--variant MODEL`, or `variants=[...]`, offers another statement of the model, such as the paper's Taylor approximation.
# [A new paper](new-paper.py) makes one in a line. A value that a variant gives, at its own optimum or under the printed policy, is
# *explained* and names it. It must fit that column better than chance would, and reach [the odds](method.md#departures) of a cause that we search
# for if it mends less than half of the column's failures. `columns` says which statement each column follows.
#
# ## Patterns, causes and their cost
#
# A pattern describes the values that fail, and changes no verdict. It is given only if chance would seldom give it.
#
# | Pattern | Needs |
# |---|---|
# | A column is a constant multiple of the model's. | One `factor` fits every value, at least three different values miss, they reach the odds, and no constant difference fits as well. |
# | Only one column fails. | Most of it fails, and slips at random places would gather so in at most one table in ten. |
# | Only one group of rows fails. | The same, for rows that vary one input, share a value of one, or have their optimum in one regime. |
#
# `causes` lists the patterns, the variants and the suspect that explain values, and the policies that are infeasible or not optimal.
# Each has two costs. `loss_share` is the most that its printed policies lose under the model, or for a variant its own optimum.
# `error_share` is the most by which one of its values is off.
#
# ## Correcting the reading
#
# [The reader](reading.md) knows [the usual layouts](files.md#results-for-audit). For any other, `--save-reading` writes what
# it made of the table, with a row for each value. It does so even if it refuses the table. Correct that file in a spreadsheet,
# and audit it in the table's place. It holds the inputs that you gave, so it needs no arguments but any `--variant` and `--at NAME`.

# %% tags=["remove-input"]
terminal(
    "optima audit outsourcing table.csv --save-reading read.csv",
    {"table.csv": "Parameter,% change,r*\nm,-20,58.08\n,+20,61.54\n"},
    shows="read.csv",
)

# %% [markdown]
# | Column | Says |
# |---|---|
# | `source` | where the value stood |
# | `label` | the paper's own number for the row |
# | `output`, `shows`, `printed` | what it is; `level`, `% change` or `change`; and its text, or a dash for none |
# | `NAME (base)`, `NAME (value)`, `NAME (% step)` | its inputs, and any held decision. Add any that you need. A dash under a base value means the example's. |
# | `scale` | what turns a printed level into the model's unit |
# | `fault`, `doubt`, `assumptions` | [what was not read with certainty](#what-it-cannot-read-never-counts-against-the-author). Clear the cell once the row is right. |
# | `as read` | its digits and its order, which a spreadsheet would lose, and any star. Clear it to change only trailing zeros. |
#
# Columns that no row needs are not written. The option replaces no file but an earlier reading.

# %% [markdown]
# ## What a table leaves open
#
# The audit takes the interpretation that the values bear out, and a note says so.
#
# - **A heading such as `ΔZ`** is read as the percentages, shares, differences or ratios that most of its column is near.
#   In a table by value, the row whose change is zero gives the base case.
# - **Some tables measure each change from the row above**, or from the column to the left. The audit reads a table that way if
#   most of its values are then nearly right, and at least two more fit than when measured from the base case. The first
#   change of each group is still measured from the base case, or is zero.
# - **Some authors round their results before taking the changes.** Such changes get the verdict *rounding*. The audit rounds to
#   the decimals that the table prints. If the table prints only changes, it looks for a number of decimals that accounts for
#   at least three values and four fifths of the misses.
# - **A row's input may itself be rounded,** as when 0.1125 is printed as 0.112. So a row that does not follow is tried at any
#   step of a multiple of 5% that rounds to its input. A row that takes its parameter's name from its group is also tried under
#   the other groups' names. Either is taken only if all the row's values then follow.
# - **An input may stand for a fraction,** as 0.33 does for 1/3 or 0.082 for 30/365. The audit tries the denominators 3, 6, 7, 8, 9
#   and 12, and for an input below one also 24, 52 and 365. It takes the fraction if that makes no value wrong,
#   puts at least two right, and leaves at most half that many wrong.
# - **A value with more than 13 digits** is taken to be unrounded output, and is judged to 8.
#
# ## What it cannot read never counts against the author
#
# A row that cannot be read or solved is reported, and its values get no verdict. Nor does a value that fails as we read the
# table, but might pass on another reading:
#
# - Measuring from the row above, or taking a fraction, would put it right, but the evidence falls short of the rules above.
# - Most rows follow, and this one would at some input that rounds to the printed one, as √2 does to 1.41. This needs two
#   values in the row that miss by more than their last digit. With only one, we cannot tell a rounded input from a slip, and
#   judge the row as printed.
# - The table has no minus sign, and it would follow with one. Text copied from a PDF can lose them, or show them as 2.
# - Its row may have an unquoted comma in a number, or a footnote gives inputs to only some rows.
#
# What is left out may be an input: an unknown column of numbers before the results, a title among the rows, or "when demand is
# 120" in a caption. It did not matter if the values that it bears on follow without it. Of each output, a fifth of them may
# fail, or one if two others follow. Otherwise the file is refused, with the row and the column. Give the input as `name=value`,
# map it with `--column`, or say with `--keep` that it changes nothing.
#
# ## How a diagnosis works
#
# A diagnosis asks whether one wrong input would explain the table. It takes each input of the base case, and each vertex of a
# fuzzy one, estimates it from three rows, and tries the simplest nearby values on the whole table. Of the cells that a value
# mends, the one with most digits counts as used. The value is a *suspect* only if it predicts the others
# [beyond chance](method.md#departures), and leaves at most a fifth as many wrong as there were.
#
# - Suspects come best first: those that leave fewest cells wrong, and then the simplest values.
# - A suspect is matched with the common slips: a power of ten, swapped digits, days for years, a dropped or wrong digit.
# - It allows for values that were worked out from a rounded policy, and for a column of inputs that is itself rounded.
# - A table whose values are all cut off, or all rounded up, is reported as such, also beside a wrong input.
# - Where several inputs explain the table equally well, the audit says so. More columns or more digits may tell them apart.
# - The values under a suspect come from the search alone, without the proof.
# - The command prints the verdicts before it starts; the [benchmarks](benchmarks.md) say how long it takes. It can miss a slip
#   where the results do not move steadily with the input, as when whole decisions jump.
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

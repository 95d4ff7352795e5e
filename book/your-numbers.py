# %% [markdown]
# # Your own numbers
#
# Every model takes your inputs in place of the paper's. The [model reference](models.py) lists them, as does
# `optima solve MODEL --help`.
#
# ## One scenario

# %% tags=["remove-input"]
from terminal import terminal

from optima.display import say

terminal("optima solve unreliable-production demand=120 setup_cost=450 --prove")

# %% [markdown]
# `proved` says whether [the proof](proof.md) has ruled out a better policy within a wide range. The proof covers the lot-size models and your
# own, with crisp inputs. `--prove` gives it a larger budget, prints its certificate with the region that it covers, and exits
# with 1 if it fails. An input may go by its symbol, as `K=450`, and a fuzzy one is given by its vertices, as `demand=72,76,84,88`. An
# option of `solve()` is given in the same way, as `method=vertices`.
#
# The command says on standard error how it read any argument that is not a plain number, and prints any warning there.
# The same from Python:

# %%
from optima.models import UnreliableProduction

model = UnreliableProduction(demand=120, setup_cost=450)
best = model.solve()
best.run_time, best.cost, model.objective_at(run_time=3)

# %% [markdown]
# ## What your present policy costs
#
# `--at` prices the policy that you use today beside the optimum, term by term. Give a decision, or an output such as the
# lot size. `lot_size` and `order_quantity` both name the lot in any model that has one. Repeat `--at` to fix several
# decisions. Those that you leave out are set at their best. With fuzzy inputs you get the total only. From Python this is `model.price_policy(lot_size=800)`.

# %% tags=["remove-input"]
terminal("optima solve unreliable-production demand=120 --at lot_size=800")

# %% [markdown]
# ## A spreadsheet of scenarios
#
# `--from` reads a CSV, TSV or xlsx file with a scenario to a row, or standard input if the name is `-`. It first says how it
# read the file. A column that is not an input passes through. A bad row is marked with its reason, the others are solved,
# and the exit code is 1. To stay fast, a row that takes a model's fast case skips the proof, and so is not `proved`. That is no
# failure, and `--prove` runs the proof on every row.

# %% tags=["remove-input"]
items = """\
Item,Demand (units/month),K ($)
A-17,10,450
B-02,5,900
C-40,,700
Total,15,
"""
terminal(
    "optima solve unreliable-production --from items.csv", {"items.csv": items}, exits=1
)

# %% [markdown]
# A column may also hold an option, such as `method`, or each item's present policy. `--at lot_size` prices the column
# headed `lot_size` or "Current lot size", and `--at "lot_size=We order"` one with another heading. A row whose cell is
# empty is solved and not priced.
#
# ### Saving the results
#
# `--output results.xlsx`, `.csv` or `.json` keeps the results, with the values of the inputs that were left at the example.
# [Commands](commands.py#solve) lists the columns and fields.
#
# - The file is replaced whole or not at all. If every row fails, an earlier file is left as it was.
# - No command replaces a file that is read-only, or one that it has read, under any name or link. That includes your model's
#   file, what that file opens or imports, and standard input redirected with `<`. The source of a pipe cannot be known.
# - A workbook is replaced only if it is an earlier result of Optima's, and has no sheet that the new one would lack.
# - If one of your columns has the name of an output, it keeps that name, and ours ends in `_solved`. So when
#   you solve a file of results again, `proved` and `status` describe the old outputs, and `proved_solved` the new ones.
# - Your text stays text. In xlsx it is never a formula or a number. In CSV, text that a spreadsheet would run as a formula
#   gains a leading apostrophe. On a terminal, control characters are spelt out.
#
# ## How files are read
#
# This section is about `solve --from`. `audit` reads text and numbers in the same way, but has
# [its own rules for a table's layout](audit.py#what-it-reads). Neither runs anything that it reads. **Every cell that is not empty is used, passed
# through, or named as left out. If what is left out could change the answer, the file is refused**, with the row, the column
# and the cause, before any of it is solved:

# %% tags=["remove-input"]
terminal(
    "optima solve unreliable-production --from typo.csv",
    {"typo.csv": "demand,set_up_cots\n120,450\n"},
    exits=2,
)

# %% [markdown]
# The reader knows English words and the model's own notation. A column under an unrelated name, such as "Sales" for
# `demand`, passes through unused, so look over the lines `passed through` and `left at the example`.
#
# ### Headings
#
# | In the file | What happens | Option |
# |---|---|---|
# | `Holding Cost`, `holding-cost` | read as `holding_cost` | |
# | the model's symbol: `h`, `θ`, `\theta`, `C_3`, `$T^{*}$` | read, with case respected | |
# | a name with a year or another symbol in brackets: `Demand (2026)`, `Setup cost (S)` | read, unless the letter could be a unit, as `M` could | |
# | another name or symbol | passed through | `--column Sales=demand` |
# | a near miss, a synonym such as "Ordering cost" for `setup_cost`, a symbol in the wrong case, or an input with more words | refused, if that input has no column | `--column`, `--keep` |
# | `(%)`, `(thousands)`, `(per month)`, `in days` | converted to the model's unit; a cell that shows its own `%` is divided only once | |
# | part of the unit, as `$/unit` for `$/unit/year` | read as the model's unit | |
# | a unit that cannot be converted, two currencies, or a column beside an input that gives it another unit | refused | `--column "Sales=demand (units/year)"` |
#
# A year is 365 days or 12 months, and a week is 7 days. Hours are not converted, since a working year has no fixed number of
# them. Any one currency will do, and any one measure of goods.
#
# ### Layout
#
# | In the file | What happens | Option |
# |---|---|---|
# | a header of several rows, or a row of units under it | joined | |
# | `Holding cost, 2` or `h = 2` above the header | used for every row | |
# | an input to a row, with values to its right | each column of values is a scenario | |
# | titles, notes, and the header repeated | left out, with a notice | |
# | a title or note that gives a unit or an input, as "in thousands" or "Monthly figures" | refused | |
# | a second table, or an input below or beside the table | refused | `--keep`, if it is a label |
# | a row labelled "Total", "Subtotal" or "Sum" | left out, with a notice | |
# | a row such as "Average" or "North total", or a last row that alone has no label | left out, with a notice, if its numbers sum up those above | |
# | an empty input cell | the row is refused | `--empty example` |
# | several sheets | the first that has a header is read | `--sheet` |
# | merged cells | the value counts in each | |
# | hidden rows and columns | read, with a notice | |
# | a formula in a workbook | the value that was saved with it; the row is refused if it was never calculated | |
#
# ### Text and numbers
#
# | In the file | What happens | Option |
# |---|---|---|
# | UTF-8, UTF-16, byte-order marks, any line ends | detected | |
# | another encoding | read as Windows-1252, with a notice | `--encoding` |
# | commas, semicolons, tabs or bars between cells | detected | `--delimiter` |
# | `1,234.5`, `1.234,5`, `1 234,5`, `12%`, `−3`, `$40`, `USD 40` | read as numbers | |
# | a percentage for an amount of money, or two of `$`, `€`, `£` and `₹` in one row | the row is refused | |
# | a workbook's number format | the stored value is read, not the rounded one; a unit in the format, as `0"%"`, is converted, and thousands shown by `#,##0,` count once under `(thousands)` | |
# | `1,234`, or `1.234` between semicolons | read with the decimal mark that the file's other numbers show; otherwise the row is refused | `--decimal` |
# | `(72, 76, 84, 88)` or `(0,4; 0,5; 0,6)` | a fuzzy number | |
# | an `.xls` or `.ods` file | refused: save it as xlsx or CSV | |
#
# In a comma-separated file, put `"1,200"` in quotes. Without them it is two cells, and moves the rest of its row along.
# Where two cells could be one such number, the reader looks at the row's length and at the column after the last input.
# In a list, or where the inputs run down the page, such a row stops the whole file.
#
# | In the file | What happens | Option |
# |---|---|---|
# | the row has a value beyond the header, or overruns it by an empty cell where others do not | the row is refused | |
# | that column is headed "Notes", "Comments" or the like, or by nothing, and holds a number | the row is refused | `--keep` |
# | that column holds a number, where other rows have words or nothing | the row is refused | `--keep` |
# | none of these, as when the column holds a number in every row | solved as it stands: nothing shows that a number was split | |

# %% tags=["remove-input"]
from optima.tables import options

say(f"""
A file may have up to {options.MOST_ROWS:,} rows, {options.MOST_COLUMNS:,} columns, {options.MOST_CELLS:,} cells and
{options.MOST_BYTES / 1e9:g} GB, and a workbook may unpack to {options.MOST_UNPACKED_BYTES / 1e9:g} GB. Scenarios are read,
solved and written a block at a time, and wait in a temporary file meanwhile, so a long CSV file needs no more memory than
a short one. CSV is much quicker than xlsx, and `--prove` and `--at` work row by row. A file that holds a
matrix or a list may have {options.MOST_ARRAY_CELLS:,} cells.
""")

# %% [markdown]
# ## Matrices and lists
#
# A list or a matrix is given in line, as `supply=30,20` or `numerator="4,2;1,3"`, or from a file, as `NAME=@FILE`.
#
# - Labels are matched between files, so they may come in any order. What has none is taken in the order of the
#   numerator, or else of the first input that has labels. So is what is only numbered, as S1, S2, S3. Other labels that do not
#   match are refused.
# - A tableau's last column, if headed "Supply", and its last row, if labelled "Demand", give those inputs.
# - `-`, `x`, `M` or `inf` in either matrix forbids that route. From Python, use `math.inf` or `None`.
# - If a file has several columns of numbers, a list is the one headed `NAME`.

# %% tags=["remove-input"]
files = {
    "cost.csv": "from,North,South,Supply\nMill,4,-,20\nDock,1,3,30\nDemand,25,25,\n",
    "gain.csv": "from,North,South\nDock,4,2\nMill,5,6\n",
}
terminal(
    "optima solve fractional-transport numerator=@cost.csv denominator=@gain.csv", files
)

# %% [markdown]
# ## Failure counts
#
# `optima solve software-release counts=@failures.csv` fits the growth model to the failures in each period, and then finds the
# release time. The fit needs equal periods, oldest first, with none missing. Counts get no release time if they show no growth
# beyond chance, or if the curve plainly misses the latest ones. The forecast assumes that the curve goes on holding.
#
# | In the file | What happens | Option |
# |---|---|---|
# | one row or column, or the column headed `counts`, "Failures" or `FC` | read | |
# | a column headed "Cumulative" or `CFC` | its steps are the counts; beside counts, it must agree with them | |
# | six or more numbers that never fall, unless headed `counts` | refused, as they may be running totals | |
# | a column of dates, period numbers or period lengths | refused unless the periods are equal; working days and months count as equal | `--keep` |
# | an empty cell or `#N/A` among the counts, or times between failures | refused | |
#
# ## Your own model
#
# Wherever a command takes a model's name, it also takes `path/to/file.py:Class`, for a model that you have
# [stated yourself](new-paper.py). **That file is run as Python**, with your rights, so name only a file that you trust. No
# other file is ever run. A fault in it is reported with its line, and `optima solve file.py:Class --help` lists its inputs.
#
# ## Many scenarios from Python
#
# `solve_many` takes a DataFrame, or a mapping of arrays, and returns the outputs and a status on the same index. For the
# lot-size models with crisp inputs it is vectorised, in chunks, so time grows in step with the rows and working memory stays
# flat. Other rows are solved one by one.

# %%
import numpy as np

demand = np.random.default_rng(0).uniform(40, 160, 100_000)
demand[2] = -1
solved = UnreliableProduction.solve_many({"demand": demand})
print(solved.head(3).to_string(max_colwidth=45))

# %% [markdown]
# ### On several cores or a cluster
#
# `solve_many` and `CorrelatedRouting.simulate` take any `concurrent.futures` executor, and give the same results with any
# number of workers.
#
# ```python
# from concurrent.futures import ProcessPoolExecutor
#
# if __name__ == "__main__":
#     with ProcessPoolExecutor() as pool:
#         solved = UnreliableProduction.solve_many(frame, executor=pool)
# ```
#
# A Dask cluster needs the `dask` extra, and the same version of the package on every worker:
#
# ```python
# from distributed import Client
#
# with Client(scheduler_address) as client:
#     solved = UnreliableProduction.solve_many(frame, executor=client.get_executor())
# ```

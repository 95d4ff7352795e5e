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
# [Seven rules](reading.md) cover every file, and [Formats and layouts](files.md) lists what is understood. If what would be left
# out could change the answer, the file is refused before any of it is solved:

# %% tags=["remove-input"]
terminal(
    "optima solve unreliable-production --from typo.csv",
    {"typo.csv": "demand,set_up_cots\n120,450\n"},
    exits=2,
)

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
# - If a file has several columns of numbers, a list is the one headed `NAME`. Give any unit in that heading.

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

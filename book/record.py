# %% [markdown]
# # The record
#
# ## Downloads
#
# - <a href="../downloads/record.json">record.json</a>: every cell, check and finding, each paper's label and counts, and the versions that produced them. Its <a href="../downloads/record.schema.json">JSON Schema</a> describes each field.
# - <a href="../downloads/record.csv">record.csv</a>: the cells alone, with the same fields.
#
# `optima check --format json` and `--format csv` compute the same on your machine. Random methods are seeded and the files
# hold no dates, so two runs give the same record. On another machine, the last digits of a computed value may differ.
#
# ## The fields of a cell

# %% tags=["remove-input"]
import overview

overview.cell_fields()

# %% [markdown]
# ## Corrected tables
#
# Each table comes as three files. All hold its inputs, say which of those are ours, and say what the corrected values rest on.
# Where a printed row has several settings side by side, each gets a line.
#
# - **CSV** has each printed value beside its corrected one, under the quantity's meaning and unit.
# - **LaTeX** has the same, for `\input` in an article. It needs `\usepackage{amsmath,booktabs,longtable}`.
# - **Corrected alone** has the corrected values, with two more decimals, under [the model's names](models.py). An empty cell
#   has no corrected value.

# %% tags=["remove-input"]
overview.corrected_tables()

# %% [markdown]
# For the six papers on lot sizes, [the audit](audit.py) solves each line of the third file again, and reproduces every value
# that it judges, percentage changes too:
#
# ```text
# optima audit outsourcing jain2011-T3-corrected.csv
# ```
#
# It leaves out four columns, as they are not outputs of the models: `made_in_house` and `bought_in` in Table 2 of jain2011,
# and `sold_from_stock` and `high_rate_days` in jain2009.
#
# Of the other papers, it reproduces kannan2009 but for the time on each type of rework, and kumar2009 but for the infinite
# delays and lengths, for which it exits with 1. It cannot read joshi2009's plans.

# %% [markdown]
# ## The committed record
#
# Each paper's folder in the package holds a `record.json` with the printed text and verdict of each cell, the outcome of
# each check, and each finding's weight and what it covers. It holds no computed number. `optima check` compares a new run with it,
# and the book does not build if it is out of date. After a deliberate change,
# `optima check PAPER --update-record` rewrites it.

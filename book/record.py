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
# Each is a CSV file in the paper's own shape, with two more decimals than the paper prints. An empty cell has no corrected
# value.

# %% tags=["remove-input"]
overview.corrected_tables()

# %% [markdown]
# ## The committed record
#
# Each paper's folder in the package holds a `record.json` with the printed text and verdict of each cell, the outcome of
# each check, and each finding's weight and what it covers. It holds no computed number. `optima check` compares a new run with it,
# `optima cite` reads it, and the book does not build if it is out of date. After a deliberate change,
# `optima check PAPER --update-record` rewrites it.

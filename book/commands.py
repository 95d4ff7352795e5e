# %% [markdown]
# # Commands
#
# Data goes to standard output, and progress, warnings and the account of how a file was read to standard error.
# `MODEL` is a name from `optima list`, or `path/to/file.py:Class`; that file is [run as Python](your-numbers.py#your-own-model).
#
# | Exit code | Means |
# |---|---|
# | 0 | done |
# | 1 | the verdicts differ from the record, a row failed, or with `--prove` an optimum was not proved |
# | 2 | bad input, a problem that has no optimum or could not be solved, or output that could not or [may not](your-numbers.py#saving-the-results) be written |
#
# ## list

# %% tags=["remove-input"]
from terminal import terminal

terminal("optima list")

# %% [markdown]
# ## check
#
# The JSON and CSV forms are those of [the record](record.py).

# %% tags=["remove-input"]
terminal("optima check --help")

# %% [markdown]
# ## show

# %% tags=["remove-input"]
terminal("optima show --help")

# %% [markdown]
# ## cite

# %% tags=["remove-input"]
terminal("optima cite --help")

# %% [markdown]
# ## solve

# %% tags=["remove-input"]
terminal("optima solve --help")

# %% [markdown]
# [Your own numbers](your-numbers.py) shows these in use. JSON is strict: a value that does not exist is `null`, and so is a
# forbidden route.
#
# | Field | Holds |
# |---|---|
# | `schema`, `model` | 1, and the model's name |
# | `defaulted`, `defaults` | the inputs that were left at the example, and their values |
# | `results` | for each scenario: every one of its `inputs`, its `outputs`, a `status` of "ok" or the reason for failure, its `extra` columns and its `warnings` |
# | `results[].proved` | whether the optimum is [proved](proof.md): `false` for a row that failed, and `null` for a model that has no proof. With `--prove` it follows the certificate |
# | `results[].options` | the options of `solve()`, if any were given |
# | `results[].defaulted` | with `--empty example`: the inputs whose cells were empty |
# | `results[].labels` | for a transport plan or a checklist's profile: the labels along each axis |
# | `results[].certificate` | with `--prove`: `status`, `proved`, `objective`, `lower`, `upper`, `box`, `policy`, `boxes`, `reason`, and any `better` policy |
# | `results[].at` | with `--at`: the outputs under your `policy` and at the `optimum`, the objective's `terms` under each, the `loss` and the `loss_share` |
# | `fit` | with `counts`: the fitted growth model |
#
# CSV and xlsx have a row for each scenario, and these columns in order:
#
# | Columns | Hold |
# |---|---|
# | yours | what passed through |
# | the inputs that were given, the outputs, `status` | as in JSON |
# | `proved` | `True` or `False`, if the model has a proof; a text table says yes or no |
# | `proof_status`, `proof_lower`, `proof_upper` | with `--prove` |
# | `profile: FACTOR` | each score of a checklist's profile |
# | `at_OUTPUT`, `loss`, `loss_share`, `term_NAME`, `at_term_NAME` | with `--at`: the outputs under your policy, what it loses, and each term at the optimum and under it |
# | the options that were given, `warnings` | as in JSON |
# | `defaulted` | the names of the inputs that were left at the example |
# | `labels` | a plan's labels, if a file gave them; a workbook has the labelled plan on a sheet of its own instead |
# | the inputs that were not given | the example's values |
#
# ## sensitivity
#
# [Auditing a table](audit.py) shows this command and the next in use.

# %% tags=["remove-input"]
terminal("optima sensitivity --help")

# %% [markdown]
# | Field | Holds |
# |---|---|
# | `schema`, `model`, `inputs`, `options` | 1, the model's name and the base case |
# | `rows` | the base case and each step: the `input`, its `change` as a share, its `value`, each output and its `OUTPUT_change`, and `status`, `proved` and `warnings` as for `solve` |
#
# ## audit

# %% tags=["remove-input"]
terminal("optima audit --help")

# %% [markdown]
# A text table gives the summary first, and then only the values that fail, each with the paper's row number and its id. CSV,
# JSON and HTML have every value. With `--diagnose` the verdicts are shown before the search starts: on standard output for a
# text table, and on standard error for a file or any other format. Only what the search adds follows.
#
# | Field | Holds |
# |---|---|
# | `schema`, `model`, `source` | 1, the model's name and the file's |
# | `cells` | as in [the record](record.py); `row` counts from the first row under the header. Each also has `proved`, if every optimum that it was compared with is, and those optima's `warnings`. CSV has a row for each |
# | `proved`, `scenarios`, `unproved` | whether every optimum behind the verdicts is proved (`null` for a model that has no proof), how many there are, and how many are not proved |
# | `columns` | for each: its `name`, the `counts` of its verdicts, and in words what it `follows` |
# | `policies` | for each printed policy: its `row`, `cells` and `values`; whether it is `feasible`, and if not what it `breaks`; whether the row is `consistent` with it; whether it is `optimal`, and its `loss_share`; any `held` decisions, and their `holding_loss_share`. `null` is what could not be told |
# | `holding` | in words, which decisions are held and what that costs |
# | `causes`, `patterns` | what each `says` of its `cells`, their `column` if they share one, any constant `factor`, the most that their policies lose (`loss_share`) and the most that a value is off (`error_share`). `causes` includes the patterns |
# | `suspects` | best first: `input`, `value`, `stated`, `vertex`, `slip`, the cell that it was `solved_from`, how many more it `predicts`, and how many it `leaves` |
# | `diagnosed`, `tied`, `truncated` | whether a cause was sought, whether the best suspects are equal, and whether values are cut off |
# | `rounded_up`, `rounding` | whether values are rounded up, and in words how they are rounded if not to the nearest |
# | `defaulted`, `example` | the inputs that were left at the example, and their values |
# | `faults`, `unjudged` | rows or cells that failed, and how many values in such rows got no verdict |
# | `notes`, `places` | how the file was read, and where each cell stands in it: its `row` and `column` in the file, and as `label` the paper's own number for its row |

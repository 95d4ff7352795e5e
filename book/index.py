# %% [markdown]
# # Optima
#
# Optima checks eleven operations-research papers on stock, queues, transport and planning. Where a paper prints results, we
# derive its model again, recompute every number, and say what holds. Each chapter also teaches its model from the start,
# so you need not have read the paper.
#
# Language models wrote this book, and neither the papers' authors nor anyone independent has reviewed it. Please read
# [its limits](limits.md) before you quote it.
#
# ## Which papers hold

# %% tags=["remove-input"]
import overview

from optima.display import say

say(f"""
{overview.tally_of_labels()} [One rule](method.md#labels) gives the labels.

Each bar shows how many of a paper's numbers match its own equations and inputs, to the last digit. Some match only after
a change to something that the paper states. A number can miss by a digit that does not matter, or match an equation
that is wrong, so trust the sentence over the bar.
""")

# %% tags=["remove-input"]
overview.scoreboard()

# %% [markdown]
# The [errata](errata.py) list every fault, and the [synthesis](synthesis.py) says what the faults have in common.
#
# ## Try it yourself
#
# - **Move the sliders.** Six chapters have an explorer that finds the best policy as you change the inputs. Start with
#   [pricing and outsourcing](../notebooks/jain2011.py#explore), or with [perishable stock](../notebooks/roy2009.py#explore).
# - **Do the exercises.** Every chapter ends with some, and their solutions. Try [the first set](../notebooks/jain2011.py#exercises).
# - **Use the code.** [Run a chapter](running.md), solve a model with [your own numbers](your-numbers.py), or
#   [check a manuscript's table](audit.py).
# - **Cite us, or correct us.** Every check has [an id that you can cite or dispute](citing.py).

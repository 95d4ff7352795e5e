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

A label weighs how much a paper's errors matter. The bar under it only counts the printed numbers that match the paper's
own equations and inputs to the last digit, so the two can differ: a harmless slip can spoil every last digit, and right
numbers can stand beside a wrong conclusion. Some numbers match only if we change an input, a formula or a definition.
Simulated numbers cannot match exactly, and get a lenient statistical test.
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
# - **Use the code.** [Run a chapter](running.md#one-chapter), solve a model with [your own numbers](your-numbers.py), or
#   [check a manuscript's table](audit.py).
# - **Cite us, or correct us.** Select any value in a chapter's tables to [cite or dispute its check](citing.py).

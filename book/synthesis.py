# %% [markdown]
# # Synthesis
#
# These papers are [not a sample](limits.md) of their field. Still, a few kinds of error recur among them, and some can be
# caught without a computer.
#
# ## Which errors recur

# %% tags=["remove-input"]
import overview

from optima.display import say

major, minor = overview.findings("major"), overview.findings("minor")
deep = [finding for finding in major if finding.kind in ("model", "optimum")]
say(f"""
Notes apart, there are {len(major)} major findings and {len(minor)} minor ones. Of the major ones,
{sum(finding.changes_decision for finding in major)} change a decision, and {len(deep)} lie in the model or in the search for its optimum.
The weight of {sum(bool(finding.caveat) for finding in major)} rests on our reading of a passage, and the [errata](errata.py) mark them.
""")

# %% tags=["remove-input"]
overview.kinds()

# %% [markdown]
# A lot-size objective is flat near its optimum. So a wrong input or a wrong term can move the reported profit a long way,
# and yet lead to a policy that loses little. Stopping at a local optimum, or leaving a case out, has no such protection.
# Reproducing a table is therefore not enough: it can follow exactly from a search that stops in the wrong place.
#
# ## What a referee can check in five minutes
#
# A *note* shows where the question is worth asking, and is not held against its paper.

# %% tags=["remove-input"]
overview.with_findings(
    "The check, and the findings to which it points",
    [
        (
            "Count the inputs.",
            "Is there one value, and only one, for every symbol in the objective?",
            ["jain2011-F1", "narayanamoorthy2012-F3"],
        ),
        (
            "Read the conclusions against the tables.",
            "Does each column move the way that the prose says?",
            ["narayanamoorthy2012-F1", "jain2009-F3"],
        ),
        (
            "Bound the answer.",
            "Profit cannot exceed the margin times the most that can be sold, discounted.",
            ["roy2009-F1"],
        ),
        (
            "Join the cases.",
            "Where two cases meet, do their formulas give the same value? Do the cases cover every policy?",
            ["shah2009-F1", "jain2009-F2", "roy2009-F3"],
        ),
        (
            "Put the answer back.",
            "Does each optimum lie inside the case, and the bounds, that gave it?",
            ["shah2009-F6", "jain2011-F2"],
        ),
        (
            "Ask why it is global.",
            "A zero slope, or the first fall in a search, shows only a local optimum.",
            ["jain2009-F1", "shah2009-F2", "jain2011-F3"],
        ),
        (
            "Follow one unit.",
            "Is a spoiled unit also sold? Is a good part held up by the repair of a bad one?",
            ["shah2009-F4", "kannan2009-F1"],
        ),
        (
            "Use a conservation law.",
            "Busy and idle time add up to the horizon. A queue's length is its arrival rate times its wait, and it settles only if its load is below one.",
            ["kannan2009-F3", "kumar2009-F1", "kumar2009-F2"],
        ),
        (
            "Ask for the error.",
            "How long was the run? How many instances stand behind a claim about a heuristic?",
            ["kumar2009-F5", "joshi2009-F1"],
        ),
    ],
)

# %% [markdown]
# With a little longer, [audit the table](audit.py).
#
# ## Which model suits which problem
#
# | Your problem | Model | Mind that |
# |---|---|---|
# | Set a price, and choose between making and buying | [Outsourcing](../notebooks/jain2011.py) | demand must fall exponentially with price |
# | Size the runs of a machine that drifts out of control | [UnreliableProduction](../notebooks/halim2011.py) | defective items are taken to leave at their mean rate |
# | Order lots that must be screened for defects | [ImperfectQuality](../notebooks/narayanamoorthy2012.py) | backorders are filled before screening |
# | Stock perishables that sell on display, for a season of unknown length | [RandomHorizon](../notebooks/roy2009.py) | the season is as likely to end at any moment |
# | Decide how much credit to give, while buying on credit | [TradeCredit](../notebooks/shah2009.py) | every customer pays |
# | Order perishables when late payment costs more after a date | [TwoStageInterest](../notebooks/jain2009.py) | interest is earned on cost, and not on takings |
# | Find how much a rework station blocks a machine | [ReworkLine](../notebooks/kannan2009.py) | there is no buffer between them, and you choose whether good parts wait |
# | Find the waits when traffic is routed in bursts | [CorrelatedRouting](../notebooks/kumar2009.py) | arrivals are Poisson and service is exponential |
# | Ship goods to get the best ratio of two totals | [FractionalTransport](../notebooks/joshi2009.py) | the denominator must stay positive |
# | Decide when to stop testing software | [SoftwareRelease](../notebooks/singh2011.py) | it is our reconstruction, so check its fit |
# | Screen an entry into a foreign market | [PlanningFramework, FdiScreen, SevenForces](../notebooks/foster2009.py) | they give profiles, and no overall score |

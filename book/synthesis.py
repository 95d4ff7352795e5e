# %% [markdown]
# # Synthesis
#
# What do the faults have in common, and how could a referee have caught them? These papers are
# [not a sample](limits.md#which-papers) of their field, so take this page as a set of examples and not as a survey.
#
# ## Which faults recur

# %% tags=["remove-input"]
import overview

from optima.display import say

major, minor = overview.findings("major"), overview.findings("minor")
say(f"""
Counting each cause once, we found {len(major)} [major](method.md#findings) faults and {len(minor)} minor ones. Of the major ones,
{sum(bool(finding.caveat) for finding in major)} are major on only one of two readings of the paper, and
{sum(finding.changes_decision for finding in major)} lead to a decision that costs materially more than the best.
""")

# %% tags=["remove-input"]
overview.kinds()

# %% [markdown]
# Few faults cost much, because the profit of a lot-size model is flat near its optimum. A wrong input or a wrong term can move
# the reported profit a long way, and yet lead to a policy that loses little. A search that stops in the wrong place, or a
# formula that is used outside its case, has no such protection. So it is not enough to reproduce a table. Ask also whether
# its policies are the best.
#
# ## What a referee can check in five minutes
#
# None of these checks needs a computer. Under each are the findings to which it would have led.

# %% tags=["remove-input"]
overview.with_findings(
    "The check, and what it finds in these papers",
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
            "Profit cannot exceed the margin on a unit times the most units that can be sold.",
            ["roy2009-F1"],
        ),
        (
            "Join the cases.",
            "Where two cases of a model meet, do their formulas give the same value?",
            ["shah2009-F1"],
        ),
        (
            "Put the answer back.",
            "Does each optimum lie inside the case whose formula gave it?",
            ["shah2009-F6"],
        ),
        (
            "Follow one unit through the system.",
            "Is a unit that spoils still bought? Is it also sold?",
            ["shah2009-F4", "jain2009-F5"],
        ),
        (
            "Use a conservation law.",
            "A machine's busy, blocked and idle times add up to the whole period. A queue's mean length is its arrival rate times its mean wait.",
            ["kannan2009-F3", "kumar2009-F1"],
        ),
        (
            "Ask for the margin of error.",
            "How long was the simulation, and how much would another run differ?",
            ["kumar2009-F5"],
        ),
    ],
)

# %% [markdown]
# With a little longer, [audit the table](audit.py).
#
# ## Which model suits which problem
#
# | Your problem | Model | What to keep in mind |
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
# | Decide when to stop testing software | [SoftwareRelease](../notebooks/singh2011.py) | it is our reconstruction, and assumes that the fitted curve goes on holding |
# | Screen an entry into a foreign market | [PlanningFramework, FdiScreen, SevenForces](../notebooks/foster2009.py) | they give profiles, and no overall score |

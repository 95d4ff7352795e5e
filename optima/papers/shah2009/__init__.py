"""Shah, Shukla and Shah (2009): trade credit for perishable stock."""

from optima.checking.paper import TEXT, Paper, Table
from optima.papers.volumes import in_asor_bulletin

HEADINGS = {"theta": "θ", "T": "T* (days)", "N": "N* (days)", "profit": "Π ($/day)"}

PAPER = Paper(
    __file__,
    in_asor_bulletin(
        ("Shah, Nita H.", "Shukla, Kunal T.", "Shah, Bhavin J."),
        "Deteriorating Inventory Model for Two-Level Credit-Linked Demand under Permissible Delay in Payments",
    ),
    topic="Trade credit for perishable stock",
    models=("trade-credit",),
    tables=(
        Table(TEXT, "The worked example"),
        Table("1", "The optimum as the saturation rate r varies", ("r",), HEADINGS),
        Table("2", "The optimum as the supplier's credit M varies", ("M",), HEADINGS),
        Table("3", "The optimum as the ordering cost A varies", ("A",), HEADINGS),
        Table("4", "The optimum as the interest charged Ic varies", ("Ic",), HEADINGS),
        Table("5", "The optimum as the rate of deterioration θ varies", ("theta",), HEADINGS),
    ),
    omits={"year": "The length of a year, and the unit of θ. We take 365 days, and a yearly rate."},
    headline=("text-T", "text-N", "text-profit", "claim-algorithm", "claim-demand"),
    sentence="The stock equations hold, but the printed optimum is not the best policy, since interest and revenue are "
    "misstated. Profit is flat, so most printed policies lose little.",
    caveat="The error and the loss take “unsold stock” to mean goods not yet paid for. If it means stock on the "
    "shelf, the example's credit period is nearly right, but its cycle is too short.",
    unchecked={
        "Eq. (1)": "It is the premise, the differential equation from which we too start.",
        "Eqs (10), (13), (15) and (16)": "They add up the terms of each case, which are checked one by one.",
        "Eq. (12)": "It is part of the definition of case 2, in which no interest is charged.",
        "The saturation rate is a very sensitive parameter": "No measure is given. Its two trends are checked.",
    },
)

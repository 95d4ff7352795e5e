"""Halim, Giri and Chaudhuri (2011): an unreliable machine, with fuzzy rates."""

from optima.checking.paper import TEXT, Paper, Reference, Table

PAPER = Paper(
    __file__,
    Reference(
        ("Halim, K. A.", "Giri, B. C.", "Chaudhuri, K. S."),
        "Fuzzy production planning models for an unreliable production system "
        "with fuzzy production rate and stochastic/fuzzy demand rate",
        2011,
        journal="International Journal of Industrial Engineering Computations",
        volume="2",  # With the pages, from the running head of a public copy: ours lacks it.
        pages="179-192",
    ),
    topic="An unreliable machine",
    models=("unreliable-production",),
    tables=(
        Table(TEXT, "The example with exact inputs"),
        Table("1", "The optima of the two fuzzy models", ("model",), {"t1": "run time t₁", "W": "cost W"}),
        Table(
            "2",
            "How the optimum of Model I changes with each input, in per cent",
            ("parameter", "change"),
            {"parameter": "input", "change": "its change", "t1": "change in run time", "W": "change in cost"},
            rounding="each optimum, and each percentage worked out from them, has six significant digits",
        ),
    ),
    headline=("text-t1", "text-W", "T1-r1-t1", "T1-r1-W", "T1-r2-t1", "T1-r2-W", "claim-proposition"),
    sentence="The equations are right, and the main results are right or very close. Most printed numbers are "
    "slightly off, but one small change to one input accounts for them.",
    unchecked={
        "Eqs (1) to (3)": "They state the model: the production rate, and the stock's equations.",
        "Definitions 1 to 3": "They quote the function principle and the graded mean. Eqs (9) and (11) apply them.",
        "Figure 1": "Our copy has its caption only.",
        "That convexity is hard to prove (section 4.2)": "It is a remark. The chapter shows a cost with two dips.",
        "That fuzzy inputs are easier to give than distributions (section 6)": "No computation decides this.",
    },
)

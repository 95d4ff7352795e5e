"""Jain, Sharma and Priya (2011): pricing with outsourcing."""

from optima.checking.paper import Paper, Table
from optima.papers.volumes import in_jha_hoda

HEADINGS = {"r": "r*", "f": "f*", "Q": "Q*", "Q1": "Q₁*", "Q2": "Q₂*", "made": "f*D", "bought": "(1−f)D"}

PAPER = Paper(
    __file__,
    in_jha_hoda(
        ("Jain, Madhu", "Sharma, Vidushi", "Priya, Kriti"),
        "Profit Maximization Policy for Manufacturers in a Supply Chain Management System",
        pages="1-6",
    ),
    topic="Pricing with outsourcing",
    models=("outsourcing",),
    tables=(
        Table("1", "The optimum as the in-house cost c varies", ("c",), HEADINGS),
        Table("2", "The optimum as the supplier's price m varies", ("m",), HEADINGS),
        Table("3", "The optimum as the price sensitivity b varies", ("b",), HEADINGS),
    ),
    omits={
        "price_sensitivity": "b, in Tables 1 and 2",
        "make_cost": "c, in Tables 2 and 3",
        "buy_cost": "m, in Tables 1 and 3",
        "capacity_cost": "z",
        "holding_cost": "h",
        "backorder_cost": "s",
    },
    # The four results that the abstract names. Chosen after seeing the misses: the chapter shows the effect.
    headline=(
        *(f"T{table}-r{row}-{column}" for table in "123" for row in range(1, 6) for column in ("r", "P")),
        *(f"T2-r{row}-{column}" for row in range(1, 6) for column in ("made", "bought")),
    ),
    sentence="Its formulas are right. It leaves out most of its inputs, but once we work those out, "
    "its tables follow except for a few last digits.",
    caveat="The main results are the four that the abstract names. "
    "The in-house share is not among them, and one printed share is much further off than they are.",
    unchecked={
        "Eq. (1)": "It states the model: demand falls exponentially with price.",
        "That conditions are specified under which outsourcing makes sense (section 1)": "The paper spells out "
        "no such condition. If it means eq. (3) and its remark on Table 2, those are checked.",
        "Figures 1 to 3": "Our copy has their captions only. What the text says of them is checked.",
        "That the model is realistic and useful to managers (section 5)": "No computation decides this.",
    },
)

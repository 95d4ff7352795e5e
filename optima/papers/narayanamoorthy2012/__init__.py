"""Narayanamoorthy, Nagoorgani and Annapoorani (2012): lots with defective items, crisp and fuzzy."""

from optima.checking.paper import Paper, Reference, Table

COLUMNS = {"y2": "the backlog", "y": "the lot size", "TP": "profit"}
HEADINGS = {"y2": "backlog y₂", "y": "lot y", "TP": "profit TP"}
ROUNDING = "y and TP have five significant digits, and y₂ is worked out from the rounded y"

PAPER = Paper(
    __file__,
    Reference(
        ("Narayanamoorthy, S.", "Nagoorgani, A.", "Annapoorani, V."),
        "A note on economic order quantity using fuzzy optimization technique",
        2012,
        journal="Elixir Appl. Math.",
        volume="46",
        pages="8304-8309",
    ),
    topic="Lots with defective items",
    models=("imperfect-quality",),
    tables=(
        Table("2.1", "The crisp optimum as demand D varies", ("D",), HEADINGS, ROUNDING),
        Table("2.2", "The crisp optimum as the defective share p varies", ("p",), HEADINGS, ROUNDING),
        Table("2.3", "The fuzzy optimum as demand D varies", ("D",), HEADINGS, ROUNDING),
        Table("2.4", "The fuzzy optimum as the defective share p varies", ("p",), HEADINGS, ROUNDING),
    ),
    headline=(
        *(f"T{table}-r1-{column}" for table in ("2.1", "2.3") for column in COLUMNS),
        *(f"claim-{numeral}-{column}" for numeral in ("i", "ii", "iii", "iv") for column in COLUMNS),
        "claim-close",
    ),
    sentence="Its ordering policies and profits hold, apart from slight slips, but its conclusions about the effect "
    "of defective items contradict its own tables.",
    unchecked={
        "Definitions 2.1 to 2.10": "They recall fuzzy sets, and an arithmetic on spreads that the model does not use.",
        "The function principle's rules": "They are the premise against which we check eq. (2.5.2).",
        "Eq. (2.5.1)": "It is eq. (2.3) again, with five inputs marked as fuzzy.",
        "The bound on p": "It is an assumption, which every row of the tables meets.",
        "The model extends an earlier paper's": "We have not seen that paper.",
    },
)

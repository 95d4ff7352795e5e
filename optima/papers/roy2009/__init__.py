"""Roy, Maiti, Kar and Maiti (2009): displayed stock over a random horizon."""

from optima.checking.paper import Paper, Reference, Table

# The (β, θ) of each column of Tables 3 and 4.
SETTINGS = {"a": (0.5, 0.1), "b": (0.5, 0.15), "c": (0.6, 0.1), "d": (0.6, 0.15)}
HEADINGS = {"beta": "β", "theta": "θ", "lambda": "λ", "profit": "E(TP)", "change": "change (%)"} | {
    column: f"β={beta}, θ={theta}" for column, (beta, theta) in SETTINGS.items()
}
CHANGES = "Percentage change in the best profit as {} varies; the row marked * gives the profit itself"

PAPER = Paper(
    __file__,
    Reference(
        ("Roy, Arindam", "Maiti, Manas Kumar", "Kar, Samarjit", "Maiti, Manoranjan"),
        "An inventory model for a deteriorating item with displayed stock dependent demand "
        "under fuzzy inflation and time discounting over a random planning horizon",
        2009,
        journal="Applied Mathematical Modelling",
        volume="33",
        pages="744-759",
        doi="10.1016/j.apm.2007.12.015",
    ),
    topic="Perishable stock on display, in a season of unknown length",
    models=("random-horizon",),
    tables=(
        Table("1", "The best cycle time and its expected profit", ("beta", "theta"), HEADINGS),
        Table("2", "The best returns with a fuzzy R, at α₁ = 0.9 and α₂ = 0.05", ("beta", "theta"), HEADINGS),
        Table("3", CHANGES.format("R"), ("R", "change"), HEADINGS),
        Table("4", CHANGES.format("λ"), ("lambda", "change"), HEADINGS),
    ),
    headline=(
        *(f"T1-r{row}-{column}" for row in range(1, 10) for column in ("T", "profit")),
        *(f"T2-r{row}-{column}" for row in range(1, 10) for column in ("optimistic", "pessimistic")),
        *(f"claim-profit-{name}" for name in ("beta", "theta", "R", "lambda")),
    ),
    sentence="The model is sound, and its advice on when to reorder loses little, but the printed profits are far "
    "higher than the paper's own equations and inputs give.",
    unchecked={
        "Eqs (1), (2), (12), (14) and (15)": "They state the model: the stock's equations and the horizon's density.",
        "Eq. (9)": "It defines the profit of N cycles. Eq. (11), its closed form, is checked.",
        "Eqs (26) to (30)": "They define the three problems, and possibility and necessity.",
        "Algorithms 1 and 2": "Their numbers of draws are not given. The chapter runs them with numbers of our own; "
        "Table 2 is compared with the exact returns that they estimate.",
        "Figures 1 to 3": "Our copy has their captions only.",
        "That the genetic algorithm's settings converge better (section 4.3)": "No other settings are named.",
        "That the model is the first of its kind, and the method general (section 6)": "No computation decides these.",
    },
)

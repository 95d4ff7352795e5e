"""Kannan (2009): a transfer line with a rework machine."""

from optima.checking.paper import Paper, Table
from optima.papers.volumes import in_asor_bulletin

KEYS = ("lambda1", "t")
HEADINGS = {
    "lambda1": "λ₁",
    "busy": "Machine I busy",
    "blocked": "Machine I blocked",
    "rework": "Rework busy",
    "idle": "Rework idle",
    "type1": "Busy with type 1",
    "type2": "Busy with type 2",
}
RULE = "the trapezoid rule with one inferred number of panels, whose error can exceed the last digit"

PAPER = Paper(
    __file__,
    in_asor_bulletin(
        ("Kannan, S.",), "Modeling of a Transfer-Line Production System with a Rework Machine", pages="14"
    ),
    topic="A production line with a rework machine",
    models=("rework-line",),
    tables=(
        Table("5", "Expected durations when λ₂ = 4", KEYS, HEADINGS, RULE),
        Table("6", "Expected durations when λ₂ = 5", KEYS, HEADINGS, RULE),
        Table("7", "Two types of rework when λ₂ = 4", KEYS, HEADINGS, RULE),
        Table("8", "Two types of rework when λ₂ = 5", KEYS, HEADINGS, RULE),
    ),
    omits={
        "panels": "The number of steps in the numerical solution of the integral equations.",
        "λ3": "The stage rate of the first type of rework, blank in our copy.",
        "λ4": "The stage rate of the second type of rework.",
    },
    # There is no worked example. This is the first setting of the first table, over its whole period.
    headline=tuple(f"T5-r5-{column}" for column in ("busy", "blocked", "rework", "idle")),
    sentence="The equations are exact, and the tables nearly so, if every part waits for the rework machine. If good "
    "parts may leave instead, there is far less blocking.",
    caveat="The largest error is for a line on which every part waits, where the equations are exact. If good parts "
    "leave at once, as the abstract can also be read, the printed blocked time is several times too large, though "
    "output changes by only a few per cent at the tables' inputs.",
    unchecked={
        "Eqs (3), (5), (6), (10), (11), (13), (17) to (21) and any after (23)": "They are missing from our copy. "
        "We rebuild those that the tables need.",
        "Eqs (4) and (7)": "They define a duration as the integral of a probability. The tables test them.",
        "The equations hold for any processing times": "We prove them for Erlang-2 times at any rates. For other "
        "times the chapter compares them with simulation, which gives no verdict.",
        "Buffers raise a line's efficiency; a long line splits into two-stage ones": "Background, credited to others.",
        "Several defects count as one more type; the states of all types can be clustered": "These are notation.",
        "Figures 1 to 3": "They are missing from our copy.",
    },
)

"""Jain and Kumar (2009): Weibull deterioration with two rates of interest."""

from optima.checking.paper import Paper, Table
from optima.papers.volumes import in_asor_bulletin

# Each table has three blocks of the same quantities, and a column's name is its quantity and its block.
BLOCKS = "abc"
QUANTITIES = {"T1": "T₁", "T": "T", "Q1": "Q₁", "Q": "Q", "TC": "TC", "high": "T₁−t₁"}
HEADINGS = {"t1": "t₁", "low": "t₁−M"} | {
    name + block: f"{shown} ({block})" for name, shown in QUANTITIES.items() for block in BLOCKS
}
RULE = (
    "T₁ is rounded to whole days of a 365-day year, T is taken from eq. (13) or (16) at that T₁ and rounded, "
    "and the rest is worked out at that point"
)
# The (α, β) at the head of each block, as printed.
BY_SCALE = ((0.02, 1.5), (0.04, 1.5), (0.06, 1.5))
BY_SHAPE = ((0.02, 1.5), (0.02, 2), (0.02, 2.5))
WEIBULL = {
    **{f"{number}-{part}": BY_SCALE if number in "13" else BY_SHAPE for number in "1234" for part in "ABC"},
    "5-A": ((0.02, 1.5), (0.04, 2), (0.06, 1.5)),
    "5-B": BY_SHAPE,
}
CUT_SHORT = ("2-A", "3-B", "4-A", "4-C")  # Our copy has lost the last three rows of these.
TERMS = {"A": "t₁ − M fixed", "B": "t₁ − M growing", "C": "M fixed"}


def _table(label: str) -> Table:
    keys: tuple[str, ...]
    if label[0] == "5":
        case, keys = "Case II, Cb = 10", ("c", "M")
    else:
        fixed, varied = ("Cb", "c") if label[0] in "12" else ("c", "Cb")
        case, keys = f"Case I, {fixed} = 20, {TERMS[label[-1]]}", (varied, "M", "t1", "low")
    scales, shapes = (", ".join(map(str, v if len(set(v)) > 1 else v[:1])) for v in zip(*WEIBULL[label], strict=True))
    return Table(label, f"{case}; α = {scales}; β = {shapes}", keys, HEADINGS, RULE)


PAPER = Paper(
    __file__,
    in_asor_bulletin(
        ("Jain, Sanjay", "Kumar, Mukesh"),
        "An EOQ Model for Deteriorating Items with Allowable Shortage and Permissible Delay in Payment "
        "under Two-Stage Interest Payable Criterion",
    ),
    topic="Spoiling stock and two rates of interest",
    models=("two-stage-interest",),
    tables=tuple(map(_table, sorted(WEIBULL))),
    omits={"t1": "Table 5 gives no t₁, which Case II does not use. To compare the cases we take t₁ = M."},
    # It has no single worked example. The first setting of Case I, which its conclusions are about, stands for one.
    headline=(
        *(f"T1-A-r1-{name}a" for name in QUANTITIES),
        *(f"claim-{output}-{cost}" for cost in ("c", "Cb") for output in ("cycle", "high", "cost")),
    ),
    sentence="The algebra is right and nearly all the numbers follow. One conclusion, that dearer backorders "
    "lengthen the order cycle, is true only of the time with stock.",
    unchecked={
        "Eq. (1)": "It is the premise, the differential equation from which we too start.",
        "The two-stage criterion is new": "We have not surveyed the literature.",
        "The solution procedure is that of Jamal et al. (1997)": "We have not seen that paper.",
    },
)

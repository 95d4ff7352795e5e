# %% [markdown]
# # Screening a market entry

# %% tags=["remove-input"]
import pandas as pd

from optima.display import Chapter, figure, say, table
from optima.display.profiles import forces_diagram
from optima.models import FdiScreen, PlanningFramework, SevenForces
from optima.papers.foster2009.published import (
    CASES,
    CHECKLIST_OF,
    LABELS,
    MATRIX,
    cases_with,
    title,
)

chapter = Chapter("foster2009")
chapter.opening()

# %% [markdown]
# ## Verdict
#
# **This paper argues from cases and computes no result, so there is no number to reproduce, and we hold no fault against it.**
# We can test only whether its summaries agree with its own accounts of the cases, which is weak evidence. The cases cannot
# test its main thesis, that checklists may matter as much as financial models, or more. The outcome of the two claims that we check
# depends on our way of counting, which we set out below.

# %% tags=["remove-input"]
chapter.verdicts()

# %% [markdown]
# ## The problem
#
# An organisation is about to enter a foreign market. Its financial appraisal says what the venture earns if things go to plan.
# It does not say whether the plan was well made, whether the host country suits it, or who could upset it. The paper offers a
# checklist for each of those questions, and applies them with hindsight to four ventures that met trouble.
#
# ## The three checklists
#
# There is nothing to derive. A planner gives each factor a whole score, and reads the scores together as a *profile*, in which
# high is good. The paper suggests 5 or 7 points for the first checklist, and we use those scales for all three.
# It defines no total across the factors, and we add none. It means the profile to be used with a financial appraisal, not in its place.
#
# ### Is the planning sound?
#
# The Foster-Dyson framework judges the process of planning, not its results, since a good plan can meet bad luck.


# %% tags=["remove-input"]
def factors_of(checklist, caption):
    titles = checklist.factors()
    return table(
        pd.DataFrame({"Factor": titles.values(), "Input": list(titles)}), caption
    )


factors_of(PlanningFramework, "The attributes of PlanningFramework.")

# %% [markdown]
# ### Does the country suit the venture?
#
# The FDI screen looks at the host country of a foreign direct investment (FDI). Two of its factors, F4 and F6, measure a difficulty. Give them
# as they are, with 1 for the least. The profile turns a score $x$ on a scale of $n$ points into its complement, $n + 1 - x$.
#
# For country risk the paper suggests starting from a scheme published by the *Economist*. It weights political and social
# attributes, corruption among them, into a score out of 67, from which the planner reaches a simple score, say out of five. The paper
# gives neither the weights nor that last step, so our screen takes only the final score. A host country can also turn the screen
# on itself, to see how it looks to investors and what it might improve.

# %% tags=["remove-input"]
factors_of(FdiScreen, "The factors of FdiScreen.")

# %% [markdown]
# ### Who can upset it?
#
# The 7-Forces model, drawn up for China, puts one company at the centre of Porter's five market forces, and adds central and local government.
# The paper's text does not list the five, so we use their usual names. Nor does it score the forces: that is our addition, and
# each pressure is turned into its complement as above.

# %% tags=["remove-input"]
figure(
    forces_diagram(),
    "The paper's Figure 1, redrawn from its description; we have not seen the original. The company and the market act on each other. Central government is drawn as lightning, because it can strike without warning.",
    "A crescent of five market forces curves round the company, joined to it by a two-headed arrow. A lightning flash from central government and an arrow from local government point at the company. An ellipse encloses them all.",
)

# %% tags=["remove-input"]
factors_of(SevenForces, "The forces of SevenForces.")

# %% [markdown]
# ## The published cases
#
# These summaries are ours and rest on the paper alone. They leave out individuals, and the parties' disputed claims.

# %% tags=["remove-input"]
say(
    "\n".join(
        f"- **{case}, in {row['host']}.** {row['venture']} {row['outcome']}"
        for case, row in CASES.items()
    )
)

# %% [markdown]
# ### Which factors each case invokes
#
# The paper scores none of its cases, so we record only whether a case invokes a factor. A factor is *named* when the case cites it
# as part of a checklist. It is *described* when the case says that its subject bore on the outcome, without citing the checklist.
# The matrix is model-labelled, and what counts as described is a judgement, so the basis of each entry is given.

# %% tags=["remove-input"]
entries = pd.DataFrame(MATRIX)
invoked = [factor for factor in CHECKLIST_OF if factor in set(entries.factor)]
marks = entries.replace({"mention": {"named": "●", "described": "○"}})
matrix = marks.pivot(index="factor", columns="case", values="mention")
matrix = matrix.loc[invoked, list(CASES)].rename(index=title).rename_axis("Factor")
table(
    matrix.fillna("–"),
    "The case matrix: ● named, ○ described. Factors that no case invokes are left out.",
)

# %% tags=["remove-input"]
basis = entries.assign(factor=entries.factor.map(title)).rename(columns=str.capitalize)
table(basis, "The basis of each entry", fold=True)

# %% [markdown]
# ### The claims in the text
#
# Two of the paper's statements compare factors across the cases: that country risk gets most attention among the screen's factors,
# and that cultural distance is not the main focus. We count the cases that name each factor. That is our measure of attention,
# and the author may mean depth of discussion. Change a label below, and the outcomes follow.

# %%
from optima.papers.foster2009.checks import claims

labels = dict(LABELS)
labels["Hopewell", "cultural_distance"] = "described"  # Try "named".
table(
    [
        {"Check": claim.name, "Holds": claim.holds}
        for claim in claims(chapter.paper, labels)
        if claim.origin == "paper"
    ],
    "",
)

# %% [markdown]
# Four further checks, folded below, count neither for nor against the paper. Three repeat the passages from which the matrix was labelled, so they
# test only our labels. One asks the accounts to show more than the author says that they do.

# %% tags=["remove-input"]
chapter.claims()

# %% tags=["remove-input"]
chapter.unchecked()

# %% [markdown]
# ### Can this check fail?
#
# We give each entry of the matrix to a factor drawn at random, and count how often each claim still holds. We also drop our
# distinction between *named* and *described*, on which the counts depend.

# %%
from random import Random

chance, DRAWS = Random(0), 1000
scrambled = [
    {
        (case, chance.choice(list(CHECKLIST_OF))): how
        for (case, _), how in LABELS.items()
    }
    for _ in range(DRAWS)
]
passes = pd.DataFrame(
    {c.name: c.holds for c in claims(chapter.paper, m)} for m in scrambled
).mean()
all_named = {
    c.name: c.holds for c in claims(chapter.paper, dict.fromkeys(LABELS, "named"))
}

# %% tags=["remove-input"]
table(
    [
        {
            "Check": claim.name,
            "Holds": claim.holds,
            "With random factors": passes[claim.name],
            "If described counts as named": all_named[claim.name],
        }
        for claim in claims(chapter.paper, LABELS)
        if claim.origin == "paper"
    ],
    f"The paper's two claims, on our matrix, on {DRAWS:,} seeded random ones, and under another way of counting.",
    {"With random factors": ".0%"},
)

# %% [markdown]
# A claim that often holds of a random matrix, or that turns on how we count, gains little by holding here. Nor does a failure
# in the last column count against the paper, since that column weighs a passing remark as much as a whole analysis.
#
# ## Findings

# %% tags=["remove-input"]
chapter.notes()

# %% [markdown]
# ## What the cases can show

# %% tags=["remove-input"]
named = {
    factor: cases
    for factor in CHECKLIST_OF
    if (cases := cases_with(LABELS, factor, "named"))
}
leader = max(named, key=lambda factor: len(named[factor]))
say(f"""
The cases name {len(named)} of the checklists' {len(CHECKLIST_OF)} factors, so most factors go untried.
The one named most often is {title(leader).lower()}, in {len(named[leader])} of the {len(CASES)} cases.
""")

# %% [markdown]
# Two of the paper's three conclusions cannot be tested on them. One is that soft checklists may matter as much as financial models,
# or more; the other is that exploring a problem with them is never wasted. The cases were chosen because they met trouble, and were
# read afterwards. They show that the checklists can *name* what went wrong. To show that they *predict* it would take ventures
# scored beforehand, successful ones among them. The paper is itself cautious: it claims only that they might have helped,
# to some extent, and doubts that several of its setbacks could have been foreseen.
#
# ## Use it, cite it
#
# Every score is required. A missing or unknown factor, or a score off the scale, is refused by name.

# %%
from optima.models import FdiScreen

FdiScreen(
    scale=7,
    infrastructure=5,
    power=6,
    labour=3,
    cultural_distance=6,
    market=7,
    country_risk=3,
).solve(count=2)

# %% [markdown]
# The same from the command line:
#
# ```bash
# optima solve fdi-screen scale=7 infrastructure=5 power=6 labour=3 \
#     cultural_distance=6 market=7 country_risk=3 count=2
# ```

# %% tags=["remove-input"]
chapter.cite()

# %% [markdown]
# ## Side studies
#
# ### The three checklists on a made-up project
#
# **The project and every score below are made up.** They are not the paper's, and describe no real firm or country.
# A bicycle maker is choosing between two hosts for a factory.

# %%
from optima.models import FdiScreen

hosts = {
    "Host A": FdiScreen(
        infrastructure=4,
        power=5,
        labour=3,
        cultural_distance=2,
        market=2,
        country_risk=2,
    ),
    "Host B": FdiScreen(
        infrastructure=3,
        power=3,
        labour=5,
        cultural_distance=3,
        market=5,
        country_risk=5,
    ),
}
side_by_side = FdiScreen.compare(hosts)

# %% tags=["remove-input"]
table(side_by_side, "The two made-up profiles, side by side.")

# %%
from optima.display import figure
from optima.display.profiles import profile_plot

figure(
    profile_plot(hosts),
    caption="Made-up scores. The profiles cross: neither host is better throughout.",
    alt="Host A's profile dips at market potential, Host B's at country risk.",
)

# %% tags=["remove-input"]
weak = {
    host: " and ".join(map(title, screen.solve().weakest))
    for host, screen in hosts.items()
}
say(f"""
The screen does not choose. It says where to look harder: at {weak["Host A"]} in Host A, and at {weak["Host B"]} in
Host B. The other two checklists then ask where that risk would come from, and whether the firm's planning would notice it.
""")

# %% tags=["hide-input"]
pressures = SevenForces(
    rivalry=3,
    new_entrants=2,
    substitutes=2,
    buyers=1,
    suppliers=3,
    central_government=5,
    local_government=4,
)
figure(
    forces_diagram(pressures),
    "Made-up pressures on the bicycle maker in Host B. The two governments press hardest.",
    "The forces diagram with a score under each force. Central government has the highest, and local government the next.",
)

# %% tags=["hide-input"]
scores = (6, 5, 4, 5, 6, 2, 6, 5, 4, 3, 6, 2, 5)
planning = PlanningFramework(
    scale=7, **dict(zip(PlanningFramework.factors(), scores, strict=True))
)
figure(
    profile_plot(planning),
    "Made-up scores for the firm's planning, on the longer scale. It is weakest on uncertainty, control and assumptions, which a risky host would test.",
    "A profile of thirteen attributes that lies mostly to the right, with dips at E5, E9 and E11.",
)

# %% [markdown]
# # Screening a market entry

# %% tags=["remove-input"]
from random import Random

import pandas as pd

from optima.display import Chapter, diagram, figure, maths, say, table
from optima.display.markup import join
from optima.display.profiles import forces_diagram, profile_plot
from optima.models import FdiScreen, PlanningFramework, SevenForces
from optima.papers.foster2009.checks import claims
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
# ## In brief

# %% tags=["remove-input"]
tested = [item.holds for item in chapter.report.checks if item.origin == "paper"]
assert tested == [True, True]
assert all(found.weight == "note" for found in chapter.report.findings)
with_culture = cases_with(LABELS, "cultural_distance", "named", "described")
assert set(CASES) - set(with_culture) == {"Unitek"}
say("""
An organisation that enters a foreign market usually starts with a financial appraisal. This paper argues that models based on judgement may
matter as much or more. It describes three, which we call checklists: one for the quality of the planning, one for the host country, and one for the forces that
bear on the company. It then uses them to explain four ventures in Asia that met trouble.

**The paper computes no result, so there is no number to reproduce, and we find no fault in it.** We can test only whether its general statements agree
with its own accounts of the cases. Two do, on our way of counting. A third, that culture mattered in every case, we could confirm in all but one.

The cases show that the checklists can name what went wrong. They cannot show that the checklists would have predicted it, because all four were
chosen for their troubles and read with hindsight. The paper is mostly cautious on that point too.
""")

# %% [markdown]
# ## The problem
#
# A firm must decide whether to enter a foreign market, and perhaps which of several countries to choose. Its financial appraisal says what the venture earns
# if things go to plan. It does not say whether the plan was well made, whether the host country suits it, or who could upset it. The paper offers a
# checklist for each of those questions, to be used beside the appraisal and not in its place. Its author helped to develop all three.

# %% tags=["remove-input"]
questions = {
    "What will it earn?\nFinancial appraisal": (0, 3),
    "Is the planning sound?\nFoster-Dyson framework": (0, 2),
    "Does the country suit it?\nFDI screen": (0, 1),
    "Who can upset it?\n7-Forces model": (0, 0),
}
decision = "Enter,\nor not?"
ax = diagram(
    questions | {decision: (1, 1.5)},
    [(question, decision, "") for question in questions],
    height=3.2,
)
ax.set(xlim=(-0.45, 1.25), ylim=(-0.5, 3.5))
figure(
    ax,
    "Four questions bear on the decision. The paper is about the last three. FDI stands for foreign direct investment.",
    "Four boxes, for the financial appraisal and the three checklists, each with an arrow to the decision whether to enter.",
)

# %% [markdown]
# These are *soft* models: they organise a planner's judgement, and optimise nothing, so there is nothing to derive. In the first two, the planner gives each factor a
# whole score, typically out of 5 or 7. The list of scores is a *profile*, in which high is good. The paper defines no total across the factors.
#
# ## The three checklists
#
# ### Is the planning sound?
#
# The Foster-Dyson framework judges the process of planning and not its results, since a good plan can meet bad luck. The paper lists
# the attributes that it scores, and cites earlier work for the details.


# %% tags=["remove-input"]
def in_two_columns(checklist, caption):
    titles = list(checklist.factors().values())
    half = (len(titles) + 1) // 2
    right = titles[half:] + [""] * (len(titles) % 2)
    return table({"Factor": titles[:half], "Factor, continued": right}, caption)


in_two_columns(
    PlanningFramework, "The attributes of effective planning, with the paper's codes."
)

# %% [markdown]
# ### Does the country suit the venture?
#
# The screen for foreign direct investment (FDI) scores the host country. Two of its factors measure a difficulty: *cultural distance*, which is how far the host's culture is from the
# investor's, and *country risk*, which covers political and social dangers such as corruption. The profile turns these two round, so that high is always good.
# On a scale of $n$ points, we turn a score $x$ into its *complement*, $n + 1 - x$.

# %% tags=["remove-input"]
in_two_columns(FdiScreen, "The factors of the FDI screen, with the paper's codes.")

# %% [markdown]
# A host country can also turn the screen on itself, to see how it looks to investors and what it might improve.
#
# ### Who can upset it?
#
# Porter's well-known model describes an industry by five market forces. The 7-Forces model, drawn up for China, puts a single company at the centre,
# and adds two more: central and local government. The two may disagree, and the central one has the last word.

# %% tags=["remove-input"]
figure(
    forces_diagram(),
    "The paper's Figure 1, redrawn from its description; we have not seen the original. The company and the market act on each other. Central government is drawn as lightning, because it can strike without warning.",
    "A crescent of five market forces curves round the company, joined to it by a two-headed arrow. A lightning flash from central government and an arrow from local government point at the company. An ellipse encloses them all.",
)

# %% [markdown]
# ## Reading a profile
#
# The paper scores none of its cases, so **this example and its scores are made up**. A bicycle maker is choosing between two hosts for a factory, and scores
# each out of 5. Cultural distance and country risk are entered with 1 for the least, and the code takes their complements.

# %%
from optima.models import FdiScreen

host_a = FdiScreen(
    infrastructure=4, power=5, labour=3, cultural_distance=2, market=2, country_risk=2
)
host_b = FdiScreen(
    infrastructure=4, power=4, labour=5, cultural_distance=2, market=5, country_risk=5
)
hosts = {"Host A": host_a, "Host B": host_b}
for name, host in hosts.items():
    print(name, "is weakest on", *host.solve().weakest)

# %% tags=["remove-input"]
lead = FdiScreen.compare(hosts).diff(axis="columns")["Host B"]
assert lead.min() < 0 < lead.max()
assert [host.solve().weakest for host in hosts.values()] == [
    ("market",),
    ("country_risk",),
]
figure(
    profile_plot(hosts),
    "The two made-up profiles.",
    "Host A's profile dips at market potential, Host B's at country risk.",
)

# %% [markdown]
# The profiles cross, so neither host is better throughout, and the screen does not choose between them. It says where to look harder: at the small market in Host A,
# and at the country risk in Host B. The other two checklists then ask where that risk would come from, and whether the firm's planning would notice it.
#
# ## The four cases
#
# These summaries are ours. They leave out individuals and rest on the paper alone: we have not checked its facts or its view of the causes.

# %% tags=["remove-input"]
say(
    "\n".join(
        f"- **{case}, in {row['host']}.** {row['venture']} {row['outcome']}"
        for case, row in CASES.items()
    )
)

# %% [markdown]
# The table shows which factors each account invokes. A factor is *named* when the account cites it as part of a checklist. It is *described* when the account
# says that its subject bore on the outcome, without citing the checklist. A language model labelled the entries, and the basis of each is given below the table.

# %% tags=["remove-input"]
entries = pd.DataFrame(MATRIX)
invoked = [factor for factor in CHECKLIST_OF if factor in set(entries.factor)]
marks = entries.replace({"mention": {"named": "●", "described": "○"}})
matrix = marks.pivot(index="factor", columns="case", values="mention")
matrix = matrix.loc[invoked, list(CASES)].rename(index=title).rename_axis("Factor")
basis = entries.assign(factor=entries.factor.map(title)).rename(columns=str.capitalize)
join(
    table(
        matrix.fillna("–"),
        "The factors in each case: ● named, ○ described. Those that no case invokes are left out.",
    ),
    table(basis, "The basis of each entry", fold=True),
)

# %% [markdown]
# ## What the cases can show

# %% tags=["remove-input"]
named = {factor: cases_with(LABELS, factor, "named") for factor in CHECKLIST_OF}
tried = sum(map(bool, named.values()))
leader = max(named, key=lambda factor: len(named[factor]))
assert 2 * tried < len(named)
with_risk = cases_with(LABELS, "country_risk", "named", "described")
all_named = dict.fromkeys(LABELS, "named")
assert not any(c.holds for c in claims(chapter.paper, all_named) if c.origin == "paper")
say(f"""
The cases name {tried} of the checklists' {len(named)} factors, so most factors go untried. The one named most often is {title(leader).lower()}, in
{len(named[leader])} of the {len(CASES)} cases.

Two of the paper's statements can be checked against this table, and both hold. It says that country risk gets most attention among the screen's factors, and
that cultural distance is not the main focus. Country risk is named in {len(named["country_risk"])} cases, and cultural distance in {len(named["cultural_distance"])}.

This is weak evidence. If we also count the cases that only describe a factor, cultural distance leads by {len(with_culture)} cases to {len(with_risk)}, and neither statement passes.
We prefer the first count, because the second weighs a passing remark as much as a whole analysis.
""")

# %% [markdown]
# The paper also concludes that cultural distance runs through all four stories. We could not see it in the account of Unitek. But the claim is about the ventures themselves,
# and the author says that culture was not the main focus of the accounts. So we do not count this as a fault.

# %% tags=["remove-input"]
chapter.other_findings()

# %% [markdown]
# The main conclusion is that soft checklists may matter as much as financial models, or more. The cases illustrate that, and cannot test it. To show that a
# checklist *predicts* trouble would take ventures that were scored beforehand, with successful ones among them.
#
# For the most part, the paper says that the checklists might have helped, and it doubts that several of the setbacks could have been foreseen.
# In places it is firmer. Of other universities that relied heavily on Malaysian students, it says that the models “would surely have improved” their decisions. It mentions
# those universities only in passing, so we cannot judge that.
#
# The paper's last conclusion does not rest on prediction. It is that such models help planners to think a problem through, even when they give no definite answer.
#
# ### Your own inputs
#
# The results in this section follow the cell below, which starts with the made-up scores of Host B. The checks of the paper use no scores, so they stay as they are.

# %% tags=["parameters"]
yours = FdiScreen(
    scale=5,  # or 7
    infrastructure=4,  # high is good
    power=4,  # high is good
    labour=5,  # high is good
    cultural_distance=2,  # high is bad
    market=5,  # high is good
    country_risk=5,  # high is bad
)

# %% [markdown]
# The paper scores no venture, so we set your profile beside its four cases. They show where to read about a factor, and not how likely trouble is.


# %% tags=["remove-input"]
def beside_the_cases(checklist):
    solved, titles = checklist.solve(), checklist.factors()
    rows = [
        {"Factor": titles[name], "Profile": score}
        | {
            f"{how.capitalize()} in": ", ".join(cases_with(LABELS, name, how)) or "none"
            for how in ("named", "described")
        }
        for name, score in zip(titles, solved.profile, strict=True)
    ]
    lowest = ", ".join(titles[name] for name in solved.weakest)
    return join(
        figure(
            profile_plot(checklist),
            f"Your profile is weakest on {lowest}.",
            "Your score on each factor, with the better scores to the right.",
        ),
        table(
            rows,
            "Your profile, in which high is good, and the cases that invoke each factor in our model-labelled table.",
        ),
    )


beside_the_cases(yours)

# %% [markdown]
# ## What to take away
#
# - A financial appraisal assumes that the plan is carried out. The three checklists ask about the planning, the host country and the governments that could stop it.
# - A profile shows where a venture is weak. It does not rank ventures whose profiles cross, and any rule that does rank them adds a judgement of its own.
# - Case histories of trouble show that a checklist can explain it afterwards. To learn whether the checklist gives useful warnings, you also need the ventures that went well.
#
# ## Exercises
#
# ### 1. Add up the scores
#
# The paper keeps the factors apart. Assume instead that they can be added, so that a strength makes up for a weakness. Which of the two made-up hosts has the
# higher total? How much more than the other factors must country risk weigh to reverse the choice?
#
# #### Solution

# %%
import sympy as sp

a, b = (host.solve().profile for host in (host_a, host_b))
w = sp.Symbol("w", positive=True)  # The weight of country risk. The others have 1.
weights = [w if factor == "country_risk" else 1 for factor in FdiScreen.factors()]
total_a, total_b = (sp.Matrix(profile).dot(weights) for profile in (a, b))
(tie,) = sp.solve(total_a - total_b, w)
maths({r"\text{Host A}": total_a, r"\text{Host B}": total_b, r"w_\text{tie}": tie})

# %% tags=["remove-input"]
assert (total_a.subs(w, 1), total_b.subs(w, 1)) == (sum(a), sum(b))
assert sum(b) > sum(a) and 1 < tie < 2 and (total_a - total_b).diff(w) > 0
say(f"""
With equal weights, Host B wins by {sum(b)} points to {sum(a)}, although it has the worst possible score for country risk. Host A wins once that factor weighs more than
{float(tie):.2f} times as much as each of the others. So the choice turns on a weight that the total hides.
""")

# %% [markdown]
# ### 2. Let a weak factor count for more
#
# One bad factor can end a venture, however good the others are. Combine a profile's scores $s_1, \dots, s_6$ by the *power mean*
#
# $$
# M_p = \Bigl(\frac{1}{6} \sum_i s_i^{\,p}\Bigr)^{1/p}.
# $$
#
# With $p = 1$ this is the ordinary mean. The lower $p$ is, the less a strength makes up for a weakness. At which $p$ does the choice of host change? Check your
# code against the two limits: the geometric mean as $p$ nears zero, and the lowest score as $p$ falls without bound.
#
# #### Solution

# %%
import numpy as np
from scipy.optimize import brentq


def power_mean(profile, p):
    return np.mean(np.array(profile, dtype=float) ** p) ** (1 / p)


for profile in (a, b):
    assert np.isclose(power_mean(profile, 1e-6), np.prod(profile) ** (1 / 6))
    assert np.isclose(power_mean(profile, -500), min(profile), rtol=0.01)

switch = brentq(lambda p: power_mean(a, p) - power_mean(b, p), 0.01, 1)
means = pd.DataFrame(
    {"p": p, "Host A": power_mean(a, p), "Host B": power_mean(b, p)}
    for p in (1, switch, -1, -500)
)
table(means, "The power mean of each made-up profile.", ".2f")

# %% tags=["remove-input"]
assert (means["Host A"] > means["Host B"])[[0, 2, 3]].tolist() == [False, True, True]
say(f"""
The choice moves from Host B to Host A as $p$ falls below {switch:.2f}. A planner who judges each host by its worst factor prefers Host A by {min(a)} points to {min(b)}.
The same scores thus support either choice, which is a good reason to look at the whole profile, as the paper does.
""")

# %% [markdown]
# ### 3. What would a warning be worth?
#
# Suppose that one venture in five meets trouble, and that a checklist warns of every one that does. It also warns of a share $f$ of the ventures that go well.
# What is the chance of trouble after a warning, for $f = 0.1$ and for $f = 1$? Could a study of troubled ventures tell the two apart?
#
# #### Solution

# %%
f, troubled = sp.Symbol("f"), sp.Rational(1, 5)
after_warning = troubled / (troubled + (1 - troubled) * f)  # Bayes' rule.
sharp, blunt = (float(after_warning.subs(f, share)) for share in (0.1, 1))
maths({r"P(\text{trouble} \mid \text{warning})": sp.simplify(after_warning)})

# %% tags=["remove-input"]
assert blunt == float(troubled) < sharp
say(f"""
With $f = 0.1$, a warning raises the chance of trouble from {float(troubled):.0%} to {sharp:.0%}. With $f = 1$ it stays at {blunt:.0%}, so the warning is worthless.
Both checklists warn of every troubled venture, and a study of those ventures alone would find them equally good.
""")

# %% [markdown]
# ## How sure are we?
#
# ### Our choices


# %% tags=["remove-input"]
def outcomes(labels):
    return {claim.name: claim.holds for claim in claims(chapter.paper, labels)}


theirs = [c for c in claims(chapter.paper) if c.origin == "paper"]


def tally(labels, *extra):
    names = [*(claim.name for claim in theirs), *extra]
    holding = sum(outcomes(labels)[name] for name in names)
    return f"Of the paper's {len(names)} statements that we test, {holding} {'holds' if holding == 1 else 'hold'}."


def relabelled(case, mention):
    return LABELS | {(case, "cultural_distance"): mention}


def culture_in(labels):
    found = cases_with(labels, "cultural_distance", "named", "described")
    return f"Cultural distance then appears in {len(found)} of the {len(CASES)} cases."


def weakest(shift):
    """Each host's lowest factors, with `shift` added to the two complements."""
    lowest = []
    for name, scores in FdiScreen.compare(hosts).items():
        scores = scores + shift * scores.index.str.endswith("(complement)")
        factors = scores.index[scores == scores.min()].str.removesuffix(" (complement)")
        lowest.append(f"{' and '.join(factors)} in {name}")
    return f"The weakest factors are {', and '.join(lowest)}."


chapter.choices(
    (
        "A factor's attention is the number of cases that name it.",
        f"The author may mean depth of discussion, which we do not measure. {tally(LABELS)}",
        "A case that only describes it counts too.",
        f"That weighs a passing remark as much as a whole analysis. {tally(all_named)}",
    ),
    (
        "The Hopewell case describes cultural distance, and does not name it.",
        f"It speaks of a cultural gap without citing the screen. {tally(LABELS)}",
        "It names that factor.",
        tally(relabelled("Hopewell", "named")),
    ),
    (
        "The Unitek case does not invoke cultural distance.",
        culture_in(LABELS),
        "Its story of local politics counts as describing it.",
        f"{culture_in(relabelled('Unitek', 'described'))} Our one note would go.",
    ),
    (
        "The conclusion on culture is about the ventures, and we do not count it.",
        tally(LABELS),
        "It is about what the accounts show.",
        tally(LABELS, "culture-common"),
    ),
    (
        "The complement of a score $x$ is $n + 1 - x$, which keeps it on the scale.",
        f"The paper gives no formula. {weakest(0)}",
        "It is $n - x$.",
        weakest(-1),
    ),
    (
        "A profile has no total, as in the paper.",
        f"Host A leads on {(lead < 0).sum()} factors and Host B on {(lead > 0).sum()}, so neither is chosen.",
        "The scores are added.",
        f"Host B is chosen, by {sum(b)} points to {sum(a)}.",
    ),
    (
        "Our code scores all three checklists out of 5 or 7.",
        "The paper suggests those scales for the first, and does not score the seven forces. Nor does its text list Porter's five, so we use their usual names. "
        + tally(LABELS),
        "The forces are only drawn.",
        f"No check uses a score. {tally(LABELS)}",
    ),
)

# %% [markdown]
# ### The claims in the text
#
# Beside the paper's two statements, we run four checks of our own. Three repeat the passages from which the table of factors was labelled, so they
# test only our labels. One asks the accounts to show more than the author says that they do.

# %% tags=["remove-input"]
join(chapter.measurements(), chapter.claims(), chapter.unchecked())

# %% [markdown]
# ### Can this check fail?
#
# We give each entry of the table to a factor drawn at random, and count how often each statement still holds. One that often holds of a random table, or that
# turns on how we count, gains little by holding here.

# %% tags=["remove-input"]
chance, DRAWS = Random(0), 1000
scrambled = [
    {
        (case, chance.choice(list(CHECKLIST_OF))): how
        for (case, _), how in LABELS.items()
    }
    for _ in range(DRAWS)
]
passes = pd.DataFrame(map(outcomes, scrambled)).mean()
table(
    [
        {
            "Statement": claim.says,
            "Holds": claim.holds,
            "With random factors": passes[claim.name],
            "If described counts as named": outcomes(all_named)[claim.name],
        }
        for claim in theirs
    ],
    f"The paper's two statements, on our table, on {DRAWS:,} seeded random ones, and under another way of counting.",
    {"With random factors": ".0%"},
)

# %% [markdown]
# ### Scoring country risk
#
# The paper suggests starting from a scheme published by the *Economist*. It weights political and social attributes, corruption among them, into a score out of 67,
# from which the planner reaches a simple score, say out of five. The paper gives neither the weights nor that last step, so our screen takes only the final score.
#
# ### The other two checklists on the made-up project
#
# These scores are made up too, and describe no real firm or country. Each force is entered as a pressure, with 1 for the least, and its profile holds the complements.

# %%
pressures = SevenForces(
    rivalry=3,
    new_entrants=2,
    substitutes=2,
    buyers=1,
    suppliers=3,
    central_government=5,
    local_government=4,
)
scores = (6, 5, 4, 5, 6, 2, 6, 5, 4, 3, 6, 2, 5)
planning = PlanningFramework(
    scale=7, **dict(zip(PlanningFramework.factors(), scores, strict=True))
)

# %% tags=["remove-input"]
assert pressures.solve(count=2).weakest == ("central_government", "local_government")
assert planning.solve(count=3).weakest == ("uncertainty", "control", "assumptions")
join(
    figure(
        forces_diagram(pressures),
        "Made-up pressures on the bicycle maker in Host B. The two governments press hardest.",
        "The forces diagram with a score under each force. Central government has the highest, and local government the next.",
    ),
    figure(
        profile_plot(planning),
        "Made-up scores for the firm's planning, on the longer scale. It is weakest on uncertainty, control and assumptions, which a risky host would test.",
        "A profile of thirteen attributes that lies mostly to the right, with dips at E5, E9 and E11.",
    ),
)

# %% [markdown]
# ### The checklists in code
#
# Every score is required. A missing or unknown factor, or a score off the scale, is refused by name. `FdiScreen.compare(hosts)` sets profiles side by side, and
# `solve(count=2)` names the two weakest factors. The same works from the command line:
#
# ```bash
# optima solve fdi-screen scale=7 infrastructure=5 power=6 labour=3 \
#     cultural_distance=6 market=7 country_risk=3 count=2
# ```

# %% tags=["remove-input"]
join(
    table(
        {"Factor": list(model.factors().values()), "Input": list(model.factors())},
        f"The inputs of {model.__name__}",
        fold=True,
    )
    for model in (PlanningFramework, FdiScreen, SevenForces)
)

# %% [markdown]
# ### Citing this chapter

# %% tags=["remove-input"]
chapter.cite()

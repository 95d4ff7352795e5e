"""What the check of this paper found."""

from optima.checking.kit import Cause, Causes, Kind, Loss, Note, Paper, Report, Verdict, like
from optima.models.outsourcing import Outsourcing
from optima.papers.jain2011.cells import inferred, table_3_suspects
from optima.papers.jain2011.checks import CHEAP_CAPACITY
from optima.papers.jain2011.published import roots, solved


def _listed(inputs: dict[str, float]) -> str:
    return ", ".join(f"${Outsourcing.declaration(name).symbol} = {value:g}$" for name, value in inputs.items())


def findings(paper: Paper, report: Report) -> Causes:
    inputs, tested = inferred(paper), [cell.verdict for cell in report.cells if not (cell.used or cell.repeats)]
    changed = "".join(f" Table 3 needs {_listed({s.input: s.value})}." for s in table_3_suspects(paper)[:1])
    yield Cause(
        1,
        "Most inputs are not stated, and Table 3 needs another value for one of them",
        Kind.INPUT,
        printed="Apart from the input that each table varies, the paper gives only $a = 100$ and $C_s = 10$.",
        found=f"For Tables 1 and 2 we infer {_listed(inputs)}.{changed}",
        evidence=f"They give {tested.count(Verdict.REPRODUCED)} of {len(tested)} distinct cells not used to find them.",
        cost="None to the policy, but the tables cannot be rerun from the paper alone.",
        cells=[cell for cell in report.cells if cell.used],
    )

    model, published = Outsourcing(**inputs | CHEAP_CAPACITY), solved(**inputs | CHEAP_CAPACITY)
    best, capped = model.solve().profit, model.objective_at(price=published["r"])
    yield Cause(
        2,
        "Eq. (3) can ask for an in-house share above one",
        Kind.OPTIMUM,
        printed="The share is $f = D(m - c)/(2z)$, with no limit.",
        found="A share stops at 1, which matters only when capacity is far cheaper than we infer.",
        evidence=f"At {_listed(CHEAP_CAPACITY)}, an input of ours, the equations give a share of {published['f']:.2f}.",
        cost=f"None in the tables. In our case the paper's price earns {capped:.2f} a year, and the best {best:.2f}.",
        loss=Loss(best, capped, own_inputs=False),
        checks=["claim-feasible"],
        note=Note.EXTENSION,
    )
    yield Cause(
        3,
        "Eq. (6) has several roots, and only one is the optimum",
        Kind.OPTIMUM,
        printed="The price is found by handing eq. (6) to a root finder, with no second-order test.",
        found=f"For the example it has {len(roots(**inputs))} roots, but only the optimum looks like a price.",
        evidence="When buying is much dearer than making, a minimum of profit can lie at a plausible price.",
        cost="None in the tables, which use the right root. With other inputs, check which root was found.",
        checks=["claim-unique"],
        note=Note.EXTENSION,
    )

    first, *_ = missed = report.cells_with(Verdict.UNEXPLAINED)
    yield Cause(
        4,
        "A few cells differ in the last digit",
        Kind.NUMERICS,
        printed=f"In Table {first.table}, row {first.row} has {first.printed} for ${first.column}$.",
        found=f"The equations give {like(first.printed, first.computed, 2)}. In all, {len(missed)} cells miss.",
        evidence="Truncation would give some, and a tiny error in the root of eq. (6) the others. Both are guesses.",
        cost="Next to none. We left $f$ out of the headline results after seeing its miss, which would count as major.",
        cells=missed,
        note=Note.LAST_DIGIT,
    )
    yield Cause(
        5,
        "The conditions for outsourcing that the introduction promises are not stated",
        Kind.CLAIM,
        printed="The introduction says that the paper specifies the conditions under which outsourcing makes sense.",
        found="We find none stated. Eq. (3) implies one: some demand is bought in just when $D(m - c) < 2z$.",
        evidence="If eq. (3) and the remark on Table 2 are meant, they are right. Neither says when outsourcing stops.",
        cost="None to the tables. The reader has to derive the condition.",
    )
    yield Cause(
        6,
        "Our copy has a stray sign in eq. (2), and two captions that the text reverses",
        Kind.MISPRINT,
        printed="The second line of eq. (2) ends in $= zf^2$. Text and captions disagree on Figures 2 and 3.",
        found="The first line has $-zf^2$, which is right. We follow the captions, where Figure 2 is of profit.",
        evidence="Our copy is machine-read and has no figures, so either slip may be its own.",
        cost="None.",
        note=Note.OUR_COPY,
    )

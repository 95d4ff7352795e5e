"""Puts a paper's report together from what its folder computes."""

from dataclasses import replace

from optima.checking.accounts import gather, with_corrections
from optima.checking.paper import Paper
from optima.checking.report import Report
from optima.checking.verdicts import judge
from optima.checking.weighing import summarise, weigh


def recompute(paper: Paper) -> Report:
    """Recompute every cell, equation, claim and finding."""
    paper = paper.copy()
    cells = judge(with_corrections(paper, gather(paper)), paper.rules) if paper.cells else ()
    stated = [*paper.equations(), *paper.part("checks", "claims", lambda paper: ())(paper)]
    report = Report(paper.key, cells, tuple(item.check(paper.key) for item in stated), ())
    losses = paper.part("cells", "losses", lambda paper: {})(paper)
    causes = paper.part("findings", "findings", lambda paper, report: ())(paper, report)
    in_order = sorted(causes, key=lambda cause: cause.number)
    report = replace(report, findings=tuple(weigh(cause, paper, report, decides=bool(losses)) for cause in in_order))
    ids = [item.id for part in (report.checks, report.findings) for item in part]
    if len(set(ids)) < len(ids):
        raise LookupError(f"{paper.key} gives one id to two checks or findings")
    return replace(report, summary=summarise(paper, report, losses))

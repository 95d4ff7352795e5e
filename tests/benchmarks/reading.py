"""``optima audit`` on a table in a long PDF."""

import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from optima.models import UnreliableProduction
from tests.benchmarks.timing import Measurement, seconds

PAGES = 20
METHOD = (
    f"Wall time of a new process that audits 12 values in Table {PAGES // 2} of a PDF from pdfLaTeX; best of three. "
    f"Each of its {PAGES} pages has a table and two columns of text. Every value must be reproduced."
)
TEXT = "The cost rises with the setup cost and with the holding cost, as one would expect from the formula. " * 34


def page(demand):
    best = {cost: UnreliableProduction(demand=demand, setup_cost=cost).solve() for cost in range(300, 900, 100)}
    rows = "".join(rf"{cost} & {one.lot_size:.2f} & {one.cost:.2f} \\ " for cost, one in best.items())
    table = rf"\begin{{tabular}}{{rrr}}\hline $K$ & $Q^*$ & $W^*$ \\ \hline {rows}\hline\end{{tabular}}"
    return rf"\begin{{table}}[t]\centering\caption{{Policy for $d={demand}$.}}{table}\end{{table}}{TEXT}\clearpage "


def measure():
    if not shutil.which("pdflatex"):
        return
    with TemporaryDirectory() as folder:
        body = "".join(page(60 + 5 * number) for number in range(PAGES))
        Path(folder, "paper.tex").write_text(
            rf"\documentclass[twocolumn]{{article}}\begin{{document}}{body}\end{{document}}"
        )
        subprocess.run(["pdflatex", "-interaction=batchmode", "paper.tex"], cwd=folder, capture_output=True, check=True)
        command = [
            sys.executable,
            "-m",
            "optima",
            "audit",
            "unreliable-production",
            "paper.pdf",
            "--sheet",
            str(PAGES // 2),
        ]

        def audit():
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
            assert "12 printed values: 12 reproduced" in done.stdout

        yield Measurement(f"`optima audit`, a table in a PDF of {PAGES} pages", seconds(audit), "s", 5, METHOD)

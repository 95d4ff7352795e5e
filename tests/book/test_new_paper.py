"""The guide to a new paper, copied as a reader sees it into an empty folder."""

import hashlib
import re
from pathlib import Path

import jupytext

GUIDE = Path(__file__).parents[2] / "book" / "new-paper.py"


def test_the_visible_code_and_the_command_each_lead_to_the_report(optima_command):
    cells = jupytext.read(GUIDE, fmt="py:percent").cells
    shown = [cell for cell in cells if not {"remove-cell", "remove-input"} & set(cell.metadata.get("tags", []))]
    code = [cell.source for cell in shown if cell.cell_type == "code"]
    blocks = dict(re.findall(r"(?s)```(\w+)\n(.*?)```", "\n".join(cell.source for cell in shown)))
    names = {"__name__": "reader"}
    exec("\n".join([*code, blocks["python"]]), names)
    names["temporary"].cleanup()
    report, causes = Path("review/report.html"), ("the variant Taylor gives 6", "printed policy is not the optimum")
    assert all(cause in report.read_text(encoding="utf-8") for cause in causes)

    Path("decay.py").write_text("\n".join(cell for cell in code if re.search(r"(?m)^(class Decay|Taylor =)", cell)))
    assert optima_command(blocks["bash"].removeprefix("optima ").replace("\\\n", "")).code == 0
    digest = hashlib.sha256(Path("decay.py").read_bytes()).hexdigest()
    assert all(part in report.read_text(encoding="utf-8") for part in (*causes, digest))

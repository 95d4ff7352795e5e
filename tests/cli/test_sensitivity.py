import csv
import io
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from optima import audit
from optima.models import Outsourcing
from optima.tables.typesetting import SYMBOL, escaped
from tests.auditing import printing


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "tex"])
@pytest.mark.parametrize(
    ("model", "inputs", "options"),
    [
        ("outsourcing", "", ""),
        ("outsourcing", "buy_cost=8 setup_cost=12.5", "--vary a,holding_cost --percent"),
        ("trade-credit", "price=42", "--steps=-10,10 --digits 4"),
        ("unreliable-production", "demand_ratio=0.45,0.5,0.55 method=extension", "--vary demand_ratio --steps 10"),
        ("correlated-routing", "allow_overload=false", "--vary stay_2,mean_interarrival --steps=-90,10"),
        ("software-release", "counts=3,5,9,12,14,10,8,6,3,2,1", "--vary testing_cost --steps 10"),
        ("rework-line", "blocking=rework type_shares=0.25,0.75", "--vary horizon --steps 10"),
    ],
)
def test_an_audit_reads_each_file_back(optima_command, suffix, model, inputs, options):
    made = optima_command(f"sensitivity {model} {inputs} {options} -o t.{suffix}")
    assert made.code == ("-90" in options), made.err
    for arguments in {"", inputs}:
        done = optima_command(f"audit {model} t.{suffix} {arguments} --format json")
        assert done.code == 0, done.err
        cells = done.json()["cells"]
        assert {cell["verdict"] for cell in cells} == {"reproduced"}
        assert len(cells) > 5
        assert "left out" not in done.err


def test_the_table_agrees_with_the_model_s_own_method(optima_command):
    rows = list(csv.DictReader(io.StringIO(optima_command("sensitivity outsourcing buy_cost=8 --format csv").out)))
    expected = Outsourcing(buy_cost=8).sensitivity()
    assert [(row["parameter"], float(row["change (%)"]) / 100) for row in rows[1:]] == list(expected.index)
    assert [float(row["profit"]) for row in rows[1:]] == pytest.approx(list(expected.profit), abs=0.006)
    assert [float(row["profit change (%)"]) for row in rows[1:]] == pytest.approx(
        list(100 * expected.profit_change), abs=0.006
    )
    document = optima_command("sensitivity outsourcing buy_cost=8 --format json").json()
    assert (document["inputs"]["buy_cost"], document["inputs"]["make_cost"]) == (8, 4)
    assert [row["profit_change"] for row in document["rows"][1:]] == pytest.approx(list(expected.profit_change))


def test_a_changed_digit_in_the_file_is_caught(optima_command):
    optima_command("sensitivity outsourcing --vary buy_cost -o t.tex")
    Path("t.tex").write_text(Path("t.tex").read_text().replace("1495.24", "1495.34"))
    assert [cell.printed for cell in audit(Outsourcing, "t.tex").cells if cell.verdict != "reproduced"] == ["1495.34"]


def test_a_plot_is_drawn_on_request(optima_command):
    done = optima_command("sensitivity unreliable-production --vary K,h --plot p.svg")
    assert (done.code, done.out.split()[:3]) == (0, ["parameter", "change", "(%)"])
    assert "setup_cost" in Path("p.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--vary bye_cost", "Did you mean buy_cost"),
        ("--steps some", "--steps takes percentages"),
        ("--plot p.gif", "png, svg, pdf"),
        ("buy_cost=-1", "buy_cost must be"),
        ("-o t.docx", "cannot write a .docx"),
    ],
)
def test_bad_arguments_are_refused(optima_command, arguments, cause):
    done = optima_command(f"sensitivity outsourcing {arguments}")
    assert (done.code, done.out, cause in done.err) == (2, "", True)


def test_latex_spells_out_greek_letters_and_powers_of_ten(optima_command):
    model = Path(printing.__file__).read_text(encoding="utf-8").replace("h theta D", "h θ D")
    Path("mine.py").write_text(model, encoding="utf-8")
    optima_command("sensitivity mine.py:Lot deterioration=2.5e-7 --vary deterioration --steps 10 -o t.tex")
    text = Path("t.tex").read_text(encoding="utf-8")
    assert text.isascii()
    assert all(part in text for part in (r"\theta", r"$2.75\times 10^{-7}$"))
    done = optima_command("audit mine.py:Lot t.tex")
    assert (done.code, "8 printed values: 8 reproduced" in done.out) == (0, True)


ODD_SYMBOLS = [
    r"\input{other}",
    "a%b",
    "c&d",
    "$e",
    "#1",
    "f{",
    "g_{1}_{2}",
    r"\undefined",
    "中",
    "Ж",
    "k{}^^5c",
    "m~",
    "n\\",
]
ODD_MODEL = """
import sympy as sp
from optima import Model, Number, Output

def solve(self):
    return self._result(**{"50% & $5_#1 <中> é|": sum(self.inputs.values())})

inputs = {f"cost_{at}": Number(2, sp.Symbol(name), "% & {", "#1 $") for at, name in enumerate(SYMBOLS)}
Odd = type("Odd", (Model,), inputs | {"outputs": (Output("50% & $5_#1 <中> é|", r"}\\relax", "", ""),), "solve": solve})
"""


@pytest.fixture
def odd_table(optima_command):
    Path("odd.py").write_text(f"SYMBOLS = {ODD_SYMBOLS!r}{ODD_MODEL}", encoding="utf-8")
    assert optima_command("sensitivity odd.py:Odd --steps 10 -o t.tex").code == 0
    return Path("t.tex").read_text(encoding="ascii")


def test_a_symbol_that_is_not_plain_gives_way_to_its_name(odd_table):
    assert all(f"\ncost\\_{at} & " in odd_table.replace(r"{\_}", r"\_") for at in range(len(ODD_SYMBOLS)))
    assert not any(command in odd_table for command in (r"\input", r"\undefined", r"\relax"))


@pytest.mark.parametrize("symbol", ["C_{3}", r"\bar{D}", r"\theta_1", "T'", "x^{a}_{b}", "C_{h max}", r"\mu^{R(B)}"])
def test_an_ordinary_symbol_is_typeset(symbol):
    assert re.fullmatch(SYMBOL, symbol)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_any_text_compiles(odd_table):
    every = "\n\n".join(escaped(f"a{chr(code)}b") for code in range(0x500))
    Path("main.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{odd_table} {every}\end{{document}}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "-no-shell-escape", "main"], capture_output=True, input=b"")
    assert done.returncode == 0, done.stdout[-500:]

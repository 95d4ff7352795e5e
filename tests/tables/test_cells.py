"""Numbers in cells and in captions: each is read rightly, or not at all."""

from pathlib import Path

import pytest

from optima import InputError
from optima.models import UnreliableProduction
from optima.tables.cells import Headings, Numbers, Vocabulary, as_number, columns_of, marks_of

VOCABULARY = Vocabulary(Headings(columns_of(UnreliableProduction, outputs=True)))
INVISIBLE = "\u200b\u200c\u200d\u200e\u202a\u2060\u2063\ufeff\xad"


def audited(optima_command, caption, demand):
    """The verdicts on a table that is right for this demand."""
    rows = [f"{K},{UnreliableProduction(demand=demand, setup_cost=K).solve().lot_size:.2f}" for K in (350, 500)]
    Path("in.csv").write_text("\n".join([f'"Table 1. Policy for {caption}"', "K,Q*", *rows]), encoding="utf-8")
    return optima_command("audit unreliable-production in.csv")


@pytest.mark.parametrize(
    ("value", "demand"),
    [
        *((text, 1200) for text in ("1 200", "1.2 thousand", "1.2 · 10^3", "1.2·10³", r"1.2\times 10^{3}")),
        *((text, 1200) for text in ("1.2 (thousands)", "1.2 in thousands", "100 (per month)")),
        *((text, 120) for text in ("10 units per month", "10 monthly", "10/month", "120 (units/year)", "120 units")),
        *((text, 120) for text in ("120.", "120 in all cases", "120 in each case", "120 (Example 1)", "120 as before")),
    ],
)
def test_a_value_in_a_caption_is_read_whole(optima_command, value, demand):
    assert "2 printed values: 2 reproduced" in audited(optima_command, f"d = {value}", demand).out


@pytest.mark.parametrize(
    "value",
    [
        *(
            "12·100",
            "12 · 100",
            "12(100)",
            "12 × 100",
            "12 times 100",
            "120 + 30",
            "120 - 30",
            "12 squared",
            "12^2 * 3",
        ),
        *("120 to 150", "120 or 150", "120 and 150", "120-150", "1.2 k", "2 A", "1.2 grand", "1.2 [thousands]"),
        *("10 widgets per month", "10 a month", "10 for each month", "60 over six months", "10, monthly"),
        *("10 (per hour)", "√2", "\u200b120"),
    ],
)
def test_a_value_in_a_caption_is_never_cut_short(optima_command, value):
    done = audited(optima_command, f"d = {value}", 1200)
    assert done.code and "unexplained" not in done.out and "reproduced" not in done.out


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("d = 120 and K = 450 in all cases", ["120", "450"]),
        ("d=120,K=450; h=0·5.", ["120", "450", "0·5"]),
        ("d = 120 K = 450", ["120", "450"]),
        ("With d = 120, setup cost = 450 USD per run is used", ["120", "450 USD per run"]),
        ("h = 20 cents, and d = (72, 76, 84, 88)", ["20 cents", "(72, 76, 84, 88)"]),
    ],
)
def test_a_sentence_may_go_on(text, values):
    assert [value for _, value in VOCABULARY.label(text).settings] == values


def test_an_unknown_setting_is_named_whatever_follows_it():
    assert VOCABULARY.label("Policy for z = 3 machines").unknowns == ("z",)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *((f"90{mark}", 90) for mark in ("†", " ‡", "*", "**", "^a", "^{a,b}", "ᵇ", "^1", "^{1}", "¹", r"^\dagger")),
        *((text, 1200) for text in ("1.2×10^3", "1.2 x 10^{3}", "1.2·10³", "1.2×10^3†", "$1,200.0*")),
        ("5×10⁻¹", 0.5),
    ],
)
def test_sure_footnote_marks_and_powers_of_ten_are_read(optima_command, text, value):
    Path("in.csv").write_text(f'demand\n"{text}"\n', encoding="utf-8")
    done = optima_command("solve unreliable-production --from in.csv --format json")
    assert [row["inputs"]["demand"] for row in done.json()["results"]] == [value]


@pytest.mark.parametrize("text", ["90²", "12^2", "10^{3}", "1.5⁴", "2¹¹", "2^11", "2^{10}", "10⁻¹", "10^-1", "9^2*"])
def test_any_other_raised_digit_is_refused(text):
    with pytest.raises(InputError, match="raised digit, which may be a power or a footnote mark"):
        as_number(text, Numbers("."))


@pytest.mark.parametrize("text", ["2*3", "1/2", "½", "10₂", "90①", "90a", "~90", "$€90", r"90^\circ", "90↓"])
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(InputError, match="is not a number"):
        as_number(text, Numbers("."))


@pytest.mark.parametrize("sign", INVISIBLE)
@pytest.mark.parametrize("form", ["{0}20", "{0}{0} 20%", "{0}$.5", "${0}5", "1e{0}3"])
def test_an_invisible_character_may_be_a_lost_minus(sign, form):
    with pytest.raises(InputError, match="may stand for a minus sign"):
        as_number(form.format(sign), Numbers("."))


@pytest.mark.parametrize("text", ["-20\u200b", "\u200e-20", "−\u200b\u200b20", "-2\u200b0"])
def test_an_invisible_character_is_harmless_where_no_sign_can_stand(text):
    assert as_number(text, Numbers(".")) == -20


@pytest.mark.parametrize(
    ("texts", "marks"),
    [
        *(([text, "1.200"], {","}) for text in ("12,5", "0,125", "1,5†", "1,2×10^3", "(0,4; 0,5; 0,6)", "€1.234,50")),
        (["1,200", "10,125", "100.125", "12,", "Box 1,5"], set()),
        (["0.125", "2,5"], {".", ","}),
    ],
)
def test_decimal_marks_are_those_of_unambiguous_numbers(texts, marks):
    assert marks_of([texts]) == marks

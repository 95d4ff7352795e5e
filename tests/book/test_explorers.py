"""The explorers: their answers, their words, and their sliders."""

import json
import re

import pytest

from optima.models import find_model
from optima.papers import KEYS, find_paper
from tests.lot_sizes import NAMES

MOVE = "(slider, value) => { slider.value = value; slider.dispatchEvent(new Event('input', {bubbles: true})) }"
ADVICE = r"To get one, (raise|lower) “(.+?)” to \$?([\d,]*\.?\d+)"


def chapter_of(name):
    return f"notebooks/{next(key for key in KEYS if name in find_paper(key).models)}"


def state(form):
    return json.loads(form.get_attribute("data-state"))


def move(form, shares):
    for slider, share in zip(form.locator("input").all(), shares, strict=False):
        least, most = (float(slider.get_attribute(end)) for end in ("min", "max"))
        slider.evaluate(MOVE, least + share * (most - least))


@pytest.mark.parametrize("name", NAMES)
def test_an_explorer_agrees_with_the_python_solver_and_speaks_in_labels(visit, name):
    model = find_model(name)
    form, answers = visit(chapter_of(name)).locator("form.explorer"), []
    assert state(form)["inputs"] == pytest.approx(model().inputs)
    for shares in ([], [0.3] * 9, [0.7, 0.2] * 5, [0, 1] * 5, [1, 0] * 5, [0] * 9, [1] * 9):
        move(form, shares)
        shown, text = state(form), form.inner_text()
        *expected, status, _ = model.solve_many(shown["inputs"]).iloc[0]
        assert re.findall(r"\w_\w|[{}]|\.\d*[1-9]\d{4}|NaN|undefined", text) == []
        assert "printed policy" in form.locator("svg").text_content()
        if status == "ok":
            assert shown["outputs"] == pytest.approx(expected, rel=1e-6, abs=1e-9), shown
            for output, value in zip(model.outputs, expected, strict=True):
                number = re.search(rf"(?m)^{re.escape(output.meaning)}: (−?)\$?([\d,.]+)", text.split("optimum:")[1])
                written = float(number[2].replace(",", "")) * (-1 if number[1] else 1)
                assert written == pytest.approx(value, rel=6e-4, abs=1e-9)
            answers.append(tuple(expected))
        else:
            assert (shown["outputs"], "No optimum" in text, "To get one" in text) == (None, True, True), shown
    assert len(set(answers)) >= 4


def test_with_no_optimum_an_explorer_says_which_slider_to_move_and_is_right(visit, axe):
    page = visit(chapter_of("two-stage-interest"))
    form = page.locator("form.explorer")
    credit, change = (form.locator(f"[name={name}]") for name in ("credit_days", "rate_change_day"))
    credit.press("End")
    change.press("Home")
    assert credit.get_attribute("aria-valuetext") == "60 days"
    assert state(form)["outputs"] is None
    text = form.locator(".readout").inner_text()
    assert "“Day on which the rate changes” must be at least “Credit period, free of interest”." in text
    page.evaluate(axe)
    assert page.evaluate("axe.run('form.explorer', {preload: false}).then((found) => found.violations)") == []

    way, label, value = re.search(ADVICE, text).groups()
    slider = form.get_by_role("slider", name=label, exact=True)
    assert (float(value) > float(slider.input_value())) == (way == "raise")
    slider.evaluate(MOVE, value)
    assert state(form)["outputs"]
    assert re.search(r"Time between orders: [\d.]+ days\n.*: \$[\d,.]+ per year", form.inner_text(), re.DOTALL)
    # No shorter move would have done.
    slider.press("ArrowLeft" if way == "raise" else "ArrowRight")
    assert state(form)["outputs"] is None


def test_an_explorer_agrees_with_its_sliders_after_back_and_after_a_reset(visit):
    page = visit(chapter_of("outsourcing"))
    form = page.locator("form.explorer")
    example = state(form)
    form.locator("input").first.press("ArrowRight")
    moved = state(form)
    assert moved != example
    visit("book/glossary")
    page.go_back()
    visit.settle()
    sliders = {slider.get_attribute("name"): float(slider.input_value()) for slider in form.locator("input").all()}
    assert state(form) == moved and sliders.items() <= moved["inputs"].items()
    form.get_by_role("button").click()
    visit.settle()
    assert state(form) == example

"""Figures in one style, each with a caption and alt text."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from optima.display.markup import Html, prose, tag

# Okabe and Ito's palette, which readers with colour blindness can tell apart.
COLOURS = {
    "correct": "#0072B2",
    "printed": "#D55E00",
    "third": "#009E73",
    "fourth": "#CC79A7",
    "fifth": "#E69F00",
    "sixth": "#56B4E9",
    "guide": "#666666",
}
STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={[colour[1:] for colour in COLOURS.values()]})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.titlesize": 11,
    "grid.color": "#e8e8e8",
    "font.size": 10.5,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "svg.hashsalt": "optima",  # Else each run gives the parts of a figure other ids.
}
# Inches. A phone shows either about 360 px wide, which leaves the text above 10 px.
WIDTH, PANEL_WIDTH = 5.0, 4.0
PIXELS_PER_INCH = 112  # As shown where there is room.


def axes(rows: int = 1, columns: int = 1, *, height: float = 3.0, sharex: bool = False, sharey: bool = False) -> Any:
    """One set of axes, or an array of them, in the book's style.

    Each column is a figure of its own, so that columns stand side by side on a desk and stack on a phone.
    """
    mpl.rcParams.update(STYLE)
    size = (WIDTH if columns == 1 else PANEL_WIDTH, height)
    figures = [Figure(figsize=size, layout="constrained") for _ in range(columns)]
    panels = np.hstack([whole.subplots(rows, squeeze=False) for whole in figures])
    for panel in panels.flat[1:]:
        if sharex:
            panel.sharex(panels[0, 0])
        if sharey:
            panel.sharey(panels[0, 0])
    return panels.item() if panels.size == 1 else panels.squeeze()


def _image(whole: Figure, alt: str) -> Html:
    image = BytesIO()
    whole.set(facecolor="white")
    canvas: Any = FigureCanvasSVG(whole)
    canvas.print_svg(image, metadata={"Creator": None, "Date": None})  # savefig() would draw it twice.
    width, height = (round(inches * PIXELS_PER_INCH) for inches in whole.get_size_inches())
    return tag(
        "img",
        src=f"data:image/svg+xml;base64,{b64encode(image.getvalue()).decode()}",
        alt=alt,
        width=width,
        height=height,
    )


def figure(drawn: Any, caption: str, alt: str) -> Html:
    """The axes ``drawn``, as images with one caption."""
    first, *others = dict.fromkeys(panel.figure for panel in np.ravel(drawn))
    images = [_image(first, alt), *(_image(other, "A further panel of the same figure.") for other in others)]
    return tag("figure", tag("div", images, class_="panels"), tag("figcaption", prose(caption)))


def diagram(
    boxes: Mapping[str, tuple[float, float]],
    arrows: Sequence[tuple[Any, ...]],
    *,
    height: float = 2.2,
    on: Any = None,
) -> Any:
    """Axes with labelled boxes at (x, y), and arrows given as (from, to, label) or (from, to, label, bend)."""
    ax = axes(height=height) if on is None else on
    ax.axis("off")
    look = {"boxstyle": "round,pad=0.55", "facecolor": "#e7f1f8", "edgecolor": COLOURS["correct"]}
    texts = {name: ax.text(*place, name, ha="center", va="center", bbox=look) for name, place in boxes.items()}
    low, high = np.min([*boxes.values()], axis=0), np.max([*boxes.values()], axis=0)
    across, up = np.where(high > low, high - low, 1) * (0.14, 0.3)  # The margins.
    ax.set(xlim=(low[0] - across, high[0] + across), ylim=(low[1] - up, high[1] + up))
    ax.figure.draw_without_rendering()  # The boxes need their sizes before arrows can stop at them.
    for start, end, label, *bend in arrows:
        curve = bend[0] if bend else 0
        style = {
            "arrowstyle": "-|>",
            "color": COLOURS["guide"],
            "connectionstyle": f"arc3,rad={curve}",
            "patchA": texts[start].get_bbox_patch(),
            "patchB": texts[end].get_bbox_patch(),
        }
        ax.annotate("", boxes[end], boxes[start], arrowprops=style)
        (x0, y0), (x1, y1) = ax.transData.transform([boxes[start], boxes[end]])
        middle = ((x0 + x1 + curve * (y1 - y0)) / 2, (y0 + y1 - curve * (x1 - x0)) / 2)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        ax.text(*ax.transData.inverted().transform(middle), label, ha="center", va="center", size=10, bbox=backing)
    return ax

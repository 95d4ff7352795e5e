"""What the chapters show: prose with computed numbers, maths, tables, figures and explorers."""

from optima._lazy import lazy_names

_HOMES = {
    "Chapter": "chapter",
    "say": "markup",
    "table": "markup",
    "folded": "markup",
    "maths": "typeset",
    "notation": "typeset",
    "axes": "figures",
    "figure": "figures",
    "diagram": "figures",
    "COLOURS": "figures",
    "goodness_of_fit": "growth",
    "profile_plot": "profiles",
    "forces_diagram": "profiles",
    "compare_policy": "comparison",
    "explorer": "explorers",
    "joint_sensitivity": "joint",
}
__getattr__, __dir__, __all__ = lazy_names(__name__, _HOMES)

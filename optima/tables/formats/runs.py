"""Text in Word files and workbooks, which both keep it in runs: stretches that have one set of properties."""

import re
from typing import Any

from optima.tables.formats.marked import doubted

# The properties that are known, as "name=value".
_KNOWN = re.compile(
    r"""(vertAlign|position)=.*                                 # Raised or lowered.
      | rFonts?=(?!.*(?i:dings|dingbats|MT\ Extra|Marlett)).*   # A font of letters.
      | \w+=(0|false|off)                                       # Anything that is switched off.
      # Looks, which change no character.
      | ( [bi](Cs)?|sz(Cs)?|u|color|highlight|shd|bdr|caps|smallCaps|spacing|kern|w|fitText|snapToGrid|em|effect
        | outline|shadow|emboss|imprint|glow|reflection|textOutline|textFill|props3d|scene3d|condense|extend
        | ligatures|numForm|numSpacing|stylisticSets|cntxtAlts|charset|family|scheme|baseline|webHidden|specVanish
        # Language, styles and tracked changes.
        | lang|noProof|rtl|cs|rStyle|rPrChange|ins|moveTo
        # Equations.
        | oMath|sty|nor|lit|brk|aln|scr
        )=.*""",
    re.VERBOSE,
)
# What messages call the properties, and Word's elements, that are often met, and not read.
NAMES = {
    **dict.fromkeys(("strike", "dstrike"), "struck through"),
    **dict.fromkeys(("rFont", "rFonts"), "in a font of symbols"),
    "vanish": "hidden",
    **dict.fromkeys(("drawing", "pict", "AlternateContent"), "a picture or a text box"),
    "drawing-field": "a field that draws or moves signs",
    "bullet": "an automatic bullet or number",
    "object": "an embedded object",
}
# The font Symbol shows these signs for the codes from 0x20 and from 0xA0, which may be kept with 0xF000 added.
_SYMBOL = {
    offset + code: sign
    for first, signs in (
        (0x20, " !∀#∃%&∋()*+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"),
        (0xA0, " ϒ′≤/∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√·¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑"),
    )
    for code, sign in enumerate(signs, first)
    for offset in (0, 0xF000)
}


def tag_of(element: Any) -> str:
    """An element's tag, without its namespace."""
    return str(element.tag).rpartition("}")[2]


def setting(element: Any, path: str = ".", default: str = "", key: str = "val|font|ascii(Theme)?|id") -> str:
    """The value of the tag at a path, such as "tcPr/gridSpan". It is in the first attribute that matches ``key``."""
    found = element.find(re.sub(r"\b(?=\w)", "{*}", path))  # In any namespace.
    return default if found is None else next((v for k, v in found.items() if re.search(rf"\b({key})$", k)), "")


def properties_of(element: Any) -> dict[str, str]:
    """The properties that a run or a style sets. Fonts that are named only for other scripts do not count."""
    return {
        tag_of(tag): setting(tag) for tag in element.iterfind("{*}rPr/*") if setting(tag) or tag_of(tag) != "rFonts"
    }


def run_text(text: str, properties: dict[str, str]) -> str:
    """A run as marked text. It is in doubt if it has a property that is not known."""
    settings = " ".join(f"{name}={value}" for name, value in properties.items())
    text = text.translate(_SYMBOL) if re.search(r"(?i)rFonts?=(Euclid |Standard )?Symbol", settings) else text
    unknown = [name for name, value in properties.items() if not _KNOWN.fullmatch(f"{name}={value}")]
    if unknown and text.strip():
        return doubted(text, "part of it is " + NAMES.get(unknown[0], f"formatted in an unknown way ({unknown[0]})"))
    if re.search(r"vertAlign=sub|position=-", settings):
        return f"_{{{text}}}"
    return f"^{{{text}}}" if re.search(r"vertAlign=super|position=[1-9]|rStyle=\w+noteReference", settings) else text

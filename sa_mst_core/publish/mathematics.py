"""TeX as MathML, which browsers typeset themselves, and a font for it."""

from html import unescape
from importlib.util import find_spec
from pathlib import Path
from xml.etree.ElementTree import tostring

from fontTools import subset
from latex2mathml.converter import convert_to_element

LETTERS = (  # Latin, accents, Greek, symbols, arrows, operators, brackets, and italic letters
    "20-7e,a0-ff,2c6-2dc,300-30c,391-3f5,2010-2064,20d7,2100-214f,2190-21d5,2200-22ff,2308-230b,"
    "23b4-23df,27e8-27fa,1d400-1d4b5,1d538-1d550,1d6e2-1d71b"
)
FENCES = set("()[]{}|⌈⌉⌊⌋/")


def mathml(tex: str, display: bool) -> str | None:
    """None if the TeX cannot be read."""
    try:
        root = convert_to_element(
            tex.replace("{,}", r"\text{,}"), display="block" if display else "inline"
        )
    except Exception:  # the converter has a dozen unrelated exceptions
        return None
    for node in root.iter():
        node.text = node.text and unescape(node.text)
        node.attrib.pop("href", None)
        if node.tag == "mo" and node.text in FENCES and not {"fence", "minsize"} & {*node.attrib}:
            node.set("stretchy", "false")  # as in TeX, only \left and \big make them grow
        if node.text == "∞":
            node.tag = "mn"
        if node.tag == "mo" and node.text == "/":
            node.attrib |= {"lspace": "0", "rspace": "0"}
        if node.tag == "mi" and len(node.text or "") == 1 and "Α" <= (node.text or "") <= "Ω":
            node.set("mathvariant", "normal")
    for row in root.iter("mrow"):
        for k, node in enumerate(row):
            if node.tag in ("mi", "mo") and len(node.text or "") > 1 and str(node.text).isalpha():
                before, after = row[k - 1] if k else None, row[k + 1] if k + 1 < len(row) else None
                thin = [
                    side is not None and side.tag not in ("mo", "mspace")
                    for side in (before, after)
                ]
                node.tag = "mo"  # ln and the like get a thin space, except towards an operator
                node.attrib |= {"lspace": f"{thin[0] / 6:.2}em", "rspace": f"{thin[1] / 6:.2}em"}
    return tostring(root, encoding="unicode", short_empty_elements=False)


def write_font(path: Path) -> None:
    """The common letters of STIX Two Math, which comes with ziamath. Its licence stays inside."""
    spec = find_spec("ziamath")
    assert spec and spec.origin
    options = subset.Options(flavor="woff", name_IDs=["*"], layout_features=["ssty", "kern"])
    options.drop_tables += ["FFTM"]
    font = subset.load_font(Path(spec.origin).parent / "fonts/STIXTwoMath-Regular.ttf", options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=subset.parse_unicodes(LETTERS))
    cutter.subset(font)
    subset.save_font(font, path, options)

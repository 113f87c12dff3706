"""Which format some data is in, judged by its content, and the reader for it."""

import re

from ..errors import InputError
from . import cells, dot, literals, markup, numbered, tables, tsplib, workbook
from .draft import Draft
from .limits import MAX_BYTES, at_most
from .text import SAVE_AS, clean_text

FLAGS = re.IGNORECASE | re.MULTILINE
LINE = r"^[ \t]*+"
START = r"\A(?:\s++|(?:#|//|import |from \w++ import).*+|/\*(?s:.*?)\*/)*+"  # past the comments
SIGNS = {
    "Matrix Market": r"\A\s*+%+MatrixMarket",
    "GraphML": r"\A\s*+(?=<)(?s:.*?)<(?:\w++:)?graphml[\s>]",
    "GEXF": r"\A\s*+(?=<)(?s:.*?)<gexf[\s>]",
    "DOT": START + r"""(?:strict\s++)?(?:di)?graph\b\s*+(?:"[^"]*+"|[\w.]++)?\s*+\{(?!')""",
    "TSPLIB": LINE + r"(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b|^DIMENSION *+:",
    "SteinLib": LINE + r"SECTION[ \t]++Graph[ \t]*+$|\A33D32945",
    "Pajek": LINE + r"\*vertices[ \t]++\d",
    "GML": r'(?:^|")[ \t]*+graph\s*+\[(?:\s|node\b|directed\b)',
    "DIMACS": LINE + r"(?-i:p)[ \t]++[a-z]{2,}+[ \t]++\d++[ \t]++\d++[ \t]*+$"
    r"|\A(?:\s*+[ae](?:[ \t]++\d++){2}[ \t]++[\d.]++[ \t]*+$){2}",
    "a literal": START + r"""(?:\{\s*+(?:[}"'(]|[\w.]++\s*+:)|\[\s*+(?:[\[{(\]]|$)|[\w.]++\(\[|"""
    r"\w++View\(|(?:\w.*+\n\s*+){0,5}?[\w \[\]]{1,60}+=\s*+[\w.]*+[\[{(])",
    "a networkx edge list": r"\A[^{]*+(?<= )\{(?:\}|'(?!weight': [^,}]++\}))",
}
READERS = {
    **dict.fromkeys(("GraphML", "GEXF", "GML"), markup.read),
    **dict.fromkeys(("DIMACS", "SteinLib"), numbered.read_dimacs),
    "Matrix Market": numbered.read_matrix_market,
    "Pajek": numbered.read_pajek,
    "TSPLIB": tsplib.read,
    "DOT": dot.read,
    "a literal": literals.read,
    "a networkx edge list": markup.read_edgelist,
}
OTHERS = {
    r"\A\s*+\{\\rtf": "rich text (RTF)",
    r"\A\s*+<(?:!doctype html|html|table)": "a web page (if it shows the file, download it raw)",
    r"\A\s*+<(?:\?xml|svg)": "XML, but neither GraphML nor GEXF",
}


def read(data: str | bytes, draft: Draft) -> None:
    at_most(MAX_BYTES, len(data), "bytes")
    if isinstance(data, bytes) and data.startswith((b"PK\x03\x04", b"\x93NUMPY")):
        return workbook.read(data, draft)
    text = draft.once(clean_text, data, draft.options.encoding, draft.notes)
    head = text[:200_000]
    for draft.format, sign in SIGNS.items():  # a format option means a table, or a literal of one
        if (not draft.options.format or draft.format == "a literal") and re.search(
            sign, head, FLAGS
        ):
            return READERS[draft.format](text, draft)
    for sign, what in OTHERS.items():
        if not draft.options.format and re.search(sign, head, FLAGS):
            raise InputError(f"The input is {what}. {SAVE_AS}")
    tables.read(draft.once(cells.split, text, draft.notes), draft)

"""Which format a text is in, judged by its content, and the reader for it."""

import re

from ..errors import InputError
from . import cells, dimacs, edge_list, markup, matrix, matrix_market, pajek, tsplib
from .draft import Draft
from .text import SAVE_AS

FORMATS = ("edges", "matrix")  # the two kinds of table, which can look alike
FLAGS = re.IGNORECASE | re.MULTILINE
LINE = r"^[ \t]*+"
SIGNS = (
    (r"\A\s*+%+MatrixMarket", matrix_market.read),
    (r"\A\s*+(?=<)(?s:.*?)<(?:\w++:)?graphml[\s>]", markup.read_graphml),
    (LINE + r"(?:NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b|^DIMENSION *+:", tsplib.read),
    (LINE + r"SECTION[ \t]++Graph[ \t]*+$|\A33D32945", dimacs.read_steinlib),
    (LINE + r"\*vertices[ \t]++\d", pajek.read),
    (r"(?:^|\")[ \t]*+graph\s*+\[(?:\s|node\b|directed\b)", markup.read_gml),
    (LINE + r"(?-i:p)[ \t]++[a-z]{2,}+[ \t]++\d++[ \t]++\d++[ \t]*+$", dimacs.read_dimacs),
    (r"\A(?:\s*+[ae](?:[ \t]++\d++){2}[ \t]++[\d.]++[ \t]*+$){2}", dimacs.read_dimacs),
)
OTHERS = {
    r"\A\s*+\{\\rtf": "rich text (RTF)",
    r'\A\s*+(?:\{\s*+["}]|\[\s*+[\[{("\]]|\[\s*+$)': "JSON or a list in brackets",
    r"\A\s*+<(?:!doctype html|html|table)": "a web page (if it shows the file, download it raw)",
    r"\A\s*+<(?:\?xml|gexf|svg)": "XML, but not GraphML",
    LINE + r"(?:strict )?(?:di)?graph\b[^\n{,;]{0,99}\{[^']": "Graphviz DOT",
}


def read(text: str, format: str | None, draft: Draft) -> None:
    if format is None:
        head = text[:200_000]
        for sign, reader in SIGNS:
            if re.search(sign, head, FLAGS):
                return reader(text, draft)
        for sign, what in OTHERS.items():
            if re.search(sign, head, FLAGS):
                raise InputError(f"The input is {what}. {SAVE_AS}")
    rows, delimiter = cells.split(text, draft.notes)
    if format != "edges":
        rows = matrix.tidy(rows, draft.notes)
        if shape := matrix.find(rows, insist=format == "matrix"):
            return matrix.read(rows, shape, delimiter, draft)
    return edge_list.read(rows, delimiter, draft)

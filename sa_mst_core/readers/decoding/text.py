"""From bytes to clean text."""

import codecs
import re
from collections.abc import Iterator

from ...support.errors import InputError
from ..common.limits import MAX_LINES, at_most
from ..common.messages import SAVE_AS

BINARY: dict[bytes | tuple[bytes, ...], str] = {
    (b"\x80\x04\x95", b"\x80\x05\x95"): f"a pickle, which could run code if read. {SAVE_AS}",
    b"\xd0\xcf\x11\xe0": "an Office file (xls, doc). Save the sheet as xlsx or CSV.",
    (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a"): "an archive. Unpack it.",
    b"%PDF-": f"a PDF document. {SAVE_AS}",
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"): f"a picture. {SAVE_AS}",
}
BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "UTF-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "UTF-16",
    (codecs.BOM_UTF8,): "UTF-8",
}


def clean_text(data: str | bytes, encoding: str | None, notes: list[str]) -> str:
    """The text in `data`, with no byte-order mark and with "\\n" as its only line end."""
    text = data if isinstance(data, str) else _decode(data, encoding, notes)
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    text = re.sub("\r\r?\n|[\r\f\v\x85\u2028\u2029]", "\n", text)
    if odd := re.search(r"[\0-\x08\x0e-\x1f\ud800-\udfff]", text):
        line = text.count("\n", 0, odd.start()) + 1
        raise InputError(f"Line {line} has the control character {odd[0]!r}. Give no binary data.")
    at_most(MAX_LINES, text.count("\n"), "lines")
    return re.sub(r"(?m)^```\w*+ *+$", "", text)  # the fence round a block pasted from Markdown


def _decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    for signature, what in BINARY.items():
        if data.startswith(signature):
            raise InputError(f"The file is {what}")
    if not (encoding := encoding or _marked_encoding(data)):
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            _check_not_mixed(data, error.start)
            notes.append("The encoding is not UTF-8, so Windows-1252 was assumed.")
            encoding = "cp1252"
    elif encoding.upper() != "UTF-8":
        notes.append(f"Decoded as {encoding}.")
    try:
        return data.decode(encoding)
    except (LookupError, TypeError, ValueError):
        fault = f"The file is binary, or its encoding is not {encoding!r}"
        raise InputError(f"{fault}. Save it as UTF-8 text (CSV UTF-8).") from None


def _check_not_mixed(data: bytes, first_bad: int) -> None:
    """Refuse UTF-8 with a few stray bytes, since a code page would garble all its accents."""
    valid = data.decode(errors="ignore")
    accents = len(valid) - len(valid.encode("ascii", "ignore"))
    if accents >= len(data) - len(valid.encode()):
        line = len(data[: first_bad + 1].splitlines())
        raise InputError(f"Line {line} is not UTF-8, though most of the file is. Retype it.")


def _marked_encoding(data: bytes) -> str | None:
    for marks, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(marks):
            return encoding
    head = data[:1000]
    for zeros, encoding in ((head[1::2], "UTF-16-LE"), (head[::2], "UTF-16-BE")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf-?16))([\w-]+)""", head)
    return declared[1].decode() if declared else None


def numbered_lines(text: str, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
    """Each line that is neither empty nor a comment, trimmed, with its number."""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith(comments):
            yield number, line

"""Bytes to text: byte-order marks, UTF-16 and legacy code pages."""

import codecs
import io
import re
from pathlib import Path

from scoring.errors import InputError

_HEAD_BYTES = 2**18
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp932", "gb18030", "cp949", "big5"]


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A stray byte in UTF-8 was most likely typed in a Western code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("myoclock-western", _as_western)


def encoding_of(data: bytes) -> str:
    """The encoding that `data`, the start of a text, declares or shows."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > 0.3 * len(data[:2000]) and min(even, odd) < 0.1 * max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data, len(data) < _HEAD_BYTES)
    strays = text.count("\ufffd") - data.count("\ufffd".encode())
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if 3 * strays <= foreign else _code_page(data)


def _code_page(data: bytes) -> str:
    """Western, unless whole words are foreign: a few accents are too little to detect from."""
    if not re.search(rb"[\x80-\xff]{4}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())
    best = from_bytes(foreign, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def decode_label(data: bytes) -> str:
    """A text field of a binary header, without its padding."""
    data = data.split(b"\0")[0]
    return data.decode(encoding_of(data), errors="replace").strip()


def open_text(path: Path) -> io.TextIOWrapper:
    """Open `path` as text, whatever its encoding and line endings."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    encoding = encoding_of(head)
    start = head[:4096].decode(encoding, errors="replace").rstrip("\0")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", start)) > len(start) / 100:
        raise InputError(
            "It is not text, nor EDF, BDF, C3D, BTS .tdf, Poly5, .mat, .npy or a workbook. "
            "Export it from its own program as one of these."
        )
    return io.TextIOWrapper(path.open("rb"), encoding=encoding, errors="myoclock-western")

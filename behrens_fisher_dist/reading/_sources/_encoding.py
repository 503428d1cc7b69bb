"""Finding a text file's encoding."""

import codecs

from .._limits import require_small_text
from ._source import BLOCK, Source, line_ends

_NOT_IN_CP1252 = b"\x81\x8d\x8f\x90\x9d"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def text_encoding(source: Source, given: str | None, notes: list[str]) -> str:
    """The encoding of a text file. One fast pass also refuses what is too long or is not text."""
    encoding = given or _marked_encoding(source.head)
    try:
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
        "".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {given!r}; try utf-8, cp1252 or cp1250") from None
    lines, decodes, western = 0, True, True
    while block := source.stream.read(BLOCK):
        if encoding is None and b"\0" in block:
            raise ValueError(
                f"{source.name} is not a text table, a workbook, or a Parquet, SPSS or Stata "
                "file; save it as CSV"
            )
        lines += line_ends(block, source.name)
        require_small_text(source.name, source.size, lines)
        western &= block.isascii() or not any(byte in block for byte in _NOT_IN_CP1252)
        try:
            decoder.decode(block, final=source.stream.tell() == source.size)
        except UnicodeError:
            decodes = False
    source.stream.seek(0)
    if decodes:
        return encoding or "utf-8"
    if encoding:
        raise ValueError(
            f"{source.name} is not valid {encoding}; name its encoding with --encoding"
        )
    # Numbers are the same in every code page, so a wrong guess can only garble names.
    guess = "cp1252" if western else "latin-1"
    notes.append(
        f"{source.name} is not UTF-8 and was read as {guess}; if names look wrong, pass --encoding."
    )
    return guess


def _marked_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None

"""Opening a file or standard input, and finding out what kind of bytes it holds."""

import codecs
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ._dataset import MAX_ROWS, MAX_TEXT_BYTES

_BLOCK = 2**22
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@dataclass(frozen=True)
class Source:
    """A seekable stream, its name in messages, its size, and its first bytes."""

    name: str
    stream: IO[bytes]
    size: int
    head: bytes

    @property
    def is_workbook(self) -> bool:
        return self.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @property
    def is_settings(self) -> bool:
        """Whether this is TOML or JSON rather than a table."""
        text = self.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        marked = text.startswith(b"{") or b"[[groups]]" in text
        return Path(self.name).suffix.lower() in (".toml", ".json") or marked


@contextmanager
def opened(path: str) -> Iterator[Source]:
    """The file at `path`; "-" is standard input."""
    name = "standard input" if path == "-" else path
    if path == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("nothing is piped to standard input; give a file name instead of -")
    try:
        with ExitStack() as stack:
            stream: IO[bytes] = (
                sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            )
            if path == "-" or not os.path.isfile(path):
                stream = _copied(
                    stream, stack.enter_context(tempfile.SpooledTemporaryFile(2**26)), name
                )
            size = stream.seek(0, os.SEEK_END)
            if size == 0:
                raise ValueError(f"{name} is empty")
            _require_small(name, size, 0)
            stream.seek(0)
            head = stream.read(4096)
            stream.seek(0)
            yield Source(name, stream, size, head)
    except OSError as error:
        raise ValueError(f"cannot read {name}: {error.strerror or error}") from None


def _copied(pipe: IO[bytes], copy: IO[bytes], name: str) -> IO[bytes]:
    lines = 0
    while block := pipe.read(_BLOCK):
        copy.write(block)
        lines += _line_ends(block, name)
        _require_small(name, copy.tell(), lines)
    return copy


def text_encoding(source: Source, given: str | None, notes: list[str]) -> str:
    """The encoding of a text file. One fast pass also refuses what is too long or is not text."""
    encoding = given or _marked_encoding(source.head)
    try:
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
        "".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {given!r}; try utf-8, cp1252 or cp1250") from None
    lines, decodes, western = 0, True, True
    while block := source.stream.read(_BLOCK):
        if encoding is None and b"\0" in block:
            raise ValueError(f"{source.name} is not a text table or a workbook; save it as CSV")
        lines += _line_ends(block, source.name)
        _require_small(source.name, source.size, lines)
        western &= not any(bytes([byte]) in block for byte in b"\x81\x8d\x8f\x90\x9d")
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


def _line_ends(block: bytes, name: str) -> int:
    count = block.count(b"\n") or block.count(b"\r")
    if count == 0 and len(block) == _BLOCK:
        raise ValueError(f"{name} has a line of over {_BLOCK // 2**20} MiB, so it is not a table")
    return count


def _require_small(name: str, size: int, lines: int) -> None:
    if size > MAX_TEXT_BYTES or lines > MAX_ROWS + 1:
        raise ValueError(
            f"{name} is beyond the limit of {MAX_ROWS:,} rows and {MAX_TEXT_BYTES // 2**30} GiB; "
            "give each group's mean, covariance and n in a summary file instead"
        )

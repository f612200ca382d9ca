"""Reads a user's text file, whichever editor or system saved it."""

import codecs
import os
from pathlib import Path

from covidtown.errors import InputError

MEGABYTE = 1_000_000

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_text(path: str | os.PathLike[str], *, max_bytes: int = 100 * MEGABYTE) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or cp1252, with every line ending a newline."""
    try:
        if Path(path).is_dir():
            raise InputError(f"{path}: this is a folder, not a file")
        with open(path, "rb") as file:
            content = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror})") from None
    if len(content) > max_bytes:
        raise InputError(f"{path}: the file is larger than {max_bytes / MEGABYTE:g} MB, the limit")

    text = _decode(content)
    if text is None or "\0" in text:
        raise InputError(f"{path}: this is not a readable text file; save it as UTF-8 text")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes) -> str | None:
    for encoding in _possible_encodings(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def _possible_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero byte that goes with every Latin letter.
    head = content[:1000]
    if head[1::2].count(0) > len(head) / 4:
        return ("utf-16-le",)
    if head[0::2].count(0) > len(head) / 4:
        return ("utf-16-be",)
    return ("utf-8", "cp1252")

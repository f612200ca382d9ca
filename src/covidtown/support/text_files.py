"""Reads a user's text file, whichever editor or system saved it."""

import codecs
import os
import re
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
# Accents, dashes and quotes in UTF-8. As cp1252 they would spell what nobody writes.
_SURELY_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]")


def read_text(path: str | os.PathLike[str], *, max_bytes: int = 100 * MEGABYTE) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or cp1252, with every line ending a newline."""
    return decode(read_bytes(path, max_bytes=max_bytes), path)


def read_bytes(path: str | os.PathLike[str], *, max_bytes: int) -> bytes:
    """The content of a file. One past the limit is refused before it is read."""
    too_large = InputError(
        f"{path}: the file is larger than {max_bytes / MEGABYTE:g} MB, the limit"
    )
    try:
        if Path(path).is_dir():
            raise InputError(f"{path}: this is a folder, not a file")
        if os.path.getsize(path) > max_bytes:
            raise too_large
        with open(path, "rb") as file:
            content = file.read() if Path(path).is_file() else file.read(max_bytes + 1)
    except InputError:
        raise
    except (FileNotFoundError, ValueError):  # the second for a null byte in the name
        raise InputError(f"{path}: there is no such file") from None
    except OSError as error:
        raise InputError(f"{path}: the file cannot be read ({error.strerror})") from None
    if len(content) > max_bytes:
        raise too_large
    return content


def decode(content: bytes, path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text of a file's content, in the encoding that it shows unless one is given."""
    not_text = InputError(f"{path}: this is not a readable text file; save it as UTF-8 text")
    try:
        text = content.decode(encoding or _encoding_of(content))
    except LookupError:
        raise InputError(f"--encoding: {encoding!r} is not an encoding such as cp1250") from None
    except UnicodeDecodeError as error:
        if b"\0" in content:
            raise not_text from None
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}: line {line}: a character is damaged, or in another encoding than the rest. "
            "Retype it and save the file as UTF-8."
        ) from None
    if "\0" in text:
        raise not_text
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with every Latin letter.
    head = content[:1000]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        if not _SURELY_UTF8.search(content):
            return "cp1252"
    return "utf-8"

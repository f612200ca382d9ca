"""Compares the names of columns and places, whatever their case, accents and punctuation."""

import contextlib
import functools
import re
import unicodedata


def fold(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    with contextlib.suppress(UnicodeError):  # UTF-8 that was once opened as cp1252
        text = text.encode("cp1252").decode()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@functools.lru_cache(maxsize=10_000)
def key(name: str) -> str:
    """What is left of a name without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", fold(name))


def words(name: str) -> str:
    """In lower case, with a space between them."""
    return " ".join(re.findall(r"[^\W_]+", fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", name))))


def fits(pattern: str, name: str) -> bool:
    return len(name) < 200 and bool(re.fullmatch(pattern, key(name)))


def matching(pattern: str, header: list[str]) -> list[int]:
    """The positions of the names that fit."""
    return [index for index, name in enumerate(header) if fits(pattern, name)]

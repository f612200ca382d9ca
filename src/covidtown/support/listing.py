"""Lists things in a message."""

from collections.abc import Iterable


def some_of(items: list[str], most: int = 5) -> str:
    """A list for a message, cut short if it is long."""
    shown = ", ".join(item[:60] for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    *first, last = words
    return f"{', '.join(first)} {conjunction} {last}" if first else last

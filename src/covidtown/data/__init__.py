"""Reads publishers' files into plain tables. Nothing here knows of scenarios.

Each package or module reads one kind of content, and opens its files through `tables/`.
`countries/` holds what is shipped.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from covidtown.data.counts.reading import ObservedSources, read_all, read_observed

__all__ = ["ObservedSources", "read_all", "read_observed"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the other readers do not wait for pandas."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("covidtown.data.counts.reading"), name)

"""Reads users' case and death files."""

from covidtown.observed.reader import ObservedSources, read_all, read_observed

__all__ = ["ObservedSources", "read_all", "read_observed"]

"""Reads a value that changes in steps, by day or by date."""

from collections.abc import Mapping
from typing import Any


def value_on(steps: Mapping[Any, float], when: Any) -> float:
    """That of the last step which has begun, and 0 before the first."""
    begun = [each for each in steps if each <= when]
    return steps[max(begun)] if begun else 0.0

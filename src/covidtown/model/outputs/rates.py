"""Rates from counts. The same formulas serve one row, and rows added up over seeds or days."""

from typing import Any

import numpy as np


def ratio(part: Any, whole: Any) -> np.ndarray:
    """Missing where there is no whole."""
    part, whole = np.asarray(part, float), np.asarray(whole, float)
    return np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 0)


def income_change_pct(sums: Any) -> np.ndarray:
    return 100 * (ratio(sums["income"], sums["normal_income"]) - 1)


def transmission_rates(sums: Any) -> dict[str, np.ndarray]:
    return {
        "reproduction_number": ratio(sums["secondary_cases"], sums["cases"]),
        "generation_time": ratio(sums["generation_days"], sums["secondary_cases"]),
        "household_attack_rate": ratio(sums["household_cases"], sums["household_contacts"]),
    }

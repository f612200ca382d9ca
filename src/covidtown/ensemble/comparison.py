"""Paired differences between scenarios that ran on the same seeds."""

from collections.abc import Collection, Sequence

import pandas as pd

from covidtown.ensemble.intervals import PairedDifference, paired_difference
from covidtown.errors import InputError
from covidtown.scenario.keys import suggest
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.columns import SUMMARY_COLUMNS

# Every other outcome is a harm.
HIGHER_IS_BETTER = frozenset({"eliminated"})

COLUMNS = ("scenario", "reference", "outcome", "better", *PairedDifference._fields)


def compare(summary: pd.DataFrame, names: Sequence[str], reference: str) -> pd.DataFrame:
    """A row for each outcome of each scenario in `names` but the reference, if any run has it."""
    check_reference(reference, names)
    outcomes = [
        column
        for column in summary.select_dtypes(["number", "bool"])
        if column in SUMMARY_COLUMNS and column != "seed" and summary[column].notna().any()
    ]
    runs = dict(iter(summary.set_index("seed").groupby("scenario", sort=False)))
    rows = []
    for name in names:
        if name == reference or name not in runs or reference not in runs:
            continue
        ours, theirs = runs[name].align(runs[reference], join="inner", axis=0)
        for outcome in outcomes:
            higher = outcome in HIGHER_IS_BETTER
            paired = paired_difference(ours[outcome], theirs[outcome], higher_is_better=higher)
            rows.append((name, reference, outcome, "higher" if higher else "lower", *paired))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def check_reference(reference: str, names: Sequence[str]) -> None:
    if not isinstance(reference, str) or reference not in names:
        raise InputError(
            f"reference: {reference!r} is not one of these scenarios. "
            + suggest(str(reference), names)
        )


def unlike(scenarios: Collection[Scenario]) -> str:
    """A caution if the scenarios' totals are not over the same time and number of people."""
    sizes = {
        "days": {scenario.days for scenario in scenarios},
        "town.population": {scenario.town.population for scenario in scenarios},
    }
    keys = " and ".join(key for key, values in sizes.items() if len(values) > 1)
    return keys and f"The scenarios differ in {keys}, so their totals are not like for like."

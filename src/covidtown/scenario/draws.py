"""Gives each seed its values of the keys under `[uncertainty]` and `[posterior]`.

A seed's value of a key depends on nothing but that key's range or draws, so scenarios stay paired.
"""

import hashlib
from typing import Any

from covidtown.errors import InputError
from covidtown.scenario.dated import INITIAL
from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import FRAME, POSTERIOR, UNCERTAINTY, parts_of
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.ranges import Range, range_between
from covidtown.scenario.values import kinds_of, with_values

_CERTAIN = ("name", "notes", "record", "observed", UNCERTAINTY, POSTERIOR)


def draw_of(scenario: Scenario, seed: int) -> dict[str, Any]:
    """The seed's value of each uncertain key."""
    values = {key: draws[seed % len(draws)] for key, draws in scenario.posterior.items()}
    for key in scenario.uncertainty:
        # A constant becomes the initial value where another scenario adds dates to it.
        text = f"{seed} {key.removesuffix(f'.{INITIAL}')}"
        share = int.from_bytes(hashlib.sha256(text.encode()).digest()[:6]) / 2**48
        values[key] = range_of(scenario, key).at(share)
    return values


def drawn(scenario: Scenario, seed: int) -> Scenario:
    """The scenario as this seed runs it. It keeps its tables, so a second draw changes nothing."""
    if not (values := draw_of(scenario, seed)):
        return scenario
    try:
        return with_values(scenario, values)
    except InputError as error:
        raise InputError(f"{scenario.name}: with the draw of seed {seed}: {error}") from None


def check_draws(scenario: Scenario, draft: Draft) -> None:
    """Try the ends of each range, and the first joint draw. The others are checked when drawn."""
    for table in (UNCERTAINTY, POSTERIOR):
        for key in getattr(scenario, table):
            if key in FRAME or parts_of(key)[0] in _CERTAIN:
                raise draft.error((table, key), "this key must be the same for all seeds")
    for key, given in scenario.uncertainty.items():
        try:
            for end in given[:2]:
                with_values(scenario, {key: end})
            range_of(scenario, key)
        except InputError as error:
            raise draft.error((UNCERTAINTY, key), str(error).removeprefix(f"{key}: ")) from None
    if scenario.posterior:
        lengths = sorted({len(draws) for draws in scenario.posterior.values()})
        if len(lengths) > 1 or not lengths[0]:
            found = " and ".join(map(str, lengths))
            raise draft.error((POSTERIOR,), f"each key needs as many draws as the others: {found}")
        try:
            with_values(scenario, {key: draws[0] for key, draws in scenario.posterior.items()})
        except InputError as error:
            raise draft.error((POSTERIOR,), str(error)) from None


def range_of(scenario: Scenario, key: str) -> Range:
    given = scenario.uncertainty[key]
    if len(given) < 2 or given[2:] not in ((), ("log",)):
        raise InputError('write a range as [LOW, HIGH] or [LOW, HIGH, "log"]')
    return range_between(key, given[0], given[1], len(given) > 2, float in kinds_of(key))

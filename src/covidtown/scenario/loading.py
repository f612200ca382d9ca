"""Loads a scenario from a preset, a file or another scenario."""

import os
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from covidtown.errors import InputError, InputWarning
from covidtown.scenario.ages_file import as_written, resolve_ages
from covidtown.scenario.cautions import cautions_for
from covidtown.scenario.census import take_census
from covidtown.scenario.checking import check
from covidtown.scenario.draft import Draft
from covidtown.scenario.draws import check_draws
from covidtown.scenario.industries import note_usual_beds, resolve_table
from covidtown.scenario.names import check_names
from covidtown.scenario.notes import drop_outdated
from covidtown.scenario.origin import TownOrigin
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.shorthands import (
    borrow_policies,
    follow_strategy,
    replace_rollouts,
    resolve_end,
    take_pathogen,
)
from covidtown.scenario.sources import DEFAULTS, read_defaults, read_layers
from covidtown.scenario.timing import explain_dates, explain_late, explain_triggers
from covidtown.scenario.unused import explain_unused


def load_scenario(
    source: str | os.PathLike[str] | Scenario,
    overrides: Mapping[str, Any] | None = None,
    *,
    name: str | None = None,
    policy: Callable[[Any], Any] | None = None,
) -> Scenario:
    """Read and check a scenario.

    Args:
        source: A preset's name, a TOML file, or a scenario to start from.
        overrides: Values by dotted key, such as `{"policies.school_closure.start": 30}`.
            A date may be given as `"2020-03-10"`, and a list's item as `"disease.critical.16"`.
        name: Labels the results. By default, the name of the preset, file or scenario.
        policy: A function that is given an `Observation` each morning, and returns the policies
            that hold on that day beside the scenario's own.

    Raises:
        InputError: With the file that set the faulty key, the key and the cause.
    """
    _check_arguments(source, overrides, name)
    if policy is not None and not callable(policy):
        raise InputError(f"policy: expected a function, not {policy!r}")

    draft, origin = Draft(), TownOrigin()
    reloaded = source.name if isinstance(source, Scenario) else None  # its keys were checked before
    if isinstance(source, Scenario):
        if not overrides and name is None and policy is None:
            return source
        policy = policy or source.policy_function
        label = own_name = source.name
        origin = source._town_origin
        draft.merge({"town": read_defaults().values["town"]}, DEFAULTS)
        draft.merge(as_written(source.model_dump(exclude={"name"}), origin), label)
    else:
        layers = read_layers(source)
        label, own_name = layers[-1].label, layers[-1].path.stem
        for layer in layers:
            _lay(draft, draft.merge, layer.values, layer.label)
    _lay(draft, draft.override_all, overrides or {}, f"{label} (override)")

    resolve_end(draft)
    drop_outdated(draft)
    origin = resolve_ages(draft, origin)
    resolve_table(draft)
    scenario = check(draft, Scenario, name or own_name)
    draft.check_dates(scenario.start)
    check_names(scenario, draft, reloaded)
    scenario._policy_function = policy
    scenario._town_origin = origin
    check_draws(scenario, draft)
    try:
        census = take_census(scenario)
    except InputError as error:
        raise InputError(f"{draft.origin(('town',))}: {error}") from None
    newest = f"{label} (override)" if overrides or isinstance(source, Scenario) else label
    for caution in (
        *explain_unused(scenario, draft, newest),
        *explain_triggers(scenario, draft, newest),
        *explain_dates(scenario, draft, newest, is_file=newest == label),
        *explain_late(scenario, draft, reloaded),
        *cautions_for(scenario, census),
    ):
        warnings.warn(f"{label}: {caution}", InputWarning, stacklevel=2)
    return scenario


def _lay(draft: Draft, lay: Callable[..., None], values: Mapping[str, Any], label: str) -> None:
    if label != DEFAULTS:
        follow_strategy(draft, values, label)
        values = take_pathogen(draft, borrow_policies(draft, values, label), label)
    lay(values, label)
    note_usual_beds(draft, label)
    replace_rollouts(draft, label)


def _check_arguments(source: object, overrides: object, name: object) -> None:
    if not isinstance(source, str | os.PathLike | Scenario):
        raise InputError(f"expected a preset's name, a TOML file or a Scenario, not {source!r}")
    if overrides is not None and not isinstance(overrides, Mapping):
        raise InputError(f'overrides: expected a dict such as {{"days": 200}}, not {overrides!r}')
    if name is not None and not (isinstance(name, str) and name.strip()):
        raise InputError(f"name: expected some text, not {name!r}")


def load_stored(name: str, values: Mapping[str, Any], label: str) -> Scenario:
    """A scenario as a file or a folder stored it. A key that is newer takes its default."""
    draft = Draft()
    draft.merge(read_defaults().values, DEFAULTS)
    draft.merge(values, label)
    scenario: Scenario = check(draft, Scenario, name)
    return scenario

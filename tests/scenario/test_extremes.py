"""A number at an end of its range runs, or is refused with a message."""

import contextlib
import warnings

import numpy as np
from pydantic import TypeAdapter

import covidtown as ct
from covidtown.scenario import keys
from covidtown.scenario.unused import unused_keys
from covidtown.scenario.values import value_of

BUSY = {"town.population": 300, "days": 2, "disease.initially_infected": 0.2}
BUSY |= {"virus.mid_epidemic": True, "policies.tracing": {}}


def ends_of(schema):
    """The largest number and the smallest. Next to 0 is harder than 0, which divisions expect."""
    for part in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        yield from ends_of(part)
    if "items" in schema:
        yield from ends_of(schema["items"])
    if schema.get("type") in ("number", "integer"):
        yield schema.get("maximum", 1e308)
        yield schema.get("minimum") or (1e-300 if schema["type"] == "number" else 0)


def extremes(base, tables):
    unused = tuple(f"{key}." for key, _ in unused_keys(base))
    for path, model in keys.sections(ct.Scenario):
        if path and path[0] in tables:
            schemas = TypeAdapter(model).json_schema()["properties"]
            for name in keys.plain_keys(model):
                key = keys.dotted((*path, name))
                own = value_of(base, key)
                for end in () if f"{key}.".startswith(unused) else ends_of(schemas[name]):
                    yield key, [end] * len(own) if isinstance(own, tuple) else end


def test_the_keys_from_which_tables_are_worked_out():
    """Policies, variants and the virus have their extremes in `tests/mixes.py`."""
    tables = ("contacts", "illness", "reporting")
    others = {"town.retirement_home_staff": 1e-300, "behaviour.caution": [5e-324] * 17}
    others["disease.household_risk"] = 1e6
    ran = set()
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", ct.InputWarning)
        base = ct.load_scenario("covid-2020", BUSY)
        for key, value in (*extremes(base, tables), *others.items()):
            with contextlib.suppress(ct.InputError):
                daily = ct.Simulation(ct.load_scenario(base, {key: value})).run_until().daily
                assert np.isfinite(daily[["gdp", "expected_deaths"]]).all(axis=None), key
                ran.add((key, str(value)))
    assert {("illness.incubation.mean", "1e-300"), ("contacts.errands", "1e-300")} <= ran

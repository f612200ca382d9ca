"""Adds the mechanism of docs/architecture.md to the model, and stores runs with and without it.

Declarations cannot be taken back, so this runs in a process of its own.
"""

import re
import sys

import pandas as pd

import covidtown as ct
from covidtown.engine.bundle import _type_of
from covidtown.model.policy import programmes
from covidtown.model.world import World
from tests import ROOT

IMPORTS = """
from types import SimpleNamespace
from typing import Literal
import numpy as np
from covidtown.engine.arrays import Bytes
from covidtown.model.codes import Health
from covidtown.model.columns import column
from covidtown.model.declare import Register, array
from covidtown.model.policy.relief import pay_out
from covidtown.model.state import Held, State
from covidtown.scenario.fields import MONEY, Amount, key
from covidtown.scenario.policies import TYPE, Policy
Bonus = Policy
bonus = SimpleNamespace(pay_bonuses=lambda *arguments: pay_bonuses(*arguments))
"""


def follow_the_recipe():
    _type_of(World)  # no kernel reads the new part, so those in the cache will do
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    (recipe,) = re.findall(r"```python\n(# model/policy/bonus.*?)```", page, re.DOTALL)
    exec(IMPORTS + recipe, globals())
    programmes.PROGRAMMES.update(globals()["PROGRAMMES"])
    World.field_types.cache_clear()
    return globals()["Bonus"]


if __name__ == "__main__":
    file, *presets = sys.argv[1:]
    policy, days = follow_the_recipe()(type="bonus", amount=3.0), {}
    for preset in presets:
        keys = {
            "town.population": 4000,
            "days": 40,
            "virus.initially_immune": 0.25,
            "posterior": "none",
        }
        plain = ct.load_scenario(preset, keys)
        paying = plain.model_copy(update={"policies": {**plain.policies, "bonus": policy}})
        for name, scenario in {"plain": plain, "paying": paying}.items():
            days[preset, name] = ct.Simulation(scenario).run_until().daily
    pd.to_pickle(days, file)

"""What the user asks for: typed parameters, policies and presets.

Start at `parameters.py` for the keys, `defaults.toml` for their values and `loading.py` for files.
"""

from covidtown.scenario.loading import load_scenario
from covidtown.scenario.parameters import Scenario

__all__ = ["Scenario", "load_scenario"]

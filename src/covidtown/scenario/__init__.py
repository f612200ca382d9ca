"""What the user asks for: typed parameters, policies and presets."""

from covidtown.scenario.loading import load_scenario
from covidtown.scenario.parameters import Scenario

__all__ = ["Scenario", "load_scenario"]

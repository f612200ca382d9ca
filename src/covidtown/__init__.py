"""An epidemic and an economy in one town: the COVID-Town model (Mellacher 2020).

>>> import covidtown as ct
>>> results = ct.run(["baseline", "rapid"], runs=20)
>>> results.plot("total_deaths")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from covidtown.errors import InputError, InputWarning

if TYPE_CHECKING:
    from covidtown.calibration.fitting import calibrate
    from covidtown.government.custom import Observation
    from covidtown.influence.study import sensitivity
    from covidtown.observed import read_observed
    from covidtown.policy_search.folder import open_search
    from covidtown.policy_search.study import search
    from covidtown.scenario.loading import load_scenario
    from covidtown.scenario.parameters import Scenario
    from covidtown.simulation import Simulation
    from covidtown.studies.ensemble import run
    from covidtown.studies.results import Results
    from covidtown.studies.store.reading import open_results
    from covidtown.studies.sweeps import sweep

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "InputWarning",
    "Observation",
    "Results",
    "Scenario",
    "Simulation",
    "__version__",
    "calibrate",
    "load_scenario",
    "open_results",
    "open_search",
    "read_observed",
    "run",
    "search",
    "sensitivity",
    "sweep",
]

# Imported on first use, so that `covidtown --help` does not wait for Numba and pandas.
_MODULE_OF = {
    "Observation": "covidtown.government.custom",
    "Results": "covidtown.studies.results",
    "Scenario": "covidtown.scenario.parameters",
    "Simulation": "covidtown.simulation",
    "calibrate": "covidtown.calibration.fitting",
    "load_scenario": "covidtown.scenario.loading",
    "open_results": "covidtown.studies.store.reading",
    "open_search": "covidtown.policy_search.folder",
    "read_observed": "covidtown.observed",
    "run": "covidtown.studies.ensemble",
    "search": "covidtown.policy_search.study",
    "sensitivity": "covidtown.influence.study",
    "sweep": "covidtown.studies.sweeps",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'covidtown' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)

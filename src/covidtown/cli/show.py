"""`covidtown show`"""

import sys
from typing import Annotated

import typer

from covidtown.cli.options import SCENARIO_HELP, Settings, read_settings


def show(
    scenario: Annotated[str, typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    settings: Settings = None,
) -> None:
    """Print a scenario in full, as TOML that `run` accepts.

    Each key comes with its meaning and unit.
    """
    from covidtown.scenario.loading import load_scenario
    from covidtown.scenario.showing import as_toml

    text = as_toml(load_scenario(scenario, read_settings(settings)))
    # TOML is UTF-8, whatever the code page of the terminal.
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()

"""The `covidtown` command: thin commands over the Python API.

Start at `run.py`: each command has a file, and what they share is in `options.py` and `folders.py`.
A command imports the heavy parts inside its function, so that `--help` answers at once.
"""

import sys
import warnings
from typing import Annotated

import typer

from covidtown.cli.calibrate import calibrate
from covidtown.cli.country import country
from covidtown.cli.data import data
from covidtown.cli.describe import describe
from covidtown.cli.export import export
from covidtown.cli.lab import lab
from covidtown.cli.pathogens import pathogens
from covidtown.cli.regret import regret
from covidtown.cli.report import report
from covidtown.cli.reproduce import reproduce
from covidtown.cli.run import run
from covidtown.cli.scenarios import scenarios
from covidtown.cli.search import search
from covidtown.cli.sensitivity import sensitivity
from covidtown.cli.show import show
from covidtown.errors import InputError, InputWarning
from covidtown.support.interrupts import stopping_cleanly
from covidtown.support.version import __version__

BAD_INPUT = 2
INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(run)
app.command()(scenarios)
app.command()(country)
app.command()(pathogens)
app.command()(show)
app.command()(describe)
app.command()(report)
app.command()(export)
app.command()(reproduce)
app.command()(data)
app.command()(calibrate)
app.command()(regret)
app.command()(search)
app.command()(sensitivity)
app.command()(lab)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"covidtown {__version__}")
        raise typer.Exit


@app.callback()
def _covidtown(
    version: Annotated[
        bool,
        typer.Option("--version", help="Print the version.", callback=_print_version),
    ] = False,
) -> None:
    """Simulate an epidemic and an economy in one town.

    Start with: covidtown run baseline rapid delayed
    """


def _print_warning(message: Warning | str, *_where: object, **_options: object) -> None:
    print(f"Warning: {message}", file=sys.stderr)


def main() -> None:
    """Run the command line, and turn bad input and signals into their exit statuses."""
    # A name that the terminal's code page cannot show must not end a finished study.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings(), stopping_cleanly():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = _print_warning
        try:
            app(prog_name="covidtown")
        except InputError as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(BAD_INPUT)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)

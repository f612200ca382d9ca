"""`covidtown pathogens`"""

from typing import Annotated

import typer


def pathogens(
    name: Annotated[
        str | None,
        typer.Argument(metavar="NAME", help="A pathogen or a strategy, whose file is printed."),
    ] = None,
) -> None:
    """List the pathogens and strategies for a pandemic to come, or print one to copy."""
    from covidtown.errors import InputError
    from covidtown.scenario.keys import suggest
    from covidtown.scenario.pathogens import FOLDER, describe_pathogens, read_pathogen
    from covidtown.scenario.strategies import FILES, describe_strategy
    from covidtown.support.text_files import read_text

    if name is not None:
        files = {file.stem: file for file in sorted(FOLDER.glob("*.toml"))} | FILES
        if name not in files:
            raise InputError(f"there is no pathogen or strategy {name!r}. {suggest(name, files)}")
        print(read_text(files[name]), end="")
        return
    print(f"{'Pathogen':<17}{'R0':>4}  Generation")
    for each, what in describe_pathogens().items():
        found = read_pathogen(each)
        print(f"{each:<17}{found.r0.value:>4.1f}  {found.generation_time.value:>5.1f} days  {what}")
    print("\nStrategy")
    for each in FILES:
        print(f"{each:<17}{describe_strategy(each)}")

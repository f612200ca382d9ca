"""`covidtown country`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from covidtown.cli.options import option
from covidtown.errors import InputError


def country(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A country's name or ISO code.")],
    policies: Annotated[
        list[str] | None,
        option(
            "PATH",
            "recorded for the package's record of policies, doses and variants. Or the Oxford "
            "tracker: its long file, its workbook or folder of time series, or oxcgrt to download "
            "it. Repeat it for the ECDC's response measures and UNESCO's school holidays. "
            "Without it, there is no policy.",
        ),
    ] = None,
    region: Annotated[
        str | None,
        option(
            "NAME",
            "A city or region, or its code in the tracker. It takes its country's other figures.",
        ),
    ] = None,
    population: Annotated[int | None, option("N", "The people who live there.")] = None,
    ages: Annotated[str | None, option("FILE", "A table of their ages.")] = None,
    ages_column: Annotated[
        str | None, option("WORDS", "The region, year or column of that table.")
    ] = None,
    vaccinations: Annotated[
        list[str] | None,
        option("FILE", "Doses given, or recorded. Repeat it for further doses, or those by age."),
    ] = None,
    variants: Annotated[
        str | None, option("FILE", "The variants' shares of sequenced cases, or recorded.")
    ] = None,
    end: Annotated[str | None, option("DATE", "The last day. By default, that of 2020.")] = None,
    pathogen: Annotated[
        str | None,
        option("NAME", "A pathogen to come, or its file, in place of the history from 2020 on."),
    ] = None,
    start: Annotated[
        str | None, option("DATE", "When that pathogen arrives. By default, the next 1 January.")
    ] = None,
    out: Annotated[
        str | None, option("FILE", "The scenario file to write. By default, it is printed.")
    ] = None,
) -> None:
    """Write the scenario of a country: as it was from 2020 on, or meeting a new pathogen."""
    from covidtown.countries.inputs import take_time
    from covidtown.countries.place import find_place
    from covidtown.countries.writing import write
    from covidtown.support.files import write_bytes

    place = find_place(name, region, population, ages, ages_column)
    text, _ = write(take_time(place, policies, vaccinations, variants, end, pathogen, start))
    if out is None:
        sys.stdout.buffer.write(text.encode())  # TOML is UTF-8, whatever the terminal's code page
        sys.stdout.flush()
        return
    if Path(out).suffix.lower() != ".toml":  # so that a slip cannot replace the tracker's file
        raise InputError(f"--out {out}: expected a file whose name ends in .toml")
    try:
        write_bytes(Path(out), text.encode())
    except OSError as error:
        raise InputError(f"{out}: the scenario cannot be written ({error.strerror})") from None
    print(f"Scenario: {out}")

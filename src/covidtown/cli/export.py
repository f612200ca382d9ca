"""`covidtown export`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from covidtown.cli.options import (
    Qaly,
    Reference,
    Scale,
    Since,
    StudyFolder,
    Until,
    option,
    read_period,
    read_qaly,
)
from covidtown.errors import InputError


def export(
    folder: StudyFolder,
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Ends in .csv, .parquet or .xlsx; is replaced.")
    ],
    table: Annotated[
        str,
        option(
            "NAME",
            "The table to write: effects, daily, summary, by_age, by_industry, policies, who_pays, "
            "transmission or who_infects_whom.",
        ),
    ] = "daily",
    scale: Annotated[
        Scale | None,
        option(
            "town|national",
            "Count in agents, as by default, or in real people and currency, as effects always do.",
        ),
    ] = None,
    reference: Reference = None,
    since: Since = None,
    until: Until = None,
    qaly: Qaly = None,
) -> None:
    """Write a table of a stored study as one file. A workbook has the units on a second sheet."""
    from covidtown.ensemble.effects import ALWAYS, Effects
    from covidtown.ensemble.export import check_format, write_table
    from covidtown.ensemble.folder import as_folder
    from covidtown.ensemble.store.parts import table_names
    from covidtown.ensemble.store.reading import open_results
    from covidtown.ensemble.units import described_effects, described_table, money_of

    source, target = as_folder(folder), Path(file)
    check_format(target)
    if table not in (tables := ["effects", *table_names()]):
        raise InputError(f"--table: expected one of {', '.join(tables)}, not {table!r}")
    if table != "effects" and (reference or since or until or qaly):
        raise InputError("--reference, --since, --until and --qaly need --table effects")
    if table == "effects" and scale == Scale.town:
        raise InputError("--scale town: effects are always in real people and currency")
    if target.resolve().parent in [(source / name).resolve() for name in table_names()]:
        raise InputError(
            f"{target}: among the stored parts, other programs would read it as more runs. "
            f"Choose another place, such as {source / target.name}"
        )
    valuation, results = read_qaly(qaly), open_results(source)
    if table == "effects":
        effects = Effects(results, reference or next(iter(results.scenarios)), valuation)
        period = read_period(results.scenarios[effects.reference], since, until)
        rows, columns = described_effects(effects.table(period or ALWAYS))
    else:
        rows, columns = described_table(results, table, scale.value if scale else "town")
    if rows.empty:
        cause = {
            "effects": "That takes a second scenario, as with --what-if.",
            "policies": "It records no policy in force.",
            "by_age": "An earlier version made its runs. Run it again, into a new folder.",
            "by_industry": 'None of its scenarios has economy.model = "industries".',
        }.get(table, "Run it again with --who-pays, into a new folder.")
        raise InputError(f"{source}: the study has no table {table!r}. {cause}")
    write_table(rows, target, columns)
    print(f"Wrote {len(rows):,} rows to {target}")
    if scale == Scale.national and table != "effects" and target.suffix.lower() == ".csv":
        money = " or ".join(dict.fromkeys(map(money_of, results.scenarios.values())))
        print(f"Counts are of people, and money is in {money}.", file=sys.stderr)

"""Makes the six countries' presets, with the commands that any user has.

    python scripts/make_presets.py SOURCES [PRESET...] [--until 2020-12-31]

docs/validation.md lists the files that the folder must hold. A fit goes on where it was stopped.
"""

import argparse
import subprocess
import sys
import tomllib
from pathlib import Path

from pages import END, FITS, NEXT_QUARTERS, PRESETS, QUARTERS, SIX, counts, real_gdp, table_lines

import covidtown as ct
from covidtown.scenario.showing import spell

TRIALS = 800
# Where the first wave was several times Germany's, a smaller town has as little chance.
SMALLER = dict.fromkeys(
    ("italy", "netherlands", "sweden", "united-kingdom"), ("--set", "town.population=1000000")
)
SOURCE = "Deaths: Johns Hopkins CSSE (CC BY 4.0). GDP against the last quarter of 2019: OECD."


def covidtown(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "covidtown", *map(str, arguments)], check=True)


def make(preset: str, sources: Path, until: str) -> None:
    folder = FITS / f"{preset}-{until}"
    name, country = SIX[preset][0], PRESETS / "countries" / f"{preset}-unfitted.toml"
    country.parent.mkdir(exist_ok=True)
    country.unlink(missing_ok=True)
    covidtown("country", name, "--policies", "recorded", "--end", END, "--out", country)
    covidtown(
        *("calibrate", country, "--out", folder, "--trials", TRIALS, "--set", f"end={until}"),
        *SMALLER.get(preset, ()),
        *(f"--observed={file}" for file in counts(sources)),
    )
    fitted = tomllib.loads((folder / "fitted.toml").read_text("utf-8"))
    fitted["observed"].pop("inputs_until", None)
    gdp = real_gdp(sources, QUARTERS + NEXT_QUARTERS).loc[preset].round(1).tolist()
    fitted["observed"] |= {"source": SOURCE, "quarterly_gdp": gdp}
    for key, draws in ct.load_scenario(country).posterior.items():  # which the preset inherits
        if tuple(fitted["posterior"].pop(key)) != draws:
            sys.exit(f"{preset}: the fit's draws are not paired with those of {key}")
    (PRESETS / f"{preset}.toml").write_text(shortened(preset, fitted), "utf-8")
    ct.load_scenario(preset)


def shortened(preset: str, fitted: dict) -> str:
    """What the fit changed, so that the preset follows its country's file in all else."""
    lines = [
        f"# {SIX[preset][0]} in 2020, with its real policies, fitted to reported deaths and cases.",
        "# `make presets` writes this file. The plain values are the medians of the posterior.",
        f'extends = "countries/{preset}-unfitted.toml"',
        "days = 311 # to the end of 2020; its policies, doses, variants and fit go on through 2021",
        "",
    ]
    for key in ("town.population", *fitted["posterior"]):
        value = fitted
        for part in key.split("."):
            value = value[part]
        lines.append(f"{key} = {spell(value)}")
    for name in ("observed", "posterior"):
        lines += table_lines(name, fitted[name])
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path)
    parser.add_argument("presets", nargs="*", default=SIX)
    parser.add_argument("--until", default=END, help="the last day that the fit sees")
    given = parser.parse_args()
    for each in given.presets:
        make(each, given.sources, given.until)

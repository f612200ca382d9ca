"""Writes the files of the seven pathogens.

    python scripts/derive_pathogens.py sevenpathogens.csv

The table is that of DAEDALUS (Jameel Institute). What it lacks, and every range, is listed here.
"""

import sys
from typing import NamedTuple

import pandas as pd

from covidtown.countries.lines import key_lines
from covidtown.scenario.pathogens import FOLDER

TABLE = "DAEDALUS (Jameel Institute)"
ALIKE = [1] * 17


class Family(NamedTuple):
    """Each figure as its value, its range and its source."""

    before_symptoms: tuple
    dispersion: tuple
    seasonality: tuple
    susceptibility: tuple


FLU = Family(
    (0.3, (0.1, 0.5), "Fraser et al. (2004), PNAS 101, give 0.3 to 0.5; household studies less"),
    (1.0, (0.6, 2.5), "Fraser et al. (2011), Am J Epidemiol 174, for 1918"),
    (0.2, (0.1, 0.3), "Assumed, after Shaman et al. (2010), PLoS Biology 8"),
    (ALIKE, "Assumed"),
)
COVID = Family(
    (0.44, (0.3, 0.57), "He et al. (2020), Nature Medicine 26"),
    (0.35, (0.2, 0.6), "Sun et al. (2021), Science 371; Adam et al. (2020), Nat Med 26"),
    (0.27, (0.14, 0.36), "Gavenciak et al. (2022), PLoS Comput Biol 18"),
    ([0.5] * 4 + [1] * 13, "Davies et al. (2020), Nature Medicine 26"),
)
SARS = Family(
    (0.03, (0.0, 0.11), "Fraser et al. (2004), PNAS 101"),
    (0.16, (0.11, 0.64), "Lloyd-Smith et al. (2005), Nature 438"),
    (0.1, (0.0, 0.3), "Assumed: it never went through a year"),
    (ALIKE, "Assumed"),
)
FLU_2009 = FLU._replace(
    susceptibility=([1] * 4 + [0.5] * 13, "Cauchemez et al. (2009), NEJM 361: twice under 19")
)
FLU_TIME = 2.8, (2.3, 3.5), "Boelle et al. (2011), Influenza Other Respir Viruses 5"
HART = "Hart et al. (2022), Lancet Infect Dis 22"
# By name: the table's column, what it is, its family and its generation time.
PATHOGENS = {
    "influenza-1918": ("Influenza 1918", "Severe influenza, deadly to young adults", FLU, FLU_TIME),
    "influenza-1957": ("Influenza 1957", "Moderate influenza, deadly to the old", FLU, FLU_TIME),
    "influenza-2009": ("Influenza 2009", "Mild influenza, mostly of the young", FLU_2009, FLU_TIME),
    "sars-2003": (
        "SARS-CoV-1",
        "Very deadly, but hardly infectious before symptoms",
        SARS,
        (8.4, (7.0, 10.0), "Lipsitch et al. (2003), Science 300"),
    ),
    "covid-original": (
        "SARS-CoV-2 pre-alpha",
        "COVID-19 as it began",
        COVID,
        (5.5, (4.5, 6.5), "Ferretti et al. (2020), medRxiv, and Ganyani et al. (2020)"),
    ),
    "covid-delta": (
        "SARS-CoV-2 delta",
        "Faster and deadlier, with nobody immune",
        COVID,
        (4.7, (4.1, 5.6), HART),
    ),
    "covid-omicron": (
        "SARS-CoV-2 omicron",
        "Faster still but milder, with nobody immune",
        COVID,
        (3.3, (2.7, 4.0), "Park et al. (2023), PNAS 120"),
    ),
}
# Van Kerkhove et al. (2013), Influenza Other Respir Viruses 7: 5% of all, and 14% from 65 on
EARLIER = {
    "influenza-2009": (
        (0.05, (0.03, 0.07), "Van Kerkhove et al. (2013), Influenza Other Respir Viruses 7"),
        ([1] + [4] * 3 + [5] * 9 + [14] * 4, "The same from 65 on; the rest is rounded"),
    )
}
NOBODY = (0.0, None, "Assumed"), (ALIKE, "")


def around(value: float, factor: float) -> tuple[float, float]:
    return tuple(float(f"{value * each:.3g}") for each in (2 - factor, factor))


def figures(name: str, table: pd.Series) -> dict[str, tuple]:
    _, _, family, generation_time = PATHOGENS[name]
    r0, silent, stay = round(table["R0"], 2), round(1 - table["ps"], 3), table["Threc"]
    immune, by_age = EARLIER.get(name, NOBODY)
    assumed = f"{TABLE}; the range is assumed"

    def ages(row: str) -> list[float]:
        return [float(f"{each:.3g}") for each in table.filter(regex=f"^{row}")]

    return {
        "r0": (r0, around(r0, 1.15), assumed),
        "generation_time": generation_time,
        "before_symptoms": family.before_symptoms,
        "asymptomatic": (silent, around(silent, 1.3), assumed),
        "dispersion": family.dispersion,
        "severity": (1.0, (0.6, 1.4), "Assumed: a factor on fatality and admission"),
        "stay_days": (stay, around(stay, 1.3), assumed),
        "earlier_immunity": immune,
        "immunity_days": (table["Ti"], around(table["Ti"], 1.5), assumed),
        "seasonality": family.seasonality,
        "fatality_by_age": (ages("ifr"), TABLE),
        "admission_by_age": (ages("ihr"), TABLE),
        "susceptibility_by_age": family.susceptibility,
        "earlier_immunity_by_age": by_age,
    }


def main() -> None:
    table = pd.read_csv(sys.argv[1], index_col=0)
    FOLDER.mkdir(exist_ok=True)
    for name, (column, what, *_) in PATHOGENS.items():
        lines = [f"# {what}.", "# scripts/derive_pathogens.py writes this file."]
        for key, given in figures(name, table[column]).items():
            names = ("by_age", "source") if key.endswith("by_age") else ("value", "range", "source")
            lines += ["", f"[{key}]"]
            for part, value in zip(names, given, strict=True):
                lines += key_lines(part, value) if value not in (None, "") else []
        (FOLDER / f"{name}.toml").write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    main()

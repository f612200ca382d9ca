"""`python -m benchmarks.recovery [DIR]`: fits data that the model made from known values."""

import sys

import covidtown as ct

TOWNS = 200  # make up the region
REGION = {"town.population": 10_000, "town.represents": TOWNS * 10_000, "days": 70}
TRUTH = {
    "disease.infection_probability": 0.075,
    "disease.initially_infected": 0.003,
    "disease.detection_threshold": 0.75,
}
RANGES = {
    "disease.infection_probability": (0.03, 0.25, "log"),
    "disease.initially_infected": (0.0005, 0.01, "log"),
    "detection_rate": (0.05, 0.8),
}


def main(out: str | None = None) -> None:
    daily = ct.run(ct.load_scenario("baseline", REGION | TRUTH), runs=TOWNS, seed=10**6).daily
    data = daily.groupby("date", as_index=False)[["new_detected", "total_deaths"]].sum()
    fit = ct.calibrate(
        "baseline",
        data.rename(columns={"new_detected": "new_cases"}),
        RANGES,
        overrides=REGION,
        cases_by="onset",
        death_delay=0,
        until=49,
        trials=144,
        out=out,
    )
    print(f"True: {TRUTH}", fit.parameters.to_string(), fit.errors, *fit.warnings, sep="\n\n")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""`python -m benchmarks.search [REPEATS]`: Optuna's samplers against random search.

Each gets the default space, the same seeds and number of runs, and the start as its first trial.
The hypervolume is that of its finalists on fresh seeds: the share of a fixed box that they beat.
"""

import sys

import numpy as np
import optuna
import pandas as pd

from covidtown.policy_search.question import pose
from covidtown.policy_search.stages import default_sampler, run_stages
from covidtown.studies.intervals import paired_difference
from covidtown.studies.pool import open_pool
from covidtown.tuning.journal import Journal
from covidtown.tuning.optimiser import BATCH
from covidtown.tuning.trials import Bench

# Six first cases, as in the full town: in proportion there would be none.
TOWN = {"town.population": 5_000, "disease.initially_infected": 0.0012}
TRIALS, RUNS = 120, 4
SAMPLERS = {
    "random": lambda seed: optuna.samplers.RandomSampler(seed),
    "TPE": default_sampler,
    "NSGA-II": lambda seed: optuna.samplers.NSGAIISampler(population_size=BATCH, seed=seed),
}
BOX = np.array([[0, -2], [10, 8]])  # the best and the worst corner: deaths, and output lost in %


def hypervolume(costs: np.ndarray) -> float:
    """The share of the box that some point beats on both goals."""
    points = np.clip((costs - BOX[0]) / (BOX[1] - BOX[0]), 0, 1)
    deaths, output = points[points[:, 0].argsort()].T
    return float(np.diff(deaths, append=1) @ (1 - np.minimum.accumulate(output)))


def measure(sampler: str, seed: int) -> float:
    question = pose("baseline", overrides=TOWN, runs=RUNS, seed=seed)
    with open_pool([question.scenario], workers=1) as pool:
        bench = Bench(question.build, question.score, pool, Journal())
        _, judged = run_stages(question, bench, SAMPLERS[sampler](seed), TRIALS)
    costs = np.array([trial.score.objectives for trial in judged if trial.score])
    print(f"{sampler}, seed {seed}: {hypervolume(costs):.3f} in {bench.runs_done} runs", flush=True)
    return hypervolume(costs)


def main(repeats: str = "6") -> None:
    table = pd.DataFrame(
        {name: measure(name, 1_000 * repeat) for name in SAMPLERS} for repeat in range(int(repeats))
    )
    for name in table:
        gain = paired_difference(table[name], table["random"], higher_is_better=True)
        print(
            f"{name}: {gain.mean:.3f}; against random {gain.difference:+.3f} ({gain.low:+.3f} to "
            f"{gain.high:+.3f}), ahead in {(table[name] > table['random']).sum()} of {len(table)}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""`python -m benchmarks.search [CASE] [REPEATS] [TRIALS]`: the search against random search.

Both get the default space, the same seeds, the same first twelve trials and as many runs.
The hypervolume is that of the finalists on fresh seeds: the share of a fixed box that they beat.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import optuna

from covidtown.ensemble.intervals import paired_difference
from covidtown.ensemble.pool import open_pool
from covidtown.errors import InputWarning
from covidtown.studies.search.question import pose
from covidtown.studies.search.stages import run_stages, sampler_for
from covidtown.studies.trials.evaluation import Evaluator


class Case(NamedTuple):
    """A box's corners are the best and the worst values of the two default goals."""

    preset: str
    town: dict[str, Any]
    runs: int
    boxes: dict[str, list[list[float]]]


def paper_s_town(people: int, runs: int) -> Case:
    """Six first cases, as in the full town. With no policy, about 2.8% of its people die."""
    town = {"town.population": people, "disease.initially_infected": 6 / people}
    boxes = {"near": [[0, -2], [0.002 * people, 8]], "whole": [[0, -2], [0.028 * people, 8]]}
    return Case("baseline", town, runs, boxes)


def germany(people: int) -> Case:
    boxes = {"near": [[0, 2], [1e6, 12]], "whole": [[0, 2], [6e6, 12]]}
    return Case("germany", {"town.population": people}, 2, boxes)


CASES = {
    "baseline": paper_s_town(5_000, 2),
    "germany": germany(100_000),
    "germany-small": germany(20_000),
}
SAMPLERS = {
    "search": sampler_for,
    "random": lambda question: optuna.samplers.RandomSampler(question.seed),
}


def hypervolume(costs: np.ndarray, box: np.ndarray) -> float:
    """The share of the box that some point beats on both goals."""
    points = np.clip((costs - box[0]) / (box[1] - box[0]), 0, 1)
    deaths, output = points[points[:, 0].argsort()].T
    return float(np.diff(deaths, append=1) @ (1 - np.minimum.accumulate(output)))


def measure(case: Case, trials: int, sampler: str, seed: int) -> list[float]:
    warnings.simplefilter("ignore", InputWarning)  # that the town is small
    question = pose(case.preset, overrides=case.town, runs=case.runs, seed=seed)
    with open_pool([question.scenario], workers=1) as pool:
        evaluator = Evaluator(question.build, question.score, pool)
        _, judged = run_stages(question, evaluator, SAMPLERS[sampler](question), trials)
    runs = [trial.score.details for trial in judged if trial.score]
    costs = np.array([[np.mean(each[goal.outcome]) for goal in question.goals] for each in runs])
    volumes = [hypervolume(costs, np.array(box)) for box in case.boxes.values()]
    print(
        f"{sampler}, seed {seed}: {np.round(volumes, 3)} in {evaluator.runs_done} runs", flush=True
    )
    return volumes


def main(name: str = "baseline", repeats: str = "8", trials: str = "240") -> None:
    case, seeds = CASES[name], range(30_000, 30_000 + 1_000 * int(repeats), 1_000)
    with ProcessPoolExecutor() as pool:
        measured = [pool.map(partial(measure, case, int(trials), each), seeds) for each in SAMPLERS]
        volumes = np.array([list(each) for each in measured]).swapaxes(0, 1)
    for box, (ours, random) in zip(case.boxes, volumes.T, strict=True):
        gain = paired_difference(ours, random, higher_is_better=True)
        print(
            f"{box}: {gain.mean:.3f} against {gain.reference_mean:.3f}, {gain.difference:+.3f} "
            f"({gain.low:+.3f} to {gain.high:+.3f}), ahead in {sum(ours > random)} of {gain.runs}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Runs the members of a round, each on seeds of its own, and keeps their counts in a journal."""

import itertools
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from covidtown.ensemble.folder import a_few, changes
from covidtown.ensemble.jobs import Job
from covidtown.ensemble.pool import Pool
from covidtown.errors import InputError
from covidtown.simulation.record import Record
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.weeks import Week
from covidtown.studies.trials.evaluation import Values
from covidtown.studies.trials.journal import Journal
from covidtown.support.files import as_stored, digest


@dataclass(frozen=True)
class Member:
    """One trial. If its values are invalid together it has no runs, and a note that says why."""

    values: Values
    counts: np.ndarray  # people, with a row for each run and a column for each week
    died_out: np.ndarray  # for each run
    note: str


@dataclass
class Runner:
    problem: Problem
    pool: Pool
    journal: Journal = field(default_factory=Journal)
    show: Callable[..., None] = lambda done, note="": None
    rounds: list[list[Member]] = field(default_factory=list)

    def run_round(
        self, draws: Sequence[Values], weeks: Sequence[Week], agents: int
    ) -> list[Member]:
        """The next round. A stored trial is used only if it is the very one that is asked for."""
        problem, stage = self.problem, f"round {len(self.rounds) + 1}"
        first = problem.seed + len(self.rounds) * len(draws) * problem.runs
        missing = {}
        for number, values in enumerate(draws):
            seeds = [first + number + run * len(draws) for run in range(problem.runs)]
            asked = {"values": values, "seeds": seeds, "days": self._digest(weeks, agents)}
            stored = self.journal.get(stage, number) or {}
            if as_stored(asked) != {key: stored.get(key) for key in asked}:
                missing[number] = asked
        done = (len(self.rounds) + 1) * len(draws) - len(missing)

        def tick() -> None:
            self.show(done * problem.runs, stage)

        with closing(self._run(missing, weeks, agents, tick)) as finished:
            for number, found in finished:
                self.journal.add(stage, number, missing[number] | found)
                done += 1
        tick()
        entries = [self.journal.entries[stage, number] for number in range(len(draws))]
        self.rounds.append(
            [
                Member(
                    values, np.array(each["weeks"]), np.array(each["died_out"], bool), each["note"]
                )
                for values, each in zip(draws, entries, strict=True)
            ]
        )
        return self.rounds[-1]

    def rerun(self, stored: Journal) -> Iterator[str]:
        """Run a few stored trials again, and compare. Those of an earlier search are never used."""
        problem = self.problem
        kinds = itertools.product((problem.weeks, problem.all_weeks), problem.sizes)
        for days, (weeks, agents) in {self._digest(*kind): kind for kind in kinds}.items():
            usable = [
                entry
                for _, entry in sorted(stored.entries.items())
                if entry.get("days") == days and entry["weeks"]
            ]
            trials = dict(enumerate(a_few(usable)))
            for index, found in list(self._run(trials, weeks, agents, lambda: None)):
                old = trials[index]
                name = f"member {old['number']} of {old['stage']}"
                yield from changes(name, {key: old[key] for key in ("weeks", "died_out")}, found)

    def _run(
        self,
        trials: Mapping[int, Mapping[str, Any]],
        weeks: Sequence[Week],
        agents: int,
        tick: Callable[[], None],
    ) -> Generator[tuple[int, dict[str, Any]], None, None]:
        """What each trial gives, as soon as its last run ends."""
        problem, jobs = self.problem, []
        for number, trial in trials.items():
            try:
                scenario = problem.trial(trial["values"], str(number), weeks, agents)
                jobs += [Job([scenario], seed) for seed in trial["seeds"]]
            except InputError as error:
                yield number, {"weeks": [], "died_out": [], "note": str(error)}
        waiting: dict[int, list[Record]] = {}
        with closing(self.pool.run(jobs, tick)) as records:
            for record in records:
                number = int(record.scenario)
                waiting.setdefault(number, []).append(record)
                if len(waiting[number]) == problem.runs:
                    runs = sorted(waiting.pop(number), key=lambda run: run.seed)
                    counts = problem.counts(trials[number]["values"], runs, weeks, agents)
                    died_out = list(map(problem.has_died_out, runs))
                    yield (
                        number,
                        {"weeks": counts.round(2).tolist(), "died_out": died_out, "note": ""},
                    )

    def _digest(self, weeks: Sequence[Week], agents: int) -> str:
        smaller = [agents] * (agents < self.problem.sizes[0])
        return digest([*((week.series, week.days) for week in weeks), *smaller])

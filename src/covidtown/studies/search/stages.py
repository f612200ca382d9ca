"""Searches on shared seeds, then runs the finalists and the start on fresh ones."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from covidtown.scenario.strategies import FILES
from covidtown.studies.search.pareto import choose_finalists
from covidtown.studies.search.question import Question
from covidtown.studies.search.rules import plain_rules
from covidtown.studies.search.space import neighbours, spread
from covidtown.studies.trials.evaluation import FRESH, Evaluator, Trial, Values
from covidtown.studies.trials.optimiser import BATCH, optimise
from covidtown.support.extras import require

START = -1  # the starting scenario's number among the trials

_MUTATION, _WIDE_MUTATION = 0.1, 0.2  # the chance that a child draws a value anew
_FINALISTS = 16  # at most, and no more than one trial in four


def sampler_for(question: Question) -> Any:
    """TPE finds both arms of a default space's front, where NSGA-II often settles on one."""
    if not question.uses_tpe:
        return genetic_sampler(question.seed, _WIDE_MUTATION if question.is_wide else _MUTATION)
    return require("optuna", "tune").samplers.TPESampler(
        seed=question.seed, n_startup_trials=2 * BATCH, constant_liar=True, multivariate=False
    )


def genetic_sampler(seed: int, mutation: float = _MUTATION) -> Any:
    """NSGA-II changes good policies a little at a time, so few of its trials are invalid."""
    samplers = require("optuna", "tune").samplers
    return samplers.NSGAIISampler(seed=seed, population_size=BATCH, mutation_prob=mutation)


def runs_needed(question: Question, trials: int) -> int:
    judged = _places(trials) + 1 + len(_strategies(question))
    return (trials + 1) * question.runs + judged * len(question.fresh_seeds)


def run_stages(
    question: Question, evaluator: Evaluator, sampler: Any, trials: int
) -> tuple[list[Trial], list[Trial]]:
    """The trials on the shared seeds, and the start and the finalists on fresh ones."""
    (start,) = evaluator.judge("start", {START: {}}, question.shared_seeds)
    assert start.score is not None
    tried = optimise(
        evaluator,
        question.ranges,
        sampler,
        trials=trials,
        seeds=question.shared_seeds,
        objectives=len(question.goals),
        constraints=len(question.limits),
        first=_first_trials(question),
        comment=_comment,
    )
    evaluator.note = "on fresh seeds"
    numbers = choose_finalists(tried, start.score, _places(trials))
    finalists = {START: {}, **{number: tried[number].values for number in numbers}}
    finalists |= _strategies(question)
    own = question.scenario.town.population
    if own != question.agents_of_a_trial:
        build, score = (partial(each, agents=own) for each in (question.build, question.score))
        evaluator = replace(evaluator, build=build, score=score)  # type: ignore[arg-type]
    return tried, evaluator.judge(FRESH, finalists, question.fresh_seeds)


def _strategies(question: Question) -> dict[int, Values]:
    """Against a new pathogen, the shipped strategies are finalists too, with numbers below 0."""
    start = question.scenario
    others = [name for name in FILES if name != start.strategy]
    is_asked = question.design.by_rule and start.has_pathogen
    return {START - n: {"strategy": name} for n, name in enumerate(others * is_asked, 1)}


def _first_trials(question: Question) -> Sequence[Values]:
    """A sampler learns from these, so they must reach from the laxest policies to the strictest."""
    if question.design.by_rule:
        return plain_rules(question.ranges)
    own, *near = neighbours(question.scenario, question.ranges, BATCH, question.seed)
    far = spread(question.scenario, question.ranges) if question.is_wide else []
    return [own, *far, *near][:BATCH]


def _places(trials: int) -> int:
    return min(_FINALISTS, max(trials // 4, 1))


def _comment(trials: Sequence[Trial]) -> str:
    return f"{len(trials)} trials"

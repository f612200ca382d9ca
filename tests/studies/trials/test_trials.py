"""Ranges, the journal and the trial loop."""

import datetime as dt
import json
from collections import Counter
from types import SimpleNamespace

import numpy as np
import optuna
import pytest

import covidtown as ct
from covidtown.ensemble.pool import open_pool
from covidtown.scenario.ranges import Range
from covidtown.studies.search.stages import genetic_sampler
from covidtown.studies.trials.evaluation import Evaluator, Score, Trial
from covidtown.studies.trials.journal import Journal, describe, open_journal
from covidtown.studies.trials.optimiser import optimise, skipped_note
from covidtown.studies.trials.ranges import read_ranges, scenario_at

BASE = ct.load_scenario("baseline", {"town.population": 1_000, "days": 25})
START = "policies.school_closure.start"


def one(source):
    (found,) = read_ranges(source, BASE, "--fit")
    return found


@pytest.mark.parametrize(
    ("source", "values"),
    [
        ("disease.hygiene=0:1", [0.0, 0.5, 1.0]),
        ("disease.hygiene=.01:1:log", [0.01, 0.1, 1.0]),
        ("disease.critical.16=0:1", [0.0, 0.5, 1.0]),
        (f"{START}=5:15", [5, 10, 15]),
        ({START: ("2020-03-03", dt.date(2020, 3, 5))}, [dt.date(2020, 3, d) for d in (3, 4, 5)]),
        ("policies.school_closure.end=1:3", [1, 2, 3]),  # valid only with an earlier start
        ("virus.mid_epidemic=false:true", [False, True, True]),
        ({"policies.school_closure.min_age": [0, 5, 10]}, [0, 5, 10]),
    ],
)
def test_a_range_takes_its_kind_from_the_key(source, values):
    found = one(source)
    assert [repr(found.at(share)) for share in (0, 0.5, 1)] == list(map(repr, values))
    assert [found.at(found.share_of(value)) for value in values] == values
    assert one(str(found)) == found


def test_whole_numbers_get_equal_parts():
    drawn = Counter(map(one(f"{START}=5:8").at, (np.arange(400) + 0.5) / 400))
    assert drawn == {5: 100, 6: 100, 7: 100, 8: 100}


def test_a_range_drives_several_keys_or_the_detection_rate():
    values = {f"{START}+policies.telework.start": 7, "detection_rate": 0.25}
    scenario = scenario_at(BASE, values, "tried")
    assert scenario.policies["school_closure"].start == scenario.policies["telework"].start == 7
    assert scenario.disease.detection_threshold == 0.75


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("disease.hygiene", "write KEY=LOW:HIGH"),
        ("disease.hygiene=0:0.5:1", "write KEY=LOW:HIGH"),
        ("disease.hygene=0:1", "Did you mean disease.hygiene"),
        ("policies.telwork.start=1:5", "Did you mean telework"),
        ("disease.hygiene=0:2", "at most 1"),
        ("disease.hygiene=0:nan", "expected a number"),
        ("disease.hygiene=1:0", "must be below"),
        ("disease.hygiene=0:1:log", "above 0"),
        ("detection_rate=10:80", "share from 0 to 1"),
        (f"{START}=1.5:4", "whole number"),
        (f"{START}=1:2020-04-01", "two numbers or two dates"),
        (["detection_rate=0:1", "disease.detection_threshold=0:1"], "has a range already"),
        ([], "at least one"),
    ],
)
def test_a_bad_range_is_refused(source, cause):
    with pytest.raises(ct.InputError, match=f"--fit.*{cause}"):
        read_ranges(source, BASE, "--fit")


def test_damaged_and_torn_lines_are_left_out(tmp_path):
    file = tmp_path / "trials.jsonl"
    for number in range(3):
        Journal(file).add("search", number, {"loss": 10.5 + number})
    file.write_bytes(file.read_bytes().replace(b"11.5", b"17.5")[:-9])
    Journal(file).add("search", 3, {"loss": 1})
    kept = [Journal(file).get("search", number) is not None for number in range(4)]
    assert kept == [True, False, False, True]


def test_a_folder_serves_one_study_and_one_process(tmp_path):
    manifest = describe("search", BASE, runs=2)

    def rerun(journal):
        yield "trial 0 differs"

    def refused(asked, cause, folder=tmp_path):
        with pytest.raises(ct.InputError, match=cause), open_journal(folder, asked, rerun):
            pass

    with open_journal(tmp_path, manifest, rerun):
        refused(manifest, "another process")
    refused(describe("search", BASE, runs=3), "runs is 2 there and 3 now")
    refused(describe("calibration", BASE, runs=2), "holds covidtown-search")
    refused(manifest.model_copy(update={"model_digest": "another"}), "its runs were made by")
    (tmp_path / "manifest.json").write_text(
        json.dumps(manifest.model_dump() | {"format_version": manifest.format_version + 1})
    )
    refused(manifest, "Upgrade")
    (tmp_path / "manifest.json").write_text("[]")
    refused(manifest, "damaged")
    (tmp_path / "manifest.json").rename(tmp_path / "notes.txt")
    refused(manifest, "holds other files")


def test_several_objectives_a_constraint_and_invalid_trials():
    end = "policies.school_closure.end"
    ranges = read_ranges([f"{START}=1:20", f"{end}=5:25"], BASE, "--vary")

    def score(values, records):
        lost = records[0].summary["total_school_days_lost"]
        return Score([lost, -values[end]], [values[START] - 10])

    def study(journal, seed=0):
        sampler = optuna.samplers.NSGAIISampler(population_size=6, seed=seed)
        with open_pool([BASE]) as pool:
            evaluator = Evaluator(lambda *given: scenario_at(BASE, *given), score, pool, journal)
            options = {
                "objectives": 2,
                "constraints": 1,
                "batch": 6,
                "first": [{START: 15, end: 8}],
            }
            return optimise(evaluator, ranges, sampler, trials=18, seeds=range(1), **options)

    trials = study(journal := Journal())
    assert trials[0].values == {START: 15, end: 8}
    assert all((t.score is None) == (t.values[end] < t.values[START]) for t in trials)
    assert "end (8) is before" in skipped_note(trials)
    assert study(journal) == trials
    with pytest.raises(ct.InputError, match="other values than the sampler"):
        study(journal, seed=1)


@pytest.mark.parametrize(
    ("sampler", "goals", "limits"),
    [(genetic_sampler, 1, 1), (genetic_sampler, 2, 0), (genetic_sampler, 2, 1)],
)
def test_a_sampler_learns_to_avoid_invalid_trials(sampler, goals, limits):
    """Seven eighths of the space are invalid, and no valid trial meets the limit."""
    ranges = [Range(name, "number", 0.0, 1.0) for name in "aAbBcC"]

    def trial(number, values):
        spans = [values[name.upper()] - values[name] for name in "abc"]
        score = Score([-min(spans), values["a"]][:goals], [2 - min(spans)] * limits)
        return Trial(number, values, score if min(spans) > 0 else None)

    evaluator = SimpleNamespace(judge=lambda _, asked, seeds: [trial(*e) for e in asked.items()])
    options = {"trials": 96, "seeds": range(1), "objectives": goals, "constraints": limits}
    late = [optimise(evaluator, ranges, sampler(seed), **options)[48:] for seed in range(3)]
    assert np.mean([each.score is None for trials in late for each in trials]) < 0.4


def test_a_refused_batch_leaves_the_journal_as_it_was():
    journal = Journal()
    journal.add("search", 1, {"values": {START: 3}, "score": None, "note": ""})
    evaluator = Evaluator(lambda *given: scenario_at(BASE, *given), None, None, journal)
    with pytest.raises(ct.InputError, match="versions of covidtown, optuna"):
        evaluator.judge("search", {0: {START: -1}, 1: {START: 4}}, range(1))
    assert list(journal.entries) == [("search", 1)]

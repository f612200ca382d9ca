"""Opens a stored search."""

import json
import warnings
from pathlib import Path

from covidtown.ensemble.folder import Folder, as_folder
from covidtown.ensemble.manifest import MANIFEST, SEARCH, Manifest
from covidtown.errors import InputError, InputWarning
from covidtown.scenario import load_scenario
from covidtown.studies.search.design import Design
from covidtown.studies.search.goals import Goal, read_limits
from covidtown.studies.search.result import START_NAME, Search, conclude
from covidtown.studies.search.stages import START
from covidtown.studies.trials.evaluation import FRESH, stored_trial
from covidtown.studies.trials.journal import TRIALS, Journal
from covidtown.studies.trials.optimiser import STAGE
from covidtown.support.files import digest

ENDING, START_FILE = "search.json", f"{START_NAME}.toml"

_CURE = "Run the same search again with this folder; it goes on from the trials there."


def is_search(folder: Folder) -> bool:
    try:
        manifest = json.loads(Path(folder, MANIFEST).read_bytes())
        return bool(manifest["format"] == f"covidtown-{SEARCH}")
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return False


def open_search(folder: Folder) -> Search:
    """The search that `search(..., out=folder)` stored. It makes no run, and needs no extra."""
    path = as_folder(folder)
    try:
        if not (path / MANIFEST).is_file():
            raise InputError(f"{path}: there is no search here, as there is no {MANIFEST}")
        study = Manifest.read(path, SEARCH).settings
        if not (path / ENDING).exists():
            raise InputError(f"{path}: the search has not finished. {_CURE}")
        ending = json.loads((path / ENDING).read_bytes())
        if digest((path / START_FILE).read_text("utf-8")) != ending["start_checksum"]:
            raise InputError(f"{path / START_FILE}: it has changed since the search. {_CURE}")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)  # the search has given them
            start = load_scenario(path / START_FILE, name=ending["start"])
        journal = Journal(path / TRIALS)
        tried = [stored_trial(journal, STAGE, number) for number in range(ending["trials"])]
        judged = [stored_trial(journal, FRESH, number) for number in (START, *ending["finalists"])]
        goals = [Goal(*goal) for goal in study["goals"]]
        design = Design(**study.get("design", {}))
        return conclude(start, goals, read_limits(study["limits"]), tried, judged, design)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{error.filename}: it cannot be read ({error.strerror})") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError(f"{path}: {ENDING} or {TRIALS} is damaged. {_CURE}") from None

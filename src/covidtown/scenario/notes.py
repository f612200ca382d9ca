"""What a reader of a scenario's results must know, such as whose figures stand in for its own.

A note that opens with a key and a colon holds until a later file or an override sets that key.
"""

import re

from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import parts_of

_ABOUT = re.compile(r"([a-z_]+\.[a-z0-9_]+): ")
_FILLED_BY = {"industries.table": "industries.file", "town.age_weights": "town.ages_file"}


def drop_outdated(draft: Draft) -> None:
    def is_outdated(note: object) -> bool:
        about = _ABOUT.match(str(note))
        keys = (about[1], _FILLED_BY.get(about[1], about[1])) if about else ()
        return any(draft.keys_set_with(("notes",), parts_of(key)) for key in keys)

    if isinstance(notes := draft.values.get("notes"), list):
        draft.values["notes"] = [note for note in notes if not is_outdated(note)]


def without_key(note: str) -> str:
    return note[about.end() :] if (about := _ABOUT.match(note)) else note

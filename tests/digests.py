"""Fingerprints of the released presets' results.

`python -m tests.digests` writes those of the countries' model again. Do that only in a commit that
says which wrong result it corrects. Nothing writes those of the paper's presets.
"""

import hashlib
import json

import numpy as np

import covidtown as ct
from tests import SAMPLES

PAPER, COUNTRIES = SAMPLES / "preset_digests.json", SAMPLES / "country_digests.json"


def digest(table, columns):
    """Columns are named, so that a later release may add others."""
    content = hashlib.sha256()
    for column in columns.split():
        content.update(np.ascontiguousarray(table[column], "<f8").tobytes())
    return content.hexdigest()[:16]


def stored(file):
    return json.loads(file.read_text())["digests"]


def found(file, name):
    source = SAMPLES / name if name.endswith(".toml") else name
    results, columns = ct.run(source, runs=2 if file == PAPER else 1), json.loads(file.read_text())
    return {
        table: digest(getattr(results, table), columns["columns"][table])
        for table in stored(file)[name]
    }


if __name__ == "__main__":
    digests = {name: found(COUNTRIES, name) for name in stored(COUNTRIES)}
    content = json.loads(COUNTRIES.read_text()) | {"digests": digests}
    COUNTRIES.write_text(json.dumps(content, indent=1) + "\n")

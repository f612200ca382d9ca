"""Tells whether runs made at another time or on another machine came from the same code."""

import hashlib
from functools import cache
from pathlib import Path

import covidtown

_DECIDE_A_RUN = (
    "engine/*.py",
    "town/*.py",
    "model/*.py",
    "government/*.py",
    "virus/*.py",
    "burden/*.py",
    "day.py",
    "state.py",
    "simulation.py",
    "record.py",
)


@cache
def model_digest() -> str:
    """A fingerprint of the model's source: installs from git can differ under one version."""
    package = Path(covidtown.__file__).parent
    digest = hashlib.sha256()
    for pattern in _DECIDE_A_RUN:
        for path in sorted(package.glob(pattern), key=lambda path: path.name):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def this_version() -> str:
    """The version and the fingerprint, as messages give them."""
    return spell_version(covidtown.__version__, model_digest())


def spell_version(version: str, digest: str) -> str:
    return f"covidtown {version} (model {digest})"

"""Fetches a publisher's file once, and keeps it."""

import os
import sys
import tempfile
import urllib.request
import warnings
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import TypeVar

from covidtown.errors import InputError, InputWarning
from covidtown.support.cache import cache_folder
from covidtown.support.files import checksum_of, write_bytes

TIMEOUT_SECONDS = 15

Table = TypeVar("Table")
Reader = Callable[[Path], Table]


class Unavailable(Exception):
    """No network, or an answer that is not the file."""


def fetch_once(name: str, url: str, read: Reader[Table]) -> Table:
    """What `read` makes of the file, which is kept in the cache folder of this name."""
    kept = _folder(name) / url.rpartition("/")[2]
    table = _kept_table(kept, read)
    return _fetch(url, kept, read) if table is None else table


def _folder(name: str) -> Path:
    if chosen := os.environ.get("COVIDTOWN_CACHE_DIR"):
        return Path(chosen, name)
    if (folder := cache_folder(name)) is None:
        raise InputError(f"{name}: no folder to keep the files in. Set COVIDTOWN_CACHE_DIR.")
    return folder


def _kept_table(kept: Path, read: Reader[Table]) -> Table | None:
    """A copy that was cut off could still be read, so it is held to its checksum, if it has one."""
    checksum = kept.with_suffix(".checksum")
    with suppress(InputError, OSError):
        if not checksum.exists() or checksum.read_bytes() == _checksum(kept):
            return read(kept)
    return None


def _checksum(file: Path) -> bytes:
    return checksum_of(file.read_bytes()).encode()


def _fetch(url: str, kept: Path, read: Reader[Table]) -> Table:
    """Only a whole file that can be read is kept, so a hotel's login page never is."""
    print(f"Downloading {url}", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, kept.name)
        try:
            with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as answer:
                draft.write_bytes(answer.read())
            table = read(draft)
        except InputError:
            raise Unavailable("the answer is not the publisher's table") from None
        except IncompleteRead:
            raise Unavailable("the connection broke off") from None
        except (OSError, HTTPException, ValueError) as error:
            raise Unavailable(getattr(error, "reason", error)) from None
        _keep(draft, kept)
    return table


def _keep(draft: Path, kept: Path) -> None:
    try:
        write_bytes(kept, draft.read_bytes())
        write_bytes(kept.with_suffix(".checksum"), _checksum(draft))
    except OSError as error:
        warnings.warn(
            f"{kept}: the download cannot be kept ({error.strerror}). "
            "Set COVIDTOWN_CACHE_DIR to a folder that you can write to.",
            InputWarning,
            stacklevel=2,
        )

"""The folder of a study of any kind: which one it may use, and when it may go on there.

A kind of study brings a `Manifest`, its own files, and a `Rerun`.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from fnmatch import fnmatch
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from covidtown.ensemble.manifest import MANIFEST, Manifest, file_of
from covidtown.errors import InputError
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.version import this_version
from covidtown.support.files import DRAFTS, write_bytes
from covidtown.support.locks import LOCK, MARKER, locked

Folder = str | os.PathLike[str]
Item = TypeVar("Item")

# Makes `a_few` of a folder's runs again, and yields their `changes`. It writes nothing.
Rerun = Callable[[Manifest], Iterator[str]]

# A folder with nothing else counts as empty.
_LITTER = (
    LOCK,
    f"{MARKER}*",
    DRAFTS,
    ".DS_Store",
    "Thumbs.db",
    "desktop.ini",
    ".gitkeep",
    "lost+found",
)
_DIFFERENCES_SHOWN = 6
_COMMAND = "command.txt"


class OtherStudy(InputError):
    """The folder is sound, but the runs that are asked for would not belong with its own."""


def as_folder(folder: Folder) -> Path:
    if not isinstance(folder, str | os.PathLike) or not os.fspath(folder):
        raise InputError(f"expected the name of a folder for the results, not {folder!r}")
    return Path(os.path.expanduser(folder))


def folder_for(out: Folder | None, scenarios: Iterable[Scenario]) -> Path | None:
    """The folder that `out=` names, if these scenarios can be stored."""
    if out is None:
        return None
    for scenario in scenarios:
        if scenario.policy_function is not None:
            raise InputError(
                f"out: {scenario.name} has a policy function, and a folder could not tell whether "
                "its code has changed. Run without out=, and save the tables yourself."
            )
    return as_folder(out)


def label_of(scenarios: Iterable[Scenario]) -> str:
    """Their names, fit for a folder's."""
    names = sorted(re.sub(r"[^A-Za-z0-9_-]+", "_", each.name).strip("_-") for each in scenarios)
    return "+".join(names)[:40].strip("+_-") or "study"


def default_folders(asked: Manifest, label: str) -> Iterator[Path]:
    """Folders to try in turn: those of this study, this version's and newest first, then a new one.

    They are found by what they hold, since a name depends on the version that gave it.
    """
    found = {}
    for folder in Path("results").glob(f"{label}-{'[0-9a-f]' * 8}*"):
        with suppress(InputError, OSError):
            stored = Manifest.read(folder, asked.kind)
            if not any(stored.differences(asked, str(folder))):
                written = (folder / file_of(asked.kind)).stat().st_mtime
                found[folder] = stored.last_version == asked.last_version, written
    yield from sorted(found, key=found.__getitem__, reverse=True)
    fresh = numbered(Path("results", f"{label}-{asked.study_id()[:8]}"))
    yield from (folder for folder in fresh if folder not in found)


def store_command(folder: Path, command: str) -> None:
    with suppress(OSError):  # the brief can do without
        write_bytes(folder / _COMMAND, f"{command}  # {this_version()}\n".encode(errors="replace"))


def stored_command(folder: Path) -> str:
    """The last `covidtown run` in this folder, with its version. Empty if Python made the runs."""
    with suppress(OSError):
        return (folder / _COMMAND).read_text("utf-8", "replace").strip()
    return ""


def numbered(folder: Path) -> Iterator[Path]:
    yield folder
    yield from (Path(f"{folder}-{number}") for number in count(2))


def find_study(folder: Path, asked: Manifest) -> Manifest:
    """The folder's manifest, or `asked` if it is empty. Refuses any other, and writes nothing."""
    file = file_of(asked.kind)
    with writing_to(folder):
        entries = os.listdir(folder) if folder.exists() else []
        found = Manifest.read(folder, asked.kind) if {file, MANIFEST} & set(entries) else None
    if found is None:
        if others := sorted(e for e in entries if not any(fnmatch(e, kind) for kind in _LITTER)):
            raise InputError(
                f"{folder}: the folder has no {file} but holds other files, such as "
                f"{others[0]}. Nothing was changed. Name a new or empty folder, such as "
                f"{folder / f'{asked.kind}-{asked.study_id()[:8]}'}"
            )
        return asked
    if lines := list(found.differences(asked, str(folder / file))):
        if (more := len(lines) - _DIFFERENCES_SHOWN) > 1:
            lines[_DIFFERENCES_SHOWN:] = [f"and {more:,} more differences"]
        raise _refusal(folder, f"the folder holds another {asked.noun}", lines)
    return found


def check_results(folder: Path, found: Manifest, asked: Manifest, rerun: Rerun) -> None:
    """Refuse another version's runs, unless this one gets the same results."""
    if found.last_version != asked.last_version:
        with writing_to(folder):
            change = next(rerun(found), None)
        if change:
            cause = f"its runs were made by {found.last_version}, and {asked.last_version} "
            raise _refusal(folder, cause + "does not repeat them", [change])


@contextmanager
def open_folder(folder: Path, asked: Manifest, rerun: Rerun) -> Iterator[Manifest]:
    """Lock a folder in which the study may begin or go on, and yield its manifest."""
    find_study(folder, asked)  # first, so that another's folder does not even gain a lock
    with ExitStack() as stack:
        with writing_to(folder):
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder))
            found = find_study(folder, asked)
            check_results(folder, found, asked, rerun)
            if found.last_version != asked.last_version:
                found.continued_by.append(asked.last_version)
            for draft in (*folder.glob(DRAFTS), *folder.glob(f"*/{DRAFTS}")):
                draft.unlink()
            found.write(folder)
        yield found


def a_few(items: Sequence[Item], most: int = 3) -> list[Item]:
    """The first, the last and some between them, so that old and new runs are both tried."""
    places = np.linspace(0, len(items) - 1, min(most, len(items)))
    return [items[round(place)] for place in places]


def changes(run: str, stored: Mapping[Any, Any], now: Mapping[Any, Any]) -> Iterator[str]:
    """The stored columns whose values differ now. Newer columns do not count."""
    for name, values in stored.items():
        old, new = np.asarray(values), np.asarray(now.get(name, []))
        if old.shape != new.shape or not _agree(old, new):
            yield f"{run}: {name} differs"


def _agree(old: np.ndarray, new: np.ndarray) -> bool:
    """Another machine's mathematical library may round a fraction's last digits otherwise."""
    if old.dtype.kind == new.dtype.kind == "f":
        scale = np.abs(old[np.isfinite(old)]).max(initial=1e-3)
        return np.allclose(old, new, rtol=0, atol=1e-11 * scale, equal_nan=True)
    return bool(np.all((old == new) | (pd.isna(old) & pd.isna(new))))


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn the system's errors in a block into a message about the folder."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{folder}: the results cannot be written to this folder ({error.strerror or error}). "
            "Runs stored so far are safe. Put that right and run the same study again to go on, "
            "or name another folder with --out."
        ) from None


def _refusal(folder: Path, cause: str, lines: Iterable[str]) -> OtherStudy:
    return OtherStudy(
        f"{folder}: {cause}:\n"
        + "".join(f"  {line}\n" for line in lines)
        + "Nothing was changed, and it can still be read. Name another folder, or delete this "
        "one if you no longer need its runs."
    )

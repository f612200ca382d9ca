"""The strategies for a pandemic to come. Each is a file of triggered policies beside this one."""

from pathlib import Path
from typing import Any

from covidtown.scenario.sources import opening_comment, read_layer

# From the laxest to the strictest. The strategy "none" has no file.
FILES = {
    name: Path(__file__).with_name(f"{name}.toml")
    for name in ("school-closures", "mitigation", "suppression", "elimination")
}


def describe_strategy(name: str) -> str:
    return opening_comment(FILES[name])


def policies_in(strategy: object) -> dict[str, Any]:
    """None for a name that is not known, which `check` will explain."""
    file = FILES.get(str(strategy))
    return read_layer(file.stem, file).values["policies"] if file else {}

"""The building blocks of scenario keys: each has a type, a range, a meaning and a unit."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

MAX_POPULATION = 100_000_000
MAX_DAYS = 3_650
MAX_PHASES = 3 * MAX_DAYS
MAX_EDGES = 20

MONEY = "daily gross wages of a service worker"

Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=1e6)]
Positive = Annotated[float, Field(ge=1e-6, le=1e6)]
Phases = Annotated[int, Field(ge=1, le=MAX_PHASES)]
Days = Annotated[int, Field(ge=0, le=MAX_DAYS)]
Per100k = Annotated[float, Field(ge=0, le=100_000)]
Headcount = Annotated[int, Field(ge=1, le=10_000)]
EdgeCount = Annotated[int, Field(ge=0, le=MAX_EDGES)]


class Section(BaseModel):
    """A table of a scenario file."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


def key(meaning: str, unit: str = "share", **constraints: Any) -> Any:
    """Declare a scenario key."""
    return Field(description=meaning, json_schema_extra={"unit": unit}, **constraints)


def require_whole(shares: Iterable[float], what: str) -> None:
    """Refuse shares that do not add up, allowing for the rounding of published tables."""
    total = sum(shares)
    if abs(total - 1) > 0.0015:
        raise ValueError(f"{what} add up to {total:.4g}, not to 1")


def require_order(section: Section, *names: str) -> None:
    """Refuse values that are not in rising order."""
    for low, high in zip(names, names[1:], strict=False):  # noqa: RUF007
        if getattr(section, low) > getattr(section, high):
            raise ValueError(
                f"{low} ({getattr(section, low)}) is above {high} ({getattr(section, high)})"
            )

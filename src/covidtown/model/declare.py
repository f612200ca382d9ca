"""How a mechanism declares its state, which becomes a part of the `World` named after the class.

    class Quarantines(Register):
        until: Ints = array("people")  # world.quarantines.until

Allocating, saving, forking and the memory estimate follow from the declaration.
"""

import dataclasses
import re
from collections.abc import Callable, Iterator
from typing import Any, Literal, NamedTuple, Self, dataclass_transform, get_args

import numpy as np

from covidtown.engine.bundle import Bundle
from covidtown.scenario.parameters import Scenario

Size = Literal["people", "listings", "cases", "places", "public_places", "firms", "roles", "blocks"]

PARTS: dict[str, type["Part"]] = {}


@dataclass_transform(frozen_default=True, eq_default=False)
class Part(Bundle):
    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:
            dataclasses.dataclass(frozen=True, eq=False)(cls)
            PARTS[re.sub(r"\B(?=[A-Z])", "_", cls.__name__).lower()] = cls


class Register(Part):
    """State that changes as the days pass. Each field is an `array`, `rows` or `built`."""


class Lookup(Part):
    """Tables that follow from the scenario. They are not saved, and a fork makes them anew."""

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        raise NotImplementedError


class Array(NamedTuple):
    """The arguments of `array`."""

    shape: tuple[Size | int, ...]
    when: Callable[[Scenario], Any]
    scratch: bool
    used: int | None
    indexes: Size | None


def array(
    *shape: Size | int,
    when: Callable[[Scenario], Any] = lambda scenario: True,
    scratch: bool = False,
    used: int | None = None,
    indexes: Size | None = None,
) -> Any:
    """An array that starts as zeros, which cost no memory until they are written to.

    Args:
        when: Whether a scenario needs it. If not, it is empty.
        scratch: It need not outlast a day, and is not saved.
        used: For a list, the counter of the items in use.
        indexes: Its values are such indices, or -1. A saved run is checked for that.
    """
    return dataclasses.field(metadata={"array": Array(shape, when, scratch, used, indexes)})


@dataclasses.dataclass
class Rows:
    """A table of whole numbers that grows and shrinks between days. Kernels do not see it."""

    table: np.ndarray
    indexes: tuple[Size | None, ...]  # by column

    def add(self, *columns: np.ndarray | int) -> None:
        old = len(self.table)
        table = np.empty((old + np.broadcast(*columns).size, len(columns)), np.int32)
        table[:old] = self.table
        for place, column in enumerate(columns):
            table[old:, place] = column
        self.table = table

    def take_until(self, day: int) -> np.ndarray:
        """Remove the rows whose first column is this day or earlier, and return their columns."""
        is_due = self.table[:, 0] <= day
        taken, self.table = self.table.compress(is_due, 0), self.table.compress(~is_due, 0)
        return taken.T.copy()


def rows(**columns: Size | None) -> Any:
    """`Rows` with these columns, each with what its values index."""
    return built(lambda _: Rows(np.zeros((0, len(columns)), np.int32), tuple(columns.values())))


def built(make: Callable[[Scenario], Any]) -> Any:
    """A field with a first value of its own."""
    return dataclasses.field(metadata={"make": make})


def arrays_of(part: type[Part]) -> Iterator[tuple[str, np.dtype, Array]]:
    """The name, type and declaration of each `array`."""
    for field in dataclasses.fields(part):
        if declared := field.metadata.get("array"):
            kind = get_args(part.field_types()[field.name])[1].dtype
            yield field.name, np.dtype(kind.name), declared

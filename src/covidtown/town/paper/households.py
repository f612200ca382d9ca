"""Who lives with whom in the paper (tables 7 and 9).

People are numbered home by home. Only the make-up of homes is fixed here: roles and ages are
drawn afterwards, so they mix at random.
"""

import numpy as np

from covidtown.engine.arrays import Bytes, Ints
from covidtown.scenario.census import (
    COUPLES,
    FAMILIES,
    INTERGENERATIONAL,
    PENSIONERS_ONLY,
    WITH_ADULTS,
    Census,
)
from covidtown.town.layout import ADULT, Kind, Places, Role

_GENERATIONS = (ADULT, Role.PENSIONER, Role.CHILD)


def move_in(census: Census, places: Places) -> tuple[Ints, Bytes]:
    """Return each person's home, and whether they are a child, a pensioner or an `ADULT`."""
    homes = {"retirement_home": len(places.of_kind(Kind.RETIREMENT_HOME)), **census.households}
    first = dict(zip(homes, np.cumsum([0, *homes.values()]).tolist(), strict=False))
    members = np.zeros((sum(homes.values()), len(_GENERATIONS)), np.int32)

    def deal(role: Role, people: int, kinds: tuple[str, ...], *, most: int | None = None) -> int:
        """Spread people evenly over homes of some kinds, and return how many are left."""
        available = sum(homes[kind] for kind in kinds)
        if available == 0:
            return people
        dealt = people if most is None else min(people, most * available)
        shares = np.diff(np.arange(available + 1) * dealt // available).astype(np.int32)
        for kind in kinds:
            rows = slice(first[kind], first[kind] + homes[kind])
            members[rows, _GENERATIONS.index(role)] += shares[: homes[kind]]
            shares = shares[homes[kind] :]
        return people - dealt

    left = deal(ADULT, census.adults, WITH_ADULTS, most=1)
    left = deal(ADULT, left, COUPLES, most=1)
    # Where households are large, the few intergenerational ones cannot take all spare adults.
    left = deal(ADULT, left, INTERGENERATIONAL, most=2)
    left = deal(ADULT, left, (*COUPLES, *INTERGENERATIONAL))
    deal(ADULT, left, WITH_ADULTS)

    deal(Role.CHILD, census.roles["child"], FAMILIES)

    deal(Role.PENSIONER, census.pensioners["retirement_home"], ("retirement_home",))
    deal(Role.PENSIONER, census.pensioners["intergenerational"], INTERGENERATIONAL)
    left = deal(Role.PENSIONER, census.pensioners["pensioners_only"], PENSIONERS_ONLY, most=1)
    left = deal(Role.PENSIONER, left, ("pensioner_couple",), most=1)
    deal(Role.PENSIONER, left, PENSIONERS_ONLY)

    numbers = np.arange(places.first[Kind.RETIREMENT_HOME], places.first[-1], dtype=np.int32)
    generations = np.tile(np.array(_GENERATIONS, np.uint8), len(members))
    sizes = members[:, 0] + members[:, 1] + members[:, 2]
    return np.repeat(numbers, sizes), np.repeat(generations, members.ravel())

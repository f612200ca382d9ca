"""What both models of contacts note of people's outings."""

from covidtown.engine.arrays import Ints
from covidtown.model.columns import column
from covidtown.model.declare import Register, array

PLANS_THWARTED = column("plans_thwarted", "Leisure choices that failed on this day", "choices")


class Outings(Register):
    """By person."""

    destination: Ints = array("people")  # the place or the hospital; for a host, their visitor
    thwarted: Ints = array("people", when=lambda scenario: scenario.record.who_pays)  # so far

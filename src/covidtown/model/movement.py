"""Who goes to work, who stays home and who is free (sections 2.2.1 and 2.2.2)."""

from ..engine.compiler import inlined, kernel
from ..engine.crew import BLOCK, Crew, blocks
from ..town.census import FIRST_LEISURE_AGE
from ..town.layout import Role
from ..town.rosters import Part
from .clock import Clock, day_before
from .codes import Activity, Duty, Order, Status
from .world import World

_CONFINED = Status.ISOLATED | Status.QUARANTINED | Status.TOO_ILL


@kernel
def move_to_work_or_home(world: World, clock: Clock, crew: Crew) -> None:
    """Follow the timetable, unless illness or a policy says otherwise."""
    people, agents = world.town.people, world.agents
    today = 1 << clock.weekday
    last_night = 1 << day_before(clock.weekday) if clock.part == Part.MORNING else 0
    for start in blocks(crew, people.count):
        block = slice(start, start + BLOCK)
        shifts, nights = people.roster[clock.part][block], people.roster[Part.NIGHT][block]
        role, age = people.role[block], people.age[block]
        status, orders = agents.status[block], agents.orders[block]
        duty, activity = agents.duty[block], agents.activity[block]
        for n in range(len(duty)):
            duty[n] = _duty(shifts[n] & today > 0, role[n], status[n], orders[n])
        for n in range(len(duty)):
            is_awake = clock.is_leisure_time & (nights[n] & last_night == 0)
            activity[n] = _activity(duty[n], is_awake, age[n], status[n])


@inlined
def _duty(is_rostered: bool, role: int, status: int, orders: int) -> int:
    if status & Status.DEAD:
        return Duty.NONE
    if status & Status.UNEMPLOYED:
        return Duty.UNEMPLOYED
    if not is_rostered:
        return Duty.OFF
    if status & (Status.TOO_ILL | Status.IN_HOSPITAL):
        return Duty.SICK
    if status & _CONFINED or orders & (Order.WORKPLACE_CLOSED | Order.TELEWORK):
        return Duty.TELEWORK if role == Role.WHITE_COLLAR else Duty.QUARANTINED
    return Duty.ON_SITE


@inlined
def _activity(duty: int, is_awake: bool, age: int, status: int) -> int:
    if status & Status.DEAD:
        return Activity.DEAD
    if status & Status.IN_HOSPITAL:
        return Activity.IN_HOSPITAL
    if duty == Duty.ON_SITE:
        return Activity.AT_WORK
    if duty > Duty.ON_SITE or status & _CONFINED or not is_awake:
        return Activity.AT_HOME
    return Activity.UNDECIDED if age >= FIRST_LEISURE_AGE else Activity.CHAPERONED

"""Who goes to work, who stays home and who is free (sections 2.2.1 and 2.2.2)."""

from covidtown.engine.compiler import entry, inlined
from covidtown.engine.instructions import has
from covidtown.engine.threads import Thread
from covidtown.model.clock import Clock, day_before
from covidtown.model.codes import Activity, Duty, Order, Status
from covidtown.model.sample import sampled
from covidtown.model.world import World
from covidtown.scenario.town_keys import FIRST_LEISURE_AGE
from covidtown.town.layout import Role
from covidtown.town.rosters import Part

_CONFINED = Status.ISOLATED | Status.QUARANTINED | Status.TOO_ILL


@entry
def move_to_work_or_home(world: World, clock: Clock, thread: Thread) -> None:
    """Follow the timetable, unless illness or a policy says otherwise."""
    people, agents = world.town.people, world.agents
    if world.sample.stride > 1 and not clock.is_leisure_time:
        return  # nothing is counted at night
    today = 1 << clock.weekday
    last_night = 1 << day_before(clock.weekday) if clock.part == Part.MORNING else 0
    shifts, nights = people.roster[clock.part], people.roster[Part.NIGHT]
    status, duty = agents.status, agents.duty
    for block in sampled(world, thread):
        for person in block:
            is_rostered, role = has(shifts[person], today), people.role[person]
            duty[person] = duty_of(is_rostered, role, status[person], agents.orders[person])
        for person in block:
            is_awake = clock.is_leisure_time & (not has(nights[person], last_night))
            age = people.age[person]
            agents.activity[person] = activity_for(duty[person], is_awake, age, status[person])


@inlined
def duty_of(is_rostered: bool, role: int, status: int, orders: int) -> int:
    """Later lines overrule earlier ones."""
    stays_away = has(status, _CONFINED) | has(orders, Order.WORKPLACE_CLOSED | Order.TELEWORK)
    at_home = Duty.TELEWORK if role == Role.WHITE_COLLAR else Duty.QUARANTINED
    duty = at_home if stays_away else Duty.ON_SITE
    duty = Duty.SICK if has(status, Status.TOO_ILL | Status.IN_HOSPITAL) else duty
    duty = duty if is_rostered else Duty.OFF
    duty = Duty.SHORT_TIME if has(status, Status.SHORT_TIME) else duty
    duty = Duty.UNEMPLOYED if has(status, Status.UNEMPLOYED) else duty
    return Duty.NONE if has(status, Status.DEAD) else duty


@inlined
def activity_for(duty: int, is_awake: bool, age: int, status: int) -> int:
    """Later lines overrule earlier ones."""
    is_free = is_awake & (duty < Duty.ON_SITE) & (not has(status, _CONFINED))
    at_leisure = Activity.UNDECIDED if age >= FIRST_LEISURE_AGE else Activity.CHAPERONED
    activity = at_leisure if is_free else Activity.AT_HOME
    activity = Activity.AT_WORK if duty == Duty.ON_SITE else activity
    activity = Activity.IN_HOSPITAL if has(status, Status.IN_HOSPITAL) else activity
    return Activity.DEAD if has(status, Status.DEAD) else activity

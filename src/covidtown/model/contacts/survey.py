"""A contact survey of the town: everyone notes whom they meet."""

from covidtown.engine.arrays import NOBODY, Floats
from covidtown.engine.compiler import entry
from covidtown.engine.groups import members_of
from covidtown.engine.random import arrivals, branch, purpose, stream
from covidtown.model.clock import PHASES_A_DAY, Clock
from covidtown.model.codes import Activity, Setting
from covidtown.model.contacts.circles import circles_of, situation_of, try_to_meet
from covidtown.model.world import World
from covidtown.town.layout import Role

_SURVEY = purpose("survey")


@entry
def note_contacts(world: World, clock: Clock, met: Floats) -> None:
    """Add the last phase's contacts to `met`, a flat [setting, own age group, other's age group].

    As in POLYMOD, a housemate counts once a day, and care home residents do not take part.
    """
    people, groups = world.town.people, len(world.course.critical)
    for person in range(world.circles.residents, people.count):
        row = people.age[person] * groups
        for other in members_of(world.town.residents, people.home[person]):
            met[row + people.age[other]] += (other != person) / PHASES_A_DAY
        setting = Setting.LEISURE
        if world.agents.activity[person] == Activity.AT_WORK:
            setting = Setting.SCHOOL if people.role[person] == Role.CHILD else Setting.WORK
        key = branch(stream(world.seed, _SURVEY, clock.phase), person)
        situation, place = situation_of(world, person)
        for circle, tries in circles_of(world, clock, person, situation):
            for contact, _ in arrivals(branch(key, circle), tries):
                other = try_to_meet(world, contact, person, place, circle)
                if other != NOBODY:
                    met[setting * groups * groups + row + people.age[other]] += 1

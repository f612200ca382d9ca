"""A contact survey of the town: everyone notes whom they meet."""

from covidtown.engine.arrays import NOBODY, NOWHERE, Floats
from covidtown.engine.compiler import entry
from covidtown.engine.groups import members_of
from covidtown.engine.random import branch, poisson, purpose, stream
from covidtown.model.clock import PHASES_A_DAY, Clock
from covidtown.model.codes import Setting
from covidtown.model.contacts.circles import circles_of, situation_of
from covidtown.model.contacts.meetings import meetings, plan
from covidtown.model.contacts.whereabouts import activity_of
from covidtown.model.epidemic.immunity import fetch_immunity
from covidtown.model.world import World
from covidtown.town.layout import Role

_SURVEY = purpose("survey")


@entry
def note_contacts(world: World, clock: Clock, met: Floats) -> None:
    """Add the last phase's contacts to `met`, a flat [setting, own age group, other's age group].

    As in POLYMOD, a housemate counts once a day, and care home residents do not take part.
    """
    people, groups = world.town.people, len(world.course.critical)
    now = stream(world.seed, _SURVEY, clock.phase)
    for person in range(world.course.residents, people.count):
        row = people.age[person] * groups
        for other in members_of(world.town.residents, people.home[person]):
            met[row + people.age[other]] += (other != person) / PHASES_A_DAY
        situation, place = situation_of(world, clock, person, activity_of(world, clock, person))
        for circle, tries in circles_of(world, clock, person, situation):
            count = poisson(branch(branch(now, -1 - person), circle), tries)
            plan(world, NOBODY, person, place, circle, count)
        for _, other, _ in meetings(world, clock, now, fetch_immunity):
            setting = Setting.LEISURE
            if place == people.workplace[person] != NOWHERE:
                setting = Setting.SCHOOL if people.role[person] == Role.CHILD else Setting.WORK
            met[setting * groups * groups + row + people.age[other]] += 1

"""Each cause alone takes the whole loss of GDP."""

import pytest

import covidtown as ct
from covidtown.report.causes import causes, shares_of
from covidtown.report.study import study_of
from tests.harness import policy
from tests.model.industries.economies import economy

VIRUS = {"disease.initially_infected": 0.05}
HARMLESS = VIRUS | {"industries.absence_cost": 0, "illness.fatality": [0] * 17}
CALM = {"behaviour.enabled": False}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (policy("leisure_closure"), 0),
        (
            HARMLESS | CALM | policy("factory_closure", trigger={"on": 50}) | {"shift_policies": 3},
            0,
        ),
        (VIRUS | CALM, 2),
        ({"abroad.exports": 0.8}, 3),
    ],
)
def test_a_cause_alone(keys, cause):
    study = study_of(ct.run(scenario := economy(keys), runs=1))
    expected = [float(each == cause) for each in range(4)]
    assert shares_of(study, scenario.name) == pytest.approx(expected, abs=0.05)


def test_fear_outweighs_a_harmless_illness():
    study = study_of(ct.run(scenario := economy(HARMLESS), runs=1))
    closures, fear, illness, abroad = shares_of(study, scenario.name)
    assert (closures, abroad) == pytest.approx((0, 0))
    assert fear > 4 * abs(illness)


def test_no_loss_has_no_section():
    assert causes(study_of(ct.run(economy(), runs=1))) is None

"""Whatever `save` writes, `load` reads back the same."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios import Scenario, load, save
from tests.support.strategies import exactly, scheduled_lines
from twin import Failures, Line, Standby, Stop, Tariff, Units, Variability

TRICKY = ["NO", "010", "1e3", "17:30", "null", "~", "a: b", "#1", "[red]", "=1+1", "$x$", " x ", "'", '"', "齿轮", "<<"]
NAMES = st.sampled_from(TRICKY) | st.text(st.characters(exclude_categories=["Cc", "Cs"]), min_size=1).filter(str.strip)
STOPS = [Stop(240, 270), Stop(1e-7, 0.1, 1 / 3), Stop("22:00", "06:00:30"), Stop("2026-03-02 12:00", "13:00")]
CONDITIONS = st.fixed_dictionaries(
    {},
    optional={
        "blocked_power": st.sampled_from([0, 2.5]),
        "down_power": st.sampled_from([0, 1e-9]),
        "variability": st.sampled_from([Variability(cv=0), Variability("gamma", 0.2), Variability("exponential")]),
        "failures": st.sampled_from([Failures(400, 25), Failures(400, 0)]),
        "stops": st.lists(st.sampled_from(STOPS), max_size=2),
        "standby": st.sampled_from([Standby(0), Standby(10, 0.2, 2, 6)]),
    },
)
STARTS = ["2026-03-02", "2026-03-02 06:00:30-05:00", "2026-10-25 02:30 CET", "2026-10-25 02:30 Europe/Berlin"]
TARIFFS = [
    None,
    Tariff(0),
    Tariff({"07:00": 1 / 3, "17:30": -1e-5}, 12, 0, "€"),
    Tariff({"2026-10-25 02:00+02:00": 0.06, "2026-10-25 02:00+01:00": None, "2026-10-25 03:00+01:00": 0}),
]


@pytest.fixture
def reloaded(tmp_path):
    def reload(scenario):
        save(scenario, tmp_path / "saved.yaml")
        return load(tmp_path / "saved.yaml")

    return reload


@given(scheduled_lines(most_jobs=3, most_machines=3), st.data())
def test_any_names(reloaded, case, data):
    line, schedule = case
    jobs, names = (data.draw(st.lists(NAMES, min_size=n, max_size=n, unique=True)) for n in line.times.shape)
    machines = [replace(machine, name=name) for machine, name in zip(line.machines, names, strict=True)]
    scenario = Scenario(replace(line, jobs=jobs, machines=machines, name=data.draw(NAMES)), schedule)
    assert reloaded(scenario) == scenario


@given(scheduled_lines(most_jobs=1, most_machines=3), st.sampled_from(STARTS), st.sampled_from(TARIFFS), st.data())
def test_any_conditions(reloaded, case, start, tariff, data):
    machines = [replace(machine, **data.draw(CONDITIONS)) for machine in case[0].machines]
    line = replace(case[0], machines=machines, units=Units("min", "kW"), start=start, tariff=tariff)
    assert reloaded(Scenario(line)).line == line


@settings(max_examples=30)
@given(exactly(2, exactly(3, st.floats(0, 1e12))))
def test_times_keep_every_digit(reloaded, times):
    assert reloaded(Scenario(Line(times))).line.times.tolist() == times


def test_settings_and_claims_keep_their_digits(reloaded):
    solver = {"algorithm": "ga", "seed": 2**53 + 1, "time_limit": 0.5}
    found = reloaded(Scenario(Line([[1]]), None, solver, {"makespan": Decimal("54.290")}))
    assert (found.solver, str(found.result["makespan"])) == (solver, "54.290")


@pytest.mark.parametrize("source", ["gearbox", "gearbox-bad-day", "ta001"])
def test_bundled_sources(reloaded, source):
    assert reloaded(load(source)) == load(source)

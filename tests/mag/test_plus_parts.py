import numpy as np
import pytest

from mag.plus import tables
from mag.plus.archive import Archive
from mag.plus.estimates import Estimates
from mag.plus.hull import Hull
from mag.plus.members import Members
from mag.plus.model import Model
from mag.plus.stall import StallLimit
from mag.plus.tuning import TUNING
from problem.check import check_plan
from problem.network import Network
from problem.presolve import useful_lanes
from tests.instances import line

BIG, SMALL = 0, 1
NETWORK = Network.of(line())
MODEL = Model(NETWORK, useful_lanes(NETWORK))


def genes(*moves):
    """Each move is the two ends of its lane, a type, trips and tonnes; one vehicle makes it."""
    ends = [NETWORK.site_ids[a] + NETWORK.site_ids[b] for a, b in MODEL.lanes[["origin", "site"]]]
    rows = [(ends.index(lane), kind, 3, trips, 1, t, 0) for lane, kind, trips, t in moves]
    return np.array(rows, tables.ROW)


DIRECT = genes(("RP", BIG, 1, 10), ("RQ", SMALL, 2, 10))


@pytest.mark.parametrize(
    ("trunk", "served", "fuel"), [(("RD", SMALL, 1, 5), 5, 20), (("RD", BIG, 2, 20), 10, 35)]
)
def test_export_cuts_a_dcs_loads_to_the_lesser_of_in_and_out(trunk, served, fuel):
    plan = MODEL.allocation(genes(trunk, ("DP", SMALL, 2, 10))).to_plan(NETWORK)
    assert check_plan(NETWORK, plan) == []
    assert (plan.served_t, plan.fuel_l) == pytest.approx((served, fuel))


def test_members_close_up_toward_the_highest_service_and_skip_the_levels():
    archive, members = Archive(MODEL, [0.25, 0.9]), Members(MODEL, Estimates(MODEL), [0.25, 0.9])
    archive.add_plan(15, 50, DIRECT)
    members.top.age = 2
    members.follow(archive)
    *shares, top = (each.target_t / 15 for each in members.active)
    assert shares == pytest.approx(TUNING.grid) and top == 2
    assert members.levels[0] in members.active and members.levels[1] not in members.active


def test_the_archive_keeps_the_cheapest_plan_that_reaches_a_level():
    archive = Archive(MODEL, [0.33333])
    for served, fuel in ((10, 35), (9.9998, 1), (10, 40), (20, 30), (25, 50)):
        archive.add_plan(served, fuel, DIRECT)
    assert archive.cost[archive.front()].tolist() == [0, 1, 30, 50]
    assert archive.cost[archive.bands([9.9999, 21, 30])].tolist() == [30, 50, 50]


def test_targets_are_drawn_where_the_front_stands_above_its_hull():
    served = np.arange(101.0)
    fuel = served**2
    fuel[71:80] = fuel[80] - np.arange(9, 0, -1)  # Hardly cheaper than serving 80.
    hull, rng = Hull(served[50:], fuel[50:]), np.random.default_rng(0)
    draws = np.concatenate([hull.draw(rng, served, 3) for _ in range(100)])
    assert len(draws) == 300 and ((draws > 70) & (draws < 80)).all()
    assert hull.slope_above(80) == pytest.approx(170) and hull.slope_above(100) == np.inf


def test_a_stall_needs_both_idle_generations_and_idle_evaluations():
    watch, verdicts = StallLimit(size=2), []
    history = [(9, 1), (9, 500_000), (8, 500_001), (8, 500_002), (8, 500_003), (8, 500_004)]
    for fuel, spent in [*history, (8, 700_000)]:
        watch.note(np.array([[0.5, fuel]]), spent)
        verdicts.append(watch.is_reached)
    assert verdicts == [False] * 6 + [True]

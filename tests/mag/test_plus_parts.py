import numpy as np
import pytest

from mag.plus import crossover, tables
from mag.plus.archive import Archive
from mag.plus.gaps import Gaps
from mag.plus.model import Model
from mag.plus.stagnation import Stagnation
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
    rows = [(ends.index(lane), kind, 3, trips, 1, tonnes) for lane, kind, trips, tonnes in moves]
    return np.array(rows, tables.ROW)


THROUGH_DC = genes(("RD", BIG, 1, 10), ("DP", SMALL, 2, 10))
DIRECT = genes(("RP", BIG, 1, 10), ("RQ", SMALL, 2, 10))


@pytest.mark.parametrize(
    ("trunk", "served", "fuel"), [(("RD", SMALL, 1, 5), 5, 20), (("RD", BIG, 2, 20), 10, 35)]
)
def test_export_cuts_a_dcs_loads_to_the_lesser_of_in_and_out(trunk, served, fuel):
    plan = MODEL.allocation(genes(trunk, ("DP", SMALL, 2, 10))).to_plan(NETWORK)
    assert check_plan(NETWORK, plan) == []
    assert (plan.served_t, plan.fuel_l) == pytest.approx((served, fuel))


def test_crossover_by_price_takes_the_better_parent_for_each_region():
    dear_dc = genes(("RD", SMALL, 2, 10), ("DP", SMALL, 2, 10))
    prices = MODEL.service_price(5.0)
    assert crossover.by_price(MODEL, dear_dc, DIRECT, prices).tolist() == DIRECT.tolist()
    prices[1 + BIG] = 100  # Now the DC's region, which needs no big truck, is the better.
    child = crossover.by_price(MODEL, dear_dc, DIRECT, prices)
    assert child.tolist() == [*dear_dc.tolist(), DIRECT.tolist()[1]]


def test_random_crossover_never_blends_the_trips_into_one_site():
    rng = np.random.default_rng(0)
    children = {
        tuple(crossover.at_random(MODEL, THROUGH_DC, DIRECT, rng)["lane"]) for _ in range(99)
    }
    assert len(children) == 8
    assert all(len(set(MODEL.lanes["site"][list(lanes)])) == len(lanes) for lanes in children)


def test_the_archive_keeps_the_cheapest_plan_that_reaches_a_level():
    archive = Archive(MODEL, [0.33333])
    for served, fuel in ((10, 35), (9.9998, 1), (10, 40), (20, 30), (25, 50)):
        archive.add_plan(served, fuel, DIRECT)
    assert archive.fuel[archive.front()].tolist() == [0, 1, 30, 50]
    assert archive.fuel[archive.bands([9.9999, 21, 30])].tolist() == [30, 50, 50]


def test_gaps_are_drawn_where_the_front_stands_above_its_hull():
    served = np.arange(101.0)
    fuel = served**2
    fuel[71:80] = fuel[80] - np.arange(9, 0, -1)  # Hardly cheaper than serving 80.
    gaps, rng = Gaps(served[50:], fuel[50:]), np.random.default_rng(0)
    draws = np.array([gaps.draw(rng) for _ in range(500)])
    assert (np.diff(draws) >= 0).all()
    assert ((draws[:, 0] == 70) & (draws[:, 2] == 80)).mean() > 0.5  # A fifth of the range.


def test_stagnation_needs_both_idle_generations_and_idle_evaluations():
    watch, verdicts = Stagnation(size=2), []
    history = [(9, 1), (9, 500_000), (8, 500_001), (8, 500_002), (8, 500_003), (8, 500_004)]
    for fuel, spent in [*history, (8, 700_000)]:
        watch.note(np.array([[0.5, fuel]]), spent)
        verdicts.append(watch.has_set_in)
    assert verdicts == [False] * 6 + [True]

import numpy as np
import pytest

from mag.plus import crossover, tables
from mag.plus.archive import Archive
from mag.plus.costs import Costs
from mag.plus.gaps import Gaps
from mag.plus.members import RUNGS, Members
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


def parents(prices, *plans):
    return [crossover.priced(MODEL, plan, prices) for plan in plans]


def moves(*plans):
    return sorted(row for plan in plans for row in plan.tolist())


def test_crossover_by_price_takes_the_better_parent_for_each_region():
    dear_dc = genes(("RD", SMALL, 2, 10), ("DP", SMALL, 2, 10))
    prices = MODEL.service_price(5.0)
    child = crossover.by_price(MODEL, *parents(prices, dear_dc, DIRECT))
    assert moves(child.genes) == moves(DIRECT)
    prices[1 + BIG] = 100  # Now the DC's region, which needs no big truck, is the better.
    child = crossover.by_price(MODEL, *parents(prices, dear_dc, DIRECT))
    assert moves(child.genes) == moves(dear_dc, DIRECT[1:])
    assert child.cost.tolist() == parents(prices, child.genes)[0].cost.tolist()


def test_the_walk_takes_the_cheapest_region_first_and_a_dc_with_its_point():
    far, near = THROUGH_DC, DIRECT[1:]
    ends = parents(MODEL.service_price(5.0), MODEL.no_genes, np.concatenate([far, near]))
    steps = [moves(crossover.on_the_way(MODEL, *ends, tonnes)) for tonnes in (0, 10, 20)]
    assert steps == [[], moves(near), moves(far, near)]


def test_random_crossover_never_blends_the_trips_into_one_site():
    rng, pair = np.random.default_rng(0), parents(MODEL.service_price(5.0), THROUGH_DC, DIRECT)
    children = {tuple(crossover.at_random(MODEL, *pair, rng)["lane"]) for _ in range(99)}
    assert len(children) == 8
    assert all(len(set(MODEL.lanes["site"][list(lanes)])) == len(lanes) for lanes in children)


def test_members_close_up_toward_the_highest_service_and_skip_the_levels():
    archive, members = Archive(MODEL, [0.25, 0.9]), Members(MODEL, Costs(MODEL), [0.25, 0.9])
    archive.add_plan(15, 50, DIRECT)
    members.top.age = 2
    members.follow(archive)
    *shares, top = (each.target_t / 15 for each in members.active)
    assert shares == pytest.approx(RUNGS) and top == 2
    assert members.levels[0] in members.active and members.levels[1] not in members.active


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
    draws = np.concatenate([gaps.draw(rng, served, 3) for _ in range(100)])
    assert len(draws) == 300 and ((draws > 70) & (draws < 80)).all()
    assert gaps.around(75) == (70, 80)
    assert gaps.slope_above(80) == pytest.approx(170) and gaps.slope_above(100) == np.inf


def test_stagnation_needs_both_idle_generations_and_idle_evaluations():
    watch, verdicts = Stagnation(size=2), []
    history = [(9, 1), (9, 500_000), (8, 500_001), (8, 500_002), (8, 500_003), (8, 500_004)]
    for fuel, spent in [*history, (8, 700_000)]:
        watch.note(np.array([[0.5, fuel]]), spent)
        verdicts.append(watch.has_set_in)
    assert verdicts == [False] * 6 + [True]

"""Solvers that suites in these tests name as module:function. They work on the `line` instance."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

from fleetfront import Move, Plan, solve

TO_Q = Move("R", "Q", "big", 1, 1, 10.0)


def seeded(instance, seed, budget, diary=None, pause=0.0):
    """Serves a share of Q that depends on the seed, and notes each call in `diary`."""
    print("chatter on standard output")
    if diary:
        with Path(diary).open("a") as file:
            file.write(f"{seed} {os.getpid()}\n")
    time.sleep(pause)
    tonnes = random.Random(seed).uniform(1, 10)
    return [[Move("R", "Q", "big", 1, 1, tonnes)]]


def waits(instance, seed, budget, diary, allowed):
    """Like `seeded`, but while `allowed` exists, calls after the third wait."""
    plans = seeded(instance, seed, budget, diary)
    while Path(allowed).exists() and len(Path(diary).read_text().splitlines()) > 3:
        time.sleep(0.02)
    return plans


def boasts(instance, seed, budget):
    budget.report([(1.0, 0.001)])
    return [[TO_Q]]


def fails(instance, seed, budget, how, unless=None):
    if unless and Path(unless).exists():
        return [[TO_Q]]
    if how == "raises":
        raise ValueError("<script>alert(1)</script> in /some/where/model.py")
    if how == "crashes":
        os._exit(7)
    if how == "hangs":
        time.sleep(600)
    return {
        "overloads": [[Move("R", "Q", "small", 1, 1, 10.0)]],
        "lies": [Plan(service=1 / 3, served_t=10, fuel_l=1, moves=(TO_Q,))],
        "invents": [[Move("R", "nowhere", "big", 1, 1, 1.0)]],
        "forgets": None,
    }[how]


def dawdles(instance, seed, budget, how):
    """Has the plan for half of Q at once, and that for all of Q only after the deadline."""
    moves = [Move("R", "Q", "small", 1, 1, 5.0)]

    def plans():
        yield moves
        time.sleep(budget.seconds + 1.2)
        moves[:] = [TO_Q]
        yield moves

    if how == "delivers":
        for plan in plans():
            budget.deliver(plan)
        return None
    return plans() if how == "yields" else list(plans())


def foretells(instance, seed, budget):
    """Reports the truth long before it has a plan."""
    budget.report([(1 / 3, 7.5)])
    time.sleep(0.2)
    yield [TO_Q]
    time.sleep(0.2)


def claims(instance, seed, budget, bounds):
    return [[TO_Q], *({"level": level, "bound_l": litres} for level, litres in bounds)]


def wraps_exact(instance, seed, budget):
    return solve(instance, "exact", levels=budget.levels, jobs=1)


def delegates(instance, seed, budget, script):
    subprocess.run([sys.executable, "-c", script], check=True)
    return []


def follows_a_solve(instance, seed, budget):
    solve(instance, "exact", levels=budget.levels, jobs=1, on_progress=budget.on_progress)
    return []


def bounds_service(instance, seed, budget, bound):
    return [[TO_Q], {"max_service_bound": bound}]

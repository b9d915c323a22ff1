"""Doing one run: warm up, time the solver, then check what it returned."""

import gc
import time
from collections.abc import Callable, Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

import fleetfront
from benchmarks.budget import Budget
from benchmarks.running.environment import code_version
from benchmarks.running.job import Job
from benchmarks.running.own_solver import load_solver
from benchmarks.running.record import RunRecord
from benchmarks.running.trace import Trace, as_points
from fleetfront import Front, Instance, Level, Plan
from fleetfront.solving import methods
from problem.allocation import Allocation
from problem.check import check_plan
from problem.front import InstanceStamp, non_dominated, reaches
from problem.network import Network


class RunError(Exception):
    """The harness's own verdict on a run."""


def execute(job: Job, scratch: Path, on_stage: Callable[[str], None]) -> RunRecord:
    if code_version(job.solver) != job.code:
        raise RunError(
            "the worker's Fleetfront source differs from that which the suite started with: "
            "install the same on every machine, and edit none of it during a run"
        )
    network = _network(job.instance_json)
    solver = _warm_solver(job, network, scratch)
    gc.collect()
    on_stage("solving")
    wall, cpu = time.perf_counter(), time.process_time()
    trace = Trace(job.populations)
    result = solver(trace)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    on_stage("checking")
    front = result if isinstance(result, Front) else _checked_front(job, network, result, wall)
    return summarise(front).model_copy(
        update={
            "seconds": wall,
            "cpu_seconds": cpu,
            "trace": trace.finds(),
            "populations": tuple(trace.populations.items()),
            "front": front if job.keep_plans else None,
        }
    )


def summarise(front: Front) -> RunRecord:
    return RunRecord(
        points=tuple((plan.service, plan.fuel_l) for plan in front.plans),
        levels=front.levels,
        bound_curve=tuple((corner.service, corner.bound_l) for corner in front.bound_curve),
        max_service_bound=front.max_service_bound,
        complete=front.complete,
    )


@lru_cache(maxsize=1)
def _network(instance_json: str) -> Network:
    return Network.of(Instance.model_validate_json(instance_json))


def _warm_solver(job: Job, network: Network, scratch: Path) -> Callable[[Trace], Front | list[Any]]:
    if job.solver in methods.METHODS:
        name = methods.choose(network, False) if job.solver == "auto" else job.solver
        methods.load(name).warm_up()
        limit = {} if job.evaluations is None else {"evaluations": job.evaluations}
        return lambda trace: fleetfront.solve(  # It checks every plan before it returns.
            network.instance,
            job.solver,
            levels=job.levels,
            time_limit=job.seconds,
            seed=job.solver_seed,
            jobs=job.cores,
            parameters=limit | job.parameters,
            on_progress=trace.on_progress,
        )
    function = load_solver(job.solver, job.source, scratch)

    def call(trace: Trace) -> list[Any]:
        budget = Budget(job.seconds, job.evaluations, job.levels, job.cores, trace.report)
        result = function(network.instance, job.solver_seed, budget, **job.parameters)
        if isinstance(result, Front):  # Only its plans count: a claimed bound cannot be checked.
            return list(result.plans)
        if not isinstance(result, Iterable):
            raise RunError(f"the solver returned {type(result).__name__}: return a list of plans")
        return list(result)

    return call


def _checked_front(job: Job, network: Network, returned: list[Any], seconds: float) -> Front:
    plans = [Allocation.empty().to_plan(network)]
    plans += [_checked_plan(network, item, index) for index, item in enumerate(returned)]
    service, fuel = as_points([(plan.service, plan.fuel_l) for plan in plans]).T
    plans = [plans[index] for index in non_dominated(service, fuel)]
    return Front(
        instance=InstanceStamp(name=network.instance.name, sha256=job.instance_sha256),
        method=job.solver,
        parameters=job.parameters,
        seed=job.solver_seed,
        seconds=seconds,
        plans=tuple(plans),
        levels=tuple(_level(plans, level) for level in job.levels),
    )


def _checked_plan(network: Network, item: Any, index: int) -> Plan:
    """Take a plan, its JSON form or a list of moves, and work out its totals from the moves."""
    claims_totals = isinstance(item, Plan | dict)
    data = item if claims_totals else {"service": 0, "served_t": 0, "fuel_l": 0, "moves": item}
    plan = Plan.model_validate(data)
    allocation = Allocation.of_moves(network, plan.moves)
    measured = plan
    if (allocation.lane >= 0).all() and (allocation.kind >= 0).all():
        served = allocation.served_t(network)
        totals = {"served_t": served, "service": min(served / network.total_demand_t, 1.0)}
        measured = plan.model_copy(update=totals | {"fuel_l": allocation.fuel_l(network)})
    if violations := check_plan(network, plan if claims_totals else measured):
        raise RunError(f"plan {index} is infeasible: {violations[0]}")
    return measured


def _level(plans: list[Plan], level: float) -> Level:
    for index, plan in enumerate(plans):
        if reaches(plan.service, level):
            return Level(
                level=level, status="feasible", fuel_l=plan.fuel_l, bound_l=None, plan=index
            )
    return Level(level=level, status="unknown", fuel_l=None, bound_l=None, plan=None)

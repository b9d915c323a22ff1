"""Doing one run: warm up, time the solver, then check what it delivered in time."""

import gc
import os
import time
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from benchmarks.budget import Budget
from benchmarks.running.command import Launch
from benchmarks.running.delivery import Deliveries, RunError, claims_of
from benchmarks.running.drafts import Drafts
from benchmarks.running.environment import code_version
from benchmarks.running.family import Family
from benchmarks.running.job import Job
from benchmarks.running.own_solver import load_solver
from benchmarks.running.trace import Trace
from benchmarks.stored.record import RunRecord, as_points
from fleetfront import Front, Instance, Level, Plan, solve
from fleetfront.solving import dispatch, methods
from problem.allocation import Allocation
from problem.front import InstanceStamp, non_dominated, reaches
from problem.network import Network
from problem.search import DraftListener

# A built-in method returns its front, which `solve` has checked. Any other solver delivers.
Solver = Callable[[Deliveries, Drafts, Family], Front | None]


def execute(job: Job, scratch: Path, on_stage: Callable[[str], None]) -> RunRecord:
    if code_version(job.solver) != job.code:
        raise RunError(
            "the worker's Fleetfront source differs from that which the suite started with: "
            "install the same on every machine, and edit none of it during a run"
        )
    network = _network(job.instance_json)
    launch = Launch(job, scratch) if job.command else None
    solver = _launching(launch) if launch else _warm_solver(job, network, scratch)
    _freeze_libraries(job.solver)
    gc.collect()
    family = Family(os.getpid())
    on_stage("solving")
    cpu, trace = time.process_time(), Trace(job.populations)
    deliveries = Deliveries(trace, job.seconds, network.n_sites)
    drafts = Drafts(network, trace, deliveries.deadline)
    front = solver(deliveries, drafts, family)
    wall, cpu = trace.elapsed(), 0.0 if launch else time.process_time() - cpu
    for plan in front.plans if front else ():
        deliveries.allow_for(plan)
    if (is_late := wall > deliveries.deadline) and front:
        deliveries.take_all(claims_of(front))
    on_stage("checking")
    family.search()
    cpu += family.cpu_seconds()
    plans, claims, service_claim = deliveries.check(network)
    drafts.check()
    if is_late:
        plans += drafts.plans()
    if front is None or is_late:
        front = _front(job, network, plans, wall)
    return summarise(front).model_copy(
        update={
            "seconds": wall,
            "cut_off": is_late,
            "cpu_seconds": cpu,
            "peak_mib": launch.peak_mib if launch else None,
            "claims": tuple((claim.level, claim.bound_l) for claim in claims),
            "service_claim": service_claim,
            "trace": trace.finds(),
            "populations": tuple(trace.populations.items()),
            "front": front if job.keep_plans else None,
        }
    )


def summarise(front: Front) -> RunRecord:
    """Scoring is the same for any objective, so a record has its values in the place of litres."""
    return RunRecord(
        points=tuple((plan.service, plan.value) for plan in front.plans),
        trucks=tuple(plan.trucks for plan in front.plans),
        levels=tuple(
            row.model_copy(update={"fuel_l": row.value, "bound_l": row.bound})
            for row in front.levels
        ),
        bound_curve=tuple((corner.service, corner.bound) for corner in front.bound_curve),
        max_service_bound=front.max_service_bound,
        top_bound_l=front.top_bound,
        complete=front.complete,
    )


@lru_cache(maxsize=1)
def _network(instance_json: str) -> Network:
    return Network.of(Instance.model_validate_json(instance_json))


@cache
def _freeze_libraries(solver: str) -> None:
    """Once a solver: or each full garbage collection would walk all that it has loaded."""
    gc.collect()
    gc.freeze()


def _launching(launch: Launch) -> Solver:
    return lambda deliveries, _, family: launch.run(deliveries, family)


def _warm_solver(job: Job, network: Network, scratch: Path) -> Solver:
    """A built-in method is called as any function is. Only its proofs are taken on trust."""
    if is_built_in := job.solver in methods.METHODS:
        dispatch.warm_up(network, job.solver)
        function: Callable[..., Any] = partial(_built_in, job.solver, job.complete)
    else:
        function = load_solver(job.solver, job.source, scratch)

    def call(deliveries: Deliveries, drafts: Drafts, _: Family) -> Front | None:
        budget = Budget(
            *(job.seconds, job.evaluations, job.levels, job.cores),
            deliver=deliveries.take,
            draft=drafts.note_trips,
            on_progress=DraftListener(deliveries.trace.on_progress, drafts.note),
        )
        result = function(network.instance, job.solver_seed, budget, **job.parameters)
        if isinstance(result, Front) and is_built_in:
            return result
        if isinstance(result, Iterable):
            deliveries.take_all([result] if isinstance(result, Front) else result)
        elif result is not None or (deliveries.is_open() and not deliveries.items):
            raise RunError(f"the solver returned {type(result).__name__}: return a list of plans")
        return None

    return call


def _built_in(
    method: str, complete: bool, instance: Instance, seed: int, budget: Budget, /, **parameters: Any
) -> Front:
    limit = {} if budget.evaluations is None else {"evaluations": budget.evaluations}
    return solve(
        instance,
        method,
        levels=budget.levels,
        complete=complete,
        time_limit=budget.seconds,
        seed=seed,
        jobs=budget.cores,
        parameters=limit | parameters,
        on_progress=budget.on_progress,
    )


def _front(job: Job, network: Network, checked: list[Plan], seconds: float) -> Front:
    plans = checked + ([] if network.min_t.any() else [Allocation.empty().to_plan(network)])
    service, value = as_points([(plan.service, plan.value) for plan in plans]).T
    plans = [plans[index] for index in non_dominated(service, value)]
    return Front(
        version=1 if network.instance.version < 3 else 2,
        objective=network.instance.objective,
        instance=InstanceStamp(name=network.instance.name, sha256=job.instance_sha256),
        method=job.solver,
        parameters=job.parameters,
        seed=job.solver_seed,
        seconds=seconds,
        plans=tuple(plans),
        levels=tuple(_level(plans, level) for level in job.levels),
    )


def _level(plans: list[Plan], level: float) -> Level:
    for index, plan in enumerate(plans):
        if reaches(plan.service, level):
            return Level(
                level=level,
                status="feasible",
                fuel_l=plan.fuel_l,
                stated_value=plan.stated_value,
                bound_l=None,
                plan=index,
            )
    return Level(level=level, status="unknown", fuel_l=None, bound_l=None, plan=None)

"""A method on a network of any kind: with mixed duties, with minimums, or as in the paper."""

import math
from dataclasses import replace
from functools import partial

from fleetfront.solving import methods
from problem.front import OPTIMALITY_GAP
from problem.network import Network
from problem.records import Record
from problem.search import Outcome, Request

# The effort of a quick search: so many evaluations of mag-plus, and more for each site.
QUICK_EVALUATIONS, QUICK_EVALUATIONS_A_SITE = 20_000, 300


def run(network: Network, request: Request, method: str, parameters: Record) -> Outcome:
    """With minimums, the method is given a plan that meets them to start from."""
    if network.min_t.any():
        from fleetfront.solving.minimums import meet_minimums  # Seldom needed, and slow to load.

        first = meet_minimums(network, request, _quick_or_thorough)
        if not (first.plans or request.start):
            return first
        request = replace(request, start=(*request.start, *first.plans))
    outcome = _run(network, request, method, parameters)
    outcome.plans += request.start
    return outcome


def warm_up(network: Network, method: str) -> None:
    """All that `run` may use. Without this, it compiles only what it comes to need."""
    is_plain = not (network.instance.mixed_duties or network.min_t.any())
    methods.load(method if is_plain else "auto").warm_up()
    if not is_plain:
        from fleetfront.solving import duties

        duties.warm_up()


def _run(network: Network, request: Request, method: str, parameters: Record) -> Outcome:
    if not network.instance.mixed_duties:
        solver = methods.load(method)
        if method != "auto":
            request.prepare(method, solver.warm_up)
        return solver.solve(network, request, parameters)
    from fleetfront.solving import duties
    from milp.size import MAX_VARIABLES

    if method in methods.EXACT_METHODS or request.complete:
        most = getattr(parameters, "max_variables", MAX_VARIABLES)
        aim = duties.Aim(OPTIMALITY_GAP / 2, most_duties=most)
        return duties.solve(network, request, _quick_or_thorough, aim)
    aim = duties.Aim(getattr(parameters, "gap", 0), proofs=method != "mag-plus")
    one_lane = partial(_quick_or_thorough, method=method, parameters=parameters)
    return duties.solve(network, request, one_lane, aim)


def _quick_or_thorough(
    network: Network,
    request: Request,
    is_thorough: bool,
    method: str = "auto",
    parameters: Record | None = None,
) -> Outcome:
    if not is_thorough:
        sites = int((network.site_limit_t > 0).sum())
        effort = {"evaluations": QUICK_EVALUATIONS + QUICK_EVALUATIONS_A_SITE * sites}
        method, parameters = "mag-plus", methods.parse_parameters("mag-plus", effort)
        if network.instance.mixed_duties:
            from fleetfront.solving import duties

            return duties.solve(network, request, _quick_or_thorough, duties.Aim(math.inf, False))
    return _run(network, request, method, parameters or methods.parse_parameters(method, {}))

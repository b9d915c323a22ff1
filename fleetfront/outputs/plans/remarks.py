"""A plan in sentences: who is left short, its CO2e, its longest duty and its opening stock."""

from collections.abc import Iterator, Sequence

from fleetfront.outputs.plans.trucks import Run, Truck, all_runs, opening_stock_t
from fleetfront.outputs.plans.usage import Usage
from fleetfront.plumbing.notes import listed
from fleetfront.plumbing.wording import amount, counted, printable
from problem.instance import Instance
from problem.network import Network
from problem.objectives import DIESEL_CO2E_KG_PER_L
from problem.plan import Plan

MOST_DCS, MOST_POINTS = 6, 20


def shortfall(network: Network, plan: Plan) -> str:
    get_nothing, get_part = Usage.of(network, plan).left_short(network)
    if not len(get_nothing):
        part = f"a delivery, but {len(get_part):,} only in part"
        return f"Every demand point gets {part if len(get_part) else 'all that it wants'}."
    part = f", and {len(get_part):,} only a part" if len(get_part) else ""
    verb = "gets" if len(get_nothing) == 1 else "get"
    names = listed((network.site_ids[site] for site in get_nothing), MOST_POINTS)
    return (
        f"Of {counted(network.n_points, 'demand point')}, {len(get_nothing):,} {verb} nothing"
        f"{part}. With nothing: {names}."
    )


def remarks(network: Network, fleet: Sequence[Truck], co2e_kg_per_l: float) -> Iterator[str]:
    if not fleet:
        return
    yield _emissions(all_runs(fleet), co2e_kg_per_l)
    yield co2e_scope(network.instance, co2e_kg_per_l)
    longest = max(fleet, key=lambda truck: round(truck.duty_h, 9))
    shift_h = network.instance.vehicle_types[network.type_index[longest.type]].shift_h
    shift = f"in a shift of {amount(shift_h)} h" if shift_h else "whose type has no shift_h"
    name = printable(str(longest.name))
    yield f"The longest duty is {amount(longest.duty_h)} h, by truck {name}, {shift}."
    stock = sorted(opening_stock_t(network, fleet).items(), key=lambda each: -each[1])
    if needs := [f"{amount(tonnes)} t at {printable(dc)}" for dc, tonnes in stock if tonnes]:
        rest = f" and {len(needs) - MOST_DCS} more in the dcs table" * (len(needs) > MOST_DCS)
        yield (
            f"It needs opening stock: {', '.join(needs[:MOST_DCS])}{rest}. "
            "A DC with a cutoff_h needs none."
        )
    elif network.n_dcs:
        yield "No DC needs opening stock."


def co2e_scope(instance: Instance, kg_per_l: float = DIESEL_CO2E_KG_PER_L) -> str:
    """What the factors behind a plan's CO2e cover."""
    kinds = [kind for kind in instance.vehicle_types if kind.count]
    stated = [kind.id for kind in kinds if kind.co2e_kg_per_km is not None]
    if stated and len(stated) == len(kinds):
        return "CO2e is by each type's own co2e_kg_per_km, and covers whatever that does."
    text = f"CO2e is {kg_per_l:g} kg a litre, as given."
    if kg_per_l == DIESEL_CO2E_KG_PER_L:
        text = (
            f"CO2e is {kg_per_l:g} kg a litre of diesel (UK DESNZ 2025). That covers the exhaust, "
            "and not the making of fuel or electricity."
        )
    return text + f" For {listed(stated, 4)} it is by co2e_kg_per_km." * bool(stated)


def _emissions(runs: Sequence[Run], co2e_kg_per_l: float) -> str:
    counted_l = sum(run.fuel_l for run in runs)
    whole_l = sum(run.fuel_with_returns_l for run in runs)
    text = f"It emits {amount(sum(run.co2e_kg(co2e_kg_per_l) for run in runs))} kg of CO2e"
    whole_kg = sum(run.co2e_kg(co2e_kg_per_l, with_returns=True) for run in runs)
    if whole_l == counted_l:
        return f"{text}. The empty returns are counted, in the fuel too."
    returns = "an empty return after each trip"
    if any(0 < run.fuel_l == run.fuel_with_returns_l for run in runs):
        returns = "the returns of the types that have no empty fuel use"
    return f"{text}; with {returns}, {amount(whole_l)} l and {amount(whole_kg)} kg."

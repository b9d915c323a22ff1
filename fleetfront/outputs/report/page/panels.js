// The figures and tables of the chosen plan.

const unreachable = new Set(data.unreachable);

function usageOf(plan) {
  const [inflow, outflow] = [0, 1].map(() => new Float64Array(sites.id.length));
  const types = data.types.map((type) => ({ ...type, vehicles: 0, trips: 0, tonnes: 0 }));
  const [lanes, leaving] = [new Map(), new Map()];
  plan.moves.from.forEach((from, row) => {
    const [to, type, km] = ["to", "type", "km"].map((key) => plan.moves[key][row]);
    const key = from * sites.id.length + to;
    if (!lanes.has(key)) lanes.set(key, { from, to, km, trips: 0, tonnes: 0, trucks: [] });
    for (const total of ["trips", "tonnes"]) {
      types[type][total] += plan.moves[total][row];
      lanes.get(key)[total] += plan.moves[total][row];
    }
    lanes.get(key).trucks.push(`${plan.moves.vehicles[row]} × ${types[type].id}`);
    inflow[to] += plan.moves.tonnes[row];
    outflow[from] += plan.moves.tonnes[row];
  });
  const inUse = plan.in_use ?? plan.moves;
  inUse.type.forEach((type, row) => {
    const pool = `${inUse.from[row]} ${type}`;
    types[type].vehicles += inUse.vehicles[row];
    leaving.set(pool, (leaving.get(pool) ?? 0) + inUse.vehicles[row]);
  });
  const short = (site) => sites.limit_t[site] - inflow[site];
  const state = (site) => {
    if (unreachable.has(site)) return "Out of reach";
    // Tonnes are rounded in this page, so a shortfall under a kilogram is none.
    if (short(site) < 1e-3) return "Served";
    return inflow[site] > 0 ? "Part served" : "Gets nothing";
  };
  const heaviestFirst = [...lanes.values()].sort((one, other) => other.tonnes - one.tonnes);
  const bases = data.bases.map(([site, type, count]) =>
    ({ site, id: types[type].id, count, vehicles: leaving.get(`${site} ${type}`) ?? 0 }));
  const isEmpty = (site) => inflow[site] === 0;
  const leftShort = range(data.origins, sites.id.length)
    .filter((site) => state(site) !== "Served")
    .sort((one, other) => isEmpty(other) - isEmpty(one) || short(other) - short(one));
  return { plan, leftShort, getNothing: leftShort.filter(isEmpty), inflow, outflow, types, bases, lanes: heaviestFirst, short, state };
}

function setTile(id, value, note) {
  byId(id).textContent = value;
  byId(`${id}-note`).textContent = note;
}

// Neighbours on a dense front differ by a part load, so the slope is taken over 2% of demand.
function showMarginal(index) {
  const plan = data.plans[index];
  const isApart = (other) => Math.abs(other.service - plan.service) >= 0.02 - 1e-9;
  const [below, above] = [data.plans.slice(0, index).reverse(), data.plans.slice(index + 1)];
  const other = above.find(isApart) ?? below.find(isApart) ?? above.at(-1) ?? below.at(-1);
  if (!other) return setTile("marginal", "-", "there is no other plan");
  const slope = (other.value - plan.value) / (other.served_t - plan.served_t);
  const way = other.service > plan.service ? "going on to" : "coming from";
  return setTile("marginal", inUnits(slope, "/t"), `per extra tonne, ${way} ${percent(other.service)}`);
}

function showTiles(index, use) {
  const { service, served_t, fuel_l, cost, co2e_kg, value, bound, longest_duty_h } = data.plans[index];
  const total = (key) => amount(sum(use.types.map((type) => type[key])));
  setTile("service", percent(service), `${amount(served_t)} of ${amount(data.demand_t)} t`);
  const aTonne = (whole, unit) => (served_t ? `${amount(whole / served_t)}${unit} a tonne on average` : "");
  setTile("fuel", `${amount(fuel_l)} l`, aTonne(fuel_l, " l"));
  if (cost !== null) setTile("cost", amount(cost), aTonne(cost, ""));
  setTile("co2e", `${amount(co2e_kg)} kg`, aTonne(co2e_kg, " kg"));
  if (value - bound <= 1e-6 * value) setTile("gap", "0%", "proven the best for its service");
  else if (!bound) setTile("gap", "unknown", "no bound is proven here");
  else setTile("gap", `≤ ${percent(value / bound - 1)}`, `no plan needs under ${inUnits(bound)}`);
  showMarginal(index);
  setTile("trucks", total("vehicles"), `of ${total("count")}, making ${total("trips")} trips`);
  setTile("duty", `${amount(longest_duty_h)} h`, "until the truck is back");
}

function showTables(use) {
  const busiest = (rows) => [...rows].sort((one, other) => other.vehicles - one.vehicles);
  fillTable("bases", ["Base", "Type", "", "#In use", "#Based there"], busiest(use.bases),
    (base) => [sites.id[base.site], base.id, bar(base.vehicles, base.count), base.vehicles, base.count], "");
  fillTable("rdcs", ["RDC", "", "#Tonnes out", "#Supply (t)"], range(0, data.rdcs), (rdc) => {
    const [shipped, supply] = [use.outflow[rdc], sites.supply_t[rdc]];
    return [sites.id[rdc], supply === null ? "" : bar(shipped, supply), shipped, supply ?? "no limit"];
  }, "");
  fillTable("fleet", ["Type", "", "#In use", "#Fleet", "#Trips", "#Tonnes"],
    use.types.length > MOST_ROWS ? busiest(use.types) : use.types,
    (type) => [type.id, bar(type.vehicles, type.count), type.vehicles, type.count, type.trips, type.tonnes],
    "There are no trucks.");
  const dcs = range(data.rdcs, data.origins).sort((one, other) => use.inflow[other] - use.inflow[one]);
  fillTable("dcs", ["DC", "", "#Tonnes in", "#Capacity (t)"], dcs,
    (dc) => [sites.id[dc], bar(use.inflow[dc], sites.limit_t[dc]), use.inflow[dc], sites.limit_t[dc]],
    "There are no DCs.");
  fillTable("unserved", ["Demand point", "", "#Unserved (t)", "#Demand (t)"], use.leftShort,
    (site) => [sites.id[site], use.state(site), use.short(site), sites.limit_t[site]],
    "This plan serves all demand.");
}

function showNothing({ getNothing, leftShort }) {
  const [card, part] = [byId("nothing"), leftShort.length - getNothing.length];
  const heading = getNothing.length
    ? `${amount(getNothing.length)} of ${amount(sites.id.length - data.origins)} demand points`
      + ` ${getNothing.length === 1 ? "gets" : "get"} nothing`
    : `Every demand point gets ${part ? "a delivery" : "all that it wants"}`;
  const items = getNothing.slice(0, MOST_ROWS).map((site) =>
    element("li", "", `${sites.id[site]} `, element("span", "", `${amount(sites.limit_t[site])} t`)));
  if (getNothing.length > MOST_ROWS) items.push(element("li", "", `and ${amount(getNothing.length - MOST_ROWS)} more`));
  card.classList.toggle("any", getNothing.length > 0);
  card.querySelector("h2").textContent = heading + (part ? `; ${amount(part)} ${part === 1 ? "gets" : "get"} only a part` : "");
  card.querySelector("ul").replaceChildren(...items);
}

function showLanes(use) {
  const wanted = byId("search").value.trim().toLowerCase();
  const names = (lane) => [sites.id[lane.from], sites.id[lane.to], lane.trucks.join(", ")];
  const lanes = use.lanes.filter((lane) => names(lane).some((name) => name.toLowerCase().includes(wanted)));
  fillTable("lanes", ["From", "To", "Trucks", "#km", "#Trips", "#Tonnes"], lanes,
    (lane) => [...names(lane), lane.km, lane.trips, lane.tonnes],
    wanted ? "No lane of this plan matches." : "This plan moves nothing.");
}

// The shortest number for which `fleetfront plan` picks this plan, and does not cut it back.
function serviceOption(index) {
  const { service } = data.plans[index];
  const before = index ? data.plans[index - 1].service : -1;
  const floor = Math.max(before, service - data.near_enough) + 1e-9;
  const cut = (places) => Math.floor((service + 5e-10) * 10 ** places) / 10 ** places;
  return range(2, 10).map(cut).find((value) => value > floor) ?? service;
}

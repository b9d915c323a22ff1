// Each truck's day on a time line. Times are in minutes.

const clock = (minutes) =>
  [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");

const truckOf = ([name, type, origin, ...trips]) => ({
  name: typeof name === "number" ? `Truck ${name}` : name,
  type: data.types[type].id,
  origin: sites.id[origin],
  trips: trips.map(([to, leaves, arrives, back, load]) => ({ to: sites.id[to], leaves, arrives, back, load })),
});

const routeOf = (truck) => `${truck.origin} → ${[...new Set(truck.trips.map((trip) => trip.to))].join(", ")}`;

// From a whole tick to a whole tick, with few enough for a phone.
function axisOf(trucks) {
  const first = trucks.reduce((least, truck) => Math.min(least, truck.trips[0].leaves), Infinity);
  const last = trucks.reduce((most, truck) => Math.max(most, truck.trips.at(-1).back), first + 1);
  const hours = (last - first) / 60 / 6;
  const tick = 60 * ([1, 2, 3, 4, 6, 12].find((each) => each >= hours) ?? 24 * Math.ceil(hours / 24));
  const start = tick * Math.floor(first / tick);
  const ticks = Math.ceil((last - start) / tick);
  const share = (minutes) => `${(100 * minutes) / (ticks * tick)}%`;
  const place = (mark, from, to) => {
    mark.style.left = share(from - start);
    if (to !== undefined) mark.style.width = share(to - from);
    return mark;
  };
  return { times: range(0, ticks + 1).map((at) => start + at * tick), tickWidth: share(tick), place };
}

function truckRow(truck, { place }) {
  const trips = truck.trips.slice(0, MOST_ROWS);
  const bars = trips.flatMap((trip) => [
    place(element("span", "back"), trip.arrives, trip.back),
    place(element("span", "out"), trip.leaves, trip.arrives),
  ]);
  const lines = trips.map((trip) => element("li", "",
    `${amount(trip.load)} t to ${trip.to}: `
    + `leaves ${clock(trip.leaves)}, arrives ${clock(trip.arrives)}, back ${clock(trip.back)}`));
  if (truck.trips.length > trips.length) lines.push(`and ${amount(truck.trips.length - trips.length)} more`);
  const label = element("span", "", element("b", "", truck.name), ` ${truck.type} · ${routeOf(truck)}`);
  const summary = element("summary", "", label, element("span", "track", ...bars));
  return element("details", "", summary, element("ol", "", ...lines));
}

function showTimeline(plan) {
  const [box, wanted] = [byId("timeline"), byId("truck-search").value.trim().toLowerCase()];
  const note = (text) => element("p", "note", text);
  if (!plan.trucks) {
    return box.replaceChildren(note("To keep this page small, this plan has no time line. The command below gives its times."));
  }
  const all = plan.trucks.map(truckOf);
  const trucks = all.filter((truck) => `${truck.name} ${truck.type} ${routeOf(truck)}`.toLowerCase().includes(wanted));
  if (!trucks.length) return box.replaceChildren(note(all.length ? "No truck of this plan matches." : "No truck moves."));
  const axis = axisOf(all);
  const marks = axis.times.map((time) => axis.place(element("span", "", clock(time)), time));
  box.style.setProperty("--tick", axis.tickWidth);
  return box.replaceChildren(
    element("div", "hours", element("span", ""), element("span", "track", ...marks)),
    ...trucks.slice(0, MOST_ROWS).map((truck) => truckRow(truck, axis)),
    trucks.length > MOST_ROWS ? note(`The first ${MOST_ROWS} of ${amount(trucks.length)}: search for the others.`) : "",
  );
}

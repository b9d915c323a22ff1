// The front and the map.

const [INK, BLUE, ORANGE, AMBER, RED, GREEN, GREY] =
  ["#14263c", "#1f5fa8", "#d9730d", "#e8a80c", "#e00018", "#2c8a63", "#9aa5b3"];
const CONFIG = {
  responsive: true,
  displaylogo: false,
  typesetMath: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};
const layout = (more) => ({
  font: { family: "system-ui, sans-serif", color: INK },
  hovermode: "closest",
  legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom" },
  showlegend: true,
  uirevision: "keep the zoom",
  ...more,
});

const lineTrace = (points, more) => ({
  x: points.map((point) => point[0]),
  y: points.map((point) => point[1]),
  mode: "lines",
  hoverinfo: "skip",
  ...more,
});

function planTrace(name, indices, marker, more) {
  const plans = indices.map((index) => data.plans[index]);
  return {
    name,
    marker,
    x: plans.map((plan) => plan.service),
    y: plans.map((plan) => plan.value),
    text: plans.map((plan) => `${percent(plan.service)} served ${data.objective.on} ${inUnits(plan.value)}`),
    customdata: indices,
    mode: "markers",
    hoverinfo: "text",
    cliponaxis: false,
    ...more,
  };
}

function drawFront(chosen, choices) {
  const traces = [];
  const top = 1.06 * data.plans.at(-1).value || 1;
  const area = (name, points, fillcolor) =>
    lineTrace(points, { name, fill: "toself", fillcolor, line: { width: 0, simplify: false } });
  if (data.band) {
    traces.push(
      area("Proven band", data.band.outline, "#1f5fa822"),
      lineTrace(data.band.lower, { name: "Lower bound", line: { color: ORANGE, width: 1.5 } }),
    );
  }
  const most = data.max_service_bound ?? 1;
  if (most < 1 - 1e-9) {
    traces.push(area("Out of reach", [[most, 0], [most, top], [1, top], [1, 0]], "#5b667526"));
  }
  const others = range(0, data.plans.length).filter((index) => !data.plans[index].moves);
  const ring = { symbol: "circle-open", size: 20, color: INK, line: { width: 2.5 } };
  traces.push(
    planTrace("Without details", others, { color: GREY, size: 4 }, { hoverinfo: "skip" }),
    planTrace("Plans", choices, { color: BLUE, size: choices.length > 60 ? 5 : 10 }),
    planTrace("Chosen", [chosen], ring, { hoverinfo: "skip", showlegend: false }),
  );
  const axis = (text, more) =>
    ({ title: { text }, gridcolor: "#e9edf2", zeroline: false, ticklabelstandoff: 6, ...more });
  return Plotly.react("front", traces, layout({
    margin: { l: 80, r: 16, t: 28, b: 56 },
    legend: { x: 0.01, y: 1, bgcolor: "#fff0" },
    hoverdistance: 60,
    xaxis: axis("Service (share of demand served)", { range: [0, 1.02], tickformat: ".4~%" }),
    yaxis: axis(data.objective.axis, { range: [0, top], tickformat: ",~f" }),
  }), CONFIG);
}

// One trace for each of a few widths: a trace for each lane would be far too slow.
function laneTraces(name, lanes, color, widths) {
  const heaviest = lanes.reduce((most, lane) => Math.max(most, lane.tonnes), 1e-9);
  const groups = widths.map(() => []);
  for (const { from, to, tonnes } of lanes) {
    const group = Math.min(Math.floor(widths.length * Math.sqrt(tonnes / heaviest)), widths.length - 1);
    groups[group].push([sites.x[from], sites.y[from]], [sites.x[to], sites.y[to]], [null, null]);
  }
  return groups.map((points, group) => lineTrace(points, {
    name,
    legendgroup: name,
    showlegend: group === widths.length - 1,
    line: { color, width: widths[group] },
  }));
}

function siteTrace(name, members, marker, describe, labelled) {
  return {
    name,
    marker,
    x: members.map((site) => sites.x[site]),
    y: members.map((site) => sites.y[site]),
    hovertext: members.map((site) => `${literal(sites.id[site])}<br>${describe(site)}`),
    text: labelled ? members.map((site) => literal(sites.id[site].slice(0, 24))) : undefined,
    textposition: data.is_map || members[0] < data.origins ? "top center" : "middle right",
    textfont: { size: 11, shadow: "auto" },
    mode: labelled ? "markers+text" : "markers",
    hoverinfo: "text",
    cliponaxis: false,
  };
}

function drawMap(use) {
  const points = range(data.origins, sites.id.length);
  const [isFew, isCrowded] = [points.length <= 30, points.length > 300];
  const demand = (site) => `${amount(use.inflow[site])} of ${amount(sites.limit_t[site])} t`;
  const shipped = (site) => `ships ${amount(use.outflow[site])} t`;
  const pointTrace = (state, marker, isLabelled = isFew) => siteTrace(
    state,
    points.filter((site) => use.state(site) === state),
    { ...marker, size: marker.size * (isCrowded ? 0.5 : 1) },
    demand,
    isLabelled,
  );
  const alarm = { color: RED, size: 13, line: { color: "white", width: isCrowded ? 0 : 1 } };
  const hub = (symbol, color) => ({ symbol, color, size: 13, line: { color: "white", width: 1.5 } });
  const [deliveries, trunks] = [true, false].map((isDelivery) =>
    use.lanes.filter((lane) => lane.to >= data.origins === isDelivery));
  const traces = [
    ...laneTraces("Delivery", deliveries, "#2c8a6366", isCrowded ? [0.4, 0.9, 1.8] : [1, 2.5, 4.5]),
    ...laneTraces("RDC to DC", trunks, "#1f5fa8bb", [1.5, 3, 5]),
    pointTrace("Served", { color: GREEN, size: 7 }),
    pointTrace("Part served", { color: AMBER, size: 10, symbol: "triangle-up" }),
    siteTrace("DC", range(data.rdcs, data.origins), hub("diamond", BLUE), demand, data.origins <= 30),
    siteTrace("RDC", range(0, data.rdcs), hub("square", INK), shipped, data.rdcs <= 30),
    // Drawn last, so that nothing hides them, and first in the legend.
    ...[["Gets nothing", "circle"], ["Out of reach", "x"]].map(([state, symbol]) =>
      ({ ...pointTrace(state, { ...alarm, symbol }, isFew || use.getNothing.length <= 6), legendrank: 1 })),
  ];
  return Plotly.react("map", traces, layout({
    margin: { l: 20, r: data.is_map ? 20 : 90, t: 28, b: 30 },
    xaxis: { visible: false },
    yaxis: { visible: false, scaleanchor: data.is_map ? "x" : undefined },
  }), CONFIG);
}

// Choosing a plan.

const choices = range(0, data.plans.length).filter((index) => data.plans[index].moves);
const slider = byId("slider");
const levelButtons = document.querySelectorAll("[data-plan]");
let use;

function choose(index) {
  const place = choices.indexOf(index);
  use = usageOf(data.plans[index]);
  slider.value = place;
  slider.setAttribute("aria-valuetext", `${percent(data.plans[index].service)} service`);
  byId("less").disabled = place === 0;
  byId("more").disabled = place === choices.length - 1;
  byId("plan-title").textContent = `The plan for ${percent(data.plans[index].service)} service`;
  byId("command").textContent = `fleetfront plan . --service ${serviceOption(index)} --out plan.xlsx`;
  for (const button of levelButtons) {
    button.closest("tr").classList.toggle("current", Number(button.dataset.plan) === index);
  }
  showTiles(index, use);
  showTables(use);
  showNothing(use);
  showLanes(use);
  showTimeline(use.plan);
  return Promise.all([drawFront(index, choices), drawMap(use)]);
}

const step = (by) => choose(choices[Number(slider.value) + by]);
slider.max = choices.length - 1;
// A very large map is too slow to redraw while the slider is dragged.
slider.addEventListener(sites.id.length > 5000 ? "change" : "input", () => step(0));
byId("less").addEventListener("click", () => step(-1));
byId("more").addEventListener("click", () => step(1));
byId("search").addEventListener("input", () => showLanes(use));
byId("truck-search").addEventListener("input", () => showTimeline(use.plan));
for (const button of levelButtons) {
  button.addEventListener("click", () => choose(Number(button.dataset.plan)));
}
choose(choices.at(-1)).then(() => {
  byId("front").on("plotly_click", (event) => choose(event.points[0].customdata));
  document.body.classList.add("ready");
});

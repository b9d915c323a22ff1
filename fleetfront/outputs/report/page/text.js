// The data, and how it is put into words and tables. Names from users are only ever set as text.

const data = JSON.parse(document.getElementById("data").textContent);
const sites = data.sites;
const byId = (id) => document.getElementById(id);
const range = (start, end) => Array.from({ length: end - start }, (_, step) => start + step);
const sum = (values) => values.reduce((total, value) => total + value, 0);

const smallFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const largeFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const amount = (value) => (Math.abs(value) < 10 ? smallFormat : largeFormat).format(value);

const inUnits = (value, per = "") => `${amount(value)}${data.objective.unit ? " " : ""}${data.objective.unit}${per}`;

// Never 0% or 100% for a share that is neither.
function percent(share) {
  const isPart = share > 1e-9 && share < 1 - 1e-9;
  let places = 1;
  while (places < 6 && isPart && (100 * share).toFixed(places) % 100 === 0) places += 1;
  return `${Number((100 * share).toFixed(places))}%`;
}

// Plotly reads tags and entities in its labels.
const literal = (name) => name.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function bar(used, limit) {
  const fill = element("div", "");
  fill.style.width = `${limit > 0 ? (100 * used) / limit : 0}%`;
  return element("div", limit > 0 && used >= limit - 1e-3 ? "bar full" : "bar", fill);
}

const MOST_ROWS = 200;

// A heading that starts with "#" is over a column of numbers.
function fillTable(id, headings, items, cellsOf, ifEmpty) {
  const table = byId(id);
  table.replaceChildren();
  const addRow = (section, tag, values) => {
    const row = section.insertRow();
    values.forEach((value, column) => {
      const cell = row.appendChild(document.createElement(tag));
      if (headings[column].startsWith("#")) cell.className = "number";
      cell.append(typeof value === "number" ? amount(value) : value);
    });
  };
  if (!items.length) {
    table.createCaption().textContent = ifEmpty;
    return;
  }
  addRow(table.createTHead(), "th", headings.map((heading) => heading.replace("#", "")));
  const body = table.createTBody();
  for (const item of items.slice(0, MOST_ROWS)) addRow(body, "td", cellsOf(item));
  if (items.length > MOST_ROWS) {
    table.createCaption().textContent = `The first ${MOST_ROWS} of ${amount(items.length)}.`;
  }
}

// Draws the charts, and filters the schedule and the tables. Lines, weeks and items go by their positions.
"use strict";

const { filters, charts } = JSON.parse(document.getElementById("data").textContent);
const [schedule, ...others] = charts;
const CONFIG = { displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] };
const WIDTH = 1100, LEAST_HEIGHT = 280, MOST_BARS = 4000, MOST_TICKS = 12, TYPING_MS = 200;
const BY_BAR = ["y", "base", "x", "hovertext", "customdata", "text"];
const byId = (id) => document.getElementById(id);

function choice() {
  const view = filters.views[byId("view").selectedIndex];
  const line = byId("line").selectedIndex - 1, family = byId("family").selectedIndex - 1;
  const text = byId("item").value.trim().toLowerCase(), isName = filters.names.includes(text);
  const items = filters.names.map((name, i) =>
    (family < 0 || filters.family_of[i] === family) &&
    (isName ? name === text : name.includes(text) || filters.descriptions[i].includes(text)));
  return {
    view,
    week: (k) => view.first <= k && k <= view.last,
    line: (k) => line < 0 || k === line,
    item: (i) => i < 0 || items[i],
  };
}

function showDates(axis, [start, end]) {
  const ticks = (axis.tickvals ?? []).flatMap((tick, k) => (start <= tick && tick < end ? [k] : []));
  const shown = ticks.filter((_, k) => k % Math.ceil(ticks.length / MOST_TICKS) === 0);
  axis.range = [start, end];
  axis.rangebreaks = (axis.rangebreaks ?? []).filter(({ bounds }) => bounds[0] < end && start < bounds[1]);
  axis.ticktext = shown.map((k) => axis.ticktext[k]);
  axis.tickvals = shown.map((k) => axis.tickvals[k]);
}

function drawSchedule(chosen) {
  const isShown = ([line, week, item]) => chosen.line(line) && chosen.week(week) && chosen.item(item);
  const traces = schedule.data.map((trace) => {
    const kept = trace.customdata.flatMap((keys, k) => (isShown(keys) ? [k] : []));
    const parts = BY_BAR.filter((name) => trace[name]).map((name) => [name, kept.map((k) => trace[name][k])]);
    const fill = trace.marker.color, color = Array.isArray(fill) ? kept.map((k) => fill[k]) : fill;
    return { ...trace, ...Object.fromEntries(parts), marker: { ...trace.marker, color } };
  }).filter((trace) => trace.y.length);
  const layout = structuredClone(schedule.layout);
  const bars = traces.reduce((count, trace) => count + trace.y.length, 0);
  if (bars > MOST_BARS) {
    traces.length = 0;
    layout.title.text = "Schedule: too many lots to draw. Choose a week, a line or a family.";
  }
  const rows = [...new Set(traces.flatMap((trace) => trace.y))].sort((a, b) => a - b);
  const places = new Map(rows.map((row, k) => [row, k]));
  for (const trace of traces) trace.y = trace.y.map((row) => places.get(row));
  layout.yaxis.ticktext = rows.map((row) => schedule.layout.yaxis.ticktext[row]);
  layout.yaxis.tickvals = [...places.values()];
  layout.yaxis.range = [Math.max(rows.length, 1) - 0.5, -0.5];
  layout.height = Math.max(LEAST_HEIGHT, filters.sizes.frame + filters.sizes.row * rows.length);
  if (chosen.view.dates) showDates(layout.xaxis, chosen.view.dates);
  return Plotly.react("schedule", traces, { ...layout, width: WIDTH }, CONFIG);
}

function filter() {
  const chosen = choice();
  for (const key of ["week", "line", "item"]) {
    for (const element of document.querySelectorAll(`[data-${key}]`)) {
      element.classList.toggle(`other-${key}`, !chosen[key](Number(element.dataset[key])));
    }
  }
  return drawSchedule(chosen);
}

function step(by) {
  const view = byId("view");
  view.selectedIndex = Math.min(Math.max(view.selectedIndex + by, 0), Math.max(view.length - 2, 0));
  filter();
}

function listen() {
  let typing;
  for (const id of ["view", "line", "family"]) byId(id).addEventListener("change", filter);
  byId("item").addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(filter, TYPING_MS);
  });
  document.querySelector(".filters").addEventListener("submit", (event) => event.preventDefault());
  byId("earlier").addEventListener("click", () => step(-1));
  byId("later").addEventListener("click", () => step(1));
  byId("print").addEventListener("click", () => {
    document.body.classList.add("only-pages");
    window.print();
  });
  window.addEventListener("afterprint", () => document.body.classList.remove("only-pages"));
}

function draw(place, chart) {
  return Plotly.newPlot(place, chart.data, { ...chart.layout, width: WIDTH }, CONFIG);
}

async function start() {
  if (filters) listen();
  await (filters ? drawSchedule(choice()) : draw("schedule", schedule));
  for (const chart of others) {
    await new Promise((resume) => setTimeout(resume));
    await draw(byId("charts").appendChild(document.createElement("section")), chart);
  }
  document.body.dataset.drawn = "all";
}

start();

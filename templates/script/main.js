// The plan that the reader edits, and the controls. Without this script the page is a whole report.
import { UNKNOWN, choose } from "./choices.js";
import { columns, data, original, own } from "./data.js";
import { compare, measure } from "./figures.js";
import { Panel } from "./map.js";
import { placeName, showOutcome } from "./outcome.js";
import { overloaded } from "./rules.js";
import { offerSearch } from "./search.js";
import { SiteTable } from "./sites.js";
import { byID, element, figure, percent } from "./text.js";
import { look, view } from "./view.js";

const describe = (/** @type {number[]} */ plan) => measure(choose(plan));
const start = describe(data.plan), today = data.today && describe(data.today);
const best = String(data.best) === String(data.plan) ? start : data.best && describe(data.best);

/** Movers are counted against today or, without one, against the page's own plan. @param {number[]} plan */
function stateOf(plan) {
  const edited = String(plan) !== String(data.plan), now = edited ? describe(plan) : start, base = today ?? start;
  const unknown = new Set();
  now.site.forEach((j, i) => j === UNKNOWN && unknown.add(original(i)));
  return {
    now, start, today, best, base, edited, baseName: today ? "today" : "the report's plan",
    unknown: unknown.size, over: overloaded(now), change: compare(base, now),
  };
}

/** @typedef {ReturnType<typeof stateOf>} State */

/** @type {number[][]} */
const earlier = [];
let state = stateOf(data.plan);
/** @type {?import("./search.js").Found} */
let found = null;

document.documentElement.classList.add("scripted");
const table = new SiteTable(state);
const todayPanel = data.map && today && document.querySelector("#map.pair") ? new Panel(byID("live-map"), null) : null;
const panel = data.map && new Panel(byID("live-map"), toggle);

function drawMap(withToday = false) {
  const { now, base, over } = state, mark = found?.at ? { at: found.at, name: found.name } : null;
  if (withToday && today) todayPanel?.draw({ now: today, before: null, over: overloaded(today), found: mark });
  panel?.draw({ now, before: String(base.plan) === String(now.plan) ? null : base, over, found: mark });
}

function tellFound() {
  const { now } = state, places = new Map();
  for (let i = found?.copy ?? -1; found && i >= 0 && i < data.copies && original(i) === original(found.copy); i++) {
    const trip = data.hasDistances && now.site[i] >= 0 ? `, ${figure(now.distance[i], data.decimals.trip)} ${data.words.unit}` : "";
    const place = now.site[i] === UNKNOWN ? "(not known)" : (placeName(now.site[i]) + trip).trimEnd();
    places.set(place, (places.get(place) ?? 0) + columns.share(i));
  }
  const told = [...places].map(([place, share]) => places.size > 1 ? `${place} (${percent(share)})` : place);
  byID("found").textContent = places.size > 0 ? `${found?.name} goes to ${told.join("; ")}.` : "";
}

function show() {
  document.documentElement.classList.toggle("edited", state.edited);
  document.documentElement.classList.toggle("unknown", state.unknown > 0);
  byID("undo").toggleAttribute("disabled", earlier.length === 0);
  byID("reset").toggleAttribute("disabled", !state.edited);
  byID("save").toggleAttribute("disabled", state.now.plan.length === 0);
  if (panel) panel.heading.textContent = state.edited ? "Your plan" : data.words.plan;
  showOutcome(state);
  table.show(state);
  tellFound();
  drawMap();
}

/** The page grows and shrinks above a control, which must stay under the reader's finger. @param {() => void} change */
function holdingStill(change, anchor = byID("live-map")) {
  const before = anchor.getBoundingClientRect().top;
  change();
  scrollBy(0, anchor.getBoundingClientRect().top - before);
}

/** @param {number[]} plan @param {HTMLElement} [anchor] */
function edit(plan, anchor) {
  earlier.push(state.now.plan);
  state = stateOf([...plan].sort((a, b) => a - b));
  holdingStill(show, anchor);
}

/** @param {number} j @param {HTMLElement} [anchor] */
function toggle(j, anchor) {
  const { plan } = state.now;
  if (j < own) edit(plan.includes(j) ? plan.filter(other => other !== j) : [...plan, j], anchor);
}

document.addEventListener("click", ({ target }) => {
  const control = target instanceof Element ? target.closest("[data-site], [data-plan]") : null;
  if (!(control instanceof HTMLElement)) return;
  if (control.dataset.site) return toggle(Number(control.dataset.site), control);
  edit(data.alternatives[Number(control.dataset.plan)]);
  byID("question").scrollIntoView();
});
byID("reset").onclick = () => edit(data.plan);
byID("undo").onclick = () => {
  state = stateOf(earlier.pop() ?? data.plan);
  holdingStill(show);
};
byID("save").onclick = () => {
  const file = new Blob(["site,open\n", ...state.now.plan.map(j => data.sites[j].line)], { type: "text/csv" });
  element("a", { href: URL.createObjectURL(file), download: "plan.csv" }).click();
};
for (const [id, factor] of Object.entries({ "zoom-in": 2, "zoom-out": 0.5, "zoom-all": 0 })) {
  document.getElementById(id)?.addEventListener("click", () => look(view.x, view.y, view.zoom * factor));
}
document.querySelectorAll("#alternatives tbody tr").forEach((row, k) => {
  row.firstElementChild?.append(element("button", { type: "button", class: "live", "data-plan": String(k) }, "Show"));
});
offerSearch(match => {
  found = match;
  tellFound();
  if (match && match.site >= 0) table.row(match.site);
  table.show(state);
  if (match?.at) look(...match.at, Math.max(view.zoom, Math.sqrt(data.sites.length / 12)));
  drawMap(true);
  if (match && match.site >= 0) (panel?.pins.get(match.site) ?? table.row(match.site).querySelector("button"))?.focus();
});

let frame = 0;
view.changed = () => {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => drawMap(true));
};
addEventListener("resize", view.changed);
if (todayPanel) todayPanel.heading.textContent = document.querySelector("#map h3")?.textContent ?? "";
show();
drawMap(true);

// What an edited plan comes to, in a sentence, in cards and in tables. It is never called optimal.
import { NOWHERE } from "./choices.js";
import { columns, data, original, own } from "./data.js";
import { standings } from "./rules.js";
import { amount, byID, count, element, figure, grid, named, percent, shown, whole } from "./text.js";

/** @typedef {import("./main.js").State} State */

/** @param {State} state */
function againstBest({ now, best }) {
  if (!best) return [];
  const key = data.figures[0].key, rise = now.figures[key] - best.figures[key], size = Math.abs(best.figures[key]);
  if (String(now.plan) === String(best.plan)) return [`the sites of ${data.words.best}`];
  if (!Number.isFinite(rise) || now.figures.cost === Infinity) return [];
  if (Math.abs(rise) <= 1e-12 * size) return [`${data.words.same} as ${data.words.best}`];
  const by = key === "sites" || size === 0 ? amount(Math.abs(rise)) : `${amount(100 * Math.abs(rise) / size, 2)}%`;
  return [`${by} ${rise > 0 ? data.words.more : data.words.less} than ${data.words.best}`];
}

/** @param {State} state @param {import("./rules.js").Standing[]} all */
function faults({ now, over }, all) {
  const clauses = [], n = now.plan.length, open = new Set(now.plan);
  const those = (/** @type {string} */ status, /** @type {boolean} */ isOpen) =>
    data.sites.flatMap((site, j) => site.status === status && open.has(j) === isOpen ? [j] : []);
  const stranded = new Set();
  now.site.forEach((j, i) => j === NOWHERE && now.cost[i] === Infinity && stranded.add(original(i)));
  if (stranded.size > 0) clauses.push(`leaves ${count(stranded.size, "customer")} without a site`);
  if (n > data.most) clauses.push(`${count(n - data.most, "site")} too many`);
  if (n < data.least) clauses.push(`${count(data.least - n, "site")} too few`);
  if (those("open", false).length > 0) clauses.push(`closes ${named(those("open", false))}, which must be open`);
  if (those("closed", true).length > 0) clauses.push(`opens ${named(those("closed", true))}, which must stay shut`);
  if (over.length > 0) clauses.push(`overloads ${named(over)}`);
  for (const rule of data.rules) {
    const worst = all.reduce((least, s) => s.rule === rule && s.slack < least ? s.slack : least, 0);
    if (worst < 0) clauses.push(`${rule.sense === "<=" ? "over" : "misses"} \u201c${rule.text}\u201d by ${amount(-worst)}`);
  }
  return clauses;
}

/** @param {State} state */
function cards({ now, best, change, baseName }) {
  /** @type {(key: string, name: string, x: number, value: (Node|string)[], note: (Node|string)[]) => HTMLElement} */
  const card = (key, name, x, value, note) => element("div", { "data-key": key, "data-value": String(x) },
    element("dt", {}, name), element("dd", { class: "value" }, ...value), element("dd", {}, ...note));
  return [
    ...data.figures.map(f => {
      const x = now.figures[f.key], other = best?.figures[f.key] ?? NaN, rise = x - other;
      const step = f.isShare ? `${amount(100 * Math.abs(rise), 2)} points` : `${amount(100 * Math.abs(rise / other), 2)}%`;
      const mark = shown(f, x) === shown(f, other) || !Number.isFinite(f.isShare ? rise : rise / other) ? []
        : [element("b", { class: rise > 0 === f.highIsGood ? "good" : "bad" }, (rise > 0 ? "+" : "\u2212") + step)];
      return card(f.key, f.name, x, [shown(f, x), " ", element("small", {}, f.unit)],
        best ? [`${data.words.best.replace("the ", "")} ${shown(f, other)} `, ...mark] : []);
    }),
    card("moved", `Move from ${baseName}`, change.moved, [whole(change.moved)],
      [element("span", { "data-key": "worse", "data-value": String(change.worse) }, `${whole(change.worse)} worse off`)]),
  ];
}

/** @param {number} j */
export function placeName(j) {
  return j < 0 ? "(no site)" : data.sites[j].id + (j >= own ? " (rival)" : "");
}

/** @param {State} state @param {number} most */
function losers(state, most) {
  const { now, base, change } = state, trip = (/** @type {number} */ x) => figure(x, data.decimals.trip);
  const width = data.hasDistances ? 5 : 3, unit = data.words.unit && ` (${data.words.unit})`;
  const rows = change.losers.slice(0, most).map(i => [
    data.names[original(i)] + (columns.share(i) < 1 ? ` (${percent(columns.share(i))})` : ""),
    placeName(base.site[i]), placeName(now.site[i]), trip(base.distance[i]), trip(now.distance[i]),
  ].slice(0, width));
  const table = grid(3, ["Worse off", "From", "To", `Trip before${unit}`, `After${unit}`].slice(0, width), rows);
  const more = element("button", { type: "button" }, `List all ${whole(change.losers.length)}`);
  more.onclick = () => losers(state, Infinity);
  byID("live-losers").replaceChildren(...rows.length === 0 ? [] : [
    element("h2", {}, `Who is worse off against ${state.baseName}`), table, ...change.losers.length > most ? [more] : []]);
}

/** Where the customers of each site that closes go. @param {State} state */
function closures({ now, base }) {
  const closed = new Map(base.plan.filter(j => !now.plan.includes(j)).map(j => [j, new Map()]));
  base.site.forEach((j, i) => {
    const to = closed.get(j);
    to?.set(now.site[i], (to.get(now.site[i]) ?? 0) + columns.share(i) * (data.byDemand ? columns.demand(i) : 1));
  });
  const width = own < data.sites.length ? 4 : 3, rows = [...closed].map(([j, to]) => {
    const flows = [...to].sort((a, b) => b[1] - a[1]), all = base.sites[j].weight, most = 5;
    const told = flows.slice(0, most).map(([site, amount]) => `${placeName(site)} ${percent(amount / all)}`);
    if (flows.length > most) told.push(count(flows.length - most, "more site"));
    const lost = flows.reduce((sum, [site, amount]) => site >= own ? sum + amount : sum, 0);
    return [data.sites[j].id, told.join(", ") || "-", ...[all, lost].map(x => figure(x, data.decimals.load))].slice(0, width);
  });
  return rows.length === 0 ? [] : [element("h2", {}, "Where the demand of closing sites goes"),
    grid(2, ["Closes", "Where they go", data.words.load, "Lost to rivals"].slice(0, width), rows)];
}

/** @param {State} state */
function groups({ now, best }) {
  const figures = data.figures.filter(f => f.key !== "cost" && f.key !== "sites");
  const rows = data.groups.map((name, g) => [name, ...figures.map(f => shown(f, now.groups[g].figures()[f.key]) +
    (best ? ` (${shown(f, best.groups[g].figures()[f.key])})` : ""))]);
  return rows.length === 0 ? [] : [element("h2", {}, `By ${data.words.by}`),
    grid(1, [data.words.by.replace(/^./u, first => first.toUpperCase()), ...figures.map(f => f.name + (f.unit && ` (${f.unit})`))], rows),
    element("p", { class: "note" }, best ? `In brackets: ${data.words.best}.` : "")];
}

/** @param {import("./rules.js").Standing[]} all */
function ruleTable(all) {
  const most = 12, tightest = data.rules.flatMap(rule => {
    const groups = all.filter(s => s.rule === rule);
    return groups.length > most ? groups.sort((a, b) => a.slack - b.slack || 0).slice(0, most) : groups;
  });
  const table = grid(2, ["Rule", "Where", "Value", "Limit", "Slack"],
    tightest.map(s => [s.rule.text, s.group, amount(s.value), amount(s.limit, 15), amount(s.slack)]));
  tightest.forEach((s, k) => {
    const row = table.tBodies[0].rows[k];
    row.dataset.slack = String(s.slack);
    row.cells[4].classList.toggle("over", s.slack < 0);
  });
  return all.length === 0 ? [] : [element("h2", {}, "The rules"), table];
}

/** @param {State} state */
export function showOutcome(state) {
  const status = byID("status"), { now, start } = state;
  if (!state.edited) {
    status.textContent = "What if? Click a site to open or close it.";
    byID("what-if").className = "live";
    return;
  }
  const opened = now.plan.filter(j => !start.plan.includes(j)), closed = start.plan.filter(j => !now.plan.includes(j));
  const edits = [...opened.length ? [`open ${named(opened)}`] : [], ...closed.length ? [`close ${named(closed)}`] : []];
  byID("question").textContent = `What if we ${edits.join(", and ")}?`;
  if (state.unknown > 0) {
    status.replaceChildren(`This page cannot tell where ${count(state.unknown, "customer")} would go. Save the plan, ` +
      "and add its file to the command that made the page: ", element("code", {}, "pupgen report \u2026 plan.csv"));
    byID("what-if").className = "live doubtful";
    return;
  }
  const all = standings(now), broken = faults(state, all);
  const text = [...againstBest(state), ...broken].join("; ") || "it keeps every rule";
  status.textContent = `${text[0].toUpperCase()}${text.slice(1)}.`;
  byID("what-if").className = `live ${broken.length > 0 ? "bad" : "doubtful"}`;
  byID("live-figures").replaceChildren(...cards(state));
  byID("live-rules").replaceChildren(...ruleTable(all));
  byID("live-groups").replaceChildren(...groups(state), ...closures(state));
  losers(state, 20);
}

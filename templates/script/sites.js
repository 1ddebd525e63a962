// The table of sites, in which each can be opened or closed.
import { columns, data, own } from "./data.js";
import { loadsOf } from "./rules.js";
import { amount, byID, element, figure, whole } from "./text.js";

/** @typedef {import("./main.js").State} State */

const hasOpeningCosts = data.sites.some(site => site.opening !== 0);

/** What becomes of a site, as a class of the style sheet. @param {number} j @param {boolean} isOpen */
export function roleOf(j, isOpen) {
  if (j >= own) return "rival";
  if (data.today?.includes(j)) return isOpen ? "existing" : "closed";
  return !isOpen ? "candidate" : data.today ? "new" : "open";
}

/** A site's button. @param {number} j */
export function pin(j) {
  const made = element("button", { type: "button", "data-site": String(j), "aria-label": data.sites[j].id }, String(j + 1));
  made.title = data.sites[j].id;
  made.disabled = j >= own;
  return made;
}

/** @param {HTMLElement} button @param {number} j @param {string} role @param {boolean} isOver */
export function dress(button, j, role, isOver, size = "") {
  button.className = `pin ${role} ${data.sites[j].color} ${isOver ? "overloaded" : ""} ${size} digits${String(j + 1).length}`;
  if (j < own) button.setAttribute("aria-pressed", String(role !== "candidate" && role !== "closed"));
}

export class SiteTable {
  /** @type {Map<number, HTMLTableRowElement>} Rows never move, so that the next click finds its site. */
  rows = new Map();
  body = element("tbody");
  more = element("button", { type: "button" });

  /** @param {State} state */
  constructor(state) {
    this.state = state;
    this.others = [...state.today ? [state.today] : [], ...state.best ? [state.best] : []];
    const unit = data.words.unit && ` (${data.words.unit})`;
    const headings = [
      ...state.today ? [[`${data.words.load} today`, ""]] : [],
      ...state.best ? [[`In ${data.words.best}`, "edited-only minor"]] : [], [data.words.load, ""],
      ...columns.units ? [["Capacity", "minor"], ["Full", ""]] : [], ...data.hasDistances ? [[`Mean trip${unit}`, "minor"]] : [],
      ...data.byDemand ? [["Customers", "minor"]] : [], ...hasOpeningCosts ? [["Opening cost", "minor"]] : [],
    ];
    this.classes = headings.map(([, style]) => `n ${style}`);
    const head = element("tr", {}, element("th", {}, "Site"), element("th", { class: "bar minor" }, "Load"),
      ...headings.map(([text], k) => element("th", { class: this.classes[k] }, text)));
    byID("live-sites").append(element("table", {}, element("thead", {}, head), this.body), this.more);
    const few = 30, addAll = () => data.sites.forEach((_, j) => this.row(j));
    data.order.forEach(j => this.row(j));
    if (data.sites.length - this.rows.size <= few) addAll();
    this.more.onclick = () => {
      addAll();
      this.show(this.state);
    };
  }

  /** @param {number} j */
  row(j) {
    const name = () => element("div", { class: "named" }, pin(j),
      element("span", { "data-site": String(j) }, element("bdi", {}, data.sites[j].id), " ", element("small", { class: "tag" })));
    const bars = () => element("div", { class: "loads" }, element("span", { class: "today" }), element("span"));
    const row = this.rows.get(j) ?? this.body.appendChild(element("tr", {}, element("td", {}, name()),
      element("td", { class: `bar minor ${data.sites[j].color}` }, bars()),
      ...this.classes.map(style => element("td", { class: style }))));
    this.rows.set(j, row);
    return row;
  }

  /** @param {State} state */
  show(state) {
    const { now, today, over } = this.state = state, open = new Set(now.plan), known = state.unknown === 0;
    const loads = columns.units ? loadsOf(now, columns.units) : new Map();
    const longest = [now, ...this.others].reduce((most, m) => m.sites.reduce((x, t) => Math.max(x, t.weight), most), 0) || 1;
    now.plan.forEach(j => this.row(j));
    for (const [j, row] of this.rows) {
      const site = data.sites[j], role = roleOf(j, open.has(j)), isOver = over.includes(j);
      const load = (/** @type {typeof now} */ m) => j >= own || m.plan.includes(j) ? m.sites[j].weight : NaN;
      const full = loads.has(j) && site.room !== null && known ? Math.max(...loads.get(j)) / site.room : NaN;
      const texts = [
        ...this.others.map(m => figure(load(m), data.decimals.load)), figure(known ? load(now) : NaN, data.decimals.load),
        ...columns.units ? [figure(site.capacity ?? NaN, data.decimals.load),
          Number.isFinite(full) ? `${isOver && full < 1.01 ? ">100" : figure(100 * full, 0)}%` : isOver ? "over" : "-"] : [],
        ...data.hasDistances ? [figure(known ? now.sites[j].figures().mean : NaN, data.decimals.mean)] : [],
        ...data.byDemand ? [known && !Number.isNaN(load(now)) ? whole(now.sites[j].customers) : "-"] : [],
        ...hasOpeningCosts ? [j < own ? amount(site.opening, 6) : "-"] : [],
      ];
      texts.forEach((text, k) => write(row.cells[k + 2], text));
      row.dataset.load = String(load(now));
      row.className = role === "candidate" ? "unopened" : isOver ? "over" : "";
      dress(/** @type {HTMLElement} */ (row.querySelector("button")), j, role, isOver);
      write(row.querySelector(".tag"), { new: "new", closed: "closes", rival: "rival" }[/** @type {"new"} */ (role)] ?? "");
      row.querySelectorAll(".loads span").forEach((bar, k) => {
        const length = k === 1 ? load(now) : today ? load(today) : 0;
        /** @type {HTMLElement} */ (bar).style.width = `${100 * (length || 0) / longest}%`;
      });
    }
    this.more.hidden = this.rows.size === data.sites.length;
    this.more.textContent = `List the other ${figure(data.sites.length - this.rows.size, 0)} sites`;
  }
}

/** Writing only what has changed spares the browser a new layout. @param {?Element} target @param {string} text */
function write(target, text) {
  if (target && target.textContent !== text) target.textContent = text;
}

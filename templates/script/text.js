// Numbers and elements. Users' text only ever becomes a text node or the value of an attribute.
import { data } from "./data.js";

/** @type {Map<number, Intl.NumberFormat>} */
const formats = new Map();

/** @param {number} x @param {number} decimals */
export function figure(x, decimals) {
  if (!Number.isFinite(x)) return "-";
  const places = x === 0 ? 0 : Math.min(decimals, 20);
  const format = formats.get(places) ??
    new Intl.NumberFormat("en-US", { minimumFractionDigits: places, maximumFractionDigits: places });
  formats.set(places, format);
  return format.format(data.rounded ? Number(x.toPrecision(6)) : x + 0);
}

/** Up to so many significant digits, but every digit of the whole part. @param {number} x */
export function amount(x, digits = 4) {
  const short = Math.abs(x) >= 10 ** digits ? Math.round(x) : Number(x.toPrecision(digits));
  return Number.isFinite(x) ? (short + 0).toLocaleString("en-US", { maximumFractionDigits: 20 }) : "-";
}

/** Only none is 0%, and only all is 100%. @param {number} share */
export function percent(share) {
  if (share > 0 && share < 0.01) return "<1%";
  return share > 0.99 && share < 1 - 1e-12 ? ">99%" : Number.isFinite(share) ? `${figure(100 * share, 0)}%` : "-";
}

/** @param {number} n */
export function whole(n) {
  return n > 0 && n < 0.5 ? "<1" : figure(n, 0);
}

/** @param {number} n @param {string} noun */
export function count(n, noun) {
  return `${whole(n)} ${noun}${Math.round(n) > 1 || n === 0 ? "s" : ""}`;
}

/** @param {number[]} sites */
export function named(sites) {
  const ids = sites.slice(0, 4).map(j => data.sites[j].id);
  const last = sites.length > 4 ? `${sites.length - 4} more` : ids.pop();
  return ids.length > 0 ? `${ids.join(", ")} and ${last}` : last ?? "";
}

/** @param {import("./data.js").Figure} f @param {number} x */
export function shown(f, x) {
  return f.isShare ? percent(x) : figure(x, f.decimals);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Record<string, string>} attributes @param {(Node|string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** @param {string} id */
export function byID(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** A table whose first columns hold ids. @param {number} ids @param {string[]} header @param {string[][]} rows */
export function grid(ids, header, rows) {
  const cell = (/** @type {string} */ text, /** @type {number} */ k) => k < ids
    ? element("td", { "data-label": header[k] }, element("bdi", {}, text))
    : element("td", { "data-label": header[k], class: "n" }, text);
  const body = element("tbody");
  for (const row of rows) body.append(element("tr", {}, ...row.map(cell)));
  const head = element("tr", {}, ...header.map((text, k) => element("th", k < ids ? {} : { class: "n" }, text)));
  return element("table", ids > 1 || header.length > 4 ? { class: "stacked" } : {}, element("thead", {}, head), body);
}

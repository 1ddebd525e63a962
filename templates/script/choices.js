// Who goes where under a set of sites.
import { columns, data, hasBit, own } from "./data.js";

/** The site of a customer who can use no open one, and of one whose list ends before any. */
export const NOWHERE = -1, UNKNOWN = -2;

/**
 * @typedef {object} Choices Each list is by copy.
 * @property {number[]} plan
 * @property {Int32Array} site
 * @property {Float64Array} distance
 * @property {Float64Array} cost
 * @property {Float64Array} dislike It orders one copy's choices, and is equal for those that tie.
 */

/** The straight line, or km on the globe. @param {import("./data.js").Point} a @param {import("./data.js").Point} b */
export function between([ax, ay], [bx, by]) {
  if (!data.globe) return Math.sqrt((ax - bx) ** 2 + (ay - by) ** 2);
  const half = Math.PI / 360, cosines = Math.cos(2 * half * ay) * Math.cos(2 * half * by);
  const square = Math.sin(half * (by - ay)) ** 2 + cosines * Math.sin(half * (bx - ax)) ** 2;
  return 2 * 6371.0088 * Math.asin(Math.min(1, Math.sqrt(square)));
}

/** @param {number} i @param {number} j */
function measured(i, j) {
  const place = data.sites[j].place;
  return columns.lon && place ? between([columns.lon(i), columns.lat(i)], place) : NaN;
}

/** @param {number[]} plan @returns {Choices} */
export function choose(plan) {
  const n = data.copies, site = new Int32Array(n).fill(NOWHERE);
  const [distance, cost, dislike] = [NaN, 0, Infinity].map(x => new Float64Array(n).fill(x));
  const choices = { plan, site, distance, cost, dislike };
  if (columns.length) followLists(choices);
  else takeNearest(choices);
  for (let i = 0; i < n; i++) {
    if (site[i] < 0 || site[i] >= own) cost[i] = columns.unserved(i);
    else if (!columns.cost) cost[i] = columns.share(i) * (columns.demand(i) * distance[i]);
  }
  return choices;
}

/** @param {Choices} choices */
function followLists({ plan, site, distance, cost, dislike }) {
  const isOpen = Uint8Array.from(data.sites, (_, j) => Number(j >= own));
  for (const j of plan) isOpen[j] = 1;
  for (let i = 0, first = 0; i < data.copies; first += columns.length(i++)) {
    const end = first + columns.length(i);
    let k = first;
    while (k < end && !isOpen[columns.site(k)]) k++;
    if (k === end) {
      site[i] = hasBit(columns.cut, i) ? UNKNOWN : NOWHERE;
      continue;
    }
    site[i] = columns.site(k);
    distance[i] = columns.distance ? columns.distance(k) : measured(i, site[i]);
    if (columns.cost) cost[i] = columns.cost(k);
    while (hasBit(columns.tied, k)) k--;
    dislike[i] = k;
  }
}

/** A point in space, such that nearer places have nearer points. @param {number} x @param {number} y */
function inSpace(x, y) {
  const lon = x * Math.PI / 180, lat = y * Math.PI / 180;
  return data.globe ? [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)] : [x, y, 0];
}

/** Of sites that are equally far, the first in the plan is taken. @param {Choices} choices */
function takeNearest({ plan, site, distance, dislike }) {
  const points = Float64Array.from(plan.flatMap(j => inSpace(...data.sites[j].place ?? [0, 0])));
  for (let i = 0; i < data.copies && plan.length > 0; i++) {
    const [x, y, z] = inSpace(columns.lon(i), columns.lat(i));
    for (let k = 0, least = Infinity; k < plan.length; k++) {
      const dx = x - points[3 * k], dy = y - points[3 * k + 1], dz = z - points[3 * k + 2];
      const square = dx * dx + dy * dy + dz * dz;
      if (square < least) {
        least = square;
        site[i] = plan[k];
      }
    }
    dislike[i] = distance[i] = measured(i, site[i]);
  }
}

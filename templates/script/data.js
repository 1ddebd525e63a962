// What the page holds of the instance. Package report/internal/whatif writes it, and report/live.go the rest.

/**
 * @typedef {{type: "Uint8"|"Uint16"|"Uint32"|"Float32"|"Float64", scale: number, bytes: string}} Packed
 * @typedef {(index: number) => number} Column
 * @typedef {[number, number]} Point
 * @typedef {{id: string, line: string, color: string, status: string, at: ?Point, place: ?Point, opening: number,
 *   capacity: ?number, room: ?number}} Site
 * @typedef {{name: string, members: Packed, size: number, values: Packed, limit: number, per: number}} RuleGroup
 * @typedef {{text: string, kind: "sum"|"spacing"|"load"|"trip"|"share", sense: string, groups: RuleGroup[],
 *   exempt: number[], meets: string, partly: Record<number, number>}} Rule
 * @typedef {{key: string, name: string, unit: string, decimals: number, isShare: boolean, highIsGood: boolean}} Figure
 * @typedef {object} Data
 * @property {Site[]} sites The operator's, and then the rivals.
 * @property {string[]} names
 * @property {number} copies The customers, each once for each way in which it chooses.
 * @property {number} least
 * @property {number} most
 * @property {boolean} globe
 * @property {Rule[]} rules
 * @property {?number[][]} scenarios
 * @property {boolean} rounded
 * @property {Record<string, Packed>} columns
 * @property {number[]} plan
 * @property {?number[]} today
 * @property {?number[]} best
 * @property {number[][]} alternatives
 * @property {number[]} order The sites that the printed table has, in its order.
 * @property {Figure[]} figures The objective first.
 * @property {number[]} within
 * @property {string[]} groups
 * @property {boolean} byDemand
 * @property {boolean} hasDistances
 * @property {{trip: number, mean: number, load: number}} decimals
 * @property {Record<"plan"|"best"|"more"|"less"|"same"|"load"|"unit"|"by", string>} words
 * @property {?{width: number, height: number, unit: string, perUnit: number}} map
 */

/** @type {Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** The number of the operator's sites. */
export const own = data.sites.filter(site => site.status !== "rival").length;

/** @param {string} base64 */
export function bytesOf(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return bytes;
}

/** @param {Packed} packed @returns {Column} */
export function unpack({ type, scale, bytes }) {
  const values = new globalThis[/** @type {const} */ (`${type}Array`)](bytesOf(bytes).buffer);
  return values.length === 1 ? () => values[0] / scale : k => values[k] / scale;
}

/** @type {Record<string, Column>} A column that the instance has no use for is missing. */
export const columns = Object.fromEntries(Object.entries(data.columns).map(([name, packed]) => [name, unpack(packed)]));

/** @param {Column} bytes @param {number} k */
export function hasBit(bytes, k) {
  return (bytes(k >> 3) >> (k & 7) & 1) === 1;
}

/** @type {Column} The customer that a copy stands for. */
export const original = columns.original ?? (i => i);

// The figures of a set of sites, as package report/analysis defines them.
import { columns, data, own } from "./data.js";

/** @typedef {import("./choices.js").Choices} Choices */

/** A tally adds up some customers. */
export class Tally {
  customers = 0;
  demand = 0;
  weight = 0; // the demand, or the customers if there is none
  served = 0;
  trips = 0;
  weightedTrips = 0;
  servedCustomers = 0;
  longest = NaN;
  within = data.within.map(() => 0);

  /** @param {number} i @param {number} distance @param {boolean} isServed */
  add(i, distance, isServed) {
    const share = columns.share(i), demand = share * columns.demand(i), weight = data.byDemand ? demand : share;
    this.customers += share;
    this.demand += demand;
    this.weight += weight;
    if (!isServed) return;
    this.served += weight;
    this.servedCustomers += share;
    this.trips += share * distance;
    this.weightedTrips += weight * distance;
    if (!(distance <= this.longest)) this.longest = distance;
    for (let k = 0; k < data.within.length; k++) if (distance <= data.within[k]) this.within[k] += weight;
  }

  /** @returns {Record<string, number>} */
  figures() {
    return {
      served: this.served / this.weight,
      mean: this.served > 0 ? this.weightedTrips / this.served : this.trips / this.servedCustomers,
      longest: this.longest,
      ...Object.fromEntries(this.within.map((weight, k) => [`within${k}`, weight / this.weight])),
    };
  }
}

/** @param {Choices} choices */
export function measure(choices) {
  const all = new Tally(), sites = data.sites.map(() => new Tally()), groups = data.groups.map(() => new Tally());
  let cost = choices.plan.reduce((sum, j) => sum + data.sites[j].opening, 0), lost = 0;
  for (let i = 0; i < data.copies; i++) {
    const j = choices.site[i], distance = choices.distance[i], isServed = j >= 0 && j < own;
    all.add(i, distance, isServed);
    if (j >= 0) sites[j].add(i, distance, true);
    if (columns.group?.(i)) groups[columns.group(i) - 1].add(i, distance, isServed);
    const term = choices.cost[i], sum = cost + term; // what rounding loses is added at the end
    lost += Math.abs(cost) >= Math.abs(term) ? cost - sum + term : term - sum + cost;
    cost = sum;
  }
  /** @type {Record<string, number>} */
  const figures = { ...all.figures(), cost: cost + (lost || 0), sites: choices.plan.length };
  return { ...choices, figures, sites, groups };
}

/** @typedef {ReturnType<typeof measure>} Measured */

/** Who changes site. Those who lose come by how much farther they go. @param {Choices} before @param {Choices} after */
export function compare(before, after) {
  let moved = 0, worse = 0;
  const losers = [];
  for (let i = 0; i < data.copies; i++) {
    if (before.site[i] === after.site[i]) continue;
    moved += columns.share(i);
    if (after.dislike[i] > before.dislike[i]) {
      worse += columns.share(i);
      losers.push(i);
    }
  }
  const loss = (/** @type {number} */ i) => after.site[i] < 0 ? Number.MAX_VALUE : after.distance[i] - before.distance[i] || 0;
  return { moved, worse, losers: losers.sort((a, b) => loss(b) - loss(a)) };
}

// How a set of sites fares under the rules, as pup/standing.go defines it.
import { between } from "./choices.js";
import { bytesOf, columns, data, hasBit, original, own, unpack } from "./data.js";

/**
 * @typedef {import("./choices.js").Choices} Choices
 * @typedef {{rule: import("./data.js").Rule, group: string, value: number, limit: number, slack: number}} Standing
 */

const rules = data.rules.map(rule => ({
  rule,
  meets: bytesOf(rule.meets),
  groups: rule.groups.map(group => {
    const member = unpack(group.members), value = unpack(group.values);
    return { ...group, values: new Map(Array.from({ length: group.size }, (_, k) => [member(k), value(k)])) };
  }),
}));

/** Each site's load in each scenario. @param {Choices} choices @param {import("./data.js").Column} amount */
export function loadsOf({ plan, site }, amount) {
  const count = 1 + (data.scenarios ?? []).reduce((last, list) => Math.max(last, list[list.length - 1]), 0);
  const loads = new Map(plan.map(j => [j, new Float64Array(count)]));
  for (let i = 0; i < data.copies; i++) {
    const load = loads.get(site[i]);
    if (load) for (const s of data.scenarios?.[i] ?? [0]) load[s] += amount(i);
  }
  return loads;
}

/** @param {Choices} choices @returns {number[]} */
export function overloaded(choices) {
  if (!columns.units) return [];
  return [...loadsOf(choices, columns.units)].filter(([j, loads]) => Math.max(...loads) > (data.sites[j].room ?? Infinity))
    .map(([j]) => j);
}

/** @param {Choices} choices @returns {Standing[]} */
export function standings(choices) {
  const { plan, site, distance } = choices;
  const loads = columns.load ? loadsOf(choices, columns.load) : new Map();
  const copiesOf = data.names.map(() => /** @type {number[]} */ ([]));
  for (let i = 0; i < data.copies && rules.length > 0; i++) copiesOf[original(i)].push(i);
  return rules.flatMap(({ rule, meets, groups }) => groups.map(({ name, values, limit, per }) => {
    const least = { rule, group: name, value: NaN, limit: limit / per, slack: NaN };
    const note = (/** @type {number} */ value, /** @type {number} */ limit) => {
      let slack = rule.sense === "<=" ? limit - value : rule.sense === ">=" ? value - limit : -Math.abs(value - limit);
      const noise = rule.kind === "share" || rule.kind === "spacing" ? 1e-12 : rule.kind === "trip" && data.rounded ? 1e-7 : 0;
      if (Math.abs(slack) <= noise * Math.abs(limit)) slack = 0;
      if (!(slack / per >= least.slack)) Object.assign(least, { value: value / per, limit: limit / per, slack: slack / per });
    };
    const open = () => plan.filter(j => values.has(j));
    const served = (/** @type {number} */ i) => site[i] >= 0 && site[i] < own;
    if (rule.kind === "sum") {
      note(open().reduce((sum, j) => sum + (values.get(j) ?? 0), 0), limit);
    } else if (rule.kind === "load") {
      for (const j of open()) for (const load of loads.get(j)) note(load, values.get(j) ?? 0);
    } else if (rule.kind === "trip") {
      for (const [c, most] of values) for (const i of copiesOf[c]) if (served(i)) note(distance[i], most);
    } else if (rule.kind === "spacing") {
      const sites = open(), exempt = new Set(rule.exempt);
      for (const j of sites) for (const k of sites) {
        const a = data.sites[j].place, b = data.sites[k].place;
        if (j < k && a && b && !(exempt.has(j) && exempt.has(k))) note(between(a, b), limit);
      }
    } else {
      let met = 0, all = 0;
      for (const c of values.keys()) for (const i of copiesOf[c]) {
        const weight = columns.share(i) * columns.demand(i);
        all += weight;
        const pair = i * own + site[i];
        if (served(i)) met += hasBit(k => meets[k], pair) ? weight : columns.demand(i) * (rule.partly[pair] ?? 0);
      }
      if (all > 0) note(met / all, limit);
    }
    return least;
  }));
}

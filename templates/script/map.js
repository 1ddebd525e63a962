// A panel of the map. A canvas has the customers and the names, and buttons above it have the sites.
import { NOWHERE } from "./choices.js";
import { columns, data, original } from "./data.js";
import { dress, pin, roleOf } from "./sites.js";
import { amount, element } from "./text.js";
import { steer, view } from "./view.js";

/**
 * @typedef {import("./choices.js").Choices} Choices
 * @typedef {{now: Choices, before: ?Choices, over: number[], found: ?{at: import("./data.js").Point, name: string}}} Scene
 * @typedef {{width: number, height: number, x: (x: number) => number, y: (y: number) => number, room: Room}} Sight
 * @typedef {{x: number, y: number, gap: number, text: string, color: string, bold: boolean}} Label
 */

const INK = "#1c2530", SOFT = "#5a6673", RED = "#b3261e";

/** The style sheet's colour of each site. */
const colors = (() => {
  const known = new Map(), probe = document.body.appendChild(element("i"));
  for (const name of new Set(data.sites.map(site => site.color))) {
    probe.className = name;
    known.set(name, getComputedStyle(probe).getPropertyValue("--c"));
  }
  probe.remove();
  return data.sites.map(site => /** @type {string} */ (known.get(site.color)));
})();

const [areas, roads] = [".areas", ".roads"].map(kind => new Path2D(document.querySelector(kind)?.getAttribute("d") ?? ""));

const meanDemand = Array.from({ length: data.copies }, (_, i) => columns.share(i) * columns.demand(i))
  .reduce((a, b) => a + b, 0) / data.names.length;

/** A Room knows which parts of a panel are taken, on a grid of cells. */
class Room {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.cells = new Set();
  }

  /** @param {number} left @param {number} top @param {number} width @param {number} height */
  take(left, top, width, height) {
    const cells = [], size = 4;
    if (left < 0 || top < 0 || left + width > this.width || top + height > this.height) return false;
    for (let x = Math.floor(left / size); x < (left + width) / size; x++) {
      for (let y = Math.floor(top / size); y < (top + height) / size; y++) {
        if (this.cells.has(4096 * x + y)) return false;
        cells.push(4096 * x + y);
      }
    }
    cells.forEach(cell => this.cells.add(cell));
    return true;
  }
}

export class Panel {
  canvas = element("canvas");
  pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  heading = element("h3");
  /** @type {Map<number, HTMLElement>} */
  pins = new Map();
  /** @type {{j: number, x: number, y: number}[]} The sites in sight. */
  sites = [];

  /** @param {HTMLElement} parent @param {?(site: number) => void} toggle Null for a panel that only shows today. */
  constructor(parent, toggle) {
    const { width = 1, height = 1 } = data.map ?? {};
    this.isLive = toggle !== null;
    this.frame = element("div", { class: "map", tabindex: "0", role: "group", "aria-label": "Map: arrows move it, + and - zoom" },
      this.canvas);
    this.frame.style.aspectRatio = `${width} / ${height}`;
    this.whole = parent.appendChild(element("div", { class: this.isLive ? "panel" : "panel before" }, this.heading, this.frame));
    this.whole.style.maxWidth = `${width}px`;
    steer(this.frame, (x, y) => {
      const reach = 22, away = (/** @type {{x: number, y: number}} */ site) => Math.hypot(site.x - x, site.y - y);
      const [nearest] = this.sites.filter(site => away(site) < reach).sort((a, b) => away(a) - away(b));
      if (nearest) toggle?.(nearest.j);
    });
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { pen, canvas } = this, width = this.frame.clientWidth, height = this.frame.clientHeight, fine = devicePixelRatio;
    if (!data.map || width === 0) return;
    const scale = width / data.map.width * view.zoom, left = width / 2 - view.x * scale, top = height / 2 - view.y * scale;
    this.frame.style.touchAction = view.zoom > 1 ? "none" : "pan-y";
    canvas.width = width * fine;
    canvas.height = height * fine;
    pen.setTransform(fine * scale, 0, 0, fine * scale, fine * left, fine * top);
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: "#b4bec9", lineWidth: 1 / scale, lineJoin: "round" });
    pen.fill(areas);
    pen.stroke(areas);
    pen.stroke(roads);
    pen.setTransform(fine, 0, 0, fine, 0, 0);
    /** @type {Sight} */
    const sight = { width, height, x: x => left + scale * x, y: y => top + scale * y, room: new Room(width, height) };
    this.drawRuler(sight, scale * data.map.perUnit, data.map.unit);
    const others = this.drawCustomers(scene, sight), labels = this.placeSites(scene, sight);
    if (scene.found) {
      const x = sight.x(scene.found.at[0]), y = sight.y(scene.found.at[1]);
      Object.assign(pen, { strokeStyle: INK, lineWidth: 2.5 });
      pen.stroke(new Path2D(`M${x - 18} ${y}a18 18 0 0 0 36 0a18 18 0 0 0 -36 0`));
      labels.unshift({ x, y, gap: 22, text: scene.found.name, color: INK, bold: true });
    }
    this.drawLabels([...labels, ...others].filter((label, k) => k === 0 || label.text !== scene.found?.name), sight);
  }

  /** @param {Sight} sight @param {number} pixels Of one unit. @param {string} unit */
  drawRuler({ height, room }, pixels, unit) {
    if (!(pixels > 0)) return;
    const power = 10 ** Math.floor(Math.log10(50 / pixels));
    const length = power * ([1, 2, 5].find(step => step * power * pixels >= 50) ?? 10);
    Object.assign(this.pen, { strokeStyle: INK, fillStyle: INK, lineWidth: 1, font: "11px system-ui, sans-serif" });
    this.pen.stroke(new Path2D(`M10.5 ${height - 12.5}v4h${length * pixels}v-4`));
    this.pen.fillText(`${amount(length)} ${unit}`, 10, height - 16);
    room.take(8, height - 28, length * pixels + 6, 24);
  }

  /** @param {Scene} scene @param {Sight} sight @returns {Label[]} Their names, if they are few. */
  drawCustomers({ now, before }, sight) {
    const { pen } = this, inSight = [], labels = [];
    for (let i = 0; i < data.copies; i++) {
      const x = sight.x(columns.x(i)), y = sight.y(columns.y(i));
      if (x > -5 && y > -5 && x < sight.width + 5 && y < sight.height + 5) inSight.push(i);
    }
    const n = Math.max(1, inSight.length * data.names.length / data.copies), isCrowd = n > 1500;
    if (!isCrowd) inSight.sort((a, b) => original(a) - original(b) || now.site[a] - now.site[b]);
    const typical = Math.min(5.5, Math.max(0.9, 0.075 * Math.sqrt(sight.width * sight.height / n) * (n / 40) ** 0.2));
    /** @type {Map<string, {dots: Path2D, lines: Path2D}>} */
    const groups = new Map(), marks = new Path2D(), drawn = new Set(), turned = new Float64Array(data.names.length);
    let slice = { c: -1, j: -1, share: 0 };
    for (const i of inSight) {
      const x = sight.x(columns.x(i)), y = sight.y(columns.y(i)), j = now.site[i], to = data.sites[j]?.at, c = original(i);
      const r = typical * Math.sqrt(data.byDemand ? Math.min(4, Math.max(0.35, columns.demand(i) / meanDemand)) : 1);
      const stays = before?.site[i] === j, isWorse = before !== null && !stays && now.dislike[i] > before.dislike[i];
      const key = `${stays ? 0 : 1} ${isWorse && isCrowd ? RED : colors[j] ?? SOFT}`;
      if (n <= 60 && turned[c] === 0) labels.push({ x, y, gap: r + 3, text: data.names[c], color: isWorse ? RED : SOFT, bold: false });
      const from = turned[c], until = turned[c] += 2 * Math.PI * columns.share(i); // a customer who splits is a pie
      slice = { c, j, share: columns.share(i) + (slice.c === c && slice.j === j ? slice.share : 0) };
      if (isCrowd && drawn.size === drawn.add(4096 * Math.round(x) + Math.round(y) + (isWorse ? 0.5 : 0)).size) continue;
      if (j === NOWHERE) {
        const arm = Math.min(Math.max(r, 1.6), 5);
        for (const side of [-arm, arm]) {
          marks.moveTo(x - arm, y - side);
          marks.lineTo(x + arm, y + side);
        }
        continue;
      }
      const group = groups.get(key) ?? { dots: new Path2D(), lines: new Path2D() };
      groups.set(key, group);
      if (r < 1.5) {
        group.dots.rect(x - r, y - r, 2 * r, 2 * r);
      } else {
        group.dots.moveTo(x, y);
        group.dots.arc(x, y, r, from, isCrowd ? from + 2 * Math.PI : until);
      }
      const often = 0.2; // a line for every rare trip would hide the others
      if (to && !isCrowd && slice.share >= often && slice.share - columns.share(i) < often) {
        group.lines.moveTo(x, y);
        group.lines.lineTo(sight.x(to[0]), sight.y(to[1]));
      }
      if (isWorse && !isCrowd) {
        marks.moveTo(x + (r + 2) * Math.cos(from), y + (r + 2) * Math.sin(from));
        marks.arc(x, y, r + 2, from, until);
      }
    }
    for (const [key, { dots, lines }] of [...groups].sort(([a], [b]) => a.localeCompare(b))) {
      const strength = key[0] === "0" ? 0.3 : 1, color = key.slice(2);
      Object.assign(pen, { fillStyle: color, strokeStyle: color, lineWidth: 1 });
      pen.globalAlpha = strength * Math.min(0.55, Math.max(0.14, 6 / Math.sqrt(n)));
      pen.stroke(lines);
      pen.globalAlpha = strength;
      pen.fill(dots);
    }
    Object.assign(pen, { globalAlpha: 1, strokeStyle: RED, lineWidth: typical < 2.6 ? 1 : 1.8 });
    pen.stroke(marks);
    return labels.sort((a, b) => Number(b.color === RED) - Number(a.color === RED));
  }

  /** A site shows its number where there is room, and is a dot elsewhere. @param {Scene} scene @param {Sight} sight */
  placeSites({ now, before, over }, sight) {
    const open = new Set(now.plan), was = new Set(before?.plan), seen = new Set();
    const rank = (/** @type {number} */ j) => before && open.has(j) !== was.has(j) ? 0 : open.has(j) ? 1 : data.sites[j].status === "rival" ? 2 : 3;
    this.sites = data.sites.flatMap(({ at }, j) => at && (this.isLive || rank(j) < 3) ? [{ j, x: sight.x(at[0]), y: sight.y(at[1]) }] : [])
      .filter(({ x, y }) => x >= 0 && y >= 0 && x <= sight.width && y <= sight.height).sort((a, b) => rank(a.j) - rank(b.j));
    /** @type {Label[]} */
    const labels = [];
    let badges = sight.width * sight.height / 9000; // more would bury the map
    for (const { j, x, y } of this.sites) {
      const role = roleOf(j, open.has(j)), isCandidate = role === "candidate";
      if (isCandidate && this.sites.length > 600) {
        this.pen.fillStyle = SOFT;
        this.pen.fillRect(x - 1, y - 1, 2, 2);
        continue;
      }
      const isLarge = !isCandidate && badges > 0 && sight.room.take(x - 11, y - 11, 22, 22);
      if (isLarge || isCandidate && this.sites.length < 60 && sight.room.take(x - 5, y - 5, 10, 10)) {
        const color = isCandidate ? SOFT : role === "closed" ? RED : INK;
        labels.push({ x, y, gap: isLarge ? 17 : 10, text: data.sites[j].id, color, bold: isLarge });
        badges -= Number(isLarge);
      }
      const button = this.pins.get(j) ?? this.frame.appendChild(Object.assign(pin(j), { tabIndex: -1 }));
      if (!this.isLive) button.toggleAttribute("inert", true);
      dress(button, j, role, over.includes(j), isLarge ? "" : "small");
      button.style.left = `${100 * x / sight.width}%`;
      button.style.top = `${100 * y / sight.height}%`;
      this.pins.set(j, button);
      seen.add(j);
    }
    for (const { j, x, y } of this.sites) if (seen.has(j)) sight.room.take(x - 3, y - 3, 6, 6); // no name runs under a dot
    for (const [j, button] of this.pins) button.hidden = !seen.has(j);
    return labels;
  }

  /** Writes each name whole or not at all, while they cover little of the map. @param {Label[]} labels @param {Sight} sight */
  drawLabels(labels, { width, height, room }) {
    const { pen } = this;
    let area = 0.08 * width * height;
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3.5, textBaseline: "middle" });
    for (const { x, y, gap, text, color, bold } of labels) {
      pen.font = `${bold ? "bold 12px" : "11px"} system-ui, sans-serif`;
      const long = pen.measureText(text).width;
      const side = 12 * long > area ? undefined : [[gap, 0], [-gap - long, 0], [-long / 2, -gap - 6], [-long / 2, gap + 6]]
        .find(([dx, dy]) => room.take(x + dx, y + dy - 6, long, 12));
      if (!side) continue;
      area -= 12 * long;
      pen.fillStyle = color;
      pen.strokeText(text, x + side[0], y + side[1]);
      pen.fillText(text, x + side[0], y + side[1]);
    }
  }
}

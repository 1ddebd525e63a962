// Which part of the map shows, and the gestures and keys that change that.
import { data } from "./data.js";

const { width = 1, height = 1 } = data.map ?? {};

/** The panels share one view. It has the drawing's point at their middle. */
export const view = { x: width / 2, y: height / 2, zoom: 1, changed: () => {} };

/** @param {number} x @param {number} y @param {number} zoom */
export function look(x, y, zoom) {
  view.zoom = Math.min(Math.max(zoom, 1), 256);
  const within = (/** @type {number} */ at, /** @type {number} */ size) =>
    Math.min(Math.max(at, size / 2 / view.zoom), size - size / 2 / view.zoom);
  view.x = within(x, width);
  view.y = within(y, height);
  view.changed();
}

/**
 * Lets a panel be dragged, pinched and steered by keys. A wheel zooms only with Ctrl, so that the page still scrolls.
 * @param {HTMLElement} panel @param {(x: number, y: number) => void} tap Hears of a click, in pixels from the corner.
 */
export function steer(panel, tap) {
  /** @type {Map<number, {x: number, y: number}>} */
  const fingers = new Map();
  let travelled = 0;
  const unit = () => width / panel.clientWidth / view.zoom;
  /** @param {number} x @param {number} y @param {number} factor Zooms about a point of the window. */
  const zoomAt = (x, y, factor) => {
    const box = panel.getBoundingClientRect(), zoom = Math.min(Math.max(view.zoom * factor, 1), 256);
    const pull = unit() * (1 - view.zoom / zoom);
    look(view.x + pull * (x - box.left - box.width / 2), view.y + pull * (y - box.top - box.height / 2), zoom);
  };
  panel.addEventListener("pointerdown", event => {
    if (event.isPrimary) {
      fingers.clear();
      travelled = 0;
    }
    fingers.set(event.pointerId, { x: event.clientX, y: event.clientY });
  });
  addEventListener("pointermove", ({ pointerId, clientX: x, clientY: y }) => {
    const from = fingers.get(pointerId), other = [...fingers.values()].find(finger => finger !== from);
    if (!from) return;
    travelled += Math.hypot(x - from.x, y - from.y);
    fingers.set(pointerId, { x, y });
    if (other) zoomAt(other.x, other.y, Math.hypot(x - other.x, y - other.y) / (Math.hypot(from.x - other.x, from.y - other.y) || 1));
    else look(view.x - unit() * (x - from.x), view.y - unit() * (y - from.y), view.zoom);
  });
  addEventListener("pointerup", event => fingers.delete(event.pointerId));
  addEventListener("pointercancel", event => fingers.delete(event.pointerId));
  panel.addEventListener("click", event => {
    const box = panel.getBoundingClientRect(), wasDragged = event.detail > 0 && travelled > 8;
    if (wasDragged) event.stopPropagation();
    else if (!(event.target instanceof HTMLButtonElement)) tap(event.clientX - box.left, event.clientY - box.top);
  });
  panel.addEventListener("wheel", event => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomAt(event.clientX, event.clientY, Math.exp(-Math.max(-50, Math.min(event.deltaY, 50)) / 100));
  }, { passive: false });
  panel.addEventListener("keydown", event => {
    /** @type {Record<string, number[]>} */
    const steps = {
      ArrowLeft: [-60, 0, 1], ArrowRight: [60, 0, 1], ArrowUp: [0, -60, 1], ArrowDown: [0, 60, 1],
      "+": [0, 0, 2], "=": [0, 0, 2], "-": [0, 0, 0.5], 0: [0, 0, 0],
    };
    const step = event.ctrlKey || event.metaKey ? undefined : steps[event.key];
    if (!step) return;
    event.preventDefault();
    look(view.x + unit() * step[0], view.y + unit() * step[1], view.zoom * step[2]);
  });
}

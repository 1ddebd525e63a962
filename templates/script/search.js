// The search for a site or a customer by its name.
import { columns, data, original } from "./data.js";
import { byID, element } from "./text.js";

/** @typedef {{name: string, site: number, copy: number, at: ?import("./data.js").Point}} Found One index is -1. */

/** @param {string} text */
function plainly(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** @param {(found: ?Found) => void} show */
export function offerSearch(show) {
  const input = /** @type {HTMLInputElement} */ (byID("search")), list = byID("matches");
  /** @type {(Found & {key: string})[] | undefined} */
  let all;
  const everything = () => {
    const found = data.sites.map(({ id, at }, site) => ({ name: id, key: plainly(id), site, copy: -1, at }));
    for (let i = 0; i < data.copies; i++) {
      if (i > 0 && original(i) === original(i - 1)) continue;
      const name = data.names[original(i)], isPlaced = data.map && !Number.isNaN(columns.x(i));
      found.push({ name, key: plainly(name), site: -1, copy: i, at: isPlaced ? [columns.x(i), columns.y(i)] : null });
    }
    return found;
  };
  input.oninput = () => {
    const key = plainly(input.value.trim()), most = 8;
    const matches = key === "" ? [] : (all ??= everything()).filter(found => found.key.includes(key));
    const best = [...matches.filter(found => found.key === key), ...matches.filter(found => found.key !== key)];
    show(null);
    list.replaceChildren(...best.slice(0, most).map(found => {
      const button = element("button", { type: "button" }, element("bdi", {}, found.name), " ",
        element("small", {}, found.site < 0 ? "customer" : "site"));
      button.onclick = () => {
        list.replaceChildren();
        show(found);
      };
      return button;
    }), key !== "" && matches.length === 0 ? "Nothing has that name." : "");
  };
  input.onkeydown = event => {
    if (event.key !== "Enter") return;
    event.preventDefault(); // or the key would also press the button that gets the focus
    list.querySelector("button")?.click();
  };
}

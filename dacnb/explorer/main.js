// The page: its tabs, its address, and the loop that draws.

import { Panel, element } from "./controls.js";
import { INTERVAL_ADVICE, intervalView } from "./view-interval.js";
import { MODEL_ADVICE, modelView } from "./view-model.js";
import { TRANSITION_ADVICE, transitionView } from "./view-transition.js";

/** @import { Setting } from "./controls.js" */
/** @import { Lattice } from "./grid.js" */

const VIEWS = [
  { name: "model", advice: MODEL_ADVICE, fill: modelView },
  { name: "transition", advice: TRANSITION_ADVICE, fill: transitionView },
  { name: "interval", advice: INTERVAL_ADVICE, fill: intervalView },
];

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @type {{lattices: Lattice[], bound: number, setting: Setting, isEmbedded: boolean}} */
const supplied = JSON.parse(find("#supplied").textContent ?? "");
const setting = { ...supplied.setting };
/** @type {() => boolean | void} */
let drawView = () => {};
let frame = 0;
let addressTimer = 0;

/** @param {string} address */
function valuesIn(address) {
  return new URLSearchParams(new URL(address).hash.slice(1));
}

/**
 * A value that is missing or no number is the usual one. The controls keep the rest in range.
 * @param {string} address
 */
function readAddress(address) {
  const typed = valuesIn(address);
  for (const [key, usual] of Object.entries(supplied.setting)) {
    const text = typed.get(key);
    const value = typeof usual === "number" ? Number(text) : text;
    Object.assign(setting, { [key]: text && !Number.isNaN(value) ? value : usual });
  }
  setting.seed >>>= 0;

  const named = supplied.lattices.find(({ name }) => spelling(name) === spelling(setting.lattice));
  find("#unknown").textContent = named ? "" : `There is no lattice called ${setting.lattice}.`;
  setting.lattice = named?.name ?? supplied.setting.lattice;
}

/** @param {string} name */
function spelling(name) {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/**
 * A link of the lesson names its first control, which a phone would hide under the picture.
 * @param {string} address
 */
function showNamedControl(address) {
  const id = valuesIn(address).get("control");
  document.getElementById(id ?? "")?.scrollIntoView({ block: "end" });
}

/** Browsers limit how often the address may change, so this waits until a slider rests. */
function writeAddress() {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    const pairs = Object.entries(setting).map(([key, value]) => [key, String(value)]);
    history.replaceState(null, "", `#${new URLSearchParams(pairs)}`);
  }, 200);
}

/** A view samples a little in each frame, so the controls never wait for long. */
function redraw() {
  frame ||= requestAnimationFrame(() => {
    frame = 0;
    if (drawView()) redraw();
  });
}

/** @param {boolean} rebuild */
function changed(rebuild) {
  if (rebuild) build();
  if (!supplied.isEmbedded) writeAddress();
  redraw();
}

function build() {
  const focused = document.activeElement?.id;
  const view = VIEWS.find(({ name }) => name === setting.view) ?? VIEWS[0];
  const tabs = VIEWS.map(({ name }) => {
    const onclick = () => {
      setting.view = name;
      setting.answer = "hidden";
      changed(true);
    };
    return element(
      "button",
      { id: name, ariaPressed: `${name === view.name}`, onclick },
      `The ${name}`,
    );
  });
  find("nav").replaceChildren(...tabs);

  const panel = new Panel(setting, supplied.lattices, supplied.bound, changed);
  drawView = view.fill(panel);
  panel.figure.append(panel.legend);
  const advice = element("p", { className: "advice" }, view.advice);
  find("main").replaceChildren(
    panel.figure,
    element("aside", {}, panel.controls, panel.status),
    advice,
  );
  if (focused) document.getElementById(focused)?.focus();
}

document.body.classList.toggle("embedded", supplied.isEmbedded);
readAddress(location.href);
build();
showNamedControl(location.href);
// By the time of this event, writeAddress may have replaced the link in `location`.
addEventListener("hashchange", ({ newURL }) => {
  readAddress(newURL);
  changed(true);
  showNamedControl(newURL);
});
new ResizeObserver(() => {
  if (frameElement) frameElement.setAttribute("height", String(document.body.offsetHeight + 2));
  redraw();
}).observe(document.body);

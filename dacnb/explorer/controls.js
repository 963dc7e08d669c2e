// The parts that every view is made of. A control changes one value of the setting.

/** @import { Lattice } from "./grid.js" */

/**
 * @typedef {object} Setting
 * @property {string} view
 * @property {string} lattice
 * @property {string} show
 * @property {string} answer It is "shown" or "hidden".
 * @property {number} p
 * @property {number} r
 * @property {number} size
 * @property {number} L
 * @property {number} ell
 * @property {number} n
 * @property {number} eps
 * @property {number} seed
 */

/** @typedef {"p" | "r" | "size" | "L" | "ell" | "n" | "eps"} NumberKey */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * The multiples of 1 / parts, from the first to the last.
 * @param {number} first
 * @param {number} last
 */
export function evenly(first, last, parts = 1) {
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) / parts);
}

/** What one view shows: a picture, with its controls and its words beside it. */
export class Panel {
  /**
   * @param {Setting} setting
   * @param {Lattice[]} lattices
   * @param {number} bound The constant of the theorem.
   * @param {(rebuild: boolean) => void} changed
   */
  constructor(setting, lattices, bound, changed) {
    this.setting = setting;
    this.lattices = lattices;
    this.bound = bound;
    this.changed = changed;
    this.lattice = lattices.find(({ name }) => name === setting.lattice) ?? lattices[0];
    this.figure = element("figure");
    this.legend = element("figcaption");
    this.controls = element("div", { className: "controls" });
    this.status = element("p", { className: "status", role: "status" });
  }

  /**
   * @param {"lattice" | "show"} key
   * @param {string} label
   * @param {string[]} choices
   */
  menu(key, label, choices) {
    const select = element("select", { id: key }, ...choices.map((text) => new Option(text, text)));
    select.value = this.setting[key] = choices.includes(this.setting[key])
      ? this.setting[key]
      : choices[0];
    select.onchange = () => {
      this.setting[key] = select.value;
      if (key === "lattice" && this.setting.view !== "interval") this.setting.answer = "hidden";
      this.changed(key === "lattice"); // the other controls depend on the lattice
    };
    this.controls.append(element("label", { className: "menu" }, label, select));
  }

  latticeMenu() {
    this.menu(
      "lattice",
      "lattice",
      this.lattices.map(({ name }) => name),
    );
  }

  /**
   * A slider through these values. A value from a link is one of them too, if it is in their range.
   * @param {NumberKey} key
   * @param {string} label
   * @param {number[]} usual
   */
  slider(key, label, usual) {
    const given = Math.min(Math.max(this.setting[key], Math.min(...usual)), Math.max(...usual));
    const start = usual.every(Number.isInteger) ? Math.round(given) : given;
    const values = [...new Set([...usual, start])].sort((x, y) => x - y);
    const input = element("input", { id: key, type: "range", max: String(values.length - 1) });
    const shown = element("b");
    const take = () => {
      const value = (this.setting[key] = values[input.valueAsNumber]);
      shown.textContent = input.ariaValueText =
        value && value < 1e-3 ? value.toExponential() : `${value}`;
    };
    input.valueAsNumber = values.indexOf(start);
    take();
    input.oninput = () => {
      take();
      this.changed(false);
    };
    const row = element(
      "label",
      { className: "slider" },
      element("span", {}, `${label} = `, shown),
      input,
    );
    this.controls.append(row);
    return row;
  }

  /**
   * @param {string} id
   * @param {string} label
   * @param {() => void} act It changes the setting.
   */
  button(id, label, act) {
    const onclick = () => {
      act();
      this.changed(false);
    };
    const button = element("button", { id, onclick }, label);
    this.controls.append(button);
    return button;
  }

  /** @param {string} label */
  newSampleButton(label) {
    this.button("seed", label, () => (this.setting.seed = (this.setting.seed + 1) >>> 0));
  }

  /** A class should guess first, so the answer waits until it is asked for. */
  answerButton() {
    const label = () => (this.showsAnswer ? "Hide the answer" : "Show the answer");
    const button = this.button("answer", label(), () => {
      this.setting.answer = this.showsAnswer ? "hidden" : "shown";
      button.textContent = label();
    });
  }

  get showsAnswer() {
    return this.setting.answer === "shown";
  }

  /** @param {string} description */
  chart(description) {
    const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
    Object.assign(svg, { role: "img", ariaLabel: description });
    this.figure.append(svg);
    return svg;
  }

  /** @param {string[][]} entries A colour and its meaning. */
  key(entries) {
    const items = entries.map(([colour, meaning]) => {
      const swatch = element("i");
      swatch.style.background = colour;
      return element("span", {}, swatch, meaning);
    });
    this.legend.replaceChildren(...items);
  }

  /**
   * @param {string} text
   * @param {boolean} isBusy While it is, a screen reader waits.
   */
  say(text, isBusy = false) {
    this.status.ariaBusy = String(isBusy);
    this.status.textContent = text;
  }
}

// The second view: boxes of several sizes are sampled, and their crossing probability sharpens.

import { drawChart } from "./chart.js";
import { evenly } from "./controls.js";
import { SCALE, randomWords } from "./field.js";
import { makeGrid } from "./grid.js";
import { divide, thresholds } from "./model.js";

/** @import { Panel } from "./controls.js" */

const BOXES = 400;
const SIZES = [
  { size: 8, colour: "#CC79A7" },
  { size: 16, colour: "#E69F00" },
  { size: 48, colour: "#009E73" },
  { size: 128, colour: "#2B8FD0" },
];

export const TRANSITION_ADVICE =
  "Each curve is the share of boxes that black crosses at the level r. " +
  "As the boxes grow it sharpens into a step, whose place is the critical value. " +
  "Raise p until the bond clusters are as large as the boxes, and the step is gone.";

/**
 * Fill the panel, and return the function that draws it. That returns true while it has more to do.
 * @param {Panel} panel
 */
export function transitionView(panel) {
  const { setting, lattice } = panel;
  panel.latticeMenu();
  panel.slider("p", "open edges p", [...evenly(0, 40, 40), ...lattice.known.map(([p]) => p)]);
  panel.newSampleButton("New samples");
  panel.answerButton();
  panel.key(SIZES.map(({ size, colour }) => [colour, `${size} × ${size} sites`]));
  const svg = panel.chart("The crossing probability against r, for four sizes of box");
  const grids = SIZES.map(({ size }) => makeGrid(lattice, size, size));
  let sampled = "";
  /** @type {number[][]} */
  let levels = [];

  function addOneBoxOfEachSize() {
    grids.forEach((grid, k) => {
      const size = grid.width;
      const name = { seed: setting.seed, stream: size, index: levels[k].length };
      const box = divide(grid, randomWords(name, size, size), setting.p);
      const { horizontal } = thresholds(box, { x0: 0, x1: size, y0: 0, y1: size });
      levels[k].push(Math.min(1, horizontal / SCALE));
      levels[k].sort((x, y) => x - y);
    });
  }

  /** @param {number[] | undefined} known */
  function remark(known) {
    if (setting.p >= lattice.pc) {
      return `From p = ${lattice.pc.toFixed(3)} on, a few huge clusters decide, at every size.`;
    }
    if (!panel.showsAnswer) return "Where will the step be in a very large box?";
    if (lattice.isTriangular) return "The critical value is 1/2, by a theorem.";
    if (!known) return "No interval is stored for this lattice and p.";
    return `The critical value lies between ${known[1]} and ${known[2]}, by a stored confidence interval.`;
  }

  return () => {
    if (sampled !== `${setting.p} ${setting.seed}`) {
      sampled = `${setting.p} ${setting.seed}`;
      levels = SIZES.map(() => []);
    }
    if (levels[0].length < BOXES) addOneBoxOfEachSize();
    const count = levels[0].length;
    const known = lattice.known.find(([p]) => panel.showsAnswer && p === setting.p);
    drawChart(svg, {
      label: "crossing probability",
      top: 1,
      curves: SIZES.map(({ colour }, k) => ({ levels: levels[k], step: 1 / count, colour })),
      shaded: known && { lower: known[1], upper: known[2], label: "the critical value" },
    });
    panel.say(`${count} of ${BOXES} boxes of each size. ${remark(known)}`, count < BOXES);
    return count < BOXES;
  };
}

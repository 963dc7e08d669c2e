// The third view: samples arrive, and the rank m picks the two ends of a confidence interval.

import { BLACK_PATH, WHITE_PATH, drawChart } from "./chart.js";
import { evenly } from "./controls.js";
import { randomWords } from "./field.js";
import { makeGrid } from "./grid.js";
import { divide, sampleOf } from "./model.js";
import { ends, rank, successLevels } from "./ranks.js";

/** @import { Panel } from "./controls.js" */
/** @import { Grid } from "./grid.js" */
/** @import { Sample } from "./model.js" */

/** A frame takes so many samples, or so many milliseconds, at most. */
const [SAMPLES_A_FRAME, FRAME_BUDGET] = [4, 10];

export const INTERVAL_ADVICE =
  "The curves count the boxes in which black, or white, has both its crossings. " +
  "Where they reach the rank m, they give the two ends. " +
  "Make the margin ℓ thin: boxes that a bond cluster escapes from never count, so the curves stay below m.";

/**
 * Why a setting cannot work, or nothing if it can.
 * @param {Panel} panel
 * @param {number} L
 */
function obstacle({ setting: { p, ell, n, eps }, lattice, bound }, L) {
  if (p >= lattice.pc) {
    return `From p = ${lattice.pc.toFixed(3)} on, bond clusters outgrow every margin. Lower p.`;
  }
  if (L - 2 * ell < 2) {
    return `Two margins of ${ell} leave no room in a box of height ${L}. Lower ℓ, or raise L.`;
  }
  if (rank(n, eps, bound) > n) {
    const least = Math.ceil(Math.log(eps / 2) / Math.log(bound));
    return `Even ${n} successes of ${n} could be luck. This ε needs ${least} samples or more.`;
  }
  return "";
}

/**
 * @param {Panel} panel
 * @param {Sample[][]} samples Those of each orientation.
 * @param {number} m
 */
function conclusion({ setting: { n, eps }, showsAnswer }, samples, m) {
  const escaped = Math.max(...samples.map((each) => each.filter((x) => x.escaped).length));
  const escapes = `In ${escaped || "none"} of the boxes a cluster reached the border.`;
  if (samples[0].length < n) return `So far there are ${samples[0].length} of ${n} boxes.`;
  if (!showsAnswer) return `How many of these ${n} boxes must succeed to convince you?`;
  if (escaped > n - m) {
    return (
      `${escapes} That leaves fewer than m = ${m} that can succeed. ` +
      "So the interval is [0, 1], which is true but useless. Raise ℓ, or lower p."
    );
  }
  const { lower, upper } = ends(samples, m);
  const outward = [Math.floor(1000 * lower) / 1000, Math.ceil(1000 * upper) / 1000];
  return (
    `The critical value is in [${outward.map((end) => end.toFixed(3)).join(", ")}], except with ` +
    `probability ${eps}, if the setting was chosen beforehand. ${escapes} ` +
    `There would still be an interval with ${n - m} such boxes.`
  );
}

/**
 * Fill the panel, and return the function that draws it. That returns true while it has more to do.
 * @param {Panel} panel
 */
export function intervalView(panel) {
  const { setting, lattice } = panel;
  panel.latticeMenu();
  panel.slider("p", "open edges p", evenly(0, 40, 40));
  panel.slider("L", "height of a box L", [16, 24, 32, 48, 64, 96, 128]);
  panel.slider("ell", "margin ℓ", evenly(1, 40));
  panel.slider("n", "samples n", [10, 25, 50, 100, 153, 200, 400, 800]);
  panel.slider("eps", "chance of an error ε", [1e-9, 1e-6, 1e-3, 0.05, 0.5]);
  panel.newSampleButton("New samples");
  panel.answerButton();
  const workable = Math.floor(20 * lattice.pc) / 40;
  const offer = panel.button("offer", `Use p = ${workable}`, () => {
    setting.p = workable;
    panel.changed(true); // so that the slider follows
  });
  const dashed = lattice.drawings.length > 1 ? [["transparent", "dashed: vertical boxes"]] : [];
  panel.key([[BLACK_PATH, "black succeeds"], [WHITE_PATH, "white succeeds"], ...dashed]);
  const svg = panel.chart("The number of successful samples against r");
  let sampled = "";
  /** @type {{grid: Grid, samples: Sample[]}[]} */
  let runs = [];

  function addSamples() {
    const deadline = performance.now() + FRAME_BUDGET;
    for (let k = 0; k < SAMPLES_A_FRAME && runs[0].samples.length < setting.n; k++) {
      runs.forEach(({ grid, samples }, stream) => {
        const name = { seed: setting.seed, stream, index: samples.length };
        const words = randomWords(name, grid.width, grid.height);
        samples.push(sampleOf(divide(grid, words, setting.p), setting.ell));
      });
      if (performance.now() > deadline) break;
    }
  }

  return () => {
    const { n, p, ell, seed } = setting;
    const L = Math.ceil(setting.L / lattice.period) * lattice.period;
    const axes = { label: "successful samples", top: n, curves: [] };
    const reason = obstacle(panel, L);
    offer.hidden = p < lattice.pc;
    if (reason) {
      drawChart(svg, axes);
      panel.say(reason);
      return false;
    }
    if (sampled !== [L, ell, p, seed].join()) {
      sampled = [L, ell, p, seed].join();
      runs = lattice.drawings.map((_, k) => ({
        grid: makeGrid(lattice, 2 * L, L, k),
        samples: [],
      }));
    }
    addSamples();

    const samples = runs.map((run) => run.samples.slice(0, n));
    const isBusy = samples[0].length < n;
    const m = rank(n, setting.eps, panel.bound);
    const curves = samples.map(successLevels).flatMap(({ black, white }, k) => [
      { levels: black, step: 1, colour: BLACK_PATH, dashed: k > 0 },
      { levels: white, step: 1, colour: WHITE_PATH, dashed: k > 0, fromRight: true },
    ]);
    const shaded = isBusy ? undefined : { ...ends(samples, m), label: "the interval" };
    const answer = panel.showsAnswer ? { shaded, rule: { height: m, label: `m = ${m}` } } : {};
    drawChart(svg, { ...axes, curves, ...answer });
    const rounded = L === setting.L ? "" : ` On this lattice, L is rounded up to ${L}.`;
    panel.say(conclusion(panel, samples, m) + rounded, isBusy);
    return isBusy;
  };
}

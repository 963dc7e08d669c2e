// The first view: one box, which follows p and r on the same random numbers.

import { BLACK_PATH, WHITE_PATH } from "./chart.js";
import { element, evenly } from "./controls.js";
import { SCALE, randomWords } from "./field.js";
import { makeGrid } from "./grid.js";
import { divide, thresholds } from "./model.js";
import { blackPath, whitePath } from "./paths.js";
import { Picture, pixel } from "./picture.js";

/** @import { Panel } from "./controls.js" */

const [BLACK, WHITE] = [pixel(34, 34, 34), pixel(255, 255, 255)];
const [POINTED, DECIDING] = ["#C800C8", "#00B377"];
/** Hues a golden angle apart, so that clusters which start near each other look different. */
const HUES = Uint32Array.from({ length: 89 }, (_, k) => {
  const [red, green, blue] = [0, 1, 2].map((third) => 150 + 95 * Math.cos(2.4 * k + 2.094 * third));
  return pixel(red, green, blue);
});

/**
 * A function that works its result out again only when its key has changed.
 * @template Result
 * @param {() => Result} compute
 */
function remembering(compute) {
  /** @type {{key: string, result: Result} | undefined} */
  let last;
  return (/** @type {unknown[]} */ ...values) => {
    if (last?.key !== values.join()) last = { key: values.join(), result: compute() };
    return last.result;
  };
}

export const MODEL_ADVICE =
  "Each edge is open with probability p, and each cluster of open edges is black with probability r. " +
  "Raise r until a black path crosses. One cluster decides that, at the threshold of the box. " +
  "Then raise p and watch the clusters merge, or point at one to see it whole.";

/**
 * Fill the panel, and return the function that draws it.
 * @param {Panel} panel
 */
export function modelView(panel) {
  const { setting, lattice } = panel;
  panel.latticeMenu();
  panel.menu("show", "show", ["colours", "bond clusters"]);
  panel.slider("size", "sites across", [8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256]);
  panel.slider("p", "open edges p", evenly(0, 100, 100));
  const marker = element("i", { className: "marker", title: "the threshold of this box" });
  panel.slider("r", "chance of black r", evenly(0, 200, 200)).append(marker);
  panel.newSampleButton("New sample");
  panel.answerButton();
  const canvas = element("canvas", { tabIndex: 0, role: "application" });
  canvas.ariaLabel = "The box. The arrow keys point at its clusters.";
  panel.figure.append(canvas);

  const pictureFor = remembering(() => {
    const pixels = Math.min(2, devicePixelRatio);
    canvas.width = Math.max(1, pixels * canvas.clientWidth);
    canvas.height = Math.max(1, pixels * canvas.clientHeight);
    return new Picture(canvas, lattice, makeGrid(lattice, setting.size, setting.size));
  });
  const picture = () => pictureFor(setting.size, canvas.clientWidth, canvas.clientHeight);
  const wordsFor = remembering(() => {
    return randomWords({ seed: setting.seed, stream: 0, index: 0 }, setting.size, setting.size);
  });
  const boxFor = remembering(() => {
    const box = divide(picture().grid, wordsFor(setting.size, setting.seed), setting.p);
    const whole = { x0: 0, x1: setting.size, y0: 0, y1: setting.size };
    return { box, threshold: thresholds(box, whole).horizontal / SCALE };
  });
  let pointed = -1;

  function draw() {
    const { box, threshold } = boxFor(setting.size, setting.seed, setting.p);
    /** @param {number} site */
    const isBlack = (site) => box.marks[site] < setting.r * SCALE;
    const colours = box.marks.map((_, site) => {
      if (setting.show === "colours") return isBlack(site) ? BLACK : WHITE;
      return HUES[box.clusters[site] % HUES.length];
    });
    picture().drawSites(box, colours);
    /**
     * @param {number} member
     * @param {string} colour
     */
    const outline = (member, colour) => {
      picture().drawOutline((site) => box.clusters[site] === box.clusters[member], colour);
    };

    const isCrossed = threshold < setting.r;
    const key = [];
    const sentences = [];
    if (setting.show === "colours") {
      const colour = isCrossed ? BLACK_PATH : WHITE_PATH;
      picture().drawPath((isCrossed ? blackPath : whitePath)(box.grid, isBlack), colour);
      key.push([colour, isCrossed ? "black path" : "white path, which may jump across a face"]);
      sentences.push(isCrossed ? "A black path crosses." : "A white path blocks.");
    } else {
      key.push(["transparent", "Each bond cluster has one hue."]);
      sentences.push(`The number of bond clusters is ${new Set(box.clusters).size}.`);
    }

    const deciding = box.marks.indexOf(threshold * SCALE);
    const isTold = setting.show === "colours" && panel.showsAnswer;
    marker.hidden = deciding < 0 || !isTold;
    if (!marker.hidden) {
      marker.style.setProperty("--at", String(threshold));
      outline(deciding, DECIDING);
      picture().drawRing(deciding, DECIDING);
      key.push([DECIDING, "the cluster that decides"]);
      sentences.push(`The threshold of this box is ${threshold.toFixed(3)}.`);
    }
    if (pointed in box.marks) {
      outline(pointed, POINTED);
      const mark = (box.marks[pointed] / SCALE).toFixed(3);
      sentences.push(`The cluster that you point at turns black at r = ${mark}.`);
    }
    panel.key(key);
    panel.say(sentences.join(" "));
  }

  /** @param {number} site */
  function point(site) {
    if (site === pointed) return;
    pointed = site;
    panel.changed(false);
  }
  canvas.onpointermove = canvas.onpointerdown = (event) => point(picture().siteAt(event));
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && point(-1);
  canvas.onblur = () => point(-1);
  canvas.onkeydown = (event) => {
    const { size } = setting;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: size, ArrowDown: -size }[event.key];
    if (!step) return;
    event.preventDefault();
    const middle = Math.floor(size / 2) * (size + 1);
    point(pointed < 0 ? middle : (pointed + step + size * size) % (size * size));
  };
  return draw;
}

// The black path that crosses a box from left to right, or the white one that blocks it.

import { ABSENT, STEPS, forNeighbours } from "./grid.js";

/** @import { Grid } from "./grid.js" */

const UNSEEN = -2;
const START = -1;
const DIRECTIONS = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
];

/**
 * The sites of a shortest black crossing, or none.
 * @param {Grid} grid
 * @param {(site: number) => boolean} isBlack
 */
export function blackPath(grid, isBlack) {
  const cameFrom = new Int32Array(grid.width * grid.height).fill(UNSEEN);
  /** @type {number[]} */
  const queue = [];
  let here = START;
  /** @param {number} site */
  const reach = (site) => {
    if (cameFrom[site] === UNSEEN && isBlack(site)) {
      cameFrom[site] = here;
      queue.push(site);
    }
  };
  for (let y = 0; y < grid.height; y++) reach(y * grid.width);
  for (here of queue) {
    if (here % grid.width === grid.width - 1) {
      const path = [];
      for (let site = here; site !== START; site = cameFrom[site]) path.push(site);
      return path;
    }
    forNeighbours(grid, here, reach);
  }
  return [];
}

/**
 * The white sites that stop black, in a box that black does not cross.
 *
 * A walker goes round the black sites that are attached to the left side, with one hand on their
 * boundary, as in dacnb/independent.py. White sites that the hand meets in turn share a face.
 * @param {Grid} grid
 * @param {(site: number) => boolean} isBlack
 */
export function whitePath({ width, height, edges }, isBlack) {
  const met = [];
  let [x, y, hand] = [-1, 0, 5]; // the walker starts in a black column left of the box
  while (x < width - 1) {
    hand = (hand + 1) % 6;
    const [dx, dy] = DIRECTIONS[hand];
    const left = Math.min(x, x + dx);
    if (y + dy === height) break;
    if (y + dy < 0) met.length = 0; // the path starts where the hand last left the first row
    if (y + dy < 0 || left < -1 || (left === -1 && dx === dy)) continue;
    if (left >= 0) {
      const k = STEPS.findIndex(([u, v]) => u === Math.abs(dx) && v === Math.abs(dy));
      if (edges[3 * (Math.min(y, y + dy) * width + left) + k] === ABSENT) continue;
    }
    const site = (y + dy) * width + x + dx;
    if (x + dx === -1 || isBlack(site)) {
      [x, y, hand] = [x + dx, y + dy, (hand + 3) % 6];
    } else {
      met.push(site);
    }
  }
  return withoutLoops(met);
}

/** @param {number[]} sites */
function withoutLoops(sites) {
  const lastVisit = new Map(sites.map((site, k) => [site, k]));
  const path = [];
  for (let k = 0; k < sites.length; k = Number(lastVisit.get(sites[k])) + 1) path.push(sites[k]);
  return path;
}

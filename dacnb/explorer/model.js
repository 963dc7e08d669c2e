// Bond clusters, thresholds and escapes, as docs/method.md defines them.

import { SCALE } from "./field.js";
import { ABSENT, WELDED, forNeighbours } from "./grid.js";

/** @import { Area, Grid } from "./grid.js" */

/**
 * One box at one p.
 * @typedef {object} Box
 * @property {Grid} grid
 * @property {Uint8Array} isOpen For each edge, laid out like `grid.edges`.
 * @property {Int32Array} clusters For each site, the first site of its bond cluster.
 * @property {Uint32Array} marks For each site, the mark of its bond cluster.
 */

/** @typedef {{a: number, b: number, c: number, d: number, escaped: boolean}} Sample */

/**
 * The root of a site's tree, with the path to it halved on the way.
 * @param {Int32Array} parent
 * @param {number} site
 */
function rootOf(parent, site) {
  while (parent[site] !== site) {
    parent[site] = parent[parent[site]];
    site = parent[site];
  }
  return site;
}

/**
 * @param {Grid} grid
 * @param {Uint32Array} words
 * @param {number} p
 * @returns {Box}
 */
export function divide(grid, words, p) {
  const sites = grid.width * grid.height;
  const limit = Math.round(p * SCALE);
  const isOpen = new Uint8Array(3 * sites);
  const clusters = new Int32Array(sites).map((_, site) => site);
  for (let site = 0; site < sites; site++) {
    for (let k = 0; k < 3; k++) {
      const state = grid.edges[3 * site + k];
      if (state === WELDED || (state !== ABSENT && words[4 * site + k] < limit)) {
        isOpen[3 * site + k] = 1;
        const one = rootOf(clusters, site);
        const other = rootOf(clusters, site + grid.strides[k]);
        clusters[Math.max(one, other)] = Math.min(one, other); // so a root is a first site
      }
    }
  }
  const marks = new Uint32Array(sites);
  for (let site = 0; site < sites; site++) {
    clusters[site] = rootOf(clusters, site);
    marks[site] = words[4 * clusters[site] + 3];
  }
  return { grid, isOpen, clusters, marks };
}

const [LEFT, RIGHT, FIRST_ROW, LAST_ROW] = [1, 2, 4, 8];
const MOST_SITES = 2 ** 20;

/**
 * The marks at which black first crosses an area. Its sites turn black in the order of their marks.
 * @param {Box} box
 * @param {Area} area
 */
export function thresholds({ grid, marks }, { x0, x1, y0, y1 }) {
  const sides = new Uint8Array(marks.length);
  const order = new Float64Array((x1 - x0) * (y1 - y0)); // a mark and a site fit in one double
  let count = 0;
  for (let y = y0; y < y1; y++) {
    for (let x = x0; x < x1; x++) {
      const site = y * grid.width + x;
      if (x === x0) sides[site] |= LEFT;
      if (x === x1 - 1) sides[site] |= RIGHT;
      if (y === y0) sides[site] |= FIRST_ROW;
      if (y === y1 - 1) sides[site] |= LAST_ROW;
      order[count++] = marks[site] * MOST_SITES + site;
    }
  }

  const parent = new Int32Array(marks.length).fill(-1); // -1 while a site is white
  const found = { horizontal: Infinity, vertical: Infinity };
  let root = 0;
  /** @param {number} neighbour */
  const join = (neighbour) => {
    if (parent[neighbour] < 0) return;
    const other = rootOf(parent, neighbour);
    sides[other] |= sides[root];
    parent[root] = other;
    root = other;
  };
  for (const entry of order.sort()) {
    const site = entry - Math.floor(entry / MOST_SITES) * MOST_SITES;
    parent[site] = root = site;
    forNeighbours(grid, site, join);
    if (sides[root] & LEFT && sides[root] & RIGHT) {
      found.horizontal = Math.min(found.horizontal, marks[site]);
    }
    if (sides[root] & FIRST_ROW && sides[root] & LAST_ROW) {
      found.vertical = Math.min(found.vertical, marks[site]);
    }
    if (Math.max(found.horizontal, found.vertical) < Infinity) break;
  }
  return found;
}

/**
 * Whether one bond cluster meets both the area and the outermost ring of the box.
 * @param {Box} box
 * @param {Area} area
 */
function escapes({ grid: { width, height }, clusters }, { x0, x1, y0, y1 }) {
  const onRing = new Uint8Array(clusters.length);
  for (let y = 0; y < height; y++) {
    const step = y === 0 || y === height - 1 ? 1 : width - 1;
    for (let x = 0; x < width; x += step) onRing[clusters[y * width + x]] = 1;
  }
  for (let y = y0; y < y1; y++) {
    for (let x = x0; x < x1; x++) {
      if (onRing[clusters[y * width + x]]) return true;
    }
  }
  return false;
}

/**
 * The four thresholds of a box of 2L x L sites with the margin ell, and whether it escapes.
 * @param {Box} box
 * @param {number} ell
 * @returns {Sample}
 */
export function sampleOf(box, ell) {
  const L = box.grid.height;
  const R = { x0: ell, x1: 2 * L - ell, y0: ell, y1: L - ell };
  const { horizontal: a, vertical: b } = thresholds(box, R);
  const { horizontal: c, vertical: d } = thresholds(box, { ...R, x1: L - ell });
  return { a, b, c, d, escaped: escapes(box, R) };
}

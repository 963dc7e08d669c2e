// A box of a lattice, as drawn on the grid. The site (x, y) has the number y * width + x.

/**
 * What Python supplies of a lattice.
 * @typedef {object} Lattice
 * @property {string} name
 * @property {number} pc The density above which a bond cluster is infinite.
 * @property {boolean} isTriangular
 * @property {number} period
 * @property {string[]} drawings For each orientation, a digit for each edge of one period.
 * @property {number[][]} places Where the sites of one period lie in the plane.
 * @property {number[][]} shifts Where one period to the right, and one upward, lead.
 * @property {number[][]} known The stored intervals for r_c, each as p, lower, upper.
 */

/**
 * @typedef {object} Grid
 * @property {number} width
 * @property {number} height
 * @property {Uint8Array} edges At 3 * site + k, the state of its edge along STEPS[k].
 * @property {number[]} strides How much STEPS[k] adds to the number of a site.
 */

/** @typedef {{x0: number, x1: number, y0: number, y1: number}} Area Without x1 and y1. */

export const STEPS = [
  [1, 0],
  [0, 1],
  [1, 1],
];
export const ABSENT = 0;
export const WELDED = 2;

/**
 * @param {Lattice} lattice
 * @param {number} width
 * @param {number} height
 * @param {number} orientation 0 for horizontal boxes, and 1 for vertical ones.
 * @returns {Grid}
 */
export function makeGrid(lattice, width, height, orientation = 0) {
  const { period } = lattice;
  const digits = lattice.drawings[orientation];
  const edges = new Uint8Array(3 * width * height);
  STEPS.forEach(([dx, dy], k) => {
    for (let y = 0; y + dy < height; y++) {
      for (let x = 0; x + dx < width; x++) {
        const digit = digits[(k * period + (y % period)) * period + (x % period)];
        edges[3 * (y * width + x) + k] = Number(digit);
      }
    }
  });
  return { width, height, edges, strides: STEPS.map(([dx, dy]) => dy * width + dx) };
}

/**
 * Call `visit` with each neighbour of a site.
 * @param {Grid} grid
 * @param {number} site
 * @param {(neighbour: number) => void} visit
 */
export function forNeighbours({ edges, strides }, site, visit) {
  for (let k = 0; k < 3; k++) {
    const before = site - strides[k];
    if (edges[3 * site + k] !== ABSENT) visit(site + strides[k]);
    if (before >= 0 && edges[3 * before + k] !== ABSENT) visit(before);
  }
}

/**
 * Where each site lies in the plane, as x and y in turn.
 * @param {Lattice} lattice
 * @param {Grid} grid
 */
export function positionsOf({ period, places, shifts }, { width, height }) {
  const positions = new Float64Array(2 * width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const place = places[(y % period) * period + (x % period)];
      const across = Math.floor(x / period);
      const upward = Math.floor(y / period);
      for (const axis of [0, 1]) {
        const shift = across * shifts[0][axis] + upward * shifts[1][axis];
        positions[2 * (y * width + x) + axis] = place[axis] + shift;
      }
    }
  }
  return positions;
}

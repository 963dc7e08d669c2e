// From samples to an interval, as docs/method.md defines it.

import { SCALE } from "./field.js";

/** @import { Sample } from "./model.js" */

/**
 * The least m with P(Binomial(n, bound) >= m) <= eps / 2. It is n + 1 if n is too small.
 * @param {number} n
 * @param {number} eps
 * @param {number} bound
 */
export function rank(n, eps, bound) {
  let logChance = n * Math.log(bound); // of exactly k successes
  let tail = 0;
  for (let k = n; k > 0; k--) {
    tail += Math.exp(logChance);
    if (tail > eps / 2) return k + 1;
    logChance += Math.log(((k / (n - k + 1)) * (1 - bound)) / bound);
  }
  return 1;
}

/**
 * For the samples that do not escape: the levels from which black succeeds, in rising order, and
 * those up to which white does, in falling order.
 * @param {Sample[]} samples
 */
export function successLevels(samples) {
  const kept = samples.filter((sample) => !sample.escaped);
  const black = kept.map(({ a, d }) => Math.min(1, (Math.max(a, d) + 1) / SCALE));
  const white = kept.map(({ b, c }) => Math.min(1, Math.min(b, c) / SCALE));
  return { black: black.sort((x, y) => x - y), white: white.sort((x, y) => y - x) };
}

/**
 * The smallest interval that contains that of each orientation.
 * @param {Sample[][]} orientations
 * @param {number} m
 */
export function ends(orientations, m) {
  const levels = orientations.map(successLevels);
  return {
    lower: Math.min(...levels.map(({ white }) => white[m - 1] ?? 0)),
    upper: Math.max(...levels.map(({ black }) => black[m - 1] ?? 1)),
  };
}

// The random numbers: Philox4x32-10, as in docs/store.md, with the key (seed, stream).

export const SCALE = 2 ** 32;

/**
 * The upper half of a 64-bit product. Each partial product is exact in a double.
 * @param {number} a
 * @param {number} b
 */
function highProduct(a, b) {
  const low = a * (b & 0xffff);
  const high = a * (b >>> 16);
  return Math.floor((high + Math.floor(low / 0x10000)) / 0x10000);
}

/**
 * Four words for each site of a box, in row order: three for its edges, and its own mark.
 * @param {{seed: number, stream: number, index: number}} name Which box it is.
 * @param {number} width
 * @param {number} height
 */
export function randomWords({ seed, stream, index }, width, height) {
  const words = new Uint32Array(4 * width * height);
  for (let site = 0; site < width * height; site++) {
    let c0 = site % width;
    let c1 = Math.floor(site / width);
    let c2 = index;
    let c3 = 0;
    for (let round = 0; round < 10; round++) {
      const next0 = highProduct(0xcd9e8d57, c2) ^ c1 ^ (seed + Math.imul(round, 0x9e3779b9));
      const next2 = highProduct(0xd2511f53, c0) ^ c3 ^ (stream + Math.imul(round, 0xbb67ae85));
      c1 = Math.imul(0xcd9e8d57, c2);
      c3 = Math.imul(0xd2511f53, c0);
      c0 = next0;
      c2 = next2;
    }
    words[4 * site] = c0;
    words[4 * site + 1] = c1;
    words[4 * site + 2] = c2;
    words[4 * site + 3] = c3;
  }
  return words;
}

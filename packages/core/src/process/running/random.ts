/** Numbers in [0, 1) that depend on nothing but the seed: a counter, scrambled by multiplications and shifts. */
export function seededRandom(seed: number): () => number {
  let counter = scramble(seed >>> 0) ^ Math.floor(seed / 2 ** 32);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return (scramble(counter) >>> 0) / 2 ** 32;
  };
}

function scramble(bits: number): number {
  const once = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** A seeded generator (Park and Miller's). Set KEG_SEED to try other sequences. */
export function seeded(defaultSeed) {
  const seed = Number(process.env.KEG_SEED ?? defaultSeed);
  let state = ((seed * 7919) % 2147483646) + 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  return { seed, below, pick: (items) => items[below(items.length)] };
}

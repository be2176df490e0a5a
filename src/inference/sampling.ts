import seedrandom from 'seedrandom';

export type Seed = number | string;

/** Fits and sweeps are repeatable unless the caller asks for other draws. */
export const DEFAULT_SEED = 1;

/** Columns of shares in [0, 1). Each has one in each of `count` equal strata, in random order. */
export function latinHypercube(count: number, dimensions: number, seed: Seed): Float64Array[] {
  const random = seedrandom.alea(String(seed));
  return Array.from({ length: dimensions }, () => {
    const shares = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      const j = Math.floor(random() * (i + 1));
      shares[i] = shares[j];
      shares[j] = (i + random()) / count;
    }
    return shares;
  });
}

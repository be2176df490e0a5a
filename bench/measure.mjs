// Timing and reporting for the suites.

/**
 * The least time in milliseconds of each action. They take turns, so that a busy spell of the machine
 * affects them alike, for at least `rounds` rounds and `seconds` seconds.
 */
export async function bestTimes(actions, { rounds = 5, seconds = 1 } = {}) {
  const best = actions.map(() => Infinity);
  const end = performance.now() + 1000 * seconds;
  for (let round = 0; round < rounds || performance.now() < end; round++) {
    for (const [i, action] of actions.entries()) {
      // A quick action runs several times in its turn, so that it finds its data in the cache.
      for (const turn = performance.now(); performance.now() - turn < 5;) {
        const start = performance.now();
        const result = action();
        if (result instanceof Promise) await result;
        best[i] = Math.min(best[i], performance.now() - start);
      }
    }
  }
  return best;
}

export const figure = (value) => String(Number(value.toPrecision(3)));

/** Prints a figure, with its target if it has one: `{ atMost }` or `{ atLeast }`. */
export function report(what, value, { unit = '×', atMost, atLeast, detail } = {}) {
  const met = !(value > atMost) && !(value < atLeast);
  const bound = atMost !== undefined ? `≤ ${atMost}` : atLeast !== undefined ? `≥ ${atLeast}` : '';
  const verdict = bound && `${bound} ${met ? 'met' : 'MISSED'}`;
  const amount = `${figure(value)} ${unit}`;
  console.log(
    `${what.padEnd(66)} ${amount.padEnd(10)} ${verdict.padEnd(14)} ${detail ?? ''}`.trimEnd(),
  );
}

/** Prints the ratio of two times. */
export function reportRatio(what, time, baseline, target) {
  report(what, time / baseline, {
    ...target,
    detail: `${figure(time)} ms / ${figure(baseline)} ms`,
  });
}

/** The largest difference between two sets of series, as a share of the second's largest value. */
export function relativeError(series, reference) {
  let [error, scale] = [0, 0];
  for (const [name, values] of Object.entries(reference)) {
    values.forEach((value, k) => {
      error = Math.max(error, Math.abs(series[name][k] - value));
      scale = Math.max(scale, Math.abs(value));
    });
  }
  return error / scale;
}

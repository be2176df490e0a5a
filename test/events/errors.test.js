import { defineModel, simulate } from 'epifrac';
import { describe, expect, it } from 'vitest';
import { expectError } from '../support/checks.js';
import { sir } from '../support/epidemics.js';
import { scalar } from '../support/random-models.js';

const METHODS = [{}, { method: 'stiff' }, { order: 0.8 }, { method: 'rk4', step: 0.1 }];
const JUMPS = [{ method: 'gillespie' }, { method: 'tau-leap' }];
const withEvents = (...events) => sir({ parameters: { k: 0 }, events });
const run = (model, options) => () => simulate(model, { until: 10, ...options });

describe.each([...METHODS, ...JUMPS])('under %j', (options) => {
  it('events that undo each other without end are named', () => {
    const model = withEvents(
      { at: 1, set: { k: 1 } },
      { name: 'up', when: 'k == 1', set: { k: 2 } },
      { name: 'down', when: 'k == 2', set: { k: 1 } },
    );
    const { message } = expectError(
      run(model, options),
      'too-many-steps',
      /At t = 1, .*without end/,
    );
    expect(message).toMatch(/"up"/);
    expect(message).toMatch(/"down"/);
  });

  it('a negative count is refused', () => {
    const model = withEvents({ name: 'cull', at: 1, set: { R: 'R - 1000' } });
    const error = expectError(run(model, options), 'invalid-model', /"cull" sets R to -.*max\(0/);
    expect(error.place).toEqual({ path: ['events', 0], time: 1 });
  });

  it('a value that is not finite is refused', () => {
    const model = withEvents({ name: 'odd', at: 1, set: { k: '1 / k' } });
    expectError(run(model, options), 'not-finite', /"odd" sets k to Infinity/);
  });

  it('a share above 1 is refused', () => {
    const model = withEvents({ name: 'all', at: 1, move: { from: 'S', to: 'R', share: 'k + 2' } });
    expectError(run(model, options), 'invalid-model', /"all" moves the share 2/);
  });
});

it.each(JUMPS)('%j refuses a fractional count', (options) => {
  const model = withEvents({ name: 'seed', at: 1, set: { R: 2.5 } });
  expectError(run(model, options), 'invalid-model', /"seed" sets R to 2.5.*whole/);
});

it.each(['auto', 'stiff'])('events that pile up toward a time are named under %s', (method) => {
  // Each wait is half the last, so the firings pile up at t = 2.
  const events = [{ name: 'halve', when: 'y > gap', set: { y: 0, gap: 'gap / 2' } }];
  const model = scalar(1, 0, { parameters: { gap: 1 }, events });
  expectError(run(model, { method }), 'too-many-steps', /At t = 2, the event "halve" .*faster/);
});

it('thresholds with no gap between them are named', () => {
  const model = sir({
    contact: 'beta',
    parameters: { beta: 0.3 },
    events: [
      { name: 'close', when: 'I > 20', set: { beta: 0.05 } },
      { name: 'open', when: 'I < 20', set: { beta: 0.3 } },
    ],
  });
  expectError(run(model), 'too-many-steps', /"(close|open)".*Leave a gap/);
});

it.each([
  [{ set: { k: 1 } }, 'invalid-model', /needs either a condition/],
  [{ when: 'I > 1', at: 1 }, 'invalid-model', /needs either a condition/],
  [{ when: 'I > 1', every: 1 }, 'invalid-model', /Give the first as "at"/],
  [{ at: 'I' }, 'invalid-model', /Use "when"/],
  [{ at: 'k', set: { k: 1 } }, 'invalid-model', /an event changes k/],
  [{ at: 1, set: { kk: 1 } }, 'unknown-name', /"kk"/],
  [{ at: 1, move: { from: 'S', to: 'S', share: 1 } }, 'invalid-model', /ends where it starts/],
  [{ at: 1, move: { from: 'S', to: 'R', share: 40 } }, 'invalid-model', /share from 0 to 1/],
])('%j is refused', (event, code, message) => {
  expectError(() => defineModel(withEvents(event)), code, message);
});

it.each([
  { at: 1, every: 0 },
  { at: 1, every: -1 },
  { at: 1, after: -1 },
])('%j cannot run', (event) => {
  expectError(run(withEvents(event)), 'invalid-model', /"(every|after)"/);
});

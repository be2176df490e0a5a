// Stratified models, each beside a twin in scalars that is written out here by plain loops.
import fc from 'fast-check';

export const range = (count) => Array.from({ length: count }, (_, i) => i);

/** SEIRS in groups of equal size, who meet those of a like age most. */
export function speedModel(n) {
  const contact = (i, j) => ((1 + 4 * Math.exp((-8 * Math.abs(i - j)) / n)) * 5) / n;
  return {
    strata: { age: n },
    compartments: { S: 1e6 / n, E: 0, I: 'seed', R: 0 },
    parameters: {
      contacts: {
        by: ['age', 'age'],
        values: range(n).map((i) => range(n).map((j) => contact(i, j))),
      },
      seed: { by: 'age', entries: [[3, 10]] },
      beta: 0.05,
      sigma: 0.25,
      gamma: 0.2,
      omega: 1 / 365,
    },
    definitions: { N: 'S + E + I + R' },
    flows: [
      { name: 'infection', from: 'S', to: 'E', rate: 'beta * S * mix(contacts, I / N)' },
      { from: 'E', to: 'I', rate: 'sigma * E' },
      { from: 'I', to: 'R', rate: 'gamma * I' },
      { from: 'R', to: 'S', rate: 'omega * R' },
    ],
    infected: ['E', 'I'],
    until: 730,
  };
}

/** SIR by age and town with a shared reservoir W, in which `has` chooses the features. */
function pairOf({ ages, towns, has, numbers }) {
  let drawn = 0;
  const draw = (low, high) => low + ((high - low) * numbers[drawn++ % numbers.length]) / 97;
  const [A, T] = [range(ages), range(towns)];
  const square = (axis, low, high) => axis.map(() => axis.map(() => draw(low, high)));
  const [home, work, travel] = [square(A, 0, 3 / ages), square(A, 0, 1 / ages), square(T, 0, 0.02)];
  const size = A.map(() => T.map(() => Math.round(draw(200, 900))));
  const [gamma, ageing] = [A.map(() => draw(0.1, 0.3)), A.map(() => draw(0.005, 0.02))];
  const roads = T.flatMap((i) => T.map((j) => [i, j, travel[i][j]])).filter(
    ([i, j]) => !has.sparse || (i + 1) % towns === j,
  );
  const scalars = { beta: 0.4, open: 0.6, mu: 0.01, xi: 0.001 };
  const met = has.pooled ? 'sum(I, town) / sum(N, town)' : 'I / N';
  const stratified = {
    strata: { age: A.map((a) => `${5 * a}-${5 * a + 4}`), town: towns },
    compartments: {
      S: 'size - I0',
      I: 'I0',
      R: { value: 0, by: ['town', 'age'] },
      W: { value: 0, by: [] },
    },
    parameters: {
      ...scalars,
      size: { by: ['age', 'town'], values: size },
      I0: { by: ['town', 'age'], entries: [[0, '0-4', 5]] },
      gamma: { by: 'age', values: gamma },
      ageing: { by: 'age', values: ageing },
      home: { by: ['age', 'age'], values: home },
      work: { by: ['age', 'age'], values: work },
      travel: { by: ['town', 'town'], ...(has.sparse ? { entries: roads } : { values: travel }) },
    },
    definitions: { N: 'S + I + R', contacts: has.settings ? 'home + open * work' : 'home' },
    flows: [
      {
        name: 'infection',
        from: 'S',
        to: 'I',
        rate: `(beta * mix(contacts, ${met}) + xi * W / 1000) * S`,
      },
      { from: 'I', to: 'R', rate: 'gamma * I' },
      { to: 'W', rate: '0.1 * sum(I)', infection: false },
      { from: 'W', rate: '0.5 * W' },
      { to: 'S[0-4]', rate: 'mu * sum(size, age)' },
      ...['S', 'I', 'R'].flatMap((X) => [
        { from: X, rate: `mu * ${X}` },
        ...(has.ageing ? [{ from: X, to: X, along: 'age', rate: `ageing * ${X}` }] : []),
        ...(has.travel ? [{ from: X, to: X, along: 'town', via: 'travel', rate: X }] : []),
      ]),
    ],
    infected: ['I', 'W'],
    until: 40,
  };

  const twin = {
    compartments: { W: 0 },
    parameters: scalars,
    definitions: {},
    flows: [],
    until: 40,
  };
  const names = new Map([['W', 'W']]);
  const cells = A.flatMap((a) => T.map((k) => [a, k]));
  const over = (X, a) => `(${T.map((k) => `${X}_${a}_${k}`).join(' + ')})`;
  for (const [a, k] of cells) {
    const [S, I, R] = ['S', 'I', 'R'].map((X) => `${X}_${a}_${k}`);
    const seed = a + k === 0 ? 5 : 0;
    const age = stratified.strata.age[a];
    names.set(`S[${age}][${k}]`, S).set(`I[${age}][${k}]`, I).set(`R[${k}][${age}]`, R);
    Object.assign(twin.compartments, { [S]: size[a][k] - seed, [I]: seed, [R]: 0 });
    twin.definitions[`N_${a}_${k}`] = `${S} + ${I} + ${R}`;
    const terms = A.map((b) => {
      const contact = has.settings ? `(${home[a][b]} + open * ${work[a][b]})` : home[a][b];
      return `${contact} * ${has.pooled ? `${over('I', b)} / ${over('N', b)}` : `I_${b}_${k} / N_${b}_${k}`}`;
    });
    twin.flows.push(
      { from: S, to: I, rate: `(beta * (${terms.join(' + ')}) + xi * W / 1000) * ${S}` },
      { from: I, to: R, rate: `${gamma[a]} * ${I}` },
      { to: 'W', rate: `0.1 * ${I}`, infection: false },
      { to: `S_0_${k}`, rate: `mu * ${size[a][k]}` },
    );
    for (const X of 'SIR') {
      const from = `${X}_${a}_${k}`;
      twin.flows.push({ from, rate: `mu * ${from}` });
      if (has.ageing && a + 1 < ages)
        twin.flows.push({ from, to: `${X}_${a + 1}_${k}`, rate: `${ageing[a]} * ${from}` });
      for (const [i, j, rate] of has.travel ? roads : [])
        if (i === k && j !== k)
          twin.flows.push({ from, to: `${X}_${a}_${j}`, rate: `${rate} * ${from}` });
    }
  }
  twin.flows.push({ from: 'W', rate: '0.5 * W' });
  twin.infected = [...cells.map(([a, k]) => `I_${a}_${k}`), 'W'];
  return { stratified, twin, names };
}

const FEATURES = ['ageing', 'travel', 'sparse', 'pooled', 'settings'];

/** `names` leads from each cell to its twin. From 9 groups on, a matrix is data. */
export const randomPair = fc
  .record({
    size: fc.constantFrom([1, 2], [2, 1], [3, 3], [9, 2], [17, 1], [2, 10]),
    has: fc.record(Object.fromEntries(FEATURES.map((name) => [name, fc.boolean()]))),
    numbers: fc.array(fc.integer({ min: 1, max: 97 }), { minLength: 23, maxLength: 23 }),
  })
  .map(({ size: [ages, towns], has, numbers }) => pairOf({ ages, towns, has, numbers }));

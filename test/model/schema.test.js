import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import Ajv from 'ajv';
import { defineModel, formatModel, models, parseModel } from 'epifrac';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { EVENT_KEYS, MOVE_KEYS } from '../../src/model/events.ts';
import { FLOW_KEYS } from '../../src/model/flows.ts';
import { PARAMETER_KEYS } from '../../src/model/parameters.ts';
import { MODEL_KEYS } from '../../src/model/read.ts';
import { ROOT } from '../support/command.js';
import { blocksOf, PAGES, readPage } from '../support/manual.js';

const schema = createRequire(import.meta.url)('epifrac/model.schema.json');
const validate = new Ajv({ strict: true, strictRequired: false }).compile(schema);

/** A model with every key of the format. */
const FULL = {
  $schema: './node_modules/epifrac/model.schema.json',
  version: 1,
  name: 'All',
  description: 'Every key',
  timeUnit: 'day',
  compartments: { S: 'k * 50', I: 1, 水: 0 },
  parameters: {
    k: 2,
    β: { value: 0.3, min: 0, max: '2', description: 'transmission' },
    c: { times: [0, '30'], values: [1, 0.4], interpolate: 'linear' },
  },
  definitions: { N: 'S + I' },
  flows: [
    { name: 'infection', from: 'S', to: 'I', rate: 'c * β * S * I / N', infection: true },
    { change: { I: '-k', S: 1 }, rate: 'I' },
  ],
  equations: { 水: 'I - 水' },
  newInfections: { 水: 'I' },
  noise: [{ 水: 0.1 }],
  infected: ['I', '水'],
  events: [
    { name: 'lockdown', when: 'I > 9', atStart: true, after: 2, set: { β: 0.1 } },
    { at: [1, 'k'], every: 7, move: { from: 'I', to: 'S', share: 0.5 } },
  ],
  order: { S: 0.9 },
  until: 100,
};

const LEVELS = [
  ['the model', schema, MODEL_KEYS, [FULL]],
  ['a parameter', schema.definitions.longParameter, PARAMETER_KEYS, Object.values(FULL.parameters)],
  ['a flow', schema.definitions.flow, FLOW_KEYS, FULL.flows],
  ['an event', schema.definitions.event, EVENT_KEYS, FULL.events],
  ['a move', schema.definitions.move, MOVE_KEYS, [FULL.events[1].move]],
];

it.each(LEVELS)("describes exactly the reader's keys of %s", (_, { properties }, keys, samples) => {
  expect(Object.keys(properties).sort()).toEqual(keys.toSorted());
  expect(new Set(samples.flatMap(Object.keys))).toEqual(new Set(keys));
  for (const key of keys) expect(properties[key].description, key).toMatch(/\.$/);
});

it('accepts every built-in model, example, model of the manual and released file', () => {
  const examples = readdirSync(join(ROOT, 'examples')).filter((name) => /\.ya?ml$/.test(name));
  const texts = [
    ...Object.values(models).flatMap((model) => [formatModel(model), JSON.stringify(model)]),
    ...examples.map((name) => readPage(`examples/${name}`)),
    ...PAGES.flatMap((page) => [...blocksOf(page, 'yaml'), ...blocksOf(page, 'json')]).filter(
      (text) => /^ *"?compartments"?:/m.test(text),
    ),
    ...['flows.yaml', 'equations.json'].map((name) => readPage(`test/released/fixtures/${name}`)),
    JSON.stringify(FULL),
  ];
  for (const text of texts) {
    parseModel(text);
    expect(validate(parse(text)) || validate.errors, text).toBe(true);
  }
});

it('may be named by a model, which does not keep the name', () => {
  const { $schema, ...rest } = FULL;
  const model = defineModel(rest);
  expect(parseModel(JSON.stringify(FULL))).toEqual(model);
  const comment = `# yaml-language-server: $schema=${$schema}\n`;
  expect(parseModel(comment + formatModel(model))).toEqual(model);
});

/** The reader's refusals that rest on what names and expressions mean, which no schema can know. */
const MEANING = new RegExp(
  [
    'Unknown (name|compartment)|which is not a parameter|is a definition|is in both|is a schedule',
    'A value is missing|An operator is missing|is a date|depends on itself|must be 0 or more\\.$',
    'must increase|one value for each time|Swap them|lists \\d+ orders|ends where it starts',
    'changes nothing|There is no equation|both sets and moves|worked out at the start',
    'Two flows are named',
  ].join('|'),
);

function expectAgreement(spec) {
  let refusal;
  try {
    defineModel(spec);
  } catch (error) {
    expect(error.name, error.stack).toBe('EpifracError');
    refusal = error.message;
  }
  const context = JSON.stringify([spec, validate(spec) || validate.errors[0]]);
  if (!validate(spec)) expect(refusal, context).toBeDefined();
  // A "newInfections" beside "equations" is refused only for the compartments that it names.
  else if (refusal && !(spec.equations && /^"newInfections" goes/.test(refusal)))
    expect(refusal, context).toMatch(MEANING);
}

const VALUES = [
  ...[undefined, null, true, -1, 0, 0.5, 1, 2, '', ' ', '1', 'S', 't', 'a b', 'step', '2020-03-23'],
  ...[[], [1], [1, 1, 1], ['S'], ['S', 'S'], [null], [[]], [{}], {}, { S: 1 }, { S: null }],
];
const KEYS = [...new Set(LEVELS.flatMap(([, , keys]) => keys)), 'other', 't', '1x', 'a-b'];

/** The path of each value, and of each key that could be added. */
function pathsIn(value) {
  if (typeof value !== 'object') return [];
  const keys = new Set([...Object.keys(value), ...(Array.isArray(value) ? [] : KEYS)]);
  return [...keys].flatMap((key) => [[key], ...pathsIn(value[key]).map((it) => [key, ...it])]);
}

function mutated(edits) {
  const spec = structuredClone(FULL);
  for (const [path, value] of edits) {
    const parent = path.slice(0, -1).reduce((part, key) => part?.[key], spec);
    if (parent && typeof parent === 'object') parent[path.at(-1)] = structuredClone(value);
  }
  return JSON.parse(JSON.stringify(spec));
}

it('agrees with defineModel on each single change of a model', () => {
  for (const path of pathsIn(FULL))
    for (const value of VALUES) expectAgreement(mutated([[path, value]]));
});

it('agrees with defineModel on random sets of changes', () => {
  const present = pathsIn(FULL).filter(
    (path) => path.reduce((part, key) => part[key], FULL) !== undefined,
  );
  const value = fc.oneof(fc.constant(undefined), fc.constantFrom(...VALUES));
  const edits = fc.array(fc.tuple(fc.constantFrom(...present), value), {
    minLength: 2,
    maxLength: 4,
  });
  fc.assert(
    fc.property(edits, (it) => expectAgreement(mutated(it))),
    { numRuns: 3000 },
  );
});

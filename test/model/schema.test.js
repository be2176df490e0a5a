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
import { COMPARTMENT_KEYS, MODEL_KEYS } from '../../src/model/read.ts';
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
  start: '2020-02-24',
  compartments: { S: 'k * 50', I: 1, 水: 0 },
  parameters: {
    k: 2,
    β: { value: 0.3, min: 0, max: '2', description: 'transmission' },
    c: { times: [0, '30', '2020-04-01'], values: [1, 0.4, 1], interpolate: 'linear' },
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

/** A model with every key of strata. */
const SPLIT = {
  strata: { age: ['0-4', 5], k: 2 },
  compartments: {
    S: { by: 'age', values: [9, 'c'] },
    I: { by: ['age'], entries: [[5, 1]] },
    W: { by: [], value: 0 },
  },
  parameters: {
    c: 2,
    g: { by: 'age', values: { '0-4': 1, 5: '2' }, min: 0 },
    M: { by: ['age', 'age'], entries: [['0-4', 5, 0.1]] },
  },
  flows: [
    { from: 'S', to: 'S', along: 'age', via: 'M', rate: 'S' },
    { from: 'I[0-4]', to: 'W', rate: 'g' },
    { change: { 'S[5]': -1 }, rate: 1 },
  ],
  events: [{ at: 1, set: { 'g[5]': 0 }, move: { from: 'I', to: 'I', along: 'age', share: 1 } }],
};
const IN_FILE = { by: 'age', file: 'ages.csv' };

const both = (partsOf) => [FULL, SPLIT].flatMap(partsOf);
const tables = (key) =>
  [...both((spec) => Object.values(spec[key])), IN_FILE].filter((it) => typeof it === 'object');
const { longCompartment, longParameter, flow, event, move } = schema.definitions;

const LEVELS = [
  ['the model', schema, MODEL_KEYS, [FULL, SPLIT]],
  ['a compartment', longCompartment, COMPARTMENT_KEYS, tables('compartments')],
  ['a parameter', longParameter, PARAMETER_KEYS, tables('parameters')],
  ['a flow', flow, FLOW_KEYS, both((spec) => spec.flows)],
  ['an event', event, EVENT_KEYS, FULL.events],
  ['a move', move, MOVE_KEYS, both((spec) => spec.events.at(-1).move)],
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
    JSON.stringify({ ...SPLIT, parameters: { ...SPLIT.parameters, g: IN_FILE } }),
    JSON.stringify({ ...SPLIT, compartments: { ...SPLIT.compartments, S: IN_FILE } }),
  ];
  for (const text of texts) {
    parseModel(text, { files: { 'ages.csv': '1\n2' } });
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
    'A value is missing|An operator is missing|is a date|a length of time|a share from 0 to 1|with "start"|a valid date|depends on itself|must be 0 or more\\.$',
    'must increase|one value for each time|Swap them|lists \\d+ orders|ends where it starts',
    'changes nothing|There is no equation|both sets and moves|worked out at the start',
    'Two flows are named',
    'Unknown (label|stratum)|needs "strata"|groups\\. Give one for each|Give each label|varies by',
    'an item for each label|no further stratum|a list of .* and a value|read only by parseModel',
    'both split by|a matrix whose|is a matrix|to which group|needs 0 or more|the name of a matrix|repeats age',
  ].join('|'),
);

function expectAgreement(spec) {
  let refusal;
  try {
    defineModel(spec);
  } catch (error) {
    if (error.name !== 'EpifracError') throw error;
    refusal = error.message;
  }
  // Most changes are refused by both, and an assertion for each would take most of the time.
  if (refusal && !validate(spec)) return;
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

function mutated(model, edits) {
  const spec = structuredClone(model);
  for (const [path, value] of edits) {
    const parent = path.slice(0, -1).reduce((part, key) => part?.[key], spec);
    if (parent && typeof parent === 'object') parent[path.at(-1)] = structuredClone(value);
  }
  return JSON.parse(JSON.stringify(spec));
}

const SAMPLES = Object.entries({ plain: FULL, stratified: SPLIT });

it.each(SAMPLES)('agrees with defineModel on each single change of a %s model', (_, model) => {
  for (const path of pathsIn(model))
    for (const value of VALUES) expectAgreement(mutated(model, [[path, value]]));
});

it.each(SAMPLES)('agrees with defineModel on random sets of changes of a %s model', (_, model) => {
  const present = pathsIn(model).filter(
    (path) => path.reduce((part, key) => part[key], model) !== undefined,
  );
  const value = fc.oneof(fc.constant(undefined), fc.constantFrom(...VALUES));
  const edits = fc.array(fc.tuple(fc.constantFrom(...present), value), {
    minLength: 2,
    maxLength: 4,
  });
  fc.assert(
    fc.property(edits, (it) => expectAgreement(mutated(model, it))),
    { numRuns: 3000 },
  );
});

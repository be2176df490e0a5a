import { inflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readLink, writeLink } from '../../src/playground/link.ts';
import { fragmentOf } from '../support/chromium.js';

// Links like this one are in use. Neither it nor its meaning may ever change.
const VERSION_1 =
  '#v1=eJxFjb1OxDAQhF9lNSWyTg7SwWlrmvSIJklhxXvEOv9EtsMVUR6Illeg55lQTpyYbr6Z3VkRkhUPRjRBmF6-P8ecXCkmjkI_X30cU5hNrkFiLUwrtUyN1rT1cTbZBKmSb_zC1Oz07NO1MHUrnXMKTK2ibKowXeiBWtqGPkLhw8kVjFLTOJlS3QiF_3_gFRewPjweNwUXXXXG77AFn_SmkLKVvBdOCkuszoMbfddfXMCdPjypZlAIUqdk90ErUChV5v1aNwp5iQV81ApFxIKfFXx6f3VBwDUvcrNvxi9S7mBy1koEd2gxbL-8Y2cx';

const SETTINGS = {
  model:
    'name: Décroissance β\ncompartments: { I: 100 }\nparameters: { k: 1 }\nflows: [{ from: I, rate: k * I }]\n',
  view: 'stochastic',
  parameters: { k: 0.25 },
  initial: { I: 80 },
  order: 0.8,
  until: 1e9,
  orders: [0.6, 1],
  method: 'sde',
  step: 0.01,
  runs: 50,
  seed: 7,
  logTime: true,
  logValues: true,
  hidden: ['I'],
};

it('reads a link of version 1', async () => {
  expect(await readLink(VERSION_1)).toEqual(SETTINGS);
});

it('keeps the meaning of a key that is left out', async () => {
  expect(await readLink(fragmentOf({ model: '' }))).toEqual({
    model: '',
    view: 'fractional',
    parameters: {},
    initial: {},
    orders: [0.5, 0.75, 0.9, 1],
    method: 'gillespie',
    runs: 200,
    seed: 1,
    logTime: false,
    logValues: false,
    hidden: [],
  });
});

it('writes what zlib and JSON read', async () => {
  const [, packed] = /^#v1=([\w-]+)$/.exec(await writeLink(SETTINGS));
  expect(JSON.parse(inflateSync(Buffer.from(packed, 'base64url')))).toEqual(SETTINGS);
});

it('refuses a link that is cut short anywhere', async () => {
  for (let length = 4; length < VERSION_1.length; length++) {
    await expect(readLink(VERSION_1.slice(0, length))).rejects.toThrow('cut short');
  }
});

it.each([
  ['a newer version', '#v2=', 'version 2, and this playground reads up to version 1'],
  ['another fragment', '#top', 'not a link that the playground made'],
  ['other characters', '#v1=%%%', 'damaged'],
  ['no model', fragmentOf({ view: 'ode' }), 'damaged'],
  ['no object', fragmentOf(null), 'damaged'],
  ['too much text', fragmentOf({ model: ' '.repeat(3e6) }), 'too large'],
  ['an unknown key', fragmentOf({ model: '', constructor: 1 }), 'unknown setting "constructor"'],
  ['an unknown view', fragmentOf({ model: '', view: 'map' }), 'bad "view"'],
  ['text for a number', fragmentOf({ model: '', initial: { I: '1' } }), 'bad "initial"'],
  ['no order to compare', fragmentOf({ model: '', orders: [] }), 'bad "orders"'],
  ['too many orders', fragmentOf({ model: '', orders: Array(9).fill(1) }), 'bad "orders"'],
])('refuses %s', (_, fragment, reason) => expect(readLink(fragment)).rejects.toThrow(reason));

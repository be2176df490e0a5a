// The page's entry. The build keeps it to the public library, and leaves that in files of its own.
import { formatModel, models } from '../index.js';
import { Address } from './address.js';
import { byId } from './dom.js';
import { Playground } from './playground.js';
import { DEFAULTS } from './settings.js';

const address = new Address();
const settings = (await address.read()) ?? {
  ...DEFAULTS,
  model: formatModel(models.sir),
  order: 0.9,
};
byId('loading').remove();
byId('main').hidden = false;
const playground = new Playground(address, settings);

addEventListener('hashchange', async () => {
  const linked = await address.read();
  if (linked) playground.open(linked);
});

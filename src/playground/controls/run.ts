// The controls for how the model is run. Each belongs to some of the views.
import type { Model } from '../../index.js';
import { byId, element } from '../dom.js';
import { PLAYGROUND_LIMITS } from '../limits.js';
import { readNumber } from '../numbers.js';
import { dateOf, horizonOf, stepOf } from '../state.js';
import { METHODS, type Settings, type Update, type View } from '../settings.js';
import { menu, numberField, setNote, textField } from './field.js';
import { slider } from './slider.js';

const ORDER = { min: 0.05, max: 1, step: 0.01 };
const HORIZON = { min: 0, max: 9, step: 0.05, isLog: true };

const ORDER_LIST = {
  expected: `a list of up to ${PLAYGROUND_LIMITS.orders} orders, such as 0.5, 0.75, 1`,
  write: (orders: readonly number[]): string => orders.join(', '),
  read(text: string): number[] | undefined {
    const orders = [
      ...new Set(
        text
          .trim()
          .split(/[\s,]+/)
          .map(readNumber),
      ),
    ];
    const fits = orders.length <= PLAYGROUND_LIMITS.orders;
    return fits && orders.every((it) => it !== undefined) ? orders : undefined;
  },
};

export function runControls(update: Update): (settings: Settings, model: Model) => void {
  const setter = (key: keyof Settings) => (value: unknown) => update({ [key]: value });
  const controls = {
    order: slider({ label: 'Order', note: '1 has no memory' }, ORDER, setter('order')),
    orders: textField({ label: 'Orders' }, ORDER_LIST, setter('orders')),
    method: menu({ label: 'Method' }, METHODS, setter('method')),
    step: numberField({ label: 'Step' }, setter('step')),
    runs: numberField({ label: 'Runs', note: '1 draws a single path' }, setter('runs')),
    seed: numberField({ label: 'Seed' }, setter('seed')),
    until: slider({ label: 'Horizon' }, HORIZON, setter('until')),
  };
  controls.orders.root.classList.add('wide');
  const text = 'The model gives each compartment an order. The slider sets one for all.';
  const mixed = element('p', { className: 'note' }, text);
  controls.order.root.append(mixed);
  const unmarked = element(
    'p',
    { className: 'note' },
    'An event with a condition fires at its own time in each run. Set Runs to 1 to see it marked.',
  );
  byId('run').append(...Object.values(controls).map(({ root }) => root), unmarked);

  return (settings, model) => {
    const order = settings.order ?? model.order ?? 1;
    mixed.hidden = typeof order === 'number';
    const isEnsemble = settings.view === 'stochastic' && settings.runs !== 1;
    unmarked.hidden = !(isEnsemble && model.events?.some(({ when }) => when !== undefined));
    controls.order.show(typeof order === 'number' ? order : NaN);
    controls.orders.show(settings.orders);
    controls.method.show(settings.method);
    controls.step.show(stepOf(settings, model));
    controls.runs.show(settings.runs);
    controls.seed.show(settings.seed);
    const until = horizonOf(settings, model);
    controls.until.show(until);
    setNote(controls.until, model.timeUnit && `(${model.timeUnit})`, dateOf(model, until));

    const used: Record<View, string[]> = {
      fractional: ['order', 'until'],
      ode: ['until'],
      stochastic: ['method', 'runs', 'seed', 'until', settings.method === 'sde' ? 'step' : ''],
      orders: ['orders', 'until'],
      fit: ['order'],
    };
    for (const [key, { root }] of Object.entries(controls)) {
      root.hidden = !used[settings.view].includes(key);
    }
  };
}

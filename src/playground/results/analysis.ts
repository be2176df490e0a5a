// R0, and the equilibria with their stability.
import type { Analysis, Equilibrium } from '../../index.js';
import { byId, element, listItems, postponeFading, setText } from '../dom.js';
import { formatNumber } from '../numbers.js';
import { baseOf } from '../state.js';
import type { Status } from '../work/task-runner.js';

const MOST_EQUILIBRIA = 12;
const MOST_VALUES = 12;

const KINDS = { 'disease-free': 'Disease-free', endemic: 'Endemic', other: 'Equilibrium' };

function orderNote({ criticalOrder, stability }: Equilibrium): string {
  if (criticalOrder === null || stability === 'inconclusive') return '';
  if (criticalOrder > 1 || criticalOrder === 0) return 'at every order';
  return `${stability === 'stable' ? 'below' : 'above'} order ${formatNumber(criticalOrder, 3)}`;
}

function describe(equilibrium: Equilibrium, hasOneOrder: boolean): HTMLElement {
  const { kind, stability, reason, state } = equilibrium;
  const totals = new Map<string, number>();
  for (const [cell, value] of Object.entries(state))
    totals.set(baseOf(cell), (totals.get(baseOf(cell)) ?? 0) + value);
  const entries = [...totals];
  const values = entries.slice(0, MOST_VALUES).map(([name, it]) => `${name} = ${formatNumber(it)}`);
  if (entries.length > MOST_VALUES) values.push('…');
  const note = stability === 'inconclusive' ? reason : hasOneOrder ? orderNote(equilibrium) : '';
  return element(
    'li',
    {},
    element('strong', {}, KINDS[kind]),
    element('span', { className: `verdict ${stability}`, title: reason }, stability),
    element('span', { className: 'note' }, note),
    element('div', { className: 'state' }, ...values.map((text) => element('span', {}, text))),
  );
}

function showFindings(analysis: Analysis): void {
  const { r0, r0Formula, equilibria, order, strata, warnings, diseaseFree } = analysis;
  postponeFading(byId('analysis'));
  const hasOneOrder = typeof order === 'number';
  setText(byId('r0'), r0 === null ? 'none' : formatNumber(r0));
  setText(byId('r0-formula'), r0Formula?.text);
  byId('r0-working').hidden = !r0Formula;
  const orders = hasOneOrder ? `order ${formatNumber(order)}` : 'the model’s orders';
  setText(byId('equilibria-heading'), `Equilibria at ${orders}${strata ? ', as totals' : ''}`);
  const items = equilibria.slice(0, MOST_EQUILIBRIA).map((it) => describe(it, hasOneOrder));
  const left = equilibria.length - items.length;
  // A disease-free state is an equilibrium, so beside one an empty list was not searched for.
  const none = diseaseFree ? 'Left out for a model of this size' : 'None found';
  if (left > 0 || items.length === 0) {
    items.push(element('li', { className: 'note' }, left > 0 ? `And ${left} more` : none));
  }
  byId('equilibria').replaceChildren(...items);
  listItems(byId('analysis-warnings'), warnings);
}

/** One line, for a narrow screen, where the full analysis is out of sight of the sliders. */
function summaryOf({ r0, equilibria }: Analysis): string {
  const stable = equilibria.filter(({ stability }) => stability === 'stable');
  const verdicts = (stable.length > 0 ? stable : equilibria.slice(0, 1)).map(
    ({ kind, stability }) => `${KINDS[kind].toLowerCase()}: ${stability}`,
  );
  return [...(r0 === null ? [] : [`R₀ = ${formatNumber(r0)}`]), ...new Set(verdicts)].join(' · ');
}

export function analysisPanel(): (status: Status) => void {
  let shown: Analysis | undefined;
  return (status) => {
    const panel = byId('analysis');
    panel.dataset.phase = byId('analysis-summary').dataset.phase = status.phase;
    panel.ariaBusy = String(status.phase === 'working');
    panel.hidden = status.phase === 'idle';
    const result = status.outcome?.kind === 'analysis' ? status.outcome.result : undefined;
    const placeholder = status.phase === 'cancelled' ? 'The analysis was cancelled.' : 'Analysing…';
    setText(
      byId('analysis-message'),
      status.phase === 'failed' ? status.failure : result ? '' : placeholder,
    );
    byId('findings').hidden = !result;
    if (result && result !== shown) showFindings(result);
    byId('analysis-summary').textContent = result ? summaryOf(result) : '';
    shown = result;
  };
}

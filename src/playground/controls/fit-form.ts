// A data file, and the choice of what its columns measure and what to estimate.
import { EpifracError, readTable } from '../../index.js';
import type { LossName, Model, Table, TableOptions } from '../../index.js';
import { byId, chip, element, setText, toggled } from '../dom.js';
import { PLAYGROUND_LIMITS } from '../limits.js';
import { splitParameters } from '../state.js';
import type { FitPlan } from '../work/tasks.js';
import { menu, row } from './field.js';

const LOSSES = [
  ['least-squares', 'Least squares'],
  ['poisson', 'Poisson'],
  ['negative-binomial', 'Negative binomial'],
  ['lognormal', 'Lognormal'],
] as const;

/** The options of `readTable` that settle a file which can be read in two ways. */
const READINGS = [
  [
    'decimal',
    'Decimal mark',
    [
      ['.', 'Point: 1.5'],
      [',', 'Comma: 1,5'],
    ],
  ],
  [
    'dateOrder',
    'Dates',
    [
      ['dmy', 'Day first'],
      ['mdy', 'Month first'],
      ['ymd', 'Year first'],
    ],
  ],
] as const;

const first = <T>(items: T[]): T[] => items.slice(0, PLAYGROUND_LIMITS.controls);

function constantsOf(model: Model): string[] {
  const [{ parameters }, split] = [model, splitParameters(model)];
  return Object.keys(parameters).filter((name) => 'value' in parameters[name] && !split.has(name));
}

/** Columns that are named as compartments measure those. Failing that, the first measures infection. */
function guessObserved(columns: string[], { compartments, infected }: Model): Map<string, string> {
  const named = columns.filter((name) => Object.hasOwn(compartments, name));
  if (named.length > 0) return new Map(named.map((name) => [name, name]));
  const candidates = infected?.length ? infected : Object.keys(compartments);
  const measured = candidates.includes('I') ? 'I' : candidates[0];
  return new Map(columns.slice(0, 1).map((name) => [name, measured]));
}

export class FitForm {
  /** Why the file cannot be read. */
  failure?: string;
  private file?: { readonly name: string; readonly bytes: Uint8Array };
  private reading: TableOptions = {};
  private isAmbiguous = false;
  private table?: Table;
  /** The model that the form was built for. */
  private model?: Model;
  private names?: string;
  private time = '';
  /** The date at which t is 0; empty for the earliest. */
  private start = '';
  private loss: LossName = 'least-squares';
  private observed = new Map<string, string>();
  private estimate: string[] = [];

  constructor(private readonly onChange: () => void) {}

  load(name: string, bytes: Uint8Array): void {
    this.file = { name, bytes };
    this.isAmbiguous = false;
    this.start = '';
    this.read({});
  }

  /** What to fit, once there is a file, something that it measures and something to estimate. */
  plan(model: Model): FitPlan | undefined {
    if (model !== this.model) this.build(model);
    const { table, time, loss, estimate } = this;
    const observe = [...this.observed].filter(([name, text]) => name !== time && text !== '');
    if (!table || observe.length === 0 || estimate.length === 0) return undefined;
    const start = (this.hasDates && !model.start && this.start) || undefined;
    return {
      table,
      options: { observe: Object.fromEntries(observe), estimate, time, start, loss },
    };
  }

  /** What is needed while there is no plan. */
  get hint(): string {
    return this.table
      ? 'Say what a column measures, and choose something to estimate.'
      : 'Drop a CSV file here to fit the model to it. It needs a column of times or dates, and one of observed values. The file stays on this device.';
  }

  private get hasDates(): boolean {
    return (
      this.table?.columns.some(({ name, kind }) => name === this.time && kind === 'date') ?? false
    );
  }

  private read(reading: TableOptions): void {
    this.reading = reading;
    this.table = this.failure = this.model = this.names = undefined;
    try {
      this.table = this.file && readTable(this.file.bytes, { ...reading, file: this.file.name });
      // A first column without a name usually numbers the rows.
      const [column, next, third] = this.table?.columns ?? [];
      const isIndex = column?.name === 'column1' && third && next.name !== 'column2';
      this.time = (isIndex ? next : column)?.name ?? '';
      this.isAmbiguous ||= this.table?.warnings.some((text) => text.includes('"decimal"')) ?? false;
    } catch (error) {
      if (!(error instanceof EpifracError)) throw error;
      this.failure = error.message;
      this.isAmbiguous ||= error.code === 'ambiguous-data';
    }
    const rows = this.table ? `, ${this.table.lines.length} rows` : '';
    setText(byId('data-name'), `${this.file?.name}${rows}`);
    this.onChange();
  }

  private build(model: Model): void {
    this.model = model;
    const rows = this.table ? this.choices(this.table, model) : [];
    byId('fit-choices').replaceChildren(...(this.isAmbiguous ? this.readings() : []), ...rows);
  }

  private readings(): HTMLElement[] {
    return READINGS.map(([key, label, choices]) => {
      const set = (value: string): void =>
        this.read({ ...this.reading, [key]: value || undefined });
      const control = menu<string>({ label }, [['', 'As detected'], ...choices], set);
      control.show(this.reading[key] ?? '');
      return control.root;
    });
  }

  private choices({ columns }: Table, model: Model): HTMLElement[] {
    const all = first(columns).map(({ name }) => name);
    const [constants, compartments] = [constantsOf(model), Object.keys(model.compartments)];
    // The choices outlast an edit of the model that leaves its names alone.
    const names = JSON.stringify([constants, compartments]);
    if (names !== this.names) {
      const numeric = columns.filter(({ name, kind }) => kind === 'number' && name !== this.time);
      const candidates = numeric.length > 0 ? numeric.map(({ name }) => name) : all.slice(1);
      this.observed = guessObserved(candidates, model);
      this.estimate = constants.slice(0, 2);
      this.names = names;
    }
    const incidences = (model.flows ?? []).flatMap(({ name }) =>
      name ? `incidence(${name})` : [],
    );
    const suggestions = [...new Set([...first(compartments), ...first(incidences)])];
    byId('measures').replaceChildren(...suggestions.map((value) => element('option', { value })));

    const measures = all.map((name) => this.measureRow(name));
    const start = this.startRow();
    const hideTime = (): void => {
      measures.forEach((it, i) => (it.hidden = all[i] === this.time));
      start.hidden = !this.hasDates || this.model?.start !== undefined;
    };
    const time = menu(
      { label: 'Time column' },
      all.map((name) => [name, name] as const),
      (name) => {
        this.time = name;
        hideTime();
        this.onChange();
      },
    );
    const loss = menu({ label: 'Loss' }, LOSSES, (name) => {
      this.loss = name;
      this.onChange();
    });
    time.show(this.time);
    loss.show(this.loss);
    hideTime();
    return [
      time.root,
      start,
      ...measures,
      loss.root,
      this.estimateChips(first(constants), model.strata ? [] : first(compartments)),
    ];
  }

  private startRow(): HTMLElement {
    const input = element('input', { type: 'date', value: this.start });
    input.onchange = () => {
      this.start = input.value;
      this.onChange();
    };
    const made = row({ label: 'Start', note: 'at t = 0' }, input);
    made.classList.add('wide');
    return made;
  }

  private measureRow(column: string): HTMLElement {
    const value = this.observed.get(column) ?? '';
    const input = element('input', {
      type: 'text',
      value,
      placeholder: 'nothing',
      spellcheck: false,
    });
    input.setAttribute('list', 'measures');
    input.onchange = () => {
      this.observed.set(column, input.value.trim());
      this.onChange();
    };
    const made = row({ label: column, note: 'measures' }, input);
    made.classList.add('wide');
    return made;
  }

  private estimateChips(constants: string[], compartments: string[]): HTMLElement {
    const chips = [...new Set([...constants, 'order', ...compartments])].map((name) =>
      chip(
        compartments.includes(name) ? `${name}(0)` : name,
        this.estimate.includes(name),
        (on) => {
          this.estimate = toggled(this.estimate, name, on);
          this.onChange();
        },
      ),
    );
    const note = element('p', { className: 'note' }, 'The values below are the first guess.');
    const legend = element('legend', {}, 'Estimate');
    return element('fieldset', {}, legend, element('div', { className: 'chips' }, ...chips), note);
  }
}

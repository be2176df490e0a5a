// The sliders for a model's parameters, and the fields for its initial values.
import type { Model, ParameterSpec } from '../../index.js';
import { byId, element, setText } from '../dom.js';
import { PLAYGROUND_LIMITS } from '../limits.js';
import { dateOf, evaluate, isDate, namesIn, own, splitParameters } from '../state.js';
import type { Settings, Update } from '../settings.js';
import { numberField, setNote, type Control } from './field.js';
import { scaleFor, slider } from './slider.js';

/** Two fields share a row if no name has more characters than this. */
const SHORT_NAME = 3;

interface Entry {
  readonly name: string;
  readonly section: 'parameters' | 'initial';
  readonly written: number | string;
}

/** The values that are one number. */
function entriesOf(model: Model): Entry[] {
  const [{ parameters, compartments }, split] = [model, splitParameters(model)];
  const first = <T>(items: T[]): T[] => items.slice(0, PLAYGROUND_LIMITS.controls);
  const constants = Object.entries(parameters).flatMap(([name, parameter]): Entry[] =>
    'value' in parameter && !split.has(name)
      ? [{ name, section: 'parameters', written: parameter.value }]
      : [],
  );
  const starts = Object.entries(compartments).flatMap(([name, written]): Entry[] =>
    typeof written === 'object' || namesIn(written).some((it) => split.has(it))
      ? []
      : [{ name, section: 'initial', written }],
  );
  return [...first(constants), ...first(starts)];
}

export class ValueControls {
  private model?: Model;
  private settings!: Settings;
  private entries: Entry[] = [];
  private controls: Control<number>[] = [];

  constructor(private readonly update: Update) {}

  show(settings: Settings, model: Model): void {
    this.settings = settings;
    if (model !== this.model) this.build(model);
    const values = this.valuesOf(model, settings);
    this.entries.forEach(({ name, section }, i) => {
      const override = own(settings[section], name);
      this.controls[i].show(override ?? values[i]);
      const notes = section === 'parameters' ? model.parameters[name] : undefined;
      if (isDate(notes))
        setNote(this.controls[i], dateOf(model, override ?? values[i]), notes?.description);
      this.controls[i].root.classList.toggle('changed', override !== undefined);
    });
  }

  /** A value that is written as an expression follows the parameters that it uses, and the order. */
  private valuesOf(model: Model, settings: Settings): readonly number[] {
    const expressions = this.entries.map(({ written }) => written);
    return evaluate(model, expressions, settings);
  }

  private rangeOf(model: Model, { min, max }: ParameterSpec): { min?: number; max?: number } {
    const [low, high] = [min, max].map((end) =>
      end === undefined ? end : evaluate(model, [end as number | string], this.settings)[0],
    );
    return { min: low, max: high };
  }

  private build(model: Model): void {
    this.model = model;
    this.entries = entriesOf(model);
    const values = this.valuesOf(model, { ...this.settings, parameters: {} });
    const sections = { parameters: byId('parameters'), initial: byId('initial') };
    for (const section of Object.values(sections)) section.replaceChildren();
    this.controls = this.entries.map(({ name, section }, i) => {
      const set = (value: number): void =>
        this.update({ [section]: { ...this.settings[section], [name]: value } });
      const notes = section === 'parameters' ? model.parameters[name] : undefined;
      const control = notes
        ? slider(
            { label: name, note: notes.description },
            scaleFor(values[i], this.rangeOf(model, notes)),
            set,
          )
        : numberField({ label: name, note: model.strata && 'in each group' }, set);
      sections[section].append(control.root);
      return control;
    });
    const areShort = Object.keys(model.compartments).every(({ length }) => length <= SHORT_NAME);
    sections.initial.classList.toggle('paired', areShort && !model.strata);
    const schedules = Object.entries(model.parameters).filter(([, it]) => 'times' in it);
    for (const [name] of schedules.slice(0, PLAYGROUND_LIMITS.controls)) {
      const text = `${name} follows a schedule. Edit it in the model’s text.`;
      sections.parameters.append(element('p', { className: 'note' }, text));
    }
    const changed = new Set(model.events?.flatMap(({ set }) => Object.keys(set ?? {})));
    const names = this.entries.filter((it) => it.section === 'parameters' && changed.has(it.name));
    if (names.length > 0) {
      const text = `Events set ${names.map(({ name }) => name).join(', ')}. A slider gives the value until then.`;
      sections.parameters.append(element('p', { className: 'note' }, text));
    }
    const count = Object.keys({ ...model.parameters, ...model.compartments }).length;
    const left = count - schedules.length - this.entries.length;
    const others = model.strata ? 'the values by group' : `the other ${left} values`;
    setText(byId('unlisted'), left > 0 ? `Edit ${others} in the model’s text.` : '');
  }
}

import { defineModel } from '../model/define.js';
import type { Model, ModelSpec } from '../model/spec.js';
import { hbv, mseicr, seicr, seiv, seivAge } from './hepatitis.js';
import { malaria } from './malaria.js';
import { seir, sir, sis } from './textbook.js';

type Defined<Specs extends Record<string, { readonly compartments: object }>> = {
  readonly [Name in keyof Specs]: Model<keyof Specs[Name]['compartments'] & string>;
};

/** Each is defined when it is first used, since all together would double the time to start. */
function defineLazily<Specs extends Record<string, ModelSpec>>(specs: Specs): Defined<Specs> {
  const properties = Object.entries(specs).map(([name, spec]) => {
    let model: Model | undefined;
    return [name, { enumerable: true, get: () => (model ??= defineModel(spec)) }];
  });
  return Object.freeze(
    Object.defineProperties({}, Object.fromEntries(properties)),
  ) as Defined<Specs>;
}

/** The built-in models. docs/models.md gives their equations and results. */
export const models = defineLazily({
  sir,
  seir,
  sis,
  mseicr,
  seiv,
  'seiv-age': seivAge,
  seicr,
  hbv,
  malaria,
});

import { defineModel } from '../model/define.js';
import { hbv, mseicr, seicr, seiv } from './hepatitis.js';
import { malaria } from './malaria.js';
import { seir, sir, sis } from './textbook.js';

/** The built-in models. docs/models.md gives their equations and results. */
export const models = Object.freeze({
  sir: defineModel(sir),
  seir: defineModel(seir),
  sis: defineModel(sis),
  mseicr: defineModel(mseicr),
  seiv: defineModel(seiv),
  seicr: defineModel(seicr),
  hbv: defineModel(hbv),
  malaria: defineModel(malaria),
});

import type { Vector } from '../algebra/matrix.js';
import { activeLaws, conservationLaws } from '../dynamics/conservation.js';
import type { ParameterRange } from '../parameter-range.js';
import { attempt } from '../refusal.js';
import { findDiseaseFree } from '../reproduction/disease-free.js';
import type { Study } from '../study.js';
import { Curve, type Point } from './curve.js';

/** The disease-free state where it is one of a continuum, so that continuation could not hold it. */
export class DiseaseFreeCurve extends Curve {
  constructor(study: Study, range: ParameterRange) {
    super(study, range, []);
  }

  override tangent(): number[] {
    return [1];
  }

  override correct(place: Vector): Point | null {
    return attempt(() => {
      const value = this.valueAt(place[0]);
      const dynamics = this.study.vary(this.range.cells, value);
      const { state } = findDiseaseFree(dynamics);
      const laws = conservationLaws(dynamics, state);
      return { place, value, state, dynamics, laws: activeLaws(dynamics, laws) };
    });
  }
}

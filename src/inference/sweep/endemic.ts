// The values of expressions at the endemic equilibrium.
import { checkAutonomous } from '../../analysis/dynamics/autonomy.js';
import { typicalState } from '../../analysis/dynamics/conservation.js';
import { dynamicsOf, SCALE } from '../../analysis/dynamics/per-capita.js';
import { findEndemic } from '../../analysis/equilibria/endemic.js';
import { refuse } from '../../analysis/refusal.js';
import { withCalculator } from '../../engine/calculator.js';
import { Integration } from '../../engine/solvers.js';
import { EpifracError } from '../../errors.js';
import { evaluatorAt } from '../../model/evaluator.js';
import { namesIn } from '../../model/expression/tree.js';
import { heldAt, scenarioOf, withAmounts, type Inputs } from '../../model/scenario.js';
import type { Scenario } from '../../model/scenario.js';
import type { Series } from '../../model/series.js';
import { variantOf, type System } from '../../model/system.js';
import { brief, list, quote } from '../../model/wording.js';
import { withMachine } from '../../wasm/main.js';

/** Two states that differ by less than this share in an expression give it one value. */
const AGREEMENT = 1e-8;

/** The first outputs of a run from a state, so that an expression means what it does in any run. An incidence is its rate. */
function valuesAt(
  series: Series,
  scenario: Scenario,
  state: readonly number[],
  t: number,
): number[] {
  const rates = series.system.equations.slice(state.length);
  const counted = rates.length > 0 ? rates.map(evaluatorAt(scenario, state, t)) : [];
  const initial = Float64Array.of(...state, ...counted);
  const times = Float64Array.of(t, t + Math.max(1, Math.abs(t)));
  const plan = { solver: 'euler', steps: 1, direct: false, uncorrected: false } as const;
  return withMachine((machine) => {
    const task = { scenario: { ...scenario, initial }, from: t, times, series };
    const integration = new Integration(machine, task, plan);
    integration.advance(1);
    return integration.run.outputs.map(([first]) => first);
  });
}

/** One point's endemic state. Making it, and reading a value, refuse where there is no right answer. */
export class EndemicPoint {
  readonly warnings: string[] = [];
  /** By state, and then by expression. */
  private readonly values: number[][];
  private readonly burnsOut?: boolean;
  /** Whether the states are shares of a population that grows or shrinks for ever. */
  private readonly inShares: boolean;
  /** Without an endemic state: the compartments that end up empty. */
  private readonly emptied: readonly string[];
  /** Whether an expression stays the same when the population is scaled. */
  private readonly isShare: (curve: number) => boolean;
  /** The names that never come to rest. */
  private readonly changing: readonly string[];

  constructor(
    model: System,
    private readonly series: Series,
    inputs: Inputs,
    at?: number,
  ) {
    const scenario = withAmounts(scenarioOf(model, inputs));
    if (at === undefined) checkAutonomous(scenario);
    const { states, doubt, burnsOut, end, drifting, inShares, typical } = withCalculator(
      (calculator) => {
        const { dynamics, ...endemic } = findEndemic(
          dynamicsOf(calculator, heldAt(scenario, at), at),
        );
        const { counters, active } = dynamics.structure;
        const inShares = dynamics.population !== undefined;
        return {
          ...endemic,
          inShares,
          // A counter is no share, and so has no value beside them.
          drifting: inShares
            ? counters
            : endemic.states.flatMap((x) => dynamics.moving(x, counters)),
          typical: typicalState(dynamics, [...active, ...counters]),
        };
      },
    );
    const system = variantOf(series.system, 'without events', () => ({ events: [] }));
    const measured = scenarioOf(system, { ...inputs, orders: series.extend(inputs.orders) });
    this.values = states.map((state) => valuesAt(series, measured, state, at ?? 0));
    [this.burnsOut, this.inShares] = [burnsOut, inShares];
    this.emptied = model.compartments.filter((_, i) => end?.[i] === 0);
    this.isShare = (curve) => {
      const [own, ...scaled] = [1, SCALE, 1 / SCALE].map(
        (by) =>
          valuesAt(
            series,
            measured,
            typical.map((x) => by * x),
            at ?? 0,
          )[curve],
      );
      return scaled.every((other) => Math.abs(other - own) <= AGREEMENT * Math.abs(own));
    };
    this.changing = [
      ...drifting.map((i) => model.compartments[i]),
      ...(at === undefined ? ['t', ...scenario.schedules.keys()] : []),
    ];
    if (doubt) this.warnings.push(doubt);
  }

  value(curve: number): number {
    const { system, exprs, formulas, counts } = this.series;
    const what = quote(formulas[curve].text);
    const used = namesIn(system.expand(exprs[curve])).map(({ name }) => name);
    const moving = used.find((name) => this.changing.includes(name));
    if (moving) {
      refuse(
        `${what} has no endemic value, since ${moving} keeps changing. Use final(…), or the incidence of a flow.`,
      );
    }
    if (this.inShares && !this.isShare(curve)) {
      refuse(
        `${what} has no endemic value, since the population grows or shrinks for ever, and only its shares ` +
          'settle. Divide it by the population, as in endemic(I / N), or use final(…).',
      );
    }
    const held = system.compartments.filter((name) => used.includes(name));
    const isEmptied = (name: string): boolean => this.emptied.includes(name);
    const cases = system.infected
      .map((i) => system.compartments[i])
      .filter((name) => held.includes(name));
    if (held.length > cases.length && held.every(isEmptied) && this.isShare(curve))
      refuse(
        `${what} has no endemic value, since ${list(held)} end up empty, which leaves 0 / 0. Use final(…).`,
      );
    const values = this.values.map((each) => each[curve]);
    const [value] = values;
    if (!values.every(Number.isFinite)) {
      throw new EpifracError(
        'not-finite',
        `${what} is not finite at the equilibrium. Look for a division by 0, or the log or root of a negative number.`,
      );
    }
    if (values.some((other) => Math.abs(other - value) > AGREEMENT * Math.abs(value))) {
      refuse(
        `There are several endemic equilibria, at which ${what} is ${list(values.map(brief))}. Use final(…) for the one that a run reaches.`,
      );
    }
    // Cases in a dead end outlast the outbreak.
    const countsCases = (counts[curve] || cases.length > 0) && cases.every(isEmptied);
    if (this.burnsOut && !(value === 0 && countsCases)) {
      this.warnings.push(
        `An outbreak burns out, and ${what} is its value before that. Use final(…) for what the outbreak leaves.`,
      );
    }
    return value;
  }
}

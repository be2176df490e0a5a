import { LIMITS } from '../limits.js';
import type { AdaptivePlan } from '../wasm/integration.js';
import { integrate } from './integrate.js';
import type { Request } from './request.js';
import type { Trajectory } from './result.js';

const DEFAULT_RTOL = 1e-8;
const RTOL_RANGE = [1e-14, 0.1] as const;
/** The default atol is rtol times this share of a compartment's size. */
const ATOL_SHARE = 1e-4;
const DEFAULT_MAX_STEPS = { rk45: 2e7, switching: 2e7, stiff: 2e6, collocation: 2e6 } as const;
/** The earliest output of a fractional run, as a share of it. The core's shortest step sets this. */
const EARLIEST_OUTPUT = 1e-90;

/** A compartment's size is its initial value, or else the smallest of the others, and at most 1. */
function defaultAtol(initial: Float64Array, rtol: number): Float64Array {
  const smallest = initial.reduce(
    (least, x) => (x === 0 ? least : Math.min(least, Math.abs(x))),
    1,
  );
  return initial.map((x) =>
    Math.max(ATOL_SHARE * rtol * Math.min(1, Math.abs(x) || smallest), 1e-280),
  );
}

function checkEarliestOutput({ times, from, until, options }: Request): void {
  const first = times[times[0] === from ? 1 : 0];
  if (first - from >= EARLIEST_OUTPUT * (until - from)) return;
  options
    .get('times')
    .fail(`The output at ${first} is too early for a run to ${until}. Run them apart.`);
}

/** The `run` of an error-controlled method. */
export function adaptive(solver: AdaptivePlan['solver']): (request: Request) => Trajectory {
  return (request) => {
    const { options, orders, scenario } = request;
    const [least, most] = RTOL_RANGE;
    const inRange = (value: number): boolean => value >= least && value <= most;
    const rtol =
      options
        .get('rtol')
        .optional((it) => it.number(`a number from ${least} to ${most}`, inRange)) ?? DEFAULT_RTOL;
    const atol = options.get('atol').optional((it) => it.positive());
    if (solver === 'collocation') checkEarliestOutput(request);
    const tooLargeToSwitch = solver === 'switching' && orders.length > LIMITS.implicitCompartments;
    return integrate(request, {
      solver: tooLargeToSwitch ? 'rk45' : solver,
      orders,
      rtol,
      atol: atol === undefined ? defaultAtol(scenario.initial, rtol) : orders.map(() => atol),
      // A fractional compartment decays like a power, and so never falls that deep.
      follow: orders.map((order) => Number(atol === undefined && order === 1)),
      maxSteps:
        options.get('maxSteps').optional((it) => it.integer(1)) ?? DEFAULT_MAX_STEPS[solver],
    });
  };
}

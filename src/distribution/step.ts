// The error for a step of the discrete-time chain that is too long.
import { EpifracError } from '../errors.js';
import { brief } from '../model/wording.js';
import type { Timeline } from '../simulate/times.js';
import type { Chain } from '../engine/chain.js';
import { checkRates } from './explore.js';
import type { Process } from './process.js';

/** How many evenly spaced times are searched for the fastest rate. */
const SAMPLES = 1000;
/** The allowance for a rate that is faster between those times. */
const MARGIN = 1.05;

/** The largest rate of leaving a state during a run. */
export function fastestDuring(chain: Chain, process: Process, { from, until }: Timeline): number {
  const times = [from];
  for (let k = 1; process.varies && k <= SAMPLES; k++)
    times.push(from + ((until - from) * k) / SAMPLES);
  for (const schedule of process.scenario.schedules.values()) {
    for (const time of schedule.times) if (time > from && time < until) times.push(time);
  }
  let fastest = 0;
  for (const time of times) {
    chain.setTime(time);
    checkRates(chain, process);
    fastest = Math.max(fastest, chain.fastest);
  }
  return process.variesContinuously ? MARGIN * fastest : fastest;
}

export function stepTooLarge(step: number, fastest: number): EpifracError {
  const unit = 10 ** (Math.floor(Math.log10(1 / fastest)) - 2);
  const works = Math.floor(1 / fastest / unit) * unit;
  const problem = `With the step ${brief(step)}, the probability of an event reaches ${brief(step * fastest)}, which exceeds 1.`;
  return new EpifracError('step-too-large', `${problem} Use a step of ${brief(works)} or less.`);
}

import { Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Run } from '../run/run';
import { Status } from '../run/status';
import { Event } from './event';
import { Jumps } from './jumps';
import { PairList, PriorityQueue } from './queue';

/**
 * Decides which of a model's events fire, and fires them. A method stops at the time `next`, and
 * wherever a condition may have turned true. There it calls `poll` and `fire`, or `visit` for both.
 */
@final
export class Events {
  /** When events are next due. The start counts, since the conditions are first evaluated there. */
  next: f64 = 0;
  /** The firings of this run, and each as the event's number and the time if they are logged. */
  firings: f64 = 0;
  readonly log: PairList = new PairList();
  /** The event that a failure is about. */
  culprit: i32 = 0;
  /** The first event that fired later than its time, and that time; NaN if none did. */
  late: i32 = 0;
  lateAt: f64 = NaN;
  readonly jumps: Jumps;
  readonly list: StaticArray<Event | null>;
  /** By time: the appointments by their numbers, and each delayed event e as −1 − e. */
  private readonly agenda: PriorityQueue = new PriorityQueue();
  /** The events that fire in this round, in the order in which they are written. */
  private readonly ready: PriorityQueue = new PriorityQueue();
  /** How often each appointment has repeated. */
  private readonly repeats: Vector;
  private readonly truths: Vector;

  /**
   * @param conditions Writes each event's condition, or 0 if it has none. There may be no routine.
   * @param appointments Pairs of an event's number and a time at which it fires.
   * @param mostLogged The most firings in a run; 0 if they are neither logged nor limited.
   */
  constructor(
    private readonly run: Run,
    private readonly count: i32,
    private readonly conditions: Routine,
    private readonly appointments: Vector,
    private readonly appointmentCount: i32,
    domains: Vector,
    private readonly mostLogged: f64,
  ) {
    this.jumps = new Jumps(run, domains);
    this.list = new StaticArray<Event | null>(count);
    this.repeats = Vector.zeros(appointmentCount);
    this.truths = Vector.zeros(count);
  }

  /** Whether any event has a condition. */
  @inline
  get watches(): bool {
    return this.conditions.exists;
  }

  @inline
  at(e: i32): Event {
    return changetype<Event>(this.list[e]);
  }

  start(): void {
    const run = this.run;
    const earliest = run.from - run.slack(run.from);
    this.firings = this.log.length = this.agenda.length = this.ready.length = 0;
    this.next = run.from;
    for (let e = 0; e < this.count; e++) this.at(e).start();
    for (let k = 0; k < this.appointmentCount; k++) {
      const period = this.at(<i32>this.appointments[2 * k]).period;
      this.repeats[k] = max(0, floor((earliest - this.appointments[2 * k + 1]) / period));
      if (this.timeOf(k) < earliest) this.repeats[k] += 1;
      this.agenda.push(this.timeOf(k), k);
    }
  }

  /** Evaluates the conditions with the model's time at t, and notes those that have turned true. */
  poll(t: f64, triggers: bool = true): void {
    if (!this.watches) return;
    this.conditions.call(t, this.run.x, this.truths);
    for (let e = 0; e < this.count; e++) {
      const event = this.at(e);
      const holds = this.truths[e] != 0;
      if (triggers && holds && !event.holds) this.agenda.push(this.run.t + event.delay, -1 - e);
      event.holds = holds;
    }
  }

  /**
   * Fires one round: all that is due by the run's time. Their changes may call for another `poll`.
   * @param located Whether conditions turn true at roots.
   * @returns Done if there was nothing to fire.
   */
  fire(located: bool): Status {
    const run = this.run;
    const agenda = this.agenda;
    while (agenda.least <= run.t + run.slack(run.t)) {
      const time = agenda.least;
      const item = agenda.pop();
      const e = item < 0 ? -1 - item : <i32>this.appointments[2 * item];
      this.ready.push(e, item);
      if (time < run.t - 2 * run.slack(run.t) && isNaN(this.lateAt)) {
        this.late = e;
        this.lateAt = time;
      }
      // A repeat waits for the next round, so that a period lost in rounding cannot hold up this one.
      if (item >= 0) this.repeats[item] += 1;
    }
    const status = this.ready.length > 0 ? Status.Running : Status.Done;
    while (this.ready.length > 0) {
      const e = (this.culprit = this.jumps.event = <i32>this.ready.least);
      const item = this.ready.pop();
      if (item >= 0) agenda.push(this.timeOf(item), item);
      if (this.at(e).isEndless(run.t, run.from, located && item < 0)) return Status.EndlessEvent;
      if (!this.at(e).apply(this.jumps)) return Status.BadJump;
      run.noteTotals();
      this.firings++;
      if (this.mostLogged == 0) continue;
      if (this.firings > this.mostLogged) return Status.TooManyEvents;
      this.log.append(e, run.t);
    }
    this.next = agenda.least;
    return status;
  }

  /**
   * Fires all that the present instant calls for. Conditions are evaluated at it, as `t >= 30` needs,
   * and `inset` later, as `t > 30` does.
   */
  visit(inset: f64): Status {
    const run = this.run;
    const later = run.t < run.until ? run.t + inset : run.t;
    if (later != run.t) this.poll(run.t);
    let status = Status.Running;
    while (status == Status.Running) {
      this.poll(later);
      status = this.fire(false);
    }
    return status == Status.Done ? Status.Running : status;
  }

  private timeOf(k: i32): f64 {
    const period = this.at(<i32>this.appointments[2 * k]).period;
    return this.appointments[2 * k + 1] + (this.repeats[k] > 0 ? this.repeats[k] * period : 0);
  }
}

// How the facade gives a run its events.
import { Vector } from '../linalg/vector';
import { Routine } from '../run/routine';
import { Run } from '../run/run';
import { Event } from './event';
import { Events } from './events';

export function createEvents(
  run: Run,
  count: i32,
  conditions: Routine,
  appointments: Vector,
  appointmentCount: i32,
  domains: Vector,
  mostLogged: f64,
): Events {
  const events = new Events(
    run,
    count,
    conditions,
    appointments,
    appointmentCount,
    domains,
    mostLogged,
  );
  run.events = events;
  return events;
}

/** Every event must be defined before the run is started. */
export function defineEvent(
  events: Events,
  index: i32,
  action: Routine,
  targets: Vector,
  targetCount: i32,
  moves: Vector,
  moveCount: i32,
  delay: f64,
  period: f64,
  atStart: bool,
): Event {
  const event = new Event(action, targets, targetCount, moves, moveCount, delay, period, atStart);
  events.list[index] = event;
  return event;
}

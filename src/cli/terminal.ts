// What goes to standard error: progress, events, warnings and errors.
import type { EpifracError } from '../errors.js';
import { calendarOfResult, type Dated } from '../io/calendar.js';
import { describeFirings, groupFirings } from '../io/firings.js';
import type { Simulation } from '../simulate/result.js';

/** Work that ends sooner than this, in milliseconds, shows no bar. */
const BAR_DELAY = 150;
const BAR_WIDTH = 30;
/** The characters after which a list of events is cut short. */
const EVENTS_LENGTH = 400;
const CLEAR_LINE = '\r\x1b[K';

let barShown = false;

/** Users' text without the control characters that a terminal would obey. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, ' ');

export function clearProgress(): void {
  if (barShown) process.stderr.write(CLEAR_LINE);
  barShown = false;
}

/** An `onProgress` that draws a bar, if standard error is a terminal. */
export function progressBar(label: string): ((share: number) => void) | undefined {
  if (!process.stderr.isTTY) return undefined;
  const start = performance.now();
  return (share) => {
    if (share >= 1) return clearProgress();
    if (performance.now() - start < BAR_DELAY) return;
    const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    const line = `${label} ${bar} ${Math.floor(100 * share)}%`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    barShown = true;
  };
}

export function printNote(text: string): void {
  clearProgress();
  process.stderr.write(`${printable(text)}\n`);
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printNote(`warning: ${warning}`);
}

export function printEvents(result: Dated & Pick<Simulation, 'events'>, label = ''): void {
  const [{ events }, calendar] = [result, calendarOfResult(result)];
  if (events.length === 0) return;
  printNote(`${label}events: ${describeFirings(groupFirings(events), EVENTS_LENGTH, calendar)}`);
}

export function printError({ code, message }: EpifracError): void {
  printNote(`error [${code}]: ${message}`);
}

// Numbered weeks. In both systems week 1 holds 4 January; ISO's start on Monday, and MMWR's on Sunday.
import { quote } from '../../model/wording.js';

export const DAY = 86_400_000;

export const WEEK_SYSTEMS = ['iso', 'mmwr'] as const;
export type WeekSystem = (typeof WEEK_SYSTEMS)[number];

export type Week = readonly [year: number, week: number];

/** The first midnight of the week that holds a time. */
export function startOfWeek(time: number, system: WeekSystem): number {
  const weekday = (new Date(time).getUTCDay() + (system === 'iso' ? 6 : 0)) % 7;
  return (Math.floor(time / DAY) - weekday) * DAY;
}

/** The first day of a week, if its year has it. A week's fourth day decides its year. */
export function weekStart([year, week]: Week, system: WeekSystem): number | undefined {
  const time = startOfWeek(new Date(0).setUTCFullYear(year, 0, 4), system) + 7 * (week - 1) * DAY;
  return new Date(time + 3 * DAY).getUTCFullYear() === year ? time : undefined;
}

const LABEL = /^(\d{4})[-/_ ]?(?:w|wk|ew|kw|week) ?(\d\d?)$/i;
const LABEL_YEAR_LAST = /^(?:w|wk|ew|kw|week|minggu|semana|semaine) ?(\d\d?)[-/,]? ?(\d{4})$/i;

/** A label that can only be a week's, such as `2020-W07` or `Week 7 2020`. */
export function weekIn(cell: string): Week | undefined {
  const [, year, week] = LABEL.exec(cell) ?? [];
  if (year) return [Number(year), Number(week)];
  const match = LABEL_YEAR_LAST.exec(cell);
  return match ? [Number(match[2]), Number(match[1])] : undefined;
}

/**
 * The system of a column's weeks, by its name or by the years that have a week 53.
 * @param warnings Gets the assumption, if neither tells.
 */
export function inferSystem(weeks: readonly Week[], name: string, warnings: string[]): WeekSystem {
  if (/mmwr/i.test(name)) return 'mmwr';
  if (/(?<![a-z])iso/i.test(name)) return 'iso';
  const last = weeks.filter(([, week]) => week === 53);
  const possible = WEEK_SYSTEMS.filter((system) => last.every((it) => weekStart(it, system)));
  if (possible.length === 1) return possible[0];
  // A year that goes from week 52 to week 1 only hints, since some publishers drop week 53.
  const present = new Set(weeks.map(([year, week]) => 100 * year + week));
  const short = weeks.filter(
    ([year, week]) => week === 52 && present.has(100 * year + 101) && !present.has(100 * year + 53),
  );
  const [isoSkips, mmwrSkips] = WEEK_SYSTEMS.map((system) =>
    short.some(([year]) => weekStart([year, 53], system)),
  );
  const isMmwr = isoSkips === mmwrSkips ? /epi/i.test(name) : isoSkips;
  const [taken, other] = isMmwr
    ? ['MMWR weeks, which start on Sunday', 'iso if they start on Monday']
    : ['ISO weeks, which start on Monday', 'mmwr if they start on Sunday, as in the US'];
  warnings.push(
    `The weeks of ${quote(name)} are taken for ${taken}. Set "weeks" (--weeks) to ${other}.`,
  );
  return isMmwr ? 'mmwr' : 'iso';
}

/** Why a week cannot be read, to follow its cell in a message. */
export function noSuchWeek(week: Week): string {
  const system = WEEK_SYSTEMS.find((it) => weekStart(week, it) !== undefined);
  if (!system) return `is no week of ${week[0]}, by ISO or by MMWR. Correct it.`;
  return `is a week of ${week[0]} only by ${system.toUpperCase()}. Set "weeks" (--weeks) to ${system}, or correct it.`;
}

// The dates of `since` and `until`.
import { quote, RevstreamError } from '../core/error.js';
import { parseGitDate, type ZoneRule, zoneRuleOf } from './record/dates.js';

export interface PeriodOptions {
  /** Only what was committed at or after this. A date without a time means the start of that day. */
  since?: string | Date | undefined;
  /** Only what was committed at or before this. A date without a time means the end of that day. */
  until?: string | Date | undefined;
  /** The zone of dates that have none. For `since` and `until` it is the machine's by default. */
  timezone?: string | undefined;
}

/** Both ends count, and are in seconds since 1970. */
export interface Period {
  since: number | undefined;
  until: number | undefined;
  /** An end depends on the clock, as `2 weeks ago` does. */
  isMoving: boolean;
  /** Takes an event's date. As for git, none is 1970. */
  includes(date: string | null): boolean;
}

const DAY = /^\d{4}-\d\d-\d\d$/;
const RELATIVE = /^(\d{1,6})[ .](second|minute|hour|day|week|month|year)s?(?:[ .]ago)?$/;
const NAMED = new Map([
  ['now', '0 seconds'],
  ['yesterday', '1 day'],
]);
const SECONDS_IN: Record<string, number | undefined> = {
  second: 1,
  minute: 60,
  hour: 3600,
  day: 86_400,
  week: 604_800,
};

/** Undefined where neither end is given. */
export function periodOf(options: PeriodOptions): Period | undefined {
  if (options.since === undefined && options.until === undefined) return undefined;
  const zone = zoneRuleOf(options.timezone ?? 'local');
  const since = endOf('since', options.since, '00:00:00', zone);
  const until = endOf('until', options.until, '23:59:59', zone);
  return {
    since,
    until,
    isMoving: [options.since, options.until].some((end) => relativeTime(end) !== undefined),
    includes(date) {
      const seconds = (date === null ? 0 : absoluteTime(date, '12:00:00', zone)) / 1000;
      return seconds >= (since ?? -Infinity) && seconds <= (until ?? Infinity);
    },
  };
}

function endOf(
  name: string,
  value: string | Date | undefined,
  timeOfDay: string,
  zone: ZoneRule | undefined,
): number | undefined {
  if (value === undefined) return undefined;
  const time =
    typeof value === 'string'
      ? (relativeTime(value) ?? writtenTime(value.trim(), timeOfDay, zone))
      : Number(value instanceof Date ? value : NaN);
  if (!Number.isNaN(time)) return Math.floor(time / 1000);
  // Git would take what it cannot read for the present moment.
  const forms = '2024-03-05, 2024-03-05T10:00:00Z or "2 weeks ago"';
  throw new RevstreamError(
    'BAD_OPTION',
    `${name} must be like ${forms}, not ${quote(String(value))}`,
  );
}

function absoluteTime(date: string, timeOfDay: string, zone: ZoneRule | undefined): number {
  return Date.parse(
    DAY.test(date) ? (parseGitDate(`${date} ${timeOfDay}`, zone).date ?? '') : date,
  );
}

/** Any form in which git prints a date, and JavaScript's ISO form. */
function writtenTime(text: string, timeOfDay: string, zone: ZoneRule | undefined): number {
  // A short number is more likely a year or a day than seconds.
  if (/^-?\d{1,8}$/.test(text)) return NaN;
  const plain = text.replace(/^@(?=\d)|(?<=:\d\d)\.\d+|(?<=^\w{3} +\d\d?),/g, '');
  try {
    return absoluteTime(parseGitDate(plain, zone).date ?? '', timeOfDay, zone);
  } catch {
    return NaN;
  }
}

function relativeTime(value: string | Date | undefined): number | undefined {
  if (typeof value !== 'string') return undefined;
  const text = value.trim().toLowerCase();
  const [, digits, unit] = RELATIVE.exec(NAMED.get(text) ?? text) ?? [];
  if (unit === undefined) return undefined;
  const now = new Date();
  const seconds = SECONDS_IN[unit];
  if (seconds !== undefined) return now.getTime() - Number(digits) * seconds * 1000;
  return now.setMonth(now.getMonth() - Number(digits) * (unit === 'year' ? 12 : 1));
}

// Every form of `git log --date=` that holds a full date, and the dates of mail.
import { quote, RevstreamError } from '../../core/error.js';

export interface Moment {
  date: string | null;
  timezone?: string;
}

/** Gives the minutes east of UTC for a wall-clock time, itself given as if it were UTC. */
export type ZoneRule = (wallClock: number) => number;

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const MINUTE = 60_000;
/** The last whole year that a Date can hold. */
const LAST_YEAR = 275_759;
const LARGEST_ZONE = 2 ** 31 - 2;
const LONGEST_DATE = 80;

const TIME = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d))?`;
const ZONE = String.raw`(?: ?(?<zone>[-+]{1,2}\d{2,}:?\d\d|Z|UTC?|GMT))?`;
const MONTH = '(?<month>[A-Z][a-z]{2})';
/** A tool that stores milliseconds for seconds gives years of five digits. */
const YEAR = String.raw`(?<year>\d{4,10})`;
const WEEKDAY = '(?:[A-Z][a-z]{2},? +)?';
const CALENDAR_FORMS = [
  String.raw`${WEEKDAY}${MONTH} +(?<day>\d\d?) (?:${TIME} )?${YEAR}${ZONE}`,
  String.raw`${YEAR}-(?<month>\d\d)-(?<day>\d\d)(?:[ T]${TIME}${ZONE})?`,
  String.raw`${WEEKDAY}(?<day>\d\d?) ${MONTH} ${YEAR} ${TIME}${ZONE}(?: \(\w+\))?`,
].map((form) => new RegExp(`^${form}$`));
/** Twelve or fourteen digits alone are more likely a custom format's year, month, day and time. */
const SECONDS_FORM = /^(?!\d{12}$|\d{14}$)(-?\d+)(?: ([-+]{1,2}\d{3,}))?$/;
const STORED_FORM = /^\s*(-?\d+)(?:\s*([-+]{1,2}\d+)|\s|$)/;
const RELATIVE_FORM = / ago$|^in the future$/;
const HUMAN_FORM = /^([A-Z][a-z]{2} ){1,2}(\d\d? )?\d\d:\d\d( [-+]\d{4})?$/;

export function parseGitDate(written: string, zoneRule: ZoneRule | undefined): Moment {
  const text = written.trim().slice(0, LONGEST_DATE);
  // Git prints nothing for a commit whose date is broken.
  if (text === '') return { date: null };
  for (const form of CALENDAR_FORMS) {
    const fields = form.exec(text)?.groups;
    if (fields) return fromCalendar(fields, text, zoneRule);
  }
  const [, seconds, zone] = SECONDS_FORM.exec(text) ?? [];
  if (seconds !== undefined) return toMoment(Number(seconds) * 1000, zone && zoneMinutes(zone));

  const advice = 'write the log with --date=iso';
  if (RELATIVE_FORM.test(text) || HUMAN_FORM.test(text)) {
    const reason = `${quote(text)} is a relative date (--date=relative or human): ${advice}`;
    throw new RevstreamError('UNSUPPORTED_FORMAT', reason);
  }
  throw new RevstreamError('BAD_DATE', `${quote(text)} is a damaged or custom date: ${advice}`);
}

/** What follows the address in a stored commit. Git accepts anything there, so this never fails. */
export function parseStoredDate(text: string): Moment {
  const [, seconds, zone] = STORED_FORM.exec(text) ?? [];
  return toMoment(Number(seconds) * 1000, zone && zoneMinutes(zone));
}

function fromCalendar(
  { year, month = '', day, hour, minute, second, zone }: Record<string, string | undefined>,
  text: string,
  zoneRule: ZoneRule | undefined,
): Moment {
  if (Number(year) > LAST_YEAR) return { date: null };
  const monthIndex = month.length === 2 ? Number(month) - 1 : MONTHS.indexOf(month);
  const [hours, minutes, seconds] = [Number(hour ?? 0), Number(minute ?? 0), Number(second ?? 0)];
  const wallClock = Date.UTC(Number(year), monthIndex, Number(day), hours, minutes, seconds);
  const check = new Date(wallClock);
  const exists = check.getUTCMonth() === monthIndex && check.getUTCFullYear() === Number(year);
  if (!exists || hours > 23 || minutes > 59 || seconds > 60) {
    throw new RevstreamError('BAD_DATE', `there is no such date as ${quote(text)}`);
  }
  if (hour === undefined) return { date: check.toISOString().slice(0, -14) };
  const east = zone === undefined ? zoneRule?.(wallClock) : zoneMinutes(zone);
  if (east === undefined) {
    const reason = `${quote(text)} has no time zone, as with --date=local: name one with the timezone option`;
    throw new RevstreamError('BAD_DATE', reason);
  }
  return toMoment(wallClock - east * MINUTE, zone && east);
}

/** Old commits have zones such as `--700` and `+051800`, which git reads as plain numbers. */
function zoneMinutes(zone: string): number {
  const digits = Number(zone.replace(/\D/g, ''));
  if (digits > LARGEST_ZONE) return 0;
  return (zone.startsWith('-') ? -1 : 1) * (Math.floor(digits / 100) * 60 + (digits % 100));
}

const twoDigits = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

function toMoment(time: number, east: number | '' | undefined): Moment {
  const moment = new Date(time);
  if (Number.isNaN(moment.getTime())) return { date: null };
  const date = `${moment.toISOString().slice(0, -5)}Z`;
  if (typeof east !== 'number') return { date };
  const size = Math.abs(east);
  const hours = twoDigits(Math.floor(size / 60));
  return { date, timezone: `${east < 0 ? '-' : '+'}${hours}:${twoDigits(size % 60)}` };
}

/** The rule for a `timezone` option: an offset, a name such as `Europe/Oslo`, or `local`. */
export function zoneRuleOf(timezone: string | undefined): ZoneRule | undefined {
  if (timezone === undefined) return undefined;
  if (/^[-+]\d\d:?\d\d$/.test(timezone)) return () => zoneMinutes(timezone);
  let format: Intl.DateTimeFormat;
  try {
    const timeZone = timezone === 'local' ? undefined : timezone;
    format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    const reason = `timezone must be like +01:00, Europe/Oslo or local, not ${quote(timezone)}`;
    throw new RevstreamError('BAD_OPTION', reason);
  }
  const offsetAt = (time: number): number =>
    zoneMinutes(/[-+]\d\d:\d\d/.exec(format.format(time))?.[0] ?? '');
  // The first look-up can fall on the wrong side of a change of clocks.
  return (wallClock) => offsetAt(wallClock - offsetAt(wallClock) * MINUTE);
}

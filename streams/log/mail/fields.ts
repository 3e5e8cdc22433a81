// The author, subject and date of a mail. One from `git format-patch` spells out a commit's own, and
// is taken at its word. Any other is read as `git mailinfo` reads it.
import { RevstreamError } from '../../core/error.js';
import { quotedLength } from '../../diff/syntax/quoting.js';
import { type Moment, parseGitDate, type ZoneRule } from '../record/dates.js';
import { decodeWords } from './encoded-words.js';

const LONGEST_FIELD = 4096;
const LONGEST_NAME = 60;
const REPLY_AND_BRACKETS = /^(?:re:|[\s:]|\[[^\]]*\])+/i;
const OWN_PREFIX = /^(?:\[[^\]]{0,200}\]){1,4} ?(?:\[[^\]]{0,200}PATCH[^\]]{0,200}\] ?){0,4}/;
const HOURS_EAST: Record<string, string | undefined> = {
  EST: '-05',
  EDT: '-04',
  CST: '-06',
  CDT: '-05',
  MST: '-07',
  MDT: '-06',
  PST: '-08',
  PDT: '-07',
  BST: '+01',
  CET: '+01',
  CEST: '+02',
  MET: '+01',
  MEST: '+02',
  EET: '+02',
  EEST: '+03',
  JST: '+09',
};

const squeeze = (text: string): string => text.replace(/[ \t\r\n]+/g, ' ').trim();

export function parseAuthor(header: string, isCommit: boolean): { name: string; email: string } {
  const from = header.slice(0, LONGEST_FIELD);
  const quoted = quotedLength(from);
  const [, words, address] = /^([^<\\]*)<([^<>]*)>$/.exec(from.slice(quoted)) ?? [];
  if (isCommit && words !== undefined && address !== undefined) {
    const name = decodeWords(unquote(from.slice(0, quoted)) + words).trim();
    return { name: name || address, email: address };
  }
  const text = unquote(squeeze(decodeWords(from)));
  const found = /<?([^\s<]*@[^\s>]*)>?/.exec(text) ?? /<([^>]*)>.*/.exec(text);
  // List archives write `ann at example.org (Ann Lee)`, of which git makes nothing.
  const [whole, email = ''] = found ?? /^(\S+ at \S+)(?= \(|$)/.exec(text) ?? [''];
  const name = squeeze(text.replace(whole, ' ')).replace(/^\((.*)\)$/, '$1');
  const isName = name !== '' && Buffer.byteLength(name) <= LONGEST_NAME && !/[@<>]/.test(name);
  return { name: isName ? name : email, email: found ? email : email.replace(' at ', '@') };
}

/** Drops the quotation marks outside comments, and the backslashes inside either. */
function unquote(text: string): string {
  let result = '';
  let [isQuoted, depth] = [false, 0];
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\\' && (isQuoted || depth > 0)) result += text.charAt(++at);
    else if (character === '"' && depth === 0) isQuoted = !isQuoted;
    else result += character;
    if (!isQuoted && character === '(') depth++;
    if (!isQuoted && character === ')' && depth > 0) depth--;
  }
  return result;
}

export interface Subject {
  /** What is no part of the summary, such as `Re: [PATCH 1/3] `. */
  prefix: string;
  summary: string;
}

export function parseSubject(header: string, isCommit: boolean, keepsSubjects = false): Subject {
  const text = decodeWords(header).replaceAll('\n', ' ');
  const pattern = isCommit ? OWN_PREFIX : REPLY_AND_BRACKETS;
  const found = pattern.exec(text.slice(0, LONGEST_FIELD))?.[0] ?? '';
  const isKept = isCommit && keepsSubjects && !/PATCH|RFC|\d\/\d+\]/.test(found);
  const prefix = isKept ? '' : found;
  const summary = text.slice(prefix.length);
  return { prefix, summary: isCommit ? summary : squeeze(summary) };
}

/** Git's forms of a date, and the older ones that mail allows. Undefined for any other. */
export function parseMailDate(header: string, zoneRule: ZoneRule | undefined): Moment | undefined {
  const text = squeeze(header.slice(0, LONGEST_FIELD).replace(/\(.*/, ''))
    .replace(/^[a-z]{3,9},? ?(?=\d\d? [a-z]{3})/i, '')
    .replace(/^(\d\d? )([a-z])([a-z]{2})[a-z]* (\d{2,4}) /i, (...found: string[]) => {
      const [, day = '', initial = '', rest = '', digits] = found;
      const year = Number(digits) + (Number(digits) < 50 ? 2000 : Number(digits) < 1000 ? 1900 : 0);
      return `${day}${initial.toUpperCase()}${rest.toLowerCase()} ${year} `;
    })
    .replace(/(?<=[-+]\d{4}) [A-Z]{3,5}$/, '')
    .replace(/\b[A-Z]{3,4}$/, (zone) => (HOURS_EAST[zone] ? `${HOURS_EAST[zone]}00` : zone));
  try {
    return parseGitDate(text, zoneRule);
  } catch (error) {
    if (error instanceof RevstreamError) return undefined;
    throw error;
  }
}

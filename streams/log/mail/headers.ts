// The line above a mail in a mailbox, and the headers of a mail or of one of its parts.
import type { Header } from '../events.js';

export const HEADER_START = /^([!-9;-~]+):/;

/** A sender, a weekday, a time and a year. Mail programs differ on all that lies between. */
const ENVELOPE =
  /^From .{0,256}\b(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? .{1,16}\d:\d\d(?::\d\d)? .{0,12}\d{4}.{0,64}$/;
const HASH = /^From ([\da-f]{7,64}) +Mon Sep 17 |^From ([\da-f]{40}) /;

/** Undefined unless this line starts a mail. `hash` is that of the commit, if it names one. */
export function parseEnvelope(text: string): { hash: string | undefined } | undefined {
  if (!ENVELOPE.test(text)) return undefined;
  const [, short, full] = HASH.exec(text) ?? [];
  return { hash: short ?? full };
}

export class MailHeaders {
  /** Unfolded, but not decoded. */
  readonly all: Header[] = [];

  /** False for the line that ends the headers: an empty one, or else the first of the body. */
  take(text: string): boolean {
    const previous = this.all.at(-1);
    const name = HEADER_START.exec(text)?.[1];
    if (previous && /^[ \t]+\S/.test(text)) previous.value += ` ${text.slice(1)}`;
    else if (name) this.all.push({ name, value: text.slice(name.length + 1) });
    // A mail that was saved twice has a second envelope.
    else return /^>?From /.test(text);
    return true;
  }

  /** Of several, git takes the last. `name` is in lower case. */
  get(name: string): string | undefined {
    return this.all.findLast((header) => header.name.toLowerCase() === name)?.value.trim();
  }
}

// A format string of `git log`, cut into its text and its placeholders.
import { quote } from '../../core/error.js';
import { decodeText } from '../../core/input/encoding.js';
import { type Shape, shapeOf } from './placeholders.js';
import { badFormat } from './refusals.js';

export interface Padding {
  /** In columns. Absent where it depends on the rest of the line. */
  width: number | undefined;
  /** A longer value is cut short, with `..`. */
  cuts: boolean;
}

export interface Field {
  /** Without the `%`, such as `an`. */
  name: string;
  shape: Shape;
  /** Printed only before a value that is not empty, as with `%+b`. */
  prefix: string;
  padding?: Padding | undefined;
  /** `%w` has indented its lines by at most this much. */
  indent?: number | undefined;
}

/** A line feed and a NUL are pieces of their own. */
export type Piece = string | Field;

const OWN_FORMATS = /^(oneline|short|medium|full|fuller|raw|email|mboxrd)$/;
const REFERENCE = '%h (%s, %ad)';
const LONGEST_FORMAT = 4096;
const TOKEN =
  /%(?:(?<escape>[%n]|x[\da-fA-F]{2})|(?<colour>[-+ ]?C(?:\([^)]*\)|red|green|blue|reset))|(?<align><|>[<>]?)(?<column>\|?)\( *(?<width>-?\d+) *(?<cut>, *[lm]?trunc *)?\)|w\((?<wrap>[\d,]*)\)|(?<magic>[-+ ]?)(?<name>\((?:trailers|describe|decorate)[^)]*\)|[acgG].|[A-Za-z]))|[^%]+|%/g;

/** The format that the option `pretty` stands for; undefined for one of git's own, which we can tell. */
export function formatStringOf(pretty: string | undefined): string | undefined {
  if (pretty === undefined || OWN_FORMATS.test(pretty)) return undefined;
  if (pretty === 'reference') return REFERENCE;
  if (pretty.length > LONGEST_FORMAT)
    throw badFormat(`is longer than ${LONGEST_FORMAT} characters`);
  if (pretty.includes('%')) return pretty;
  throw badFormat(`takes the string that git was given, such as "%H|%an|%s", not ${quote(pretty)}`);
}

export function parseFormat(format: string): Piece[] {
  const pieces: Piece[] = [];
  /** A character for each byte, since `%x` may spell a part of one. */
  let bytes = '';
  let padding: Padding | undefined;
  let wrap: number[] = [];
  const endText = (): void => {
    const text = decodeText(Buffer.from(bytes, 'latin1'));
    if (wrap.some(Boolean) && /[^\n]/.test(text)) {
      throw badFormat('has text that %w wraps or indents: write the log without %w');
    }
    pieces.push(...text.split(/([\n\0])/).filter(Boolean));
    bytes = '';
  };
  for (const { 0: token, groups = {} } of format.matchAll(TOKEN)) {
    const { escape, colour, align, column, width, cut, magic, name = '' } = groups;
    const shape = shapeOf(name);
    if (align) {
      // `%>>` takes the spaces on its left where it needs them.
      if (align === '>>') bytes = bytes.replace(/ +$/, '');
      padding = { width: column || align === '>>' ? undefined : Number(width), cuts: !!cut };
    } else if (groups.wrap !== undefined) {
      endText();
      wrap = groups.wrap.split(',').map(Number);
    } else if (shape) {
      const feeds = magic === '-' ? (/\n*$/.exec(bytes)?.[0] ?? '') : '';
      bytes = bytes.slice(0, bytes.length - feeds.length);
      endText();
      const [lineWidth, ...indents] = wrap;
      pieces.push({
        name,
        shape: lineWidth && shape.isProse ? { isMultiline: true, isProse: true } : shape,
        prefix: magic === '+' ? '\n' : magic === ' ' ? ' ' : feeds,
        padding,
        indent: Math.max(0, ...indents),
      });
      padding = undefined;
    } else if (escape) {
      bytes += escape === 'n' ? '\n' : escape === '%' ? '%' : unescapeByte(escape);
    } else if (!colour) {
      bytes += Buffer.from(token).toString('latin1');
    }
  }
  endText();
  return pieces;
}

const unescapeByte = (escape: string): string => String.fromCharCode(parseInt(escape.slice(1), 16));

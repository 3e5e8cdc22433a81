// Tells from its first lines which parser a log needs.
import { withoutColours } from '../../core/input/colour-codes.js';
import type { Line } from '../../core/input/line.js';
import { formatStringOf } from '../custom/format.js';
import { Layout } from '../custom/layout.js';
import { recipeOf } from '../custom/recipes.js';
import { HEADER_START, parseEnvelope } from '../mail/headers.js';
import { detectForm, type GitLogForm, MAX_LINES_ABOVE } from '../record/first-line.js';
import type { GitLogOptions } from '../record/log-reading.js';
import { type GraphedFormat, graphWidth, widthOfColumns } from './graph.js';

export interface Finding {
  /** Absent for git's own formats of a commit, whose parser looks closer, and for what is no log. */
  form?: GitLogForm | undefined;
  hasGraph?: boolean;
  format?: GraphedFormat;
  /** What passes for the hashes of `--oneline` are times. */
  hasTimes?: boolean;
}

const LONGEST_SAMPLE = 64 * 1024;

export class FormFinder {
  readonly #layout: Layout | undefined;
  #previous = '';
  #lines = 0;
  /** Every line so far could be a header of a mail. */
  #isInHeaders = true;
  /** The first record opens with digits alone. Now and then a hash has no letter, but not two. */
  #mayHaveTimes = false;

  constructor({ pretty }: GitLogOptions) {
    const format = formatStringOf(pretty);
    this.#layout = format === undefined ? undefined : new Layout(format);
  }

  /** Undefined while it takes more lines to tell. */
  see(line: Line): Finding | undefined {
    const text = withoutColours(line.text().slice(0, LONGEST_SAMPLE));
    const isBlank = text.trim() === '';
    if (isBlank && this.#lines === 0) return undefined;
    if (this.#layout) return this.#findCustom(this.#layout, text, line.line);
    const previous = this.#previous;
    this.#previous = text;
    this.#isInHeaders &&=
      HEADER_START.test(text) || (this.#lines === 0 ? /^From / : /^[ \t]+\S/).test(text);
    this.#lines++;

    if (parseEnvelope(text)) return { form: { kind: 'mail' } };
    if (this.#isInHeaders && /^From:/i.test(text)) {
      return { form: { kind: 'mail', isLoneMail: true, isReadFromTop: true } };
    }
    const pretty = this.#lines <= 2 ? recipeOf(previous, text) : undefined;
    if (pretty) return { form: new Layout(pretty).form };
    if (detectForm(text)) {
      const hasTimes = /^\d{9,10}( |$)/.test(text);
      if (!hasTimes || this.#mayHaveTimes) return { hasTimes };
      this.#mayHaveTimes = true;
    }
    const width = graphWidth(text);
    if (width > 0 && detectForm(text.slice(width))) return { hasGraph: true };
    return this.#lines > MAX_LINES_ABOVE && !this.#isInHeaders ? this.end() : undefined;
  }

  end(): Finding {
    return { form: this.#layout?.form, hasTimes: this.#mayHaveTimes };
  }

  #findCustom(layout: Layout, text: string, line: number): Finding | undefined {
    const { form, firstText } = layout;
    const indent = widthOfColumns(firstText);
    const width = graphWidth(text) - indent;
    // A format may itself begin with a star, as a changelog's does.
    const rest = text.slice(width);
    const hasGraph = width > 0 && (rest === '' || layout.mayStart(rest) || !layout.mayStart(text));
    if (!hasGraph && !layout.mayStart(text) && layout.mayBeTitle({ text, line })) return undefined;
    return { form, hasGraph, format: { indent, repeatsColumns: layout.spelling !== 'tformat' } };
  }
}

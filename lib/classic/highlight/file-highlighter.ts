import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { checkArgument, checkOptions, STAGE_OPTIONS } from '../../../streams/core/arguments.js';
import { quote, RevstreamError, withPath } from '../../../streams/core/error.js';
import { toBuffer } from '../../../streams/core/input/byte-feeder.js';
import { collect } from '../../../streams/core/node/source.js';
import type { ParseOptions } from '../../../streams/core/options.js';
import type { LineEvent, Token } from '../../../streams/core/tokens.js';
import { renderHtmlSync } from '../../../streams/render/stages.js';
import { roleOf } from '../../../streams/render/text/roles.js';
import { type EngineOptions, lineBatches, readWhole, retokenize } from '../../highlight/engines.js';
import { tokenizeWithEnscript } from '../../highlight/enscript.js';
import { sourceName } from '../../highlight/languages.js';
import type { SourceEvent } from '../../highlight/source-lines.js';
import { checkPath, fileError } from '../../system/files.js';

export interface FileHighlighterOptions extends Pick<ParseOptions, 'encoding' | 'signal'> {
  /** Told once when enscript is missing, and whenever it fails; `process.emitWarning` by default. */
  onWarning?: ((message: string) => void) | undefined;
}

interface Filter {
  engine: 'enscript' | 'internal' | 'none';
  /** Empty for a filter that takes every file. */
  extensions: string[];
  mono: boolean;
  asis: boolean;
}

const XML_EXTENSIONS = ['html', 'htm', 'shtml', 'sgml', 'xml', 'wml', 'rss', 'glade'];
const SYSTEM_ENSCRIPT = '/usr/bin/enscript';

/** Highlights files as HTML with the eight `syntax_*` classes, by the first filter that takes each. */
export class FileHighlighter {
  static #latest: FileHighlighter | undefined;

  readonly filters: readonly string[];
  readonly #filters: Filter[];
  readonly #options: FileHighlighterOptions;
  #isEnscriptMissing = false;

  /** The highlighter that was made last, or a new one if there is none. */
  static instance(filters?: readonly string[], options?: FileHighlighterOptions): FileHighlighter {
    return FileHighlighter.#latest ?? new FileHighlighter(filters, options);
  }

  /** Filters are such as `internal(pm+c)`, `none(txt)`, `enscript(mono)` and `internal(:xml)`. */
  constructor(filters = defaultFilters(), options: FileHighlighterOptions = {}) {
    options = checkOptions('FileHighlighter', options, {
      ...STAGE_OPTIONS,
      onWarning: 'function',
      encoding: 'other',
    });
    checkArgument('the filters', filters, 'strings');
    this.filters = [...filters];
    this.#filters = filters.map(parseFilter);
    this.#options = options;
    FileHighlighter.#latest = this;
  }

  /** HTML for a `pre` element, balanced on each line. Without `content`, the file is read. */
  async highlight(filename: string, content?: string | Uint8Array): Promise<string> {
    return renderHtmlSync(await this.tokenize(filename, content), { classOf });
  }

  /** The lines that `highlight` marks up, for any other output. */
  async tokenize(filename: string, content?: string | Uint8Array): Promise<LineEvent[]> {
    filename = checkPath('the filename', filename);
    try {
      const bytes = toBuffer(content ?? (await readFile(filename)));
      return (await this.#filter(filename, bytes)).filter((event) => event.type === 'line');
    } catch (error) {
      throw withPath(fileError(error, filename), filename);
    }
  }

  async #filter(filename: string, bytes: Buffer): Promise<SourceEvent[]> {
    const options: EngineOptions = { ...this.#options, filename };
    let engine: Filter['engine'] = 'none';
    for (const filter of this.#filters.filter((each) => takes(each, filename))) {
      if (filter.engine !== 'enscript') {
        engine = filter.engine;
        break;
      }
      const events = await this.#tryEnscript(bytes, filter, options);
      if (events) return events;
    }
    return (await collect(lineBatches([bytes], { ...options, engine }))).flat();
  }

  async #tryEnscript(
    bytes: Buffer,
    { mono, asis }: Filter,
    options: EngineOptions,
  ): Promise<SourceEvent[] | undefined> {
    if (this.#isEnscriptMissing) return undefined;
    const plain = await readWhole([bytes], { ...options, maxFileLength: Infinity });
    const batches = retokenize(plain, (lines) => tokenizeWithEnscript(lines, { ...options, mono }));
    try {
      const events = (await collect(batches)).flat();
      const isMarked = events.some((event) => event.type === 'line' && event.tokens.some(roleOf));
      return isMarked || asis ? events : undefined;
    } catch (error) {
      if (!(error instanceof RevstreamError) || !error.code.startsWith('TOOL_')) throw error;
      this.#isEnscriptMissing = error.code === 'TOOL_MISSING';
      if (options.onWarning) options.onWarning(error.message);
      else process.emitWarning(error.message);
      return undefined;
    }
  }
}

function defaultFilters(): readonly string[] {
  return existsSync(SYSTEM_ENSCRIPT) ? ['enscript', 'internal'] : ['internal'];
}

function parseFilter(text: string): Filter {
  const [, engine, list = ''] = /^\s*(\w+)\s*(?:\(([^()]*)\))?\s*$/.exec(text) ?? [];
  if (engine !== 'enscript' && engine !== 'internal' && engine !== 'none') {
    const reason = `${quote(text)} is no filter: write enscript, internal or none, and any extensions as in internal(pm+c)`;
    throw new RevstreamError('BAD_OPTION', reason);
  }
  const words = new Set(list.toLowerCase().match(/[^+,\s]+/g));
  const takeFlag = (flag: string): boolean => engine === 'enscript' && words.delete(flag);
  const [mono, asis] = [takeFlag('mono'), takeFlag('asis')];
  const extensions = [...words].flatMap((word) =>
    word === ':xml' ? XML_EXTENSIONS : word.replace(/^\./, ''),
  );
  return { engine, extensions, mono, asis };
}

function takes({ extensions }: Filter, filename: string): boolean {
  const name = sourceName(filename).toLowerCase();
  const fits = (extension: string): boolean =>
    name.endsWith(`.${extension}`) || name.endsWith(`.${extension}.in`);
  return extensions.length === 0 || extensions.some(fits);
}

/** The eight classes have none for variables alone. */
function classOf(token: Token): string | undefined {
  const role = roleOf(token);
  return role && `syntax_${role === 'variable' ? 'vartype' : role}`;
}

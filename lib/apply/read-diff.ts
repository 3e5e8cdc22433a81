import { checkArgument } from '../../streams/core/arguments.js';
import type { Core, Emit } from '../../streams/core/core.js';
import { RevstreamError } from '../../streams/core/error.js';
import { ByteFeeder, toBuffer } from '../../streams/core/input/byte-feeder.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import { openFileGrouper, ungroup } from '../../streams/diff/edit/group.js';
import type { DiffInput, FileDiffEvent } from '../../streams/diff/events.js';
import type { LenientDiffOptions } from '../../streams/diff/options.js';
import { UNPLACED_CHANGES } from '../../streams/diff/repair/lenient-reader.js';
import { badEvent, isWithoutLines } from '../../streams/diff/syntax/event-checks.js';
import { openPatchParser } from './open-parser.js';
import type { SeriesSink } from './series.js';

type Part = string | Uint8Array | DiffInput | FileDiffEvent;

/** Text, bytes, a stream of either, or the events of a diff or a log. */
export type DiffSource = string | Uint8Array | Iterable<Part> | AsyncIterable<Part>;

/** Within one diff of git's, these are the only lines between files. */
const TEXT_BETWEEN_PATCHES = /^(?!Submodule |\* Unmerged )\S/m;
const MISSING_FILE = /^Only in .*: .*/gm;

/** Gives `sink` the files of the diff, and `notify` its notices. */
export async function readDiff(
  source: DiffSource,
  options: Partial<LenientDiffOptions>,
  sink: SeriesSink<FileDiffEvent>,
  notify: Emit<NoticeEvent>,
): Promise<void> {
  const { signal } = options;
  const series = new SeriesReader(sink, notify);
  const parts = partsOf(source, signal);
  try {
    const first = await parts.next();
    const all = (async function* () {
      if (!first.done) yield first.value;
      yield* parts;
    })();
    if (typeof first.value === 'string' || ArrayBuffer.isView(first.value)) {
      const feeder = new ByteFeeder(openPatchParser((event) => series.write(event), options));
      try {
        for await (const chunk of all) {
          const slices = feeder.write(toBuffer(chunk as string | Uint8Array));
          while (!(await slices.next()).done) signal?.throwIfAborted();
        }
        feeder.end();
      } finally {
        feeder.close();
      }
    } else {
      for await (const event of all) series.write(event as DiffInput);
    }
  } finally {
    await parts.return(undefined);
  }
  signal?.throwIfAborted();
  series.end();
}

async function* partsOf(source: DiffSource, signal: AbortSignal | undefined): AsyncGenerator<Part> {
  if (typeof source === 'string' || ArrayBuffer.isView(source)) {
    yield source;
    return;
  }
  if (!(Symbol.asyncIterator in Object(source))) checkArgument('the diff', source, 'iterable');
  if (signal) {
    // A stream that has stalled would never get to the test below.
    const { Readable, addAbortSignal } = process.getBuiltinModule('node:stream');
    if (source instanceof Readable) addAbortSignal(signal, source);
  }
  for await (const part of source) {
    signal?.throwIfAborted();
    yield part;
  }
}

class SeriesReader {
  readonly #sink: SeriesSink<FileDiffEvent>;
  readonly #notify: Emit<NoticeEvent>;
  readonly #grouper: Core<DiffInput, unknown>;
  #isInFile = false;
  /** Since the last file ended. */
  #hasNotices = false;

  constructor(sink: SeriesSink<FileDiffEvent>, notify: Emit<NoticeEvent>) {
    this.#sink = sink;
    this.#notify = notify;
    this.#grouper = openFileGrouper<DiffInput>((event) => {
      if (event.type === 'file-diff') this.#addFile(event);
    });
  }

  write(event: DiffInput | FileDiffEvent): void {
    checkArgument('each event', event, 'object', 'BAD_EVENT');
    if (event.type === 'file-diff') {
      for (const part of ungroup(event)) this.write(part);
      return;
    }
    this.#grouper.write(event);
    if (event.type === 'problem') throw new RevstreamError(event.code, event.message, event);
    if (event.type === 'notice') this.#addNotice(event);
    else if (event.type === 'revision') this.#sink.endPatch();
    else if (event.type === 'text' && !this.#isInFile) this.#readText(event.text);
    else if (event.type !== 'text') this.#isInFile = event.type !== 'file-end';
  }

  end(): void {
    this.#grouper.end();
    this.#sink.end();
  }

  #addFile(file: FileDiffEvent): void {
    const { hunks, added, deleted, damaged, combined } = file;
    const path = file.newPath ?? file.oldPath ?? '';
    if (damaged) throw new RevstreamError('BAD_HUNK', 'the diff of this file is damaged', { path });
    if (combined ?? hunks.some(({ parents }) => parents)) {
      const reason = "a merge's combined diff cannot be applied: make it against one parent";
      throw new RevstreamError('UNSUPPORTED_FORMAT', reason, { path });
    }
    if (hunks.length === 0 ? added + deleted > 0 : hunks.some(isWithoutLines)) {
      throw badEvent('applyDiff needs the hunks of each file, and their lines');
    }
    // Libraries that write a header for two equal texts put a title above it.
    if (hunks.length === 0 && !this.#hasNotices && file.header?.startsWith('--- ')) {
      throw new RevstreamError('TRUNCATED', 'the diff ends below the header of this file', {
        path,
      });
    }
    this.#hasNotices = false;
    this.#sink.add(file);
  }

  #addNotice(notice: NoticeEvent): void {
    if (notice.message === UNPLACED_CHANGES) {
      const reason = 'these changes have no file header, line numbers or context above them';
      throw new RevstreamError('BAD_HUNK', reason, { line: notice.line });
    }
    this.#hasNotices = true;
    this.#notify(notice);
  }

  #readText(text: string): void {
    for (const [line] of text.matchAll(MISSING_FILE)) {
      const message = `left out "${line}": only diff -N gives the lines of such a file`;
      this.#notify({ type: 'notice', code: 'SKIPPED', message });
    }
    if (TEXT_BETWEEN_PATCHES.test(text)) this.#sink.endPatch();
  }
}

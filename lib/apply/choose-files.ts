// Which files of a diff are applied.
import { RevstreamError } from '../../streams/core/error.js';
import { type FileChoice, fileChoiceOf } from '../../streams/core/file-choice.js';
import type { FileDiffEvent } from '../../streams/diff/events.js';
import { Namer } from './namer.js';
import { objectionTo, unsafe } from './names.js';
import type { Job, NamedFile, SeriesSink } from './series.js';

export class FileChooser implements SeriesSink<FileDiffEvent> {
  readonly #next: SeriesSink<NamedFile>;
  readonly #namer: Namer;
  readonly #choice: FileChoice | undefined;
  readonly #job: Job;
  /** From a file that does not show whether names have prefixes, up to one that does. */
  #waiting: (FileDiffEvent | 'end of patch')[] = [];
  #hasChanges = false;

  constructor(next: SeriesSink<NamedFile>, job: Job) {
    this.#next = next;
    this.#namer = new Namer(job);
    this.#choice = fileChoiceOf(job.options);
    this.#job = job;
  }

  add(file: FileDiffEvent): void {
    this.#waiting.push(file);
    const isClear = this.#namer.learnFrom(file);
    if (isClear && (this.#waiting.length === 1 || !file.git)) this.#release();
    else this.#job.held.add(file);
  }

  endPatch(): void {
    if (this.#waiting.length === 0) this.#next.endPatch();
    else if (this.#waiting.at(-1) !== 'end of patch') this.#waiting.push('end of patch');
  }

  end(): void {
    this.#release();
    if (!this.#hasChanges) {
      throw new RevstreamError('DOES_NOT_APPLY', 'the diff changes nothing: it may be cut off');
    }
    for (const warning of this.#choice?.warnings() ?? []) this.#skip(warning);
    this.#next.end();
  }

  #release(): void {
    for (const file of this.#waiting.splice(0)) {
      if (file === 'end of patch') this.#next.endPatch();
      else this.#choose(this.#namer.name(file));
    }
  }

  #choose(file: NamedFile): void {
    const { oldPath, newPath } = file.diff;
    const isChange = changesSomething(file.diff);
    this.#hasChanges ||= isChange;
    if (this.#choice && [oldPath, newPath].filter(this.#choice.wants).length === 0) return;
    if (isChange) this.#next.add(checked(file));
    else this.#skip(`left out ${newPath ?? ''}, whose diff changes nothing`);
  }

  #skip(message: string): void {
    this.#job.notify({ type: 'notice', code: 'SKIPPED', message });
  }
}

function changesSomething({ status, binary, hunks, oldMode, newMode }: FileDiffEvent): boolean {
  return status !== 'modified' || binary || hunks.length > 0 || oldMode !== newMode;
}

function checked(file: NamedFile): NamedFile {
  for (const name of [file.from, file.to]) {
    if (name === '') throw new RevstreamError('BAD_HEADER', 'these hunks name no file');
    const objection = name === null ? undefined : objectionTo(name);
    if (name !== null && objection) throw unsafe(name, objection);
  }
  return file;
}

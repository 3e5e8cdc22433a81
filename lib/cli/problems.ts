import type { Core, OpenCore } from '../../streams/core/core.js';
import type { NoticeEvent } from '../../streams/core/notice.js';
import type { ProblemEvent } from '../../streams/core/problem.js';
import { EXIT_FAILED, warn } from './program.js';

const MOST_SHOWN = 20;
/** The user has no lines of a repository to look at. */
const IN_COMMIT = /^commit [\da-f]{40,64}: /;

/** Tells stderr of the damaged records that `--on-error emit` steps over, and of repairs. */
export class ProblemLog {
  count = 0;
  #repairs = 0;
  #cuts = 0;
  readonly #inputName: string;

  constructor(inputName: string) {
    this.#inputName = inputName;
  }

  /** Counts the event if it is a problem or a repair. */
  note(event: { type: string }): void {
    if (event.type === 'problem') {
      if (++this.count <= MOST_SHOWN) this.#tell(event as ProblemEvent);
    } else if (event.type === 'notice' && (event as NoticeEvent).code === 'REPAIRED') {
      if (++this.#repairs <= MOST_SHOWN) this.#tell(event as NoticeEvent);
    }
  }

  /** A shallow clone can end at hundreds of commits, of which one is named. */
  tellNotice({ code, message }: NoticeEvent): void {
    if (code !== 'HISTORY_CUT' || ++this.#cuts === 1) warn(message);
  }

  /** The same parser, with its problems noted as they pass. */
  watch<In, Out extends { type: string }>(open: OpenCore<In, Out>): OpenCore<In, Out> {
    return (emit): Core<In, Out> =>
      open((event) => {
        this.note(event);
        emit(event);
      });
  }

  /** Prints the count and sets the exit status, if there was any problem. */
  finish(): void {
    if (this.#cuts > 1)
      warn(`the changes of ${this.#cuts} commits in ${this.#inputName} are unknown`);
    if (this.#repairs > MOST_SHOWN) warn(`${this.#repairs} repairs in ${this.#inputName}`);
    if (this.count === 0) return;
    warn(`${this.count} ${this.count === 1 ? 'problem' : 'problems'} in ${this.#inputName}`);
    process.exitCode = EXIT_FAILED;
  }

  #tell({ line = 0, message }: ProblemEvent | NoticeEvent): void {
    const place = IN_COMMIT.test(message) ? '' : `line ${line}: `;
    warn(`${this.#inputName}: ${place}${message}`);
  }
}

import type { Core, Emit } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import type {
  AnnotateEvent,
  AnnotationEvent,
  AuthorsEvent,
  AuthorShare,
  NoticeEvent,
} from '../events.js';

interface Origin extends Pick<AnnotationEvent, 'revision'> {
  uncommitted?: boolean;
}

/** Counts lines by name and address. */
export class Tally {
  readonly path: string | null;
  readonly #withDates: boolean;
  readonly #shares = new Map<string, AuthorShare>();
  #lines = 0;
  #uncommitted = 0;
  #unknown = 0;

  constructor(path: string | null, { withDates = false } = {}) {
    this.path = path;
    this.#withDates = withDates;
  }

  add({ revision, uncommitted }: Origin, lines = 1): void {
    this.#lines += lines;
    if (revision) {
      const { creator, email, date, timezone } = revision;
      const key = `${creator}\n${email}`;
      let share = this.#shares.get(key);
      if (!share) this.#shares.set(key, (share = { creator, email, lines: 0 }));
      share.lines += lines;
      if (!this.#withDates || date === null || date <= (share.date ?? '')) return;
      share.date = date;
      if (timezone === undefined) delete share.timezone;
      else share.timezone = timezone;
    } else if (uncommitted) {
      this.#uncommitted += lines;
    } else {
      this.#unknown += lines;
    }
  }

  toEvent(): AuthorsEvent {
    const authors = [...this.#shares]
      .sort(([aKey, a], [bKey, b]) => b.lines - a.lines || (aKey < bKey ? -1 : 1))
      .map(([, share]) => share);
    return {
      type: 'authors',
      path: this.path,
      lines: this.#lines,
      authors,
      uncommitted: this.#uncommitted,
      unknown: this.#unknown,
    };
  }
}

export function openAuthorCounter(
  emit: Emit<AuthorsEvent | NoticeEvent>,
): Core<AnnotateEvent, AuthorsEvent | NoticeEvent> {
  const total = new Tally(null);
  let file: Tally | undefined;
  return {
    write(event: AnnotateEvent | undefined) {
      if (event?.type === 'notice') {
        emit(event);
        return;
      }
      if (event?.type !== 'annotation') {
        throw new RevstreamError('BAD_EVENT', 'countAuthors takes annotation events');
      }
      if (file?.path !== event.path) {
        if (file) emit(file.toEvent());
        file = new Tally(event.path);
      }
      file.add(event);
      total.add(event);
    },
    end() {
      if (file) emit(file.toEvent());
      emit(total.toEvent());
    },
  };
}

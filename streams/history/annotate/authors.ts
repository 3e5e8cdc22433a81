import type { Core, Emit } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import type {
  AnnotateEvent,
  AnnotationEvent,
  AuthorsEvent,
  AuthorShare,
  NoticeEvent,
} from '../events.js';

class Tally {
  readonly path: string | null;
  readonly #shares = new Map<string, AuthorShare>();
  #lines = 0;
  #uncommitted = 0;
  #unknown = 0;

  constructor(path: string | null) {
    this.path = path;
  }

  add({ revision, uncommitted }: AnnotationEvent): void {
    this.#lines++;
    if (revision) {
      const { creator, email } = revision;
      const key = `${creator}\n${email}`;
      const share = this.#shares.get(key);
      if (share) share.lines++;
      else this.#shares.set(key, { creator, email, lines: 1 });
    } else if (uncommitted) {
      this.#uncommitted++;
    } else {
      this.#unknown++;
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

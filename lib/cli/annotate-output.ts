// What `revstream annotate` writes as NDJSON and as a summary. Notices go to stderr, not here.
import { chain, type Core, type Emit, type OpenCore } from '../../streams/core/core.js';
import { count } from '../../streams/core/strings.js';
import { openAuthorCounter } from '../../streams/history/annotate/authors.js';
import type {
  AnnotateEvent,
  AuthorsEvent,
  NoticeEvent,
  RevisionSummary,
} from '../../streams/history/events.js';
import { signature } from '../../streams/render/text/labels.js';
import { printable } from '../../streams/render/text/printable.js';

/** As `JSON.stringify`, but with each revision spelled out only once, which halves the time. */
export function openAnnotationLines(emit: Emit<string>): Core<AnnotateEvent, string> {
  const endings = new Map<RevisionSummary, string>();
  let [latestPath, beginning] = ['', ''];
  return {
    write(event) {
      if (event.type !== 'annotation') return;
      const { path, line, text, revision, committedPath } = event;
      if (!revision || committedPath !== undefined) {
        emit(`${JSON.stringify(event)}\n`);
        return;
      }
      if (path !== latestPath)
        beginning = `{"type":"annotation","path":${JSON.stringify((latestPath = path))},"line":`;
      let ending = endings.get(revision);
      if (!ending) endings.set(revision, (ending = `,"revision":${JSON.stringify(revision)}}\n`));
      emit(`${beginning}${line},"text":${JSON.stringify(text)}${ending}`);
    },
    end: () => undefined,
  };
}

export function openSummary(format: 'text' | 'ndjson'): OpenCore<AnnotateEvent, string> {
  return chain<AnnotateEvent, AuthorsEvent | NoticeEvent, string>(openAuthorCounter, (emit) => ({
    write(event) {
      if (event.type === 'authors')
        emit(format === 'text' ? table(event) : `${JSON.stringify(event)}\n`);
    },
    end: () => undefined,
  }));
}

function table({ path, lines, authors, uncommitted, unknown }: AuthorsEvent): string {
  const row = (share: number, name: string): string => {
    const percent = `${((100 * share) / lines).toFixed(1)}%`;
    return share === 0
      ? ''
      : `${String(share).padStart(8)} ${percent.padStart(6)}  ${printable(name)}\n`;
  };
  return (
    `${printable(path ?? 'Total')}: ${count(lines, 'line')}\n` +
    authors.map((author) => row(author.lines, signature(author))).join('') +
    row(uncommitted, '(not committed yet)') +
    row(unknown, '(origin unknown)') +
    (path === null ? '' : '\n')
  );
}

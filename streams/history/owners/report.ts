// Who owns the annotated files: in total, and in each folder or file.
import type { AnnotatedFiles } from '../annotate/annotated-files.js';
import { Tally } from '../annotate/authors.js';
import { skipNotice } from '../annotate/notices.js';
import { checkTrace, stretchesOf, type TracedFile, UNCOMMITTED } from '../annotate/traced-file.js';
import type { AuthorsEvent, NoticeEvent, RevisionSummary } from '../events.js';
import { type AuthorChoice, creditsOf } from './credits.js';
import { describeLeftOut } from './left-out.js';

export type Grouping = 'folder' | 'file' | 'total';

export interface ReportSettings extends AuthorChoice {
  by: Grouping;
  /** How many levels of folders to count, below the paths that were asked about. */
  depth: number;
}

export interface Place {
  /** `loose` stands for the files of a folder that lie in none of its subfolders. */
  kind: Grouping | 'loose';
  owners: AuthorsEvent;
  /** The largest first. Their lines add up to this place's. */
  parts: Place[];
}

export interface OwnersReport {
  by: Grouping;
  total: Place;
  /** Whether there are folders below the depth that was counted. */
  goesDeeper: boolean;
  /** The sentence on what was not counted. */
  leftOut: string | undefined;
  notices: NoticeEvent[];
}

class Counter {
  readonly tally: Tally;
  readonly #kind: Place['kind'];
  readonly #parts = new Map<string, Counter>();

  constructor(kind: Place['kind'], path: string | null) {
    this.#kind = kind;
    this.tally = new Tally(path, { withDates: true });
  }

  part(kind: Place['kind'], path: string): Counter {
    let part = this.#parts.get(path);
    if (!part) this.#parts.set(path, (part = new Counter(kind, path)));
    return part;
  }

  toPlace(): Place {
    const parts = [...this.#parts.values()]
      .map((part) => part.toPlace())
      .filter(({ owners }) => owners.lines > 0)
      .sort((a, b) => b.owners.lines - a.owners.lines || byPath(a.owners, b.owners));
    const isDivided = parts.some(({ kind }) => kind !== 'loose');
    return { kind: this.#kind, owners: this.tally.toEvent(), parts: isDivided ? parts : [] };
  }
}

export function reportOwners(annotated: AnnotatedFiles, settings: ReportSettings): OwnersReport {
  const { files, selection, spans, encoding } = annotated;
  const eachStretch = (
    file: TracedFile,
    tell: (revision: RevisionSummary | null, lines: number) => void,
  ): void => {
    for (const { start, end, revision } of stretchesOf(file, spans)) tell(revision, end - start);
  };

  const linesByRevision = new Map<RevisionSummary, number>();
  for (const file of files) {
    checkTrace(file, encoding);
    eachStretch(file, (revision, lines) => {
      if (revision && revision !== UNCOMMITTED)
        linesByRevision.set(revision, (linesByRevision.get(revision) ?? 0) + lines);
    });
  }
  const credits = creditsOf(linesByRevision, settings);

  const total = new Counter('total', null);
  let goesDeeper = false;
  for (const file of files) {
    const folders = foldersOf(file.path, selection.scopeOf(file.path) ?? '');
    const counted = folders.filter(({ depth }) => depth <= settings.depth);
    goesDeeper ||= counted.length < folders.length;
    const counters = countersOf(total, file.path, counted, settings.by);
    eachStretch(file, (revision, lines) => {
      const signed = revision && revision !== UNCOMMITTED ? credits.signed.get(revision) : null;
      if (signed === undefined) return;
      const origin = { revision: signed, uncommitted: revision === UNCOMMITTED };
      for (const { tally } of counters) tally.add(origin, lines);
    });
  }
  const place = total.toPlace();
  const cut = place.owners.unknown > 0 ? [annotated.cutNotice()] : [];
  return {
    by: settings.by,
    total: place,
    goesDeeper,
    leftOut: describeLeftOut(selection.leftOut, credits),
    notices: [...annotated.notices, ...credits.warnings, ...cut],
  };
}

/** The folders that hold a file, from `scope` down. That itself has depth 0. */
function foldersOf(file: string, scope: string): { path: string; depth: number }[] {
  const folders = [];
  let depth = scope === '' ? 1 : 0;
  for (let at = file.indexOf('/', scope.length); at >= 0; at = file.indexOf('/', at + 1)) {
    folders.push({ path: file.slice(0, at + 1), depth: depth++ });
  }
  return folders;
}

/** Every place in which a file's lines count. */
function countersOf(
  total: Counter,
  file: string,
  folders: { path: string }[],
  by: Grouping,
): Counter[] {
  if (by === 'total') return [total];
  let inner = total;
  const counters = [total, ...folders.map(({ path }) => (inner = inner.part('folder', path)))];
  const folder = folders.at(-1)?.path ?? '';
  return [
    ...counters,
    by === 'file' ? inner.part('file', file) : inner.part('loose', `${folder}*`),
  ];
}

/** Every place within one, each before its own parts. */
export function placesIn({ parts }: Place): Place[] {
  return parts.flatMap((part) => [part, ...placesIn(part)]);
}

/** The notices, then the folders or the files in the order of their paths, then the total. */
export function eventsOf({
  by,
  total,
  leftOut,
  notices,
}: OwnersReport): (AuthorsEvent | NoticeEvent)[] {
  const listed = placesIn(total).flatMap(({ kind, owners }) => (kind === by ? owners : []));
  const said = leftOut === undefined ? notices : [...notices, skipNotice(leftOut)];
  return [...said, ...listed.sort(byPath), total.owners];
}

function byPath(a: AuthorsEvent, b: AuthorsEvent): number {
  return (a.path ?? '') < (b.path ?? '') ? -1 : 1;
}

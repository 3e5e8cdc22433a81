// Annotated files as HTML. It holds one file at a time: ages and highlighting need all its lines.
import type { Emit } from '../../core/core.js';
import { RevstreamError } from '../../core/error.js';
import { count } from '../../core/strings.js';
import type { Token } from '../../core/tokens.js';
import type { AnnotationEvent, RevisionSummary } from '../../history/events.js';
import type { TokenizeHunk } from '../changes/joined-hunks.js';
import type { View } from '../renderer.js';
import { escapeHtml, escapeLabel } from '../text/escape.js';
import { dayOf, originless, shortId, signature } from '../text/labels.js';
import { type Painter, plainTokens } from '../text/painter.js';
import { FileIndex, foldStart, numberedRow, span } from './markup.js';

/** Gives the tokens of each of a file's lines. */
export type TokenizeFile = (path: string, lines: readonly string[]) => Token[][];

export interface AnnotationOptions {
  title?: string | undefined;
  /** Highlights annotated files, and each side of the hunks on a page. */
  tokenize?: TokenizeFile | undefined;
  /** Links each revision of annotated files. `{id}` stands for its id, which otherwise goes last. */
  commitUrl?: string | undefined;
}

/** The most rows that a summary may fill, beside a group that is as tall. */
const SUMMARY_ROWS = 3;

const ID_PLACEHOLDER = /\{(?:id|commit|hash|sha)\}|%s/;

/** Gives the address of a revision. */
type UrlOf = (id: string) => string;

/** How one file's revisions are told apart. */
interface Scale {
  ages: Map<string, number>;
  idFields: number;
}

/** At least one line. */
type Lines = [AnnotationEvent, ...AnnotationEvent[]];

export function openAnnotatedFiles(
  emit: Emit<string>,
  paint: Painter,
  { title, commitUrl }: AnnotationOptions,
  tokenize: TokenizeHunk = () => [],
): View<AnnotationEvent> {
  const urlOf = commitUrl === undefined ? undefined : readCommitUrl(commitUrl);
  const index = new FileIndex();
  let held: Lines | undefined;
  let lineCount = 0;

  const writeFile = (lines: Lines): void => {
    const { path } = lines[0];
    const revisions = revisionsOf(lines);
    const dates = [...new Set(revisions.flatMap(({ date }) => date ?? []))].sort();
    const scale = { ages: rankAges(dates), idFields: tellingFields(revisions) };
    const idLength = revisions.reduce(
      (most, { id }) => Math.max(most, shortId(id, scale.idFields).length),
      0,
    );
    const tokens = runsOf(lines, () => true).flatMap((run) => {
      const texts = run.map(({ text }) => text);
      const found = tokenize(path, texts, { firstLine: run[0].line, heading: '' });
      return texts.map((text, index) => found[index] ?? plainTokens(text));
    });
    const idPrefix = index.length === 0 ? 'L' : `${index.nextId}-L`;
    const facts = span('facts', describeFile(lines, revisions));
    // The page's heading is hidden where it would only repeat the file's.
    const classes = path === title ? 'file annotated names-page' : 'file annotated';
    emit(`<section class="${classes}" id="${index.nextId}" style="--id:${idLength}ch">\n`);
    emit(foldStart(`<h2>${escapeHtml(path)}</h2>${facts}${legend(dates, revisions)}`, true));
    let at = 0;
    for (const group of runsOf(lines, hasSameOrigin)) {
      if (group[0].line > (lines[at - 1]?.line ?? Infinity) + 1) emit('<hr />');
      const rows = group.map(({ line }) => numberedRow(idPrefix, line, tokens[at++] ?? [], paint));
      emit(
        `${groupStart(group, scale, urlOf)}<pre><code>${rows.join('\n')}\n</code></pre></div>\n`,
      );
    }
    emit('</details></section>\n');
    index.add(path, span('facts', count(lines.length, 'line')));
    lineCount += lines.length;
  };

  return {
    write(event) {
      if (held?.[0].path === event.path) {
        held.push(event);
        return;
      }
      if (held) writeFile(held);
      held = [event];
    },
    end() {
      if (held) writeFile(held);
      emit(index.html(span('facts', count(lineCount, 'line'))));
    },
  };
}

/** Checks a `commitUrl` option. */
export function readCommitUrl(template: string): UrlOf {
  const parts =
    typeof template === 'string' && template !== '' ? template.split(ID_PLACEHOLDER) : [];
  if (parts.length === 1) parts.push('');
  const [sample, base] = [parts.join('0'), 'https://example.org/'];
  // Other schemes can run a script.
  if (
    parts.length > 0 &&
    URL.canParse(sample, base) &&
    /^(https?|file):$/.test(new URL(sample, base).protocol)
  ) {
    // An Arch name has a slash between its archive and its revision.
    return (id) =>
      parts.join(encodeURIComponent(id.toWellFormed()).replace(/%2F|%40/g, decodeURIComponent));
  }
  throw new RevstreamError(
    'BAD_OPTION',
    `commitUrl must be a web address or a path, not ${JSON.stringify(template)}`,
  );
}

function revisionsOf(lines: Lines): RevisionSummary[] {
  const byId = new Map<string, RevisionSummary>();
  for (const { revision } of lines) if (revision) byId.set(revision.id, revision);
  return [...byId.values()];
}

/** From 0 for the newest date to 1 for the oldest. Ranks keep a burst of revisions apart. */
function rankAges(dates: string[]): Map<string, number> {
  const last = dates.length - 1;
  return new Map(dates.map((date, rank) => [date, (last - rank) / (last || 1)]));
}

/** The fewest fields of the Arch names that still say which version each revision is of. */
function tellingFields(revisions: RevisionSummary[]): number {
  const versions = (fields: number): number =>
    new Set(revisions.map(({ id }) => shortId(id, fields).replace(/[a-z]+-\d+$/, ''))).size;
  return [1, 2, 3].find((fields) => versions(fields) === versions(4)) ?? 4;
}

const hasSameOrigin = (one: AnnotationEvent, other: AnnotationEvent): boolean =>
  one.revision?.id === other.revision?.id && one.uncommitted === other.uncommitted;

/** Runs of neighbouring lines that are alike. Chosen ranges of a file have gaps between them. */
function runsOf(lines: Lines, areAlike: typeof hasSameOrigin): Lines[] {
  const runs: Lines[] = [];
  let previous: AnnotationEvent | undefined;
  for (const event of lines) {
    if (previous?.line === event.line - 1 && areAlike(previous, event)) runs.at(-1)?.push(event);
    else runs.push([event]);
    previous = event;
  }
  return runs;
}

function describeFile(lines: Lines, revisions: RevisionSummary[]): string {
  const authors = new Set(revisions.map(({ creator, email }) => creator || email));
  const facts = [count(lines.length, 'line')];
  if (revisions.length > 0) {
    facts.push(count(revisions.length, 'revision'), count(authors.size, 'author'));
  }
  return facts.join(' · ');
}

function legend(dates: string[], revisions: RevisionSummary[]): string {
  if (dates.length < 2) return '';
  const [oldest, newest] = [dates[0], dates.at(-1)].map((date) =>
    escapeLabel(dayOf(date, revisions.find((revision) => revision.date === date)?.timezone)),
  );
  return `<span class="legend" title="Colour by age">${oldest}<i></i>${newest}</span>`;
}

function groupStart(group: Lines, { ages, idFields }: Scale, urlOf: UrlOf | undefined): string {
  const [first] = group;
  const { revision, uncommitted } = first;
  if (!revision) {
    const gutter = `<div class="gutter">${span('summary', originless(first))}</div>`;
    return `<div class="group ${uncommitted ? 'uncommitted' : 'unknown'}">${gutter}`;
  }
  const { id, creator, email, date, timezone, summary } = revision;
  const age = ages.get(date ?? '') ?? 1;
  const style = `--age:${age.toFixed(2)};--rows:${Math.min(group.length, SUMMARY_ROWS)}`;
  const tooltip = escapeLabel([summary, signature(revision), date ?? '', id].join('\n'));
  const link = (name: string, text: string): string =>
    urlOf && text.trim() !== ''
      ? `<span class="${name}"><a href="${escapeLabel(urlOf(id))}">${escapeHtml(text)}</a></span>`
      : span(name, text);
  const columns =
    link('summary', summary) +
    span('author', creator || email) +
    span('date', dayOf(date, timezone)) +
    link('id', shortId(id, idFields));
  const gutter = `<div class="gutter" title="${tooltip.replaceAll('\n', '&#10;')}">${columns}</div>`;
  return `<div class="group" style="${style}">${gutter}`;
}

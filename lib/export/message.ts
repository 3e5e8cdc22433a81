import type { RevisionEvent } from '../../streams/log/events.js';
import type { Commit } from './commit.js';
import type { Sources } from './sources.js';

/** The author's line and other trailers say what these do. */
const TOLD_OTHERWISE = new Set(['date', 'removed-patches']);

/** The summary, the body, and trailers for all else that the log holds. */
export function messageOf(commit: Commit, log: RevisionEvent, sources: Sources): string {
  const { revision, parent, picks, reverts } = commit;
  const { id, continuationOf } = revision;
  const trailers = [
    ...log.headers.flatMap(({ name, value }) => {
      const key = name.toLowerCase();
      if (value === '' || TOLD_OTHERWISE.has(key)) return [];
      const text = value.trim().replace(/\s*\n/g, ' ');
      return key === 'keywords' ? `Keywords: ${text}` : `Arch-Header: ${name}: ${text}`;
    }),
    ...(continuationOf !== undefined && !parent ? [`Arch-Continuation-Of: ${continuationOf}`] : []),
    ...picks.map((other) => `${sources.has(other) ? 'Arch-Cherry-Pick' : 'Arch-Merge'}: ${other}`),
    ...reverts.map((other) => `Arch-Revert: ${other}`),
    ...revision.lostBefore.map((other) => `Arch-Lost: ${other}`),
    `Arch-Revision: ${id}`,
  ];
  // Git finds no trailers in the first paragraph, so there has to be one before them.
  const text = [log.summary, log.body].filter(Boolean).join('\n\n') || id;
  return `${text}\n\n${trailers.join('\n')}\n`.replaceAll('\0', '');
}

// The options that choose revisions, and which sources can honour them.
import { RevstreamError } from '../core/error.js';
import { countOption, flagOption } from '../core/options.js';
import { periodOf, type PeriodOptions } from './period.js';

export interface PickOptions extends PeriodOptions {
  /** At most this many revisions: the newest, or of a saved log the first. */
  maxCount?: number | undefined;
  /** Git: a revision, or a range such as `v1.0..main`; `HEAD` by default. Arch: any part of a name. */
  revision?: string | undefined;
  /** For a repository, tree or archive: leaves out this revision and all its ancestors. */
  sinceRevision?: string | undefined;
  /** Git: starts from every branch, tag and other ref. */
  all?: boolean | undefined;
  /** Git: follows only the first parent of a merge, and gives the merge's changes against it. */
  firstParent?: boolean | undefined;
  /** Git: leaves out merges. */
  noMerges?: boolean | undefined;
  /** Git: parents come before their children. The default is newest first. */
  oldestFirst?: boolean | undefined;
  /** Git: gives authors and committers the names and addresses of `.mailmap`. */
  mailmap?: boolean | undefined;
  /** Git: how many processes may compare files at once; by default one a core, up to 8. */
  jobs?: number | undefined;
}

/** What only a git repository can answer. */
export const GIT_ONLY = ['firstParent', 'noMerges', 'mailmap', 'jobs', 'followRenames'];

export function checkPicking(options: PickOptions): void {
  periodOf(options);
  countOption('maxCount', options.maxCount, 0, 0);
  countOption('jobs', options.jobs, 1);
  for (const name of ['all', 'noMerges', 'mailmap'] as const) flagOption(name, options[name]);
}

/** `source` completes "cannot be used with ...". */
export function refuseOptions(options: object, names: readonly string[], source: string): void {
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name) || value === undefined || value === false) continue;
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const subject = flag === name ? `--${flag}` : `--${flag} (${name})`;
    throw new RevstreamError('BAD_OPTION', `${subject} cannot be used with ${source}`);
  }
}

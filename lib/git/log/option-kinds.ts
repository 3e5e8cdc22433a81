import { type OptionKinds, PARSE_OPTIONS } from '../../../streams/core/arguments.js';
import type { GitLogChoices } from './arguments.js';

export const GIT_OPTIONS: OptionKinds<Omit<GitLogChoices, 'followRenames'>> = {
  ...PARSE_OPTIONS,
  revision: 'string',
  sinceRevision: 'string',
  since: 'other',
  until: 'other',
  all: 'other',
  firstParent: 'other',
  noMerges: 'other',
  oldestFirst: 'other',
  maxCount: 'other',
  mailmap: 'other',
  jobs: 'other',
  context: 'other',
  changedPaths: 'other',
  diffs: 'other',
  hunks: 'other',
  lines: 'other',
  paths: 'strings',
  timezone: 'string',
};

export * from '../core/public.js';
export { escapePika, unescapePika } from './escapes.js';
export {
  type ArchName,
  type ArchNameKind,
  archNameKind,
  compareArchNames,
  formatArchName,
  isArchName,
  parseArchName,
} from './names.js';
export { formatChange } from './changes.js';
export type * from './events.js';
export { formatEntry } from './entry-line.js';
export type { ParseInventoryOptions } from './inventory.js';
export type { ListedRevisionOptions, RevisionDetail } from './listed-revision.js';
export type { ParseRevisionsOptions } from './revisions.js';
export * from './stages.js';

export * from '../../streams/core/public.js';
export type {
  ArchBranchInfo,
  ArchCategoryInfo,
  ArchVersionInfo,
} from '../arch/archive/selection.js';
export {
  ArchChangeset,
  type ChangesetContent,
  type ChangesetEntry,
} from '../arch/changeset/changeset.js';
export { type ArchFolderOptions, ArchFolderStorage } from '../arch/archive/folder-storage.js';
export { ArchLibraryStorage } from '../arch/archive/library-storage.js';
export type { ArchMember } from '../arch/changeset/members.js';
export { openArchStorage } from '../arch/archive/open-storage.js';
export {
  type ArchBrowseOptions,
  ArchStorage,
  type ArchStorageOptions,
} from '../arch/archive/storage.js';
export { ArchTlaStorage } from '../arch/archive/tla-storage.js';
export type { ArchNameInput } from '../arch/archive/working-name.js';
export { ArchInventory, type InventoryEntry } from '../arch/inventory/inventory.js';
export { type InventoryOptions, readInventory } from '../arch/inventory/read.js';
export {
  type ArchDiffContentOptions,
  type ArchDiffData,
  ArchDiffParser,
  type ArchDiffParserOptions,
  type ArchDiffRange,
} from '../classic/arch/diff-parser.js';
export {
  ArchTree,
  type ArchTreeCache,
  type ArchTreeOptions,
  type ArchVersionChoice,
} from '../classic/arch/tree.js';
export type { ArchHistoryOptions, ArchHistoryDesc } from '../classic/arch/history-lists.js';
export type { ArchCommitOptions, ArchImportOptions } from '../classic/arch/commit-arguments.js';
export type { ArchAnnotateOptions, ArchAnnotation } from '../classic/arch/annotate-lists.js';

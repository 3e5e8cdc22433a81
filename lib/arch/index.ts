export * from '../../streams/core/public.js';
export type { ArchBranchInfo, ArchCategoryInfo, ArchVersionInfo } from './archive-view.js';
export { ArchChangeset, type ChangesetContent, type ChangesetEntry } from './changeset.js';
export { type ArchFolderOptions, ArchFolderStorage } from './folder-storage.js';
export { ArchLibraryStorage } from './library-storage.js';
export type { ArchMember } from './members.js';
export { openArchStorage } from './open-storage.js';
export { type ArchBrowseOptions, ArchStorage, type ArchStorageOptions } from './storage.js';
export { ArchTlaStorage } from './tla-storage.js';
export type { ArchNameInput } from './working-name.js';
export { ArchInventory, type InventoryEntry } from './inventory/inventory.js';
export { type InventoryOptions, readInventory } from './inventory/read.js';
export {
  type ArchDiffContentOptions,
  type ArchDiffData,
  ArchDiffParser,
  type ArchDiffParserOptions,
  type ArchDiffRange,
} from './diff-parser.js';
export {
  ArchTree,
  type ArchTreeCache,
  type ArchTreeOptions,
  type ArchVersionChoice,
} from './tree.js';
export type { ArchHistoryOptions, ArchHistoryDesc } from './tree-history.js';
export type { ArchCommitOptions, ArchImportOptions } from './tree-writing.js';
export type { ArchAnnotateOptions, ArchAnnotation } from './tree-annotate.js';

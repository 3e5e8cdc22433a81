import type { StageOptions } from '../../streams/core/options.js';
import type { AncestryOptions } from '../arch/ancestry.js';
import type { SystemOptions } from '../arch/find-tree.js';

export interface AnnotatePathOptions extends StageOptions, AncestryOptions, SystemOptions {
  /** Annotates the files as of this revision, in place of the working tree. */
  revision?: string | undefined;
  /** Arch: the folders of archives that are not registered, and of revision libraries. */
  archives?: readonly string[] | undefined;
  /** How to read a line that is not UTF-8; `windows-1252` by default. */
  encoding?: string | undefined;
  /** Called for each revision that is read, with the count so far. */
  onProgress?: ((revisions: number) => void) | undefined;
}

export type CheckedOptions = AnnotatePathOptions & { encoding: string };

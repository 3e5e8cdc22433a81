// What the commands on a working tree share.
import { dirname } from 'node:path';
import { RevstreamError } from '../../streams/core/error.js';
import { printable } from '../../streams/render/printable.js';
import { nearestTree, placeOf, scopeOf } from '../annotate/place.js';
import { Option } from './program.js';

export type System = 'git' | 'arch';

export interface TreePlace {
  system: System;
  root: string;
  /** The path from the root; empty for the root itself. */
  scope: string;
}

export const systemOption = (): InstanceType<typeof Option> =>
  new Option('--system <name>', 'for a tree that is in both').choices(['git', 'arch']);

/** The nearest tree that holds `path`, or the nearest of the `wanted` system. */
export function findTree(path: string, wanted: System | undefined, ifBoth: System): TreePlace {
  const place = placeOf(path);
  for (let tree = nearestTree(place.folder); tree;) {
    const { root, isArch, isGit } = tree;
    const system = wanted ?? (isArch && isGit ? ifBoth : isArch ? 'arch' : 'git');
    if (system === 'arch' ? isArch : isGit) return { system, root, scope: scopeOf(place, root) };
    tree = root === dirname(root) ? undefined : nearestTree(dirname(root));
  }
  const names = { git: 'a git working tree', arch: 'an Arch tree' };
  const reason = `this is not in ${wanted ? names[wanted] : `${names.git} or ${names.arch}`}`;
  throw new RevstreamError('NOT_A_TREE', reason, { path });
}

/** A path as one line that is safe for a terminal. */
export const shownPath = (path: string): string => printable(path).replaceAll('\n', '^J');

// Finds the repository that holds a path, and which system answers for it.
import { dirname, relative, sep } from 'node:path';
import { checkArgument } from '../../streams/core/arguments.js';
import { RevstreamError } from '../../streams/core/error.js';
import { choiceOption } from '../../streams/core/options.js';
import { kindAt, type Place, placeOf, type TreePath } from '../system/place.js';
import type { Repository, Work } from './repository.js';
import { type Answers, type System, type SystemName, SYSTEMS } from './systems.js';

export interface SystemOptions {
  /** Whose history to read, where a path is in both a git repository and an Arch tree. */
  system?: SystemName | undefined;
}

interface Request extends SystemOptions {
  /** Naming an archive asks for Arch. */
  archives?: readonly string[] | undefined;
}

export function checkRequest({ system, archives = [] }: Request): void {
  const [first, ...others] = SYSTEMS;
  choiceOption('system', system, [first.name, ...others.map(({ name }) => name)]);
  checkArgument('archives', archives, 'strings');
}

/** The nearest repository that holds `path`, which need not exist, and can do this work. */
export async function findRepository<Needed extends Work>(
  path: string,
  work: Needed,
  request: Request,
): Promise<Pick<Repository, Needed | 'root' | 'scope'>> {
  checkRequest(request);
  const archived =
    (work === 'log' || work === 'lists') && SYSTEMS.find(({ isArchive }) => isArchive?.(path));
  if (archived) return open(await archived.load(), { path, root: path, scope: '' });

  const wanted = request.system ?? (request.archives?.length ? 'arch' : undefined);
  const systems = SYSTEMS.filter(({ name }) => name === (wanted ?? name));
  const needsContents = work === 'annotate' || work === 'changes';
  const { folder, location } = placeOf(path);
  for (let root = folder; ; root = dirname(root)) {
    const [first, ...rivals] = await Promise.all(
      systems
        .filter(({ isRoot }) => isRoot(root))
        .map(async (system) => ({ system, answers: await system.load() })),
    );
    const found =
      rivals.find(({ answers }) => answers.takesPrecedence?.(root, needsContents)) ?? first;
    if (found) {
      refuseLacking(found.system, request, path);
      if (!isNamed(root, { folder, location })) await found.system.checkFound?.(root);
      return open(found.answers, {
        path,
        root,
        scope: relative(root, location).replaceAll(sep, '/'),
      });
    }
    if (root === dirname(root)) break;
  }
  const nouns = systems.map(({ noun }) => noun).join(' or ');
  throw new RevstreamError('NOT_A_TREE', `this is not in ${nouns}`, { path });
}

/** A path names a root by ending there, or by leading through it to what only its history holds. */
function isNamed(root: string, { folder, location }: Place): boolean {
  if (location === root) return true;
  return folder === root && !kindAt(location) && !(process.cwd() + sep).startsWith(root + sep);
}

function refuseLacking({ lacks = [], noun }: System, request: Request, path: string): void {
  for (const [option, value] of Object.entries(request)) {
    if (!lacks.includes(option) || ![value].flat().some(Boolean)) continue;
    throw new RevstreamError('BAD_OPTION', `${option} cannot be used in ${noun}`, { path });
  }
}

function open(system: Answers, place: TreePath): Repository {
  return {
    root: place.root,
    scope: place.scope,
    log: (options) => system.log(place, options),
    lists: (options) => system.lists(place, options),
    history: (options) => system.history(place, options),
    changes: (options) => system.changes(place, options),
    annotate: (options) => system.annotate(place, options),
  };
}

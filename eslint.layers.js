// The floor plan, as a lint rule: imports run only downwards, and never in a circle.
// Unlike the plug-ins for this, it counts imports of types, which are most of what goes wrong.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/**
 * What each folder holds, top first. Names in one string do not import each other. `*` stands for
 * the folder's files that are not named, and every subfolder must be named.
 */
const ORDER = {
  '': ['lib', 'streams'],
  lib: [
    'cli',
    '*',
    'entries',
    'classic',
    'load',
    'annotate apply etl export',
    'repository',
    'git arch highlight',
    'system',
  ],
  'lib/arch': ['*', 'log', 'tree', 'archive', 'changeset', 'inventory'],
  streams: ['render', 'history', 'log', 'diff tla perl', 'core'],
  'streams/render': ['*', 'html data', 'changes', 'renderer.ts events.ts', 'text'],
  'streams/history': ['index.ts', 'stages.ts', 'owners', 'annotate bunches', '*'],
  'streams/log': ['*', 'git', 'custom mail arch', 'record', 'events.ts'],
  'streams/diff': ['*', 'repair apply', 'read write', 'edit', 'syntax', 'options.ts', 'events.ts'],
  'streams/perl': ['index.ts', 'stages.ts', 'tokenizer.ts', 'lexer.ts', 'grammar', 'scan', '*'],
  'streams/core': ['public.ts run.ts', 'node', 'input', '*'],
};

const nameOf = (file) => relative(import.meta.dirname, file).replaceAll(sep, '/');

/** The steps from the root towards a file, as far as `ORDER` tells. An unnamed folder has rank -1. */
function stepsTo(file) {
  const steps = [];
  let folder = '';
  for (const name of nameOf(file).split('/')) {
    const order = ORDER[folder];
    if (!order) break;
    const rank = order.findIndex((names) => names.split(' ').includes(name));
    const path = folder === '' ? name : `${folder}/${name}`;
    const isOther = rank < 0 && /\.c?ts$/.test(name);
    steps.push(isOther ? { path: folder, rank: order.indexOf('*') } : { path, rank });
    folder = path;
  }
  return steps;
}

const placeOf = (file) => stepsTo(file).at(-1).path;

/** Why `file` may not import `target`, judged where their paths part. */
function objectionTo(file, target) {
  const [from, to] = [stepsTo(file), stepsTo(target)];
  const at = from.findIndex(({ path }, index) => path !== to[index].path);
  if (at < 0 || from[at].rank < to[at].rank) return undefined;
  return `${to[at].path} does not lie below ${from[at].path}.`;
}

const parsed = new Map();

function importsOf(file, text = existsSync(file) ? readFileSync(file, 'utf8') : '') {
  if (parsed.get(file)?.text !== text) {
    const imports = ts
      .preProcessFile(text)
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName, pos }) => ({
        target: resolve(dirname(file), fileName.replace(/js$/, 'ts')),
        pos,
      }));
    parsed.set(file, { text, imports });
  }
  return parsed.get(file).imports;
}

/** The imports that lead from `file` to `goal`. The order of folders rules out those that leave one. */
function routeTo(goal, file, seen) {
  if (file === goal) return [goal];
  if (seen.has(file) || placeOf(file) !== placeOf(goal)) return undefined;
  seen.add(file);
  for (const { target } of importsOf(file)) {
    const rest = routeTo(goal, target, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export const layers = {
  create: (context) => ({
    Program(node) {
      const { filename, sourceCode } = context;
      if (stepsTo(filename).at(-1).rank < 0) {
        return context.report({ node, message: 'List this folder in eslint.layers.js.' });
      }
      const seen = new Set();
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const report = (message) =>
          context.report({ loc: sourceCode.getLocFromIndex(pos), message });
        const objection = objectionTo(filename, target);
        if (objection) report(objection);
        const circle = routeTo(filename, target, seen);
        if (circle) report(`These imports make a circle: ${circle.map(nameOf).join(', ')}.`);
      }
    },
  }),
};

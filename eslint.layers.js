// The floor plan, as a lint rule: imports run only downwards, and never in a circle.
// Unlike the plug-ins for this, it counts imports of types, which are most of what goes wrong.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** Top first. Folders on one line do not import each other, and every folder must be listed. */
const LAYERS = [
  'lib/cli',
  'lib',
  'lib/entries',
  'lib/classic',
  'lib/annotate lib/etl lib/export',
  'lib/repository',
  'lib/git lib/arch lib/highlight',
  'lib/arch/tree',
  'lib/arch/archive',
  'lib/arch/changeset',
  'lib/arch/inventory',
  'lib/system',
  'streams/render',
  'streams/history',
  'streams/log',
  'streams/diff streams/tla streams/perl',
  'streams/core',
].map((line) => line.split(' '));

const nameOf = (file) => relative(import.meta.dirname, file).replaceAll(sep, '/');

/** The nearest listed folder. Only its own files count as `lib`. */
function placeOf(file) {
  const own = dirname(nameOf(file));
  for (let folder = own; folder === own || folder.includes('/'); folder = dirname(folder)) {
    const depth = LAYERS.findIndex((layer) => layer.includes(folder));
    if (depth >= 0) return { folder, depth };
    if (folder === '.') break;
  }
  return undefined;
}

function mayImport(from, to) {
  if (from.folder === to.folder) return true;
  // The parts of Arch lie below the whole of it, but still beside git.
  const entersPart = to.folder.startsWith('lib/arch/') && !from.folder.startsWith('lib/arch');
  return from.depth < (entersPart ? placeOf(`${import.meta.dirname}/lib/arch/.ts`) : to).depth;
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
  if (seen.has(file) || placeOf(file)?.folder !== placeOf(goal).folder) return undefined;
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
      const from = placeOf(filename);
      if (!from) return context.report({ node, message: 'List this folder in eslint.layers.js.' });
      const seen = new Set();
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const report = (message) =>
          context.report({ loc: sourceCode.getLocFromIndex(pos), message });
        const to = placeOf(target);
        if (to && !mayImport(from, to)) report(`${to.folder} does not lie below ${from.folder}.`);
        const circle = routeTo(filename, target, seen);
        if (circle) report(`These imports make a circle: ${circle.map(nameOf).join(', ')}.`);
      }
    },
  }),
};

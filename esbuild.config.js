// Makes the code that users run. docs/architecture.md, "The build", gives the reasons.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join, posix, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

process.chdir(import.meta.dirname);

const LIBRARY = 'dist/bundle';
const PROGRAMS = 'dist/lib/cli';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

/** The licence of the package in a folder, as a comment that bundlers keep. */
function notice(folder) {
  const { name, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  const text = file
    ? readFileSync(`${folder}/${file}`, 'utf8')
    : `${license} licence, by ${author}`;
  return `/*! ${name}\n\n${text}\n*/\n`;
}

const plugin = (name, setup) => ({ name, setup });

/** through2's streams become Node's own, where they would be readable-stream's. */
const through2OnNode = plugin('through2', (bundler) => {
  bundler.onResolve({ filter: /^through2$/ }, () => ({ path: 'through2', namespace: 'package' }));
  bundler.onResolve({ filter: /^readable-stream$/ }, () => ({
    path: 'node:stream',
    external: true,
  }));
  bundler.onLoad({ filter: /^through2$/, namespace: 'package' }, () => ({
    contents: notice('node_modules/through2') + readFileSync('node_modules/through2/through2.js'),
  }));
});

/** The `.cts` files load packages on first use, so they stay CommonJS, where tsc puts them. */
const loadersFrom = (folder) =>
  plugin('loaders', (bundler) => {
    bundler.onResolve({ filter: /^\..*\.cjs$/, namespace: 'file' }, ({ resolveDir, path }) => {
      const compiled = join('dist', relative('.', resolveDir), path);
      return { path: `./${relative(folder, compiled).replaceAll(sep, posix.sep)}`, external: true };
    });
  });

/** In a user's ES module bundle there is no `require` for Node's modules. */
const builtinsWithoutRequire = plugin('builtins', (bundler) => {
  bundler.onResolve({ filter: /^(node:)?\w+$/ }, ({ path }) =>
    isBuiltin(path) ? { path, namespace: 'builtin' } : undefined,
  );
  bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
    contents: `module.exports = process.getBuiltinModule('${path}');`,
  }));
});

/** The folder of streams/ that holds a file, or `..`. */
const partOf = (file) => relative('streams', file).split(sep)[0];

/**
 * Node spends about a millisecond on each file, and esbuild cuts a chunk wherever the entry points
 * that reach two modules differ. So whoever uses a folder of streams/ reaches all of it, and
 * `import()` of our own code, which would be one more entry point, is made static.
 */
const fewChunks = plugin('chunks', (bundler) => {
  bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
    const added = [];
    const source = readFileSync(path, 'utf8').replace(/\bimport\(('\..*?')\)/g, (_, target) => {
      added.push(`import * as loaded${added.length} from ${target};`);
      return `Promise.resolve(loaded${added.length - 1})`;
    });
    const imports = [source, ...added].join('\n').match(/^(import|export) (?!type )[^;]*';$/gm);
    const targets = (imports ?? []).map((line) => join(path, '..', /'(.*)';$/.exec(line)[1]));
    for (const part of new Set(targets.map(partOf))) {
      const isEntered = part !== partOf(path) || basename(path) === 'index.ts';
      if (!isEntered || part === '..') continue;
      const folder = resolve('streams', part);
      const files = readdirSync(folder, { recursive: true })
        .filter((file) => /(?<!^index)\.ts$/.test(file))
        .sort();
      added.push(...files.map((file) => `import ${JSON.stringify(join(folder, file))};`));
    }
    return { contents: [source, ...added].join('\n'), loader: 'ts' };
  });
});

/** esbuild calls a class that mentions itself `_Name`, which users would see. */
function restoreClassNames(code) {
  const names = Array.from(code.matchAll(/= class _(\w+)/g), ([, name]) => name);
  // The space keeps the source map's columns.
  return code.replace(/\b_(\w+)/g, (word, name) => (names.includes(name) ? `${name} ` : word));
}

/** esbuild declares every constant with `var`, which V8 then reads anew each time in a hot loop. */
const restoreConstants = (code) =>
  code.replace(/^var (?=\[?[A-Z][A-Z\d_]+( =|,.*\] =))/gm, 'const ');

const FOR_NODE = { bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning' };

const bundleSource = (outdir, { plugins = [], ...options }) =>
  build({
    ...FOR_NODE,
    outdir,
    packages: 'external',
    plugins: [through2OnNode, loadersFrom(outdir), ...plugins],
    legalComments: 'inline',
    ...options,
  });

/** One build for all subpaths, so that they share each class and function. */
async function bundleLibrary() {
  const entryPoints = Object.values(exports)
    .filter(({ types }) => types)
    .map(({ types, default: bundle }) => ({
      in: types.replace(/^\.\/dist\/(.*)\.d\.ts$/, '$1.ts'),
      out: basename(bundle, '.js'),
    }));
  const { outputFiles } = await bundleSource(LIBRARY, {
    entryPoints,
    format: 'esm',
    splitting: true,
    plugins: [fewChunks],
    // "sideEffects" in package.json would drop the imports that fewChunks adds.
    ignoreAnnotations: true,
    sourcemap: true,
    write: false,
  });
  rmSync(LIBRARY, { recursive: true, force: true });
  mkdirSync(LIBRARY);
  const chunks = outputFiles.filter(
    ({ path, text }) => path.endsWith('.js') && /^export/m.test(text),
  );
  for (const { path, text } of chunks) {
    // No chunk has side effects, so it is loaded only for what it exports.
    const code = text.replace(/^import "\.\/chunk-.*/gm, '');
    writeFileSync(path, restoreConstants(restoreClassNames(code)));
    writeFileSync(`${path}.map`, outputFiles.find((file) => file.path === `${path}.map`).text);
  }
}

// The programs stay beside their source's place, so that what they find from import.meta.url is there.
function bundlePrograms() {
  return bundleSource(PROGRAMS, {
    entryPoints: ['all-commands', 'text-vimcolor', 'viewperl'].map((name) => `lib/cli/${name}.ts`),
    format: 'esm',
    outExtension: { '.js': '.mjs' },
  });
}

/** The highlighters would add a twentieth to the start of `revstream diff`, so they stay apart. */
const diffPageApart = plugin('diff-page', (bundler) => {
  bundler.onResolve({ filter: /\/diff-page\.js$/ }, () => ({
    path: './diff-page.cjs',
    external: true,
  }));
});

function bundleDiffPage() {
  return bundleSource(PROGRAMS, {
    entryPoints: ['lib/highlight/diff-page.ts'],
    outExtension: { '.js': '.cjs' },
  });
}

/** execa's 150 files take longer to load than most commands take to run, so they get it as one. */
const execaAsOneFile = plugin('execa', (bundler) => {
  bundler.onResolve({ filter: /^execa$/ }, ({ path }) => ({ path, namespace: 'embedded' }));
  bundler.onResolve({ filter: /./, namespace: 'embedded' }, ({ path }) => ({
    path,
    external: true,
  }));
  bundler.onLoad({ filter: /./, namespace: 'embedded' }, () => ({
    contents: "export const { execa } = require('./execa.cjs');",
  }));
});

function bundleCommand(name) {
  return bundleSource(PROGRAMS, {
    stdin: {
      contents: `import * as command from './commands/${name}.js';
        import { runRevstream } from './main.js';
        runRevstream({ ${name}: command });`,
      resolveDir: 'lib/cli',
    },
    entryNames: `revstream-${name}`,
    outExtension: { '.js': '.cjs' },
    define: { 'import.meta.url': '__filename' },
    plugins: name === 'diff' ? [diffPageApart] : [execaAsOneFile],
    supported: { 'dynamic-import': name !== 'diff' },
  });
}

/** A package as one file, with the licences of all that is in it. */
async function embedPackage(name, folder) {
  const { outputFiles, metafile } = await build({
    ...FOR_NODE,
    stdin: { contents: `module.exports = require('${name}');`, resolveDir: '.' },
    plugins: [builtinsWithoutRequire],
    // For a browser, packages hold their data in modules, not in files.
    conditions: ['browser'],
    minifyWhitespace: true,
    charset: 'utf8',
    metafile: true,
    write: false,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = Array.from(new Set(packages), notice).join('');
  writeFileSync(`${folder}/${name}.cjs`, notices + outputFiles[0].text);
}

/** A bundler takes a module along, but not a font file. */
function embedFonts() {
  const folder = 'node_modules/dejavu-fonts-ttf';
  const files = { regular: '', bold: '-Bold', italic: '-Oblique' };
  const fonts = Object.entries(files).map(([face, suffix]) => [
    face,
    readFileSync(`${folder}/ttf/DejaVuSansMono${suffix}.ttf`, 'base64'),
  ]);
  const code = `module.exports = ${JSON.stringify(Object.fromEntries(fonts))};\n`;
  writeFileSync('dist/lib/highlight/fonts.cjs', notice(folder) + code);
}

const commands = readdirSync('lib/cli/commands').map((file) => basename(file, '.ts'));
embedFonts();
await Promise.all([
  bundleLibrary(),
  bundlePrograms(),
  bundleDiffPage(),
  embedPackage('iconv-lite', 'dist/streams/core/input'),
  embedPackage('pdfkit', 'dist/lib/highlight'),
  embedPackage('execa', PROGRAMS),
  ...commands.map(bundleCommand),
]);

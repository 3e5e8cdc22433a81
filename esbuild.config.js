// Makes the code that users run. docs/architecture.md, "The build", gives the reasons.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { basename, join, posix, relative, sep } from 'node:path';
import { build } from 'esbuild';

process.chdir(import.meta.dirname);

const LIBRARY = 'dist/bundle';
const PROGRAMS = 'dist/lib/cli';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

const readPackageFile = (path, encoding = 'utf8') => readFileSync(`node_modules/${path}`, encoding);

/** A comment that bundlers keep. */
const notice = (name, file = 'LICENSE') =>
  `/*! ${name}\n\n${readPackageFile(`${name}/${file}`)}*/\n`;

const plugin = (name, setup) => ({ name, setup });

/** through2's streams become Node's own, where they would be readable-stream's. */
const through2OnNode = plugin('through2', (bundler) => {
  bundler.onResolve({ filter: /^through2$/ }, () => ({ path: 'through2', namespace: 'package' }));
  bundler.onResolve({ filter: /^readable-stream$/ }, () => ({
    path: 'node:stream',
    external: true,
  }));
  bundler.onLoad({ filter: /^through2$/, namespace: 'package' }, () => ({
    contents: notice('through2', 'LICENSE.md') + readPackageFile('through2/through2.js'),
  }));
});

/** The `.cts` files load packages on first use, so they stay CommonJS, where tsc puts them. */
const loadersFrom = (folder) =>
  plugin('loaders', (bundler) => {
    bundler.onResolve({ filter: /^\..*\.cjs$/ }, ({ resolveDir, path }) => {
      const compiled = join('dist', relative('.', resolveDir), path);
      return { path: `./${relative(folder, compiled).replaceAll(sep, posix.sep)}`, external: true };
    });
  });

/** In a user's ES module bundle there is no `require` for Node's modules. */
const builtinsWithoutRequire = plugin('builtins', (bundler) => {
  bundler.onResolve({ filter: /^\w+$/ }, ({ path }) =>
    isBuiltin(path) ? { path, namespace: 'builtin' } : undefined,
  );
  bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
    contents: `module.exports = process.getBuiltinModule('${path}');`,
  }));
});

const FOR_NODE = { bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning' };

const bundleSource = (outdir, options) =>
  build({
    ...FOR_NODE,
    outdir,
    packages: 'external',
    plugins: [through2OnNode, loadersFrom(outdir)],
    legalComments: 'inline',
    ...options,
  });

/** One build for all subpaths, so that they share each class and function. */
function bundleLibrary() {
  rmSync(LIBRARY, { recursive: true, force: true });
  const entryPoints = Object.values(exports)
    .filter(({ types }) => types)
    .map(({ types, default: bundle }) => ({
      in: types.replace(/^\.\/dist\/(.*)\.d\.ts$/, '$1.ts'),
      out: basename(bundle, '.js'),
    }));
  return bundleSource(LIBRARY, { entryPoints, format: 'esm', splitting: true, sourcemap: true });
}

// The programs stay beside their source's place, so that what they find from import.meta.url is there.
function bundlePrograms() {
  return bundleSource(PROGRAMS, {
    entryPoints: ['all-commands', 'text-vimcolor', 'viewperl'].map((name) => `lib/cli/${name}.ts`),
    format: 'esm',
    outExtension: { '.js': '.mjs' },
  });
}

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
  });
}

function bundleIconv() {
  return build({
    ...FOR_NODE,
    entryPoints: ['iconv-lite'],
    outfile: 'dist/streams/core/iconv-lite.cjs',
    plugins: [builtinsWithoutRequire],
    banner: { js: notice('iconv-lite') + notice('safer-buffer') },
    minifyWhitespace: true,
    charset: 'utf8',
  });
}

/** A bundler takes a module along, but not a font file. */
function embedFonts() {
  const files = { regular: '', bold: '-Bold', italic: '-Oblique' };
  const fonts = Object.entries(files).map(([face, suffix]) => [
    face,
    readPackageFile(`dejavu-fonts-ttf/ttf/DejaVuSansMono${suffix}.ttf`, 'base64'),
  ]);
  const code = `module.exports = ${JSON.stringify(Object.fromEntries(fonts))};\n`;
  writeFileSync('dist/lib/highlight/fonts.cjs', notice('dejavu-fonts-ttf') + code);
}

const commands = readdirSync('lib/cli/commands').map((file) => basename(file, '.ts'));
embedFonts();
await Promise.all([
  bundleLibrary(),
  bundlePrograms(),
  bundleIconv(),
  ...commands.map(bundleCommand),
]);

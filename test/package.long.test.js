// The packed package, as a user gets it. Its dependencies are links, so no registry is needed.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { GitRepository } from './helpers/git.js';
import { childEnv, needs, ROOT, runNode, scratch } from './helpers/tools.js';

const project = scratch();
const installed = join(project, 'node_modules/revstream');
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json')));
const entries = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `revstream${path.slice(1)}`);

function install() {
  const options = { cwd: project, env: childEnv(), encoding: 'utf8', stdio: 'pipe' };
  // Some versions of npm run `prepare` whatever the flags say, which would rebuild under other tests.
  const source = scratch();
  writeFileSync(join(source, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  for (const name of ['dist', 'docs', 'lib', 'streams']) {
    cpSync(join(ROOT, name), join(source, name), { recursive: true });
  }
  const tarball = execFileSync('npm', ['pack', '--offline', '--silent', source], options).trim();
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1'], options);
  for (const name of Object.keys(manifest.dependencies)) {
    const link = join(project, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link);
  }
}

/** Runs node in the project, and gives the output of a run that had nothing to complain of. */
function node(t, args, options) {
  const { status, stdout, stderr } = runNode(args, { cwd: project, ...options });
  if (status !== 0 || stderr !== '') t.fail(`status ${status}`, { stdout, stderr });
  return stdout;
}

function write(name, content) {
  writeFileSync(join(project, name), content);
  return name;
}

const TYPED_USE = `
import { createReadStream } from 'node:fs';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as r from 'revstream';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function exactly<Wanted>(): <Got>(value: Got, ...proof: Same<Got, Wanted> extends true ? [] : [never]) => void;

${Object.entries({
  'parseDiff()': 'r.DiffEvent',
  'formatDiff()': 'Buffer',
  'parseGitLog()': 'r.GitLogEvent',
  'parseArchLog()': 'r.ArchLogEvent',
  'parseLog()': 'r.LogEvent',
  'renderHtml()': 'string',
  'toNdjson()': 'string',
  'toNdjson({ bytes: true })': 'Buffer',
  'renderHtml({ page: true, bytes: true })': 'Buffer',
  'renderAnsi({ bytes: false })': 'string',
  'renderXml({ bytes: Math.random() < 0.5 })': 'string | Buffer',
  "readLog('log')": 'r.ReadLogEvent',
})
  .map(([call, type]) => `for await (const event of r.${call}) exactly<${type}>()(event);`)
  .join('\n')}
${'parseInventory parseChanges parseRevisions parseBrowse parseMergeLog tokenizePerl annotate bunch fromNdjson'
  .split(' ')
  .map((name) => `for await (const { type } of r.${name}()) exactly<string>()(type + type);`)
  .join('\n')}

await pipeline(createReadStream('diff'), r.parseDiff(), async function* (events) {
  for await (const event of events) yield exactly<r.DiffEvent>()(event);
}, r.toNdjson(), process.stdout);
await pipeline(createReadStream('diff'), r.parseDiff(), async (events) => {
  for await (const event of events) exactly<r.DiffEvent>()(event);
});
exactly<r.DiffEvent[]>()(await r.parseDiff().take(2).toArray());
exactly<r.FileEvent[]>()(await r.parseDiff().filter((event) => event.type === 'file').toArray());
exactly<r.ReadLogEvent[]>()(await r.readLog('log').filter(async () => true).toArray());
exactly<number[]>()(await r.toNdjson().map(async (text) => text.length).toArray());
r.parseDiff().on('error', (error) => exactly<Error>()(error)).on('data', (event) => exactly<r.DiffEvent>()(event));
const standIn: r.Stage<r.DiffEvent> = new PassThrough();
const wider: r.Stage<r.RevstreamEvent> = r.parseDiff();
await pipeline(r.readLog('log'), async (events) => {
  for await (const event of events) exactly<r.ReadLogEvent>()(event);
});
`;

/** A little of each thing that leans on the runtime: streams, zlib, child processes, lazy loading. */
const EVERYDAY_USE = `
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import * as r from 'revstream';

const [repository, archive] = process.argv.slice(2);
async function show(...stages) {
  await pipeline(...stages, async (parts) => {
    for await (const part of parts) console.log(Buffer.from(part).toString());
  });
}
const diff = gzipSync(Buffer.from('--- a\\n+++ b\\n@@ -0,0 +1 @@\\n+\\xd1\\n', 'latin1'));
await show(Readable.from([diff]), r.parseDiff({ encoding: 'koi8-r' }), r.renderHtml());
await show(r.readGitLog(repository, { diffs: true }), r.toNdjson());
await show(r.annotatePath(repository), r.toNdjson());
await show(r.highlight('def f(): pass', { filename: 'a.py', format: 'html' }));
console.log(Buffer.concat(await r.exportToGit(archive).toArray()).toString());
await r.readGitLog(repository, { revision: 'nowhere' }).toArray().catch(({ code }) => console.log(code));
`;

const RUNTIMES = { bun: ['--no-install'], deno: ['run', '--allow-all', '--cached-only'] };

t.test('the packed package', needs('npm', 'tar'), async (t) => {
  install();

  t.test('import and require() give the same, and the root has it all', async (t) => {
    const program = `(async () => {
      const root = require('revstream');
      for (const entry of ${JSON.stringify(entries)}) {
        const exported = Object.entries(await import(entry));
        const isSame = ([name, value]) => value === root[name] && value === require(entry)[name];
        if (exported.length > 0 && exported.every(isSame)) console.log(entry);
      }
      console.log(typeof require('revstream/events.schema.json').$schema);
    })()`;
    t.equal(node(t, [write('load.cjs', program)]), `${entries.join('\n')}\nstring\n`);
  });

  t.test('functions and classes keep their names', async (t) => {
    const program = `for (const [name, value] of Object.entries(require('revstream'))) {
      if (typeof value === 'function' && value.name !== name) console.log(name, value.name);
    }`;
    t.equal(node(t, [write('names.cjs', program)]), '');
  });

  t.test('a subpath loads only its own part, and nothing heavy', async (t) => {
    write(
      'hook.mjs',
      `import { writeSync } from 'node:fs';
      export const load = (url, context, next) => (writeSync(1, url + '\\n'), next(url, context));`,
    );
    const loadedBy = (entry) => {
      const program = `import { register } from 'node:module';
        register('./hook.mjs', import.meta.url);
        await import('${entry}');`;
      return node(t, ['--no-deprecation', write('trace.mjs', program)]);
    };
    t.notMatch(
      loadedBy('revstream'),
      /node_modules\/(?!revstream\/)|(iconv-lite|\/pdfkit|fonts)\.cjs/,
    );
    // The bundler heads each source file's code with its path.
    const foldersOf = (part) => {
      const files = loadedBy(`revstream/${part}`).match(/^file:.*\/dist\/.*/gm);
      const code = files.map((url) => readFileSync(new URL(url), 'utf8')).join('');
      return [...new Set(code.match(/(?<=^\/\/ )(lib|streams)\/\w+/gm))].sort();
    };
    for (const part of ['diff', 'perl', 'tla']) {
      t.same(foldersOf(part), ['streams/core', `streams/${part}`]);
    }
    for (const part of ['log', 'history', 'render']) {
      t.notMatch(foldersOf(part).join(), /lib\/|streams\/perl/, part);
    }
  });

  t.test('the types are strict, from ES modules and from CommonJS', async (t) => {
    const files = [
      write('use.mts', TYPED_USE),
      write(
        'use.cts',
        entries.map((entry, at) => `export * as part${at} from '${entry}';`).join('\n'),
      ),
    ];
    const flags = '--noEmit --strict --module nodenext --target es2023 --types node'.split(' ');
    t.equal(node(t, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, ...files]), '');
    const withAny = readdirSync(installed, { recursive: true })
      .filter((name) => name.endsWith('.d.ts'))
      .filter((name) => {
        const code = readFileSync(join(installed, name), 'utf8').replace(
          /\/\*[^]*?\*\/|'.*?'/g,
          '',
        );
        return /\bany\b(?!\??:)/.test(code);
      });
    t.same(withAny, []);
  });

  t.test('the commands', async (t) => {
    const run = (name, args, input) =>
      node(t, [join(installed, manifest.bin[name]), ...args], { input });
    for (const path of Object.values(manifest.bin)) {
      t.match(readFileSync(join(installed, path), 'utf8'), /^#!\/usr\/bin\/env node\n/);
    }
    t.equal(run('revstream', ['--version']), `${manifest.version}\n`);
    t.equal(
      run('revstream', ['diff', '-f', 'numstat'], '--- f\n+++ f\n@@ -1 +0,0 @@\n-x\n'),
      '0\t1\tf\n',
    );
    const source = write('hello.pl', 'print "hello";\n');
    t.match(run('revstream', ['highlight', source, '-f', 'html']), /<span[^>]*>print</);
    t.match(run('viewperl', [source]), /print.*hello/);
    t.match(run('text-vimcolor', ['--help']), /^Usage: text-vimcolor/);
  });

  t.test('load needs libsql only where Node has no SQLite', async (t) => {
    const command = join(installed, manifest.bin.revstream);
    const args = [command, 'load', 'history.db', join(ROOT, 'examples/sample/archive')];
    const expected = process.getBuiltinModule('node:sqlite')
      ? { status: 0 }
      : { status: 1, stderr: /npm install libsql/ };
    t.match(runNode(args, { cwd: project }), expected);
  });

  for (const [runtime, flags] of Object.entries(RUNTIMES)) {
    t.test(`${runtime} gives what Node gives`, needs(runtime, 'git'), async (t) => {
      const repository = new GitRepository();
      repository.commit('First', { file: 'one\ntwo\n' });
      const archive = join(ROOT, 'examples/sample/archive');
      const command = join(installed, manifest.bin.revstream);
      write('package.json', '{}');
      const env = childEnv({ HOME: scratch(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' });
      const options = { cwd: project, env, encoding: 'utf8' };
      for (const [args, expected] of [
        [[write('use.mjs', EVERYDAY_USE), repository.path, archive], /я.*First.*done\s+NOT_FOUND/s],
        [[command, 'annotate', repository.path], /Test Author.*two/],
        [[command, 'log', archive, '--format', 'csv'], /patch-3/],
      ]) {
        const output = execFileSync(runtime, [...flags, ...args], options);
        t.match(output, expected);
        t.equal(output, node(t, args));
      }
    });
  }
});

import { spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { SaxesParser } from 'saxes';
import t from 'tap';
import { GitRepository } from './helpers/git.js';
import { long } from './helpers/long.js';
import { SAMPLE } from './helpers/sample.js';
import { childEnv, needs, programPath, ROOT, runNode, scratch } from './helpers/tools.js';

const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, text: readFileSync(join(ROOT, name), 'utf8') }));

const samples = pages.flatMap(({ name, text }) =>
  [...text.matchAll(/^```(\w*)\n([^]*?)^```$/gm)].map(([, language, code], index) => ({
    name: `${name}#${index + 1}`,
    language,
    code,
  })),
);
const samplesIn = (...languages) => samples.filter(({ language }) => languages.includes(language));

t.test('every sample is in a language that is checked here', async (t) => {
  // The database's own tests run the SQL.
  const checked = ['ts', 'sh', 'sql', 'xml', 'html', 'text'];
  t.same(
    samples.filter(({ language }) => !checked.includes(language)),
    [],
  );
});

t.test('the TypeScript samples type-check', async (t) => {
  const folder = scratch();
  for (const name of ['node_modules', 'samples']) mkdirSync(join(folder, name));
  symlinkSync(ROOT, join(folder, 'node_modules/revstream'));
  for (const name of ['node_modules/@types', 'node_modules/diff']) {
    symlinkSync(join(ROOT, name), join(folder, name));
  }
  // The sample of a new parser imports its neighbour.
  symlinkSync(join(ROOT, 'dist/streams/core'), join(folder, 'core'));
  const files = samplesIn('ts').map(({ name, code }) => {
    const path = `samples/${name.replace(/\W/g, '-')}.mts`;
    writeFileSync(join(folder, path), code);
    return path;
  });
  const flags =
    '--noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node'.split(' ');
  const { stdout, status } = runNode(
    [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, ...files],
    { cwd: folder },
  );
  t.same({ stdout, status }, { stdout: '', status: 0 }, `${files.length} samples`);
});

long.test('the shell samples run', needs('bash', 'perl', 'vim', 'less'), async (t) => {
  const project = new GitRepository();
  const perl = 'my $x = 1;\n';
  const sources = {
    'lib/Main.pm': perl,
    'lib/App.pm': perl,
    'script.pl': perl,
    'script.sh': 'echo hi\n',
    'main.c': 'int a;\n',
    'rules.pl': 'a(b).\n',
  };
  project.commit('First', sources);
  project.git('tag', 'reformat');
  project.write({ 'lib/Main.pm': 'my $x = 2;\n' });
  const fix = project.git('diff');
  project.write({
    'history.log': project.git('log', '-p'),
    'fix.patch': fix,
    'lib/Main.pm': perl,
    'main.c': 'int b;\n',
    '.git-blame-ignore-revs': project.git('rev-parse', 'HEAD'),
  });
  cpSync(SAMPLE, join(project.path, 'examples/sample'), { recursive: true });
  const bin = scratch();
  for (const name of ['revstream', 'viewperl', 'text-vimcolor']) {
    writeFileSync(
      join(bin, name),
      `#!/bin/sh\nexec '${process.execPath}' '${programPath(name)}' "$@"\n`,
      { mode: 0o755 },
    );
  }
  const env = childEnv({ PATH: bin + delimiter + process.env.PATH });
  // The npm commands are what builds the package and runs this test.
  for (const { name, code } of samplesIn('sh').filter(({ code }) => !code.startsWith('npm '))) {
    const { status, stderr } = spawnSync('bash', ['-eo', 'pipefail', '-c', code], {
      cwd: project.path,
      env,
      encoding: 'utf8',
    });
    // An export sums up its work there.
    const complaints = stderr.replace(/^revstream: (exported |to see the files).*\n/gm, '');
    t.same({ status, complaints }, { status: 0, complaints: '' }, name);
  }
});

t.test('the markup samples are well-formed', async (t) => {
  for (const { name, code } of samplesIn('xml', 'html')) {
    t.doesNotThrow(() => new SaxesParser({ fragment: true }).write(code).close(), name);
  }
});

t.test('links lead somewhere', async (t) => {
  const anchorsOf = (path) =>
    readFileSync(path, 'utf8')
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = pages.flatMap(({ name, text }) =>
    [...text.replace(/```[^]*?```|`.*?`/g, '').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, target, anchor]) => {
        const path = target ? join(ROOT, dirname(name), target) : join(ROOT, name);
        return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
      })
      .map(([link]) => `${name}: ${link}`),
  );
  t.same(broken, []);
});

t.test('the reference has every error code', async (t) => {
  const { enum: codes } = JSON.parse(readFileSync(join(ROOT, 'docs/events.schema.json')))
    .definitions.ErrorCode;
  const reference = pages.find(({ name }) => name === 'docs/reference.md').text;
  t.same(
    codes.filter((code) => !reference.includes(`\`${code}\``)),
    [],
  );
});

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { long } from '../../helpers/long.js';
import { HARD_CASES, libraryModules } from '../../helpers/perl.js';
import {
  childEnv,
  findTool,
  needs,
  programPath,
  runProgram,
  scratch,
} from '../../helpers/tools.js';

const cwd = scratch();
mkdirSync(join(cwd, 'lib/My'), { recursive: true });
const FILES = {
  'a.pl': 'my $é\t= "a\tb";\t\t# c\r\n\n=pod\n\n=cut\n\tprint "open\n',
  'b.pl': 'closed";\n__END__\n\n=pod\n\nunended',
  'lib/My/Module.pm': 'BEGIN { open my $out, ">", "ran" }\n1;\n',
  binary: '\x7fELF\0\0\0\x01',
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);

// eslint-disable-next-line no-control-regex
const plain = (text) => text.replace(/\x1b\[[\d;]*m/g, '');
const viewperl = (args, options) => runProgram('viewperl', args, { cwd, input: '', ...options });
const shown = (...args) => plain(viewperl(args).stdout);

long.test('without colours, the output is that of the original', needs('viewperl'), async (t) => {
  const sample = libraryModules().filter((_, index) => index % 100 === 0);
  // The original needs -p to show POD, which its manual makes the default.
  const commands = [
    ['-p', 'a.pl', 'b.pl'],
    ['-lP', 'a.pl', 'b.pl'],
    ['-plR', 'a.pl', 'b.pl'],
    ['-pRn', '-r', '-lL', '-s8', 'a.pl', '-'],
    ['--pod', '--no-tabs', '--no-name', '--lin', 'a.pl'],
    ['-p', '--shift=3', '-c', '-e $x', 'a.pl', '-lc1;\t2', '--code', 'f()', '-m', 'strict'],
    ['-p', '-m', 'lib/My::Module', '--module=File::Basename'],
    ['-p'],
    ['-pl', ...sample],
  ];
  for (const args of commands) {
    // As bytes, because the original puts colour codes inside a UTF-8 character.
    const options = { cwd, input: 'print 1;\n', encoding: 'latin1', maxBuffer: 1 << 28 };
    const original = spawnSync(findTool('viewperl'), args, options);
    t.equal(
      plain(viewperl(args, options).stdout),
      plain(original.stdout),
      args.slice(0, 9).join(' '),
    );
  }
});

t.test('where the original and its manual disagree, the manual holds', async (t) => {
  t.match(shown('a.pl'), '=pod');
  t.equal(shown('-NTt', '-c', '\t1'), '    1\n');
  t.equal(shown('-Nl', '-c', '0\n1'), '    1 0\n    2 1\n');
});

t.test('colours', async (t) => {
  t.equal(viewperl(['-Nc', '$x;']).stdout, '\x1b[1;32m$x\x1b[0m;\n');
  t.equal(viewperl(['-Nc', '$x;'], { env: { NO_COLOR: '1' } }).stdout, '$x;\n');
  t.match(viewperl(['-R', 'a.pl', 'b.pl']).stdout, '\x1b[1;36mclosed', '-R carries a string on');
  t.match(viewperl(['a.pl', 'b.pl']).stdout, '\nclosed');
});

t.test('without its colours the output is the source, and each line is balanced', async (t) => {
  const { stdout } = viewperl(['-NT', ...HARD_CASES.map(({ path }) => path)]);
  t.equal(plain(stdout), HARD_CASES.map(({ source }) => source).join(''));
  // eslint-disable-next-line no-control-regex
  t.notMatch(stdout.replace(/\x1b\[[1-9][\d;]*m[^\x1b\n]*\x1b\[0m/g, ''), '\x1b');
});

t.test('-m finds a module without running it', async (t) => {
  for (const env of [{}, { PATH: '' }]) {
    const { stdout } = viewperl(['-m', 'My::Module'], { env: { PERL5LIB: 'lib', ...env } });
    t.match(plain(stdout), '-- lib/My/Module.pm --');
  }
  t.notOk(existsSync(join(cwd, 'ran')));
  const { status, stdout, stderr } = viewperl(['-m', 'No::Such'], { input: 'unread' });
  t.same(
    [status, stdout, stderr],
    [1, '', "viewperl: the module No::Such is not on perl's path\n"],
  );
});

t.test('standard input is shown line by line', async (t) => {
  const child = spawn(process.execPath, [programPath('viewperl'), '-N'], { env: childEnv() });
  // The last two could still be changed by the line after them.
  for (const line of ['print 1;\n', 'print $x\n', '. m{\n']) {
    child.stdin.write(line);
    t.equal(plain(String(await once(child.stdout, 'data'))), line);
  }
  child.stdin.end();
  t.same(await once(child, 'exit'), [0, null]);
});

t.test(
  'a terminal gets a pager',
  process.platform === 'linux' ? needs('script') : { skip: 'needs Linux' },
  async (t) => {
    writeFileSync(join(cwd, 'long.pl'), '1;\n'.repeat(100_000));
    const onTerminal = (PAGER, file) => {
      const env = childEnv({ PAGER, NODE: process.execPath, PROGRAM: programPath('viewperl') });
      const args = ['-qec', `"$NODE" "$PROGRAM" -N ${file}`, '/dev/null'];
      const { status, stdout } = spawnSync('script', args, { cwd, env, encoding: 'utf8' });
      return [status, plain(stdout).split('\r\n')[0]];
    };
    t.same(onTerminal('sed s/^/paged:/', 'b.pl'), [0, 'paged:closed";']);
    t.same(onTerminal('head -n 1', 'long.pl'), [0, '1;'], 'the pager may quit early');
    t.same(onTerminal('no-such-pager', 'b.pl'), [0, 'closed";'], 'or be missing');
  },
);

long.test('bad input and wrong usage', async (t) => {
  t.equal(viewperl(['-Nc', '\x1b]0;x\x07'], { env: { NO_COLOR: '1' } }).stdout, '^[]0;x^G\n');
  const failures = [
    [['binary'], 1, /binary: this is binary data/],
    [['missing.pl'], 1, /missing.pl: there is no such file/],
    [['lib'], 1, /folder/],
    [['-x'], 2, /unknown option "-x"/],
    [['--no'], 2, /unknown option/],
    [['-c'], 2, /-c takes a value/],
    [['--lines=1'], 2, /takes no value/],
    [['-s0'], 2, /--shift must be/],
  ];
  for (const [args, status, stderr] of failures) {
    t.match(viewperl(args), { status, stderr }, args.join(' '));
  }
  t.match(viewperl(['--help']), { status: 0, stdout: /--no-pod[^]*Examples:/ });
  t.match(viewperl(['--version']), { status: 0, stdout: /^\d+\.\d+/ });
});

long.test('long flags in any case and after one dash, and --encoding', async (t) => {
  t.equal(shown('-Lines', '--NO-POD', '-no-n', '-shift=2', 'a.pl'), shown('-lPNs2', 'a.pl'));
  t.equal(shown('-Nc', '-lines', '-CODE', '--POD', '-co'), '-lines\n--POD\no\n');
  const input = Buffer.from('# \xf0\xd2\xc9\n', 'latin1');
  t.equal(plain(viewperl(['-N', '--encoding', 'KOI8-R'], { input }).stdout), '# При\n');
  t.match(viewperl(['--encoding', 'zork']), { status: 2, stdout: /^$/, stderr: /zork/ });
});

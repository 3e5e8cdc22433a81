// Chunks, saved forms, state and limits.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import t from 'tap';
import { isSamePerlState, tokenizePerl, tokenizePerlLines, tokenizePerlSync } from 'revstream';
import { long } from '../../helpers/long.js';
import { anyPerl, HARD_CASES, joinLines } from '../../helpers/perl.js';
import {
  assertChunkingChangesNothing,
  attempt,
  cut,
  seeded,
  through,
} from '../../helpers/streams.js';
import { ROOT, runNode } from '../../helpers/tools.js';

const linesOf = (source) => source.split(/(?<=\n)/);
const kindsOf = ({ tokens }) => tokens.map(({ kind }) => kind);
const holds = (t, runs, ...property) =>
  t.doesNotThrow(() => fc.assert(fc.property(...property), seeded(runs)));

t.test('chunking changes nothing', async (t) => {
  await assertChunkingChangesNothing(t, anyPerl, () => tokenizePerl(), 300);
  const limits = { maxLookAhead: 8, maxLineLength: 40, maxLineTokens: 12, maxNesting: 3 };
  await assertChunkingChangesNothing(t, anyPerl, () => tokenizePerl(limits));
  await assertChunkingChangesNothing(t, anyPerl, () =>
    tokenizePerl({ ...limits, onError: 'emit' }),
  );
});

t.test('any text joins back from whole, non-empty tokens', async (t) => {
  const printable = fc.string({ unit: 'grapheme' }).map((text) => `1;1;${text}`);
  holds(t, 5000, fc.oneof(anyPerl, printable), (source) => {
    const lines = tokenizePerlSync(source);
    const isWhole = ({ text }) => text !== '' && !text.includes('\n') && text.isWellFormed();
    return joinLines(lines) === source && lines.every(({ tokens }) => tokens.every(isWhole));
  });
});

t.test('a line comes out as soon as it is decided', async (t) => {
  const stage = tokenizePerl();
  const numbers = [];
  stage.on('data', ({ number }) => numbers.push(number));
  const after = async (text) => {
    stage.write(text);
    await new Promise(setImmediate);
    return numbers.splice(0);
  };
  t.same(await after('my $x = "a\n'), [1]);
  t.same(await after('b"; m{\n'), []);
  t.same(await after('# c\n'), []);
  t.same(await after('}x;\n'), [2, 3, 4]);
});

t.test('saved forms give the tokens of the clean one', async (t) => {
  const source = `#!perl\nprint <<A, "café €";\nbody\nA\nformat =\n@<\n$x\n.\n=pod\n\n=cut\n1;\n`;
  const clean = tokenizePerlSync(source);
  const utf16 = Buffer.from(`\ufeff${source}`, 'utf16le');
  const forms = {
    BOM: Buffer.from(`\ufeff${source}`),
    'UTF-16LE': utf16,
    'UTF-16BE': Buffer.from(utf16).swap16(),
    'UTF-16 without a mark': utf16.subarray(2),
    'Windows-1252': Buffer.from(source.replace('€', '\x80'), 'latin1'),
    gzip: gzipSync(source),
  };
  for (const [name, bytes] of Object.entries(forms)) {
    t.same(await through(cut(bytes, [3]), tokenizePerl()), clean, name);
    t.same(tokenizePerlSync(bytes), clean, `${name}, whole`);
  }
  const latin9 = Buffer.from(source.replace('€', '\xa4'), 'latin1');
  t.same(tokenizePerlSync(latin9, { encoding: 'iso-8859-15' }), clean, 'by option');
  for (const { name, source } of HARD_CASES) {
    const tokensWith = (eol) =>
      tokenizePerlSync(source.replace(/\r?\n/g, eol)).map((x) => x.tokens);
    t.same(tokensWith('\r\n'), tokensWith('\n'), `CRLF: ${name}`);
  }
  t.equal(
    joinLines(tokenizePerlSync('\x1b[31mmy\x1b[0m\n')),
    '\x1b[31mmy\x1b[0m\n',
    'colours stay',
  );
});

t.test('a state resumes at any line, also after JSON', async (t) => {
  holds(t, 1500, anyPerl, fc.nat(), (source, pick) => {
    const lines = linesOf(source);
    const whole = [...tokenizePerlLines(lines)];
    const cutAt = (pick % lines.length) + 1;
    const state = JSON.parse(JSON.stringify(whole[cutAt - 1].state));
    const rest = [...tokenizePerlLines(lines.slice(cutAt), { state })];
    return JSON.stringify(rest) === JSON.stringify(whole.slice(cutAt));
  });
  const [{ state }] = tokenizePerlLines(['print <<A;']);
  t.match(tokenizePerlSync('my\n', { state }), [{ number: 2, tokens: [{ kind: 'String' }] }]);
});

t.test('states compare by what they mean for later lines', async (t) => {
  const after = (source) => [...tokenizePerlLines(linesOf(source))].at(-1).state;
  t.ok(isSamePerlState(after('1;'), after('f();\n# more\n')));
  for (const source of ['1 +', '{', '"', '<<A;', '=pod', '__END__', 'sub f {}']) {
    t.notOk(isSamePerlState(after('1;'), after(source)), source);
  }
  t.notOk(isSamePerlState(after('<<A;'), after('<<B;')));
});

t.test('the state stays small, however many subs there are', async (t) => {
  const subs = Array.from({ length: 30_000 }, (_, index) => `sub name${index} {}`);
  const { state, tokens } = [...tokenizePerlLines([...subs, 'name1,name29999'])].at(-1);
  t.ok(JSON.stringify(state).length < 70_000);
  t.same(kindsOf({ tokens }), ['Bareword', 'Operator', 'Subroutine']);
});

t.test('past maxLookAhead, flags are not known, and nothing is lost', async (t) => {
  const source = 's{a}{\nf();\nf();\n}e;\nmy';
  t.equal(kindsOf(tokenizePerlSync(source)[1])[0], 'Subroutine');
  const lines = tokenizePerlSync(source, { maxLookAhead: 4 });
  t.same([kindsOf(lines[1]), kindsOf(lines[4])], [['String'], ['Keyword']]);
  t.equal(joinLines(lines), source);
});

t.test('limits', async (t) => {
  const faults = {
    maxLineLength: [10, '# too long a line'],
    maxLineTokens: [4, '1+1+1'],
    maxNesting: [2, '((('],
  };
  for (const [name, [limit, line]] of Object.entries(faults)) {
    const source = `1;\n$held\n${line}\nmy;\n`;
    const place = { code: 'LIMIT_EXCEEDED', line: 3, offset: 9, message: new RegExp(name) };
    const { output, error } = await attempt(cut(source), tokenizePerl({ [name]: limit }));
    t.match(error, place, name);
    t.equal(joinLines(output), '1;\n$held\n', 'the lines before it come first');
    t.match(tokenizePerlSync(source, { [name]: limit, onError: 'emit' }), [
      { number: 1 },
      { number: 2 },
      { type: 'problem', ...place },
      { number: 4, tokens: [{ kind: 'Keyword' }] },
    ]);
  }
  t.throws(() => tokenizePerlSync('<<A,<<B,<<C\n', { maxNesting: 2 }), { code: 'LIMIT_EXCEEDED' });
  for (const options of [{ maxNesting: 0 }, { keywords: 'my' }, { state: {} }, { state: null }]) {
    t.throws(() => tokenizePerl(options), { code: 'BAD_OPTION' }, JSON.stringify(options));
  }
});

long.test('input past the default limits is refused under a 256 MB heap', async (t) => {
  for (const unit of ['a', 'ab ', '(\n', '<<A,']) {
    const program = `
      import { tokenizePerl } from 'revstream/perl';
      const stage = tokenizePerl().on('error', ({ code }) => console.log(code)).resume();
      stage.end(Buffer.alloc(${unit === 'a' ? 40e6 : 20e6}, ${JSON.stringify(unit)}));`;
    const flags = ['--max-old-space-size=256', '--input-type=module', '-e', program];
    t.equal(runNode(flags, { cwd: ROOT }).stdout, 'LIMIT_EXCEEDED\n', JSON.stringify(unit));
  }
});

// At these sizes anything quadratic outlasts the test, and anything recursive overflows.
long.test('the worst shapes finish', async (t) => {
  const n = 100_000;
  const shapes = {
    brackets: '{(['.repeat(n) + '])}'.repeat(n),
    'nested replacements': 's{}{\n'.repeat(n / 5) + '}e\n'.repeat(n / 5),
    'nested interpolation': 'qq{@{['.repeat(n) + ']}}'.repeat(n),
    'stacked heredocs': `${'<<A,'.repeat(n)}\n${'A\n'.repeat(n)}`,
    'an open pattern': `m{${'\n'.repeat(3 * n)}`,
    'blank lines after a word': `word${'\n'.repeat(3 * n)}`,
    'open globs': '< '.repeat(2 * n),
    'open escapes': `"${'\\x{'.repeat(2 * n)}`,
    'a long name in braces': `\${${'a'.repeat(100 * n)}€`,
  };
  for (const [name, source] of Object.entries(shapes)) {
    const lines = await through(cut(source, [source.length > 1e6 ? 65536 : 256]), tokenizePerl());
    t.ok(joinLines(lines) === source, name);
  }
});

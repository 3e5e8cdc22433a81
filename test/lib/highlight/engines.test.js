import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { highlight, highlightFile, renderPdf, tokenizeSource } from 'revstream';
import t from 'tap';
import { long } from '../../helpers/long.js';
import {
  ansiText,
  codeOfPage,
  HOSTILE,
  htmlText,
  pdfPages,
  withCarets,
  xmlText,
} from '../../helpers/markup.js';
import { attempt, cut, seeded, through } from '../../helpers/streams.js';
import { needs, parseNdjson, runNode, scratch } from '../../helpers/tools.js';

const PERL = `\n# Ünï, Ελληνικά, Русский, 漢字 😀\r\nsub f {\n\twhile "text" . <<END; # ${HOSTILE}\n a\rb\nEND\n}\f\nprint 'never ended\nlast`;
const C = `\n/* Ünï, Ελληνικά,\r\n Русский, 漢字 😀 */\nint f() {\n\twhile "text" + 'é' + '😀'; // ${HOSTILE}\n a\rb\n}\f\n/* never ended\nlast`;

const ENGINES = [
  ['the Perl tokenizer', { filename: 'a.pl' }, PERL, 'String'],
  ['highlight.js', { filename: 'a.c' }, C, 'Comment_Normal'],
  ['Vim on Perl', { filename: 'a.pl', engine: 'vim' }, PERL, 'String', 'vim'],
  ['Vim on C', { filename: 'a.c', engine: 'vim' }, C, 'Comment_Normal', 'vim'],
  ['enscript on Perl', { filename: 'a.pl', engine: 'enscript' }, PERL, 'String', 'enscript'],
  ['enscript on C', { filename: 'a.c', engine: 'enscript' }, C, 'Comment_Normal', 'enscript'],
  ['no engine', { filename: 'a.c', engine: 'none' }, C, 'Text'],
];

const linesOf = (input, options) => tokenizeSource(input, options).toArray();
const tokensOf = async (input, options) => (await linesOf(input, options)).flatMap((e) => e.tokens);
const joined = (lines) =>
  lines.map((e) => e.tokens.map(({ text }) => text).join('') + e.eol).join('');
const kindOf = (tokens, text) => tokens.find((token) => token.text.includes(text))?.kind;
const squeezed = (text) => text.replace(/\s/g, '');

for (const [name, options, source, lastKind, ...tools] of ENGINES) {
  const output = (format, more) => buffer(highlight(source, { ...options, format, ...more }));

  t.test(`${name}: every output gives back the source`, needs(...tools), async (t) => {
    t.equal(ansiText(`${await output('ansi')}`), withCarets(source));
    t.equal(htmlText(`${await output('html')}`), source);
    t.equal(
      htmlText(codeOfPage(`${await output('html', { page: true, lineNumbers: true })}`)),
      source,
    );
    t.equal(xmlText(`${await output('xml')}`), source);
    const lines = parseNdjson(`${await output('ndjson')}`);
    t.equal(joined(lines), source);

    const tokens = lines.flatMap((line) => line.tokens);
    t.ok(tokens.every(({ text }) => text !== '' && text.isWellFormed()));
    t.equal(kindOf(tokens, 'last'), lastKind, 'what is never ended is highlighted to the end');
    if (options.engine === 'none') return;
    t.same(
      ['Русский', 'while', 'text'].map((text) => kindOf(tokens, text)),
      ['Comment_Normal', 'Keyword', 'String'],
    );
  });

  // Reading and PDF are the same for every engine, and a program is slow to start.
  const shared = tools.length > 0 ? long : t;

  shared.test(`${name}: PDF gives back the source`, needs(...tools, 'pdftotext'), async (t) => {
    const [page] = pdfPages(await output('pdf', { title: '' }));
    t.equal(squeezed(page), `Page1${squeezed(withCarets(source))}`);
  });

  shared.test(`${name}: input as it is saved`, needs(...tools), async (t) => {
    const text = 'if (1) { return "café €"; }\nreturn 2;\n';
    const expected = await tokensOf(text, options);
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    const forms = {
      gzip: gzipSync(text),
      'a BOM': `\ufeff${text}`,
      'UTF-16': utf16,
      'big-endian UTF-16': Buffer.from(utf16).swap16(),
      CRLF: text.replaceAll('\n', '\r\n'),
      'Windows-1252': Buffer.from(text.replace('€', '\x80'), 'latin1'),
    };
    for (const [form, input] of Object.entries(forms)) {
      t.same(await tokensOf(Readable.from(cut(input, [1])), options), expected, form);
    }
    t.same(await linesOf('', options), []);
    t.equal(joined(await linesOf(Buffer.of(0xe4), { ...options, encoding: 'koi8-r' })), 'Д');

    const png = Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1');
    for (const bytes of [png, gzipSync(png), Buffer.from('\ufeffa;\n\0', 'utf16le')]) {
      for (const input of [bytes, Readable.from(cut(bytes, [1]))]) {
        const { output, error } = await attempt(tokenizeSource(input, options));
        t.match([output.length, error], [0, { code: 'BINARY_INPUT', path: options.filename }]);
      }
    }
    await t.rejects(linesOf(gzipSync(text).subarray(0, 20), options), { code: 'TRUNCATED' });
  });
}

t.test('a script may hold any bytes after its code', async (t) => {
  for (const end of ['__DATA__', '1; __END__']) {
    const bytes = Buffer.from(`print 1;\n${end}\n\0\x01\xff\n`, 'latin1');
    for (const input of [bytes, Readable.from(cut(bytes, [1]))]) {
      t.same((await linesOf(input)).at(-1).tokens, [{ kind: 'DATA', text: '\0\x01ÿ' }]);
    }
  }
  await t.rejects(linesOf('print 1;\n\0\n__DATA__\n'), { code: 'BINARY_INPUT' });
});

t.test('chunking changes nothing', async (t) => {
  const part = fc.constantFrom(
    '#!/bin/sh',
    '<?xml ',
    '\n',
    '\r\n',
    'if ',
    '"',
    'é',
    '# ',
    'x'.repeat(190),
  );
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  const encoding = fc.constantFrom('utf8', 'utf16le');
  const property = fc.asyncProperty(fc.array(part), encoding, sizes, async (parts, form, cuts) => {
    const input = Buffer.from(`\ufeff${parts.join('')}`, form);
    const [whole, pieces] = [await linesOf(input), await linesOf(Readable.from(cut(input, cuts)))];
    return joined(whole) === parts.join('') && JSON.stringify(whole) === JSON.stringify(pieces);
  });
  await t.resolves(fc.assert(property, seeded()));
});

t.test('what is no source is refused at once', async (t) => {
  for (const input of [undefined, 1, {}]) t.throws(() => highlight(input), { code: 'BAD_OPTION' });
});

t.test('an input that stalls', async (t) => {
  const stalled = (text) => {
    const input = new PassThrough();
    input.write(text);
    return input;
  };
  for (const open of [tokenizeSource, highlight]) {
    const input = stalled('1;\n');
    const left = open(input);
    await once(left, 'data');
    await once(left.destroy(), 'close');
    t.ok(input.destroyed, 'is destroyed with the output');
    const signal = AbortSignal.timeout(1);
    const [{ error }] = await Promise.all([attempt(open(stalled(''), { signal })), sleep(5)]);
    t.match(error, { name: 'AbortError' });
    t.match(await attempt(open(stalled('1;\n\0'))), { error: { code: 'BINARY_INPUT' } });
  }
});

t.test('lines come before the error of a failing input', async (t) => {
  const fault = new Error('lost');
  async function* failing() {
    yield '1;\n';
    throw fault;
  }
  t.match(await attempt(tokenizeSource(failing())), { output: [{ number: 1 }], error: fault });
});

t.test('the language comes from the name or the first line', async (t) => {
  const cases = [
    [undefined, '', 'perl'],
    [undefined, '#!/usr/bin/env -S python3.11 -u', 'python'],
    [undefined, '#!/usr/bin/unheard-of', 'text'],
    [undefined, '<?xml version="1.0"?>', 'xml'],
    [undefined, '# -*- coding: utf-8; mode: ruby -*-', 'ruby'],
    ['lib/A.pm', '', 'perl'],
    ['Makefile.PL', '', 'perl'],
    ['a.pl', '#!/bin/sh', 'perl'],
    ['a.sh', '#! /opt/bin/perl5.36.0 -w', 'perl'],
    ['tool', '#!/bin/sh', 'bash'],
    ['a.h.in', '', 'c'],
    ['A.PY.gz', '', 'python'],
    ['src/Makefile', '', 'makefile'],
    ['a.go', '', 'go'],
    ['dist/cpanfile', '', 'perl'],
    ['form.cgi', '', 'perl'],
    ['form.cgi', '#!/usr/bin/python3', 'python'],
    ['README', '', 'text'],
    ['a.constructor', '', 'text'],
  ];
  for (const [filename, firstLine, language] of cases) {
    const source = `${firstLine}\nall: def sub func fi int <a b="c"> # x\n`;
    t.same(
      await linesOf(source, { filename }),
      await linesOf(source, { language }),
      `${filename} ${firstLine}`,
    );
  }
  t.equal(kindOf(await tokensOf('func f()', { language: 'golang' }), 'func'), 'Keyword');
  t.equal(kindOf(await tokensOf('<script>let a</script>', { language: 'html' }), 'let'), 'Keyword');
  for (const options of [{ language: '../core' }, { engine: 'emacs' }, { format: 'rtf' }]) {
    t.throws(() => highlight('', options), { code: 'BAD_OPTION' });
  }
});

t.test('only the grammar that is needed is loaded', async (t) => {
  const script = `
    import { createRequire } from 'node:module';
    import { tokenizeSource } from 'revstream/highlight';
    await tokenizeSource('pass', { filename: 'a.py' }).toArray();
    const loaded = Object.keys(createRequire(import.meta.url).cache);
    console.log(loaded.flatMap((path) => /languages.(\\w+)|(pdfkit)/.exec(path)?.slice(1).join('') ?? []).join());`;
  t.equal(
    runNode(['--input-type=module', '-e', script], { cwd: import.meta.dirname }).stdout,
    'python\n',
  );
});

t.test('highlight.js streams a large file, and no block ends inside a comment', async (t) => {
  const unit = `int a;\n/*\n${'return inside\n'.repeat(500)}*/\n`;
  let given = 0;
  const input = (async function* () {
    for (; given < 120; given++) yield unit;
  })();
  const kinds = new Set();
  let [givenAtFirst, count] = [undefined, 0];
  for await (const { tokens } of tokenizeSource(input, { language: 'c' })) {
    givenAtFirst ??= given;
    count++;
    if (tokens[0].text.startsWith('return')) kinds.add(tokens[0].kind);
  }
  t.same([[...kinds], count], [['Comment_Normal'], 120 * 503]);
  t.ok(givenAtFirst < 60);

  const long = 'a'.repeat(100_000);
  t.match(await tokensOf(`${long}\nint b;`, { language: 'c' }), [{ text: long }, { kind: 'Type' }]);
});

t.test('a line over the limit', async (t) => {
  const source = `int a;\n${'x'.repeat(50)}\nint b;\n`;
  const options = { language: 'c', maxLineLength: 20 };
  const { output, error } = await attempt(tokenizeSource(source, options));
  t.match([output, error], [[{ number: 1 }], { code: 'LIMIT_EXCEEDED', line: 2 }]);
  t.match(await linesOf(source, { ...options, onError: 'emit' }), [
    { number: 1 },
    { type: 'problem', line: 2 },
    { number: 3, tokens: [{ kind: 'Type' }] },
  ]);
  await t.rejects(linesOf(source, { engine: 'vim', maxFileLength: 20 }), {
    code: 'LIMIT_EXCEEDED',
  });
});

t.test('highlightFile', async (t) => {
  const path = join(scratch(), 'a.py');
  await t.rejects(buffer(highlightFile(path)), { code: 'NOT_FOUND', path });
  writeFileSync(path, 'def f(): pass\n');
  t.match(
    `${await buffer(highlightFile(path, { format: 'html' }))}`,
    /^<span class="syntax_keyword">def</,
  );
});

for (const engine of ['vim', 'enscript']) {
  t.test(`${engine} takes names as names, and leaves nothing behind`, needs(engine), async (t) => {
    const folder = scratch();
    const temporary = join(folder, 'tmp');
    mkdirSync(temporary);
    const filenames = [
      `'; touch $RAN; '.c`,
      '$(touch $RAN)`touch $RAN`.c',
      'a|call writefile([], $RAN)\n!touch $RAN.c',
      '-o %#*.c',
    ];
    const usual = tmpdir();
    Object.assign(process.env, { TMPDIR: temporary, RAN: join(folder, 'ran') });
    t.teardown(() => (process.env.TMPDIR = usual));
    for (const filename of filenames) {
      t.equal(kindOf(await tokensOf('/* a */', { engine, filename }), 'a'), 'Comment_Normal');
    }
    await t.rejects(linesOf('a', { engine, language: 'c|!touch $RAN' }), { code: 'BAD_OPTION' });
    t.equal(kindOf(await tokensOf('my $a;', { engine }), 'my'), 'Keyword', 'no name means Perl');

    const stopped = tokenizeSource('int a;\n'.repeat(100_000), { engine, language: 'c' }).resume();
    while (readdirSync(temporary).length === 0) await sleep(1);
    await new Promise((resolve) => stopped.destroy().on('close', resolve));
    t.same(readdirSync(folder, { recursive: true }), ['tmp']);
  });
}

t.test('PDF has pages, wraps long lines and numbers them', needs('pdftotext'), async (t) => {
  const long = 'abcdefghij'.repeat(25);
  const lines = await linesOf(`${long}\n${'office;\n'.repeat(100)}`);
  const options = { title: 'Tïtle', lineNumbers: true, paper: 'letter' };
  const pages = pdfPages(Buffer.concat(await through(lines, renderPdf(options))));
  t.equal(pages.length, 2);
  const rows = pages[0].split('\n');
  t.equal(rows[0], 'Tïtle Page 1');
  t.equal(rows.slice(1, 4).join(''), `1 ${long}`);
  t.match(pages[1], /^Tïtle Page 2\n.*\n101 office;\s*$/s);
  t.equal(pdfPages(Buffer.concat(await through([], renderPdf()))).length, 1);
  await t.rejects(through([{ type: 'text', text: '' }], renderPdf()), { code: 'BAD_EVENT' });
});

t.test('a PDF that lacks characters says so, once', async (t) => {
  const warnings = [];
  const options = { format: 'pdf', onWarning: (message) => warnings.push(message) };
  await buffer(highlight('# Ünï Русский ─ → a\u200db\n', options));
  t.same(warnings, []);
  await buffer(highlight('# 漢字\n"漢"\n', options));
  t.match(warnings, { length: 1, 0: /2 characters .*: 漢 \(U\+6F22\), 字 \(U\+5B57\)$/ });
});

long.test('Vim and enscript never fill a small heap', needs('enscript'), async (t) => {
  const outcome = (engine, source) => {
    const program = `import { highlight } from 'revstream';
      highlight(${source}, { engine: '${engine}', filename: 'a.c', format: 'html' })
        .on('error', ({ code }) => console.log(code)).on('end', () => console.log('done')).resume();`;
    const args = ['--max-old-space-size=32', '--input-type=module', '-e', program];
    return runNode(args, { cwd: import.meta.dirname }).stdout.trim();
  };
  t.equal(outcome('vim', "Buffer.alloc(1e6, '\\n')"), 'LIMIT_EXCEEDED');
  t.equal(outcome('enscript', "Buffer.alloc(8e6, 'x'.repeat(999) + '\\n')"), 'LIMIT_EXCEEDED');
  t.equal(outcome('enscript', `Buffer.alloc(8e5, '"",'.repeat(999) + '\\n')`), 'done');
});

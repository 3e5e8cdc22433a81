import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { long } from '../../helpers/long.js';
import { HOSTILE, pdfPages, readXml, spansOf, xmlText } from '../../helpers/markup.js';
import { needs, runProgram, scratch } from '../../helpers/tools.js';

const SOURCE = `#include <a.h>\r\nint a = 1; /* TODO */\nreturn "\\n"; // ${HOSTILE}\n`;
const cwd = scratch();
writeFileSync(join(cwd, 'a.c'), SOURCE);
const run = (args, options) => runProgram('text-vimcolor', args.split(' '), { cwd, ...options });
const classes = (args, options) =>
  Object.fromEntries(spansOf(run(`--format html ${args}`.trim(), options).stdout));
const VIM = needs('vim');

t.test('ansi is the default, in colours that the environment can change', VIM, async (t) => {
  const shown = (env) => run('--filetype c', { input: 'int a; // b\n', env });
  t.equal(shown().stdout, '\x1b[32mint\x1b[0m a; \x1b[34m// b\x1b[0m\n');
  t.equal(
    shown({ TEXT_VIMCOLOR_ANSI: 'Type=;Comment = Bold on_bright_red rgb012 on_grey3 r1g2b3; ' })
      .stdout,
    'int a; \x1b[1;101;38;5;24;48;5;235;38;2;1;2;3m// b\x1b[0m\n',
  );
  t.equal(shown({ NO_COLOR: '1' }).stdout, 'int a; // b\n');
  for (const colour of ['mauve', 'grey24', 'on_bold']) {
    t.match(shown({ TEXT_VIMCOLOR_ANSI: `Type=${colour}` }), { status: 2, stderr: colour });
  }
});

long.test('flags as Getopt takes them, and --encoding', VIM, async (t) => {
  const input = Buffer.from('# \xf0\xd2\xc9\n', 'latin1');
  t.equal(run('-FORMAT Html -filet=sh --Enc koi8-r -OUTPUT -Full', { input }).status, 0);
  t.equal(readFileSync(join(cwd, '-Full'), 'utf8'), '<span class="synComment"># При</span>\n');
  t.match(run('-usage'), { status: 0, stdout: run('--help').stdout });
});

t.test('html', VIM, async (t) => {
  t.has(classes('a.c'), {
    '#include ': 'synPreProc',
    int: 'synType',
    1: 'synConstant',
    '/* ': 'synComment',
    TODO: 'synTodo',
    return: 'synStatement',
    '\\n': 'synSpecial',
  });
  t.equal(xmlText(`<pre>${run('--format html a.c').stdout}</pre>\n`), SOURCE);
});

t.test('the full page is XHTML, with its stylesheet inline or linked', VIM, async (t) => {
  const page = (flags) => {
    const { elements } = readXml(run(`--format html ${flags} a.c`).stdout);
    return Object.fromEntries(elements.map((element) => [element.name, element]));
  };
  const inline = page('--full-page');
  t.same([inline.title.text, inline.pre.text, inline.link], ['a.c', SOURCE, undefined]);
  t.match(inline.style.text, '.synComment');
  const linked = page('--fullpage --no-inline-stylesheet');
  t.equal(linked.style, undefined);
  t.equal(`\n${readFileSync(new URL(linked.link.attributes.href))}`, inline.style.text);
});

t.test('xml', VIM, async (t) => {
  t.equal(run('--format xml --output a.xml a.c').stdout, '');
  const xml = readFileSync(join(cwd, 'a.xml'), 'utf8');
  t.equal(xmlText(xml), SOURCE);
  const uri = 'http://ns.laxan.com/text-vimcolor/1';
  t.match(readXml(xml).elements, [
    { name: 'syn:syntax', uri, attributes: { filename: 'a.c' } },
    { name: 'syn:PreProc', uri, text: '#include ' },
  ]);
});

long.test('pdf', needs('vim', 'pdftotext'), async (t) => {
  t.equal(run('--format pdf a.c --output a.pdf').status, 0);
  t.match(pdfPages(readFileSync(join(cwd, 'a.pdf'))), ['#include <a.h>\nint a = 1; /* TODO */']);
});

long.test('the file type', VIM, async (t) => {
  t.equal(classes('', { input: '#!/bin/sh\nexit\n' }).exit, 'synStatement');
  t.same(classes('', { input: 'my $x;\n' }), {});
  t.same(classes('--filetype prolog', { input: '% a\n' }), { '% a': 'synComment' });
  t.match(run('--format xml --filetype zork a.c'), { status: 0, stderr: /no syntax for .*zork/ });
});

long.test('--let and --unlet', VIM, async (t) => {
  const input = 'x "1"; /* "s" */\n';
  t.equal(classes('--filetype c', { input })['"s"'], undefined);
  t.equal(classes('--filetype c --let c_comment_strings=2-1', { input })['"s"'], 'synConstant');

  const declare = (flags) =>
    classes(`--filetype sh ${flags}`.trim(), { input: 'declare x\n' }).declare;
  t.equal(declare(''), 'synStatement');
  t.equal(declare('--unlet b:is_bash'), undefined);
  t.equal(declare('--let b:is_bash=1 --unlet b:is_bash'), 'synStatement');
  t.match(run('--format xml --let a=nothing a.c'), { status: 1, stderr: /Undefined variable/ });
  t.match(run('--let a=input(1) a.c'), { status: 1, stderr: /a = input\(1\) waits for input/ });
});

t.test('Vim reads no vimrc and no modelines', VIM, async (t) => {
  const home = scratch();
  const setting = 'let c_comment_strings=1';
  writeFileSync(join(home, '.vimrc'), `${setting}\n`);
  writeFileSync(join(cwd, 'modeline.c'), '/* "s" */\nint a;\n/* vim: set filetype=python: */\n');
  const found = classes('modeline.c', { env: { HOME: home, VIMINIT: setting, EXINIT: setting } });
  t.has(found, { '/* "s" */': 'synComment', int: 'synType' });
});

long.test('--debug', VIM, async (t) => {
  t.match(run('--debug --format xml a.c'), { stdout: /^<syn:syntax/, stderr: /^vim -u NONE / });
});

t.test('without Vim, the built-in engines', async (t) => {
  const env = { PATH: scratch() };
  t.match(run('--format xml a.c', { env }), { status: 0, stderr: /vim was not found.*built-in/ });
  t.has(classes('a.c', { env }), { int: 'synType', return: 'synStatement' });
  t.has(classes('--filetype sh', { env, input: 'fi # a' }), {
    fi: 'synStatement',
    '# a': 'synComment',
  });
});

long.test('wrong usage and bad input', async (t) => {
  const wrong = [
    '--f xml a.c',
    '--encoding zork a.c',
    '--format rtf a.c',
    '--format pdf a.c',
    '--format xml a.c a.c',
  ];
  const wrongFlags = ['--let a', '--let a|b=1', '--filetype c|q'];
  for (const args of [...wrong, ...wrongFlags.map((flags) => `--format xml ${flags} a.c`)]) {
    t.match(run(args), { status: 2, stdout: /^$/ }, args);
  }
  t.match(run('--format xml', { input: 'ab\0\0' }), { status: 1, stderr: /binary/ });
  t.match(run('--help'), { status: 0, stdout: /--no-inline-stylesheet.*Examples/s });
});

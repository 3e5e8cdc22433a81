// Random Arch trees that try every rule of the inventory. They are written without tla.
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';

const { array, constantFrom: anyOf, integer, oneof, option, record, tuple } = fc;
const rarely = (arbitrary, freq = 3) =>
  oneof({ arbitrary: fc.constant(undefined), weight: freq }, { arbitrary, weight: 1 });
const joined = (...parts) => tuple(...parts).map((texts) => texts.join(''));

// One character stands for one byte.
const NAMES = [
  ...['o', 'o-x', 'o.c', 'o x', 'o0', 'o!', 'a', 'b.pm', 'Z', '0', '_u', '=v', 'q\\z', 'q"', 'q*'],
  ...['t\tb', 'n\nl', 'c\x01', 'd\x7f', 'end ', 'caf\xc3\xa9', 'caf\xe9', ',\xe9', '-x', '.dot'],
  ...['x.o', 'l.so.1', 'core', 'x~', 'x.bak', 'x.swp', ',j', ',,j', '+p', '++p', 'CVS', '.svn'],
  ...['=build', '=build.', 'TAGS', 'xarch-ids', '.arch-project-tree', 'x.arch-inventory', 'tag'],
];
const PATTERNS = [
  ...['^o', 'c$', '^[a-z]$', '[[:digit:]]', '^(a|Z)$', '^.{2}$', '\\.', '[^[:alnum:]]', '.', ''],
  ...['^q[\\]', '\\w', 'x # note', '^\\.', '^o{1}[ -]', '(a|b)+.?pm', 'arch', '^[,+]', 'id$'],
];
const CLASSES = ['junk', 'backup', 'precious', 'unrecognized', 'source'];

const lineEnd = anyOf('\n', '\n', '\n', ' \n', '\r\n');
const patternLine = joined(
  anyOf('', '', '', '', '', ' ', '#'),
  anyOf('exclude', 'source', ...CLASSES),
  anyOf(' ', '\t', '  '),
  anyOf(...PATTERNS),
  lineEnd,
);
const untaggedLine = joined(
  anyOf('untagged-source '),
  anyOf('source', ...CLASSES),
  anyOf('\n', ' \n'),
);
const lines = (line, maxLength) => array(line, { maxLength }).map((some) => some.join(''));

const taggingMethod = (method) =>
  joined(
    lines(oneof(untaggedLine, anyOf('tagline\n', 'explicit\n', 'other words\n')), 1),
    anyOf(`${method}\n`),
    lines(oneof(untaggedLine, patternLine), 3),
  );

const idText = joined(
  anyOf('id', ' id', 'a b\tc', '', '\xe9\x01', 'a\0b'),
  anyOf('\n', '', ' \r\n2\n'),
);
const tagLine = joined(
  anyOf('', '# ', '/* ', '\t; ', '-- ', 'x ', '\xa0', '_ ', '\f'),
  anyOf(
    'arch-tag:',
    'arch-tag:',
    'arch-tag:',
    'tag:',
    'tag:',
    'NAME -',
    'NAME-',
    'NAME',
    'arch-tag :',
    'tag :',
    'tag -',
  ),
  anyOf(' ', '', '\t '),
  anyOf('one', 'two words */', '', 'caf\xe9', '- dash', 'a\0b', '\r', '3 '),
  anyOf('\n', '\n', '\n', '\r\n', ''),
);
const filler = oneof(
  anyOf('text\n', '\n', '\0', '\0\n', 'y\n'.repeat(20_000)),
  joined(
    integer({ min: 985, max: 1030 }).map((length) => 'x'.repeat(length)),
    anyOf('\n', '\n', ''),
  ),
);

const fileText = lines(oneof(tagLine, filler), 5);

const { folder } = fc.letrec((tie) => ({
  folder: record({
    items: fc.uniqueArray(tie('item'), { maxLength: 12, size: 'max', selector: (i) => i.name }),
    rules: rarely(lines(patternLine, 3)),
    defaults: rarely(tuple(anyOf('=all', '=default', '=dont-care', '.arch-inventory.id'), idText)),
    nestedMethod: rarely(anyOf('names', 'explicit', 'tagline').chain(taggingMethod), 8),
  }),
  item: record({
    name: anyOf(...NAMES),
    id: option(idText, { nil: undefined, freq: 2 }),
    content: oneof(
      { maxDepth: 2, depthIdentifier: 'tree' },
      { arbitrary: fileText, weight: 12 },
      { arbitrary: anyOf({ link: '.' }, { link: 'o' }, { link: 'o' }, { fifo: true }), weight: 1 },
      { arbitrary: tie('folder'), weight: 4 },
    ),
  }),
}));

/** Descriptions of trees that use this id method. */
export const randomTree = (method) =>
  tuple(folder, taggingMethod(method)).map(([top, nestedMethod]) => ({ ...top, nestedMethod }));

/** Descriptions of flat trees in which only the files' text gives ids. */
export const randomTaggedFiles = (method, count) =>
  array(fileText, { minLength: count, maxLength: count }).map((texts) => ({
    items: texts.map((content, index) => ({ name: `${index % 2 ? 'f' : 'tag'}${index}`, content })),
    nestedMethod: `${method}\n`,
  }));

const bytes = (text) => Buffer.from(text, 'latin1');

function write(path, content) {
  mkdirSync(bytes(dirname(path)), { recursive: true });
  writeFileSync(bytes(path), bytes(content));
}

export function writeTree(path, { items, rules, defaults, nestedMethod }) {
  mkdirSync(bytes(path), { recursive: true });
  if (nestedMethod !== undefined) {
    write(`${path}/{arch}/=tagging-method`, nestedMethod);
    write(
      `${path}/{arch}/.arch-project-tree`,
      'Hackerlab arch project directory, format version 1.\n',
    );
    for (const { name } of items.slice(0, 4)) write(`${path}/{arch}/app/${name}`, '');
  }
  if (rules !== undefined) write(`${path}/.arch-inventory`, rules);
  if (defaults) write(`${path}/.arch-ids/${defaults[0]}`, defaults[1]);
  for (const { name, id, content } of items) {
    const inner = `${path}/${name}`;
    if (typeof content === 'string') write(inner, content.replaceAll('NAME', name.split('\n')[0]));
    else if (content.link) symlinkSync(content.link, bytes(inner));
    else if (content.items) writeTree(inner, content);
    else if (/^[ -~]+$/.test(inner)) execFileSync('mkfifo', [inner]);
    if (id === undefined) continue;
    write(content.items ? `${inner}/.arch-ids/=id` : `${path}/.arch-ids/${name}.id`, id);
  }
}

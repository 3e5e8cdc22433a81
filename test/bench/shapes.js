// The worst inputs that we can think of for each parser, as functions of a count.
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');

const FILE = 'diff --git a/f b/f\n--- a/f\n+++ b/f\n';
const HUNK = '@@ -1 +1 @@\n-a\n+b\n';
const HASH = 'a1'.repeat(20);
const COMMIT = `commit ${HASH}\nAuthor: A <a@example.org>\nDate:   1700000000 +0000\n\n    Summary\n`;
const MAIL = `From ${HASH} Mon Sep 17 00:00:00 2001\nFrom: A <a@example.org>\n`;
const NAME = 'a@example.org--x/c--b--1--patch-1';
const ARCH = `Revision: c--b--1--patch-1\nArchive: a@example.org--x\nCreator: A <a@example.org>\nDate: x\nStandard-date: 2005-03-05 10:00:00 GMT\nNew-patches: ${NAME}\n`;

export const SHAPES = {
  parseDiff: {
    files: (n) => (FILE + HUNK).repeat(n / 4),
    hunks: (n) => FILE + HUNK.repeat(n),
    'one hunk': (n) => `${FILE}@@ -0,0 +1,${n * 10} @@\n${'+x\n'.repeat(n * 10)}`,
    'one line': (n) => `${FILE}@@ -0,0 +1 @@\n+${'é'.repeat(n * 50)}\n`,
    'Latin-1 lines': (n) => Buffer.from(`${FILE}@@ -0,0 +1,${n} @@\n${'+é\n'.repeat(n)}`, 'latin1'),
    'a path of spaces': (n) => `diff --git a/${' b/'.repeat(n * 10)}\nold mode 1\nnew mode 2\n`,
    'a label of spaces': (n) => `--- a${' '.repeat(n * 10)}b\n+++ "${'\\"'.repeat(n)}\n${HUNK}`,
    'a binary notice': (n) => `Binary files ${'a and '.repeat(n * 10)}b differ\n`,
    'false headers': (n) => 'Index: x\ndiff x\n--- x\n'.repeat(n),
    'an endless header': (n) => `diff --git a/f b/f\n${'old mode 100644\n'.repeat(n)}`,
    'false hunk headers': (n) => `${FILE}${'@'.repeat(n * 10)}\n@@${' -1'.repeat(n)}\n`,
    'many parents': (n) =>
      `diff --cc f\nindex 1,2..3\n@@@ -1,${n} -1,${n} +1,${n} @@@\n${'  x\n'.repeat(n)}`,
    'unended colour codes': (n) => `\x1b[1m${FILE}${'\x1b[1;'.repeat(n * 10)}\n`,
    'UTF-16': (n) =>
      Buffer.from(
        `\uFEFF${FILE}@@ -0,0 +1 @@\n+${'Ċ'.repeat(n * 10)}\n${HUNK.repeat(n / 4)}`,
        'utf16le',
      ),
  },
  parseGitLog: {
    revisions: (n) => `${COMMIT}\n`.repeat(n / 2),
    'one message': (n) => COMMIT + '    more\n\n'.repeat(n),
    'listed paths': (n) => `${COMMIT}\n${times(n, (index) => `1\t1\t{a => b}/${index}\n`)}`,
    'cut paths': (n) =>
      `${COMMIT}\n${times(n / 2, (index) => ` .../${index} | 1 +\n`)}${times(n / 2, (index) => ` create mode 100644 x/${index}\n`)}`,
    'a stat of spaces': (n) => `${COMMIT}\n a${' '.repeat(n * 10)}|${' '.repeat(n * 10)}x\n`,
    decorations: (n) => `abcdef1 (HEAD) x\n${`abcdef1 (${'a), '.repeat(n / 10)}\n`.repeat(9)}`,
    parents: (n) => `commit ${'abcd '.repeat(n * 10)}(\n`,
    'a submodule line': (n) => `${COMMIT}\nSubmodule ${'abcd '.repeat(n * 10)}\n`,
    'folded mail headers': (n) => `${MAIL}Subject:${' =?utf-8?q?=C3=A9?=\n'.repeat(n)}\n`,
    'diffs in a mail': (n) => `${MAIL}\n${`${FILE}${HUNK}`.repeat(n / 4)}`,
    'rules in a mail': (n) => `${MAIL}\n${'---\n 1 file changed\n'.repeat(n)}`,
    'an encoded mail': (n) =>
      `${MAIL}Content-Transfer-Encoding: base64\n\n${'eHh4\n'.repeat(n * 4)}`,
    'a flowed mail': (n) =>
      `${MAIL}Content-Type: text/plain; format=flowed\n\n${'word \n'.repeat(n)}`,
    'a listing of -z': (n) => `abcdef1 x\0${times(n, (index) => `1\t1\t\0a\0${index}\0`)}`,
    'a wide graph': (n) => `* abcdef1 x\n${`${'| '.repeat(n)}* abcdef2 y\n`.repeat(9)}`,
    'separators in a recipe': (n) =>
      `[abcdef1] A 2024-03-05 x\n[abcdef2] ${'A 2024-03-05 '.repeat(n)}\n`,
    'a title line': (n) => `${'* '.repeat(n * 10)}\nAuthor: ${'x'.repeat(n * 10)}\n${COMMIT}`,
  },
  parseArchLog: {
    revisions: (n) => `${ARCH}Summary: s\n\nBody\n`.repeat(n / 10),
    'one body': (n) => `${ARCH}\n${'more\n'.repeat(n)}`,
    'false starts': (n) => `${ARCH}\n${'Revision: x\nArchive: y\n'.repeat(n / 2)}`,
    'a folded list': (n) => `${ARCH}New-files: a\n${'    b\\(sp)c\n'.repeat(n)}\n`,
    'repeated headers': (n) => `${ARCH}${'Keywords: k\n'.repeat(n)}\n`,
    'a header of spaces': (n) =>
      `${ARCH}Summary: a${' '.repeat(n * 10)}b\nCreator: ${'<'.repeat(n * 10)}\n\n`,
  },
  parseInventory: {
    entries: (n) => times(n, (index) => `S  r lib/${index}\tx_${index}\n`),
    escapes: (n) => `S  r ${'\\(U+C3)\\(U+A9)'.repeat(n)}\tx_1\n`,
    'unended escapes': (n) => `S  r ${'\\('.repeat(n * 10)}\tx_1\n`,
  },
  parseChanges: { changes: (n) => times(n, (index) => `=> a${index}\tb${index}\n`) },
  parseRevisions: {
    revisions: (n) => times(n, (index) => `patch-${index}\n    Summary\n`),
    'one summary': (n) => `patch-1\n${'    more\n'.repeat(n)}`,
  },
  parseBrowse: {
    versions: (n) =>
      `a@example.org--x\n  c\n    c--b\n${times(n / 2, (index) => `      c--b--${index}\n        base-0 .. patch-2\n\n`)}`,
  },
  parseMergeLog: {
    revisions: (n) => `Patches applied:\n\n${` * ${NAME}\n   Summary\n\n`.repeat(n / 2)}`,
    'one summary': (n) => `Patches applied:\n\n * ${NAME}\n   Summary\n${' * more\n'.repeat(n)}`,
  },
  tokenizePerl: {
    lines: (n) => 'my $x = "a $b" . f(1); # c\n'.repeat(n),
    'one line': (n) => '$x / 2 + '.repeat(n),
    nesting: (n) => '{([\n'.repeat(n),
    'nesting in a line': (n) => '"@{[ '.repeat(n),
    'nested substitutions': (n) => 's{a}{\n'.repeat(n),
    'stacked heredocs': (n) => `f(${'<<A, '.repeat(n)});\n${'A\n'.repeat(n)}`,
    'unended heredocs': (n) => times(n, (index) => `f <<A${index};\n`),
    'unended strings': (n) => `"${'$a{ b\n'.repeat(n)}`,
    'unended patterns': (n) => 'f /x ( # \\\n'.repeat(n),
    'unended angles': (n) => `f ${'< a '.repeat(n)}\n`,
    'a late subscript': (n) => `$x\n${'# c\n'.repeat(n)}[0]`,
    'unended POD': (n) => `=pod\n${'text\n'.repeat(n)}`,
  },
  fromNdjson: { 'one line': (n) => `{"type":"text","text":"${'x'.repeat(n * 100)}"}\n` },
};

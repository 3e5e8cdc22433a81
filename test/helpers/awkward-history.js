import { GitRepository } from './git.js';

const COMMITS = [
  ['Ann Lee', 'Start\n', { 'src/old name.c': 'a\n'.repeat(40), 'tile.bin': '\0\x01', f: 'a\n' }],
  ['Bo Kim-Park', 'Split a|b, "c" - d; e: f\n\nWhy.\n\n* One\n* Two\n', { 'thé.txt': 'é\n' }],
  [
    '山田 太郎',
    'Revert 2023-05-05 (again) [x]\n\nAs in:\n1\t2\tfake.txt\nand so on.\n',
    { f: 'b\n' },
  ],
  [
    "Zoë O'Neil, Jr.",
    'Move\n\nSigned-off-by: Zoë <z@example.org>\n',
    { 'src/old name.c': 'src/new name.c' },
  ],
  ['cy', '1234567 was wrong\n', { '+page': '-- \n- \n \\\n |\n', 'tile.bin': null }],
  ['Ann Lee', 'Nothing changed\n', {}],
  [
    'Di (work)',
    'Quote\n\ndiff --git a/q b/q\n--- a/q\n+++ b/q\n@@ -1 +1 @@\n-cut\n\nIt fails.\n',
    { g: '* h\n' },
  ],
  ['Ann Lee', 'On a side\n', { side: '1\n' }, [2]],
  ['Bo Kim-Park', 'On another\n\nSee ann@example.org\n', { other: '1\n' }, [5]],
  ['Ann Lee', 'Merge side and other\n', { side: '1\n', other: '1\n' }, [7, 8, 9]],
  ['cy', 'Late\n', { late: '1\n' }, [4]],
  ['Ann Lee', 'Merge late\n', { late: '1\n' }, [10, 11]],
  ['Ann Lee', 'End\n', { f: 'c\n' }],
];

/** A small history with merges, whose names, messages and paths look like a log's own syntax. */
export function awkwardHistory() {
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`;
  const change = ([path, content]) => {
    if (content === null) return `D ${path}\n`;
    if (content.startsWith('src/')) return `R "${path}" "${content}"\n`;
    return `M 644 inline ${path}\n${data(content)}`;
  };
  const script = COMMITS.map(([name, message, files, parents = []], index) => {
    const time = 1709632800 + index * 90000;
    return [
      `commit refs/heads/main\nmark :${index + 1}\n`,
      `author ${name} <a${index}@example.org> ${time} ${['+0100', '-0800', '+0545'][index % 3]}\n`,
      `committer Eve Ray <eve@example.org> ${time + 60} +0000\n${data(message)}`,
      ...parents.map((mark, place) => `${place === 0 ? 'from' : 'merge'} :${mark}\n`),
      ...Object.entries(files).map(change),
    ].join('');
  });
  const repository = new GitRepository();
  repository.feed(`${script.join('\n')}\nreset refs/tags/v1\nfrom :2\n`, 'fast-import', '--quiet');
  repository.git('notes', 'add', '-m', 'A note', 'v1');
  return repository;
}

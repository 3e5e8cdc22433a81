import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadLog } from 'revstream';
import t from 'tap';
import { newDatabase, query } from '../../helpers/database.js';
import { GitRepository } from '../../helpers/git.js';
import { ROOT } from '../../helpers/tools.js';

t.test("the guide's queries answer their questions", async (t) => {
  const repo = new GitRepository();
  const sweep = Array.from({ length: 19 }, (_, index) => [`file${index}`, '']);
  const [bo, cy] = ['Bo <bo@example.org>', 'Cy <cy@example.org>'];
  repo.commit(
    `Old\n\nReviewed-by: ${cy}`,
    { a: '1\n', b: '1\n', c: '1\n', ...Object.fromEntries(sweep) },
    '--date=2023-12-31T12:00:00Z',
  );
  repo.commit(`Two\n\nReviewed-by: ${bo}\nReviewed-by: ${bo}`, { a: '2\n', b: '2\n' });
  repo.commit(`Three\n\nreviewed-by: ${bo}\nAcked-by: ${cy}`, { a: '3\n', b: '3\n' });
  repo.commit(`Four\n\nReviewed-by: ${cy}`, { a: '3\n4\n', c: '4\n' });
  const database = newDatabase();
  await loadLog(database, repo.path);

  const guide = readFileSync(join(ROOT, 'docs/guides/database.md'), 'utf8');
  const answers = guide
    .match(/(?<=^```sql\n)[^`]*/gm)
    .map((sql) => query(database, sql).join('; '));
  t.same(answers, ['a,4,6; b,3,5; c,2,3', 'a,b,2; a,c,1', `${bo},2; ${cy},1`]);
});

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { needs, revstream, ROOT, scratch } from '../../helpers/tools.js';

const SAMPLE = join(ROOT, 'examples/sample');

t.test("another tool's word for a job names the command", async (t) => {
  t.match(revstream(['blame', 'lib']), { status: 2, stdout: '', stderr: /Did you mean annotate/ });
  t.match(revstream(['help', 'status']), { status: 2, stderr: /Did you mean changes/ });
});

t.test('--output gets what standard output would', needs('git'), async (t) => {
  const repository = new GitRepository();
  repository.commit('First', { a: '1\n' });
  repository.write({ a: '2\n' });
  const file = join(scratch(), 'out');
  for (const [args, expected] of [
    [['export', '-q', `${SAMPLE}/archive`], /^feature done\nblob\n.*\ndone\n$/s],
    [['browse', `${SAMPLE}/archive`], /tally--devel--0/],
    [['inventory', `${SAMPLE}/tree`], /Tally\.pm/],
    [['changes', repository.path], /^modified +a\n$/],
  ]) {
    t.match(revstream([...args, '--output', file]), { status: 0, stdout: /^$/ });
    t.match(readFileSync(file, 'utf8'), expected, args[0]);
  }
  writeFileSync(file, 'kept');
  t.equal(revstream(['export', 'nowhere', '-o', file]).status, 1);
  t.equal(readFileSync(file, 'utf8'), 'kept', 'an archive that is refused leaves the file alone');
});

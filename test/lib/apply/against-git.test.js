import { spawnSync } from 'node:child_process';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { applyDiff, parseGitLogSync } from 'revstream';
import t from 'tap';
import { GitRepository } from '../../helpers/git.js';
import { seeded } from '../../helpers/streams.js';
import { needs, scratch } from '../../helpers/tools.js';
import { plant, treeHistories, treeOf } from '../../helpers/trees.js';

const FLAGS = [['-M'], ['-B', '-M'], ['-B', '-C', '-C'], ['--no-renames'], ['-C', '-C', '-U1']];
const [ours, gits] = [scratch(), scratch()];

function commitAll(trees) {
  const repository = new GitRepository();
  const ids = trees.map((tree, index) => {
    plant(tree, repository.path);
    return repository.commit(`Change ${index}`);
  });
  return { repository, ids };
}

async function applied(tree, patch, options) {
  await applyDiff(plant(tree, ours), patch, options);
  return treeOf(ours);
}

t.test('random changes give the tree that git has, and reverse', needs('git'), async (t) => {
  for (const trees of fc.sample(treeHistories(FLAGS.length + 1), seeded(20))) {
    const { repository, ids } = commitAll(trees);
    for (const [index, flags] of FLAGS.entries()) {
      const [before, after] = trees.slice(index);
      const patch = repository.git('diff', '--binary', ...flags, ids[index], ids[index + 1]);
      if (patch.length === 0) continue;
      const result = await applied(before, patch).catch((error) => error);
      if (result instanceof Error && flags.includes('-B')) {
        // With -B, git writes renames onto files whose removal it does not mention.
        t.match(result, { code: 'DOES_NOT_APPLY', message: /exists already/ });
        t.strictSame(treeOf(ours), before);
        spawnSync('git', ['apply'], { cwd: plant(before, gits), input: patch });
        t.notOk(isDeepStrictEqual(treeOf(gits), after), 'git apply fails too');
        continue;
      }
      const name = `${flags.join(' ')}\n${patch.toString().replace(/^[-+ @A-Zz].*\n/gm, '')}`;
      t.strictSame(result, after, name);
      t.strictSame(await applied(after, patch, { reverse: true }).catch(String), before, name);
    }
  }
});

t.test('a series applies in order, and reverses from its last', needs('git'), async (t) => {
  for (const trees of fc.sample(treeHistories(6), seeded(10))) {
    const { repository } = commitAll(trees);
    const mails = repository.git('format-patch', '--stdout', '--root', '-C', '-C', 'HEAD');
    const log = repository.git('log', '--reverse', '-p', '--binary', '-C', '-C');
    const joined = repository.git('log', '--reverse', '-p', '--binary', '-M', '--format=');
    for (const series of [mails, log, parseGitLogSync(log), joined]) {
      t.strictSame(await applied({}, series), trees.at(-1));
      t.strictSame(await applied(trees.at(-1), series, { reverse: true }), {});
    }
  }
});

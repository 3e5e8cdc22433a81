import { programPath } from '../../helpers/tools.js';
import { megabytesOf, sameBytes, savedLarge } from '../git-log-input.js';

export default {
  work: '`revstream diff --format numstat`',
  against: '`git apply --numstat`',
  target: 0.67,
  prepare(context) {
    const path = savedLarge(context, 'diff');
    // Inside a repository's subfolder, git would skip the paths outside it.
    const env = { GIT_DIR: context.folder };
    return {
      input: megabytesOf(path),
      ours: {
        command: [process.execPath, programPath('revstream'), 'diff', '-f', 'numstat', path],
      },
      peer: {
        command: ['git', 'apply', '--numstat', '--whitespace=nowarn', path],
        cwd: context.folder,
        env,
      },
      sameAnswer: sameBytes,
    };
  },
};

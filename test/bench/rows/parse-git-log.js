import { megabytesOf, program, sameBytes, savedLarge } from '../git-log-input.js';

export default {
  work: '`parseGitLog()` on `git log -p`',
  against: '`parseDiff()` on the same diffs',
  target: 0.85,
  prepare(context) {
    const path = savedLarge(context, 'log');
    return {
      input: megabytesOf(path),
      ours: program('read-lines', 'log', path),
      peer: program('read-lines', 'diff', savedLarge(context, 'diff')),
      sameAnswer: sameBytes,
    };
  },
};

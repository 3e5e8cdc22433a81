import { programPath } from '../../helpers/tools.js';
import { megabytesOf, program, sameBytes, savedOnce } from '../git-log-input.js';

export default {
  work: "The README's `parseGitLog()` to `toNdjson()`",
  against: '`revstream log`',
  target: 1,
  prepare(context) {
    const path = savedOnce(context, 'log');
    return {
      input: megabytesOf(path),
      ours: program('log-to-ndjson', path),
      peer: { command: [process.execPath, programPath('revstream'), 'log', path] },
      sameAnswer: sameBytes,
    };
  },
};

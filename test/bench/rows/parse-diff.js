import { megabytesOf, program, sameBytes, savedLarge } from '../git-log-input.js';

export default {
  work: "`parseDiff()`, reading every line's text",
  against: 'jsdiff `parsePatch`, on a few files at a time',
  target: 3,
  prepare(context) {
    const path = savedLarge(context, 'diff');
    return {
      input: megabytesOf(path),
      ours: program('read-lines', 'diff', path),
      peer: program('read-lines-jsdiff', path),
      sameAnswer: sameBytes,
    };
  },
};

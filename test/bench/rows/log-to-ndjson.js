import { createReadStream, readFileSync } from 'node:fs';
import { fromNdjson } from 'revstream/render';
import { programPath } from '../../helpers/tools.js';
import { GIT_LOG, historyOf, megabytesOf, savedOnce } from '../git-log-input.js';

async function hasEveryCommitAndFile(ndjsonPath, logPath) {
  const ours = [];
  for await (const event of createReadStream(ndjsonPath).pipe(fromNdjson())) {
    if (event.type === 'revision') ours.push(`commit ${event.id}`);
    if (event.type === 'file') ours.push('diff --git');
  }
  const git = readFileSync(logPath, 'latin1').match(/(?<=^|\n)(commit \w+|diff --git)/g);
  return ours.join() === git.join();
}

export default {
  work: '`revstream log` to NDJSON',
  against: 'git writing that log',
  target: 4,
  prepare(context) {
    const path = savedOnce(context, 'log');
    return {
      input: megabytesOf(path),
      ours: { command: [process.execPath, programPath('revstream'), 'log', path] },
      peer: { command: [...GIT_LOG, '--format=medium'], cwd: historyOf(context) },
      sameAnswer: hasEveryCommitAndFile,
    };
  },
};

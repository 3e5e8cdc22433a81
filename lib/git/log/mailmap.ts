// Git's raw format ignores the mailmap, so one `git check-mailmap` is asked about each new person.
import { PassThrough } from 'node:stream';
import { RevstreamError } from '../../../streams/core/error.js';
import { checkEncoding, decodeText } from '../../../streams/core/input/encoding.js';
import type { ParseOptions } from '../../../streams/core/options.js';
import type { GitLogEvent } from '../../../streams/log/events.js';
import { parsePerson } from '../../../streams/log/record/record-reader.js';
import { streamGit } from '../run.js';

interface Person {
  name: string;
  email: string;
}

const contactOf = ({ name, email }: Person): string => `${name} <${email}>\n`;

export async function* applyMailmap(
  folder: string,
  batches: AsyncIterable<GitLogEvent[]>,
  { signal, encoding }: ParseOptions,
): AsyncGenerator<GitLogEvent[]> {
  const input = new PassThrough();
  const env = { GIT_FLUSH: '1' };
  const output = streamGit(folder, ['check-mailmap', '--stdin'], { input, signal, env });
  const known = new Map<string, Person>();

  async function learn(contacts: string[]): Promise<void> {
    input.write(contacts.join(''));
    let answers = '';
    while (answers.split('\n').length <= contacts.length) {
      const step = await output.next();
      if (step.done) throw new RevstreamError('TOOL_FAILED', 'git check-mailmap ended early');
      answers += step.value.toString('latin1');
    }
    const lines = answers.split('\n').map((line) => Buffer.from(line, 'latin1'));
    for (const [index, contact] of contacts.entries()) {
      const line = decodeText(lines[index] ?? Buffer.from(contact), checkEncoding(encoding));
      known.set(contact, parsePerson(line));
    }
  }

  try {
    for await (const batch of batches) {
      const revisions = batch.filter((event) => event.type === 'revision');
      const people = revisions.flatMap(({ creator, email, committer }) => [
        { name: creator, email },
        ...(committer ? [committer] : []),
      ]);
      const unknown = [...new Set(people.map(contactOf))].filter((each) => !known.has(each));
      if (unknown.length > 0) await learn(unknown);
      for (const revision of revisions) {
        const { creator, email, committer } = revision;
        const author = known.get(contactOf({ name: creator, email }));
        if (author) ({ name: revision.creator, email: revision.email } = author);
        if (committer) Object.assign(committer, known.get(contactOf(committer)));
      }
      yield batch;
    }
  } finally {
    input.end();
    await output.return(undefined);
  }
}

// Git's raw format ignores the mailmap, so one `git check-mailmap` is asked about each new person.
// The mailmap matches bytes, which a revision no longer has once its names are decoded and trimmed,
// so they are taken from git's output on its way to the parser.
import { PassThrough } from 'node:stream';
import { RevstreamError } from '../../../streams/core/error.js';
import { checkEncoding, decodeText } from '../../../streams/core/input/encoding.js';
import type { ParseOptions } from '../../../streams/core/options.js';
import { detach } from '../../../streams/core/strings.js';
import type { GitLogEvent } from '../../../streams/log/events.js';
import { parsePerson } from '../../../streams/log/record/record-reader.js';
import { streamGit } from '../run.js';

interface Person {
  name: string;
  email: string;
}

/** A commit's people as `Name <address>`, with one character for each byte. */
interface Contacts {
  author?: string;
  committer?: string;
}

/** A blank line, which ends a commit's headers, or a line that may matter. */
const HEADER = /\n(?:(?=\n)|commit ([\da-f]+)|(author|committer) ([^\n<]*<[^\n>]*>))/g;

export async function* applyMailmap(
  folder: string,
  log: AsyncIterable<Buffer>,
  parse: (log: AsyncIterable<Buffer>) => AsyncIterable<GitLogEvent[]>,
  { signal, encoding }: ParseOptions,
): AsyncGenerator<GitLogEvent[]> {
  const input = new PassThrough();
  const env = { GIT_FLUSH: '1' };
  const output = streamGit(folder, ['check-mailmap', '--stdin'], { input, signal, env });
  const commits = new Map<string, Contacts>();
  const known = new Map<string | undefined, Person>();
  let previous = '';
  const decode = (bytes: string): string =>
    decodeText(Buffer.from(bytes, 'latin1'), checkEncoding(encoding));

  async function learn(contacts: string[]): Promise<void> {
    input.write(`${contacts.join('\n')}\n`, 'latin1');
    let answers = '';
    while (answers.split('\n').length <= contacts.length) {
      const step = await output.next();
      if (step.done) throw new RevstreamError('TOOL_FAILED', 'git check-mailmap ended early');
      answers += step.value.toString('latin1');
    }
    for (const [index, answer] of answers.split('\n', contacts.length).entries()) {
      // The name may be the mailmap's and the address the commit's, each in its own encoding.
      const person = parsePerson(answer.replace(/[^<]+/g, decode));
      known.set(detach(contacts[index] ?? ''), person);
    }
  }

  try {
    for await (const batch of parse(notingContacts(log, commits))) {
      const revisions = batch.filter((event) => event.type === 'revision');
      const people = revisions.flatMap(({ id }) => {
        const { author, committer } = commits.get(id) ?? {};
        return [author ?? [], committer ?? []].flat();
      });
      const unknown = [...new Set(people)].filter((contact) => !known.has(contact));
      if (unknown.length > 0) await learn(unknown);
      for (const revision of revisions) {
        const contacts = commits.get(revision.id);
        const author = known.get(contacts?.author);
        if (author) ({ name: revision.creator, email: revision.email } = author);
        if (revision.committer) Object.assign(revision.committer, known.get(contacts?.committer));
        // Not at once, since `git log -m` repeats a merge.
        if (revision.id !== previous) commits.delete(previous);
        previous = revision.id;
      }
      yield batch;
    }
  } finally {
    input.end();
    await output.return(undefined);
  }
}

async function* notingContacts(
  log: AsyncIterable<Buffer>,
  commits: Map<string, Contacts>,
): AsyncGenerator<Buffer> {
  /** The commit whose headers are being read. */
  let open: Contacts | undefined;
  let unended = '\n';
  for await (const chunk of log) {
    const text = chunk.toString('latin1');
    const end = text.lastIndexOf('\n');
    const lines = end < 0 ? '' : unended + text.slice(0, end + 1);
    if (end >= 0) unended = text.slice(end);
    // Outside the headers only the start of a line matters, however long it is.
    else if (open || unended.length < 80) unended += text;
    for (const [, id, role, contact] of lines.matchAll(HEADER)) {
      if (id !== undefined) commits.set(id, (open ??= {}));
      else if (contact === undefined) open = undefined;
      else if (open) open[role as keyof Contacts] = contact;
    }
    yield chunk;
  }
}

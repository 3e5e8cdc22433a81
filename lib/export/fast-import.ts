// The commands of `git fast-import`, gathered into chunks.
import type { ArchMember } from '../arch/changeset/members.js';
import type { Commit } from './commit.js';
import type { FileChanges } from './files.js';
import { isExecutable } from './trees.js';

/** After this, git fails and moves no ref unless the stream ends with `done`. */
export const OPENING = 'feature done\n';

export interface Words {
  /** Who and when. */
  signature: string;
  message: string;
}

const markOf = ({ revision }: Commit): string => `:${revision.mark}`;

/** `path` has one character for each byte. */
const quoted = (path: string): string =>
  `"${path.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`;

function modeOf(member: ArchMember): string {
  if (member.kind === 'symlink') return '120000';
  return isExecutable(member) ? '100755' : '100644';
}

export class FastImportWriter {
  /** The number of bytes that wait to be taken. */
  length = 0;
  #pieces: Buffer[] = [];

  /** Removals go first and renames are never used, since Arch lets two files trade names. */
  commit(ref: string, commit: Commit, { signature, message }: Words, files: FileChanges): void {
    if (!commit.parent) this.reset(ref);
    this.#write(
      `commit ${ref}\nmark ${markOf(commit)}\nauthor ${signature}\ncommitter ${signature}\n`,
    );
    this.#data(Buffer.from(message));
    for (const [index, parent] of commit.parents.entries()) {
      this.#write(`${index === 0 ? 'from' : 'merge'} ${markOf(parent)}\n`);
    }
    for (const [path, member] of files) if (!member) this.#write(`D ${quoted(path)}\n`);
    for (const [path, member] of files) {
      if (!member) continue;
      this.#write(`M ${modeOf(member)} inline ${quoted(path)}\n`);
      this.#data(member.content);
    }
    this.#write('\n');
  }

  tag(name: string, target: Commit, { signature, message }: Words): void {
    this.#write(`tag ${name}\nfrom ${markOf(target)}\ntagger ${signature}\n`);
    this.#data(Buffer.from(message));
  }

  /** Without a target, git neither makes nor moves the ref. */
  reset(ref: string, target?: Commit): void {
    this.#write(`reset ${ref}\n${target ? `from ${markOf(target)}\n` : ''}\n`);
  }

  done(): void {
    this.#write('done\n');
  }

  take(): Buffer {
    const chunk = Buffer.concat(this.#pieces, this.length);
    this.#pieces = [];
    this.length = 0;
    return chunk;
  }

  #data(bytes: Buffer): void {
    this.#write(`data ${bytes.length}\n`);
    this.#write(bytes);
    this.#write('\n');
  }

  #write(piece: string | Buffer): void {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
    this.#pieces.push(bytes);
    this.length += bytes.length;
  }
}

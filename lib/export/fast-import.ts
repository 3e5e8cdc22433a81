// The commands of `git fast-import`, gathered into chunks.
import type { ArchMember } from '../arch/changeset/members.js';
import type { Commit } from './commit.js';
import type { FileChanges } from './files.js';
import { isExecutable } from './trees.js';

/** After this, git fails and moves no ref unless the stream ends with `done`. */
export const OPENING = 'feature done\n';

const LF = Buffer.from('\n');

export interface Words {
  /** Who and when. */
  signature: string;
  message: string;
}

/** Commits have the even marks, and blobs the odd ones. */
const markOf = ({ revision }: Commit): string => `:${2 * revision.place}`;

/** `path` has one character for each byte. */
const quoted = (path: string): string =>
  `"${path.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`;

function modeOf(member: ArchMember): string {
  if (member.kind === 'symlink') return '120000';
  return isExecutable(member) ? '100755' : '100644';
}

export class FastImportWriter {
  /** About how many bytes wait to be taken. */
  length = 0;
  #commands = '';
  /** By path, oldest first. */
  readonly #blobs = new Map<string, Buffer[]>();
  #nextBlob = 1;

  /** Removals go first and renames are never used, since Arch lets two files trade names. */
  commit(ref: string, commit: Commit, { signature, message }: Words, files: FileChanges): void {
    if (!commit.parent) this.reset(ref);
    this.#write(
      `commit ${ref}\nmark ${markOf(commit)}\nauthor ${signature}\ncommitter ${signature}\n`,
    );
    this.#message(message);
    for (const [index, parent] of commit.parents.entries()) {
      this.#write(`${index === 0 ? 'from' : 'merge'} ${markOf(parent)}\n`);
    }
    for (const [path, member] of files) if (!member) this.#write(`D ${quoted(path)}\n`);
    for (const [path, member] of files) {
      if (member) this.#write(`M ${modeOf(member)} ${this.#blob(path, member)} ${quoted(path)}\n`);
    }
    this.#write('\n');
  }

  tag(name: string, target: Commit, { signature, message }: Words): void {
    this.#write(`tag ${name}\nfrom ${markOf(target)}\ntagger ${signature}\n`);
    this.#message(message);
  }

  /** Without a target, git neither makes nor moves the ref. */
  reset(ref: string, target?: Commit): void {
    this.#write(`reset ${ref}\n${target ? `from ${markOf(target)}\n` : ''}\n`);
  }

  done(): void {
    this.#write('done\n');
  }

  /** Git stores a blob as a delta only against the one before, so a file's versions go in a row. */
  take(): Buffer {
    const chunk = Buffer.concat([...[...this.#blobs.values()].flat(), Buffer.from(this.#commands)]);
    this.#blobs.clear();
    this.#commands = '';
    this.length = 0;
    return chunk;
  }

  /** Gives its mark. */
  #blob(path: string, { content }: ArchMember): string {
    const mark = `:${this.#nextBlob}`;
    this.#nextBlob += 2;
    const pieces = this.#blobs.get(path) ?? [];
    pieces.push(Buffer.from(`blob\nmark ${mark}\ndata ${content.length}\n`), content, LF);
    this.#blobs.set(path, pieces);
    this.length += content.length;
    return mark;
  }

  #message(text: string): void {
    this.#write(`data ${Buffer.byteLength(text)}\n${text}\n`);
  }

  #write(command: string): void {
    this.#commands += command;
    this.length += command.length;
  }
}

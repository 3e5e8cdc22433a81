import { quote } from '../../core/error.js';
import type { FileEvent } from '../events.js';
import { quotePath } from '../syntax/quoting.js';
import { GIT_HEADER_START } from './git-header.js';
import type { Fault } from './hunk-faults.js';
import type { SavedLine } from './saved-lines.js';

/** What tools print in place of a file's diff. Input with one of these is a diff, if an empty one. */
const SIGN_OF_DIFF =
  /^(Only in |Common subdirectories: |Files? |Symbolic links |Submodule |\* Unmerged path |=== \w+ directory '|={67}$|commit [\da-f]{7}|# HG changeset patch)/;
const FILE_REMARK = / (are identical|differ|while file .* is a [a-z ]+)$/;
const MAIL_START = /^From [\da-f]{40,64} Mon Sep 17 /;
const NORMAL_COMMAND = /^\d+(,\d+)?[acd]\d+(,\d+)?$/;
const SCRIPT_COMMAND = /^(\d+(,\d+)?[acd]|[ad]\d+ \d+)$/;
/** The lines of a git header that no prose is likely to hold. */
const GIT_DETAIL =
  /^(index [\da-f]{7,64}\.\.[\da-f]{7,64}( \d{6})?|(old|new|new file|deleted file) mode \d{6}|similarity index \d+%)$/;
/** Without any of the others, a mode or a rename would be lost. */
const NEEDLESS_DETAIL = /^(index |deleted |new file mode 100644)/;
const LONGEST_REMARK = 1024;

export interface TextFault extends Fault {
  /** It shows a new file's diff, and so counts even after another fault. */
  isNew?: boolean;
}

/** Reads the text between files for what it says of the input as a whole. */
export class TextBetweenFiles {
  /** Whether anything showed the input to be a diff. */
  isDiff = false;
  /** In a mail's message, pieces of diffs are only quotations. */
  isInMessage = false;
  #isGit = false;
  /** The latest git header, if no hunk or binary notice has completed it. */
  #openGitHeader = '';
  #previous = '';

  /** Gives a fault if this line shows another format of diff, or a piece of a lost file. */
  read({ text, eol }: SavedLine): TextFault | undefined {
    const previous = this.#previous;
    this.#previous = text;
    // Most text is a log's indented messages.
    if (text === '' || text.startsWith(' ')) return undefined;
    if (MAIL_START.test(text)) this.isDiff = this.isInMessage = true;
    if (!this.isDiff && SIGN_OF_DIFF.test(text)) {
      this.isDiff = !text.startsWith('File') || FILE_REMARK.test(text.slice(-LONGEST_REMARK));
    }
    const startsGitHeader = GIT_HEADER_START.test(text);
    if (startsGitHeader) this.#openGitHeader = text;
    this.#isGit ||= startsGitHeader;
    if (this.isInMessage) return undefined;
    if (this.#isGit && eol === '' && 'diff --git '.startsWith(text)) {
      return { code: 'TRUNCATED', reason: 'the input ends in a file header' };
    }
    if (this.#isGit && GIT_DETAIL.test(text)) {
      const reason = `${quote(text)} is cut off from its diff --git line`;
      return { code: 'BAD_HEADER', reason, isMendable: NEEDLESS_DETAIL.test(text) };
    }
    const format = olderFormat(previous, text);
    if (format === undefined) return undefined;
    const reason = `this is ${format}, and only unified diffs are read: make it with diff -u`;
    return { code: 'UNSUPPORTED_FORMAT', reason, isNew: previous.startsWith('--- ') };
  }

  /** Whether a header that seems another tool's is the rest of git's, whose prefixes it would keep. */
  continuesGitHeader({ oldPath, newPath }: FileEvent): boolean {
    if (!this.#isGit) return false;
    if (GIT_DETAIL.test(this.#previous)) return true;
    const path = newPath ?? oldPath ?? '';
    const names = `${/^diff --git( .*)/m.exec(this.#openGitHeader)?.[1] ?? ''} `;
    return [path, quotePath(path)].some((name) => names.includes(` ${name} `));
  }

  startFile(file: FileEvent, hasHunks: boolean): void {
    this.isDiff = true;
    this.isInMessage = false;
    this.#isGit ||= file.git ?? false;
    this.#openGitHeader = file.git && !hasHunks && !file.binary ? (file.header ?? '') : '';
    this.#previous = '';
  }
}

function olderFormat(previous: string, text: string): string | undefined {
  if (text.startsWith('***************') && previous.startsWith('--- ')) return 'a context diff';
  if (previous.startsWith('diff ') && SCRIPT_COMMAND.test(text)) return 'an ed or RCS script';
  const isQuoted = text.startsWith('<') || text.startsWith('>');
  return isQuoted && NORMAL_COMMAND.test(previous) ? 'a normal diff' : undefined;
}

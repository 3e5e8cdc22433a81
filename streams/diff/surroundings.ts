/** What tools print in place of a file's diff. Input with one of these is a diff, if an empty one. */
const SIGN_OF_DIFF =
  /^(Only in |Common subdirectories: |Files? |Symbolic links |Submodule |\* Unmerged path |=== \w+ directory '|={67}$|commit [\da-f]{7}|# HG changeset patch)/;
const FILE_REMARK = / (are identical|differ|while file .* is a [a-z ]+)$/;
const MAIL_START = /^From [\da-f]{40,64} Mon Sep 17 /;
const NORMAL_COMMAND = /^\d+(,\d+)?[acd]\d+(,\d+)?$/;
const LONGEST_REMARK = 1024;

/** Reads the text between files for what it says of the input as a whole. */
export class Surroundings {
  /** Whether anything showed the input to be a diff. */
  isDiff = false;
  /** In a mail's message, pieces of diffs are only quotations. */
  isInMessage = false;
  #previous = '';

  /** Gives the name of an older diff format, if this line shows that the input is in one. */
  read(text: string): 'context' | 'normal' | undefined {
    const previous = this.#previous;
    this.#previous = text;
    if (MAIL_START.test(text)) this.isDiff = this.isInMessage = true;
    if (!this.isDiff && SIGN_OF_DIFF.test(text)) {
      this.isDiff = !text.startsWith('File') || FILE_REMARK.test(text.slice(-LONGEST_REMARK));
    }
    if (this.isInMessage) return undefined;
    if (text.startsWith('***************') && previous.startsWith('--- ')) return 'context';
    const isQuoted = text.startsWith('<') || text.startsWith('>');
    return isQuoted && NORMAL_COMMAND.test(previous) ? 'normal' : undefined;
  }

  startFile(): void {
    this.isDiff = true;
    this.isInMessage = false;
    this.#previous = '';
  }
}

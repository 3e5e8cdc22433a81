// What follows a hunk whose counts are used up: other text, or more of the hunk.

/** A line that starts something else, whatever a hunk above it may lack. */
export const BOUNDARY =
  /^(@@|diff -|Index: |index \w+\.\.|={3,4} |={67}|Binary files? |Only in |Property changes on: |Submodule |From [\da-f]{40}|From: |Subject: |commit [\da-f]{7}|# HG changeset|# Begin bundle|```|~~~|\*\*\* (End |\w+ File: |Move to: )|<\/(patch|diff)>$)/;
/** A line that could have been in the hunk above it. Rules, signatures and headers are not. */
export const BODY_LINE = /^(\+| (?! *$)|-(?!-- |-+ *$))/;
export const LIST_ITEM = /^[-+] \S/;
/** Below an empty line, this starts a list more likely than it removes a line. */
export const SENTENCE_ITEM = /^- ([A-Z`]|\*\*)/;
export const RULE = /^(--+ *|--- .*-|\+[-=+]{3}.*)$/;

/** The further a `+` or `-` line is from the hunk, the more it must look like a change. */
export class TextAfterHunk {
  #isOver = false;
  #hasProse = false;
  #hasGap = false;
  #previous: string | undefined;

  /** Whether this line shows that the hunk went on. `next` matters only below a `---` line. */
  continuesHunk(text: string, next = ''): boolean {
    if (this.#isOver) return false;
    const previous = this.#previous;
    this.#previous = text;
    if (text === '') this.#hasGap = true;
    if (text === '' || /^[ \t\\]/.test(text)) return false;
    const isLabel = text.startsWith('--- ') && next.startsWith('+++ ');
    // A stray `index` line or a fence may stand in the middle of a hunk.
    const mayInterrupt = !this.#hasProse && /^(index |```$)/.test(text);
    this.#isOver = isLabel || text === '-- ' || (!mayInterrupt && BOUNDARY.test(text));
    if (this.#isOver) return false;
    const isProse =
      !/^[-+]/.test(text) || RULE.test(text) || (previous === '' && SENTENCE_ITEM.test(text));
    this.#hasProse ||= isProse;
    if (isProse) return false;
    if (!this.#hasProse) return true;
    if (LIST_ITEM.test(text)) return false;
    return !this.#hasGap || (text.startsWith('+') && /^[- \t]/.test(previous ?? ''));
  }
}

// How an editor keeps Perl highlighted: it saves the state after each line, and after an edit
// formats again only until the state is what it was before.
// Run: node examples/editor.js
import { fileURLToPath } from 'node:url';
import { isSamePerlState, PerlFormatter } from 'revstream';

export class Editor {
  #formatter;
  #start;
  #source = [];
  /** For each line, its formatted `text` and the `state` after it. */
  rows = [];

  constructor(formatter) {
    this.#formatter = formatter;
    this.#start = formatter.getState();
  }

  /** Replaces `count` lines from `index`, and tells how many lines had to be formatted. */
  edit(index, count, ...lines) {
    // Some lines are decided by later ones, as a pattern is by the /x at its end.
    let from = index;
    while (from > 0 && this.rows[from - 1].state.lookAhead > 0) from--;
    const stateBefore = (row) => this.rows[row - 1]?.state ?? this.#start;

    this.#source = this.#source.toSpliced(index, count, ...lines);
    this.#formatter.setState(stateBefore(from));
    const fresh = [];
    let oldNext = this.rows.length;
    for (const row of this.#formatter.formatLines(this.#linesFrom(from))) {
      const next = from + fresh.push(row);
      const sameRow = next - lines.length + count;
      if (next >= index + lines.length && isSamePerlState(row.state, stateBefore(sameRow))) {
        oldNext = sameRow;
        break;
      }
    }
    this.rows = [...this.rows.slice(0, from), ...fresh, ...this.rows.slice(oldNext)];
    return fresh.length;
  }

  *#linesFrom(index) {
    for (let at = index; at < this.#source.length; at++) yield this.#source[at];
  }
}

function demonstrate() {
  const formats = { String: ['«', '»'], Comment: ['⟨', '⟩'] };
  const editor = new Editor(new PerlFormatter({ formats }));
  const show = (action, formatted) => {
    console.log(`${action}: formatted ${formatted} of ${editor.rows.length} lines`);
    for (const { text } of editor.rows) console.log(`    ${text}`);
  };
  const source = [
    'my $size = 1;',
    'my $date = qr{',
    '  \\d+  # the year',
    '};',
    'print "done";',
    'exit;',
  ];
  show('Open the file', editor.edit(0, 0, ...source));
  show('Change a number', editor.edit(0, 1, 'my $size = 2;'));
  show('Add /x to the pattern', editor.edit(3, 1, '}x;'));
  show('Delete a closing quote', editor.edit(4, 1, 'print "done;'));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) demonstrate();

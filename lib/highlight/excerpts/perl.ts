// What an excerpt of Perl begins inside of. Indented lines tell little, since POD quotes code that
// way. Lines at the margin tell much: in POD they are prose, and in code they seldom are.

const COMMAND = /^=[a-z]/;
const CLOSING_COMMAND = /^=(?:cut|end)\b/;
const FORMATTING_CODE = /^(?!#)(?:.*[\s("])?[BCEFILSXZ]<\S/;
const PROSE = /^(?:\W ?)?[A-Za-z][\w':-]*[,.]? .*[A-Za-z]{2}|^[\w-]*[a-z][.:]$/;

const HEREDOC_START = /<<~?["']?[A-Z_]/;
const HEREDOC_END = /^(?!__END__)_*(?:EO|END)[A-Z\d_]*$/;

const SIGNS_OF_CODE = [
  /^[#{}\])]|^[$@%&*][\w{$]/,
  /^(?:my|our|local) [$@%*(]|^(?:sub|package) (?:#|[\w:]+\s*(?:[;{(:#]|$))/,
  /^(?:use|no|require) (?:\w+::|constant|overload|vars)/,
  /^(?:die|open|print|push|return|say|warn) ["'$@]/,
  /[;{(]\s*(?:#.*)?$|=> |["']\),$/,
  // The end of a heredoc, or of the code.
  /^[A-Z_][A-Z_\d]+$/,
];

/** Longer lines are not written by people. */
const JUDGED_LENGTH = 200;

function readingOf(wholeLine: string): 'pod' | 'code' | undefined {
  const line = wholeLine.slice(0, JUDGED_LENGTH).trimEnd();
  if (!/^\S/.test(line)) return undefined;
  if (COMMAND.test(line)) return line.startsWith('=cut') ? 'code' : 'pod';
  if (FORMATTING_CODE.test(line)) return 'pod';
  if (SIGNS_OF_CODE.some((sign) => sign.test(line))) return 'code';
  return PROSE.test(line) ? 'pod' : undefined;
}

/** `heading` is what follows a hunk's `@@`: the last line above it that starts with a letter. */
export function perlOpening(lines: readonly string[], heading: string): string | undefined {
  const commandAt = lines.findIndex((line) => COMMAND.test(line));
  const command = lines[commandAt];
  if (CLOSING_COMMAND.test(command ?? '')) return '=pod';
  const lead = command ? lines.slice(0, commandAt) : lines;
  const endAt = lead.findIndex((line, at) => HEREDOC_END.test(line) && lead[at + 1] !== '{');
  const startAt = lead.findIndex((line) => HEREDOC_START.test(line));
  if (endAt >= 0 && (startAt < 0 || endAt < startAt)) return `<<${lead[endAt]};`;
  // What follows the start of a heredoc may be prose too.
  const judged = startAt < 0 ? lead : lead.slice(0, startAt + 1);
  return isPod(judged, heading, command !== undefined) ? '=pod' : undefined;
}

function isPod(lead: readonly string[], heading: string, hasCommandBelow: boolean): boolean {
  const readings = lead.flatMap((line) => readingOf(line) ?? []);
  // Prose that runs into code without a `=cut` is a string.
  if (readings.length > 0) return readings[0] === 'pod' && readings.at(-1) === 'pod';
  if (readingOf(heading) === 'pod') return true;
  // Code seldom stops for POD before its block has closed.
  return hasCommandBelow && !/^\s*[}#]/.test(lead.findLast((line) => line.trim() !== '') ?? '');
}

// text-vimcolor's colours for a terminal, which users set in the words of Perl's Term::ANSIColor.
import { quote, RevstreamError } from '../../streams/core/error.js';
import type { StyleOf } from '../../streams/render/text/painter.js';
import { vimGroupOf } from '../../streams/render/text/vim-groups.js';

const DEFAULT_COLOURS = {
  Comment: 'blue',
  Constant: 'red',
  Identifier: 'cyan',
  Statement: 'yellow',
  PreProc: 'magenta',
  Type: 'green',
  Special: 'bright_magenta',
  Underlined: 'underline',
  Error: 'on_red',
  Todo: 'on_cyan',
};

const EFFECTS = new Map(
  Object.entries({
    clear: 0,
    reset: 0,
    bold: 1,
    dark: 2,
    faint: 2,
    italic: 3,
    underline: 4,
    underscore: 4,
    blink: 5,
    reverse: 7,
    concealed: 8,
  }),
);
const HUES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

// SGR codes. Each has a twin for the background, ten higher.
const [FIRST_HUE, FIRST_BRIGHT_HUE, EXTENDED, TO_BACKGROUND] = [30, 90, 38, 10];
// Places among a terminal's 256 colours.
const [FIRST_OF_CUBE, FIRST_GREY, LAST] = [16, 232, 255];

/** The default colours, changed by a setting such as `Comment=green; Statement = bold magenta`. */
export function vimcolorStyles(setting = ''): StyleOf {
  const colours = new Map(Object.entries(DEFAULT_COLOURS));
  const words = setting.trim().split(/\s*[=;]\s*/);
  for (let at = 0; at < words.length; at += 2) {
    const [group = '', colour = ''] = words.slice(at, at + 2);
    if (colours.has(group)) colours.set(group, colour);
  }
  const styles = new Map<string | undefined, string | undefined>(
    Array.from(colours, ([group, names]) => [group, names.match(/\S+/g)?.map(sgrOf).join(';')]),
  );
  return (token) => styles.get(vimGroupOf(token));
}

function sgrOf(word: string): string {
  const name = word.toLowerCase();
  const effect = EFFECTS.get(name);
  if (effect !== undefined) return String(effect);
  const [code, ...details] = colourOf(name.replace(/^on_/, ''));
  if (code === undefined || details.some((number) => number > LAST)) {
    const reason = `TEXT_VIMCOLOR_ANSI has the unknown colour ${quote(word)}: write it as in "Comment=bold green;Todo=on_red"`;
    throw new RevstreamError('BAD_OPTION', reason);
  }
  return [name.startsWith('on_') ? code + TO_BACKGROUND : code, ...details].join(';');
}

/** The SGR parameters for text in a colour; none for an unknown name. */
function colourOf(name: string): number[] {
  const hue = HUES.indexOf(name.replace(/^bright_/, ''));
  if (hue >= 0) return [hue + (name.startsWith('bright_') ? FIRST_BRIGHT_HUE : FIRST_HUE)];
  const numbers = name.match(/\d+/g) ?? [];
  const [first = ''] = numbers;
  if (/^ansi\d+$/.test(name)) return [EXTENDED, 5, Number(first)];
  if (/^grey\d+$/.test(name)) return [EXTENDED, 5, FIRST_GREY + Number(first)];
  if (/^rgb[0-5]{3}$/.test(name)) return [EXTENDED, 5, FIRST_OF_CUBE + parseInt(first, 6)];
  return /^r\d+g\d+b\d+$/.test(name) ? [EXTENDED, 2, ...numbers.map(Number)] : [];
}

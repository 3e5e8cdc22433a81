import type { Core, Emit } from '../core/core.js';
import { quote, RevstreamError } from '../core/error.js';
import type { StageOptions } from '../core/options.js';
import type { Token } from '../core/tokens.js';
import type { AnnotationEvent } from '../history/events.js';
import { linesOf, paintLine, type ShownLine } from './changes/hunk-blocks.js';
import { joiningHunks, type JoinedEvent, type TokenizeHunk } from './changes/joined-hunks.js';
import {
  hunkLine,
  markerOf,
  noticeOf,
  openPatchText,
  type PaintPart,
  type PatchPart,
} from './changes/patch-text.js';
import { describeNote, openRenderer, type RenderEvent, type View } from './renderer.js';
import { dayOf, digits, originless, shortId } from './text/labels.js';
import { createPainter, type Painter, plainTokens, type StyleOf } from './text/painter.js';
import { printable } from './text/printable.js';
import { PALETTE, roleOf } from './text/roles.js';

export interface AnsiOptions extends StageOptions {
  /** False gives plain text without any escape. */
  color?: boolean | undefined;
  lineNumbers?: boolean | undefined;
  /** Chooses each token's SGR parameters, such as `1;34` for bold blue. */
  styleOf?: StyleOf | undefined;
}

interface AnsiSettings extends AnsiOptions {
  /** Colours the code of diffs, whose changed words are then marked too. */
  tokenizeHunk?: TokenizeHunk;
}

type Paint = (sgr: string | undefined, text: string) => string;

const RESET = '\x1b[0m';
const BOLD = '1';
const INVERSE = '7';
const FAINT = '90';
const YELLOW = '33';
const PATCH_STYLES: Record<PatchPart, string> = {
  add: '32',
  del: '31',
  line: '36',
  meta: BOLD,
  mod: BOLD,
  orig: BOLD,
  revision: YELLOW,
};

const NUMBER_WIDTH = 5;
const HASH_WIDTH = 10;
const ARCH_NAME_WIDTH = 24;
const AUTHOR_WIDTH = 16;

function defaultStyle(token: Token): string | undefined {
  const role = roleOf(token);
  return role && PALETTE[role].sgr;
}

function select(sgr: string): string {
  if (/^[\d;:]+$/.test(sgr)) return `\x1b[${sgr}m`;
  throw new RevstreamError('BAD_OPTION', `a style must be SGR parameters, not ${quote(sgr)}`);
}

export function createAnsiPainter(styleOf: StyleOf = defaultStyle): Painter {
  return createPainter(styleOf, { open: select, close: () => RESET, escape: printable });
}

export function openAnsiRenderer(
  emit: Emit<string>,
  { color = true, lineNumbers, styleOf = defaultStyle, tokenizeHunk }: AnsiSettings = {},
): Core<RenderEvent, string> {
  const paint: Paint = (sgr, text) =>
    color && sgr ? `\x1b[${sgr}m${printable(text)}${RESET}` : printable(text);
  const paintTokens = createAnsiPainter(color ? styleOf : () => undefined);
  const paintPart: PaintPart = (part, text) => paint(part && PATCH_STYLES[part], text);
  return openRenderer('renderAnsi', {
    lines: () => ({
      write({ number, tokens, eol }) {
        const gutter = lineNumbers ? paint(FAINT, numberColumn(number)) : '';
        emit(
          gutter + paintTokens(tokens) + (eol === '\n' || eol === '\r\n' ? eol : printable(eol)),
        );
      },
    }),
    patches: () =>
      color && tokenizeHunk
        ? joiningHunks(openColouredPatch(emit, paintPart, styleOf), tokenizeHunk)
        : openPatchText(emit, paintPart),
    annotations: () => openAnnotations(emit, paint),
    note: (event) => emit(`${paint(YELLOW, `! ${describeNote(event)}`)}\n`),
  });
}

/** A changed line's plain text is green or red, and its changed words are inverted. */
function openColouredPatch(
  emit: Emit<string>,
  paintPart: PaintPart,
  styleOf: StyleOf,
): View<JoinedEvent> {
  const patch = openPatchText(emit, paintPart);
  const paintersIn = (sgr: string): Record<'kept' | 'changed', Painter> => ({
    kept: createAnsiPainter((token, index, tokens) => styleOf(token, index, tokens) ?? sgr),
    changed: createAnsiPainter(() => `${INVERSE};${sgr}`),
  });
  const context = createAnsiPainter(styleOf);
  const painters = {
    add: paintersIn(PATCH_STYLES.add),
    delete: paintersIn(PATCH_STYLES.del),
    context: { kept: context, changed: context },
  };

  const lineText = (line: ShownLine): string => {
    const { kept, changed } = painters[line.kind];
    // Among other colours a green or red sign is lost, so it is a solid bar.
    const text =
      changed(plainTokens(markerOf(line.source))) +
      paintLine(line, (tokens, isChanged) => (isChanged ? changed : kept)(tokens));
    if (!line.end) return `${text}\n${paintPart('meta', noticeOf(line.source))}\n`;
    if (line.end === 'LF') return `${text}\n`;
    return `${text}${line.hasOddEnd ? changed(plainTokens('\r')) : '\r'}\n`;
  };

  return {
    write(event) {
      if (event.type !== 'joined-hunk') {
        patch.write(event);
        return;
      }
      if (event.opens) emit(`${paintPart('line', hunkLine(event.opens))}\n`);
      emit(event.blocks.flatMap(linesOf).map(lineText).join(''));
    },
  };
}

function numberColumn(number: number): string {
  return `${digits(number).padStart(NUMBER_WIDTH)}  `;
}

function openAnnotations(emit: Emit<string>, paint: Paint): View<AnnotationEvent> {
  let path: string | undefined;
  let idWidth = HASH_WIDTH;
  let previous: AnnotationEvent | undefined;
  let label = '';
  return {
    write(event) {
      if (event.path !== path)
        emit(`${path === undefined ? '' : '\n'}${paint(BOLD, event.path)}\n`);
      path = event.path;
      if (event.revision?.id.includes('--')) idWidth = ARCH_NAME_WIDTH;
      if (!event.revision || event.revision !== previous?.revision)
        label = paint(YELLOW, origin(event, idWidth));
      previous = event;
      const gutter = label + paint(FAINT, ` ${numberColumn(event.line)}`);
      emit(`${gutter}${printable(event.text)}\n`);
    },
  };
}

function origin(event: AnnotationEvent, idWidth: number): string {
  const width = idWidth + AUTHOR_WIDTH + '  YYYY-MM-DD'.length;
  if (!event.revision) return originless(event).padEnd(width);
  const { id, creator, date, timezone } = event.revision;
  const author = Array.from(printable(creator)).slice(0, AUTHOR_WIDTH).join('');
  return [shortId(id).padEnd(idWidth), author.padEnd(AUTHOR_WIDTH), dayOf(date, timezone)]
    .join(' ')
    .padEnd(width);
}

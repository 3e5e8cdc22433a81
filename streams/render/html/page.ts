import type { Core, Emit } from '../../core/core.js';
import type { StageOptions } from '../../core/options.js';
import type { LineEvent, Token } from '../../core/tokens.js';
import { foldingFiles } from '../changes/folded-files.js';
import { joiningHunks, type TokenizeHunk } from '../changes/joined-hunks.js';
import { openPatchText, type PaintPart } from '../changes/patch-text.js';
import {
  describeNote,
  type NoteEvent,
  openRenderer,
  type RenderEvent,
  type View,
} from '../renderer.js';
import { escapeHtml, escapeLabel, escapeXml } from '../text/escape.js';
import type { Painter, StyleOf } from '../text/painter.js';
import { type AnnotationOptions, openAnnotatedFiles } from './annotations.js';
import { openDiffSections } from './diff.js';
import { createHtmlPainter, indentStyle, numberedRow, span } from './markup.js';
import { HTML_STYLESHEET, UNSEEN } from './stylesheet.js';

export interface HtmlOptions extends StageOptions, AnnotationOptions {
  /** A complete document. Without it, lines and diffs are a fragment for a `pre` element. */
  page?: boolean | undefined;
  /** The page's title and heading. */
  title?: string | undefined;
  /** Gives each source line a number that links to it and is not copied. */
  lineNumbers?: boolean | undefined;
  /** Chooses each token's class, in place of the `syntax_*` ones. */
  classOf?: StyleOf | undefined;
  /** CSS for the page, in place of `HTML_STYLESHEET`. */
  stylesheet?: string | undefined;
  /** Links this stylesheet, in place of holding one. */
  stylesheetUrl?: string | undefined;
  /** Keeps source lines well-formed XML too: a control character becomes its picture. */
  xhtml?: boolean | undefined;
  /** Shows a diff's old and new lines in two columns. A fragment is then a section for each file. */
  sideBySide?: boolean | undefined;
}

interface HtmlSettings extends HtmlOptions {
  /** Colours annotated files, and diffs, which are then sections even in a fragment. */
  tokenizeHunk?: TokenizeHunk;
  /** Heads a page that has no title, unless the subject of its only revision does. */
  defaultTitle?: string;
}

export const PAGE_END = '</main>\n</body>\n</html>\n';

const paintPart: PaintPart = (part, text) =>
  part ? span(`patch_${part}`, text) : escapeHtml(text);

function escapeXhtml(text: string): string {
  return escapeXml(text, (picture, code) => `<span data-code="${code}">${picture}</span>`);
}

/** `emitTokens` takes the lines that an `HtmlBatch` can paint. */
export function openHtmlRenderer(
  emit: Emit<string>,
  options: HtmlSettings = {},
  emitTokens?: Emit<readonly Token[]>,
): Core<RenderEvent, string> {
  const { page, classOf, xhtml, sideBySide, tokenize, tokenizeHunk } = options;
  const paint = createHtmlPainter(classOf, xhtml ? escapeXhtml : escapeHtml);
  const colour: TokenizeHunk | undefined = tokenize
    ? (path, lines) => tokenize(path, lines)
    : tokenizeHunk;
  return openRenderer('renderHtml', {
    start: () => page && emit(pageStart(options)),
    lines: () => openLines(emit, paint, options, emitTokens),
    patches: () =>
      page || sideBySide || tokenizeHunk
        ? joiningHunks(foldingFiles(openDiffSections(emit, paint, sideBySide)), colour)
        : openPatchText(emit, paintPart),
    annotations: () => openAnnotatedFiles(emit, paint, options, colour),
    note: (event) => emit(noteHtml(event)),
    end: () => page && emit(PAGE_END),
  });
}

function noteHtml(event: NoteEvent): string {
  const classes = event.code === 'BINARY_SKIPPED' ? 'note skipped' : 'note';
  return `<span class="${classes}">${escapeLabel(describeNote(event))}</span>\n`;
}

/** A page up to its content, as both HTML and XHTML. */
export function pageStart({
  title,
  stylesheet,
  stylesheetUrl,
  defaultTitle,
}: HtmlSettings): string {
  // In CSS, a backslash before the slash changes nothing; in HTML, it keeps the element open.
  const css = (stylesheet ?? HTML_STYLESHEET).replaceAll('</', '<\\/');
  const style =
    stylesheetUrl === undefined
      ? `<style>\n${css}</style>`
      : `<link rel="stylesheet" type="text/css" href="${escapeLabel(stylesheetUrl)}" />`;
  const name = escapeLabel(title?.trim() ? title : (defaultTitle ?? 'Untitled'));
  const untitled = defaultTitle ? ' class="default-title"' : ` style="${UNSEEN}"`;
  return `<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml" lang="en">
<head>
<meta charset="utf-8" />
<meta name="viewport" content="width=device-width, initial-scale=1" />
<title>${name}</title>
${style}
</head>
<body>
<header><h1${title?.trim() ? '' : untitled}>${name}</h1></header>
<main>
`;
}

function openLines(
  emit: Emit<string>,
  paint: Painter,
  { page, lineNumbers, xhtml, classOf }: HtmlOptions,
  emitTokens: Emit<readonly Token[]> | undefined,
): View<LineEvent> {
  const isUsual = !lineNumbers && !xhtml && !classOf;
  const escapeEnd = (eol: string): string => {
    if (xhtml) return escapeXhtml(eol);
    return eol === '\r\n' ? eol : escapeHtml(eol);
  };
  // A parser drops a line feed that follows <pre> at once, but not one that follows <code>.
  if (page) emit('<pre class="source"><code>');
  return {
    write({ number, tokens, eol }) {
      const indent = page && isUsual ? indentStyle(tokens) : '';
      if (emitTokens && isUsual && !indent && eol === '\n' && Array.isArray(tokens)) {
        emitTokens(tokens);
        return;
      }
      let html = lineNumbers ? numberedRow('L', number, tokens, paint) : paint(tokens);
      if (indent) html = `<span class="indented"${indent}>${html}</span>`;
      emit(html + (eol === '\n' ? eol : escapeEnd(eol)));
    },
    end: () => page && emit('</code></pre>\n'),
  };
}

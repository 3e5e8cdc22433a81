import type { Core, Emit } from '../../streams/core/core.js';
import { type AnsiOptions, openAnsiRenderer } from '../../streams/render/ansi.js';
import { type HtmlOptions, openHtmlRenderer } from '../../streams/render/html/page.js';
import type { RenderEvent } from '../../streams/render/renderer.js';
import { createHunkTokenizer } from './excerpts/hunk-tokenizer.js';

export function openDiffPage(
  emit: Emit<string>,
  options: HtmlOptions = {},
): Core<RenderEvent, string> {
  const { page = true, title = 'Changes' } = options;
  return openHtmlRenderer(emit, { ...options, page, title, tokenizeHunk: createHunkTokenizer() });
}

export function openDiffAnsi(
  emit: Emit<string>,
  options: AnsiOptions = {},
): Core<RenderEvent, string> {
  return openAnsiRenderer(emit, { ...options, tokenizeHunk: createHunkTokenizer() });
}

import { chain, type Core, type Emit } from '../../streams/core/core.js';
import { type AnsiOptions, openAnsiRenderer } from '../../streams/render/ansi.js';
import { openCommitFinder } from '../../streams/render/changes/commit-text.js';
import { type HtmlOptions, openHtmlRenderer } from '../../streams/render/html/page.js';
import type { RenderEvent } from '../../streams/render/renderer.js';
import { createHunkTokenizer } from './excerpts/hunk-tokenizer.js';

export function openDiffPage(
  emit: Emit<string>,
  options: HtmlOptions = {},
): Core<RenderEvent, string> {
  const { page = true } = options;
  const settings = {
    ...options,
    page,
    defaultTitle: 'Changes',
    tokenizeHunk: createHunkTokenizer(),
  };
  return chain(openCommitFinder, (emitHtml: Emit<string>) => openHtmlRenderer(emitHtml, settings))(
    emit,
  );
}

export function openDiffAnsi(
  emit: Emit<string>,
  options: AnsiOptions = {},
): Core<RenderEvent, string> {
  return openAnsiRenderer(emit, { ...options, tokenizeHunk: createHunkTokenizer() });
}

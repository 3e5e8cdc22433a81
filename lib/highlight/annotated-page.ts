import type { Core, Emit } from '../../streams/core/core.js';
import { type HtmlOptions, openHtmlRenderer } from '../../streams/render/html/page.js';
import type { RenderEvent } from '../../streams/render/renderer.js';
import { createHunkTokenizer } from './excerpts/hunk-tokenizer.js';

/** Annotation and notice events of one or many files in, one highlighted page out. */
export function openAnnotatedPage(
  emit: Emit<string>,
  options: HtmlOptions = {},
): Core<RenderEvent, string> {
  return openHtmlRenderer(emit, { page: true, tokenizeHunk: createHunkTokenizer(), ...options });
}

import { runAll } from '../../streams/core/run.js';
import { type Stage, type TextStage, textStage, type WithBytes } from '../../streams/core/stage.js';
import type { AnsiOptions } from '../../streams/render/ansi.js';
import type { HtmlOptions } from '../../streams/render/html.js';
import type { RenderEvent } from '../../streams/render/renderer.js';
import { openDiffAnsi, openDiffPage } from './diff-page.js';

/** Diff and revision events in, one self-contained, highlighted page out. */
export function renderDiffPage<Bytes extends boolean | undefined>(
  options: WithBytes<HtmlOptions, Bytes>,
): TextStage<Bytes>;
export function renderDiffPage(options?: HtmlOptions): Stage<string>;
export function renderDiffPage(options: HtmlOptions = {}): TextStage<boolean> {
  return textStage((emit) => openDiffPage(emit, options), options);
}

export function renderDiffPageSync(events: Iterable<RenderEvent>, options?: HtmlOptions): string {
  return runAll<RenderEvent, string>((emit) => openDiffPage(emit, options), events).join('');
}

/** Diff and revision events in, a highlighted patch for a terminal out. */
export function renderDiffAnsi<Bytes extends boolean | undefined>(
  options: WithBytes<AnsiOptions, Bytes>,
): TextStage<Bytes>;
export function renderDiffAnsi(options?: AnsiOptions): Stage<string>;
export function renderDiffAnsi(options: AnsiOptions = {}): TextStage<boolean> {
  return textStage((emit) => openDiffAnsi(emit, options), options);
}

export function renderDiffAnsiSync(events: Iterable<RenderEvent>, options?: AnsiOptions): string {
  return runAll<RenderEvent, string>((emit) => openDiffAnsi(emit, options), events).join('');
}

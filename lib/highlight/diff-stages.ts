import { checkOptions, checkStageOptions } from '../../streams/core/arguments.js';
import {
  type Stage,
  type TextStage,
  textStage,
  type WithBytes,
} from '../../streams/core/node/stage.js';
import { runAll } from '../../streams/core/run.js';
import type { AnsiOptions } from '../../streams/render/ansi.js';
import type { HtmlOptions } from '../../streams/render/html/page.js';
import { ANSI_OPTIONS, HTML_OPTIONS } from '../../streams/render/option-kinds.js';
import type { RenderEvent } from '../../streams/render/renderer.js';
import { openDiffAnsi, openDiffPage } from './diff-page.js';

/** Diff and revision events in, one self-contained, highlighted page out. */
export function renderDiffPage<Bytes extends boolean | undefined>(
  options: WithBytes<HtmlOptions, Bytes>,
): TextStage<Bytes>;
export function renderDiffPage(options?: HtmlOptions): Stage<string>;
export function renderDiffPage(options: HtmlOptions = {}): TextStage<boolean> {
  options = checkStageOptions('renderDiffPage', options, HTML_OPTIONS);
  return textStage((emit) => openDiffPage(emit, options), options);
}

export function renderDiffPageSync(events: Iterable<RenderEvent>, options?: HtmlOptions): string {
  options = checkOptions('renderDiffPageSync', options, HTML_OPTIONS);
  return runAll<RenderEvent, string>((emit) => openDiffPage(emit, options), events).join('');
}

/** Diff and revision events in, a highlighted patch for a terminal out. */
export function renderDiffAnsi<Bytes extends boolean | undefined>(
  options: WithBytes<AnsiOptions, Bytes>,
): TextStage<Bytes>;
export function renderDiffAnsi(options?: AnsiOptions): Stage<string>;
export function renderDiffAnsi(options: AnsiOptions = {}): TextStage<boolean> {
  options = checkStageOptions('renderDiffAnsi', options, ANSI_OPTIONS);
  return textStage((emit) => openDiffAnsi(emit, options), options);
}

export function renderDiffAnsiSync(events: Iterable<RenderEvent>, options?: AnsiOptions): string {
  options = checkOptions('renderDiffAnsiSync', options, ANSI_OPTIONS);
  return runAll<RenderEvent, string>((emit) => openDiffAnsi(emit, options), events).join('');
}

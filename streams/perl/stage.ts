import { parserStage, type Stage } from '../core/stage.js';
import type { PerlLineEvent } from './lexer.js';
import type { PerlOptions } from './options.js';
import { openPerlTokenizer, type PerlEvent } from './tokenizer.js';

/** Perl source in, one `line` event for each line out. */
export function tokenizePerl(
  options?: PerlOptions & { onError?: 'throw' | undefined },
): Stage<PerlLineEvent>;
export function tokenizePerl(options: PerlOptions): Stage<PerlEvent>;
export function tokenizePerl(options: PerlOptions = {}): Stage<PerlEvent> {
  return parserStage((emit) => openPerlTokenizer(emit, options), options);
}

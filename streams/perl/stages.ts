import { checkStageOptions } from '../core/arguments.js';
import { parserStage, type Stage } from '../core/node/stage.js';
import type { PerlLineEvent } from './lexer.js';
import { PERL_OPTIONS } from './option-kinds.js';
import type { PerlOptions } from './options.js';
import { openPerlTokenizer, type PerlEvent } from './tokenizer.js';

/** Perl source in, one `line` event for each line out. */
export function tokenizePerl(
  options?: PerlOptions & { onError?: 'throw' | undefined },
): Stage<PerlLineEvent>;
export function tokenizePerl(options: PerlOptions): Stage<PerlEvent>;
export function tokenizePerl(options: PerlOptions = {}): Stage<PerlEvent> {
  options = checkStageOptions('tokenizePerl', options, PERL_OPTIONS);
  return parserStage((emit) => openPerlTokenizer(emit, options), options);
}

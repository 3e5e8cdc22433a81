// The engine that needs no other program: the Perl tokenizer for Perl, highlight.js for the rest.
import type { OpenCore } from '../../streams/core/core.js';
import type { ParseOptions } from '../../streams/core/options.js';
import { createReport } from '../../streams/core/problem.js';
import { runAll } from '../../streams/core/run.js';
import type { Token } from '../../streams/core/tokens.js';
import { openPerlTokenizer } from '../../streams/perl/tokenizer.js';
import { plainTokens } from '../../streams/render/text/painter.js';
import { openHighlightJs } from './highlight-js.js';
import { detectLanguage, PERL, PLAIN_TEXT } from './languages.js';
import { openPlainEngine, type SourceEvent, textOf } from './source-lines.js';

export function internalEngine(
  language: string,
  options: ParseOptions,
): OpenCore<Buffer, SourceEvent> {
  if (language === PERL) return (emit) => openPerlTokenizer(emit, options);
  if (language !== PLAIN_TEXT) return (emit) => openHighlightJs(emit, language, options);
  return (emit) => openPlainEngine(emit, createReport(emit, options), options);
}

/** The tokens of lines that are already text. A line that does not come back as it went is plain. */
export function tokenizeLines(
  filename: string | undefined,
  lines: readonly string[],
  language = detectLanguage(filename, lines[0] ?? ''),
): Token[][] {
  const source = Buffer.from(`${lines.join('\n')}\n`);
  const events = runAll(internalEngine(language, { onError: 'emit' }), [source]);
  return lines.map((text, index) => {
    const event = events[index];
    return event?.type === 'line' && textOf(event) === text ? event.tokens : plainTokens(text);
  });
}

import type { HLJSApi } from 'highlight.js';
import type { Core, Emit } from '../../streams/core/core.js';
import type { ParseOptions } from '../../streams/core/options.js';
import { createReport, type Report } from '../../streams/core/problem.js';
import type { LineEvent, TokenKind } from '../../streams/core/tokens.js';
import { grammarOf } from './grammars.js';
import { newHighlighter } from './load-grammars.cjs';
import { type MarkedLine, readMarkup } from './markup-reader.js';
import {
  cutText,
  MAX_HIGHLIGHTED_LINE,
  openPlainEngine,
  PLAIN,
  type SourceEvent,
  type Style,
  textOf,
} from './source-lines.js';

/** highlight.js takes a whole string, so a larger file goes through it in blocks of this length. */
const BLOCK_LENGTH = 256 * 1024;

/** A comment or string that is still open after this much is cut, and starts afresh as code. */
const MAX_BLOCK_LENGTH = 4 * 1024 * 1024;

/** What a line counts for beside its text, so that a block of empty lines is not a huge one. */
const LINE_COST = 16;

/** The grammars that a language needs for the code embedded in it. */
const EMBEDDED: Record<string, string[] | undefined> = {
  django: ['xml'],
  dockerfile: ['bash'],
  erb: ['xml', 'ruby'],
  handlebars: ['xml'],
  javascript: ['xml'],
  markdown: ['xml'],
  'php-template': ['xml', 'php'],
  shell: ['bash'],
  twig: ['xml'],
  typescript: ['xml'],
  xml: ['css', 'javascript'],
};

/** A scope that is not listed keeps the style of the one around it. */
const SCOPES: Partial<Record<TokenKind, string>> = {
  Builtin_Function: 'built_in variable.language selector-pseudo',
  Character: 'char.escape template-tag bullet link formula deletion',
  Comment_Normal: 'comment quote',
  Constant: 'literal symbol variable.constant',
  Directive: 'meta doctag',
  Keyword: 'keyword name selector-tag strong',
  Number: 'number',
  Operator: 'operator',
  String: 'string regexp code addition',
  Subroutine: 'title title.function section',
  Symbol: 'punctuation',
  Text: 'subst',
  Type: 'type title.class selector-class selector-id selector-attr',
  Variable_Scalar: 'variable template-variable attr attribute',
};

const STYLES = new Map<string, Style>(
  Object.entries(SCOPES).flatMap(([kind, scopes]) =>
    scopes.split(' ').map((group) => [group, { kind: kind as TokenKind, group }]),
  ),
);

/** One for each language, so that what was loaded for another file changes nothing. */
const highlighters = new Map<string, HLJSApi>();

function highlighterFor(language: string): HLJSApi {
  let highlighter = highlighters.get(language);
  if (!highlighter) {
    highlighter = newHighlighter();
    for (const name of [language, ...(EMBEDDED[language] ?? [])]) {
      const grammar = grammarOf(name);
      if (grammar) highlighter.registerLanguage(name, grammar);
    }
    highlighters.set(language, highlighter);
  }
  return highlighter;
}

/** The scope `title.function` comes as `<span class="hljs-title function_">`. */
function styleOfTag(tag: string, outer: Style): Style {
  const [, scope, detail] = /"hljs-([\w-]+)(?: ([a-z]+)_)?/.exec(tag) ?? [];
  if (scope === undefined) return PLAIN;
  return STYLES.get(`${scope}.${detail ?? ''}`) ?? STYLES.get(scope) ?? outer;
}

export function openHighlightJs(
  emit: Emit<SourceEvent>,
  language: string,
  options: ParseOptions,
): Core<Buffer, SourceEvent> {
  const highlighter = highlighterFor(language);
  const held: LineEvent[] = [];
  let length = 0;
  let dueLength = BLOCK_LENGTH;

  const release = (isAll: boolean): void => {
    const texts = held.map(textOf);
    const code = texts.map((text) => (text.length > MAX_HIGHLIGHTED_LINE ? '' : text)).join('\n');
    const { value } = highlighter.highlight(code, { language, ignoreIllegals: true });
    const marked = [...readMarkup(value.split('\n'), styleOfTag)];
    let count = isAll ? held.length : lastRestart(texts, marked);
    if (count < held.length / 2 && length >= MAX_BLOCK_LENGTH) count = held.length;
    held.splice(0, count).forEach((event, index) => {
      const text = texts[index] ?? '';
      length -= text.length + LINE_COST;
      emit({ ...event, tokens: cutText(text, marked[index]?.runs ?? []) });
    });
    // Doubling keeps the time linear while a long comment or string is held.
    dueLength = Math.max(BLOCK_LENGTH, 2 * length);
  };
  const hold = (event: LineEvent): void => {
    held.push(event);
    length += textOf(event).length + LINE_COST;
    if (length >= dueLength) release(false);
  };
  const report = createReport(emit, options);
  const reportAfterHeld: Report = (...fault) => {
    release(true);
    report(...fault);
  };
  const reader = openPlainEngine(hold, reportAfterHeld, options);

  return {
    write: (chunk) => reader.write(chunk),
    end() {
      reader.end();
      release(true);
    },
    abandon: (fault) => reader.abandon?.(fault),
  };
}

/** The last line from which highlighting can start afresh; one that is not indented is safest. */
function lastRestart(texts: string[], marked: MarkedLine[]): number {
  const atMargin = marked.findLastIndex(
    (line, at) => line.isOutermost && /^\w/.test(texts[at] ?? ''),
  );
  return atMargin > texts.length / 2 ? atMargin : marked.findLastIndex((line) => line.isOutermost);
}

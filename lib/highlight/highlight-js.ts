import { createRequire } from 'node:module';
import type { HLJSApi, LanguageFn } from 'highlight.js';
import type { Core, Emit } from '../../streams/core/core.js';
import type { TokenKind } from '../../streams/core/tokens.js';
import { type MarkedLine, readMarkup } from './markup-reader.js';
import {
  cutText,
  MAX_HIGHLIGHTED_LINE,
  PLAIN,
  type SourceEvent,
  type Style,
  textOf,
} from './source-lines.js';

/** highlight.js takes a whole string, so a larger file goes through it in blocks of this length. */
const BLOCK_LENGTH = 256 * 1024;

/** A comment or string that is still open after this much is cut, and starts afresh as code. */
const MAX_BLOCK_LENGTH = 4 * 1024 * 1024;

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

const require = createRequire(import.meta.url);

/** One for each language, so that what was loaded for another file changes nothing. */
const highlighters = new Map<string, HLJSApi>();

function highlighterFor(language: string): HLJSApi {
  let highlighter = highlighters.get(language);
  if (!highlighter) {
    highlighter = (require('highlight.js/lib/core') as HLJSApi).newInstance();
    for (const name of [language, ...(EMBEDDED[language] ?? [])]) {
      highlighter.registerLanguage(
        name,
        require(`highlight.js/lib/languages/${name}`) as LanguageFn,
      );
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

const shownOf = (text: string): string => (text.length > MAX_HIGHLIGHTED_LINE ? '' : text);

/** Plain lines in, highlighted lines out. */
export function openHighlightJs(
  emit: Emit<SourceEvent>,
  language: string,
): Core<SourceEvent, SourceEvent> {
  const highlighter = highlighterFor(language);
  const held: { event: SourceEvent; text: string }[] = [];
  let length = 0;
  let dueLength = BLOCK_LENGTH;

  const release = (isLast: boolean): void => {
    const code = held.map(({ text }) => `${shownOf(text)}\n`).join('');
    const { value } = highlighter.highlight(code, { language, ignoreIllegals: true });
    const marked = readMarkup(value, styleOfTag);
    const cut = isLast ? held.length : lastRestart(marked);
    const count = cut === 0 && length >= MAX_BLOCK_LENGTH ? held.length : cut;
    held.splice(0, count).forEach(({ event, text }, index) => {
      length -= text.length + 1;
      emit(
        event.type === 'line'
          ? { ...event, tokens: cutText(text, marked[index]?.runs ?? []) }
          : event,
      );
    });
    dueLength = Math.min(Math.max(BLOCK_LENGTH, 2 * length), MAX_BLOCK_LENGTH + length / 2);
  };

  /** The last line from which highlighting can start afresh; one that is not indented is safest. */
  const lastRestart = (marked: MarkedLine[]): number => {
    const isOutermost = (_: unknown, index: number): boolean => marked[index]?.isOutermost === true;
    const atMargin = held.findLastIndex(
      (line, at) => /^\w/.test(line.text) && isOutermost(line, at),
    );
    return atMargin > held.length / 2 ? atMargin : held.findLastIndex(isOutermost);
  };

  return {
    write(event) {
      const text = event.type === 'line' ? textOf(event) : '';
      held.push({ event, text });
      length += text.length + 1;
      if (length >= dueLength) release(false);
    },
    end: () => release(true),
  };
}

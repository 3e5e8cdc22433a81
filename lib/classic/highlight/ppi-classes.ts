// PPI::HTML's class for each token: the last part of its PPI class, or keyword, core or pragma.
import type { Token } from '../../../streams/core/tokens.js';
import type { GroupOf } from '../../../streams/perl/options.js';
import type { Construct, Expect, Frame } from '../../../streams/perl/state.js';

const CONSTRUCT_CLASSES: Record<Construct, string> = {
  "'": 'single',
  '"': 'double',
  '`': 'backtick',
  q: 'literal',
  qq: 'interpolate',
  qw: 'words',
  qx: 'command',
  m: 'match',
  qr: 'regexp',
  s: 'substitute',
  tr: 'transliterate',
  glob: 'readline',
  handle: 'readline',
  attribute: 'attribute',
};

const NUMBER_CLASSES: [RegExp, string][] = [
  [/^0x/i, 'hex'],
  [/^0b/i, 'binary'],
  [/^v|\..*\./, 'version'],
  [/e/i, 'exp'],
  [/\./, 'float'],
  [/^0./, 'octal'],
];

const CORE = /^(?:undef|shift|defined)$/;
const ALWAYS_KEYWORD = /^(?:sub|return|else|elsif)$/;
const STATEMENT_KEYWORD =
  /^(?:use|no|package|my|local|our|if|unless|for|foreach|while|given|when|default|BEGIN|CHECK|UNITCHECK|INIT|END)$/;
const DECLARATION = /^(?:my|local|our)$/;
const BEFORE_DECLARATION = /^(?:[([]|for|foreach)$/;
const MAGIC = /^(?:[$@]_|[$@%](?:\W|\^.|\{\^.*)|\$\d+|\$#[-+])$/;
const CASTS = /^(\$#|[$@%&*])(\$*?)(\$[^$]+|\{[^^].*)$/;

/** Names the classes that depend on where a token stands. */
export function createPpiGrouper(): GroupOf {
  let previous = '';
  let section = 'end';
  return (token, { expect, frames }) => {
    const { kind, text } = token;
    const quoted = quotedClassOf(token, frames);
    if (quoted) return quoted;
    if (kind === 'CodeTerm') section = text === '__END__' ? 'end' : 'data';
    const name = kind === 'DATA' ? section : codeClassOf(token, expect, previous);
    if (name !== 'whitespace' && name !== 'comment' && name !== 'pod') previous = text;
    return name;
  };
}

/** To PPI, all of a quote or a heredoc is one token. */
function quotedClassOf({ kind }: Token, frames: readonly Frame[]): string | undefined {
  const [outermost] = frames;
  if (outermost?.type === 'quote') return CONSTRUCT_CLASSES[outermost.construct];
  if (!outermost) return undefined;
  const isBodyLine = frames.at(-1)?.level === outermost.level;
  if (isBodyLine && (kind === 'Quote' || kind === 'Whitespace')) return 'heredoc_terminator';
  return outermost.type === 'heredoc' || kind === 'Format' ? 'heredoc_content' : undefined;
}

function codeClassOf(token: Token, expect: Expect, previous: string): string {
  const { kind, text } = token;
  switch (kind) {
    case 'Whitespace':
      return 'whitespace';
    case 'Comment_Normal':
    case 'Directive':
      return 'comment';
    case 'Comment_POD':
      return 'pod';
    case 'CodeTerm':
      return 'separator';
    case 'Quote':
      if (text === '<<' || text === '>>') return 'readline';
      return text.startsWith('<<') ? 'heredoc' : 'word';
    case 'Number':
      return NUMBER_CLASSES.find(([form]) => form.test(text))?.[1] ?? 'number';
    case 'Label':
      return text.endsWith(':') ? 'label' : 'word';
    case 'Symbol':
      if (expect === 'prototype') return 'prototype';
      return text.startsWith('(') && text !== '(' ? 'prototype' : 'structure';
    case 'Operator':
      if (text === '\\') return 'cast';
      return text === '-' && expect !== 'operator' && expect !== 'subscript' ? 'sign' : 'operator';
    case 'String':
      return 'word';
    default:
      if (/^[$@%&*]/.test(text)) return variableClassOf(text, expect);
      return text.startsWith('-') ? 'operator' : wordClassOf(token, expect, previous);
  }
}

function variableClassOf(text: string, expect: Expect): string {
  if (text.length === 1 || text === '$#' || (expect === 'method' && text.endsWith('*'))) {
    return 'cast';
  }
  if (MAGIC.test(text)) return 'magic';
  return text.startsWith('$#') ? 'arrayindex' : 'symbol';
}

function wordClassOf({ kind, text }: Token, expect: Expect, previous: string): string {
  if (text === '_') return 'magic';
  if (CORE.test(text)) return 'core';
  if (ALWAYS_KEYWORD.test(text)) return 'keyword';
  if (expect === 'statement' && STATEMENT_KEYWORD.test(text)) return 'keyword';
  if (DECLARATION.test(text) && BEFORE_DECLARATION.test(previous)) return 'keyword';
  if (expect === 'attribute' || expect === 'sub-head' || expect === 'anonymous-head') {
    return 'attribute';
  }
  const isUsed = kind === 'Package' && (previous === 'use' || previous === 'no');
  return isUsed && /^[a-z][a-z\d]*$/.test(text) ? 'pragma' : 'word';
}

/** Cuts a line's grouped tokens where PPI cuts them. */
export function asPpiTokens(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token, index) => {
    const next = tokens[index + 1];
    const piece = (text: string, group: string | undefined): Token[] =>
      text === '' ? [] : [{ kind: token.kind, text, ...(group && { group }) }];
    switch (token.group) {
      case 'whitespace':
        return piece(token.text, index === 0 && next?.group === 'comment' ? 'comment' : undefined);
      case 'sign': {
        const isPartOfNext = next?.kind === 'Number' || next?.group === 'word';
        return piece(token.text, isPartOfNext ? next.group : 'operator');
      }
      case 'symbol':
      case 'arrayindex': {
        const [, sigil = '', dollars = '', target] = CASTS.exec(token.text) ?? [];
        if (target === undefined) return token;
        const casts = piece(sigil + dollars, 'cast');
        if (target.startsWith('$'))
          return [...casts, ...piece(target, variableClassOf(target, 'term'))];
        const name = piece(target.slice(1, -1), 'word');
        return [...casts, ...piece('{', 'structure'), ...name, ...piece('}', 'structure')];
      }
      default:
        return token;
    }
  });
}

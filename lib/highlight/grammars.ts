// highlight.js's grammars, and a few small ones for files that it has none for.
import type { LanguageFn, Mode } from 'highlight.js';
import { loadGrammar } from './load-grammars.cjs';

/** Not the `#` of `$#`, of a colour or within a word. */
const HASH_COMMENT: Mode = { scope: 'comment', match: /#(?:(?<=^[ \t]*#)|(?<=[ \t]#)(?!\S)).*/ };
/** It ends with its line, since in these files a quote mark often stands alone. */
const SHORT_STRING: Mode = { scope: 'string', match: /"(?:[^"\\\n]|\\.)*"/ };

const conf: LanguageFn = () => ({ contains: [HASH_COMMENT, SHORT_STRING] });

/** For yacc too: C, among patterns and rules. */
const lex: LanguageFn = (hljs) => ({
  keywords: loadGrammar('c')?.(hljs).keywords ?? [],
  contains: [
    hljs.C_BLOCK_COMMENT_MODE,
    hljs.C_LINE_COMMENT_MODE,
    SHORT_STRING,
    { scope: 'string', match: /'(?:[^'\\\n]|\\.)'/ },
    { scope: 'meta', match: /^(?:%[%{}]|%[\w-]+|#[ \t]*[a-z]+)/ },
    // An escape or a class of a pattern opens no string and no comment.
    { match: /\\.|\[(?:[^\]\\\n]|\\.){1,80}\]/ },
  ],
});

/** For Autoconf too: a shell's grammar would take the apostrophes in its messages for quotes. */
const m4: LanguageFn = () => ({
  keywords: {
    keyword: 'if then elif else fi case esac for while do done',
    built_in: 'changequote define divert ifdef ifelse include popdef pushdef undefine',
  },
  contains: [
    HASH_COMMENT,
    SHORT_STRING,
    { scope: 'comment', match: /\bdnl\b.*/ },
    { scope: 'built_in', match: /\b(?:m4|A[CHMS])_\w+/ },
    { scope: 'variable', match: /\$(?:\w+|\{\w+\}|[#*@])/ },
  ],
});

const po: LanguageFn = () => ({
  keywords: 'msgctxt msgid msgid_plural msgstr',
  contains: [HASH_COMMENT, SHORT_STRING],
});

const OWN_GRAMMARS = new Map(Object.entries({ conf, lex, m4, po }));

/** The grammar whose own name, not an alias, this is. */
export function grammarOf(name: string): LanguageFn | undefined {
  return OWN_GRAMMARS.get(name) ?? loadGrammar(name);
}

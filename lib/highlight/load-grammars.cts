// CommonJS, for the reason given in streams/core/input/load-iconv.cts.
import type { HLJSApi, LanguageFn } from 'highlight.js';

/** A highlighter that knows no language yet. */
export declare const newHighlighter: () => HLJSApi;

/** A highlighter that knows them all, which is slow to load. */
export declare const loadEveryGrammar: () => HLJSApi;

/** The grammar whose own name, not an alias, this is. */
export declare const loadGrammar: (name: string) => LanguageFn | undefined;

const everything = (): HLJSApi => require('highlight.js') as HLJSApi;

function fromItsFile(name: string): LanguageFn | undefined {
  try {
    return require(`highlight.js/lib/languages/${name}`) as LanguageFn;
  } catch {
    return undefined;
  }
}

exports.newHighlighter = (): HLJSApi => (require('highlight.js/lib/core') as HLJSApi).newInstance();

exports.loadEveryGrammar = everything;

exports.loadGrammar = (name: string): LanguageFn | undefined => {
  const grammar = fromItsFile(name);
  // A bundler cannot follow a computed path, so in a bundle not even plain text's file is found.
  if (grammar ?? fromItsFile('plaintext')) return grammar;
  const isKnown = everything().listLanguages().includes(name);
  return isKnown ? everything().getLanguage(name)?.rawDefinition : undefined;
};

import { detach } from '../../core/strings.js';
import type { Token } from '../../core/tokens.js';

/** Names a token's style; undefined leaves it plain. `tokens` is its whole line. */
export type StyleOf<Style extends string = string> = (
  token: Token,
  index: number,
  tokens: readonly Token[],
) => Style | undefined;

/** Turns one line's tokens into balanced markup. */
export type Painter = (tokens: readonly Token[]) => string;

/** How an output spells a styled run of text. */
export interface Markup<Style extends string = string> {
  open: (style: Style) => string;
  close: (style: Style) => string;
  escape: (text: string) => string;
}

/** A caller's styles may be endless, and memory must not be. */
const MAX_CACHED_STYLES = 1024;

/** Neighbours of the same style share one run. */
export function createPainter<Style extends string>(
  styleOf: StyleOf<Style>,
  { open, close, escape }: Markup<Style>,
): Painter {
  const cache = new Map<Style, { start: string; end: string }>();
  const learn = (style: Style): { start: string; end: string } => {
    if (cache.size === MAX_CACHED_STYLES) cache.clear();
    // A joined string would be walked piece by piece each time it is written out.
    const tags = { start: detach(open(style)), end: detach(close(style)) };
    cache.set(style, tags);
    return tags;
  };
  return (tokens) => {
    let painted = '';
    let current: Style | undefined;
    let end = '';
    let index = 0;
    for (const token of tokens) {
      const style = styleOf(token, index++, tokens);
      if (style !== current) {
        current = style;
        painted += end;
        end = '';
        if (style) {
          const tags = cache.get(style) ?? learn(style);
          painted += tags.start;
          end = tags.end;
        }
      }
      painted += escape(token.text);
    }
    return painted + end;
  };
}

export function plainTokens(text: string): Token[] {
  return text === '' ? [] : [{ kind: 'Text', text }];
}

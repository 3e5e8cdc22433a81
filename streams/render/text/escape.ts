import { codeAt } from '../../core/strings.js';
import { escapeInPieces, LONG_TEXT } from './escape-in-pieces.js';
import { isUnprintable, printable } from './printable.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

// Markup, what a parser would normalise, and what XML 1.0 cannot hold at all.
// eslint-disable-next-line no-control-regex
const XML_SPECIAL = /[&<>"\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff\p{Surrogate}]/gu;

const reference = (character: string): string => `&#${character.charCodeAt(0)};`;

const ASCII_END = 0x80;
const SHORT_TEXT = 12;
/** Markup, and all but printable ASCII and tabs. */
const MAY_NEED_ESCAPE = /[^\t !#-%'-;=?-~]/;

/** For each ASCII character, its HTML, and whether that is other than the character itself. */
const ASCII_AS_HTML = Array.from({ length: ASCII_END }, (_, code) => htmlOf(code));
const IS_ESCAPED = Uint8Array.from(ASCII_AS_HTML, (html) => Number(html.length > 1));

/**
 * Text for an HTML element. A control character stays in the text, inside a span that the
 * stylesheet labels and isolates.
 */
export function escapeHtml(text: string): string {
  // A regex is faster on long text, and this loop on the few characters that most tokens have.
  if (text.length > SHORT_TEXT && !MAY_NEED_ESCAPE.test(text)) return text;
  if (text.length > LONG_TEXT) return escapeInPieces(text, escapeHtml);
  let html = '';
  let from = 0;
  for (let at = 0, { length } = text; at < length; at++) {
    const code = codeAt(text, at);
    if (code < ASCII_END ? IS_ESCAPED[code] === 1 : isUnprintable(code)) {
      html += text.slice(from, at) + (ASCII_AS_HTML[code] ?? htmlOf(code));
      from = at + 1;
    }
  }
  return from === 0 ? text : html + text.slice(from);
}

function htmlOf(code: number): string {
  const character = String.fromCharCode(code);
  if (!isUnprintable(code)) return ENTITIES[character] ?? character;
  // HTML reads references to the C1 controls as Windows-1252.
  const kept = code >= 0x80 && code <= 0x9f ? character : reference(character);
  return `<span class="control" data-shown="${escapeLabel(character)}">${kept}</span>`;
}

/** Text for an attribute or a title, in HTML or XML, with control characters spelled out. */
export function escapeLabel(text: string): string {
  return escapeXml(printable(text), () => '\ufffd');
}

/** Text for an XML attribute. What XML cannot hold is shown by its picture. */
export function escapeXmlAttribute(text: string): string {
  return escapeXml(text, (picture) => picture).replace(/[\t\n]/g, reference);
}

/** Text for an XML element. `standIn` spells a character that XML cannot hold. */
export function escapeXml(
  text: string,
  standIn: (picture: string, code: number) => string,
): string {
  if (text.search(XML_SPECIAL) < 0) return text;
  if (text.length > LONG_TEXT) return escapeInPieces(text, (piece) => escapeXml(piece, standIn));
  return text.replace(XML_SPECIAL, (character) => {
    const code = character.charCodeAt(0);
    if (character === '\r' || (code >= 0x7f && code <= 0x9f)) return reference(character);
    const picture = code < 0x20 ? String.fromCharCode(0x2400 + code) : '\ufffd';
    return ENTITIES[character] ?? standIn(picture, code);
  });
}

/* eslint-disable no-control-regex */
import { printable } from './printable.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

// Markup, controls other than tab and line feed, and the marks that reorder a line on screen.
const HTML_SPECIAL = /[&<>"\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/;
const EVERY_HTML_SPECIAL = new RegExp(HTML_SPECIAL, 'g');

// Markup, what a parser would normalise, and what XML 1.0 cannot hold at all.
const XML_SPECIAL = /[&<>"\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff\p{Surrogate}]/gu;

const reference = (character: string): string => `&#${character.charCodeAt(0)};`;

/**
 * Text for an HTML element. A control character stays in the text, inside a span that the
 * stylesheet labels and isolates.
 */
export function escapeHtml(text: string): string {
  return HTML_SPECIAL.test(text) ? text.replace(EVERY_HTML_SPECIAL, htmlFor) : text;
}

function htmlFor(character: string): string {
  const entity = ENTITIES[character];
  if (entity) return entity;
  // HTML reads references to the C1 controls as Windows-1252.
  const isC1 = character >= '\x80' && character <= '\x9f';
  const kept = isC1 ? character : reference(character);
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
  return text.replace(XML_SPECIAL, (character) => {
    const code = character.charCodeAt(0);
    if (character === '\r' || (code >= 0x7f && code <= 0x9f)) return reference(character);
    const picture = code < 0x20 ? String.fromCharCode(0x2400 + code) : '\ufffd';
    return ENTITIES[character] ?? standIn(picture, code);
  });
}
